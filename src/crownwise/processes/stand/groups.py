r"""Groups of like crowns.

The cohorts of one plant type and one crown layer meet the same light, air and soil, whatever their size. Those with
about the same leaf area per crown area therefore exchange about the same energy, water and carbon per crown area. The
processes of each time step work that exchange out once, for the mean plant of such a group. Each cohort keeps its own
carbon, respires by its own tissues, and takes its own share of the group's photosynthesis.

With `physics.water_supply: hydraulic` a plant's height matters too. With `physics.trimming` its lowest leaves do, so
every cohort is a group by itself, as it is when `group_tolerance` is 0.

Departure: LM3-PPA and ED-2.2 solve an energy balance for every cohort. FATES also works out photosynthesis by plant
type and layer, but has one leaf temperature for the whole patch.
"""

from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import exp
from crownwise.jit.lanes import blocks, gather, pick, take
from crownwise.processes.plant.farquhar import mean_exponential, nitrogen_extinction
from crownwise.processes.plant.gas_exchange import FARQUHAR
from crownwise.processes.plant.phenology import winter_activity
from crownwise.processes.plant.water_supply import HYDRAULIC_SUPPLY
from crownwise.state.parameters.constants import TINY
from crownwise.state.parameters.plants import PlantType
from crownwise.state.patch import Patch
from crownwise.state.setup import Setup
from crownwise.state.work import Leaves

#: Of diffuse light per plant area, among black leaves.
EXTINCTION = 1.0


@formula
def note_embolism(patch: Patch, types: int) -> None:
    """At midnight. The groups follow from this, and not from what changes by day, so that a restart finds the same."""
    worst = patch.populations.worst_embolism
    for t in range(types):
        worst[t] = 0.0
    for k in range(patch.count):
        t = int(patch.cohorts.pft[k])
        worst[t] = max(worst[t], patch.cohorts.embolism[k])


@formula
def alike(one: float, other: float, tolerance: float) -> bool:
    return abs(one - other) < tolerance * max(one, other)


@kernel
def sort_into_groups(patch: Patch, setup: Setup) -> None:
    r"""Daily: each cohort joins the first group of its type and layer whose first member has a crown like its own.

    $$\lvert l - l_1 \rvert + \lvert b - b_1 \rvert < \epsilon_G \max(l + b,\ l_1 + b_1,\ 1)$$

    $l$ and $b$ are the cohort's leaf area and branch area above the snow, per crown area, and $l_1$ and $b_1$ are those
    of the first member. The tolerance $\epsilon_G$ (`group_tolerance`) has no unit. A cohort that is like no group
    begins one, as a plant does that is leafless or buried among leafy ones. Under plant hydraulics the heights $Z$
    must also agree:

    $$\lvert Z - Z_1 \rvert < \epsilon_G \max(Z,\ Z_1)$$

    In a drought each plant lives on its own store of water, and small ones run out first. So every cohort of a type is
    alone once any had lost the share $e_G$ (`group_embolism`) of its stem's conductance at midnight.
    """
    cohorts, crowns, groups = patch.cohorts, patch.crowns, patch.groups
    params, hydraulic = setup.parameters, setup.water_supply == HYDRAULIC_SUPPLY
    tolerance = 0.0 if setup.trimming else params.group_tolerance
    first_leaves, first_branches = groups.leaf_area, groups.wood_area  # until the means are taken
    for i in blocks(patch.count):
        groups.pft[i] = groups.layer[i] = 0.0
    groups.count = groups.mixed = 0
    for k in range(patch.count):
        per_area = 1.0 / (crowns.area[k] + TINY)
        leaves, branches = crowns.leaf_area[k] * per_area, crowns.wood_area[k] * per_area
        strained = patch.populations.worst_embolism[int(cohorts.pft[k])] >= params.group_embolism
        g = 0 if tolerance > 0.0 and not (hydraulic and strained) else groups.count
        while g < groups.count and not (
            groups.pft[g] == cohorts.pft[k]
            and groups.layer[g] == cohorts.layer[k]
            and abs(leaves - first_leaves[g]) + abs(branches - first_branches[g])
            < tolerance * max(max(leaves + branches, first_leaves[g] + first_branches[g]), 1.0)
            and (not hydraulic or alike(crowns.height[k], crowns.height[groups.first[g]], tolerance))
        ):
            g += 1
        if g == groups.count:
            groups.count += 1
            groups.first[g], groups.pft[g], groups.layer[g] = k, cohorts.pft[k], cohorts.layer[k]
            first_leaves[g], first_branches[g] = leaves, branches
        crowns.group[k] = g


