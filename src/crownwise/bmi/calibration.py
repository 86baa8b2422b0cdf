"""Plant parameters as BMI values, named `type.parameter`. They are not listed among the inputs."""

from typing import Any

import numpy as np

from crownwise.driver.simulation import Simulation
from crownwise.engine.model import Model
from crownwise.errors import InputError
from crownwise.jit.records import Floats
from crownwise.state.parameters.declaration import checked_value, suggestion
from crownwise.state.parameters.plants import PlantType


def is_parameter(name: object) -> bool:
    return isinstance(name, str) and "." in name


def locate(model: Model, name: str) -> tuple[int, str]:
    """The type's index and the parameter's name."""
    type_name, _, parameter = name.rpartition(".")
    if type_name not in model.type_names:
        raise InputError(
            f"{name}: unknown plant type {type_name!r}. {suggestion(type_name, model.type_names)}"
        )
    if parameter not in PlantType.fields:
        raise InputError(
            f"{name}: unknown parameter {parameter!r}. {suggestion(parameter, PlantType.fields)}"
        )
    return model.type_names.index(type_name), parameter


def read_parameter(model: Model, name: str) -> Floats:
    """A live view that cannot be written, because a change must go through `write_parameter`."""
    index, parameter = locate(model, name)
    view: Floats = model.plants[parameter][index : index + 1]
    view.flags.writeable = False
    return view


def write_parameter(simulation: Simulation, name: str, source: Any) -> None:
    model = simulation.model
    index, parameter = locate(model, name)
    if np.size(source) != 1:
        raise InputError(f"{name}: got {np.size(source)} values, but needs 1")
    plants = model.plants.copy()
    plants[parameter][index] = checked_value(
        PlantType, parameter, np.asarray(source).item(), model.type_names[index]
    )
    simulation.change_plants(plants)
