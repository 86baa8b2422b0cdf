"""One column stands for each basin, and its runoff and drainage are compared with the gauge, unrouted.

KGE is of monthly sums. The baseline is an unfitted bucket of 150 mm, which evaporates Hargreaves's rate times its
fullness, melts 3 mm for each degree day, and spills into a store that drains in 15 days. Hubbard Brook's watershed 2
was felled in December 1965 and kept bare through 1968. Its added flow is that above its line on watershed 3,
in years from June; the model's is a logged run less an unlogged one. The aim for interception spans the
shares that are usual in hardwood and mixed forests.
"""

from functools import partial

import numpy as np
import pandas as pd
import xarray as xr
from support import shared
from validation.scorecard.cases import Case, Row, near, pick, table

import crownwise
from crownwise.analysis.evaluation.scores import kling_gupta

TITLE = "Streamflow"
CREDIT = "CAMELS (Newman et al. 2015; Addor et al. 2017); USDA Forest Service, Northern Research Station"
HUBBARD, LAST = "Hubbard Brook", "1978-01-01"
GAUGES = {"Narraguagus": 1022500, "Falling River": 2064000}
TOTAL, KGE = "Flow, mm yr⁻¹", "Monthly KGE"


def basin(name):
    """Its file, column of flow, position and soil."""
    if name == HUBBARD:
        return "hubbard_brook_daily.csv.gz", "w3_flow_mm", (43.955, -71.72, 630), (60, 5)
    own = table("catchments", "basins.csv").set_index("gauge_id").loc[GAUGES[name]]
    position, soil = own[["gauge_lat", "gauge_lon", "elev_mean"]], own[["sand_frac", "clay_frac"]]
    return f"{GAUGES[name]:08d}.csv.gz", "flow_mm", tuple(map(float, position)), tuple(map(float, soil))


def basin_config(name):
    file, _, position, soil = basin(name)
    pfts = ["temperate_deciduous", *["temperate_conifer"] * (name == "Narraguagus")]
    return {
        "site": dict(zip(("latitude", "longitude", "elevation"), position, strict=True)),
        "forcing": {"path": str(shared("catchments", file)), "constants": {"wind": 3}}
        | ({"last": LAST} if name == HUBBARD else {}),
        "vegetation": {"pfts": pfts, "mature": {"canopy_height": 20}},
        "soil": dict(zip(("sand", "clay"), soil, strict=True)),
        "spinup": {"years": 3},
        "output": {"daily": ["Qs", "Qsb", "ECanop", "Precip", "LAI"]},
    }


def days_of(name):
    days = table("catchments", basin(name)[0]).rename(columns=lambda column: column.split(" (")[0])
    days.index = pd.to_datetime(days.date)
    return days[days.index < LAST] if name == HUBBARD else days


def rows_of(name, directory):
    file, column, *_ = basin(name)
    scores = crownwise.evaluate(directory, shared("catchments", file), columns={"streamflow": column})
    scores.write(directory)
    seen, aimed = 365.25 * pick(scores, "Streamflow", "tower_mean", subset="total"), name != "Falling River"
    run = xr.load_dataset(directory / "daily.nc")
    intercepted = float(run.ECanop.sum() / run.Precip.sum())
    return [
        near(
            name,
            TOTAL,
            seen * pick(scores, "Streamflow", subset="total"),
            seen,
            (0.85 * seen, 1.15 * seen) if aimed else None,
        ),
        Row(name, KGE, pick(scores, "Streamflow", score="KGE"), 1, 0.02, (0.6, 1) if aimed else None),
        Row(name, "Share of precipitation that crowns evaporate", intercepted, 0.15, 0.01, (0.08, 0.25)),
    ]


def from_june(daily):
    return daily.groupby(daily.index.year - (daily.index.month < 6)).sum()


def hubbard_rows(standing, felled):
    cut, uncut = (from_june(days_of(HUBBARD)[column]) for column in ("w2_flow_mm", "w3_flow_mm"))
    seen = cut - np.polyval(np.polyfit(uncut.loc[1958:1964], cut.loc[1958:1964], 1), uncut)
    runs = [xr.load_dataset(directory / "daily.nc").isel(cell=0) for directory in (felled, standing)]
    with_cut, without = (from_june(86400 * (run.Qs + run.Qsb).to_series()) for run in runs)
    (first, later), (seen_first, seen_later) = (
        (own.loc[1966:1968].mean(), own.loc[1971:1972].mean()) for own in (with_cut - without, seen)
    )
    cut_lai, uncut_lai = (float(run.LAI.sel(time="1977").max()) for run in runs)
    return [
        *rows_of(HUBBARD, standing),
        near(
            "Its clear-cut",
            "Added flow in 1966–68, mm yr⁻¹",
            first,
            seen_first,
            (0.75 * seen_first, 1.25 * seen_first),
        ),
        near("Its clear-cut", "Added flow in 1971–72, mm yr⁻¹", later, seen_later)._replace(slack=10),
        Row(
            "Its clear-cut",
            "Peak LAI in 1977, over the uncut stand's",
            cut_lai / uncut_lai,
            1,
            0.05,
            (0.7, 1.3),
        ),
    ]


def cases():
    cuts = [{"date": "1965-12-01"}, {"date": "1966-07-01", "every_years": 1, "until": "1968-07-01"}]
    both = [basin_config(HUBBARD), basin_config(HUBBARD) | {"disturbance": {"logging": cuts}}]
    gauged = {
        name.lower().replace(" ", "_"): Case([basin_config(name)], partial(rows_of, name)) for name in GAUGES
    }
    return gauged | {"hubbard_brook": Case(both, hubbard_rows)}


def pooled(rows):
    return []


def bucket(days):
    """The second of two passes through the record. Hargreaves's rate is in its form for measured sunlight."""
    means = (days.max_temperature + days.min_temperature) / 2
    demands = (0.0135 * (means + 17.8) * days.shortwave * 86400 / 2.45e6).clip(lower=0)
    snow, soil, store, flow = 0.0, 150.0, 0.0, []
    for warmth, demand, fall in 2 * list(zip(means, demands, days.precipitation, strict=True)):
        snow += fall * (warmth < 0)
        melt = min(snow, 3 * max(warmth, 0))
        snow, soil = snow - melt, soil + melt + fall * (warmth >= 0)
        soil, store = min(soil, 150), store + max(soil - 150, 0)
        soil -= demand * soil / 150
        flow.append(store / 15)
        store -= flow[-1]
    return pd.Series(flow[len(days) :], days.index)


def baselines():
    found = {}
    for name in (*GAUGES, HUBBARD):
        days, column = days_of(name), basin(name)[1]
        flow = bucket(days)
        found[name, TOTAL] = 365.25 * flow.mean()
        found[name, KGE] = kling_gupta(
            *(daily.resample("MS").sum().to_numpy() for daily in (flow, days[column]))
        )
    return found
