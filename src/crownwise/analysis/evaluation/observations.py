"""What a tower measured: one series for each flux, in known units, on an even time axis."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from crownwise.analysis.evaluation.fluxes import CORRECTED, FLUXES, GROUND_HEAT, Flux, scale_to
from crownwise.analysis.evaluation.tower_files import TowerFile, read_tower_file
from crownwise.engine.timeline import SECONDS_PER_DAY, Calendar
from crownwise.errors import InputError
from crownwise.jit.records import Floats, Integers

#: FLUXNET's daily and coarser files use _QC for the share of good data, so that 0 means the opposite.
LONGEST_STEP = 3 * 3600
#: A better-ranked column is passed over if it has less than this share of the fullest one's measurements.
FULL_ENOUGH = 0.5
_WANTED = re.compile(
    "|".join(
        f"(?:{name})(?:_qc)?"
        for flux in (*FLUXES.values(), *CORRECTED.values(), GROUND_HEAT)
        for name in flux.names
    )
)
_GAP_FILLED = re.compile(r"_f(_|$)|_[vc]ut_ref")


@dataclass(frozen=True)
class Measured:
    """`values` are NaN wherever the file's are missing or gap-filled."""

    source: str
    values: Floats


@dataclass(frozen=True)
class Observations:
    """`starts` rise, in seconds since 1970 on the file's clock. `utc_offset` is None if the file does not say."""

    where: str
    starts: Integers
    step: int
    calendar: Calendar
    utc_offset: float | None
    position: tuple[float, float] | None
    raw: dict[str, Measured]
    corrected: dict[str, Measured]
    ground_heat: Measured | None
    notices: list[str]


def _time_axis(file: TowerFile) -> tuple[Integers, int]:
    """Each row's start, and the step."""
    stamps = file.ends if file.starts is None else file.starts
    assert stamps is not None
    order = np.argsort(stamps, kind="stable")
    spacing = np.diff(stamps[order])
    if (spacing == 0).any():
        raise InputError(
            f"{file.locate(order[np.argmin(spacing) + 1])}: repeats a time. Keep one row for each"
        )
    lengths = spacing if file.starts is None or file.ends is None else file.ends - file.starts
    if not len(lengths):
        raise InputError(f"{file.where}: has only one row, so its step is unknown")
    kinds, counts = np.unique(lengths, return_counts=True)
    step = int(kinds[np.argmax(counts)])
    if not 0 < step <= LONGEST_STEP or SECONDS_PER_DAY % step:
        raise InputError(f"{file.where}: has steps of {step / 3600:g} h. Give the half-hourly or hourly file")
    uneven = (stamps - stamps[0]) % step != 0
    if lengths is not spacing:
        uneven |= lengths != step
    if uneven.any():
        raise InputError(
            f"{file.locate(int(np.argmax(uneven)))}: does not keep to the file's step of {step} s. Correct its time"
        )
    return stamps - step * (file.starts is None), step


def _choose(
    file: TowerFile, flux: Flux, notices: list[str], parent: Measured | None = None
) -> Measured | None:
    """The flux's best column. One that is derived from a `parent` counts as measured only where that is."""
    options, unflagged = [], []
    for name in (name for pattern in flux.names for name in file.columns if re.fullmatch(pattern, name)):
        column, flags = file.columns[name], file.columns.get(f"{name}_qc")
        if flags is None and parent is None and _GAP_FILLED.search(name):
            unflagged.append(column.name)
            continue
        measured = ~np.isnan(column.values)
        if flags is not None:
            measured &= flags.values == 0
        if parent is not None:
            measured &= ~np.isnan(parent.values)
        options.append((column, measured))
    most = max((measured.sum() for _, measured in options), default=0)
    if not most:
        if unflagged:
            notices.append(f"{unflagged[0]} is not used: it is gap-filled, and no _QC column says where")
        return None
    column, measured = next(option for option in options if option[1].sum() >= FULL_ENOUGH * most)
    values = column.values * scale_to(flux, column.unit or flux.unit, f"{file.where}: {column.name}")
    if (absurd := measured & (np.abs(values) > flux.limit)).any():
        notices.append(
            f"{file.locate(int(np.argmax(absurd)))}: {column.name} is beyond ±{flux.limit:g} {flux.unit}. "
            f"Such values are left out, {absurd.sum():,} in all"
        )
    return Measured(column.name, np.where(measured & ~absurd, values, np.nan))


def _ground_heat(file: TowerFile, notices: list[str]) -> Measured | None:
    """Gap-filled values will do, since they are a small term of a long sum."""
    columns = file.columns | {
        f"{name}_qc": replace(column, values=np.zeros_like(column.values))
        for name, column in file.columns.items()
    }
    return _choose(replace(file, columns=columns), GROUND_HEAT, notices)


def read_observations(path: Path) -> Observations:
    file = read_tower_file(path, lambda name: bool(_WANTED.fullmatch(name)))
    (starts, step), notices = _time_axis(file), list[str]()
    raw: dict[str, Measured] = {}
    for name, flux in FLUXES.items():
        if name == "GPP" and "NEE" not in raw:
            continue  # it is partitioned from NEE, so none of it rests on a measurement
        if found := _choose(file, flux, notices, raw["NEE"] if name == "GPP" else None):
            raw[name] = found
    if not raw:
        raise InputError(
            f"{file.where}: has no measured value of LE, H, NEE or radiation leaving the surface. "
            + "".join(f"{notice}. " for notice in notices)
            + "Give the tower's flux file, with its _QC columns"
        )
    if "NEE" in raw and raw["NEE"].source.lower().startswith("fc"):
        notices.append(f"{raw['NEE'].source} stands for NEE. It lacks the CO2 stored below the sensor")
    corrected = {
        name: found
        for name, flux in CORRECTED.items()
        if name in raw and (found := _choose(file, flux, notices, raw[name]))
    }
    ground_heat, order = _ground_heat(file, notices), np.argsort(starts)

    def in_order(series: Measured) -> Measured:
        return Measured(series.source, series.values[order])

    return Observations(
        file.where,
        starts[order],
        step,
        file.calendar,
        file.utc_offset,
        file.position,
        {name: in_order(series) for name, series in raw.items()},
        {name: in_order(series) for name, series in corrected.items()},
        in_order(ground_heat) if ground_heat else None,
        notices,
    )
