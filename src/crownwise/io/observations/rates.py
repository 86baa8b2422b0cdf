"""A table of growth, deaths, recruits and stems, by size class and perhaps by species."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from crownwise.errors import InputError
from crownwise.io.config.observation import Observation
from crownwise.io.inventory.stems import listed, refuse_rows
from crownwise.io.observables import OBSERVABLES, of_kind
from crownwise.io.observations.columns import (
    columns_for,
    converted,
    named_like,
    read_columns,
    split_name,
    stated_unit,
)
from crownwise.io.observations.site import ObservedSite
from crownwise.io.tables.table import Table, tidy
from crownwise.jit.records import Floats
from crownwise.state.parameters.declaration import suggestion

ALL = "all"
ROLES = {
    "dbh_min": ("(dbh|diameter|size)_?(min|from|low(er)?)", "min_?(dbh|diameter)"),
    "dbh_max": ("(dbh|diameter|size)_?(max|to|high|upper)", "max_?(dbh|diameter)"),
    "group": ("group", "pft", "plant_type", "type", "species", "spp?", "taxon", "guild"),
}
_DIAMETER = replace(OBSERVABLES["DiameterGrowth"], unit="cm")


class Rate(NamedTuple):
    """One figure for the trees from `least` up to `below` cm. Recruits are those that pass `least`."""

    variable: str
    source: str
    #: What the file calls those trees, and their plant types. None is every woody one.
    group: str
    types: tuple[str, ...] | None
    least: float
    below: float
    value: float
    #: Its standard error, or NaN.
    error: float = np.nan
    #: In years, such as 2005.5. Stems that were counted once have the same two. None is the whole run.
    period: tuple[float, float] | None = None


@dataclass(frozen=True)
class ObservedRates:
    where: str
    rates: list[Rate]
    notices: list[str]


def _diameters(table: Table, role: str, settings: Observation) -> Floats | None:
    names = columns_for(role, ROLES[role], table.names, settings, table.where)[:1]
    for column in read_columns(table, names).values():
        unit = stated_unit(role, column, "", settings, table.where)
        return np.round(converted(_DIAMETER, column.values, unit, f"{table.where}: {column.name}"), 6)
    return None


def _groups(table: Table, settings: Observation, site: ObservedSite) -> tuple[list[str], list[str | None]]:
    """Each row's group as written, and its plant type if it has one."""
    for pft in settings.species.values():
        if pft not in {*site.types, ALL, "skip"}:
            raise InputError(
                f"species: {pft!r} is not one of the run's plant types. {suggestion(pft, site.types)}"
            )
    names = columns_for("group", ROLES["group"], table.names, settings, table.where)[:1]
    groups = [text.strip() for name in names for text in table.texts(name)[name]] or [ALL] * len(
        table.line_numbers
    )
    known = {name: name for name in site.types} | dict.fromkeys((ALL, "total"), ALL) | settings.species
    types = {tidy(name).replace(" ", "_"): pft for name, pft in known.items()}
    return groups, [types.get(tidy(group).replace(" ", "_"), types.get("*")) for group in groups]


def read_rates(table: Table, settings: Observation, site: ObservedSite) -> ObservedRates:
    (groups, types), least = _groups(table, settings, site), _diameters(table, "dbh_min", settings)
    below = _diameters(table, "dbh_max", settings)
    if least is None or below is None:
        raise InputError(
            f"{table.where}: name the size classes' edges as columns.dbh_min and columns.dbh_max"
        )
    below = np.where(np.isnan(below), np.inf, below)
    classes: dict[tuple[str, float], int] = {}
    for row, key in enumerate(zip(groups, least, strict=True)):
        if not 0 <= least[row] < below[row]:
            raise InputError(
                f"{table.at(row)}: its size class needs a least diameter, and a greater one or none"
            )
        if classes.setdefault(key, row) != row:
            raise InputError(f"{table.at(row)}: repeats a size class. Choose one site's rows with `select`")

    rates, pairs = [], set(zip(groups, types, strict=True))
    shared = {
        pft for group, pft in pairs if pft and any(own == pft and other != group for other, own in pairs)
    } - {"skip"}
    for variable, observable in of_kind("stand").items():
        for name in columns_for(variable, observable.names, table.names, settings, table.where)[:1]:
            spreads = named_like([f"{split_name(name).stem}_(se|error)"], table.names)[:1]
            column, *others = (read_columns(table, [own])[own] for own in (name, *spreads))
            unit, what = (
                stated_unit(variable, column, "", settings, table.where),
                f"{table.where}: {column.name}",
            )
            values, (low, high) = converted(observable, column.values, unit, what), observable.bounds
            refuse_rows(table, name, (values < low) | (values > high), f"As {unit} that is impossible.")
            errors = np.full(len(values), np.nan)
            for other in others:
                errors = converted(
                    observable, other.values, other.unit or unit, f"{table.where}: {other.name}"
                )
            if variable == "Mortality" and (values > 0.5).sum() > (values <= 0.5).sum():
                raise InputError(
                    f"{what} is mostly over 0.5 a year. If it is in percent, set units.{column.name} to %/yr"
                )
            shares = variable in (
                "StemDensity",
                "Recruitment",
            )  # a group's count is only a part of its type's
            rates += [
                Rate(
                    variable,
                    column.name,
                    groups[row],
                    None if pft == ALL else (pft,),
                    least[row],
                    below[row],
                    values[row],
                    errors[row],
                )
                for row, pft in enumerate(types)
                if pft and pft != "skip" and np.isfinite(values[row]) and not (shares and pft in shared)
            ]
    unmatched = list(dict.fromkeys(group for group, pft in zip(groups, types, strict=True) if pft is None))
    notices = [f"To score {listed(unmatched)}, give each a plant type under `species`"] * bool(unmatched)
    notices += [f"Several groups are {listed(sorted(shared))}, so only their rates are scored"] * bool(shared)
    if not rates:
        raise InputError(
            f"{table.where}: has no growth, mortality, recruits or stems that can be scored. "
            + (notices[0] if notices else "Name a column under `columns`")
        )
    return ObservedRates(table.where, rates, notices)
