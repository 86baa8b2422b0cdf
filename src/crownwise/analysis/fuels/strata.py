"""The five strata of a fuel bed, and their properties (sections 18.3.4 and 18.3.5)."""

import math
from dataclasses import dataclass

import numpy as np

from crownwise.analysis.fuels.fallen import FallenFuel
from crownwise.analysis.fuels.profile import SHRUB_CEILING
from crownwise.analysis.fuels.standing import StandingFuel
from crownwise.analysis.fuels.traits import LITTER_TYPES
from crownwise.analysis.fuels.units import BTU_PER_POUND, PER_FOOT, POUND_PER_ACRE, POUND_PER_CUBIC_FOOT
from crownwise.jit.records import Floats, Records

STRATA = ("canopy", "shrub", "herb", "woody", "litter")

DEAD_PARTICLE_DENSITY = 400.0  # kg m-3
DEAD_HEAT_CONTENT = 8000.0 * BTU_PER_POUND
TWIG_SURFACE_TO_VOLUME = 488.0 * PER_FOOT
#: The book gives none. This is the value in medfate's published example.
TWIG_BULK_DENSITY = 1.65 * POUND_PER_CUBIC_FOOT

#: Bulk density (eqs. 18.31 and 18.32), surface-to-volume ratio (18.49 to 18.52), greatest flaming load (18.77 to 18.79),
#: reaction efficiency (18.104 to 18.106), and relative packing ratio, which is in medfate but not in its book.
_BY_LITTER_TYPE = {
    "hardwood": (0.83, 2500, 3100, 0.11, 10.31),
    "short_needle_pine": (1.65, 2000, 2900, 0.18, 8.03),
    "long_needle_pine": (1.65, 1500, 5800, 0.27, 6.35),
    "other_conifer": (1.65, 2500, 2900, 0.18, 8.03),
}
_LITTER_UNITS = np.array([POUND_PER_CUBIC_FOOT, PER_FOOT, POUND_PER_ACRE, 1.0, 1.0])
_LITTER_PROPERTIES = np.array([_BY_LITTER_TYPE[name] for name in LITTER_TYPES]) * _LITTER_UNITS


@dataclass(frozen=True)
class Stratum:
    """The defaults are those of an empty one."""

    load: float = 0.0  # kg m-2
    depth: float = 0.0  # m
    particle_volume: float = 0.0  # m3 m-2
    #: Fuel surface per ground area.
    area_index: float = 0.0
    particle_density: float = math.nan  # kg m-3
    surface_to_volume: float = math.nan  # m-1
    heat_content: float = math.nan  # kJ kg-1
    dead_fraction: float = math.nan
    #: No more than this burns in the flaming front (kg m-2).
    flaming_limit: float = math.inf

    @property
    def flaming_load(self) -> float:
        return min(self.load, self.flaming_limit)

    @property
    def reactive_volume(self) -> float:
        """In m3 m-2, eqs. 18.72 to 18.75."""
        return self.flaming_load / self.particle_density if self.load else 0.0

    @property
    def bulk_density(self) -> float:
        return self.load / self.depth if self.load else 0.0

    @property
    def packing_ratio(self) -> float:
        """Eqs. 18.41 to 18.45."""
        return self.particle_volume / self.depth if self.load else 0.0


@dataclass(frozen=True)
class Litter(Stratum):
    """Its packing is tabulated by type, where that of the other strata is worked out."""

    efficiency: float = 0.0
    relative_packing: float = 0.0


@dataclass(frozen=True)
class FuelBed:
    canopy: Stratum = Stratum()
    shrub: Stratum = Stratum()
    herb: Stratum = Stratum()
    woody: Stratum = Stratum()
    litter: Litter = Litter()
    #: Share of the ground under the canopy's crowns.
    canopy_cover: float = 0.0
    #: In m, and NaN if the canopy is nowhere dense enough to carry a fire upward.
    canopy_gap: float = math.nan


def _standing_stratum(standing: StandingFuel, shares: Floats, traits: Records) -> Stratum:
    """These shares of each crown, with properties weighted by load: eqs. 18.18 to 18.23 and 18.33 to 18.67."""
    loads, own = standing.load * shares, traits[standing.pft]
    if not (load := float(loads.sum())):
        return Stratum()
    weights, volumes = loads / load, loads / own["particle_density"]
    means = ("particle_density", "surface_to_volume", "heat_content", "dead_fraction")
    return Stratum(
        load,
        float(weights @ ((standing.top - standing.base) * shares)),
        float(volumes.sum()),
        float(volumes @ own["surface_to_volume"]),
        *(float(weights @ own[name]) for name in means),
    )


def _dead_properties(load: float, bulk_density: float, surface_to_volume: float) -> tuple[float, ...]:
    """A Stratum's fields, by eqs. 18.28, 18.29, 18.37, 18.39, 18.56 and 18.57.

    No layer is thinner than one particle. Without that, a trace of twigs would be as great a heat sink as a carpet.
    """
    depth, volume = max(load / bulk_density, 4.0 / surface_to_volume), load / DEAD_PARTICLE_DENSITY
    area = volume * surface_to_volume
    return load, depth, volume, area, DEAD_PARTICLE_DENSITY, surface_to_volume, DEAD_HEAT_CONTENT, 1.0


def woody_stratum(load: float) -> Stratum:
    """From the load of fine dead wood (kg m-2)."""
    return Stratum(*_dead_properties(load, TWIG_BULK_DENSITY, TWIG_SURFACE_TO_VOLUME)) if load else Stratum()


def litter_stratum(loads: Floats) -> Litter:
    """From the load of each litter type (kg m-2), by eqs. 18.30, 18.48, 18.76 and 18.103."""
    if not (load := float(loads.sum())):
        return Litter()
    bulk_density, surface_to_volume, *burning = (loads / load @ _LITTER_PROPERTIES).tolist()
    return Litter(*_dead_properties(load, bulk_density, surface_to_volume), *burning)


def fuel_bed(standing: StandingFuel, fallen: FallenFuel, traits: Records, canopy_gap: float) -> FuelBed:
    """A crown that spans 2 m is shared between the shrub stratum and the canopy."""
    above = standing.woody * standing.share_between(SHRUB_CEILING, math.inf)
    below = standing.woody * standing.share_between(0.0, SHRUB_CEILING)
    return FuelBed(
        canopy=_standing_stratum(standing, above, traits),
        shrub=_standing_stratum(standing, below, traits),
        herb=_standing_stratum(standing, 1.0 - standing.woody, traits),
        woody=woody_stratum(fallen.wood),
        litter=litter_stratum(fallen.litter),
        canopy_cover=min(float(standing.cover[above > 0.0].sum()), 1.0),
        canopy_gap=canopy_gap,
    )
