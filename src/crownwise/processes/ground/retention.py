"""Suction (m) and conductivity against saturation, which is the share of the pores that are full.

Campbell (1974), as in eq. B38 of Weng et al. (2015); Saxton and Rawls (2006); or van Genuchten (1980) and
Mualem (1976), with the air entry of Ippisch et al. (2006).
"""

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip, exp, log, power
from crownwise.jit.lanes import where
from crownwise.processes.ground.pedotransfer import CAMPBELL, FIELD_CAPACITY, SAXTON, TOPSOIL, VAN_GENUCHTEN
from crownwise.state.parameters.soils import SoilProfile


@formula
def topsoil_share(soil: SoilProfile, k: int) -> float:
    """How much of a layer lies in the topsoil."""
    return clip((TOPSOIL - soil.depth[k]) / soil.thickness[k] + 0.5, 0.0, 1.0)


@formula
def effective_saturation(saturation: float, bound: float, knee: float) -> float:
    return max(knee * (saturation - bound) / (1.0 - bound), 1e-15)


@formula
def suction_at(soil: SoilProfile, j: int, saturation: float) -> tuple[float, float]:
    """The suction, and its slope in saturation."""
    exponent, scale, knee = soil.pore_exponent[j], soil.suction_scale[j], soil.knee[j]
    if soil.retention == VAN_GENUCHTEN:
        bound = soil.bound_saturation[j]
        effective = effective_saturation(saturation, bound, knee)
        emptiness = power(effective, -1.0 - exponent)
        suction = scale * power(emptiness - 1.0, exponent / (1.0 + exponent))
        return suction, -exponent * suction * emptiness * knee / (
            (emptiness - 1.0) * effective * (1.0 - bound)
        )
    suction = scale * power(min(saturation, knee), -exponent)
    slope = -exponent * suction / saturation
    if soil.retention == SAXTON:
        slope = where(saturation > knee, (soil.air_entry[j] - FIELD_CAPACITY) / (1.0 - knee), slope)
        suction += slope * max(saturation - knee, 0.0)
    return suction, slope


@kernel
def saturation_at(soil: SoilProfile, k: int, suction: float) -> float:
    entry, exponent, knee = soil.air_entry[k], soil.pore_exponent[k], soil.knee[k]
    suction = max(suction, entry)
    relative = suction / soil.suction_scale[k]
    if soil.retention == VAN_GENUCHTEN:
        effective = power(1.0 + power(relative, 1.0 + 1.0 / exponent), -1.0 / (1.0 + exponent))
        return soil.bound_saturation[k] + (1.0 - soil.bound_saturation[k]) * min(effective / knee, 1.0)
    if soil.retention == CAMPBELL or suction > FIELD_CAPACITY:
        return power(relative, -1.0 / exponent)
    return 1.0 - (1.0 - knee) * (suction - entry) / (FIELD_CAPACITY - entry)


@formula
def mualem(effective: float, exponent: float) -> tuple[float, float]:
    """1 - (1 - Se^(1/m))^m, and the slope of its logarithm in that of Se."""
    filled, m = power(effective, 1.0 + exponent), 1.0 / (1.0 + exponent)
    rest = power(1.0 - filled, m)
    integral = where(filled < 1e-7, m * filled, 1.0 - rest)
    return integral, rest * filled / ((1.0 - filled) * integral)


@formula
def log_conductivity(soil: SoilProfile, upper: int, lower: int, saturation: float) -> tuple[float, float]:
    """The logarithm of conductivity over its greatest, and its slope in saturation, for the mean of two layers."""
    exponent = 0.5 * (soil.pore_exponent[upper] + soil.pore_exponent[lower])
    if soil.retention != VAN_GENUCHTEN:
        return (2.0 * exponent + 3.0) * log(saturation), (2.0 * exponent + 3.0) / saturation
    knee = 0.5 * (soil.knee[upper] + soil.knee[lower])
    bound = 0.5 * (soil.bound_saturation[upper] + soil.bound_saturation[lower])
    effective = effective_saturation(saturation, bound, knee)
    integral, steepness = mualem(effective, exponent)
    return (
        0.5 * log(effective / knee) + 2.0 * log(integral / mualem(knee, exponent)[0]),
        (0.5 + 2.0 * steepness) * knee / (effective * (1.0 - bound)),
    )


@kernel
def saturation_that_drains(soil: SoilProfile, k: int, flux: float) -> float:
    """The saturation at which a layer's conductivity is this flux (kg m-2 s-1)."""
    low, high = soil.residual_saturation[k], 1.0
    for _ in range(55):
        middle = 0.5 * (low + high)
        slower = soil.saturated_conductivity[k] * exp(log_conductivity(soil, k, k, middle)[0]) < flux
        low, high = (middle, high) if slower else (low, middle)
    return high
