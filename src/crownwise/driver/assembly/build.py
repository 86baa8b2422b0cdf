"""Puts a run together from its config."""

from dataclasses import dataclass

import numpy as np

from crownwise.driver.assembly import first_state
from crownwise.driver.assembly.agenda import Agenda, Disturbances, event_of
from crownwise.driver.assembly.first_stores import FirstStores
from crownwise.driver.assembly.layout import PLACE_KEYS, Group, Land, Layout, lay_out
from crownwise.driver.assembly.stands import StandPlan
from crownwise.driver.assembly.tiles import by_land_use, by_plot, tiles_of
from crownwise.driver.assembly.timing import Period, make_timeline
from crownwise.driver.assembly.weather import Portion, WeatherNeeds, WeatherPlan
from crownwise.engine.climatology import typical_climate
from crownwise.engine.model import CELLS_AT_ONCE, Model
from crownwise.engine.timeline import SECONDS_PER_DAY, Moment, Timeline
from crownwise.errors import InputError
from crownwise.io.config.land import Mature, Stand, Vegetation
from crownwise.io.forcing.feed import Feed
from crownwise.jit.records import Integers, Records
from crownwise.processes.plant.allocation import SINK_LIMITED
from crownwise.processes.stand.mortality import H2, H2_DBH
from crownwise.state.cell import DEPOSITION
from crownwise.state.events import PASTURE
from crownwise.state.parameters.constants import YEAR
from crownwise.state.setup import CALENDARS


@dataclass(frozen=True)
class Blueprint:
    """What a model is built from. `setup` lacks only its calendar and its offset from UTC."""

    land: Land
    vegetation: Vegetation
    competition: bool
    period: Period
    weather: WeatherNeeds
    disturbances: Disturbances
    setup: Records


@dataclass
class Assembly:
    model: Model
    timeline: Timeline
    feed: Feed | None
    agenda: Agenda
    first_stores: FirstStores
    #: What was mended, filled or assumed in the inputs, or looks wrong.
    notices: list[str]


def _stands_by_cell(group: Group, layout: Layout) -> list[tuple[Integers, Stand]]:
    if "canopy_height" not in layout.values:
        return [(group.cells, group.stand)]
    if group.stand.mature is None:
        raise InputError("grid.maps.canopy_height needs vegetation.mature")
    order = group.cells[np.argsort(layout.values["canopy_height"][group.cells])]
    heights, firsts = np.unique(layout.values["canopy_height"][order], return_index=True)
    return [
        (cells, Stand(mature=Mature(canopy_height=height, lai=group.stand.mature.lai)))
        for height, cells in zip(heights, np.split(order, firsts[1:]), strict=True)
    ]


def _patch_room(
    setup: Records, disturbances: Disturbances, tiles: int, plots: int, saved_room: int, saved_use: int
) -> int:
    """An event adds a patch to each tile's every land use, and one more is needed while it is made."""
    if not setup["makes_patches"]:
        return max(tiles * plots, saved_room)
    farmed = bool(disturbances.given.land_use) or saved_use >= PASTURE
    forests = 2 if farmed or disturbances.given.logging or disturbances.host_harvests or saved_use else 1
    return max(tiles * (forests * (max(int(setup["max_patches"]), plots) + 1) + 4 * farmed) + 1, saved_room)


