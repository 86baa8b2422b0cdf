"""Fire behaviour and potentials, from fuel beds made by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crownwise.analysis.fuels import combustion, potentials
from crownwise.analysis.fuels.crown_fire import critical_intensity, crown_fire, wind_adjustment
from crownwise.analysis.fuels.potentials import Potentials, fire_potentials
from crownwise.analysis.fuels.strata import FuelBed, Litter, Stratum, litter_stratum, woody_stratum
from crownwise.analysis.fuels.surface_fire import relative_packing, surface_fire
from crownwise.analysis.fuels.traits import LITTER_TYPES
from crownwise.analysis.fuels.weather import BENCHMARK, FireWeather

TON_PER_ACRE = 0.22417  # kg m-2
CHAIN_PER_HOUR = 20.1168 / 3600  # m s-1

#: The example of fire_FCCS in medfate's reference manual (De Cáceres, CREAF): the fuels that it prints.
MEDFATE = FuelBed(
    canopy=Stratum(0.52550038, 4.79165851, 9.181138e-4, 5.0076821, 592.0044, 5284.915, 21059.75, 0.00040819),
    shrub=Stratum(0.01407945, 0.642625347, 3.417267e-5, 0.141509, 412.0091, 4141, 20117.67, 0.14484),
    herb=Stratum(0.01929299, 0.2, 4.823248e-5, 0.5538535, 400, 11483, 18608, 0),
    woody=Stratum(0.16542073, 0.006258824, 3.768894e-4, 0.6034187, 438.9106, 1601.05, 18608, 1),
    litter=Litter(
        *(0.23060466, 0.011699765, 6.216297e-4, 4.6008905, 370.9679, 7401.336, 18608, 1),
        efficiency=0.1441747,
        relative_packing=9.1968815,
    ),
    canopy_cover=1.0,
    canopy_gap=2.6,
)
#: medfate's pound per square foot is 0.05% out, and its Btu per square foot 0.07%.
AS_MEDFATE = {"rel": 1e-3}


def plants(load, depth, surface_to_volume=4000.0, dead=0.1):
    volume = load / 400
    own = Stratum(load, depth, volume, volume * surface_to_volume, 400, surface_to_volume, 18608, dead)
    return own if load else Stratum()


def litter(load, kind="hardwood"):
    return litter_stratum(load * np.array([name == kind for name in LITTER_TYPES]))


def test_the_surface_fire_of_medfates_example():
    assert relative_packing(MEDFATE.shrub, MEDFATE.herb, MEDFATE.woody) == pytest.approx(0.2856939)
    assert relative_packing(MEDFATE.herb, MEDFATE.woody) == pytest.approx(0.6924824)
    fire = surface_fire(MEDFATE, FireWeather(wind=2.232265))
    assert 60 * fire.reaction_intensity == pytest.approx(15797.37, **AS_MEDFATE)
    assert fire.heat_sink == pytest.approx(16391, **AS_MEDFATE)
    assert 60 * fire.spread_rate == pytest.approx(4.456703, **AS_MEDFATE)
    assert fire.fireline_intensity == pytest.approx(
        385.2773, rel=1.5e-3
    )  # the slip in the pound enters twice
    assert fire.flame_length == pytest.approx(1.19846, **AS_MEDFATE)


def test_the_crown_fire_of_medfates_example():
    """medfate gives its crown fire the wind at the canopy's top, and adds half of that height to the flame."""
    surface = surface_fire(MEDFATE, FireWeather(wind=2.232265))
    fire = crown_fire(MEDFATE, surface, FireWeather(wind=5.006563))
    assert wind_adjustment(5.006563) == pytest.approx(2.027292)
    assert 60 * fire.reaction_intensity == pytest.approx(37077.07, **AS_MEDFATE)
    assert fire.heat_sink == pytest.approx(341.4614, **AS_MEDFATE)
    assert 60 * fire.spread_rate == pytest.approx(16.86238, **AS_MEDFATE)
    assert fire.fireline_intensity == pytest.approx(2485.778, rel=1.5e-3)
    assert fire.flame_length + 7.1 / 2 == pytest.approx(6.375402, **AS_MEDFATE)


