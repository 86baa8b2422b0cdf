"""Groups of like crowns, against the same stand with an energy balance for every cohort."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes.stand.plots import OAK, PINE, Plot, assign, crown
from support import assert_closed, mean_of, simulation, state_bytes

from crownwise.processes.plant.water_supply import HYDRAULIC_SUPPLY
from crownwise.processes.stand.crown_stores import mix_crown_stores
from crownwise.processes.stand.groups import average_groups, sort_into_groups
from crownwise.processes.stand.structure import diagnose_canopy_structure
from crownwise.processes.thermodynamics import temperature_and_ice

#: Type, diameter, layer and leaf area per crown area.
COHORTS = [
    (OAK, 0.8, 0, 3),
    (PINE, 0.5, 0, 3),
    (OAK, 0.4, 0, 2.4),
    (OAK, 0.3, 0, 0.9),
    (OAK, 0.1, 0, 3),
    (OAK, 0.1, 1, 3),
]


def grouped(temperature=20.0, **setup):
    plot = Plot(group_tolerance=setup.pop("tolerance", 0.5))
    assign(plot.setup, **setup)
    assign(plot.plants, dormant_temperature=(-100, -4, -100), active_temperature=(-99, 12, -99))
    plot.patch["populations"]["leaf_vigour"] = 0.8
    for k, (pft, dbh, layer, lai) in enumerate(COHORTS):
        own = {"leaf": 0.04 * lai * crown(dbh), "heat_capacity": (k + 2) * 1e3 * crown(dbh)}
        plot.add(pft, dbh, 0.15 / crown(dbh), layer, **own)
    diagnose_canopy_structure(plot.patch, plot.plants, plot.work["leaves"]["scratch"])
    sort_into_groups(plot.patch, plot.setup)
    average_groups(plot.patch, plot.plants, temperature)
    return plot


@pytest.mark.quick
@pytest.mark.parametrize(
    ("setup", "expected"),
    [
        ({}, [0, 1, 0, 2, 0, 3]),
        ({"tolerance": 0.1}, [0, 1, 2, 3, 0, 4]),
        ({"water_supply": HYDRAULIC_SUPPLY}, [0, 1, 0, 2, 3, 4]),
        ({"tolerance": 0}, range(6)),
        ({"trimming": 1}, range(6)),
    ],
)
def test_cohorts_group_by_type_layer_and_leaf_area_and_under_hydraulics_by_height(setup, expected):
    assert grouped(**setup).patch["crowns"]["group"][:6].tolist() == list(expected)


@pytest.mark.quick
def test_a_group_has_all_the_plants_leaves_and_roots_of_its_cohorts():
    patch = grouped().patch
    cohorts, groups = patch["cohorts"], patch["groups"]
    for name, own in (("area", patch["crowns"]), ("leaf_area", patch["crowns"]), ("root", cohorts)):
        summed = np.bincount(patch["crowns"]["group"], cohorts["density"] * own[name])
        assert (groups["density"] * groups[name])[:4] == pytest.approx(summed)


@pytest.mark.quick
def test_cold_and_age_slow_leaves():
    assert grouped(0.0).patch["groups"]["activity"][:4] == pytest.approx([0.8, 0.2, 0.8, 0.8])


@pytest.mark.quick
@given(st.integers(0, 1000))
def test_mixing_keeps_water_and_heat_and_leaves_one_temperature_and_doing_it_twice_changes_nothing(seed):
    plot, random = grouped(), np.random.default_rng(seed)
    cohorts = plot.patch["cohorts"]
    capacity = cohorts["heat_capacity"][:6]
    cohorts["water"][:6] = 1e-4 * capacity * random.random(6)
    cohorts["enthalpy"][:6] = capacity * random.uniform(-40, 30, 6)
    before = [cohorts["density"] @ cohorts[name] for name in ("water", "enthalpy")]
    mix_crown_stores(plot.patch, plot.work["leaves"])
    assert [cohorts["density"] @ cohorts[name] for name in ("water", "enthalpy")] == pytest.approx(
        before, 1e-12
    )
    celsius = [
        temperature_and_ice(cohorts["enthalpy"][k], cohorts["water"][k], capacity[k])[0] for k in (0, 2, 4)
    ]
    assert np.ptp(celsius) < 1e-12
    once = cohorts.tobytes()
    mix_crown_stores(plot.patch, plot.work["leaves"])
    assert cohorts.tobytes() == once


def uneven_stand(tolerance, moisture=None, rain=1, **physics):
    """Maples of many sizes, whose canopy crowns have from 60 to 100% of their leaves and roots."""
    stems = [
        {"pft": "sugar_maple", "dbh_cm": dbh, "stems_per_ha": 3e4 / dbh**2}
        for dbh in (60, 45, 34, 26, 19, 14, 8, 4)
    ]
    run = simulation(
        time={"start": "2001-07-01"},
        vegetation={"cohorts": stems},
        soil={"moisture": moisture, "depth": 1} if moisture else {},
        forcing={"scenario": {"precipitation_factor": rain}},
        physics=physics | {"parameters": {"group_tolerance": tolerance}},
    )
    cohorts = run.model.patches["cohorts"][0, 0]
    for name, shares in (("leaf", [1, 0.6, 1, 0.8]), ("root", [1, 0.6, 0.7, 1])):
        cohorts[name][:4] *= shares
    run.model.prepare()
    run.model.reset_budgets()
    return run, cohorts


@pytest.mark.parametrize("moisture", [0.3, 0.14])
@pytest.mark.parametrize("physics", [{}, {"photosynthesis": "crown_integral", "stomata": "leuning"}])
def test_each_cohort_gains_what_it_would_with_a_balance_of_its_own(physics, moisture):
    """In wet soil light and leaves set the gain, and in dry soil roots do."""
    gains, fluxes, counts = [], [], []
    for tolerance in (0, 0.5):
        run, cohorts = uneven_stand(tolerance, moisture, **physics)
        before = cohorts["storage"][:8].copy()
        run.advance(47)
        assert_closed(run.model)
        gains.append(cohorts["storage"][:8] - before)
        fluxes.append([mean_of(run.model, name) for name in ("gpp", "latent_heat", "net_radiation")])
        counts.append(run.model.patches["groups"]["count"][0, 0])
    assert counts[1] <= 3 < counts[0]
    assert gains[1] == pytest.approx(gains[0], rel=0.06)
    assert fluxes[1] == pytest.approx(fluxes[0], rel=0.02)


@pytest.mark.parametrize("stomata", ["medlyn", "sperry"])
@pytest.mark.parametrize(("moisture", "rain"), [(0.3, 1), (0.2, 0), (0.12, 0)])
def test_each_stem_loses_the_conductance_that_it_would_alone(stomata, moisture, rain):
    """In a wet summer, in a drought that comes on slowly, and in one where the plants live on their stores."""
    found = []
    for tolerance in (0, 0.5):
        run, cohorts = uneven_stand(tolerance, moisture, rain, water_supply="hydraulic", stomata=stomata)
        run.model.setup["hold_stand"] = 1
        run.advance(48 * (30 if moisture < 0.2 else 60))
        assert_closed(run.model)
        found.append(cohorts["embolism"][:8].copy())
    assert (run.model.patches["groups"]["count"][0, 0] < 8) == (found[0].max() < 0.15) == bool(rain)
    assert found[1] == pytest.approx(found[0], abs=0.015)


def test_the_length_of_a_call_leaves_no_trace_in_the_cohorts_that_follow_their_group():
    states = []
    for length in (1, 7, 210):
        run = simulation(time={"start": "2001-03-20"})
        for _ in range(210 // length):
            run.advance(length)
        states.append(state_bytes(run.model))
    assert states[0] == states[1] == states[2]
