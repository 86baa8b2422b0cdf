from pathlib import Path

import numpy as np
import pytest
from support import GPP, LAI, MATURE, config, hosted, model_of, parts, simulation, value

import crownwise
from crownwise.engine.slow_steps import monthly_step
from crownwise.errors import InputError
from crownwise.processes.plant.allocation import allocate


def test_a_static_stand_keeps_its_stems_through_spin_up_and_run():
    run = simulation(modes={"static_stand": True}, spinup={"years": 1})
    first = simulation().model.patches["cohorts"][["dbh", "density"]].copy()
    run.advance(run.steps_left)
    assert (run.model.patches["cohorts"][["dbh", "density"]] == first).all()


def test_prescribed_npp_is_what_the_plants_get():
    modes = {"prescribed_physiology": True, "static_stand": True}
    npp = crownwise.run(config(modes=modes)).yearly["NPP"].item() * 365.25 * 86400
    assert npp == pytest.approx(0.4 * 0.9 + 0.03 * 0.6, rel=1e-3)


def test_leaf_area_follows_a_file():
    Path("lai.csv").write_text("Date;LAI\n01.01.2001;1,0\n31.01.2001;4,0\n15.02.2001;\n02.03.2001;1,0\n")
    sections = {"modes": {"prescribed_lai": True}, "forcing": {"lai": "lai.csv"}}
    lai = crownwise.run(config(time={"end": "2001-03-01"}, **sections)).daily["LAI"].values[:, 0]
    assert lai == pytest.approx(np.interp(np.arange(59), [0, 30, 60], [1, 4, 1]))
    with pytest.raises(InputError, match="covers only 2001-01-01"):
        simulation(**sections)


def test_a_host_sets_the_leaf_area_at_any_step():
    bmi = hosted(modes={"prescribed_lai": True})
    assert LAI not in bmi.get_output_var_names()
    with pytest.raises(InputError, match="leaf-area_index"):
        bmi.update()
    uptake = []
    for lai in (0, 1, 4):
        bmi.set_value(LAI, np.array([lai]))
        bmi.update()
        assert model_of(bmi).conditions["lai"][0] == pytest.approx(lai)
        uptake.append(value(bmi, GPP))
    assert 0 == uptake[0] < uptake[1] < uptake[2]


def test_without_competition_each_type_grows_as_it_would_alone():
    def area(pfts, cover=None, **sections):
        vegetation = {**MATURE, "pfts": pfts, "cover": cover}
        return crownwise.run(config(vegetation=vegetation, **sections)).yearly["BasalArea"].values[-1, 0]

    cover = {"sugar_maple": 0.2, "temperate_conifer": 0.5}
    together = area([*cover, "larch"], cover, modes={"competition": False})
    assert together == pytest.approx([share * area([pft])[0] for pft, share in cover.items()] + [0], rel=1e-6)


def test_a_type_with_no_cover_never_arrives():
    vegetation = {**MATURE, "cover": {"sugar_maple": 1}, "parameters": {"red_maple": {"seed_rain": 0.1}}}
    assert crownwise.run(config(vegetation=vegetation)).yearly["BasalArea"].sel(pft="red_maple") == 0


