"""The canopy's areas, heights and heat capacities, against sums over a stand's plants."""

import numpy as np
import pytest
from processes.stand.plots import GRASS, LEAF, OAK, PINE, ROOT, Plot, assign, crown, height, wood

from crownwise.processes.landscape.dispersal import refresh_seed_rain
from crownwise.processes.stand.structure import diagnose_canopy_structure, resize_heat_stores
from crownwise.processes.thermodynamics import air_temperature

pytestmark = pytest.mark.quick

#: Ten cohorts, which is more than one block of lanes.
TYPES = np.array([OAK, PINE, OAK, PINE, OAK, OAK, PINE, OAK, PINE, GRASS])
LAYERS = np.array([0, 0, 0, 1, 1, 1, 2, 2, 2, 2])
DBH = np.geomspace(0.8, 0.004, 10)
COVER = np.array([0.1, 0.3, 0.2, 0.5, 0.4, 0.35, 0.1, 0.1, 0.05, 0.2])
DENSITY = COVER / crown(DBH)
LEAF_MASS = np.array([0.04, 0.1, 0.02])


def plot_of(**parameters):
    plot = Plot(**parameters)
    assign(plot.plants, leaf_mass_per_area=LEAF_MASS, wood_area_ratio=0.15)
    for cohort in zip(TYPES, DBH, DENSITY, LAYERS, strict=True):
        plot.add(*cohort)
    return plot


def diagnose(plot):
    diagnose_canopy_structure(plot.patch, plot.plants, plot.work["leaves"]["scratch"])
    return plot.patch["canopy"], plot.patch["crowns"]


@pytest.mark.parametrize("spread", [1, 1.25, 2])
def test_crowns_have_their_allometry_s_area_unless_their_layer_overflows(spread):
    plot = plot_of()
    plot.patch["spread"] = spread
    canopy, crowns = diagnose(plot)
    overflow = np.maximum(spread * np.array([0.6, 1.25, 0.45]), 1)
    assert crowns["area"][:10] == pytest.approx(spread * crown(DBH) / overflow[LAYERS])
    assert crowns["height"][:10] == pytest.approx(height(DBH))
    assert (canopy["layers"], canopy["cover"], canopy["height"]) == pytest.approx(
        (3, min(0.6 * spread, 1), np.average(height(DBH[:3]), weights=COVER[:3]))
    )


@pytest.mark.parametrize("prescribed", [False, True])
def test_leaf_area_comes_from_leaf_carbon_unless_it_is_prescribed(prescribed):
    """Each crown aims for an LAI of 3, and its branches follow that target."""
    plot = plot_of()
    plot.patch["leaf_scale"] = 0.4 if prescribed else -1
    canopy, _ = diagnose(plot)
    lai, full = COVER * (0.4 * 3 if prescribed else LEAF / LEAF_MASS[TYPES]), 3 * COVER.sum()
    assert (canopy["lai"], canopy["full_lai"], canopy["plant_area"]) == pytest.approx(
        (lai.sum(), full, lai.sum() + 0.15 * full)
    )
    assert plot.patch["populations"]["leaf_area"][:3] == pytest.approx(np.bincount(TYPES, lai))


def test_the_stand_s_carbon_and_seed_rain_are_summed():
    plot = plot_of()
    populations = plot.patch["populations"]
    populations["seed"][:3], populations["new_seed"][:3] = (0.1, 0.2, 0.3), (0.01, 0.02, 0.04)
    plot.plants["seed_rain"] = 0.001, 0.002, 0.004
    canopy, _ = diagnose(plot)
    assert canopy["structural_carbon"] == pytest.approx(
        DENSITY @ wood(DBH) + (LEAF + ROOT) * COVER.sum() + 0.67
    )
    assert populations["root_carbon"][:3] == pytest.approx(ROOT * np.bincount(TYPES, COVER))
    refresh_seed_rain(plot.cell, plot.patches, plot.plants)
    assert 31557600 * canopy["seed_rain"] == pytest.approx(0.007)


@pytest.mark.parametrize(("temperature", "per_water"), [(15, 4186 * 15), (-8, 2093 * -8 - 3.337e5)])
def test_a_crown_keeps_its_temperature_as_it_grows_and_the_ground_pays(temperature, per_water):
    """The last cohort is new, and takes the air's temperature. The others are wet, or hold snow."""
    plot = plot_of(leaf_heat_capacity=1.5e4, twig_heat_capacity=4e3)
    diagnose(plot)
    cohorts, old = plot.patch["cohorts"], np.arange(10) < 9
    air = air_temperature(assign(plot.patch["air"], mass=30, enthalpy=6e5))
    capacity = crown(DBH) * (1.5e4 * LEAF + 4e3 * 0.15 * 3)
    water, before = 0.2 * crown(DBH) * old, capacity * np.linspace(0.5, 1.2, 10) * old
    held = before * temperature + water * per_water
    cohorts["water"][:10], cohorts["heat_capacity"][:10], cohorts["enthalpy"][:10] = water, before, held
    plot.patch["pending"]["enthalpy"] = 100
    resize_heat_stores(plot.patch, plot.plants, plot.params)
    expected = capacity * np.where(old, temperature, air) + water * per_water
    assert cohorts["heat_capacity"][:10] == pytest.approx(capacity)
    assert cohorts["enthalpy"][:10] == pytest.approx(expected)
    assert plot.pending("enthalpy") == pytest.approx(100 - DENSITY @ (expected - held))
