"""Each tower's stand starts mature, of the nearest built-in types, and spins up for 20 years.

NME is on measured steps, against raw fluxes. The baseline is PLUMBER's `3km27` (Best et al. 2015): linear in
shortwave, temperature and humidity within 27 k-means clusters, and trained on the other towers. Yearly GPP
includes gap-filled steps. Willow Creek's soil thermometer is taken to be 5 cm deep.
"""

from functools import partial

import numpy as np
import pandas as pd
from scipy.cluster.vq import kmeans, vq
from support import shared
from validation.scorecard.cases import Case, Row, near, of_the_others, pick, table

import crownwise
from crownwise.analysis.evaluation.scores import score

TITLE = "Flux towers"
CREDIT = (
    "FLUXNET2015 (Pastorello et al. 2020); the La Thuile synthesis, through PALS (Abramowitz 2012); AmeriFlux "
    "(US-WCr: Bolstad and Desai; US-Me2: Law; US-Hn1: Jiang et al. 2025); OzFlux (Leuning et al. 2005); USDA-ARS (Scott)"
)
COLUMNS = {"Qle": "LE_F_MDS", "Qh": "H_F_MDS", "NEE": "NEE_VUT_REF"}
FITTED = ("US-WCr", "DK-Sor", "DE-Tha", "FR-Pue", "US-Me2")
GPP, YEARLY_GPP = "GPP_NT_VUT_REF", "GPP, kg C m⁻² yr⁻¹"
YEAR = 365 * 86400


def sites():
    return table("towers", "sites.csv").set_index("site")


def tower_path(name):
    return shared("towers", sites().file[name])


def records(name):
    return pd.read_csv(tower_path(name), na_values=[-9999])


def site_config(name):
    site = sites().loc[name]
    place = ("latitude", "longitude", "elevation", "utc_offset", "reference_height")
    return {
        "site": {key: float(site[key]) for key in place},
        "forcing": {"path": str(tower_path(name))},
        "soil": {key: float(site[key]) for key in ("sand", "clay") if pd.notna(site[key])},
        "vegetation": {
            "pfts": site.plant_types.split(),
            "mature": {"canopy_height": float(site.canopy_height)},
        },
        "spinup": {"years": 20},
        "output": {"step": [*COLUMNS, "GPP", "Rnet", "SWup", "LWup", "SoilTemp"]},
    }


def yearly_gpp(tower):
    return 12.011e-9 * YEAR * tower[GPP].mean() if GPP in tower and tower[GPP].notna().all() else None


def rows_of(name, directory):
    creek, fitted = name == "US-WCr", name in FITTED
    scores = crownwise.evaluate(directory, tower_path(name), depths={"TS_F_MDS_1": 0.05} if creek else {})
    scores.write(directory)
    rows = [
        Row(name, f"{flux}, NME", pick(scores, flux), 0, 0.01)
        for flux in (*COLUMNS, *("SWup", "LWup") * creek)
    ]
    if creek:
        rows.append(Row(name, "Soil temperature, RMSE in K", pick(scores, "SoilTemp"), 0, 0.1))
    if seen := yearly_gpp(records(name)):
        model = next(match.model for match in scores.matches if match.variable == "GPP")
        rows.append(near(name, YEARLY_GPP, 12.011e-9 * YEAR * model.mean(), seen, (0.8 * seen, 1.2 * seen)))
    return [row._replace(fitted=fitted) for row in rows]


def cases():
    return {name: Case([site_config(name)], partial(rows_of, name)) for name in sites().index}


def _medians(errors):
    """`errors` is by site and measure."""
    groups = {"All towers": lambda site: True, "Towers not fitted to": lambda site: site not in FITTED}
    return {
        (group, f"{flux}, median NME"): np.median(
            [e for (site, m), e in errors.items() if m == f"{flux}, NME" and has(site)]
        )
        for group, has in groups.items()
        for flux in COLUMNS
    }


def pooled(rows):
    medians = _medians({(row.data, row.measure): row.value for row in rows})
    return [Row(*key, value, 0, 0.005, fitted=key[0] == "All towers") for key, value in medians.items()]


def _weather(tower):
    saturation = 6.112 * np.exp(17.62 * tower.TA_F / (243.12 + tower.TA_F))
    return np.column_stack([tower.SW_IN_F, tower.TA_F, 1 - tower.VPD_F / saturation])


def _regression_errors(tower, others):
    known, wanted = _weather(others), _weather(tower)
    spread = known.std(axis=0)
    centres = kmeans(known[::40] / spread, 27, iter=2, rng=0)[0]
    known_cluster, wanted_cluster = (vq(weather / spread, centres)[0] for weather in (known, wanted))
    for flux, column in COLUMNS.items():
        taught, seen = (t[column].where(t[f"{column}_QC"] == 0).to_numpy() for t in (others, tower))
        predicted = np.full(len(tower), np.nan)
        for k in range(len(centres)):
            rows, here = np.isfinite(taught) & (known_cluster == k), wanted_cluster == k
            slopes = np.linalg.lstsq(np.column_stack([known[rows], np.ones(rows.sum())]), taught[rows])[0]
            predicted[here] = wanted[here] @ slopes[:-1] + slopes[-1]
        yield f"{flux}, NME", score(predicted, seen).nme


def baselines():
    towers = {name: records(name) for name in sites().index}
    errors = {
        (name, measure): error
        for name, tower in towers.items()
        for measure, error in _regression_errors(
            tower, pd.concat(t for other, t in towers.items() if other != name)
        )
    }
    gpp = {(name, YEARLY_GPP): seen for name, tower in towers.items() if (seen := yearly_gpp(tower))}
    return errors | _medians(errors) | of_the_others(gpp)
