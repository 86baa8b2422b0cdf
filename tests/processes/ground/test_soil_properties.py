"""A profile's hydraulic and thermal properties against the published regressions."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crownwise.processes.ground.pedotransfer import CARSEL_AND_PARRISH, Makeup, usda_class
from crownwise.processes.ground.retention import log_conductivity, suction_at, topsoil_share
from crownwise.processes.ground.soil_properties import AIR_DRY_SUCTION, saturations, soil_profile

pytestmark = pytest.mark.quick

METRES_PER_KPA = 1 / 9.80665
TEXTURES = [(85.0, 6.0), (40.0, 20.0), (15.0, 50.0)]


def one_metre(makeup, retention="campbell"):
    """A single layer, whose water in kg m-2 is a thousand times its volume fraction."""
    return soil_profile(np.ones(1), makeup, 0.2, retention)[0]


def conductivity(soil, saturation):
    return soil["saturated_conductivity"][0] * np.exp(log_conductivity(soil, 0, 0, saturation)[0])


@pytest.mark.parametrize(("sand", "clay"), TEXTURES)
def test_campbell_s_parameters_follow_cosby_s_regressions(sand, clay):
    """Cosby et al. (1984), in their units of percent, centimetres, and inches an hour."""
    soil = one_metre(Makeup(sand, clay))
    assert soil["saturated_water"][0] / 10 == pytest.approx(48.9 - 0.126 * sand)
    assert soil["pore_exponent"][0] == pytest.approx(2.91 + 0.159 * clay)
    assert np.log10(100 * soil["air_entry"][0]) == pytest.approx(1.88 - 0.0131 * sand)
    inches_an_hour = soil["saturated_conductivity"][0] * 3600 / 25.4
    assert np.log10(inches_an_hour) == pytest.approx(-0.884 + 0.0153 * sand, abs=1e-5)


@pytest.mark.parametrize(("sand", "clay"), TEXTURES)
def test_campbell_s_curves_are_powers_of_saturation(sand, clay):
    """Campbell (1974). Field water is held at 33 kPa, and the top layer's field capacity drains 0.1 mm a day."""
    soil = one_metre(Makeup(sand, clay))
    b, entry, greatest = soil["pore_exponent"][0], soil["air_entry"][0], soil["saturated_conductivity"][0]
    assert suction_at(soil, 0, 0.5)[0] == pytest.approx(entry * 2**b)
    assert conductivity(soil, 0.5) / greatest == pytest.approx(0.5 ** (2 * b + 3), rel=1e-9, abs=0)
    field = soil["field_water"][0] / soil["saturated_water"][0]
    assert entry * field**-b == pytest.approx(33 * METRES_PER_KPA)
    assert entry * soil["residual_saturation"][0] ** -b == pytest.approx(AIR_DRY_SUCTION)
    assert 86400 * greatest * soil["field_saturation"] ** (2 * b + 3) == pytest.approx(0.1)


@pytest.mark.parametrize(("sand", "clay", "organic"), [(0.4, 0.2, 2.5), (0.2, 0.15, 1.0), (0.3, 0.4, 4.0)])
def test_saxton_s_suction_falls_in_a_line_from_field_capacity_to_air_entry(sand, clay, organic):
    """Saxton and Rawls (2006), eqs. 3, 4 and 12."""
    soils = soil_profile(np.ones(1), Makeup(100 * sand, 100 * clay, organic), 0.2, "saxton")
    first = 0.278 * sand + 0.034 * clay - 0.584 * sand * clay + 0.078
    first += organic * (0.022 - 0.018 * sand - 0.027 * clay)
    drainable = first + (0.636 * first - 0.107)
    first = np.dot(
        [-21.67, -27.93, -81.97, 71.12, 8.29, 14.05, 27.16],
        [sand, clay, drainable, sand * drainable, clay * drainable, sand * clay, 1],
    )
    entry, soil = first + np.polyval([0.02, -0.113, -0.70], first), soils[0]
    field = soil["field_water"][0] / soil["saturated_water"][0]
    for saturation in (field, 0.3 * field + 0.7, 1.0):
        suction = METRES_PER_KPA * np.interp(saturation, [field, 1], [33, entry])
        assert suction_at(soil, 0, saturation)[0] == pytest.approx(suction)
        assert saturations(soils, suction)[0, 0] == pytest.approx(saturation)


