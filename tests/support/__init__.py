"""What many tests share."""

import os
from pathlib import Path

import numpy as np
import pytest

from crownwise import CrownwiseBmi
from crownwise.bmi.names import BMI_INPUTS
from crownwise.driver.run import open_simulation
from crownwise.io.config.load import load_config
from crownwise.state.cell import Cell
from crownwise.state.patch import Patch
from crownwise.state.work import Work

ROOT = Path(__file__).parents[2]
MAIN_JOB = ROOT / "bmi_config" / "willow_creek.yaml"
SITE = {"latitude": 45.806, "longitude": -90.08, "elevation": 520, "utc_offset": -6}
MATURE = {"pfts": ["sugar_maple", "red_maple"], "mature": {"canopy_height": 24}}
LM3 = {"photosynthesis": "crown_integral", "stomata": "leuning"}
#: LM3-PPA's schemes for the life of a plant.
LM3_DEMOGRAPHY = dict.fromkeys(
    ("respiration", "growth", "cold_phenology", "mortality", "recruitment"), "lm3"
) | dict.fromkeys(("shade_acclimation", "drought_acclimation", "water_limited_lai"), False)
#: A soil with only its matrix, and only vertical flow.
PLAIN_COLUMN = {"bottom": "free_drainage", "macropore_conductivity_mm_per_day": 0}
NAME = {field: name for name, field in BMI_INPUTS.items()}
FAIR = {
    "shortwave": 500.0,
    "longwave": 340.0,
    "temperature": 294.0,
    "pressure": 95500.0,
    "humidity": 0.008,
    "wind": 3.0,
    "precipitation": 0.0,
}
EXTREMES = {
    "calm": {"wind": 0, "shortwave": 1000},
    "calm night": {"wind": 0, "shortwave": 0, "longwave": 200},
    "gale": {"wind": 60},
    "deluge": {"precipitation": 100 / 3600, "humidity": 0.016, "shortwave": 20},
    "blizzard": {"precipitation": 20 / 3600, "temperature": 272, "humidity": 0.0035},
    "sleet": {"precipitation": 2 / 3600, "temperature": 274.5, "humidity": 0.003},
    "cold": {"temperature": 213.15, "humidity": 5e-6, "longwave": 90, "shortwave": 0},
    "hot": {"temperature": 328.15, "humidity": 0.002, "longwave": 520, "shortwave": 1100},
    "steam": {"temperature": 318, "humidity": 0.06, "longwave": 560},
    "thin dry air": {"pressure": 40000, "humidity": 0},
}

SENSIBLE = "land_surface__upward_component_of_sensible_heat_energy_flux"
LATENT = "land_surface__upward_component_of_latent_heat_energy_flux"
EVAPORATION = "land_surface_water_evapotranspiration__mass_flux"
GPP = "land_vegetation_carbon__gross_primary_production_mass_flux"
LAI = "land_vegetation__leaf-area_index"
#: NEE is near zero in a mature stand, so its three parts stand for it.
ANNUAL_FLUXES = (
    "gpp",
    "autotrophic_respiration",
    "heterotrophic_respiration",
    "net_radiation",
    "latent_heat",
    "sensible_heat",
    "transpiration",
)


long = pytest.mark.skipif(
    os.environ.get("CROWNWISE_LONG") != "1", reason="takes minutes: set CROWNWISE_LONG=1"
)


def shared(*parts):
    path = Path(os.environ.get("CROWNWISE_SHARED", ROOT.parent / "shared"), "data", *parts)
    if not path.exists():
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("needs the real data: set CROWNWISE_SHARED to the folder that holds data/")
    return path


def config(**sections):
    return {"site": SITE, "vegetation": MATURE, **sections}


def simulation(**sections):
    started = open_simulation(load_config(config(**sections)))
    started.begin(None)
    return started


def started(**sections):
    bmi = CrownwiseBmi()
    bmi.initialize(config(**sections))
    return bmi


def hosted(start="2005-07-01 10:00", step=1800, **sections):
    """A model on host forcing, in fair weather."""
    bmi = started(**{"forcing": {"source": "host"}, "time": {"start": start, "step": step}, **sections})
    set_weather(
        bmi, **{field: value for field, value in FAIR.items() if NAME[field] in bmi.get_input_var_names()}
    )
    return bmi


def set_weather(bmi, **weather):
    for field, value in weather.items():
        bmi.set_value(NAME[field], np.full(bmi.get_value_ptr(NAME[field]).shape, value))


def value(bmi, name):
    return bmi.get_value_ptr(name)[0]


def outputs(bmi):
    return {name: bmi.get_value_ptr(name).copy() for name in bmi.get_output_var_names()}


def model_of(bmi):
    return bmi._run.simulation.model


def state_bytes(model):
    """Every saved field, but for the sums of the last BMI call and the inputs, which BMI shows a step ahead."""
    fields = (*Cell.walk(model.cells), *Patch.walk(model.patches))
    return {
        name: view.tobytes()
        for name, field, view in fields
        if field.saved and not name.startswith(("this_call", "inputs"))
    }


def mean_of(model, field):
    past, today = model.cells["past_days"], model.cells["today"]
    return float(((past[field] + today[field]) / (past["weight"] + today["weight"]))[0])


def parts(model):
    """The records that a kernel takes, for the first patch of the first cell."""
    return model.patches[0, 0], model.soils[0, 0], Work.allocate(1)[0], model.setup[0]["parameters"]


def assert_closed(model, tolerance=1e-10):
    for budget in model.budgets():
        assert budget.relative_residual < tolerance, budget
