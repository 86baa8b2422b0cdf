import pytest
from support import assert_closed, hosted, model_of, set_weather, value

SNOW = "snowpack__mass-per-area_density"
COLD = {"temperature": 263.15, "humidity": 0.0017, "shortwave": 0, "longwave": 270}
PACK = {
    "fresh_snow_density": 100,
    "cold_snow_density": 300,
    "compaction_time": 7.2e5,
    "snow_liquid_holding": 0.1,
}


def snowed_on(millimetres):
    bmi = hosted(
        "2005-01-10", vegetation={"pfts": []}, soil={"temperature": 272}, physics={"parameters": PACK}
    )
    set_weather(bmi, precipitation=millimetres / 86400, **COLD)
    bmi.update_until(86400)
    set_weather(bmi, precipitation=0)
    return bmi


def test_snow_piles_up_in_layers_brightens_the_ground_and_settles():
    bmi = snowed_on(100)
    assert value(bmi, SNOW) == pytest.approx(100, rel=0.01)
    assert model_of(bmi).patches["snow"]["water"][0, 0, :2] == pytest.approx([8, 30])
    assert value(bmi, "land_surface__albedo") > 0.75
    fresh = value(bmi, "snowpack__depth")
    bmi.update_until(40 * 86400)
    assert 0.8 < fresh < 1.0
    assert value(bmi, SNOW) / value(bmi, "snowpack__depth") == pytest.approx(300, rel=0.02)


def test_snow_insulates_the_soil():
    bare, covered = snowed_on(0), snowed_on(100)
    for bmi in (bare, covered):
        bmi.update_until(10 * 86400)
    assert value(covered, "soil__temperature") > value(bare, "soil__temperature") + 4


def test_a_ripe_pack_melts_at_the_rate_that_its_energy_allows():
    bmi = snowed_on(150)
    set_weather(bmi, temperature=278, humidity=0.004, shortwave=250, longwave=320)
    bmi.update_until(3 * 86400)
    before = value(bmi, SNOW)
    bmi.update_until(3.5 * 86400)
    melted = value(bmi, "land_surface_soil_conduction__heat_energy_flux") * 43200 / 3.337e5
    assert 0.9 * (before - value(bmi, SNOW)) == pytest.approx(melted, rel=0.05)
    assert model_of(bmi).patches["soil"]["skin_temperature"][0, 0] == 0
    bmi.update_until(12 * 86400)
    assert value(bmi, SNOW) == 0
    assert_closed(model_of(bmi))


@pytest.mark.quick
def test_rain_that_freezes_in_snow_makes_it_denser_and_no_deeper():
    bmi = snowed_on(100)
    depth = value(bmi, "snowpack__depth")
    set_weather(bmi, temperature=276, humidity=0.005, precipitation=5 / 1800)
    bmi.update()
    assert value(bmi, SNOW) > 104
    assert value(bmi, "snowpack__depth") < depth
