"""What every source of weather offers the simulation."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from crownwise.engine.timeline import Calendar
from crownwise.jit.records import Floats, Integers
from crownwise.processes.surface.sun import trace_sun
from crownwise.state.cell import WEATHER, Sun

COLUMN = {name: k for k, name in enumerate(WEATHER)}


class WeatherSource(Protocol):
    #: How many places it has weather for.
    columns: int
    has_longwave: bool

    def days(self, days: Integers) -> Floats:
        """weather[day, step, column, input] for day numbers on the run's clock. A missing CO2 is NaN."""


@dataclass(frozen=True)
class Sunlight:
    """above_atmosphere[day, step, place] in W m-2; noon and length by [day, place], in days."""

    above_atmosphere: Floats
    noon: Floats
    length: Floats


def sunlight(
    calendar: Calendar, days: Integers, steps_per_day: int, places: Floats, utc_offset: float
) -> Sunlight:
    """`places` holds latitudes and longitudes in rows."""
    light, arcs = np.empty((len(days), steps_per_day, len(places))), np.empty((len(days), len(places), 2))
    positions = np.array(places[:, :2], np.float64, order="C")
    trace_sun(Sun.allocate(1), calendar.year_fraction(days), positions, float(utc_offset), light, arcs)
    return Sunlight(light, arcs[..., 0], arcs[..., 1])
