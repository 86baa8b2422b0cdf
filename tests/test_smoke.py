"""One pass through what leans on a dependency. CI also runs it with each at its lowest declared version."""

from pathlib import Path

import pandas as pd
import pytest
import xarray as xr
import yaml
from click.testing import CliRunner
from support import GPP, config, hosted, value
from support.weather_files import fluxnet, record

import crownwise
from crownwise.cli.main import main


def command(*arguments):
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output


def test_a_run_on_a_table_is_drawn_carried_on_scored_and_fitted():
    weather = fluxnet(record())
    weather.to_csv("weather.csv", index=False)
    settings = config(forcing={"path": "weather.csv"}, output={"step": True, "yearly": True, "plot": True})
    Path("run.yaml").write_text(yaml.safe_dump(settings))
    command("run", "run.yaml", "--output", "half", "--set", "time.end=2005-06-09")
    assert Path("half/daily_cycle.png").exists()
    whole = crownwise.run("run.yaml").step
    rest = crownwise.run("run.yaml", overrides=["restart.from=half/restart.nc", "time.end=2005-06-17"]).step
    xr.testing.assert_equal(rest.Qle, whole.Qle.sel(time=rest.time))

    weather.assign(LE=whole.Qle.values[:, 0] + 3).to_csv("tower.csv", index=False)
    command("evaluate", "half", "tower.csv")
    assert pd.read_csv("half/evaluation.csv").bias[0] == pytest.approx(-3)
    search = "parameters: sugar_maple.vcmax25, observations: tower.csv, samples: 1, iterations: 1"
    command("calibrate", "run.yaml", "--output", "fit", "--set", f"calibration={{{search}}}")
    assert pd.read_csv("fit/calibration_scores.csv").eval("after < before")[0]


def test_a_host_steps_the_model():
    bmi = hosted()
    bmi.update_until(3600)
    assert 1e-8 < value(bmi, GPP) < 1e-6
