"""From a record's step to the model's. Every interval of the record keeps its mean."""

from math import gcd

import numpy as np

from crownwise.engine.timeline import SECONDS_PER_DAY, Calendar
from crownwise.io.forcing.source import COLUMN, sunlight
from crownwise.jit.records import Floats
from crownwise.state.parameters.constants import TINY

#: Light beyond this share of that above the atmosphere is twilight, and is spread evenly.
CLEAREST = 0.85


def sun_through(
    calendar: Calendar, start: int, count: int, step: int, points: Floats, utc_offset: float
) -> Floats:
    """Sunlight above the atmosphere in each of some intervals, as [interval, point]."""
    fine = gcd(step, start)
    days = np.arange(start // SECONDS_PER_DAY, (start + count * step - 1) // SECONDS_PER_DAY + 1)
    light = sunlight(calendar, days, SECONDS_PER_DAY // fine, points, utc_offset).above_atmosphere.reshape(
        -1, len(points)
    )
    first = start % SECONDS_PER_DAY // fine
    return average(light[first : first + count * (step // fine)], step // fine)


def average(values: Floats, parts: int) -> Floats:
    """Summed in order, so that the bits do not depend on the array's other dimensions."""
    return (
        values
        if parts == 1
        else np.cumsum(values.reshape(-1, parts, *values.shape[1:]), axis=1)[:, -1] / parts
    )


def refine(weather: Floats, sun: Floats) -> Floats:
    """Split each interval of weather[interval, point, input], but for the first and last, which are neighbours.

    `sun` is for the parts. Sunlight follows it, precipitation is even, and the rest slope toward their
    neighbours without passing them.
    """
    inner = weather[1:-1]
    parts = len(sun) // len(inner)
    back, ahead = np.nan_to_num(inner - weather[:-2]), np.nan_to_num(weather[2:] - inner)
    slope = (
        np.sign(back)
        * np.minimum(0.5 * np.abs(back + ahead), 2.0 * np.minimum(np.abs(back), np.abs(ahead)))
        * (back * ahead > 0)
    )
    slope[..., [COLUMN["precipitation"], COLUMN["snowfall"]]] = 0.0
    fine = inner[:, None] + slope[:, None] * ((np.arange(parts) + 0.5) / parts - 0.5)[:, None, None]

    mean_sun, light = average(sun, parts), inner[..., COLUMN["shortwave"]]
    sunny = np.minimum(light, CLEAREST * mean_sun)
    shape = sun.reshape(len(inner), parts, -1) / (mean_sun[:, None] + TINY)
    fine[..., COLUMN["shortwave"]] = (light - sunny)[:, None] + sunny[:, None] * shape
    return np.asarray(fine.reshape(-1, *inner.shape[1:]))


def clock_error(light: Floats, sun: Floats, step: int) -> float:
    """Hours by which the day's light comes after the sun's, from the phase of their daily cycles."""
    turn = np.exp(2j * np.pi * np.arange(len(light)) * step / SECONDS_PER_DAY)
    return float(np.angle(np.sum(np.nan_to_num(light) * turn) * np.conj(np.sum(sun * turn))) * 12.0 / np.pi)