def test_the_potentials_of_medfates_example_worked_from_its_printed_terms():
    """Its wind factor of 17.58488 is brought to the benchmark wind, and the book's formulas do the rest."""
    slower = (1 + 17.58488 * (1.78816 / 2.232265) ** 1.2) / 18.58488
    printed_crown_rate = 37077.07 * 0.07654697 / 16732.46 / 0.3048
    rated = fire_potentials(MEDFATE)
    assert (
        rated.surface == rated.surface_spread == pytest.approx((4.456703 * slower / 0.3048) ** 0.5, rel=1e-3)
    )
    assert rated.flame_length == pytest.approx((1.19846 * slower**0.46 / 0.3048) ** 0.5, rel=1e-3)
    assert rated.crown_initiation == pytest.approx(3.639106 * slower**0.2, rel=1e-3)
    assert rated.crown_transmission == 9
    assert rated.crown_spread == pytest.approx(2.5 * printed_crown_rate**0.36788, rel=1e-3)


def test_van_wagners_intensity():
    """The Canadian FBP System writes it as 0.001 CBH^1.5 (460 + 25.9 FMC)^1.5 (Forestry Canada 1992, eq. 56)."""
    assert critical_intensity(3, 100) == pytest.approx(0.001 * 3**1.5 * 3050**1.5)
    assert critical_intensity(2.6, 90) == pytest.approx(385.2773 / 0.6232663, rel=1e-5)  # medfate's example


def test_crown_potentials_that_fccs_3_printed():
    for cover, expected in ((0.4, 0), (0.45, 4.7451), (0.6, 7.1922), (0.8, 8.8547), (0.9, 9)):
        assert potentials.transmission_potential(cover, 3, 5000) == pytest.approx(expected, abs=1e-4)
    assert Potentials(0, 0, 3.6323, 7.1922, 2.3232).crown == pytest.approx(3.5801, abs=5e-4)


def test_a_thin_canopy_transmits_no_fire():
    """By hand, the least fuel area is 2.6296 exp(-0.6688) / 3π = 0.143, and 0.179 for finer fuel."""
    rated = potentials.transmission_potential
    assert [rated(1, 0.14, 5000), rated(1, 0.15, 5000), rated(1, 0.17, 7000), rated(1, 0.18, 7000)] == [
        0,
        9,
        0,
        9,
    ]


def test_initiation_is_four_at_the_critical_intensity_and_has_its_limits():
    rated = potentials.initiation_potential
    assert [rated(500, 500), rated(1, 0), rated(0, 0), rated(500, math.nan)] == [4, 9, 0, 0]


def test_dead_grass_on_a_slope_worked_by_hand_in_imperial_units():
    """0.1 lb ft-2, 2 ft deep, of 25 lb ft-3 and 2000 ft-1, at 10% moisture, in 1 mph, on a slope of 30%."""
    packing = 46 * 0.004 / 2
    efficiency = packing * math.exp(1 - packing)
    heat = 8000 - 0.6 * 1116
    intensity = efficiency**0.32490 * 9.495 * 2000 / 488 * 0.1 * heat * 0.55632 * 0.42
    wind, slope = 8.8 * packing**-0.35 * 0.25**1.2, 5.275 * 0.09 * 0.002**-0.3
    rate = intensity * 0.035 * (1 + wind + slope) / (efficiency * 0.1 * 250)
    assert rate < 88 * (1 + slope)

    herb = Stratum(0.488243, 0.6096, 0.0012192, 8, 400.4616, 6561.68, 18608, 1)
    fire = surface_fire(FuelBed(herb=herb), FireWeather(wind=0.44704, slope=30, dead_moisture=10))
    assert fire.reaction_intensity == pytest.approx(0.189275 * intensity, rel=1e-4)
    assert fire.spread_rate == pytest.approx(0.00508 * rate, rel=1e-4)
    assert fire.fireline_intensity == pytest.approx(0.0576912 * intensity * rate * 384 / 2000, rel=1e-4)


@pytest.mark.parametrize(
    ("bed", "published", "ratio"),
    [
        (FuelBed(litter=litter(1.5 * TON_PER_ACRE, "short_needle_pine")), 1.6, 2.3),
        (FuelBed(litter=litter(2.92 * TON_PER_ACRE, "long_needle_pine")), 7.5, 1.1),
        (FuelBed(litter=litter(2.92 * TON_PER_ACRE, "hardwood")), 7.5, 0.7),
        (FuelBed(herb=plants(0.74 * TON_PER_ACRE, 0.3048, 11483, 1)), 78, 5.1),
        (FuelBed(herb=plants(3.01 * TON_PER_ACRE, 0.762, 4921, 1)), 104, 3.7),
    ],
    ids=["8", "9 as pine", "9 as hardwood", "1", "3"],
)
def test_the_manual_states_the_gap_to_andersons_fuel_models(bed, published, ratio):
    """FCCS does not reduce to Rothermel's model, so this records a difference and proves no agreement."""
    fire = surface_fire(bed, FireWeather(wind=2.2352, dead_moisture=8, herb_moisture=100))
    assert fire.spread_rate / (published * CHAIN_PER_HOUR) == pytest.approx(ratio, abs=0.05)


