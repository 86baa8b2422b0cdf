import numpy as np
import pytest
from scipy.integrate import solve_ivp
from support import assert_closed, mean_of, parts, simulation

from crownwise.engine.refresh import refresh_cell
from crownwise.processes.plant.sink_growth import sink_limited_growth

SINKS = {"growth": "sink_limited"}


def one_plant(pft, dbh_cm, soil=None, **traits):
    cohorts = [{"pft": pft, "dbh_cm": dbh_cm, "stems_per_ha": 10}]
    return simulation(
        physics=SINKS,
        soil=soil or {},
        time={"start": "2001-07-01"},
        vegetation={"cohorts": cohorts, "parameters": {pft: traits}},
    ).model


def grow(model, days, temperature, fullness):
    """With the fast pool held at a share of its room, and plenty in the slow one."""
    patch, _, work, _ = parts(model)
    cohorts, plant, room = patch["cohorts"], model.plants[0], model.setup[0]["parameters"]["fast_storage"]
    for _ in range(days):
        leaf_area = patch["crowns"]["full_leaf_area"][0]
        living = cohorts["sapwood"][0] + leaf_area * (plant["leaf_mass_per_area"] + 0.8 / 80)
        cohorts["storage"][0], cohorts["slow_storage"][0] = fullness * room * living, 1e3
        sink_limited_growth(
            patch, model.plants, model.root_shares[0], temperature, model.setup[0], model.month_tally[0], work
        )
        refresh_cell(model.cells[0], model.patches[0], model.plants, model.setup[0], work)
    return patch


@pytest.mark.quick
@pytest.mark.parametrize(
    ("temperature", "fullness", "moisture"),
    [(22, 0.9, 0.3), (10, 0.5, 0.3), (22, 0.9, 0.16), (4, 0.9, 0.3), (22, 0.9, 0.13)],
)
def test_a_day_s_ring_is_the_product_of_the_book_s_limits(temperature, fullness, moisture):
    traits = {"sapwood_growth_rate": 0.005, "sapwood_per_leaf_area": 2.5e-4, "root_depth": 0.02}
    traits |= {"growth_coldest": 5, "growth_best": 22, "growth_hottest": 39}
    traits |= {"leaf_osmotic_potential": -1.47, "leaf_elasticity": 12}
    model = one_plant("red_maple", 20, {"moisture": moisture}, **traits)
    soil, crowns = model.soils[0, 0], model.patches["crowns"][0, 0].copy()
    suction = soil["air_entry"][0] * (moisture / 0.4386) ** -soil["pore_exponent"][0] + crowns["height"][0]
    turgor = max(1 - np.exp(suction / 102 / (1.47 * 12 / (12 - 1.47)) - 1) ** 5, 0)
    warmth = max((temperature - 5) * (39 - temperature) / 17**2, 0)
    expected = (
        0.005
        * 2.5e-4
        * crowns["full_leaf_area"][0]
        * turgor
        * warmth
        / (1 + np.exp(-5 * (fullness - 0.5) / 0.5))
    )
    dbh = grow(model, 1, float(temperature), fullness)["cohorts"]["dbh"][0]
    assert np.pi / 4 * (dbh**2 - 0.04) == pytest.approx(expected, rel=0.01, abs=1e-12)


def test_height_follows_the_integral_of_the_book_s_ratio():
    model = one_plant("red_maple", 4)
    first = model.patches["crowns"]["height"][0, 0, 0]
    patch = grow(model, 1500, 22.0, 0.9)
    dbh = patch["cohorts"]["dbh"][0]
    exact = solve_ivp(lambda _, h: 80 * (1 - (h - 1.37) / (35 - 1.37)), (0.04, dbh), [first], rtol=1e-9).y[
        0, -1
    ]
    assert dbh > 0.2
    assert patch["crowns"]["height"][0] == pytest.approx(exact, rel=2e-3)
    wood = patch["cohorts"]["sapwood"][0] + patch["cohorts"]["heartwood"][0]
    assert wood == pytest.approx(np.pi / 4 * 0.65 * 255 * dbh**2 * exact, rel=2e-3)


def test_a_shrub_takes_the_size_of_its_leaves_up_to_its_greatest_and_can_shrink():
    model = one_plant("evergreen_shrub", 1, greatest_height=1.5, shrub_mass_exponent=0.8)
    crowns = grow(model, 100, 22.0, 0.9)["crowns"]
    volume = 0.95 * (crowns["full_leaf_area"][0] / 1.3) ** (
        1 / 0.8
    )  # a shrub 1 m tall has 0.95 m3 and 1.3 m2 of leaf
    assert (crowns["height"][0], crowns["area"][0]) == pytest.approx(
        ((volume / 0.95) ** (1 / 3), (volume / 0.95) ** (2 / 3))
    )
    assert grow(model, 900, 22.0, 0.9)["crowns"]["height"][0] == pytest.approx(1.5)
    assert 1.4 < grow(model, 1000, 0.0, 0.9)["crowns"]["height"][0] < 1.49


def test_cold_stops_wood_before_it_stops_photosynthesis_so_the_slow_pool_fills():
    found = []
    for coldest in (5, 21):
        traits = {"red_maple": {"growth_coldest": coldest}}
        vegetation = {
            "cohorts": [{"pft": "red_maple", "dbh_cm": 20, "stems_per_ha": 400}],
            "parameters": traits,
        }
        run = simulation(physics=SINKS, vegetation=vegetation, time={"end": "2003-10-01", "step": 3600})
        run.advance(run.steps_left)
        assert_closed(run.model, 1e-12)
        found.append(run.model.patches["cohorts"][["dbh", "slow_storage"]][0, 0])
    assert found[0]["dbh"][0] - 0.2 > 2 * (found[1]["dbh"][0] - 0.2)
    assert found[1]["slow_storage"][0] > 1.5 * found[0]["slow_storage"][0]


@pytest.mark.parametrize(("pft", "height"), [("evergreen_shrub", 2.5), ("temperate_conifer", 20)])
def test_a_first_stand_keeps_its_height_and_has_no_spike_of_respiration(pft, height):
    found = []
    for physics in ({}, SINKS):
        run = simulation(physics=physics, vegetation={"pfts": [pft], "mature": {"canopy_height": height}})
        run.advance(3 * 48)
        found.append(mean_of(run.model, "autotrophic_respiration") * 86400)
    assert run.model.patches["canopy"]["height"][0, 0] == pytest.approx(height, rel=0.02)
    assert found[1] - found[0] < 0.003  # kg C m-2 a day, for filling the slow pool
