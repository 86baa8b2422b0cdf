"""Both photosynthesis schemes and the stomata, against pyrealm's kinetics and quadrature through the crown."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes.plant.bench import AIR, CARBON, Bench, inhibition, near, put
from pyrealm.pmodel import functions as peer
from scipy.integrate import quad
from scipy.optimize import brentq

from crownwise.processes.plant import farquhar
from crownwise.processes.plant.gas_exchange import PHOTOSYNTHESIS, leaf_gas_exchange
from crownwise.processes.plant.photosynthesis import leaf_limits, rubisco_kinetics
from crownwise.processes.plant.stomata import STOMATA, co2_drawdown, conductance_for
from crownwise.processes.thermodynamics import saturation_humidity

pytestmark = pytest.mark.quick

R, SEA_LEVEL = 8.314462618, 101325.0
#: The crown of these tests: 60 m2 of leaves and 12 of branches over 20 of ground, at 31 °C and 90 kPa.
LEAF_AREA, PLANT_AREA_INDEX, WARM, HUMIDITY, STRESS, ACTIVITY = 60, 3.6, 31.0, 0.012, 0.8, 0.9


def arrhenius(energy, celsius):
    return peer.calculate_simple_arrhenius_factor(np.array(celsius + 273.15), 298.15, energy, R)


def kinetics(celsius, pressure):
    """The compensation point and effective Km as mole fractions, with the constants of Weng et al.'s Table C2."""
    state = np.array([celsius + 273.15]), np.array([pressure])
    star = {"dha": 59356 - 35948, "gs25_0": 0.5 * 0.21 * 0.209 * 4.04e-4 / 0.248 * SEA_LEVEL}
    km = {"dhac": 59356, "dhao": 35948, "kc25": 4.04e-4 * SEA_LEVEL, "ko25": 0.248 * SEA_LEVEL}
    return (
        peer.calc_gammastar(*state, k_R=R, coef=star)[0] / pressure,
        peer.calc_kmm(*state, k_co=209000, k_R=R, coef=km)[0] / pressure,
    )


def acclimated(celsius, growth):
    """Vcmax and Jmax over Vcmax at 25 °C, by Kattge and Knorr (2007)."""

    def factor(energy, intercept, slope):
        coef = {"ha": energy, "hd": 2e5, "entropy_intercept": intercept, "entropy_slope": slope}
        return peer.calculate_kattge_knorr_arrhenius_factor(
            np.array(celsius + 273.15), 298.15, growth, coef, R
        )

    return factor(71513, 668.39, -1.07), (2.59 - 0.035 * growth) * factor(49884, 659.70, -0.75)


def leuning_leaf():
    """The CO2 inside (Weng et al. 2015, eq. B21), and the conductance per assimilation (eq. B17)."""
    star, dryness = kinetics(WARM, 9e4)[0], 1 + (saturation_humidity(WARM, 9e4)[0] - HUMIDITY) / 0.09
    inside = (400e-6 + star * 1.6 / 7 * dryness) / (1 + 1.6 / 7 * dryness)
    return inside, 7 / ((inside - star) * dryness)


def crown(scheme, light, **traits):
    """`light` is what the leaves absorb, in W per leaf area."""
    bench = Bench(traits)
    bench.set_air(HUMIDITY)
    put(bench.setup, photosynthesis=PHOTOSYNTHESIS.code(scheme), stomata=STOMATA.code("leuning"), trimming=1)
    put(bench.work.weather, shortwave=light)
    farquhar.acclimate(bench.patch.canopy.acclimation, bench.params, 18.0)
    put(bench.groups, leaf_area=LEAF_AREA, wood_area=12, area=20, activity=ACTIVITY)
    put(bench.groups, top_capacity=50e-6, capacity_depth=0.5, bottom_capacity=np.exp(-0.5))
    put(bench.leaves, temperature=WARM, stress=STRESS, light=light * LEAF_AREA, light_extinction=0.6)
    return bench


def exchange(bench):
    """Per leaf area and in moles: net assimilation, respiration, conductance, and the lowest leaves' net."""
    leaf_gas_exchange(bench.patch, bench.plants, bench.work, bench.setup)
    leaves = bench.leaves
    found = np.array([leaves.assimilation[0], leaves.respiration[0], leaves.stomata[0], leaves.margin[0]])
    return found / [CARBON * LEAF_AREA, CARBON * LEAF_AREA, AIR * LEAF_AREA, CARBON]


def light_profile(x):
    """Beer's law at a share of the crown's depth, over its mean."""
    return np.exp(-0.6 * PLANT_AREA_INDEX * x) / quad(lambda y: np.exp(-0.6 * PLANT_AREA_INDEX * y), 0, 1)[0]


@given(st.floats(0, 45), st.floats(6e4, 1.05e5))
def test_rubisco_s_kinetics_are_pyrealm_s(celsius, pressure):
    assert rubisco_kinetics(Bench().params, celsius, pressure) == near(kinetics(celsius, pressure))


