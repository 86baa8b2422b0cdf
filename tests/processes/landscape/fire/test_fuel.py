"""Fire weather, and the load, moisture and consumption of fuel, as the FATES technical note gives them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes.stand.plots import ABOVE, GRASS, LEAF, OAK, Plot, assign, crown, wood
from scipy.optimize import brentq
from scipy.special import expit

from crownwise.processes.ground.pedotransfer import CAMPBELL, WILTING_POINT
from crownwise.processes.landscape.fire import danger, fuel
from crownwise.state.parameters.fuel_classes import BULK_DENSITY, LIVE_GRASS, SURFACE_TO_VOLUME
from crownwise.state.patch import DEAD_LEAVES, WOOD_ABOVE

pytestmark = pytest.mark.quick


@given(st.floats(1, 45), st.floats(0.1, 1))
def test_a_dry_day_adds_its_warmth_times_its_dew_point_depression(temperature, humidity):
    """Thonicke et al. (2010), eq. 5. The dew point is sought on Buck's (1981) curve of vapour pressure."""

    def vapour(t):
        return np.exp(17.502 * t / (240.97 + t))

    dew = brentq(lambda t: vapour(t) - humidity * vapour(temperature), -60, 60)
    added = danger.nesterov_index(500.0, temperature, humidity, 3.0) - 500
    assert added == pytest.approx(temperature * (temperature - dew), rel=0.005, abs=1e-6)


def test_danger_nears_one_and_duration_is_logistic_in_it():
    """Venevsky et al. (2002), and Thonicke et al. (2010), eq. 14, which starts from one minute."""
    params = Plot(fire_danger_rate=4e-4, longest_fire=200, fire_duration_slope=10).params
    halving = np.log(2) / 4e-4
    assert [danger.fire_danger(k * halving, params) for k in range(3)] == pytest.approx([0, 0.5, 0.75])
    levels = np.linspace(0, 1, 6)
    assert [danger.fire_duration(level, params) for level in levels] == pytest.approx(
        201 * expit(10 * levels - np.log(200))
    )


def test_fuel_is_the_dry_mass_above_ground_but_for_trunks_and_living_trees():
    plot = Plot(fuel_carbon=0.5)
    bed, lying, falling = plot.work["fuel"], plot.patch["litter"], plot.patch["pending"]["litter"]
    lying[:], falling[:] = 9, 0.05
    lying[WOOD_ABOVE:][:4], lying[DEAD_LEAVES] = (0.1, 0.2, 0.4, 3), 0.3
    plot.add(OAK, 0.3, 0.02)
    dbh, density = np.array([0.01, 0.005]), np.array([3, 8])
    for cohort in zip(dbh, density, strict=True):
        plot.add(GRASS, *cohort)
    fuel.set_fuel_loads(bed, plot.patch, plot.plants, plot.params)
    loads = [0.3, 0.5, 0.9, 0, 0.7, 2 * density @ (LEAF * crown(dbh) + ABOVE * wood(dbh))]
    assert bed["load"][:6] == pytest.approx(loads)
    assert bed["bulk_density"] == pytest.approx(np.average(BULK_DENSITY, weights=loads))
    # Peterson and Ryan (1986), eq. 27.
    assert bed["extinction"][:6] == pytest.approx(0.524 - 0.066 * np.log(SURFACE_TO_VOLUME))


@pytest.mark.parametrize(
    ("available", "moisture"),
    [((1, 1, 0), 1), ((0.8, 0.425, 1), 0.5), ((1.5, -0.3, 1), 7 / 27), ((0.05, 0.1, 1), 0)],
)
def test_dead_fuel_dries_by_its_surface_and_grass_with_the_top_30_cm(available, moisture):
    """Thonicke et al. (2010), eqs. 6 and B2. `available` is 0 at wilting and 1 at field capacity in each layer."""
    plot, thickness = Plot(drying_ratio=5e4), np.array([0.1, 0.4, 1.0])
    bed, soil = plot.work["fuel"], plot.patch["profile"]
    assign(soil, layers=3, retention=CAMPBELL, pore_exponent=4, suction_scale=WILTING_POINT / 4**4)
    soil["thickness"][:3], soil["depth"][:3] = thickness, (0.05, 0.3, 1.0)
    soil["saturated_water"][:3], soil["field_water"][:3] = 400 * thickness, 300 * thickness
    plot.patch["soil"]["water"][:3] = (
        100 + 200 * np.array(available)
    ) * thickness  # wilting at a quarter full
    bed["surface_to_volume"][:5] = 20, 5, 1, 0.2, 50
    fuel.set_fuel_moisture(bed, plot.patch, 2000.0, plot.params)
    assert bed["moisture"][:5] == pytest.approx(np.exp(-2000 * np.array([4e-4, 1e-4, 2e-5, 4e-6, 1e-3])))
    assert bed["moisture"][LIVE_GRASS] == pytest.approx(moisture)


def consumption(relative_moisture, load=0.0):
    plot = Plot(fuel_minerals=0.1, greatest_grass_burn=0.7, longest_residence=6)
    bed = assign(plot.work["fuel"], extinction=0.3, moisture=0.3 * relative_moisture)
    bed["load"][:6] = load
    return *fuel.fuel_consumption(bed, plot.params), bed["burnt"][:6]


@pytest.mark.parametrize("moisture", [0, 0.1, 0.2, 0.3, 0.45, 0.6, 0.75, 0.9, 1, 1.5])
def test_the_share_that_burns_is_the_lower_of_two_lines(moisture):
    """With FATES's default coefficients, away from the small steps that their rounding leaves where the lines meet."""
    dry = [1.12, 1.09, 0.98, 0.8, 1.15, 1.15] - moisture * np.array([0.62, 0.72, 0.85, 0.8, 0.62, 0.62])
    damp = (1 - moisture) * np.array([2.35, 1.47, 1.06, 0.8, 3.2, 3.2])
    expected = np.clip(np.minimum(dry, damp), 0, [1, 1, 1, 1, 1, 0.7])
    assert consumption(moisture)[2] == pytest.approx(0.9 * expected)


def test_a_stem_is_heated_for_as_long_as_the_fuel_takes_to_burn_inward():
    """Peterson and Ryan (1986), eq. 8: a cylinder that loses the share f of its mass keeps sqrt(1 - f) of its radius."""
    load = np.array([0.1, 0.2, 0.4, 0, 0.3, 0.25])
    consumed, residence, burnt = consumption(0.5, load)
    grams_per_square_centimetre = 1e3 * load / 1e4
    assert consumed == pytest.approx(load @ burnt)
    assert residence == pytest.approx(39.4 * grams_per_square_centimetre @ (1 - np.sqrt(1 - burnt)))
    assert consumption(0.5, 10 * load)[1] == 6
