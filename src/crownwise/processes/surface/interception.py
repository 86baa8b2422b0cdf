"""Rain and snow on crowns (Weng et al. 2015, eqs. B3 and B5 to B8; Longo et al. 2019, eqs. 39 and 43)."""

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import exp, power
from crownwise.jit.lanes import any_lane, blocks, pick, splat, sum_where, total, where
from crownwise.processes.thermodynamics import ice_enthalpy, liquid_enthalpy, temperature_and_ice
from crownwise.state.parameters.constants import TINY
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch
from crownwise.state.work import Work


@formula
def interception_area(patch: Patch, i: int, params: Parameters) -> float:
    """A crown stops 1 - exp(-LAI) of what falls on it. Branches add a little, since most runs off them."""
    crowns = patch.crowns
    index = (crowns.leaf_area[i] + params.branch_catch * crowns.wood_area[i]) / (crowns.area[i] + TINY)
    return crowns.area[i] * (1.0 - exp(-index))


@kernel
def refresh_interception(patch: Patch, work: Work, params: Parameters) -> None:
    scratch = work.leaves.scratch
    for i in blocks(patch.count):
        scratch[i] = patch.cohorts.density[i] * interception_area(patch, i, params)
    for layer in range(patch.canopy.layers):
        patch.canopy.intercepted[layer] = sum_where(scratch, patch.cohorts.layer, layer, patch.count)


@kernel
def intercept(patch: Patch, work: Work, params: Parameters) -> None:
    """Share this step's precipitation between the crowns and the ground. It falls at air temperature."""
    weather, ground, cohorts = work.weather, work.ground, patch.cohorts
    rain, snow = weather.rain * weather.seconds, weather.snow * weather.seconds
    rain_enthalpy = rain * liquid_enthalpy(max(weather.temperature, 0.0))
    snow_enthalpy = snow * ice_enthalpy(min(weather.temperature, 0.0))
    work.report.precipitation, work.report.snowfall = weather.rain + weather.snow, weather.snow
    work.report.carried_heat += (rain_enthalpy + snow_enthalpy) / weather.seconds

    throughfall = 1.0
    if rain + snow > 0.0:
        arriving = work.stack.incident
        for layer in range(patch.canopy.layers):
            arriving[layer] = throughfall
            throughfall *= 1.0 - patch.canopy.intercepted[layer]
        for i in blocks(patch.count):
            intercepted = interception_area(patch, i, params) * pick(
                arriving, patch.canopy.layers, cohorts.layer[i]
            )
            cohorts.water[i] += intercepted * (rain + snow)
            cohorts.enthalpy[i] += intercepted * (rain_enthalpy + snow_enthalpy)
    ground.rain, ground.rain_enthalpy = throughfall * rain, throughfall * rain_enthalpy
    ground.snow, ground.snow_enthalpy = throughfall * snow, throughfall * snow_enthalpy


@kernel
def diagnose_crowns(patch: Patch, work: Work, params: Parameters) -> None:
    """Each crown's temperature and wet fraction (Deardorff 1978) at the start of the step.

    Snow lies in clumps, which offer the air far less surface than a film of water does.
    """
    cohorts, leaves = patch.cohorts, work.leaves
    for i in blocks(patch.count):
        water = cohorts.water[i]
        leaves.temperature[i], ice = temperature_and_ice(cohorts.enthalpy[i], water, cohorts.heat_capacity[i])
        leaves.wet_fraction[i] = 0.0
        if any_lane(water > 0.0):
            area = patch.crowns.leaf_area[i] + patch.crowns.wood_area[i] + TINY
            relative_storage = (
                (water - ice) / params.water_holding + params.snow_exposure * ice / params.snow_holding
            ) / area
            leaves.wet_fraction[i] = where(
                water > 0.0, power(min(relative_storage + TINY, 1.0), 2.0 / 3.0), 0.0
            )


@kernel
def drip(patch: Patch, work: Work, params: Parameters) -> None:
    """Water above a crown's capacity falls at once, and the rest slowly. Lower crowns catch none of it."""
    cohorts, ground, seconds = patch.cohorts, work.ground, work.weather.seconds
    rain, rain_heat, snow, snow_heat = splat(0.0), splat(0.0), splat(0.0), splat(0.0)
    held, held_ice = splat(0.0), splat(0.0)
    for i in blocks(patch.count):
        water, density = cohorts.water[i], cohorts.density[i]
        if not any_lane(water > 0.0):
            continue
        temperature, ice = temperature_and_ice(cohorts.enthalpy[i], water, cohorts.heat_capacity[i])
        area = patch.crowns.leaf_area[i] + patch.crowns.wood_area[i]
        liquid_kept = min(water - ice, params.water_holding * area) * (
            params.water_drip_time / (params.water_drip_time + seconds)
        )
        bearing = patch.crowns.leaf_area[i] + params.branch_catch * patch.crowns.wood_area[i]
        ice_kept = min(ice, params.snow_holding * bearing) * (
            params.snow_drip_time / (params.snow_drip_time + seconds)
        )
        dripped, unloaded = water - ice - liquid_kept, ice - ice_kept
        drip_heat, unloaded_heat = (
            dripped * liquid_enthalpy(temperature),
            unloaded * ice_enthalpy(temperature),
        )
        cohorts.water[i] = liquid_kept + ice_kept
        cohorts.enthalpy[i] -= drip_heat + unloaded_heat
        rain += density * dripped
        rain_heat += density * drip_heat
        snow += density * unloaded
        snow_heat += density * unloaded_heat
        held += density * cohorts.water[i]
        held_ice += density * ice_kept
    ground.rain += total(rain)
    ground.rain_enthalpy += total(rain_heat)
    ground.snow += total(snow)
    ground.snow_enthalpy += total(snow_heat)
    work.report.canopy_water = total(held)
    load = total(held_ice) / (params.snow_holding * patch.canopy.plant_area + TINY)
    patch.snow.on_crowns = power(min(load, 1.0), 2.0 / 3.0) if load > 0.0 else 0.0
