"""Fusion of like cohorts. Stems, carbon, water and enthalpy are conserved; the diameter follows the wood.

A cohort remembers the range of sizes that it stands for. Judged by its mean alone, the smallest cohort would
absorb every month's recruits and never grow.
"""

from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.records import flat
from crownwise.processes.plant.dimensions import diameter_of
from crownwise.processes.stand.cohort_table import remove_cohort
from crownwise.state.cohorts import CAPACITY, COHORT_FIELDS, FUSED_BY_PLANTS, MAX_CROWN_LAYERS, Cohorts
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch

#: The count that fusion keeps a patch to, which leaves room for splitting at each layer boundary.
MAX_COHORTS = CAPACITY - 2 * MAX_CROWN_LAYERS


@formula
def overlap(cohorts: Cohorts, i: int, j: int) -> bool:
    """Whether two cohorts stand for much the same sizes, as they do when patches have fused."""
    narrower = min(cohorts.lead[i] + cohorts.lag[i], cohorts.lead[j] + cohorts.lag[j])
    return abs(cohorts.dbh[i] - cohorts.dbh[j]) < 0.5 * narrower


@formula
def size_range(cohorts: Cohorts, i: int, j: int) -> tuple[float, float]:
    """The least and greatest diameters that two cohorts stand for."""
    thinnest = min(cohorts.dbh[i] - cohorts.lag[i], cohorts.dbh[j] - cohorts.lag[j])
    return thinnest, max(cohorts.dbh[i] + cohorts.lead[i], cohorts.dbh[j] + cohorts.lead[j])


@kernel
def fuse_pair(patch: Patch, keep: int, drop: int, plants: Sequence[PlantType]) -> None:
    cohorts, table = patch.cohorts, flat(patch.cohorts)
    density = cohorts.density[keep] + cohorts.density[drop]
    weight = cohorts.density[drop] / density
    thinnest, thickest = size_range(cohorts, keep, drop)
    keeps_range = overlap(cohorts, keep, drop)
    for k in range(COHORT_FIELDS):
        if FUSED_BY_PLANTS[k]:
            table[k * CAPACITY + keep] += weight * (table[k * CAPACITY + drop] - table[k * CAPACITY + keep])
    cohorts.density[keep] = density
    dbh = cohorts.dbh[keep] = diameter_of(plants[int(cohorts.pft[keep])], cohorts, keep)
    if not keeps_range:
        cohorts.lead[keep], cohorts.lag[keep] = thickest - dbh, dbh - thinnest
    remove_cohort(patch, drop)


@formula
def size_difference(cohorts: Cohorts, i: int, j: int, params: Parameters) -> float:
    """From 0 to 1 as the range of diameters that the two would stand for widens, plus 1 if their layers differ.

    Large trees hold most of the carbon, so their range counts for more. That of rare plants counts for less.
    """
    thinnest, thickest = size_range(cohorts, i, j)
    basal_area = cohorts.density[i] * cohorts.dbh[i] ** 2 + cohorts.density[j] * cohorts.dbh[j] ** 2
    weight = (1.0 + thickest / params.fusion_halving_dbh) * (
        params.rare_fusion_weight if basal_area < params.rare_density * thickest else 1.0
    )
    gap = 0.0 if overlap(cohorts, i, j) else weight * (1.0 - thinnest / thickest)
    return gap / (1.0 + gap) + (cohorts.layer[i] != cohorts.layer[j])


@kernel
def fuse_cohorts(
    patch: Patch, plants: Sequence[PlantType], params: Parameters, tolerance: float, most: int
) -> None:
    """Fuse the likest pair of one type, until none is within the tolerance and at most `most` remain."""
    cohorts = patch.cohorts
    while True:
        least, keep, drop = 3.0, -1, -1
        for i in range(patch.count):
            for j in range(i + 1, patch.count):
                if cohorts.pft[i] == cohorts.pft[j] and size_difference(cohorts, i, j, params) < least:
                    least, keep, drop = size_difference(cohorts, i, j, params), i, j
        if keep < 0 or (least > tolerance / (1.0 + tolerance) and patch.count <= most):
            return
        fuse_pair(patch, keep, drop, plants)


@kernel
def new_slot(patch: Patch, plants: Sequence[PlantType], params: Parameters) -> int:
    """The index of an empty cohort, made by fusing others if the patch is full."""
    if patch.count >= MAX_COHORTS:
        fuse_cohorts(patch, plants, params, 0.0, MAX_COHORTS - 1)
    patch.count += 1
    return patch.count - 1
