"""The grids that BMI can show. Which kinds hosts accept is set out in docs/coupling.md."""

from dataclasses import dataclass, field

import numpy as np

from crownwise.errors import InputError
from crownwise.io.config.grid import Grid as GridSection
from crownwise.jit.records import Floats, Integers, Records

SITE_HALF_WIDTH = 0.001  # degrees


def _none() -> Integers:
    return np.empty(0, np.int64)


@dataclass(frozen=True)
class Grid:
    """`size` counts the places that have values: faces on an unstructured grid, nodes on the others."""

    kind: str
    size: int
    x: Floats
    y: Floats
    rank: int = 2
    node_count: int = 1
    shape: Integers = field(default_factory=_none)
    spacing: Floats = field(default_factory=lambda: np.empty(0))
    origin: Floats = field(default_factory=lambda: np.empty(0))
    z: Floats | None = None
    edge_nodes: Integers = field(default_factory=_none)
    face_nodes: Integers = field(default_factory=_none)
    face_edges: Integers = field(default_factory=_none)

    @property
    def location(self) -> str:
        return "face" if self.kind == "unstructured" else "node"

    def heights(self) -> Floats:
        if self.z is None:
            raise InputError(f"a {self.kind} grid of rank {self.rank} has no z")
        return self.z


def single_site(latitude: float, longitude: float, elevation: float) -> Grid:
    return Grid("scalar", 1, np.array([longitude]), np.array([latitude]), rank=0, z=np.array([elevation]))


def site_list(latitudes: Floats, longitudes: Floats) -> Grid:
    """Each site is a small square face, because hosts take an unstructured grid only if it has faces."""
    corners = np.arange(4 * len(latitudes)).reshape(-1, 4)
    return Grid(
        "unstructured",
        len(latitudes),
        (longitudes[:, None] + SITE_HALF_WIDTH * np.array([-1, 1, 1, -1])).ravel(),
        (latitudes[:, None] + SITE_HALF_WIDTH * np.array([-1, -1, 1, 1])).ravel(),
        node_count=corners.size,
        edge_nodes=np.stack([corners, np.roll(corners, -1, axis=1)], axis=-1).ravel(),
        face_nodes=corners.ravel(),
        face_edges=corners.ravel(),
    )


def raster(shape: list[int], spacing: list[float], origin: list[float]) -> Grid:
    """Edges run along the rows and then up the columns. A face's nodes and edges go anticlockwise."""
    rows, columns = shape
    nodes = np.arange(rows * columns).reshape(shape)
    along = np.arange(rows * (columns - 1)).reshape(rows, columns - 1)
    up = along.size + np.arange((rows - 1) * columns).reshape(rows - 1, columns)
    pairs = np.stack([nodes[:, :-1], nodes[:, 1:]], axis=-1), np.stack([nodes[:-1], nodes[1:]], axis=-1)
    return Grid(
        "uniform_rectilinear",
        nodes.size,
        origin[1] + spacing[1] * np.arange(columns, dtype=np.float64),
        origin[0] + spacing[0] * np.arange(rows, dtype=np.float64),
        node_count=nodes.size,
        shape=np.array(shape),
        spacing=np.array(spacing),
        origin=np.array(origin),
        edge_nodes=np.concatenate([pair.ravel() for pair in pairs]),
        face_nodes=np.stack(
            [nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]], axis=-1
        ).ravel(),
        face_edges=np.stack([along[:-1], up[:, 1:], along[1:], up[:, :-1]], axis=-1).ravel(),
    )


def grid_of(given: GridSection, cells: Records) -> Grid:
    if given.shape:
        return raster(given.shape, given.spacing, given.origin)
    if given.sites:
        return site_list(cells["latitude"], cells["longitude"])
    return single_site(*cells[["latitude", "longitude", "elevation"]][0].item())
