"""What the ground's surface offers the energy balance: albedo, wetness and snow to melt."""

import math

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip, exp
from crownwise.processes.ground.snow import snow_cover, snow_water
from crownwise.processes.thermodynamics import water_enthalpy
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.processes import Parameters
from crownwise.state.parameters.soils import SoilProfile
from crownwise.state.patch import Patch
from crownwise.state.work import INFRARED, VISIBLE, Ground, Work

#: The most of the top layer's available water that may evaporate in one step.
GREATEST_DRAW = 0.5


@formula
def set_ground_albedo(patch: Patch, soil: SoilProfile, ground: Ground, params: Parameters) -> None:
    """Soil darkens as it wets (Oleson et al. 2013, eq. 3.51), and snow hides it as it deepens."""
    moisture = patch.soil.water[0] / (c.WATER_DENSITY * soil.thickness[0])
    dryness = max(params.dry_soil_brightening - params.wet_soil_darkening * moisture, 0.0)
    covered, fresh = snow_cover(patch.snow, params), patch.snow.freshness
    visible = params.old_snow_visible + fresh * (params.fresh_snow_visible - params.old_snow_visible)
    infrared = params.old_snow_infrared + fresh * (params.fresh_snow_infrared - params.old_snow_infrared)
    ground.albedo[VISIBLE] = covered * visible + (1.0 - covered) * (params.soil_albedo_visible + dryness)
    ground.albedo[INFRARED] = covered * infrared + (1.0 - covered) * (params.soil_albedo_infrared + dryness)


@formula
def litter_cover(full_lai: float, params: Parameters) -> float:
    """The share of the ground under the litter of this leaf area."""
    return 1.0 - exp(-params.litter_per_leaf_area * full_lai)


@formula
def prepare_soil_surface(patch: Patch, soil: SoilProfile, work: Work, params: Parameters) -> None:
    """Soil evaporates by Longo et al. (2019), eqs. 70 and 71, through its dry top and any litter."""
    ground, column, per_second = work.ground, patch.soil, 1.0 / work.weather.seconds
    residual = soil.residual_saturation[0]
    moisture = clip((work.flow.saturation[0] - residual) / (soil.field_saturation - residual), 0.0, 1.0)
    transfer = ground.conductance / (work.weather.density * patch.air.drag * work.weather.wind)
    litter = params.litter_vapour_resistance * patch.canopy.litter_cover * transfer
    pores = params.dry_soil_resistance * exp(-params.soil_resistance_decay * work.flow.saturation[0])
    resistance_ratio = 1.0 + litter + pores * ground.conductance / work.weather.density
    ground.vapour_conductance = (
        ground.conductance * 0.5 * (1.0 - math.cos(math.pi * moisture)) / resistance_ratio
    )
    vapour_gas_constant = c.AIR_GAS_CONSTANT / c.VAPOUR_TO_AIR_MASS
    kelvin = column.temperature[0] + c.FREEZING
    ground.pore_humidity = exp(-c.GRAVITY * work.flow.suction[0] / (vapour_gas_constant * kelvin))
    spare = max(column.water[0] - residual * soil.saturated_water[0], 0.0)
    ground.greatest_evaporation = GREATEST_DRAW * spare * per_second
    ground.water_enthalpy = water_enthalpy(column.temperature[0], column.ice[0] / (column.water[0] + c.TINY))
    ground.soil_water_enthalpy, ground.snow_share, ground.greatest_melt = ground.water_enthalpy, 0.0, 0.0


@kernel
def prepare_ground_surface(patch: Patch, soil: SoilProfile, work: Work, params: Parameters) -> None:
    """Snow is saturated. It and the soil between its patches give vapour side by side, at one temperature."""
    ground, snow, per_second = work.ground, patch.snow, 1.0 / work.weather.seconds
    prepare_soil_surface(patch, soil, work, params)
    ground.snowy = snow.water[0] > 0.0
    if not ground.snowy:
        return
    covered = snow_cover(snow, params)
    from_snow = covered * ground.conductance + c.TINY
    ground.vapour_conductance = from_snow + (1.0 - covered) * ground.vapour_conductance
    share = ground.snow_share = from_snow / ground.vapour_conductance
    ground.pore_humidity += share * (1.0 - ground.pore_humidity)
    ground.snow_water_enthalpy = snow.enthalpy[0] / snow.water[0]
    ground.water_enthalpy = share * ground.snow_water_enthalpy + (1.0 - share) * ground.soil_water_enthalpy
    of_soil = ground.greatest_evaporation / (1.0 - share) if share < 1.0 else math.inf
    ground.greatest_evaporation = min(snow_water(snow) * per_second / share, of_soil)
    ground.greatest_melt = -(snow.enthalpy[0] + snow.enthalpy[1] + snow.enthalpy[2]) * per_second
