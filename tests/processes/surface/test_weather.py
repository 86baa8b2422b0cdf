"""A step's weather against pvlib, refet and the papers' own numbers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes.surface.small_stand import blank, fill
from pvlib import irradiance
from refet import calcs

from crownwise.processes.surface import weather as w
from crownwise.state.cell import Cell
from crownwise.state.parameters.processes import Parameters
from crownwise.state.setup import Setup
from crownwise.state.work import Weather

pytestmark = pytest.mark.quick
SIGMA = 5.670374419e-8


def erbs(clearness):
    found = irradiance.erbs(clearness * irradiance.get_extra_radiation(1), 0.0, 1)
    return float(found["dhi"] / (found["dhi"] + found["dni"]))


def split(sunlight, above_atmosphere, cos_zenith):
    weather = blank(Weather, shortwave=sunlight, cos_zenith=cos_zenith)
    w.split_sunlight(weather, above_atmosphere, blank(Parameters, visible_fraction=0.45))
    return weather


def equinox_on_the_equator(step_of_day, **inputs):
    """Steps are two hours long."""
    cell, setup = blank(Cell, elevation=1500.0), blank(Setup, step=7200, steps_per_day=12, substeps=4)
    fill(cell.sun, amplitude=1.0, sunset=np.pi / 2, midnight=-np.pi, irradiance=1361.0)
    fill(
        cell.inputs,
        temperature=293.15,
        pressure=85000.0,
        humidity=0.01,
        longwave=330.0,
        reference_height=10.0,
        snowfall=np.nan,
    )
    fill(cell.inputs, **inputs)
    fill(setup.parameters, visible_fraction=0.45, gust_speed=1.5, cloud_memory=3600, least_sky_emissivity=0.6)
    cell.clock.step_of_day = step_of_day
    return cell, setup


def prepared(cell, setup):
    weather = blank(Weather)
    w.prepare_weather(cell, weather, setup)
    return weather


@pytest.mark.parametrize("clearness", [0.05, 0.21, 0.23, 0.4, 0.6, 0.79, 0.81, 0.95])
def test_the_diffuse_fraction_is_that_of_erbs(clearness):
    assert w.diffuse_fraction(clearness) == pytest.approx(erbs(clearness))


@given(st.floats(0.02, 0.95), st.floats(5, 85))
def test_the_bands_are_split_as_spitters_splits_them(clearness, zenith):
    """Spitters et al. (1986), eqs. 9 and 10."""
    mu, sky = np.cos(np.radians(zenith)), erbs(clearness)
    sunlight = clearness * 1361 * mu
    weather, visible = split(sunlight, 1361 * mu, mu), irradiance.diffuse_par_spitters(zenith, sky)
    assert weather.beam + weather.diffuse == pytest.approx([0.45 * sunlight, 0.55 * sunlight])
    assert weather.diffuse[0] == pytest.approx(0.45 * sunlight * visible)
    assert weather.diffuse.sum() == pytest.approx(sunlight * visible / (1 + 0.3 * (1 - sky**2)))


def test_no_beam_is_brighter_than_the_sun_above_the_atmosphere():
    assert split(40.0, 10.0, 0.02).beam.sum() == pytest.approx(10)
    assert split(40.0, 0.0, 0.0).diffuse == pytest.approx([18, 22])


def test_air_wind_sun_and_sleet_follow_from_the_inputs():
    inputs = {
        "temperature": 274.15,
        "humidity": 0.004,
        "wind": 2.0,
        "precipitation": 1e-3,
        "shortwave": 500.0,
    }
    weather = prepared(*equinox_on_the_equator(4, **inputs))
    moles = 85000 / (8.314463 * 274.15)
    assert weather.density == pytest.approx(moles / (0.996 / 0.028964 + 0.004 / 0.018015), rel=1e-5)
    assert (weather.seconds, weather.temperature) == pytest.approx((1800, 1))
    assert (weather.wind, weather.steady_wind, weather.wind_x, weather.wind_y) == pytest.approx(
        (2.5, 2, 2, 0)
    )
    assert (weather.rain, weather.snow) == pytest.approx((2e-4, 8e-4))  # Longo et al. (2019), eq. 40
    mu = (np.sin(np.pi / 3) - np.sin(np.pi / 6)) / (np.pi / 6)  # from 8 to 10 o'clock
    assert weather.cos_zenith == pytest.approx(mu)
    assert weather.beam == pytest.approx(split(500.0, 1361 * mu, mu).beam)


def test_a_hosts_parts_make_the_whole():
    light = {"beam_visible": 200, "beam_infrared": 260, "diffuse_visible": 70, "diffuse_infrared": 30}
    cell, setup = equinox_on_the_equator(4, rain=3e-4, snow=1e-4, wind_x=-3, wind_y=4, **light)
    weather = prepared(cell, fill(setup, radiation_bands=1, rain_and_snow=1, wind_components=1))
    assert [weather.shortwave, *weather.beam, *weather.diffuse] == [560, 200, 260, 70, 30]
    assert (weather.steady_wind, weather.wind_x, weather.wind_y) == (5, -3, 4)
    assert (weather.rain, weather.snow) == pytest.approx((3e-4, 1e-4))


@pytest.mark.parametrize(("humidity", "sunny"), [(0.01, 1.0), (0.01, 0.4), (0.004, 0.7), (0.0, 0.7)])
def test_missing_longwave_is_crawford_and_duchons(humidity, sunny):
    """Cloud is the sunlight missing from the clear sky of Allen et al. (1998), eq. 37; the rest is Brutsaert's."""
    cell, setup = equinox_on_the_equator(4, humidity=humidity, shortwave=sunny * 0.78 * 1361 * 0.6)
    hectopascals = 850 * (humidity / 18.015) / (humidity / 18.015 + (1 - humidity) / 28.964)
    clear = max(1.24 * (hectopascals / 293.15) ** (1 / 7), 0.6)
    expected = (1 - sunny + sunny * clear) * SIGMA * 293.15**4
    assert w.estimate_longwave(cell, 0.6, setup, True) == pytest.approx(expected, rel=1e-4)
    cell.inputs.shortwave = 0.0
    assert w.estimate_longwave(cell, 0.0, setup, True) == pytest.approx(expected, rel=1e-4)  # overnight


