"""Fusion of like cohorts. Stems, carbon, water and enthalpy are conserved; the diameter follows the wood.

A cohort remembers the variance of the diameters that it stands for, and `fission` splits it when that is large.
Otherwise the smallest cohort would absorb every month's recruits and never grow. No rule looks at a type's
abundance or at its place in the list, so a rare type is resolved as finely as a common one.
"""

from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import sqrt
from crownwise.jit.records import flat
from crownwise.processes.plant.dimensions import diameter_of
from crownwise.processes.stand.cohort_table import remove_cohort, sort_by_diameter
from crownwise.state.cohorts import CAPACITY, COHORT_FIELDS, FUSED_BY_PLANTS
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch

#: Added to the difference of cohorts in two layers, which then fuse only when no others can.
ACROSS_LAYERS = 1e6
#: Differences this close, relatively, are equal but for round-off.
TIE = 1e-9


@kernel
def fuse_pair(patch: Patch, keep: int, drop: int, plants: Sequence[PlantType]) -> None:
    """Plants of a first stand have no wood yet, and keep their basal area."""
    cohorts, table = patch.cohorts, flat(patch.cohorts)
    density = cohorts.density[keep] + cohorts.density[drop]
    weight = cohorts.density[drop] / density
    between = weight * (1.0 - weight) * (cohorts.dbh[keep] - cohorts.dbh[drop]) ** 2
    for k in range(COHORT_FIELDS):
        if FUSED_BY_PLANTS[k]:
            table[k * CAPACITY + keep] += weight * (table[k * CAPACITY + drop] - table[k * CAPACITY + keep])
    cohorts.density[keep] = density
    cohorts.dbh_variance[keep] += between
    cohorts.moving[keep] += cohorts.moving[drop]
    if cohorts.sapwood[keep] + cohorts.heartwood[keep] > 0.0:
        cohorts.dbh[keep] = diameter_of(plants[int(cohorts.pft[keep])], cohorts, keep)
    else:
        cohorts.dbh[keep] = sqrt((1.0 - weight) * cohorts.dbh[keep] ** 2 + weight * cohorts.dbh[drop] ** 2)
    remove_cohort(patch, drop)


@formula
def size_difference(thicker: float, thinner: float, params: Parameters) -> float:
    r"""What is held against the fusion tolerance, for two diameters $D \ge d$ (m).

    $$\delta = \frac{D - d}{D} \left(1 + \frac{D}{D_{1/2}}\right)$$

    Large trees hold most of the carbon, so $D_{1/2}$ keeps their cohorts closer together.
    """
    return abs(thicker - thinner) * (1.0 / thicker + 1.0 / params.fusion_halving_dbh)


@kernel
def likest_pair(patch: Patch, params: Parameters) -> tuple[float, int, int]:
    """Of one type, in a table that is sorted by diameter. The indices are -1 if no type has two cohorts."""
    cohorts = patch.cohorts
    least, keep, drop = 2.0 * ACROSS_LAYERS, -1, -1
    for i in range(patch.count):
        for j in range(i + 1, patch.count):
            if cohorts.pft[i] == cohorts.pft[j]:
                across = cohorts.layer[i] != cohorts.layer[j]
                if not across or least > ACROSS_LAYERS:
                    difference = size_difference(cohorts.dbh[i], cohorts.dbh[j], params)
                    difference += across * ACROSS_LAYERS
                    if difference < least:
                        least, keep, drop = difference, i, j
                if not across:
                    break
    return least, keep, drop


@kernel
def fuse_cohorts(
    patch: Patch, plants: Sequence[PlantType], params: Parameters, tolerance: float, most: int
) -> None:
    """Fuse the likest pair, until none is within the tolerance and at most `most` cohorts remain.

    A full patch widens the tolerance for all types alike.
    """
    sort_by_diameter(patch)
    while True:
        least, keep, drop = likest_pair(patch, params)
        if keep < 0 or (least > tolerance and patch.count <= most):
            return
        tolerance = max(tolerance, least * (1.0 + TIE))
        patch.widest_tolerance = max(patch.widest_tolerance, least)
        fuse_pair(patch, keep, drop, plants)


@formula
def make_room(patch: Patch, plants: Sequence[PlantType], params: Parameters) -> None:
    if patch.count == CAPACITY:
        fuse_cohorts(patch, plants, params, 0.0, CAPACITY - 1)


@kernel
def new_slot(patch: Patch, plants: Sequence[PlantType], params: Parameters) -> int:
    """The index of an empty cohort, made by fusing others if the patch is full."""
    make_room(patch, plants, params)
    patch.count += 1
    return patch.count - 1
