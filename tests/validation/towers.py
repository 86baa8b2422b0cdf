"""Five flux towers with one set of defaults. Run this file to write docs/towers.md and its figures."""

import sys
import tempfile
import warnings
from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import NamedTuple

import matplotlib
import numpy as np
import pandas as pd
import yaml
from matplotlib.figure import Figure

if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parents[1]))

from support import ROOT, shared
from validation.pages import table
from validation.towers_regressions import regression_errors

import crownwise
from crownwise.analysis.evaluation.comparison import Comparison, compare
from crownwise.analysis.evaluation.fluxes import FLUXES
from crownwise.analysis.evaluation.report import LINES
from crownwise.analysis.style import STYLE, colour


class Site(NamedTuple):
    year: int
    latitude: float
    longitude: float
    elevation: float
    utc_offset: float
    reference_height: float
    canopy_height: float
    plant_type: str
    soil: dict


SITES = {
    "US-WCr": Site(2005, 45.806, -90.080, 520, -6, 30, 24, "sugar_maple", {}),
    "DK-Sor": Site(2010, 55.486, 11.645, 40, 1, 57, 25, "temperate_deciduous", {"sand": 60, "clay": 13}),
    "DE-Tha": Site(2010, 50.964, 13.567, 380, 1, 42, 26.5, "temperate_conifer", {"sand": 17, "clay": 12}),
    "FR-Pue": Site(2005, 43.741, 3.596, 270, 1, 11, 6.5, "evergreen_oak", {"sand": 14, "clay": 40}),
    "US-Me2": Site(2005, 44.452, -121.557, 1253, -8, 29, 16, "temperate_conifer", {}),
}
TARGETS = {"Qle": 0.55, "Qh": 0.60, "NEE": 0.55}
GPP_TOLERANCE = 0.2
SCHEMES = {
    "`leuning`, `crown_integral`, `darcy` (LM3-PPA)": [
        "physics.stomata=leuning",
        "physics.photosynthesis=crown_integral",
    ],
    "`medlyn`, `farquhar`, `soil_potential`": ["physics.water_supply=soil_potential"],
}
#: Each tests a cause of misfit. None is a default.
TRIALS = (
    "spinup.years=40",
    "physics.parameters.decay_cold_slope=0.1",
    "physics.parameters.decay_dry=0.25",
    "physics.cold_phenology=botta",
    "soil.depth=1",
)
SNOWFALL_FACTOR = 3
#: The fewest half-hours from which a daily mean is taken.
FULL_DAY = 40
#: The file does not give the depth of US-WCr's topmost thermometer.
THERMOMETER_DEPTH = 0.05
WINTER, THAWED, LEAF_OUT = (
    "Snow, 1 January to 25 March",
    "Bare, 1 April to 10 May",
    "Leaf-out, 11 May to 30 June",
)
SEASONS = {
    WINTER: ("01-01", "03-25"),
    THAWED: ("04-01", "05-10"),
    LEAF_OUT: ("05-11", "06-30"),
    "Summer, July and August": ("07-01", "08-31"),
}
YEARLY_CARBON = 12.011e-6 * 365 * 86400  # g C m-2 yr-1 for each µmol m-2 s-1
EXTRAS = ("Qg", "HeteroResp", "AutoResp", "LAI", "SWE", "SoilTemp")


@dataclass
class Run:
    """`model` has the run's variables by step, with carbon in µmol m-2 s-1. `tower` has the file's columns."""

    comparison: Comparison
    model: pd.DataFrame
    tower: pd.DataFrame


def tower_path(name):
    return shared("towers", f"{name}_{SITES[name].year}.csv.gz")


def site_config(name):
    site = SITES[name]
    place = ("latitude", "longitude", "elevation", "utc_offset", "reference_height")
    return {
        "site": {key: getattr(site, key) for key in place},
        "forcing": {"path": str(tower_path(name))},
        "soil": dict(site.soil),
        "vegetation": {"pfts": [site.plant_type], "mature": {"canopy_height": site.canopy_height}},
        "spinup": {"years": 8},
        "output": {"step": [*FLUXES, *EXTRAS]},
    }


