"""Conduction through snow and soil. Only the last test reaches the bottom of the column."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import erf, erfc
from support import parts, simulation

from crownwise.processes.ground.snow import snow_conductivity
from crownwise.processes.ground.soil_heat import (
    FREEZING_RANGE,
    conduct_heat,
    diagnose_soil,
    prepare_conduction,
    soil_conductivity,
)

pytestmark = pytest.mark.quick

WATER, ICE, FUSION = 4186.0, 2093.0, 3.337e5
#: Côté and Konrad (2005), for silty and clayey soils.
KAPPA = {"kersten_thawed": 1.9, "kersten_frozen": 0.85}
#: So deep that no heat from the top reaches the end in a step.
DEEP = [0.02, 0.03, 0.05, 0.1, 0.2, 0.4, 0.8, 1.0, 1.0, 1.0]


def cote_and_konrad(soil, saturation, frozen):
    """Their normalised conductivity, with the dry and the saturated soil multiplied out."""
    kappa, full = (0.85, soil["frozen_conduction"][0]) if frozen else (1.9, soil["wet_conduction"][0])
    dry = soil["dry_conduction"][0]
    return (kappa * saturation * full + (1 - saturation) * dry) / (kappa * saturation + 1 - saturation)


def hold_surface(patch, soil, work, params, temperature):
    prepare_conduction(patch, soil, work, 0.0, params)
    work["ground"]["heat"] = (temperature - work["ground"]["free_temperature"]) / work["ground"]["resistance"]
    conduct_heat(patch, soil, work)
    diagnose_soil(patch["soil"], soil)


@pytest.mark.parametrize("frozen", [False, True])
def test_conductivity_rises_with_saturation_as_cote_and_konrad_s(bare, frozen):
    _, soil, _, params = bare(**KAPPA)
    for saturation in (0.0, 0.1, 0.5, 1.0, 1.2):
        water = saturation * soil["saturated_water"][0]
        expected = cote_and_konrad(soil, min(saturation, 1), frozen)
        assert soil_conductivity(soil, 0, water, frozen * water, params) == pytest.approx(expected)


def test_dry_loam_conducts_as_cote_and_konrad_s_natural_soils(bare):
    """Their fit, 0.75 * 10 ** (-1.2 * porosity), is independent of Johansen's, which the model uses."""
    _, soil, _, params = bare(**KAPPA)
    assert soil_conductivity(soil, 0, 0.0, 0.0, params) == pytest.approx(
        0.75 * 10 ** (-1.2 * 0.4386), rel=0.1
    )


def test_saturated_soil_s_conductivity_is_linear_in_its_frozen_share(bare):
    _, soil, _, params = bare(**KAPPA)
    water = soil["saturated_water"][0]
    expected = 0.7 * soil["wet_conduction"][0] + 0.3 * soil["frozen_conduction"][0]
    assert soil_conductivity(soil, 0, water, 0.3 * water, params) == pytest.approx(expected)


def test_snow_conducts_as_calonne_s_fit():
    """Calonne et al. (2011): 2.5e-6 rho^2 - 1.23e-4 rho + 0.024, worked by hand."""
    found = [snow_conductivity(density) for density in (100.0, 300.0, 500.0)]
    assert found == pytest.approx([0.0367, 0.2121, 0.5875])


def test_a_warmed_surface_heats_the_soil_as_it_would_a_half_space(bare):
    """Carslaw and Jaeger's error function, and the heat that has entered by then."""
    thickness = [0.01] * 12 + [0.02, 0.03, 0.05, 0.1, 0.3, 1.0]
    patch, soil, work, params = bare(
        {"thicknesses": thickness, "moisture": 0.25, "temperature": 278.15}, **KAPPA
    )
    conductivity = cote_and_konrad(soil, 0.25 / 0.4386, False)
    capacity, before = soil["mineral_capacity"][0] / 0.01 + 250 * WATER, patch["soil"]["enthalpy"][:18].sum()
    work["weather"]["seconds"] = 45.0
    for _ in range(80):
        hold_surface(patch, soil, work, params, 15.0)
    reach = 2 * np.sqrt(conductivity / capacity * 3600)
    assert patch["soil"]["temperature"][:12] == pytest.approx(
        5 + 10 * erfc(soil["depth"][:12] / reach), abs=0.05
    )
    entered = patch["soil"]["enthalpy"][:18].sum() - before
    assert entered == pytest.approx(10 * capacity * reach / np.sqrt(np.pi), rel=0.01)


