"""Each file in the shared formats folder has the outcome that the folder's README lists."""

import numpy as np
import pandas as pd
import pytest
from support import assert_closed, shared, simulation
from support.weather_files import load, weather_of

from crownwise import InputError


def real(name, site=None, time=None, **forcing):
    return load(shared("formats", name), sections={"site": site or {}, "time": time or {}}, **forcing)


def runs(run):
    run.advance(run.steps_left)
    assert_closed(run.model)


def test_fluxnet_fullset_without_co2():
    run = real("FLX_CH-Cha_FLUXNET2015_FULLSET_HH.csv", {"latitude": 47.21, "longitude": 8.41}, co2=377)
    assert "(CO2) is all missing, so the configured 377 ppm" in run.notices[0]
    assert (len(weather_of(run)), weather_of(run)["co2"].mean()) == (99, 377)
    runs(run)


def test_ameriflux_base_with_gaps():
    site = {"latitude": 41.63, "longitude": -83.35, "utc_offset": -5}
    with pytest.raises(InputError, match=r"(?s)WS \(wind\) has 43 missing.*PA \(pressure\) has 43 missing"):
        real("AMF_US-CRT_BASE_HH_2-5.csv", site)
    runs(real("AMF_US-CRT_BASE_HH_2-5.csv", site, gaps={"method": "linear"}))


def test_plumber2_gives_the_position():
    run = real("DK-Fou_2005-2005_FLUXNET2015_Met.nc")
    assert run.model.cells[["latitude", "longitude", "elevation"]][0].item() == pytest.approx(
        (56.4842, 9.5872, 51), abs=1e-4
    )
    assert run.notices == []
    runs(run)
    with pytest.raises(InputError, match="it has no temperature"):
        real("DK-Fou_2005-2005_FLUXNET2015_Flux.nc", {"latitude": 56.5, "longitude": 9.6})


def test_pecan_with_an_offset_in_its_time_units():
    run = real("US-Bo1.2004.nc")
    assert (weather_of(run).index[0], run.notices) == (pd.Timestamp("2004-01-01"), [])
    runs(run)


def test_clm_single_point():
    run = real("US-UMB_clm_2006-07.nc")
    assert weather_of(run)["temperature"].mean() == pytest.approx(294.8, abs=0.05)
    runs(run)


def test_packed_clm_matches_the_tower_table_once_its_unit_and_calendar_are_settled():
    with pytest.raises(InputError, match=r"RH .* kg/kg.*forcing.units.RH"):
        real("US-WCr_forcing.nc4")
    year = {"start": "2012-01-01", "years": 1}
    packed = weather_of(real("US-WCr_forcing.nc4", time=year, units={"RH": "percent"}, calendar="standard"))
    table = weather_of(load(shared("towers", "US-WCr_1999-2013.csv.gz"), sections={"time": year}))
    for name in ("shortwave", "temperature"):
        np.testing.assert_allclose(packed[name], table[name], atol=0.01)


def test_aorc_says_which_precipitation_it_uses():
    run = real("cat87_01Dec2015.csv", {"latitude": 35.3, "longitude": -80.8})
    assert "from APCP_surface, not precip_rate" in run.notices[0]
    assert "first on line 2" in run.notices[0]
    runs(run)


def test_incomplete_era5_and_impossible_humidity_are_refused():
    with pytest.raises(InputError, match="no humidity.*no precipitation"):
        real("era5_incomplete.nc")
    with pytest.raises(InputError, match=r"specific_humidity is .*the mean is 2\.48"):
        real("pecan_bad_humidity.nc")


def test_the_ed2_inventory_of_willow_creek():
    run = simulation(vegetation={"inventory": {"path": shared("formats", "WCr.NACP.lat45.5lon-90.5.css")}})
    patches = run.model.patches[0]
    stems = 1e4 * patches["area"][:, None] * patches["cohorts"]["density"]
    assert (stems.sum(), np.sum(stems * np.pi * patches["cohorts"]["dbh"] ** 2 / 4)) == pytest.approx(
        (895, 34.4), rel=3e-3
    )
    runs(run)


def test_the_trendy_co2_table():
    run = simulation(
        forcing={"co2": str(shared("formats", "CO2_1700_2024_TRENDYv2025.txt"))},
        time={"start": "2023-01-01", "years": 2},
    )
    assert weather_of(run)["co2"].resample("YS").mean().tolist() == pytest.approx([419.35, 422.77])


@pytest.mark.parametrize(
    ("name", "latitude", "longitude", "offset"),
    [
        ("DE-Tha_2010", 50.964, 13.567, 1),
        ("DK-Sor_2010", 55.486, 11.645, 1),
        ("FR-Pue_2005", 43.741, 3.596, 1),
        ("US-Me2_2005", 44.452, -121.557, -8),
    ],
)
def test_every_tower_runs_on_a_clock_that_agrees_with_the_sun(name, latitude, longitude, offset):
    run = load(
        shared("towers", f"{name}.csv.gz"),
        sections={"site": {"latitude": latitude, "longitude": longitude, "utc_offset": offset}},
    )
    assert not [notice for notice in run.notices if "clock" in notice]
    runs(run)
