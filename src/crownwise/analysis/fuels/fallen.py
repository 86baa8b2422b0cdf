"""The fine dead fuel on a patch's ground: what a run has left there, or an estimate from the plants."""

from dataclasses import dataclass

import numpy as np

from crownwise.analysis.fuels.standing import DRY_MASS_PER_CARBON, StandingFuel
from crownwise.analysis.fuels.traits import LITTER_TYPES
from crownwise.jit.records import Floats, Records
from crownwise.state.parameters.plants import EVERGREEN
from crownwise.state.patch import DEAD_LEAVES, WOOD_ABOVE, WOOD_SIZES

#: The book's default, which sets how fast leaves decay (mm yr-1).
EVAPOTRANSPIRATION = 1000.0
TWIG_DECAY = 0.95  # yr-1
#: The share of 1-, 10-, 100- and 1000-hour wood that burns in the flaming front (section 18.3.4.4).
FLAMING_SHARES = np.array([1.0, 0.25, 0.125, 0.0])


@dataclass(frozen=True)
class FallenFuel:
    """Dry mass per ground area (kg m-2)."""

    #: Dead leaves, for each of LITTER_TYPES.
    litter: Floats
    wood: float


def leaf_decay(lignin: Floats, evapotranspiration: float = EVAPOTRANSPIRATION) -> Floats:
    """Meentemeyer's decay rate (yr-1) from lignin (percent) and evapotranspiration (mm yr-1), eq. 18.26."""
    return -0.5365 + 0.00241 * evapotranspiration - (-0.01586 + 0.000056 * evapotranspiration) * lignin


def _renewals(plants: Records) -> Floats:
    """Sets of leaves a year, by type."""
    return np.where(plants["habit"] == EVERGREEN, 1.0 / plants["leaf_lifespan"], 1.0)


def steady_fallen_fuel(standing: StandingFuel, plants: Records, traits: Records) -> FallenFuel:
    """The loads at which decay would balance what falls, eqs. 18.25 and 18.27. A herb's stems fall as leaves."""
    own, renewals = traits[standing.pft], _renewals(plants)[standing.pft]
    soft = np.where(standing.woody, standing.leaves, standing.load) * renewals / leaf_decay(own["lignin"])
    litter = np.bincount(own["litter_type"].astype(int), soft, len(LITTER_TYPES)).astype(float)
    return FallenFuel(litter, float(np.sum((standing.twigs * renewals)[standing.woody])) / TWIG_DECAY)


def simulated_fallen_fuel(
    patch: Records, standing: StandingFuel, plants: Records, traits: Records
) -> FallenFuel:
    """The patch's own litter and dead wood, with what is on its way to the ground.

    The model keeps no litter by type. It is mixed as the plants would mix it, or evenly where none is left.
    """
    dead = DRY_MASS_PER_CARBON * (patch["litter"] + patch["pending"]["litter"])
    mix = steady_fallen_fuel(standing, plants, traits).litter
    if not mix.any():
        allowed = patch["populations"]["allowed"][: len(traits)]
        mix = np.bincount(traits["litter_type"].astype(int), allowed, len(LITTER_TYPES)).astype(float)
    if not mix.any():
        mix[LITTER_TYPES.index("hardwood")] = 1.0
    wood = float(FLAMING_SHARES @ dead[WOOD_ABOVE : WOOD_ABOVE + WOOD_SIZES])
    return FallenFuel(dead[DEAD_LEAVES] * mix / mix.sum(), wood)
