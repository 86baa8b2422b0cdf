"""Crown layers by the perfect plasticity approximation (Weng et al. 2015, eqs. 6 and A1)."""

from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip
from crownwise.jit.records import Floats
from crownwise.jit.schemes import Schemes
from crownwise.processes.plant.dimensions import crown_of, height_of
from crownwise.processes.stand.cohort_table import copy_cohort, swap_cohorts
from crownwise.state.cohorts import CAPACITY, MAX_CROWN_LAYERS
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch

#: No split leaves a part smaller than this share of the cohort; a layer over- or underfills instead.
LEAST_SPLIT = 1e-4

CROWN_SORTING = Schemes("Which crowns get the canopy", "tallest", ("tallest", "weighted", "h3"))
TALLEST, H3 = CROWN_SORTING.code("tallest"), CROWN_SORTING.code("h3")


@formula
def layer_capacity(patch: Patch, layer: int, params: Parameters) -> float:
    """The crown cover that fills a layer. Fallen canopy is kept open until it becomes a patch of its own."""
    return (1.0 - params.crown_gap) * (1.0 - patch.gap if layer == 0 else 1.0)


@formula
def crown_cover(patch: Patch, plants: Sequence[PlantType], i: int) -> float:
    cohorts = patch.cohorts
    return cohorts.density[i] * patch.spread * crown_of(plants[int(cohorts.pft[i])], cohorts, i)


@formula
def spread_crowns(patch: Patch, params: Parameters) -> None:
    """Daily: crowns widen in an open stand and draw in as it closes (FATES technical note, canopy spread)."""
    step = params.spread_rate * (params.greatest_spread - 1.0)
    patch.spread = clip(
        patch.spread + (step if patch.canopy.cover < params.spread_closure else -step),
        1.0,
        params.greatest_spread,
    )


@kernel
def sort_by_height(patch: Patch, plants: Sequence[PlantType], heights: Floats) -> None:
    """Tallest first. Among equals the order stands, so that the parts of a split cohort keep their layers."""
    cohorts = patch.cohorts
    for i in range(patch.count):
        heights[i] = height_of(plants[int(cohorts.pft[i])], cohorts, i)
        for j in range(i, 0, -1):
            if heights[j] <= heights[j - 1]:
                break
            heights[j], heights[j - 1] = heights[j - 1], heights[j]
            swap_cohorts(cohorts, j, j - 1)


@kernel
def assign_layers(patch: Patch, plants: Sequence[PlantType], params: Parameters, scratch: Floats) -> None:
    """Fill layers from the top, splitting the cohort at each boundary. The last layer takes all the rest."""
    sort_by_height(patch, plants, scratch)
    cohorts = patch.cohorts
    layer, free_cover, i = 0, layer_capacity(patch, 0, params), 0
    while i < patch.count:
        cover = crown_cover(patch, plants, i)
        if layer < MAX_CROWN_LAYERS - 1 and free_cover < cover * (1.0 - LEAST_SPLIT):
            if free_cover > LEAST_SPLIT * min(cover, 1.0) and patch.count < CAPACITY:
                for j in range(patch.count, i, -1):
                    copy_cohort(cohorts, j - 1, cohorts, j)
                patch.count += 1
                cohorts.density[i] *= free_cover / cover
                cohorts.density[i + 1] -= cohorts.density[i]
                cohorts.layer[i] = layer
                i += 1
            layer, free_cover = layer + 1, layer_capacity(patch, layer + 1, params)
        else:
            cohorts.layer[i] = layer
            free_cover -= cover
            i += 1
