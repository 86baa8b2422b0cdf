"""The one function that moves time forward. BMI, the command line and spin-up all go through it."""

from collections.abc import Sequence

from crownwise.engine.calendar import advance_date
from crownwise.engine.daily_balance_step import daily_balance_phenology, daily_balance_step
from crownwise.engine.disturbance_step import accumulate_daily_inputs, daily_disturbance
from crownwise.engine.fast_step import step_patch
from crownwise.engine.refresh import refresh_cell, refresh_patch
from crownwise.engine.slow_steps import daily_step, monthly_step
from crownwise.jit.compiler import entry_point, formula, kernel
from crownwise.jit.records import Floats, Integers, flat
from crownwise.processes.ground.snow import snow_depth
from crownwise.processes.plant.water_supply import HYDRAULIC_SUPPLY
from crownwise.processes.stand.crown_stores import share_crown_stores
from crownwise.processes.stand.groups import note_embolism
from crownwise.processes.surface.burial import follow_snow
from crownwise.processes.surface.optics import follow_crown_snow
from crownwise.processes.surface.weather import prepare_weather
from crownwise.state.cell import WEATHER_COUNT, Cell
from crownwise.state.events import Event
from crownwise.state.parameters.plants import PlantType
from crownwise.state.patch import Patch
from crownwise.state.report import Report, add_report, add_step, clear_report
from crownwise.state.setup import HOST_GROUND, Setup
from crownwise.state.work import Work


@formula
def record(row: Floats, slots: Integers, weight: float, report: Report) -> None:
    values = flat(report)
    for k in range(len(slots)):
        row[k] += weight * values[slots[k]]


@formula
def snow_has_moved(patch: Patch, cell: Cell, setup: Setup) -> bool:
    depth = cell.inputs.snow_depth if setup.ground == HOST_GROUND else snow_depth(patch.snow)
    return follow_snow(patch, depth * setup.snow_burial) | follow_crown_snow(patch)


@formula
def update_cohorts(cell: Cell, patches: Sequence[Patch], work: Work) -> None:
    """Steps leave most cohorts' water and enthalpy behind, so this comes before anything else looks at them."""
    for p in range(cell.patch_count):
        share_crown_stores(patches[p], work.leaves)


@kernel
def end_day(
    cell: Cell,
    patches: Sequence[Patch],
    plants: Sequence[PlantType],
    shares: Floats,
    setup: Setup,
    tally: Floats,
    work: Work,
) -> None:
    clock = cell.clock
    update_cohorts(cell, patches, work)
    advance_date(setup.calendar, clock)
    clock.demography_days += 1
    if not setup.daily_water_balance:
        daily_step(cell, patches, plants, shares, setup, tally, work)
    if clock.day == 1:
        if not setup.hold_stand:
            monthly_step(cell, patches, plants, setup, tally, work)
        clock.demography_days = 0
    for p in range(cell.patch_count if setup.water_supply == HYDRAULIC_SUPPLY else 0):
        note_embolism(patches[p], len(plants))
    for running in (cell.this_month, cell.this_year, cell.past_days):
        add_report(running, 1.0, cell.today)
    clear_report(cell.today)


@entry_point
def advance(
    setups: Sequence[Setup],
    plants: Sequence[PlantType],
    step_slots: Integers,
    day_slots: Integers,
    cells: Sequence[Cell],
    patches: Sequence[Sequence[Patch]],
    root_shares: Floats,
    tallies: Floats,
    step_rows: Floats,
    day_rows: Floats,
    works: Sequence[Work],
    weather: Floats,
    events: Sequence[Event],
    row: int,
    day_row: int,
    steps: int,
    new_call: bool,
) -> None:
    """Take `steps` steps in each cell, within the month that `events` are of.

    weather[row, column] holds the WEATHER inputs, and is empty when a host sets them all. The report's
    `step_slots` and `day_slots` are added to step_rows[cell, row] and day_rows[cell, row].
    """
    setup, work = setups[0], works[0]
    for c in range(len(cells)):
        cell, day = cells[c], day_row
        clock, inputs = cell.clock, flat(cell.inputs)
        if new_call:
            clear_report(cell.this_call)
        for step in range(steps):
            if len(weather):
                for k in range(WEATHER_COUNT):
                    if cell.taken_over[k] == 0.0:
                        inputs[k] = weather[row + step, cell.weather_column, k]
            if setup.prescribed_lai and cell.inputs.lai != cell.memory.applied_lai:
                cell.memory.applied_lai = cell.inputs.lai
                update_cohorts(cell, patches[c], work)
                refresh_cell(cell, patches[c], plants, setup, work)
            for p in range(cell.patch_count):
                if snow_has_moved(patches[c][p], cell, setup):
                    share_crown_stores(patches[c][p], work.leaves)
                    refresh_patch(patches[c][p], cell, plants, setup, work)
            if setup.daily_events and clock.step_of_day == 0:
                daily_disturbance(cell, patches[c], plants, events, setup, tallies[c], work)
            prepare_weather(cell, work.weather, setup)
            if setup.daily_events:
                accumulate_daily_inputs(cell, work.weather, setup)
            if setup.daily_water_balance:
                daily_balance_phenology(cell, plants, setup, work)

            for p in range(cell.patch_count):
                patch = patches[c][p]
                weight = patch.area / setup.substeps
                for part in range(setup.substeps):
                    work.weather.steps_left = (
                        setup.steps_per_day - clock.step_of_day
                    ) * setup.substeps - part
                    if setup.daily_water_balance:
                        daily_balance_step(patch, cell, plants, root_shares[c], setup, work)
                    else:
                        step_patch(patch, cell, plants, root_shares[c], setup, work)
                    add_step(
                        cell.this_call, cell.today, weight, work.report, patch.profile.layers, setup.nutrients
                    )
                    record(step_rows[c, row + step], step_slots, weight, work.report)

            clock.step_of_day += 1
            if clock.step_of_day == setup.steps_per_day:
                record(day_rows[c, day], day_slots, 1.0, cell.today)
                day += 1
                end_day(cell, patches[c], plants, root_shares[c], setup, tallies[c], work)
                refresh_cell(cell, patches[c], plants, setup, work)
        update_cohorts(cell, patches[c], work)
