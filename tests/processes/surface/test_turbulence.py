"""Roughness, profiles and boundary layers against their papers."""

import numpy as np
import pytest
from processes.surface.small_stand import (
    BY_LAYER,
    DENSITY,
    LAYER,
    PLANT,
    TRAITS,
    TYPE,
    blank,
    fill,
    small_stand,
)
from scipy.integrate import quad
from scipy.optimize import brentq

from crownwise.processes.surface import turbulence
from crownwise.processes.surface.canopy_air import solve_canopy_air
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch
from crownwise.state.work import Work

pytestmark = pytest.mark.quick
RAUPACH = {
    "displacement_coefficient": 7.5,
    "substrate_drag": 0.003,
    "element_drag": 0.3,
    "dense_canopy_drag": 0.3,
    "roughness_sublayer": 0.193,
    "ground_roughness": 0.01,
    "dense_ground_transfer": 0.004,
    "bare_ground_transfer": 0.4,
}


def gradients(zeta):
    """For momentum and heat: Businger and Dyer's when unstable, Beljaars and Holtslag's (1991) when stable."""
    if zeta < 0:
        return (1 - 16 * zeta) ** -0.25, (1 - 16 * zeta) ** -0.5
    tail = 2 / 3 * np.exp(-0.35 * zeta) * (6 - 0.35 * zeta)
    return 1 + zeta * (1 + tail), 1 + zeta * (np.sqrt(1 + 2 * zeta / 3) + tail)


def rise(inverse_length, low, high):
    """Of wind in units of u*, and of temperature in units of T*, between two heights."""
    return [quad(lambda z, k=k: gradients(inverse_length * z)[k] / (0.4 * z), low, high)[0] for k in (0, 1)]


def rough(height, plant_area, bark=0.0, snow=0.0):
    patch = blank(Patch, burial=snow)
    fill(patch.canopy, exposed_height=height, plant_area=plant_area)
    patch.trunks.area = bark
    turbulence.refresh_roughness(
        patch, blank(Parameters, **RAUPACH, snow_roughness=0.0025, snow_masking_depth=0.02)
    )
    return patch.canopy


@pytest.mark.parametrize("stability", [-20.0, -0.5, -0.01, 0.0, 0.05, 1.0])
def test_corrections_are_the_integrals_of_the_gradient_functions(stability):
    psi = [quad(lambda x, k=k: (1 - gradients(stability * x)[k]) / x, 0, 1)[0] for k in (0, 1)]
    assert turbulence.stability_corrections(stability, stability < 0) == pytest.approx(psi, abs=1e-7)
    assert turbulence.profile_integrals(stability, 12.0, stability < 0) == pytest.approx(
        0.4 * np.array(rise(stability, 1 / 12, 1))
    )


@pytest.mark.parametrize(
    ("plant_area", "displacement", "drag"), [(0.1, 0.3310, 0.1342), (0.5, 0.5580, 0.2793), (5.0, 0.8371, 0.3)]
)
def test_roughness_and_displacement_are_raupachs(plant_area, displacement, drag):
    """Raupach (1994): d/h by eq. 8 and u*/U by eq. 7, which the log law of eq. 4 must give at the canopy's top."""
    canopy = rough(20.0, plant_area)
    assert canopy.displacement == pytest.approx(20 * displacement, rel=1e-3)
    wind_at_top = (np.log((20 - canopy.displacement) / canopy.roughness) + 0.193) / 0.4
    assert 1 / wind_at_top == pytest.approx(drag, rel=1e-3)


def test_the_ground_passes_geometrically_from_bare_to_sheltered():
    """The weight of Zeng et al. (2005) is a half at a plant area of ln 2."""
    assert (rough(0.0, 0.0).roughness, rough(0.0, 0.0).displacement) == (0.01, 0)
    assert [rough(20.0, area).ground_transfer for area in (0, np.log(2), 30)] == pytest.approx(
        [0.4, 0.04, 0.004]
    )


def tabulated(reference_height):
    patch, _, work, params = small_stand(reference_clearance=1.25, greatest_stability=2.0)
    turbulence.refresh_profiles(
        fill(patch.canopy, displacement=14.0, roughness=1.2), reference_height, params
    )
    return patch, work


@pytest.mark.parametrize(("reference_height", "height"), [(34.0, 20.0), (10.0, 11.0)])
def test_the_table_holds_similarity_theory_from_neutral_to_its_extremes(reference_height, height):
    canopy = tabulated(reference_height)[0].canopy
    assert canopy.profile_height == height
    for table, extreme in ((canopy.stable, 2), (canopy.unstable, -50)):
        assert table.stability == pytest.approx([0, *np.geomspace(0.01 * np.sign(extreme), extreme, 15)])
        wind, heat = np.transpose([rise(zeta / height, 1.2, height) for zeta in table.stability])
        assert table.drag == pytest.approx(1 / wind)
        assert table.exchange == pytest.approx(1 / (wind * heat))
        assert table.richardson == pytest.approx(table.stability * heat / (0.4 * wind**2))
        assert table.screen == pytest.approx(
            [rise(zeta / height, 1.2, 3.2)[1] for zeta in table.stability] / heat
        )


