"""Rain and snow on crowns, against Weng et al. (2015), eqs. B3 to B8, and Longo et al. (2019), eqs. 39 and 43."""

import numpy as np
import pytest
from processes.surface.small_stand import (
    BY_LAYER,
    COVER,
    CROWN,
    DENSITY,
    LAYER,
    LEAF,
    PLANT,
    WOOD,
    fill,
    small_stand,
)

from crownwise.processes.surface.interception import diagnose_crowns, drip, intercept, refresh_interception

pytestmark = pytest.mark.quick
CAPACITY = 900.0 * PLANT


def wet_stand(water, ice, celsius):
    """Crowns with this liquid and ice per plant area."""
    patch, _, work, params = small_stand(
        branch_catch=0.25,
        water_holding=0.2,
        snow_holding=0.6,
        water_drip_time=21600,
        snow_drip_time=86400,
        snow_exposure=0.5,
    )
    water, ice = PLANT * water, PLANT * ice
    enthalpy = (CAPACITY + 4186 * water + 2093 * ice) * celsius - 333700 * ice
    fill(work.leaves, water=water + ice, enthalpy=enthalpy)
    fill(patch.groups, heat_capacity=CAPACITY)
    return patch, work, params


@pytest.mark.parametrize(
    ("celsius", "rain", "snow"), [(12.0, 2.0, 0.0), (-8.0, 0.0, 1.5), (1.5, 0.7, 0.7), (-2.0, 0.4, 1.1)]
)
def test_each_crown_stops_one_less_exp_minus_lai_of_what_the_layers_above_let_by(celsius, rain, snow):
    """Rain is never colder than 0 °C, nor snow warmer."""
    patch, work, params = wet_stand(0.01, 0.0, 5.0)
    water, enthalpy = work.leaves.water[:4].copy(), work.leaves.enthalpy[:4].copy()
    fill(work.weather, temperature=celsius, rain=rain / 1800, snow=snow / 1800)
    refresh_interception(patch, work, params)
    intercept(patch, work, params)

    stopped = 1 - np.exp(-(LEAF + 0.25 * WOOD) / CROWN)
    arriving = np.cumprod([1, *(BY_LAYER @ (COVER * (1 - stopped)) + 1 - BY_LAYER @ COVER)])
    heat = rain * 4186 * max(celsius, 0), snow * (2093 * min(celsius, 0) - 333700)
    caught, ground, report = CROWN * stopped * arriving[LAYER], work.ground, work.report
    assert work.leaves.water[:4] - water == pytest.approx(caught * (rain + snow))
    assert work.leaves.enthalpy[:4] - enthalpy == pytest.approx(caught * sum(heat))
    assert [ground.rain, ground.snow, ground.rain_enthalpy, ground.snow_enthalpy] == pytest.approx(
        arriving[3] * np.array([rain, snow, *heat])
    )
    assert [report.precipitation, report.snowfall, report.carried_heat] == pytest.approx(
        np.array([rain + snow, snow, sum(heat)]) / 1800
    )


@pytest.mark.parametrize(
    ("water", "ice", "celsius", "wet"),
    [(0, 0, 9, 0), (0.025, 0, 9, 1 / 4), (0, 0.15, -6, 1 / 4), (0.0125, 0.075, 0, 1 / 4), (0.5, 0, 9, 1)],
)
def test_an_eighth_of_the_capacity_wets_a_quarter_of_the_crown(water, ice, celsius, wet):
    """The two-thirds power of Deardorff (1978). Here a load of snow counts half as much as one of water."""
    patch, work, params = wet_stand(water, ice, celsius)
    diagnose_crowns(patch, work, params)
    assert work.leaves.wet_fraction[:4] == pytest.approx(wet)
    assert work.leaves.temperature[:4] == pytest.approx(celsius, abs=1e-9)


@pytest.mark.parametrize(
    ("water", "ice", "celsius"),
    [(0.1, 0, 9), (0.7, 0, 9), (0, 0.3, -6), (0, 2.0, -6), (0.1, 0.3, 0), (0.3, 0.9, 0)],
)
def test_the_excess_falls_at_once_and_the_rest_decays_exponentially(water, ice, celsius):
    """What falls takes its enthalpy along, so the crown's temperature stays."""
    patch, work, params = wet_stand(water, ice, celsius)
    work.weather.seconds = 120.0
    for _ in range(30):
        drip(patch, work, params)
    snow = np.minimum(ice * PLANT, 0.6 * (LEAF + 0.25 * WOOD))
    kept = np.array([min(water, 0.2) * PLANT * np.exp(-1 / 6), snow * np.exp(-1 / 24)])
    fallen, ground = (np.outer([water, ice], PLANT) - kept) @ DENSITY, work.ground
    assert work.leaves.water[:4] == pytest.approx(kept.sum(axis=0), rel=1e-3)
    assert work.report.canopy_water == pytest.approx(kept.sum(axis=0) @ DENSITY, rel=1e-3)
    assert patch.snow.on_crowns**1.5 == pytest.approx(kept[1] @ DENSITY / (0.6 * PLANT @ DENSITY), rel=1e-3)
    assert [ground.rain, ground.snow] == pytest.approx(fallen, rel=5e-3, abs=1e-9)
    assert [ground.rain_enthalpy, ground.snow_enthalpy] == pytest.approx(
        fallen * [4186 * celsius, 2093 * celsius - 333700], rel=5e-3, abs=1e-6
    )
    diagnose_crowns(patch, work, params)
    assert work.leaves.temperature[:4] == pytest.approx(celsius, abs=1e-9)
