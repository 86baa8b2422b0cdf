"""The bulk density of fine fuel by height, and the heights that it defines (section 18.3.3)."""

import math
from dataclasses import dataclass

import numpy as np

from crownwise.analysis.fuels.standing import StandingFuel
from crownwise.jit.records import Floats

SECTIONS_PER_METRE = 10
#: Woody plants belong to the shrub stratum below this height, and to the canopy above it (m).
SHRUB_CEILING = 2.0
#: The bulk density that carries a fire upward, as in the book (kg m-3).
THRESHOLD = 0.04


@dataclass(frozen=True)
class Heights:
    """In m. A stratum that is nowhere denser than the threshold has NaN for both of its heights."""

    shrub_base: float
    shrub_top: float
    canopy_base: float
    canopy_top: float

    @property
    def gap(self) -> float:
        """From the shrubs, or else the ground, to the canopy."""
        return self.canopy_base - (0.0 if math.isnan(self.shrub_top) else self.shrub_top)


def section_edges(sections: int) -> Floats:
    return np.arange(sections + 1) / SECTIONS_PER_METRE


def bulk_density(standing: StandingFuel, types: int) -> Floats:
    """In kg m-3, with a row for each 0.1 m from the ground and a column for each plant type, eqs. 18.15 and 18.17."""
    edges = section_edges(math.ceil(SECTIONS_PER_METRE * standing.top.max(initial=0.0)))[:, None]
    by_cohort = SECTIONS_PER_METRE * standing.load * standing.share_between(edges[:-1], edges[1:])
    return np.asarray(by_cohort @ np.eye(types)[standing.pft])


def canopy_peak(woody_density: Floats) -> float:
    """The greatest bulk density above 2 m (kg m-3)."""
    return float(woody_density[round(SHRUB_CEILING * SECTIONS_PER_METRE) :].max(initial=0.0))


def stratum_heights(woody_density: Floats, threshold: float = THRESHOLD) -> Heights:
    """The lowest and highest fuel denser than the threshold (kg m-3), below 2 m and above it."""
    edges, dense = section_edges(len(woody_density)), np.flatnonzero(woody_density > threshold)

    def span(sections: np.ndarray) -> tuple[float, float]:
        return (
            (float(edges[sections[0]]), float(edges[sections[-1] + 1]))
            if len(sections)
            else (math.nan, math.nan)
        )

    low = edges[dense] < SHRUB_CEILING
    return Heights(*span(dense[low]), *span(dense[~low]))
