"""Litter, dead wood and the three pools of soil carbon."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm
from scipy.special import expit
from support import parts, simulation

from crownwise.processes.ground.litter import add_litter, fragment, litter_carbon
from crownwise.processes.ground.soil_carbon import (
    decompose,
    moisture_factor,
    profile_decay,
    temperature_factor,
)
from crownwise.state.parameters.plants import PlantType
from crownwise.state.patch import DEAD_LEAVES, DEAD_ROOTS, WOOD_ABOVE, WOOD_BELOW, Patch

pytestmark = pytest.mark.quick

YEAR = 365.25 * 86400
RATES = {
    "decay_cold": 18,
    "decay_cold_slope": 0.24,
    "decay_hot": 45,
    "decay_hot_slope": 0.6,
    "decay_dry": 0.48,
    "decay_dry_slope": 12,
    "decay_wet": 0.98,
    "decay_wet_slope": 36,
    "decay_depth": 0.2,
    "fast_decay": 11,
    "structural_decay": 4.5,
    "slow_decay": 0.2,
    "humified_fraction": 0.3,
    "fragmentation_q10": 2,
    "leaf_fragmentation": 1.5,
    "trunk_fragmentation": 0.2,
    "leaf_fast_fraction": 0.8,
    "wood_fast_fraction": 0.1,
}
TRUNKS = WOOD_ABOVE + 3


def by_warmth(celsius):
    return expit(0.24 * (celsius - 18)) * expit(0.6 * (45 - celsius))


def by_moisture(relative):
    return expit(12 * (relative - 0.48)) * expit(36 * (0.98 - relative))


@pytest.fixture
def floor():
    soil = {"thicknesses": [0.05, 0.25, 0.7]}
    model = simulation(
        soil=soil, vegetation={"pfts": []}, physics={"decay": "ed2", "parameters": RATES}
    ).model
    patch, soil, work, _ = parts(model)
    patch["litter"][:], work["weather"]["seconds"], work["weather"]["steps_left"] = 0.0, 1800.0, 1
    return patch, soil, work, model.setup[0]


def test_decay_is_limited_by_a_logistic_curve_at_each_extreme(floor):
    """Longo et al. (2019), eqs. 104 and 105."""
    params = floor[3]["parameters"]
    for celsius, relative in zip((-5.0, 18.0, 33.0, 48.0), (0.1, 0.48, 0.8, 1.0), strict=True):
        assert temperature_factor(celsius, params) == pytest.approx(by_warmth(celsius))
        assert moisture_factor(relative, params) == pytest.approx(by_moisture(relative))


def test_litter_and_soil_carbon_follow_the_exponential_of_their_transfer_matrix(floor):
    """Longo et al. (2019), eqs. 102 and 103, in the climate of the top 0.2 m, fed by FATES's fragmentation."""
    patch, soil, work, setup = floor
    residual, pools = soil["residual_saturation"][0], patch["soil_carbon"]
    patch["soil"]["temperature"][:3] = 21, 13, -5
    work["flow"]["saturation"][:3] = residual + (1 - residual) * np.array([0.3, 0.7, 1.0])
    decay, breaking = by_warmth(15) * by_moisture(0.6), by_moisture(0.6) / 2
    # From leaves, trunks, and the fast, structural and slow pools, to those and to the air.
    fates = [
        [-1, 0, 0.8, 0.2, 0, 0],
        [0, -1, 0.1, 0.9, 0, 0],
        [0, 0, -1, 0, 0.3, 0.7],
        [0, 0, 0, -1, 0.3, 0.7],
        [0, 0, 0, 0, -1, 1],
        [0] * 6,
    ]
    rates = np.transpose(fates) * [1.5 * breaking, 0.2 * breaking, 11 * decay, 4.5 * decay, 0.2 * decay, 0]
    start = np.array([0.6, 3.0, 0.4, 2.0, 8.0, 0.0])
    patch["litter"][[DEAD_LEAVES, TRUNKS]], (pools["fast"], pools["structural"], pools["slow"]) = (
        start[:2],
        start[2:5],
    )
    work["weather"]["seconds"], respired = YEAR / 2000, 0.0
    for _ in range(100):
        decompose(patch, soil, work, setup)
        respired += work["report"]["heterotrophic_respiration"] * YEAR / 2000
    found = np.r_[
        patch["litter"][[DEAD_LEAVES, TRUNKS]], pools["fast"], pools["structural"], pools["slow"], respired
    ]
    assert found - start == pytest.approx(expm(0.05 * rates) @ start - start, rel=2e-3)
    assert work["report"]["soil_carbon"] == pytest.approx(start.sum() - respired)
    assert (patch["exposure"]["decay"], patch["exposure"]["fragmentation"]) == pytest.approx(
        (decay / 20, breaking / 20)
    )


