import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import (
    ANNUAL_FLUXES,
    LATENT,
    MAIN_JOB,
    SENSIBLE,
    config,
    hosted,
    mean_of,
    shared,
    simulation,
    started,
    value,
)

from crownwise.driver.run import run_to_end
from crownwise.io.config.load import load_config

STAND = {
    "vegetation": {"pfts": ["sugar_maple"], "mature": {"canopy_height": 24}},
    "soil": {"sand": 60, "clay": 10},
}


def forcing():
    return {"path": shared("towers", "US-WCr_2005.csv.gz"), "co2": 380}


@pytest.fixture(scope="module")
def year(tmp_path_factory):
    folder = tmp_path_factory.mktemp("year")
    output = {"directory": folder, "step": ["Qle", "Qh", "GPP", "Evap", "LAI", "SWE"]}
    run_to_end(load_config(config(forcing=forcing(), output=output, **STAND)), ())
    return xr.load_dataset(folder / "step.nc").isel(cell=0)


def test_aspen_leads_early_and_sugar_maple_takes_over(tmp_path):
    real = "forcing.source=file", f"forcing.path={shared('towers', 'US-WCr_1999-2013.csv.gz')}"
    run_to_end(load_config(MAIN_JOB, [*real, "time.years=200", f"output.directory={tmp_path}"]), ())
    area = xr.load_dataset("yearly.nc")["BasalArea"].isel(cell=0)
    share = area / area.sum("pft")
    assert (share.sel(pft="trembling_aspen")[:30] > 0.5).all()
    assert share.sel(pft="sugar_maple")[-1] > 0.7


def test_a_mature_stand_has_a_believable_year(year):
    leaf_out = year["time"].where(year["LAI"] > 1, drop=True).values[0]
    assert np.datetime64("2005-04-20") <= leaf_out < np.datetime64("2005-06-01")
    assert (year["SWE"].sel(time="2005-01")[100:] > 1).all()
    assert (year["SWE"].sel(time="2005-07") == 0).all()
    assert 0.9 < 1800 * year["GPP"].sum() < 1.5
    assert 250 < 1800 * year["Evap"].sum() < 600


@pytest.mark.parametrize(("name", "column"), [("Qle", "LE_F_MDS"), ("Qh", "H_F_MDS")])
def test_half_hourly_fluxes_follow_the_tower(year, name, column):
    tower = pd.read_csv(forcing()["path"])
    measured = tower[f"{column}_QC"] == 0
    assert np.corrcoef(year[name].values[measured], tower[column][measured])[0, 1] >= 0.8


def test_a_set_value_loop_matches_the_command_line(year):
    reader, host = (
        started(forcing=forcing(), **STAND),
        hosted("2005-01-01", forcing={"source": "host", "co2": 380}, **STAND),
    )
    fluxes = []
    for _ in year["time"]:
        for name in host.get_input_var_names():
            host.set_value(name, reader.get_value_ptr(name))
        reader.update()
        host.update()
        fluxes.append((value(host, LATENT), value(host, SENSIBLE)))
    np.testing.assert_array_equal(np.transpose(fluxes), [year["Qle"], year["Qh"]])


def test_annual_fluxes_agree_at_300_and_1800_seconds_on_real_weather():
    means = []
    for step in (300, 1800):
        run = simulation(forcing=forcing(), time={"step": step}, **STAND)
        run.advance(run.steps_left)
        means.append([mean_of(run.model, f) for f in ANNUAL_FLUXES])
    assert means[1] == pytest.approx(means[0], rel=0.02)