def run_site(name, overrides=(), snowfall_factor=1):
    config, tower = site_config(name), pd.read_csv(tower_path(name), na_values=[-9999])
    with tempfile.TemporaryDirectory() as folder:
        if snowfall_factor != 1:
            config["forcing"]["path"] = f"{folder}/forcing.csv"
            wetter = tower.assign(P_F=tower.P_F.where(tower.TA_F >= 0, snowfall_factor * tower.P_F))
            wetter.to_csv(config["forcing"]["path"], index=False)
        steps = crownwise.run(config, output=folder, overrides=overrides).step.isel(cell=0)
        comparison = compare(Path(folder), tower_path(name))
    tower.index = pd.to_datetime(tower.TIMESTAMP_START.astype(str), format="%Y%m%d%H%M")
    soil = [
        np.interp(THERMOMETER_DEPTH, steps.SoilDepth.values, layer)
        for layer in np.eye(steps.sizes["soil_layer"])
    ]
    series = {name: steps[name].values for name in (*FLUXES, *EXTRAS)}
    model = pd.DataFrame(series | {"SoilTemp": series["SoilTemp"] @ soil - 273.15}, steps.time.values)
    model[["NEE", "GPP", "HeteroResp", "AutoResp"]] /= 12.011e-9
    return Run(comparison, model, tower)


def run_sites(overrides=()):
    return {name: run_site(name, overrides) for name in SITES}


def errors(runs, against="raw", fluxes=tuple(TARGETS)):
    """Normalised mean errors, by site and flux."""
    return pd.DataFrame(
        {
            flux: {name: run.comparison.scores(flux, against).nme for name, run in runs.items()}
            for flux in fluxes
        }
    )


def annual_gpp(runs):
    """Over every step, gap-filled or not, at the sites that have it."""
    sums = {
        name: {"model": run.model.GPP.mean(), "tower": run.tower.GPP_NT_VUT_REF.mean()}
        for name, run in runs.items()
        if "GPP_NT_VUT_REF" in run.tower
    }
    return pd.DataFrame(sums).T * YEARLY_CARBON


def surface_days(run):
    """US-WCr's daily albedo, outgoing longwave and soil temperature, from the steps that the tower has."""

    def daily(model, tower):
        days = pd.DataFrame({"model": model, "tower": tower}).dropna().resample("D")
        return days.mean()[days.size() >= FULL_DAY]

    model, tower = run.model, run.tower
    sunlight = tower.SW_IN_F.where(tower.SW_OUT.notna()).resample("D").mean()
    return {
        "Albedo": daily(model.SWup, tower.SW_OUT).div(sunlight, axis=0).dropna(),
        "Outgoing longwave, W m⁻²": daily(model.LWup, tower.LW_OUT),
        "Soil temperature, °C": daily(model.SoilTemp, tower.TS_F_MDS_1),
    }


def in_season(days, season):
    first, last = SEASONS[season]
    return days.loc[f"2005-{first}" : f"2005-{last}"]


def verdict(met):
    return "met" if met else "**missed**"


def headline_table(runs, regressions):
    ours, theirs = errors(runs).mean(), regressions.mean()
    rows = []
    for flux, target in TARGETS.items():
        simple, clustered = theirs["1lin", flux], theirs["3km27", flux]
        beaten = verdict(ours[flux] < min(simple, clustered))
        scores = (f"{ours[flux]:.3f}", f"{target:.2f}, {verdict(ours[flux] <= target)}")
        rows.append((flux, *scores, f"{simple:.3f}", f"{clustered:.3f}", beaten))
    return table(("Flux", "crownwise", "Target", "`1lin`", "`3km27`", "Beat both"), rows)


def sites_table():
    rows = [
        (
            name,
            s.year,
            f"`{s.plant_type}`",
            s.canopy_height,
            s.reference_height,
            "{sand}, {clay}".format(**s.soil) if s.soil else "default",
        )
        for name, s in SITES.items()
    ]
    return table(("Site", "Year", "Plant type", "Canopy, m", "Sensor, m", "Sand, clay, %"), rows)


def scores_table(runs, regressions):
    rows = []
    for flux in TARGETS:
        for name, run in runs.items():
            raw, best = run.comparison.scores(flux), regressions.xs(flux, axis=1, level=1).loc[name].min()
            nme = f"{raw.nme:.2f}" if raw.nme < best else f"**{raw.nme:.2f}**"
            corrected = ["", ""]
            if flux in run.comparison.corrected:
                closed = run.comparison.scores(flux, "corrected")
                corrected = [f"{closed.bias:+.1f}", f"{closed.nme:.2f}"]
            spread = (f"{raw.bias:+.1f}", f"{raw.rmse:.1f}", f"{raw.correlation:.2f}")
            rows.append((flux, name, f"{raw.steps:,}", *spread, nme, f"{best:.2f}", *corrected))
    header = (
        "Flux",
        "Site",
        "Steps",
        "Bias",
        "RMSE",
        "r",
        "NME",
        "Better regression",
        "Bias, corrected",
        "NME, corrected",
    )
    return table(header, rows)


