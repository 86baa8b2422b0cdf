"""One warm day of sink-limited growth, against chapters 15 to 17 of the medfate reference book."""

import numpy as np
import pytest
from processes.plant.bench import MPA, ROOT_AREA, Bench, near, wood_of

from crownwise.processes.plant import sink_growth
from crownwise.processes.plant.dimensions import crown_of, height_of
from crownwise.processes.plant.water_supply import HYDRAULIC_SUPPLY
from crownwise.state.patch import DEAD_ROOTS, DEAD_SEED
from crownwise.state.setup import WOOD_GROWTH
from crownwise.state.work import VISIBLE

pytestmark = pytest.mark.quick

TRAITS = {"sapwood_growth_rate": 0.005, "growth_coldest": 5, "growth_best": 22, "growth_hottest": 39}
TRAITS |= {"greatest_height": 35, "sunny_slenderness": 80, "shaded_slenderness": 140, "storage_capacity": 0.3}
PARAMETERS = {"sapwood_turnover": 1.261e-4, "fast_storage": 0.05, "storage_transfer_cost": 0.1}
#: A tree 25 cm thick and 18 m tall, with 30 m2 of leaves. Eq. 15.5 gives it this room in its fast pool.
LEAF_AREA = 30
LIVING = 0.04 * LEAF_AREA + 0.8 * LEAF_AREA / ROOT_AREA + 0.9 * wood_of(0.25)
FAST = 0.05 * LIVING


def turgor(suction):
    """Eq. 16.4, with turgor lost at 2.4 MPa."""
    return np.maximum(1 - np.exp(suction / 2.4 - 1) ** 5, 0)


def plenty(fullness):
    """Eq. 16.10."""
    return 1 / (1 + np.exp(-5 * (fullness - 0.5) / 0.5))


def new_ring(light, height=18):
    """Eqs. 16.12 and 17.1 to 17.3 at 28 °C and 1.8 MPa: the ring's area, the new diameter and height, and the wood."""
    ring = 0.005 * 2.5e-4 * LEAF_AREA * turgor(1.8) * plenty(0.6) * (23 * 11) / (17 * 17)
    dbh = 2 * np.sqrt(0.125**2 + ring / np.pi)
    taller = height + (80 * light + 140 * (1 - light)) * (1 - (height - 1.37) / (35 - 1.37)) * (dbh - 0.25)
    return ring, dbh, taller, wood_of(dbh, taller) - wood_of(0.25, height)


def tree(traits=(), transfer=0, **state):
    bench = Bench(TRAITS | dict(traits), storage_transfer_rate=transfer, **PARAMETERS)
    bench.set_soil([0.5, 1.5], [40, 150])
    bench.set_tree(0.25, 1.6, **{"storage": 0.6 * FAST, "slow_storage": 20, "stem_suction": 1.8} | state)
    bench.setup.water_supply = HYDRAULIC_SUPPLY
    return bench


def grow(bench):
    """Returns the wood that is gained, and the leaf area afterwards."""
    cohorts, shares = bench.cohorts, np.array([[0.7, 0.3]])
    before = cohorts.sapwood[0] + cohorts.heartwood[0]
    sink_growth.sink_limited_growth(
        bench.patch, bench.plants, shares, 28.0, bench.setup, bench.tally, bench.work
    )
    leaf_area = cohorts.target_lai[0] * crown_of(bench.plant, cohorts, 0)
    return cohorts.sapwood[0] + cohorts.heartwood[0] - before, leaf_area


def test_warmth_follows_a_parabola_that_is_one_at_the_best_temperature():
    """Eq. 16.11."""
    plant = Bench({"growth_coldest": 6, "growth_best": 24, "growth_hottest": 36}).plant
    parabola, warm = np.polyfit([6, 24, 36], [0, 1, 0], 2), [14.0, 20.0, 24.0, 30.0, 38.0]
    assert [sink_growth.temperature_factor(plant, t) for t in warm] == near(
        np.polyval(parabola, warm).clip(0, 1)
    )