def test_a_fire_creeps_in_calm_air_and_never_outruns_a_wind_on_the_level():
    assert 0.1 < 60 * surface_fire(MEDFATE, FireWeather(wind=0)).spread_rate < 0.5
    assert surface_fire(FuelBed(herb=plants(0.17, 0.3, 11483, 1)), FireWeather(wind=3)).spread_rate == 3


def test_wet_fuel_does_not_burn_and_takes_no_heat_from_the_rest():
    assert combustion.moisture_damping(0, 25) == 1
    assert combustion.moisture_damping(24.9, 25) == pytest.approx(0.0117, abs=1e-4)
    floor = FuelBed(woody=woody_stratum(0.3), litter=litter(0.3))
    assert surface_fire(floor, FireWeather(dead_moisture=25)).spread_rate == 0
    damp, soaked = (surface_fire(MEDFATE, FireWeather(dead_moisture=moisture)) for moisture in (25, 90))
    assert damp == soaked and damp.reaction_intensity > 0


def test_litter_under_the_flaming_layer_adds_no_heat():
    thin, deep = (surface_fire(FuelBed(litter=litter(load)), BENCHMARK) for load in (0.4, 2.0))
    assert thin.reaction_intensity == deep.reaction_intensity


@pytest.mark.parametrize("name", ["canopy", "shrub", "woody", "litter"])
def test_a_trace_of_any_stratum_leaves_a_grass_fire_as_it_was(name):
    trace = {"woody": woody_stratum(1e-12), "litter": litter(1e-12)}.get(name, plants(1e-12, 1))
    grass, calm = FuelBed(herb=plants(0.5, 0.5, 11483, 0.2)), FireWeather(wind=0)
    rates = [surface_fire(bed, calm).spread_rate for bed in (grass, replace(grass, **{name: trace}))]
    assert rates[1] == pytest.approx(rates[0], rel=1e-6)


LOADS = st.just(0.0) | st.floats(1e-9, 5)
SHARES = st.floats(0, 1)
BEDS = st.builds(
    FuelBed,
    canopy=st.builds(plants, LOADS, st.floats(1e-3, 40), dead=SHARES),
    shrub=st.builds(plants, LOADS, st.floats(0.01, 2), dead=SHARES),
    herb=st.builds(plants, LOADS, st.floats(0.01, 2), st.just(11483), SHARES),
    woody=st.builds(woody_stratum, LOADS),
    litter=st.builds(litter, LOADS, st.sampled_from(LITTER_TYPES)),
    canopy_cover=st.floats(1e-6, 1),
    canopy_gap=st.just(math.nan) | st.floats(0, 30),
)


@given(BEDS, st.floats(0, 10), st.floats(0, 100), st.floats(0, 10))
def test_wind_and_slope_never_slow_a_fire(bed, wind, slope, more):
    before = surface_fire(bed, FireWeather(wind, slope)).spread_rate
    for weather in (FireWeather(wind + more, slope), FireWeather(wind, slope + more)):
        assert surface_fire(bed, weather).spread_rate >= before * (1 - 1e-12)


@given(BEDS, st.sampled_from(["dead", "herb", "shrub", "canopy"]), st.floats(1, 3))
def test_moisture_never_feeds_a_fire(bed, kind, factor):
    key = f"{kind}_moisture"
    wetter = replace(BENCHMARK, **{key: factor * getattr(BENCHMARK, key)})
    dry, wet = surface_fire(bed, BENCHMARK), surface_fire(bed, wetter)
    assert wet.reaction_intensity <= dry.reaction_intensity * (1 + 1e-12)
    if bed.canopy.load:
        assert crown_fire(bed, wet, wetter).spread_rate <= crown_fire(bed, dry, BENCHMARK).spread_rate * (
            1 + 1e-12
        )


@given(BEDS)
def test_potentials_lie_between_0_and_9(bed):
    rated = fire_potentials(bed)
    assert all(0 <= value <= 9 for value in (rated.surface, rated.crown, *vars(rated).values()))
    assert bed.canopy.load or rated.crown == 0
