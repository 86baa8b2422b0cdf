"""One implicit step of a small stand, against the nonlinear equations that it stands for.

Weng et al. (2015), eqs. B1 to B12, with the fluxes of Longo et al. (2019), eqs. 60 to 70.
"""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes.surface.small_stand import (
    CROWN,
    DENSITY,
    LAYER,
    LEAF,
    PLANT,
    WOOD,
    crown_optics,
    streams,
)
from processes.surface.surface_step import (
    BOUNDARY,
    CAPACITY,
    STEP,
    STOMATA,
    black,
    crown_temperatures,
    prepared,
    saturation,
    solved,
)

from crownwise.processes.surface.energy_balance import balance_surface
from crownwise.processes.thermodynamics import vapour_enthalpy

pytestmark = pytest.mark.quick
NIGHT, WINTER = {"sun": 0.0, "sky": 0.7}, {"pores": 1.0, "frozen": 1.0, "supply": 0.0, "snow": 5000.0}
CASES = {
    "transpiring": {},
    "short of water": {"supply": 4e-6, "ground_store": 2e-6},
    "wet": {"water": 0.18, "wet": 0.6, "humid": 0.8},
    "drying out": {"water": 0.004, "wet": 0.3},
    "dew": NIGHT | {"humid": 1.0, "water": 0.02, "wet": 0.2, "below": -6.0},
    "frost": NIGHT | WINTER | {"celsius": -8.0, "humid": 1.0, "water": 0.1, "wet": 0.3},
    "sublimating": WINTER | {"celsius": -12.0, "water": 0.4, "wet": 0.7},
    "melting": WINTER
    | {"celsius": 0.0, "humid": 0.9, "water": 0.9, "wet": 0.9, "frozen": 0.8, "below": -0.3},
    "last snow": {"celsius": 6.0, "pores": 1.0, "snow": 15.0},
    "thaw": WINTER | {"celsius": -0.5, "humid": 0.9, "water": 0.02, "wet": 0.1, "below": 0.0},
    "refreezing": NIGHT | WINTER | {"celsius": 0.0, "water": 0.03, "wet": 0.2, "frozen": 0.0},
}


def fluxes(patch, work, **changes):
    """What the papers' equations give in the state at the end of the step. Those of crowns are per plant."""
    (before, at_first, _), ground, leaves = prepared(**changes), work.ground, work.leaves
    air, humidity, skin = work.balance.air_temperature, work.balance.air_humidity, patch.soil.skin_temperature
    crown, thermal = leaves.temperature[:4], crown_optics(0.05, 0.0)
    emitted = thermal.absorbed * black(crown)
    up, down = streams(thermal, 0.1, work.weather.longwave, emitted, emitted, 0.9 * black(skin))

    deficit, wet = saturation(crown) - humidity, leaves.wet_fraction[:4]
    evaporation = BOUNDARY * PLANT * np.where(deficit < 0, 1, wet) * deficit
    demand = (1 - wet) * deficit / (1 / STOMATA + 1 / (BOUNDARY * LEAF))
    surface = saturation(skin).item()
    from_pores = np.clip(0.003 * (ground.pore_humidity * surface - humidity), 0, ground.greatest_evaporation)
    return SimpleNamespace(
        before=before,
        crowns_before=at_first.leaves,
        upwelling=up[0],
        longwave=CROWN * (thermal.absorbed * (down[LAYER] + up[LAYER + 1]) - 2 * emitted),
        sensible=1005 * BOUNDARY * (2 * LEAF + np.pi * WOOD) * (crown - air),
        evaporation=np.minimum(evaporation, at_first.leaves.water[:4] / STEP),
        transpiration=np.clip(demand, 0, leaves.supply[:4]),
        ground_radiation=ground.shortwave + down[3] - up[3],
        ground_sensible=1005 * 0.008 * (skin - air),
        ground_evaporation=0.008 * (surface - humidity) if surface < humidity else from_pores,
    )


def slack(case):
    """W m-2. Where water changes phase within the step, the lines are drawn anew, and not quite at the solution."""
    return {"last snow": 1.0, "thaw": 1.0, "refreezing": 0.01}.get(case, 1e-4)


