"""Twin experiments: observations made with known values, plus noise, must give those values back."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import SITE
from support.calibrating import calibrate, estimates
from support.observing import row, run, save, twin

import crownwise

CONIFERS = {"pfts": ["temperate_conifer"], "mature": {"canopy_height": 20}}


def test_noisy_fluxes_give_back_vcmax():
    truth, year = 48e-6, {"start": "2005-01-01", "years": 1}
    known = CONIFERS | {"parameters": {"temperate_conifer": {"vcmax25": truth}}}
    tower, random = twin(run("truth", vegetation=known, time=year)), np.random.default_rng(0)
    tower += random.laplace(size=tower.shape) * (0.2 * tower.abs() + 0.1 * tower.std())
    save(tower.mask(random.random(tower.shape) < 0.3))
    calibrate(
        ["temperate_conifer.vcmax25"], ["tower.csv"], vegetation=CONIFERS, time=year, output={"step": True}
    )

    found = estimates().iloc[0]
    assert found.value == pytest.approx(truth, rel=0.05)
    assert 0.9 * truth < found.low_95 < truth < found.high_95 < 1.1 * truth
    scores = pd.read_csv("fit/calibration_scores.csv").set_index("variable")
    again = crownwise.evaluate(crownwise.run("fit/calibrated.yaml"), "tower.csv")
    assert row(again, "NEE").value == pytest.approx(scores.after.NEE, rel=1e-4)
    assert scores.after.NEE < scores.before.NEE
    assert sorted(path.name for path in Path("fit").iterdir() if path.suffix != ".csv") == [
        "calibrated.yaml",
        "calibration_fit_1.png",
        "out",
    ]


def test_a_made_up_census_gives_back_growth_and_mortality():
    """Each tagged tree takes its size class's rates in the true run, with chance in its growth and its death."""
    random, years, truth = np.random.default_rng(0), 6, {"wood_growth_rate": 5e-4, "canopy_mortality": 0.03}
    trees = pd.DataFrame({"species": "sugar_maple", "dbh_cm": np.round(10 + random.gamma(2, 8, 3000), 1)})
    trees.to_csv("first.csv", index_label="tag")
    stand = {"inventory": {"path": "first.csv", "plot_area_m2": 2e5}}
    time = {"start": "2001-01-01", "years": years, "step": 3600}
    known = stand | {"parameters": {"sugar_maple": truth}}
    yearly = xr.load_dataset(
        run("truth", vegetation=known, time=time, output={"yearly": True}) / "yearly.nc"
    ).squeeze()
    growth = yearly.DiameterGrowth.weighted(yearly.MeanStemDensity).mean("time")
    growth = growth.dropna("size_class").sel(size_class=trees.dbh_cm.to_numpy(), method="ffill").values
    trees["dbh_cm"] += years * growth * random.gamma(4, 0.25, len(trees))
    trees["status"] = np.where(
        random.random(len(trees)) < np.exp(-truth["canopy_mortality"] * years), "alive", "dead"
    )
    trees.assign(year=2001 + years).to_csv("second.csv", index_label="tag")

    census = {
        "path": "second.csv",
        "inventory": {"plot_area_m2": 2e5},
        "variables": ["DiameterGrowth", "Mortality"],
    }
    calibrate(
        [f"sugar_maple.{name}" for name in truth], [census], site=SITE, vegetation=stand, time=time, samples=3
    )
    for found, value in zip(estimates().itertuples(), truth.values(), strict=True):
        assert found.value == pytest.approx(value, rel=0.15)
        assert found.low_95 < value < found.high_95
        assert not found.low_95 < found.start < found.high_95
