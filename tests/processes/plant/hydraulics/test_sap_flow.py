"""The water in a plant's tissues, and a step of its flow against scipy's solution of the same balance."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from processes.plant.bench import Bench, near, put
from processes.plant.hydraulics import xylem
from processes.plant.hydraulics.xylem import (
    BY_LEAF,
    BY_ROOT,
    BY_STEM,
    GRAVITY,
    LEAF,
    PER_LEAF_MASS,
    ROOT,
    STEM,
    path_of,
    plumbed,
    water,
)
from scipy.optimize import fsolve

from crownwise.processes.plant.hydraulics import sap_flow
from crownwise.processes.plant.hydraulics.stems import pool_stems, share_stems
from crownwise.processes.plant.hydraulics.step import move_sap
from crownwise.processes.plant.hydraulics.tissue_water import resize_sap_stores

pytestmark = pytest.mark.quick


def backward_euler(soil, before, transpiration, seconds=1800):
    """medfate, eqs. 11.20 and 11.21: the suctions of the root crown and the stem's top, and the uptake."""

    def residuals(suctions):
        crown, top = np.abs(suctions)
        uptake = BY_ROOT * (ROOT.beyond(soil) - ROOT.beyond(crown))
        rising = BY_STEM * (STEM.beyond(crown + GRAVITY) - STEM.beyond(top))
        return uptake - rising, rising - transpiration - (water(top) - water(before)) / seconds

    crown, top = np.abs(fsolve(residuals, [soil, before]))
    return crown, top, BY_ROOT * (ROOT.beyond(soil) - ROOT.beyond(crown))


def transpiring(soil, before, transpiration, **traits):
    bench = plumbed(soil, **traits)
    put(bench.cohorts, sap=water(before), stem_suction=before)
    put(bench.leaves, transpiration=transpiration)
    return bench


def solve(bench):
    crown = sap_flow.solve_plant_water(bench.patch, bench.plants, bench.work, path_of(bench), 0)
    share_stems(bench.patch, bench.stems, 0)
    return crown


@given(st.sampled_from([0.1, 0.9, 1.4, 1.6, 2.3, 2.5, 5.0]))
def test_stored_water_and_its_slope_follow_the_pressure_volume_curves(suction):
    """medfate, eqs. 11.6 to 11.15. The stem loses turgor at 1.49 MPa, and the leaves at 2.4."""
    bench, conducting = plumbed(0.0), STEM.conducting(suction)
    slope = -3 * suction**2 / STEM.scale**3 * conducting
    found = sap_flow.stored_water(bench.patch, bench.plants, bench.work, 0, suction, conducting, slope)
    assert found == near((water(suction), (water(suction - 1e-5) - water(suction + 1e-5)) / 2e-5))


def test_stores_take_the_pore_space_of_new_tissue_and_stay_as_full_as_they_were():
    """medfate, eq. 11.12. 50 kg of carbon are 0.2 m3 of wood, of which 100 kg of cell walls fill a part."""
    bench, room = Bench(xylem.TRAITS), 1000 * (0.2 - 100 / 1540) + xylem.IN_LEAVES
    bench.patch.count = 3
    put(
        bench.cohorts,
        density=[0.03, 0.02, 0.01],
        sapwood=[50] * 3,
        sap_capacity=[100, 200, 0],
        sap=[80, 120, 0],
    )
    put(bench.crowns, leaf_area=[60] * 3)
    put(bench.patch.pending, sap_owed=1, water=2)
    resize_sap_stores(bench.patch, bench.plants)
    assert bench.cohorts.sap_capacity[:3] == near([room] * 3)
    assert bench.cohorts.sap[:3] == near([0.8 * room, 0.6 * room, room])
    assert bench.patch.pending.sap_owed == near(1 + 0.03 * (0.8 * room - 80) + 0.01 * room)
    assert bench.patch.pending.water == near(2 + 0.02 * (120 - 0.6 * room))


@pytest.mark.parametrize(
    ("soil", "before", "transpiration"),
    [(0.2, 0.4, 3e-3), (0.3, 1.9, 0), (1.5, 2, 2e-3), (1.2, 0.9, 0), (0.1, 0.3, 0.012)],
)
def test_a_step_solves_the_water_balance_of_the_store(soil, before, transpiration):
    """A morning, a night's refilling, a drought, a leak into dry soil, and a demand that the store must meet."""
    bench, (crown, top, uptake) = (
        transpiring(soil, before, transpiration),
        backward_euler(soil, before, transpiration),
    )
    assert (solve(bench), bench.cohorts.stem_suction[0]) == near((crown, top), abs=1e-3)
    assert bench.stems.uptake[0] == near(uptake, 2e-3)
    assert bench.cohorts.sap[0] == near(water(top), 2e-4)
    assert bench.cohorts.embolism[0] == near(1 - STEM.conducting(top), abs=3e-4)
    assert bench.work.report.unconverged == 0


@pytest.mark.parametrize("miss", [(0.02, 0), (0, 0.02), (-0.02, 0.02)])
def test_one_newton_step_from_nearby_all_but_removes_the_error(monkeypatch, miss):
    monkeypatch.setattr(sap_flow, "MAX_ITERATIONS", 1)
    bench, (crown, top, uptake) = transpiring(1.0, 1.8, 2e-3), backward_euler(1.0, 1.8, 2e-3)
    bench.patch.populations.crown_suction[0], bench.cohorts.stem_suction[0] = crown + miss[0], top + miss[1]
    assert (solve(bench), bench.cohorts.stem_suction[0]) == near((crown, top), abs=4e-4)
    assert bench.stems.uptake[0] == near(uptake, 1e-3)


