"""Censuses of a plot, read as inventories are. The run's own inventory can be the first."""

import contextlib
import itertools
from dataclasses import dataclass

import numpy as np
import pandas as pd

from crownwise.engine.timeline import SECONDS_PER_DAY, Calendar
from crownwise.errors import InputError
from crownwise.io.config.files import TableFile
from crownwise.io.config.inventory import Inventory
from crownwise.io.config.load import load_section
from crownwise.io.config.observation import Observation
from crownwise.io.inventory.columns import open_tree_list
from crownwise.io.inventory.rows import alive_rows, drop_totals, labels, tag_columns
from crownwise.io.inventory.stems import codes_of, refuse_rows
from crownwise.io.inventory.tree_list import live_stems
from crownwise.io.observations.columns import columns_for
from crownwise.io.observations.selection import select_rows
from crownwise.io.observations.site import ObservedSite
from crownwise.io.tables.dates import parse_stamps
from crownwise.io.tables.numbers import MISSING_WORDS
from crownwise.io.tables.table import Table
from crownwise.jit.records import Floats, Integers
from crownwise.state.parameters.constants import HECTARE

_TAKEN_OVER = {"path", "patches", "member", "year", "plots"}


@dataclass(frozen=True)
class ObservedCensuses:
    """Each census has a row for each tree, with `plot`, `tag` ("" if it has none), `time` in years and `alive`.

    Live trees that were measured also have `pft`, `dbh` in cm, and `density` in their plot's hectare.
    """

    where: str
    censuses: list[pd.DataFrame]
    notices: list[str]


