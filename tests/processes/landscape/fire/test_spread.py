"""Spread through mixed fuel against Rothermel's model in his own units, and the shape of the burn."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from processes.stand.plots import Plot

from crownwise.processes.landscape.fire import spread
from crownwise.state.parameters.fuel_classes import LEAF_LITTER

pytestmark = pytest.mark.quick

FOOT, POUND, BTU = 0.3048, 0.45359237, 1.05505585  # m, kg, kJ
RATIO = np.array([13, 3.58, 0.98, 0.2, 66, 50])  # cm-1
EXTINCTION = np.array([0.35, 0.44, 0.52, 0.6, 0.25, 0.27])
DEAD, LIVE = slice(5), slice(5, 6)


def bed_of(load, moisture, bulk_density=8.0):
    plot = Plot(fuel_heat=18600, fuel_particle_density=500, fuel_minerals=0.06, mineral_damping=0.42)
    bed = plot.work["fuel"]
    bed["load"][:6], bed["moisture"][:6], bed["bulk_density"] = load, moisture, bulk_density
    bed["surface_to_volume"][:6], bed["extinction"][:6] = RATIO, EXTINCTION
    return bed, plot.params


def rothermel(load, moisture, bulk_density, wind):
    """Rothermel (1972), with Albini's (1976) exponent and live moisture of extinction. Speeds are in m min-1."""
    w, sigma, wind = load * FOOT**2 / POUND, RATIO * 100 * FOOT, wind / FOOT
    surface, beta = w * sigma, bulk_density / 500
    mean = np.average(sigma, weights=surface)
    fine, limits = (w * np.exp(-138 / sigma))[DEAD], []
    if fine.any():
        limits.append((DEAD, np.average(EXTINCTION[DEAD], weights=surface[DEAD])))
    if w[5] and fine.any():
        dryness = 1 - np.average(moisture[DEAD], weights=fine) / limits[0][1]
        limits.append(
            (LIVE, max(2.9 * fine.sum() / w[5] * np.exp(500 / sigma[5]) * dryness - 0.226, limits[0][1]))
        )
    elif w[5]:
        limits.append((LIVE, EXTINCTION[5]))
    burning = 0
    for part, limit in limits:
        own_load, own_moisture = np.average([w[part], moisture[part]], axis=1, weights=surface[part])
        burning += own_load * (1 - 0.06) * np.polyval([-3.52, 5.11, -2.59, 1], min(own_moisture / limit, 1))
    packing, a = beta / (3.348 * mean**-0.8189), 133 * mean**-0.7913
    velocity = mean**1.5 / (495 + 0.0594 * mean**1.5) * (packing * np.exp(1 - packing)) ** a
    reaction = velocity * burning * 18600 * POUND / BTU * 0.42
    propagating = np.exp((0.792 + 0.681 * mean**0.5) * (beta + 0.1)) / (192 + 0.2595 * mean)
    c, b, e = 7.47 * np.exp(-0.133 * mean**0.55), 0.02526 * mean**0.54, 0.715 * np.exp(-3.59e-4 * mean)
    sink = np.average(np.exp(-138 / sigma) * (250 + 1116 * moisture), weights=surface)
    feet = reaction * propagating * (1 + c * wind**b / packing**e) / (bulk_density * FOOT**3 / POUND * sink)
    return FOOT * feet


loads = st.tuples(*[st.floats(0.01, 2)] * 3, st.just(0), st.floats(0.01, 1), st.just(0) | st.floats(0.01, 1))
moistures = st.tuples(*[st.floats(0, 0.2)] * 5, st.floats(0, 1))


@given(loads, moistures, st.floats(2, 20), st.floats(0, 300))
@example((0.05, 0.1, 0.2, 0, 0.1, 0.8), (0.12, 0.15, 0.2, 0, 0.08, 0.3), 5, 100)  # grass near its extinction
@example((0.05, 0.1, 0.2, 0, 0.02, 0.8), (0.2, 0.2, 0.2, 0, 0.2, 0.2), 5, 100)  # which is at its floor
@example((0, 0, 0, 0, 0, 0.5), (0, 0, 0, 0, 0, 0.2), 4, 0)
def test_spread_through_any_mixture_is_rothermel_s(load, moisture, bulk_density, wind):
    """The metric constants of Thonicke et al. (2010) are up to 2% from exact conversions."""
    bed, params = bed_of(load, moisture, bulk_density)
    expected = rothermel(np.array(load), np.array(moisture), bulk_density, wind)
    assert spread.rate_of_spread(bed, wind, params) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("load", "moisture"), [(0, 0), (0.5, 0.61)])
def test_bare_ground_and_wet_fuel_carry_no_fire(load, moisture):
    bed, params = bed_of(load, moisture)
    assert spread.rate_of_spread(bed, 200.0, params) == 0


@given(loads, moistures)
def test_blending_takes_the_means_by_mass(load, moisture):
    """The FATES technical note's F_sigma, F_m and F_mef."""
    bed, _ = bed_of(load, moisture)
    spread.blend_by_mass(bed)
    assert (bed["load"][LEAF_LITTER], bed["load"].sum()) == pytest.approx((sum(load), sum(load)))
    assert [
        bed[name][LEAF_LITTER] for name in ("surface_to_volume", "moisture", "extinction")
    ] == pytest.approx(np.average([RATIO, moisture, EXTINCTION], axis=1, weights=load))


@pytest.mark.parametrize("wind", [0.27, 0.29, 2, 12])
def test_wind_draws_a_fire_out_more_in_grass_than_in_forest(wind):
    """The FATES technical note's l_b, for a wind in m s-1. Below 1 km an hour a fire is round."""
    expected = (1 + 8.729 * (-np.expm1(-0.108 * wind)) ** 2.155, 1.1 * (3.6 * wind) ** 0.464)
    found = [spread.length_to_breadth(60 * wind, cover) for cover in (0.56, 0.55)]
    assert found == pytest.approx(expected if wind > 1 / 3.6 else (1, 1))


def test_a_fire_is_an_ellipse_from_its_back_to_its_head():
    """Thonicke et al. (2010), eqs. 10 and 11. This wind slows the back to a quarter of the head's speed."""
    half_length = (0.8 + 0.2) / 2  # km, after 100 minutes at 8 m a minute
    assert spread.fire_size(8.0, 100.0, np.log(4) / 0.012, 2.5) == pytest.approx(
        np.pi * half_length * (half_length / 2.5)
    )