def test_compaction_takes_a_fifth_of_the_lost_pores_from_saxton_s_field_capacity():
    """Saxton and Rawls (2006), eqs. 8 to 10. The pores that drain are at least 0.5% of the volume."""
    loose, dense, densest = (one_metre(Makeup(40, 20, 2.5, rho), "saxton") for rho in (np.nan, 1600, 2100))
    assert dense["saturated_water"][0] == pytest.approx(1000 * (1 - 1.6 / 2.65))
    lost = loose["saturated_water"][0] - dense["saturated_water"][0]
    assert loose["field_water"][0] - dense["field_water"][0] == pytest.approx(0.2 * lost)
    assert densest["saturated_water"][0] - densest["field_water"][0] == pytest.approx(5)


@pytest.mark.parametrize(("sand", "clay", "residual"), [(55.0, 15.0, 0.041), (1.0, 45.0, 0.179)])
def test_van_genuchten_s_parameters_follow_toth_s_regressions(sand, clay, residual):
    """Tóth et al. (2015), model 21, with alpha in cm-1, for 2% organic carbon and 1.3 g cm-3."""
    soil = soil_profile(np.array([0.3, 1.0]), Makeup(sand, clay, 2 * 1.724, 1300), 0.2, "van_genuchten")[0]
    for k, topsoil in enumerate((1, 0)):
        terms = [1, 1.3, 2, topsoil, clay, 100 - sand - clay]
        alpha = 10 ** np.dot([-0.43348, -0.41729, -0.04762, 0.21810, -0.01582, -0.01207], terms)
        n = 1 + 10 ** np.dot([0.22236, -0.30189, -0.01072, -0.05558, -0.005306, -0.003084], terms)
        porosity = np.dot([0.83080, -0.28217, 0, 0, 0.0002728, 0.000187], terms)
        assert 0.01 / soil["suction_scale"][k] == pytest.approx(alpha, rel=2e-3)
        assert 1 + 1 / soil["pore_exponent"][k] == pytest.approx(n)
        assert soil["saturated_water"][k] / soil["thickness"][k] == pytest.approx(1000 * porosity)
        assert soil["bound_saturation"][k] * porosity == pytest.approx(residual)


def test_a_loam_without_a_density_has_carsel_and_parrish_s_curve_with_an_air_entry():
    """Their loam has alpha 3.6 m-1, n 1.56 and 24.96 cm d-1. Ippisch et al. (2006) rescale it to fill at 2 cm."""
    soils = soil_profile(np.ones(1), Makeup(41, 18), 0.2, "van_genuchten")

    def effective(suction):
        return (1 + (3.6 * suction) ** 1.56) ** (1 / 1.56 - 1)

    for suction in (0.02, 0.3, 150.0):
        moisture = 0.078 + (0.43 - 0.078) * effective(suction) / effective(0.02)
        assert 0.43 * saturations(soils, suction)[0, 0] == pytest.approx(moisture)
    assert 8640 * soils[0]["saturated_conductivity"][0] == pytest.approx(24.96)


def test_van_genuchten_s_sand_holds_water_until_it_drains_a_tenth_of_a_millimetre_a_day():
    soil = one_metre(Makeup(92, 3), "van_genuchten")
    assert 86400 * conductivity(soil, soil["field_water"][0] / soil["saturated_water"][0]) == pytest.approx(
        0.1
    )


@pytest.mark.parametrize("retention", ["campbell", "van_genuchten"])
def test_two_layers_conduct_as_one_with_their_mean_shape(retention):
    soil = soil_profile(np.ones(3), Makeup(np.array([65, 20, 20]), np.array([10, 45, 45])), 0.2, retention)[0]
    for shape in (soil["pore_exponent"], soil["knee"], soil["bound_saturation"]):
        shape[2] = shape[:2].mean()
    assert log_conductivity(soil, 0, 1, 0.7) == pytest.approx(log_conductivity(soil, 2, 2, 0.7))


