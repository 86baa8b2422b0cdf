"""Finds, in a gridded netCDF file, the point nearest to each place."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from crownwise.errors import InputError
from crownwise.jit.records import Floats, Integers

_NAMES = {
    "latitude": ("latitude", "lat", "latixy", "nav_lat", "xlat"),
    "longitude": ("longitude", "lon", "longxy", "nav_lon", "xlong"),
}
PAIRS_AT_ONCE = 2**22


@dataclass(frozen=True)
class Selection:
    """The points to read: their indices along each dimension of space, and their latitudes and longitudes."""

    indices: dict[str, Integers]
    points: Floats
    point_of_place: Integers

    @property
    def single(self) -> bool:
        return not self.indices


def _coordinate(file: Any, kind: str) -> Any:
    named = {name.lower(): variable for name, variable in file.variables.items()}
    standard = (variable for variable in named.values() if getattr(variable, "standard_name", "") == kind)
    return next((named[name] for name in _NAMES[kind] if name in named), next(standard, None))


def _on_sphere(points: Floats) -> Floats:
    latitude, longitude = np.radians(np.nan_to_num(points)).T
    vectors = np.column_stack(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )
    return np.where(np.isnan(points).any(axis=1, keepdims=True), 0.0, vectors)


def degrees_apart(first: Floats, second: Floats) -> Floats:
    return np.asarray(
        np.degrees(np.arccos(np.clip(np.sum(_on_sphere(first) * _on_sphere(second), axis=1), -1.0, 1.0)))
    )


def _nearest_on_axis(axis: Floats, wanted: Floats) -> Integers:
    unique, which = np.unique(wanted, return_inverse=True)
    return np.array([np.argmin(np.abs((axis - value + 180.0) % 360.0 - 180.0)) for value in unique])[which]


def select_points(file: Any, dimensions: set[str], places: Floats, where: str) -> Selection:
    """`dimensions` are those of a weather variable, apart from time."""
    coordinates = [_coordinate(file, kind) for kind in _NAMES]
    space = [
        dim
        for dim in file.dimensions
        if dim in dimensions and len(file.dimensions[dim]) > 1 and dim != "expver"
    ]
    if not any(variable is not None and set(variable.dimensions) & set(space) for variable in coordinates):
        position = [
            np.nan if v is None else float(np.ma.filled(np.ma.ravel(v[...]).astype(float), np.nan)[0])
            for v in coordinates
        ]
        return Selection({}, np.array([position]), np.empty(0, np.int64))
    if np.isnan(places).any() or any(variable is None for variable in coordinates):
        raise InputError(
            f"{where}: holds many points, so it and the config both need a latitude and a longitude"
        )

    space = [dim for dim in space if any(dim in variable.dimensions for variable in coordinates)]
    shape, grids = tuple(len(file.dimensions[dim]) for dim in space), []
    for variable in coordinates:
        own = [dim for dim in variable.dimensions if dim in space]
        values: Floats = np.ma.filled(
            np.ma.asarray(
                variable[tuple(slice(None) if dim in space else 0 for dim in variable.dimensions)], float
            ),
            np.nan,
        )
        values = values.transpose([own.index(dim) for dim in space if dim in own])
        grids.append(
            np.broadcast_to(
                values.reshape([size if dim in own else 1 for dim, size in zip(space, shape, strict=True)]),
                shape,
            )
        )

    # On a regular grid each coordinate varies along one dimension, and is searched alone.
    varying = [[axis for axis in range(len(space)) if np.ptp(grid, axis=axis).any()] for grid in grids]
    if len(space) == 2 and sorted(varying) == [[0], [1]]:
        along = {
            axis: _nearest_on_axis(grid[:, 0] if axis == 0 else grid[0], places[:, k])
            for k, (grid, (axis,)) in enumerate(zip(grids, varying, strict=True))
        }
        flat = np.ravel_multi_index((along[0], along[1]), shape)
    else:
        known = _on_sphere(np.column_stack([grid.ravel() for grid in grids]))
        batches = np.array_split(
            _on_sphere(places), min(len(places), 1 + len(places) * len(known) // PAIRS_AT_ONCE)
        )
        flat = np.concatenate([np.argmax(batch @ known.T, axis=1) for batch in batches])

    chosen, point_of_place = np.unique(flat, return_inverse=True)
    indices = np.unravel_index(chosen, shape)
    points = np.column_stack([grid[indices] for grid in grids])
    spacing = max(
        np.nanmedian(np.abs(np.diff(grid, axis=axis))) for grid in grids for axis in range(len(space))
    )
    far = degrees_apart(points[point_of_place], places) > (spacing if len(space) == 2 else 1.0)
    if far.any():
        latitude, longitude = places[np.argmax(far)]
        raise InputError(f"{where}: has no point near latitude {latitude:g}, longitude {longitude:g}")
    return Selection(dict(zip(space, indices, strict=True)), points, point_of_place)
