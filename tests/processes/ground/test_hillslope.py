"""Lateral flow, groundwater, the saturated area and macropores."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from support import assert_closed, hosted, mean_of, model_of, set_weather, simulation, value

from crownwise.processes.ground.hillslope import baseflow, drain_sideways
from crownwise.processes.ground.macropores import drain_pond

RUNOFF, BASEFLOW = "land_surface_water_runoff__mass_flux", "soil_water_drainage__mass_flux"
GROUNDWATER = "groundwater__mass-per-area_density"
AQUIFER = {"groundwater_capacity": 200, "greatest_baseflow": 5e-4, "greatest_saturated_area": 0.3}


@pytest.mark.quick
def test_groundwater_recedes_as_its_equation_does_whatever_the_step(bare):
    params = bare(**AQUIFER)[3]
    left = solve_ivp(lambda _, store: -5e-4 * (store / 200) ** 2, (0, 1e6), [150.0], rtol=1e-10).y[0, -1]
    assert 150 - baseflow(150.0, 1e6, params) == pytest.approx(left)


@pytest.mark.quick
def test_saturated_soil_flows_downhill_by_darcy_s_law(bare):
    """Sloan and Moore's wedge of water is twice its mean thickness at the foot of the slope."""
    patch, soil, work, params = bare(
        {"thicknesses": [0.4, 0.6], "slope": 0.2, "bottom": "hillslope"},
        lateral_anisotropy=5,
        hillslope_length=80,
    )
    column = patch["soil"]
    column["water"][:2], column["ice"][:2] = (soil["drained_water"][0], soil["saturated_water"][1]), 0
    drain_sideways(column, soil, work["report"], 1.0, params)
    assert work["report"]["interflow"] == pytest.approx(
        5 * soil["saturated_conductivity"][1] * 0.2 * 1.2 / 80, rel=1e-4
    )
    assert column["water"][0] == soil["drained_water"][0]


@pytest.mark.quick
@pytest.mark.parametrize(
    ("bottom", "frozen", "entering", "kept"),
    [
        ("free_drainage", 0, 5, 1),
        ("free_drainage", 0.6, 2, 1),
        ("bedrock", 0, 1, 1),
        ("water_table", 0, 1, 1),
    ],
)
def test_macropores_fill_dry_layers_and_pass_the_rest(bare, bottom, frozen, entering, kept):
    patch, soil, work, _ = bare(
        {"thicknesses": [0.5, 0.5], "macropore_conductivity_mm_per_day": 240, "bottom": bottom}
    )
    column = patch["soil"]
    column["water"][:2], column["ice"][:2] = (
        soil["drained_water"][:2] - [0, 1],
        [frozen * soil["saturated_water"][0], 0],
    )
    column["pond"], column["pond_enthalpy"], heat = 20, 20e4, column["enthalpy"][1]
    drain_pond(column, soil, work["report"], 1800.0, 0.1)
    assert (column["pond"], 1800 * work["report"]["recharge"]) == pytest.approx(
        (20 - entering, entering - kept)
    )
    assert (column["water"][1], column["enthalpy"][1]) == pytest.approx(
        (soil["drained_water"][1], heat + 1e4 * kept)
    )


def rained_on(millimetres_an_hour, days, **soil):
    bmi = hosted(
        soil={"depth": 0.5, **soil}, vegetation={"pfts": []}, physics={"parameters": AQUIFER}, step=3600
    )
    set_weather(bmi, precipitation=millimetres_an_hour / 3600, shortwave=0, humidity=0.016, longwave=424)
    bmi.update_until(days * 86400)
    bmi.update()
    assert_closed(model_of(bmi))
    return bmi


def test_steady_rain_divides_between_the_saturated_area_and_baseflow():
    bmi, rain = rained_on(0.5, 90), 0.5 / 3600
    fullness = max(np.roots([5e-4, 0.3 * rain, -rain]))
    assert value(bmi, GROUNDWATER) == pytest.approx(200 * fullness, rel=0.01)
    assert (value(bmi, RUNOFF), value(bmi, BASEFLOW)) == pytest.approx(
        (0.3 * fullness * rain, 5e-4 * fullness**2), rel=0.02
    )


def test_a_water_table_switches_the_hillslope_off():
    bmi = rained_on(0.5, 10, bottom="water_table", water_table_depth=2)
    assert value(bmi, BASEFLOW) == value(bmi, "soil_water_phreatic-zone_recharge__mass_flux") > 0
    assert value(bmi, GROUNDWATER) == value(bmi, RUNOFF) == mean_of(model_of(bmi), "interflow") == 0


def test_stony_clay_takes_in_a_storm_unless_its_conductivity_was_measured():
    stony = {"sand": 14, "clay": 40, "rock": 80, "bottom": "free_drainage"}
    assert mean_of(model_of(rained_on(12, 0.25, **stony)), "runoff") == 0
    assert value(rained_on(12, 0.25, **stony, conductivity_mm_per_day=100), RUNOFF) > 10 / 3600


def test_groundwater_from_a_restart_drains_under_any_bottom():
    run = simulation(soil={"bottom": "bedrock"}, time={"start": "2001-07-01", "end": "2001-08-01"})
    run.model.patches["soil"]["groundwater"] = 50
    run.model.reset_budgets()
    run.advance(run.steps_left)
    assert 0 < run.model.patches["soil"]["groundwater"][0, 0] < 25
    assert_closed(run.model)
