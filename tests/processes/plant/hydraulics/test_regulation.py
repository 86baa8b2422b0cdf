"""Stomata that answer to the plant's water: FATES's by a root finder, and Sperry's by a dense search."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes.plant.bench import AIR, CARBON, Bench, near, put
from processes.plant.hydraulics.xylem import LEAF, leaf_suction, path_of, plumbed
from scipy.optimize import brentq

from crownwise.processes.plant import farquhar
from crownwise.processes.plant.hydraulics import sperry
from crownwise.processes.plant.hydraulics.sap_flow import greatest_transpiration
from crownwise.processes.plant.hydraulics.step import regulate_stomata
from crownwise.processes.plant.hydraulics.stomatal_closure import steady_stress_factor
from crownwise.processes.plant.photosynthesis import rubisco_kinetics
from crownwise.processes.thermodynamics import saturation_humidity

pytestmark = pytest.mark.quick

CLOSURE = {"stomatal_p50": -1.5, "stomatal_shape": 2.5, "cuticular_conductance": 0.002}
DEFICIT, BOUNDARY = 0.014, 0.025 * 60


def in_the_sun(soil, **traits):
    bench = plumbed(soil, **CLOSURE | traits)
    bench.set_air(saturation_humidity(27.0, 9e4)[0] - DEFICIT)
    put(bench.work.weather, shortwave=700, beam=250)
    put(bench.leaves, temperature=27, boundary=0.025, wet_fraction=0.2, stress=1, light=60 * 70)
    put(bench.leaves, sunlit=0.9, beam_extinction=0.6, beam_transmittance=np.exp(-0.6 * 3.6))
    put(bench.leaves, stomata=0.4, assimilation=8e-6, respiration=5e-7, margin=2e-8)
    put(bench.groups, area=20, wood_area=12, activity=0.9)
    put(bench.groups, top_capacity=60e-6, capacity_depth=0.5, bottom_capacity=np.exp(-0.5))
    farquhar.acclimate(bench.patch.canopy.acclimation, bench.params, 20.0)
    return bench


def beta(suction):
    """FATES technical note, plant hydraulic module."""
    return 1 / (1 + (suction / 1.5) ** 2.5)


@given(st.floats(0, 1.6), st.floats(0.02, 0.8))
def test_the_stress_factor_is_that_of_the_leaf_suction_that_it_causes(soil, stomata):
    def mismatch(factor):
        flow = 0.8 * DEFICIT / (1 / (factor * stomata) + 1 / BOUNDARY)
        return np.nan_to_num(beta(leaf_suction(soil, flow))) - factor

    bench = in_the_sun(soil)
    put(bench.leaves, stomata=stomata)
    found = steady_stress_factor(bench.patch, bench.plants, bench.work, path_of(bench), 0)
    assert found == near(brentq(mismatch, 1e-9, 1), abs=5e-4)


@pytest.mark.parametrize("suction", [1.2, 15])
def test_the_stress_factor_scales_conductance_and_gains_but_not_the_cuticle(suction):
    """With no sunlight the factor is that of the stem's suction."""
    bench, shares = in_the_sun(suction), np.ones((1, 1))
    bench.set_soil([1], [30])
    bench.work.weather.shortwave, bench.patch.soil.root_length[0] = 0, 2400
    regulate_stomata(bench.patch, bench.plants, shares, bench.work, bench.setup)
    leaves, kept = bench.leaves, beta(suction)
    assert (leaves.assimilation[0], leaves.margin[0]) == near((kept * 8e-6, kept * 2e-8))
    assert leaves.stomata[0] == near(max(0.4 * beta(suction), 0.002 * AIR * 60))
    assert leaves.sap_enthalpy[0] == near(4186 * 20)
    assert leaves.supply[0] == near(
        greatest_transpiration(bench.patch, bench.plants, bench.work, path_of(bench), 0)
    )


