"""Weather files that could be read in a plausible but wrong way."""

import zipfile
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import pytest
from support import SITE
from support.weather_files import assert_reads_as, fluxnet, hours, load, record, weather_of, write_netcdf

from crownwise import InputError

GIVEN = ("shortwave", "temperature", "wind", "precipitation")
DAYMET = "All years; all variables; Daymet Software Version 4.0\n"


def station(table):
    return pd.DataFrame(
        {
            "temp (K)": table["temperature"],
            "rh (%)": 100 * table["e"] / table["saturation"],
            "rg (W/m2)": table["shortwave"],
            "wind (m/s)": table["wind"],
            "precip (mm)": 1800 * table["precipitation"],
        }
    )


def saved(frame, heading="time", above=""):
    Path("met.csv").write_text(above + frame.to_csv(index_label=heading), encoding="utf-8")
    return "met.csv"


def daily(values, above="", **forcing):
    """Four days in June."""
    usual = {"tmin (C)": 8, "tmax (C)": 20, "vp (Pa)": 900, "wind (m/s)": 2}
    frame = pd.DataFrame(usual | values, index=pd.date_range("2005-06-01", periods=4))
    return load(saved(frame, "date", above), **forcing)


def noticed(run, words):
    return [notice for notice in run.notices if words in notice]


@pytest.mark.parametrize(
    ("columns", "forcing", "mean"),
    [
        ({"srad (W/m^2)": 400, "dayl (s)": 54000}, {}, 250),
        ({"srad (W/m^2)": 400, "dayl (h)": 15}, {}, 250),
        ({"srad (MJ/m2/day)": 21.6, "dayl (s)": 54000}, {}, 250),
        ({"srad (W/m^2)": 250, "dayl (s)": 54000}, {"columns": {"day_length": False}}, 250),
        ({"rg (W/m^2)": 400, "L (h)": 15}, {"columns": {"day_length": "L"}}, 250),
    ],
)
def test_daymet_s_sunlight_is_a_mean_over_daylight(columns, forcing, mean):
    run = daily(columns | {"prcp (mm/day)": 0}, DAYMET, **forcing)
    assert weather_of(run)["shortwave"].mean() == pytest.approx(mean)


def test_daymet_without_its_day_length_is_refused():
    with pytest.raises(InputError, match="needs dayl"):
        daily({"srad (W/m^2)": 400, "prcp (mm/day)": 0}, DAYMET)


def test_daymet_as_one_netcdf_file_for_each_variable():
    given = {"srad": ("W/m2", 400), "tmin": ("degrees C", 8), "tmax": ("degrees C", 20), "vp": ("Pa", 900)}
    times = hours(record(86400, 4), 12)
    for name, (unit, value) in (given | {"prcp": ("mm/day", 0)}).items():
        write_netcdf(f"{name}.nc", times, {name: (unit, [value] * 4)})
    with netCDF4.Dataset("srad.nc", "a") as file:
        file["srad"].long_name = "daylight average incident shortwave radiation"
    with pytest.raises(InputError, match="needs dayl"):
        load("*.nc", constants={"wind": 2})
    write_netcdf("dayl.nc", times, {"dayl": ("s", [54000] * 4)})
    assert weather_of(load("*.nc", constants={"wind": 2}))["shortwave"].mean() == pytest.approx(250)


@pytest.mark.parametrize(
    ("unit", "override", "water"),
    [
        ("cm", None, 5),
        ("in", None, 12.7),
        ("cm", "cm water", 50),
        ("mm", "mm snow", 0.5),
        ("mm", "mm water", 5),
        ("kg m-2", None, 5),
    ],
)
def test_snowfall_as_a_depth_or_as_water(unit, override, water):
    columns = {"rg (W/m2)": 200, "Rain (mm)": 1, f"Snowfall ({unit})": 5}
    run = daily(columns, units={"Snowfall": override} if override else {})
    assert 86400 * weather_of(run)["precipitation"].mean() == pytest.approx(1 + water)


def test_snowfall_in_mm_is_refused_unless_the_total_is_given():
    columns = {"rg (W/m2)": 200, "Rain (mm)": 1, "Snowfall (mm)": 5}
    with pytest.raises(InputError, match="forcing.units.Snowfall to 'mm snow' or 'mm water'"):
        daily(columns)
    assert 86400 * weather_of(daily(columns | {"Precip (mm)": 2}))["precipitation"].mean() == pytest.approx(2)


def test_a_trace_is_zero_and_counted():
    run = daily({"rg (W/m2)": 200, "Precip (mm)": [1.5, "T", " trace", 2]})
    assert 1800 * weather_of(run)["precipitation"].sum() == pytest.approx(3.5)
    assert noticed(run, "Precip: read 2 marks for a trace as 0")
    with pytest.raises(InputError, match="not a number"):
        daily({"rg (W/m2)": [200, "T", 200, 200], "Precip (mm)": 0})


