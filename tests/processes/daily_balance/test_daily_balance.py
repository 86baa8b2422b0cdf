from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from click.testing import CliRunner
from support import (
    NAME,
    assert_closed,
    config,
    hosted,
    model_of,
    set_weather,
    simulation,
    started,
    state_bytes,
    value,
)

import crownwise
from crownwise import InputError
from crownwise.cli.main import main
from crownwise.driver.run import run_to_end
from crownwise.io.config.load import load_config
from crownwise.processes.daily_balance.evapotranspiration import evaporation_supply
from crownwise.processes.daily_balance.water_inputs import curve_number_runoff, interception

DAY = 86400
MODE = {"daily_water_balance": True}
POTENTIAL = "land_surface_water_evaporation__potential_mass_flux"
TRANSPIRATION = "land_vegetation_canopy_water_transpiration__mass_flux"
TRAITS = {"light_extinction": 0.55, "extraction_potential": -2, "extraction_shape": 3}
OAK = {
    "pfts": ["evergreen_oak"],
    "mature": {"canopy_height": 10, "lai": 3},
    "parameters": {"evergreen_oak": TRAITS},
}


def given_demand(millimetres, **sections):
    bmi = hosted(
        "2005-07-01",
        DAY,
        modes=MODE,
        coupling={"inputs": ["potential_evaporation"]},
        **{"vegetation": OAK, **sections},
    )
    bmi.set_value(POTENTIAL, np.array([millimetres / DAY]))
    return bmi


@pytest.mark.quick
def test_runoff_gives_the_soil_conservation_service_s_table():
    """TR-55, Table 2-1, in inches: curve numbers 80, 60 and 90."""
    found = [
        curve_number_runoff(rain, 1000 / number - 10) for rain, number in ((4.0, 80), (1.2, 60), (6.0, 90))
    ]
    assert found == pytest.approx([2.04, 0.0, 4.85], abs=0.005)


@pytest.mark.quick
@pytest.mark.parametrize("rain", [0.5, 3.0, 40.0])
def test_gash_s_loss_is_that_of_a_running_canopy_store(rain):
    """Rutter's store, which evaporates in proportion to its fullness and dries out after the rain."""
    cover, storage, ratio, held, lost = 0.7, 1.5, 0.2, 0.0, 0.0
    for _ in range(20000):
        evaporated = cover * ratio * rain / 20000 * held / storage
        held, lost = min(held + cover * rain / 20000 - evaporated, storage), lost + evaporated
    assert interception(rain, storage, cover, ratio) == pytest.approx(lost + held, rel=1e-3)


@pytest.mark.quick
def test_drying_soil_loses_water_as_the_root_of_time():
    deficit = 0.0
    for _ in range(49):
        deficit += evaporation_supply(deficit, 2.0)
    assert deficit == pytest.approx(2 * 7)


@pytest.mark.quick
@pytest.mark.parametrize("suction", [0.05, 2.0, 3.0])
def test_transpiration_is_granier_s_share_times_the_conductance(suction):
    moisture = 0.4386 * (suction * 101.972 / 0.22699) ** (-1 / 6.09)
    bmi = given_demand(5, soil={"moisture": moisture, "thicknesses": [3]})
    bmi.update()
    conductance = 0.5 ** (suction / 2) ** 3
    assert DAY * value(bmi, TRANSPIRATION) == pytest.approx(
        5 * (-0.006 * 9 + 0.134 * 3 + 0.036) * conductance, rel=1e-3
    )
    assert value(bmi, "land_vegetation__drought_stress_fraction") == pytest.approx(1 - conductance, abs=1e-3)
    assert value(bmi, "land_vegetation_leaf_water__predawn_potential") == pytest.approx(-suction, rel=1e-3)


@pytest.mark.quick
def test_snow_melts_by_the_light_that_passes_the_leaves_and_by_the_air_s_warmth():
    bmi = given_demand(0, physics={"parameters": {"daily_snow_albedo": 0.9, "daily_snow_resistance": 100}})
    set_weather(bmi, temperature=270, precipitation=100 / DAY)
    bmi.update()
    set_weather(bmi, temperature=278.15, precipitation=0, shortwave=200)
    bmi.update()
    megajoules = 17.28 * np.exp(-0.55 / 1.35 * 3) * 0.1 + DAY * 5 * 1.196 * 1013.86e-6 / 100
    assert 100 - value(bmi, "snowpack__mass-per-area_density") == pytest.approx(
        megajoules / 0.33355, rel=0.01
    )


@pytest.mark.quick
def test_penman_s_evaporation_in_saturated_air_is_the_equilibrium_rate():
    bmi = hosted("2005-07-01", DAY, modes=MODE)
    set_weather(bmi, temperature=293.15, humidity=0.0153, pressure=101300, shortwave=250, longwave=418.8)
    bmi.update()
    assert value(bmi, POTENTIAL) == pytest.approx(
        0.145 / (0.145 + 0.067) * 0.92 * 250 / 2.454e6, rel=0.01
    )  # FAO 56, Annex 2