@pytest.mark.parametrize("hosted", [0, 1])
def test_litter_lands_evenly_over_the_rest_of_the_day_or_goes_to_the_host(floor, hosted):
    patch, _, work, setup = floor
    setup["host_soil_carbon"], patch["pending"]["litter"][[DEAD_LEAVES, TRUNKS]] = hosted, [0.3, 0.9]
    for left in (4, 3, 2, 1):
        work["weather"]["steps_left"] = left
        fragment(patch, work, setup, 0.0)
        assert 1800 * work["report"]["litter_fall"] == pytest.approx(0.3)
        assert work["report"]["litter_carbon"] == pytest.approx(0.3 * (left - 1) if hosted else 1.2)
    assert patch["litter"][[DEAD_LEAVES, TRUNKS]] == pytest.approx([0, 0] if hosted else [0.3, 0.9])


@given(st.floats(0.01, 5), st.floats(0.01, 5), st.floats(0.01, 50), st.booleans())
def test_dead_wood_is_split_by_size_and_by_side_of_the_ground_and_a_grass_has_none(
    leaves, roots, wood, woody
):
    """FATES technical note, litter inputs, with its default shares of twigs, two sizes of branch, and trunks."""
    patch, plant = Patch.allocate(1)[0], PlantType.allocate(1)[0]
    plant["woody"], plant["aboveground_fraction"] = woody, 0.6
    add_litter(patch, plant, leaves, roots, wood)
    falling, sizes = patch["pending"]["litter"], woody * wood * np.array([0.045, 0.075, 0.21, 0.67])
    assert falling[WOOD_ABOVE : WOOD_ABOVE + 4] == pytest.approx(0.6 * sizes)
    assert falling[WOOD_BELOW : WOOD_BELOW + 4] == pytest.approx(0.4 * sizes)
    soft = (leaves, roots) if woody else (leaves + 0.6 * wood, roots + 0.4 * wood)
    assert falling[[DEAD_LEAVES, DEAD_ROOTS]] == pytest.approx(soft)
    assert litter_carbon(patch) == pytest.approx(leaves + roots + wood)


def test_lloyd_and_taylor_s_decay_is_summed_over_a_profile_of_carbon():
    """Their eq. 11 gives 2.30 times as much at 20 °C as at 10 °C. Suction halves decay at its logarithmic midpoint."""
    values = {
        "decay_activation": 308.56,
        "decay_moist_suction": 2,
        "decay_parched_suction": 800,
        "decay_depth": 0.1 / np.log(2),
    }
    model = simulation(
        soil={"thicknesses": [0.1, 0.1, 9]}, vegetation={"pfts": []}, physics={"parameters": values}
    ).model
    patch, soil, work, params = parts(model)
    work["flow"]["saturation"][:] = 0.4

    def decay(celsius, suction):
        patch["soil"]["temperature"][:3], work["flow"]["suction"][:3] = celsius, suction
        work["flow"]["suction"][3:] = 1
        return profile_decay(patch, soil, work, params)[2]

    assert [decay(celsius, 1) for celsius in (35, 50, -60)] == pytest.approx([1, 1, 0], abs=1e-6)
    assert decay(20, 1) / decay(10, 1) == pytest.approx(2.30, abs=0.005)
    assert decay(35, [900, 40, 1]) == pytest.approx(0.5 * 0 + 0.25 * 0.5 + 0.25 * 1)
