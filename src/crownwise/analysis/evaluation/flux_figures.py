"""Figures of a tower's fluxes. Model and tower are always shown on the same steps."""

import calendar
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from crownwise.analysis.evaluation.figures import grid
from crownwise.analysis.evaluation.matches import FluxMatch
from crownwise.analysis.evaluation.scores import score
from crownwise.analysis.style import colour, pretty_unit
from crownwise.engine.timeline import SECONDS_PER_DAY
from crownwise.jit.records import Floats, Integers

LINES: dict[str, dict[str, Any]] = {
    "raw": {"label": "Tower", "color": "black"},
    "corrected": {"label": "Tower, closure-corrected", "color": "#888888", "linestyle": "--"},
    "model": {"label": "crownwise", "color": colour(1)},
}


def _panels(fluxes: Sequence[FluxMatch], title: str) -> tuple[Figure, Sequence[Any]]:
    figure, axes = grid(len(fluxes), title)
    for flux, axis in zip(fluxes, axes, strict=True):
        axis.set_title(f"{flux.observable.label}, {pretty_unit(flux.observable.unit)}")
    return figure, axes


def _draw_means(flux: FluxMatch, axis: Any, group: Integers, x: Floats, **look: Any) -> None:
    """`group` gives each step's place in `x`."""
    series = {"raw": flux.seen} | ({"corrected": flux.corrected.values} if flux.corrected else {})
    for kind, values in (series | {"model": flux.model}).items():
        means = pd.Series(values[flux.paired]).groupby(group[flux.paired]).mean().reindex(range(len(x)))
        axis.plot(x, means.to_numpy(), **LINES[kind], **look)
    if not axis.figure.legends:
        axis.figure.legend(*axis.get_legend_handles_labels(), loc="outside lower center", ncols=3)


def daily_cycle(fluxes: Sequence[FluxMatch], title: str) -> Figure:
    figure, axes = _panels(fluxes, f"Mean daily cycle of the measured steps: {title}")
    for flux, axis in zip(fluxes, axes, strict=True):
        middles, group = np.unique((flux.starts + flux.step // 2) % SECONDS_PER_DAY, return_inverse=True)
        _draw_means(flux, axis, group, middles / 3600)
        axis.set(xlim=(0, 24), xticks=range(0, 25, 6), xlabel="Hour on the site's clock")
    return figure


def seasonal_cycle(fluxes: Sequence[FluxMatch], title: str) -> Figure:
    figure, axes = _panels(fluxes, f"Monthly means of the measured steps: {title}")
    for flux, axis in zip(fluxes, axes, strict=True):
        month = flux.calendar.dates(flux.starts // SECONDS_PER_DAY)[1]
        _draw_means(flux, axis, month - 1, np.arange(12.0), marker="o", markersize=4)
        axis.set_xticks(range(12), [name[0] for name in calendar.month_abbr[1:]])
    return figure


def scatter(fluxes: Sequence[FluxMatch], title: str) -> Figure:
    figure, axes = _panels(fluxes, f"Measured steps: {title}")
    for flux, axis in zip(fluxes, axes, strict=True):
        scores = score(flux.model, flux.seen)
        faintness = float(np.clip(600 / scores.steps, 0.05, 0.8))
        axis.plot(flux.seen, flux.model, ".", color=colour(3), markersize=3, alpha=faintness)
        axis.axline((scores.tower_mean, scores.tower_mean), slope=1, color="black", linewidth=1)
        summary = f"r = {scores.correlation:.2f}\nNME = {scores.nme:.2f}\nn = {scores.steps:,}"
        axis.text(0.03, 0.97, summary, transform=axis.transAxes, va="top")
        axis.set(xlabel="Tower, raw", ylabel="crownwise")
    return figure
