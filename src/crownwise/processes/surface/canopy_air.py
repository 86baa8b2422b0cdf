"""The canopy air space: a store of heat, vapour and CO2 between the surfaces and the atmosphere.

Weng et al. (2015), eqs. B9 and B11; Longo et al. (2019), eqs. 53 to 59. All are backward Euler.
"""

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.lanes import blocks
from crownwise.processes.thermodynamics import air_heat_capacity, air_temperature, liquid_enthalpy
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import STABILITY_NODES, Canopy, Patch
from crownwise.state.work import Weather, Work

#: A flux into the canopy air: a constant, and slopes in the air's temperature and humidity.
Response = tuple[float, float, float]


@formula
def potential_temperature(canopy: Canopy, weather: Weather) -> float:
    """The temperature of the free air when brought down to the canopy (eq. 57), in °C."""
    return weather.temperature + c.GRAVITY / c.AIR_HEAT_CAPACITY * canopy.profile_height


@formula
def air_mass(canopy: Canopy, params: Parameters) -> float:
    return c.STANDARD_AIR_DENSITY * max(canopy.height, params.least_air_depth)


@formula
def mixed_air_state(
    heat: Response, vapour: Response, conductance: float, air_above: float, humidity_above: float
) -> tuple[float, float]:
    """The temperature and humidity at which both responses equal the exchange with the free air."""
    heat_conductance = c.AIR_HEAT_CAPACITY * conductance
    heat_slope, vapour_slope = heat_conductance - heat[1], conductance - vapour[2]
    heat_gain, vapour_gain = heat[0] + heat_conductance * air_above, vapour[0] + conductance * humidity_above
    inverse = 1.0 / (heat_slope * vapour_slope - heat[2] * vapour[1])
    return (
        (heat_gain * vapour_slope + heat[2] * vapour_gain) * inverse,
        (vapour_gain * heat_slope + vapour[1] * heat_gain) * inverse,
    )


@formula
def richardson(canopy: Canopy, weather: Weather, heat: Response, vapour: Response, exchange: float) -> float:
    """The bulk Richardson number that would follow from an exchange coefficient."""
    air_above, kelvin = potential_temperature(canopy, weather), weather.temperature + c.FREEZING
    temperature, humidity = mixed_air_state(
        heat, vapour, weather.density * weather.wind * exchange, air_above, weather.humidity
    )
    virtual_difference = (
        air_above - temperature + c.VIRTUAL_TEMPERATURE_FACTOR * kelvin * (weather.humidity - humidity)
    )
    return virtual_difference * (c.GRAVITY * canopy.profile_height / (kelvin * weather.wind * weather.wind))


@kernel
def solve_canopy_air(patch: Patch, work: Work, heat: Response, vapour: Response) -> None:
    """Find the stability nearest neutral that agrees with the fluxes it allows.

    Scanning the table cannot fail or cycle, as iterating on stability does in calm air.
    """
    air, canopy, weather, balance = patch.air, patch.canopy, work.weather, work.balance
    heat_storage, mass = air_heat_capacity(air) / weather.seconds, air.mass / weather.seconds
    heat = heat[0] + heat_storage * air_temperature(air), heat[1] - heat_storage, heat[2]
    vapour = vapour[0] + air.vapour / weather.seconds, vapour[1], vapour[2] - mass

    neutral = richardson(canopy, weather, heat, vapour, canopy.stable.exchange[0])
    profiles, side = (canopy.stable, 1.0) if neutral > 0.0 else (canopy.unstable, -1.0)
    mismatch = balance.mismatch
    for j in blocks(STABILITY_NODES):
        mismatch[j] = side * (
            richardson(canopy, weather, heat, vapour, profiles.exchange[j]) - profiles.richardson[j]
        )
    node = 1
    while node < STABILITY_NODES - 1 and mismatch[node] > 0.0:
        node += 1
    beyond = (
        1.0 if mismatch[node] > 0.0 else mismatch[node - 1] / (mismatch[node - 1] - mismatch[node] + c.TINY)
    )
    before = 1.0 - beyond

    balance.stability = before * profiles.stability[node - 1] + beyond * profiles.stability[node]
    balance.drag = before * profiles.drag[node - 1] + beyond * profiles.drag[node]
    balance.screen = before * profiles.screen[node - 1] + beyond * profiles.screen[node]
    exchange = before * profiles.exchange[node - 1] + beyond * profiles.exchange[node]
    balance.conductance = weather.density * weather.wind * exchange
    balance.air_temperature, balance.air_humidity = mixed_air_state(
        heat, vapour, balance.conductance, potential_temperature(canopy, weather), weather.humidity
    )


