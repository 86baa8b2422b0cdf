"""Restart files: every saved field of the state, by name, in netCDF.

Trailing zeros of an array are left out, so a file does not depend on how many cohorts or layers a release
has room for. A field that a file lacks keeps its first value, and a field that a release lacks is ignored,
unless `migration` says otherwise.
"""

import json
import zlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from crownwise.engine.model import Model
from crownwise.engine.nutrient_stocks import drop_unused_nutrients, stock_nutrients
from crownwise.engine.timeline import Moment, Timeline, parse_moment
from crownwise.errors import InputError
from crownwise.io.output.files import replacing
from crownwise.io.output.migration import FORMAT_VERSION, fill_trunks, migrate
from crownwise.jit.records import Floats, Records
from crownwise.processes.plant.nutrition import NUTRIENTS
from crownwise.state.cell import Cell
from crownwise.state.cohorts import CAPACITY, MAX_CROWN_LAYERS
from crownwise.state.events import CROPLAND
from crownwise.state.open_step import OpenStep
from crownwise.state.parameters.plants import PLANT_SHAPE, PlantType
from crownwise.state.patch import Patch
from crownwise.state.setup import GROUND_MODES


def _saved_arrays(model: Model) -> Iterator[tuple[str, str, Records]]:
    """The name, unit and array of everything that a restart file holds."""
    for kind, records, prefix in ((Cell, model.cells, "cell."), (Patch, model.patches, "patch.")):
        yield from (
            (name, field.unit, view) for name, field, view in kind.walk(records, prefix) if field.saved
        )
    yield "month_tally", "mixed", model.month_tally
    yield "year_tally", "mixed", model.year_tally


def _open_step_arrays(open_step: Records) -> Iterator[tuple[str, str, Records]]:
    """Only a file that a host wrote inside a step has these."""
    return ((name, field.unit, view) for name, field, view in OpenStep.walk(open_step, "open_step."))


def _circumstances(model: Model, timeline: Timeline) -> dict[str, Any]:
    """What must be the same for a saved state to mean the same, by the config key that sets it."""
    soil, layers, patches = model.soils, model.soil_layers, model.patches
    tiles = patches["area"][..., None] * (patches["tile"][..., None] == np.arange(patches["tile"].max() + 1))
    allowed = patches["area"][..., None] * patches["populations"]["allowed"][..., : len(model.plants)]
    return {
        "grid": model.cell_numbers,
        "site.latitude": model.cells["latitude"],
        "site.longitude": model.cells["longitude"],
        "soil layers": soil["thickness"][:, 0, :layers],
        "soil texture": np.stack([soil[name][..., :layers] for name in ("saturated_water", "pore_exponent")]),
        "vegetation.pfts": list(model.type_names),
        "soil.sites, vegetation.cover or modes.competition": np.concatenate([tiles, allowed], axis=2)
        .sum(axis=1)
        .ravel(),
        "coupling.ground": GROUND_MODES[model.setup["ground"][0]],
        "coupling.soil_carbon": "host" if model.setup["host_soil_carbon"][0] else "own",
        "modes.daily_water_balance": bool(model.setup["daily_water_balance"][0]),
        "time.step": timeline.step,
        "time.calendar": timeline.calendar.name,
        "site.utc_offset": float(timeline.utc_offset),
        "output.size_classes_cm": np.round(100.0 * model.size_edges, 9).tolist(),
    }


#: Those that only the clock and the running sums depend on.
_OF_THE_CLOCK = ("time.step", "time.calendar", "site.utc_offset", "output.size_classes_cm")


def write_arrays(file: netCDF4.Dataset, arrays: Iterable[tuple[str, str, Records]]) -> None:
    """Each has a name and a unit. All are defined first, as netCDF rewrites its header at each change of mode."""
    defined = [_define(file, name, array, unit) for name, unit, array in arrays if array.size]
    for variable, array in defined:
        variable[...] = array


def _define(file: netCDF4.Dataset, name: str, array: Records, unit: str) -> tuple[Any, Records]:
    if array.ndim > 1:
        kept = (array != 0) | np.signbit(array)  # a negative zero would come back as a positive one
        used = np.flatnonzero(kept.any(axis=tuple(range(array.ndim - 1))))
        array = array[..., : used[-1] + 1 if len(used) else 1]
    dimensions = tuple(f"axis{axis}_{size}" for axis, size in enumerate(array.shape))
    for dimension, size in zip(dimensions, array.shape, strict=True):
        if dimension not in file.dimensions:
            file.createDimension(dimension, size)
    variable = file.createVariable(name, array.dtype, dimensions, fill_value=False)
    variable.setncatts({"units": unit, "crc32": np.int64(_checksum(array))})
    return variable, array


