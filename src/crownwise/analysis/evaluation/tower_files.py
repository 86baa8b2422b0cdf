"""The times and columns of a tower's file: a FLUXNET, ICOS or AmeriFlux table, or PLUMBER2's netCDF."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from crownwise.engine.timeline import Calendar
from crownwise.errors import InputError
from crownwise.io.forcing.netcdf_reader import floats, opened, read_stamps
from crownwise.io.tables.archives import is_netcdf, unpack
from crownwise.io.tables.dates import parse_stamps, zone_in_heading
from crownwise.io.tables.numbers import NumberStyle, blank_marks
from crownwise.io.tables.table import Table, tidy
from crownwise.io.tables.text import decode
from crownwise.jit.records import Floats, Integers

_STAMPS = ("timestamp_start", "timestamp_end")
_LAYOUT = (
    "Give one file in the FLUXNET layout, with TIMESTAMP_START as YYYYMMDDHHMM, decimal points, "
    "and -9999 for what is missing"
)


@dataclass(frozen=True)
class Column:
    """`name` is as the file writes it, and `unit` is empty if the file gives none."""

    name: str
    unit: str
    values: Floats


@dataclass(frozen=True)
class TowerFile:
    """Times are seconds since 1970 on the file's clock. It has `starts`, `ends` or both."""

    where: str
    starts: Integers | None
    ends: Integers | None
    calendar: Calendar
    utc_offset: float | None
    #: By tidied name.
    columns: dict[str, Column]
    locate: Callable[[int], str]
    #: Latitude and longitude, if the file has them.
    position: tuple[float, float] | None = None


def _read_table(content: bytes, where: str, wanted: Callable[[str], bool]) -> TowerFile:
    table = Table(decode(content, where), where, lambda name: name in _STAMPS or wanted(name), NumberStyle())
    stamped, calendar = [name for name in _STAMPS if name in table.names], Calendar("standard")
    if not stamped:
        raise InputError(f"{where}: has no TIMESTAMP_START or TIMESTAMP_END. {_LAYOUT}")
    times, offset = {}, zone_in_heading(f"{table.units.get(stamped[0], '')} {table.written[stamped[0]]}")
    for name, texts in table.texts(*stamped).items():
        times[name], zoned = parse_stamps(texts, calendar, None, None, table.at)
        offset = 0.0 if zoned else offset
    names = list(filter(wanted, table.names))
    columns = {
        name: Column(re.sub(r"\s*[(\[].*", "", table.written[name]), table.units.get(name, ""), values)
        for name, values in (table.numbers(*names) if names else {}).items()
    }
    return TowerFile(where, times.get(_STAMPS[0]), times.get(_STAMPS[1]), calendar, offset, columns, table.at)


def _read_netcdf(content: Path | bytes, where: str, wanted: Callable[[str], bool]) -> TowerFile:
    with opened(content, where) as file:
        named = {tidy(name): variable for name, variable in file.variables.items()}
        time = named.get("time")
        if time is None or time.ndim != 1 or not hasattr(time, "units"):
            raise InputError(f"{where}: has no `time` with units. Give a PLUMBER2 *_Flux.nc file")
        stamps, columns = read_stamps(file, time, where, None, in_utc=False), {}
        for name in filter(wanted, named):
            variable = named[name]
            if time.dimensions[0] not in variable.dimensions or variable.size != time.size:
                raise InputError(f"{where}: {variable.name} is not one series in time. Select one site first")
            values = blank_marks(floats(variable[:]).ravel(), NumberStyle())
            columns[name] = Column(variable.name, str(getattr(variable, "units", "")).strip(), values)
        place = [floats(named[name][...]).ravel() for name in ("latitude", "longitude") if name in named]
    position = (float(place[0][0]), float(place[1][0])) if list(map(np.size, place)) == [1, 1] else None
    return TowerFile(
        where,
        stamps.seconds,
        None,
        Calendar(stamps.calendar),
        stamps.utc_offset,
        columns,
        lambda row: f"{where}, time index {row}",
        position,
    )


def read_tower_file(path: Path, wanted: Callable[[str], bool]) -> TowerFile:
    """`wanted` tells, from its tidied name, whether to read a column."""
    try:
        members = list(unpack(path))
        fluxes = [member for member in members if "_flux.nc" in member[0].lower()]
        if len(members) > 1 and len(fluxes) != 1:
            raise InputError(f"{path}: holds several netCDF files. Unpack it, and give one site's *_Flux.nc")
        where, content = (fluxes or members)[0]
        if isinstance(content, Path) or is_netcdf(content):
            return _read_netcdf(content, where, wanted)
        return _read_table(content, where, wanted)
    except InputError as error:
        # The shared readers offer config keys as cures, and here there is no config.
        cause, *cure = re.split(r"\. (?=(?:Set|Give its|Map them|If it marks)[^`]*`)", str(error))
        if "`member`" in cause:
            cause, cure = cause.replace("name the file to read with `member`", "has no one table"), [""]
        if cure:
            raise InputError(f"{cause}. {_LAYOUT}") from None
        raise
