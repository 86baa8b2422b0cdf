"""Checks each series, mends a sensor's small faults, fills gaps, and keeps count of it all."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np

from crownwise.engine.timeline import SECONDS_PER_DAY
from crownwise.errors import InputError
from crownwise.io.config.forcing import Gaps
from crownwise.io.forcing import gaps
from crownwise.io.forcing.series import Series
from crownwise.io.quantities import QUANTITIES, WATER
from crownwise.jit.records import Floats, Integers, Truths

_LIGHT = ("shortwave", "ppfd")


@dataclass
class Audit:
    """What was done to the part of a record that a run uses, from `start` to `end`. Counts are by label."""

    start: int
    end: int
    mended: Counter[str] = field(default_factory=Counter)
    short: Counter[str] = field(default_factory=Counter)
    long: Counter[str] = field(default_factory=Counter)
    #: The long gaps that are still open, as lists of their starts and ends.
    unfilled: dict[str, list[list[int]]] = field(default_factory=lambda: defaultdict(list))

    def covers(self, times: Integers, step: int) -> Truths:
        return np.asarray((times + step > self.start) & (times < self.end))[:, None]


def label(series: Series) -> str:
    quantity = series.quantity.replace("_", " ")
    return series.name if series.name.lower() == series.quantity else f"{series.name} ({quantity})"


def refuse_value(series: Series, seconds: int, point: int, problem: str) -> InputError:
    where, written = series.locate(seconds)
    return InputError(
        f"{where} ({series.axis.calendar.moment(seconds)}): {label(series)} is "
        f"{written[min(point, len(written) - 1)]:g} {series.unit}, "
        f"which is impossible. {problem} If the unit is wrong, set forcing.units.{series.name}; "
        "if this marks a gap, list it under forcing.missing"
    )


def margin(settings: Gaps, step: int) -> int:
    """How many intervals on either side decide how a gap is filled."""
    reach = 0 if settings.method == "refuse" else max(gaps.REACHES) * SECONDS_PER_DAY
    return int(3600 * settings.short_hours + reach) // step + 2


def clean(series: Series, start: int, count: int, kept: slice, settings: Gaps, audit: Audit | None) -> Floats:
    """The intervals `kept` of `count` from `start`. An audit is told of those in its part of the record.

    An impossible value is refused there, and counts as missing elsewhere.
    """
    step, quantity = series.axis.step, QUANTITIES[series.quantity]
    values, times = series.values(start, count), start + step * np.arange(count, dtype=np.int64)
    (low, high), (below, above) = quantity.bounds, quantity.slack
    impossible = (values < low - below) | (values > high + above)
    watched = np.zeros((count, 1), bool)
    if audit:
        watched[kept] = audit.covers(times[kept], step)
        if (impossible & watched).any():
            row, point = np.argwhere(impossible & watched)[0]
            extent = (
                f"It must be from {low:g} to {high:g}{'' if quantity.unit == '1' else ' ' + quantity.unit}; "
            )
            extent += (
                f"{(impossible & watched).sum():,} values here are not, and the mean is "
                f"{np.nanmean(values[np.isfinite(values)]):.3g}."
            )
            raise refuse_value(series, int(times[row]), point, extent)
        # Packing leaves zeros a hair below zero, which is not worth a word.
        audit.mended[label(series)] += int(
            (((values < low - 1e-3 * below) | (values > high + 1e-3 * above)) & watched).sum()
        )
    values = np.where(impossible, np.nan, np.clip(values, low, high))

    missing = np.isnan(values)
    if missing.any():
        long = gaps.in_long_gap(values, int(3600 * settings.short_hours) // step) | missing.all(axis=0)
        filled = np.where(
            long, np.nan, np.nan_to_num(values) if series.quantity in WATER else gaps.along_line(values)
        )
        if settings.method != "refuse" and series.quantity != "co2":
            by_line = settings.method == "linear" and series.quantity not in _LIGHT + WATER
            filled = np.where(
                long,
                gaps.along_line(values) if by_line else gaps.mean_diurnal(values, SECONDS_PER_DAY // step),
                filled,
            )
        if audit:
            audit.short[label(series)] += int((missing & ~long & watched).sum())
            audit.long[label(series)] += int((long & watched).sum())
            edges = np.flatnonzero(
                np.diff((np.isnan(filled) & watched).any(axis=1), prepend=False, append=False)
            )
            spans = audit.unfilled[label(series)] if len(edges) and series.quantity != "co2" else []
            for first, end in (start + step * edges).reshape(-1, 2).tolist():
                if spans and spans[-1][1] == first:
                    spans[-1][1] = end
                else:
                    spans.append([first, end])
        values = filled
    return values[kept]
