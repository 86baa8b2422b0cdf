"""A column of observations: what its name says, and its values in the unit of the scores."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crownwise.errors import InputError
from crownwise.io.config.observation import Observation
from crownwise.io.forcing.series import unit_of
from crownwise.io.observables import CARBON, OBSERVABLES, USGS_DISCHARGE, Observable
from crownwise.io.tables.table import Table
from crownwise.io.tables.units import conversion
from crownwise.jit.records import Floats
from crownwise.state.parameters.constants import CARBON_MOLAR_MASS, CO2_MOLAR_MASS, DAY
from crownwise.state.parameters.declaration import suggestion

_YEARLY = "_(?:per_)?(?:yr|year)"
#: Units that a name may end in, as `swe_mm` does.
_SUFFIXES = {
    **{unit: unit for unit in ("mm", "cm", "m", "cfs")},
    **{f"{unit}{_YEARLY}": f"{unit} yr-1" for unit in ("mm", "cm")},
    "in|inch(?:es)?": "inch",
    "(?:deg_?)?c": "degC",
    "k": "K",
    "pct|percent": "%",
    "m3_?m3": "m3 m-3",
    "mm_(?:per_)?(?:d|day)": "mm d-1",
    "m3_?s|cms": "m3 s-1",
    "w_?m2": "W m-2",
    f"(?:pct|percent){_YEARLY}": "% yr-1",
    "per_(?:yr|year)": "yr-1",
    "(?:per_)?ha": "ha-1",
    f"(?:per_)?ha{_YEARLY}": "ha-1 yr-1",
}
_NAME = re.compile(rf"(.+?)(?:_(\d+(?:\.\d+)?)_?(mm|cm|m|in))?(?:_({'|'.join(_SUFFIXES)}))?")
_METRES = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254}


class Name(NamedTuple):
    stem: str
    depth: float | None
    unit: str


def split_name(name: str) -> Name:
    """`soil_20cm_degc` is of the soil, at 0.2 m, in degC."""
    match = _NAME.fullmatch(name)
    if not match or re.fullmatch(USGS_DISCHARGE, name):
        return Name(name, None, "cfs" * bool(match))
    unit = next((unit for suffix, unit in _SUFFIXES.items() if re.fullmatch(suffix, match[4] or "")), "")
    return Name(match[1], float(match[2]) * _METRES[match[3]] if match[2] else None, unit)


def named_like(patterns: Iterable[str], names: Iterable[str]) -> list[str]:
    """The tidied names that match, with or without their depth and unit, in the patterns' order."""
    stems = {name: split_name(name).stem for name in names}
    found = (
        name
        for pattern in patterns
        for name, stem in stems.items()
        if re.fullmatch(pattern, name) or re.fullmatch(pattern, stem)
    )
    return list(dict.fromkeys(found))


def columns_for(
    role: str, patterns: Iterable[str], names: Iterable[str], settings: Observation, where: str
) -> list[str]:
    """The column that the settings name for a role, or else those with a usual name, best first."""
    names, given = list(names), settings.columns.get(role)
    if given and Table.name_of(given) not in names:
        raise InputError(f"columns.{role}: {where} has no {given!r}. {suggestion(given, names)}")
    if given is False or (role in OBSERVABLES and not settings.wants(role)):
        return []
    if given:
        return [Table.name_of(given)]
    taken = {Table.name_of(name) for name in settings.columns.values() if name}
    return named_like(patterns, (name for name in names if name not in taken))


@dataclass(frozen=True)
class Column:
    """`name` is as the file writes it, and `unit` is empty if the file gives none."""

    name: str
    unit: str
    values: Floats


def read_columns(table: Table, names: Iterable[str]) -> dict[str, Column]:
    names = list(names)
    return {
        name: Column(
            re.sub(r"\s*[(\[].*", "", table.written[name]),
            table.units.get(name) or split_name(name).unit,
            values,
        )
        for name, values in (table.numbers(*names) if names else {}).items()
    }


def _stand_ins(observable: Observable, unit: str, step: int, area_km2: float | None) -> dict[str, float]:
    """Other kinds of unit that an observable comes in, each with its factor."""
    if observable.unit == CARBON:  # a mass is of carbon, unless the unit says CO2
        of_co2 = "co2" in unit.lower().replace("₂", "2")
        return {"kg m-2 s-1": 1e6 / (CO2_MOLAR_MASS if of_co2 else CARBON_MOLAR_MASS)}
    if observable.kind == "flow":
        by_volume = 1e-3 * DAY / area_km2 if area_km2 else np.nan
        return {"mm": DAY / step, "kg m-2": DAY / step, "kg m-2 s-1": DAY, "m3 s-1": by_volume}
    return {"kg m-2": 1.0} if observable.unit == "mm" else {}


def converted(
    observable: Observable, values: Floats, unit: str, what: str, step: int = 1, area_km2: float | None = None
) -> Floats:
    """In the observable's own unit. A depth of flow is a sum over `step` seconds."""
    spelled = {"cfs": "ft3 s-1", "cms": "m3 s-1", "-": "1"}.get(unit.strip().lower(), unit)
    if spelled.startswith("%") and spelled != "%":
        values, spelled = 0.01 * values, f"1 {spelled[1:]}"
    if observable.kind == "stand":
        spelled = re.sub(r"(?i)^(stems|trees|n)\b", "1", spelled)
    targets = {observable.unit: 1.0} | _stand_ins(observable, unit, step, area_km2)
    found = conversion(spelled, *targets)
    if found is None:
        raise InputError(f"{what} is in {unit!r}, which cannot be converted. Give it in {observable.unit}")
    factor = list(targets.values())[found[0]]
    if np.isnan(factor):
        raise InputError(f"{what} is a volume, so set area_km2 to the catchment's")
    return (values * found[1] + found[2]) * factor


def stated_unit(variable: str, column: Column, implied: str, settings: Observation, where: str) -> str:
    """A unit is never guessed, but a ratio needs none."""
    own = OBSERVABLES[variable].unit if variable in OBSERVABLES else "cm"
    unit = unit_of(variable, column.name, column.unit or implied, settings) or "1" * (own == "1")
    if not unit:
        raise InputError(f"{where}: {column.name} has no unit. Set units.{column.name} to it, such as {own}")
    return unit
