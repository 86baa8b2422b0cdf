"""Choosing a table's rows by their values, as for one site among many."""

from collections.abc import Mapping

import numpy as np

from crownwise.errors import InputError
from crownwise.io.inventory.stems import codes_of
from crownwise.io.tables.table import Table, tidy
from crownwise.state.parameters.declaration import suggestion


def select_rows(table: Table, wanted: Mapping[str, str]) -> None:
    for given, value in wanted.items():
        if not (name := table.find(given)):
            raise InputError(
                f"select: {table.where} has no {given!r}. {suggestion(given, table.written.values())}"
            )
        rows, codes = codes_of(table.texts(name)[name])
        if (code := tidy(value).removesuffix(".0")) not in codes:
            raise InputError(
                f"select.{given}: no row of {table.where} has {value!r}. {suggestion(value, codes)}"
            )
        table.drop_rows(np.asarray(rows != codes.index(code)))
