"""The contest for crown layers, against root finding and an ODE solver."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes.stand.plots import OAK, PINE, Plot, assign, crown, height
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from crownwise.processes.stand.crown_layers import (
    CROWN_SORTING,
    SETTLED,
    assign_layers,
    layer_capacity,
    share_in_layer,
    spread_crowns,
)
from crownwise.processes.stand.weighted_layers import demote_and_promote

pytestmark = pytest.mark.quick

BAND, TIME = 0.5, 4


def plot_of(rows, sorting="smooth"):
    """Rows of type, diameter, cover and layer. A full layer covers 0.8."""
    plot = Plot(crown_gap=0.2, closure_band=BAND, overtopping_time=TIME, competitive_exclusion=3)
    plot.setup["crown_sorting"] = CROWN_SORTING.code(sorting)
    for pft, dbh, cover, layer in rows:
        plot.add(pft, dbh, cover / crown(dbh), layer)
    return plot


def sort(plot, years):
    assign_layers(plot.patch, plot.plants, plot.setup, years, plot.work["sorting"])
    return plot


def covers(plot, rows, layer=0):
    cohorts = plot.patch["cohorts"]
    cover = cohorts["density"] * crown(cohorts["dbh"]) * (cohorts["layer"] == layer)
    return np.array([cover @ ((cohorts["pft"] == pft) & (cohorts["dbh"] == dbh)) for pft, dbh, *_ in rows])


def integrated(advantage, share, years):
    if abs(advantage) >= 1:
        return float(advantage > 0)
    odds = (1 + advantage) / (1 - advantage)
    solved = solve_ivp(
        lambda _, p: ((1 - p) * odds - p / odds) / TIME, (0, years), [share], "LSODA", rtol=1e-9, atol=1e-12
    )
    return solved.y[0, -1]


@pytest.mark.parametrize("advantage", [-3, -0.7, 0, 0.2, 0.95, 1])
@pytest.mark.parametrize("share", [0, 1])
def test_the_share_in_a_layer_solves_its_equation(advantage, share):
    assert share_in_layer(advantage, share, 1.5 / TIME) == pytest.approx(
        integrated(advantage, share, 1.5), abs=1e-7
    )


def test_the_closure_height_is_that_which_fills_the_canopy():
    rows = [
        (OAK, 0.9, 0.2, 1),
        (PINE, 0.3, 0.4, 0),
        (OAK, 0.25, 0.3, 2),
        (PINE, 0.15, 0.3, 0),
        (OAK, 0.01, 0.2, 0),
    ]

    def canopy(closure):
        return [c * integrated(np.log(height(d) / closure) / BAND, float(k == 0), 2) for _, d, c, k in rows]

    expected = canopy(brentq(lambda closure: sum(canopy(closure)) - 0.8, 5, 40, xtol=1e-6))
    plot = sort(plot_of(rows), 2.0)
    assert covers(plot, rows) == pytest.approx(expected, abs=1e-6)
    assert covers(plot, rows, 1) == pytest.approx([c for _, _, c, _ in rows] - covers(plot, rows))


@pytest.mark.parametrize("sorting", ["smooth", "tallest"])
def test_plants_of_one_height_share_every_layer_as_they_share_the_cover(sorting):
    rows = [(OAK, 0.1, 3.0, 0), (PINE, 0.1, 1.0, 0)]
    plot = sort(plot_of(rows, sorting), SETTLED)
    found = [covers(plot, rows, layer) for layer in range(4)]
    assert found == pytest.approx(np.outer([0.8, 0.8, 0.8, 1.6], [0.75, 0.25]), rel=1e-5)


def test_strict_sorting_is_the_paper_s_and_smooth_sorting_hardly_minds_a_millimetre():
    rows = [(OAK, 0.2, 0.6, 0), (PINE, 0.20002, 0.6, 1)]
    assert covers(sort(plot_of(rows, "tallest"), 1 / 12), rows) == pytest.approx([0.2, 0.6], rel=1e-5)
    assert covers(sort(plot_of(rows), SETTLED), rows) == pytest.approx([0.4, 0.4], rel=1e-3)


ROWS = st.tuples(st.integers(0, 1), st.floats(0.02, 0.5), st.floats(0.01, 0.5), st.integers(0, 3))


@given(
    st.lists(ROWS, min_size=2, max_size=4).flatmap(
        lambda rows: st.tuples(st.just(rows), st.permutations(rows))
    )
)
def test_the_order_of_cohorts_changes_nothing(orders):
    first, second = (covers(sort(plot_of(rows), 0.1), orders[0]) for rows in orders)
    assert first == pytest.approx(second, abs=1e-9)


def test_a_sliver_too_sparse_to_live_stays_with_its_cohort():
    plot = plot_of([(OAK, 0.2, 0.801, 0)], "tallest")
    for least, count in ((2e-4 / crown(0.2), 1), (0.5e-4 / crown(0.2), 2)):
        plot.params["least_density"] = least
        assert sort(plot, 0.1).patch["count"] == count


@pytest.mark.parametrize(
    ("sorting", "layer", "power"), [("weighted", 0, -3), ("weighted", 1, 3), ("h3", 1, 0)]
)
def test_weighted_sorting_moves_shares_that_go_by_a_power_of_height(sorting, layer, power):
    """FATES technical note, crown exclusion; and the random promotion of H3 in Weng et al. (2015)."""
    rows = [(OAK, 0.4, 0.7, layer), (PINE, 0.1, 0.5, layer)]
    plot = plot_of(rows, sorting)
    demote_and_promote(plot.patch, plot.plants, plot.setup, plot.work["sorting"])
    hazards = -np.log(covers(plot, rows, layer) / [0.7, 0.5])
    assert (covers(plot, rows).sum(), hazards[0] / hazards[1]) == pytest.approx((0.8, 2.0**power))


def test_a_gap_is_kept_open_in_the_canopy_alone():
    plot = Plot(crown_gap=0.2)
    plot.patch["gap"] = 0.25
    assert [layer_capacity(plot.patch, layer, plot.params) for layer in (0, 1)] == pytest.approx([0.6, 0.8])


@pytest.mark.parametrize(("cover", "before", "after"), [(0.5, 1.5, 1.52), (0.9, 1.5, 1.48), (0.5, 2.99, 3)])
def test_crowns_spread_in_the_open_and_draw_in_as_it_closes(cover, before, after):
    plot = Plot(greatest_spread=3, spread_rate=0.01, spread_closure=0.8)
    assign(plot.patch, spread=before)["canopy"]["cover"] = cover
    spread_crowns(plot.patch, plot.params)
    assert plot.patch["spread"] == pytest.approx(after)