def test_frost_advances_as_in_neumann_s_solution(bare):
    thickness = [0.01] * 12 + [0.1, 1.0]
    patch, soil, work, params = bare(
        {"thicknesses": thickness, "moisture": 0.3, "temperature": 273.15}, **KAPPA
    )
    capacity = soil["mineral_capacity"][0] / 0.01 + 300 * ICE
    stefan = 10 * capacity / (300 * FUSION)
    root = brentq(lambda x: np.sqrt(np.pi) * x * np.exp(x * x) * erf(x) - stefan, 0.01, 2)
    work["weather"]["seconds"] = 120.0
    for _ in range(120):
        hold_surface(patch, soil, work, params, -10.0)
    front = 2 * root * np.sqrt(cote_and_konrad(soil, 0.3 / 0.4386, True) / capacity * 14400)
    assert patch["soil"]["ice"][:14].sum() / 300 == pytest.approx(front, rel=0.03)


@pytest.mark.parametrize("snowy", [False, True])
def test_a_step_is_backward_euler_on_a_chain_of_resistances(bare, snowy):
    """Fourier's law (Longo et al. 2019, eqs. 26 and 27) as a dense system, with litter on top of the soil.

    Partly frozen soil has an apparent capacity: the latent heat that would end the mixture, over FREEZING_RANGE.
    """
    patch, soil, work, params = bare({"thicknesses": DEEP, "temperature": 277.15}, **KAPPA)
    column, count, litter = patch["soil"], len(DEEP), 0.12
    water = column["water"][:count] = soil["saturated_water"][:count] * np.linspace(0.4, 0.9, count)
    temperature, ice = np.array([-3, 0, 0, 2] + [4.0] * 6), water * np.array([1, 0.8, 0.3] + [0] * 7)
    capacity = soil["mineral_capacity"][:count] + ICE * ice + WATER * (water - ice)
    column["enthalpy"][:count] = capacity * temperature - FUSION * ice
    diagnose_soil(column, soil)
    capacity[1:3] += FUSION * water[1:3] * [0.2, 0.3] / FREEZING_RANGE
    whole = [DEEP[k] / soil_conductivity(soil, k, water[k], ice[k], params) for k in range(count)]
    if snowy:
        mass, frozen, cold = np.array([8.0, 30, 60]), np.array([8.0, 28, 60]), np.array([-9.0, 0, -2])
        patch["snow"]["water"][:3], patch["snow"]["thickness"][:3] = mass, mass / [100, 300, 500]
        patch["snow"]["enthalpy"][:3] = frozen * (ICE * cold - FUSION)
        temperature, capacity = (
            np.r_[cold, temperature],
            np.r_[ICE * frozen + WATER * (mass - frozen), capacity],
        )
        whole = np.r_[patch["snow"]["thickness"][:3] / [0.0367, 0.2121, 0.5875], whole]
    top = 3 * snowy
    links = np.convolve(whole, [0.5, 0.5])[:-1]
    links[top] += litter
    drops = np.diff(np.eye(len(links)), axis=0)
    matrix = np.diag(capacity / 1800) + drops.T @ np.diag(1 / links[1:]) @ drops

    def enthalpies():
        return np.r_[patch["snow"]["enthalpy"][:top], column["enthalpy"][:count]]

    before, melt = enthalpies(), 15.0 * snowy
    prepare_conduction(patch, soil, work, litter, params)
    for conducted in (0.0, 40.0):
        entering = conducted * np.eye(len(links))[0]
        after = np.linalg.solve(matrix, capacity / 1800 * temperature + entering)
        skin = work["ground"]["free_temperature"] + conducted * work["ground"]["resistance"]
        assert skin == pytest.approx(after[0] + conducted * links[0])
    work["ground"]["heat"], work["ground"]["melt"] = 40.0 + melt, melt
    conduct_heat(patch, soil, work)
    gained = capacity * (after - temperature)
    gained[0] += 1800 * melt
    assert (enthalpies() - before)[:-3] == pytest.approx(gained[:-3], abs=1e-2)


