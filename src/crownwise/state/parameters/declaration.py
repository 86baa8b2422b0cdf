"""How a parameter is declared, and how a set of values is checked."""

import dataclasses
import difflib
import math
from collections.abc import Iterable, Mapping
from typing import Any

from crownwise.errors import InputError
from crownwise.jit.records import Field, Record


@dataclasses.dataclass(frozen=True, kw_only=True)
class Parameter(Field):
    value: float
    bounds: tuple[float, float]
    source: str
    #: Where the value is one of a few named options, their names in the order of their codes.
    options: tuple[str, ...] = ()


def parameter(value: float, unit: str, low: float, high: float, meaning: str, source: str) -> Any:
    return Parameter(unit, meaning, value=value, bounds=(low, high), source=source)


def choice(options: tuple[str, ...], meaning: str, source: str) -> Any:
    """A parameter that names an option. The first is the default."""
    return Parameter("1", meaning, value=0, bounds=(0, len(options) - 1), source=source, options=options)


def suggestion(name: object, known: Iterable[str]) -> str:
    """The end of an error message about an unknown name."""
    known = list(known)
    spelled = {option.lower(): option for option in known}
    nearest = difflib.get_close_matches(str(name).lower()[:200], spelled, n=1, cutoff=0.0)
    listing = f" The choices are {', '.join(known)}." if len(known) <= 20 else ""
    return f"Did you mean {spelled[nearest[0]]!r}?{listing}" if nearest else "There are none here."


def checked_value(kind: type[Record], name: str, value: object, where: str) -> float:
    """One parameter's value as a number, or an error that names the fault."""
    declared = kind.fields.get(name)
    if declared is None:
        raise InputError(f"{where}: unknown parameter {name!r}. {suggestion(name, kind.fields)}")
    if declared.options:
        if value in declared.options:
            return float(declared.options.index(value))
        if isinstance(value, bool) or value not in range(len(declared.options)):
            raise InputError(f"{where}.{name}: {value!r} is no option. {suggestion(value, declared.options)}")
    try:
        number = math.nan if isinstance(value, bool) else float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        number = math.nan
    low, high = declared.bounds
    if not low <= number <= high:
        raise InputError(
            f"{where}.{name}: {value!r} must be a number from {low:g} to {high:g} ({declared.unit})"
        )
    return number


def fill(kind: type[Record], record: Any, overrides: Mapping[str, object], where: str) -> None:
    """Set every field of `record` to its default, or to its checked override."""
    values = {name: declared.value for name, declared in kind.fields.items()}
    values.update({name: checked_value(kind, name, value, where) for name, value in overrides.items()})
    for name, value in values.items():
        record[name] = value
