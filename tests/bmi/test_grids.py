import os
import re
import subprocess
import sys
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr
import yaml
from support import LATENT, NAME, SITE, config, hosted, outputs, started

from crownwise import InputError
from crownwise.driver.run import run_to_end
from crownwise.io.config.load import load_config

JULY = {"start": "2005-07-01", "end": "2005-08-03"}
SITES = [
    {},
    {"latitude": -30, "longitude": 20, "elevation": 1200, "soil": {"sand": 80, "clay": 5, "depth": 1}},
    {
        "vegetation": {"cohorts": [{"pft": "red_maple", "dbh_cm": 9, "stems_per_ha": 900}]},
        "forcing": {"seed": 4, "co2": 600},
    },
]
RASTER = {"shape": [2, 3], "spacing": [10, 20], "origin": [5, 7], "maps": {"mask": [[1, 0, 1], [1, 1, 0]]}}


def test_each_site_of_a_list_matches_its_solo_run():
    together = started(time=JULY, grid={"sites": SITES})
    together.update_until(together.get_end_time())
    for k, site in enumerate(SITES):
        sections = {name: site[name] for name in ("soil", "forcing") if name in site}
        if "vegetation" in site:
            sections["vegetation"] = {"pfts": ["sugar_maple", "red_maple"], **site["vegetation"]}
        solo = started(time=JULY, site=SITE | {key: site[key] for key in SITE if key in site}, **sections)
        solo.update_until(solo.get_end_time())
        for name, values in outputs(solo).items():
            np.testing.assert_array_equal(together.get_value_ptr(name).reshape(3, -1)[k], values, name)


def test_a_list_of_sites_is_an_unstructured_grid_with_a_face_for_each():
    bmi = started(grid={"sites": SITES})
    assert (bmi.get_grid_type(0), bmi.get_var_location(LATENT), bmi.get_grid_face_count(0)) == (
        "unstructured",
        "face",
        3,
    )
    corners = bmi.get_grid_face_nodes(0, np.empty(12, np.int32)).reshape(3, 4)
    assert bmi.get_grid_y(0, np.empty(12))[corners].mean(axis=1) == pytest.approx([45.806, -30, 45.806])
    edges = bmi.get_grid_edge_nodes(0, np.empty(2 * bmi.get_grid_edge_count(0), int)).reshape(-1, 2)
    assert (edges[bmi.get_grid_face_edges(0, np.empty(12, int)), 0] == corners.ravel()).all()


def test_a_raster_describes_itself_and_ignores_masked_nodes():
    bmi = hosted(grid=RASTER)
    assert (bmi.get_grid_type(0), bmi.get_grid_rank(0), bmi.get_grid_size(0)) == ("uniform_rectilinear", 2, 6)
    assert bmi.get_grid_shape(0, np.empty(2, int)).tolist() == [2, 3]
    assert bmi.get_grid_spacing(0, np.empty(2)).tolist() == [10, 20]
    assert bmi.get_grid_x(0, np.empty(3)).tolist() == [7, 27, 47]
    assert bmi.get_grid_face_nodes(0, np.empty(8, int)).tolist() == [0, 1, 4, 3, 1, 2, 5, 4]
    bmi.set_value(NAME["wind"], np.array([[3, np.nan, 3], [3, 3, -9999]]))
    bmi.set_value_at_indices(NAME["wind"], np.array([3]), np.array([9.0]))
    with pytest.raises(InputError, match="at index 4"):
        bmi.set_value_at_indices(NAME["wind"], np.array([0, 4]), np.array([7.0, -1.0]))
    bmi.update()
    latent = bmi.get_value(LATENT, np.empty(6))
    assert np.isnan(latent).tolist() == [False, True, False, False, False, True]
    assert latent[0] == latent[2] == latent[4] != latent[3]
    assert bmi.get_value_at_indices(LATENT, np.empty(2), np.array([3, 0])).tolist() == [latent[3], latent[0]]
    assert (
        np.isnan(bmi.get_value_ptr("soil__temperature").reshape(6, 12)).all(axis=1).tolist()
        == np.isnan(latent).tolist()
    )


