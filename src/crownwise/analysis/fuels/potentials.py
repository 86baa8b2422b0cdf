"""FCCS's fire potentials (section 18.6). They rate the fuel from 0 to 9, always in the benchmark weather."""

import math
from dataclasses import dataclass

from crownwise.analysis.fuels.crown_fire import crown_fire
from crownwise.analysis.fuels.strata import FuelBed
from crownwise.analysis.fuels.surface_fire import surface_fire
from crownwise.analysis.fuels.units import FOOT, FOOT_PER_MINUTE, PER_FOOT
from crownwise.analysis.fuels.weather import BENCHMARK

HIGHEST = 9.0
#: Fire passes from crown to crown only above this cover.
LEAST_COVER = 0.4


@dataclass(frozen=True)
class Potentials:
    surface_spread: float
    flame_length: float
    crown_initiation: float = 0.0
    crown_transmission: float = 0.0
    crown_spread: float = 0.0

    @property
    def surface(self) -> float:
        """Eq. 18.167."""
        return max(self.surface_spread, self.flame_length)

    @property
    def crown(self) -> float:
        """Eq. 18.170, whose 0.4286 is 3/7."""
        return (3.0 * self.crown_initiation + self.crown_transmission + 3.0 * self.crown_spread) / 7.0


def spread_potential(rate: float) -> float:
    """From m s-1, eq. 18.168."""
    return min(HIGHEST, math.sqrt(rate / FOOT_PER_MINUTE))


def flame_potential(length: float) -> float:
    """From m, eq. 18.169."""
    return min(HIGHEST, math.sqrt(length / FOOT))


def initiation_potential(intensity: float, critical: float) -> float:
    """From the surface fire's intensity and the critical one, eq. 18.171. It is 4 where they are equal."""
    if not intensity or math.isnan(critical):
        return 0.0
    return min(HIGHEST, 4.0 * (intensity / critical) ** 0.2) if critical else HIGHEST


def transmission_potential(cover: float, area_index: float, surface_to_volume: float) -> float:
    """Eqs. 18.173 to 18.175, in the benchmark wind. `cover` is a fraction, and the ratio is in m-1."""
    in_calm = 3.2868 if surface_to_volume > 2000.0 * PER_FOOT else 2.6296
    least_area = in_calm * math.exp(-0.0019 * BENCHMARK.wind / FOOT_PER_MINUTE) / (3.0 * math.pi)
    if area_index < least_area or cover <= LEAST_COVER:
        return 0.0
    return min(HIGHEST, 10.0 * ((cover - LEAST_COVER) / (1.0 - LEAST_COVER)) ** 0.3)


def crown_spread_potential(rate: float) -> float:
    """From the rate of eq. 18.150 (m s-1), eq. 18.176."""
    return min(HIGHEST, 2.5 * (rate / FOOT_PER_MINUTE) ** (1.0 / math.e))


def fire_potentials(bed: FuelBed) -> Potentials:
    surface, canopy = surface_fire(bed, BENCHMARK), bed.canopy
    on_the_ground = spread_potential(surface.spread_rate), flame_potential(surface.flame_length)
    if not canopy.load:
        return Potentials(*on_the_ground)
    crown = crown_fire(bed, surface, BENCHMARK)
    # This potential is scaled for the rate as printed, which counts the surface's heat sink too.
    printed_rate = crown.spread_rate * crown.heat_sink / (crown.heat_sink + surface.heat_sink)
    return Potentials(
        *on_the_ground,
        initiation_potential(surface.fireline_intensity, crown.critical_intensity),
        transmission_potential(bed.canopy_cover, canopy.area_index, canopy.surface_to_volume),
        crown_spread_potential(printed_rate),
    )
