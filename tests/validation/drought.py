"""Each scheme of water use in the dry summers of two towers. Writes the table and figure of docs/drought.md."""

import warnings

import matplotlib
import pandas as pd
from matplotlib.figure import Figure
from support import ROOT
from validation.pages import rewrite_table
from validation.scorecard.towers import MICROMOLE, site_config, starts, tower_path

import crownwise
from crownwise.analysis.style import STYLE, colour

SCHEMES = {
    "`darcy`": [],
    "`soil_potential`": ["physics.water_supply=soil_potential"],
    "`hydraulic`": ["physics.water_supply=hydraulic"],
    "`sperry`": ["physics.stomata=sperry"],
    "`sperry`, leaf cost": ["physics.stomata=sperry", "physics.hydraulic_cost=leaf"],
    "Daily balance": ["modes.daily_water_balance=true"],
}
#: Puéchabon as medfate describes it, after Limousin et al. (2009).
STONY = {
    "retention": "saxton",
    "horizons": [
        {"bottom": bottom, "sand": 14, "clay": 39, "rock": rock, "organic_matter": organic}
        for bottom, rock, organic in ((0.3, 75, 6), (0.5, 75, 3), (2.0, 80, 1), (4.5, 90, 1))
    ],
}
#: Metolius as AmeriFlux describes it, after Irvine et al. (2008).
SANDY = {
    "horizons": [
        {"bottom": bottom, "sand": sand, "clay": clay}
        for bottom, sand, clay in ((0.2, 69, 7), (0.5, 66, 7), (1.5, 54, 11))
    ]
}
DEEP_ROOTS = {"root_profile": "depths", "root_depth_50": 0.529, "root_depth_95": 2.287}
CASES = ("FR-Pue", "FR-Pue, stony", "US-Me2")
SEEN = {"Qle": "LE_F_MDS", "GPP": "GPP_NT_VUT_REF"}
#: Lowest predawn and midday potentials measured at Puéchabon in 2005 (MPa). docs/drought.md gives the source.
MEASURED = (-3.7, -4.7)
LATENT_HEAT = 2.45e6


def tower_days(case):
    """Daily means of the gap-filled fluxes."""
    tower = pd.read_csv(tower_path(case[:6]), na_values=[-9999])
    tower.index = starts(tower)
    return pd.DataFrame({flux: tower[column] for flux, column in SEEN.items()}).resample("D").mean()


def model_days(case, scheme):
    config = site_config(case[:6]) | {"spinup": {"years": 8}, "output": {"daily": True}}
    if case.endswith("stony"):
        config["soil"], config["vegetation"]["parameters"] = STONY, {"evergreen_oak": DEEP_ROOTS}
    if case == "US-Me2":
        config["soil"] = SANDY
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", crownwise.InputNotice)
        daily = crownwise.run(config, overrides=SCHEMES[scheme]).daily.isel(cell=0)
    names = ("Qle", "GPP", "Evap", "PredawnPotential", "MiddayPotential")
    days = pd.DataFrame({name: daily[name].to_series() for name in names if name in daily}).reindex(
        columns=names
    )
    return days.assign(Qle=days.Qle.fillna(LATENT_HEAT * days.Evap), GPP=days.GPP / MICROMOLE)


def summer_fall(days):
    """The mean of August over that of June."""
    return days.loc["2005-08"].mean() / days.loc["2005-06"].mean()


def error(model, tower):
    return (model - tower).abs().sum(min_count=1) / (tower - tower.mean()).abs().sum()


def rows(case, tower, runs):
    def shown(digits, *numbers):
        return ["" if pd.isna(number) else f"{number:.{digits}f}".replace("-", "−") for number in numbers]

    lowest = shown(1, *MEASURED) if case.startswith("FR-Pue") else ["", ""]
    yield f"**{case}**", "Measured", "", "", *shown(2, *summer_fall(tower)), *lowest
    for scheme, days in runs.items():
        scores = shown(2, *(error(days[flux], tower[flux]) for flux in SEEN), *summer_fall(days[list(SEEN)]))
        yield "", scheme, *scores, *shown(1, days.PredawnPotential.min(), days.MiddayPotential.min())


def draw(towers, runs):
    figure = Figure(figsize=(12, 7.5), layout="constrained")
    axes = figure.subplots(3, len(CASES), sharex=True, sharey="row")
    labels = {"Qle": "Qle, W m⁻²", "GPP": "GPP, µmol m⁻² s⁻¹", "PredawnPotential": "Predawn potential, MPa"}
    for row, (name, label) in zip(axes, labels.items(), strict=True):
        row[0].set_ylabel(label)
        for axis, case in zip(row, CASES, strict=True):
            for k, (scheme, days) in enumerate(runs[case].items()):
                smooth = days[name].rolling(9 if name in SEEN else 1, center=True).mean()
                axis.plot(smooth.values, color=colour(k), linewidth=1.2, label=scheme.replace("`", ""))
            if name in SEEN:
                axis.plot(
                    towers[case][name].rolling(9, center=True).mean().values, "k", linewidth=2, label="Tower"
                )
            axis.set_xticks(range(15, 365, 30), "JFMAMJJASOND")
    for axis, case in zip(axes[0], CASES, strict=True):
        axis.set_title(case)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=7)
    return figure


if __name__ == "__main__":
    towers = {case: tower_days(case) for case in CASES}
    runs = {case: {scheme: model_days(case, scheme) for scheme in SCHEMES} for case in CASES}
    header = ("Site", "Scheme", "NME, Qle", "NME, GPP", "Fall, Qle", "Fall, GPP", "Predawn", "Midday")
    rewrite_table(
        ROOT / "docs" / "drought.md",
        header,
        [row for case in CASES for row in rows(case, towers[case], runs[case])],
    )
    with matplotlib.rc_context(STYLE):
        draw(towers, runs).savefig(ROOT / "docs" / "drought.png", dpi=80)
