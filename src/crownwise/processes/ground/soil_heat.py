"""Heat conduction through snow, soil and rock (Longo et al. 2019, eqs. 26 and 27), by backward Euler.

The solve is split around the surface energy balance, so that the two are implicit together. The fluxes
then change the enthalpy, and freezing and thawing follow from that. Rock lies under the soil, and no
heat crosses its bottom.
"""

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.lanes import blocks
from crownwise.jit.linear import eliminate_upward, substitute_downward
from crownwise.processes.ground.snow import conducting_layers, snow_conductivity
from crownwise.processes.thermodynamics import temperature_and_ice
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.processes import Parameters
from crownwise.state.parameters.soils import BEDROCK_LAYERS, BEDROCK_THICKNESSES, SoilProfile
from crownwise.state.patch import Patch, Snow, Soil
from crownwise.state.work import Column, Work

#: A half-frozen soil layer resists a change of temperature as if its latent heat were spread over this (K).
FREEZING_RANGE = 1.0


@formula
def diagnose_soil(column: Soil, soil: SoilProfile) -> None:
    for j in blocks(soil.layers):
        column.temperature[j], column.ice[j] = temperature_and_ice(
            column.enthalpy[j], column.water[j], soil.mineral_capacity[j]
        )


@formula
def soil_conductivity(soil: SoilProfile, j: int, water: float, ice: float, params: Parameters) -> float:
    """W m-1 K-1, between dry and saturated by the Kersten number of Côté and Konrad (2005)."""
    saturation = min(water / soil.saturated_water[j], 1.0)
    frozen = ice / (water + c.TINY)
    shape = params.kersten_thawed + (params.kersten_frozen - params.kersten_thawed) * frozen
    kersten = shape * saturation / (1.0 + (shape - 1.0) * saturation)
    saturated = soil.wet_conduction[j] + frozen * (soil.frozen_conduction[j] - soil.wet_conduction[j])
    return soil.dry_conduction[j] + kersten * (saturated - soil.dry_conduction[j])


@kernel
def prepare_conduction(
    patch: Patch, soil: SoilProfile, work: Work, litter_resistance: float, params: Parameters
) -> None:
    """Eliminate the column from below, and tell the surface how the ground responds to heat."""
    nodes, system, snow, ground = work.column, work.column.system, patch.snow, work.ground
    top = ground.snow_layers = conducting_layers(snow)
    count, per_second = top + soil.layers + BEDROCK_LAYERS, 1.0 / work.weather.seconds
    for k in range(top):
        nodes.temperature[k], ice = temperature_and_ice(snow.enthalpy[k], snow.water[k], 0.0)
        nodes.capacity[k] = ice * c.ICE_HEAT_CAPACITY + (snow.water[k] - ice) * c.WATER_HEAT_CAPACITY
        nodes.half_resistance[k] = (
            0.5 * snow.thickness[k] / snow_conductivity(snow.water[k] / snow.thickness[k])
        )
    for j in blocks(soil.layers):
        water, frozen = patch.soil.water[j], patch.soil.ice[j]
        latent = c.FUSION_HEAT / FREEZING_RANGE * min(frozen, water - frozen)
        sensible = (
            soil.mineral_capacity[j] + frozen * c.ICE_HEAT_CAPACITY + (water - frozen) * c.WATER_HEAT_CAPACITY
        )
        nodes.temperature[j + top] = patch.soil.temperature[j]
        nodes.capacity[j + top] = sensible + latent
        nodes.half_resistance[j + top] = (
            0.5 * soil.thickness[j] / soil_conductivity(soil, j, water, frozen, params)
        )
    for k in range(BEDROCK_LAYERS):
        node, thickness = top + soil.layers + k, BEDROCK_THICKNESSES[k]
        nodes.capacity[node] = params.bedrock_heat_capacity * thickness
        nodes.temperature[node] = patch.soil.bedrock_enthalpy[k] / nodes.capacity[node]
        nodes.half_resistance[node] = 0.5 * thickness / (params.bedrock_conductivity + c.TINY)

    system.lower[0] = 0.0
    for k in blocks(count - 1):
        system.lower[k + 1] = -1.0 / (nodes.half_resistance[k] + nodes.half_resistance[k + 1] + c.TINY)
    if top:
        under_snow, warmth = nodes.half_resistance[top] + litter_resistance, nodes.temperature[top]
        resistance = nodes.half_resistance[top - 1] + under_snow
        if warmth > 0.0:  # the pack's base melts before it passes 0 °C
            resistance = min(resistance, under_snow * (1.0 - nodes.temperature[top - 1] / warmth))
        system.lower[top] = -1.0 / resistance
    system.lower[count] = 0.0
    for k in blocks(count):
        system.upper[k] = system.lower[k + 1]
        system.diagonal[k] = nodes.capacity[k] * per_second - system.lower[k] - system.upper[k]
        system.right[k] = nodes.capacity[k] * per_second * nodes.temperature[k]
    eliminate_upward(system.lower, system.diagonal, system.upper, system.right, count)
    ground.free_temperature = system.right[0] * system.diagonal[0]
    ground.resistance = nodes.half_resistance[0] + system.diagonal[0] + (0.0 if top else litter_resistance)


@formula
def melt_base(snow: Snow, nodes: Column, top: int, seconds: float) -> float:
    """Heat from the soil that the pack cannot conduct away melts its base. That water (kg m-2) leaves without wetting it."""
    last = top - 1
    surplus = nodes.temperature[last] / nodes.half_resistance[last] - nodes.flux[top]
    if nodes.temperature[top] <= 0.0 or surplus <= 0.0:
        return 0.0
    share = min(seconds * surplus / (c.FUSION_HEAT * snow.water[last]), 0.5)
    melted = share * snow.water[last]
    snow.water[last] -= melted
    snow.thickness[last] *= 1.0 - share
    return melted


@kernel
def conduct_heat(patch: Patch, soil: SoilProfile, work: Work) -> None:
    """Finish the solve with the heat that entered, and move the enthalpy."""
    flux, system, ground, seconds = work.column.flux, work.column.system, work.ground, work.weather.seconds
    top = ground.snow_layers
    rock = top + soil.layers
    count = rock + BEDROCK_LAYERS
    system.right[0] += ground.heat - ground.melt
    substitute_downward(system.lower, system.diagonal, system.right, count)
    patch.snow.enthalpy[0] += seconds * ground.melt
    flux[0], flux[count] = ground.heat - ground.melt, 0.0
    for k in range(1, count):
        flux[k] = system.lower[k] * (system.right[k] - system.right[k - 1])
    for k in range(top):
        patch.snow.enthalpy[k] += seconds * (flux[k] - flux[k + 1])
    ground.basal_melt = melt_base(patch.snow, work.column, top, seconds) if top else 0.0
    for k in range(soil.layers):
        patch.soil.enthalpy[k] += seconds * (flux[k + top] - flux[k + top + 1])
    for k in range(BEDROCK_LAYERS):
        patch.soil.bedrock_enthalpy[k] += seconds * (flux[k + rock] - flux[k + rock + 1])
