"""Seeded synthetic weather, in the manner of Richardson (1981).

Each year's random numbers come from the seed and the year alone, so any day can be made at any time.
The generator therefore has no state to lose at a restart.
"""

import functools
from collections.abc import Mapping
from importlib import resources
from statistics import NormalDist
from typing import Any

import numpy as np
import yaml

from crownwise.engine.timeline import Timeline
from crownwise.errors import InputError
from crownwise.io.forcing.atmosphere import saturation_pressure, standard_pressure
from crownwise.io.forcing.downscale import DailyWeather, downscale, mean_below_midrange, shower_length
from crownwise.io.forcing.source import COLUMN, Sunlight, sunlight
from crownwise.jit.records import Floats, Integers
from crownwise.state.parameters.constants import FREEZING
from crownwise.state.parameters.declaration import suggestion

#: Correlation of each anomaly from one day to the next. Measured at US-WCr, as are the couplings below.
PERSISTENCE = {"warmth": 0.75, "storm": 0.42, "cloud": 0.15, "damp": 0.75, "wind": 0.33, "pressure": 0.6}
MEMORY_DAYS = 60
RAIN_SHAPE = 0.5  # of the gamma distribution of a wet day's precipitation
OVERCAST, CLEAR = 0.04, 0.78  # the extremes of daily clearness
DAILY_WIND_CYCLE = 0.1
_QUANTILES = np.array([NormalDist().inv_cdf((k + 0.5) / 32) for k in range(32)])


@functools.cache
def climates() -> Mapping[str, Mapping[str, Any]]:
    return yaml.safe_load(resources.files(__package__).joinpath("climates.yaml").read_text(encoding="utf-8"))


def _squashed(mean: Floats, anomaly: Floats, steepness: float) -> Floats:
    """A share between 0 and 1 that rises with a standard normal anomaly, and has the given mean."""
    centres = np.linspace(-8.0, 8.0, 65)
    means = (1.0 / (1.0 + np.exp(-centres[:, None] - steepness * _QUANTILES))).mean(axis=1)
    return np.asarray(1.0 / (1.0 + np.exp(-np.interp(mean, means, centres) - steepness * anomaly)))


class SyntheticWeather:
    """One sequence of days, under the sun of each place. `places` holds latitude, longitude and elevation."""

    has_longwave = False

    def __init__(self, climate: str, seed: int, timeline: Timeline, places: Floats) -> None:
        if climate not in climates():
            raise InputError(
                f"forcing.climate: unknown climate {climate!r}. {suggestion(climate, climates())}"
            )
        self._climate, self._seed, self._timeline, self._places = climates()[climate], seed, timeline, places
        self.columns = len(places)
        self._draws = functools.lru_cache(maxsize=8)(self._draw_year)

    def _draw_year(self, year: int) -> dict[str, Floats]:
        random = np.random.default_rng([self._seed, year + 1_000_000])
        length = int(
            self._timeline.calendar.month_start(year + 1, 1) - self._timeline.calendar.month_start(year, 1)
        )
        draws = {name: random.standard_normal(length) for name in PERSISTENCE}
        draws["amount"] = random.gamma(RAIN_SHAPE, 1.0 / RAIN_SHAPE, length)
        draws["start"], draws["length"] = random.random((2, length))
        draws["warm_year"], draws["wet_year"] = np.repeat(random.standard_normal((2, 1)), length, axis=1)
        return draws

    def _anomalies(self, days: Integers) -> dict[str, Floats]:
        """Each day's random numbers, as a column. Those that persist are sums over the days before."""
        calendar = self._timeline.calendar
        first, last = (int(calendar.dates(day)[0]) for day in (days[0] - MEMORY_DAYS, days[-1]))
        years = [self._draws(year) for year in range(first, last + 1)]
        start = days[0] - int(calendar.month_start(first, 1))
        anomalies = {}
        for name in years[0]:
            series = np.concatenate([draws[name] for draws in years])
            anomalies[name] = series[start : start + len(days), None]
            if name in PERSISTENCE:
                lags = start + np.arange(len(days))[:, None] - np.arange(MEMORY_DAYS)
                weights = np.sqrt(1.0 - PERSISTENCE[name] ** 2) * PERSISTENCE[name] ** np.arange(MEMORY_DAYS)
                anomalies[name] = np.cumsum(series[lags] * weights, axis=1)[:, -1:]
        return anomalies

    def _daily(self, days: Integers, sun: Sunlight) -> DailyWeather:
        climate, luck = self._climate, self._anomalies(days)
        other_hemisphere = self._places[:, 0] * climate["latitude"] < 0.0
        season = self._timeline.calendar.year_fraction(days)[:, None] + 0.5 * other_hemisphere

        def typical(monthly: Any) -> Floats:
            return np.asarray(np.interp(season, (np.arange(12) + 0.5) / 12, monthly, period=1.0))

        dry_below = typical([NormalDist().inv_cdf(1.0 - share) for share in climate["wet_days"]])
        spread = climate["yearly_precipitation_spread"]
        amount = luck["amount"] * np.exp(spread * luck["wet_year"] - 0.5 * spread**2)
        precipitation = (
            (luck["storm"] > dry_below)
            * amount
            * typical(climate["precipitation"])
            / typical(climate["wet_days"])
        )
        cloud = 0.55 * luck["storm"] + 0.835 * luck["cloud"]
        openness = _squashed((typical(climate["clearness"]) - OVERCAST) / (CLEAR - OVERCAST), -cloud, 1.5)
        humidity = _squashed(typical(climate["humidity"]), 0.6 * cloud + 0.8 * luck["damp"], 0.8)

        mean = (
            FREEZING
            + typical(climate["temperature"])
            + typical(climate["temperature_spread"]) * luck["warmth"]
        )
        mean += climate["yearly_temperature_spread"] * luck["warm_year"]
        swing = typical(climate["temperature_range"]) * np.exp(-0.25 * cloud - 0.5 * 0.25**2)
        midrange = mean + swing * mean_below_midrange(sun)
        rain_length = shower_length(precipitation, luck["length"])
        above = np.cumsum(sun.above_atmosphere, axis=1)[:, -1] / self._timeline.steps_per_day
        return DailyWeather(
            coldest=midrange - 0.5 * swing,
            warmest=midrange + 0.5 * swing,
            vapour_pressure=humidity * saturation_pressure(mean),
            shortwave=(OVERCAST + (CLEAR - OVERCAST) * openness) * above,
            precipitation=precipitation,
            wind=typical(climate["wind"]) * np.exp(0.33 * luck["wind"] - 0.5 * 0.33**2),
            pressure=standard_pressure(self._places[:, 2])
            * (1.0 + 0.006 * luck["pressure"] - 0.002 * luck["storm"]),
            rain_start=luck["start"] * (1.0 - rain_length),
            rain_length=rain_length,
        )

    def days(self, days: Integers) -> Floats:
        timeline = self._timeline
        padded = np.arange(days[0] - 1, days[-1] + 2)
        sun = sunlight(timeline.calendar, padded, timeline.steps_per_day, self._places, timeline.utc_offset)
        weather = downscale(self._daily(padded, sun), sun)
        clock = (np.arange(timeline.steps_per_day)[:, None] + 0.5) / timeline.steps_per_day
        weather[..., COLUMN["wind"]] *= 1.0 + DAILY_WIND_CYCLE * np.cos(
            2.0 * np.pi * (clock - sun.noon[1:-1, None])
        )
        return weather