def test_a_tall_tree_s_sapwood_ages_by_4_5_percent_a_year_and_a_short_one_s_more_slowly():
    """Eqs. 16.1 and 16.2, whose heights are in centimetres."""
    params = tree().params
    assert 1 - (1 - sink_growth.sapwood_turnover(params, 30.0)) ** 365 == near(0.045, 1e-3)
    assert sink_growth.sapwood_turnover(params, 1.5) == near(1.261e-4 / (1 + 15 * np.exp(-0.01 * 150)))


def test_without_hydraulics_turgor_is_the_roots_mean_with_the_water_lifted_to_the_top():
    bench = tree()
    bench.setup.water_supply = 0
    found = sink_growth.plant_turgor_factor(bench.patch, 0, bench.plant, [0.7, 0.3], bench.work, bench.setup)
    assert found == near(turgor(MPA * np.array([40 + 0.25 + 18, 150 + 1.25 + 18])) @ [0.7, 0.3])


@pytest.mark.parametrize(("layer", "light", "to_seed", "stretch"), [(0, 1, 0.1, 0), (2, 0.5 * 0.4, 0, 0.2)])
def test_a_ring_sets_diameter_height_cost_and_leaf_area(layer, light, to_seed, stretch):
    """Eqs. 16.12 to 16.16 and 17.1 to 17.3. Seed and growth respiration are those of Weng et al. (2015)."""
    heartwood = (0.1 + stretch) * wood_of(0.25)
    bench = tree({"crown_lai": 6}, layer=layer, stretch=stretch, heartwood=heartwood, embolism=0.4)
    bench.patch.canopy.layers, bench.patch.canopy.transmittance[VISIBLE, :3] = 3, [0.5, 0.4, 0.3]
    (ring, dbh, height, wood), cohorts = new_ring(light, 18 * (1 + stretch)), bench.cohorts
    gained, leaf_area = grow(bench)
    built = wood / (1 - to_seed)
    assert (gained, cohorts.dbh[0] - 0.25) == near((wood, dbh - 0.25))
    assert height_of(bench.plant, cohorts, 0) == near(height, 1e-9)
    assert leaf_area - LEAF_AREA == near(ring / 2.5e-4 - 1.261e-4 * LEAF_AREA)
    assert 0.6 * FAST - cohorts.storage[0] == near(1.3 * built)
    assert bench.patch.pending.growth_respiration == near(0.03 * 0.3 * built)
    assert bench.patch.populations.new_seed[0] == near(0.03 * to_seed * built)
    assert bench.tally[WOOD_GROWTH, 0, 0] == near(0.4 * 0.03 * wood)
    assert 0.4 / cohorts.embolism[0] - 1 == near(wood / (0.9 * wood_of(0.25)))


def test_wood_takes_only_what_a_new_crown_does_not_need():
    """Eq. 16.13. The stores exceed the target of 6 kg by the cost of 40% of the ring."""
    ring, _, height, wood = new_ring(1)
    bench = tree({"storage_ratio": 5}, slow_storage=6 - 0.6 * FAST + 0.4 * 1.3 * wood / 0.9)
    gained, leaf_area = grow(bench)
    assert gained == near(0.4 * wood)
    assert leaf_area - LEAF_AREA == near(0.4 * ring / 2.5e-4 - 1.261e-4 * LEAF_AREA)
    assert height_of(bench.plant, bench.cohorts, 0) - 18 == near(0.4 * (height - 18), 1e-3)


def test_a_mature_tree_turns_its_ring_into_seed_and_keeps_its_leaves():
    bench = tree({"mature_dbh": 0.2})
    assert grow(bench) == near((0, LEAF_AREA), abs=1e-10)
    assert bench.patch.populations.new_seed[0] == near(0.03 * new_ring(1)[3] / 0.9)


