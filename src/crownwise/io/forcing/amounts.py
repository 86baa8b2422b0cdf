"""Columns whose unit does not tell all: sunlight averaged over daylight, and snow measured as a depth."""

import re
from dataclasses import replace

from crownwise.errors import InputError
from crownwise.io.config.forcing import Forcing
from crownwise.io.forcing.parts import Part
from crownwise.io.forcing.series import Series, unit_of
from crownwise.io.tables.table import tidy
from crownwise.io.tables.units import conversion

#: The usual rule for fresh snow: 1 cm holds 1 mm of water.
WATER_IN_SNOW = 0.1


def is_daylight_mean(light: Series, has_day_length: bool, from_daymet: bool, forcing: Forcing) -> bool:
    """Daymet's `srad` is. Once turned into a day's sum, such as MJ m-2, it no longer is."""
    chosen = forcing.columns.get("day_length")
    if chosen or "day_length" in forcing.constants:
        return True
    is_flux = conversion(light.unit, "W m-2") is not None and not re.search("(?i)j", light.unit)
    return (
        chosen is None and is_flux and tidy(light.name).startswith("srad") and (has_day_length or from_daymet)
    )


def is_snow_depth(part: Part, forcing: Forcing, where: str) -> bool:
    """Stations measure snowfall with a ruler, in cm, inches or mm. Models give its water, often in mm too."""
    unit = tidy(unit_of("snow", part.name, part.unit, forcing))
    if re.search("water|h2o|swe", f"{unit} {tidy(part.name)}"):
        return False
    if re.match(r"(cm|centimet\w+|in|inch(es)?)\b|.*snow", unit):
        return True
    if tidy(part.name) == "snowfall" and re.match(r"(mm|millimet\w+)\b", unit):
        raise InputError(
            f"{where}: {part.name} in {unit} could be a depth of snow or of its water. Set "
            f"forcing.units.{part.name} to '{unit} snow' or '{unit} water'"
        )
    return False


def melted(part: Part) -> Part:
    return replace(part, read=lambda rows: WATER_IN_SNOW * part.read(rows))
