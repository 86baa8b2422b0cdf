"""Darcy's law, the boundaries of the flow, and the heat that water carries."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from crownwise.processes.ground.pedotransfer import Makeup
from crownwise.processes.ground.richards import (
    FRINGE_TIME,
    diagnose_suction,
    linearise_fluxes,
    set_bottom,
    solve_flow,
)
from crownwise.processes.ground.soil_heat import diagnose_soil
from crownwise.processes.ground.soil_properties import soil_profile
from crownwise.processes.ground.soil_water import advection_number, move_water, update_soil_water

pytestmark = pytest.mark.quick

WATER = 4186.0
LAYERS = [0.04, 0.06, 0.1, 0.2]


def fill(column, soil, saturation, celsius=10.0):
    count = soil["layers"]
    column["water"][:count] = soil["saturated_water"][:count] * saturation
    column["enthalpy"][:count] = (
        soil["mineral_capacity"][:count] + WATER * column["water"][:count]
    ) * celsius
    diagnose_soil(column, soil)


def darcy(soil, water, ice=0.0):
    """The flux out of each layer, with free drainage from the last (Longo et al. 2019, eqs. 28 and 29).

    The curves are Campbell's (1974), at the mean state of two layers. Ice-filled pores lose six decades of
    conductivity (Swenson et al. 2012).
    """
    count = soil["layers"]

    def faces(values):
        return np.r_[(values[:-1] + values[1:]) / 2, values[-1]]

    pores, b = soil["saturated_water"][:count], soil["pore_exponent"][:count]
    head = -soil["air_entry"][:count] * (water / pores) ** -b - soil["depth"][:count]
    conductivity = faces(water / pores) ** (2 * faces(b) + 3) / faces(
        1 / soil["saturated_conductivity"][:count]
    )
    return (
        conductivity * 1e-6 ** faces(ice / pores) * np.r_[-np.diff(head) / np.diff(soil["depth"][:count]), 1]
    )


def linearise(column, soil, flow, params, water_table=0.0):
    diagnose_suction(column, soil, flow)
    linearise_fluxes(column, soil, flow, params)
    set_bottom(column, soil, flow, water_table, params)


def test_only_liquid_above_the_residual_is_available(bare):
    patch, soil, work, _ = bare({"thicknesses": LAYERS})
    pores, residual = soil["saturated_water"][:4], soil["residual_saturation"][0]
    fill(patch["soil"], soil, np.array([0.6, 0.6, 0.6, residual / 2]))
    patch["soil"]["ice"][:4] = pores * [0, 0.5, 0.6, 0]
    diagnose_suction(patch["soil"], soil, work["flow"])
    assert work["flow"]["available"][:4] / pores == pytest.approx([0.6 - residual, 0.1, 0, 0])


def test_fluxes_and_their_slopes_are_darcy_s_in_layered_icy_soil(bare):
    patch, _, work, params = bare({"thicknesses": LAYERS}, ice_impedance=6)
    soil = soil_profile(
        np.array(LAYERS), Makeup(np.array([60, 45, 40, 30]), np.array([12, 18, 20, 25])), 0.2
    )[0]
    fill(patch["soil"], soil, np.array([0.62, 0.66, 0.74, 0.76]))
    water, flow = patch["soil"]["water"][:4], work["flow"]
    ice = patch["soil"]["ice"][:4] = water * [0.2, 0.1, 0.05, 0.15]
    linearise(patch["soil"], soil, flow, params)
    slopes = np.array([darcy(soil, water + 1e-20j * nudge, ice).imag / 1e-20 for nudge in np.eye(4)])
    assert flow["flux"][1:5] == pytest.approx(darcy(soil, water, ice), rel=1e-9, abs=0)
    assert flow["by_above"][1:5] == pytest.approx(np.diag(slopes), rel=1e-9, abs=0)
    assert flow["by_below"][1:4] == pytest.approx(np.diag(slopes, -1), rel=1e-9, abs=0)


def test_a_sub_step_is_one_newton_step_of_backward_euler(bare):
    patch, soil, work, params = bare({"thicknesses": LAYERS})
    fill(patch["soil"], soil, np.array([0.8, 0.74, 0.78, 0.82]))
    water, inflow = patch["soil"]["water"][:4], 4e-4

    def gains(water):
        return -np.diff(np.r_[inflow, darcy(soil, water)])

    jacobian = np.array([gains(water + 1e-20j * nudge).imag / 1e-20 for nudge in np.eye(4)]).T
    change = np.linalg.solve(np.eye(4) / 900 - jacobian, gains(water))
    linearise(patch["soil"], soil, work["flow"], params)
    largest = solve_flow(patch["soil"], soil, work["flow"], inflow, 900.0)
    assert work["flow"]["moved"][:5] == pytest.approx(900 * inflow - np.r_[0, change.cumsum()])
    assert largest == pytest.approx(np.abs(change / soil["saturated_water"][:4]).max())


@pytest.mark.parametrize(
    ("wanted", "available", "room", "moved"),
    [
        ([2, 9, 0], [1, 9], [9, 9], [2, 3, 0]),  # the top layer runs dry
        ([0, 2, 9], [9, 3], [9, 9], [0, 2, 5]),  # the lower one does
        ([8, 8, 1], [9, 9], [2, 3], [6, 4, 1]),  # both fill
        ([0, -5, 0], [9, 1], [9, 9], [0, -1, 0]),  # a frozen last layer draws nothing through the bottom
    ],
)
def test_no_layer_gives_more_than_it_has_or_takes_more_than_fits(bare, wanted, available, room, moved):
    patch, soil, work, _ = bare({"thicknesses": [0.1, 0.1]})
    flow, patch["soil"]["water"][:2] = work["flow"], soil["saturated_water"][:2] - room
    flow["free_layers"], flow["flux"][:3], flow["available"][:2] = 2, np.array(wanted) / 100, available
    solve_flow(patch["soil"], soil, flow, wanted[0] / 100, 100.0)
    assert flow["moved"][:3] == pytest.approx(moved)


def test_a_wetting_front_follows_a_stiff_solver_through_a_long_step(bare):
    patch, soil, work, params = bare({"thicknesses": LAYERS})
    fill(patch["soil"], soil, 0.5)
    work["weather"]["seconds"], work["ground"]["rain"], work["ground"]["rain_enthalpy"] = (
        7200.0,
        20.0,
        20 * WATER * 10,
    )
    start, pores = patch["soil"]["water"][:4].copy(), soil["saturated_water"][:4]
    exact = solve_ivp(
        lambda _, w: -np.diff(np.r_[20 / 7200, darcy(soil, w)]), (0, 7200), start, "LSODA", rtol=1e-7
    )
    update_soil_water(patch["soil"], soil, work, 0.0, params)
    assert patch["soil"]["water"][:4] / pores == pytest.approx(exact.y[:, -1] / pores, abs=0.012)
    assert 7200 * work["report"]["infiltration"] == pytest.approx(20)
    assert 7200 * work["report"]["drainage"] == pytest.approx(
        20 + start.sum() - patch["soil"]["water"][:4].sum()
    )
    assert patch["soil"]["temperature"][:4] == pytest.approx(10)


@pytest.mark.parametrize("bottom", ["bedrock", "water_table"])
def test_bedrock_stops_drainage_and_a_water_table_sets_capillary_rise_against_it(bare, bottom):
    """The rise is the conductivity at hydrostatic suction: the leading factor in Eagleson (1978)."""
    patch, soil, work, params = bare({"thicknesses": LAYERS, "bottom": bottom})
    fill(patch["soil"], soil, 0.7)
    linearise(patch["soil"], soil, work["flow"], params, water_table=1.1)
    rise = soil["saturated_conductivity"][3] * (soil["air_entry"][3] / 0.8) ** (
        2 + 3 / soil["pore_exponent"][3]
    )
    expected = 0 if bottom == "bedrock" else darcy(soil, patch["soil"]["water"][:4])[3] - rise
    assert work["flow"]["flux"][4] == pytest.approx(expected)


def test_layers_in_the_capillary_fringe_relax_to_hydrostatic_water_as_their_ice_allows(bare):
    patch, soil, work, params = bare({"thicknesses": LAYERS, "bottom": "water_table"}, ice_impedance=6)
    fill(patch["soil"], soil, 0.8)
    patch["soil"]["ice"][3] = soil["saturated_water"][3] / 6
    linearise(patch["soil"], soil, work["flow"], params, water_table=0.45)
    solve_flow(patch["soil"], soil, work["flow"], 0.0, FRINGE_TIME / 3)
    resting = np.array([(0.3 / soil["air_entry"][2]) ** (-1 / soil["pore_exponent"][2]), 1])
    gains = -np.diff(work["flow"]["moved"][2:5]) / soil["saturated_water"][2:4]
    assert work["flow"]["free_layers"] == 2
    assert gains == pytest.approx((resting - 0.8) * [1, 0.1] / 4)


@pytest.mark.parametrize("direction", [1, -1])
def test_water_carries_the_heat_of_the_layer_that_it_leaves(bare, direction):
    """Longo et al. (2019), eqs. 33 and 35. Water from below the column is as warm as the last layer."""
    patch, soil, work, _ = bare({"thicknesses": LAYERS})
    column, moved = patch["soil"], direction * np.array([0.9, 0.7, 0.4, 0.3, 0.1])
    fill(column, soil, 0.6, np.array([16.0, 12, 7, 3]))
    column["pond"], column["pond_enthalpy"], work["flow"]["moved"][:5] = 2.0, 2 * WATER * 25, moved
    water, enthalpy = column["water"][:4].copy(), column["enthalpy"][:4].copy()
    carried = WATER * moved * ([25, 16, 12, 7, 3] if direction > 0 else [16, 12, 7, 3, 3])
    entering = np.abs(moved[:4] if direction > 0 else moved[1:])
    share = advection_number(soil, work["flow"])
    assert share == pytest.approx((WATER * entering / soil["mineral_capacity"][:4]).max())
    assert move_water(column, soil, work["flow"], share) == pytest.approx(carried[4])
    assert column["water"][:4] - water == pytest.approx(-np.diff(moved))
    assert column["enthalpy"][:4] - enthalpy == pytest.approx(-np.diff(carried))
    assert (column["pond"], column["pond_enthalpy"]) == pytest.approx(
        (2 - moved[0], 2 * WATER * 25 - carried[0])
    )


def test_a_flushed_layer_nears_the_water_s_temperature_as_a_stirred_tank(bare):
    patch, soil, work, _ = bare({"thicknesses": [0.02, 0.5]})
    column = patch["soil"]
    fill(column, soil, 1.0, 5.0)
    flush = 3 * (soil["mineral_capacity"][0] / WATER + column["water"][0])
    column["pond"], column["pond_enthalpy"], work["flow"]["moved"][:3] = flush, flush * WATER * 15, flush
    before = column["enthalpy"][:2].sum() + column["pond_enthalpy"]
    drained = move_water(column, soil, work["flow"], advection_number(soil, work["flow"]))
    assert column["temperature"][0] == pytest.approx(15 - 10 * np.exp(-3), abs=0.16)
    assert column["enthalpy"][:2].sum() + drained == pytest.approx(before)


@pytest.mark.parametrize("snowy", [0, 0.4, 1])
def test_roots_and_evaporation_take_water_without_changing_the_temperature(bare, snowy):
    """The snow's share of the evaporation is the pack's loss and not the soil's."""
    patch, soil, work, params = bare({"thicknesses": LAYERS})
    celsius, uptake = np.array([16.0, 12, 7, 3]), np.array([0.1, 0.4, 0.3, 0.2])
    fill(patch["soil"], soil, 0.6, celsius)
    soil["saturated_conductivity"][:] = 1e-20
    expected = patch["soil"]["water"][:4] - uptake - [0.25 * (1 - snowy), 0, 0, 0]
    work["report"]["root_uptake"][:4], work["ground"]["snow_share"] = uptake / 1800, snowy
    work["ground"]["evaporation"], work["ground"]["soil_water_enthalpy"] = 0.25 / 1800, WATER * 16
    update_soil_water(patch["soil"], soil, work, 0.0, params)
    assert patch["soil"]["water"][:4] == pytest.approx(expected)
    assert patch["soil"]["temperature"][:4] == pytest.approx(celsius)


