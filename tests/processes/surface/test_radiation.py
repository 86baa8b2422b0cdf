import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_bvp
from support import NAME, hosted, model_of, parts, set_weather, simulation, value

from crownwise.engine.timeline import Calendar
from crownwise.io.forcing.source import sunlight
from crownwise.processes.surface.shortwave import absorb_sunlight
from crownwise.processes.surface.two_stream import add_layers, beam_scattering, coefficients, diffuse_optics
from crownwise.processes.surface.weather import diffuse_fraction, rain_fraction
from crownwise.state.groups import CrownOptics
from crownwise.state.work import Stack

pytestmark = pytest.mark.quick
STANDARD = Calendar("standard")


def integrated(reflectance, transmittance, area, mu, beam, diffuse):
    """Upward flux at the top and downward at the bottom, in the notation of Pinty et al. (2006)."""
    omega, delta = reflectance + transmittance, reflectance - transmittance
    gamma1, gamma2 = 2 * (1 - omega / 2 + delta / 6), 2 * (omega / 2 + delta / 6)
    gamma3 = 0.5 + mu * delta / (3 * omega)

    def slopes(tau, flux):
        source = beam / mu * omega * np.exp(-tau / mu)
        up, down = flux
        return gamma1 * up - gamma2 * down - gamma3 * source, gamma2 * up - gamma1 * down + (
            1 - gamma3
        ) * source

    tau = np.linspace(0, 0.5 * area, 200)
    solution = solve_bvp(
        slopes,
        lambda top, bottom: [top[1] - diffuse, bottom[0]],
        tau,
        np.zeros((2, 200)),
        tol=1e-8,
        max_nodes=50000,
    )
    return solution.y[0, 0], solution.y[1, -1]


@given(st.floats(0.02, 0.5), st.floats(0, 0.45), st.floats(0.01, 8), st.floats(0.05, 1))
def test_two_stream_matches_numerical_integration(reflectance, transmittance, area, mu):
    optics = CrownOptics.allocate(1)[0]
    optics["attenuation"], optics["backscatter"] = pair = coefficients(reflectance, transmittance)
    optics["reflectance"], optics["transmittance"] = diffuse = diffuse_optics(*pair, area)
    assert diffuse == pytest.approx(integrated(reflectance, transmittance, area, mu, 0, 1), abs=1e-6)
    scattered = beam_scattering(optics, 0, 0.5 / mu, np.exp(-0.5 * area / mu))
    assert scattered == pytest.approx(integrated(reflectance, transmittance, area, mu, 1, 0), abs=1e-6)


def test_adding_three_thirds_gives_the_whole():
    pair = coefficients(0.4, 0.35)
    third, whole, stack = diffuse_optics(*pair, 1.5), diffuse_optics(*pair, 4.5), Stack.allocate(1)[0]
    add_layers(stack, np.full(3, third[0]), np.full(3, third[1]), 3, 0.0, 1.0)
    assert (stack["up"][0], stack["down"][3]) == pytest.approx(whole)


def test_absorption_is_smooth_through_the_singular_sun_angle():
    model = simulation(time={"start": "2005-07-15"}).model
    patch, _, work, params = parts(model)
    optics, weather = patch["groups"]["visible"], work["weather"]
    singular = 0.5 / np.sqrt(optics["attenuation"][0] ** 2 - optics["backscatter"][0] ** 2)
    weather["shortwave"], weather["beam"], work["ground"]["albedo"] = 800, 400, 0.2
    absorbed, count = [], patch["groups"]["count"]
    for weather["cos_zenith"] in (singular - 1e-3, singular, singular + 1e-3):
        absorb_sunlight(patch, work, params)
        absorbed.append(work["leaves"]["shortwave"][:count] @ patch["groups"]["density"][:count])
        assert absorbed[-1] + work["ground"]["shortwave"] + work["report"]["shortwave_up"] == pytest.approx(
            800
        )
    assert absorbed[1] == pytest.approx(np.mean(absorbed[::2]), rel=1e-4)


def test_longwave_obeys_kirchhoff():
    """In an enclosure at one temperature, every surface receives black-body radiation from each side."""
    model = simulation(time={"start": "2005-07-15"}).model
    canopy = model.patches["canopy"][0, 0]
    layers = canopy["layers"]
    emissivities = [*(1 - canopy["reflectance"][2] - canopy["transmittance"][2])[:layers], 0.97, 1.0]
    assert canopy["view_factor"][: layers + 2, : layers + 2] @ emissivities == pytest.approx(
        [2] * layers + [1, 1]
    )


def test_the_sun_matches_the_almanac():
    days = STANDARD.day_number(2005, np.array([6, 12, 11, 2]), np.array([21, 21, 3, 11]))
    sun = sunlight(STANDARD, days, 1440, np.array([[51.48, 0.0], [80.0, 0.0]]), 0)
    # Greenwich: the equation of time is +16.4 and -14.2 minutes at its extremes.
    assert (sun.noon[2:, 0] - 0.5) * 1440 == pytest.approx([-16.4, 14.2], abs=0.3)
    assert sun.length[:2, 0] * 24 == pytest.approx([16.40, 7.60], abs=0.03)
    assert sun.length[:2, 1].tolist() == [1, 0]
    assert sun.above_atmosphere[0, :, 0].max() == pytest.approx(
        1361 * 0.9674 * np.sin(np.radians(61.96)), rel=2e-3
    )


def test_sunlight_over_the_globe_and_the_year_is_a_quarter_of_the_solar_constant():
    latitudes = np.degrees(np.arcsin(np.linspace(-0.975, 0.975, 40)))
    places = np.column_stack([latitudes, np.linspace(-180, 180, 40)])
    light = sunlight(STANDARD, np.arange(365), 8, places, 3).above_atmosphere
    assert light.mean() == pytest.approx(1361 / 4, rel=2e-3)


def test_published_splits():
    assert [rain_fraction(t) for t in (-1.0, 1.0, 2.25, 3.0)] == pytest.approx([0, 0.2, 0.7, 1])
    for edge in (0.22, 0.8):
        assert diffuse_fraction(edge - 1e-9) == pytest.approx(diffuse_fraction(edge + 1e-9), abs=2e-3)


def test_estimated_longwave_runs_from_a_clear_sky_to_a_black_cloud():
    emissivity = {}
    for sunshine in (0.0, 1000.0):
        bmi = hosted("2005-07-01 08:00", forcing={"source": "host", "longwave": "estimate"})
        assert NAME["longwave"] not in bmi.get_input_var_names()
        set_weather(bmi, shortwave=sunshine)
        bmi.update_until(6 * 3600)
        emissivity[sunshine] = model_of(bmi).cells["inputs"]["longwave"][0] / (5.670374e-8 * 294**4)
        assert value(bmi, "land_surface__albedo") > 0.05
    assert emissivity[0.0] == pytest.approx(1, abs=2e-3)
    assert emissivity[1000.0] == pytest.approx(1.24 * (12.22 / 294) ** (1 / 7), abs=2e-3)
