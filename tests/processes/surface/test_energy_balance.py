import pytest
from support import EVAPORATION, FAIR, LATENT, SENSIBLE, hosted, model_of, set_weather, value

pytestmark = pytest.mark.quick


@pytest.mark.parametrize(("sunshine", "wind"), [(800, 1.0), (800, 5.0), (0, 3.0), (0, 6.0)])
def test_the_stability_found_is_the_one_that_the_fluxes_imply(sunshine, wind):
    bmi = hosted()
    set_weather(bmi, shortwave=sunshine, wind=wind)
    bmi.update_until(3600)
    bmi.update()
    model = model_of(bmi)
    density = FAIR["pressure"] / (287.05 * 294 * (1 + 0.608 * FAIR["humidity"]))
    buoyancy = (value(bmi, SENSIBLE) / 1005 + 0.608 * 294 * value(bmi, EVAPORATION)) / density
    obukhov = -(model.cells["this_call"]["friction_velocity"][0] ** 3) * 294 / (0.4 * 9.81 * buoyancy)
    height = model.patches["canopy"]["profile_height"][0, 0]
    assert model.patches["air"]["stability"][0, 0] == pytest.approx(height / obukhov, rel=0.05)


def test_an_isothermal_saturated_world_stays_still():
    saturated = 0.622 * 1226.0 / (FAIR["pressure"] - 0.378 * 1226.0)
    bmi = hosted(soil={"temperature": 283.2, "moisture": 0.35})
    set_weather(bmi, shortwave=0, temperature=283.15, longwave=5.670374e-8 * 283.2**4, humidity=saturated)
    bmi.update_until(86400)
    bmi.update()
    assert abs(value(bmi, SENSIBLE)) < 2
    assert abs(value(bmi, LATENT)) < 2
    assert value(bmi, "land_surface__temperature") == pytest.approx(283.2, abs=0.05)


def test_crowns_catch_rain_and_dry_out_and_gather_dew():
    bmi = hosted()
    cohorts, wet = (
        model_of(bmi).patches["cohorts"][0, 0],
        "land_vegetation_canopy_water_evaporation__mass_flux",
    )
    set_weather(bmi, precipitation=5 / 3600, shortwave=50, humidity=0.016)
    bmi.update_until(3600)
    plant_area = model_of(bmi).patches["canopy"]["plant_area"][0, 0]
    assert 0.1 * plant_area < cohorts["water"] @ cohorts["density"] <= 0.15 * plant_area
    set_weather(bmi, **FAIR)
    bmi.update_until(5 * 3600)
    assert value(bmi, wet) > 0
    assert cohorts["water"].max() == 0
    set_weather(bmi, shortwave=0, longwave=300, humidity=0.0155, wind=1)
    bmi.update_until(12 * 3600)
    assert value(bmi, wet) < 0
    assert cohorts["water"].max() > 0
