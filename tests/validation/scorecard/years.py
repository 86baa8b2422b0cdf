"""Puéchabon's summer drought on its real soil, and whether a stand holds steady through decades of weather.

The soil is 75% rock to 0.3 m and 90% to 4.5 m, with no conductivity given. Willow Creek's stand lives twice through the
weather of 1999 to 2013, and the second pass is compared with the first.
"""

from functools import partial

import xarray as xr
from support import shared
from validation.scorecard import towers
from validation.scorecard.cases import Case, Row, near

TITLE = "Drought and decades"
CREDIT = "FLUXNET2015 (Pastorello et al. 2020); Limousin et al. 2009; AmeriFlux US-WCr (Bolstad and Desai)"
STONY = {
    "horizons": [
        {"bottom": bottom, "sand": 14, "clay": 40, "rock": rock} for bottom, rock in ((0.3, 75), (4.5, 90))
    ]
}
STOMATA = {"default": {}, "Sperry": {"stomata": "sperry"}}
CYCLE, STEADY = 15, ["GPP", "Qle", "LAI", "SoilCarbon"]


def stony_rows(stomata, directory):
    tower, run = towers.records("FR-Pue"), xr.load_dataset(directory / "daily.nc").isel(cell=0)
    gpp, seen = run.GPP.to_series(), tower[towers.GPP].set_axis(towers.starts(tower))
    fall, seen_fall = (own.loc["2005-08"].mean() / own.loc["2005-05"].mean() for own in (gpp, seen))
    name, yearly = f"Puéchabon, {stomata} stomata", towers.yearly_gpp(tower)
    rows = [
        near(name, "August's GPP over May's", fall, seen_fall, (seen_fall - 0.15, seen_fall + 0.15)),
        near(name, towers.YEARLY_GPP, towers.YEAR * gpp.mean(), yearly, (0.8 * yearly, 1.2 * yearly)),
        Row(
            name,
            "Share of the rain that runs off the surface",
            float(run.Qs.sum() / run.Precip.sum()),
            0,
            0.01,
            (0, 0.2),
        ),
    ]
    return [row._replace(fitted=stomata == "default") for row in rows]


def drift_rows(directory):
    run = xr.load_dataset(directory / "yearly.nc").isel(cell=0)[STEADY]
    ratios = run.isel(time=slice(CYCLE, None)).mean("time") / run.isel(time=slice(CYCLE)).mean("time")
    return [
        Row("Willow Creek", f"{name}, second pass over first", float(ratios[name]), 1, 0.01, (0.95, 1.05))
        for name in STEADY
    ]


def cases():
    stony = towers.site_config("FR-Pue") | {"soil": STONY, "output": {"daily": ["GPP", "Qs", "Precip"]}}
    decades = towers.site_config("US-WCr") | {
        "forcing": {"path": str(shared("towers", "US-WCr_1999-2013.csv.gz"))},
        "time": {"years": 2 * CYCLE},
        "output": {"yearly": STEADY},
    }
    return {
        f"stony_{name.lower()}": Case([stony | {"physics": physics}], partial(stony_rows, name))
        for name, physics in STOMATA.items()
    } | {"willow_creek": Case([decades], drift_rows)}


def pooled(rows):
    return []


def baselines():
    return {}
