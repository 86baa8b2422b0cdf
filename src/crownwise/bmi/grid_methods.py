"""BMI's grid functions."""

from abc import abstractmethod
from typing import Any, TypeVar

import numpy as np
from bmipy import Bmi
from numpy.typing import NDArray

from crownwise.bmi.grids import Grid
from crownwise.errors import InputError
from crownwise.jit.records import Floats, Integers

Array = TypeVar("Array", bound=NDArray[Any])
CORNERS = 4


def fill(dest: Array, values: NDArray[Any], what: str) -> Array:
    """Copy into a caller's array, which must fit exactly and lose no fractions."""
    if not isinstance(dest, np.ndarray) or dest.size != values.size:
        raise InputError(
            f"{what}: needs an array of {values.size} values to fill, but got {np.size(dest)} in a {type(dest).__name__}"
        )
    if dest.dtype.kind != "f" and values.dtype.kind == "f":
        raise InputError(f"{what}: needs an array of floats to fill, not of {dest.dtype}")
    dest[...] = values if dest.ndim == 1 else values.reshape(dest.shape)
    return dest


class GridMethods(Bmi):
    @abstractmethod
    def _grid(self, grid: int) -> Grid: ...

    def get_grid_type(self, grid: int) -> str:
        return self._grid(grid).kind

    def get_grid_rank(self, grid: int) -> int:
        return self._grid(grid).rank

    def get_grid_size(self, grid: int) -> int:
        return self._grid(grid).node_count

    def get_grid_node_count(self, grid: int) -> int:
        return self._grid(grid).node_count

    def get_grid_edge_count(self, grid: int) -> int:
        return len(self._grid(grid).edge_nodes) // 2

    def get_grid_face_count(self, grid: int) -> int:
        return len(self._grid(grid).face_nodes) // CORNERS

    def get_grid_shape(self, grid: int, shape: Integers) -> Integers:
        return fill(shape, self._grid(grid).shape, "grid shape")

    def get_grid_spacing(self, grid: int, spacing: Floats) -> Floats:
        return fill(spacing, self._grid(grid).spacing, "grid spacing")

    def get_grid_origin(self, grid: int, origin: Floats) -> Floats:
        return fill(origin, self._grid(grid).origin, "grid origin")

    def get_grid_x(self, grid: int, x: Floats) -> Floats:
        return fill(x, self._grid(grid).x, "grid x")

    def get_grid_y(self, grid: int, y: Floats) -> Floats:
        return fill(y, self._grid(grid).y, "grid y")

    def get_grid_z(self, grid: int, z: Floats) -> Floats:
        return fill(z, self._grid(grid).heights(), "grid z")

    def get_grid_edge_nodes(self, grid: int, edge_nodes: Integers) -> Integers:
        return fill(edge_nodes, self._grid(grid).edge_nodes, "grid edge nodes")

    def get_grid_face_edges(self, grid: int, face_edges: Integers) -> Integers:
        return fill(face_edges, self._grid(grid).face_edges, "grid face edges")

    def get_grid_face_nodes(self, grid: int, face_nodes: Integers) -> Integers:
        return fill(face_nodes, self._grid(grid).face_nodes, "grid face nodes")

    def get_grid_nodes_per_face(self, grid: int, nodes_per_face: Integers) -> Integers:
        return fill(nodes_per_face, np.full(self.get_grid_face_count(grid), CORNERS), "grid nodes per face")
