"""The snowpack's kernels, a step at a time. `test_snow.py` has the pack in the whole model."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crownwise.processes.ground.snow import (
    percolate,
    redivide_snow_layers,
    snow_depth,
    snow_water,
    update_snow,
)
from crownwise.state.patch import Snow

pytestmark = pytest.mark.quick

WATER, ICE, FUSION = 4186.0, 2093.0, 3.337e5
SETTLING = {"cold_snow_density": 300, "wet_snow_density": 450, "compaction_time": 7.2e5}
MASS = np.array([8.0, 30.0, 50.0])


def lay(snow, mass, density, celsius=0.0, liquid=0.0):
    mass = np.asarray(mass, float)
    snow["water"][:3], snow["thickness"][:3] = mass, mass / density
    snow["enthalpy"][:3] = mass * (1 - np.asarray(liquid)) * (ICE * np.asarray(celsius) - FUSION)
    return snow


@given(st.tuples(*[st.floats(0.01, 60) | st.floats(0.01, 0.4)] * 3))
def test_layers_are_recut_in_thirds_up_to_their_limits_and_nothing_is_lost(mass):
    snow, whole = lay(Snow.allocate(1)[0], mass, np.array([100, 200, 350]), [-9, -4, -1]), sum(mass)
    depth, enthalpy = snow["thickness"][:3].sum(), snow["enthalpy"][:3].sum()
    redivide_snow_layers(snow)
    upper = [whole, 0] if whole < 1 else np.minimum(whole / 3, [8, 30])
    assert snow["water"][:2] == pytest.approx(upper)
    assert (snow_water(snow), snow_depth(snow), snow["enthalpy"][:3].sum()) == pytest.approx(
        (whole, depth, enthalpy)
    )


def test_snow_that_changes_layer_takes_its_cold_and_its_volume_along():
    snow = lay(Snow.allocate(1)[0], [2, 30, 70], np.array([100, 200, 400]), [-10, -4, -1])
    redivide_snow_layers(snow)
    assert snow["thickness"][:3] == pytest.approx([2 / 100 + 6 / 200, 24 / 200 + 6 / 400, 64 / 400])
    cold = (snow["enthalpy"][:3] + FUSION * snow["water"][:3]) / ICE
    assert cold == pytest.approx([-20 - 24, -96 - 6, -64])


def test_liquid_beyond_a_tenth_percolates(bare):
    """Longo et al. (2019), eq. 31, applied from the top down."""
    patch, _, _, params = bare(snow_liquid_holding=0.1)
    liquid, passing, kept = [0.3, 0.05, 0.08], 4.0, []
    snow = lay(patch["snow"], MASS, 450, liquid=liquid)
    for mass, share in zip(MASS, liquid, strict=True):
        mass, share = mass + passing, (mass * share + passing) / (mass + passing)
        passing = mass * (share - 0.1) / 0.9
        kept.append(mass - passing)
    assert percolate(snow, 4.0, 0.0, 1800.0, params) == pytest.approx((passing, 0))
    assert snow["water"][:3] == pytest.approx(kept)


def test_rain_freezes_in_cold_snow_and_fills_its_pores(bare):
    patch, _, _, params = bare(**SETTLING)
    snow = lay(patch["snow"], MASS, 320, -20.0)
    assert percolate(snow, 0.5, 0.5 * WATER * 4, 1800.0, params) == pytest.approx((0, 0))
    warmed = (-20 * 8 * ICE + 0.5 * (FUSION + WATER * 4)) / (8.5 * ICE)
    assert snow["enthalpy"][0] == pytest.approx(8.5 * (ICE * warmed - FUSION))
    assert snow["thickness"][:3] == pytest.approx(MASS / 320)


def test_sublimation_thins_a_layer_at_its_density(bare):
    patch, _, _, params = bare(**SETTLING)
    snow = lay(patch["snow"], MASS, 320, -5.0)
    percolate(snow, -2.0, -2 * (ICE * -5 - FUSION), 1800.0, params)
    assert (snow["water"][0], snow["thickness"][0]) == pytest.approx((6, 6 / 320))


def test_dry_and_wet_snow_settle_exponentially_and_dense_snow_stays(bare):
    """Verseghy (1991), over one time scale."""
    patch, _, _, params = bare(snow_liquid_holding=0.1, **SETTLING)
    snow = lay(patch["snow"], MASS, np.array([100, 200, 500]), [-5, 0, -5], [0, 0.05, 0])
    for _ in range(200):
        percolate(snow, 0.0, 0.0, 3600.0, params)
    assert MASS / snow["thickness"][:3] == pytest.approx([300 - 200 / np.e, 450 - 250 / np.e, 500], rel=1e-3)


@pytest.mark.parametrize(("skin", "scale"), [(-3.0, 3.6e6), (0.0, 3.6e5)])
def test_snow_darkens_exponentially_and_faster_when_it_melts(bare, skin, scale):
    """Essery (2015): time scales of 1000 and 100 hours."""
    patch, _, work, params = bare(cold_snow_ageing=3.6e6, wet_snow_ageing=3.6e5)
    lay(patch["snow"], MASS, 300, -5.0)["freshness"], work["ground"]["temperature"] = 0.9, skin
    for _ in range(50):
        update_snow(patch, work, params)
    assert np.log(patch["snow"]["freshness"] / 0.9) == pytest.approx(-50 * 1800 / scale, rel=3e-3)


@pytest.mark.parametrize(("old", "mixed_with"), [([0, 0, 0], 0), ([2, 2, 2], 6), (MASS, 10)])
def test_snowfall_adds_its_depth_and_cold_and_mixes_its_brightness_into_the_surface(bare, old, mixed_with):
    patch, _, work, params = bare(fresh_snow_density=80, refreshing_snowfall=10)
    snow, ground, whole = lay(patch["snow"], old, 250, -5.0), work["ground"], sum(old)
    snow["freshness"], ground["temperature"], work["weather"]["seconds"] = 0.4, -5.0, 1e-3
    ground["snow"], ground["snow_enthalpy"] = 3.0, 3 * (ICE * -12 - FUSION)
    update_snow(patch, work, params)
    assert snow["freshness"] == pytest.approx(np.average([1, 0.4], weights=[3, mixed_with]))
    assert (work["report"]["snow_water"], work["report"]["snow_depth"]) == pytest.approx(
        (whole + 3, whole / 250 + 3 / 80)
    )
    assert snow["enthalpy"][:3].sum() + FUSION * (whole + 3) == pytest.approx(ICE * (-5 * whole - 12 * 3))


def test_a_ripe_pack_passes_on_rain_with_what_its_warmth_melts(bare):
    """Each kilogram of ice that melts or sublimates also frees the ninth of a kilogram that it held."""
    patch, _, work, params = bare(snow_liquid_holding=0.1)
    lay(patch["snow"], MASS, 450, liquid=0.1)
    ground = work["ground"]
    ground["snowy"], ground["rain"], ground["rain_enthalpy"] = 1, 6.0, 6 * WATER * 8
    ground["evaporation"], ground["snow_share"], ground["snow_water_enthalpy"] = 0.25 / 1800, 0.8, -FUSION
    update_snow(patch, work, params)
    melted = 6 * WATER * 8 / FUSION
    freed = melted + (melted + 0.2) / 9
    assert (ground["rain"], ground["rain_enthalpy"]) == pytest.approx((6 + freed, 0))
    assert 1800 * work["report"]["snowmelt"] == pytest.approx(freed)
    assert work["report"]["snow_water"] == pytest.approx(88 - 0.2 - freed)


@pytest.mark.parametrize(("air", "water_s"), [(20.0, 9.0), (4.0, 4.0), (-2.0, 0.0)])
def test_heat_left_by_the_last_snow_warms_its_water_up_to_the_air_and_then_the_soil(bare, air, water_s):
    patch, _, work, params = bare()
    lay(patch["snow"], [0.5, 0, 0], 300)
    ground, before, spare = work["ground"], patch["soil"]["enthalpy"][0], 2.5 * WATER * 9
    ground["snowy"], ground["rain"], ground["rain_enthalpy"] = 1, 2.0, 0.5 * FUSION + spare
    work["weather"]["temperature"] = air
    update_snow(patch, work, params)
    assert (ground["rain"], ground["rain_enthalpy"]) == pytest.approx((2.5, 2.5 * WATER * water_s))
    assert patch["soil"]["enthalpy"][0] - before == pytest.approx(spare - 2.5 * WATER * water_s, abs=1e-6)
    assert (work["report"]["snow_water"], 1800 * work["report"]["snowmelt"]) == pytest.approx((0, 0.5))
