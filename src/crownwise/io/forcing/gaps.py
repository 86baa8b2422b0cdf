"""Filling the gaps in a series. Arrays are [interval, point], with NaN where a value is missing."""

import numpy as np

from crownwise.jit.records import Floats, Integers, Truths

#: A long gap takes the mean of the same time of day within the first of these reaches that has any (days).
REACHES = (7, 15)


def _neighbours(values: Floats) -> tuple[Integers, Integers]:
    """The nearest row with a value at or before each row, and at or after; -1 or the length if there is none."""
    rows, present = np.arange(len(values))[:, None], ~np.isnan(values)
    before = np.maximum.accumulate(np.where(present, rows, -1), axis=0)
    return before, np.minimum.accumulate(np.where(present, rows, len(values))[::-1], axis=0)[::-1]


def in_long_gap(values: Floats, longest_short: int) -> Truths:
    before, after = _neighbours(values)
    return np.asarray(after - before - 1 > longest_short)


def along_line(values: Floats) -> Floats:
    """A gap at either end holds the nearest value."""
    before, after = _neighbours(values)
    padded = np.vstack([values, np.full_like(values[:1], np.nan)])
    left, right = np.take_along_axis(padded, before, 0), np.take_along_axis(padded, after, 0)
    share = (np.arange(len(values))[:, None] - before) / np.maximum(after - before, 1)
    return np.where(np.isnan(left), right, np.where(np.isnan(right), left, left + share * (right - left)))


def mean_diurnal(values: Floats, per_day: int) -> Floats:
    """The mean diurnal variation of Falge et al. (2001).

    Beyond the last reach, each time of day is drawn along a line between the days on either side.
    """
    days = -(-len(values) // per_day)
    by_day = np.full((days * per_day, values.shape[1]), np.nan)
    by_day[: len(values)] = values
    by_day = by_day.reshape(days, -1)
    filled = by_day.copy()
    for reach in REACHES:
        day, column = np.nonzero(np.isnan(filled))
        sums, counts = np.zeros(len(day)), np.zeros(len(day))
        for shift in range(-reach, reach + 1):
            near = np.where(
                (day + shift >= 0) & (day + shift < days),
                by_day[np.clip(day + shift, 0, days - 1), column],
                np.nan,
            )
            sums, counts = sums + np.nan_to_num(near), counts + ~np.isnan(near)
        filled[day, column] = sums / np.where(counts, counts, np.nan)
    return along_line(along_line(filled).reshape(days * per_day, -1)[: len(values)])
