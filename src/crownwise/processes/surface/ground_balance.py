"""The energy balance of the ground's skin (Weng et al. 2015, eq. B12; Longo et al. 2019, eqs. 66 to 70).

The skin stores no heat. On snow it stays at 0 °C while the surplus melts snow.
"""

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip
from crownwise.jit.records import Floats
from crownwise.processes.surface.crown_balance import FLUX_TOLERANCE, LINEAR_RANGE
from crownwise.processes.thermodynamics import black_body, saturation_humidity
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.processes import Parameters
from crownwise.state.work import Ground, Work


@formula
def vapour_pathway(ground: Ground, saturation: float, humidity: float) -> tuple[float, float]:
    """Conductance and surface relative humidity. Dew meets no resistance, and dry soil draws no vapour."""
    if saturation < humidity:
        return ground.conductance, 1.0
    return (
        ground.vapour_conductance if ground.pore_humidity * saturation > humidity else 0.0
    ), ground.pore_humidity


@kernel
def linearise_ground(work: Work, row: int, params: Parameters) -> None:
    """Write the ground's response into `row` of the balance, like one more crown layer."""
    ground, balance = work.ground, work.balance
    temperature, humidity = ground.temperature, balance.air_humidity
    emission, emission_slope = black_body(temperature)
    emission = params.ground_emissivity * (emission - emission_slope * temperature)
    emission_slope *= params.ground_emissivity

    saturation, saturation_slope = saturation_humidity(temperature, work.weather.pressure)
    balance.ground_saturation[0] = saturation - saturation_slope * temperature
    balance.ground_saturation[1] = saturation_slope
    conductance, surface_humidity = vapour_pathway(ground, saturation, humidity)
    vapour = conductance * surface_humidity * balance.ground_saturation[0]
    vapour_slope = conductance * surface_humidity * saturation_slope
    if conductance * (surface_humidity * saturation - humidity) > ground.greatest_evaporation:
        vapour, vapour_slope, conductance = ground.greatest_evaporation, 0.0, 0.0

    heat = c.AIR_HEAT_CAPACITY * ground.conductance
    latent = balance.vapour_enthalpy - ground.water_enthalpy
    melting = 0.0 < ground.melt < ground.greatest_melt
    sensitivity = (
        0.0 if melting else 1.0 / (emission_slope + heat + latent * vapour_slope + 1.0 / ground.resistance)
    )
    gain = (
        ground.shortwave
        - emission
        - latent * vapour
        + ground.free_temperature / ground.resistance
        - ground.melt
    )

    response = balance.ground
    response[0], response[1] = gain * sensitivity, heat * sensitivity
    response[2], response[3] = latent * conductance * sensitivity, params.ground_emissivity * sensitivity
    for k in range(4):
        balance.emission[row, k] = emission_slope * response[k]
        balance.heat[row, k] = heat * response[k]
        balance.vapour[row, k] = vapour_slope * response[k]
    balance.emission[row, 0] += emission
    balance.heat[row, 1] -= heat
    balance.vapour[row, 0] += vapour
    balance.vapour[row, 2] -= conductance


@formula
def evaluate(response: Floats, air: float, humidity: float, longwave: float) -> float:
    return response[0] + response[1] * air + response[2] * humidity + response[3] * longwave


@kernel
def update_ground_fluxes(work: Work, row: int, params: Parameters) -> bool:
    """The ground's fluxes in the solved surroundings. True if its regime was right."""
    ground, balance = work.ground, work.balance
    air, humidity, longwave = balance.air_temperature, balance.air_humidity, balance.incident[row]
    temperature = evaluate(balance.ground, air, humidity, longwave)
    sensible = evaluate(balance.heat[row], air, humidity, longwave)
    solved_evaporation = evaluate(balance.vapour[row], air, humidity, longwave)
    ground.evaporation = min(solved_evaporation, ground.greatest_evaporation)
    radiation = ground.shortwave + params.ground_emissivity * longwave
    radiation -= evaluate(balance.emission[row], air, humidity, longwave)
    ground.heat = (
        radiation - sensible - ground.evaporation * (balance.vapour_enthalpy - ground.water_enthalpy)
    )
    balance.heat_to_air += sensible
    balance.vapour_to_air += ground.evaporation

    saturation = balance.ground_saturation[0] + balance.ground_saturation[1] * temperature
    conductance, surface_humidity = vapour_pathway(ground, saturation, humidity)
    evaporation = min(conductance * (surface_humidity * saturation - humidity), ground.greatest_evaporation)
    converged = abs(temperature - ground.temperature) <= LINEAR_RANGE
    converged &= abs(evaporation - solved_evaporation) * c.VAPORISATION_HEAT <= FLUX_TOLERANCE

    # What is left when a skin at 0 °C has fed conduction melts snow.
    surplus = ground.heat + ground.free_temperature / ground.resistance
    if 0.0 < ground.melt < ground.greatest_melt:
        converged &= 0.0 <= surplus <= ground.greatest_melt
        ground.melt = clip(surplus, 0.0, ground.greatest_melt)
    elif ground.greatest_melt > 0.0 and (temperature > 0.0) != (ground.melt > 0.0):
        converged, temperature = False, 0.0
        ground.melt = 0.5 * ground.greatest_melt
    ground.temperature = temperature
    return converged
