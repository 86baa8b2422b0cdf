"""Parameters as BMI values, which are not listed among the inputs.

A plant's is named `type.parameter`. Those of the soil and the processes go by their keys in the config.
"""

import json
from typing import Any

import numpy as np

from crownwise.driver.simulation import Simulation
from crownwise.engine.model import Model
from crownwise.errors import InputError
from crownwise.io.config.host_settings import SETTINGS, setting_of
from crownwise.io.config.schema import Config
from crownwise.jit.records import Floats
from crownwise.state.parameters.declaration import checked_value, suggestion
from crownwise.state.parameters.plants import PlantType


def is_parameter(name: object) -> bool:
    return isinstance(name, str) and "." in name


def locate(model: Model, name: str) -> tuple[int, str]:
    """The type's index and the parameter's name."""
    type_name, _, parameter = name.rpartition(".")
    if type_name not in model.type_names and name.startswith(("soil.", "physics.")):
        raise InputError(f"{name}: is no number that BMI can set. {suggestion(name, SETTINGS)}")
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


def read_setting(config: Config, simulation: Simulation, name: str) -> Floats:
    """A copy that cannot be written. NaN stands for a value that the texture decides."""
    of_hosts = json.loads(simulation.output.host_settings)
    values = np.array([of_hosts[name][1] if name in of_hosts else setting_of(config, name)], float)
    values.flags.writeable = False
    return values


def one_value(name: str, source: Any) -> Any:
    if np.size(source) != 1:
        raise InputError(f"{name}: got {np.size(source)} values, but needs 1")
    return np.asarray(source).item()


def write_parameter(simulation: Simulation, name: str, source: Any) -> None:
    model = simulation.model
    index, parameter = locate(model, name)
    plants = model.plants.copy()
    plants[parameter][index] = checked_value(
        PlantType, parameter, one_value(name, source), model.type_names[index]
    )
    simulation.change_plants(plants)