@given(st.floats(0, 45), st.floats(0, 40), st.sampled_from(["c3", "c4"]))
def test_acclimated_capacities_are_pyrealm_s(celsius, growth, pathway):
    """Kattge and Knorr (2007) cover growth at 11 to 35 °C. C4 leaves also take Collatz's inhibition."""
    bench, acclimation = Bench({"pathway": pathway}), np.empty(3)
    farquhar.acclimate(acclimation, bench.params, growth)
    vcmax, jmax = acclimated(celsius, np.clip(growth, 11, 35))
    expected = vcmax * (inhibition(celsius) if pathway == "c4" else 1), jmax
    assert farquhar.temperature_factors(bench.plant, bench.params, celsius, acclimation) == near(expected)


@pytest.mark.parametrize(
    ("pathway", "inside", "share"),
    [("c3", 2e-4, 160 / 900), ("c3", 2e-3, 0.5), ("c4", 2e-5, 0.36), ("c4", 2e-4, 1)],
)
def test_a_leaf_in_full_light_is_limited_by_co2_and_then_by_capacity(pathway, inside, share):
    """Weng et al. (2015), eqs. B25 and B26, as a share of Vcmax."""
    bench, co2 = Bench({"pathway": pathway}), (inside, 4e-5, 7e-4)
    assert leaf_limits(bench.plant, bench.params, 50e-6, *co2)[0] == near(share * 50e-6)
    leaves = farquhar.Foliage(1.0, 50e-6, 1e-3, 1e-2)
    assert farquhar.gross_assimilation(bench.plant, bench.params, leaves, co2) == near(share * 50e-6)


@pytest.mark.parametrize("pathway", ["c3", "c4"])
@pytest.mark.parametrize("light", [0, 8, 45, 600])
def test_the_crown_integral_is_the_mean_of_its_leaves(pathway, light):
    """Weng et al. (2015), eqs. B22 to B30, from darkness to saturation."""
    (star, km), (inside, opening) = kinetics(WARM, 9e4), leuning_leaf()
    vcmax, active = STRESS * 40e-6 * arrhenius(24943, WARM), ACTIVITY * inhibition(WARM)

    def leaf(x):
        electrons = 0.06 * 4.6e-6 * light * light_profile(x)
        c3 = (
            electrons * (inside - star) / (inside + 2 * star),
            vcmax * (inside - star) / (inside + km),
            vcmax / 2,
        )
        return active * (min(c3 if pathway == "c3" else (electrons, vcmax)) - 0.02 * vcmax)

    net = quad(leaf, 0, 1, epsabs=0)[0]
    expected = net, active * 0.02 * vcmax, opening * max(net, 0), leaf(1)
    assert exchange(crown("crown_integral", light, pathway=pathway)) == near(expected, 1e-5)


@pytest.mark.parametrize("pathway", ["c3", "c4"])
@pytest.mark.parametrize(("beam", "diffuse"), [(0, 0), (40, 6), (350, 15), (350, 400)])
def test_sunlit_and_shaded_leaves_are_the_integrals_of_de_pury_and_farquhar(pathway, beam, diffuse):
    """De Pury and Farquhar (1997), with the leaf of the FATES technical note. The beam reaches 70% of the top."""
    (star, km), (inside, opening), (by_vcmax, by_jmax) = (
        kinetics(WARM, 9e4),
        leuning_leaf(),
        acclimated(WARM, 18),
    )

    def gross(capacity, watts):
        if pathway == "c4":
            return min(capacity * by_vcmax * inhibition(WARM), 0.06 * 4.6e-6 * watts)
        usable, jmax = 0.5 * 0.85 * 4.6e-6 * watts, capacity * by_jmax
        electrons = np.roots([0.7, -(usable + jmax), usable * jmax]).min()
        return (inside - star) * min(capacity * by_vcmax / (inside + km), electrons / (4 * inside + 8 * star))

    def capacity(x):
        return STRESS * 50e-6 * np.exp(-0.5 * x)

    def in_sun(x):
        return 0.7 * np.exp(-0.8 * PLANT_AREA_INDEX * x)

    sunlit, whole, sun = (quad(f, 0, 1)[0] for f in (in_sun, capacity, lambda x: in_sun(x) * capacity(x)))
    direct, dark = 0.85 * 0.8 * beam, 0.02 * arrhenius(46390, WARM)
    light = diffuse + sunlit * direct
    both = gross(sun, sunlit * (direct + diffuse)) + gross(whole - sun, (1 - sunlit) * diffuse)
    net = ACTIVITY * (both - dark * whole)
    lowest = ACTIVITY * (gross(capacity(1), light * light_profile(1)) - dark * capacity(1))

    bench = crown("farquhar", light, pathway=pathway)
    put(bench.work.weather, beam=beam)
    put(bench.leaves, sunlit=0.7, beam_extinction=0.8, beam_transmittance=np.exp(-0.8 * PLANT_AREA_INDEX))
    assert exchange(bench) == near((net, ACTIVITY * dark * whole, opening * max(net, 0), lowest))
    parts = farquhar.partition_sun_and_shade(bench.patch, bench.plant, bench.work, bench.params, 0)
    assert [leaves.share for leaves in parts] == near([sunlit, 1 - sunlit])


