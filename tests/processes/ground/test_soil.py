import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.special import erf
from support import PLAIN_COLUMN, parts, simulation

from crownwise.processes.ground.pedotransfer import Makeup
from crownwise.processes.ground.soil_carbon import decompose, moisture_factor, temperature_factor
from crownwise.processes.ground.soil_heat import (
    conduct_heat,
    diagnose_soil,
    prepare_conduction,
    soil_conductivity,
)
from crownwise.processes.ground.soil_properties import soil_profile
from crownwise.processes.ground.soil_water import update_soil_water


def column(seconds=1800, **soil):
    patch, profile, work, params = parts(simulation(soil=PLAIN_COLUMN | soil, vegetation={"pfts": []}).model)
    work["weather"]["seconds"], params["soil_water_tolerance"] = seconds, 0  # these tests are of the solver
    return patch, profile, work, params


def hold_surface(patch, soil, work, params, temperature):
    prepare_conduction.compiled(patch, soil, work, 0.0, params)
    ground = work["ground"]
    ground["heat"] = (temperature - ground["free_temperature"]) / ground["resistance"]
    conduct_heat.compiled(patch, soil, work)
    diagnose_soil.compiled(patch["soil"], soil)


def rain_on(patch, soil, work, params, millimetres, celsius=10.0, water_table=0.0):
    work["ground"]["rain"], work["ground"]["rain_enthalpy"] = millimetres, millimetres * 4186 * celsius
    for name in ("runoff", "recharge", "drainage", "infiltration"):
        work["report"][name] = 0
    update_soil_water.compiled(patch["soil"], soil, work, water_table, params)


def test_heat_follows_the_damped_sine_wave():
    patch, soil, work, params = column(120, thicknesses=[0.015] * 32, moisture=0.25, temperature=288.15)
    water, frequency = patch["soil"]["water"][0], 2 * np.pi / 86400
    diffusivity = (
        soil_conductivity(soil, 0, water, 0.0, params) * 0.015 / (soil["mineral_capacity"][0] + 4186 * water)
    )
    depth = soil["depth"][:15] / np.sqrt(2 * diffusivity / frequency)
    for step in range(1, 12 * 720):
        hold_surface(patch, soil, work, params, 15 + 10 * np.sin(frequency * 120 * step))
        if step > 11 * 720 and step % 60 == 0:
            expected = 15 + 10 * np.exp(-depth) * np.sin(frequency * 120 * step - depth)
            assert patch["soil"]["temperature"][:15] == pytest.approx(expected, abs=0.06)


def test_frost_follows_the_stefan_problem():
    patch, soil, work, params = column(thicknesses=[0.03] * 32, moisture=0.3, temperature=273.15)
    water = patch["soil"]["water"][0]
    capacity, latent = (soil["mineral_capacity"][0] + 2093 * water) / 0.03, 3.337e5 * water / 0.03
    diffusivity = soil_conductivity(soil, 0, water, water, params) / capacity
    root = brentq(lambda x: x * np.exp(x * x) * erf(x) - 10 * capacity / latent / np.sqrt(np.pi), 0.01, 2)
    for step in range(1, 15 * 48 + 1):
        hold_surface(patch, soil, work, params, -10.0)
        if step % 240 == 0:
            front = 0.03 * patch["soil"]["ice"].sum() / water
            assert front == pytest.approx(2 * root * np.sqrt(diffusivity * 1800 * step), rel=0.02)


def campbell(soil, k, suction):
    ratio = np.maximum(suction / soil["air_entry"][k], 1.0)
    return soil["saturated_conductivity"][k] * ratio ** -(2 + 3 / soil["pore_exponent"][k])


def test_steady_rain_on_layered_soil_gives_the_integrated_profile():
    """Loam over sand: Darcy's law, integrated up from unit gradient in the sand, with a layer's offset allowed for."""
    patch, soil, work, params = column(thicknesses=[0.04] * 32, moisture=0.2, temperature=283.15)
    layered = soil_profile(
        np.full(32, 0.04), Makeup(np.repeat([40.0, 70.0], [24, 8]), np.repeat([20.0, 10.0], [24, 8])), 0.2
    )[0]
    rain = 20 / 86400
    for _ in range(48 * 60):
        rain_on(patch, layered, work, params, rain * 1800)
    assert work["report"]["drainage"] == pytest.approx(rain, rel=1e-6)
    suction = work["flow"]["suction"][:32]
    assert campbell(layered, 31, suction[26:]) == pytest.approx(rain, rel=1e-4)
    depths = soil["depth"][23::-1]
    exact = solve_ivp(
        lambda z, s: rain / campbell(layered, 0, s) - 1,
        depths[[0, -1]],
        [suction[23]],
        t_eval=depths,
        rtol=1e-9,
    )
    assert np.ptp(exact.y[0]) > 0.1
    assert suction[23::-1] == pytest.approx(exact.y[0], rel=2e-3)


