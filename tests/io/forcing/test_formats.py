import gzip
import zipfile
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import pytest
from support.weather_files import assert_reads_as, fluxnet, hours, load, record, weather_of, write_netcdf

from crownwise import InputError
from crownwise.io.forcing import recorded

NO_CO2 = ("shortwave", "longwave", "temperature", "pressure", "humidity", "wind", "precipitation")


@pytest.mark.parametrize("step", [1800, 3600])
@pytest.mark.parametrize("name", ["tower.csv", "tower.csv.gz", "download.zip", "gzip_by_another_name.dat"])
def test_fluxnet_plain_or_packed(step, name):
    text = fluxnet(record(step)).to_csv(index=False)
    if name.endswith("zip"):
        with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
            for product in ("ERAI_HH", "FULLSET_DD", "AUXMETEO"):
                archive.writestr(f"FLX_XX_FLUXNET2015_{product}_2005.csv", "not this one")
            archive.writestr(f"FLX_XX_FLUXNET2015_FULLSET_{'HH' if step == 1800 else 'HR'}_2005.csv", text)
    else:
        Path(name).write_bytes(text.encode() if name.endswith("csv") else gzip.compress(text.encode()))
    run = load(name, step)
    assert_reads_as(run, record(step))
    assert run.notices == []


def test_ameriflux_base_takes_the_highest_sensor_that_has_data():
    table = record()
    base = fluxnet(table).drop(columns=["TIMESTAMP_START", "VPD_F", "SW_IN_F"])
    base = base.rename(
        columns={
            "TA_F": "TA_1_2_1",
            "LW_IN_F": "LW_IN",
            "PA_F": "PA",
            "P_F": "P_1_1_1",
            "WS_F": "WS_1_1_1",
            "CO2_F_MDS": "CO2_1_1_1",
        }
    )
    base = base.assign(TA_1_10_1=5.0, TA_1_1_1=-9999, WS_MAX_1_1_1=30, WS_1_2_1=0.1)
    base = base.assign(
        RH_PI_F_1_1_1=(100 * table["e"] / table["saturation"]).to_numpy(),
        PPFD_IN=(2.116 * table["shortwave"]).to_numpy(),
    )
    Path("base.csv").write_text("# Site: US-XXX,,,\n# Version: 1-5,,,\n" + base.to_csv(index=False))
    assert_reads_as(load("base.csv"), table)


def alma(table):
    units = {
        "Tair": "degrees K",
        "SWdown": "W/m2",
        "LWdown": "W m-2",
        "Psurf": "Pa",
        "Qair": "kg/kg",
        "Wind": "m/s",
        "Precip": "kg/m^2/s",
        "CO2air": "ppm",
    }
    names = "temperature", "shortwave", "longwave", "pressure", "humidity", "wind", "precipitation", "co2"
    return {name: (unit, table[ours]) for (name, unit), ours in zip(units.items(), names, strict=True)}


def test_plumber2_is_on_the_site_s_clock_and_gives_its_position():
    run = load(write_netcdf("met.nc", hours(record()), alma(record())), sections={"site": {}})
    assert_reads_as(run, record())
    assert (run.model.cells["latitude"], run.timeline.utc_offset) == (45.8, -6)


@pytest.mark.parametrize(
    ("units", "shift"),
    [
        ("hours since 2005-01-01T00:00:00Z", 6),
        ("hours since 2005-01-01 -6", 0),
        ("hours since 2005-1-1 0:0:0 +05:30", 11.5),
    ],
)
def test_cf_names_and_time_zones(units, shift):
    table = record()
    variables = {
        "air_temperature": ("degC", table["temperature"] - 273.15),
        "surface_downwelling_shortwave_flux_in_air": ("W m**-2", table["shortwave"]),
        "surface_downwelling_longwave_flux_in_air": ("kW/m2", table["longwave"] / 1e3),
        "air_pressure": ("hPa", table["pressure"] / 100),
        "relative_humidity": ("percentage", 100 * table["e"] / table["saturation"]),
        "eastward_wind": ("m s-1", -0.6 * table["wind"]),
        "northward_wind": ("km/h", 0.8 * 3.6 * table["wind"]),
        "precipitation_flux": ("mm/day", 86400 * table["precipitation"]),
        "mole_fraction_of_carbon_dioxide_in_air": ("mole/mole", table["co2"] / 1e6),
    }
    assert_reads_as(load(write_netcdf("cf.nc", hours(table, shift), variables, units=units)), table)


