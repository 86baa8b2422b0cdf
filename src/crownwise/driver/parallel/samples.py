"""The values that set an ensemble's members apart."""

import contextlib
import itertools
import math
from collections.abc import Callable
from pathlib import Path

import numpy as np

from crownwise.errors import InputError
from crownwise.io.config.ensemble import DOTTED_KEY, MAX_MEMBERS, Ensemble, LatinHypercube, check_keys
from crownwise.io.tables.numbers import MISSING_WORDS, NumberStyle
from crownwise.io.tables.table import Table
from crownwise.io.tables.text import decode, read_bytes

Value = bool | int | float | str
#: By dotted key, a value for each member.
Samples = dict[str, list[Value]]
MAX_TABLE_BYTES = 2**27


def draw_samples(ensemble: Ensemble) -> Samples:
    if ensemble.latin_hypercube:
        return _latin_hypercube(ensemble.latin_hypercube)
    if ensemble.table:
        return _read_table(ensemble.table)
    grid = ensemble.grid or {}
    columns = zip(*itertools.product(*grid.values()), strict=True)
    return dict(zip(grid, map(list, columns), strict=True))


def _latin_hypercube(design: LatinHypercube) -> Samples:
    """McKay et al. (1979): each key has one sample in each of as many equal parts of its range as there are members."""
    random, count, samples = np.random.default_rng(design.seed), design.members, {}
    for dotted, (low, high) in design.ranges.items():
        shares = (np.argsort(random.random(count)) + random.random(count)) / count
        samples[dotted] = (low + (high - low) * shares).tolist()
    return samples


class _MemberTable(Table):
    def _find_header(self, recognised: Callable[[str], bool]) -> None:
        """Every row is a member, though one of words or paths may look like a row of units."""
        super()._find_header(recognised)
        self._first_line = self._header_line + 1


def _read_table(path: Path) -> Samples:
    text = decode(read_bytes(path, MAX_TABLE_BYTES), path)
    header = next((line for line in text.split("\n") if line.strip() and not line.startswith("#")), "")

    def is_key(name: str) -> bool:
        return bool(DOTTED_KEY.fullmatch(name)) and name in header.casefold()

    if not DOTTED_KEY.search(header):
        raise InputError(f"{path}: its first line must name config keys, such as forcing.co2")
    table = _MemberTable(text, str(path), is_key, NumberStyle())
    names = [name for name in table.names if name]  # pandas and R leave their column of row numbers unnamed
    try:
        check_keys([table.written[name] for name in names])
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    if len(table.line_numbers) > MAX_MEMBERS:
        raise InputError(f"{path}: has more than the limit of {MAX_MEMBERS:,} members")
    return {table.written[name]: _column(table, name) for name in names}


def _column(table: Table, name: str) -> list[Value]:
    texts = [text.strip() for text in table.texts(name)[name]]
    switches = {"true": True, "false": False}
    if all(text.lower() in switches for text in texts):
        return [switches[text.lower()] for text in texts]
    try:
        values = list(map(_exactly, table.numbers(name)[name].tolist(), texts))
    except InputError:  # words, which the config will judge
        values = [math.nan if text.lower() in MISSING_WORDS - {"none"} else text for text in texts]
    for row, value in enumerate(values):
        if isinstance(value, float) and math.isnan(value):
            raise InputError(f"{table.at(row)}: {table.written[name]} is missing. Every member needs a value")
    return values


def _exactly(number: float, text: str) -> Value:
    """pandas may miss a number's last bit, and a member must equal a run with the same text in its config."""
    for kind in (int, float):
        with contextlib.suppress(ValueError, OverflowError):
            if math.isclose(exact := kind(text), number, rel_tol=1e-9):
                return exact
    return number
