"""The canopy air as a stirred tank: Weng et al. (2015), eqs. B9 and B11; Longo et al. (2019), eqs. 53 to 59."""

import numpy as np
import pytest
from processes.surface.small_stand import fill, small_stand

from crownwise.processes.surface.canopy_air import exchange_with_atmosphere, mixed_air_state
from crownwise.processes.thermodynamics import air_temperature, vapour_enthalpy

pytestmark = pytest.mark.quick
#: kg of carbon in a kg of air with 1 ppm of CO2.
PPM = 12.011 / 28.964e6
#: Air at 18 °C, brought down 20 m along the dry adiabat.
ABOVE = 18 + 20 * 0.00976


def tank(seconds, mass=24.0, height=20.0):
    """Canopy air at 22 °C, 12 g/kg and 380 ppm, under air that is cooler, drier and richer."""
    patch, _, work, params = small_stand(least_air_depth=5.0)
    fill(patch.canopy, profile_height=20.0, height=height)
    enthalpy = mass * (1005 * 22 + 0.012 * vapour_enthalpy(22.0))
    fill(patch.air, mass=mass, vapour=0.012 * mass, carbon=380 * PPM * mass, enthalpy=enthalpy)
    fill(work.weather, seconds=seconds, temperature=18.0, humidity=0.008, co2=400.0, density=1.15)
    work.balance.vapour_enthalpy = vapour_enthalpy(22.0)
    return patch, work, params


def state(air):
    return np.array([air_temperature(air), air.vapour / air.mass, air.carbon / air.mass / PPM])


def test_heat_vapour_and_co2_relax_exponentially_to_their_steady_state():
    patch, work, params = tank(2.0)
    fill(work.balance, conductance=0.06, heat_to_air=120.0, vapour_to_air=6e-5)
    fill(work.report, gpp=3e-7, autotrophic_respiration=8e-8, heterotrophic_respiration=5e-8)
    above, first = np.array([ABOVE, 0.008, 400]), state(patch.air)
    steady = above + np.array([120 / 1005, 6e-5, -1.7e-7 / PPM]) / 0.06
    for _ in range(200):
        exchange_with_atmosphere(patch, work, params)
    assert (state(patch.air) - steady) / (first - steady) == pytest.approx([1 / np.e] * 3, rel=0.03)
    fluxes = [work.report.sensible_heat / 1005, work.report.evaporation, work.report.nee / PPM]
    assert fluxes == pytest.approx(0.06 * (state(patch.air) - above), rel=1e-3)


def test_latent_heat_is_the_evaporation_times_the_heat_of_vaporisation():
    """At 22 °C the steam tables give 2448.8 kJ/kg for that, and 92.3 kJ/kg for the liquid."""
    patch, work, params = tank(1800.0)
    fill(work.balance, conductance=0.06, vapour_to_air=1e-4)
    exchange_with_atmosphere(patch, work, params)
    assert work.report.latent_heat / work.report.evaporation == pytest.approx(2448.8e3, rel=1e-3)
    assert work.report.carried_heat / work.report.evaporation == pytest.approx(-92.3e3, rel=5e-3)


@pytest.mark.parametrize(("height", "depth"), [(30.0, 30.0), (1.0, 5.0)])
def test_the_air_space_follows_the_canopy_over_a_day_and_keeps_its_state(height, depth):
    patch, work, params = tank(864.0, height=height)
    air, report, first = patch.air, work.report, state(patch.air)
    stores = np.array([air.enthalpy, air.vapour, air.carbon])
    exchange_with_atmosphere(patch, work, params)
    assert air.mass - 24 == pytest.approx((1.2 * depth - 24) / 100, rel=0.01)
    assert state(air) == pytest.approx(first)
    gains = [report.carried_heat - report.latent_heat, -report.evaporation, -report.nee]
    assert gains == pytest.approx(stores * (air.mass / 24 - 1) / 864)


def test_stress_is_density_times_the_square_of_the_friction_velocity_along_the_wind():
    """Gusts raise the friction velocity, but have no direction: here the steady wind is 5/6 of the whole."""
    patch, work, params = tank(1800.0)
    fill(work.weather, wind=6.0, steady_wind=5.0, wind_x=-3.0, wind_y=4.0)
    fill(work.balance, drag=0.1, screen=0.25, air_temperature=22.0, air_humidity=0.012)
    exchange_with_atmosphere(patch, work, params)
    report = work.report
    assert report.friction_velocity == pytest.approx(0.6)
    assert [report.stress, report.stress_x, report.stress_y] == pytest.approx(
        1.15 * 0.36 * np.array([5, -3, 4]) / 6
    )
    assert report.screen_temperature == pytest.approx(273.15 + 0.75 * 22 + 0.25 * ABOVE, abs=1e-3)
    assert report.screen_humidity == pytest.approx(0.011)


def test_the_mixed_state_passes_on_what_the_surfaces_give():
    heat, vapour = (900.0, -60.0, 4e4), (1e-4, 1.5e-5, -0.03)
    temperature, humidity = mixed_air_state(heat, vapour, 0.05, 18.0, 0.008)
    assert np.dot(heat, [1, temperature, humidity]) == pytest.approx(1005 * 0.05 * (temperature - 18))
    assert np.dot(vapour, [1, temperature, humidity]) == pytest.approx(0.05 * (humidity - 0.008))
