"""A comparison's table of scores and its figures. Model and tower are always shown on the same steps."""

import calendar
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from crownwise.analysis.evaluation.comparison import Comparison
from crownwise.analysis.evaluation.fluxes import FLUXES
from crownwise.analysis.style import STYLE, colour, panels
from crownwise.engine.timeline import SECONDS_PER_DAY
from crownwise.errors import InputError
from crownwise.jit.records import Floats, Integers

LINES: dict[str, dict[str, Any]] = {
    "raw": {"label": "Tower", "color": "black"},
    "corrected": {"label": "Tower, closure-corrected", "color": "#888888", "linestyle": "--"},
    "model": {"label": "crownwise", "color": colour(1)},
}
_PRETTY = {"W m-2": "W m⁻²", "umol m-2 s-1": "µmol m⁻² s⁻¹"}


def score_table(comparison: Comparison) -> pd.DataFrame:
    return pd.DataFrame(
        {"variable": name, "against": against, "column": series.source, "unit": FLUXES[name].unit}
        | comparison.scores(name, against)._asdict()
        for name in comparison.raw
        for against, series in comparison.references(name).items()
    )


def _panels(comparison: Comparison, title: str) -> tuple[Figure, dict[str, Any]]:
    count = len(comparison.raw)
    columns = 2 if count == 4 else min(count, 3)
    figure, axes = panels(-(-count // columns), columns, f"{title}: {comparison.title}")
    for spare in axes[count:]:
        spare.remove()
    for name, axis in zip(comparison.raw, axes, strict=False):
        axis.set_title(f"{FLUXES[name].label}, {_PRETTY[FLUXES[name].unit]}")
    return figure, dict(zip(comparison.raw, axes, strict=False))


def _draw_means(
    comparison: Comparison, axes: dict[str, Any], group: Integers, x: Floats, **look: Any
) -> None:
    """`group` gives each step's place in `x`."""
    for name, axis in axes.items():
        series = {against: seen.values for against, seen in comparison.references(name).items()}
        series["model"] = comparison.model[name]
        measured = np.isfinite(series["raw"] + series["model"])
        for kind, values in series.items():
            means = pd.Series(values[measured]).groupby(group[measured]).mean().reindex(range(len(x)))
            axis.plot(x, means.to_numpy(), **LINES[kind], **look)
    first = next(iter(axes.values()))
    first.figure.legend(*first.get_legend_handles_labels(), loc="outside lower center", ncols=3)


def daily_cycle(comparison: Comparison) -> Figure:
    figure, axes = _panels(comparison, "Mean daily cycle of the measured steps")
    middles, group = np.unique(
        (comparison.starts + comparison.step // 2) % SECONDS_PER_DAY, return_inverse=True
    )
    _draw_means(comparison, axes, group, middles / 3600)
    for axis in axes.values():
        axis.set(xlim=(0, 24), xticks=range(0, 25, 6), xlabel=f"Hour, UTC{comparison.utc_offset:+g}")
    return figure


def seasonal_cycle(comparison: Comparison) -> Figure:
    figure, axes = _panels(comparison, "Monthly means of the measured steps")
    month = comparison.calendar.dates(comparison.starts // SECONDS_PER_DAY)[1]
    _draw_means(comparison, axes, month - 1, np.arange(12.0), marker="o", markersize=4)
    for axis in axes.values():
        axis.set_xticks(range(12), [name[0] for name in calendar.month_abbr[1:]])
    return figure


def scatter(comparison: Comparison) -> Figure:
    figure, axes = _panels(comparison, "Measured steps")
    for name, axis in axes.items():
        model, seen, scores = comparison.model[name], comparison.raw[name].values, comparison.scores(name)
        faintness = float(np.clip(600 / scores.steps, 0.05, 0.8))
        axis.plot(seen, model, ".", color=colour(3), markersize=3, alpha=faintness)
        axis.axline((scores.tower_mean, scores.tower_mean), slope=1, color="black", linewidth=1)
        summary = f"r = {scores.correlation:.2f}\nNME = {scores.nme:.2f}\nn = {scores.steps:,}"
        axis.text(0.03, 0.97, summary, transform=axis.transAxes, va="top")
        axis.set(xlabel="Tower, raw", ylabel="crownwise")
    return figure


def write_report(comparison: Comparison, directory: Path) -> list[Path]:
    paths = [directory / "evaluation.csv"]
    try:
        score_table(comparison).to_csv(paths[0], index=False, float_format="%.6g")
        with matplotlib.rc_context(STYLE):
            for draw in (daily_cycle, seasonal_cycle, scatter):
                paths.append(directory / f"evaluation_{draw.__name__}.png")
                draw(comparison).savefig(paths[-1])
    except OSError as error:
        raise InputError(f"{paths[-1]}: cannot be written ({error.strerror})") from None
    return paths