def test_clm_monthly_files_with_a_time_axis_for_each_stream():
    table = record(10800, 61)
    streams = {
        "Solr": (0.0, {"FSDS": ("W/m**2", "shortwave")}),
        "Prec": (1.5, {"PRECTmms": ("mm H2O / sec", "precipitation")}),
        "TPQW": (
            1.5,
            {
                "TBOT": ("K", "temperature"),
                "PSRF": ("Pa", "pressure"),
                "QBOT": ("kg/kg", "humidity"),
                "WIND": ("m/s", "wind"),
                "FLDS": ("W/m**2", "longwave"),
            },
        ),
    }
    utc = table.shift(6, "h")
    for stream, (stamp, variables) in streams.items():
        Path("datm", stream).mkdir(parents=True)
        for month, part in utc.groupby(utc.index.month):
            days = (part.index.day - 1 + (part.index.hour + stamp) / 24).to_numpy(np.float32)
            values = {name: (unit, part[ours]) for name, (unit, ours) in variables.items()}
            write_netcdf(
                f"datm/{stream}/2005-{month}.nc",
                days,
                values,
                units=f"days since 2005-{month}-01 00:00:00",
                calendar="noleap",
            )
    for path in ("datm", "datm/*/2005-*.nc"):
        run = load(path, 10800)
        found = weather_of(run)[list(NO_CO2)]
        assert run.timeline.calendar.name == "noleap"
        np.testing.assert_allclose(found, table[list(NO_CO2)])
        assert run.timeline.calendar.moment(run.now) == (2005, 6, 1, 0)
    for path in Path("datm").glob("*/2005-7.nc"):
        path.unlink()
    with pytest.raises(
        InputError, match=r"TBOT.*248 missing steps. Too long: 2005-06-30 18:00 to 2005-07-31 18:00"
    ):
        load("datm", 10800)