def gpp_table(runs):
    rows = [
        (
            name,
            f"{model:.0f}",
            f"{tower:.0f}",
            f"{model / tower - 1:+.0%}",
            verdict(abs(model / tower - 1) <= GPP_TOLERANCE),
        )
        for name, (model, tower) in annual_gpp(runs).iterrows()
    ]
    return table(("Site", "crownwise", "Tower", "Difference", f"Within {GPP_TOLERANCE:.0%}"), rows)


def choices_table(first_heading, choices):
    rows = []
    for label, runs in choices.items():
        nme, gpp = errors(runs), annual_gpp(runs)
        miss = gpp.model / gpp.tower - 1
        cells = [f"{nme[flux].mean():.3f} ({' '.join(f'{e:.2f}' for e in nme[flux])})" for flux in TARGETS]
        rows.append((label, *cells, f"{miss.min():+.0%} to {miss.max():+.0%}"))
    return table((first_heading, *TARGETS, "Annual GPP"), rows)


def seasons_table(run, snowier):
    quantities = surface_days(run)
    cases = [(season, season, quantities) for season in SEASONS]
    cases.insert(1, (f"The same, with snowfall × {SNOWFALL_FACTOR}", WINTER, surface_days(snowier)))
    rows = []
    for label, season, series in cases:
        means = [in_season(days, season).mean() for days in series.values()]
        rows.append(
            (label, *(f"{m.model:.{n}f} / {m.tower:.{n}f}" for m, n in zip(means, (2, 0, 1), strict=True)))
        )
    rows.append(
        ("Correlation of daily means", *(f"{d.model.corr(d.tower):.2f}" for d in quantities.values()))
    )
    return table(("crownwise / tower", *quantities), rows)


def adjusted_table():
    """With the types that inherit an adjusted value, since YAML's merge keys hand on its source too."""
    types = yaml.safe_load(
        resources.files("crownwise.state.parameters").joinpath("plant_types.yaml").read_text("utf-8")
    )
    users = {}
    for name, parameters in types.items():
        for parameter, (value, source) in parameters.items():
            if source.startswith("Adjusted to flux towers"):
                users.setdefault((parameter, value), []).append(f"`{name}`")
    rows = [
        (f"`{parameter}`", f"{value:g}", ", ".join(names))
        for (parameter, value), names in sorted(users.items())
    ]
    return table(("Parameter", "Value", "Plant types"), rows)


def symptoms(runs):
    """The figures that the account of the misfits quotes, each as 'model against tower'."""

    def versus(name, model, tower, months, digits=0):
        run = runs[name]
        seen = run.tower.eval(tower)
        if f"{tower}_QC" in run.tower:
            seen = seen.where(run.tower[f"{tower}_QC"] == 0)
        pair = pd.DataFrame({"model": run.model.eval(model), "tower": seen}).dropna()
        means = pair[pair.index.month.isin(months)].mean()
        return f"{means.model:.{digits}f} against {means.tower:.{digits}f}".replace("-", "−")

    year, respired = range(1, 13), ("HeteroResp + AutoResp", "GPP_NT_VUT_REF + NEE_VUT_REF")
    creek = runs["US-WCr"]
    factors = [
        np.nansum(r.comparison.corrected["Qh"].values) / np.nansum(r.comparison.raw["Qh"].values)
        for r in runs.values()
    ]
    albedo = surface_days(creek)["Albedo"].loc[:"2005-04-30"]
    return {
        "closure": f"{1 / max(factors):.0%} to {1 / min(factors):.0%}",
        "white_days": "{model} against {tower}".format(**(albedo > 0.2).sum()),
        "gauge": f"{creek.tower.P_F.loc[:'2005-03-31'].sum():.0f}",
        "april_rain": f"{creek.tower.P_F.loc['2005-04'].sum():.0f}",
        "sublimation": versus("US-WCr", "Qle", "LE_F_MDS", (2, 3)),
        "winter_nee": versus("US-WCr", "NEE", "NEE_VUT_REF", (1, 2, 3, 4), 1),
        "summer_nee": versus("US-WCr", "NEE", "NEE_VUT_REF", (6, 7, 8), 1),
        "summer_heat": versus("US-WCr", "Qh", "H_F_MDS", (6, 7, 8)),
        "leafless_respiration": f"{runs['DK-Sor'].model.AutoResp.loc['2010-04'].mean():.1f}",
        "dry_respiration": versus("US-Me2", *respired, (6, 7), 1),
        "warm_respiration": versus("DE-Tha", *respired, (7, 8), 1),
        "may_gpp": versus("DK-Sor", "GPP", "GPP_NT_VUT_REF", (5,), 1),
        "october_gpp": versus("DK-Sor", "GPP", "GPP_NT_VUT_REF", (10,), 1),
        "drought_gpp": versus("FR-Pue", "GPP", "GPP_NT_VUT_REF", (7, 8), 1),
        "drought_latent": versus("FR-Pue", "Qle", "LE_F_MDS", (7, 8)),
        "net_radiation": versus("DE-Tha", "Rnet", "NETRAD", year),
    }


