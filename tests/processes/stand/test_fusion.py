"""Fusion and fission, against the moments of the plants that the cohorts stand for."""

import numpy as np
import pytest
from processes.stand.plots import LEAF, OAK, PINE, Plot, crown, wood

from crownwise.processes.plant.allocation import spread_diameters
from crownwise.processes.stand.fission import regroup_cohorts
from crownwise.processes.stand.fusion import fuse_cohorts, new_slot
from crownwise.state.cohorts import CAPACITY

pytestmark = pytest.mark.quick


def regrouped(plot):
    regroup_cohorts(plot.patch, plot.plants, plot.params)
    return {
        name: plot.patch["cohorts"][name][: plot.patch["count"]] for name in plot.patch["cohorts"].dtype.names
    }


def test_a_fused_cohort_has_the_mean_wood_and_the_variance_of_all_its_plants():
    plot, plants = Plot(fusion_tolerance=0.25), np.array([0.30, 0.32, 0.28, 0.28, 0.29, 0.29, 0.27, 0.27])
    for group in (plants[:2], plants[2:]):
        plot.add(OAK, group.mean(), 1e-3 * len(group), dbh_variance=group.var(), age=100 * group.mean())
    cohorts = regrouped(plot)
    assert (cohorts["density"][0], cohorts["dbh_variance"][0]) == pytest.approx((8e-3, plants.var()))
    assert wood(cohorts["dbh"][0]) == pytest.approx(0.25 * wood(0.31) + 0.75 * wood(0.28))
    assert cohorts["age"] == pytest.approx([100 * plants.mean()])


def test_a_first_stand_fuses_by_basal_area():
    plot = Plot(fusion_tolerance=0.5)
    for dbh, density in ((0.11, 0.1), (0.1, 0.3)):
        plot.add(OAK, dbh, density, sapwood=0, heartwood=0)
    assert 0.4 * regrouped(plot)["dbh"] ** 2 == pytest.approx([0.1 * 0.11**2 + 0.3 * 0.1**2])


@pytest.mark.parametrize(
    ("pft", "dbh", "layer", "count"),
    [(OAK, 0.451, 0, 1), (OAK, 0.449, 0, 2), (PINE, 0.5, 0, 2), (OAK, 0.5, 1, 2)],
)
@pytest.mark.parametrize("rarity", [1, 1e-4])
def test_only_like_cohorts_fuse_however_rare(pft, dbh, layer, count, rarity):
    """At the halving diameter, a tolerance of 0.2 allows a tenth of it."""
    plot = Plot(fusion_tolerance=0.2, fusion_halving_dbh=0.5)
    plot.add(pft, dbh, 0.01 * rarity, layer)
    plot.add(OAK, 0.5, 0.02 * rarity)
    assert len(regrouped(plot)["dbh"]) == count


def test_a_wide_cohort_splits_as_an_even_spread_of_plants_would():
    plot, plants = Plot(fusion_tolerance=0.1), np.linspace(0.16, 0.24, 20000)
    plot.add(OAK, 0.2, 0.02, dbh_variance=plants.var(), age=30)
    cohorts, halves = regrouped(plot), plants[::-1].reshape(2, -1)
    assert cohorts["dbh"] == pytest.approx(halves.mean(axis=1), rel=0.01)
    assert cohorts["dbh_variance"] == pytest.approx(halves.var(axis=1), rel=1e-4)
    assert (list(cohorts["density"]), list(cohorts["age"])) == ([0.01, 0.01], [30, 30])
    assert (wood(cohorts["dbh"]).mean(), cohorts["leaf"].mean()) == pytest.approx(
        (wood(0.2), LEAF * crown(0.2))
    )
    assert cohorts["leaf"][0] / cohorts["leaf"][1] == pytest.approx(crown(0.22) / crown(0.18), rel=1e-3)


@pytest.mark.parametrize(
    ("tolerance", "density", "count"), [(0.18, 1, 2), (0.19, 1, 1), (0.1, 21e-7, 2), (0.1, 19e-7, 1)]
)
def test_halves_must_be_far_enough_apart_and_dense_enough(tolerance, density, count):
    """Halves of 18 and 22 cm differ by 0.222, which is 1.2 times 0.185."""
    plot = Plot(fusion_tolerance=tolerance, fusion_halving_dbh=1, least_density=1e-7)
    plot.add(OAK, 0.2, density, dbh_variance=0.08**2 / 12)
    assert len(regrouped(plot)["dbh"]) == count


def test_a_full_patch_coarsens_twin_types_alike_and_remembers_it():
    plot = Plot(fusion_tolerance=0.01, fusion_halving_dbh=100)
    for pft in (OAK, PINE):
        for k in range(CAPACITY // 2):
            plot.add(pft, 0.01 * 1.1 ** (k + 0.001 * k * k), 0.01)
    assert new_slot(plot.patch, plot.plants, plot.params) == CAPACITY - 2
    cohorts = plot.patch["cohorts"][()]
    oaks, pines = (
        cohorts["dbh"][: CAPACITY - 2][cohorts["pft"][: CAPACITY - 2] == pft] for pft in (OAK, PINE)
    )
    assert list(oaks) == list(pines)
    assert plot.patch["widest_tolerance"] == pytest.approx(1 - 1 / 1.1, rel=2e-3)


def test_a_patch_with_no_room_to_split_stays_within_its_cap():
    plot = Plot(fusion_tolerance=0.05, fusion_halving_dbh=100)
    for dbh in 0.002 * 1.1 ** np.arange(60):
        plot.add(OAK, dbh, 0.01, dbh_variance=(0.05 * dbh) ** 2)
    assert regrouped(plot)["density"].sum() == pytest.approx(0.6)
    assert 0.0828 / 1.2 < plot.patch["widest_tolerance"] < 0.085


def test_layers_fuse_only_when_nothing_else_can():
    plot = Plot()
    for dbh, layer in ((0.3, 0), (0.3, 1), (0.05, 0)):
        plot.add(OAK, dbh, 0.01, layer)
    for most, layers in ((2, [0, 1]), (1, [1])):
        fuse_cohorts(plot.patch, plot.plants, plot.params, 0.0, most)
        assert sorted(plot.patch["cohorts"]["layer"][: plot.patch["count"]]) == layers


def test_trees_that_grow_up_together_reach_the_given_variation():
    plot = Plot(growth_variation=0.25)
    cohorts = plot.patch["cohorts"]
    for dbh in np.linspace(0, 0.4, 9)[1:]:
        old, cohorts["dbh"][0] = cohorts["dbh"][0], dbh
        spread_diameters(cohorts, 0, old, plot.params)
    assert np.sqrt(cohorts["dbh_variance"][0]) == pytest.approx(0.25 * 0.4)
