"""Running means and the days on which leaves come and go, in weather simple enough to count by hand."""

import numpy as np
import pytest
from processes.plant.bench import Bench, near, put

from crownwise.processes.plant import phenology

pytestmark = pytest.mark.quick

SPRING, SUMMER, AUTUMN, DECEMBER = 0.3, 0.55, 0.8, 0.95
LM3 = {"leaf_out_degree_days": 320, "leaf_out_temperature": 7, "leaf_fall_temperature": 10}
BOTTA = {"botta_floor": -68, "botta_range": 638, "botta_decay": 0.01, "chilling_temperature": 5}
BOTTA |= {"cold_day": 7.5, "cold_days_to_leaf_fall": 5, "least_season_days": 30}


def live(bench, temperatures, season, wetness=1.0):
    """Whether the first type is in season after each of these days."""
    leafy = []
    for temperature in temperatures:
        phenology.update_temperature_memory(bench.cell.memory, temperature, season, bench.params)
        phenology.update_phenology(bench.cell, 0, bench.plant, wetness, 1 - wetness, season, bench.setup)
        leafy.append(phenology.in_season(bench.cell.seasons, 0))
    return leafy


def botta():
    bench = Bench(**BOTTA)
    bench.setup.cold_phenology = phenology.BOTTA
    return bench


def test_running_means_relax_geometrically():
    """Weng et al. (2015), eq. A31, after a step from 20 to 4 °C."""
    bench = Bench(phenology_memory=0.95, acclimation_days=8, soil_stress_days=5)
    put(bench.cell.seasons, wetness=0.9)
    live(bench, [4.0] * 7, SPRING, wetness=0.3)
    memory = bench.cell.memory
    assert memory.phenology_temperature == near(4 + 16 * 0.95**7)
    assert memory.growth_temperature == near(4 + 16 * 0.875**7)
    assert bench.cell.seasons.wetness[0] == near(0.3 + 0.6 * 0.8**7)
    assert memory.last_days.tolist() == [4] * 7 + [20] * 3


def test_evergreens_wake_linearly_between_their_two_temperatures():
    plant = Bench({"dormant_temperature": -4, "active_temperature": 12}).plant
    assert [phenology.winter_activity(plant, t) for t in (-9.0, 0.0, 8.0, 20.0)] == near([0, 0.25, 0.75, 1])


def test_lm3_leaves_wait_for_the_degree_days():
    """Weng et al. (2015), eq. A31: frost counts for nothing, and the 22nd day at 15 °C passes 320."""
    bench = Bench(LM3, phenology_memory=0.95)
    assert live(bench, [-5.0] * 3 + [15.0] * 25, SPRING) == [0] * 24 + [1] * 4
    assert (bench.cell.seasons.degree_days[0], bench.cell.seasons.days[0]) == (0, 3)


def test_lm3_leaves_wait_for_the_running_mean():
    """From -10 °C, days at 15 °C bring the mean above 7 °C once 0.95^n < 8 / 25, on the 23rd."""
    bench = Bench(LM3 | {"leaf_out_degree_days": 50}, phenology_memory=0.95)
    bench.cell.memory.phenology_temperature = -10
    assert live(bench, [15.0] * 25, SPRING) == [0] * 22 + [1] * 3


@pytest.mark.parametrize(("season", "days"), [(AUTUMN, 19), (SUMMER, 40)])
def test_lm3_leaves_fall_with_the_running_mean_but_not_in_summer(season, days):
    """From 20 °C, days at 4 °C bring the mean below 10 °C once 0.95^n < 6 / 16, on the 20th."""
    bench = Bench(LM3, phenology_memory=0.95)
    put(bench.cell.seasons, warm=1, moist=1)
    assert live(bench, [4.0] * 40, season) == [1] * days + [0] * (40 - days)


@pytest.mark.parametrize(("chilling", "bare_days"), [(60, 35), (120, 15), (150, 9)])
def test_botta_s_leaves_need_less_warmth_after_a_longer_winter(chilling, bare_days):
    """Botta et al. (2000): -68 + 638 exp(-0.01 n) is 282, 124 and 74 degree days, which come at 8 a day.

    Nothing counts toward them before the new year.
    """
    bench = botta()
    assert not any(live(bench, [3.0] * chilling, DECEMBER))
    assert bench.cell.memory.chilling_days == chilling
    assert live(bench, [8.0] * 40, SPRING) == [0] * bare_days + [1] * (40 - bare_days)


@pytest.mark.parametrize(("season", "age", "days"), [(AUTUMN, 100, 8), (SUMMER, 100, 12), (0.0, 30, 0)])
def test_botta_s_leaves_fall_on_the_fifth_cold_day_in_ten_or_else_at_midwinter(season, age, days):
    """FATES technical note, cold leaf-off timing. Every other day is cold."""
    bench = botta()
    put(bench.cell.seasons, warm=1, moist=1, days=age)
    bench.cell.memory.chilling_days = 90
    assert live(bench, [7.0, 8.0] * 6, season) == [1] * days + [0] * (12 - days)


def test_drought_takes_the_leaves_and_rain_returns_them_after_the_least_season():
    """The mean falls as 0.9^n, which is below 0.4 on the ninth day. Rain lifts it past 0.6 well within 30."""
    traits = {"habit": "drought_deciduous", "leaf_fall_wetness": 0.4, "leaf_out_wetness": 0.6}
    bench = Bench(traits, soil_stress_days=10, least_season_days=30)
    bench.setup.drought_phenology = phenology.DROUGHT_PHENOLOGY.code("threshold")
    put(bench.cell.seasons, warm=1, moist=1, wetness=1, days=100)
    assert live(bench, [25.0] * 9, SUMMER, wetness=0.0) == [1] * 8 + [0]
    assert live(bench, [25.0] * 32, SUMMER, wetness=1.0) == [0] * 30 + [1] * 2
    put(bench.cell.seasons, moist=0, wetness=0.5, days=100)
    assert not np.any(live(bench, [25.0] * 5, SUMMER, wetness=0.5))


def test_botta_s_leaves_come_late_with_no_chilling_and_not_never():
    """The curve's value at no chilling is 570 degree days, which 20 K a day passes on the 29th."""
    assert live(botta(), [20.0] * 40, SPRING) == [0] * 28 + [1] * 12


@pytest.mark.parametrize(("celsius", "activity"), [(-9, 0), (1, 0), (2, 0.25), (4, 0.75), (30, 1)])
def test_meristems_wake_between_their_base_and_its_range(celsius, activity):
    plant = Bench({"meristem_base_temperature": 1, "meristem_temperature_range": 4}).plant
    assert phenology.meristem_activity(plant, celsius) == pytest.approx(activity)


@pytest.mark.parametrize(("water", "green"), [(0.9, 1), (0.3, 0.5), (0.15, 0.125), (0.05, 0)])
def test_gradual_leaves_near_what_the_extractable_water_allows(water, green):
    bench = Bench(
        {"habit": "drought_deciduous", "leafless_water": 0.1, "greening_water": 0.4}, soil_stress_days=10
    )
    bench.setup.drought_phenology = phenology.GRADUAL
    leafy = live(bench, [25.0] * 50, SUMMER, wetness=water)
    assert 1 - bench.cell.seasons.curing[0] == near(green + (1 - green) * 0.9**50)
    assert (leafy[0], leafy[-1]) == (1, green > 0)
