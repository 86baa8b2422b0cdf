r"""Rain and snow on crowns.

Each crown holds one store of water, whose enthalpy decides how much of it is ice (Weng et al. 2015, eqs. B3 and B5 to
B8; Longo et al. 2019, eqs. 39 and 43). Within a step, the crown first intercepts precipitation, then evaporates water
or gathers dew in the energy balance, and then drips.

Amounts are per plant. $W_l$ and $W_i$ are the liquid water and the ice on the crown (kg). $A_l$, $A_b$ and $A_c$ are the
leaf area, branch area and crown area (m$^2$). A unit of plant area can hold $w_l$ (`water_holding`) of water and
$w_i$ (`snow_holding`) of snow, both in kg m$^{-2}$. Much of what falls on a branch slides off, so a unit of branch area
stops only $\beta$ (`branch_catch`) times as much as a unit of leaf area.
"""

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
    r"""The area over which a crown stops all precipitation, in m$^2$ (Weng et al. 2015, under eq. B3).

    $$A_p = A_c \left(1 - \exp\left(-\frac{A_l + \beta A_b}{A_c}\right)\right)$$

    Departure: the paper counts leaves alone. Its exponent is printed without the minus sign, which is restored here.
    """
    groups = patch.groups
    index = (groups.leaf_area[i] + params.branch_catch * groups.wood_area[i]) / (groups.area[i] + TINY)
    return groups.area[i] * (1.0 - exp(-index))


@kernel
def refresh_interception(patch: Patch, work: Work, params: Parameters) -> None:
    scratch = work.leaves.scratch
    for i in blocks(patch.groups.count):
        scratch[i] = patch.groups.density[i] * interception_area(patch, i, params)
    for layer in range(patch.canopy.layers):
        patch.canopy.intercepted[layer] = sum_where(scratch, patch.groups.layer, layer, patch.groups.count)


@kernel
def intercept(patch: Patch, work: Work, params: Parameters) -> None:
    r"""The water (kg) and enthalpy (J) that each crown intercepts (Weng et al. 2015, eqs. B5 to B8).

    $$\Delta W = A_p\, \theta_{j-1}\, (P_r + P_s)\, \Delta t, \qquad
    \theta_j = \theta_{j-1} \Big(1 - \sum_{i \in j} n_i A_{p,i}\Big), \qquad \theta_0 = 1$$

    $$\Delta H = A_p\, \theta_{j-1} \big[P_r\, h_l(\max(T_a, 0)) + P_s\, h_i(\min(T_a, 0))\big]\, \Delta t$$

    $P_r$ and $P_s$ are the rainfall and snowfall (kg m$^{-2}$ s$^{-1}$). The crown stands in layer $j$, and $\theta_j$ is
    the share of the precipitation that passes that layer. What passes the last layer reaches the ground. $n_i$ is the
    density of cohort $i$ (m$^{-2}$). The specific enthalpies $h_l$ of water and $h_i$ of ice (J kg$^{-1}$) are taken at
    the air's temperature $T_a$ (°C), as far as the phase allows (Longo et al. 2019, eq. 39).

    Departure: precipitation also passes through the gaps between crowns, which eqs. B7 and B8 omit as printed.
    """
    weather, ground, groups, leaves = work.weather, work.ground, patch.groups, work.leaves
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
        for i in blocks(groups.count):
            intercepted = interception_area(patch, i, params) * pick(
                arriving, patch.canopy.layers, groups.layer[i]
            )
            leaves.water[i] += intercepted * (rain + snow)
            leaves.enthalpy[i] += intercepted * (rain_enthalpy + snow_enthalpy)
    ground.rain, ground.rain_enthalpy = throughfall * rain, throughfall * rain_enthalpy
    ground.snow, ground.snow_enthalpy = throughfall * snow, throughfall * snow_enthalpy