def _checksum(array: Records) -> int:
    return zlib.crc32(np.ascontiguousarray(array, array.dtype.newbyteorder("<")).data)


def _by_name(plants: Records) -> dict[str, list[float]]:
    return {name: plants[name].tolist() for name in PlantType.fields}


def write_restart(
    path: Path,
    model: Model,
    timeline: Timeline,
    now: int,
    open_step: Records | None,
    configured: Records,
    attributes: Mapping[str, str],
) -> None:
    """The file appears whole or not at all. `configured` holds the plant parameters as the config set them."""
    circumstances = _circumstances(model, timeline)
    arrays = {
        name: circumstances.pop(name)
        for name in list(circumstances)
        if isinstance(circumstances[name], np.ndarray)
    }
    header = {
        "format_version": np.int32(FORMAT_VERSION),
        "start": str(timeline.calendar.moment(timeline.start)),
        "time": str(timeline.calendar.moment(now)),
        "circumstances": json.dumps(circumstances),
        "plant_parameters": json.dumps(
            {"configured": _by_name(configured), "current": _by_name(model.plants)}
        ),
    }
    try:
        with replacing(path) as draft, netCDF4.Dataset(draft, "w") as file:
            file.setncatts({**attributes, **header})
            file.set_auto_maskandscale(False)
            described = ((f"for.{name}", "", array) for name, array in arrays.items())
            begun = () if open_step is None else _open_step_arrays(open_step)
            write_arrays(file, [*described, *_saved_arrays(model), *begun])
    except (OSError, RuntimeError) as error:
        raise InputError(f"{path}: cannot be written ({error})") from None