@pytest.mark.parametrize(("time", "land"), [("time", False), ("valid_time", False), ("valid_time", True)])
def test_era5_sums_end_at_their_stamp_and_instants_are_averaged(time, land):
    table = record(3600)
    stamps = hours(table, 7)
    sums = {
        "ssrd": 3600 * table["shortwave"],
        "strd": 3600 * table["longwave"],
        "tp": 3.6 * table["precipitation"],
    }
    if land:
        sums = {name: values.groupby((stamps - 1) // 24).cumsum() for name, values in sums.items()}
    accumulated = {name: ("m" if name == "tp" else "J m**-2", values) for name, values in sums.items()}
    instant = {
        "t2m": ("K", table["temperature"]),
        "d2m": ("K", table["dew_point"]),
        "sp": ("Pa", table["pressure"]),
        "u10": ("m s**-1", table["wind"]),
        "v10": ("m s**-1", 0 * table["wind"]),
    }
    with zipfile.ZipFile("cds.zip", "w") as archive:
        for name, variables in (("accum.nc", accumulated), ("instant.nc", instant)):
            archive.write(write_netcdf(name, stamps, variables, time=time))
    found = weather_of(load("cds.zip", 3600))[1:]
    for name in ("shortwave", "longwave", "precipitation"):
        np.testing.assert_allclose(found[name], table[name][1:], atol=1e-9)
    for name in ("temperature", "humidity"):
        np.testing.assert_allclose(found[name], table[name].rolling(2).mean()[1:], rtol=1e-4)


def test_aorc_is_in_utc_and_says_which_precipitation_it_uses():
    table = record(3600)
    columns = {
        "APCP_surface": 3600 * table["precipitation"],
        "DLWRF_surface": table["longwave"],
        "DSWRF_surface": table["shortwave"],
        "PRES_surface": table["pressure"],
    }
    columns |= {
        "SPFH_2maboveground": table["humidity"],
        "TMP_2maboveground": table["temperature"],
        "UGRD_10maboveground": table["wind"],
    }
    pd.DataFrame(columns).assign(VGRD_10maboveground=0, precip_rate=0).shift(6, "h").to_csv(
        "cat.csv", index_label="time"
    )
    run = load("cat.csv", 3600)
    assert_reads_as(run, table, NO_CO2)
    assert "from APCP_surface, not precip_rate" in run.notices[0]
    assert (
        weather_of(load("cat.csv", 3600, columns={"precipitation": "precip_rate"}))["precipitation"].sum()
        == 0
    )


@pytest.mark.parametrize(
    ("quantity", "unit", "values"),
    [
        ("specific_humidity", "g/kg", lambda t: 1e3 * t["humidity"]),
        ("mixing_ratio", "kg kg-1", lambda t: t["humidity"] / (1 - t["humidity"])),
        ("relative_humidity", "fraction", lambda t: t["e"] / t["saturation"]),
        ("vpd", "kPa", lambda t: (t["saturation"] - t["e"]) / 1e3),
        ("dew_point", "°F", lambda t: 1.8 * t["dew_point"] - 459.67),
        ("vapour_mole_fraction", "mmol mol-1", lambda t: 1e3 * t["e"] / t["pressure"]),
        ("vapour_pressure", "mbar", lambda t: t["e"] / 100),
    ],
)
def test_any_table_through_a_map_with_any_kind_of_humidity(quantity, unit, values):
    table = record()
    own = pd.DataFrame(
        {
            "Wärme": table["temperature"],
            "Licht": table["shortwave"],
            "Feuchte": values(table),
            "Druck": table["pressure"],
            "Regen": 1800 * table["precipitation"],
        }
    )
    own.shift(30, "min").to_csv("own.csv", index_label="Zeit")
    columns = {
        "time_end": "Zeit",
        "temperature": "Wärme",
        "shortwave": "Licht",
        quantity: "Feuchte",
        "pressure": "Druck",
        "precipitation": "Regen",
    }
    units = {"Wärme": "K", "shortwave": "W/m2", quantity: unit, "Druck": "Pa", "Regen": "mm"}
    run = load("own.csv", columns=columns, units=units, constants={"wind": 2.5}, co2=333)
    assert_reads_as(run, table.assign(wind=2.5, co2=333), set(NO_CO2) - {"longwave"} | {"co2"})
    assert run.model.cells["estimates_longwave"] == 1
    for change, message in (
        ({"units": {}}, "Wärme has no unit"),
        ({"units": units | {"Druck": "kg"}}, "no unit of pressure"),
        ({"columns": columns | {"wind": "Wnd"}}, "has no 'Wnd'"),
        ({"constants": {}}, "no wind"),
    ):
        with pytest.raises(InputError, match=message):
            load("own.csv", **{"columns": columns, "units": units, "constants": {"wind": 2.5}} | change)


def test_pressure_can_come_from_the_elevation():
    fluxnet(record()).drop(columns="PA_F").to_csv("tower.csv", index=False)
    assert weather_of(load("tower.csv"))["pressure"].mean() == pytest.approx(95232, abs=5)
    with pytest.raises(InputError, match="site.elevation"):
        load("tower.csv", sections={"site": {"latitude": 45, "longitude": -90}})


def test_a_grid_is_read_in_pieces_at_the_points_nearest_the_cells(monkeypatch):
    table, latitudes, longitudes = record(3600), [46.5, 46.0, 45.5], [269.0, 269.5, 270.0, 270.5]
    variables = alma(table)
    variables["Tair"] = "K", table["temperature"].to_numpy()[:, None, None] + np.arange(12).reshape(3, 4)
    variables["Tair"][1][99:102, 1, 2] = np.nan  # a gap across the end of a piece
    write_netcdf("grid.nc", hours(table, 6), variables, latitudes=latitudes, longitudes=longitudes)
    sites = {
        "grid": {
            "sites": [
                {"latitude": 45.9, "longitude": -90.1},
                {"latitude": 45.4, "longitude": -90.9},
                {"latitude": 46.1, "longitude": -89.9},
            ]
        }
    }
    whole = load("grid.nc", sections=sites)
    assert whole.model.cells["weather_column"].tolist() == [0, 1, 0]
    assert weather_of(whole, 1)["temperature"].mean() == pytest.approx(table["temperature"].mean() + 8)
    monkeypatch.setattr(recorded, "PIECE_VALUES", 2 * 20)
    pieces = load("grid.nc", sections=sites)
    pd.testing.assert_frame_equal(weather_of(pieces), weather_of(whole), check_exact=True)
    assert sum(map(len, pieces.feed.parts[0][0]._kept.values())) <= 4 * 20
    assert pieces.notices == whole.notices
    with pytest.raises(InputError, match="no point near latitude 20"):
        load("grid.nc", sections={"site": {"latitude": 20, "longitude": -90}})


def test_time_bounds_and_the_360_day_calendar():
    table = record(days=40, start="2005-01-01")
    path = write_netcdf(
        "model.nc", hours(table, 31 * 24 + 0.37), alma(table), calendar="360_day", bounds="edges"
    )
    with netCDF4.Dataset(path, "a") as file:
        file.createDimension("two", 2)
        file.createVariable("edges", "f8", ("time", "two"))[:] = hours(table, 31 * 24)[:, None] + [0, 0.5]
    run = load(path)
    assert [run.timeline.calendar.moment(t) for t in (run.now, run.timeline.end)] == [
        (2005, 2, 2, 0),
        (2005, 3, 12, 0),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "no known column"),
        (bytes(range(256)), "not a text file|no known column"),
        (b"\x89HDF\r\n\x1a\n broken", "not readable as netCDF"),
        (gzip.compress(b"TIMESTAMP_START,TA_F\n" * 999)[:-20], "damaged"),
        (gzip.compress(b"0" * 2**27), "expands past the limit"),
        (b"TIMESTAMP_START,TA_F,P_F\n", "no rows"),
    ],
    ids=range(6),
)
def test_files_that_hold_no_weather(content, message):
    Path("file").write_bytes(content)
    with pytest.raises(InputError, match=message):
        load("file")
