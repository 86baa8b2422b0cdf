"""From the quantities that a file has to those that the model needs. Arrays are [interval, point]."""

from collections.abc import Mapping

import numpy as np

from crownwise.engine.timeline import SECONDS_PER_DAY
from crownwise.io.forcing.atmosphere import saturation_pressure
from crownwise.jit.records import Floats
from crownwise.state.parameters.constants import PHOTONS_PER_JOULE, VAPOUR_TO_AIR_MASS
from crownwise.state.parameters.processes import Parameters


def mean_temperature(have: Mapping[str, Floats]) -> Floats:
    return (
        have["temperature"]
        if "temperature" in have
        else 0.5 * (have["min_temperature"] + have["max_temperature"])
    )


def vapour_pressure(have: Mapping[str, Floats], pressure: Floats) -> Floats:
    """Pa. A day's humidity is turned into it as in Allen et al. (1998), eqs. 12, 17 and 19."""
    if "specific_humidity" in have:
        return (
            have["specific_humidity"]
            * pressure
            / (VAPOUR_TO_AIR_MASS + (1.0 - VAPOUR_TO_AIR_MASS) * have["specific_humidity"])
        )
    if "mixing_ratio" in have:
        return have["mixing_ratio"] * pressure / (VAPOUR_TO_AIR_MASS + have["mixing_ratio"])
    if "vapour_mole_fraction" in have:
        return have["vapour_mole_fraction"] * pressure
    if "dew_point" in have:
        return saturation_pressure(have["dew_point"])
    if "vapour_pressure" in have:
        return have["vapour_pressure"]
    coldest, warmest = (
        saturation_pressure(have.get(name, mean_temperature(have)))
        for name in ("min_temperature", "max_temperature")
    )
    if "min_relative_humidity" in have:
        return 0.5 * (coldest * have["max_relative_humidity"] + warmest * have["min_relative_humidity"])
    saturation = 0.5 * (coldest + warmest)
    return saturation - have["vpd"] if "vpd" in have else saturation * have["relative_humidity"]


def shortwave(have: Mapping[str, Floats]) -> Floats:
    if "day_length" in have:  # only there if the shortwave is a mean over daylight
        return have["shortwave"] * have["day_length"] / SECONDS_PER_DAY
    if "shortwave" in have:
        return have["shortwave"]
    return np.asarray(have["ppfd"] / (PHOTONS_PER_JOULE * Parameters.fields["visible_fraction"].value))


def wind(have: Mapping[str, Floats]) -> Floats:
    return have["wind"] if "wind" in have else np.hypot(have["wind_x"], have["wind_y"])


def precipitation(have: Mapping[str, Floats]) -> Floats:
    return have["precipitation"] if "precipitation" in have else have["rain"] + have.get("snow", 0.0)
