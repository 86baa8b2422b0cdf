"""The time of each row of a table, from whichever columns tell it."""

import re

import numpy as np

from crownwise.engine.timeline import SECONDS_PER_DAY, Calendar
from crownwise.errors import InputError
from crownwise.io.config.files import TimedFile
from crownwise.io.forcing import conventions
from crownwise.io.forcing.parts import Stamps
from crownwise.io.quantities import TIME_COLUMNS
from crownwise.io.tables.dates import join_date_and_time, parse_stamps, seconds_of, zone_in_heading
from crownwise.io.tables.table import Table
from crownwise.jit.records import Floats, Integers
from crownwise.state.parameters.declaration import suggestion


def time_columns(table: Table, settings: TimedFile) -> dict[str, str]:
    mapped = {role: name for role, name in settings.columns.items() if role in TIME_COLUMNS and name}
    found = {}
    for role, name in mapped.items():
        if not (column := table.find(name)):
            raise InputError(
                f"{settings.prefix}columns.{role}: {table.where} has no {name!r}. {suggestion(name, table.written.values())}"
            )
        found[role] = column
    whole = {"time", "time_start", "time_end"}
    for role in TIME_COLUMNS:
        usual = [
            name for name, _ in conventions.TIMES.candidates(role, table.names) if name not in found.values()
        ]
        overruled = role in settings.columns or (
            mapped and (role in whole or whole & set(mapped)) and (role, *mapped) != ("time", "date")
        )
        if usual and not overruled:
            found[role] = usual[0]
    return found


def _from_numbers(table: Table, columns: dict[str, str], calendar: Calendar) -> Integers:
    """A year, with a month and a day or a day of the year, and perhaps an hour and a minute."""
    numbers = table.numbers(*columns.values())
    part = {role: numbers[name] for role, name in columns.items()}
    ones = np.ones(len(part["year"]))
    clock = _clock_columns(table, columns) if "hour" in columns else 0.0 * ones
    if "month" in part and "day" in part:
        return seconds_of(
            calendar, np.column_stack([part["year"], part["month"], part["day"], clock]), table.at
        )
    day = part["day_of_year"] if "hour" not in part else np.floor(part["day_of_year"])
    clock = np.where((day >= 1) & (day < 368), clock, np.nan)
    return seconds_of(calendar, np.column_stack([part["year"], ones, ones, clock]), table.at) + np.rint(
        (day - 1) * SECONDS_PER_DAY
    ).astype(np.int64)


def read_stamps(table: Table, settings: TimedFile, in_utc: bool) -> Stamps:
    calendar, columns = Calendar(settings.calendar or "standard"), time_columns(table, settings)
    role = next((role for role in ("time_start", "time_end", "time", "date") if role in columns), None)
    numeric = {role: name for role, name in columns.items() if role in TIME_COLUMNS[4:]}
    dated = "year" in numeric and ("day_of_year" in numeric or {"month", "day"} <= set(numeric))
    zoned = False
    if role:
        texts = table.texts(columns[role], *[columns["date"]] if role == "time" and "date" in columns else [])
        stamps = texts[columns[role]]
        if (
            len(texts) == 2
            and len(stamps.iloc[0].strip()) <= len("12:00:00 AM+05:30")
            and not re.search(r"\d{4}[-/.]|[-/.]\d{4}|\d{8}", stamps.iloc[0])
        ):
            stamps = join_date_and_time(texts[columns["date"]], stamps)
        seconds, zoned = parse_stamps(stamps, calendar, settings.date_order, settings.date_format, table.at)
        if role == "date" and "hour" in columns:
            midnight = calendar.moment(0)
            clock = _clock_columns(table, numeric)
            seconds += seconds_of(
                calendar, np.column_stack([np.tile(midnight[:3], (len(clock), 1)), clock]), table.at
            )
    elif dated:
        seconds = _from_numbers(table, numeric, calendar)
    else:
        raise InputError(
            f"{table.where}: no column tells the time. Name one with {settings.prefix}columns.time"
        )
    position = {"time_start": "start", "time_end": "end"}.get(role or "")
    if position is None and re.match(r"\W*TOA5\b", table.preamble):
        position = "end"  # a Campbell logger stamps each record as it stores it
    offset = 0.0 if zoned else _zone_of_headings(table, columns, role)
    return Stamps(seconds, calendar.name, 0.0 if offset is None and in_utc else offset, position)


def _zone_of_headings(table: Table, columns: dict[str, str], role: str | None) -> float | None:
    """What the headings of the columns that gave the time say of its zone."""
    roles = {None: ("hour",), "date": ("hour", "date"), "time": ("time", "date")}.get(role, (role or "",))
    for name in (columns[role] for role in roles if role in columns):
        offset = zone_in_heading(f"{table.units.get(name, '')} {table.written[name]}")
        if offset is not None:
            if not -12 <= offset <= 14:
                raise InputError(
                    f"{table.where}: {table.written[name]} names no real time zone. Correct the heading"
                )
            return offset
    return None


def _clock_columns(table: Table, columns: dict[str, str]) -> Floats:
    """Seconds of the day, from an hour and perhaps a minute. An hour may be 13.5, or 1330."""
    numbers = table.numbers(*(columns[role] for role in ("hour", "minute") if role in columns))
    hour = numbers[columns["hour"]]
    if np.nanmax(hour, initial=0) > 100:
        hour = hour // 100 + hour % 100 / 60
    return np.asarray(3600 * hour + 60 * numbers.get(columns.get("minute", ""), 0.0))
