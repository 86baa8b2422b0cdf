"""Enthalpy, temperature and the phases of water (Longo et al. 2019, section 3.1 and eqs. 72 to 75).

Enthalpy is zero for liquid water, and for everything else, at 0 °C. Temperatures here are in °C.
"""

from crownwise.jit.compiler import formula
from crownwise.jit.elementary import clip, exp
from crownwise.jit.lanes import where
from crownwise.state.parameters import constants as c
from crownwise.state.patch import CanopyAir

#: Alduchov and Eskridge (1996): the vapour pressure at 0 °C (Pa), then the factor and the offset (°C) in the exponent.
MAGNUS_PRESSURE, MAGNUS_WATER, MAGNUS_ICE = 610.94, (17.625, 243.04), (22.587, 273.86)


@formula
def temperature_and_ice(enthalpy: float, water: float, dry_capacity: float) -> tuple[float, float]:
    """The temperature and ice mass of a body that holds water. It stays at 0 °C while the water freezes."""
    thawed = enthalpy >= 0.0
    capacity = dry_capacity + water * where(thawed, c.WATER_HEAT_CAPACITY, c.ICE_HEAT_CAPACITY)
    sensible = where(thawed, enthalpy, min(enthalpy + c.FUSION_HEAT * water, 0.0))
    return sensible / (capacity + c.TINY), clip(-enthalpy * (1.0 / c.FUSION_HEAT), 0.0, water)


@formula
def liquid_enthalpy(temperature: float) -> float:
    """J kg-1."""
    return c.WATER_HEAT_CAPACITY * temperature


@formula
def ice_enthalpy(temperature: float) -> float:
    """J kg-1."""
    return c.ICE_HEAT_CAPACITY * temperature - c.FUSION_HEAT


@formula
def water_enthalpy(temperature: float, frozen_fraction: float) -> float:
    """J kg-1, for a mixture of liquid and ice."""
    return (1.0 - frozen_fraction) * liquid_enthalpy(temperature) + frozen_fraction * ice_enthalpy(
        temperature
    )


@formula
def vapour_enthalpy(temperature: float) -> float:
    """J kg-1."""
    return c.VAPORISATION_HEAT + c.VAPOUR_HEAT_CAPACITY * temperature


@formula
def air_heat_capacity(air: CanopyAir) -> float:
    """J m-2 K-1."""
    return air.mass * c.AIR_HEAT_CAPACITY + air.vapour * c.VAPOUR_HEAT_CAPACITY


@formula
def air_temperature(air: CanopyAir) -> float:
    return (air.enthalpy - air.vapour * c.VAPORISATION_HEAT) / air_heat_capacity(air)


@formula
def saturation_humidity(temperature: float, pressure: float) -> tuple[float, float]:
    """Specific humidity at saturation, over ice below 0 °C, and its slope (K-1).

    The Magnus forms of Alduchov and Eskridge (1996), with one prefactor so that they meet at 0 °C.
    """
    thawed = temperature >= 0.0
    steepness, offset = (
        where(thawed, MAGNUS_WATER[0], MAGNUS_ICE[0]),
        where(thawed, MAGNUS_WATER[1], MAGNUS_ICE[1]),
    )
    inverse = 1.0 / (temperature + offset)
    vapour_pressure = min(MAGNUS_PRESSURE * exp(steepness * temperature * inverse), pressure)
    per_dry = 1.0 / (pressure - (1.0 - c.VAPOUR_TO_AIR_MASS) * vapour_pressure)
    humidity = c.VAPOUR_TO_AIR_MASS * vapour_pressure * per_dry
    return humidity, humidity * pressure * per_dry * steepness * offset * inverse * inverse


@formula
def black_body(temperature: float) -> tuple[float, float]:
    """Emission (W m-2) and its slope (W m-2 K-1)."""
    kelvin = temperature + c.FREEZING
    cubed = c.STEFAN_BOLTZMANN * kelvin * kelvin * kelvin
    return cubed * kelvin, 4.0 * cubed
