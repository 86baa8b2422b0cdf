import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import MATURE, assert_closed, config, parts, simulation

import crownwise
from crownwise.engine.slow_steps import monthly_step
from crownwise.errors import InputError
from crownwise.processes.landscape.patches import fuse_patches, split_patch
from crownwise.processes.landscape.treefall import yearly_disturbance

BARE = {"pfts": []}


def stores(model):
    return [budget.store[0] for budget in model.budgets()] + [model.patches["area"].sum()]


def test_patch_ages_are_exponential_under_a_constant_rate():
    """The yearly step alone, with nothing fused: the area older than a is exp(-rate a)."""
    model = simulation(
        vegetation=BARE,
        disturbance={"rate": 0.05, "max_patches": 200},
        physics={"parameters": {"patch_tolerance": 0, "least_patch_area": 1e-9}},
    ).model
    cell, patches, work = model.cells[0], model.patches[0], parts(model)[2]
    cell["clock"]["demography_days"] = 31
    for _ in range(60):
        patches["age"][: cell["patch_count"]] += 1
        monthly_step(cell, patches, model.plants, model.setup[0], model.month_tally[0], work)
    for age in (1, 5, 20, 59):
        assert patches["area"][patches["age"] >= age].sum() == pytest.approx(np.exp(-0.05 * age), rel=1e-9)


def test_fusion_under_a_cap_keeps_the_exponential_s_mean_age():
    run = simulation(
        time={"years": 25, "step": 3600},
        vegetation={"pfts": ["red_maple"]},
        physics={"parameters": {"patch_tolerance": 0}},
        disturbance={"rate": 0.25, "max_patches": 3},
    )
    run.advance(run.steps_left)
    patches, kept = run.model.patches[0], np.exp(-0.25)
    assert run.model.cells["patch_count"][0] == 3
    assert patches["area"] @ patches["age"] == pytest.approx(kept * (1 - kept**25) / (1 - kept), rel=2e-3)
    assert_closed(run.model, 1e-12)


@given(st.floats(0.01, 0.99), st.floats(0.001, 0.9), st.floats(0.2, 3))
def test_gaps_and_fusion_conserve_every_store(share, gap, factor):
    model = simulation(disturbance={"treefall": True, "rate": 0.1}).model
    cell, patches = model.cells[0], model.patches[0]
    split_patch(cell, patches, 0, share)
    for record, name in (("cohorts", "density"), ("soil", "water"), ("soil", "enthalpy"), ("air", "carbon")):
        patches[record][name][1] *= factor
    patches["snow"]["water"][1], patches["snow"]["enthalpy"][1], patches["snow"]["thickness"][1] = (
        9,
        -3.1e6,
        0.04,
    )
    patches["gap"][:2], before = gap, stores(model)
    yearly_disturbance(cell, patches, model.plants, model.setup[0], model.month_tally[0], parts(model)[2])
    assert cell["patch_count"] > 1
    assert stores(model) == pytest.approx(before, rel=1e-12)
    for _ in range(cell["patch_count"] - 1):
        fuse_patches(cell, patches, 0, 1, model.plants, model.setup[0]["parameters"])
    assert stores(model) == pytest.approx(before, rel=1e-12)


@pytest.mark.parametrize("fraction", [0, 0.5, 1])
def test_gaps_take_the_disturbed_fraction_of_the_dead_canopy(fraction):
    sections = {
        "disturbance": {"treefall": True},
        "physics": {"large_trees": "h0", "parameters": {"disturbed_fraction": fraction}},
    }
    vegetation = {"pfts": ["sugar_maple"], "mature": {"canopy_height": 24}}
    yearly = crownwise.run(config(vegetation=vegetation, output={"yearly": True}, **sections)).yearly.isel(
        time=0, cell=0
    )
    assert yearly["PatchArea"].where(yearly["PatchAge"] == 0).sum() == pytest.approx(
        0.012 * fraction, rel=0.03
    )
    assert (yearly["MortalityDisturbance"].sum() > 0) == (fraction > 0)


def test_sites_add_up_to_separate_runs():
    def water(soil):
        physics = {"growth": "lm3"}  # the cambium would follow the mean wetness of both sites
        run = simulation(soil=soil, physics=physics, modes={"static_stand": True}, time={"end": "2001-09-01"})
        run.advance(run.steps_left)
        return run.model.cells["past_days"]["drainage"][0]

    sand, clay = {"sand": 90, "clay": 3}, {"sand": 10, "clay": 50}
    both = water({"sites": [{"area": 0.25, **sand}, {"area": 0.75, **clay}]})
    assert both == pytest.approx(0.25 * water(sand) + 0.75 * water(clay), rel=1e-9)


def test_seed_reaches_cleared_ground_and_outside_seed_reaches_bare_ground():
    vegetation = {
        "pfts": ["red_maple"],
        "seedlings_per_ha": 0,
        "parameters": {"red_maple": {"seed_rain": 0.002}},
    }
    run = simulation(vegetation=vegetation)
    run.advance(run.steps_left)
    assert run.model.patches["count"][0, 0] > 0
    run = simulation(time={"end": "2002-10-01"}, disturbance={"rate": 0.3})
    run.advance(run.steps_left)
    assert (run.model.patches["populations"]["seed"][0, 1, :2] > 0).all()
    assert run.model.patches["count"][0, 1] > 0


def test_a_restart_may_switch_treefall_on_and_off():
    for folder, start, disturbance, count in (
        ("a", None, {}, 1),
        ("b", "a", {"treefall": True}, 2),
        ("c", "b", {}, 2),
    ):
        restart = {"from": f"{start}/restart.nc"} if start else {}
        results = crownwise.run(
            config(disturbance=disturbance, restart=restart, time={"years": 1}), output=folder
        )
        assert results.yearly["PatchCount"][-1] == count


@pytest.mark.quick
@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"soil": {"sites": [{"area": 0.5, "sand": 40, "clay": 20}]}}, "add up to 0.5"),
        ({"vegetation": {**MATURE, "cover": {"larch": 1}}}, "'larch' is not in vegetation.pfts"),
        ({"vegetation": {**MATURE, "cover": {"red_maple": 0.7, "sugar_maple": 0.7}}}, "more than 1"),
        ({"modes": {"static_stand": True}, "disturbance": {"treefall": True}}, "no disturbance"),
        ({"forcing": {"lai": [1] * 12}}, "needs modes.prescribed_lai"),
        (
            {"vegetation": {"parameters": {"sugar_maple": {"height_form": "poorter"}}}},
            "height must be positive",
        ),
    ],
)
def test_contradictions_are_refused(sections, message):
    with pytest.raises(InputError, match=message):
        simulation(**sections)
