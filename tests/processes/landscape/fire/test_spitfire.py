"""SPITFIRE's equations, against Rothermel's in his own units and against published fuel models."""

import numpy as np
import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import parts, simulation

from crownwise.processes.landscape.fire import danger, effects, fuel, spread
from crownwise.state.parameters.catalogue import plant_table
from crownwise.state.parameters.declaration import fill
from crownwise.state.parameters.processes import Parameters
from crownwise.state.work import FuelBed

pytestmark = pytest.mark.quick

UNITS = pint.UnitRegistry()
PARAMS = Parameters.allocate(1)[0]
fill(Parameters, PARAMS, {"fuel_heat": 18608, "fuel_particle_density": 512.6, "fuel_minerals": 0.0555}, "")
PARAMS["mineral_damping"], PARAMS["longest_fire"], PARAMS["fire_duration_slope"] = 0.41739, 240, 11.06
#: Anderson (1982): tons an acre of 1-, 10- and 100-hour and of live fuel; the 1-hour fuel's surface per volume
#: (1/ft; Albini 1976); depth (ft); moisture of extinction; and spread in chains an hour, at 5 miles an hour with
#: dead fuel at 8% moisture and live fuel at 100%.
FUEL_MODELS = {
    1: ((0.74, 0, 0, 0), 3500, 1.0, 0.12, 78),
    2: ((2.0, 1.0, 0.5, 0.5), 3000, 1.0, 0.15, 35),
    3: ((3.01, 0, 0, 0), 1500, 2.5, 0.25, 104),
    4: ((5.01, 4.01, 2.0, 5.01), 2000, 6.0, 0.20, 75),
    5: ((1.0, 0.5, 0, 2.0), 2000, 2.0, 0.20, 18),
    6: ((1.5, 2.5, 2.0, 0), 1750, 2.5, 0.25, 32),
    7: ((1.13, 1.87, 1.5, 0.37), 1750, 2.5, 0.40, 20),
    8: ((1.5, 1.0, 2.5, 0), 2000, 0.2, 0.30, 1.6),
    9: ((2.92, 0.41, 0.15, 0), 2500, 0.2, 0.25, 7.5),
    10: ((3.01, 2.0, 5.01, 2.0), 2000, 1.0, 0.25, 7.9),
    11: ((1.5, 4.51, 5.51, 0), 1500, 1.0, 0.15, 6.0),
    12: ((4.01, 14.03, 16.53, 0), 1500, 2.3, 0.20, 13.0),
    13: ((7.01, 23.04, 28.05, 0), 1500, 3.0, 0.25, 13.5),
}
#: The same thirteen rates from the US Forest Service's Behave, run through pyrothermel 0.1.4.
BEHAVE = (81.08, 32.50, 102.11, 71.41, 14.49, 29.56, 26.12, 1.752, 7.588, 7.864, 5.578, 11.94, 14.15)


def convert(number, unit, wanted):
    return UNITS.Quantity(number, unit).m_as(wanted)


def bed_of(number):
    (fine, medium, coarse, live), ratio, depth, extinction, _ = FUEL_MODELS[number]
    bed = FuelBed.allocate(1)[0]
    bed["load"][:6] = convert(np.array([0, medium, coarse, 0, fine, live]), "short_ton/acre", "kg/m**2")
    bed["surface_to_volume"][:6] = convert(
        np.array([1, 109, 30, 1, ratio, 1550 if number == 7 else 1500]), "1/ft", "1/cm"
    )
    bed["moisture"][:6], bed["extinction"] = [0.08] * 5 + [1.0], extinction
    bed["bulk_density"] = bed["load"].sum() / convert(depth, "ft", "m")
    return bed


def chains_an_hour(bed):
    return convert(
        spread.rate_of_spread(bed, convert(5, "mile/hour", "m/min"), PARAMS), "m/min", "chain/hour"
    )


@pytest.mark.parametrize("number", FUEL_MODELS)
def test_spread_matches_behave_for_the_standard_fuel_models(number):
    assert chains_an_hour(bed_of(number)) == pytest.approx(BEHAVE[number - 1], rel=0.03)


DISAGREE = pytest.mark.xfail(strict=True, reason="Behave too is 20 to 30% from Anderson's figure")


@pytest.mark.parametrize(
    "number", [pytest.param(n, marks=DISAGREE) if n in (5, 7) else n for n in FUEL_MODELS]
)
def test_spread_matches_anderson_s_table(number):
    assert chains_an_hour(bed_of(number)) == pytest.approx(FUEL_MODELS[number][-1], rel=0.1)


def test_weighting_by_mass_is_the_same_for_one_class_and_differs_for_a_mixture():
    ratios = []
    for number in (3, 11):
        bed = bed_of(number)
        spread.blend_by_mass(bed)
        ratios.append(chains_an_hour(bed) / chains_an_hour(bed_of(number)))
    assert ratios[0] == pytest.approx(1)
    assert abs(ratios[1] - 1) > 0.2