def test_the_stand_reaches_the_ppa_s_equilibrium():
    """Strigul et al. (2008): with constant growth G and mortality m, density falls as exp(-m D / G) in each layer.

    NPP per crown area gives a constant G if plants are all wood, since crown area goes as D^1.5 and wood as D^2.5.
    """
    npp, mortality, seed, first = np.array([0.5, 0.1]), np.array([0.03, 0.04]), 0.02, 0.007
    traits = {
        **{"habit": "evergreen", "crown_lai": 0.1, "leaf_mass_per_area": 0.005, "root_to_leaf_area": 0},
        **{
            "leaf_lifespan": 20,
            "storage_ratio": 0.5,
            "seed_fraction": 0,
            "seed_rain": 0,
            "germination_rate": 1000,
        },
        **{
            "canopy_mortality": mortality[0],
            "understory_mortality": mortality[1],
            "germination": 1,
            "establishment": 1,
            "seed_decay": 0,
        },
    }
    physics = {
        "large_trees": "h0",
        "parameters": {"seedling_risk": 0, "seedling_risk_damping": 0, "fusion_tolerance": 0.1},
    }
    vegetation = {"seedlings_per_ha": 0, "parameters": {"sugar_maple": traits}}
    model = simulation(vegetation=vegetation, physics=physics, modes={"prescribed_physiology": True}).model
    (patch, _, work, _), cell, setup, tally = (
        parts(model),
        model.cells[0],
        model.setup[0],
        model.month_tally[0],
    )
    cohorts, wood = patch["cohorts"], 0.25 * np.pi * 0.65 * 265 * 36.41
    cell["clock"]["demography_days"] = 73
    for _ in range(5 * 400):
        cohorts["storage"] += (
            73 / 365.25 * np.where(cohorts["layer"] == 0, *npp) * 150 * cohorts["dbh"] ** 1.5
        )
        allocate.compiled(patch, cell["seasons"], model.plants, setup, tally)
        patch["populations"]["seed"][0] += 73 / 365.25 * seed * wood * first**2.5
        monthly_step.compiled(cell, model.patches[0], model.plants, setup, tally, work)

    growth = npp * 150 / (2.5 * wood)
    dbh = np.linspace(first, 4, 40_000)

    def density(closure):
        passed = mortality[1] / growth[1] * (np.minimum(dbh, closure) - first) + mortality[0] / growth[
            0
        ] * np.maximum(dbh - closure, 0)
        return seed * np.exp(-passed) / np.where(dbh < closure, growth[1], growth[0])

    closures = np.linspace(0.01, 0.3, 291)
    covers = [np.trapezoid(density(d) * 150 * dbh**1.5 * (dbh >= d), dbh) for d in closures]
    closure = np.interp(-0.9, -np.array(covers), closures)
    canopy = (cohorts["layer"] == 0) & (cohorts["density"] > 0)
    assert 0.02 < closure < 0.29
    assert np.sqrt(cohorts["dbh"][canopy].min()) == pytest.approx(np.sqrt(closure), rel=0.05)
    for least in (0.02, 0.04, 0.15, 0.3, 0.5):
        above = np.clip(
            (cohorts["dbh"] + cohorts["lead"] - least) / (cohorts["lead"] + cohorts["lag"] + 1e-12), 0, 1
        )
        assert cohorts["density"] @ above == pytest.approx(
            np.trapezoid(density(closure) * (dbh >= least), dbh), rel=0.1
        )


def test_crowns_spread_in_an_open_stand():
    def cover(spread):
        vegetation = {"cohorts": [{"pft": "sugar_maple", "dbh_cm": 25, "stems_per_ha": 100}]}
        run = simulation(
            vegetation=vegetation,
            physics={"parameters": {"greatest_spread": spread}},
            time={"end": "2001-04-11"},
        )
        run.advance(run.steps_left)
        return run.model.patches["canopy"]["cover"][0, 0]

    assert cover(2) / cover(1) == pytest.approx(1 + 100 * 0.005)


@pytest.mark.parametrize(("sorting", "strict"), [("tallest", True), ("weighted", False), ("h3", False)])
def test_only_strict_sorting_keeps_every_short_plant_out_of_the_canopy(sorting, strict):
    run = simulation(physics={"crown_sorting": sorting}, time={"end": "2001-04-02"})
    run.advance(run.steps_left)
    patch = run.model.patches[0, 0]
    live = slice(patch["count"])
    heights, in_canopy = patch["crowns"]["height"][live], patch["cohorts"]["layer"][live] == 0
    assert (heights[in_canopy].min() >= heights[~in_canopy].max()) == strict
