"""Running kernels as plain Python, where a debugger, `print` and coverage can see them.

Kernels read a record's fields as attributes, so records are wrapped in views that write through.
"""

import functools
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

R = TypeVar("R")


class RecordView:
    """One record. A subclass for each dtype has its fields."""

    __slots__ = ("_floats", "_integers", "_record")

    def __init__(self, record: Any) -> None:
        self._record = record
        self._floats = np.asarray(record).reshape(1).view(np.float64)
        self._integers = self._floats.view(np.int64)

    def __getattr__(self, name: str) -> Any:
        """Arrays and nested records are wrapped on first use, and then kept in their slots."""
        if name not in self._record.dtype.names:
            raise AttributeError(name)
        part = view(self._record[name])
        setattr(self, name, part)
        return part

    def __repr__(self) -> str:
        return f"record({', '.join(self._record.dtype.names)})"


def _number(slot: int, whole: bool) -> property:
    def read(record: RecordView) -> Any:
        return record._integers.item(slot) if whole else record._floats[slot]

    def write(record: RecordView, value: Any) -> None:
        (record._integers if whole else record._floats)[slot] = value

    return property(read, write)


@functools.cache
def _view_class(dtype: Any) -> type[RecordView]:
    numbers = {
        name: _number(offset // 8, kind.kind == "i")
        for name, (kind, offset) in dtype.fields.items()
        if kind.kind in "if"
    }
    parts = tuple(name for name in dtype.names if name not in numbers)
    return type("RecordView", (RecordView,), {"__slots__": parts, **numbers})


def _holds_records(value: Any) -> bool:
    return type(value) is np.void or (type(value) is np.ndarray and value.dtype.names is not None)


def view(value: Any) -> Any:
    """A record as a view, an array of records as a list of views, and anything else as it is."""
    if not _holds_records(value):
        return value
    return [view(part) for part in value] if value.ndim else _view_class(value.dtype)(value)


def interpret(function: Callable[..., R], *arguments: Any) -> R:
    if not any(map(_holds_records, arguments)):
        return function(*arguments)
    # As in compiled code, the branch of a `where` that is not taken may divide by zero.
    with np.errstate(all="ignore"):
        return function(*map(view, arguments))
