"""Root uptake against a root finder (Weng et al. 2015, eqs. B37 to B44), and FATES's soil stress factor."""

import numpy as np
import pytest
from processes.plant.bench import Bench, near, put
from scipy.integrate import quad
from scipy.optimize import brentq

from crownwise.jit.interpreter import view
from crownwise.processes.ground.pedotransfer import Makeup
from crownwise.processes.ground.retention import saturation_at
from crownwise.processes.ground.soil_properties import soil_profile
from crownwise.processes.plant import water_supply
from crownwise.processes.plant.water_supply import DARCY, SOIL_POTENTIAL

pytestmark = pytest.mark.quick

ROOTS = {"root_permeability": 2.5e-7, "wilting_suction": 150, "open_suction": 60, "closed_suction": 260}
TYPES = ROOTS | {"unstressed_supply": 5}, ROOTS | {"root_radius": 5e-4, "specific_root_length": 2e4}
THICKNESS, DEPTH = np.array([0.2, 0.6, 3.2]), np.array([0.1, 0.5, 2.4])
SHARES, WARMTH, FROZEN = (
    np.array([[0.5, 0.3, 0.2], [0.1, 0.3, 0.6]]),
    np.array([18, 12, 7]),
    np.array([0, 0.3, 0]),
)
#: Each type's root length per carbon (m kg-1), and per ground area (m-1), by layer.
PER_CARBON = np.array([[4e4], [2e4]]) * SHARES
LENGTH = np.array([[0.03 * 2], [0.01 * 3]]) * PER_CARBON


def supplied(scheme, suctions, sand=40, seconds=1800):
    bench = Bench(*TYPES)
    patch, conductivity = bench.patch, bench.set_soil(THICKNESS, suctions, sand, FROZEN)
    patch.groups.count, patch.canopy.lai, bench.work.weather.seconds = 2, 3, seconds
    put(bench.groups, pft=[0, 1], density=[0.03, 0.01], root=[2, 3])
    put(patch.populations, root_carbon=[0.06, 0.03], leaf_area=[2, 1])
    put(patch.soil, temperature=WARMTH)
    water_supply.refresh_root_spacing(patch, bench.plants, SHARES)
    water_supply.root_water_supply(patch, bench.soil, bench.plants, SHARES, bench.work, scheme)
    return bench, conductivity


def darcy(conductivity, suction, xylem, membrane, spacing):
    """Eq. B40 equals eq. B41."""

    def through_soil(surface):
        return 2 * np.pi / spacing * quad(conductivity, suction, surface, epsabs=0)[0]

    if suction >= xylem:
        return 0.0
    return through_soil(brentq(lambda s: through_soil(s) - membrane * (xylem - s), suction, xylem))


@pytest.mark.parametrize(("sand", "suctions"), [(40, [200, 60, 5]), (88, [30, 70, 120])])
def test_two_types_draw_by_darcy_s_law_from_the_soil_that_both_crowd(sand, suctions):
    """In the sand it is the soil that limits the flow, and so the distance between roots (eq. B42)."""
    bench, conductivity = supplied(DARCY, suctions, sand)
    apart = (np.pi * LENGTH.sum(axis=0) / THICKNESS) ** -0.5
    for t, (radius, roots) in enumerate([(3e-4, 2), (5e-4, 3)]):
        per_length = [
            darcy(conductivity, suction, 150 - depth, 2 * np.pi * radius * 2.5e-7, np.log(half / radius))
            for suction, depth, half in zip(suctions, DEPTH, apart, strict=True)
        ]
        uptake = (1 - FROZEN) * PER_CARBON[t] * per_length
        assert bench.work.roots.uptake[t, :3] == near(uptake, 1e-3)
        assert bench.leaves.supply[t] == near(roots * uptake.sum(), 1e-3)
        assert bench.leaves.sap_enthalpy[t] == near(4186 * np.average(WARMTH, weights=uptake), 1e-3)
        assert (bench.work.roots.temperature[t], bench.leaves.stress[t]) == near((SHARES[t] @ WARMTH, 1))


