"""What the ground's surface offers the energy balance, whether it is the model's own or a host's."""

import numpy as np
import pytest
from support import parts, simulation

from crownwise.processes.ground.hosted import (
    adopt_host_soil,
    choose_ground_albedo,
    prepare_host_snow,
    report_to_host,
)
from crownwise.processes.ground.richards import diagnose_suction
from crownwise.processes.ground.skin import prepare_ground_surface, set_ground_albedo
from crownwise.processes.ground.soil_heat import diagnose_soil
from crownwise.state.setup import HOST_GROUND, HOST_WATER

pytestmark = pytest.mark.quick

WATER, ICE, FUSION = 4186.0, 2093.0, 3.337e5
SOIL_ALBEDO = {
    "soil_albedo_visible": 0.09,
    "soil_albedo_infrared": 0.18,
    "dry_soil_brightening": 0.11,
    "wet_soil_darkening": 0.4,
}
SNOW_ALBEDO = {
    "fresh_snow_visible": 0.95,
    "fresh_snow_infrared": 0.72,
    "old_snow_visible": 0.61,
    "old_snow_infrared": 0.38,
    "snow_masking_depth": 0.02,
}


def under_a_host(mode):
    """Three layers of 20 kg m-2: thawed at 8 °C, a quarter frozen, and frozen at -4 °C."""
    model = simulation(soil={"thicknesses": [0.1] * 3, "moisture": 0.2}, vegetation={"pfts": []}).model
    (patch, soil, work, _), setup = parts(model), model.setup[0]
    setup["ground"], work["weather"]["seconds"], minerals = mode, 1800.0, soil["mineral_capacity"][0]
    patch["soil"]["enthalpy"][:3] = (
        8 * (minerals + 20 * WATER),
        -5 * FUSION,
        -4 * (minerals + 20 * ICE) - 20 * FUSION,
    )
    diagnose_soil(patch["soil"], soil)
    return patch, soil, model.cells[0], setup, work


@pytest.mark.parametrize(("moisture", "brightening"), [(0.1, 0.07), (0.2, 0.03), (0.35, 0.0)])
def test_soil_brightens_as_it_dries(bare, moisture, brightening):
    """Oleson et al. (2013), eq. 3.51: 0.11 - 0.40 times the moisture, where that is positive."""
    patch, soil, work, params = bare({"moisture": moisture}, **SOIL_ALBEDO)
    set_ground_albedo(patch, soil, work["ground"], params)
    assert work["ground"]["albedo"][:2] == pytest.approx(np.array([0.09, 0.18]) + brightening)


@pytest.mark.parametrize(("density", "covered"), [(100, 13 / 14), (300, 0.5)])
def test_old_snow_hides_less_of_the_soil_than_fresh_snow_of_its_depth(bare, density, covered):
    patch, soil, work, params = bare({"moisture": 0.1}, **SOIL_ALBEDO, **SNOW_ALBEDO)
    patch["snow"]["thickness"][:3], patch["snow"]["freshness"] = [0.01, 0.02, 0.03], 0.3
    patch["snow"]["water"][:3] = density * patch["snow"]["thickness"][:3]
    set_ground_albedo(patch, soil, work["ground"], params)
    snow = np.average([[0.95, 0.72], [0.61, 0.38]], axis=0, weights=[0.3, 0.7])
    assert work["ground"]["albedo"][:2] == pytest.approx(
        covered * snow + (1 - covered) * np.array([0.16, 0.25])
    )