@pytest.mark.parametrize("case", CASES)
def test_crowns_gain_what_their_final_temperature_lets_them(case):
    patch, work = solved(4, **CASES[case])
    flux, leaves, vapour = fluxes(patch, work, **CASES[case]), work.leaves, work.balance.vapour_enthalpy
    assert not work.report.unconverged
    assert vapour == pytest.approx(vapour_enthalpy(leaves.temperature[0]), rel=0.01)
    gain = leaves.shortwave[:4] + flux.longwave - flux.sensible
    gain += flux.transpiration * (5e4 - vapour) - flux.evaporation * vapour
    stored = (leaves.enthalpy - flux.crowns_before.enthalpy)[:4] / STEP
    lost = (flux.crowns_before.water - leaves.water)[:4] / STEP
    assert stored / PLANT == pytest.approx(gain / PLANT, abs=slack(case))
    assert lost / PLANT == pytest.approx(flux.evaporation / PLANT, abs=slack(case) / vapour)
    assert crown_temperatures(work) == pytest.approx(leaves.temperature[:4], abs=slack(case) / 5)
    deficit = saturation(leaves.temperature[:4]) - work.balance.air_humidity
    assert leaves.deficit[:4] == pytest.approx(deficit, abs=1e-4 * slack(case))


@pytest.mark.parametrize("case", CASES)
def test_the_skin_conducts_or_melts_with_what_radiation_and_air_leave_it(case):
    patch, work = solved(4, **CASES[case])
    flux, ground, skin = fluxes(patch, work, **CASES[case]), work.ground, patch.soil.skin_temperature
    latent = flux.ground_evaporation * (work.balance.vapour_enthalpy - ground.water_enthalpy)
    heat = work.report.ground_heat
    assert heat == pytest.approx(flux.ground_radiation - flux.ground_sensible - latent, abs=slack(case))
    assert heat == pytest.approx((skin - ground.free_temperature) / 0.12 + ground.melt, abs=1e-6)
    assert 0 <= ground.melt <= ground.greatest_melt
    assert skin == 0 or ground.melt == (ground.greatest_melt if skin > 0 else 0)


@pytest.mark.parametrize("case", CASES)
def test_air_and_sky_receive_what_the_surfaces_give(case):
    patch, work = solved(4, **CASES[case])
    flux, report, balance, weather = (
        fluxes(patch, work, **CASES[case]),
        work.report,
        work.balance,
        work.weather,
    )
    parts = [DENSITY @ flux.transpiration, DENSITY @ flux.evaporation, flux.ground_evaporation]
    reported = [report.transpiration, report.canopy_evaporation, report.ground_evaporation]
    assert reported == pytest.approx(parts, abs=1e-6 * slack(case))
    moistening = (24 / STEP + balance.conductance) * (balance.air_humidity - weather.humidity)
    assert [balance.vapour_to_air, moistening] == pytest.approx([sum(reported)] * 2, rel=1e-6)

    heat, warming = (
        DENSITY @ flux.sensible + flux.ground_sensible,
        balance.air_temperature - weather.temperature,
    )
    stored = 24 * (1005 * (1 - weather.humidity) + 1859 * weather.humidity) * warming / STEP
    assert balance.heat_to_air == pytest.approx(heat)
    assert heat == pytest.approx(stored + 1005 * balance.conductance * (warming - 0.195), rel=0.01)
    net = report.net_shortwave + weather.longwave - flux.upwelling
    assert (report.longwave_up, report.net_radiation) == pytest.approx((flux.upwelling, net), abs=slack(case))


@given(
    st.floats(-6, 30),
    st.floats(0.2, 1),
    st.floats(0, 900),
    st.sampled_from([0, 0.003, 0.03, 0.2]),
    st.booleans(),
)
def test_a_single_solve_keeps_within_its_tolerances(celsius, humid, sun, water, snowy):
    """Those of the regimes, and the curvature of saturation humidity over 3 K."""
    case = {"celsius": celsius, "humid": humid, "sun": sun, "water": water, "wet": (water / 0.2) ** (2 / 3)}
    case |= {"frozen": 1.0 * (celsius < 0), "snow": 40.0 * snowy, "supply": 2e-5}
    (_, work), (_, exact) = solved(1, **case), solved(3, **case)
    assert not work.report.unconverged
    assert crown_temperatures(work) == pytest.approx(exact.leaves.temperature[:4], abs=0.4)
    assert work.report.ground_heat == pytest.approx(exact.report.ground_heat, abs=2)
    assert work.balance.vapour_to_air == pytest.approx(exact.balance.vapour_to_air, rel=0.03, abs=2e-6)


def test_the_radiative_temperature_of_an_isothermal_stand_is_its_own_under_any_sky():
    """Stores so large that nothing cools keep it isothermal."""
    patch, work, params = prepared(sun=0.0, sky=0.6, below=0.0)
    patch.groups.heat_capacity[:4], work.leaves.enthalpy[:4] = 1e9 * CAPACITY, 1e9 * CAPACITY * 20
    work.ground.resistance = 1e-9
    balance_surface(patch, work, params)
    assert work.report.radiative_temperature == pytest.approx(293.15, abs=1e-4)
