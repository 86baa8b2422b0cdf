"""Each tower's stand starts mature, of the nearest built-in types, and spins up for 20 years.

NME is on measured steps, against raw fluxes. The baseline is PLUMBER's `3km27` (Best et al. 2015): linear in
shortwave, temperature and humidity within 27 k-means clusters, and trained on the other towers. Yearly GPP
includes gap-filled steps. A day counts if over half of its steps were measured, and years are compared over
the months that all of them have. Longwave is estimated from the other weather, where the tower also measures it.
Willow Creek's soil thermometer is taken to be 5 cm deep.
"""

from functools import cache, partial

import numpy as np
import pandas as pd
import xarray as xr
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
LEFT_OUT = ("US-Syv", "ZA-Kru")
#: The regression's published medians.
AIMS = {"Qle": 0.49, "Qh": 0.39, "NEE": 0.55}
#: These towers' longwave is not a measurement.
WITHOUT_LONGWAVE = ("DK-Sor", "DE-Tha", "FR-Pue", "US-Me2", "US-Hn1", "ID-Pag")
MICROMOLE = 12.011e-9
GPP, YEARLY_GPP = "GPP_NT_VUT_REF", "GPP, kg C m⁻² yr⁻¹"
LONGWAVE = ("Estimated longwave, bias in W m⁻²", "Estimated longwave, RMSE in W m⁻²")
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
    return MICROMOLE * YEAR * tower[GPP].mean() if GPP in tower and tower[GPP].notna().all() else None


def starts(tower):
    return pd.DatetimeIndex(pd.to_datetime(tower.TIMESTAMP_START.astype(str)))


def on_tower_steps(directory, variable, tower):
    values = xr.load_dataset(directory / "step.nc")[variable].values.reshape(len(tower), -1).mean(axis=1)
    return values / (MICROMOLE if variable == "NEE" else 1)


def measured_days(model, tower, flux):
    seen = tower[COLUMNS[flux]].where(tower[f"{COLUMNS[flux]}_QC"] == 0)
    steps = pd.DataFrame({"model": np.where(seen.notna(), model, np.nan), "seen": seen}).set_axis(
        starts(tower)
    )
    days = steps.resample("D")
    return days.mean()[days.seen.count() > days.size() / 2]


def daily_error(model, tower, flux):
    return score(*measured_days(model, tower, flux).to_numpy().T).nme


def highest_over_lowest(days):
    """Of the model and of the tower, between the years in which the tower's mean is highest and lowest."""
    years = days.groupby([days.index.month, days.index.year]).mean().unstack().dropna().mean().unstack(0)
    return years.loc[years.seen.idxmax()] / years.loc[years.seen.idxmin()]


def spans_years(tower):
    return starts(tower)[-1] - starts(tower)[0] > pd.Timedelta(days=700)


def rows_over_years(name, directory):
    tower, rows = records(name), []
    for flux in COLUMNS if spans_years(tower) else ():
        model = on_tower_steps(directory, flux, tower)
        rows.append(Row(name, f"{flux}, daily NME", daily_error(model, tower, flux), 0, 0.02, (0, 0.7)))
        if flux == "Qle":
            rows.append(
                near(
                    name,
                    "Qle, highest year over lowest",
                    *highest_over_lowest(measured_days(model, tower, flux)),
                )
            )
    return rows


def longwave_rows(name, directory):
    tower = records(name)
    error = score(on_tower_steps(directory, "LWdown", tower), tower.LW_IN_F.to_numpy())
    return [
        Row(name, measure, value, 0, 1, shown=False)
        for measure, value in zip(LONGWAVE, (error.bias, error.rmse), strict=True)
    ]


def rows_of(name, directory, estimated=None):
    creek = name == "US-WCr"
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
        rows.append(near(name, YEARLY_GPP, MICROMOLE * YEAR * model.mean(), seen, (0.8 * seen, 1.2 * seen)))
    rows = [row._replace(fitted=name not in LEFT_OUT) for row in (*rows, *rows_over_years(name, directory))]
    return rows + (longwave_rows(name, estimated) if estimated else [])


def configs(name):
    config = site_config(name)
    estimating = {
        "forcing": config["forcing"] | {"longwave": "estimate"},
        "spinup": {"years": 0},
        "output": {"step": ["LWdown"]},
    }
    return [config] if name in WITHOUT_LONGWAVE else [config, config | estimating]


def cases():
    return {name: Case(configs(name), partial(rows_of, name)) for name in sites().index}


def _medians(errors):
    """`errors` is by site and measure."""
    groups = {"All towers": lambda site: True, "Towers not fitted to": lambda site: site in LEFT_OUT}
    return {
        (group, f"{flux}, median NME"): np.median(
            [e for (site, m), e in errors.items() if m == f"{flux}, NME" and has(site)]
        )
        for group, has in groups.items()
        for flux in COLUMNS
    }


def pooled(rows):
    errors = {(row.data, row.measure): row.value for row in rows}
    medians = [Row(*key, value, 0, 0.005) for key, value in _medians(errors).items()]
    worst = max(
        errors[site, f"{flux}, NME"] / baselines()[site, f"{flux}, NME"]
        for site in sites().index
        for flux in COLUMNS
    )
    return [
        *(row._replace(aim=(0, aim), fitted=True) for row, aim in zip(medians, AIMS.values(), strict=False)),
        Row("All towers", "Greatest NME over the baseline's", worst, 0, 0.02, (0, 1.5), fitted=True),
        *(
            Row("All towers", measure, np.mean([row.value for row in rows if row.measure == measure]), 0, 1)
            for measure in LONGWAVE
        ),
        *medians[len(AIMS) :],
    ]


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
        yield f"{flux}, daily NME", daily_error(predicted, tower, flux)


@cache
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