def test_what_saturated_soil_cannot_pass_ponds_and_runs_off_with_its_heat(bare):
    """Longo et al. (2019), eqs. 29 and 32 to 34, for rain at 10 °C and run-on at the air's 20 °C."""
    patch, soil, work, params = bare({"thicknesses": [0.5, 0.5]}, runoff_time=2400)
    column, report = patch["soil"], work["report"]
    fill(column, soil, 1.0, 6.0)
    work["ground"]["rain"], work["ground"]["rain_enthalpy"] = 30.0, 30 * WATER * 10
    work["weather"]["run_on"], work["weather"]["temperature"], report["carried_heat"] = 10 / 1800, 20.0, 7.0
    update_soil_water(column, soil, work, 0.0, params)
    passed = 1800 * soil["saturated_conductivity"][0]
    standing = (40 - passed) * np.exp(-0.75)
    runoff = 40 - passed - standing
    found = 1800 * np.array([report["run_on"], report["infiltration"], report["drainage"], report["runoff"]])
    assert found == pytest.approx([10, passed, passed, runoff])
    assert (column["pond"], column["pond_enthalpy"]) == pytest.approx((standing, standing * WATER * 12.5))
    assert 1800 * (report["carried_heat"] - 7) == pytest.approx(
        WATER * (10 * 20 - passed * 6 - runoff * 12.5)
    )


