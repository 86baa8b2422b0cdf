"""The parameters to fit: where each lies in a config, its bounds, and the scale on which it is searched."""

import typing
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from crownwise.analysis.calibration.sites import Site
from crownwise.errors import InputError
from crownwise.io.config.base import Section
from crownwise.io.config.calibration import FreeParameter, Prior
from crownwise.io.config.host_settings import PROCESSES, SETTINGS, setting_of
from crownwise.io.config.schema import Config
from crownwise.state.parameters.declaration import Parameter, suggestion
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters

_PLANTS = "vegetation.parameters."
#: The sections of the config whose numbers describe the land, and not the run.
_SECTIONS = ("soil", "vegetation", "disturbance")


@dataclass(frozen=True)
class Free:
    """A position is the value on the search's scale, where 1 is a large change of any parameter.

    A parameter of one sign is searched by ratios, down to a tenth of where it starts, and others by differences.
    """

    name: str
    #: In a config, and the plant type that it is of, if any.
    key: str
    pft: str | None
    unit: str
    start: float
    bounds: tuple[float, float]
    bounds_given: bool
    prior: Prior | None

    @cached_property
    def _knee(self) -> float:
        """The size under which the scale is linear."""
        (low, high), width = self.bounds, self.bounds[1] - self.bounds[0]
        if low < 0.0 < high:
            return 100.0 * width
        return max(min(abs(low), abs(high)), abs(self.start) / 10.0 or width / 100.0)

    @cached_property
    def _stride(self) -> float:
        return min(1.0, float(np.ptp(np.arcsinh(np.array(self.bounds) / self._knee))) / 4.0)

    def position(self, value: float) -> float:
        return float(np.arcsinh(value / self._knee) / self._stride)

    def value(self, position: float) -> float:
        """Rounded, so that what is written in a config is exactly what was run."""
        return float(np.clip(float(f"{self._knee * np.sinh(position * self._stride):.6g}"), *self.bounds))

    def slope(self, position: float) -> float:
        return float(self._knee * self._stride * np.cosh(position * self._stride))

    def applies(self, type_names: Iterable[str]) -> bool:
        return self.pft is None or self.pft in type_names


def _parts(annotation: object) -> list[object]:
    """What a key may hold, leaving out what is inside a list or a mapping."""
    inner = () if typing.get_origin(annotation) in (list, dict) else typing.get_args(annotation)
    return [annotation, *(part for each in inner for part in _parts(each))]


def _config_numbers(kind: type[Section], prefix: str) -> dict[str, tuple[float, float]]:
    """The keys that hold a number with declared bounds."""
    found = {}
    for name, field in kind.model_fields.items():
        parts = _parts(field.annotation)
        limits = [
            getattr(limit, end) for end in ("ge", "le") for limit in field.metadata if hasattr(limit, end)
        ]
        if float in parts and len(limits) == 2:
            found[prefix + name] = limits[0], limits[1]
        for part in parts:
            if isinstance(part, type) and typing.get_origin(part) is None and issubclass(part, Section):
                found |= _config_numbers(part, f"{prefix}{name}.")
    return found


def _declared(declared: Parameter, name: str) -> tuple[str, tuple[float, float]]:
    if declared.options:
        raise InputError(f"calibration.parameters: {name} names an option, and only numbers can be fitted")
    return declared.unit, declared.bounds


def _locate(
    name: str, sites: Sequence[Site]
) -> tuple[str, str | None, float | None, str, tuple[float, float]]:
    """Its key, plant type, value at the first site that has it, unit and declared bounds."""
    pft, _, last = name.removeprefix(_PLANTS).rpartition(".")
    for site in sites:
        if pft in site.type_names and last in PlantType.fields:
            value = float(site.plants[last][site.type_names.index(pft)])
            return f"{_PLANTS}{pft}.{last}", pft, value, *_declared(PlantType.fields[last], name)
    config = sites[0].config
    if name.removeprefix(PROCESSES) in Parameters.fields:
        about = _declared(Parameters.fields[last], name)
        return PROCESSES + last, None, setting_of(config, PROCESSES + last), *about
    numbers = {
        key: bounds for key, bounds in _config_numbers(Config, "").items() if key.startswith(_SECTIONS)
    }
    if name in numbers:
        given = reduce(
            lambda part, key: getattr(part, key, None), name.split("."), typing.cast(typing.Any, config)
        )
        return name, None, setting_of(config, name) if name in SETTINGS else given, "", numbers[name]
    types = list(dict.fromkeys(own for site in sites for own in site.type_names))
    if last in PlantType.fields and pft not in ("soil", "physics"):
        raise InputError(
            f"calibration.parameters: {name} needs a plant type of a fitted site, as in "
            f"{next(iter(types), 'type')}.{last}. Those have {', '.join(types)}"
        )
    known = [*(f"{own}.{field}" for own in types for field in PlantType.fields), *Parameters.fields, *numbers]
    raise InputError(f"calibration.parameters: unknown parameter {name!r}. {suggestion(name, known)}")


def _free(asked: FreeParameter, sites: Sequence[Site]) -> Free:
    name = asked.name.strip()
    key, pft, value, unit, (least, most) = _locate(name, sites)
    low, high = asked.bounds or (least, most)
    if low < least or high > most:
        raise InputError(
            f"calibration.parameters: the bounds of {name} must lie within {least:g} to {most:g} {unit}"
        )
    if asked.prior and not low <= asked.prior.mean <= high:
        raise InputError(
            f"calibration.parameters: the prior's mean of {name} must be from {low:g} to {high:g} {unit}"
        )
    if value is None:
        raise InputError(
            f"calibration.parameters: {name} has no default, so set it in the config, as a place to start"
        )
    return Free(
        name, key, pft, unit, float(np.clip(value, low, high)), (low, high), bool(asked.bounds), asked.prior
    )


def free_parameters(asked: Sequence[FreeParameter], sites: Sequence[Site]) -> list[Free]:
    if not asked:
        raise InputError("name what to fit under calibration.parameters, such as temperate_conifer.vcmax25")
    found = [_free(each, [site for site in sites if site.fitted]) for each in asked]
    for k, free in enumerate(found):
        if free.key in [other.key for other in found[:k]]:
            raise InputError(f"calibration.parameters: {free.name} is named twice")
    return found


def values_at(
    type_names: Iterable[str], parameters: Sequence[Free], positions: Iterable[float]
) -> dict[str, float]:
    """By config key, for a site with these plant types."""
    return {
        free.key: free.value(at)
        for free, at in zip(parameters, positions, strict=True)
        if free.applies(type_names)
    }
