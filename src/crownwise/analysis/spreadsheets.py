"""Writing tables that are safe to open in a spreadsheet."""

from pathlib import Path

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@")


def _as_text(cell: object) -> object:
    """A spreadsheet would run a user's name that starts like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS) else cell


def write_table(table: pd.DataFrame, path: Path) -> None:
    safe = table.apply(
        lambda column: column if pd.api.types.is_numeric_dtype(column) else column.map(_as_text)
    )
    safe.rename(columns=_as_text).to_csv(path, index=False, float_format="%.6g", encoding="utf-8")