def draw_fluxes(runs):
    figure = Figure(figsize=(11, 9), layout="constrained")
    axes = figure.subplots(len(runs), len(TARGETS), sharex=True, sharey="col")
    for row, (name, run) in zip(axes, runs.items(), strict=True):
        month = pd.to_datetime(run.comparison.starts, unit="s").month
        for axis, flux in zip(row, TARGETS, strict=True):
            series = {kind: seen.values for kind, seen in run.comparison.references(flux).items()}
            means = (
                pd.DataFrame(series | {"model": run.comparison.model[flux]}, month)
                .dropna()
                .groupby(level=0)
                .mean()
            )
            for kind in means:
                axis.plot(means.index, means[kind], **LINES[kind])
            axis.set_xticks(range(1, 13), "JFMAMJJASOND")
        row[0].set_ylabel(name)
    for axis, title in zip(axes[0], ("Qle, W m⁻²", "Qh, W m⁻²", "NEE, µmol m⁻² s⁻¹"), strict=True):
        axis.set_title(title)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def draw_surface(run, snowier):
    figure = Figure(figsize=(11, 7.5), layout="constrained")
    axes, trial = figure.subplots(3, sharex=True), surface_days(snowier)
    for axis, (title, days) in zip(axes, surface_days(run).items(), strict=True):
        label = f"crownwise, with snowfall × {SNOWFALL_FACTOR}"
        axis.plot(days.tower, **LINES["raw"], linewidth=1.6)
        axis.plot(trial[title].model.loc[:"2005-04-30"], color=colour(5), label=label, linewidth=1.6)
        axis.plot(days.model, **LINES["model"], linewidth=1.6)
        axis.set_title(title)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def write_page(docs_folder):
    docs_folder = Path(docs_folder)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", crownwise.InputNotice)
        runs, snowier = run_sites(), run_site("US-WCr", snowfall_factor=SNOWFALL_FACTOR)
        schemes = {label: run_sites(overrides) for label, overrides in SCHEMES.items()}
        trials = {f"`{trial}`": run_sites([trial]) for trial in TRIALS}
    regressions = regression_errors({name: run.tower for name, run in runs.items()})
    with matplotlib.rc_context(STYLE):
        draw_fluxes(runs).savefig(docs_folder / "towers_fluxes.png", dpi=80)
        draw_surface(runs["US-WCr"], snowier).savefig(docs_folder / "towers_willow_creek.png", dpi=80)
    page = (
        Path(__file__)
        .with_name("towers_page.md")
        .read_text("utf-8")
        .format(
            headline=headline_table(runs, regressions),
            sites=sites_table(),
            scores=scores_table(runs, regressions),
            gpp=gpp_table(runs),
            schemes=choices_table(
                "Schemes", {"`medlyn`, `farquhar`, `darcy` (the defaults)": runs} | schemes
            ),
            trials=choices_table("Trial", trials),
            seasons=seasons_table(runs["US-WCr"], snowier),
            adjusted=adjusted_table(),
            **symptoms(runs),
        )
    )
    (docs_folder / "towers.md").write_text(page, "utf-8")


if __name__ == "__main__":
    write_page(ROOT / "docs")
