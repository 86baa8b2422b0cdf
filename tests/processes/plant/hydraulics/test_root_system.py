"""Rhizosphere and root in series (Weng et al. 2015, eq. B40; medfate, eq. 11.18), against a root finder."""

import numpy as np
import pytest
from processes.plant.bench import MPA, near, put
from processes.plant.hydraulics.xylem import ROOT, plumbed
from scipy.integrate import quad
from scipy.optimize import brentq

from crownwise.processes.plant.hydraulics import root_system
from crownwise.processes.plant.water_supply import GREATEST_DRAW, refresh_root_spacing

pytestmark = pytest.mark.quick

THICKNESS, DEPTH, SHARES = np.array([0.4, 1.6, 6]), np.array([0.2, 1.2, 5]), np.array([[0.5, 0.3, 0.2]])
PER_CARBON, MEMBRANE = 4e4 * SHARES[0], 2 * np.pi * 3e-4 * 5e-5
SPACING = np.log(np.sqrt(THICKNESS / (np.pi * 0.06 * PER_CARBON)) / 3e-4)


def rooted(suctions, crown, sand=40, frozen=0.0, seconds=1800, **traits):
    """Returns the bench, and the soil's conductivity."""
    bench = plumbed(crown, **{"root_conductance": 5e-5, "root_outflow": 1, "root_disconnection": 0} | traits)
    conductivity = bench.set_soil(THICKNESS, suctions, sand, frozen)
    bench.work.weather.seconds = seconds
    put(bench.patch.soil, temperature=[18, 9, -2])
    refresh_root_spacing(bench.patch, bench.plants, SHARES)
    root_system.root_system_conductance(bench.patch, bench.plants, SHARES, bench.work)
    return bench, conductivity


def secants(conductivity, suctions, crown):
    """Each layer's flow per root carbon, over the fall in the integral of the roots' curve that drives it."""

    def flow(suction, depth, spacing):
        def through_root(surface):
            return MEMBRANE * (ROOT.beyond(MPA * (surface + depth)) - ROOT.beyond(crown))

        def through_soil(surface):
            return 2 * np.pi / spacing * quad(conductivity, suction, surface, epsabs=0)[0]

        surface = brentq(lambda s: through_soil(s) - through_root(s), suction, crown / MPA - depth)
        return through_soil(surface) / (ROOT.beyond(MPA * (suction + depth)) - ROOT.beyond(crown))

    return PER_CARBON * [flow(*layer) for layer in zip(suctions, DEPTH, SPACING, strict=True)]


CASES = [
    (40, [8, 40, 90], 1.4),
    (88, [25, 60, 120], 1.6),
    (88, [200, 110, 20], 0.6),
    (88, [300, 150, 60], 0.2),
]


@pytest.mark.parametrize(("sand", "suctions", "crown"), CASES)
def test_each_layer_conducts_as_its_soil_and_its_roots_do_in_series(sand, suctions, crown):
    """From loam where the roots limit the flow, to dry sand that takes water back."""
    bench, conductivity = rooted(suctions, crown, sand)
    network, expected = bench.work.network, secants(conductivity, suctions, crown)
    kirchhoff = ROOT.beyond(MPA * (suctions + DEPTH))
    assert network.layer_conductance[0, :3] == near(expected, 5e-3)
    assert network.layer_kirchhoff[0, :3] == near(kirchhoff, 2e-3)
    assert network.conductance[0] == near(expected.sum(), 5e-3)
    assert network.kirchhoff[0] == near(np.average(kirchhoff, weights=expected), 5e-3)
    assert bench.work.roots.sap_enthalpy[0] == near(4186 * (0.5 * 18 + 0.3 * 9))


@pytest.mark.parametrize(
    ("sand", "suctions", "crown", "steps"), [(*CASES[0], 2), (*CASES[1], 4), (*CASES[2], 4)]
)
def test_newton_s_method_needs_few_steps(monkeypatch, sand, suctions, crown, steps):
    monkeypatch.setattr(root_system, "TOLERANCE", 0.0)
    monkeypatch.setattr(root_system, "MAX_ITERATIONS", steps)
    bench, conductivity = rooted(suctions, crown, sand)
    assert bench.work.network.layer_conductance[0, :3] == near(secants(conductivity, suctions, crown), 1e-3)


def test_where_nothing_flows_the_two_resistances_add():
    crown = MPA * (90 + DEPTH[1])
    bench, conductivity = rooted([90, 90, 90], crown, 88)
    by_soil = 2 * np.pi * conductivity(90) / (SPACING[1] * MPA * ROOT.conducting(crown))
    assert bench.work.network.layer_conductance[0, 1] == near(
        PER_CARBON[1] / (1 / MEMBRANE + 1 / by_soil), 1e-3
    )


@pytest.mark.parametrize(
    ("change", "factors"),
    [
        ({"root_outflow": 0.1}, [0.1, 1, 0.1]),
        ({"root_disconnection": 0.5}, [0, 1, 1]),
        ({"frozen": np.array([0, 0.3, 0.5])}, [1, 0.7, 0.5]),
    ],
)
def test_outflow_disconnection_and_ice_scale_a_layer_s_conductance(change, factors):
    """The first layer is past the roots' P50. The last is drier than the crown only by its depth."""
    plain, changed = (rooted([200, 20, 58], 0.6, **given)[0].work.network for given in ({}, change))
    assert changed.layer_conductance[0, :3] == near(plain.layer_conductance[0, :3] * factors)


def test_no_suction_can_draw_more_than_a_bounded_share_of_a_layer_s_water_in_a_step():
    work = rooted([20, 20, 20], 1.0, seconds=1e9)[0].work
    most = 1e9 * 0.06 * work.network.layer_conductance[0, :3] * work.network.layer_kirchhoff[0, :3]
    assert most == near(GREATEST_DRAW * work.flow.available[:3])
