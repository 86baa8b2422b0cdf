"""The arrays that a host reads and writes, and their passage to and from the model."""

import warnings
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from crownwise.bmi.names import Output, Volume
from crownwise.engine import exchange
from crownwise.engine.model import Model
from crownwise.errors import CallOrderError, InputError, InputNotice
from crownwise.jit.compiler import bind
from crownwise.jit.records import Floats, Integers
from crownwise.state.cell import INPUT_BOUNDS, WEATHER, Inputs
from crownwise.state.parameters.constants import TINY, WATER_DENSITY
from crownwise.state.report import Condition, Report
from crownwise.state.variables import Instant, Mean

#: A host's porosity may be this much above the one that crownwise finds for the same soil.
POROSITY_MARGIN = 0.15


def _lay_out(widths: Mapping[str, int], size: int) -> tuple[Floats, dict[str, Floats], Integers]:
    """One array for all the variables, a view of it for each, and a layout with offsets and widths."""
    layout = np.full((len(widths), 5), -1, np.int64)
    layout[:, exchange.WIDTH] = list(widths.values())
    ends = size * np.cumsum(layout[:, exchange.WIDTH])
    layout[:, exchange.OFFSET] = ends - size * layout[:, exchange.WIDTH]
    values = np.full(ends[-1], np.nan)
    views = {
        name: values[first:end]
        for name, first, end in zip(widths, layout[:, exchange.OFFSET], ends, strict=True)
    }
    return values, views, layout


class OutputBuffer:
    """An output is worked out from the time that a host first asks for it, and after every call from then on."""

    def __init__(self, variables: Mapping[str, Output], model: Model, size: int) -> None:
        widths = {name: model.soil_layers if variable.layered else 1 for name, variable in variables.items()}
        self._values, self.views, self._layout = _lay_out(widths, size)
        self._variables, self._wanted = variables, set[str]()
        for row, variable in zip(self._layout, variables.values(), strict=True):
            if isinstance(variable, Volume):
                continue
            now = variable.field
            if isinstance(variable, Mean):
                row[exchange.SLOT], row[exchange.WEIGHT_SLOT] = (
                    Report.slot(variable.field),
                    Report.slot(variable.weight) if variable.weight else -1,
                )
                now = variable.at_first
            if now:
                row[exchange.CONDITION_SLOT] = Condition.slot(now)
        self.attach(model)

    def attach(self, model: Model) -> None:
        """Serve another model of the same shape from the same arrays."""
        self._model = model
        wanted = {name: own for name, own in self._variables.items() if name in self._wanted}
        self._volumes = {name: own for name, own in wanted.items() if isinstance(own, Volume)}
        self._describes = any(isinstance(own, Instant) for own in wanted.values())
        layout = self._layout[[name in wanted for name in self._variables]]
        self._give = bind(
            exchange.give_outputs, model.cells, model.conditions, model.cell_numbers, layout, self._values
        )

    def watch(self, names: Collection[str]) -> None:
        """Keep these up to date from now on."""
        if not self._wanted.issuperset(names):
            self._wanted.update(names)
            self.attach(self._model)
            self.refresh()

    def refresh(self, stepped: bool = False) -> None:
        """Before any step, some means stand for the state too. So only a caller that has `stepped` may skip that."""
        model = self._model
        if self._describes or not stepped:
            model.describe()
        self._give()
        for name, volume in self._volumes.items():
            sums = model.cells["this_call"]
            metres = sum(sums[field] for field in volume.fields) / WATER_DENSITY
            scale = model.setup["step"] if volume.unit == "m" else 1.0 / np.maximum(sums["weight"], TINY)
            self.views[name][model.cell_numbers] = scale * metres


