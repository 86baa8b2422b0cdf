"""The water and enthalpy of a group's crowns.

A group's crowns hold both in proportion to their heat capacities, which gives them one temperature. So during a run of
steps the first cohort can stand for the others, until `share_crown_stores` is called.
"""

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.lanes import any_lane, blocks, lane_numbers, take, where
from crownwise.state.parameters.constants import TINY
from crownwise.state.patch import Patch
from crownwise.state.work import Leaves


@formula
def mean_over_first(patch: Patch, i: int) -> float:
    groups = patch.groups
    return (groups.heat_capacity[i] + TINY) / (take(patch.cohorts.heat_capacity, groups.first, i) + TINY)


@formula
def load_crown_stores(patch: Patch, leaves: Leaves) -> None:
    """At the start of a step: the water and enthalpy of each group's mean crown, from those of its first cohort."""
    cohorts, groups = patch.cohorts, patch.groups
    for i in blocks(groups.count):
        scale = where(groups.density[i] > 0.0, mean_over_first(patch, i), 0.0)
        leaves.water[i] = scale * take(cohorts.water, groups.first, i)
        leaves.enthalpy[i] = scale * take(cohorts.enthalpy, groups.first, i)


@formula
def keep_crown_stores(patch: Patch, leaves: Leaves) -> None:
    """At the end of a step: the reverse of `load_crown_stores`."""
    cohorts, groups = patch.cohorts, patch.groups
    for i in blocks(groups.count):
        leaves.scratch[i] = 1.0 / mean_over_first(patch, i)
    for g in range(groups.count):
        cohorts.water[groups.first[g]] = leaves.scratch[g] * leaves.water[g]
        cohorts.enthalpy[groups.first[g]] = leaves.scratch[g] * leaves.enthalpy[g]


@kernel
def share_crown_stores(patch: Patch, leaves: Leaves) -> bool:
    """Bring every cohort's water and enthalpy into line with the first of its group. True if they were already.

    Until the group has been mixed, each cohort keeps its own.
    """
    cohorts, groups, group, agreed = patch.cohorts, patch.groups, patch.crowns.group, True
    if not groups.mixed:
        return False
    for i in blocks(groups.count):
        leaves.scratch[i] = take(cohorts.heat_capacity, groups.first, i) + TINY
        leaves.new_water[i] = take(cohorts.water, groups.first, i)
        leaves.new_enthalpy[i] = take(cohorts.enthalpy, groups.first, i)
    for i in blocks(patch.count):
        scale = (cohorts.heat_capacity[i] + TINY) / take(leaves.scratch, group, i)
        water = where(lane_numbers(i) < patch.count, scale * take(leaves.new_water, group, i), 0.0)
        enthalpy = where(lane_numbers(i) < patch.count, scale * take(leaves.new_enthalpy, group, i), 0.0)
        agreed &= not any_lane(abs(water - cohorts.water[i]) + abs(enthalpy - cohorts.enthalpy[i]) > 0.0)
        cohorts.water[i], cohorts.enthalpy[i] = water, enthalpy
    return agreed


@kernel
def mix_crown_stores(patch: Patch, leaves: Leaves) -> None:
    """New groups pool their cohorts' water and enthalpy, unless those are in line already, as they are after a restart.

    This waits for the first step, so that opening a restart file changes nothing in it.
    """
    cohorts, groups = patch.cohorts, patch.groups
    groups.mixed = 1
    for i in blocks(groups.count):
        leaves.water[i] = leaves.enthalpy[i] = 0.0
    for k in range(patch.count):
        g = patch.crowns.group[k]
        share = cohorts.density[k] / (groups.density[g] + TINY)
        leaves.water[g] += share * cohorts.water[k]
        leaves.enthalpy[g] += share * cohorts.enthalpy[k]
    if not share_crown_stores(patch, leaves):
        keep_crown_stores(patch, leaves)
        share_crown_stores(patch, leaves)
