import numpy as np
import pytest
from support import (
    ANNUAL_FLUXES,
    EXTREMES,
    FAIR,
    LATENT,
    MAIN_JOB,
    MATURE,
    SENSIBLE,
    assert_closed,
    hosted,
    mean_of,
    model_of,
    outputs,
    set_weather,
    simulation,
    value,
)

from crownwise import BudgetError
from crownwise.driver.run import open_simulation
from crownwise.io.config.load import load_config


def test_fifty_years_close_to_round_off():
    run = open_simulation(load_config(MAIN_JOB, ["time.years=50"]))
    run.advance(run.steps_left)
    for budget in run.model.budgets():
        assert np.abs(budget.residual) < 1e-10 * budget.gross_input
    assert mean_of(run.model, "unconverged") < 1e-3


@pytest.mark.parametrize(
    ("flux", "budget"), [("sensible_heat", "energy"), ("drainage", "water"), ("nee", "carbon")]
)
@pytest.mark.parametrize("factor", [1.001, np.nan])
def test_a_broken_flux_fails_the_check(flux, budget, factor):
    run = simulation(time={"start": "2005-06-01"})
    run.advance(20 * 48)
    run.check()
    run.model.cells["past_days"][flux] *= factor
    with pytest.raises(BudgetError, match=budget):
        run.advance(20 * 48)


def test_a_leak_from_a_store_fails_the_check():
    run = simulation()
    run.model.patches["soil"]["water"][0, 0, 3] -= 1e-4
    with pytest.raises(BudgetError, match="water"):
        run.close()


@pytest.mark.parametrize("extreme", EXTREMES)
@pytest.mark.parametrize("step", [60, 1800, 10800])
@pytest.mark.parametrize(
    ("start", "vegetation"), [("2005-07-05", MATURE), ("2005-02-05", MATURE), ("2005-07-05", {"pfts": []})]
)
def test_extreme_weather_stays_finite_closed_and_smooth(extreme, step, start, vegetation):
    bmi = hosted(start, step, vegetation=vegetation)
    set_weather(bmi, **EXTREMES[extreme])
    model_of(bmi).cells["latitude"] = 90  # a sun at one height, so that any zigzag is numerical
    bmi.update_until(86400 + 43200)
    fluxes = []
    for _ in range(8):
        bmi.update()
        fluxes.append([value(bmi, SENSIBLE), value(bmi, LATENT)])
    changes = np.diff(fluxes, axis=0)
    zigzag = np.where(changes[1:] * changes[:-1] < 0, np.minimum(abs(changes[1:]), abs(changes[:-1])), 0)
    assert (np.median(zigzag, axis=0) < 2).all()
    set_weather(bmi, **FAIR)
    bmi.update_until(4 * 86400)
    assert all(np.isfinite(values).all() for values in outputs(bmi).values())
    assert 200 < value(bmi, "land_surface__temperature") < 340
    assert mean_of(model_of(bmi), "unconverged") < 0.05
    assert_closed(model_of(bmi))


def test_five_rainless_years():
    run = simulation(time={"years": 5})
    run.model.cells["taken_over"][0, 6], run.model.cells["inputs"]["precipitation"] = 1, 0
    run.advance(run.steps_left)
    assert mean_of(run.model, "precipitation") == 0
    assert (run.model.patches["soil"]["water"][0, 0, :12] > 0).all()
    assert_closed(run.model)


def test_annual_fluxes_agree_at_300_and_1800_seconds():
    means = []
    for step in (300, 1800):
        run = simulation(time={"step": step})
        run.advance(run.steps_left)
        means.append([mean_of(run.model, f) for f in ANNUAL_FLUXES])
    assert means[1] == pytest.approx(means[0], rel=0.02)


def test_spin_up_settles_the_soil_and_leaves_the_stand():
    fresh, spun = simulation().model, simulation(spinup={"years": 3}).model
    for name in ("dbh", "density"):
        assert (spun.patches["cohorts"][name] == fresh.patches["cohorts"][name]).all()
    assert spun.patches["soil_carbon"]["structural"] != fresh.patches["soil_carbon"]["structural"]
    assert spun.cells["clock"] == fresh.cells["clock"]
    assert spun.cells["past_days"]["weight"] == 0
