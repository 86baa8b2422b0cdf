"""Brings the state in an older restart file up to the present format, one version at a time."""

from collections.abc import Mapping

import numpy as np

from crownwise.engine.model import Model
from crownwise.jit.records import Floats
from crownwise.state.parameters.constants import DAY, FREEZING, YEAR
from crownwise.state.parameters.soils import BEDROCK_THICKNESSES
from crownwise.state.setup import HOST_GROUND

#: The days for which a temperate tree is in leaf.
USUAL_SEASON = 160.0


def _from_version_1(model: Model, arrays: Mapping[str, Floats]) -> None:
    cells, patches, setup = model.cells, model.patches, model.setup[0]

    # A cohort had a range of diameters, over which its plants are taken to be spread evenly.
    width = np.zeros_like(patches["cohorts"]["dbh"])
    for name in ("patch.cohorts.lead", "patch.cohorts.lag"):
        width[tuple(map(slice, arrays[name].shape))] += arrays[name]
    patches["cohorts"]["dbh_variance"] = width**2 / 12.0

    # Seed sprouted for a whole month if its type was in season at the end.
    in_season = cells["seasons"]["warm"] * cells["seasons"]["moist"]
    patches["populations"]["growing_days"] = (cells["clock"]["demography_days"][:, None] * in_season)[:, None]

    # There was no bedrock. It takes the deepest soil's mean temperature, if that is known for a year or more.
    bedrock, past = patches["soil"]["bedrock_enthalpy"], cells["past_days"]
    known = past["weight"] * setup["step"] > YEAR - 2.0 * DAY
    celsius = past["soil_temperature"][:, model.soil_layers - 1] / np.maximum(past["weight"], 1.0) - FREEZING
    capacity = setup["parameters"]["bedrock_heat_capacity"] * np.array(BEDROCK_THICKNESSES)
    use_past = known[:, None] & (not setup["daily_water_balance"])
    bedrock[:] = np.where(use_past, celsius[:, None] * capacity, bedrock[:, 0])[:, None]
    if setup["ground"] != HOST_GROUND:
        cells["first_stores"][:, 0] += np.sum(patches["area"] * bedrock.sum(axis=-1), axis=1)


def _from_version_2(model: Model, arrays: Mapping[str, Floats]) -> None:
    cells, cohorts, setup = model.cells, model.patches["cohorts"], model.setup[0]
    seasons, leafy = cells["seasons"], cells["seasons"]["warm"] * cells["seasons"]["moist"]

    # Plants had not acclimated to shade, and did not remember their growth. Each layer is taken to halve it.
    cohorts["shade"] = 0.0
    cohorts["increment"] = (
        (cohorts["density"] > 0.0) * setup["parameters"]["first_increment"] * 0.5 ** cohorts["layer"]
    )
    seasons["leaf_age"] = seasons["days"] + (1.0 - leafy) * USUAL_SEASON

    # Warmth that is weighted by day length comes to about twice that of spring's last ten days.
    spring = (cells["clock"]["month"] - 3 + 6 * (cells["latitude"] < 0.0)) % 12 < 5
    warmth = np.maximum(cells["memory"]["last_days"], 0.0).mean(axis=-1, keepdims=True)
    seasons["forcing"] = warmth * np.where(leafy, seasons["days"], 20.0 * spring[:, None])


def _from_version_3(model: Model, arrays: Mapping[str, Floats]) -> None:
    # All that left the bottom of the soil was drainage.
    for sums in ("this_call", "today", "this_month", "this_year", "past_days"):
        model.cells[sums]["recharge"] = model.cells[sums]["drainage"]


_STEPS = (_from_version_1, _from_version_2, _from_version_3)
FORMAT_VERSION = len(_STEPS) + 1


def migrate(model: Model, version: int, arrays: Mapping[str, Floats]) -> None:
    """`model` holds the file's fields by name, and its first state in those that the file lacks."""
    for step in _STEPS[version - 1 :]:
        step(model, arrays)


def fill_trunks(model: Model, version: int) -> None:
    """Before version 4 trunks held no heat. They take the canopy air's temperature, which adds to the first store.

    `model` has the plant parameters that the file was written with.
    """
    if version >= 4:
        return
    patches = model.patches
    patches["trunks"] = 0
    as_saved = patches.copy()
    model.prepare()
    as_saved["trunks"] = patches["trunks"]
    patches[:] = as_saved
    model.cells["first_stores"][:, 0] += np.sum(patches["area"] * patches["trunks"]["enthalpy"], axis=1)
