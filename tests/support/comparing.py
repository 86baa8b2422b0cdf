"""A region whose cells differ in all that a block could get wrong, and comparisons to the last bit."""

from pathlib import Path

import numpy as np
import xarray as xr

from crownwise.io.config.load import load_config
from crownwise.io.output.restart import read_restart

STREAMS = ("step", "daily", "monthly", "yearly", "cohorts")
#: No utc_offset and no list of types, so both follow from all the cells. Only one cell has two soils.
SITES = [
    {
        "latitude": 45,
        "longitude": -120,
        "vegetation": {"cohorts": [{"pft": "larch", "dbh_cm": 20, "stems_per_ha": 400}]},
    },
    {"latitude": 50, "longitude": -100, "elevation": 900, "soil": {"depth": 1.5}},
    {"latitude": -35, "longitude": -60, "forcing": {"seed": 4}},
    {
        "latitude": 40,
        "longitude": -80,
        "soil": {"sites": [{"area": 0.4, "sand": 80, "clay": 5}, {"area": 0.6, "sand": 10, "clay": 50}]},
    },
    {
        "latitude": 42,
        "longitude": -70,
        "vegetation": {"cohorts": [{"pft": "red_maple", "dbh_cm": 30, "stems_per_ha": 300}]},
    },
]


def region(directory, **sections):
    output = {
        "step": ["Qle"],
        "daily": ["NEE", "SoilTemp"],
        "yearly": ["StemDensity", "PatchArea", "CarbonResidual"],
        "cohorts": True,
    }
    return {
        "grid": {"sites": SITES},
        "time": {"start": "2001-12-10", "end": "2002-01-20", "step": 3600},
        "disturbance": {"rate": 0.05, "max_patches": 2},
        "output": {"directory": directory, **output},
        **sections,
    }


def loaded_region(directory, **sections):
    return load_config(region(directory, **sections))


def assert_same_bits(ours, theirs):
    assert set(ours.variables) == set(theirs.variables)
    for name, variable in theirs.variables.items():
        assert ours[name].dims == variable.dims, name
        assert ours[name].attrs == variable.attrs, name
        np.testing.assert_array_equal(ours[name].values, variable.values, name, strict=True)
        if variable.dtype == float:
            assert ours[name].values.tobytes() == variable.values.tobytes(), name


def assert_same_restart(ours, theirs):
    ours, theirs = read_restart(Path(ours)), read_restart(Path(theirs))
    assert (ours.start, ours.time, ours.circumstances) == (theirs.start, theirs.time, theirs.circumstances)
    assert ours.plant_parameters == theirs.plant_parameters
    assert ours.arrays.keys() == theirs.arrays.keys()
    for name, array in theirs.arrays.items():
        np.testing.assert_array_equal(ours.arrays[name], array, name, strict=True)


def assert_same_results(ours, theirs, restarts=True):
    names = sorted(path.name for path in Path(theirs).iterdir())
    assert sorted(path.name for path in Path(ours).iterdir()) == names
    for name in names:
        if name.removesuffix(".nc") in STREAMS:
            assert_same_bits(xr.load_dataset(Path(ours, name)), xr.load_dataset(Path(theirs, name)))
    for path in Path(theirs).rglob("*.nc"):
        if restarts and path.stem not in STREAMS:
            assert_same_restart(Path(ours, path.relative_to(theirs)), path)