def test_newton_s_method_finds_the_root_s_surface_in_four_steps(monkeypatch):
    monkeypatch.setattr(water_supply, "MAX_ITERATIONS", 4)
    monkeypatch.setattr(water_supply, "TOLERANCE", 0.0)
    bench = Bench()
    conductivity = bench.set_soil([1], [60], 70)
    potential = water_supply.flux_potential(bench.soil, 0, 60.0, 0.3)
    membrane = potential / (3 * 100)
    found = water_supply.uptake_per_length(bench.soil, 0, 60.0, potential, 150.0, membrane, 3.0)
    assert found == near(darcy(conductivity, 60, 150, membrane, 3), 1e-7)


@pytest.mark.parametrize("suction", [1.5, 2.8, 20])
def test_the_flux_potential_of_saxton_and_rawls_s_soil_is_the_integral_of_its_conductivity(suction):
    """Saxton and Rawls (2006): suction is linear in water below 33 kPa, which is 3.37 m."""
    soil = view(soil_profile(np.ones(1), Makeup(40, 20), 0.2, "saxton")[0])

    def conductivity(s):
        return soil.saturated_conductivity[0] * saturation_at(soil, 0, s) ** (2 * soil.pore_exponent[0] + 3)

    expected = (
        quad(conductivity, suction, 30, points=[3.365], epsabs=0)[0]
        + quad(conductivity, 30, np.inf, epsabs=0)[0]
    )
    found = water_supply.flux_potential(soil, 0, suction, saturation_at(soil, 0, suction))
    assert found == near(2 * np.pi * expected, 1e-5)


def test_the_stress_factor_is_the_roots_mean_of_a_linear_wilting_factor():
    """FATES technical note, water stress on gas exchange. Under Darcy's law it reaches 0 at the wilting point."""
    plant, suction = Bench(ROOTS).plant, np.array([20.0, 110, 300])
    assert water_supply.soil_stress_factor(plant, SHARES[0], suction, 3, SOIL_POTENTIAL) == near(
        0.5 + 0.3 * 0.75
    )
    scaled = suction * 150 / 260
    assert water_supply.soil_stress_factor(plant, SHARES[0], scaled, 3, DARCY) == near(0.5 + 0.3 * 0.75)


def test_under_the_soil_potential_scheme_stress_and_supply_follow_the_wilting_factor():
    """The layer with ice is past the closing point, so that it counts for nothing by any rule."""
    bench, _ = supplied(SOIL_POTENTIAL, [110, 300, 20], seconds=60)
    stress = 0.5 * 0.75 + 0.2
    assert bench.leaves.stress[0] == near(stress)
    assert bench.leaves.supply[0] == near(stress * 5 * 2 * 4e4 * 2 * np.pi * 3e-4 * 2.5e-7 * 150)


def test_all_roots_together_take_a_bounded_share_of_a_layer_s_water_in_a_step():
    bench, _ = supplied(DARCY, [20, 20, 20], seconds=1e9)
    taken = 1e9 * np.array([0.06, 0.03]) @ bench.work.roots.uptake[:2, :3]
    assert taken == near(water_supply.GREATEST_DRAW * bench.work.flow.available[:3])


def test_transpiration_comes_from_the_layers_in_proportion_to_their_supply():
    bench = Bench({}, {})
    bench.groups.count, bench.work.report.transpiration = 3, 1.1e-4
    put(bench.groups, pft=[0, 1, 0], density=[0.03, 0.01, 0.02])
    put(bench.leaves, transpiration=[2e-3, 3e-3, 1e-3])
    bench.work.roots.uptake[:2, :2], bench.work.roots.supply[:2] = [[3, 1], [1, 2]], [4, 3]
    water_supply.partition_root_uptake(bench.patch, 2, 2, bench.work)
    assert bench.work.report.root_uptake[:2] == near([6e-5 + 1e-5, 2e-5 + 2e-5])