@pytest.mark.parametrize(("relative", "wetness"), [(0.0, 0.0), (1 / 3, 0.25), (2 / 3, 0.75), (1.3, 1.0)])
def test_vapour_leaves_soil_through_pores_litter_and_air_in_series(bare, relative, wetness):
    """Longo et al. (2019), eqs. 70 and 71; Sellers et al. (1992); Sakaguchi and Zeng (2009), for half a leaf layer."""
    patch, soil, work, params = bare(
        {"temperature": 298.15},
        dry_soil_resistance=np.exp(8.206),
        soil_resistance_decay=4.255,
        litter_vapour_resistance=(1 - np.exp(-0.5)) / 0.004,
    )
    ground, residual, pores = work["ground"], soil["residual_saturation"][0], soil["saturated_water"][0]
    saturation = residual + relative * (soil["field_saturation"] - residual)
    patch["soil"]["water"][0], patch["canopy"]["litter_cover"], patch["air"]["drag"] = (
        saturation * pores,
        0.6,
        0.08,
    )
    work["weather"]["density"], work["weather"]["wind"], ground["conductance"] = 1.15, 3.0, 1.15 / 120
    diagnose_suction(patch["soil"], soil, work["flow"])
    prepare_ground_surface(patch, soil, work, params)
    seconds_per_metre = 120 + np.exp(8.206 - 4.255 * saturation) + 0.6 * (1 - np.exp(-0.5)) / (0.004 * 0.24)
    assert ground["vapour_conductance"] == pytest.approx(wetness * 1.15 / seconds_per_metre)
    kelvin_s_law = -0.018015 * 9.80665 * work["flow"]["suction"][0] / (8.31446 * 298.15)
    assert np.log(ground["pore_humidity"]) == pytest.approx(kelvin_s_law, rel=1e-3)
    assert 1800 * ground["greatest_evaporation"] == pytest.approx((saturation - residual) * pores / 2)
    assert (ground["water_enthalpy"], ground["greatest_melt"]) == pytest.approx((25 * WATER, 0))


def test_vapour_from_half_frozen_soil_takes_ice_and_liquid_in_proportion(bare):
    patch, soil, work, params = bare()
    patch["soil"]["temperature"][0], patch["soil"]["ice"][0] = 0.0, 0.4 * patch["soil"]["water"][0]
    work["weather"]["density"], work["weather"]["wind"], patch["air"]["drag"] = 1.2, 3.0, 0.1
    prepare_ground_surface(patch, soil, work, params)
    assert work["ground"]["water_enthalpy"] == pytest.approx(-0.4 * FUSION)


def test_snow_is_a_saturated_surface_that_can_lose_no_more_than_its_mass(bare):
    patch, soil, work, params = bare()
    mass, celsius, ground = np.array([8.0, 30, 12]), np.array([-10.0, -5, -1]), work["ground"]
    patch["snow"]["water"][:3], patch["snow"]["enthalpy"][:3] = mass, mass * (ICE * celsius - FUSION)
    patch["snow"]["thickness"][:3] = mass / 100
    ground["conductance"], work["weather"]["density"], work["weather"]["wind"] = 0.01, 1.2, 3.0
    diagnose_suction(patch["soil"], soil, work["flow"])
    prepare_ground_surface(patch, soil, work, params)
    assert (ground["snowy"], ground["vapour_conductance"], ground["pore_humidity"]) == pytest.approx(
        (1, 0.01, 1)
    )
    assert 1800 * ground["greatest_evaporation"] == pytest.approx(50)
    assert 1800 * ground["greatest_melt"] == pytest.approx(50 * FUSION + ICE * (80 + 150 + 12))
    assert ground["water_enthalpy"] == pytest.approx(-10 * ICE - FUSION)


@pytest.mark.parametrize(("skin", "ice_s"), [(-6.0, -6.0), (2.0, 0.0)])
def test_a_host_s_snow_is_a_slab_of_calonne_s_conductivity(bare, skin, ice_s):
    """Calonne et al. (2011) give 0.2121 W m-1 K-1 at 300 kg m-3."""
    patch, _, work, params = bare(host_snow_density=300)
    ground = work["ground"]
    ground["resistance"], ground["conductance"], patch["soil"]["skin_temperature"] = 0.05, 0.01, skin
    prepare_host_snow(patch, 0.4, work, params)
    assert (ground["snowy"], ground["vapour_conductance"], ground["pore_humidity"]) == (1, 0.01, 1)
    assert ground["resistance"] == pytest.approx(0.05 + 0.4 / 0.2121)
    assert (1800 * ground["greatest_evaporation"], 1800 * ground["greatest_melt"]) == pytest.approx(
        (120, 120 * FUSION)
    )
    assert ground["water_enthalpy"] == pytest.approx(ICE * ice_s - FUSION)


