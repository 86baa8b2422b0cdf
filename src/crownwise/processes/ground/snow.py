"""A snowpack of three layers: accumulation, percolation (Longo et al. 2019, eq. 31), compaction and ageing.

A dusting is too thin to conduct heat as layers. It lies in the top layer, and only melts and sublimates.
"""

import math

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import exp
from crownwise.processes.thermodynamics import liquid_enthalpy, temperature_and_ice
from crownwise.state.parameters.constants import ICE_DENSITY, TINY
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import SNOW_LAYERS, Patch, Snow
from crownwise.state.report import Report
from crownwise.state.work import Work

THIN_SNOW = 1.0  # kg m-2
#: The most that the upper layers hold (kg m-2), so that the top one can follow the daily cycle.
LAYER_LIMITS = (8.0, 30.0)
#: Calonne et al. (2011): the terms in 1, density and its square.
CALONNE = (0.024, -1.23e-4, 2.5e-6)


@formula
def snow_water(snow: Snow) -> float:
    return snow.water[0] + snow.water[1] + snow.water[2]


@formula
def snow_depth(snow: Snow) -> float:
    return snow.thickness[0] + snow.thickness[1] + snow.thickness[2]


@formula
def snow_cover(snow: Snow, params: Parameters) -> float:
    r"""The share of the ground that snow of depth $d$ and density $\rho$ covers (Niu and Yang 2007).

    $$f = \tanh\left(\frac{\ln 3}{2}\, \frac{d}{d_{1/2}}\, \frac{\rho_{fresh}}{\rho}\right)$$

    Old snow is patchier than fresh snow of the same depth.
    """
    depth = snow_depth(snow)
    if depth == 0.0:
        return 0.0
    relative = (
        depth * depth * params.fresh_snow_density / (snow_water(snow) * params.snow_masking_depth + TINY)
    )
    bare = exp(-math.log(3.0) * min(relative, 50.0))
    return (1.0 - bare) / (1.0 + bare)


@formula
def conducting_layers(snow: Snow) -> int:
    return SNOW_LAYERS if snow.water[SNOW_LAYERS - 1] > 0.0 else 0


@formula
def snow_conductivity(density: float) -> float:
    """W m-1 K-1 (Calonne et al. 2011)."""
    return CALONNE[0] + density * (CALONNE[1] + CALONNE[2] * density)


@formula
def move_snow(snow: Snow, source: int, target: int, amount: float) -> None:
    if amount > 0.0 and snow.water[source] > 0.0:
        share = min(amount / snow.water[source], 1.0)
        for store in (snow.water, snow.enthalpy, snow.thickness):
            moved = share * store[source]
            store[source] -= moved
            store[target] += moved


@kernel
def redivide_snow_layers(snow: Snow) -> None:
    whole = snow_water(snow)
    if whole < THIN_SNOW:
        for k in range(1, SNOW_LAYERS):
            move_snow(snow, k, 0, THIN_SNOW)
        return
    for k in range(SNOW_LAYERS - 1):
        target = min(whole / SNOW_LAYERS, LAYER_LIMITS[k])
        move_snow(snow, k, k + 1, snow.water[k] - target)
        for below in range(k + 1, SNOW_LAYERS):
            move_snow(snow, below, k, target - snow.water[k])


