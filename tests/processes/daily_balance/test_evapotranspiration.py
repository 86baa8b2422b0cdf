"""Potential evaporation, and the medfate book's section 4.4 and chapter 6."""

import numpy as np
import pytest
from refet import calcs
from scipy.optimize import brentq

from crownwise.processes.daily_balance.evapotranspiration import (
    evaporate_soil,
    granier_ratio,
    open_water_evaporation,
    transpire,
)
from crownwise.processes.ground.pedotransfer import Makeup
from crownwise.processes.ground.soil_properties import soil_profile
from crownwise.state.cell import Seasons
from crownwise.state.parameters.plants import COLD_DECIDUOUS, EVERGREEN, PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch, Soil
from crownwise.state.setup import Setup
from crownwise.state.work import Weather, Work

pytestmark = pytest.mark.quick

DAY = 86400
ROOTS = np.array([[0.5, 0.3, 0.2], [0.1, 0.3, 0.6]])
MEGAPASCALS, HALVING, SHAPE = np.array([2.6, 1.2, 0.4]), np.array([[2.0], [1.5]]), np.array([[3.0], [2.0]])
#: Eq. 6.3, by cohort and layer.
CONDUCTANCE = 0.5 ** (MEGAPASCALS / HALVING) ** SHAPE
LIGHT, FOLIAGE, EXPANDED = np.array([0.5, 0.3]), np.array([2.5, 1.5]), np.array([0.6, 1.0])


@pytest.mark.parametrize(
    ("celsius", "humidity", "wind", "shortwave", "longwave"),
    [(25, 0.008, 4, 280, 370), (8, 0.003, 7, 60, 290), (15, 0.004, 0, 0, 390.9), (20, 0.012, 1, 320, 330)],
)
def test_open_water_evaporates_by_penman_s_combination(celsius, humidity, wind, shortwave, longwave):
    """Penman (1956), with his wind function in metric units. The psychrometry and the wind at 2 m are refet's.

    The model takes the vapour deficit from specific humidities, which puts it up to 2% higher.
    """
    weather = Weather.allocate(1)[0]
    weather["temperature"], weather["humidity"], weather["steady_wind"] = celsius, humidity, wind
    weather["shortwave"], weather["longwave"], weather["pressure"] = shortwave, longwave, 95000
    latent = 2.501 - 0.002361 * celsius
    slope, psychrometric = calcs.es_slope(celsius), 1.005e-3 * 95 / (0.622 * latent)
    deficit = calcs.sat_vapor_pressure(celsius) - calcs.actual_vapor_pressure(humidity, 95)
    radiation = 0.0864 * (0.92 * shortwave + 0.97 * (longwave - 5.670e-8 * (celsius + 273.15) ** 4))
    drying = (1.313 + 1.381 * calcs.wind_height_adjust(wind, 10)) * deficit
    expected = (slope * radiation / latent + psychrometric * drying) / (slope + psychrometric)
    assert DAY * open_water_evaporation(weather, 10.0) == pytest.approx(expected.item(), rel=0.015)


def test_granier_s_share_rises_with_leaf_area_and_stays_at_its_top():
    """Eq. 6.1, worked by hand. The parabola's top is at a leaf area index of 11.17."""
    found = [granier_ratio(lai) for lai in (0.0, 2.0, 6.0, 11.0, 20.0)]
    assert found == pytest.approx([0.036, 0.28, 0.624, 0.784, 0.036 + 0.134**2 / 0.024])


def dry_topsoil(demand, available):
    """Each layer's loss, when the top 30 cm lack 6 mm: nine days of Ritchie's drying at 2 mm on the first."""
    soil = soil_profile(np.array([0.05, 0.15, 0.4, 2.0]), Makeup(40, 20), 0.2)[0]
    column, params = Soil.allocate(1)[0], Parameters.allocate(1)[0]
    params["greatest_soil_evaporation"], params["soil_evaporation_decay"] = 2, 10
    before = column["water"][:4] = soil["field_water"][:4] - [3, 2, 4, 50]
    evaporated = evaporate_soil(column, soil, np.array(available, float), demand, params)
    assert evaporated == pytest.approx((before - column["water"][:4]).sum())
    return before - column["water"][:4]


