"""A forcing record of any length, laid over a run of any length and calendar."""

from dataclasses import dataclass

import numpy as np

from crownwise.engine.timeline import SECONDS_PER_DAY, Calendar
from crownwise.jit.records import Integers


@dataclass(frozen=True)
class Span:
    """The times that a record covers, in seconds since 1970 on the run's clock and the record's calendar."""

    calendar: Calendar
    start: int
    end: int

    @property
    def whole_years(self) -> int:
        """A record that lacks no more than a day of a year counts as that year."""
        years = self.calendar.moment(self.end).year - self.calendar.moment(self.start).year + 1
        while self.calendar.years_later(self.start, years) > self.end + SECONDS_PER_DAY:
            years -= 1
        return years

    def rows(self, calendar: Calendar, days: Integers, step: int) -> Integers:
        """The record's row for each step of these days of the run, as [day, step].

        Dates outside the record take the same date in one of its whole years, so seasons never drift.
        A 29 February that the record lacks repeats the 28th. A record under a year repeats its whole days.
        """
        per_day, count = SECONDS_PER_DAY // step, (self.end - self.start) // step
        year, month, day = calendar.dates(days)

        def rows_in(years: Integers) -> Integers:
            midnight = self.calendar.day_number(years, month, day) * per_day - self.start // step
            return midnight[:, None] + np.arange(per_day)

        own = rows_in(year)
        period = self.whole_years
        if period:
            first = self.calendar.moment(self.start).year
            years = first + (year - first) % period
            cycled = rows_in(years)
            if cycled.min(initial=0) < 0:
                cycled = np.where(cycled < 0, rows_in(years + period), cycled)
            for _ in range(2 if cycled.max(initial=0) >= count else 0):
                cycled = np.where(cycled >= count, cycled - per_day, cycled)
        else:
            cycled = own % (count - count % per_day or count)  # under a day, the hours drift too
        return np.where((own >= 0) & (own < count), own, cycled)
