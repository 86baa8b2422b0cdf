"""Sunlight in a layered stand, against Weng et al. (2015), eqs. B13 to B16, solved by brute force."""

import numpy as np
import pytest
from processes.surface.small_stand import (
    BY_LAYER,
    COVER,
    CROWN,
    LAYER,
    LEAF,
    PLANT,
    TRAITS,
    TYPE,
    WOOD,
    crown_optics,
    fill,
    small_stand,
    streams,
)

from crownwise.processes.surface.optics import element_optics, refresh_optics
from crownwise.processes.surface.shortwave import absorb_sunlight

pytestmark = pytest.mark.quick
ALBEDO = {"visible": 0.15, "infrared": 0.3}


def trait(name):
    return np.array(TRAITS[name])[TYPE]


def mixed(band):
    """Reflectance and transmittance of leaves and opaque bark, by their areas."""
    reflected = LEAF * trait(f"leaf_reflectance_{band}") + WOOD * trait(f"wood_reflectance_{band}")
    return reflected / PLANT, LEAF * trait(f"leaf_transmittance_{band}") / PLANT


def traced(band, mu, beam, diffuse):
    """What each plant absorbs, what the ground does, what returns to the sky, and the beam onto each crown."""
    optics, albedo = crown_optics(*mixed(band), mu), ALBEDO[band]
    direct = beam * np.cumprod([1, *(1 - BY_LAYER @ (COVER * (1 - optics.unscattered)))])
    lit = direct[LAYER]
    up, down = streams(
        optics, albedo, diffuse, lit * optics.beam_up, lit * optics.beam_down, albedo * direct[3]
    )
    crowns = (down[LAYER] + up[LAYER + 1]) * optics.absorbed
    crowns += lit * (1 - optics.unscattered - optics.beam_up - optics.beam_down)
    return CROWN * crowns, down[3] + direct[3] - up[3], up[0], lit


def shine(mu, beam, diffuse):
    patch, plants, work, params = small_stand(
        plant_emissivity=0.96, ground_emissivity=0.9, visible_fraction=0.4
    )
    refresh_optics(patch, plants, params, work)
    fill(work.weather, cos_zenith=mu, beam=beam, diffuse=diffuse, shortwave=sum(beam) + sum(diffuse))
    work.ground.albedo[:] = list(ALBEDO.values())
    absorb_sunlight(patch, work, params)
    return work


@pytest.mark.parametrize("mu", [0.1, 0.45, 1.0])
def test_crowns_ground_and_sky_get_their_shares_of_both_bands(mu):
    work = shine(mu, (250, 330), (120, 70))
    visible, infrared = traced("visible", mu, 250, 120), traced("infrared", mu, 330, 70)
    crowns, ground, sky, _ = map(np.add, visible, infrared)
    assert work.leaves.shortwave[:4] == pytest.approx(crowns)
    assert work.ground.shortwave == pytest.approx(ground)
    assert (work.report.shortwave_up, work.report.net_shortwave) == pytest.approx((sky, 770 - sky))
    assert work.report.weighted_albedo / work.report.albedo_weight == pytest.approx(sky / 770)
    assert work.leaves.sunlit[:4] == pytest.approx(visible[3] / 250)


def test_leaves_share_visible_light_with_bark_by_area_and_absorptance():
    leaves = LEAF * (1 - trait("leaf_reflectance_visible") - trait("leaf_transmittance_visible"))
    bark = WOOD * (1 - trait("wood_reflectance_visible"))
    expected = traced("visible", 0.6, 250, 120)[0] * leaves / (leaves + bark)
    assert shine(0.6, (250, 330), (120, 70)).leaves.light[:4] == pytest.approx(expected)


def test_light_decays_at_the_rates_of_sky_and_beam_weighted_by_what_each_gives():
    """The two streams' eigenvalue for the sky, and Goudriaan's (1977) K sqrt(1 - scattering) for the beam."""
    r, t = mixed("visible")
    sky, beam = np.sqrt((1 - r - t) * (1 + (r - t) / 3)), 0.5 / 0.3 * np.sqrt(1 - r - t)
    assert shine(0.3, (0, 0), (120, 70)).leaves.light_extinction[:4] == pytest.approx(sky)
    optics, (absorbed, _, _, lit) = crown_optics(r, t, 0.3), traced("visible", 0.3, 250, 120)
    direct = CROWN * lit * (1 - optics.unscattered - optics.beam_up - optics.beam_down) / absorbed
    assert shine(0.3, (250, 330), (120, 70)).leaves.light_extinction[:4] == pytest.approx(
        direct * beam + (1 - direct) * sky
    )


def test_the_albedo_at_night_is_that_for_an_overcast_sky():
    report = shine(0.0, (0, 0), (0, 0)).report
    expected = traced("visible", 1, 0, 0.4)[2] + traced("infrared", 1, 0, 0.6)[2]
    assert report.weighted_albedo / report.albedo_weight == pytest.approx(expected)
    assert report.net_shortwave == 0


@pytest.mark.parametrize("band", ALBEDO)
def test_the_sun_angle_at_which_the_closed_form_is_singular_is_no_exception(band):
    r, t = (part[0] for part in mixed(band))
    mu = 0.5 / np.sqrt((1 - r - t) * (1 + (r - t) / 3))
    expected = traced("visible", mu, 250, 0)[0] + traced("infrared", mu, 330, 0)[0]
    assert shine(mu, (250, 330), (0, 0)).leaves.shortwave[:4] == pytest.approx(expected, rel=1e-3)


def test_a_shoot_scatters_what_escapes_from_every_order_of_recollision():
    orders = np.arange(1, 200)
    escaped = np.sum(0.7**orders * 0.4 ** (orders - 1) * (1 - 0.4))
    assert element_optics(0.4, 0.3, 0.4, 0.0, 0.8) == pytest.approx(escaped * np.array([4, 3]) / 7)
    assert element_optics(0.4, 0.3, 0.4, 1.0, 0.8) == pytest.approx((0.4, 0.4))
