"""The calendars. `standard` follows the Gregorian leap rule in every year."""

from crownwise.jit.compiler import formula, kernel
from crownwise.state.cell import Clock
from crownwise.state.setup import DAYS_360, STANDARD


@formula
def days_in_month(calendar: int, year: int, month: int) -> int:
    if calendar == DAYS_360:
        return 30
    if month == 2:
        leap = calendar == STANDARD and year % 4 == 0 and (year % 100 != 0 or year % 400 == 0)
        return 29 if leap else 28
    return 30 + (month + month // 8) % 2


@kernel
def year_fraction(calendar: int, clock: Clock) -> float:
    """How far through the year today's noon is."""
    before, length = 0, 0
    for month in range(1, 13):
        days = days_in_month(calendar, clock.year, month)
        length += days
        if month < clock.month:
            before += days
    return (before + clock.day - 0.5) / length


@formula
def day_of_year(calendar: int, clock: Clock) -> int:
    day = clock.day
    for month in range(1, clock.month):
        day += days_in_month(calendar, clock.year, month)
    return day


@formula
def season(year_fraction: float, latitude: float) -> float:
    """The fraction of a year since the shortest day."""
    return (year_fraction + (0.028 if latitude >= 0.0 else 0.528)) % 1.0


@kernel
def advance_date(calendar: int, clock: Clock) -> None:
    clock.step_of_day = 0
    clock.day += 1
    if clock.day > days_in_month(calendar, clock.year, clock.month):
        clock.day = 1
        clock.month += 1
        if clock.month > 12:
            clock.month = 1
            clock.year += 1