@pytest.mark.parametrize(
    ("ends", "sandier", "finer"),
    [(((85, 0), (90, 10)), "sand", "loamy sand"), (((70, 0), (85, 15)), "loamy sand", "sandy loam")],
)
def test_the_sandy_classes_meet_on_the_slanted_lines_of_the_usda_triangle(ends, sandier, finer):
    sand, clay = np.linspace(*ends, 7)[1:-1].T
    for offset, name in ((0.2, sandier), (-0.2, finer)):
        assert set(usda_class(sand + offset, clay)) == {list(CARSEL_AND_PARRISH).index(name)}


def test_rock_slows_the_flow_as_maxwell_s_insulating_spheres():
    fine, stony = (one_metre(Makeup(40, 20, rock=rock)) for rock in (0, 30))
    ratio = stony["saturated_conductivity"][0] / fine["saturated_conductivity"][0]
    assert (ratio - 1) / (ratio + 2) == pytest.approx(0.3 * (0 - 1) / (0 + 2))
    assert stony["saturated_water"][0] == pytest.approx(0.7 * fine["saturated_water"][0])


@pytest.mark.parametrize("given_density", [np.nan, 1200.0])
def test_macropores_take_water_past_a_layer_by_stolf_s_regression(given_density):
    """Stolf et al. (2011), in g cm-3. medfate's matrix takes up 0.005 (1 - macropores)^3 in each mm."""
    soil = soil_profile(np.array([0.25]), Makeup(40, 20, 2.5, given_density), 0.2, "saxton")[0]
    density = 2.65 * (1 - soil["saturated_water"][0] / 250)
    macropores = 0.693 - 0.465 * density + 0.212 * 0.4
    assert -np.log(soil["bypass"][0]) / 250 == pytest.approx(0.005 * (1 - macropores) ** 3)


def test_layers_know_their_depths_and_their_shares_of_the_topsoil_and_of_the_decay():
    soil = soil_profile(np.array([0.05, 0.1, 0.25, 0.6]), Makeup(40, 20), 0.2)[0]
    assert soil["depth"][:4] == pytest.approx([0.025, 0.1, 0.275, 0.7])
    assert soil["decay_weight"][:5] == pytest.approx([0.25, 0.5, 0.25, 0, 0])
    assert [topsoil_share(soil, k) for k in range(4)] == pytest.approx([1, 1, 0.15 / 0.25, 0])
    shallow = soil_profile(np.array([0.02, 0.06]), Makeup(40, 20), 0.2)[0]
    assert shallow["decay_weight"][:3] == pytest.approx([0.25, 0.75, 0])


@settings(max_examples=10)
@given(st.floats(1, 60), st.floats(1, 39), st.floats(0, 50))
def test_dry_soil_conducts_by_johansen_and_stores_heat_by_de_vries(sand, clay, rock):
    """Johansen (1975) for natural soils, and de Vries (1963) as Oleson et al. (2013) weight him."""
    soil = soil_profile(np.array([0.2]), Makeup(sand, clay, rock=rock), 0.2)[0]
    solid = 1 - soil["saturated_water"][0] / 200
    density = 2700 * solid
    assert soil["dry_conduction"][0] == pytest.approx((0.135 * density + 64.7) / (2700 - 0.947 * density))
    capacity = np.average([2.128e6, 2.385e6], weights=[sand, clay])
    assert soil["mineral_capacity"][0] == pytest.approx(0.2 * solid * capacity)


@pytest.mark.parametrize("scheme", ["johansen", "farouki"])
@pytest.mark.parametrize(("sand", "clay"), [*TEXTURES, (0.0, 0.0)])
def test_saturated_soil_conducts_as_the_geometric_mean_of_its_minerals_and_its_water_or_ice(
    sand, clay, scheme
):
    """Johansen (1975), with his own minerals or Farouki's (1981)."""
    soil = soil_profile(np.ones((1, 1)), Makeup(sand, clay), 0.2, minerals=scheme)[0]
    minerals = {
        "johansen": 7.7 ** (sand / 100) * 2 ** (1 - sand / 100),
        "farouki": np.average([8.80, 2.92], weights=[sand, clay] if sand else None),
    }[scheme]
    pores = soil["saturated_water"][0] / 1000
    for found, filling in ((soil["wet_conduction"][0], 0.57), (soil["frozen_conduction"][0], 2.29)):
        mean = np.average(np.log([minerals, filling]), weights=[1 - pores, pores])
        assert np.log(found) == pytest.approx(mean)
