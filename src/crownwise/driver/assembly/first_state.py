"""The state that a run starts from. It depends on the config alone, never on where the weather comes from."""

from collections.abc import Mapping, Sequence

import numpy as np

from crownwise.driver.assembly.stands import Stems
from crownwise.driver.assembly.tiles import Tile
from crownwise.engine.climatology import ground_temperature
from crownwise.engine.model import Model
from crownwise.engine.prepare import NEW, UNSORTED
from crownwise.engine.timeline import Timeline
from crownwise.errors import InputError
from crownwise.io.config.land import Soil, SoilCarbon, Texture
from crownwise.io.forcing.atmosphere import saturation_pressure, specific_humidity, standard_pressure
from crownwise.jit.records import Floats, Integers
from crownwise.processes.ground.pedotransfer import Makeup
from crownwise.processes.ground.soil_properties import saturations, soil_profile
from crownwise.state.cell import HOST_ORDERS, INPUT_BOUNDS
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.soils import BEDROCK_THICKNESSES, graded_thicknesses
from crownwise.state.patch import DEAD_LEAVES, DEAD_ROOTS, LITTER_SLOTS, WOOD_ABOVE, WOOD_BELOW, WOOD_SHARES
from crownwise.state.setup import BOTTOMS, OWN_GROUND

#: Soil drains to about this suction in a few days (m).
FIELD_SUCTION = 3.3
FIRST_RELATIVE_HUMIDITY = 0.7
FIRST_DRAG = 0.1
#: The memory of sunlight starts from a sky a third clouded (W m-2).
FIRST_SUNLIGHT, FIRST_CLEAR_SUNLIGHT = 100.0, 150.0


def set_clocks(model: Model, timeline: Timeline, seconds: int) -> None:
    moment, clock = timeline.calendar.moment(seconds), model.cells["clock"]
    clock["year"], clock["month"], clock["day"] = moment[:3]
    clock["step_of_day"], clock["demography_days"] = moment.second // timeline.step, 0


def blank_inputs(model: Model) -> None:
    """What a host must give is NaN until it does."""
    inputs = model.cells["inputs"]
    for name in INPUT_BOUNDS:
        inputs[name] = 0.0 if name in ("run_on", "ignitions", *HOST_ORDERS) else np.nan


def lay_tile(model: Model, cells: Integers, p: int, tile: Tile) -> None:
    patches = model.patches
    model.cells["patch_count"][cells] = p + 1
    for name, value in (
        ("area", tile.area),
        ("site", tile.site),
        ("tile", tile.number),
        ("use", tile.use),
        ("spread", 1.0),
        ("age", tile.age),
    ):
        patches[name][cells, p] = value
    patches["populations"]["allowed"][cells, p, : len(tile.shares)] = tile.shares > 0.0


def _lay_carbon(model: Model, cells: Integers, p: int, carbon: SoilCarbon) -> None:
    for pool in ("fast", "structural", "slow"):
        model.patches["soil_carbon"][pool][cells, p] = getattr(carbon, pool)
    litter = np.zeros(LITTER_SLOTS)
    litter[[DEAD_LEAVES, DEAD_ROOTS]] = 0.5 * carbon.litter
    for first in (WOOD_ABOVE, WOOD_BELOW):
        litter[first : first + len(WOOD_SHARES)] = 0.5 * carbon.dead_wood * np.array(WOOD_SHARES)
    model.patches["litter"][cells, p] = litter


def _makeup(config: Soil, site: int, thickness: Floats, maps: Mapping[str, Floats]) -> Makeup:
    """A layer that spans horizons takes their mean. The last horizon goes on to the bottom of the soil."""
    parts: Sequence[Texture] = config.horizons or [config.sites[site] if config.sites else config]
    edges = np.array([0.0, *(horizon.bottom for horizon in (config.horizons or ())[:-1]), np.inf])
    bottoms = np.cumsum(thickness, axis=1)[..., None]
    spans = np.diff(np.clip(edges, bottoms - thickness[..., None], bottoms))
    spans /= spans.sum(axis=-1, keepdims=True)
    values = {}
    for name in Texture.model_fields:
        given = [getattr(part if name in part.model_fields_set else config, name) for part in parts]
        values[name] = maps[name][:, None] if name in maps else spans @ np.array(given, float)
    if (values["sand"] + values["clay"] > 100.0 + 1e-9).any():
        raise InputError("grid.maps: sand and clay may not pass 100% together")
    return Makeup(**values)