@pytest.mark.parametrize(("retention", "saturation"), [("campbell", 0.5), ("saxton", 0.4), ("saxton", 0.8)])
def test_a_pond_enters_at_the_conductivity_times_the_gradient(bare, retention, saturation):
    """Gravity alone draws it into Campbell's soil. For the other curves so does suction, up to 33 kPa."""
    patch, soil, work, params = bare({"thicknesses": [0.5, 0.5], "retention": retention})
    fill(patch["soil"], soil, saturation)
    diagnose_suction(patch["soil"], soil, work["flow"])
    suction = 0 if retention == "campbell" else min(work["flow"]["suction"][0], 33 / 9.80665)
    work["weather"]["seconds"], work["ground"]["rain"] = 60.0, 50.0
    update_soil_water(patch["soil"], soil, work, 0.0, params)
    assert work["report"]["infiltration"] == pytest.approx(
        soil["saturated_conductivity"][0] * (0.25 + suction) / 0.25
    )


def test_a_last_film_of_water_leaves_its_heat_in_the_soil(bare):
    patch, soil, work, params = bare({"thicknesses": LAYERS})
    fill(patch["soil"], soil, 0.6, 0.0)
    soil["saturated_conductivity"][:] = 1e-30
    patch["soil"]["pond"], patch["soil"]["pond_enthalpy"], before = 8e-10, 500.0, patch["soil"]["water"][0]
    update_soil_water(patch["soil"], soil, work, 0.0, params)
    assert (patch["soil"]["pond"], patch["soil"]["pond_enthalpy"]) == (0, 0)
    assert patch["soil"]["enthalpy"][0] == pytest.approx(500)
    assert patch["soil"]["water"][0] - before == pytest.approx(8e-10, rel=0.01)