class InputBuffer:
    """`fields` maps each BMI name to its field of `Inputs`. Values at nodes that have no cell are ignored."""

    def __init__(self, fields: Mapping[str, str], model: Model, size: int, own_weather: bool) -> None:
        self._fields, self._size = dict(fields), size
        widths = {
            name: model.soil_layers if Inputs.dtype[field].ndim else 1 for name, field in fields.items()
        }
        self._values, self.views, self._layout = _lay_out(widths, size)
        self._layout[:, exchange.SLOT] = [Inputs.slot(field) for field in fields.values()]
        self._bounds = np.array([INPUT_BOUNDS[field] for field in fields.values()])
        self._shown = np.full(len(self._values) if own_weather else 0, np.nan)
        self._cell_of_node = np.full(size, -1)
        self._cell_of_node[model.cell_numbers] = np.arange(len(model.cells))
        self._limits = {name: INPUT_BOUNDS[field] for name, field in fields.items()}
        self._serve(model)
        self.copy_from_model()
        self._first = self._values.copy()

    def attach(self, model: Model) -> None:
        """Serve another model of the same shape from the same arrays. Inputs that the host has left take its values."""
        given, changed = self._values.copy(), self._values != self._first
        self._serve(model)
        self.copy_from_model()
        self._first = self._values.copy()
        self._values[changed] = given[changed]

    def _serve(self, model: Model) -> None:
        self._model, fields, size = model, self._fields, self._size
        self._taken_over = {
            name: model.cells["taken_over"][:, WEATHER.index(field)]
            for name, field in fields.items()
            if len(self._shown) and field in WEATHER
        }
        self._take = bind(
            exchange.take_inputs,
            model.cells,
            model.cell_numbers,
            self._layout,
            self._bounds,
            self._values,
            self._shown,
        )
        #: For an input of one value: its bounds, its place, and any mark that the host has taken it over.
        self.single: dict[str, tuple[float, float, Any, Any]] = {
            name: (*self._limits[name], view.data, self._taken_over.get(name, np.zeros(0)).data)
            for name, view in self.views.items()
            if len(view) == 1
        }
        self._watched = next((name for name, field in fields.items() if field == "soil_moisture"), "")
        if self._watched:
            soils, layers = model.soils, model.soil_layers
            porosity = np.max(soils["saturated_water"] / (WATER_DENSITY * soils["thickness"]), axis=1)[
                :, :layers
            ]
            self._wettest = np.full(size * layers, np.inf)
            self._wettest.reshape(size, layers)[model.cell_numbers] = porosity + POROSITY_MARGIN

    def saved(self) -> Floats:
        return np.concatenate([self._values, self._shown])

    def put_back(self, saved: Floats) -> None:
        self._values[:], self._shown[:] = saved[: len(self._values)], saved[len(self._values) :]

    def copy_from_model(self) -> None:
        for name, field in self._fields.items():
            by_node = self.views[name].reshape(self._size, -1)
            values = self._model.cells["inputs"][field].reshape(len(self._model.cells), -1)
            by_node[self._model.cell_numbers] = values[:, : by_node.shape[1]]

    def set(self, name: str, source: Any, indices: Integers | None = None) -> None:
        view, (low, high) = self.views[name], self._limits[name]
        try:
            values = np.asarray(source, np.float64)
        except (TypeError, ValueError):
            raise InputError(f"{name}: needs numbers, not {source!r}") from None
        if isinstance(source, np.ma.MaskedArray):
            values = np.where(np.ma.getmaskarray(source), np.nan, values)
        expected = len(view if indices is None else indices)
        if values.size != expected:
            raise InputError(f"{name}: got {values.size} values, but needs {expected}")
        places, values = np.arange(expected) if indices is None else indices, values.ravel()
        cells = self._cell_of_node[places // (len(view) // self._size)]
        impossible = ~((values >= low) & (values <= high)) & (cells >= 0)
        if impossible.any():
            raise self._complaint(name, places[impossible][0], values[impossible][0])
        view[places] = values
        if name in self._taken_over:
            self._taken_over[name][cells[cells >= 0]] = 1.0

    def _complaint(self, name: str, index: int, value: float) -> InputError:
        low, high = self._limits[name]
        where = f" at index {index}" if len(self.views[name]) > 1 else ""
        unit = Inputs.fields[self._fields[name]].unit
        return InputError(
            f"{name}: {value:g}{where} is impossible; it must be from {low:g} to {high:g} {unit}"
        )

    def hold_in_model(self) -> None:
        """Let the model keep what the host has set so far, even if it has not set everything."""
        for name, field in self._fields.items():
            if name not in self._taken_over or self._taken_over[name].any():
                values = self.views[name].reshape(self._size, -1)[self._model.cell_numbers]
                self._model.cells["inputs"][field].reshape(len(values), -1)[:, : values.shape[1]] = values

    def give_to_model(self) -> None:
        fault = self._take()
        if fault < 0:
            if self._watched and (self.views[self._watched] > self._wettest).any():
                name, self._watched = self._watched, ""
                warnings.warn(
                    f"{name} is far above this soil's porosity, and counts as saturated. It is per volume of the "
                    "whole soil, rock included",
                    InputNotice,
                    stacklevel=4,
                )
            return
        unset = [
            name
            for name, view in self.views.items()
            if np.isnan(view.reshape(self._size, -1)[self._model.cell_numbers]).any()
        ]
        if unset:
            raise UnsetInputError(f"Cannot step: not set, or NaN: {', '.join(unset)}")
        row = int(np.searchsorted(self._layout[:, exchange.OFFSET], fault, side="right")) - 1
        raise self._complaint(
            list(self.views)[row], fault - self._layout[row, exchange.OFFSET], self._values[fault]
        )

    def show(self, weather: Floats) -> None:
        model = self._model
        exchange.show_weather(
            model.setup, model.cells, model.cell_numbers, self._layout, weather, self._values, self._shown
        )


class UnsetInputError(InputError, CallOrderError):
    """A step was asked for before an input had a value."""