@given(st.floats(30, 3500), st.floats(0.001, 0.05), st.floats(1, 1500), st.floats(0, 0.4))
def test_each_metric_constant_converts_rothermel_s(sigma, packing, wind, moisture):
    """His are in 1/ft, ft/min and Btu/lb."""
    metric, relative = convert(sigma, "1/ft", "1/cm"), packing / (3.348 * sigma**-0.8189)
    a = 133 * sigma**-0.7913
    velocity = sigma**1.5 / (495 + 0.0594 * sigma**1.5) * relative**a * np.exp(a * (1 - relative))
    by_wind = (
        7.47
        * np.exp(-0.133 * sigma**0.55)
        * wind ** (0.02526 * sigma**0.54)
        * relative ** (-0.715 * np.exp(-3.59e-4 * sigma))
    )
    for found, expected in (
        (packing / spread.optimum_packing(metric), relative),
        (spread.heating_number(metric), np.exp(-138 / sigma)),
        (spread.ignition_heat(moisture), convert(250 + 1116 * moisture, "Btu/lb", "kJ/kg")),
        (spread.reaction_velocity(metric, relative), velocity),
        (
            spread.propagating_ratio(metric, packing),
            np.exp((0.792 + 0.681 * sigma**0.5) * (packing + 0.1)) / (192 + 0.2595 * sigma),
        ),
        (spread.wind_factor(metric, relative, convert(wind, "ft/min", "m/min")), by_wind),
    ):
        assert found == pytest.approx(expected, rel=0.02)


def test_the_units_of_intensity_size_and_shape():
    byram = UNITS.Quantity(18608, "kJ/kg") * UNITS.Quantity(0.5, "kg/m**2") * UNITS.Quantity(6, "m/min")
    assert spread.front_intensity(0.5, 6.0, PARAMS) == pytest.approx(byram.m_as("kW/m"))
    assert spread.fire_size(5.0, 200.0, 0.0, 1.0) == pytest.approx(
        np.pi
    )  # in calm air, a circle with a radius of 1 km
    # The Canadian system's forest and grass at 20 km an hour.
    assert [spread.length_to_breadth(20e3 / 60, cover) for cover in (0.9, 0.1)] == pytest.approx(
        [2.57, 4.42], abs=0.01
    )


def test_the_nesterov_index_sums_dry_warmth_until_rain():
    assert danger.dew_point(30.0, 0.5) == pytest.approx(18.4, abs=0.05)  # as psychrometric tables give it
    assert danger.nesterov_index(100.0, 30.0, 0.5, 2.9) == pytest.approx(100 + 30 * 11.6, rel=0.005)
    assert danger.nesterov_index(100.0, 30.0, 0.5, 3.1) == 0
    assert danger.nesterov_index(100.0, -10.0, 0.5, 0.0) == 100
    assert [danger.fire_duration(index, PARAMS) for index in (0.0, 1.0)] == pytest.approx([1, 240], rel=1e-3)


def test_fine_fuel_dries_first_and_wet_fuel_does_not_burn():
    model = simulation(
        vegetation={"pfts": ["c3_grass"], "mature": {"canopy_height": 0.5}}, soil={"moisture": 0.1}
    ).model
    patch, _, work, params = parts(model)
    params["fuel_carbon"], params["fuel_minerals"], params["greatest_grass_burn"] = 0.45, 0.055, 0.8
    params["drying_ratio"], params["longest_residence"] = 66000, 8
    bed, burnt = work["fuel"], []
    fuel.set_fuel_loads(bed, patch, model.plants, params)
    assert bed["load"][:5] == pytest.approx(
        np.array([0.75 * 0.045, 0.75 * 0.075, 0.75 * 0.21, 0, 0.3]) / 0.45
    )
    for nesterov in (0.0, 2000.0, 1e4, 1e5):
        fuel.set_fuel_moisture(bed, patch, nesterov, params)
        consumed, residence = fuel.fuel_consumption(bed, params)
        burnt.append(bed["burnt"][[4, 0, 1, 2, 3]].copy())
    assert not burnt[0].any()
    assert (np.diff(burnt, axis=0) >= 0).all() and (np.diff(burnt, axis=1) <= 0).all()
    assert (bed["moisture"][5], bed["burnt"][5]) == pytest.approx((0, 0.8 * 0.945))
    assert consumed == pytest.approx(bed["load"] @ bed["burnt"])
    assert residence == pytest.approx(
        39.4 * convert(bed["load"], "kg/m**2", "g/cm**2") @ (1 - np.sqrt(1 - bed["burnt"]))
    )


def test_tall_thick_trees_survive_what_kills_saplings():
    traits = {"scorch_coefficient": 0.2, "crown_ratio": 0.5, "bark_thickness": 0.07, "crown_kill": 0.775}
    plant = plant_table(["larch"], {"larch": traits})[0]
    # 1000 kW/m scorch to 20 m, and the crown is the upper half.
    assert [effects.crown_scorch(plant, height, 1000.0) for height in (15.0, 26.7, 41.0)] == pytest.approx(
        [1, 0.5, 0], abs=0.005
    )
    critical = 2.9 * (0.07 * 20) ** 2  # minutes, for 20 cm
    assert [
        effects.fire_mortality(plant, 0.2, 0.0, critical * ratio) for ratio in (0.2, 1, 2)
    ] == pytest.approx([0, 0.438, 1])
    assert effects.fire_mortality(plant, 0.2, 0.5, critical) == pytest.approx(1 - 0.562 * (1 - 0.775 / 8))
