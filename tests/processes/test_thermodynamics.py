"""Water and air against tables and first principles."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.constants import Stefan_Boltzmann

from crownwise.processes import thermodynamics as th
from crownwise.state.patch import CanopyAir

pytestmark = pytest.mark.quick


@pytest.mark.parametrize(
    ("celsius", "pascals"),
    [(-40, 12.84), (-20, 103.24), (-5, 401.74), (0.01, 611.66), (10, 1228.2), (25, 3169.9), (40, 7384.9)],
)
@pytest.mark.parametrize("pressure", [60000.0, 101325.0])
def test_saturation_humidity_matches_the_steam_tables(celsius, pascals, pressure):
    """Dalton's law, with the IAPWS vapour pressures over ice and over water."""
    vapour, dry = 18.015 * pascals, 28.964 * (pressure - pascals)
    assert th.saturation_humidity(celsius, pressure)[0] == pytest.approx(vapour / (vapour + dry), rel=3e-3)


def test_air_over_boiling_water_is_all_vapour():
    assert th.saturation_humidity(90.0, 50000.0)[0] == pytest.approx(1)


@given(st.floats(-60, -0.1) | st.floats(0.1, 55))
def test_slopes_are_derivatives(celsius):
    for curve in (th.black_body, lambda t: th.saturation_humidity(t, 80000.0)):
        difference = (curve(celsius + 1e-3)[0] - curve(celsius - 1e-3)[0]) / 2e-3
        assert curve(celsius)[1] == pytest.approx(difference, rel=1e-6)


def test_a_black_body_obeys_stefan_and_boltzmann():
    assert th.black_body(26.85)[0] == pytest.approx(Stefan_Boltzmann * 300**4)


@pytest.mark.parametrize(("celsius", "kilojoules"), [(0, 2500.9), (20, 2453.5), (40, 2406.0)])
def test_the_heat_of_vaporisation_matches_the_steam_tables(celsius, kilojoules):
    latent = th.vapour_enthalpy(celsius) - th.liquid_enthalpy(celsius)
    assert latent == pytest.approx(1e3 * kilojoules, rel=1e-3)


@pytest.mark.parametrize("celsius", [0, -10, -30])
def test_the_heat_of_sublimation_matches_murphy_and_koop(celsius):
    """Murphy and Koop (2005), eq. 5, in J mol-1."""
    kelvin = celsius + 273.15
    molar = 46782.5 + 35.8925 * kelvin - 0.07414 * kelvin**2 + 541.5 * np.exp(-((kelvin / 123.75) ** 2))
    assert th.vapour_enthalpy(celsius) - th.ice_enthalpy(celsius) == pytest.approx(molar / 0.018015, rel=2e-3)


def test_a_mixture_has_the_enthalpy_of_its_parts():
    assert th.water_enthalpy(-4.0, 0.25) == pytest.approx(0.75 * -4 * 4186 + 0.25 * (-4 * 2093 - 333700))


@given(st.floats(0.1, 40), st.floats(0, 1), st.floats(0.01, 100), st.floats(0, 1e5))
def test_a_wet_body_cools_then_freezes_at_zero_then_cools_again(degrees, frozen, water, dry):
    warm, freezing = (dry + 4186 * water) * degrees, -333700 * water
    cold = freezing - (dry + 2093 * water) * degrees
    assert th.temperature_and_ice(warm, water, dry) == pytest.approx((degrees, 0))
    assert th.temperature_and_ice(frozen * freezing, water, dry) == pytest.approx(
        (0, frozen * water), abs=1e-9
    )
    assert th.temperature_and_ice(cold, water, dry) == pytest.approx((-degrees, water))


def test_moist_air_holds_the_enthalpy_of_its_dry_air_and_its_vapour():
    """The psychrometric chart gives 50.6 kJ per kg of dry air at 25 °C and 10 g of vapour."""
    air = CanopyAir.allocate(1)[0]
    air["mass"], air["vapour"], air["enthalpy"] = 30.0, 0.3, 30 * 50.6e3
    assert th.air_temperature(air) == pytest.approx(25, abs=0.3)
    assert th.air_heat_capacity(air) == pytest.approx(30 * (1005 + 18.6), rel=0.011)