@formula
def outflow(
    store: float, capacity: float, source: float, conductance: float, outside: float, seconds: float
) -> float:
    """The flux out of a well-mixed store over a step, by backward Euler."""
    return conductance * (store + seconds * source - capacity * outside) / (capacity + seconds * conductance)


@kernel
def exchange_with_atmosphere(patch: Patch, work: Work, params: Parameters) -> None:
    """Take in what crowns and ground gave off, and pass heat, vapour and CO2 to the free air.

    The heat that photosynthesis stores, less what respiration frees, is taken from the canopy air.
    """
    air, weather, balance, report = patch.air, work.weather, work.balance, work.report
    seconds, conductance = weather.seconds, balance.conductance
    capacity, temperature = air_heat_capacity(air), air_temperature(air)
    air_above = potential_temperature(patch.canopy, weather)
    released = report.autotrophic_respiration + report.heterotrophic_respiration - report.gpp
    balance.heat_to_air += params.fixation_energy * released
    report.carried_heat += params.fixation_energy * released

    sensible = outflow(
        capacity * temperature,
        capacity,
        balance.heat_to_air,
        c.AIR_HEAT_CAPACITY * conductance,
        air_above,
        seconds,
    )
    vapour = outflow(air.vapour, air.mass, balance.vapour_to_air, conductance, weather.humidity, seconds)
    carbon = outflow(air.carbon, air.mass, released, conductance, weather.co2 * c.CARBON_PER_PPM, seconds)
    air.enthalpy += seconds * (
        balance.heat_to_air - sensible + (balance.vapour_to_air - vapour) * balance.vapour_enthalpy
    )
    air.vapour += seconds * (balance.vapour_to_air - vapour)
    air.carbon += seconds * (released - carbon)
    # The space follows the canopy's height over a day, gaining or losing air like its own.
    growth = (air_mass(patch.canopy, params) / air.mass - 1.0) / c.DAY
    vapour -= growth * air.vapour
    carbon -= growth * air.carbon
    brought = growth * (air.enthalpy - air.vapour * balance.vapour_enthalpy)
    expansion = 1.0 + seconds * growth
    air.mass, air.enthalpy = air.mass * expansion, air.enthalpy * expansion
    air.vapour, air.carbon = air.vapour * expansion, air.carbon * expansion
    air.stability, air.drag = balance.stability, balance.drag

    report.sensible_heat, report.evaporation, report.nee = sensible, vapour, carbon
    report.latent_heat = vapour * (balance.vapour_enthalpy - liquid_enthalpy(temperature))
    # Vapour leaves with its latent heat and with the enthalpy that it had as a liquid.
    report.carried_heat += brought - vapour * liquid_enthalpy(temperature)
    report.friction_velocity = balance.drag * weather.wind
    momentum_conductance = weather.density * report.friction_velocity * balance.drag
    report.stress, report.stress_x, report.stress_y = (
        momentum_conductance * weather.steady_wind,
        momentum_conductance * weather.wind_x,
        momentum_conductance * weather.wind_y,
    )
    screen = balance.air_temperature + balance.screen * (air_above - balance.air_temperature)
    report.screen_temperature = screen + c.FREEZING
    report.screen_humidity = balance.air_humidity + balance.screen * (weather.humidity - balance.air_humidity)
