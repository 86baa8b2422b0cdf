"""From a stand to its fuels."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import config

import crownwise
from crownwise.analysis.fuels.assessment import assess
from crownwise.analysis.fuels.fallen import FallenFuel, leaf_decay
from crownwise.analysis.fuels.profile import bulk_density, canopy_peak, stratum_heights
from crownwise.analysis.fuels.standing import StandingFuel
from crownwise.analysis.fuels.strata import fuel_bed, litter_stratum
from crownwise.analysis.fuels.traits import built_in_traits, fuel_traits
from crownwise.io.config.load import load_config
from crownwise.io.output.restart import read_restart
from crownwise.state.parameters.catalogue import built_in_types
from crownwise.state.patch import DEAD_LEAVES

TYPES = ["temperate_conifer", "evergreen_shrub", "c3_grass"]
NOTHING_FALLEN = FallenFuel(np.zeros(4), 0.0)


def standing(*cohorts):
    """Each is a type's index, a load, a crown's base and top, and a cover."""
    pft, load, base, top, cover = np.array(cohorts, float).reshape(-1, 5).T
    return StandingFuel(pft.astype(int), pft < 2, load / 2, load / 2, base, top, cover)


def first_patch(vegetation, **sections):
    return assess(load_config(config(vegetation=vegetation, **sections))).patches[0]


def test_strata_and_heights_worked_by_hand():
    fuel = standing(
        (0, 1.2, 6, 12, 0.5), (0, 0.09, 1, 4, 0.2), (1, 0.1, 0.5, 1.5, 0.3), (2, 0.2, 0, 0.4, 0.9)
    )
    woody = bulk_density(fuel, 3)[:, :2].sum(axis=1)
    np.testing.assert_allclose(woody[[2, 7, 12, 17, 50, 100]], [0, 0.1, 0.13, 0.03, 0, 0.2])
    heights = stratum_heights(woody)
    assert (*vars(heights).values(), heights.gap) == (0.5, 1.5, 6, 12, 4.5)
    assert canopy_peak(woody) == pytest.approx(0.2)
    assert stratum_heights(woody, 0.02).gap == 0  # the saplings are a ladder
    assert stratum_heights(woody, 0.15).gap == 6
    assert math.isnan(stratum_heights(woody, 0.3).gap)

    bed = fuel_bed(fuel, NOTHING_FALLEN, fuel_traits(TYPES, {}), heights.gap)
    assert [bed.canopy.load, bed.shrub.load, bed.herb.load] == pytest.approx([1.26, 0.13, 0.2])
    assert [bed.canopy.depth, bed.shrub.depth, bed.herb.depth] == pytest.approx([7.32 / 1.26, 1, 0.4])
    assert bed.shrub.area_index == pytest.approx((0.03 * 4758 + 0.1 * 4386) / 400)
    assert bed.shrub.heat_content == pytest.approx((0.03 * 21182 + 0.1 * 20062) / 0.13)
    assert bed.canopy_cover == pytest.approx(0.7)


@given(st.lists(st.tuples(st.integers(0, 2), st.floats(1e-6, 3), st.floats(0.05, 1), st.floats(0.01, 110))))
def test_the_profile_and_the_strata_each_hold_all_the_fuel(cohorts):
    fuel = standing(*((t, load, top * (1 - ratio), top, 0.1) for t, load, ratio, top in cohorts))
    by_type = [sum(load for t, load, *_ in cohorts if t == own) for own in range(3)]
    np.testing.assert_allclose(0.1 * bulk_density(fuel, 3).sum(axis=0), by_type, rtol=1e-10)
    bed = fuel_bed(fuel, NOTHING_FALLEN, fuel_traits(TYPES, {}), math.nan)
    assert [bed.canopy.load + bed.shrub.load, bed.herb.load] == pytest.approx([sum(by_type[:2]), by_type[2]])


def test_mixed_litter_is_that_of_medfates_example():
    """Its mix of broad leaves and short needles is found from its reaction efficiency."""
    needles = (0.1441747 - 0.11) / (0.18 - 0.11)
    mixed = litter_stratum(0.23060466 * np.array([1 - needles, needles, 0, 0]))
    assert mixed.relative_packing == pytest.approx(9.1968815, rel=1e-5)
    assert mixed.surface_to_volume == pytest.approx(7401.336, rel=1e-4)
    assert mixed.depth == pytest.approx(0.011699765, rel=1e-3)
    assert mixed.flaming_limit == pytest.approx(0.3472 * (1 - needles) + 0.3248 * needles, rel=1e-3)


def test_leaf_decay_is_as_medfate_quotes_it():
    np.testing.assert_allclose(leaf_decay(np.array([20, 35]), 700), [0.6837, 0.3336])


@pytest.mark.parametrize("start", ["2005-01-01", "2005-07-15"])
def test_a_maple_stand_in_any_season_worked_from_the_allometry(start):
    """500 crowns a hectare of 150 × 0.16^1.5 = 9.6 m2, with 3.8 layers of leaves of 0.07 kg m-2."""
    patch = first_patch(
        {"cohorts": [{"pft": "sugar_maple", "dbh_cm": 16, "stems_per_ha": 500}]}, time={"start": start}
    )
    leaves = 0.48 * 3.8 * 0.07
    assert patch.bed.canopy.load == pytest.approx(2.28 * leaves)
    assert patch.bed.canopy_cover == pytest.approx(0.48)
    assert len(patch.profile) == math.ceil(10 * 36.41 * 0.4)
    assert patch.bed.litter.load == pytest.approx(leaves / (1.8735 - 0.04014 * 15.5))
    assert patch.bed.woody.load == pytest.approx(1.28 * leaves / 0.95)
    assert patch.bed.shrub.load == patch.bed.herb.load == 0


def test_an_evergreen_sheds_a_share_of_its_needles():
    bed = first_patch({"cohorts": [{"pft": "temperate_conifer", "dbh_cm": 30, "stems_per_ha": 300}]}).bed
    assert bed.litter.load == pytest.approx(bed.canopy.load / 1.72 / 4 / (1.8735 - 0.04014 * 24.5))
    assert bed.litter.bulk_density == pytest.approx(26.43, abs=0.005)


def test_grass_is_its_leaves_and_stems_and_makes_no_canopy_or_twigs():
    patch = first_patch({"cohorts": [{"pft": "c3_grass", "dbh_cm": 5, "stems_per_ha": 10_000}]})
    height, area = 3.43 * 0.05**0.6384, 107 * 0.05**1.709
    stems = 0.6 * 0.65 * 50 * math.pi * 0.025**2 * height
    assert patch.bed.herb.load == pytest.approx(2 * (2 * area * 0.016 + stems))
    assert patch.bed.herb.depth == pytest.approx(height)
    assert patch.bed.woody.load == patch.bed.canopy.load == patch.potentials.crown == 0
    assert math.isnan(patch.heights.shrub_top) and math.isnan(patch.crown.spread_rate)


def test_every_built_in_type_has_traits_and_burns():
    assert built_in_traits().keys() == built_in_types().keys()
    for name in built_in_types():
        patch = first_patch({"pfts": [name], "mature": {"canopy_height": 15}})
        assert 0 < patch.potentials.surface <= 9, name


def test_a_users_type_burns_as_its_base_until_overridden():
    traits = fuel_traits(
        ["st. john's=pine", "larch"],
        {"st. john's=pine": {"base": "larch"}},
        ["st. john's=pine.litter_type=long_needle_pine", "larch.lignin=30"],
    )
    assert traits[["litter_type", "lignin", "heat_content"]].tolist() == [(2, 24.5, 21182), (3, 30, 21182)]


def test_a_simulated_stand_has_its_own_patches_and_dead_fuel_even_when_its_period_is_over(tmp_path):
    grown = config(
        time={"end": "2004-01-01", "step": 10800}, disturbance={"treefall": True, "max_patches": 3}
    )
    crownwise.run(grown, output=tmp_path / "out")
    path = tmp_path / "out" / "restart.nc"
    found, saved = assess(load_config(grown), path), read_restart(path).arrays
    assert found.simulated_litter and "2004-01-01" in found.stand and "synthetic" in found.stand
    assert len(found.patches) > 1 and sum(patch.area for patch in found.patches) == pytest.approx(1)
    for patch in found.patches:
        carbon = sum(
            np.pad(saved[name][0, patch.patch], (0, 16))[:16]
            for name in ("patch.litter", "patch.pending.litter")
        )
        assert patch.bed.litter.load == pytest.approx(2 * carbon[DEAD_LEAVES])
        assert patch.bed.woody.load == pytest.approx(2 * carbon[0] + carbon[1] / 2 + carbon[2] / 4)
    youngest, *_, oldest = sorted(found.patches, key=lambda patch: patch.age)
    assert (
        youngest.bed.canopy.load < oldest.bed.canopy.load and youngest.bed.woody.load > oldest.bed.woody.load
    )

    through_config = assess(load_config(grown | {"restart": {"from": str(path)}}))
    assert [patch.surface for patch in through_config.patches] == [patch.surface for patch in found.patches]


@pytest.mark.parametrize(("pfts", "bulk_density"), [(["larch"], 26.43), ([], 13.30)])
def test_litter_that_outlives_the_plants_still_burns(tmp_path, pfts, bulk_density):
    bare = config(vegetation={"pfts": pfts, "cohorts": []}, time={"end": "2001-01-03", "step": 10800})
    crownwise.run(bare, output=tmp_path / "out")
    (patch,) = assess(load_config(bare), tmp_path / "out" / "restart.nc").patches
    assert patch.bed.litter.bulk_density == pytest.approx(bulk_density, abs=0.01)
    assert patch.surface.spread_rate > 0