@kernel
def percolate(
    snow: Snow, water: float, enthalpy: float, seconds: float, params: Parameters
) -> tuple[float, float]:
    """Pass water and enthalpy down the pack, and settle it. Returns what leaves the bottom.

    A layer with no ice left passes on all that it has, which may be a debt from sublimation.
    """
    for k in range(SNOW_LAYERS):
        held, thickness = snow.water[k], snow.thickness[k]
        water, enthalpy = snow.water[k] + water, snow.enthalpy[k] + enthalpy
        if water <= 0.0 or enthalpy >= 0.0:
            snow.water[k] = snow.enthalpy[k] = snow.thickness[k] = 0.0
            continue
        ice = temperature_and_ice(enthalpy, water, 0.0)[1]
        snow.water[k], snow.enthalpy[k] = min(water, ice / (1.0 - params.snow_liquid_holding)), enthalpy
        settled = params.wet_snow_density if ice < water else params.cold_snow_density
        # Water that stays fills pores, and ice that goes takes its pores with it.
        density = min(max(held, snow.water[k]) / (thickness + TINY), ICE_DENSITY)
        density += max(settled - density, 0.0) * seconds / (seconds + params.compaction_time)
        snow.thickness[k] = snow.water[k] / density
        water, enthalpy = water - snow.water[k], 0.0
    return water, enthalpy


@formula
def shed_excess_snow(snow: Snow, report: Report, seconds: float, params: Parameters) -> None:
    """What passes the cap leaves from the bottom as ice, as a glacier would carry it off (Lawrence et al. 2019)."""
    excess, bottom = snow_water(snow) - params.greatest_snow, SNOW_LAYERS - 1
    if excess > 0.0:
        share = excess / snow.water[bottom]
        report.ice_runoff = excess / seconds
        report.carried_heat -= share * snow.enthalpy[bottom] / seconds
        snow.water[bottom] -= excess
        snow.enthalpy[bottom] -= share * snow.enthalpy[bottom]
        snow.thickness[bottom] -= share * snow.thickness[bottom]


@kernel
def update_snow(patch: Patch, work: Work, params: Parameters) -> None:
    """Add what falls and take what sublimates. What is left for the soil stays in `work.ground.rain`."""
    snow, ground, seconds = patch.snow, work.ground, work.weather.seconds
    if snow.water[0] == 0.0 and ground.snow == 0.0:
        return
    if not ground.snowy and ground.temperature > 0.0 and -ground.snow_enthalpy < 0.5 * patch.soil.enthalpy[0]:
        # Flakes melt on warm ground. A dusting that came and went each step would make the fluxes flicker.
        ground.rain, work.report.snowmelt = ground.rain + ground.snow, ground.snow / seconds
        patch.soil.enthalpy[0] += ground.snow_enthalpy
        return
    ageing = params.wet_snow_ageing if ground.temperature >= 0.0 else params.cold_snow_ageing
    snow.freshness *= ageing / (ageing + seconds)
    if ground.snow > 0.0:
        weight = ground.snow / (ground.snow + min(snow_water(snow), params.refreshing_snowfall))
        snow.freshness += weight * (1.0 - snow.freshness)
    snow.water[0] += ground.snow
    snow.enthalpy[0] += ground.snow_enthalpy
    snow.thickness[0] += ground.snow / params.fresh_snow_density

    water, enthalpy, rain = 0.0, 0.0, ground.rain if ground.snowy else 0.0
    if ground.snowy:
        sublimated = seconds * ground.snow_share * ground.evaporation
        water, enthalpy = (
            ground.rain - sublimated,
            ground.rain_enthalpy - sublimated * ground.snow_water_enthalpy,
        )
        ground.rain = ground.rain_enthalpy = 0.0
    water, enthalpy = percolate(snow, water, enthalpy, seconds, params)
    redivide_snow_layers(snow)
    shed_excess_snow(snow, work.report, seconds, params)
    ground.rain += water + ground.basal_melt
    # Heat is left only when the last snow has gone. Water no warmer than the rain takes it, then the soil.
    meltwater_enthalpy = max(min(enthalpy, water * liquid_enthalpy(work.weather.temperature)), 0.0)
    ground.rain_enthalpy += meltwater_enthalpy
    patch.soil.enthalpy[0] += enthalpy - meltwater_enthalpy
    work.report.snowmelt = (max(water - rain, 0.0) + ground.basal_melt) / seconds
    work.report.snow_water, work.report.snow_depth = snow_water(snow), snow_depth(snow)
    work.report.snow_cover = snow_cover(snow, params)
