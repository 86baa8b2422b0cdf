"""Crown layers in which height is an advantage, not a rule (Fisher et al. 2010, in the FATES technical note).

Plants keep their layers. Where one overflows, each cohort loses a share that falls with a power of its
height; where one has room, the cohorts below gain a share that rises with it. LM3-PPA's H3 demotes the
shortest and promotes at random.
"""

from collections.abc import Sequence

from crownwise.jit.compiler import kernel
from crownwise.jit.elementary import exp, log
from crownwise.processes.plant.dimensions import height_of
from crownwise.processes.stand.cohort_table import copy_cohort
from crownwise.processes.stand.crown_layers import H3, LEAST_SPLIT, crown_cover, layer_capacity
from crownwise.processes.stand.fusion import fuse_cohorts
from crownwise.state.cohorts import CAPACITY, MAX_CROWN_LAYERS
from crownwise.state.parameters.plants import PlantType
from crownwise.state.patch import Patch
from crownwise.state.setup import Setup
from crownwise.state.work import Work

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
    target: int,
    cover: float,
    exponent: float,
    work: Work,
) -> None:
    """Move this much crown cover between layers. A cohort's share is 1 - exp(-k height^exponent)."""
    cohorts, count, covers, weights = patch.cohorts, patch.count, work.leaves.scratch, work.leaves.margin
    for i in range(count):
        covers[i] = crown_cover(patch, plants, i) if cohorts.layer[i] == source else 0.0
        weights[i] = exponent * log(height_of(plants[int(cohorts.pft[i])], cohorts, i))
    low, high = -650.0, 650.0  # log k
    for _ in range(45):
        middle, moved = 0.5 * (low + high), 0.0
        for i in range(count):
            if covers[i] > 0.0:
                moved += covers[i] * (1.0 - exp(-exp(middle + weights[i])))
        low, high = (middle, high) if moved < cover else (low, middle)
    for i in range(count):
        share = 1.0 - exp(-exp(high + weights[i])) if covers[i] > 0.0 else 0.0
        if share > 1.0 - LEAST_SPLIT or (share > 0.5 and patch.count == CAPACITY):
            cohorts.layer[i] = target
        elif share > LEAST_SPLIT and patch.count < CAPACITY:
            j = patch.count
            patch.count += 1
            copy_cohort(cohorts, i, cohorts, j)
            cohorts.layer[j], cohorts.density[j] = target, share * cohorts.density[i]
            cohorts.density[i] -= cohorts.density[j]


@kernel
def demote_and_promote(patch: Patch, plants: Sequence[PlantType], setup: Setup, work: Work) -> None:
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
                move_cover(patch, plants, layer, layer + 1, excess, -demotion, work)
            elif excess < -LEAST_SPLIT and layer_cover(patch, plants, below) > 0.0:
                move_cover(patch, plants, below, layer, -excess, promotion, work)
            else:
                continue
            fuse_cohorts(patch, plants, params, params.fusion_tolerance, 2 * CAPACITY // 3)