def test_a_wetting_front_does_not_depend_on_the_step():
    profiles = []
    for seconds in (60, 3600):
        patch, soil, work, params = column(seconds, sand=70, clay=10, moisture=0.08, temperature=283.15)
        for _ in range(3 * 3600 // seconds):
            rain_on(patch, soil, work, params, 20 * seconds / 3600)
        profiles.append(patch["soil"]["water"][:12] / soil["saturated_water"][:12])
    assert profiles[0][0] > 0.8
    assert profiles[1] == pytest.approx(profiles[0], abs=0.02)


def test_rain_beyond_the_conductivity_runs_off():
    patch, soil, work, params = column(sand=10, clay=50, moisture=0.47, temperature=283.15)
    for _ in range(100):
        rain_on(patch, soil, work, params, 25.0)
    assert work["report"]["runoff"] == pytest.approx(25 / 1800 - soil["saturated_conductivity"][0], rel=1e-3)


@given(st.sampled_from([(95, 2), (40, 20), (5, 70)]), st.integers(0, 999), st.floats(0, 200))
def test_any_profile_keeps_its_water_and_bounds_and_temperatures(texture, seed, rain):
    patch, soil, work, params = column(
        sand=texture[0], clay=texture[1], bottom="hillslope", macropore_conductivity_mm_per_day=480
    )
    state, pores, random = patch["soil"], soil["saturated_water"][:12], np.random.default_rng(seed)
    state["water"][:12] = pores * random.uniform(soil["residual_saturation"][0], 1, 12)
    state["enthalpy"][:12] = random.uniform(5, 20, 12) * (
        soil["mineral_capacity"][:12] + 4186 * state["water"][:12]
    )
    before = state["water"].sum() + rain
    rain_on(patch, soil, work, params, rain)
    left = 1800 * (work["report"]["runoff"] + work["report"]["drainage"])
    assert state["water"].sum() + state["pond"] + state["groundwater"] + left == pytest.approx(
        before, rel=1e-13
    )
    assert (state["water"][:12] <= pores + 1e-8).all()
    assert (state["water"][:12] >= pores * soil["residual_saturation"][0] - 1e-8).all()
    assert 5 <= state["temperature"][:12].min() <= state["temperature"][:12].max() <= 20


@pytest.mark.quick
def test_texture_gives_cosby_s_loam():
    loam = soil_profile(np.ones(1), Makeup(43.0, 18.0), 0.2)[0]
    assert loam["saturated_water"][0] == pytest.approx(439, rel=0.02)  # Cosby et al. (1984), Table 3
    assert loam["pore_exponent"][0] == pytest.approx(5.25, rel=0.15)
    assert loam["saturated_conductivity"][0] == pytest.approx(3.4e-3, rel=0.3)


def test_soil_carbon_follows_its_exact_solution():
    patch, soil, work, params = column(21600, temperature=293.15)
    work["flow"]["saturation"], work["weather"]["steps_left"] = 0.8, 1
    residual = soil["residual_saturation"][0]
    time = (
        temperature_factor(20.0, params)
        * moisture_factor((0.8 - residual) / (1 - residual), params)
        * 1461
        / 365.25
    )
    rates = {"fast_decay": 11, "structural_decay": 0.8, "slow_decay": 0.2, "humified_fraction": 0.2}
    patch["litter"], setup = 0, simulation(physics={"decay": "ed2", "parameters": rates}).model.setup[0]
    pools = patch["soil_carbon"]
    pools["fast"], pools["structural"], pools["slow"] = 0.3, 6, 8
    for _ in range(4 * 1461):
        decompose.compiled(patch, soil, work, setup)
    humus = 8 * np.exp(-0.2 * time)
    for first, rate in ((0.3, 11), (6, 0.8)):
        humus += 0.2 * rate * first * (np.exp(-0.2 * time) - np.exp(-rate * time)) / (rate - 0.2)
    assert (pools["structural"], pools["slow"]) == pytest.approx((6 * np.exp(-0.8 * time), humus), rel=1e-3)


@pytest.mark.parametrize("water_table", [-0.1, 0.1, 0.9, 1.8])
def test_soil_over_a_water_table_comes_to_hydrostatic_rest(water_table):
    patch, soil, work, params = column(
        bottom="water_table", depth=1.5, sand=70, clay=10, moisture=0.2, temperature=283
    )
    before, drained = patch["soil"]["water"].sum(), 0.0
    for _ in range(48 * 400):
        rain_on(patch, soil, work, params, 0.0, water_table=water_table)
        drained += 1800 * work["report"]["drainage"]
    resting = np.maximum(water_table - soil["depth"][:12], soil["air_entry"][:12])
    assert work["flow"]["suction"][:12] == pytest.approx(resting, rel=0.01)
    assert drained == pytest.approx(before - patch["soil"]["water"].sum())


def test_a_far_water_table_drains_freely_and_bedrock_fills_up():
    drainage = {}
    for bottom in ("free_drainage", "water_table", "bedrock"):
        patch, soil, work, params = column(bottom=bottom, depth=0.5, moisture=0.3, temperature=283)
        for _ in range(48 * 20):
            rain_on(patch, soil, work, params, 0.5, water_table=500.0)
        drainage[bottom] = work["report"]["drainage"]
    assert drainage["water_table"] == pytest.approx(drainage["free_drainage"], rel=1e-6)
    assert (drainage["bedrock"], work["report"]["runoff"]) == pytest.approx((0, 0.5 / 1800))
    assert patch["soil"]["water"][:12] == pytest.approx(soil["saturated_water"][:12])
