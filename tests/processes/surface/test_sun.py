"""The sun's path against pvlib."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes.surface.small_stand import blank
from pvlib import irradiance, solarposition

from crownwise.processes.surface.sun import holds_dawn_and_noon, mean_cos_zenith, set_sun, trace_sun
from crownwise.state.cell import Sun

pytestmark = pytest.mark.quick
PLACES = st.tuples(st.floats(-89, 89), st.floats(-180, 180), st.integers(-12, 12))


def sun_on(day, *place):
    sun = blank(Sun)
    set_sun(sun, (day - 0.5) / 365, *place)
    return sun


def cos_zenith(times, day, latitude, longitude, utc_offset):
    """At fractions of the clock's day, with Spencer's (1971) series as pvlib has them."""
    solar_hours = (
        24 * times - utc_offset + longitude / 15 + solarposition.equation_of_time_spencer71(day) / 60
    )
    angles = (
        np.radians(latitude),
        np.radians(15 * (solar_hours - 12)),
        solarposition.declination_spencer71(day),
    )
    return np.cos(solarposition.solar_zenith_analytical(*angles))


@given(st.integers(1, 365), PLACES)
def test_the_path_and_the_distance_are_spencers(day, place):
    sun, times = sun_on(day, *place), np.linspace(0, 1, 7)
    path = sun.offset + sun.amplitude * np.cos(sun.midnight + 2 * np.pi * times)
    assert path == pytest.approx(cos_zenith(times, day, *place), abs=1e-9)
    assert sun.irradiance == pytest.approx(irradiance.get_extra_radiation(day, 1361, "spencer"), rel=1e-9)


@given(st.integers(1, 365), PLACES, st.sampled_from([1, 4, 24]))
def test_means_over_a_step_match_a_fine_sum(day, place, steps):
    sun = sun_on(day, *place)
    fine = np.maximum(cos_zenith((np.arange(48000) + 0.5) / 48000, day, *place), 0).reshape(steps, -1)
    whole, sunlit = np.transpose([mean_cos_zenith(sun, k / steps, 1 / steps) for k in range(steps)])
    assert whole == pytest.approx(fine.mean(axis=1), abs=1e-6)
    assert sunlit == pytest.approx(fine.sum(axis=1) / np.maximum((fine > 0).sum(axis=1), 1), abs=2e-4)


def test_traced_sunlight_matches_the_nrel_algorithm():
    """Reda and Andreas (2004), which owes nothing to Spencer's series."""
    days, places = np.array([20, 172, 290]), np.array([[45.8, -90.1], [-33.0, -70.0]])
    light, arcs = np.zeros((3, 24, 2)), np.zeros((3, 2, 2))
    trace_sun(Sun.allocate(1), (days - 0.5) / 365, places, -6.0, light, arcs)
    for d, p in np.ndindex(3, 2):
        start = pd.Timestamp("2003-01-01 06:02:30", tz="UTC") + pd.Timedelta(days=days[d] - 1)
        times = pd.date_range(start, periods=288, freq="5min")
        height = np.sin(np.radians(solarposition.spa_python(times, *places[p])["elevation"].to_numpy()))
        level = np.maximum(height, 0) * irradiance.get_extra_radiation(int(days[d]), 1361, "asce")
        assert light[d, :, p] == pytest.approx(level.reshape(24, 12).mean(axis=1), abs=10)
        assert arcs[d, p] == pytest.approx([(height.argmax() + 0.5) / 288, (height > 0).mean()], abs=5e-3)


@pytest.mark.parametrize("place", [(45.8, -90.1, -6), (-33.0, 151.0, 0), (60.0, 25.0, 2)])
@pytest.mark.parametrize("day", [15, 190])
def test_dawn_is_the_last_dark_step_and_noon_the_brightest(day, place):
    light = np.maximum(cos_zenith(np.arange(4800) / 4800, day, *place), 0).reshape(48, 100).max(axis=1)
    dawn, noon = np.transpose([holds_dawn_and_noon(sun_on(day, *place), step, 48) for step in range(48)])
    assert dawn.tolist() == ((light == 0) & (np.roll(light, -1) > 0)).tolist()
    assert noon.tolist() == (light == light.max()).tolist()
