"""Leaves and light against the medfate book, chapter 5."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crownwise.processes.daily_balance.canopy import (
    absorbed_light_fractions,
    leaf_expansion,
    update_leaf_phenology,
)
from crownwise.state.cell import Seasons
from crownwise.state.parameters.plants import COLD_DECIDUOUS, EVERGREEN, PlantType
from crownwise.state.patch import Patch

pytestmark = pytest.mark.quick

MIDWINTER, SPRING, AUTUMN = 0.001, 0.3, 0.8


def two_types():
    plants = PlantType.allocate(2)
    plants["habit"], plants["unfolding_degree_days"] = [COLD_DECIDUOUS, EVERGREEN], 200
    plants["light_extinction"], plants["crown_ratio"] = [0.6, 0.45], [0.4, 0.7]
    return plants, Seasons.allocate(1)[0]


def test_leaves_unfold_with_the_degree_days_above_five():
    """Eq. 5.1. A cold day in spring neither adds nor takes away."""
    (plants, seasons), found = two_types(), []
    for celsius in (15.0, 2.0, 25.0, 35.0, 155.0):
        update_leaf_phenology(seasons, 0, plants[0], celsius, 3.0, SPRING, 45.0)
        found.append(leaf_expansion(seasons, 0, plants[0]))
    assert found == pytest.approx([0.05, 0.05, 0.15, 0.3, 1])
    assert (seasons["withered"][0], leaf_expansion(seasons, 1, plants[1])) == (0, 1)


@pytest.mark.parametrize(
    ("celsius", "season", "latitude", "killed"),
    [(4.0, AUTUMN, 45.0, 1), (6.0, AUTUMN, 45.0, 0), (5.0, MIDWINTER, -45.0, 1), (5.0, MIDWINTER, 10.0, 0)],
)
def test_autumn_cold_or_the_shortest_day_withers_the_leaves(celsius, season, latitude, killed):
    plants, seasons = two_types()
    seasons["unfolding"][0] = 160
    update_leaf_phenology(seasons, 0, plants[0], celsius, 0.0, season, latitude)
    expected = (0, 0.8) if killed else (0.8, 0)
    assert (leaf_expansion(seasons, 0, plants[0]), seasons["withered"][0]) == pytest.approx(expected)


def test_wind_takes_dead_leaves_exponentially():
    """Eq. 5.2."""
    plants, seasons = two_types()
    seasons["withered"][0] = 0.8
    for wind in (2.0, 7.0, 1.0):
        update_leaf_phenology(seasons, 0, plants[0], 0.0, wind, AUTUMN, 45.0)
    assert seasons["withered"][0] == pytest.approx(0.8 / np.e)


@given(st.floats(0.5, 12), st.floats(0.5, 12), st.floats(0.1, 5), st.floats(0.1, 5))
def test_crowns_share_the_light_of_each_metre_by_their_optical_depth(first, second, first_lai, second_lai):
    """Eqs. 5.7 to 5.11. The deciduous crown is half in leaf, and a fifth of it hangs dead."""
    (plants, seasons), patch, absorbed = two_types(), Patch.allocate(1)[0], np.ones(2)
    seasons["unfolding"][0], seasons["withered"][0] = 100, 0.2
    lai, density = np.array([first_lai, second_lai]), np.array([0.05, 0.2])
    patch["count"], patch["cohorts"]["pft"][:2], patch["cohorts"]["density"][:2] = 2, [0, 1], density
    patch["crowns"]["height"][:2], patch["crowns"]["full_leaf_area"][:2] = [first, second], lai / density
    levels = np.arange(12, -1, -1)
    above = [np.interp(levels, [base * top, top], [1, 0]) for base, top in ((0.6, first), (0.3, second))]
    depths = np.array(above) * (lai * [0.6 * 0.7, 0.45] / 1.35)[:, None]
    stopped, within = -np.diff(np.exp(-depths.sum(axis=0))), np.diff(depths)
    expected = (within / (within.sum(axis=0) + 1e-300)) @ stopped * [0.5 / 0.7, 1]
    ground = absorbed_light_fractions(patch, plants, seasons, absorbed)
    assert ground**1.35 == pytest.approx(np.exp(-0.6 * 0.7 * first_lai - 0.45 * second_lai))
    assert absorbed == pytest.approx(expected)
