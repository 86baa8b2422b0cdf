"""Putting a run and a file of observations on one step."""

import math
from dataclasses import dataclass

import numpy as np

from crownwise.engine.timeline import SECONDS_PER_DAY, Calendar
from crownwise.errors import InputError
from crownwise.io.observations.series import ObservedSeries
from crownwise.jit.records import Floats, Integers


@dataclass(frozen=True)
class Averager:
    """Takes a series to the shared intervals. `interval` gives each row's, or -1 if it has none."""

    interval: Integers
    rows_each: int
    count: int

    def __call__(self, values: Floats) -> Floats:
        """An interval with any row absent or NaN is NaN."""
        used = (self.interval >= 0) & np.isfinite(values)
        sums = np.bincount(self.interval[used], values[used], self.count)
        whole = np.bincount(self.interval[used], minlength=self.count) == self.rows_each
        return np.where(whole, sums / self.rows_each, np.nan)


@dataclass(frozen=True)
class Alignment:
    """The shortest intervals that hold whole steps of both. `starts` are on the run's clock, without gaps."""

    starts: Integers
    step: int
    from_run: Averager
    from_file: Averager


def _span(starts: Integers, step: int, calendar: Calendar) -> str:
    return f"{calendar.moment(starts[0])} to {calendar.moment(starts[-1] + step)}"


def align(
    starts: Integers, run_step: int, calendar: Calendar, observed: ObservedSeries, within: tuple[int, int]
) -> Alignment:
    """`starts` are the run's. Calendars are matched by date, and a date that the run's lacks is left out."""
    clock = observed.clock
    days, time_of_day = np.divmod(clock.starts, SECONDS_PER_DAY)
    year, month, day = observed.calendar.dates(days)
    exists = day <= calendar.month_length(year, month)
    seen = calendar.day_number(year, month, day) * SECONDS_PER_DAY + time_of_day

    step = math.lcm(run_step, clock.step)
    first = max(starts[0], seen.min(), within[0])
    end = min(starts[-1] + run_step, seen.max() + clock.step, within[1])
    edges = first + (starts[0] - first) % run_step + np.arange(0, step, run_step)
    shared = edges[(edges - seen[0]) % clock.step == 0]
    if first < end and not len(shared):
        raise InputError(
            f"{observed.where}: its steps of {clock.step} s never begin with the run's of {run_step} s. "
            "Check utc_offset, or run with a shorter time.step"
        )
    if first >= end or shared[0] + step > end:
        limited = within[0] > starts[0] or within[1] < starts[-1]
        raise InputError(
            f"{observed.where} covers {_span(clock.starts, clock.step, observed.calendar)}, and the run "
            f"{_span(starts, run_step, calendar)}: they do not overlap{' between `first` and `last`' * bool(limited)}. "
            "Run the observed years"
        )
    count = int((end - shared[0]) // step)

    def averager(own_starts: Integers, own_step: int) -> Averager:
        interval = (own_starts - shared[0]) // step
        return Averager(np.where((interval >= 0) & (interval < count), interval, -1), step // own_step, count)

    from_file = averager(seen, clock.step)
    from_file.interval[~exists] = -1
    return Alignment(shared[0] + step * np.arange(count), step, averager(starts, run_step), from_file)


def best_lag(model: Floats, seen: Floats, step: int) -> float:
    """Hours by which the tower's series trails the model's, where the two correlate best."""
    reach, best, lag = SECONDS_PER_DAY // 2 // step, 0.0, 0
    for shift in sorted(range(-reach, reach + 1), key=abs):
        moved = np.roll(model, shift)
        both = np.isfinite(moved + seen)
        if both.sum() > 4 * reach + 2 and np.ptp(moved[both]) and np.ptp(seen[both]):
            correlation = np.corrcoef(moved[both], seen[both])[0, 1]
            if correlation > best:
                best, lag = correlation, shift
    return lag * step / 3600