def lay_soil(
    model: Model, cells: Integers, p: int, config: Soil, maps: Mapping[str, Floats], year_fraction: float
) -> None:
    """For patch `p`. `maps` may hold these cells' sand, clay and soil_depth, in place of the config's."""
    site = model.patches["site"][cells[0], p]
    if config.sites and (maps.keys() & {"sand", "clay"} or model.setup["ground"][0] != OWN_GROUND):
        raise InputError(
            "soil.sites goes neither with maps of sand or clay, nor with a soil that a host owns"
        )
    config.refuse_unused()
    if config.horizons and maps.keys() & {"sand", "clay"}:
        raise InputError("soil.horizons does not go with maps of sand or clay")
    if config.thicknesses and "soil_depth" in maps:
        raise InputError("grid.maps.soil_depth does not go with soil.thicknesses")
    thickness = (
        np.tile(config.thicknesses, (len(cells), 1))
        if config.thicknesses
        else graded_thicknesses(
            maps.get("soil_depth", np.full(len(cells), config.whole_depth)), config.layers
        )
    )
    decay_depth = float(model.setup["parameters"]["decay_depth"][0])
    profile = soil_profile(
        thickness,
        _makeup(config, site, thickness, maps),
        decay_depth,
        config.retention,
        config.mineral_conductivity,
    )
    profile["bottom"] = BOTTOMS.index(config.bottom)
    profile["slope"], profile["macropore_conductivity"] = config.slope, config.macropore_conductivity / c.DAY
    model.soils[cells, site:] = profile[
        :, None
    ]  # so that a cell with fewer sites than others has no blank one
    layers = slice(thickness.shape[1])
    for name, blank in (("soil_moisture", 0.0), ("soil_temperature", c.FREEZING)):
        model.cells["inputs"][name][cells, layers.stop :] = blank

    if config.water_table_depth is not None and config.bottom != "water_table":
        raise InputError("soil.water_table_depth needs soil.bottom: water_table")
    suction = np.full_like(thickness, FIELD_SUCTION)
    if config.bottom == "water_table":
        water_table = (
            thickness.sum(axis=1)
            if config.water_table_depth is None
            else np.full(len(cells), config.water_table_depth)
        )
        model.cells["inputs"]["water_table_depth"][cells] = water_table
        suction = np.minimum(suction, water_table[:, None] - profile["depth"][:, layers])
    pores = profile["saturated_water"][:, layers]
    water = np.maximum(pores * saturations(profile, suction), profile["field_water"][:, layers])
    if config.moisture is not None:
        water = config.moisture * c.WATER_DENSITY * thickness
        if (water > pores * (1.0 + 1e-12)).any():
            porosity = np.min(pores / (c.WATER_DENSITY * thickness))
            raise InputError(
                f"soil.moisture: {config.moisture:g} is more than this soil's porosity of {porosity:.3f}"
            )

    place = model.cells[["typical_temperature", "typical_amplitude", "elevation"]][cells, None]
    rock = np.array(BEDROCK_THICKNESSES)
    depths = np.hstack(
        [profile["depth"][:, layers], thickness.sum(axis=1)[:, None] + np.cumsum(rock) - 0.5 * rock]
    )
    celsius = ground_temperature(
        place["typical_temperature"], place["typical_amplitude"], year_fraction, depths
    )
    if config.temperature is not None:
        celsius = np.full_like(celsius, config.temperature - c.FREEZING)
    celsius, in_rock = np.hsplit(celsius, [layers.stop])
    per_water = np.where(
        celsius < 0.0, c.ICE_HEAT_CAPACITY * celsius - c.FUSION_HEAT, c.WATER_HEAT_CAPACITY * celsius
    )
    soil, air = model.patches["soil"], model.patches["air"]
    soil["water"][cells, p, layers] = water
    soil["enthalpy"][cells, p, layers] = profile["mineral_capacity"][:, layers] * celsius + water * per_water
    soil["bedrock_enthalpy"][cells, p] = model.setup["parameters"]["bedrock_heat_capacity"] * rock * in_rock
    soil["skin_temperature"][cells, p] = celsius[:, 0]
    if not model.setup["host_soil_carbon"][0]:
        _lay_carbon(model, cells, p, config.carbon)

    # One kilogram of air at the ground's temperature; it is scaled to the canopy's height later.
    vapour_pressure = FIRST_RELATIVE_HUMIDITY * saturation_pressure(celsius[:, 0] + c.FREEZING)
    humidity = specific_humidity(vapour_pressure, standard_pressure(place["elevation"][:, 0]))
    air["mass"][cells, p], air["vapour"][cells, p], air["drag"][cells, p] = 1.0, humidity, FIRST_DRAG
    capacity = c.AIR_HEAT_CAPACITY + humidity * c.VAPOUR_HEAT_CAPACITY
    air["enthalpy"][cells, p] = capacity * celsius[:, 0] + humidity * c.VAPORISATION_HEAT


def place_stems(model: Model, cells: Integers, p: int, stems: Stems) -> None:
    patches, count = model.patches, len(stems.pft)
    patches["count"][cells, p] = count
    patches["leafiness"][cells, p] = stems.leafiness
    for name in ("pft", "dbh", "density"):
        patches["cohorts"][name][cells, p, :count] = getattr(stems, name)
    patches["cohorts"]["layer"][cells, p, :count] = UNSORTED if stems.layer is None else stems.layer


def finish(model: Model) -> None:
    model.cells["memory"]["recent_sunlight"] = FIRST_SUNLIGHT
    model.cells["memory"]["recent_clear_sunlight"] = FIRST_CLEAR_SUNLIGHT
    model.patches["air"]["carbon"] = (
        model.patches["air"]["mass"] * model.cells["inputs"]["co2"][:, None] * c.CARBON_PER_PPM
    )
    model.prepare(NEW)
