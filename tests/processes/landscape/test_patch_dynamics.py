"""Splitting and fusing patches, treefall, and seed that moves among them (FATES technical note)."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes.stand.plots import GRASS, OAK, PINE, Plot, assign, wood

from crownwise.processes.landscape import patches
from crownwise.processes.landscape.dispersal import bank_seed_rain, disperse
from crownwise.processes.landscape.treefall import yearly_disturbance
from crownwise.state.events import PASTURE, SECONDARY
from crownwise.state.patch import DEAD_SEED
from crownwise.state.work import PROFILE_CLASSES

pytestmark = pytest.mark.quick


def test_a_split_changes_only_area_and_needs_a_free_patch():
    plot = Plot([0.6, 0.4])
    plot.add(OAK, 0.3, 0.02)
    assert patches.split_patch(plot.cell, plot.patches, 0, 0.25) == 2
    assert plot.live["area"] == pytest.approx([0.45, 0.4, 0.15])
    assert (list(plot.stems(0.3)), plot.patches["age"][2]) == ([0.02, 0, 0.02], 50)
    with pytest.raises(RuntimeError, match="run out of patches"):
        patches.split_patch(plot.cell, plot.live, 0, 0.5)


def test_fusion_takes_means_by_area_and_keeps_every_plant():
    plot = Plot([0.1, 0.3, 0.6])
    plot.live["age"], plot.live["soil_carbon"]["slow"] = (10, 50, 7), (8, 4, 1)
    for p, (dbh, density) in enumerate([(0.3, 0.02), (0.1, 0.08), (0.2, 0.05)]):
        plot.add(OAK, dbh, density, patch=p)
    patches.fuse_patches(plot.cell, plot.patches, 0, 1, plot.plants, plot.params)
    found = (
        plot.live["area"],
        plot.live["age"],
        plot.live["soil_carbon"]["slow"],
        *map(plot.stems, (0.3, 0.1, 0.2)),
    )
    assert np.array(found) == pytest.approx(
        np.array([(0.4, 0.6), (40, 7), (5, 1), (0.005, 0), (0.06, 0), (0, 0.05)])
    )
    assert not (plot.patches["area"][2] or plot.patches["cohorts"]["density"][2].any())


def test_a_profile_holds_each_type_s_wood_above_heights_that_double():
    """The classes are full at 0.25, 0.5, 1... 32 m, and a plant is half in one at the geometric mean."""
    plot = Plot()
    short, tall, middle = ((height / 40) ** 2 for height in (0.1, 16, np.sqrt(2 * 4)))
    for pft, dbh, density in ((OAK, short, 1e9), (PINE, tall, 0.01), (PINE, middle, 50)):
        plot.add(pft, dbh, density)
    profile, expected = plot.work["profiles"][0], np.zeros((3, PROFILE_CLASSES))
    profile[:] = 9
    patches.biomass_profile(plot.patch, plot.plants, profile)
    expected[OAK, 0], expected[PINE, :7] = 1e9 * wood(short), 0.01 * wood(tall)
    expected[PINE, :5] += 50 * wood(middle) * np.array([1, 1, 1, 1, 0.5])
    assert profile[: expected.size] == pytest.approx(expected.ravel())


@given(
    st.lists(st.tuples(*[st.floats(0, 20)] * 2), min_size=2 * PROFILE_CLASSES, max_size=2 * PROFILE_CLASSES)
)
def test_profiles_differ_by_their_distance_over_their_mean(pairs):
    first, second = np.array(pairs).T.copy()
    mean = np.mean([first, second], axis=0).sum() + 0.1 * PROFILE_CLASSES
    found = patches.profile_difference(first, second, 2, Plot(least_profile_biomass=0.1).params)
    assert found == pytest.approx(np.linalg.norm(first - second, 1) / mean)


@pytest.mark.parametrize(
    ("tolerance", "most", "kinds", "areas"),
    [
        (0.09, 4, {}, [0.1, 0.2, 0.3, 0.4]),
        (0.1, 4, {}, [0.2, 0.4, 0.4]),
        (0.0, 4, {}, [0.1, 0.2, 0.3, 0.4]),
        (0.0, 3, {}, [0.2, 0.4, 0.4]),
        (0.0, 2, {}, [0.4, 0.6]),
        (0.1, 4, {"use": (0, 0, SECONDARY, 0)}, [0.1, 0.2, 0.3, 0.4]),
        (0.0, 1, {"tile": (0, 0, 1, 1)}, [0.3, 0.7]),
        (0.0, 4, {"use": (0, PASTURE, 0, PASTURE)}, [0.1, 0.3, 0.6]),
        (0.0, 4, {"area": (0.1, 0.2, 0.3, 1e-5)}, [0.1, 0.20001, 0.3]),
    ],
)
def test_the_likest_patches_of_one_kind_fuse_first(tolerance, most, kinds, areas):
    """The first and third differ by 1 / 10.5, and the second and fourth by 10 / 35."""
    plot = Plot([0.1, 0.2, 0.3, 0.4], least_profile_biomass=1e-6, least_patch_area=1e-4)
    plot.setup["max_patches"] = most
    assign(plot.live, **kinds)
    for p, stems in enumerate((10, 30, 11, 40)):
        plot.add(OAK, 0.3, 1e-3 * stems, patch=p)
    patches.fuse_similar_patches(plot.cell, plot.patches, plot.plants, tolerance, plot.setup, plot.work)
    assert sorted(plot.live["area"]) == pytest.approx(areas)


def after_a_year(gaps, rate=0.0):
    plot = Plot([0.25, 0.75], impact_mortality=0.6, patch_tolerance=0, least_patch_area=1e-4)
    plot.live["gap"], plot.setup["disturbance_rate"] = gaps, rate
    for p in range(2):
        plot.add(OAK, 0.5, 0.008, patch=p)
        plot.add(PINE, 0.05, 0.1, layer=1, patch=p)
        plot.add(GRASS, 0.004, 5, layer=1, patch=p)
    yearly_disturbance(plot.cell, plot.patches, plot.plants, plot.setup, plot.tally, plot.work)
    return plot


def test_a_year_s_gaps_are_one_patch_with_no_canopy_and_a_thinned_understory():
    """Falling trees kill the share i_d of the woody plants beneath them."""
    plot = after_a_year((0.2, 0.04))
    assert plot.live["area"] == pytest.approx([0.2, 0.72, 0.08])
    assert (list(plot.live["age"]), list(plot.live["gap"])) == ([50, 50, 0], [0, 0, 0])
    assert plot.live["area"] * plot.stems(0.5) == pytest.approx([0.25 * 0.008, 0.75 * 0.008, 0])
    assert plot.stems(0.05) == pytest.approx([0.1, 0.1, 0.04])
    assert plot.stems(0.004) == pytest.approx([5, 5, 5])
    assert plot.deaths("disturbance").sum(axis=1) == pytest.approx([0, 0.08 * 0.06, 0])


def test_a_tiny_gap_waits():
    assert list(after_a_year((1e-5, 0)).live["gap"]) == [1e-5, 0]


def test_stand_replacing_events_spare_the_ground_that_a_poisson_process_misses():
    plot = after_a_year((0, 0), rate=np.log(1.25))
    assert plot.live["area"] == pytest.approx([0.2, 0.6, 0.2])
    assert (list(plot.live["age"]), list(plot.live["count"])) == ([50, 50, 0], [3, 3, 0])
    assert plot.deaths("disturbance").sum(axis=1) == pytest.approx([0.2 * 0.008, 0.2 * 0.1, 0.2 * 5])


@given(st.floats(0, 1))
def test_seed_that_travels_falls_evenly_where_its_type_may_grow(travelling):
    """When all of it travels this is the note's Seed_in, the cell's crop over its area."""
    plot = Plot([0.2, 0.3, 0.5])
    plot.plants["seed_dispersal"] = travelling
    populations, crop = plot.live["populations"], np.array([0.05, 0.01, 0])
    populations["allowed"][2, PINE], populations["seed"][:, :2] = 0, 0.1
    populations["new_seed"][:, :2] = crop[:, None]
    disperse(plot.cell, plot.patches, plot.plants)
    for pft, even in ((OAK, [0.013] * 3), (PINE, [0.026, 0.026, 0])):
        expected = 0.1 + travelling * np.array(even) + (1 - travelling) * crop
        assert populations["seed"][:, pft] == pytest.approx(expected)
    assert not populations["new_seed"].any()


@pytest.mark.parametrize(("held", "banks", "litter"), [(0, [0.11, 0.13, 0.1], 0.5), (1, [0.1] * 3, 0.54)])
def test_seed_from_outside_joins_the_banks_of_its_types_or_a_held_stand_s_litter(held, banks, litter):
    plot = Plot()
    pending, seed = plot.patch["pending"], plot.patch["populations"]["seed"]
    plot.plants["seed_rain"], plot.patch["canopy"]["seed_rain"] = (0.002, 0.006, 0), 0.008 / 31557600
    pending["seed_rain"], pending["litter"][DEAD_SEED], seed[:3] = 0.04, 0.5, 0.1
    bank_seed_rain(plot.patch, plot.plants, held)
    assert [*seed[:3], pending["litter"][DEAD_SEED], pending["seed_rain"]] == pytest.approx(
        [*banks, litter, 0]
    )