@pytest.mark.parametrize("bottom", ["free_drainage", "bedrock"])
def test_rain_fills_the_soil_to_field_capacity_or_on_bedrock_to_the_brim(bottom):
    bmi = given_demand(0, soil={"bottom": bottom, "depth": 1, "moisture": 0.15})
    set_weather(bmi, precipitation=30 / DAY)
    bmi.update_until(300 * DAY)
    expected = 0.4386 * (1 if bottom == "bedrock" else (3.365 / 0.22699) ** (-1 / 6.09))
    assert bmi.get_value_ptr("soil_water__volume_fraction") == pytest.approx(expected, rel=1e-3)
    assert_closed(model_of(bmi), 1e-13)


def test_lost_conductance_stays_lost_without_refilling():
    after = []
    for refilling in (True, False):
        bmi = given_demand(6, soil={"depth": 0.5}, physics={"refilling": refilling})
        bmi.update_until(60 * DAY)
        set_weather(bmi, precipitation=20 / DAY)
        bmi.update_until(90 * DAY)
        bmi.update()
        after.append(value(bmi, TRANSPIRATION))
    assert after[1] < 0.3 * after[0]


@pytest.mark.quick
def test_lost_conductance_does_not_grow_while_the_soil_stays_as_it_is():
    bmi = given_demand(0, physics={"refilling": False})
    water = model_of(bmi).patches["soil"]["water"]
    water[0, 0, :4] *= 0.4
    stress = []
    for _ in range(30):
        bmi.update()
        stress.append(model_of(bmi).patches["cohorts"]["embolism"][0, 0, 0])
    assert 0.1 < stress[0] == stress[-1] < 0.4


def test_a_host_closes_the_budget_and_sees_nothing_that_is_not_computed():
    bmi = started(modes=MODE, soil={"sites": [{"area": 0.5, "sand": s, "clay": 10} for s in (20, 80)]})
    assert bmi.get_time_step() == DAY
    assert NAME["co2"] not in bmi.get_input_var_names()
    assert not [
        name
        for name in bmi.get_output_var_names()
        if any(word in name for word in ("energy", "carbon", "temperature"))
    ]
    store, lai = value(bmi, "land_water__mass-per-area_density"), []
    for _ in range(365):
        bmi.update()
        losses = ("land_surface_water_evapotranspiration", "land_surface_water_runoff", "soil_water_drainage")
        store += DAY * (
            value(bmi, "land_surface_water_precipitation__mean_mass_flux")
            - sum(value(bmi, f"{n}__mass_flux") for n in losses)
        )
        lai.append(value(bmi, "land_vegetation__leaf-area_index"))
    assert store == pytest.approx(value(bmi, "land_water__mass-per-area_density"), rel=1e-13)
    assert (lai[30], lai[200], lai[350]) == pytest.approx(
        (0, model_of(bmi).patches["canopy"]["full_lai"][0, 0], 0)
    )


def test_a_restart_is_exact():
    def run(folder, end, **more):
        sections = config(
            modes=MODE,
            physics={"refilling": False},
            time={"start": "2003-01-01", "end": end},
            output={"directory": folder},
            **more,
        )
        return state_bytes(run_to_end(load_config(sections), ("daily",)).model)

    run("parts", "2003-10-20")
    assert run("parts", "2005-01-01", restart={"from": "parts/restart.nc"}) == run("whole", "2005-01-01")


def test_daily_weather_and_an_inventory_are_enough():
    days, random = pd.date_range("2005-01-01", "2005-12-31"), np.random.default_rng(1)
    warmth, rain = (
        14 - 9 * np.cos(2 * np.pi * days.day_of_year / 365),
        np.round(random.exponential(9, 365) * (random.random(365) < 0.2), 1),
    )
    columns = {
        "tmin [degC]": warmth - 5,
        "tmax [degC]": warmth + 5,
        "precipitation [mm]": rain,
        "shortwave [W m-2]": 9 * warmth,
        "wind [m s-1]": 2,
        "rh [%]": 65,
    }
    pd.DataFrame({"date": days, **columns}).to_csv("weather.csv", index=False)
    Path("plot.csv").write_text("species,dbh_cm,stems_per_ha\nevergreen_oak,15,900\n")
    sections = config(
        modes=MODE,
        forcing={"path": "weather.csv"},
        vegetation={"inventory": {"path": "plot.csv"}},
        output={"daily": True, "yearly": True, "plot": True},
    )
    Path("config.yaml").write_text(yaml.safe_dump(sections))
    printed = CliRunner().invoke(main, ["run", "config.yaml"])
    assert printed.exit_code == 0, printed.output
    assert "GPP" not in printed.output
    daily = crownwise.run(sections, output="again").daily.isel(cell=0)
    assert "Qle" not in daily
    assert DAY * daily.Precip.values == pytest.approx(rain)
    assert daily.Tair.values - 273.15 == pytest.approx(warmth.values, abs=1.5)  # a short day is mostly night


@pytest.mark.quick
@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"time": {"step": DAY}}, "daily_water_balance is true"),
        ({"modes": MODE, "time": {"step": 1800}}, "no use for time.step"),
        ({"modes": MODE, "physics": {"stomata": "leuning"}}, "no use for physics.stomata"),
        ({"modes": MODE, "output": {"daily": ["GPP"]}}, "GPP is no part"),
        ({"modes": MODE, "disturbance": {"treefall": True}}, "no disturbance"),
    ],
)
def test_what_the_daily_model_lacks_is_refused(sections, message):
    with pytest.raises(InputError, match=message):
        simulation(**sections)