def test_a_plant_without_roots_transpires_its_store():
    bench = transpiring(0.5, 0.5, (water(0.5) - water(4)) / 1800)
    put(bench.groups, root=0)
    solve(bench)
    assert (bench.cohorts.stem_suction[0], bench.cohorts.sap[0]) == near((4, water(4)), 1e-3)


def test_the_greatest_transpiration_is_a_flow_that_the_xylem_carries_and_a_fifth_of_the_spare_water():
    def greatest(sap, **traits):
        bench = plumbed(0.8, **traits)
        put(bench.cohorts, sap=sap)
        return sap_flow.greatest_transpiration(bench.patch, bench.plants, bench.work, path_of(bench), 0)

    critical = BY_ROOT * ROOT.beyond(0.8)
    assert greatest(0, xylem_conductivity=30) == near(0.9 * critical)
    half_spent = ROOT.after(0.8, 0.5 * ROOT.beyond(0.8))
    assert greatest(0, xylem_conductivity=0.06) == near(
        0.1 * BY_STEM * STEM.beyond(half_spent + GRAVITY), 1e-3
    )
    assert greatest(30) - greatest(0) == near(0.2 * (30 - water(24)) / 1800)


def two_layers(bench, suctions):
    """The roots' conductance is a quarter in the first layer."""
    bench.set_soil([0.5, 1.5], [10, 10])
    network, kirchhoff = bench.work.network, ROOT.beyond(np.array(suctions))
    network.layer_conductance[0, :2], network.layer_kirchhoff[0, :2] = (
        BY_ROOT / 2 * np.array([0.25, 0.75]),
        kirchhoff,
    )
    network.kirchhoff[0] = kirchhoff @ [0.25, 0.75]
    put(bench.patch.soil, temperature=[18, 9], root_length=[900, 300])
    return bench


def test_each_layer_gives_or_takes_by_its_own_difference_from_the_root_crown():
    """medfate, eqs. 11.18 and 11.19. The crown is at 0.9 MPa, so the dry top layer gains water."""
    bench = two_layers(plumbed(0.5), [1.4, 0.3])
    flows = BY_ROOT * np.array([0.25, 0.75]) * (ROOT.beyond(np.array([1.4, 0.3])) - ROOT.beyond(0.9))
    put(bench.stems, uptake=flows.sum())
    put(bench.leaves, transpiration=1e-3, sap_enthalpy=5e4)
    sap_flow.draw_from_soil(bench.patch, bench.plants, bench.work)
    report = bench.work.report
    assert report.root_uptake[:2] == near(0.03 * flows)
    assert bench.patch.populations.crown_suction[0] == near(0.9, 1e-3)
    assert (report.sap_flow, report.sap_gain) == near((0.03 * flows.sum(), 0.03 * (flows.sum() - 1e-3)))
    assert bench.patch.pending.enthalpy == near(1800 * 0.03 * (4186 * flows @ [18, 9] - 50))


@pytest.mark.parametrize("owed", [0.6, 1e5])
def test_new_tissue_fills_evenly_over_the_day_unless_the_soil_cannot_give_it(owed):
    """Both layers are equally moist, so they give by their roots, up to a twentieth of their water."""
    bench = two_layers(plumbed(0.5), [0.5, 0.5])
    bench.patch.pending.sap_owed = owed
    sap_flow.draw_from_soil(bench.patch, bench.plants, bench.work)
    taken = np.minimum(owed / 12 * np.array([0.75, 0.25]), bench.work.flow.available[:2] / 20)
    assert 1800 * bench.work.report.root_uptake[:2] == near(taken)
    assert (owed - bench.patch.pending.sap_owed, 1800 * bench.work.report.sap_gain) == near([taken.sum()] * 2)


@pytest.mark.parametrize("held", [0, 1])
def test_a_step_reports_leaf_potential_embolism_stress_and_fuel_moisture(held):
    """medfate, eqs. 11.11, 11.12 and 13.9. Days of failure are FATES's, and do not count in a held stand."""
    bench = two_layers(transpiring(1.3, 2, 1.5e-3, lethal_embolism=0.1), [1.3, 1.3])
    bench.setup.hold_stand, bench.patch.canopy.full_lai = held, 2.25
    pool_stems(bench.patch, bench.plants, bench.stems)
    move_sap(bench.patch, bench.cell, bench.plants, bench.work, bench.setup)
    crown, top, _ = backward_euler(1.3, 2, 1.5e-3)
    leaf, lost, report = LEAF.after(top, 1.5e-3 / BY_LEAF), 1 - STEM.conducting(top), bench.work.report
    content = 0.15 * LEAF.conducting(leaf) + 0.85 * xylem.living_water(-2, 12, leaf)
    means = np.array([report.leaf_potential, report.embolism, report.fuel_moisture]) / report.foliage
    assert means == near([-leaf, lost, content * PER_LEAF_MASS], 2e-3)
    assert report.drought_stress / report.foliage == near(0.8 * (1 - STEM.conducting(crown)), 2e-3)
    assert report.plant_water == near(0.03 * water(top), 1e-3)
    assert bench.cohorts.failure_days[0] == near((1 - held) * (lost - 0.1) / 0.9 / 48, 5e-3)
