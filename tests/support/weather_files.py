"""One small synthetic record, and ways to write it in each format."""

from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd

from crownwise.driver.run import open_simulation
from crownwise.io.config.load import load_config
from crownwise.io.forcing.source import COLUMN
from support import config


def record(step=1800, days=16, start="2005-06-01"):
    """Interval means on the site's clock (UTC-6), in the model's units, with vapour pressure as `e`."""
    index = pd.date_range(start, periods=days * 86400 // step, freq=f"{step}s")
    hour = (np.arange(len(index)) + 0.5) * step / 3600
    daily = -np.cos(2 * np.pi * hour / 24)
    table = pd.DataFrame(index=index)
    table["shortwave"] = np.round(700 * np.maximum(daily + 0.2, 0) / 1.2, 2)
    table["longwave"], table["temperature"] = (
        np.round(330 + 20 * np.sin(hour / 9), 2),
        np.round(290 + 5 * daily, 2),
    )
    table["pressure"], table["e"] = np.round(95000 + 300 * np.sin(hour / 30)), 1000 + 100 * np.sin(hour / 17)
    table["humidity"] = 0.622 * table["e"] / (table["pressure"] - 0.378 * table["e"])
    table["wind"], table["precipitation"] = (
        np.round(3 + np.sin(hour / 5), 2),
        np.where(hour % 50 < 3, 1 / 1800, 0),
    )
    table["co2"] = np.round(380 - 10 * daily, 1)
    table["saturation"] = 610.94 * np.exp(
        17.625 * (table["temperature"] - 273.15) / (table["temperature"] - 30.11)
    )
    table["dew_point"] = 273.15 + 243.04 / (17.625 / np.log(table["e"] / 610.94) - 1)
    return table


def fluxnet(table):
    step = table.index[1] - table.index[0]
    return pd.DataFrame(
        {
            "TIMESTAMP_START": table.index.strftime("%Y%m%d%H%M"),
            "TIMESTAMP_END": (table.index + step).strftime("%Y%m%d%H%M"),
            "TA_F": (table["temperature"] - 273.15).round(2),
            "SW_IN_F": table["shortwave"],
            "LW_IN_F": table["longwave"],
            "VPD_F": ((table["saturation"] - table["e"]) / 100).round(6),
            "PA_F": table["pressure"] / 1000,
            "P_F": (table["precipitation"] * step.seconds).round(9),
            "WS_F": table["wind"],
            "CO2_F_MDS": table["co2"],
        }
    ).reset_index(drop=True)


def write_netcdf(
    path,
    times,
    variables,
    *,
    time="time",
    units="hours since 2005-01-01",
    latitudes=(45.8,),
    longitudes=(269.9,),
    **more,
):
    """`variables` maps names to a unit and to values by time, or by time, latitude and longitude."""
    with netCDF4.Dataset(path, "w") as file:
        for name, values in ((time, times), ("lat", latitudes), ("lon", longitudes)):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", (name,))[:] = values
        file[time].setncatts({"units": units, **more})
        for name, (unit, values) in variables.items():
            values = np.asarray(values)
            variable = file.createVariable(name, "f8", (time, "lat", "lon"))
            variable.units = unit
            variable[:] = np.broadcast_to(
                values[:, None, None] if values.ndim == 1 else values, variable.shape
            )
    return Path(path)


def hours(table, shift=0.0):
    return ((table.index - pd.Timestamp("2005-01-01")) / pd.Timedelta("1h")).to_numpy() + shift


def load(path, step=1800, sections=None, **forcing):
    sections = {"time": {"step": step}, **(sections or {})}
    return open_simulation(load_config(config(forcing={"path": path, **forcing}, **sections)))


def weather_of(run, column=0, dropped=("lai", "snowfall")):
    """What the model will be given, step by step."""
    rows, now = [], run.now
    while now < run.timeline.end:
        rows.append(run.feed.ahead(now)[: (run.timeline.end - now) // run.timeline.step, column].copy())
        now += len(rows[-1]) * run.timeline.step
    index = pd.to_datetime(np.arange(run.now, run.timeline.end, run.timeline.step), unit="s")
    return pd.DataFrame(np.concatenate(rows), index=index, columns=list(COLUMN)).drop(columns=list(dropped))


def assert_reads_as(
    run, expected, names=tuple(name for name in COLUMN if name not in ("lai", "snowfall")), rtol=1e-6
):
    found = weather_of(run)
    assert found.index.tolist() == expected.index.tolist()
    for name in names:
        np.testing.assert_allclose(found[name], expected[name], rtol=rtol, atol=1e-9, err_msg=name)
