"""The configs of Weng et al. (2015), and a runner that measures what their figures show."""

import os
from pathlib import Path

import numpy as np
import xarray as xr
import yaml
from support import LM3_DEMOGRAPHY, MAIN_JOB, SITE, shared

from crownwise.driver.run import open_simulation
from crownwise.io.config.load import load_config
from crownwise.io.output.census import take_census

SPECIES = ("trembling_aspen", "red_maple", "sugar_maple")
SCHEMES = LM3_DEMOGRAPHY | {
    "photosynthesis": "crown_integral",
    "stomata": "leuning",
    "water_supply": "darcy",
    "large_trees": "h0",
    "crown_sorting": "tallest",
    "parameters": {"growth_variation": 0},
}
#: As in the paper, every cohort has its own energy balance, and the soil's rates are worked out at every step.
UNGROUPED = {"group_tolerance": 0, "soil_water_tolerance": 0, "decay_tolerance": 0}
SIZE_EDGES_CM = [0, 5, 10, 20, 30, 40, 50, 60, 80, 100, 120]
FLUXES = ("gpp", "npp", "transpiration", "evaporation", "runoff", "drainage", "precipitation", "soil_carbon")
CENSUSES = {"BasalArea": ("pft",), "StemDensity": ("pft", "size"), "WoodGrowth": ("pft", "size")}


#: Table C1's leaf respiration, over Vcmax.
LEAF_RESPIRATION = 0.035


def paper_config(vegetation, co2=380, **schemes):
    given = vegetation.get("parameters", {})
    types = {
        name: {"leaf_respiration": LEAF_RESPIRATION} | given.get(name, {}) for name in vegetation["pfts"]
    }
    physics = SCHEMES | schemes
    return {
        "site": SITE,
        "time": {"step": 3600, "years": 2000},
        "forcing": {"path": str(shared("towers", "US-WCr_1999-2013.csv.gz")), "co2": co2},
        "soil": {"sand": 60, "clay": 10, "depth": 10, "layers": 20, "bottom": "free_drainage"},
        "vegetation": vegetation | {"parameters": types},
        "physics": physics | {"parameters": UNGROUPED | physics["parameters"]},
        "output": {"size_classes_cm": SIZE_EDGES_CM},
    }


def one_species(**schemes):
    return paper_config({"pfts": ["sugar_maple"], "seedlings_per_ha": 200}, **schemes)


def three_species():
    """Table C4's stand. The paper's aspen has no bank of root buds, so its seed behaves as the maples' does."""
    aspen = {"trembling_aspen": {"shade_germination": 1, "seed_decay": 0.51}}
    return paper_config(yaml.safe_load(MAIN_JOB.read_text())["vegetation"] | {"parameters": aspen})


def red_maples(ratios, co2):
    """250 seedlings a hectare, shared among variants that differ in the canopy's ratio of root to leaf area."""
    types = {
        f"ratio_{ratio}": {
            "base": "red_maple",
            "root_to_leaf_area": ratio,
            "understory_root_to_leaf_area": 0.8,
        }
        for ratio in ratios
    }
    vegetation = {"pfts": list(types), "parameters": types, "seedlings_per_ha": 250 / len(types)}
    # Among near twins, strict sorting would let a millimetre of height outweigh the trait.
    return paper_config(vegetation, co2, crown_sorting="smooth", parameters={})


def cached(name, compute):
    """Raw results are kept and reused only if CROWNWISE_PAPER_RUNS names a folder for them."""
    folder = os.environ.get("CROWNWISE_PAPER_RUNS")
    if not folder:
        return compute()
    path = Path(folder, f"{name}.nc")
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        compute().to_netcdf(path.with_suffix(".part"))
        path.with_suffix(".part").replace(path)
    return xr.load_dataset(path)


def _live_year(run):
    """Cohorts keep their places within a month, so each is followed until the month's last step."""
    model, calendar, step = run.model, run.timeline.calendar, run.timeline.step
    cohorts, types = model.patches["cohorts"][0, 0], len(model.plants)
    year, sums, leaf, root = calendar.moment(run.now).year, np.zeros((3, 2 * types)), 0.0, 0.0
    for month in range(1, 13):
        before = cohorts.copy()
        run.advance((int(calendar.month_start(year, month + 1)) * 86400 - run.now) // step - 1)
        density, pft = cohorts["density"], cohorts["pft"].astype(int)
        wood = sum(cohorts[pool] - before[pool] for pool in ("sapwood", "heartwood"))
        for k, gain in enumerate((cohorts["age"] - before["age"], cohorts["dbh"] - before["dbh"], wood)):
            sums[k] += np.bincount(2 * pft + (cohorts["layer"] > 0), density * gain, 2 * types)
        leaf, root = max(leaf, density @ cohorts["leaf"]), root + density @ cohorts["root"] / 12
        if month == 12:
            totals, tally = model.cells["this_year"][0].copy(), model.year_tally + model.month_tally
        run.advance(1)
    sums = sums.reshape(3, types, 2)
    sums *= 365.25 / (365.25 - 12)  # the days left out
    wood = cohorts["density"] * (cohorts["sapwood"] + cohorts["heartwood"])
    sizes = np.searchsorted(model.size_edges, cohorts["dbh"], side="right") - 1
    census = take_census(model, CENSUSES, tally, 1.0)
    per_year = {name: totals[name] / totals["weight"] * 365.25 * 86400 for name in FLUXES[:-1]}
    return {
        **{name: (dimensions, census[name][0]) for name, dimensions in CENSUSES.items()},
        **{name: ((), value) for name, value in per_year.items()},
        "soil_carbon": ((), totals["soil_carbon"] / totals["weight"]),
        "stems": (("pft", "layer"), sums[0]),
        "widening": (("pft", "layer"), 100 * sums[1]),
        "wood_growth": (("pft", "layer"), sums[2]),
        "wood": (("size",), np.bincount(sizes, wood, len(SIZE_EDGES_CM))),
        "peak_leaf": ((), leaf),
        "root": ((), root),
    }


def grow(config, years, afterwards=lambda run: {}):
    """Yearly rows: carbon in kg m-2, water in mm, and `widening` in cm summed over the `stems` of a square metre."""
    run = open_simulation(load_config(config))
    rows = [_live_year(run) for _ in range(years)]
    data = {name: (("year", *rows[0][name][0]), np.array([row[name][1] for row in rows])) for name in rows[0]}
    coordinates = {
        "year": np.arange(1, years + 1),
        "pft": list(run.model.type_names),
        "size": SIZE_EDGES_CM,
        "layer": ["canopy", "understory"],
    }
    return xr.Dataset(data | afterwards(run), coordinates)


def during(data, first, last):
    return data.sel(year=slice(first, last)).mean("year")


def diameter_growth(means):
    """cm a year, as a mean over stems."""
    return means["widening"] / means["stems"].where(means["stems"] > 0)