def test_a_host_s_albedo_stands_once_it_is_given():
    patch, soil, cell, setup, work = under_a_host(HOST_GROUND)
    set_ground_albedo(patch, soil, work["ground"], setup["parameters"])
    for given, expected in (((-1, -1), work["ground"]["albedo"][:2].copy()), ((0.3, 0.4), (0.3, 0.4))):
        cell["inputs"]["ground_albedo_visible"], cell["inputs"]["ground_albedo_infrared"] = given
        choose_ground_albedo(patch, cell, setup, work)
        assert work["ground"]["albedo"][:2] == pytest.approx(expected)


def test_a_host_s_soil_is_taken_as_it_is_and_frozen_through_below_zero():
    patch, soil, cell, setup, work = under_a_host(HOST_GROUND)
    cell["inputs"]["soil_moisture"][:3], cell["inputs"]["soil_temperature"][:3] = (
        [0.1, 0.25, 0.3],
        [268.15, 275.15, 285.15],
    )
    adopt_host_soil(patch["soil"], soil, cell, setup, work)
    assert patch["soil"]["water"][:3] == pytest.approx([10, 25, 30])
    assert patch["soil"]["temperature"][:3] == pytest.approx([-5, 2, 12])
    assert patch["soil"]["ice"][:3] == pytest.approx([10, 0, 0])
    assert work["report"]["carried_heat"] == 0


def test_a_host_s_water_comes_and_goes_in_the_state_of_its_layer():
    patch, soil, cell, setup, work = under_a_host(HOST_WATER)
    cell["inputs"]["soil_moisture"][:3] = [0.26, 0.16, 0.23]
    adopt_host_soil(patch["soil"], soil, cell, setup, work)
    assert patch["soil"]["temperature"][:3] == pytest.approx([8, 0, -4])
    assert patch["soil"]["ice"][:3] == pytest.approx([0, 4, 23])
    assert 1800 * work["report"]["carried_heat"] == pytest.approx(
        6 * 8 * WATER + FUSION - 3 * (4 * ICE + FUSION)
    )


@pytest.mark.parametrize(
    ("mode", "snowy", "snow_and_vapour"),
    [(HOST_GROUND, 1, -9e4 - 360), (HOST_WATER, 0, -360), (HOST_WATER, 1, 0)],
)
def test_the_host_is_told_the_heat_of_the_water_that_crosses_into_its_ground(mode, snowy, snow_and_vapour):
    """Snow, and the vapour that leaves it, count only where the host owns the snow."""
    patch, soil, _, setup, work = under_a_host(mode)
    ground, report = work["ground"], work["report"]
    ground["snowy"], ground["rain_enthalpy"], ground["snow_enthalpy"] = snowy, 5e4, -9e4
    ground["evaporation"], ground["water_enthalpy"], report["root_uptake"][:2] = (
        1e-5,
        2e4,
        [0.3 / 1800, 0.1 / 1800],
    )
    ground["snow_share"], ground["soil_water_enthalpy"] = snowy, 2e4
    report_to_host(patch["soil"], soil, setup, work)
    joules = 5e4 - 0.3 * 8 * WATER + snow_and_vapour
    assert (1800 * report["ground_carried_heat"], 1800 * report["carried_heat"]) == pytest.approx(
        (joules, -joules)
    )


def test_patchy_snow_and_the_soil_between_give_vapour_side_by_side(bare):
    patch, soil, work, params = bare({"temperature": 274.15}, snow_masking_depth=0.02)
    ground = work["ground"]
    ground["conductance"], work["weather"]["density"], work["weather"]["wind"] = 0.01, 1.2, 3.0
    diagnose_suction(patch["soil"], soil, work["flow"])
    prepare_ground_surface(patch, soil, work, params)
    of_soil = ground["vapour_conductance"]
    patch["snow"]["water"][0], patch["snow"]["thickness"][0], patch["snow"]["enthalpy"][0] = (
        2,
        0.02,
        -2 * FUSION,
    )
    prepare_ground_surface(patch, soil, work, params)
    share = 0.01 / (0.01 + of_soil)
    assert 0 < of_soil < 0.01
    assert (ground["vapour_conductance"], ground["snow_share"]) == pytest.approx(
        ((0.01 + of_soil) / 2, share)
    )
    assert ground["water_enthalpy"] == pytest.approx((1 - share) * WATER - share * FUSION)
