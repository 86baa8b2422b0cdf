"""Evaporation from the soil, and transpiration (medfate, section 4.4 and chapter 6)."""

import math
from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import exp, log, power, sqrt
from crownwise.jit.records import Floats
from crownwise.processes.daily_balance.canopy import leaf_expansion
from crownwise.processes.ground.retention import topsoil_share
from crownwise.processes.surface.weather import wind_at_two_metres
from crownwise.processes.thermodynamics import (
    black_body,
    liquid_enthalpy,
    saturation_humidity,
    vapour_enthalpy,
)
from crownwise.state.cell import Seasons
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.parameters.soils import SoilProfile
from crownwise.state.patch import Patch, Soil
from crownwise.state.report import weigh_by_foliage
from crownwise.state.setup import Setup
from crownwise.state.work import Weather, Work

WATER_ALBEDO, WATER_EMISSIVITY = 0.08, 0.97
#: Penman's (1956) wind function, in kg m-2 d-1 kPa-1: the terms in 1 and in the wind at 2 m.
PENMAN_CALM, PENMAN_WIND = 1.313, 1.381
#: Granier's parabola (eq. 6.1): the terms in 1, leaf area and its square.
GRANIER = (0.036, 0.134, -0.006)


@formula
def open_water_evaporation(weather: Weather, reference_height: float) -> float:
    """kg m-2 s-1, by Penman (1956)."""
    saturation, slope = saturation_humidity(weather.temperature, weather.pressure)
    latent = vapour_enthalpy(weather.temperature) - liquid_enthalpy(weather.temperature)
    radiation = (1.0 - WATER_ALBEDO) * weather.shortwave
    radiation += WATER_EMISSIVITY * (weather.longwave - black_body(weather.temperature)[0])
    wind = wind_at_two_metres(weather, reference_height)
    kilopascals = 1e-3 * max(saturation - weather.humidity, 0.0) * weather.pressure / c.VAPOUR_TO_AIR_MASS
    aerodynamic, psychrometric = (
        (PENMAN_CALM + PENMAN_WIND * wind) * kilopascals / c.DAY,
        c.AIR_HEAT_CAPACITY / latent,
    )
    return max(slope * radiation / latent + psychrometric * aerodynamic, 0.0) / (slope + psychrometric)


@formula
def evaporation_supply(deficit: float, greatest: float) -> float:
    """Ritchie (1972), eqs. 4.8 and 4.9. The book drops a square, and prints the root of 1 for that of t."""
    days = (deficit / greatest) ** 2
    return greatest * (sqrt(days + 1.0) - sqrt(days))


@kernel
def evaporate_soil(
    column: Soil, soil: SoilProfile, available: Floats, demand: float, params: Parameters
) -> float:
    """Eq. 4.10, taken from the layers with a weight that falls with depth."""
    deficit, evaporated = 0.0, 0.0
    for k in range(soil.layers):
        within = topsoil_share(soil, k)
        deficit += within * (soil.field_water[k] - column.water[k])
    left = min(demand, evaporation_supply(max(deficit, 0.0), params.greatest_soil_evaporation))
    for k in range(soil.layers):
        # What a dry layer cannot give falls to those below.
        taken = min(left * (1.0 - exp(-params.soil_evaporation_decay * soil.thickness[k])), available[k])
        column.water[k] -= taken
        evaporated, left = evaporated + taken, left - taken
    return evaporated


@formula
def granier_ratio(lai: float) -> float:
    """Eq. 6.1: the greatest transpiration over the potential evaporation. It is held at the top of its parabola."""
    lai = min(lai, -GRANIER[1] / (2.0 * GRANIER[2]))
    return GRANIER[0] + lai * (GRANIER[1] + GRANIER[2] * lai)


@formula
def relative_conductance(plant: PlantType, suction: float) -> float:
    """Eq. 6.3, for a suction in m."""
    relative = c.MEGAPASCALS_PER_METRE * suction / -plant.extraction_potential
    return exp(-math.log(2.0) * power(relative, plant.extraction_shape))


@kernel
def transpire(
    patch: Patch,
    plants: Sequence[PlantType],
    shares: Floats,
    seasons: Seasons,
    demand: float,
    work: Work,
    setup: Setup,
) -> None:
    """Eqs. 6.2 to 6.10. `demand` is the transpiration for each share of sunlight that a cohort absorbs."""
    cohorts, report, uptake, potential = patch.cohorts, work.report, work.report.root_uptake, 0.0
    for i in range(patch.count):
        t = int(cohorts.pft[i])
        plant, intact = plants[t], 1.0 if setup.refilling else 1.0 - cohorts.embolism[i]
        mean, uncapped = 0.0, 0.0
        for k in range(patch.profile.layers):
            conductance = relative_conductance(plant, work.flow.suction[k])
            uncapped += max(conductance, plant.root_disconnection) * shares[t][k]
            conductance = min(conductance, intact)
            if conductance >= plant.root_disconnection:
                uptake[k] += demand * work.leaves.light[i] * conductance * shares[t][k]
            mean += max(conductance, plant.root_disconnection) * shares[t][k]
        stress = leaf_expansion(seasons, t, plant) * max(1.0 - mean, 0.0)
        # Eq. 6.9 takes the stress itself, but then each day's loss would add to the next without any drying.
        cohorts.embolism[i] = max(1.0 - intact, leaf_expansion(seasons, t, plant) * (1.0 - uncapped))
        foliage = cohorts.density[i] * patch.crowns.full_leaf_area[i]
        report.drought_stress += foliage * stress
        halvings = max(-log(mean + c.TINY) / math.log(2.0), c.TINY)
        potential += foliage * plant.extraction_potential * power(halvings, 1.0 / plant.extraction_shape)
    for k in range(patch.profile.layers):
        taken = min(uptake[k], work.flow.available[k])
        patch.soil.water[k] -= taken
        uptake[k] = taken / c.DAY
        report.transpiration += uptake[k]
    weigh_by_foliage(report, patch.canopy.full_lai, potential, 1.0, 0.0)
