"""A table of leaf-out and leaf fall, as dates or as days of the year."""

from dataclasses import dataclass

import numpy as np

from crownwise.engine.timeline import SECONDS_PER_DAY, Calendar
from crownwise.errors import InputError
from crownwise.io.config.observation import Observation
from crownwise.io.forcing.table_times import time_columns
from crownwise.io.inventory.stems import refuse_rows
from crownwise.io.observables import OBSERVABLES, of_kind
from crownwise.io.observations.columns import columns_for
from crownwise.io.tables.dates import parse_stamps
from crownwise.io.tables.numbers import MISSING_WORDS
from crownwise.io.tables.table import Table, tidy
from crownwise.jit.records import Floats, Integers

#: A column with one of these holds dates, and not days of the year.
_DATE_LIKE = r"\d[-/.]\d+[-/.]\d|\d{8}|[A-Za-z]{3}.*\d{4}"


@dataclass(frozen=True)
class LeafDates:
    """`days` count from 1 on 1 January of each of `years`."""

    variable: str
    source: str
    years: Integers
    days: Floats


@dataclass(frozen=True)
class ObservedDates:
    where: str
    dates: list[LeafDates]
    notices: list[str]


def date_columns(table: Table, settings: Observation) -> dict[str, str]:
    found = {
        variable: columns_for(
            variable, [f"{name}(_doy|_date)?" for name in each.names], table.names, settings, table.where
        )
        for variable, each in of_kind("date").items()
    }
    return {variable: names[0] for variable, names in found.items() if names}


def _years_and_days(table: Table, name: str, settings: Observation) -> tuple[Floats, Floats]:
    """NaN in the rows that have no date."""
    texts = table.texts(name)[name]
    if texts.str.contains(_DATE_LIKE).any():
        marks = MISSING_WORDS | {"-9999", *(tidy(str(mark)) for mark in settings.missing)}
        rows, calendar = np.flatnonzero(~texts.map(tidy).isin(marks)), Calendar("standard")
        seconds, _ = parse_stamps(
            texts.iloc[rows], calendar, settings.date_order, settings.date_format, lambda k: table.at(rows[k])
        )
        years, days = np.full((2, len(texts)), np.nan)
        years[rows] = calendar.dates(seconds // SECONDS_PER_DAY)[0]
        days[rows] = seconds // SECONDS_PER_DAY - calendar.month_start(years[rows], 1) + 1
        return years, days
    if not (year := time_columns(table, settings).get("year")):
        raise InputError(
            f"{table.where}: {table.written[name]} holds days of the year, so name the years' column as columns.year"
        )
    years, days = table.numbers(year, name).values()
    refuse_rows(table, year, ~np.isnan(days) & ~np.isin(years, np.arange(1, 10_000)), "That is no year.")
    return years, days


def read_leaf_dates(table: Table, settings: Observation) -> ObservedDates:
    dates = []
    for variable, name in date_columns(table, settings).items():
        years, days = _years_and_days(table, name, settings)
        low, high = OBSERVABLES[variable].bounds
        refuse_rows(table, name, (days < low) | (days > high), "That is no day of the year.")
        rows = np.flatnonzero(~np.isnan(days))
        rows = rows[np.lexsort((days[rows], years[rows]))]
        # A southern season may end in January of one year and in December of the same.
        again = np.zeros(len(days), bool)
        again[rows[1:]] = (np.diff(years[rows]) == 0) & (np.diff(days[rows]) < 270)
        refuse_rows(table, name, again, "Another row has that season. Choose one site's rows with `select`.")
        if len(rows):
            dates.append(LeafDates(variable, table.written[name], years[rows].astype(np.int64), days[rows]))
    if not dates:
        raise InputError(f"{table.where}: every leaf date is missing")
    return ObservedDates(table.where, dates, [])
