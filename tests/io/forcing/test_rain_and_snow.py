"""A file's own split of rain and snow, and the weather while a day's rain falls."""

import numpy as np
import pandas as pd
import pytest
from support import FAIR, NAME, mean_of, model_of, set_weather, started
from support.weather_files import load, record, weather_of

from crownwise.errors import InputNotice

UNITS = {"shortwave": "W m-2", "temperature": "K", "pressure": "Pa", "wind": "m s-1"}
FLUX = "(kg m-2 s-1)"


def saved(step=3600, kelvin=0.0, **shares):
    """June's weather, with columns that hold these shares of its precipitation."""
    table = record(step, days=4)
    table["temperature"] += kelvin
    columns = {f"{name} ({unit})": table[name] for name, unit in UNITS.items()}
    columns |= {f"{name} {FLUX}": share * table["precipitation"] for name, share in shares.items()}
    pd.DataFrame(columns | {"relative_humidity (%)": 70}).rename_axis("time_start").to_csv("weather.csv")
    return "weather.csv"


def snow_share(run):
    run.advance(run.steps_left)
    return mean_of(run.model, "snowfall") / mean_of(run.model, "precipitation")


@pytest.mark.parametrize("step", [600, 3600, 10800])
@pytest.mark.parametrize(
    ("shares", "snowy"),
    [
        ({"rainfall": 0.7, "snowfall": 0.3}, 0.3),
        ({"precipitation": 1, "snowfall": 0.3}, 0.3),
        ({"precipitation": 1}, 0),
        ({"precipitation": 1, "snowfall": 10}, 0),
    ],
)
def test_the_file_s_snow_falls_in_warm_air_if_it_is_a_part_of_the_whole(step, shares, snowy):
    assert snow_share(load(saved(step, **shares))) == pytest.approx(snowy)


def test_rain_in_hard_frost_is_believed_with_a_notice():
    path = saved(kelvin=-35, rainfall=0.9, snowfall=0.1)
    with pytest.warns(InputNotice, match="more rain than snow falls"):
        assert snow_share(load(path)) == pytest.approx(0.1)
    assert snow_share(load(path, columns={"snow": False})) == 1


@pytest.mark.parametrize("fault", [-5, np.nan, 1])
def test_one_faulty_value_of_snow_anywhere_leaves_the_split_to_the_temperature(fault):
    table = pd.read_csv(saved(precipitation=1, snowfall=1))
    table.loc[90, f"snowfall {FLUX}"] = fault
    table.to_csv("weather.csv", index=False)
    assert snow_share(load("weather.csv")) == 0


@pytest.mark.parametrize(("name", "number"), [("precipitation", 1e-3), ("temperature", 300.0)])
def test_the_file_s_split_is_dropped_once_a_host_sets_what_it_depends_on(name, number):
    bmi = started(forcing={"path": saved(rainfall=0, snowfall=1)})
    bmi.set_value(NAME[name], np.array([number]))
    bmi.update()
    assert mean_of(model_of(bmi), "snowfall") == 0


def test_so_it_is_after_a_restart_from_the_file_s_run():
    bmi = started(forcing={"path": saved(rainfall=0, snowfall=1)})
    bmi.update()
    bmi.save_restart("state.nc")
    bmi = started(forcing={"source": "host"}, restart={"from": "state.nc"})
    set_weather(bmi, **FAIR | {"precipitation": 1e-4})
    bmi.update()
    assert model_of(bmi).cells["this_call"]["snowfall"] == 0


@pytest.mark.filterwarnings("ignore::crownwise.InputNotice")
def test_a_day_s_rain_keeps_its_phase_and_damps_the_air_and_the_light_but_not_their_means():
    def days_with(rain):
        columns = {
            "tmin (degC)": 10,
            "tmax (degC)": 22,
            "vapour_pressure (Pa)": 1000,
            "shortwave (W m-2)": 200,
            "wind (m s-1)": 2,
        }
        columns |= {"rain (mm)": 0.75 * rain, "snowfall (mm water)": 0.25 * rain}
        pd.DataFrame(columns, index=pd.date_range("2005-06-01", periods=20, name="date")).to_csv("days.csv")
        weather = weather_of(load("days.csv"), dropped=["lai"])
        saturation = 610.94 * np.exp(17.625 * (weather.temperature - 273.15) / (weather.temperature - 30.11))
        return weather.assign(
            deficit=saturation - weather.humidity * weather.pressure / (0.622 + 0.378 * weather.humidity)
        )

    wet, dry = days_with(9), days_with(0)
    raining = np.isclose(wet.precipitation, wet.precipitation.max())
    assert wet.snowfall.to_numpy() == pytest.approx(0.25 * wet.precipitation.to_numpy())
    assert (wet.precipitation.mean() / wet.precipitation.max()) == pytest.approx(0.08 * 3)
    for name, factor in (("deficit", 0.4), ("shortwave", 0.65)):
        assert wet[name].resample("D").mean().to_numpy() == pytest.approx(
            dry[name].resample("D").mean().to_numpy(), rel=1e-3
        )
        ratio = wet[name] / dry[name]
        by_day = ratio[raining].resample("D").mean() / ratio[wet.precipitation == 0].resample("D").mean()
        assert by_day.dropna().to_numpy() == pytest.approx(factor, rel=0.01)
