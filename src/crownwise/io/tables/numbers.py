"""Numbers as people type them: decimal commas, thousands marks, odd minus signs and marks for missing."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from crownwise.errors import InputError
from crownwise.jit.records import Floats

MISSING_WORDS = frozenset(
    (
        "",
        "-",
        "--",
        "---",
        "–",
        "—",
        ".",
        "?",
        "*",
        "na",
        "n/a",
        "n.a.",
        "<na>",
        "nan",
        "null",
        "none",
        "nd",
        "missing",
        "#n/a",
        "#div/0!",
        "#value!",
        "#num!",
        "#ref!",
        "#nv",
        "\\n",
    )
)
MISSING_NUMBERS = (
    -99.0,
    -99.9,
    -99.99,
    -999.0,
    -999.9,
    -999.99,
    -6999.0,
    -7999.0,
    -9999.0,
    -9999.9,
    -9999.99,
    -99999.0,
    -999999.0,
)

_CLEANING = str.maketrans(
    {"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "\u200b": None, "’": " ", "'": " "}
)
#: Could be a whole number with a mark between its thousands.
_GROUPED = r"[-+]?[1-9]\d{{0,2}}({0}\d{{3}})+"


@dataclass(frozen=True)
class NumberStyle:
    """`decimal` is found from the table if it is None. `missing` adds to the usual marks."""

    decimal: str | None = None
    missing: Sequence[float | str] = ()


def blank_marks(values: Floats, style: NumberStyle) -> Floats:
    marks = [*MISSING_NUMBERS, *(mark for mark in style.missing if not isinstance(mark, str))]
    return np.where(np.isin(values, marks) | np.isin(values, np.array(marks, np.float32)), np.nan, values)


def _is_decimal(mark: str, spelling: str) -> bool:
    """Whether this spelling shows that `mark` is the decimal mark."""
    last = max(spelling.rfind("."), spelling.rfind(","))
    return (
        last >= 0 and spelling[last] == mark and not re.fullmatch(_GROUPED.format(re.escape(mark)), spelling)
    )


def parse_numbers(
    columns: Mapping[str, Any], style: NumberStyle, locate: Callable[[str, int], str]
) -> dict[str, Floats]:
    """Columns of text, as pandas Series. One whose decimal mark is in doubt follows the others."""
    missing = MISSING_WORDS | {mark.casefold() for mark in style.missing if isinstance(mark, str)}
    codes, spellings = {}, {}
    for name, column in columns.items():
        codes[name], unique = column.factorize()
        stripped = (text.strip().casefold() for text in unique)
        spellings[name] = ["" if text in missing else text.translate(_CLEANING).strip() for text in stripped]

    def refuse(name: str, k: int, problem: str) -> InputError:
        return InputError(
            f"{locate(name, int(np.argmax(codes[name] == k)))}: {spellings[name][k]!r} {problem}"
        )

    shown = {
        name: next((mark for mark in ",." if any(_is_decimal(mark, text) for text in texts)), None)
        for name, texts in spellings.items()
    }
    usual = next((mark for mark in ",." if mark in shown.values()), None)
    values = {}
    for name, texts in spellings.items():
        decimal = style.decimal or shown[name] or usual
        grouped = _GROUPED.format("[ .]" if decimal == "," else "[ ,]")
        pattern = re.compile(rf"({grouped}|[-+]?\d*)({re.escape(decimal or '.')}\d*)?([ed][-+]?\d+)?")
        plain = str.maketrans({" ": None, ",": None, ".": None, "d": "e"} | {decimal or ".": "."})
        parsed = np.full(len(texts), np.nan)
        for k, text in enumerate(texts):
            if decimal is None and "," in text:
                raise refuse(
                    name, k, "could have a decimal comma or a thousands mark. Set `decimal` to ',' or '.'"
                )
            try:
                if text:
                    parsed[k] = float(text.translate(plain) if pattern.fullmatch(text) else "not a number")
            except ValueError:
                raise refuse(name, k, "is not a number. If it marks a gap, list it under `missing`") from None
        values[name] = parsed[codes[name]]
    return values
