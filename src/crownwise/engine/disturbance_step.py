"""The start of a day: land use, logging and fire, in the order of the day's events and then a host's."""

from collections.abc import Sequence

from crownwise.engine.calendar import day_of_year
from crownwise.engine.refresh import refresh_cell
from crownwise.engine.slow_steps import update_canopy_structure
from crownwise.jit.compiler import formula, kernel
from crownwise.jit.modules import Module
from crownwise.jit.records import Floats, flat
from crownwise.processes.ground.snow import snow_depth
from crownwise.processes.landscape.fire.burning import prescribe_burn, spread_wildfires
from crownwise.processes.landscape.fire.danger import nesterov_index
from crownwise.processes.landscape.land_use import convert_land_use, graze_and_harvest
from crownwise.processes.landscape.patches import fuse_similar_patches
from crownwise.processes.landscape.selective_logging import log_forest
from crownwise.processes.thermodynamics import saturation_humidity
from crownwise.state.cell import Cell
from crownwise.state.events import BURN, CONVERT, IGNITE, LOG, PASTURE, PRIMARY, SECONDARY, Event
from crownwise.state.parameters.constants import DAYS_PER_YEAR
from crownwise.state.parameters.plants import PlantType
from crownwise.state.patch import Patch
from crownwise.state.setup import HOST_GROUND, Setup, Tally
from crownwise.state.work import Weather, Work


@formula
def accumulate_daily_inputs(cell: Cell, weather: Weather, setup: Setup) -> None:
    day, inputs, seconds = cell.since_midnight, cell.inputs, setup.step
    day.seconds += seconds
    day.temperature += seconds * weather.temperature
    day.relative_humidity += seconds * min(
        weather.humidity / saturation_humidity(weather.temperature, weather.pressure)[0], 1.0
    )
    day.wind += seconds * weather.steady_wind
    day.precipitation += seconds * inputs.precipitation
    day.ignitions += seconds * inputs.ignitions
    day.burn += seconds * inputs.burn_rate
    day.harvest_area += seconds * inputs.harvest_rate
    day.harvest_carbon += seconds * inputs.harvest_demand
    if max(day.burn, day.harvest_area) > 1.0 + 1e-6:
        cell.excess_order = 1


@formula
def mean_snow_depth(cell: Cell, patches: Sequence[Patch], setup: Setup) -> float:
    if setup.ground == HOST_GROUND:
        return cell.inputs.snow_depth
    depth = 0.0
    for p in range(cell.patch_count):
        depth += patches[p].area * snow_depth(patches[p].snow)
    return depth


@kernel
def apply_event(
    cell: Cell,
    patches: Sequence[Patch],
    plants: Sequence[PlantType],
    event: Event,
    area: float,
    carbon: float,
    setup: Setup,
    tally: Floats,
    work: Work,
) -> None:
    if event.kind == BURN:
        prescribe_burn(cell, patches, plants, event, area, setup, tally, work)
    elif event.kind == LOG:
        log_forest(cell, patches, plants, event, area, carbon, setup, tally)
    elif event.kind == CONVERT:
        lacking = convert_land_use(cell, patches, plants, event.source, event.target, area, setup, tally)
        if event.source < PASTURE:  # logging shifts land between the two, which a table cannot foresee
            fuse_similar_patches(cell, patches, plants, 0.0, setup, work)
            convert_land_use(
                cell, patches, plants, PRIMARY + SECONDARY - event.source, event.target, lacking, setup, tally
            )
    fuse_similar_patches(cell, patches, plants, 0.0, setup, work)


@kernel
def apply_events(
    cell: Cell,
    patches: Sequence[Patch],
    plants: Sequence[PlantType],
    events: Sequence[Event],
    setup: Setup,
    tally: Floats,
    work: Work,
) -> bool:
    """True if any patch was split or struck."""
    day, changed = cell.since_midnight, False
    ignitions = day.ignitions / max(day.seconds, 1.0)
    for k in range(len(events)):
        event = events[k]
        if event.day == cell.clock.day and event.kind == IGNITE:
            ignitions = event.ignitions
        elif event.day == cell.clock.day:
            apply_event(cell, patches, plants, event, event.area, event.carbon, setup, tally, work)
            changed = True
    for order, area, carbon in (
        (setup.host_harvest, day.harvest_area, 0.0),
        (setup.host_harvest, 1.0 * (day.harvest_carbon > 0.0), day.harvest_carbon),
        (setup.host_burn, day.burn, 0.0),
    ):
        if area > 0.0:
            apply_event(cell, patches, plants, order, min(area, 1.0), carbon, setup, tally, work)
            changed = True
    if (
        setup.fire
        and day.seconds > 0.0
        and spread_wildfires(cell, patches, plants, ignitions, setup, tally, work)
    ):
        fuse_similar_patches(cell, patches, plants, 0.0, setup, work)
        changed = True
    return changed


@Module
def daily_disturbance(
    cell: Cell,
    patches: Sequence[Patch],
    plants: Sequence[PlantType],
    events: Sequence[Event],
    setup: Setup,
    tally: Tally,
    work: Work,
) -> None:
    """`events` are this month's. A held stand has none, but its fuel dries. Fuel under snow is wet."""
    day, memory = cell.since_midnight, cell.memory
    if day.seconds > 0.0:
        means = day.temperature / day.seconds, day.relative_humidity / day.seconds
        memory.nesterov = nesterov_index(memory.nesterov, means[0], means[1], day.precipitation)
    if mean_snow_depth(cell, patches, setup) > setup.parameters.snow_masking_depth:
        memory.nesterov = 0.0
    if not setup.hold_stand:
        changed, tended = apply_events(cell, patches, plants, events, setup, tally, work), False
        harvest_day = (int(setup.parameters.crop_harvest_day) - 1 + 180 * (cell.latitude < 0.0)) % 360 + 1
        for p in range(cell.patch_count):
            if changed:
                update_canopy_structure(patches[p], plants, setup, 1.0 / DAYS_PER_YEAR, work)
            if patches[p].use >= PASTURE:
                graze_and_harvest(
                    patches[p], plants, day_of_year(setup.calendar, cell.clock) == harvest_day, setup
                )
                tended = True
        if changed or tended:
            refresh_cell(cell, patches, plants, setup, work)
    sums = flat(day)
    for k in range(len(sums)):
        sums[k] = 0.0
