"""crownwise behind the Basic Model Interface: control, time and values."""

import json
import math
import os
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from crownwise.bmi.buffers import InputBuffer, OutputBuffer
from crownwise.bmi.calibration import (
    is_parameter,
    locate,
    one_value,
    read_parameter,
    read_setting,
    write_parameter,
)
from crownwise.bmi.grid_methods import GridMethods, fill
from crownwise.bmi.grids import Grid, grid_of
from crownwise.bmi.names import published_names
from crownwise.driver.host_clock import TOLERANCE, follow_host, present
from crownwise.driver.run import open_quietly, open_simulation
from crownwise.driver.simulation import Simulation, Snapshot
from crownwise.errors import CallOrderError, InputError
from crownwise.io.config.coupling import Coupling
from crownwise.io.config.host_settings import SETTINGS, carried_over, with_host_settings
from crownwise.io.config.load import ConfigSource, load_config
from crownwise.io.config.schema import Config
from crownwise.jit.records import Floats, Integers
from crownwise.state.parameters.declaration import suggestion
from crownwise.state.parameters.plants import PlantType
from crownwise.state.variables import Scope

#: The end of a run that has none, for NextGen, which turns times into whole numbers (s).
NEXTGEN_END = 1e15
ARRAY, FLOAT = np.ndarray, np.dtype(np.float64)


@dataclass
class _Run:
    config: Config
    simulation: Simulation
    grid: Grid
    inputs: InputBuffer
    outputs: OutputBuffer
    #: The inputs, and the outputs that the host has asked for.
    views: dict[str, Floats]
    #: The time at which it was initialised.
    opened: float
    #: The outputs among those views that have one value.
    single: dict[str, Any] = field(default_factory=dict)


def _streams(config: Config) -> dict[str, tuple[str, ...]] | None:
    writes = config.output.model_fields_set or "every" in config.restart.model_fields_set
    return config.streams() if writes else None


