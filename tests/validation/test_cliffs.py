"""A small step in climate, latitude or soil must not make a leap in the stand. docs/validation.md has the findings."""

import numpy as np
import pytest
import yaml
from support import ROOT, long, simulation
from validation.climates import CLIMATES, run_until

from crownwise.io.forcing.source import COLUMN

SWEEPS = {
    "warmer": np.arange(-12.0, 17),
    "wetter": np.geomspace(0.1, 3, 18),
    "latitude": np.arange(2.0, 76, 4),
    "sand": np.arange(5.0, 96, 6),
}


def alter_weather(run, warmer, wetter):
    """At the same relative humidity and emissivity of the sky."""
    ahead = run.feed.ahead

    def altered(now):
        weather = ahead(now)[:250].copy()
        before = weather[..., COLUMN["temperature"]].copy()
        after = before + warmer
        saturation = [np.exp(17.62 * (kelvin - 273.15) / (kelvin - 30.03)) for kelvin in (before, after)]
        weather[..., COLUMN["temperature"]] = after
        weather[..., COLUMN["humidity"]] *= saturation[1] / saturation[0]
        weather[..., COLUMN["longwave"]] *= (after / before) ** 4
        weather[..., COLUMN["precipitation"]] *= wetter
        return weather

    run.feed.ahead = altered


def gpp_and_lai(pft, phenology, warmer=0.0, wetter=1.0, latitude=None, sand=None):
    """Means of a mature stand's second and third years."""
    shipped = yaml.safe_load((ROOT / "bmi_config" / f"{CLIMATES[pft]}.yaml").read_text())
    height = 0.5 if "grass" in pft else 1.5 if "shrub" in pft else 18
    run = simulation(
        site=shipped["site"] | ({"latitude": latitude} if latitude else {}),
        soil=shipped["soil"] | ({"sand": sand, "clay": 0.35 * (100 - sand)} if sand else {}),
        forcing=shipped["forcing"],
        time={"years": 3, "step": 10800},
        vegetation={"pfts": [pft], "mature": {"canopy_height": height}},
        physics={"cold_phenology": phenology},
    )
    alter_weather(run, warmer, wetter)
    run_until(run, 1)
    before = run.model.cells["past_days"][0].copy()
    run_until(run, 3)
    after = run.model.cells["past_days"][0]
    return [(after[name] - before[name]) / (after["weight"] - before["weight"]) for name in ("gpp", "lai")]


def assert_no_cliff(pft, phenology, sweep):
    found = np.array([gpp_and_lai(pft, phenology, **{sweep: float(value)}) for value in SWEEPS[sweep]])
    assert (abs(np.diff(found, axis=0)) < found.max(axis=0) / 3).all()


@pytest.mark.parametrize("phenology", ["lm3", "botta"])
def test_a_kelvin_makes_no_cliff_for_a_deciduous_tree(phenology):
    assert_no_cliff("temperate_deciduous", phenology, "warmer")


@long
@pytest.mark.parametrize("sweep", SWEEPS)
@pytest.mark.parametrize("pft", CLIMATES)
def test_no_type_meets_a_cliff(pft, sweep, request):
    if (pft, sweep) == ("tropical_early", "warmer"):
        request.applymarker(
            pytest.mark.xfail(strict=True, reason="it starves once the year's mean passes 41 °C")
        )
    assert_no_cliff(pft, "lm3", sweep)
