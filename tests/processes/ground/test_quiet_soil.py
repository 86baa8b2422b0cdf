"""Held rates, against the same soil with every rate worked out at every step."""

from pathlib import Path

import numpy as np
import pytest
from support import (
    PLAIN_COLUMN,
    assert_closed,
    config,
    hosted,
    model_of,
    set_weather,
    simulation,
    state_bytes,
)

import crownwise
from crownwise.state.patch import ROOT_KINDS

EXACT = {"soil_water_tolerance": 0, "decay_tolerance": 0}
FLUXES = ["Qle", "Qh", "Qg", "NEE", "Qsb"]


def steps(parameters, **sections):
    settings = {
        "time": {"years": 1},
        "physics": {"parameters": parameters},
        "output": {"step": [*FLUXES, "SoilMoist"]},
    }
    return crownwise.run(config(**settings | sections)).step.isel(cell=0)


@pytest.mark.parametrize(
    "soil",
    [
        {},
        {"sand": 90, "clay": 3, "bottom": "free_drainage"},
        {"sand": 20, "clay": 50, "retention": "van_genuchten"},
        {"retention": "saxton", "depth": 0.6, "bottom": "bedrock"},
    ],
)
def test_a_year_of_steps_is_all_but_the_same(soil):
    held, exact = steps({}, soil=soil), steps(EXACT, soil=soil)
    assert not held.equals(exact)
    for name in FLUXES:
        error, scale = held[name] - exact[name], float(abs(exact[name] - exact[name].mean()).mean())
        assert abs(error).mean() <= 0.01 * scale, name
        assert abs(error.mean()) <= 0.003 * scale, name
    assert abs(held.SoilMoist / exact.SoilMoist - 1).mean() < 0.003


def test_most_steps_of_a_summer_hold_the_flow_and_yet_drainage_never_pauses():
    run, solves, drainage = simulation(time={"start": "2001-07-01"}, soil=PLAIN_COLUMN), 0, []
    held = run.model.patches["soil"]["held"]
    for _ in range(480):
        before = held["flux"].copy()
        run.advance(1)
        solves += not np.array_equal(before, held["flux"])
        drainage.append(run.model.cells["this_call"]["drainage"][0])
    assert_closed(run.model, 1e-13)
    assert 10 <= solves < 240
    assert np.abs(np.diff(np.log(drainage))).max() < 0.02


def test_a_flow_that_rain_drove_is_not_held_once_the_rain_stops():
    tops = []
    for parameters in ({}, EXACT):
        bmi = hosted(
            "2005-07-01 00:00",
            vegetation={"pfts": []},
            soil=PLAIN_COLUMN | {"depth": 0.3},
            physics={"parameters": parameters},
        )
        set_weather(bmi, precipitation=2 / 3600, shortwave=0)
        bmi.update_until(40 * 1800)
        set_weather(bmi, precipitation=0)
        bmi.update()
        tops.append(model_of(bmi).patches["soil"]["water"][0, 0, :12])
    assert tops[0] == pytest.approx(tops[1], rel=0.01)


def test_working_out_the_derived_rates_again_changes_nothing_even_with_many_kinds_of_root():
    kinds = {f"t{k}": {"base": "sugar_maple", "wilting_suction": 100 + 30 * k} for k in range(ROOT_KINDS + 2)}
    stand = {"pfts": list(kinds), "parameters": kinds, "mature": {"canopy_height": 20}}
    runs = [
        simulation(time={"start": "2001-07-01"}, vegetation=stand, soil={"moisture": 0.22}) for _ in range(2)
    ]
    for _ in range(60):
        runs[0].advance(1)
        runs[0].model.prepare()
    runs[1].advance(60)
    assert state_bytes(runs[0].model) == state_bytes(runs[1].model)
    supply = runs[1].model._works["roots"]["supply"][0, : len(kinds)]
    assert (np.diff(supply) > 0).all()


@pytest.mark.parametrize("bottom", ["bedrock", "free_drainage"])
def test_a_restart_on_another_bottom_holds_none_of_the_hillslope_s_flow(bottom):
    sections = {"time": {"start": "2001-07-01"}, "forcing": {"scenario": {"precipitation_factor": 0}}}
    first = simulation(soil={"moisture": 0.3, "slope": 0.01}, **sections)
    first.advance(48 * 3 + 4)
    held = first.model.patches["soil"]["held"]
    assert held["flows"] and held["lateral"].any()
    first.save_restart(Path("restart.nc"))
    second = simulation(soil={"bottom": bottom}, restart={"from": "restart.nc"}, **sections)
    second.advance(6)
    assert_closed(second.model, 1e-13)
    sums = second.model.cells["this_call"][0]
    assert sums["interflow"] == 0 and (sums["recharge"] == 0) == (bottom == "bedrock")


def test_a_restart_keeps_the_held_rates_bit_for_bit_unless_the_physics_changes():
    first = simulation(time={"start": "2001-05-06"})
    first.advance(7)
    first.save_restart(Path("restart.nc"))
    same, changed = (
        simulation(time={"start": "2001-05-06"}, restart={"from": "restart.nc"}, physics={"parameters": own})
        for own in ({}, {"decay_activation": 200})
    )
    assert state_bytes(same.model) == state_bytes(first.model)
    for run in (same, changed):
        run.advance(1)
    usual, other = (run.model.cells["this_call"]["heterotrophic_respiration"][0] for run in (same, changed))
    assert other > 1.2 * usual
