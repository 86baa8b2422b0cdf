"""Dates in the three calendars, for any year, and a run's steps among them."""

import bisect
import datetime
import functools
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from crownwise.errors import InputError
from crownwise.jit.records import Floats, Integers

SECONDS_PER_DAY = 86400
_MONTH_STARTS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
_YEAR_LENGTHS = {"standard": 365.2425, "noleap": 365.0, "360_day": 360.0}
_ISO_DATE = re.compile(r"(\d{4,6})[-/](\d\d?)[-/](\d\d?)(?:[ T](\d\d?):(\d\d)(?::(\d\d))?)?")


class Moment(NamedTuple):
    year: int
    month: int
    day: int
    second: int = 0

    def __str__(self) -> str:
        minutes, seconds = divmod(self.second, 60)
        clock = f"{minutes // 60:02d}:{minutes % 60:02d}" + (f":{seconds:02d}" if seconds else "")
        return f"{self.year:04d}-{self.month:02d}-{self.day:02d} {clock}"


def parse_moment(value: object) -> Moment:
    if isinstance(value, datetime.datetime) and value.tzinfo is None:
        value = value.isoformat(timespec="seconds")
    match = _ISO_DATE.fullmatch(str(value).strip())
    if match:
        year, month, day, hour, minute, second = (int(part or 0) for part in match.groups())
        if 1 <= month <= 12 and 1 <= day <= 31 and hour < 24 and minute < 60 and second < 60:
            return Moment(year, month, day, 3600 * hour + 60 * minute + second)
    raise InputError(f"{value!r} is not a date on the site's clock; write 2005-06-01 or 2005-06-01 12:30")


@dataclass(frozen=True)
class Calendar:
    """Day numbers count from 1970-01-01. The methods take numbers or arrays."""

    name: str

    def month_start(self, year: Any, month: Any) -> Integers:
        months = (np.asarray(year, np.int64) - 1970) * 12 + month - 1
        if self.name == "360_day":
            return np.asarray(30 * months)
        if self.name == "noleap":
            return np.asarray(365 * (months // 12) + _MONTH_STARTS[months % 12])
        return np.asarray(months).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)

    def month_length(self, year: Any, month: Any) -> Integers:
        return self.month_start(year, month + 1) - self.month_start(year, month)

    def day_number(self, year: Any, month: Any, day: Any) -> Integers:
        """A day that its month lacks, such as 29 February, becomes the month's last."""
        return np.asarray(self.month_start(year, month) + np.minimum(day, self.month_length(year, month)) - 1)

    def dates(self, days: Any) -> tuple[Integers, Integers, Integers]:
        days = np.asarray(days, np.int64)
        if self.name == "360_day":
            months = days // 30
        elif self.name == "noleap":
            months = 12 * (days // 365) + np.searchsorted(_MONTH_STARTS, days % 365, side="right") - 1
        else:
            months = days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
        year, month = 1970 + months // 12, months % 12 + 1
        return year, month, days - self.month_start(year, month) + 1

    def year_fraction(self, days: Any) -> Floats:
        """How far through its year each day's noon is."""
        year = self.dates(days)[0]
        first = self.month_start(year, 1)
        return np.asarray((days - first + 0.5) / (self.month_start(year + 1, 1) - first))

    def seconds(self, moment: Moment) -> int:
        """Seconds since 1970."""
        if moment.day > self.month_length(moment.year, moment.month):
            raise InputError(f"{moment} does not exist in the {self.name} calendar")
        return int(self.day_number(*moment[:3])) * SECONDS_PER_DAY + moment.second

    def moment(self, seconds: int) -> Moment:
        day, second = divmod(int(seconds), SECONDS_PER_DAY)
        year, month, first, _ = _month_of(self, day)
        return Moment(year, month, day - first + 1, second)

    def month_end(self, seconds: int) -> int:
        """The midnight that ends the month of this time."""
        return _month_of(self, seconds // SECONDS_PER_DAY)[3] * SECONDS_PER_DAY

    def years_later(self, seconds: int, years: int) -> int:
        moment = self.moment(seconds)
        return (
            int(self.day_number(moment.year + years, moment.month, moment.day)) * SECONDS_PER_DAY
            + moment.second
        )


@functools.lru_cache(16)  # a run asks for the same few years again and again
def _month_starts(calendar: Calendar, year: int) -> list[int]:
    return list(calendar.month_start(year, np.arange(1, 14)).tolist())


def _month_of(calendar: Calendar, day: int) -> tuple[int, int, int, int]:
    """A day's year and month, and the first days of that month and the next, without NumPy's cost for one number."""
    year = 1970 + int(day // _YEAR_LENGTHS[calendar.name])
    while not (starts := _month_starts(calendar, year))[0] <= day < starts[12]:
        year += 1 if day > starts[0] else -1
    month = bisect.bisect_right(starts, day)
    return year, month, starts[month - 1], starts[month]


@dataclass(frozen=True)
class Timeline:
    """A run's clock. Times are seconds since 1970 on it; `end` is None for a host that sets no end."""

    calendar: Calendar
    step: int
    utc_offset: float
    start: int
    end: int | None

    @property
    def steps_per_day(self) -> int:
        return SECONDS_PER_DAY // self.step

    def next_multiple(self, now: int, count: int, unit: str) -> int:
        """The first midnight after `now` that is a whole number of periods after the start's day, month or year."""
        if unit == "day":
            first = self.start // SECONDS_PER_DAY
            return (first + ((now // SECONDS_PER_DAY - first) // count + 1) * count) * SECONDS_PER_DAY
        start, moment = self.calendar.moment(self.start), self.calendar.moment(now)
        first_month, months = (1, 12 * count) if unit == "year" else (start.month, count)
        passed = 12 * (moment.year - start.year) + moment.month - first_month
        return (
            int(self.calendar.month_start(start.year, first_month + (passed // months + 1) * months))
            * SECONDS_PER_DAY
        )