@pytest.mark.parametrize(
    ("heat", "vapour", "wind"),
    [(300, 1e-4, 1.5), (150, 0, 5), (0, 2e-4, 2), (-15, 0, 3), (-60, 2e-5, 6), (-4, 0, 7), (-40, 0, 0.5)],
)
def test_the_exchange_is_that_of_the_obukhov_length_of_its_own_fluxes(heat, vapour, wind):
    """Canopy air that stores nothing passes on what it is given. The last case is beyond the cap on z/L."""
    patch, work = tabulated(34.0)
    fill(work.weather, temperature=17.0, humidity=0.008, density=1.15, wind=wind)
    patch.air.mass = 1e-9
    solve_canopy_air(patch, work, (heat, 0.0, 0.0), (vapour, 0.0, 0.0))

    def mismatch(zeta):
        buoyancy = 9.81 * (heat / (1005 * 290.15) + 0.608 * vapour) / 1.15
        return zeta + 20 * 0.4 * buoyancy * (rise(zeta / 20, 1.2, 20)[0] / wind) ** 3

    zeta = 2.0 if wind < 1 else brentq(mismatch, -50, 0.4)
    (momentum, scalar), balance = rise(zeta / 20, 1.2, 20), work.balance
    assert balance.stability == pytest.approx(zeta, rel=0.04)
    assert balance.drag == pytest.approx(1 / momentum, rel=0.01)
    assert balance.conductance == pytest.approx(1.15 * wind / (momentum * scalar), rel=0.02)
    assert balance.screen == pytest.approx(rise(zeta / 20, 1.2, 3.2)[1] / scalar, rel=0.01)
    assert balance.air_temperature == pytest.approx(17.195 + heat / (1005 * balance.conductance), abs=1e-3)
    assert balance.air_humidity == pytest.approx(0.008 + vapour / balance.conductance)


def test_a_leafs_boundary_layer_is_that_of_a_flat_plate_outdoors():
    """Pohlhausen's Nu = 0.664 Re^(1/2) Pr^(1/3), times the 1.4 of Campbell and Norman (1998) for turbulence."""
    patch, plants, work, params = small_stand(
        leaf_forced_convection=0.0046, leaf_free_convection=0.002, wind_extinction=0.4, dense_canopy_drag=0.3
    )
    fill(work.weather, wind=4.0, density=1.15)
    fill(patch.air, drag=0.15, mass=24.0)
    turbulence.refresh_forced_convection(patch, plants, params, work)
    turbulence.set_boundary_layers(patch, work, params)

    areas, width = BY_LAYER @ (DENSITY * PLANT), np.array(TRAITS["leaf_width"])[TYPE]
    wind = 2.0 * np.exp(-0.4 * (np.cumsum(areas) - areas / 2))[LAYER]  # u* / 0.3 at the top
    viscosity, diffusivity = 1.51e-5, 2.14e-5
    nusselt = 0.664 * np.sqrt(wind * width / viscosity) * np.cbrt(viscosity / diffusivity)
    assert work.leaves.boundary[:4] == pytest.approx(
        1.15 * (1.4 * nusselt * diffusivity / width + 0.002), rel=0.015
    )


def under_crowns(excess, sheltered, memory=0.0, steps=1):
    """With canopy air at 15 °C, warmer than the ground by `excess`, and a friction velocity of 0.6 m/s."""
    patch, _, work, params = small_stand(inversion_damping=0.5, inversion_memory=memory)
    fill(work.weather, wind=4.0, density=1.15, temperature=15.0, seconds=30.0)
    fill(patch.air, drag=0.15, mass=24.0, enthalpy=24 * 1005 * 15)
    fill(patch.canopy, ground_transfer=0.004, sheltered_fraction=sheltered)
    patch.soil.skin_temperature = 15 - excess
    for _ in range(steps):
        turbulence.set_boundary_layers(patch, work, params)
    return work.ground.conductance / (1.15 * 0.004 * 0.6), patch.air.inversion


def test_an_inversion_damps_exchange_under_crowns_alone():
    """Sakaguchi and Zeng (2009) divide by 1 + 0.5 min(S, 10), where S = g h ΔT / (T u*²)."""
    stability = 9.80665 * 20 * 2 / (288.15 * 0.6**2)
    damping = [under_crowns(*case)[0] for case in ((-3, 1), (2, 1), (12, 1), (2, 0))]
    assert damping == pytest.approx([1, 1 / (1 + 0.5 * stability), 1 / 6, 1])


def test_the_inversion_is_felt_with_a_lag():
    assert under_crowns(2, 1, memory=3600, steps=120)[1] == pytest.approx(2 * (1 - 1 / np.e), rel=5e-3)


def test_trunks_shelter_the_ground_by_their_frontal_area_and_snow_smooths_it():
    """Bark is pi times a cylinder's frontal area, and that of leaves is half of theirs."""
    assert rough(20.0, 0.0, bark=np.pi / 2 * np.log(2)).ground_transfer == pytest.approx(0.04)
    assert [rough(0.0, 0.0, snow=depth).roughness for depth in (0.02, 200)] == pytest.approx(
        [0.005, 0.0025], rel=1e-3
    )


def test_hot_ground_adds_free_convection_by_the_cube_root_of_its_warmth():
    def conductance(warmth):
        patch, work = blank(Patch), blank(Work)
        fill(patch.air, mass=10.0, drag=0.1, inversion=-warmth)
        fill(work.weather, wind=2.0, density=1.2, seconds=1800.0)
        patch.soil.skin_temperature, patch.canopy.ground_transfer = warmth, 0.05
        turbulence.set_boundary_layers(
            patch, work, blank(Parameters, ground_free_convection=0.0025, inversion_memory=3600)
        )
        return work.ground.conductance / 1.2

    assert [conductance(warmth) for warmth in (0, 8)] == pytest.approx([0.01, 0.015])
