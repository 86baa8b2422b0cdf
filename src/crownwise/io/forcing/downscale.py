"""Daily weather to sub-daily steps, after chapter 8 of the medfate reference book (De Cáceres 2019)."""

from dataclasses import dataclass

import numpy as np

from crownwise.io.forcing.atmosphere import saturation_pressure, specific_humidity
from crownwise.io.forcing.source import COLUMN, Sunlight
from crownwise.jit.records import Floats
from crownwise.state.parameters.constants import DAY, TINY

#: In polar day and night the temperature still follows a day of at least or at most this length.
SHORTEST_DAY = 1.0 / 24.0
#: The vapour pressure deficit and the sunlight while it rains, over those of the same day's dry hours. These, and the
#: length of a shower, are the medians of 14 flux towers.
DEFICIT_IN_RAIN, SUNLIGHT_IN_RAIN = 0.4, 0.65


@dataclass(frozen=True)
class DailyWeather:
    """Arrays by [day, place], with one extra day at each end. SI units; precipitation is kg m-2 a day."""

    coldest: Floats
    warmest: Floats
    vapour_pressure: Floats
    shortwave: Floats
    precipitation: Floats
    wind: Floats
    pressure: Floats
    #: When in the day the precipitation starts, and how long it lasts, as fractions of the day.
    rain_start: Floats
    rain_length: Floats
    #: The mean that each day's temperatures must have. Without it they have that of the book's curve.
    mean_temperature: Floats | None = None


def shower_length(millimetres: Floats, luck: Floats | float) -> Floats:
    """The share of a day that its precipitation takes. `luck` runs from 0 to 1; at a half, 4 mm take 4 hours."""
    return np.asarray(np.clip(np.sqrt(millimetres) * (0.02 + 0.12 * luck), 1.0 / 48.0, 1.0))


def daylight(sun: Sunlight) -> Floats:
    return np.clip(sun.length, SHORTEST_DAY, 1.0 - SHORTEST_DAY)


def mean_below_midrange(sun: Sunlight) -> Floats:
    """How far the curve's daily mean lies below (coldest + warmest) / 2, per kelvin of range."""
    return np.asarray(0.25 * (1.0 - daylight(sun)) - daylight(sun) / (3.0 * np.pi))


def air_temperature(daily: DailyWeather, sun: Sunlight, clock: Floats) -> Floats:
    """Section 8.1: a sine from the minimum at sunrise to the midrange at sunset, then a straight line."""
    length = daylight(sun)[1:-1, None]
    since_sunrise = clock - (sun.noon[1:-1, None] - 0.5 * length)
    since_sunrise = np.clip(since_sunrise, -1.0, 2.0 - 1e-9)
    shift = np.floor(since_sunrise)
    phase = since_sunrise - shift

    def of_cycle(values: Floats) -> Floats:
        return np.where(
            shift < 0, values[:-2, None], np.where(shift > 0, values[2:, None], values[1:-1, None])
        )

    coldest, warmest = of_cycle(daily.coldest), of_cycle(daily.warmest)
    next_coldest = np.where(shift < 0, daily.coldest[1:-1, None], daily.coldest[2:, None])
    midrange = 0.5 * (coldest + warmest)
    by_day = midrange - 0.5 * (warmest - coldest) * np.cos(1.5 * np.pi * phase / length)
    by_night = midrange + (next_coldest - midrange) * (phase - length) / (1.0 - length)
    return np.where(phase < length, by_day, by_night)


def _day_mean(values: Floats) -> Floats:
    """Summed in step order, so that the bits do not depend on how many days or places come together."""
    return np.asarray(np.cumsum(values, axis=1)[:, -1:] / values.shape[1])


def bend_to_mean(temperature: Floats, mean: Floats) -> Floats:
    """Raise or lower each day's curve between its extremes. What that cannot do in good order is done by a shift."""
    low, high = temperature.min(axis=1, keepdims=True), temperature.max(axis=1, keepdims=True)
    bulge = (temperature - low) * (high - temperature) / (high - low + TINY)
    bent = temperature + bulge * np.clip(
        (mean - _day_mean(temperature)) / (_day_mean(bulge) + TINY), -1.0, 1.0
    )
    return np.asarray(bent + mean - _day_mean(bent))


def _damped_in_rain(values: Floats, raining: Floats, factor: float) -> Floats:
    """Lower by this factor while it rains, with the same daily mean. `raining` is a share of each step."""
    damped = values * (1.0 - (1.0 - factor) * raining)
    return np.asarray(damped * ((_day_mean(values) + TINY) / (_day_mean(damped) + TINY)))


def downscale(daily: DailyWeather, sun: Sunlight) -> Floats:
    """weather[day, step, place, input] without the two extra days. Longwave and CO2 are left NaN.

    Each day keeps its sunlight and its precipitation. Sunlight follows the sun's height, and rain dims it.
    """
    above = sun.above_atmosphere[1:-1]
    steps = above.shape[1]
    edges = (np.arange(steps + 1) / steps)[None, :, None]
    clock = edges[:, :-1] + 0.5 / steps

    def through_day(values: Floats) -> Floats:
        neighbour = np.where(clock < 0.5, values[:-2, None], values[2:, None])
        return values[1:-1, None] + np.abs(clock - 0.5) * (neighbour - values[1:-1, None])

    weather = np.full((*above.shape, len(COLUMN)), np.nan)
    temperature, pressure = air_temperature(daily, sun, clock), through_day(daily.pressure)
    if daily.mean_temperature is not None:
        temperature = bend_to_mean(temperature, daily.mean_temperature[1:-1, None])
    fallen = np.clip((edges - daily.rain_start[1:-1, None]) / daily.rain_length[1:-1, None], 0.0, 1.0)
    falling = np.diff(fallen, axis=1) * steps
    raining = falling * daily.rain_length[1:-1, None] * (daily.precipitation[1:-1, None] > 0.0)
    saturation = saturation_pressure(temperature)
    undisturbed = np.minimum(through_day(daily.vapour_pressure), saturation)
    deficit = _damped_in_rain(saturation - undisturbed, raining, DEFICIT_IN_RAIN)
    vapour_pressure = np.maximum(saturation - deficit, 0.5 * undisturbed)
    mean_above = _day_mean(above)
    shape = _damped_in_rain(
        np.where(mean_above > 0.0, above / (mean_above + TINY), 1.0), raining, SUNLIGHT_IN_RAIN
    )

    weather[..., COLUMN["temperature"]] = temperature
    weather[..., COLUMN["pressure"]] = pressure
    weather[..., COLUMN["humidity"]] = specific_humidity(vapour_pressure, pressure)
    weather[..., COLUMN["shortwave"]] = daily.shortwave[1:-1, None] * shape
    weather[..., COLUMN["wind"]] = daily.wind[1:-1, None]
    weather[..., COLUMN["precipitation"]] = daily.precipitation[1:-1, None] * falling / DAY
    return weather