@pytest.mark.parametrize("columns", [{}, {"temperature": "TA_F"}])
def test_daily_means_are_refused_for_their_lack_of_extremes(columns):
    Path("dd.csv").write_text(
        "TIMESTAMP,TA_F,SW_IN_F,VPD_F,WS_F,P_F\n20050601,15,200,5,2,0\n20050602,15,200,5,2,0\n"
    )
    with pytest.raises(InputError, match="daily weather needs each day's minimum and maximum"):
        load("dd.csv", columns=columns)


def test_toa5_stamps_end_their_intervals():
    table = record()[21:-5]
    path = saved(station(table).shift(30, "min"), "TIMESTAMP", '"TOA5","WCr","CR1000","1234"\n')
    assert_reads_as(load(path), table, GIVEN)


@pytest.mark.parametrize(
    ("heading", "ahead"),
    [
        ("time (UTC-6)", 0),
        ("time [GMT+05:30]", 11.5),
        ("time (UTC−3.5)", 2.5),
        ("time (UTC)", 6),
        ("time_utc", 6),
    ],
)
def test_a_zone_in_the_heading(heading, ahead):
    assert_reads_as(load(saved(station(record()).shift(int(60 * ahead), "min"), heading)), record(), GIVEN)


def test_the_highest_sensor_comes_before_a_gap_filled_lower_one():
    base = fluxnet(record()).rename(columns={"WS_F": "WS_1_1_1", "TA_F": "TA_PI_F_1_1_1"})
    base.assign(WS_PI_F_1_2_1=0.5, WS_PI_F_1_2_A=0.5, TA_1_1_1=5.0, TA_ERA=5.0).to_csv(
        "base.csv", index=False
    )
    assert_reads_as(load("base.csv"), record(), GIVEN)


def test_an_icos_archive():
    with zipfile.ZipFile("icos.zip", "w") as archive:
        archive.writestr("ICOSETC_X_FLUXNET_HH_L2.csv", fluxnet(record()).to_csv(index=False))
        for product in ("VARINFO_FLUXNET_HH", "FLUXNET_DD", "METEO"):
            archive.writestr(f"ICOSETC_X_{product}_L2.csv", "not this one")
    assert_reads_as(load("icos.zip"), record())


def test_an_era5_time_series_has_era5_s_units():
    table = record(3600)
    columns = {"t2m": 290.0, "d2m": 280.0, "sp": 95000.0, "u10": 3.0, "v10": 4.0}
    columns |= {
        "ssrd": 3600 * table["shortwave"],
        "strd": 3600 * table["longwave"],
        "tp": 3.6 * table["precipitation"],
    }
    run = load(saved(pd.DataFrame(columns).shift(7, "h"), "valid_time"), 3600)
    assert_reads_as(
        run, table.assign(temperature=290, wind=5, pressure=95000), (*GIVEN, "longwave", "pressure")
    )


def test_columns_are_listed_once_and_a_unit_s_key_is_never_ignored():
    frame = station(record()).rename(columns={"wind (m/s)": "Wind Speed (m/s)"})
    with pytest.raises(InputError, match="It holds: time, temp, rh, rg, Wind Speed$"):
        load(saved(frame.drop(columns="precip (mm)")))
    assert weather_of(load(saved(frame), units={"Wind Speed": "km/h"}))["wind"].max() == pytest.approx(
        4 / 3.6
    )
    with pytest.raises(InputError, match="Did you mean 'Wind Speed'"):
        load(saved(frame), units={"Wind Speed (m/s)": "km/h"})


def test_a_gauge_s_running_total_is_noticed():
    frame, random = station(record()), np.random.default_rng(0)
    rain = pd.Series(0.2 * random.poisson(2, len(frame)) * (np.arange(len(frame)) % 100 < 9), frame.index)
    for values, running in (
        (rain, False),
        (rain.cumsum(), True),
        (rain.groupby(rain.index.date).cumsum(), True),
    ):
        frame["precip (mm)"] = values
        assert bool(noticed(load(saved(frame)), "running total")) == running


def test_pressure_reduced_to_sea_level_is_noticed():
    high = {"site": SITE | {"elevation": 2000}}
    for pressure, wrong in ((1013, True), (800, False)):
        run = load(saved(station(record()).assign(**{"pressure (hPa)": pressure})), sections=high)
        assert bool(noticed(run, "reduced to sea level")) == wrong


def test_vpd_that_disagrees_with_relative_humidity_is_noticed():
    base = fluxnet(record()).assign(RH=station(record())["rh (%)"].to_numpy())
    base.to_csv("base.csv", index=False)
    assert load("base.csv").notices == []
    base.assign(VPD_F=base["VPD_F"] / 10).to_csv("base.csv", index=False)
    assert noticed(load("base.csv"), "Correct forcing.units.VPD_F")
    assert load("base.csv", units={"VPD_F": "kPa"}).notices == []
