"""Restart files by ranges of cells: reading one range, and joining the files of several."""

import json
import shutil
import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path

import netCDF4
import numpy as np

from crownwise.io.output.restart import Saved, write_arrays
from crownwise.jit.records import Floats

#: Every other array has the cells along its first axis. This one has them along its second.
_TEXTURE = "for.soil texture"
#: Flattened from [cell, tiles and then types], where the tiles are as many as any cell of the file has.
_AREAS = "for.soil.sites, vegetation.cover or modes.competition"


def _with_tiles(areas: Floats, types: int, tiles: int) -> Floats:
    own = areas.shape[1] - types
    kept = np.pad(areas[:, : min(own, tiles)], ((0, 0), (0, max(tiles - own, 0))))
    return np.concatenate([kept, areas[:, own:]], axis=1).ravel()


def read_part(path: Path, cells: slice) -> Saved:
    """Checksums cover whole arrays, so the caller has `read_restart` vouch for the file first."""
    with netCDF4.Dataset(path) as file:
        file.set_auto_maskandscale(False)
        circumstances, arrays = json.loads(file.circumstances), {}
        for name, variable in file.variables.items():
            if name == _AREAS:
                areas, types = (
                    variable[:].reshape(len(file["for.grid"]), -1)[cells],
                    len(circumstances["vegetation.pfts"]),
                )
                tiles = np.count_nonzero(areas[:, : areas.shape[1] - types].any(axis=0))
                arrays[name] = _with_tiles(areas, types, int(tiles))
            else:
                arrays[name] = variable[:, cells] if name == _TEXTURE else variable[cells]
        return Saved.of(path, file, arrays)


def join_restarts(parts: Sequence[Path], path: Path, attributes: Mapping[str, str]) -> None:
    """Write the file that one run of all the parts' cells would have. One part is in memory at a time."""
    if len(parts) == 1:
        with netCDF4.Dataset(shutil.copyfile(parts[0], path), "a") as file:
            file.setncatts(attributes)
        return
    shapes: dict[str, tuple[int, ...]] = {}
    textures, areas = [], []
    for part in parts:
        with netCDF4.Dataset(part) as source:
            source.set_auto_maskandscale(False)
            header = source.__dict__
            textures.append(source[_TEXTURE][:])
            areas.append(source[_AREAS][:].reshape(len(source["for.grid"]), -1))
            for name, variable in source.variables.items():
                if name not in (_TEXTURE, _AREAS):  # each part has left out its own trailing zeros
                    shapes[name] = max(shapes.get(name, ()), variable.shape[1:])
    types = len(json.loads(header["circumstances"])["vegetation.pfts"])
    tiles, cells = max(own.shape[1] for own in areas) - types, sum(map(len, areas))

    with netCDF4.Dataset(path, "w") as file:
        file.setncatts({**header, **attributes})
        joined = np.concatenate([_with_tiles(own, types, tiles) for own in areas])
        write_arrays(file, [(_TEXTURE, "", np.concatenate(textures, axis=1)), (_AREAS, "", joined)])
        checksums, first = dict.fromkeys(shapes, 0), 0
        for part, count in zip(parts, map(len, areas), strict=True):
            with netCDF4.Dataset(part) as source:
                source.set_auto_maskandscale(False)
                for name, shape in shapes.items() if not first else ():
                    sizes = {f"axis{axis}_{size}": size for axis, size in enumerate((cells, *shape))}
                    for dimension in sizes:
                        if dimension not in file.dimensions:
                            file.createDimension(dimension, sizes[dimension])
                    created = file.createVariable(name, source[name].dtype, tuple(sizes), fill_value=False)
                    created.setncatts(source[name].__dict__)
                for name, shape in shapes.items():
                    values = np.zeros((count, *shape), source[name].dtype.newbyteorder("<"))
                    values[tuple(map(slice, source[name].shape))] = source[name][...]
                    file[name][first : first + count] = values
                    checksums[name] = zlib.crc32(values.data, checksums[name])
            first += count
        for name, checksum in checksums.items():
            file[name].crc32 = np.int64(checksum)
