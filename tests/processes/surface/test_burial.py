from types import SimpleNamespace

import numpy as np
import pytest
from processes.stand.plots import GRASS, OAK, Plot, assign
from support import hosted, model_of, set_weather, value

from crownwise.processes.surface.burial import bury_crowns, follow_snow

pytestmark = pytest.mark.quick


@pytest.mark.parametrize(
    ("depth", "flattening", "tree", "grass"),
    [
        (0, 9, 1, 1),
        (0.5, 9, 1, 0.75),
        (0.1, 0.2, 1, 0.5),
        (1.2, 9, 1, 0.4),
        (1.8, 9, 0.25, 0.1),
        (3, 9, 0, 0),
    ],
)
def test_snow_hides_a_crown_from_its_base_up_and_a_grass_from_the_ground(depth, flattening, tree, grass):
    plot = Plot()
    assign(plot.plants, crown_ratio=0.4)
    for pft in (OAK, GRASS):
        plot.add(pft, 0.0025, 0.1)
    crowns = assign(plot.patch["crowns"], height=2, leaf_area=10, wood_area=2)
    canopy = assign(assign(plot.patch, burial=depth)["canopy"], height=2, plant_area=2.4)
    bury_crowns(plot.patch, plot.plants, SimpleNamespace(grass_burial_depth=flattening))
    assert (crowns["leaf_area"][:2], crowns["wood_area"][:2]) == pytest.approx(
        np.outer([10, 2], [tree, grass])
    )
    assert (canopy["plant_area"], canopy["exposed_height"]) == pytest.approx(
        (1.2 * (tree + grass), max(2 - depth, 0))
    )


@pytest.mark.parametrize(
    ("before", "depth", "after"), [(1, 1.059, 1), (1, 1.061, 1.061), (1, 0.939, 0.939), (0.005, 0, 0)]
)
def test_crowns_follow_the_snow_in_small_steps_and_when_it_is_gone(before, depth, after):
    patch = assign(Plot().patch, burial=before)
    assert (follow_snow(patch, depth), patch["burial"]) == (after != before, after)


def test_a_buried_shrubland_is_bare_snow_to_a_host_but_keeps_its_leaves():
    def under_snow(vegetation, **physics):
        bmi = hosted(vegetation=vegetation, coupling={"ground": "host"}, physics=physics)
        for name, level in (
            ("soil_water__volume_fraction", 0.2),
            ("soil__temperature", 272),
            ("land_surface_ground__visible_albedo", 0.9),
            ("land_surface_ground__near-infrared_albedo", 0.7),
            ("snowpack__depth", 1),
            ("atmosphere_water__precipitation_mass_flux", 1e-3),
        ):
            bmi.set_value(name, np.full(bmi.get_value_ptr(name).shape, level))
        bmi.update()
        names = (
            "land_surface__albedo_for_diffuse_visible_radiation",
            "land_surface_ground_water~liquid~incoming__mass_flux",
        )
        canopy = model_of(bmi).patches[0, 0]["canopy"]
        return [*(value(bmi, name) for name in names), canopy["roughness"]], canopy["lai"]

    shrubs = {"pfts": ["evergreen_shrub"], "mature": {"canopy_height": 0.6}}
    buried, unburied = under_snow(shrubs), under_snow(shrubs, snow_burial=False)
    assert buried[0] == pytest.approx(under_snow({"seedlings_per_ha": 0})[0])
    assert buried[1] == unburied[1] > 1
    assert unburied[0][0] < 0.4


def test_snow_on_conifers_brightens_them_until_it_falls():
    bmi = hosted("2005-01-15", vegetation={"pfts": ["spruce"], "mature": {"canopy_height": 20}})
    set_weather(bmi, temperature=263, humidity=0.0015, longwave=260, shortwave=0, precipitation=5 / 3600)
    albedos = []
    for hours, weather in ((0, {}), (6, {"precipitation": 0, "temperature": 283, "longwave": 360}), (54, {})):
        bmi.update_until(3600 * hours)
        albedos.append(value(bmi, "land_surface__albedo_for_diffuse_visible_radiation"))
        set_weather(bmi, **weather)
    bare, loaded, shed = albedos
    assert loaded > bare + 0.1
    assert shed == pytest.approx(bare, abs=0.03)
