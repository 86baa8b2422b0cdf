"""Putting a run and a tower on one clock and one step."""

import math
from dataclasses import dataclass

import numpy as np

from crownwise.analysis.evaluation.observations import Observations
from crownwise.analysis.evaluation.run_steps import RunSteps
from crownwise.engine.timeline import SECONDS_PER_DAY, Calendar
from crownwise.errors import InputError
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
    from_tower: Averager


def _span(starts: Integers, step: int, calendar: Calendar) -> str:
    return f"{calendar.moment(starts[0])} to {calendar.moment(starts[-1] + step)}"


def align(run: RunSteps, tower: Observations, tower_offset: float) -> Alignment:
    """Calendars are matched by date, and a date that the run's lacks is left out."""
    days, clock = np.divmod(tower.starts + round(3600 * (run.utc_offset - tower_offset)), SECONDS_PER_DAY)
    year, month, day = tower.calendar.dates(days)
    exists = day <= run.calendar.month_length(year, month)
    seen = run.calendar.day_number(year, month, day) * SECONDS_PER_DAY + clock

    step = math.lcm(run.step, tower.step)
    first, end = max(run.starts[0], seen.min()), min(run.starts[-1] + run.step, seen.max() + tower.step)
    edges = first + (run.starts[0] - first) % run.step + np.arange(0, step, run.step)
    shared = edges[(edges - seen[0]) % tower.step == 0]
    if first < end and not len(shared):
        raise InputError(
            f"{tower.where}: its steps of {tower.step} s never begin with the run's of {run.step} s. "
            "Check --utc-offset, or run with a shorter time.step"
        )
    if first >= end or shared[0] + step > end:
        raise InputError(
            f"{tower.where} covers {_span(tower.starts, tower.step, tower.calendar)}, and the run "
            f"{_span(run.starts, run.step, run.calendar)}: they do not overlap. Run the tower's years"
        )
    count = int((end - shared[0]) // step)

    def averager(starts: Integers, own_step: int) -> Averager:
        interval = (starts - shared[0]) // step
        return Averager(np.where((interval >= 0) & (interval < count), interval, -1), step // own_step, count)

    from_tower = averager(seen, tower.step)
    from_tower.interval[~exists] = -1
    return Alignment(shared[0] + step * np.arange(count), step, averager(run.starts, run.step), from_tower)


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