def test_the_memory_of_sunshine_fades_with_the_hours_of_full_sun():
    cell, setup = equinox_on_the_equator(4, shortwave=100.0)
    fill(cell.memory, recent_sunlight=700.0, recent_clear_sunlight=800.0)
    setup.step = 60
    for _ in range(120):
        w.estimate_longwave(cell, 0.5, setup, True)
    clear = 0.78 * 1361 * 0.5
    assert cell.memory.recent_sunlight == pytest.approx(100 + 600 / np.e, rel=5e-3)
    assert cell.memory.recent_clear_sunlight == pytest.approx(clear + (800 - clear) / np.e, rel=5e-3)


@pytest.mark.parametrize(
    ("celsius", "kilopascals", "wind", "sunlight", "longwave"),
    [(25, 1.2, 4.0, 800, 350), (12, 1.1, 1.0, 300, 300), (30, 1.0, 8.0, 100, 440), (18, 0.8, 5.0, 0, 300)],
)
def test_potential_evaporation_is_the_hourly_fao_reference(celsius, kilopascals, wind, sunlight, longwave):
    """Allen et al. (1998), eqs. 45 to 47 and 53, through refet. The report rounds its constants."""
    humidity, kelvin = 0.622 * kilopascals / (95 - 0.378 * kilopascals), celsius + 273.15
    cell, setup = equinox_on_the_equator(
        4,
        temperature=kelvin,
        pressure=95000,
        humidity=humidity,
        wind=wind,
        shortwave=sunlight,
        longwave=longwave,
    )
    net = 0.0036 * (0.77 * sunlight + 0.98 * (longwave - SIGMA * kelvin**4))
    millimetres = calcs.etsz(
        rn=net,
        g=net * (0.1 if sunlight else 0.5),
        tmean=celsius,
        u2=0.748 * wind,
        vpd=calcs.sat_vapor_pressure(celsius) - kilopascals,
        es_slope=calcs.es_slope(celsius),
        psy=0.000665 * 95,
        cn=37,
        cd=0.34,
    )
    assert 3600 * prepared(cell, setup).potential_evaporation == pytest.approx(millimetres.item(), rel=0.025)


def test_wind_is_brought_to_two_metres_along_the_log_profile_of_short_grass():
    """Grass 0.12 m tall has a displacement of 0.08 m and a roughness of 0.01476 m."""
    for height in (2.0, 3.0, 30.0):
        expected = 3 * np.log(1.92 / 0.01476) / np.log((height - 0.08) / 0.01476)
        assert w.wind_at_two_metres(blank(Weather, steady_wind=3.0), height) == pytest.approx(
            expected, rel=1e-3
        )