def test_capacity_decays_with_the_plant_area_above_and_a_full_crown_s_mean_is_vcmax25():
    """FATES technical note, variation with canopy depth. Three layers, of which the first has two full crowns."""
    bench = Bench()
    bench.groups.count, bench.patch.canopy.layers = 4, 3
    put(bench.groups, density=[0.02, 0.01, 0.05, 0.1], layer=[0, 0, 1, 2])
    put(bench.groups, area=[20, 10, 5, 1], leaf_area=[80, 40, 10, 1], wood_area=[16, 8, 2, 0.2])
    put(bench.leaves, stress=1)
    farquhar.refresh_capacity(bench.patch, bench.plants, bench.work)
    decay, top = farquhar.nitrogen_extinction(bench.plant), bench.groups.top_capacity[:4]
    # Lloyd et al. (2010) take the top leaf's Vcmax. These bounds admit anything down to the crown's mean.
    by_mean, by_top = np.exp(0.00963 * np.array([40, 1e6 * top[0]]) - 2.43)
    assert 0.999 * by_mean < decay < 1.001 * by_top
    assert top[0] * quad(lambda above: np.exp(-decay * above), 0, 4.8)[0] / 4.8 == near(40e-6)
    assert farquhar.mean_capacity(bench.patch, bench.work, 0) == near(40e-6)
    assert top / top[0] == near(np.exp(-decay * np.array([0, 0, 2.4, 3])))
    assert bench.groups.bottom_capacity[:4] == near(np.exp(-decay * np.array([4.8, 4.8, 2.4, 1.2])))


def test_wet_leaves_and_the_greatest_conductance_scale_uptake_and_conductance_alike():
    """Weng et al. (2015), eqs. B31 to B34. Respiration stands."""
    free = exchange(crown("crown_integral", 300))
    bench = crown("crown_integral", 300, maximum_conductance=0.1)
    put(bench.leaves, wet_fraction=0.5)
    factor = 0.85 * 0.1 / free[2]
    assert factor < 0.8
    assert exchange(bench) == near(free * [factor, 1, factor, factor])


def test_the_least_conductance_holds_at_night_and_falls_with_water_stress():
    """Weng et al. (2015), eq. B30, with the stress factor that FATES puts on its intercept."""
    assert exchange(crown("farquhar", 0, minimum_conductance=0.01))[2] == near(0.01 * STRESS)


@pytest.mark.parametrize("relative_humidity", [0.35, 0.6, 0.85])
def test_each_stomatal_scheme_gives_its_published_conductance(relative_humidity):
    """Medlyn et al. (2011), Ball and Berry, and Weng's eq. B17. Water's vapour pressure at 15 °C is 1705.6 Pa."""
    plant = Bench({"medlyn_slope": 4, "ball_berry_slope": 9, "ball_berry_greatest_drawdown": 0.8}).plant
    saturated, humidity = (0.622 * e / (9e4 - 0.378 * e) for e in (1705.6, 1705.6 * relative_humidity))

    def leuning(inside):
        return 7e-5 / ((inside - 4e-5) * (1 + (saturated - humidity) / 0.09))

    expected = {
        "medlyn": 1.6 * (1 + 4 / np.sqrt(1.7056 * (1 - relative_humidity))) * 1e-5 / 4e-4,
        "ball_berry": 9 * relative_humidity * 1e-5 / 4e-4,
        "leuning": leuning(brentq(lambda ci: leuning(ci) * (4e-4 - ci) - 1.6e-5, 5e-5, 4e-4)),
    }
    for name, conductance in expected.items():
        drawdown = co2_drawdown(plant, STOMATA.code(name), 4e-4, 4e-5, 15.0, humidity, 9e4)
        assert conductance_for(1e-5, drawdown) == near(conductance, 0.01), name


def test_stomata_stay_bounded_in_saturated_and_in_dry_air():
    traits = {"medlyn_slope": 3.8, "medlyn_least_deficit": 0.04, "ball_berry_greatest_drawdown": 0.75}
    plant = Bench(traits).plant
    assert co2_drawdown(plant, STOMATA.code("medlyn"), 4e-4, 4e-5, 15.0, 0.02, 9e4) == near(4e-4 / 20)
    assert co2_drawdown(plant, STOMATA.code("ball_berry"), 4e-4, 4e-5, 15.0, 0.0, 9e4) == near(270e-6)