@kernel
def diagnose_crowns(patch: Patch, work: Work, params: Parameters) -> None:
    r"""Each crown's temperature and the wet share of its area, at the start of the step (after Deardorff 1978).

    $$f_w = \min\left(\frac{W_l / w_l + \epsilon_s\, W_i / w_i}{A_l + A_b},\ 1\right)^{2/3}$$

    The wet share $f_w$ evaporates freely and does not transpire.

    Departure: snow lies in clumps, which offer the air far less surface than a film of water does. A load of snow therefore
    counts only $\epsilon_s$ (`snow_exposure`) times as much as the same relative load of water.
    """
    groups, leaves = patch.groups, work.leaves
    for i in blocks(groups.count):
        water = leaves.water[i]
        leaves.temperature[i], ice = temperature_and_ice(leaves.enthalpy[i], water, groups.heat_capacity[i])
        leaves.wet_fraction[i] = 0.0
        if any_lane(water > 0.0):
            area = patch.groups.leaf_area[i] + patch.groups.wood_area[i] + TINY
            relative_storage = (
                (water - ice) / params.water_holding + params.snow_exposure * ice / params.snow_holding
            ) / area
            leaves.wet_fraction[i] = where(
                water > 0.0, power(min(relative_storage + TINY, 1.0), 2.0 / 3.0), 0.0
            )


@kernel
def drip(patch: Patch, work: Work, params: Parameters) -> None:
    r"""The water and snow that stay on a crown, in kg (Weng et al. 2015, under eq. B3; Longo et al. 2019, eq. 43).

    $$W_l' = \min\big(W_l,\ w_l\, (A_l + A_b)\big)\, \frac{\tau_l}{\tau_l + \Delta t}, \qquad
    W_i' = \min\big(W_i,\ w_i\, (A_l + \beta A_b)\big)\, \frac{\tau_s}{\tau_s + \Delta t}$$

    Whatever exceeds the crown's capacity falls at once. The rest falls by backward Euler, with the time scales
    $\tau_l$ (`water_drip_time`) and $\tau_s$ (`snow_drip_time`), in s. Drip reaches the ground at the crown's temperature,
    and lower crowns catch none of it. For the crowns' optics, snow covers this share of the patch's plant area:

    $$f_s = \min\left(\frac{\sum n\, W_i'}{w_i\, \Lambda},\ 1\right)^{2/3}$$

    The sum is over the cohorts, $n$ is their density (m$^{-2}$), and $\Lambda$ is the patch's plant area index.

    Departure: Weng et al. give drip a time scale, and Longo et al. give it a capacity; crownwise has both. Snow has a
    capacity of its own, and by default a time scale of five days, where Weng et al. have one day.
    """
    groups, leaves, ground, seconds = patch.groups, work.leaves, work.ground, work.weather.seconds
    rain, rain_heat, snow, snow_heat = splat(0.0), splat(0.0), splat(0.0), splat(0.0)
    held, held_ice = splat(0.0), splat(0.0)
    for i in blocks(groups.count):
        water, density = leaves.water[i], groups.density[i]
        if not any_lane(water > 0.0):
            continue
        temperature, ice = temperature_and_ice(leaves.enthalpy[i], water, groups.heat_capacity[i])
        area = patch.groups.leaf_area[i] + patch.groups.wood_area[i]
        liquid_kept = min(water - ice, params.water_holding * area) * (
            params.water_drip_time / (params.water_drip_time + seconds)
        )
        bearing = patch.groups.leaf_area[i] + params.branch_catch * patch.groups.wood_area[i]
        ice_kept = min(ice, params.snow_holding * bearing) * (
            params.snow_drip_time / (params.snow_drip_time + seconds)
        )
        dripped, unloaded = water - ice - liquid_kept, ice - ice_kept
        drip_heat, unloaded_heat = (
            dripped * liquid_enthalpy(temperature),
            unloaded * ice_enthalpy(temperature),
        )
        leaves.water[i] = liquid_kept + ice_kept
        leaves.enthalpy[i] -= drip_heat + unloaded_heat
        rain += density * dripped
        rain_heat += density * drip_heat
        snow += density * unloaded
        snow_heat += density * unloaded_heat
        held += density * leaves.water[i]
        held_ice += density * ice_kept
    ground.rain += total(rain)
    ground.rain_enthalpy += total(rain_heat)
    ground.snow += total(snow)
    ground.snow_enthalpy += total(snow_heat)
    work.report.canopy_water = total(held)
    load = total(held_ice) / (params.snow_holding * patch.canopy.plant_area + TINY)
    patch.snow.on_crowns = power(min(load, 1.0), 2.0 / 3.0) if load > 0.0 else 0.0