def test_setting_one_cell_takes_over_only_that_cell():
    plain, changed = (started(time=JULY, grid={"sites": [{}, {}]}) for _ in range(2))
    changed.set_value_at_indices(NAME["temperature"], np.array([1]), np.array([280.0]))
    for bmi in (plain, changed):
        bmi.update_until(86400)
    assert changed.get_value_ptr(NAME["temperature"]).tolist() == [
        plain.get_value_ptr(NAME["temperature"])[0],
        280,
    ]
    assert (changed.get_value_ptr(LATENT) == plain.get_value_ptr(LATENT)).tolist() == [True, False]


def test_maps_and_zones_set_each_cell():
    with netCDF4.Dataset("maps.nc", "w") as file:
        file.createDimension("n", 2)
        file.createDimension("m", 2)
        file.createVariable("height", "f4", ("n", "m"))[:] = [[10, 20], [30, 10]]
    maps = {
        "canopy_height": {"path": "maps.nc", "variable": "height"},
        "soil_depth": [[1, 2], [3, 4]],
        "zone": [[0, 0], [0, 1]],
    }
    zones = [{}, {"soil": {"moisture": 0.1}}]
    grid = {
        "shape": [2, 2],
        "origin": [40, -90],
        "spacing": [0.5, 0.5],
        "units": "degrees",
        "maps": maps,
        "zones": zones,
    }
    bmi = started(grid=grid)
    assert bmi.get_value_ptr("land_vegetation_canopy__height") == pytest.approx([10, 20, 30, 10], rel=1e-3)
    assert bmi.get_value_ptr("soil_layer__thickness").reshape(4, -1).sum(axis=1) == pytest.approx(
        [1, 2, 3, 4]
    )
    assert (bmi.get_value_ptr("soil_water__volume_fraction")[::12] < 0.11).tolist() == [
        False,
        False,
        False,
        True,
    ]
    assert bmi._run.simulation.model.cells["latitude"].tolist() == [40, 40, 40.5, 40.5]


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ({"shape": [1, 5]}, r"grid.shape\[0\]"),
        ({"shape": [9000, 9000]}, "at most 2,000,000"),
        ({"shape": [2, 2], "sites": [{}]}, "not both"),
        ({"shape": [2, 2], "maps": {"mask": [[1, 1]]}}, "needs 2 rows of 2"),
        ({"shape": [2, 2], "maps": {"sand": [[1, 1], [1, 120]]}}, "maps.sand: 120 at node 3"),
        ({"shape": [2, 2], "maps": {"clay": {"path": "no.nc", "variable": "x"}}}, "no.nc"),
        ({"sites": [{}, {"soil": {"layers": 5}}]}, "same number of soil layers"),
        ({"sites": [{}, {"soil": {"sand": 95}}]}, r"sites\[1\].soil.*100%"),
    ],
)
def test_a_bad_grid_is_named(grid, message):
    with pytest.raises(InputError, match=message):
        started(grid=grid)


def test_threads_change_no_bit():
    for threads in (1, 2):
        output = {"directory": str(threads), "step": ["Qle"], "monthly": True}
        run_to_end(load_config(config(time=JULY, grid={"sites": SITES}, output=output)), (), threads)
    for name in ("step", "monthly"):
        xr.testing.assert_equal(xr.load_dataset(f"1/{name}.nc"), xr.load_dataset(f"2/{name}.nc"))


@pytest.mark.parametrize("grid", [{}, {"sites": SITES}, RASTER], ids=["site", "list", "raster"])
def test_bmi_tester_passes_with_its_unit_checks_on(grid, tmp_path):
    tester = pytest.importorskip("bmi_tester", reason="needs the conformance extra")
    (tmp_path / "run.yaml").write_text(yaml.safe_dump(config(grid=grid)))
    options = {"PYTEST_ADDOPTS": f"--confcutdir={Path(tester.__file__).parent} -v -p no:cacheprovider"}
    command = [
        Path(sys.executable).with_name("bmi-test"),
        "crownwise:CrownwiseBmi",
        "--root-dir=.",
        "--config-file=run.yaml",
    ]
    result = subprocess.run(command, env=os.environ | options, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout[-3000:] + result.stderr[-2000:]
    unit_checks = re.findall(r"units\S* (PASSED|SKIPPED|FAILED)", result.stdout)
    assert len(unit_checks) > 50
    assert set(unit_checks) == {"PASSED"}
