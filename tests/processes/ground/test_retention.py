import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from support import mean_of, parts, simulation

from crownwise import InputError
from crownwise.processes.ground.pedotransfer import CARSEL_AND_PARRISH, RETENTIONS, Makeup, usda_class
from crownwise.processes.ground.retention import log_conductivity, suction_at
from crownwise.processes.ground.soil_properties import saturations, soil_profile
from crownwise.processes.ground.soil_water import update_soil_water
from crownwise.processes.plant.roots import root_shares
from crownwise.state.parameters.catalogue import plant_table

METRES_PER_MPA = 101.972


@pytest.mark.quick
@pytest.mark.parametrize(
    ("sand", "clay", "wilting", "field", "saturated", "conductivity"),
    [
        (88, 5, 5, 10, 46, 108.1),
        (40, 20, 14, 28, 46, 15.5),
        (20, 15, 11, 31, 48, 16.1),
        (25, 50, 30, 42, 50, 1.1),
    ],
)
def test_saxton_s_curves_give_his_table(sand, clay, wilting, field, saturated, conductivity):
    """Saxton and Rawls (2006), Table 3: percent by volume, and mm an hour."""
    soil = soil_profile(np.ones(3), Makeup(sand, clay), 0.2, "saxton")
    water = saturations(soil, METRES_PER_MPA * np.array([[1.5, 0.033, 0]])) * soil["saturated_water"][:, :3]
    assert water[0] / 10 == pytest.approx([wilting, field, saturated], abs=0.55)
    assert 3600 * soil["saturated_conductivity"][0, 0] == pytest.approx(conductivity, abs=0.06)


@pytest.mark.quick
def test_toth_s_regressions_give_the_book_s_default_soil():
    soil = soil_profile(np.array([0.3, 0.7]), Makeup(25, 25, 0, 1500), 0.2, "van_genuchten")[0]
    assert 1 + 1 / soil["pore_exponent"][:2] == pytest.approx([1.267359, 1.303861], rel=1e-6)
    assert METRES_PER_MPA / soil["suction_scale"][:2] == pytest.approx([147.32468, 89.16112], rel=1e-3)


@pytest.mark.quick
def test_each_class_s_centre_is_in_that_class():
    sand, clay = np.array(
        [[92, 82, 65, 41, 7, 20, 60, 32, 10, 52, 7, 20], [3, 6, 10, 18, 5, 15, 27, 34, 33, 42, 47, 60]]
    )
    assert list(usda_class(sand, clay)) == list(range(len(CARSEL_AND_PARRISH)))


@pytest.mark.quick
def test_van_genuchten_s_conductivity_is_mualem_s_integral():
    soil = soil_profile(np.ones(1), Makeup(41, 18), 0.2, "van_genuchten")[0]
    bound = 0.078 / 0.43

    def integral(saturation):
        return quad(lambda s: 1 / suction_at(soil, 0, s)[0], bound, saturation)[0]

    for saturation in (0.25, 0.5, 0.9, 0.99):
        expected = np.sqrt((saturation - bound) / (1 - bound)) * (integral(saturation) / integral(1)) ** 2
        assert np.exp(log_conductivity(soil, 0, 0, saturation)[0]) == pytest.approx(expected, rel=1e-5)
    assert suction_at(soil, 0, bound + (1 - bound) * 0.3)[0] == pytest.approx(
        (0.3**-2.786 - 1) ** 0.641 / 3.6, rel=0.02
    )


@pytest.mark.quick
@pytest.mark.parametrize("retention", RETENTIONS)
@pytest.mark.parametrize("texture", [(85, 6), (40, 20), (15, 50)])
def test_curves_invert_and_their_slopes_and_integrals_agree(retention, texture):
    soils = soil_profile(np.ones(1), Makeup(*texture), 0.2, retention)
    soil = soils[0]

    def conductivity(suction):
        return soil["saturated_conductivity"][0] * np.exp(
            log_conductivity(soil, 0, 0, saturations(soils, suction)[0, 0])[0]
        )

    for suction in (2.5, 30.0, 300.0):
        saturation = saturations(soils, suction)[0, 0]
        step = 1e-5 * (saturation - soil["bound_saturation"][0])
        assert suction_at(soil, 0, saturation)[0] == pytest.approx(suction, rel=1e-7)
        for curve in (lambda s: suction_at(soil, 0, s), lambda s: log_conductivity(soil, 0, 0, s)):
            rise = curve(saturation + step)[0] - curve(saturation - step)[0]
            assert curve(saturation)[1] == pytest.approx(rise / (2 * step), rel=1e-3)
    potential = (
        soil["potential_scale"][0] * np.diff(-(np.array([100.0, 300.0]) ** -soil["potential_exponent"][0]))[0]
    )
    assert potential == pytest.approx(
        2 * np.pi * quad(conductivity, 100, 300, epsabs=0, epsrel=1e-4)[0], rel=0.03
    )


