import numpy as np
import pytest
from processes.plant.bench import MAPLE, PARAMETERS
from support import GPP, SITE, config, hosted, parts, set_weather, simulation, value

import crownwise
from crownwise.processes.plant import allometry
from crownwise.processes.plant.farquhar import Foliage, acclimate, gross_assimilation, temperature_factors
from crownwise.processes.plant.stomata import STOMATA, co2_drawdown, conductance_for
from crownwise.processes.thermodynamics import saturation_humidity
from crownwise.state.parameters.catalogue import built_in_types, plant_table

SAVANNA = {
    "site": {"latitude": -15.4, "longitude": 23.3},
    "forcing": {"climate": "savanna"},
    "soil": {"sand": 75, "clay": 10},
}


@pytest.mark.quick
def test_stomata_follow_their_published_forms():
    slopes = {"sugar_maple": {"medlyn_slope": 4.4, "ball_berry_slope": 8}}
    plant, saturation = plant_table(["sugar_maple"], slopes)[0], saturation_humidity(25.0, 1e5)[0]

    def conductance(scheme):
        return conductance_for(1e-5, co2_drawdown(plant, scheme, 4e-4, 4e-5, 25.0, 0.6 * saturation, 1e5))

    assert conductance(STOMATA.code("medlyn")) == pytest.approx(
        1.6 * (1 + 4.4 / np.sqrt(0.4 * 3.17)) * 10 / 400, rel=0.01
    )
    assert conductance(STOMATA.code("ball_berry")) == pytest.approx(8 * 0.6 * 10 / 400)


@pytest.mark.quick
def test_farquhar_s_limits():
    model = simulation(physics={"parameters": PARAMETERS}).model
    plant, params, co2 = model.plants[0], parts(model)[3], (280.0, 40.0, 700.0)
    assert gross_assimilation(plant, params, Foliage(1.0, 60.0, 1e3, 1e5), co2) == pytest.approx(
        60 * 240 / 980
    )
    electrons = np.roots([0.7, -(85 + 100), 85 * 100]).min()
    assert gross_assimilation(plant, params, Foliage(1.0, 60.0, 100.0, 200.0), co2) == pytest.approx(
        electrons * 240 / (4 * 280 + 8 * 40)
    )
    acclimate(at_20 := np.empty(3), params, 20.0)
    assert temperature_factors(plant, params, 25.0, at_20) == pytest.approx((1, 1.89), rel=1e-3)
    warmth = np.arange(15, 50, 0.1)
    best = warmth[np.argmax([temperature_factors(plant, params, t, at_20)[0] for t in warmth])]
    assert best == pytest.approx(24.92 + 0.44 * 20, abs=1.5)  # Kattge and Knorr's regression of the optimum


@pytest.mark.quick
@pytest.mark.parametrize("stomata", ["medlyn", "ball_berry"])
def test_humid_air_does_not_cut_photosynthesis(stomata):
    def gpp(humidity):
        bmi = hosted(physics={"stomata": stomata})
        set_weather(bmi, humidity=humidity, shortwave=300)
        bmi.update_until(5400)
        return value(bmi, GPP)

    assert gpp(0.0155) > gpp(0.008) > gpp(0.002) > 0


@pytest.mark.quick
@pytest.mark.parametrize(
    ("traits", "height"),
    [
        ({"height_form": "obrien", "height_p1": 0.64, "height_p2": 0.37}, 10 ** (0.64 * np.log10(30) + 0.37)),
        (
            {"height_form": "poorter", "height_p1": 61.7, "height_p2": -0.0352, "height_p3": 0.694},
            61.7 * (1 - np.exp(-0.0352 * 30**0.694)),
        ),
        (
            {"height_form": "martinez_cano", "height_p1": 58, "height_p2": 0.73, "height_p3": 21.8},
            58 * 30**0.73 / (21.8 + 30**0.73),
        ),
    ],
)
def test_fates_s_heights_and_chave_s_biomass(traits, height):
    chave = {"biomass_form": "chave", "biomass_p1": 0.0673, "biomass_p2": 0.976}
    plant = plant_table(["sugar_maple"], {"sugar_maple": MAPLE | traits | chave})[0]
    assert allometry.height(plant, 0.3) == pytest.approx(height)
    assert allometry.wood_carbon(plant, 0.3) * 0.6 * 2 == pytest.approx(
        0.0673 * (0.53 * 900 * height) ** 0.976
    )


@pytest.mark.quick
@pytest.mark.parametrize("pft", built_in_types())
def test_diameter_inverts_wood(pft):
    plant = plant_table([pft], {})[0]
    for dbh in (0.002, 0.03, 0.4, 3.0):
        assert allometry.diameter(plant, allometry.wood_carbon(plant, dbh)) == pytest.approx(dbh, rel=1e-9)


def monthly_lai(pft, height, **sections):
    vegetation = {"pfts": [pft], "mature": {"canopy_height": height}}
    lai = crownwise.run(
        config(
            vegetation=vegetation, time={"years": 2, "step": 3600}, output={"monthly": ["LAI"]}, **sections
        )
    ).monthly["LAI"]
    return lai.values[12:, 0] / lai.values.max()


