"""Crown layers in which height is an advantage, not a rule (Fisher et al. 2010, in the FATES technical note).

Plants keep their layers. Where one overflows, each cohort loses a share that falls with a power of its
height; where one has room, the cohorts below gain a share that rises with it. LM3-PPA's H3 demotes the
shortest and promotes at random.
"""

from collections.abc import Sequence

from crownwise.jit.compiler import kernel
from crownwise.jit.elementary import exp
from crownwise.processes.stand.crown_layers import (
    H3,
    LEAST_SPLIT,
    crown_cover,
    layer_capacity,
    measure_crowns,
    move_plants,
)
from crownwise.state.cohorts import MAX_CROWN_LAYERS
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch
from crownwise.state.setup import Setup
from crownwise.state.work import Sorting

#: A power of height so large that the order is as good as strict.
STRICT = 60.0


@kernel
def layer_cover(patch: Patch, plants: Sequence[PlantType], layer: int) -> float:
    cover = 0.0
    for i in range(patch.count):
        if patch.cohorts.layer[i] == layer:
            cover += crown_cover(patch, plants, i)
    return cover


@kernel
def move_cover(
    patch: Patch,
    plants: Sequence[PlantType],
    source: int,
    layer: int,
    cover: float,
    exponent: float,
    params: Parameters,
    sorting: Sorting,
) -> None:
    """Move this much crown cover out of `layer`, or into it from a lower `source`.

    A cohort's share is 1 - exp(-k height^exponent).
    """
    cohorts, low, high = patch.cohorts, -650.0, 650.0  # log k
    measure_crowns(patch, plants, sorting)
    for _ in range(45):
        middle, moved = 0.5 * (low + high), 0.0
        for i in range(patch.count):
            if cohorts.layer[i] == source:
                share = 1.0 - exp(-exp(middle + exponent * sorting.log_height[i]))
                cohorts.moving[i] = share * cohorts.density[i]
                moved += share * sorting.cover[i]
        low, high = (middle, high) if moved < cover else (low, middle)
    move_plants(patch, plants, layer, params)


@kernel
def demote_and_promote(patch: Patch, plants: Sequence[PlantType], setup: Setup, sorting: Sorting) -> None:
    params = setup.parameters
    demotion, promotion = (
        (STRICT, 0.0)
        if setup.crown_sorting == H3
        else (params.competitive_exclusion, params.competitive_exclusion)
    )
    for layer in range(MAX_CROWN_LAYERS - 1):
        for below in range(layer + 1, MAX_CROWN_LAYERS):
            excess = layer_cover(patch, plants, layer) - layer_capacity(patch, layer, params)
            if excess > LEAST_SPLIT:
                move_cover(patch, plants, layer, layer, excess, -demotion, params, sorting)
            elif excess < -LEAST_SPLIT and layer_cover(patch, plants, below) > 0.0:
                move_cover(patch, plants, below, layer, -excess, promotion, params, sorting)