@dataclass(frozen=True)
class Saved:
    path: Path
    version: int
    title: str
    start: Moment
    time: Moment
    circumstances: dict[str, Any]
    plant_parameters: dict[str, dict[str, list[float]]]
    #: The config of the run that wrote it.
    config: dict[str, Any]
    host_settings: dict[str, Any]
    arrays: dict[str, Floats]

    @classmethod
    def of(cls, path: Path, file: netCDF4.Dataset, arrays: dict[str, Floats]) -> "Saved":
        moments = parse_moment(file.start), parse_moment(file.time)
        circumstances, plants, config = map(
            json.loads, (file.circumstances, file.plant_parameters, file.config)
        )
        settings = json.loads(getattr(file, "host_settings", "{}"))
        return cls(
            path,
            int(file.format_version),
            file.title,
            *moments,
            circumstances,
            plants,
            config,
            settings,
            arrays,
        )

    @property
    def patch_room(self) -> int:
        return int(self.arrays["patch.cohorts.density"].shape[1])

    @property
    def last_use(self) -> int:
        """The highest code of a land use that it holds."""
        return int(np.max(self.arrays.get("patch.use", 0)))

    def check_fit(self, model: Model, timeline: Timeline, keep_clock: bool) -> None:
        for name, ours in _circumstances(model, timeline).items():
            if isinstance(ours, np.ndarray):
                theirs = self.arrays.get(f"for.{name}", ours)
                fits, detail = theirs.shape == ours.shape and np.allclose(theirs, ours, rtol=1e-9, atol=0), ""
            else:
                theirs = self.circumstances.get(name, ours)
                fits, detail = theirs == ours, f" ({theirs} there, {ours} here)"
            if not fits and (keep_clock or name not in _OF_THE_CLOCK):
                raise InputError(f"{self.path}: was written for a run with another {name}{detail}")

    def _fill(self, arrays: Iterable[tuple[str, str, Records]], skipped: tuple[str, ...] = ()) -> None:
        for name, _, array in arrays:
            if name in self.arrays and not name.startswith(skipped):
                saved = self.arrays[name]
                if saved.ndim != array.ndim or any(np.greater(saved.shape, array.shape)):
                    raise InputError(
                        f"{self.path}: {name} has the shape {saved.shape}, which does not fit {array.shape}"
                    )
                array[...] = 0
                array[tuple(map(slice, saved.shape))] = saved

    def open_step(self, cells: int) -> Records | None:
        if "open_step.seconds" not in self.arrays:
            return None
        open_step = OpenStep.allocate(cells)
        self._fill(_open_step_arrays(open_step))
        return open_step

    def load_into(self, model: Model, skipped: tuple[str, ...]) -> None:
        """Fields whose names start with one of `skipped` keep their values."""
        tiles = int(model.patches["tile"].max()) + 1
        self._fill(_saved_arrays(model), skipped)
        _check_indices(model, self.path, tiles)
        migrate(model, self.version, self.arrays)

    def drop_stale_rates(self, model: Model, config: Mapping[str, Any]) -> None:
        """The rates that the soil holds are of no use under other settings."""
        if any(self.config.get(section) != config[section] for section in ("physics", "soil")):
            held = model.patches["soil"]["held"]
            held["flows"] = held["decays"] = held["lateral"] = 0

    def restore_plants(self, model: Model, overrides: Mapping[str, Mapping[str, Any]]) -> list[str]:
        """A value set through BMI holds, unless the config has changed that parameter since.

        A built-in value that has changed applies too, unless it would reshape the stand. Returns notices of those.
        """
        wanted, kept = model.plants.copy(), []
        earlier = self.config.get("vegetation", {}).get("parameters", {})
        for name in PlantType.fields.keys() & self.plant_parameters["current"].keys():
            current, configured = (self.plant_parameters[kind][name] for kind in ("current", "configured"))
            holds = wanted[name] == configured
            for t, pft in enumerate(model.type_names if name in PLANT_SHAPE else ()):
                now, then = overrides.get(pft, {}), earlier.get(pft, {})
                if not holds[t] and name not in {*now, *then} and now.get("base") == then.get("base"):
                    holds[t] = True
                    kept.append(f"{pft}.{name}")
            wanted[name] = np.where(holds, current, wanted[name])
            model.plants[name] = current
        fill_trunks(model, self.version)
        model.change_plants(wanted)
        notice = (
            f"{self.path}: its plants keep the values that they grew with, though the built-in ones have changed: "
            f"{', '.join(sorted(kept))}. Set them under vegetation.parameters, or start anew, to use the new ones"
        )
        return [notice] * bool(kept)

    def restore_nutrients(self, model: Model) -> list[str]:
        """An element that the file lacks starts as in a new run. Returns a notice of that."""
        scheme = self.config.get("physics", {}).get("nutrients", "none")
        saved = NUTRIENTS.code(scheme) if scheme in NUTRIENTS.names else 0
        drop_unused_nutrients(model)
        stock_nutrients(model, saved)
        notice = (
            f"{self.path}: was written with physics.nutrients: {scheme}, so the others start from a guess"
        )
        return [notice] * bool(saved < model.setup["nutrients"][0])


def _check_indices(model: Model, path: Path, tiles: int) -> None:
    """Kernels do not check bounds, so nothing that they index with may be out of range."""
    cohorts, setup = model.patches["cohorts"], model.setup[0]
    spare = (tiles + 1) * setup["makes_patches"]
    for values, highest in (
        (model.cells["patch_count"], model.patches.shape[1] - spare),
        (model.patches["tile"], tiles - 1),
        (model.patches["site"], model.soils.shape[1] - 1),
        (model.patches["use"], CROPLAND),
        (model.patches["count"], CAPACITY),
        (cohorts["pft"], max(len(model.plants) - 1, 0)),
        (cohorts["layer"], MAX_CROWN_LAYERS - 1),
    ):
        if not ((values >= 0) & (values <= highest)).all():
            raise InputError(f"{path}: holds counts or indices that no run could have written")


def read_restart(path: Path) -> Saved:
    try:
        with netCDF4.Dataset(path) as file:
            if "format_version" not in file.ncattrs():
                raise InputError(f"{path}: is not a crownwise restart file")
            if file.format_version > FORMAT_VERSION:
                raise InputError(
                    f"{path}: has format {file.format_version}, from a newer crownwise. Upgrade to open it"
                )
            file.set_auto_maskandscale(False)
            arrays = {name: variable[...] for name, variable in file.variables.items()}
            for name, array in arrays.items():
                if _checksum(array) != file[name].crc32:
                    raise ValueError(f"{name} fails its checksum")
            return Saved.of(path, file, arrays)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"restart.from: there is no file {path}") from None
    except (OSError, RuntimeError, ValueError, AttributeError, KeyError) as error:
        raise InputError(f"{path}: is truncated or damaged, and cannot be restarted from ({error})") from None
