"""Crown layers by the perfect plasticity approximation (Weng et al. 2015, eqs. 6 and A1).

Each layer is filled down to its closure height. In the paper that height divides the plants exactly, so that a
millimetre can decide a century. By default the boundary here is a band, within which plants change layers at rates
that are smooth in their height. The paper's sorting is the limit of a narrow band.
"""

from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip, exp, log
from crownwise.jit.lanes import blocks, splat, total, where
from crownwise.jit.schemes import Schemes
from crownwise.processes.plant.dimensions import crown_of, height_of
from crownwise.processes.stand.cohort_table import LEAST_VIABLE, copy_cohort
from crownwise.processes.stand.fusion import make_room
from crownwise.state.cohorts import MAX_CROWN_LAYERS
from crownwise.state.parameters.constants import TINY
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch
from crownwise.state.setup import Setup
from crownwise.state.work import Sorting

#: No split leaves a part smaller than this share of the cohort; a layer over- or underfills instead.
LEAST_SPLIT = 1e-4

#: The half-width of the band under strict sorting. Within it heights are equal, and share a layer equally.
TIED_HEIGHTS = 1e-6
#: The search for a closure height starts from 1 m, with steps of this many e-foldings, and halves them so often.
FIRST_STEP, HALVINGS = 8.0, 48
#: A time in which any stand settles into its layers (yr).
SETTLED = 1e6

CROWN_SORTING = Schemes("Which crowns get the canopy", "smooth", ("tallest", "weighted", "h3", "smooth"))
TALLEST, H3, SMOOTH = map(CROWN_SORTING.code, ("tallest", "h3", "smooth"))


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
def measure_crowns(patch: Patch, plants: Sequence[PlantType], sorting: Sorting) -> None:
    for i in blocks(patch.count):
        sorting.cover[i] = sorting.log_height[i] = 0.0
    for i in range(patch.count):
        sorting.cover[i] = crown_cover(patch, plants, i)
        sorting.log_height[i] = log(height_of(plants[int(patch.cohorts.pft[i])], patch.cohorts, i))


@kernel
def move_plants(patch: Patch, plants: Sequence[PlantType], layer: int, params: Parameters) -> None:
    """The `moving` plants of this layer go to the next, and those of lower layers come up into it."""
    cohorts = patch.cohorts
    for i in range(patch.count):
        least = max(LEAST_SPLIT * cohorts.density[i], LEAST_VIABLE * params.least_density)
        staying = cohorts.density[i] - cohorts.moving[i]
        if min(cohorts.moving[i], staying) < least:
            if cohorts.moving[i] > staying:
                cohorts.layer[i] = layer + (cohorts.layer[i] == layer)
            cohorts.moving[i] = 0.0
    while True:
        i = 0
        while i < patch.count and cohorts.moving[i] == 0.0:
            i += 1
        if i == patch.count:
            return
        count = patch.count
        make_room(patch, plants, params)
        if patch.count == count:  # else fusion has shifted the cohorts, so look again
            patch.count += 1
            stems, cohorts.moving[i] = cohorts.moving[i], 0.0
            copy_cohort(cohorts, i, cohorts, count)
            cohorts.density[count], cohorts.layer[count] = stems, layer + (cohorts.layer[i] == layer)
            cohorts.density[i] -= stems


@formula
def share_in_layer(advantage: float, share: float, exchanges: float) -> float:
    r"""The share of a cohort's plants that is in a layer after a time $t$, if `share` was before.

    $$\frac{dp}{dt} = \frac{1 - p}{\tau} \frac{1 + x}{1 - x} - \frac{p}{\tau} \frac{1 - x}{1 + x},
    \qquad x = \frac{\ln(h / z^*)}{w}$$

    `advantage` is $x$ and `exchanges` is $t / \tau$. $h$ is the plants' height, $z^*$ the closure height, $w$ the band's
    half-width, and $\tau$ the time for which a plant at $z^*$ keeps its layer. Outside the band, where $|x| \ge 1$,
    plants move at once.
    """
    x = clip(advantage, -1.0, 1.0)
    up, down = (1.0 + x) * (1.0 + x), (1.0 - x) * (1.0 - x)
    settled = up / (up + down)
    return settled + (share - settled) * exp(-min(exchanges * (up + down) / (1.0 - x * x + TINY), 700.0))


@kernel
def assign_layers(
    patch: Patch, plants: Sequence[PlantType], setup: Setup, years: float, sorting: Sorting
) -> None:
    """Let this much time pass in the contest for each layer, from the top. The last layer takes all the rest."""
    cohorts, params = patch.cohorts, setup.parameters
    per_width = 1.0 / (params.closure_band if setup.crown_sorting == SMOOTH else TIED_HEIGHTS)
    exchanges = years / params.overtopping_time
    for layer in range(MAX_CROWN_LAYERS - 1):
        measure_crowns(patch, plants, sorting)
        capacity, closure, step = layer_capacity(patch, layer, params), 0.0, FIRST_STEP
        for _ in range(HALVINGS):
            cover = splat(0.0)
            for i in blocks(patch.count):
                within = where(cohorts.layer[i] == layer, 1.0, 0.0)
                share = share_in_layer((sorting.log_height[i] - closure) * per_width, within, exchanges)
                sorting.share[i] = abs(share - within)
                cover += where(cohorts.layer[i] >= layer, share * sorting.cover[i], 0.0)
            closure += step if total(cover) > capacity else -step
            step *= 0.5
            if closure < -1.8 * FIRST_STEP:  # no plant is as short as the last try, and all of them fit
                break
        for i in range(patch.count):
            cohorts.moving[i] = (cohorts.layer[i] >= layer) * sorting.share[i] * cohorts.density[i]
        move_plants(patch, plants, layer, params)
