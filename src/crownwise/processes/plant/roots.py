"""How each type's fine roots are shared among the soil's layers."""

import numpy as np

from crownwise.jit.records import Floats, Records
from crownwise.state.parameters.plants import EXPONENTIAL, ZENG

#: The logarithm of 95 / 5, as medfate rounds it.
LOG_ODDS_95 = 2.94


def _share_below(plant: Records, depth: Floats) -> Floats:
    """Weng et al. (2015), eq. B45; Zeng (2001), as in the FATES technical note; or medfate, eq. 2.5."""
    if plant["root_profile"] == EXPONENTIAL:
        return np.asarray(np.exp(-depth / plant["root_depth"]))
    if plant["root_profile"] == ZENG:
        return np.asarray(
            0.5 * (np.exp(-plant["root_zeng_a"] * depth) + np.exp(-plant["root_zeng_b"] * depth))
        )
    steepness = LOG_ODDS_95 / np.log(plant["root_depth_95"] / plant["root_depth_50"])
    return np.asarray(1.0 / (1.0 + (depth / plant["root_depth_50"]) ** steepness))


def root_shares(plant: Records, thickness: Floats) -> Floats:
    """By cell and layer. Roots that would lie below the soil are shared over the soil that there is."""
    shares = -np.diff(_share_below(plant, np.cumsum(thickness, axis=-1)), prepend=1.0)
    return np.asarray(shares / shares.sum(axis=-1, keepdims=True))
