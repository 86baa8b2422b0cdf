"""CO2 from the config: one value, or one for each year."""

import re
from pathlib import Path

import numpy as np

from crownwise.engine.timeline import Timeline
from crownwise.errors import InputError
from crownwise.io.config.forcing import Forcing, NamedFile
from crownwise.io.tables.text import decode, read_bytes
from crownwise.jit.records import Floats, Integers
from crownwise.state.cell import INPUT_BOUNDS

_YEARS, _VALUES = ("year", "yr", "annee"), ("co2", "co2_ppm", "ppm", "mean", "value")
#: A year and its value, perhaps behind a word, as in `Annee_1850=284.3`.
_BARE_ROW = re.compile(r"(?m)^[ \t]*[^\W\d]*(?=\d{1,6}(\.[05]0*)?[ \t]*[ \t,;=])")


def read_co2_table(path: Path) -> dict[int, float]:
    """Columns named for the year and the CO2, or else the first two."""
    from crownwise.io.tables.numbers import NumberStyle
    from crownwise.io.tables.table import Table

    text = decode(read_bytes(path, 2**24), path)
    if not re.search(r"(?i)\b(year|yr)\b.*\b(co2|ppm|mean|value)|(co2|ppm).*\b(year|yr)\b", text):
        first = _BARE_ROW.search(text)
        if not first:
            raise InputError(f"{path}: no line holds a year and its CO2")
        titles, rows = text[: first.start()], _BARE_ROW.sub("", text[first.start() :]).replace("=", " ")
        separator = next((mark for mark in ";\t," if mark in rows.partition("\n")[0]), " ")
        spare = len(re.split(f"{separator}+", rows.partition("\n")[0].strip())) - 2
        text = (
            "\n" * (titles.count("\n") - 1)
            + separator.join(["year", "co2", *["other"] * spare])
            + "\n"
            + rows
        )
    table = Table(
        text,
        str(path),
        {*_YEARS, *_VALUES}.__contains__,
        NumberStyle(),
        "It needs columns named year and co2",
    )
    columns = [next((name for name in names if name in table.names), "") for names in (_YEARS, _VALUES)]
    if not all(columns):
        raise InputError(f"{path}: needs a column named year, and one named co2")
    years, ppm = table.numbers(*columns).values()
    low, high = INPUT_BOUNDS["co2"]
    faulty = ~((ppm >= low) & (ppm <= high) & (np.abs(years) < 1e6))
    faulty[np.setdiff1d(np.arange(len(years)), np.unique(np.floor(years), return_index=True)[1])] = True
    if faulty.any():
        raise InputError(
            f"{table.at(int(np.argmax(faulty)))}: needs one row for each year, with {low:g} to {high:g} ppm"
        )
    return dict(zip(np.floor(years).astype(int).tolist(), ppm.tolist(), strict=True))


class YearlyCo2:
    """Years between those given are interpolated, and years beyond them take the nearest."""

    def __init__(self, forcing: Forcing, timeline: Timeline) -> None:
        given, self._calendar = forcing.co2, timeline.calendar
        table = (
            read_co2_table(given.path)
            if isinstance(given, NamedFile)
            else given
            if isinstance(given, dict)
            else {0: given}
        )
        self._years, self._ppm = np.array(sorted(table.items()), float).T
        first, last = (
            timeline.calendar.moment(moment).year
            for moment in (timeline.start, (timeline.end or timeline.start + 1) - 1)
        )
        self.notices = []
        if len(table) > 1 and (first < min(table) or last > max(table)):
            self.notices.append(
                f"forcing.co2 covers {min(table)} to {max(table)}; other years take the nearest of those"
            )

    def __call__(self, days: Integers) -> Floats:
        return np.asarray(np.interp(self._calendar.dates(days)[0], self._years, self._ppm))
