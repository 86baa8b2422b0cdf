"""A panel for each observed quantity, with one run or several drawn over the observations."""

import itertools
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.dates
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter, MaxNLocator, StrMethodFormatter

from crownwise.analysis.evaluation.matches import (
    FlowMatch,
    Match,
    SeriesMatch,
    SizeMatch,
    period_label,
    size_label,
)
from crownwise.analysis.style import colour, panels, pretty_unit
from crownwise.engine.timeline import SECONDS_PER_DAY, Calendar
from crownwise.jit.records import Floats, Integers

SEEN: dict[str, Any] = {"label": "Observed", "color": "black"}
#: A longer record is drawn as daily means.
LONGEST_IN_STEPS = 20 * SECONDS_PER_DAY
MOST_PANELS = 24


def grid(count: int, title: str) -> tuple[Figure, Sequence[Any]]:
    columns = 2 if count == 4 else min(count, 3)
    figure, axes = panels(-(-count // columns), columns, title)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def _dates(calendar: Calendar, seconds: Integers) -> Any:
    days, clock = np.divmod(seconds, SECONDS_PER_DAY)
    return (Calendar("standard").day_number(*calendar.dates(days)) * SECONDS_PER_DAY + clock).astype(
        "datetime64[s]"
    )


def _in_time(match: SeriesMatch) -> tuple[Any, Floats, Floats, str]:
    """Times, the model's values and the observed, and what they are."""
    unit, days = pretty_unit(match.observable.unit), match.starts // SECONDS_PER_DAY
    if isinstance(match, FlowMatch) and np.isfinite((monthly := match.monthly())[2]).sum() > 1:
        return _dates(match.calendar, (monthly[0] + 15) * SECONDS_PER_DAY), *monthly[1:], "mm a month"
    if match.step == SECONDS_PER_DAY or np.ptp(match.starts) <= LONGEST_IN_STEPS:
        return _dates(match.calendar, match.starts), match.model, match.seen, unit
    model, seen, _ = match.means(days - days[0])
    return (
        _dates(match.calendar, (days[0] + np.arange(len(seen))) * SECONDS_PER_DAY),
        model,
        seen,
        f"Daily means, {unit}",
    )


def _draw_series(axis: Any, runs: Mapping[str, SeriesMatch], looks: Sequence[dict[str, Any]]) -> None:
    for match, look in zip(runs.values(), looks, strict=True):
        times, model, seen, unit = _in_time(match)
        axis.plot(times, model, linewidth=1.4, **look)
    axis.plot(times, seen, ".", markersize=3 if np.isfinite(seen).sum() > 100 else 8, **SEEN)
    locator = matplotlib.dates.AutoDateLocator(minticks=3, maxticks=7)
    axis.xaxis.set(major_locator=locator, major_formatter=matplotlib.dates.ConciseDateFormatter(locator))
    axis.set_ylabel(unit)


def _draw_sizes(
    axis: Any, runs: Mapping[str, SizeMatch], looks: Sequence[dict[str, Any]], rows: list[int]
) -> None:
    places = np.arange(len(rows))
    for match, look in zip(runs.values(), looks, strict=True):
        axis.plot(places, match.model[rows], marker="o", **look)
    rates = [match.rates[row] for row in rows]
    errors = np.nan_to_num([rate.error for rate in rates])
    axis.errorbar(places, match.seen[rows], errors, fmt="o", capsize=4, zorder=3, **SEEN)
    axis.set_xticks(
        places, [size_label(rate).removesuffix(" cm").replace(" to ", "–") for rate in rates], fontsize=9
    )
    axis.set(xlabel="Diameter, cm", ylabel=pretty_unit(match.observable.unit))
    if match.variable == "StemDensity":
        axis.set_yscale("log")
        axis.yaxis.set(major_formatter=StrMethodFormatter("{x:g}"), minor_formatter=LogFormatter())
    else:
        axis.set_ylim(bottom=min(axis.get_ylim()[0], 0))


def _draw_dates(axis: Any, runs: Mapping[str, Match], looks: Sequence[dict[str, Any]]) -> None:
    for match, look in zip(runs.values(), looks, strict=True):
        axis.plot(match.years, match.model, marker="o", **look)
    axis.plot(match.years, match.seen, "o", **SEEN)
    axis.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    axis.set_ylabel("Day of the year")


def _parts(match: Match) -> dict[str, list[int]]:
    """The title of each of its panels, with the rows that it shows."""
    if not isinstance(match, SizeMatch):
        return {", ".join(filter(None, (match.observable.label, match.subset))): []}
    parts: dict[str, list[int]] = {}
    for row, rate in enumerate(match.rates):
        parts.setdefault(
            ", ".join(filter(None, (match.observable.label, rate.group, period_label(rate)))), []
        ).append(row)
    return parts


def overview(runs: Mapping[str, Sequence[Match]], title: str) -> Figure:
    """`runs` holds, by label, the same matches for each run. The last run is the one that stands out."""
    looks = [{"label": label, "color": colour(5 if k + 1 < len(runs) else 1)} for k, label in enumerate(runs)]
    parts = [
        [(k, *part) for part in _parts(match).items()] for k, match in enumerate(next(iter(runs.values())))
    ]
    shown = list(filter(None, itertools.chain(*itertools.zip_longest(*parts))))[:MOST_PANELS]
    figure, axes = grid(len(shown), title)
    for axis, (k, heading, rows) in zip(axes, shown, strict=True):
        own: dict[str, Any] = {label: matches[k] for label, matches in runs.items()}
        if rows:
            _draw_sizes(axis, own, looks, rows)
        else:
            (_draw_series if isinstance(own[next(iter(own))], SeriesMatch) else _draw_dates)(axis, own, looks)
        axis.set_title(textwrap.fill(heading, 42), fontsize=12)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure
