"""One cell's fluxes from a run's step.nc, in the units that towers use."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from crownwise.analysis.evaluation.fluxes import FLUXES, scale_to
from crownwise.engine.timeline import Calendar
from crownwise.errors import InputError
from crownwise.io.forcing.netcdf_reader import floats, opened, read_stamps
from crownwise.jit.records import Floats, Integers


@dataclass(frozen=True)
class RunSteps:
    """`starts` are seconds since 1970 on the run's clock, which is `utc_offset` hours ahead of UTC."""

    starts: Integers
    step: int
    calendar: Calendar
    utc_offset: float
    position: tuple[float, float]
    fluxes: dict[str, Floats]
    synthetic: bool
    #: The config's `forcing.utc_offset`.
    forcing_offset: float | None


def _place_of(cell: int | None, numbers: list[int], path: Path) -> int:
    if cell is None and len(numbers) == 1:
        return 0
    if cell not in numbers:
        raise InputError(
            f"{path}: holds {len(numbers):,} of the cells numbered {min(numbers)} to {max(numbers)}. "
            "Say which is the tower's with --cell"
        )
    return numbers.index(cell)


def read_run_steps(directory: Path, cell: int | None) -> RunSteps:
    path = directory / "step.nc"
    if not path.is_file():
        raise InputError(
            f"{directory}: has no step.nc. Give the output directory of a run with --set output.step=true"
        )
    with opened(path, str(path)) as file:
        if not {"time", "time_bounds", "cell"} <= set(file.variables) or "utc_offset" not in file.ncattrs():
            raise InputError(f"{path}: is not a result of `crownwise run`")
        place = _place_of(cell, file["cell"][:].tolist(), path)
        stamps = read_stamps(file, file["time"], str(path), None, in_utc=False)
        return RunSteps(
            stamps.seconds,
            int(np.ptp(floats(file["time_bounds"][0]))),
            Calendar(stamps.calendar),
            float(file.utc_offset),
            (float(file["latitude"][place]), float(file["longitude"][place])),
            {
                name: floats(file[name][:, place]) * scale_to(flux, file[name].units, f"{path}: {name}")
                for name, flux in FLUXES.items()
                if name in file.variables
            },
            "synthetic" in getattr(file, "title", ""),
            json.loads(getattr(file, "config", "{}")).get("forcing", {}).get("utc_offset"),
        )
