import numpy as np
import pytest
import xarray as xr
from support import config

from crownwise import InputError
from crownwise.driver.assembly.layout import lay_out
from crownwise.driver.resolve import resolve
from crownwise.io.config.load import load_config

SAND = xr.DataArray([[10.0, 20, 30], [40, 50, 60]], {"lat": [45.0, 46], "lon": [-1.0, 0, 1]}, name="sand")


def sand_of(given):
    given.to_netcdf("map.nc")
    grid = {"shape": [2, 3], "maps": {"sand": {"path": "map.nc", "variable": "sand"}}}
    return lay_out(resolve(load_config(config(grid=grid))).blueprint.land).values["sand"]


@pytest.mark.parametrize(
    "given",
    [
        SAND,
        SAND[::-1],
        SAND[::-1, ::-1],
        SAND[::-1].T,
        SAND[::-1].rename(lat="y", lon="x"),
        SAND.assign_coords(lon=[359.0, 0, 1]),
        SAND.drop_vars(["lat", "lon"]),
    ],
    ids=range(7),
)
def test_a_map_is_turned_by_its_own_coordinates(given):
    np.testing.assert_array_equal(sand_of(given), SAND.values.ravel())


def test_shuffled_coordinates_and_fractions_are_refused():
    with pytest.raises(InputError, match="along lon neither rises nor falls"):
        sand_of(SAND[:, [1, 0, 2]])
    with pytest.raises(InputError, match="maps.sand.*fractions"):
        sand_of(SAND / 100)
