"""Tree lists: one row for each stem, or for each group of like stems."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crownwise.errors import InputError
from crownwise.io.config.inventory import Inventory
from crownwise.io.inventory.columns import area_of_density, dbh_unit, describe_columns, open_tree_list
from crownwise.io.inventory.rows import alive_rows, census_rows, drop_totals, plot_of_rows, refuse_remeasured
from crownwise.io.inventory.species import assign_types
from crownwise.io.inventory.stems import Survey, letters_of, refuse_rows
from crownwise.io.tables.table import Table
from crownwise.io.tables.units import conversion
from crownwise.jit.records import Floats, Integers, Truths
from crownwise.state.parameters.constants import HECTARE

_NUMERIC = ("dbh", "density", "expansion", "count", "plot_area")
#: No forest has more, in m2 ha-1, so beyond it a unit is wrong.
GREATEST_BASAL_AREA = 400.0


def _scale(unit: str, target: str, what: str) -> float:
    found = conversion(unit, target)
    if found is None:
        raise InputError(f"{what}: {unit!r} cannot be turned into {target}")
    return found[1]


def _overruled_roles(
    table: Table, columns: dict[str, str], numbers: dict[str, Floats], kept: Truths, settings: Inventory
) -> set[str]:
    """Beside a count, a density may be the whole row's or each stem's. The first rises with the count."""
    role = next((role for role in ("density", "expansion") if role in columns), None)
    if role is None:
        return {"plot_area"} if settings.plot_area_m2 else set()
    if "count" in columns and role not in settings.columns:
        count, density = numbers[columns["count"]][kept], numbers[columns[role]][kept]
        in_step = role == "density" and np.allclose(density * count.sum(), count * density.sum(), rtol=0.05)
        if not in_step and (count != 1).any():
            raise InputError(
                f"{table.where}: {table.written[columns[role]]} could be for the whole row, or for each stem of "
                f"{table.written[columns['count']]}. Name it as inventory.columns.density for the row, or as "
                "inventory.columns.expansion for each stem"
            )
    return {"plot_area", "count"} if role == "density" else {"plot_area"}


def _stems_per_area(
    table: Table, columns: dict[str, str], numbers: dict[str, Floats], kept: Truths, settings: Inventory
) -> Floats:
    """What each row stands for within its own plot, in m-2."""
    for role in _NUMERIC[1:]:
        if role in columns:
            values = numbers[columns[role]]
            refuse_rows(
                table,
                columns[role],
                kept & ~(values > 0 if role == "plot_area" else values >= 0),
                "It must be a positive number.",
            )
    count = numbers[columns["count"]] if "count" in columns else np.ones(len(kept))
    if density := columns.get("density") or columns.get("expansion"):
        if settings.plot_area_m2:
            raise InputError(
                f"{table.where}: has {table.written[density]}, so leave inventory.plot_area_m2 out"
            )
        return count * numbers[density] / area_of_density(table, density)
    if settings.plot_area_m2:
        return count / settings.plot_area_m2
    if "plot_area" not in columns:
        raise InputError(
            f"{table.where}: give inventory.plot_area_m2, or a column of plot areas or of stems per hectare"
        )
    name = columns["plot_area"]
    unit = table.units.get(name) or {"m2": "m2", "ha": "ha"}.get(letters_of(name)[-2:])
    areas = numbers[name]
    if unit is None and (areas[kept] < 100).any():
        raise InputError(
            f"{table.where}: {table.written[name]} could be in m2 or in ha. Name the column plot_area_m2 or plot_area_ha"
        )
    return count / (areas * _scale(unit or "m2", "m2", table.where))


class LiveStems(NamedTuple):
    """By row of the table. `pft` is -1 in rows that are left out, and `density` is within the plot (m-2)."""

    types: list[str]
    pft: Integers
    dbh: Floats
    density: Floats
    #: That of the diameters, unless it was assumed.
    unit: str | None


def live_stems(
    table: Table,
    columns: dict[str, str],
    settings: Inventory,
    known: Sequence[str],
    rows: Truths,
    notices: list[str],
) -> LiveStems:
    numbers = table.numbers(*(columns[role] for role in _NUMERIC if role in columns))
    wanted = alive_rows(table, columns, settings, rows)
    name = columns["dbh"]
    unmeasured = wanted & np.isnan(numbers[name])
    types, pft, matches = assign_types(
        table, columns["species"], wanted & ~unmeasured, settings.species, known
    )
    notices += matches
    kept = pft >= 0
    for count, what in (
        (rows & ~wanted, "that are not alive"),
        (unmeasured, "without a diameter"),
        (wanted & ~unmeasured & ~kept, "of skipped species"),
    ):
        notices += [f"left out {count.sum():,} rows {what}"] * bool(count.any())
    if not kept.any():
        raise InputError(f"{table.where}: no live tree with a diameter is left")

    overruled = _overruled_roles(table, columns, numbers, kept, settings)
    used = {role: column for role, column in columns.items() if role not in overruled}
    notices.insert(0, describe_columns(table, used))
    unit = dbh_unit(table, used, settings)
    dbh = numbers[name] * _scale(unit or "cm", "m", "inventory.dbh_unit")
    refuse_rows(
        table,
        name,
        kept & ~((dbh > 0) & (dbh <= 15)),
        f"As {unit or 'cm'} that is impossible; inventory.dbh_unit sets the unit.",
    )
    return LiveStems(types, pft, dbh, _stems_per_area(table, used, numbers, kept, settings), unit)


def read_tree_list(settings: Inventory, known: Sequence[str]) -> Survey:
    table, columns = open_tree_list(settings)
    notices = drop_totals(table, columns, settings)
    rows = census_rows(table, columns, settings, notices)
    plot = plot_of_rows(table, columns, settings, rows, notices)
    plots = len(np.unique(plot[rows]))
    refuse_remeasured(table, columns, plot, rows)

    types, pft, dbh, density, unit = live_stems(table, columns, settings, known, rows, notices)
    kept, density = pft >= 0, density / plots
    basal_area = HECTARE * np.sum(0.25 * np.pi * dbh[kept] ** 2 * density[kept])
    if basal_area > GREATEST_BASAL_AREA:
        raise InputError(
            f"{table.where}: gives a basal area of {basal_area:,.0f} m2 ha-1. Check inventory.dbh_unit "
            f"({unit or 'cm'}) and the plot area"
        )
    if not unit or plots > 1:
        pooling = "the mean of" if settings.plots == "pooled" else "a patch for each of"
        assumed = ["diameters in cm"] * (not unit) + [f"{pooling} {plots:,} plots"] * (plots > 1)
        notices.append(
            f"taken as {' and '.join(assumed)}: {HECTARE * density[kept].sum():,.0f} stems ha-1 and {basal_area:.1f} m2 ha-1"
        )
    patch = np.searchsorted(np.unique(plot[rows]), plot[kept])
    return Survey(
        types,
        pft[kept],
        dbh[kept],
        plots * density[kept],
        patch,
        np.full(plots, 1.0 / plots),
        np.zeros(plots),
        notices,
    )
