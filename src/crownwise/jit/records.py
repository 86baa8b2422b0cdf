"""Records: annotated classes that declare a NumPy structured type, one field at a time.

Kernels are annotated with the class, so mypy checks `cohorts.dbh`; at run time they get a NumPy record.
Fusion, restart files and the docs walk the same declarations, so none can miss a field.
"""

import dataclasses
import enum
import inspect
import math
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np
from numba.core import cgutils, types
from numpy.typing import NDArray

from crownwise.jit.primitives import primitive

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Truths = NDArray[np.bool_]
#: A NumPy array of records, as Python sees it.
Records = NDArray[Any]

CACHE_LINE = 64


class Fusion(enum.Enum):
    """What a field becomes when two cohorts or two patches merge."""

    BY_PLANTS = "mean over plants"
    BY_AREA = "mean over area"
    SUM = "sum"
    SHARED = "equal in both"
    RECOMPUTED = "recomputed"


@dataclasses.dataclass(frozen=True)
class Field:
    """One declared quantity. `saved` is false where it follows from other fields or from the config."""

    unit: str
    meaning: str
    fusion: Fusion = Fusion.RECOMPUTED
    shape: tuple[int, ...] | None = None
    saved: bool = True


def field(unit: str, meaning: str, fusion: Fusion = Fusion.RECOMPUTED, **options: Any) -> Any:
    return Field(unit, meaning, fusion, **options)


def derived(unit: str, meaning: str, *shape: int) -> Any:
    """A field that restart files leave out."""
    return Field(unit, meaning, shape=shape or None, saved=False)


class Record:
    """Subclass it and annotate fields as float, int, Floats, Integers or another Record.

    Arrays without a shape of their own take the class's `length`.
    """

    dtype: ClassVar[np.dtype[Any]]
    fields: ClassVar[dict[str, Any]]

    def __init_subclass__(cls, length: int = 0) -> None:
        cls.fields = {}
        layout: dict[str, list[Any]] = {"names": [], "formats": [], "offsets": []}
        offset = 0
        for name, kind in inspect.get_annotations(cls).items():
            if isinstance(kind, type) and issubclass(kind, Record):
                cls.fields[name], dtype = kind, kind.dtype
            else:
                declared = cls.fields[name] = getattr(cls, name)
                element = np.int64 if kind in (int, Integers) else np.float64
                dtype = np.dtype(element if kind in (int, float) else (element, declared.shape or (length,)))
            if dtype.itemsize >= CACHE_LINE:
                offset = _round_up(offset)
            for key, value in zip(layout, (name, dtype, offset), strict=True):
                layout[key].append(value)
            offset += dtype.itemsize
        cls.dtype = np.dtype({**layout, "itemsize": _round_up(offset)}, align=True)  # type: ignore[call-overload]

    @classmethod
    def allocate(cls, *shape: int) -> Records:
        """Zeroed records that start on a cache line."""
        size = math.prod(shape) * cls.dtype.itemsize
        memory = np.zeros(size + CACHE_LINE, np.uint8)
        start = -memory.ctypes.data % CACHE_LINE
        return memory[start : start + size].view(cls.dtype).reshape(shape)

    @classmethod
    def slot(cls, name: str) -> int:
        """Where a field starts in `flat(record)`."""
        assert cls.dtype.fields is not None
        return int(cls.dtype.fields[name][1]) // 8

    @classmethod
    def walk(cls, records: Records, prefix: str = "") -> Iterator[tuple[str, Field, Records]]:
        """Every field's dotted name, declaration and view of `records`, nested records included."""
        for name, declared in cls.fields.items():
            if isinstance(declared, Field):
                yield prefix + name, declared, records[name]
            else:
                yield from declared.walk(records[name], f"{prefix}{name}.")


def _round_up(offset: int) -> int:
    return -(-offset // CACHE_LINE) * CACHE_LINE


def _flat(record: Any) -> Any:
    kind = types.Array(types.float64, 1, "C")

    def lower(context: Any, builder: Any, call: Any, values: Any) -> Any:
        array = context.make_array(kind)(context, builder)
        item, count = cgutils.intp_t(8), cgutils.intp_t(record.size // 8)
        data = builder.bitcast(values[0], array.data.type)
        context.populate_array(array, data=data, shape=[count], strides=[item], itemsize=item, meminfo=None)
        return array._getvalue()

    return kind(record), lower


@primitive(_flat)
def flat(record: Any) -> Floats:
    """Inside a kernel, a record of floats as one array, for code that treats every field alike."""
    return record._floats
