import re
from pathlib import Path

import pytest
from support.weather_files import assert_reads_as, fluxnet, load, record

from crownwise import InputError
from crownwise.io.tables.units import COMMON, by_pint, conversion

TABLE = fluxnet(record())
CLEAN = TABLE.to_csv(index=False)
HEADER, _, ROWS = CLEAN.partition("\n")


def dated(layout):
    return TABLE.drop(columns="TIMESTAMP_END").assign(TIMESTAMP_START=record().index.strftime(layout))


def with_units():
    """Its units are not FLUXNET's, so they must be read."""
    units = ",,K,W m⁻²,W/m^2,hPa,Pa,mm,m/s,µmol mol-1\n"
    return (
        HEADER
        + "\n"
        + units
        + TABLE.assign(TA_F=TABLE["TA_F"] + 273.15, PA_F=1e3 * TABLE["PA_F"]).to_csv(
            index=False, header=False
        )
    )


SPELLINGS = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf16": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "cp1252": ("Sorø, 25 °C\n" + CLEAN).encode("cp1252"),
    "semicolons": "sep=;\n" + TABLE.to_csv(index=False, sep=";", decimal=","),
    "quoted decimal commas": TABLE.to_csv(index=False, decimal=","),
    "tabs": CLEAN.replace(",", "\t"),
    "aligned": TABLE.to_string(index=False),
    "titles and blanks": "My tower, TA in C\n\n"
    + HEADER
    + "\n\n"
    + ROWS.replace("\n", "\n,,,\n", 5)
    + "\n\n",
    "case and padding": CLEAN.lower().replace(",", " , "),
    "units row": with_units(),
    "joined files": CLEAN.replace("\n200506090000", f"\n{HEADER}\n200506090000"),
    "newest first": TABLE[::-1].to_csv(index=False),
    "thousands": TABLE.assign(PA_F=(1e3 * TABLE["PA_F"]).map("{:,.1f}".format))
    .rename(columns={"PA_F": "PA_F [Pa]"})
    .to_csv(index=False),
    **{
        layout: dated(layout).to_csv(index=False)
        for layout in (
            "%Y-%m-%dT%H:%M:%S",
            "%d.%m.%Y %H:%M",
            "%m/%d/%Y %I:%M %p",
            "%d-%b-%Y %H:%M",
            "%Y-%m-%d %H:%M-06:00",
        )
    },
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_table_as_people_save_it_reads_as_the_clean_one(spelling):
    content = SPELLINGS[spelling]
    Path("tower.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    assert_reads_as(load("tower.csv"), record())


@pytest.mark.parametrize(
    "columns",
    [
        {"Date": "%Y-%m-%d", "Time": "%H:%M"},
        {"Year": "%Y", "DoY": "%j", "Hour": "%H%M"},
        {"year": "%Y", "month": "%m", "day": "%d", "hour": "%H", "minute": "%M"},
    ],
)
def test_times_in_several_columns(columns):
    names = {
        "temperature": "Tair (K)",
        "shortwave": "Rg (W/m2)",
        "humidity": "Qair (kg/kg)",
        "wind": "Wind (m/s)",
        "precipitation": "Precip (mm/s)",
    }
    times = {name: record().index.strftime(layout) for name, layout in columns.items()}
    record()[list(names)].rename(columns=names).assign(**times).to_csv("own.csv", index=False)
    assert_reads_as(load("own.csv"), record(), names)


@pytest.mark.parametrize("mark", ["NA", "NaN", "", "#N/A", "-9999.0", "−9999", "null", "-"])
def test_marks_for_missing(mark):
    TABLE.astype(object).assign(WS_F=TABLE["WS_F"].astype(object).mask(TABLE.index == 7, mark)).to_csv(
        "tower.csv", index=False
    )
    assert "WS_F (wind): filled 1 missing" in load("tower.csv").notices[0]


def test_day_and_month_are_never_guessed():
    dated("%d/%m/%Y %H:%M")[:480].to_csv("tower.csv", index=False)
    with pytest.raises(InputError, match=r"line 2: '01/06/2005 00:00' could have its day or its month first"):
        load("tower.csv")
    assert_reads_as(load("tower.csv", date_order="day_first"), record()[:480])
    dated("%d/%m/%y %H:%M").to_csv("tower.csv", index=False)
    with pytest.raises(InputError, match="four-digit year.*date_format"):
        load("tower.csv")
    assert_reads_as(load("tower.csv", date_format="%d/%m/%y %H:%M"), record())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace(".", ","), "line 2: .* values under 10 names"),
        (re.sub(r"(?m)^2005\d+", "2.00506E+11", CLEAN), "line 2.*spreadsheet has rounded"),
        (CLEAN.replace(",0.0,", ",calm,", 1), "line 2, SW_IN_F: 'calm' is not a number"),
        (CLEAN.replace("LW_IN_F", "TA_F"), "two columns named TA_F"),
        (
            "TIMESTAMP_START;TA_F;PA_F\n200506010000;12;95,100\n200506010030;12;95,200\n",
            "'95,100' could have a decimal comma or a thousands",
        ),
    ],
    ids=range(5),
)
def test_what_is_ambiguous_or_broken_is_named(text, message):
    Path("tower.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        load("tower.csv")


@pytest.mark.parametrize(
    ("target", "scale", "spellings"),
    [
        ("K", 1, ["K", "degrees K", "Kelvin", "deg_K", "°C", "degrees Celsius", "deg C", "C"]),
        ("1", 0.01, ["%", "percent", "Percentage"]),
        ("1", 1e-3, ["g/kg", "g kg-1", "mmolH2O mol-1", "mmol/mol"]),
        (
            "W m-2",
            1,
            ["W/m2", "W m-2", "W/m^2", "W m**-2", "Wm-2", "W m⁻²", "w/m²", "W.m-2", "watts/m2", "J m-2 s-1"],
        ),
        ("W m-2", 1e6 / 86400, ["MJ/m2/day", "MJ m-2 d-1"]),
        ("mm s-1", 1 / 1800, ["mm/30min"]),
        ("mm s-1", 1 / 3600, ["mm/hr", "mm h-1", "mm per hour"]),
        ("m s-1", 1, ["m/s", "ms-1", "M/S", "meters/second"]),
        ("mol m-2 s-1", 1e-6, ["µmol m-2 s-1", "umol/m2/s", "µmolPhoton m-2 s-1"]),
        ("ppm", 1, ["ppmv", "µmolCO2 mol-1", "1e-6"]),
        ("Pa", 100, ["hPa", "HPA", "mb", "mbar"]),
    ],
)
def test_units_however_spelled(target, scale, spellings):
    assert {
        unit: conversion(unit, target) and conversion(unit, target)[1] for unit in spellings
    } == pytest.approx(dict.fromkeys(spellings, scale))


def test_what_is_no_unit_is_refused_and_the_shortcuts_agree_with_pint():
    assert [conversion(unit, "m s-1") for unit in ("kg", "furlongz", "9^9^9^9^9", "m/", "(((")] == [None] * 5
    assert all(by_pint(*pair) == pytest.approx(expected) for pair, expected in COMMON.items())
