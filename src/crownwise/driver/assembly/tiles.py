"""The fixed parts of a cell: each has one soil, and one set of plant types that may grow on it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crownwise.errors import InputError
from crownwise.io.config.disturbance import LandUse
from crownwise.io.config.land import Soil, Stand
from crownwise.jit.records import Floats
from crownwise.state.events import LAND_USES, PASTURE, PRIMARY
from crownwise.state.parameters.declaration import suggestion

#: Less bare ground than this is taken for rounding in the covers.
LEAST_BARE = 1e-6


@dataclass(frozen=True)
class Tile:
    area: float
    site: int
    #: Each type's share of the tile's first canopy. A type with none may not grow here.
    shares: Floats
    #: The share of the cell that the types of this tile have, on all soils.
    habitat: float = 1.0
    number: int = 0
    #: A tile starts as one patch for each land use.
    use: int = PRIMARY
    #: Its forest may start as one patch for each plot of an inventory.
    plot: int | None = None
    age: float = 0.0


def _covers(stand: Stand, names: Sequence[str]) -> Floats:
    if stand.cover is None:
        return np.full(len(names), 1.0 / max(len(names), 1))
    for name in stand.cover:
        if name not in names:
            raise InputError(
                f"vegetation.cover: {name!r} is not in vegetation.pfts. {suggestion(name, names)}"
            )
    return np.array([stand.cover.get(name, 0.0) for name in names])


def tiles_of(soil: Soil, stand: Stand, names: Sequence[str], competition: bool) -> list[Tile]:
    """Without competition each type has ground of its own, and what no type covers stays bare."""
    covers = _covers(stand, names)
    if competition:
        habitats = [(1.0, covers / (covers.sum() or 1.0))]
    else:
        habitats = [(cover, alone) for cover, alone in zip(covers, np.eye(len(names)), strict=True) if cover]
        habitats += [(1.0 - covers.sum(), np.zeros(len(names)))] * bool(1.0 - covers.sum() > LEAST_BARE)
    sites = [site.area for site in soil.sites or ()] or [1.0]
    whole = sum(sites) * sum(area for area, _ in habitats)
    return [
        Tile(site_area * area / whole, site, shares, area, site * len(habitats) + k)
        for site, site_area in enumerate(sites)
        for k, (area, shares) in enumerate(habitats)
    ]


def by_land_use(tiles: Sequence[Tile], land_use: LandUse | None) -> list[Tile]:
    given: dict[str, float] = {
        use: share for use, share in (land_use.first.items() if land_use else ()) if use != "primary"
    }
    left = 1.0 - sum(given.values())
    shares = {"primary": left * (left > LEAST_BARE), **given}
    return [
        replace(tile, area=tile.area * share / sum(shares.values()), use=LAND_USES.index(use))
        for tile in tiles
        for use, share in shares.items()
        if share
    ]


def by_plot(tiles: Sequence[Tile], areas: Floats, ages: Floats) -> list[Tile]:
    """`areas` are the plots' shares of the forest. With none, the tiles stay whole."""
    parts = []
    for tile in tiles:
        if tile.use >= PASTURE or not len(areas):
            parts.append(tile)
        else:
            parts += [
                replace(tile, area=tile.area * areas[k], plot=int(k), age=ages[k])
                for k in np.flatnonzero(areas)
            ]
    return parts
