"""The quantities that a forcing file can hold: their units, and what they can physically be."""

from dataclasses import dataclass

from crownwise.state.cell import INPUT_BOUNDS
from crownwise.state.parameters.constants import PHOTONS_PER_JOULE, WATER_DENSITY
from crownwise.state.parameters.processes import Parameters

_VISIBLE = Parameters.fields["visible_fraction"].value


@dataclass(frozen=True)
class Quantity:
    """Values end up in `unit`. Up to `slack` outside the bounds is a sensor's fault, and is mended.

    `also` lists other kinds of unit: each with its factor, and whether it is a sum over the step.
    """

    unit: str
    bounds: tuple[float, float]
    slack: tuple[float, float] = (0.0, 0.0)
    also: tuple[tuple[str, float, bool], ...] = ()


_TEMPERATURE = Quantity("K", INPUT_BOUNDS["temperature"])
_WATER = Quantity(
    "kg m-2 s-1",
    INPUT_BOUNDS["precipitation"],
    (1e-6, 0.0),
    (("mm s-1", 1e-3 * WATER_DENSITY, False), ("kg m-2", 1.0, True), ("mm", 1e-3 * WATER_DENSITY, True)),
)
_HUMIDITY = Quantity("1", INPUT_BOUNDS["humidity"], (1e-5, 0.0))
_RELATIVE = Quantity("1", (0.0, 1.0), (0.0, 0.1))
_BRIGHTEST = INPUT_BOUNDS["shortwave"][1] * _VISIBLE * PHOTONS_PER_JOULE

QUANTITIES = {
    "temperature": _TEMPERATURE,
    "min_temperature": _TEMPERATURE,
    "max_temperature": _TEMPERATURE,
    "shortwave": Quantity("W m-2", INPUT_BOUNDS["shortwave"], (50.0, 0.0), (("J m-2", 1.0, True),)),
    "ppfd": Quantity(
        "mol m-2 s-1",
        (0.0, _BRIGHTEST),
        (1e-4, 0.0),
        (("mol m-2", 1.0, True), ("W m-2", PHOTONS_PER_JOULE, False)),
    ),
    "day_length": Quantity("s", (0.0, 86400.0)),
    "longwave": Quantity("W m-2", INPUT_BOUNDS["longwave"], also=(("J m-2", 1.0, True),)),
    "pressure": Quantity("Pa", INPUT_BOUNDS["pressure"]),
    "specific_humidity": _HUMIDITY,
    "mixing_ratio": _HUMIDITY,
    "vapour_mole_fraction": Quantity("1", (0.0, 0.15), (1e-4, 0.0)),
    "relative_humidity": _RELATIVE,
    "min_relative_humidity": _RELATIVE,
    "max_relative_humidity": _RELATIVE,
    "vpd": Quantity("Pa", (0.0, 2e4), (300.0, 0.0)),
    "vapour_pressure": Quantity("Pa", (0.0, 1.5e4)),
    "dew_point": Quantity("K", (150.0, 325.0)),
    "wind": Quantity("m s-1", INPUT_BOUNDS["wind"], (0.5, 0.0)),
    "wind_x": Quantity("m s-1", INPUT_BOUNDS["wind_x"]),
    "wind_y": Quantity("m s-1", INPUT_BOUNDS["wind_y"]),
    "precipitation": _WATER,
    "rain": _WATER,
    "snow": _WATER,
    "co2": Quantity("ppm", INPUT_BOUNDS["co2"]),
}

#: What the model needs, and the sets of quantities that can give it, best first.
RECIPES = {
    "temperature": (("temperature",),),
    "light": (("shortwave",), ("ppfd",)),
    "humidity": tuple(
        (name,)
        for name in (
            "specific_humidity",
            "vpd",
            "relative_humidity",
            "vapour_pressure",
            "dew_point",
            "vapour_mole_fraction",
            "mixing_ratio",
        )
    ),
    "wind": (("wind",), ("wind_x", "wind_y")),
    "precipitation": (("precipitation",), ("rain", "snow"), ("rain",)),
    "pressure": (("pressure",),),
    "longwave": (("longwave",),),
    "co2": (("co2",),),
}
DAILY_RECIPES = RECIPES | {
    "temperature": (("min_temperature", "max_temperature"),),
    "humidity": (*RECIPES["humidity"], ("min_relative_humidity", "max_relative_humidity")),
}
WATER = ("precipitation", "rain", "snow")
OPTIONAL_NEEDS = ("pressure", "longwave", "co2")

#: The columns that can tell the time in a table.
TIME_COLUMNS = (
    "time",
    "time_start",
    "time_end",
    "date",
    "year",
    "month",
    "day",
    "day_of_year",
    "hour",
    "minute",
)