@pytest.mark.parametrize(("demand", "expected"), [(5.0, 2 * (np.sqrt(10) - 3)), (0.1, 0.1)])
def test_soil_evaporates_the_lesser_of_supply_and_demand_from_an_exponential_profile(demand, expected):
    """Eqs. 4.8 to 4.10."""
    shares = -np.diff(np.exp(-10 * np.array([0, 0.05, 0.2, 0.6, 2.6])))
    assert dry_topsoil(demand, [9] * 4) == pytest.approx(expected * shares)


def test_deeper_layers_make_up_for_a_dry_one():
    taken = dry_topsoil(0.1, [0.01, 9, 9, 9])
    assert (taken[0], taken.sum()) == pytest.approx((0.01, 0.1))


def transpired(embolism=None, disconnection=0.0, available=99.0):
    """A day of a deciduous and an evergreen cohort, with a demand of 4 mm. An embolism turns refilling off."""
    patch, work, setup, seasons = (record.allocate(1)[0] for record in (Patch, Work, Setup, Seasons))
    plants = PlantType.allocate(2)
    plants["habit"], plants["unfolding_degree_days"] = [COLD_DECIDUOUS, EVERGREEN], 200
    plants["extraction_potential"], plants["extraction_shape"] = -HALVING[:, 0], SHAPE[:, 0]
    plants["root_disconnection"], seasons["unfolding"][0] = disconnection, 120
    patch["count"], patch["cohorts"]["pft"][:2], patch["cohorts"]["density"][:2] = 2, [0, 1], 0.05
    patch["crowns"]["full_leaf_area"][:2], patch["canopy"]["full_lai"] = FOLIAGE / 0.05, FOLIAGE.sum()
    patch["profile"]["layers"], patch["soil"]["water"][:3] = 3, 100
    setup["refilling"], patch["cohorts"]["embolism"][:2] = embolism is None, embolism or 0.9
    work["flow"]["suction"][:3], work["flow"]["available"][:3] = MEGAPASCALS / 9.80665e-3, available
    work["leaves"]["light"][:2] = LIGHT
    transpire(patch, plants, ROOTS, seasons, 4.0, work, setup)
    taken = 100 - patch["soil"]["water"][:3]
    assert DAY * work["report"]["root_uptake"][:3] == pytest.approx(taken)
    assert DAY * work["report"]["transpiration"] == pytest.approx(taken.sum())
    return taken, patch["cohorts"]["embolism"][:2], work["report"]


def mean_potential(conductance):
    """Eq. 6.8 by root finding, as a mean over the foliage."""
    means = (conductance * ROOTS).sum(axis=1)
    roots = [
        brentq(lambda p, i=i: 0.5 ** (p / HALVING[i, 0]) ** SHAPE[i, 0] - means[i], 0, 9) for i in (0, 1)
    ]
    return -np.average(roots, weights=FOLIAGE)


def test_each_cohort_draws_on_each_layer_by_its_light_roots_and_conductance():
    """Eqs. 6.2 to 6.9."""
    taken, embolism, report = transpired()
    stress = EXPANDED * ((1 - CONDUCTANCE) * ROOTS).sum(axis=1)
    assert taken == pytest.approx(4 * LIGHT @ (CONDUCTANCE * ROOTS))
    assert embolism == pytest.approx(stress)
    assert report["drought_stress"] / report["foliage"] == pytest.approx(np.average(stress, weights=FOLIAGE))
    assert report["predawn_potential"] / report["dawn_foliage"] == pytest.approx(mean_potential(CONDUCTANCE))


def test_embolism_caps_the_conductance_of_every_layer():
    """Eq. 6.10."""
    taken, embolism, _ = transpired(embolism=0.45)
    assert taken == pytest.approx(4 * LIGHT @ (np.minimum(CONDUCTANCE, 0.55) * ROOTS))
    assert embolism == pytest.approx(0.45)


def test_roots_let_go_of_a_dry_layer_and_feel_it_no_further():
    """Section 6.4."""
    taken, _, report = transpired(disconnection=0.3)
    assert taken == pytest.approx(4 * LIGHT @ (CONDUCTANCE * ROOTS) * [0, 1, 1])
    assert report["leaf_potential"] / report["foliage"] == pytest.approx(
        mean_potential(np.maximum(CONDUCTANCE, 0.3))
    )


def test_no_layer_gives_more_than_it_has():
    assert transpired(available=0.05)[0] == pytest.approx(0.05)
