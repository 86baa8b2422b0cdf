"""Logging's deaths, gaps and harvest, worked out from the FATES technical note, wood harvest."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes.stand.plots import ABOVE, GRASS, OAK, PINE, SIZES, Plot, assign, crown, wood

from crownwise.processes.landscape.selective_logging import log_forest, logging_deaths
from crownwise.state.events import FOREST, PASTURE, PRIMARY, SECONDARY, Event
from crownwise.state.patch import WOOD_ABOVE

pytestmark = pytest.mark.quick

CAUSES = ("felling", "collateral", "mechanical")
#: Plants per m2 of large and small canopy trees, whose crowns cover a half and a quarter of the ground.
LARGE, SMALL = 0.5 / crown(0.6), 0.25 / crown(0.25)
#: The carbon that leaves with one large tree.
LOG = 0.9 * SIZES[3] * ABOVE * wood(0.6)


def forest(areas=(1.0,), impact=0.65):
    plot = Plot(areas, road_dbh=0.35, logging_impact_mortality=impact, timber_export=0.9)
    for p in range(len(areas)):
        plot.add(OAK, 0.6, LARGE, patch=p)
        plot.add(PINE, 0.25, SMALL, patch=p)
        plot.add(GRASS, 0.004, 2, patch=p)
        plot.add(PINE, 0.05, 0.1, layer=1, patch=p)
    return plot


def cut_of(**fields):
    usual = {"source": FOREST, "types": 1, "least_dbh": 0.5, "greatest_dbh": 10, "fraction": 0.4}
    return assign(Event.allocate(1)[0], **usual | fields)


def log(plot, area, carbon=0.0, **fields):
    log_forest(plot.cell, plot.patches, plot.plants, cut_of(**fields), area, carbon, plot.setup, plot.tally)
    return plot


@pytest.mark.parametrize(
    ("i", "fields", "shares"),
    [
        (0, {}, (0.4, 0.1, 0)),
        (1, {}, (0, 0.1, 0.2)),
        (2, {"least_dbh": 0}, (0, 0, 0)),
        (3, {}, (0, 0, 0.2)),
        (0, {"greatest_dbh": 0.55}, (0, 0.1, 0)),
        (0, {"types": 0}, (0, 0.1, 0)),
        (1, {"least_dbh": 0, "fraction": 0.95}, (0.95, 0.05, 0)),
        (1, {"least_dbh": 0, "fraction": 0.75}, (0.75, 0.1, 0.15)),
    ],
)
def test_the_saw_takes_large_trees_and_roads_small_ones_and_none_dies_twice(i, fields, shares):
    plot, cut = forest(), cut_of(collateral=0.1, mechanical=0.2, **fields)
    cohorts = plot.patch["cohorts"]
    assert logging_deaths(cohorts, i, plot.plants[int(cohorts["pft"][i])], cut, plot.setup) == pytest.approx(
        shares
    )


def test_the_dead_canopy_s_ground_becomes_one_secondary_patch():
    """Half is logged, and there the canopy loses 0.5 of its large trees and 0.3 of its small ones."""
    plot = forest([0.2, 0.5, 0.3])
    plot.live["use"][2], plot.live["gap"] = PASTURE, 0.05
    log(plot, 0.5, collateral=0.1, mechanical=0.2)
    gap, area = 0.5 * (0.5 * 2 / 3 + 0.3 / 3), plot.live["area"]
    assert area == pytest.approx([0.2 * (1 - gap), 0.5 * (1 - gap), 0.3, 0.7 * gap])
    assert (list(plot.live["use"]), plot.live["age"][3]) == ([PRIMARY, PRIMARY, PASTURE, SECONDARY], 0)
    assert area * plot.stems(0.6) == pytest.approx(LARGE * np.array([0.2 * 0.75, 0.5 * 0.75, 0.3, 0]))
    assert area * plot.stems(0.25) == pytest.approx(SMALL * np.array([0.2 * 0.85, 0.5 * 0.85, 0.3, 0]))
    assert plot.stems(0.05) == pytest.approx([0.1, 0.1, 0.1, 0.1 * (1 - 0.1 / gap) * 0.35])
    assert plot.stems(0.004) == pytest.approx([2] * 4)
    assert area * plot.live["gap"] == pytest.approx(0.05 * np.array([0.2, 0.5, 0.3, 0]))
    crushed = 0.65 * 0.1 * (gap - 0.1)
    assert [plot.deaths(cause).sum() / 0.7 for cause in CAUSES] == pytest.approx(
        [0.2 * LARGE, 0.05 * (LARGE + SMALL) + crushed, 0.1 * (SMALL + 0.1)]
    )


def test_only_felled_trunks_leave_and_all_other_wood_lies():
    plot = log(forest(impact=0), 1.0, collateral=0.1)
    dead = 0.5 * LARGE * wood(0.6) + 0.1 * SMALL * wood(0.25)
    assert plot.pending("timber") == pytest.approx(0.4 * LARGE * LOG)
    assert plot.pending("litter")[WOOD_ABOVE:][:4] == pytest.approx(
        dead * ABOVE * SIZES - [0, 0, 0, 0.4 * LARGE * LOG]
    )


@given(st.floats(0.01, 1), st.floats(0.01, 1), st.floats(0, 1), st.floats(0, 1))
def test_deaths_are_the_note_s_shares_however_the_patch_splits(area, fraction, collateral, mechanical):
    """D = lmort n / A for each cause, of a canopy tree and of an understory one that is felled too."""
    collateral, mechanical = collateral * (1 - fraction), mechanical * (1 - collateral) * (1 - fraction)
    shares = {"fraction": fraction, "collateral": collateral, "mechanical": mechanical}
    plot = log(forest(impact=0), area, least_dbh=0, greatest_dbh=0.3, **shares)
    expected = area * np.outer([fraction, collateral, mechanical], [0.1, SMALL])
    expected[1, 0] = 0
    assert np.array([plot.deaths(cause)[PINE] for cause in CAUSES]) == pytest.approx(expected)
    left = [plot.live["area"] @ plot.stems(dbh) for dbh in (0.05, 0.25)]
    assert left == pytest.approx([0.1, SMALL] - expected.sum(axis=0))


def test_a_clear_cut_takes_the_whole_patch_and_leaves_its_grass():
    plot = log(forest(), 1.0, least_dbh=0.2, fraction=1)
    assert (list(plot.live["use"]), list(plot.live["age"])) == ([SECONDARY], [0])
    assert [plot.stems(dbh)[0] for dbh in (0.6, 0.25, 0.05, 0.004)] == pytest.approx([0, 0, 0.035, 2])


def test_thinning_the_understory_opens_no_gap_and_a_patch_with_nothing_to_fell_is_spared():
    plot = log(forest(), 0.5, least_dbh=0, greatest_dbh=0.1)
    assert (list(plot.live["use"]), list(plot.live["age"])) == ([PRIMARY], [50])
    assert plot.stems(0.05) == pytest.approx([0.08])
    assert not log(forest(), 1.0, least_dbh=2, collateral=0.5, mechanical=0.5).tally.any()


@pytest.mark.parametrize(("asked", "met"), [(0.6, 0.6), (1.7, 1)])
def test_a_target_is_cut_from_the_land_on_offer_and_the_rest_is_unmet(asked, met):
    plot, on_offer = forest([0.3, 0.3, 0.4]), 0.6 * 0.5 * 0.4 * LARGE * LOG
    plot.live["use"][2] = SECONDARY
    log(plot, 0.5, asked * on_offer, source=PRIMARY)
    assert plot.pending("timber") == pytest.approx(met * on_offer)
    assert plot.pending("unmet_harvest") == pytest.approx((asked - met) * on_offer)
