"""How fast a fire spreads (Rothermel 1972; Albini 1976), and the area that it burns.

The constants are the metric ones of Thonicke et al. (2010), Appendix A. They take surface over volume in
cm-1, loads in kg m-2, heat in kJ, and speeds in m min-1.
"""

import math

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import exp, power, sqrt
from crownwise.state.parameters.constants import TINY
from crownwise.state.parameters.fuel_classes import FUEL_CLASSES, LEAF_LITTER, LIVE_GRASS
from crownwise.state.parameters.processes import Parameters
from crownwise.state.work import FuelBed

FOOT = 0.3048  # m
#: Above this cover of woody crowns a fire has the shape of one in forest.
FOREST_COVER = 0.55


@formula
def heating_number(surface_to_volume: float) -> float:
    return exp(-4.528 / surface_to_volume)


@formula
def ignition_heat(moisture: float) -> float:
    """kJ kg-1."""
    return 581.0 + 2594.0 * moisture


@formula
def moisture_damping(relative_moisture: float) -> float:
    return max(1.0 + relative_moisture * (-2.59 + relative_moisture * (5.11 - 3.52 * relative_moisture)), 0.0)


@formula
def optimum_packing(surface_to_volume: float) -> float:
    return 0.20395 * power(surface_to_volume, -0.8189)


@formula
def reaction_velocity(surface_to_volume: float, relative_packing: float) -> float:
    """min-1."""
    a = 8.9033 * power(surface_to_volume, -0.7913)
    return (
        power(relative_packing, a)
        * exp(a * (1.0 - relative_packing))
        / (0.0594 + 2.9416 * power(surface_to_volume, -1.5))
    )


@formula
def propagating_ratio(surface_to_volume: float, packing: float) -> float:
    """The note misplaces a bracket."""
    return exp((0.792 + 3.7597 * sqrt(surface_to_volume)) * (packing + 0.1)) / (
        192.0 + 7.9095 * surface_to_volume
    )


@formula
def wind_factor(surface_to_volume: float, relative_packing: float, wind: float) -> float:
    gain = (
        7.47
        * exp(-0.8711 * power(surface_to_volume, 0.55))
        * power(wind / FOOT + TINY, 0.15988 * power(surface_to_volume, 0.54))
    )
    return gain * power(relative_packing, -0.715 * exp(-0.01094 * surface_to_volume))


@kernel
def rate_of_spread(bed: FuelBed, wind: float, params: Parameters) -> float:
    """At the head of the fire, for a wind at mid-flame. Classes count by their surface, and live fuel damps apart."""
    surface, mean_ratio, heat_sink = TINY, 0.0, 0.0
    dead_surface, dead_load, moisture, extinction, fine_load, fine_water = TINY, 0.0, 0.0, TINY, TINY, 0.0
    for fuel in range(FUEL_CLASSES):
        load, ratio, water = bed.load[fuel], bed.surface_to_volume[fuel], bed.moisture[fuel]
        area, heated = load * ratio, heating_number(ratio)
        surface, mean_ratio, heat_sink = (
            surface + area,
            mean_ratio + area * ratio,
            heat_sink + area * heated * ignition_heat(water),
        )
        if fuel != LIVE_GRASS:
            dead_surface, dead_load = dead_surface + area, dead_load + area * load
            moisture, extinction = moisture + area * water, extinction + area * bed.extinction[fuel]
            fine_load, fine_water = fine_load + heated * load, fine_water + heated * load * water
    if surface < 1e-6:
        return 0.0
    mean_ratio, live = mean_ratio / surface, bed.load[LIVE_GRASS]
    dead_extinction = extinction / dead_surface if dead_load > 0.0 else bed.extinction[LIVE_GRASS]
    dead_to_live = fine_load / (live * exp(-5.0 / (FOOT * bed.surface_to_volume[LIVE_GRASS])) + TINY)
    live_extinction = max(
        2.9 * dead_to_live * (1.0 - fine_water / (fine_load * dead_extinction)) - 0.226, dead_extinction
    )
    burning = dead_load / dead_surface * moisture_damping(moisture / extinction)
    burning += live * moisture_damping(bed.moisture[LIVE_GRASS] / live_extinction)

    packing = bed.bulk_density / params.fuel_particle_density
    relative = packing / optimum_packing(mean_ratio)
    heat = params.fuel_heat * params.mineral_damping * (1.0 - params.fuel_minerals)
    flux = reaction_velocity(mean_ratio, relative) * burning * heat * propagating_ratio(mean_ratio, packing)
    return flux * (1.0 + wind_factor(mean_ratio, relative, wind)) * surface / (bed.bulk_density * heat_sink)


@kernel
def blend_by_mass(bed: FuelBed) -> None:
    """Make the bed one dead fuel with the classes' means by mass, as SPITFIRE does."""
    load, ratio, moisture, extinction = TINY, TINY, 0.0, TINY
    for fuel in range(FUEL_CLASSES):
        own = bed.load[fuel]
        load, ratio = load + own, ratio + own * bed.surface_to_volume[fuel]
        moisture, extinction = moisture + own * bed.moisture[fuel], extinction + own * bed.extinction[fuel]
        bed.load[fuel] = 0.0
    bed.load[LEAF_LITTER], bed.surface_to_volume[LEAF_LITTER] = load, ratio / load
    bed.moisture[LEAF_LITTER], bed.extinction[LEAF_LITTER] = moisture / load, extinction / load


@formula
def front_intensity(consumed: float, spread: float, params: Parameters) -> float:
    """Byram's, in kW m-1 (eq. 15)."""
    return params.fuel_heat * consumed * spread / 60.0


@formula
def length_to_breadth(wind: float, woody_cover: float) -> float:
    """Eqs. 12 and 13, as Wotton et al. (2009) mend them. The note prints 0.0464 for 0.464."""
    kilometres_an_hour = 0.06 * wind
    if kilometres_an_hour < 1.0:
        return 1.0
    if woody_cover > FOREST_COVER:
        return 1.0 + 8.729 * power(1.0 - exp(-0.03 * kilometres_an_hour), 2.155)
    return 1.1 * power(kilometres_an_hour, 0.464)


@formula
def fire_size(spread: float, minutes: float, open_wind: float, elongation: float) -> float:
    """The area of one fire's ellipse, in km2 (eqs. 10 and 11)."""
    kilometres = 1e-3 * minutes * spread * (1.0 + exp(-0.012 * open_wind))
    return 0.25 * math.pi * kilometres * kilometres / elongation
