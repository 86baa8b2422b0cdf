"""The daily, monthly and yearly steps of one cell."""

from collections.abc import Sequence

from crownwise.engine.calendar import season, year_fraction
from crownwise.jit.compiler import kernel
from crownwise.jit.records import Floats
from crownwise.processes.ground.richards import diagnose_suction
from crownwise.processes.landscape.dispersal import bank_seed_rain, disperse
from crownwise.processes.landscape.treefall import disturb
from crownwise.processes.plant.allocation import grow, trim_crowns
from crownwise.processes.plant.phenology import in_season, remember_day, turn_season
from crownwise.processes.plant.sink_growth import grow_by_sinks
from crownwise.processes.plant.water_supply import soil_wetness
from crownwise.processes.stand.crown_layers import assign_layers, spread_crowns
from crownwise.processes.stand.fusion import ROOMY_COUNT, fuse_cohorts
from crownwise.processes.stand.mortality import note_stresses, thin
from crownwise.processes.stand.recruitment import recruit
from crownwise.processes.stand.weighted_layers import shuffle_layers
from crownwise.state.cell import Cell
from crownwise.state.parameters.constants import DAYS_PER_YEAR, FREEZING, TINY
from crownwise.state.parameters.plants import PlantType
from crownwise.state.patch import Patch
from crownwise.state.setup import SINK_LIMITED, TALLEST, Setup
from crownwise.state.work import Work


@kernel
def live_day(
    cell: Cell,
    patches: Sequence[Patch],
    plants: Sequence[PlantType],
    shares: Floats,
    setup: Setup,
    tally: Floats,
    work: Work,
) -> None:
    temperature, wetness = cell.today.air_temperature / cell.today.weight - FREEZING, work.roots.stress
    today = season(year_fraction(setup.calendar, cell.clock), cell.latitude)
    remember_day(cell.memory, temperature, today, setup.parameters)
    for t in range(len(plants)):
        wetness[t] = 0.0
    for p in range(cell.patch_count):
        patch = patches[p]
        diagnose_suction(patch.soil, patch.profile, work.flow)
        for t in range(len(plants)):
            here = soil_wetness(
                plants[t], shares[t], work.flow.suction, patch.profile.layers, setup.water_supply
            )
            wetness[t] += patch.area * patch.populations.allowed[t] * here
            if not setup.hold_stand:
                note_stresses(patch.populations, t, plants[t], here, temperature)
    for t in range(len(plants)):
        habitat = TINY
        for p in range(cell.patch_count):
            habitat += patches[p].area * patches[p].populations.allowed[t]
        turn_season(cell, t, plants[t], wetness[t] / habitat, today, setup)

    for p in range(cell.patch_count):
        patch = patches[p]
        for t in range(len(plants)):
            patch.populations.in_season[t] = in_season(cell.seasons, t)
            patch.exposure.season[t] += in_season(cell.seasons, t)
        grow(patch, cell.seasons, plants, setup, tally)
        if setup.growth == SINK_LIMITED:
            grow_by_sinks(patch, plants, shares, temperature, setup, tally, work)
        bank_seed_rain(patch, plants, setup.hold_stand)
        if not setup.hold_stand:
            patch.age += 1.0 / DAYS_PER_YEAR
            spread_crowns(patch, setup.parameters)


@kernel
def arrange_crowns(patch: Patch, plants: Sequence[PlantType], setup: Setup, work: Work) -> None:
    params = setup.parameters
    if setup.crown_sorting == TALLEST:
        # Fusion changes crown area a little, so the layers are assigned again after it.
        assign_layers(patch, plants, params, work.leaves.scratch)
        fuse_cohorts(patch, plants, params.fusion_tolerance, ROOMY_COUNT)
        assign_layers(patch, plants, params, work.leaves.scratch)
    else:
        shuffle_layers(patch, plants, setup, work)
        fuse_cohorts(patch, plants, params.fusion_tolerance, ROOMY_COUNT)


@kernel
def renew_stands(
    cell: Cell, patches: Sequence[Patch], plants: Sequence[PlantType], setup: Setup, tally: Floats, work: Work
) -> None:
    """The monthly step, and with January's the yearly one."""
    years, new_year = cell.clock.demography_days / DAYS_PER_YEAR, cell.clock.month == 1
    disperse(cell, patches, plants)
    for p in range(cell.patch_count):
        thin(patches[p], plants, setup, years, tally)
        recruit(patches[p], plants, setup, years, tally)
        if new_year and setup.trimming:
            trim_crowns(patches[p], plants, setup.parameters)
    if new_year and setup.makes_patches:
        disturb(cell, patches, plants, setup, tally, work)
    for p in range(cell.patch_count):
        arrange_crowns(patches[p], plants, setup, work)
