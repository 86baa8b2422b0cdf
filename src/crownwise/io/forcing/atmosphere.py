"""Conversions among the ways in which humidity and pressure are reported. Temperatures are in K."""

import numpy as np

from crownwise.jit.records import Floats
from crownwise.state.parameters.constants import FREEZING, SEA_LEVEL_PRESSURE, VAPOUR_TO_AIR_MASS


def saturation_pressure(temperature: Floats) -> Floats:
    """Pa, over liquid water at every temperature, as instruments report it (Alduchov and Eskridge 1996)."""
    celsius = temperature - FREEZING
    return np.asarray(610.94 * np.exp(17.625 * celsius / (celsius + 243.04)))


def specific_humidity(vapour_pressure: Floats, pressure: Floats) -> Floats:
    return VAPOUR_TO_AIR_MASS * vapour_pressure / (pressure - (1.0 - VAPOUR_TO_AIR_MASS) * vapour_pressure)


def standard_pressure(elevation: Floats | float) -> Floats:
    """Pa, in the standard atmosphere."""
    return np.asarray(SEA_LEVEL_PRESSURE * (1.0 - 2.25577e-5 * elevation) ** 5.25588)
