"""A steady head fire in the surface fuels, by FCCS's form of Rothermel's model (section 18.4)."""

from collections.abc import Sequence
from dataclasses import dataclass

from crownwise.analysis.fuels import combustion
from crownwise.analysis.fuels.strata import TWIG_SURFACE_TO_VOLUME, FuelBed, Stratum
from crownwise.analysis.fuels.units import FOOT, MINUTE
from crownwise.analysis.fuels.weather import BENCHMARK, FireWeather

#: The greatest reaction velocity of fine dead wood (s-1), eq. 18.112.
TWIG_VELOCITY = 9.495 / MINUTE
#: Air per volume of fuel at the best packing, eq. 18.99.
BEST_AIR = 45.0
#: No more of a stratum than this must be heated to light it (m).
HEATED_DEPTH = FOOT


@dataclass(frozen=True)
class SurfaceFire:
    reaction_intensity: float = 0.0  # kW m-2
    heat_sink: float = 0.0  # kJ m-3
    spread_rate: float = 0.0  # m s-1
    fireline_intensity: float = 0.0  # kW m-1

    @property
    def flame_length(self) -> float:
        return combustion.flame_length(self.fireline_intensity)


@dataclass(frozen=True)
class _Burning:
    """What one stratum adds to the fire."""

    intensity: float = 0.0  # kW m-2
    heat_sink: float = 0.0  # kJ m-3
    residence_time: float = 0.0  # s


def _effective_depth(strata: Sequence[Stratum]) -> float:
    """In m, weighted by reactive volume: eqs. 18.101, 18.102 and 18.124."""
    volume = sum(stratum.reactive_volume for stratum in strata)
    return sum(stratum.reactive_volume / volume * stratum.depth for stratum in strata) if volume else 0.0


def relative_packing(*strata: Stratum) -> float:
    """The best depth over the effective depth, eqs. 18.93 to 18.100."""
    best = sum(stratum.particle_volume + BEST_AIR * stratum.reactive_volume for stratum in strata)
    return best / depth if (depth := _effective_depth(strata)) else 0.0


def propagating_flux(*strata: Stratum) -> float:
    """The share of the reaction intensity that heats the fuel ahead, eqs. 18.122 and 18.123."""
    volume = sum(stratum.reactive_volume for stratum in strata)
    return 0.03 + 2.5 * min(0.06, volume / _effective_depth(strata))


def wind_factor(wind: float, packing: float, exponent: float) -> float:
    """From a mid-flame wind (m s-1) and a relative packing ratio, eqs. 18.138 and 18.139."""
    return float(8.8 * packing**-exponent * (wind / BENCHMARK.wind) ** 1.2) if packing else 0.0


def slope_factor(slope: float, packing_ratio: float) -> float:
    """Rothermel's, from a slope in percent: eqs. 18.141 and 18.142."""
    return float(5.275 * (0.01 * slope) ** 2 * packing_ratio**-0.3) if packing_ratio else 0.0


def _burning(
    stratum: Stratum,
    efficiency: float,
    velocity: float,
    dead_moisture: float,
    live_moisture: float = 0.0,
    live_extinction: float = combustion.WOODY_PLANT_EXTINCTION,
) -> _Burning:
    """The heat sink is that of eqs. 18.127 to 18.130."""
    if not stratum.load:
        return _Burning()
    heated = stratum.flaming_load / min(stratum.depth, HEATED_DEPTH)
    return _Burning(
        combustion.reaction_intensity(stratum, velocity, dead_moisture, live_moisture, live_extinction),
        efficiency * heated * combustion.ignition_heat(stratum, live_moisture),
        combustion.residence_time(stratum),
    )


def _plant_velocity(stratum: Stratum, efficiency: float) -> float:
    """The reaction velocity of shrubs or herbs (s-1), eqs. 18.108 to 18.111."""
    fineness, exponent = stratum.surface_to_volume, combustion.packing_exponent(stratum.surface_to_volume)
    return float(efficiency**exponent * TWIG_VELOCITY * fineness / TWIG_SURFACE_TO_VOLUME)


def _burn_strata(bed: FuelBed, weather: FireWeather) -> tuple[_Burning, ...]:
    """Shrubs, herbs, wood and litter. Herbs and wood can burn without the shrubs, so they have their own packing."""
    upper = combustion.reaction_efficiency(relative_packing(bed.shrub, bed.herb, bed.woody))
    lower = combustion.reaction_efficiency(relative_packing(bed.herb, bed.woody))
    dead, in_litter = weather.dead_moisture, bed.litter.efficiency
    herb_moistures = weather.herb_moisture, combustion.HERB_EXTINCTION
    return (
        _burning(bed.shrub, upper, _plant_velocity(bed.shrub, upper), dead, weather.shrub_moisture),
        _burning(bed.herb, lower, _plant_velocity(bed.herb, lower), dead, *herb_moistures),
        _burning(bed.woody, lower, lower * TWIG_VELOCITY, dead),
        _burning(bed.litter, in_litter, in_litter * combustion.FOLIAGE_VELOCITY, dead),
    )


def _wind_and_slope(bed: FuelBed, weather: FireWeather, litter_share: float) -> tuple[float, float]:
    """Both factors, weighted by the litter's share of the reaction intensity: eqs. 18.136, 18.137 and 18.140."""
    above, plant_area = (bed.shrub, bed.herb, bed.woody), bed.shrub.area_index + bed.herb.area_index
    exponent = 0.55 - (0.2 * plant_area / (plant_area + bed.woody.area_index) if plant_area else 0.0)
    wind = (1.0 - litter_share) * wind_factor(weather.wind, relative_packing(*above), exponent)
    wind += litter_share * wind_factor(weather.wind, bed.litter.relative_packing, exponent)
    slope = (1.0 - litter_share) * slope_factor(weather.slope, sum(part.packing_ratio for part in above))
    slope += litter_share * slope_factor(weather.slope, bed.litter.packing_ratio)
    return wind, slope


def surface_fire(bed: FuelBed, weather: FireWeather) -> SurfaceFire:
    """The faster of a fire in all the surface fuels and one in the litter alone, eqs. 18.80 to 18.85 and 18.143.

    The book's cap on the rate is zero in calm air, so here it never falls below the rate without wind.
    """
    parts = _burn_strata(bed, weather)
    intensity, heat_sink = sum(part.intensity for part in parts), sum(part.heat_sink for part in parts)
    if not (intensity and heat_sink):
        return SurfaceFire(heat_sink=heat_sink)
    litter = parts[-1]
    calm = intensity * propagating_flux(bed.shrub, bed.herb, bed.woody, bed.litter) / heat_sink
    if litter.intensity:
        calm = max(calm, litter.intensity * propagating_flux(bed.litter) / litter.heat_sink)
    wind, slope = _wind_and_slope(bed, weather, litter.intensity / intensity)
    rate = min(calm * (1.0 + wind + slope), max(weather.wind, calm) * (1.0 + slope))
    heat_per_area = sum(part.intensity * part.residence_time for part in parts)
    return SurfaceFire(intensity, heat_sink, rate, rate * heat_per_area)
