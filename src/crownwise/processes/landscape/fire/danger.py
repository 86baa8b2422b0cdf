"""How dry the weather has been, and what that means for a fire. Temperatures are in °C."""

from crownwise.jit.compiler import formula
from crownwise.jit.elementary import exp, log
from crownwise.state.parameters.processes import Parameters

#: A day with more rain than this (kg m-2) resets the Nesterov index.
NESTEROV_RESET_RAIN = 3.0
#: The factor and the offset (°C) of the Magnus formula, as the FATES technical note has them.
MAGNUS_FACTOR, MAGNUS_OFFSET = 17.27, 237.7


@formula
def dew_point(temperature: float, relative_humidity: float) -> float:
    magnus = MAGNUS_FACTOR * temperature / (MAGNUS_OFFSET + temperature) + log(max(relative_humidity, 0.01))
    return MAGNUS_OFFSET * magnus / (MAGNUS_FACTOR - magnus)


@formula
def nesterov_index(before: float, temperature: float, relative_humidity: float, rain: float) -> float:
    """Thonicke et al. (2010), eq. 5, in K2, after a day with these means and this much rain."""
    if rain > NESTEROV_RESET_RAIN:
        return 0.0
    return before + max(temperature, 0.0) * max(temperature - dew_point(temperature, relative_humidity), 0.0)


@formula
def fire_danger(nesterov: float, params: Parameters) -> float:
    """The chance that an ignition takes. The note drops the exponent's minus sign."""
    return 1.0 - exp(-params.fire_danger_rate * nesterov)


@formula
def fire_duration(danger: float, params: Parameters) -> float:
    """Eq. 14, in minutes."""
    longest = params.longest_fire
    return (longest + 1.0) / (1.0 + longest * exp(-params.fire_duration_slope * danger))
