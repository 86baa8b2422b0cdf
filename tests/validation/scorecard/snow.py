"""One winter on a mown meadow at Col de Porte.

Snow water's RMSE is over days with snow in either series. Albedo, depth and soil temperature are over the days with
more than 0.1 m seen. The baseline is the file's snowfall, melted at 3 mm for each degree day.
"""

import numpy as np
import pandas as pd
from support import shared
from validation.scorecard.cases import Case, Row, near, table

import crownwise
from crownwise.analysis.evaluation.matches import SnowMatch
from crownwise.analysis.evaluation.scores import score
from crownwise.engine.timeline import Calendar

TITLE = "Snow"
CREDIT = "Météo-France, Centre d'Études de la Neige (Morin et al. 2012)"
NAME, OBSERVED, FORCING = "Col de Porte", "col_de_porte_observed.csv", "col_de_porte_forcing.csv.gz"


def snow_water_rows(match):
    scores = {row["subset"]: row for row in match.rows()}
    peak = scores["peak"]["tower_mean"]
    return [
        near(NAME, "Peak snow water, mm", peak * scores["peak"]["value"], peak, (0.85 * peak, 1.15 * peak)),
        Row(NAME, "Melt-out, days late", scores["melt-out"]["value"], 0, 1, (-7, 7)),
        Row(NAME, "Snow water, RMSE in mm", scores["with snow"]["value"], 0, 2),
    ]


def rows_of(directory):
    scores = crownwise.evaluate(directory, shared("snow", OBSERVED))
    scores.write(directory)
    matches = {match.variable: match for match in scores.matches}
    deep = matches["SnowDepth"].seen > 0.1
    albedo, depth, soil = (
        score(matches[name].model[deep], matches[name].seen[deep])._asdict()
        for name in ("Albedo", "SnowDepth", "SoilTemp")
    )
    seen = albedo["tower_mean"]
    rows = [
        *snow_water_rows(matches["SWE"]),
        near(NAME, "Mean albedo", seen + albedo["bias"], seen, (seen - 0.07, seen + 0.07)),
        Row(NAME, "Depth, RMSE in m", depth["rmse"], 0, 0.01),
        near(NAME, "Mean soil at 20 cm, °C", soil["tower_mean"] + soil["bias"], soil["tower_mean"])._replace(
            slack=0.1
        ),
    ]
    return [row._replace(fitted=True) for row in rows]


def cases():
    config = {
        "site": {
            "latitude": 45.295,
            "longitude": 5.765,
            "elevation": 1325,
            "utc_offset": 1,
            "reference_height": 10,
        },
        "forcing": {"path": str(shared("snow", FORCING))},
        "vegetation": {"pfts": ["c3_grass"], "mature": {"canopy_height": 0.2}},
        "soil": {"sand": 60, "clay": 30, "temperature": 284},
        "output": {"daily": ["SWE", "SnowDepth", "Albedo", "SoilTemp", "RadT"]},
    }
    return {"col_de_porte": Case([config], rows_of)}


def pooled(rows):
    return []


def baselines():
    hours, seen = table("snow", FORCING), table("snow", OBSERVED)
    days = hours.groupby(hours.iloc[:, 0].str[:10]).mean(numeric_only=True).reindex(seen.date)
    gains = 86400 * days["snowfall (kg m-2 s-1)"] - 3 * np.maximum(days["temperature (K)"] - 273.15, 0)
    pack = gains.cumsum() - np.minimum(gains.cumsum().cummin(), 0)
    starts = pd.to_datetime(seen.date).to_numpy("datetime64[s]").astype(np.int64)
    match = SnowMatch(
        "SWE",
        "",
        pack.to_numpy(),
        seen.swe_mm.to_numpy(),
        0 * starts,
        starts,
        86400,
        Calendar("standard"),
        None,
        False,
    )
    return {(row.data, row.measure): row.value for row in snow_water_rows(match)}
