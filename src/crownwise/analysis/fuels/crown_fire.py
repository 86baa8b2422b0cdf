"""A fire in the canopy, and what it takes to start one (section 18.5)."""

import math
from dataclasses import dataclass

from crownwise.analysis.fuels import combustion
from crownwise.analysis.fuels.strata import FuelBed
from crownwise.analysis.fuels.surface_fire import SurfaceFire
from crownwise.analysis.fuels.units import FOOT, FOOT_PER_MINUTE
from crownwise.analysis.fuels.weather import BENCHMARK, FireWeather

#: How fast the plume rises (m s-1).
STACK_VELOCITY = 900.0 * FOOT_PER_MINUTE


@dataclass(frozen=True)
class CrownFire:
    """How the crowns would burn once alight. The defaults are for a patch without a canopy."""

    #: Of the canopy and the surface fuels together (kW m-2).
    reaction_intensity: float = math.nan
    #: Of the canopy alone (kJ m-3).
    heat_sink: float = math.nan
    spread_rate: float = math.nan  # m s-1
    fireline_intensity: float = math.nan  # kW m-1
    #: The surface fire's fireline intensity that would light the crowns (kW m-1).
    critical_intensity: float = math.nan

    @property
    def flame_length(self) -> float:
        return combustion.flame_length(self.fireline_intensity)


def wind_adjustment(wind: float) -> float:
    """The plume's lean in a mid-flame wind (m s-1) over its lean in the benchmark's, eq. 18.152."""
    lean, usual = (speed / math.hypot(speed, STACK_VELOCITY) for speed in (wind, BENCHMARK.wind))
    return lean / usual


def critical_intensity(gap: float, foliar_moisture: float) -> float:
    """Van Wagner's, in kW m-1, from a gap in m and a moisture in percent: eq. 18.172."""
    return float((0.01 * gap * (460.0 + 25.9 * foliar_moisture)) ** 1.5)


def crown_fire(bed: FuelBed, surface: SurfaceFire, weather: FireWeather) -> CrownFire:
    """Eqs. 18.150 to 18.165, but with the canopy's heat sink alone, as medfate itself has it.

    With the surface's sink too, as printed, a crown fire would be many times slower than the fire beneath it.
    """
    canopy, moisture = bed.canopy, weather.canopy_moisture
    if not canopy.load:
        return CrownFire()
    best_depth = 0.4 * FOOT * canopy.area_index + canopy.particle_volume * bed.canopy_cover
    efficiency = combustion.reaction_efficiency(best_depth / canopy.depth)
    velocity = (
        efficiency ** combustion.packing_exponent(canopy.surface_to_volume) * combustion.FOLIAGE_VELOCITY
    )
    intensity = surface.reaction_intensity + combustion.reaction_intensity(
        canopy, velocity, weather.dead_moisture, moisture, combustion.WOODY_PLANT_EXTINCTION
    )
    heated = 0.5 * canopy.area_index * combustion.reaction_thickness(canopy) * canopy.particle_density
    heat_sink = heated * combustion.ignition_heat(canopy, moisture) / (bed.canopy_cover * canopy.depth)
    flux = -math.expm1(-canopy.area_index / (4.0 * canopy.depth / FOOT))
    rate = intensity * flux * wind_adjustment(weather.wind) / heat_sink
    fireline = intensity * rate * combustion.residence_time(canopy)
    return CrownFire(intensity, heat_sink, rate, fireline, critical_intensity(bed.canopy_gap, moisture))
