"""What the surface solver accepts, and what it does with a solution in the wrong regime."""

import numpy as np
import pytest
from processes.surface.small_stand import DENSITY, LEAF, PLANT
from processes.surface.surface_step import BOUNDARY, CAPACITY, STEP, crown_temperatures, prepared, solved

from crownwise.processes.surface import energy_balance
from crownwise.processes.surface.crown_balance import (
    FLUX_TOLERANCE,
    LINEAR_RANGE,
    TEMPERATURE_TOLERANCE,
    update_crown_fluxes,
)
from crownwise.processes.surface.ground_balance import update_ground_fluxes

pytestmark = pytest.mark.quick
WET = {"water": 0.3, "wet": 0.5, "supply": 1e-6}
SNOWY = {"celsius": -12.0, "water": 0.4, "wet": 0.7, "frozen": 1.0}
#: The evaporation whose latent heat is the tolerance.
ALLOWED = FLUX_TOLERANCE / 2.501e6


def solved_but_not_stored(**case):
    (patch, at_first, _), work = prepared(**case), solved(3, **case)[1]
    work.leaves.water[:], work.leaves.enthalpy[:] = at_first.leaves.water, at_first.leaves.enthalpy
    return patch, work


@pytest.mark.parametrize(("share", "stands"), [(0.48, True), (0.52, False)])
def test_misplaced_evaporation_and_transpiration_count_together(share, stands):
    patch, work = solved_but_not_stored(**WET)
    leaves = work.leaves
    leaves.wet_fraction[0] += share * ALLOWED / (BOUNDARY[0] * leaves.deficit[0])
    leaves.supply[0] += share * ALLOWED * PLANT[0]
    assert update_crown_fluxes(patch, work, 10.0, False) == stands


@pytest.mark.parametrize(("share", "stands"), [(0.95, True), (1.05, False)])
def test_the_ground_is_held_to_the_same_tolerance(share, stands):
    work, params = solved(3)[1], prepared()[2]
    work.ground.vapour_conductance *= 1 + share * ALLOWED / work.ground.evaporation
    assert update_ground_fluxes(work, 3, params) == stands


@pytest.mark.parametrize("share", [-1.05, -0.95, 0.95, 1.05])
def test_lines_drawn_too_far_off_are_drawn_again_within_the_step_limit(share):
    patch, work = solved_but_not_stored(**WET)
    solution = work.leaves.temperature[0]
    work.leaves.temperature[0] += share * LINEAR_RANGE
    work.ground.temperature += share * LINEAR_RANGE
    assert update_crown_fluxes(patch, work, 1.0, False) == (abs(share) < 1)
    assert update_ground_fluxes(work, 3, prepared()[2]) == (abs(share) < 1)
    assert work.leaves.temperature[0] == pytest.approx(solution + share * LINEAR_RANGE - np.sign(share))


@pytest.mark.parametrize(("case", "specific_heat"), [(WET, 4186), (SNOWY, 2093)])
@pytest.mark.parametrize("degrees", [-4.0, 4.0])
def test_on_the_last_pass_heat_that_a_crown_should_not_hold_goes_to_the_air(case, specific_heat, degrees):
    patch, work = solved_but_not_stored(**case)
    assert update_crown_fluxes(patch, work, 10.0, True)
    sensible, capacity = work.balance.heat_to_air, CAPACITY + specific_heat * work.leaves.new_water[:4]
    work.leaves.enthalpy[:4] += degrees * capacity
    assert not update_crown_fluxes(patch, work, 10.0, True)

    kept = np.copysign(TEMPERATURE_TOLERANCE, degrees)
    work.leaves.enthalpy[:], work.leaves.water[:] = work.leaves.new_enthalpy, work.leaves.new_water
    assert crown_temperatures(work) == pytest.approx(work.leaves.temperature[:4] + kept, abs=1e-4)
    assert work.balance.heat_to_air - sensible == pytest.approx(
        DENSITY @ capacity * (degrees - kept) / STEP, rel=1e-4
    )


def test_vapour_that_would_enter_the_stomata_is_dew():
    patch, work = solved_but_not_stored()
    work.linear.by_humidity[:] = 0.0
    work.balance.air_humidity += 0.02
    assert not update_crown_fluxes(patch, work, 10.0, False)
    assert np.all(work.leaves.transpiration[:4] == 0)
    assert np.all(work.leaves.evaporation[:4] < 0)
    assert np.all(work.leaves.evaporation[:4] > BOUNDARY * LEAF * work.leaves.deficit[:4])


@pytest.mark.parametrize(("passes", "unconverged"), [(1, 1), (6, 0)])
def test_a_step_that_runs_out_of_passes_says_so(passes, unconverged, monkeypatch):
    monkeypatch.setattr(energy_balance, "MAX_PASSES", passes)
    assert solved(1, sun=1000.0, supply=1e-6)[1].report.unconverged == unconverged


@pytest.mark.parametrize(
    ("celsius", "humid", "sun", "water"), [(26, 0.5, 0, 0.3), (20, 0.7, 100, 0.15), (25, 0.5, 900, 0.3)]
)
def test_a_wet_crown_that_almost_dries_out_settles_only_with_damped_passes(
    celsius, humid, sun, water, monkeypatch
):
    """Undamped, it leaps between losing all its water and gathering dew."""
    case = {"celsius": celsius, "humid": humid, "sun": sun, "water": water, "wet": 1.0}
    _, work = solved(1, **case)
    assert not work.report.unconverged
    assert crown_temperatures(work) == pytest.approx(work.leaves.temperature[:4], abs=TEMPERATURE_TOLERANCE)
    monkeypatch.setattr(energy_balance, "FIRST_STEP_LIMIT", np.inf)
    assert solved(1, **case)[1].report.unconverged
