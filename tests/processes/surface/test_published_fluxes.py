"""The fluxes that a host reads, against what happened to the stores of the whole model."""

import numpy as np
import pytest
from support import EVAPORATION, LATENT, PLAIN_COLUMN, hosted, model_of, parts, set_weather, value

from crownwise.processes.ground.soil_heat import soil_conductivity

pytestmark = pytest.mark.quick
GROUND_HEAT = "land_surface_soil_conduction__heat_energy_flux"
TRANSPIRATION = "land_vegetation_canopy_water_transpiration__mass_flux"
FROM_CROWNS = "land_vegetation_canopy_water_evaporation__mass_flux"
FROM_GROUND = "land_surface_water_evaporation__mass_flux"
FROM_SOIL = "soil_surface_water_evaporation__mass_flux"
SNOWFALL = {
    "temperature": 268,
    "humidity": 0.0025,
    "longwave": 280,
    "shortwave": 0,
    "precipitation": 10 / 3600,
}
#: The start, the soil's temperature, the weather of the first hour, and what then changes.
SPELLS = {
    "sun": ("2005-07-01 10:00", 288, {}, {}),
    "after rain": (
        "2005-07-01 10:00",
        288,
        {"precipitation": 1 / 3600, "humidity": 0.015},
        {"humidity": 0.01},
    ),
    "dewy night": ("2005-07-01 01:00", 296, {"shortwave": 0, "longwave": 300, "humidity": 0.016}, {}),
    "cold snow": ("2005-01-15 10:00", 272, SNOWFALL, {"humidity": 0.001, "longwave": 200}),
    "thaw": ("2005-01-15 10:00", 272, SNOWFALL, {"temperature": 283, "longwave": 340, "shortwave": 500}),
}


def after(spell):
    start, soil, first, then = SPELLS[spell]
    bmi = hosted(start, soil={"temperature": soil, **PLAIN_COLUMN})
    set_weather(bmi, **first)
    bmi.update_until(3600)
    set_weather(bmi, precipitation=0, **then)
    bmi.update_until(7200)
    return bmi, parts(model_of(bmi))[0]


@pytest.mark.parametrize("spell", SPELLS)
def test_latent_heat_is_evaporation_times_the_heat_of_vaporisation(spell):
    """Allen et al. (1998), eq. 3-1, at the temperature of the air near the surface. So it is for snow too."""
    bmi, _ = after(spell)
    bmi.update()
    celsius = value(bmi, "land_surface_air__two-meter_temperature") - 273.15
    assert abs(value(bmi, LATENT)) > 1
    assert value(bmi, LATENT) == pytest.approx((2.501e6 - 2361 * celsius) * value(bmi, EVAPORATION), rel=3e-3)


@pytest.mark.parametrize("spell", SPELLS)
def test_the_parts_of_evaporation_make_the_whole_and_what_the_canopy_air_stores(spell):
    bmi, patch = after(spell)
    vapour = patch["air"]["vapour"]
    bmi.update()
    whole = value(bmi, EVAPORATION) + (patch["air"]["vapour"] - vapour) / 1800
    assert sum(value(bmi, part) for part in (TRANSPIRATION, FROM_CROWNS, FROM_GROUND)) == pytest.approx(whole)
    assert (
        0 <= value(bmi, FROM_SOIL) / value(bmi, FROM_GROUND) <= 1.001 - value(bmi, "snowpack__area_fraction")
    )
    assert patch["snow"]["water"][0] or value(bmi, FROM_SOIL) == value(bmi, FROM_GROUND)
    assert value(bmi, TRANSPIRATION) == pytest.approx(model_of(bmi).cells["this_call"]["root_uptake"].sum())


@pytest.mark.parametrize("spell", SPELLS)
def test_ground_heat_is_what_snow_and_soil_gain_beyond_what_water_brings(spell):
    bmi, patch = after(spell)
    snow, soil, report = patch["snow"], patch["soil"], model_of(bmi).cells["this_call"][0]
    before = snow["enthalpy"].sum() + soil["enthalpy"].sum() + soil["pond_enthalpy"]
    layers, snowy = patch["profile"]["layers"], snow["water"][0] > 0
    liquid = 4186 * soil["temperature"][:layers]
    surface = snow["enthalpy"][0] / snow["water"][0] if snowy else liquid[0]
    bmi.update()
    gain = (snow["enthalpy"].sum() + soil["enthalpy"].sum() + soil["pond_enthalpy"] - before) / 1800
    crowns = report["radiative_temperature"] - 273.15
    brought = report["ground_snow"] * (2093 * crowns - 333700) + report["ground_water"] * 4186 * crowns * (
        not snowy
    )
    taken = report["ground_evaporation"] * surface + report["root_uptake"][:layers] @ liquid
    taken += report["drainage"] * liquid[-1]
    assert abs(value(bmi, GROUND_HEAT)) > 3
    assert value(bmi, GROUND_HEAT) == pytest.approx(gain - brought + taken, abs=0.3)


@pytest.mark.parametrize("spell", ["sun", "dewy night"])
def test_ground_heat_obeys_fouriers_law_through_litter_and_half_the_top_layer(spell):
    bmi, _ = after(spell)
    patch, profile, _, params = parts(model_of(bmi))
    conductivity = soil_conductivity(profile, 0, patch["soil"]["water"][0], 0.0, params)
    litter = params["litter_thermal_resistance"] * patch["canopy"]["litter_cover"]
    bmi.update()
    drop = patch["soil"]["skin_temperature"] - patch["soil"]["temperature"][0]
    resistance = litter + profile["thickness"][0] / 2 / conductivity
    assert value(bmi, GROUND_HEAT) == pytest.approx(drop / resistance, rel=0.01)


def test_a_gale_over_the_forest_follows_the_log_law_of_its_published_roughness():
    """Raupach (1994) gives a closed canopy z0 = 0.32 (h - d), which is about a twentieth of its height."""
    bmi = hosted(physics={"parameters": {"dense_canopy_drag": 0.3, "roughness_sublayer": 0.193}})
    set_weather(bmi, wind=40, shortwave=100)
    bmi.update()
    roughness, displacement = (
        value(bmi, f"atmosphere_bottom_air_flow__log_law_{name}")
        for name in ("roughness_length", "displacement_height")
    )
    height = model_of(bmi).patches["canopy"]["profile_height"][0, 0]
    assert roughness == pytest.approx(
        0.32 * (value(bmi, "land_vegetation_canopy__height") - displacement), rel=0.01
    )
    assert value(bmi, "atmosphere_bottom_air_flow__shear_speed") == pytest.approx(
        0.4 * 40 / np.log(height / roughness), rel=5e-3
    )
