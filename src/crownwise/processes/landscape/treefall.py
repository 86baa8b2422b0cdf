"""New patches, once a year: treefall gaps (FATES technical note, disturbance), and stand-replacing events."""

from collections.abc import Sequence

from crownwise.jit.compiler import kernel
from crownwise.jit.elementary import exp
from crownwise.jit.modules import Module
from crownwise.jit.records import Floats
from crownwise.processes.landscape.new_patches import fuse_new_patches
from crownwise.processes.landscape.patches import fuse_similar_patches, split_patch
from crownwise.processes.stand.cohort_table import kill_share, remove_cohort
from crownwise.state.cell import Cell
from crownwise.state.parameters.plants import PlantType
from crownwise.state.patch import Patch
from crownwise.state.setup import DISTURBANCE, Setup, Tally
from crownwise.state.work import Work


@kernel
def disturbance_mortality(
    patch: Patch,
    plants: Sequence[PlantType],
    woody_share: float,
    herbaceous_share: float,
    setup: Setup,
    tally: Floats,
) -> None:
    """Kill a share of the woody plants, and a share of the others."""
    cohorts = patch.cohorts
    for i in range(patch.count - 1, -1, -1):
        plant = plants[int(cohorts.pft[i])]
        kill_share(
            patch, i, woody_share if plant.woody > 0.0 else herbaceous_share, plant, DISTURBANCE, setup, tally
        )


@kernel
def open_gap(old: Patch, new: Patch, share: float) -> None:
    """The canopy's survivors all stand outside the gap, which has only its share of the understory."""
    for i in range(old.count - 1, -1, -1):
        if old.cohorts.layer[i] == 0.0:
            old.cohorts.density[i] /= 1.0 - share
            remove_cohort(new, i)
    old.gap = new.gap = 0.0


@Module
def yearly_disturbance(
    cell: Cell, patches: Sequence[Patch], plants: Sequence[PlantType], setup: Setup, tally: Tally, work: Work
) -> None:
    params, count = setup.parameters, cell.patch_count
    for p in range(count):
        share = patches[p].gap
        if share * patches[p].area >= params.least_patch_area / setup.max_patches:
            new = patches[split_patch(cell, patches, p, share)]
            open_gap(patches[p], new, share)
            disturbance_mortality(new, plants, params.impact_mortality, 0.0, setup, tally)
            fuse_new_patches(cell, patches, cell.patch_count - 1, count, 0.0, plants, params)
        if setup.disturbance_rate > 0.0:
            new = patches[split_patch(cell, patches, p, 1.0 - exp(-setup.disturbance_rate))]
            new.gap = 0.0
            disturbance_mortality(new, plants, 1.0, 1.0, setup, tally)
            fuse_new_patches(cell, patches, cell.patch_count - 1, count, 0.0, plants, params)
    fuse_similar_patches(cell, patches, plants, params.patch_tolerance, setup, work)