def in_years(calendar: Calendar, seconds: Integers | int) -> Floats:
    """Such as 2005.5."""
    year = calendar.dates(np.asarray(seconds) // SECONDS_PER_DAY)[0]
    first, after = calendar.month_start(year, 1), calendar.month_start(year + 1, 1)
    return np.asarray(year + (np.asarray(seconds) / SECONDS_PER_DAY - first) / (after - first))


def _times(table: Table, columns: dict[str, str], settings: Observation, notices: list[str]) -> Floats | None:
    role = next((role for role in ("year", "date") if role in columns), None)
    if role is None:
        return None
    rows, codes = labels(table, columns, role, notices)
    if role == "date":
        standard, texts = Calendar("standard"), np.array(codes, object)[rows]
        return in_years(
            standard, parse_stamps(texts, standard, settings.date_order, settings.date_format, table.at)[0]
        )
    years = pd.to_numeric(pd.Series(codes), errors="coerce").to_numpy(float)[rows]
    refuse_rows(
        table,
        columns[role],
        ~(years >= 1000),
        "That is no year. Name a column of dates as inventory.columns.date.",
    )
    return np.asarray(years)


def _read_trees(
    layout: Inventory, settings: Observation, site: ObservedSite, notices: list[str]
) -> pd.DataFrame:
    table, columns = open_tree_list(layout)
    own = drop_totals(table, columns, layout)
    select_rows(table, settings)
    every = np.ones(len(table.line_numbers), bool)
    plot, tag = pd.Series("", range(len(every))), pd.Series("", range(len(every)))
    for role in ("stand", "plot") if "plot" in columns else ():
        if role in columns:
            rows, codes = labels(table, columns, role, own)
            plot += "\n" + pd.Series(np.array(codes, object)[rows])
    tags = (
        columns_for("tag", (), table.names, settings, table.where)
        if "tag" in settings.columns
        else tag_columns(table)
    )
    for texts in table.texts(*tags).values() if tags else ():
        rows, codes = codes_of(texts)
        tag += pd.Series(
            np.array(["" if code in MISSING_WORDS else f"\n{code}" for code in codes], object)[rows]
        )
    stems = live_stems(
        table,
        columns | {"sub-" * k + "tag": name for k, name in enumerate(tags)},
        layout,
        list(site.types),
        every,
        own,
    )
    times, measured = _times(table, columns, settings, own), stems.pft >= 0
    notices += [f"{table.where}: {notice}" for notice in own if "not alive" not in notice]
    notices += [f"{table.where}: diameters are taken to be in cm"] * (not stems.unit)
    return pd.DataFrame(
        {
            "plot": plot,
            "tag": (plot + tag).where(tag != "", ""),
            "time": np.nan if times is None else times,
            "alive": alive_rows(table, columns, layout, every),
            "pft": np.array([*stems.types, ""], object)[stems.pft],
            "dbh": np.where(measured, np.round(100.0 * stems.dbh, 6), np.nan),
            "density": np.where(measured, HECTARE * stems.density, np.nan),
            "line": table.line_numbers,
        }
    )


def _split(trees: pd.DataFrame, where: str) -> list[pd.DataFrame]:
    """A census may run on into the next year, which then has other trees."""
    censuses: list[pd.DataFrame] = []
    for _, year in trees.groupby(np.floor(trees.time)):
        tags = year.tag[year.tag != ""]
        if (twice := tags.duplicated()).any():
            line = year.line[year.tag == tags[twice].iloc[0]].iloc[1]
            raise InputError(
                f"{where}, line {line}: this tag comes twice in one year. Give each stem its own, name another "
                "column as columns.tag, or set that to false"
            )
        last = censuses[-1] if censuses else None
        if (
            last is not None
            and len(tags)
            and year.time.min() - last.time.max() <= 1
            and not tags.isin(last.tag).any()
        ):
            censuses[-1] = pd.concat([last, year])
        else:
            censuses.append(year)
    return censuses


def _layouts(table: Table, settings: Observation, site: ObservedSite) -> tuple[Inventory, Inventory | None]:
    """The file's, and that of the run's own tree list. A file with the same headings is read the same way."""
    first, given = site.inventory, dict[str, object]()
    if first and not first.is_ed_pair:
        given = {"species": first.species}
        with contextlib.suppress(InputError):  # it may have been moved since the run
            if open_tree_list(first)[0].written == table.written:
                given = first.model_dump(exclude=_TAKEN_OVER, exclude_defaults=True)
    given |= settings.model_dump(include={*TableFile.model_fields, "path", "species"}, exclude_defaults=True)
    layout = load_section(Inventory, given | settings.inventory, "inventory")
    if layout.year is not None:
        raise InputError("inventory.year: every census is compared. To leave some out, set `first` or `last`")
    usable = first and not first.is_ed_pair and first.path.is_file() and first.path != layout.path
    return layout, first if usable else None


def read_censuses(table: Table, settings: Observation, site: ObservedSite) -> ObservedCensuses:
    (layout, first), notices = _layouts(table, settings, site), list[str]()
    trees = _read_trees(layout, settings, site, notices)
    start = float(in_years(site.calendar, site.start))
    if trees.time.isna().all():
        end = site.calendar.seconds(settings.last) if settings.last else site.end
        trees["time"] = float(in_years(site.calendar, end))
        notices += [
            f"{table.where} has no year or date, so it is taken as of the run's end. `last` sets another time"
        ] * (not settings.last)
    censuses = _split(trees, table.where)
    if len(censuses) == 1 and first and trees.tag.any():
        earlier = _read_trees(first, settings.model_copy(update={"select": {}}), site, [])
        earlier = earlier[np.floor(earlier.time) == first.year] if first.year else earlier
        if earlier.tag.any() and not earlier.time.min() >= trees.time.min():
            censuses = [*_split(earlier.fillna({"time": start}), str(first.path))[-1:], *censuses]
    if not any(one.tag.any() and other.tag.any() for one, other in itertools.pairwise(censuses)):
        notices.append(
            "Only stems are scored. Growth, deaths and recruits need the same tags in two censuses"
        )
    return ObservedCensuses(table.where, censuses, notices)
