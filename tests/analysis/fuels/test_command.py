from pathlib import Path

import pandas as pd
import pytest
import yaml
from click.testing import CliRunner
from support import config, started

from crownwise.cli.fuels import FILES
from crownwise.cli.main import main

WOODLAND = {"pfts": ["evergreen_oak", "evergreen_shrub", "c3_grass"], "mature": {"canopy_height": 10}}


def fuels(*arguments, vegetation=WOODLAND, **sections):
    Path("config.yaml").write_text(yaml.safe_dump(config(vegetation=vegetation, **sections)))
    return CliRunner().invoke(main, ["fuels", "config.yaml", *arguments], catch_exceptions=False)


def table(name, directory="out"):
    return pd.read_csv(Path(directory, f"{name}.csv"))


def test_an_inventory_gives_tables_that_agree_with_each_other_and_with_the_screen():
    Path("plot.csv").write_text(
        "pft,dbh_cm,stems_per_ha\ntemperate_conifer,30,400\ntemperate_conifer,8,600\nevergreen_shrub,0.8,9000\n"
    )
    result = fuels("--output", "out", vegetation={"inventory": {"path": "plot.csv"}})
    assert result.exit_code == 0 and "estimated from the plants" in result.output
    loads, fire = table("fuel_strata").set_index("stratum")["load_kg_m2"], table("fire_behaviour").iloc[0]
    in_profile = 0.1 * table("fuel_profile")["bulk_density_kg_m3"].sum()
    assert in_profile == pytest.approx(loads[["canopy", "shrub", "herb"]].sum(), rel=1e-5)
    assert f" {loads['canopy']:.3f} " in result.output
    assert f" {fire['crown_spread_rate_m_min']:.1f} " in result.output
    # Byram's flame length, in its metric form.
    assert fire["surface_flame_length_m"] == pytest.approx(
        0.0775 * fire["surface_fireline_intensity_kw_m"] ** 0.46, rel=1e-3
    )
    assert Path("out/fuel_profile.png").stat().st_size > 10_000


def test_the_weather_changes_the_fire_but_not_the_potentials():
    fuels("--output", "usual")
    fuels(
        "--output",
        "severe",
        "--wind",
        "5",
        "--slope",
        "30",
        "--dead-moisture",
        "3",
        "--canopy-moisture",
        "70",
    )
    usual, severe = (table("fire_behaviour", name).iloc[0] for name in ("usual", "severe"))
    assert (severe.filter(like="spread_rate") > 1.5 * usual.filter(like="spread_rate")).all()
    assert severe["critical_intensity_kw_m"] < usual["critical_intensity_kw_m"]
    assert severe.filter(like="potential").equals(usual.filter(like="potential"))
    assert severe[["wind_m_s", "slope_percent", "dead_moisture_percent"]].tolist() == [5, 30, 3]


def test_nothing_is_written_unasked_or_overwritten():
    fuels()
    assert [path.name for path in Path().iterdir()] == ["config.yaml"]
    Path("out").mkdir()
    Path("out/fire_behaviour.csv").write_text("mine")
    result = fuels("--output", "out")
    assert result.exit_code == 2 and "--overwrite" in result.output
    assert [path.read_text() for path in Path("out").iterdir()] == ["mine"]
    assert fuels("--output", "out", "--overwrite").exit_code == 0
    assert {path.name for path in Path("out").iterdir()} == set(FILES)


def test_a_types_name_stays_text():
    names = ["=1+1", "+a", "-b", "@c", " =d", r"$\oops$, [red]"]
    parameters = {name: {"base": "larch"} for name in names}
    fuels("--output", "out", vegetation={"pfts": names, "parameters": parameters})
    assert set(table("fuel_profile")["pft"]) == {*(f"'{name}" for name in names[:-1]), names[-1]}


def test_bare_ground_has_no_fire():
    assert fuels("--output", "out", vegetation={"cohorts": []}).exit_code == 0
    fire = table("fire_behaviour").iloc[0]
    assert not fire.filter(regex="^surface_|potential").any()
    assert fire.filter(regex="^crown_.*_m").isna().all() and table("fuel_profile").empty


def test_every_patch_of_every_cell_has_a_row():
    soils = {"sites": [{"area": 0.25, "sand": 80, "clay": 5}, {"area": 0.75, "sand": 20, "clay": 30}]}
    sites = [{"latitude": 40 + k, "longitude": -90} for k in range(11)]
    result = fuels("--output", "out", soil=soils, grid={"sites": sites}, site={})
    assert "the first 20 of 22 patches" in result.output
    rows = table("fire_behaviour")[["cell", "patch", "area_fraction"]].values.tolist()
    assert rows == [[cell, patch, area] for cell in range(11) for patch, area in enumerate((0.25, 0.75))]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--wind -1", "--wind: -1 must be a number from 0 to 20 (m/s)"),
        ("--slope nan", "--slope: nan must be"),
        ("--dead-moisture 0.06", "percent of dry mass"),
        ("--herb-moisture inf", "--herb-moisture"),
        ("--threshold 0", "--threshold"),
        ("--restart missing.nc", "--restart: there is no file missing.nc"),
        ("--restart config.yaml", "config.yaml: is truncated or damaged"),
        ("--fuel-trait lignin=3", "TYPE.TRAIT=VALUE"),
        ("--fuel-trait c3_gras.lignin=3", "Did you mean 'c3_grass'?"),
        ("--fuel-trait c3_grass.lignen=3", "Did you mean 'lignin'?"),
        ("--fuel-trait c3_grass.dead_fraction=60", "from 0 to 1"),
        ("--fuel-trait c3_grass.litter_type=moss", "is no option"),
        ("--output config.yaml", "Choose another --output"),
    ],
)
def test_bad_input_is_explained(arguments, words):
    result = fuels(*arguments.split())
    assert result.exit_code == 2 and words in result.output


def test_an_ensemble_is_refused_with_a_cure_that_works():
    members = {"grid": {"vegetation.mature.canopy_height": [8, 12]}}
    assert "--set ensemble=null" in fuels(ensemble=members).output
    assert fuels("--set", "ensemble=null", ensemble=members).exit_code == 0


def test_litter_that_a_host_owns_is_estimated():
    hosted = {"coupling": {"soil_carbon": "host"}, "output": {"directory": "run"}}
    host = started(vegetation=WOODLAND, **hosted)
    host.update()
    host.finalize()
    result = fuels("--restart", "run/restart.nc", "--output", "out", **hosted)
    assert "The stand at 2001-01-01 00:30" in result.output
    assert table("fire_behaviour")["litter"].tolist() == ["estimated"]