@kernel
def average_groups(patch: Patch, plants: Sequence[PlantType], growth_temperature: float) -> None:
    """Each group's mean plant. Its photosynthesis is scaled by `winter_activity`, and by its leaves' vigour."""
    cohorts, crowns, groups = patch.cohorts, patch.crowns, patch.groups
    for i in blocks(groups.count):
        groups.density[i] = groups.area[i] = groups.leaf_area[i] = groups.wood_area[i] = 0.0
        groups.root[i] = groups.heat_capacity[i] = groups.shade[i] = 0.0
    for k in range(patch.count):
        g, density = crowns.group[k], cohorts.density[k]
        groups.density[g] += density
        groups.area[g] += density * crowns.area[k]
        groups.leaf_area[g] += density * crowns.leaf_area[k]
        groups.wood_area[g] += density * crowns.wood_area[k]
        groups.root[g] += density * cohorts.root[k]
        groups.heat_capacity[g] += density * cohorts.heat_capacity[k]
        groups.shade[g] += density * crowns.leaf_area[k] * cohorts.shade[k]
    for i in blocks(groups.count):
        groups.shade[i] /= groups.leaf_area[i] + TINY
        for amounts in (groups.area, groups.leaf_area, groups.wood_area, groups.root, groups.heat_capacity):
            amounts[i] /= groups.density[i] + TINY
        vigour = pick(patch.populations.leaf_vigour, len(plants), groups.pft[i])
        groups.activity[i] = winter_activity(gather(plants, groups.pft[i]), growth_temperature) * vigour


@formula
def leaf_weights(
    plant: PlantType, setup: Setup, area: float, leaf_area: float, wood_area: float, shade: float
) -> tuple[float, float]:
    r"""What the light that a plant's leaves absorb, and their respiration, are in proportion to, within its group (m2).

    $$w_Q = a_L\, \frac{1 - e^{-P}}{P}, \qquad w_R = a_L\, e^{-b_R s}\, \frac{1 - e^{-K_n P}}{K_n P}$$

    $a_L$ is its leaf area, and $P$ its leaf and branch area per crown area. $w_R$ is exact: the factors are those of
    `refresh_respiration` and `mean_capacity`, and the last is left out under `crown_integral`.
    """
    index = (leaf_area + wood_area) / (area + TINY)
    respiring = leaf_area * exp(-plant.shade_respiration_exponent * shade)
    if setup.photosynthesis == FARQUHAR:
        respiring *= mean_exponential(nitrogen_extinction(plant) * index)
    return leaf_area * mean_exponential(EXTINCTION * index), respiring


@kernel
def set_shares(patch: Patch, plants: Sequence[PlantType], setup: Setup, scratch: Leaves) -> None:
    r"""Daily: each cohort's light and leaf respiration, relative to its group's mean plant.

    $$s_Q = \frac{w_Q}{\bar w_Q}, \qquad s_R = \frac{w_R}{\bar w_R}, \qquad h_Q = \frac{1}{1 + e^{-\bar P / 2}}$$

    A bar marks the mean plant. $h_Q$ is the $s_Q$ of a crown that is half as dense.
    """
    cohorts, crowns, groups = patch.cohorts, patch.crowns, patch.groups
    for i in blocks(groups.count):
        scratch.assimilation[i], scratch.respiration[i] = leaf_weights(
            gather(plants, groups.pft[i]),
            setup,
            groups.area[i],
            groups.leaf_area[i],
            groups.wood_area[i],
            groups.shade[i],
        )
        index = (groups.leaf_area[i] + groups.wood_area[i]) / (groups.area[i] + TINY)
        groups.halved_light[i] = 1.0 / (1.0 + exp(-0.5 * EXTINCTION * index))
    for i in blocks(patch.count):
        lit, respiring = leaf_weights(
            gather(plants, cohorts.pft[i]),
            setup,
            crowns.area[i],
            crowns.leaf_area[i],
            crowns.wood_area[i],
            cohorts.shade[i],
        )
        crowns.light_share[i] = lit / (take(scratch.assimilation, crowns.group, i) + TINY)
        crowns.respiration_share[i] = respiring / (take(scratch.respiration, crowns.group, i) + TINY)
