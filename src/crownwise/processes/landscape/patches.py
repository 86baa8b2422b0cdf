"""Splitting and fusing patches. Both conserve area, enthalpy, water and carbon."""

from collections.abc import Sequence

import numpy as np

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip, log
from crownwise.jit.lanes import blocks
from crownwise.jit.records import Floats, Fusion, flat
from crownwise.processes.ground.snow import redivide_snow_layers
from crownwise.processes.plant.dimensions import height_of
from crownwise.processes.stand.cohort_table import copy_cohort
from crownwise.processes.stand.fusion import new_slot
from crownwise.state.cell import Cell
from crownwise.state.events import FOREST, PASTURE
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch
from crownwise.state.setup import Setup
from crownwise.state.work import PROFILE_CLASSES, Work

#: The height at which a profile's second class starts (m).
PROFILE_HEIGHT = 0.25


def _slots_fused_by_area() -> np.ndarray:
    marked = Patch.allocate(1)
    for _, declared, values in Patch.walk(marked):
        values[...] = declared.fusion is Fusion.BY_AREA
    return np.flatnonzero(marked.view(np.float64))


_BY_AREA = _slots_fused_by_area()


@formula
def same_tile_and_use(first: Patch, second: Patch) -> bool:
    return first.tile == second.tile and first.use == second.use


@formula
def is_affected(patch: Patch, source: int) -> bool:
    return patch.use == source or (source == FOREST and patch.use < PASTURE)


@kernel
def copy_patch(source: Patch, target: Patch) -> None:
    from_table, to_table = flat(source), flat(target)
    for k in blocks(len(from_table)):
        to_table[k] = from_table[k]


@kernel
def split_patch(cell: Cell, patches: Sequence[Patch], p: int, share: float) -> int:
    """Give a share of a patch's area to a copy of it, and return the copy's index."""
    new = cell.patch_count
    if new == len(patches):
        raise RuntimeError(
            "A cell has run out of patches. This is a fault in crownwise; please report it with the config."
        )
    cell.patch_count += 1
    copy_patch(patches[p], patches[new])
    patches[new].area = share * patches[p].area
    patches[p].area -= patches[new].area
    return new


@kernel
def fuse_patches(
    cell: Cell,
    patches: Sequence[Patch],
    keep: int,
    drop: int,
    plants: Sequence[PlantType],
    params: Parameters,
) -> None:
    """The last patch takes the dropped one's place, so `keep` must come before `drop`."""
    kept, dropped = patches[keep], patches[drop]
    weight = dropped.area / (kept.area + dropped.area)
    ours, theirs = flat(kept), flat(dropped)
    for k in _BY_AREA:
        ours[k] += weight * (theirs[k] - ours[k])
    kept.area += dropped.area
    redivide_snow_layers(kept.snow)
    for i in range(kept.count):
        kept.cohorts.density[i] *= 1.0 - weight
    for i in range(dropped.count):
        j = new_slot(kept, plants, params)
        copy_cohort(dropped.cohorts, i, kept.cohorts, j)
        kept.cohorts.density[j] *= weight

    cell.patch_count -= 1
    last = patches[cell.patch_count]
    copy_patch(last, dropped)
    last.area, last.age, last.count = 0.0, 0.0, 0
    table = flat(last.cohorts)
    for k in blocks(len(table)):
        table[k] = 0.0


@kernel
def biomass_profile(patch: Patch, plants: Sequence[PlantType], profile: Floats) -> None:
    """Each type's wood in plants taller than 0.25, 0.5, 1, 2... m. A plant enters a class by degrees as it grows."""
    cohorts = patch.cohorts
    for k in blocks(len(plants) * PROFILE_CLASSES):
        profile[k] = 0.0
    for i in range(patch.count):
        t = int(cohorts.pft[i])
        doublings = log(height_of(plants[t], cohorts, i) / PROFILE_HEIGHT) / log(2.0)
        for k in range(PROFILE_CLASSES):
            within = 1.0 if k == 0 else clip(doublings - k + 1.0, 0.0, 1.0)
            profile[t * PROFILE_CLASSES + k] += (
                within * cohorts.density[i] * (cohorts.sapwood[i] + cohorts.heartwood[i])
            )


@formula
def profile_difference(first: Floats, second: Floats, types: int, params: Parameters) -> float:
    """FATES's relative difference, summed over the classes instead of taken in the worst of them."""
    difference, mean = 0.0, params.least_profile_biomass * PROFILE_CLASSES
    for k in range(types * PROFILE_CLASSES):
        difference += abs(first[k] - second[k])
        mean += 0.5 * (first[k] + second[k])
    return difference / mean


@kernel
def fuse_similar_patches(
    cell: Cell,
    patches: Sequence[Patch],
    plants: Sequence[PlantType],
    tolerance: float,
    setup: Setup,
    work: Work,
) -> None:
    """Within each tile and land use, fuse the likest pair while it is within the tolerance, is tiny, or there are
    too many. Pasture and cropland have one patch each.
    """
    params, first, second = setup.parameters, work.profiles[0], work.profiles[1]
    while True:
        least, keep, drop = 3.0, -1, -1
        for p in range(cell.patch_count):
            of_kind, smallest = 0, 1.0
            for q in range(cell.patch_count):
                if same_tile_and_use(patches[p], patches[q]):
                    of_kind, smallest = of_kind + 1, min(smallest, patches[q].area)
            crowded = of_kind > (setup.max_patches if patches[p].use < PASTURE else 1)
            if not (crowded or tolerance > 0.0 or smallest < params.least_patch_area):
                continue
            biomass_profile(patches[p], plants, first)
            for q in range(p + 1, cell.patch_count):
                if not same_tile_and_use(patches[p], patches[q]):
                    continue
                biomass_profile(patches[q], plants, second)
                difference = profile_difference(first, second, len(plants), params)
                forced = crowded or min(patches[p].area, patches[q].area) < params.least_patch_area
                if difference < least and (forced or difference < tolerance):
                    least, keep, drop = difference, p, q
        if keep < 0:
            return
        fuse_patches(cell, patches, keep, drop, plants, params)
