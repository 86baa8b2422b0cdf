"""Streamflow, snow, soil and leaves, on observations made from a run with known errors put in."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from support import SITE
from support.observing import row, run

from crownwise import InputError, evaluate
from crownwise.analysis.evaluation.scores import kling_gupta
from crownwise.analysis.evaluation.seasons import leafy_spell

YEARS = {"start": "2004-01-01", "years": 3, "step": 3600}


@pytest.fixture(scope="module")
def years(tmp_path_factory):
    return run(tmp_path_factory.mktemp("years"), time=YEARS, output={"daily": True})


def days_of(directory):
    return xr.load_dataset(directory / "daily.nc").isel(cell=0)


def write(columns, index, path="seen.csv"):
    pd.DataFrame({name: np.asarray(values) for name, values in columns.items()}, index).to_csv(
        path, index_label="date"
    )
    return path


def test_kling_gupta_has_its_published_values():
    seen = np.array([1.0, 4.0, 2.0, 9.0])
    assert kling_gupta(seen, seen) == pytest.approx(1)
    assert kling_gupta(np.full(4, 4.0), seen) == pytest.approx(1 - 2**0.5)  # Knoben et al. 2019
    assert kling_gupta(seen + 1, seen) == pytest.approx(0.75)


@pytest.mark.parametrize(
    ("name", "factor", "settings"),
    [
        ("flow_mm", 1, {}),
        ("Streamflow (in/day)", 1 / 25.4, {}),
        ("discharge (m3/s)", 50e3 / 86400, {"area_km2": 50}),
        ("Q_cfs", 50e3 / 86400 / 0.3048**3, {"area_km2": 50}),
        ("w3", 1, {"columns": {"streamflow": "w3"}, "units": {"w3": "mm"}}),
    ],
)
def test_streamflow_in_any_unit(years, name, factor, settings):
    days = days_of(years)
    flow = 86400 * (days.Qs + days.Qsb).values / 1.25
    flow[40:60] = np.nan  # which costs February its place
    scores = evaluate(years, write({name: factor * flow}, days.time.values), **settings)
    months = row(scores, "Streamflow", score="KGE")
    assert (months.steps, months.value) == pytest.approx((35, 1 - 0.25 * 2**0.5))
    assert row(scores, "Streamflow", subset="total").value == pytest.approx(1.25)
    assert list(scores.figures()) == ["streamflow"]


@pytest.mark.parametrize(
    ("name", "every", "message"),
    [
        ("flow (m3/s)", 1, "set area_km2"),
        ("flow", 1, "has no unit"),
        ("flow_mm", 30, "days apart"),
        ("soil_temperature_5cm_K", 1, "If it is not in K"),
        ("soil_temperature (degC)", 1, "depths.soil_temperature"),
        ("soil_9m_degC", 1, "soil is 3 m deep"),
        ("vwc_5cm_pct", 1, "never over 1%"),
        ("depth_m", 1, "no measured value"),
    ],
)
def test_what_could_be_misread_is_refused(years, name, every, message):
    times = days_of(years).time.values[::every]
    with pytest.raises(InputError, match=message):
        evaluate(years, write({name: np.ones(len(times))}, times))


def test_snow_peak_and_melt_out(years):
    snow = days_of(years)[["SWE", "SnowDepth"]].to_dataframe()
    late = snow.shift(4).loc["2004-09":"2006-08"]
    scores = evaluate(years, write({"swe (cm)": late.SWE / 10, "depth_cm": 200 * late.SnowDepth}, late.index))
    assert row(scores, "SWE", subset="melt-out")[["steps", "value"]].tolist() == [2, -4]
    assert row(scores, "SWE", subset="peak").value == pytest.approx(1)
    assert row(scores, "SnowDepth", subset="peak").value == pytest.approx(0.5)
    model = snow.SWE[late.index]
    snowy = (model >= 1) | (late.SWE >= 1)
    assert row(scores, "SWE", score="RMSE").value == pytest.approx(
        ((model - late.SWE)[snowy] ** 2).mean() ** 0.5
    )


def test_snow_that_outlasts_the_record_is_late_by_at_least_so_much(years):
    snow = days_of(years).SWE.to_series()["2004-09":"2005-08"]
    melted = snow[snow.idxmax() :].lt(1).idxmax()
    early = snow.mask(snow.index >= melted - pd.Timedelta("3D"), 0)[: melted - pd.Timedelta("2D")]
    found = row(evaluate(years, write({"swe_mm": early}, early.index)), "SWE", subset="melt-out")
    assert (found.score, found.value) == ("days late, at least", 2)


def test_usgs_and_snotel_exports_are_read_as_they_come(years):
    Path("gauge.rdb").write_text(
        "# U.S. Geological Survey\nagency_cd\tsite_no\tdatetime\t64_00060_00003\t64_00060_00003_cd\n5s\t15s\t20d\t14n\t10s\n"
        "USGS\t01022500\t2004-05-01\t100\tA\nUSGS\t01022500\t2004-05-02\t300\tA:e\n"
    )
    Path("pillow.csv").write_text(
        "Date,Snow Water Equivalent (in) Start of Day Values,Snow Depth (in) Start of Day Values\n"
        "2004-02-01,2,10\n2004-02-02,4,10\n"
    )
    scores = evaluate(years, [{"path": "gauge.rdb", "area_km2": 86.4}, "pillow.csv"])
    assert row(scores, "Streamflow").tower_mean == pytest.approx(200 * 0.3048**3)
    assert row(scores, "SWE", score="RMSE").tower_mean == pytest.approx(76.2)


def test_monthly_means_are_not_taken_for_days():
    monthly = run("monthly", time={"years": 1}, output={"monthly": ["LAI"], "daily": ["LAI"]})
    with pytest.raises(InputError, match="longer than a day"):
        evaluate(monthly, monthly / "monthly.nc")


def test_soil_sensors_are_compared_at_their_depth_and_not_in_ice(years):
    days = days_of(years)
    between = float(days.SoilDepth[1:3].mean())
    warmth = days.SoilTemp[:, 1:3].mean("soil_layer") - 273.15
    wetness = (days.SoilMoist / days.SoilThickness / 10)[:, 1:3].mean("soil_layer")
    columns = {"tsoil (°F)": 1.8 * (warmth - 1) + 32, "SWC_1 (%)": (wetness + 5).where(warmth > 0, 3)}
    scores = evaluate(years, write(columns, days.time.values), depths={"tsoil": between, "SWC_1": between})
    assert row(scores, "SoilTemp")[["bias", "value"]].tolist() == pytest.approx([1, 1])
    moisture = row(scores, "SoilMoist")
    assert (moisture.bias, moisture.value, moisture.steps) == pytest.approx(
        (-0.05, 0, int((warmth > 0).sum())), abs=1e-9
    )
    assert moisture.steps < len(warmth)


def test_visits_at_odd_hours_stand_for_their_dates(years):
    lai = days_of(years).LAI.to_series().iloc[[130, 141, 150, 190, 500]]
    times = lai.index + pd.to_timedelta([9, 14.5, 11, 8, 16], "h")
    scores = evaluate(years, write({"LAI": lai + 0.5}, times), last="2005-01-01")
    assert row(scores, "LAI")[["steps", "bias"]].tolist() == pytest.approx([4, -0.5])
    assert "times of day are ignored" in scores.notices[0]
    assert (
        "5 rows share a date"
        in evaluate(years, write({"LAI": lai.repeat(2)}, lai.index.repeat(2))).notices[0]
    )


def test_a_gridded_file_gives_its_nearest_point(years):
    snow = days_of(years).SWE.drop_vars(["cell", "latitude", "longitude"])
    grid = snow + xr.DataArray([[50, 7], [50, 50]], {"lat": [45.75, 46.25], "lon": [-90.5, -90.0]})
    grid.assign_attrs(units="kg m-2").to_dataset(name="swe").to_netcdf(
        "snow.nc", encoding={"time": {"units": "days since 2004-01-01"}}
    )
    assert row(evaluate(years, "snow.nc"), "SWE", score="RMSE").value == pytest.approx(7)


@given(st.floats(60, 150), st.floats(230, 320))
def test_a_leafy_spell_is_found_between_days_and_despite_a_false_start(out, fall):
    day = np.arange(365.0)
    lai = 0.3 + 4 * np.clip(np.minimum(day - out, fall - day) / 20 + 0.5, 0, 1)
    lai[20:30] = 4
    assert leafy_spell(lai) == pytest.approx((out + 0.5, fall - 0.5))


def leafy_days(directory, first, last):
    lai = days_of(directory).LAI.to_series()[first:last]
    return lai.index[lai > (lai.min() + lai.max()) / 2][[0, -1]]


def test_leaf_dates_as_days_of_the_year_at_one_of_many_sites(years):
    rows = [
        ("here", year, *leafy_days(years, str(year), str(year)).day_of_year + np.array([-6, 10]))
        for year in (2004, 2005)
    ]
    rows += [("here", 1999, 1, 2), ("there", 2004, 1, 2)]
    pd.DataFrame(rows, columns=["Site", "Year", "Leaf out", "leaf_fall_doy"]).to_csv("dates.csv", index=False)
    with pytest.raises(InputError, match="line 2.*`select`"):
        evaluate(years, "dates.csv")
    scores = evaluate(years, "dates.csv", select={"site": "Here"})
    assert row(scores, "LeafOut")[["steps", "bias", "value"]].tolist() == pytest.approx([2, 6, 6], abs=0.5)
    assert row(scores, "LeafFall").bias == pytest.approx(-10, abs=0.5)
    assert list(scores.figures()) == ["leaf_dates"]
    with pytest.raises(InputError, match="do not overlap"):
        evaluate(years, "dates.csv", select={"year": 1999})


def test_a_southern_season_spans_the_new_year():
    south = run("south", site=SITE | {"latitude": -45.8}, time=YEARS, output={"daily": ["LAI"]})
    out, fall = leafy_days(south, "2004-07", "2005-06")
    assert (out.year, fall.year) == (2004, 2005)
    pd.DataFrame({"budburst": [out, None], "senescence": [None, fall]}).to_csv("dates.csv", index=False)
    assert evaluate(south, "dates.csv").scores.value.tolist() == pytest.approx([0, 0], abs=0.5)