def test_a_held_stand_drops_its_ring_as_litter():
    bench, wood = tree(), new_ring(1)[3]
    bench.setup.hold_stand = 1
    assert grow(bench) == near((0, LEAF_AREA))
    litter = bench.patch.pending.litter
    assert (litter[:8].sum(), litter[DEAD_SEED]) == near((0.03 * wood, 0.03 * wood / 9))


@pytest.mark.parametrize("held", [0, 1])
def test_carbon_that_neither_pool_has_room_for_leaves_by_the_roots(held):
    """Eqs. 15.5 and 15.6: the pools hold 5% and 25% of the living carbon."""
    bench = tree({"sapwood_growth_rate": 0}, storage=0.4 * LIVING, slow_storage=0.1 * LIVING)
    bench.setup.hold_stand = held
    grow(bench)
    assert (bench.cohorts.storage[0], bench.cohorts.slow_storage[0]) == near((FAST, 0.25 * LIVING))
    assert bench.patch.pending.litter[DEAD_ROOTS] == near(0.03 * 0.2 * LIVING)


@pytest.mark.parametrize(
    ("fast", "slow", "fast_gain", "slow_gain"),
    [
        (1, 0.5, -0.1 * np.tanh(2.5), 0.09 * np.tanh(2.5)),
        (1, 4.991, -0.01, 0.009),
        (0.3, 5, 0.9 * 0.5 * np.tanh(1), -0.5 * np.tanh(1)),
        (0.5, 5, 0, 0),
    ],
)
def test_a_full_pool_passes_carbon_to_the_other_at_a_cost_of_a_tenth(fast, slow, fast_gain, slow_gain):
    """Eq. 16.23, whose sigmoid is a hyperbolic tangent. Amounts are over the fast pool's room, and the slow has 5."""
    bench = tree({"sapwood_growth_rate": 0}, 0.1, storage=fast * FAST, slow_storage=slow * FAST)
    grow(bench)
    found = bench.cohorts.storage[0] / FAST - fast, bench.cohorts.slow_storage[0] / FAST - slow
    assert found == near((fast_gain, slow_gain), abs=1e-12)
    assert bench.patch.pending.growth_respiration == near(-0.03 * FAST * (fast_gain + slow_gain), abs=1e-12)


def test_a_large_slow_pool_fills_the_fast_one_and_no_more():
    bench = tree(transfer=0.1, storage=0.2, slow_storage=100)
    assert sink_growth.transfer_storage(bench.cohorts, 0, bench.params, 2.0, 100.0) == near((0.2, 0))
    assert (bench.cohorts.storage[0], bench.cohorts.slow_storage[0]) == near((2, 98))


def test_a_tree_s_leaves_are_capped_by_its_layer_and_its_trimming():
    bench = tree(layer=1, trim=0.9)
    sink_growth.resize_crown(bench.cohorts, 0, bench.plant, 500.0, 0.8)
    assert bench.cohorts.target_lai[0] == near(2 * 0.9 * 0.8)


@pytest.mark.parametrize(("wanted", "height"), [(0.6, 0.6), (1.4, 1.4), (3, 2)])
def test_a_shrub_s_leaves_are_a_power_of_its_volume(wanted, height):
    """Eqs. 17.5 to 17.9, up to the greatest height. A shrub 1 m tall has 0.7 m2 of crown, at 0.9 of an LAI of 4."""
    traits = {
        "growth_form": "shrub",
        "shrub_area_factor": 0.7,
        "shrub_mass_exponent": 0.8,
        "greatest_height": 2,
    }
    bench = tree(traits)
    plant, cohorts = bench.plant, bench.cohorts

    def leaves(height):
        return 0.9 * 4 * 0.7 * (height**3) ** 0.8

    sink_growth.resize_crown(cohorts, 0, plant, leaves(wanted), 0.9)
    area = crown_of(plant, cohorts, 0)
    found = height_of(plant, cohorts, 0), area, cohorts.target_lai[0] * area
    assert found == near((height, 0.7 * height**2, leaves(height)))