class CrownwiseBmi(GridMethods):
    """A forest and its land surface as a BMI component. The manual's page on coupling is the guide."""

    #: Where pymt finds the files that describe the model.
    METADATA = str(Path(__file__).absolute().with_name("pymt"))

    def __init__(self) -> None:
        self._active: _Run | None = None
        self._names = published_names(Coupling(), Scope())

    @property
    def _run(self) -> _Run:
        if self._active is None:
            raise CallOrderError("The model is not running: call initialize first")
        return self._active

    # Control

    def initialize(self, config_file: ConfigSource) -> None:
        """Start from a YAML file, or from a mapping of the same shape."""
        if self._active:
            raise CallOrderError("The model is already running: call finalize before initialize")
        config = load_config(config_file)
        simulation = open_simulation(config)
        model = simulation.model
        grid = grid_of(config.grid, model.cells)
        names = published_names(
            config.coupling, config.scope, config.modes.prescribed_lai, config.forcing.longwave != "estimate"
        )
        simulation.begin(_streams(config))

        inputs = InputBuffer(names.inputs, model, grid.size, simulation.feed is not None)
        outputs = OutputBuffer(names.outputs, model, grid.size)
        self._names = names
        self._active = _Run(
            config, simulation, grid, inputs, outputs, dict(inputs.views), present(simulation)
        )
        self._publish(self._active)

    def update(self) -> None:
        """Move on by the length of one step, or to the run's end if that is nearer."""
        run = self._active or self._run
        simulation = run.simulation
        if simulation.open_step is not None:
            self.update_until(present(simulation) + simulation.timeline.step)
            return
        run.inputs.give_to_model()
        simulation.step()
        simulation.ahead = 0.0
        self._publish(run, True)

    def update_until(self, time: float) -> None:
        """Move to any time. A call that would pass the run's end by less than a step stops there."""
        run, now, end = self._run, self.get_current_time(), self.get_end_time()
        if not (math.isfinite(time) and time >= now - TOLERANCE):
            raise InputError(
                f"update_until({time}): the time must be finite, and not before the present {now:g} s"
            )
        time = end if now < end < time < end + run.simulation.timeline.step - TOLERANCE else float(time)
        if time > now + TOLERANCE:
            run.inputs.give_to_model()
            follow_host(run.simulation, time)
            self._publish(run, stepped=True)
        elif time > now:
            run.simulation.ahead += time - now  # or pymt would find the clock short, and take a whole step

    def finalize(self) -> None:
        """Finish the output files and write a restart file, if the config asks for any. A second call does nothing."""
        run, self._active = self._active, None
        if run:
            run.inputs.hold_in_model()
            run.simulation.close()

    def _publish(self, run: _Run, stepped: bool = False) -> None:
        run.outputs.refresh(stepped)
        if run.simulation.feed:
            run.inputs.show(run.simulation.feed.ahead(run.simulation.now)[0])

    def _start_over_with(self, run: _Run, key: str, value: float) -> None:
        """The first state and the spin-up follow from these values, so both are made again."""
        if present(run.simulation) != run.opened:
            raise CallOrderError(f"{key}: can be set only before the first step, of a run or of a restart")
        held = carried_over(run.config, json.loads(run.simulation.output.host_settings))
        config = with_host_settings(held, {key: value})
        fresh = open_quietly(config)
        differs = read_setting(run.config, run.simulation, key)[0] != value
        if differs and key.startswith("soil.") and (fresh.model.soils == run.simulation.model.soils).all():
            raise InputError(f"{key}: has no effect here, since every horizon, site or map has its own")
        run.simulation.give_way_to(fresh, _streams(config))
        run.config, run.simulation = config, fresh
        for buffer in (run.inputs, run.outputs):
            buffer.attach(fresh.model)
        self._publish(run)

    # Beyond BMI: saving and going back

    def snapshot(self) -> object:
        """A copy of everything, inputs included, to pass to `restore`. It holds only in this release."""
        return self._run.simulation.snapshot(), self._names, self._run.inputs.saved()

    def restore(self, snapshot: object) -> None:
        """Go back to a snapshot of this instance, or of another with the same config. Pointers stay valid."""
        run = self._run
        match snapshot:
            case (Snapshot() as state, names, np.ndarray() as inputs) if names == self._names:
                run.simulation.restore(state)
                run.inputs.put_back(inputs)
                run.outputs.refresh()
            case _:
                raise InputError("restore needs what snapshot returned, in a run with the same config")

    def save_restart(self, path: str | os.PathLike[str]) -> None:
        """Write a restart file now, for `restart.from`."""
        # The albedos follow that of a host's ground, which is about to take the value for the next step.
        if self._run.config.coupling.ground == "host":
            self._run.outputs.watch([name for name in self._names.outputs if "albedo" in name])
        self._run.inputs.hold_in_model()
        self._run.simulation.save_restart(Path(path))

    # Time

    def get_time_units(self) -> str:
        return "s"

    def get_start_time(self) -> float:
        """The time at `initialize`: zero, unless the run carries on from a restart file."""
        return self._active.opened if self._active else 0.0

    def get_current_time(self) -> float:
        return present(self._run.simulation)

    def get_end_time(self) -> float:
        timeline = self._run.simulation.timeline
        if timeline.end is not None:
            return float(timeline.end - timeline.start)
        return NEXTGEN_END if self._run.config.coupling.dialect == "nextgen" else sys.float_info.max

    def get_time_step(self) -> float:
        return float(self._run.simulation.timeline.step)

    # Variables

    def get_component_name(self) -> str:
        return "Crownwise"

    def get_input_var_names(self) -> tuple[str, ...]:
        """Before `initialize`, those of a config that asks for no options."""
        return tuple(self._names.inputs)

    def get_output_var_names(self) -> tuple[str, ...]:
        return tuple(self._names.outputs)

    def get_input_item_count(self) -> int:
        return len(self._names.inputs)

    def get_output_item_count(self) -> int:
        return len(self._names.outputs)

    def _known(self, name: str) -> str:
        if is_parameter(name):
            if name not in SETTINGS:
                locate(self._run.simulation.model, name)
        elif name not in self._names.inputs and name not in self._names.outputs:
            raise InputError(
                f"Unknown variable {name!r}. {suggestion(name, [*self._names.inputs, *self._names.outputs])}"
            )
        return name

    def get_var_units(self, name: str) -> str:
        if is_parameter(self._known(name)):
            return str(SETTINGS.get(name) or PlantType.fields[name.rpartition(".")[2]].unit)
        return self._names.unit(name)

    def get_var_type(self, name: str) -> str:
        self._known(name)
        return "float64"

    def get_var_itemsize(self, name: str) -> int:
        self._known(name)
        return 8

    def get_var_nbytes(self, name: str) -> int:
        outputs = self._run.outputs.views
        return (outputs[name] if name in outputs else self.get_value_ptr(name)).nbytes

    def get_var_grid(self, name: str) -> int:
        self._known(name)
        return 0

    def get_var_location(self, name: str) -> str:
        """`none` for parameters, and for values by soil layer, which lie cell by cell."""
        if is_parameter(self._known(name)) or self._names.layered(name):
            return "none"
        return self._active.grid.location if self._active else "node"

    def _grid(self, grid: int) -> Grid:
        if grid != 0:
            raise InputError(f"Unknown grid {grid!r}: every variable is on grid 0")
        return self._run.grid

    # Values

    def get_value_ptr(self, name: str) -> Floats:
        run = self._run
        if name in run.views:
            return run.views[name]
        if name in run.outputs.views:
            run.outputs.watch([name])
            view = run.views[name] = run.outputs.views[name]
            if len(view) == 1:
                run.single[name] = view.data
            return view
        if self._known(name) in SETTINGS:
            return read_setting(run.config, run.simulation, name)
        return read_parameter(run.simulation.model, name)

    def get_value(self, name: str, dest: Floats) -> Floats:
        place = (self._active or self._run).single.get(name)
        if place and type(dest) is ARRAY and dest.dtype is FLOAT and dest.shape == (1,):
            dest[0] = place[0]  # the common case, with no further call
            return dest
        return fill(dest, self.get_value_ptr(name), name)

    def get_value_at_indices(self, name: str, dest: Floats, inds: Integers) -> Floats:
        return fill(dest, self.get_value_ptr(name)[self._indices(name, inds)], name)

    def set_value(self, name: str, src: Floats) -> None:
        """Sets an input, or a parameter named like `sugar_maple.vcmax25` or `soil.depth`."""
        run = self._active or self._run
        try:  # the common case, with no further call
            low, high, place, taken_over = run.inputs.single[name]
            if type(src) is ARRAY and low <= (value := src.item()) <= high:
                place[0] = value
                if taken_over:
                    taken_over[0] = 1.0
                return
        except (KeyError, TypeError, ValueError):
            pass
        if name in run.inputs.views or not is_parameter(name):
            self._inputs_for(name).set(name, src)
        elif name in SETTINGS:
            self._start_over_with(run, name, one_value(name, src))
        else:
            write_parameter(run.simulation, name, src)
            run.outputs.refresh()

    def set_value_at_indices(self, name: str, inds: Integers, src: Floats) -> None:
        self._inputs_for(name).set(name, src, self._indices(name, inds))

    def _inputs_for(self, name: str) -> InputBuffer:
        inputs = self._run.inputs
        if name not in inputs.views:
            raise InputError(f"{self._known(name)} is an output, and cannot be set this way")
        return inputs

    def _indices(self, name: str, inds: Any) -> Integers:
        indices, size = np.ravel(inds), len(self.get_value_ptr(name))
        if indices.size and (indices.dtype.kind not in "iu" or indices.min() < 0 or indices.max() >= size):
            raise InputError(f"{name}: indices must be whole numbers from 0 to {size - 1}")
        return indices.astype(np.int64)