@given(
    st.sampled_from(["saxton", "van_genuchten"]),
    st.sampled_from([(90, 4), (40, 20), (10, 55)]),
    st.integers(0, 99),
    st.floats(0, 100),
)
def test_any_profile_keeps_its_water_and_bounds(retention, texture, seed, rain):
    soil = {"retention": retention, "sand": texture[0], "clay": texture[1], "rock": seed % 90}
    patch, soil, work, params = parts(simulation(soil=soil, vegetation={"pfts": []}).model)
    state, pores, driest = patch["soil"], soil["saturated_water"][:12], soil["residual_saturation"][0]
    state["water"][:12] = pores * (driest + (1 - driest) * np.random.default_rng(seed).uniform(0, 1, 12) ** 3)
    state["enthalpy"][:12], work["weather"]["seconds"], work["ground"]["rain"] = 1e4, 1800, rain
    before = state["water"].sum() + rain
    update_soil_water(state, soil, work, 0.0, params)
    left = 1800 * (work["report"]["runoff"] + work["report"]["drainage"])
    assert state["water"].sum() + state["pond"] + state["groundwater"] + left == pytest.approx(
        before, rel=1e-13
    )
    assert (pores * driest - 1e-8 <= state["water"][:12]).all()
    assert (state["water"][:12] <= pores + 1e-8).all()


@pytest.mark.parametrize("retention", ["saxton", "van_genuchten"])
def test_every_curve_comes_to_rest_over_a_water_table(retention):
    soil = {"retention": retention, "bottom": "water_table", "depth": 1, "moisture": 0.3, "temperature": 283}
    patch, soil, work, params = parts(simulation(soil=soil, vegetation={"pfts": []}).model)
    work["weather"]["seconds"] = 3600
    for _ in range(24 * 200):
        update_soil_water.compiled(patch["soil"], soil, work, 0.9, params)
    resting = np.maximum(0.9 - soil["depth"][:12], soil["air_entry"][:12])
    assert work["flow"]["suction"][:12] == pytest.approx(resting, rel=0.02)


@pytest.mark.quick
def test_horizons_are_averaged_into_layers_and_rock_holds_no_water():
    horizons = [{"bottom": 0.25, "sand": 40, "clay": 20, "rock": 50}, {"bottom": 2, "sand": 40, "clay": 20}]
    plain, rocky = (
        simulation(soil=soil).model.soils[0, 0] for soil in ({"depth": 2}, {"horizons": horizons, "rock": 90})
    )
    assert rocky["saturated_water"][:12].sum() / plain["saturated_water"][:12].sum() == pytest.approx(
        (0.125 + 0.175) / 2
    )


@pytest.mark.quick
@pytest.mark.parametrize(
    ("soil", "message"),
    [
        ({"organic_matter": 3}, "no effect on Campbell"),
        ({"retention": "van_genuchten", "organic_matter": 3}, "bulk_density"),
        ({"retention": "saxton", "bulk_density": 1.4}, "greater than or equal to 500"),
        ({"retention": "saxton", "clay": 70, "sand": 10}, "do not hold"),
        ({"rock": 0.5}, "percent"),
        ({"horizons": [{"bottom": 1, "sand": 40, "clay": 20}] * 2}, "deepen"),
        ({"sand": 30, "horizons": [{"bottom": 1, "sand": 40, "clay": 20}]}, "not both"),
    ],
)
def test_a_soil_that_would_be_misread_is_refused(soil, message):
    with pytest.raises(InputError, match=message):
        simulation(soil=soil)


@pytest.mark.quick
def test_root_profiles_give_the_book_s_shares_and_zeng_s():
    def shares(thickness, **traits):
        return root_shares(plant_table(["larch"], {"larch": traits})[0], np.array(thickness))

    by_depths = shares([0.3, 0.7, 3], root_profile="depths", root_depth_50=0.2, root_depth_95=1.2)
    assert by_depths == pytest.approx([0.6652935, 0.2749944, 0.05971209], rel=1e-6)
    assert shares([0.5, 30], root_profile="zeng")[0] == pytest.approx(1 - (np.exp(-3) + np.exp(-1)) / 2)


@pytest.mark.parametrize("retention", ["saxton", "van_genuchten"])
@pytest.mark.parametrize("texture", [{"sand": 90, "clay": 4}, {"sand": 8, "clay": 45}])
@pytest.mark.parametrize("modes", [{}, {"daily_water_balance": True}])
def test_a_forest_finds_water_on_sand_and_clay_whatever_the_curve(retention, texture, modes):
    transpired = []
    for curve in ("campbell", retention):
        run = simulation(
            soil={"retention": curve, **texture},
            modes=modes,
            time={"start": "2001-05-01", "end": "2001-10-01"},
        )
        run.advance(run.steps_left)
        transpired.append(mean_of(run.model, "transpiration"))
    assert 0.5 < transpired[1] / transpired[0] < 1.5


@pytest.mark.quick
def test_a_zone_s_soil_takes_the_run_s_curve_and_a_measured_conductivity_stands():
    sites = [{"latitude": 45, "longitude": 0, "soil": {"organic_matter": 5, "conductivity_mm_per_day": 864}}]
    soils = simulation(soil={"retention": "saxton"}, grid={"sites": sites}).model.soils
    assert soils["saturated_conductivity"][0, 0, 0] == pytest.approx(0.01)


@pytest.mark.quick
def test_an_idle_root_depth_is_refused():
    with pytest.raises(InputError, match="unless root_profile is depths"):
        simulation(vegetation={"parameters": {"sugar_maple": {"root_depth_50": 0.5}}})