@pytest.mark.parametrize("pathway", ["c3", "c4"])
@pytest.mark.parametrize("photons", [5e-5, 1e-3])
@pytest.mark.parametrize(("conductance", "outside"), [(0.005, 4e-4), (0.08, 4e-4), (0.5, 3e-3)])
def test_assimilation_is_where_diffusion_meets_farquhar_s_demand(pathway, photons, conductance, outside):
    """medfate, eq. 12.16, for 40% of a crown's leaves."""
    bench, leaves = Bench({"pathway": pathway}), farquhar.Foliage(0.4, 20e-6, 60e-6, photons)

    def demand(inside):
        return farquhar.gross_assimilation(bench.plant, bench.params, leaves, (inside, 4e-5, 7e-4))

    inside = brentq(lambda ci: demand(ci) - 0.4 * conductance / 1.6 * (outside - ci), 0, outside, xtol=1e-16)
    curve = sperry.assimilation_curve(bench.plant, bench.params, leaves, outside, 4e-5, 7e-4)
    assert sperry.gross_rate(curve, conductance) == near(demand(inside), 1e-5)


@pytest.mark.parametrize("soil", [0.2, 1.5])
def test_the_greatest_flow_is_that_of_open_stomata_or_else_just_below_the_critical_one(soil):
    bench, flows = plumbed(soil), np.linspace(0, 0.01, 2001)
    critical = flows[np.isfinite(leaf_suction(soil, flows))].max()
    table, path = bench.work.network.curves, path_of(bench)
    assert sperry.greatest_flow(table, path, 0.7 * critical) == 0.7 * critical
    assert 0.975 * critical < sperry.greatest_flow(table, path, 1.0) < critical + 5e-6


@pytest.mark.parametrize("cost", ["supply", "leaf"])
@pytest.mark.parametrize(("soil", "widest"), [(0.2, 0.12), (0.2, 1), (1.2, 0.4)])
def test_a_crown_s_sunlit_and_shaded_leaves_each_take_the_most_profitable_flow(cost, soil, widest):
    """medfate, eqs. 12.16 to 12.27. Wet leaves and dormancy then scale the result."""
    bench = in_the_sun(soil, maximum_conductance=widest)
    bench.setup.hydraulic_cost = sperry.HYDRAULIC_COST.code(cost)
    conductance = np.linspace(1e-3, widest**0.5, 1500) ** 2
    flow = DEFICIT / (1 / (AIR * 60 * conductance) + 1 / BOUNDARY)
    suction = leaf_suction(soil, flow)
    conductance, flow, suction = (values[np.isfinite(suction)] for values in (conductance, flow, suction))
    left = LEAF.conducting(suction) if cost == "leaf" else np.gradient(flow, suction)

    star, km = rubisco_kinetics(bench.params, 27.0, 9e4)
    inside, gross, opening = np.linspace(star, 4e-4 - 1e-9, 400), 0, 0
    for leaves in farquhar.partition_sun_and_shade(bench.patch, bench.plant, bench.work, bench.params, 0):
        rate = np.array(
            [farquhar.gross_assimilation(bench.plant, bench.params, leaves, (ci, star, km)) for ci in inside]
        )
        gain = np.interp(conductance, 1.6 * rate / (leaves.share * (4e-4 - inside)), rate)
        best = np.argmax(gain / gain[-1] - (1 - left / left[0]))
        gross, opening = gross + gain[best], opening + leaves.share * conductance[best]

    sperry.maximise_profit(bench.patch, bench.plants, bench.work, bench.setup)
    net = bench.leaves.assimilation[0]
    assert net == near(0.94 * (0.9 * CARBON * 60 * gross - 5e-7), 0.025)
    assert bench.leaves.stomata[0] == near(0.94 * 0.9 * AIR * 60 * opening, 0.025)
    assert bench.leaves.margin[0] == near(2e-8 * net / 8e-6)