def test_a_dusting_melts_but_does_not_insulate(bare):
    patch, soil, work, params = bare({"thicknesses": DEEP, "temperature": 274.0})
    prepare_conduction(patch, soil, work, 0.1, params)
    uncovered, before = work["ground"]["resistance"], patch["soil"]["enthalpy"][:7].sum()
    patch["snow"]["water"][0], patch["snow"]["enthalpy"][0], patch["snow"]["thickness"][0] = (
        0.5,
        -0.5 * FUSION,
        0.005,
    )
    prepare_conduction(patch, soil, work, 0.1, params)
    work["ground"]["heat"], work["ground"]["melt"] = 50.0, 30.0
    conduct_heat(patch, soil, work)
    assert work["ground"]["resistance"] == pytest.approx(uncovered)
    assert patch["snow"]["enthalpy"][0] == pytest.approx(1800 * 30 - 0.5 * FUSION)
    assert patch["soil"]["enthalpy"][:7].sum() - before == pytest.approx(1800 * 20)


@pytest.mark.parametrize(("conductivity", "rock"), [(0, 0), (3, 8 * 2e6)])
def test_heat_spreads_evenly_through_the_soil_and_eight_metres_of_rock(bare, conductivity, rock):
    patch, soil, work, params = bare(
        {"thicknesses": [0.02, 0.03, 0.05], "moisture": 0.25, "temperature": 278.15}
    )
    params["bedrock_conductivity"], work["weather"]["seconds"] = conductivity, 1e7
    for heat in [0.1] + [0.0] * 40:
        prepare_conduction(patch, soil, work, 0.0, params)
        work["ground"]["heat"] = heat
        conduct_heat(patch, soil, work)
        diagnose_soil(patch["soil"], soil)
    capacity = soil["mineral_capacity"][:3].sum() + 25 * WATER + rock
    assert patch["soil"]["temperature"][:3] - 5 == pytest.approx(1e6 / capacity, rel=1e-5)


def test_the_rock_takes_up_a_yearly_wave_as_a_half_space_does(bare):
    """Its flux leads the temperature by 45 degrees, with the amplitude sqrt(k C w) per kelvin (Carslaw and Jaeger 1959)."""
    patch, soil, work, params = bare({"thicknesses": [0.005] * 3, "moisture": 0.25, "temperature": 288.15})
    work["weather"]["seconds"], ground, fluxes = 365 * 864, work["ground"], []
    phases = 2 * np.pi * np.arange(1, 301) / 100
    for phase in phases:
        prepare_conduction(patch, soil, work, 0.0, params)
        ground["heat"] = (15 + np.sin(phase) - ground["free_temperature"]) / ground["resistance"]
        fluxes.append(ground["heat"])
        conduct_heat(patch, soil, work)
        diagnose_soil(patch["soil"], soil)
    wave = 2j * np.mean((fluxes * np.exp(-1j * phases))[-100:])
    assert abs(wave) == pytest.approx(np.sqrt(3 * 2e6 * 2 * np.pi / 31536000), rel=0.1)
    assert np.angle(wave, deg=True) == pytest.approx(45, abs=5)


def test_warm_soil_melts_the_base_of_a_ripe_pack_whatever_its_depth():
    """The pack's base is at 0 °C, so only half of the top soil layer and the litter resist the flow."""
    model = simulation(soil={"thicknesses": [0.5] * 3, "temperature": 277.15}, vegetation={"pfts": []}).model
    patch, soil, work, params = parts(model)
    work["weather"]["seconds"], snow = 10.0, patch["snow"]
    snow["water"][:3], snow["thickness"][:3], snow["enthalpy"][:3] = 100, 0.4, -0.95 * 100 * 3.337e5
    before = snow["enthalpy"].sum()
    prepare_conduction(patch, soil, work, 0.1, params)
    conduct_heat(patch, soil, work)
    resistance = 0.1 + 0.25 / soil_conductivity(soil, 0, patch["soil"]["water"][0], 0.0, params)
    assert (snow["enthalpy"].sum() - before) / 10 == pytest.approx(4 / resistance, rel=1e-3)
    assert 300 - snow["water"].sum() == pytest.approx(work["ground"]["basal_melt"])
    assert work["ground"]["basal_melt"] == pytest.approx(10 * 4 / resistance / 3.337e5, rel=1e-3)