def assemble(
    blueprint: Blueprint,
    threads: int = 1,
    resumed: tuple[Moment, Moment] | None = None,
    saved_room: int = 0,
    saved_use: int = 0,
    portion: Portion | None = None,
) -> Assembly:
    """`resumed` is when the run in a restart file began and where it got to, `saved_room` its room for
    patches, and `saved_use` its highest land use. With a `portion`, the model has only those cells.
    """
    setup, disturbance = blueprint.setup.copy(), blueprint.disturbances.given
    layout = lay_out(blueprint.land).only(portion.cells) if portion else lay_out(blueprint.land)
    if len({len(group.soil.thicknesses or ()) or group.soil.layers for group in layout.groups}) > 1:
        raise InputError(
            "grid: every cell needs the same number of soil layers, though their depths may differ"
        )
    weather = WeatherPlan(blueprint.weather, layout, portion)
    timeline = make_timeline(blueprint.period, weather.span(), weather.utc_offset, resumed)
    stands = StandPlan(
        blueprint.vegetation, [group.stand for group in layout.groups], setup["growth"][0] == SINK_LIMITED
    )
    if setup["large_trees"][0] == H2:
        np.minimum(stands.plants["crown_dbh_limit"], H2_DBH, out=stands.plants["crown_dbh_limit"])
    tiles = [
        tiles_of(group.soil, group.stand, stands.names, blueprint.competition) for group in layout.groups
    ]
    sites = max(len(group.soil.sites or [group.soil]) for group in layout.groups)
    plots = max(int(np.count_nonzero(stands.plots_of(group.stand)[0])) or 1 for group in layout.groups)
    room = _patch_room(setup[0], blueprint.disturbances, max(map(len, tiles)), plots, saved_room, saved_use)
    if setup["makes_patches"][0] and plots > disturbance.max_patches:
        stands.notices.append(
            f"vegetation.inventory: disturbance will fuse its {plots} plots into {disturbance.max_patches} patches. "
            "Raise disturbance.max_patches to keep more of them apart"
        )
    setup["calendar"], setup["utc_offset"] = CALENDARS.index(timeline.calendar.name), timeline.utc_offset
    setup["daily_events"] |= saved_use >= PASTURE  # farmland is tended whatever the config
    model = Model(setup, stands.plants, stands.names, layout.nodes, sites, room, threads)

    cells = model.cells
    first_state.blank_inputs(model)
    for name in PLACE_KEYS:
        (cells["inputs"] if name == "reference_height" else cells)[name] = layout.values[name]
    cells["typical_temperature"], cells["typical_amplitude"] = typical_climate(
        cells["latitude"], cells["longitude"], cells["elevation"]
    )
    feed = weather.connect(cells, timeline)
    agenda = Agenda(blueprint.disturbances, timeline, stands.names, stands.plants)
    if agenda.farms and not all(
        tile.shares[stands.plants["woody"] == 0.0].any() for own in tiles for tile in own
    ):
        raise InputError(
            "disturbance.land_use: pasture and cropland need a grass, such as c3_grass, in "
            "vegetation.pfts and in any vegetation.cover"
        )
    for name in ("host_burn", "host_harvest"):
        model.setup[name] = event_of(
            getattr(disturbance, name), stands.names, stands.plants, f"disturbance.{name}"
        )
    if isinstance(disturbance.ignitions, float | int):
        cells["inputs"]["ignitions"] = disturbance.ignitions
    first_state.set_clocks(model, timeline, timeline.start)
    season = float(timeline.calendar.year_fraction(timeline.start // SECONDS_PER_DAY))
    crown_gap = float(model.setup["parameters"]["crown_gap"][0])
    grown = np.zeros(model.patches.shape, bool)
    for group, own_tiles in zip(layout.groups, tiles, strict=True):
        if not len(group.cells):
            continue
        for name in DEPOSITION:
            cells["inputs"][name][group.cells] = 1e-4 * getattr(group.forcing, name) / YEAR
        cells["lai_given"][group.cells] = bool(group.stand.mature and group.stand.mature.lai)
        for p, tile in enumerate(
            by_plot(by_land_use(own_tiles, disturbance.land_use), *stands.plots_of(group.stand))
        ):
            first_state.lay_tile(model, group.cells, p, tile)
            for some in np.split(group.cells, range(CELLS_AT_ONCE, len(group.cells), CELLS_AT_ONCE)):
                maps = {name: values[some] for name, values in layout.values.items()}
                first_state.lay_soil(model, some, p, group.soil, maps, season)
            for alike, stand in _stands_by_cell(group, layout):
                first_state.place_stems(model, alike, p, stands.first_stand(stand, tile, crown_gap))
                grown[alike, p] = (
                    bool(stand.cohorts or stand.inventory or stand.mature) or tile.use >= PASTURE
                )
    first_state.finish(model)
    return Assembly(
        model,
        timeline,
        feed,
        agenda,
        FirstStores(model, grown),
        list(dict.fromkeys(weather.notices + stands.notices)),
    )