@pytest.mark.parametrize("scheme", ["lm3", "botta"])
@pytest.mark.parametrize(("latitude", "summer", "winter"), [(45.8, 6, 1), (-45.8, 0, 7)])
def test_cold_deciduous_leaves_come_in_each_hemisphere_s_summer(scheme, latitude, summer, winter):
    lai = monthly_lai(
        "sugar_maple", 20, site={**SITE, "latitude": latitude}, physics={"cold_phenology": scheme}
    )
    assert lai[summer] > 0.85
    assert lai[winter] < 0.01


@pytest.mark.parametrize("physics", [{}, {"water_supply": "soil_potential"}, {"cold_phenology": "botta"}])
@pytest.mark.parametrize(("pft", "height"), [("tropical_dry_deciduous", 15), ("c4_grass", 0.7)])
def test_drought_takes_the_leaves_in_the_dry_season(pft, height, physics):
    lai = monthly_lai(pft, height, physics=physics, **SAVANNA)
    assert lai[1] > 0.8
    assert lai[8] < 0.1


def test_evergreens_keep_their_leaves():
    assert monthly_lai("temperate_conifer", 20).min() > 0.9


@pytest.mark.parametrize(
    ("cause", "pft", "traits", "sections"),
    [
        ("Freezing", "tropical_mid", {}, {}),
        ("Hydraulic", "temperate_conifer", {"root_depth": 0.1}, SAVANNA),
        ("Size", "sugar_maple", {"lethal_dbh": 0.3}, {}),
        ("Age", "sugar_maple", {"lethal_age": 1}, {}),
    ],
)
def test_each_cause_of_death_is_told_apart(cause, pft, traits, sections):
    vegetation = {"pfts": [pft], "mature": {"canopy_height": 20}, "parameters": {pft: traits}}
    year = crownwise.run(config(vegetation=vegetation, **sections)).yearly
    deaths = {name: float(year[name].sum()) for name in year if name.startswith("Mortality")}
    del deaths["MortalityBackground"]
    assert deaths.pop(f"Mortality{cause}") > max(5, 10 * sum(deaths.values()))


def test_trimming_shrinks_crowns_that_are_too_deep():
    def trim(lai):
        vegetation = {"mature": {"canopy_height": 20}, "parameters": {"sugar_maple": {"crown_lai": lai}}}
        run = simulation(vegetation=vegetation, physics={"trimming": True})
        run.advance(run.steps_left)
        return run.model.patches["cohorts"]["trim"][0, 0, 0]

    assert (trim(2), trim(11)) == pytest.approx((1, 0.99))


@pytest.mark.quick
@pytest.mark.parametrize(
    ("form", "factors", "carbon"),
    [
        ("saldarriaga", (0.069, 0.572, 1.94, 0.931), 0.069 * (36.41 * 0.5) ** 0.572 * 25**1.94 * 0.53**0.931),
        ("power", (0.1, 2.4, 0, 0), 0.5 * 0.1 * 25**2.4 / 0.6),
    ],
)
def test_fates_s_other_biomass_forms(form, factors, carbon):
    traits = {"biomass_form": form, **{f"biomass_p{k}": factor for k, factor in enumerate(factors, 1)}}
    plant = plant_table(["sugar_maple"], {"sugar_maple": MAPLE | traits})[0]
    assert allometry.wood_carbon(plant, 0.25) == pytest.approx(carbon)


@pytest.mark.quick
def test_evergreens_lie_dormant_on_a_warm_day_in_winter():
    def gpp(**traits):
        vegetation = {
            "pfts": ["boreal_conifer"],
            "mature": {"canopy_height": 15},
            "parameters": {"boreal_conifer": traits},
        }
        bmi = hosted("2005-01-25 11:00", vegetation=vegetation, soil={"temperature": 280})
        bmi.update_until(3600)
        return value(bmi, GPP)

    assert gpp() < 0.2 * gpp(dormant_temperature=-100, active_temperature=-99)


@pytest.mark.quick
@pytest.mark.parametrize(
    "trait", [{"root_radius": 5e-4}, {"root_permeability": 1e-7}, {"wilting_suction": 90}]
)
def test_a_type_s_uptake_does_not_depend_on_its_place_in_the_list(trait):
    transpired = []
    for pfts in (["red_maple", "sugar_maple"], ["sugar_maple", "red_maple"]):
        vegetation = {"pfts": pfts, "mature": {"canopy_height": 20}, "parameters": {"red_maple": trait}}
        bmi = hosted("2005-07-15 10:00", vegetation=vegetation, soil={"moisture": 0.16})
        bmi.update_until(7200)
        transpired.append(bmi.get_value_ptr("soil_water_root-uptake__mass_flux").copy())
    assert transpired[0].sum() > 0
    assert transpired[0] == pytest.approx(transpired[1], rel=1e-6)
