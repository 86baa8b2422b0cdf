"""The energy balance of crowns.

Each cohort's leaves, branches and intercepted water share one temperature $T$ (Weng et al. 2015, eqs. B1 to B4; Longo
et al. 2019, eqs. 60 to 65). The balance is fully implicit: all fluxes are taken at the temperatures and the humidity
of the end of the step.

Amounts are per plant, and temperatures are in °C. $A_l$ and $A_b$ are the leaf area and the branch area (m$^2$). The
canopy air has the temperature $T_c$, the specific humidity $q_c$ (kg kg$^{-1}$) and the specific heat $c_p$ (J
kg$^{-1}$ K$^{-1}$). $g_b$ is the boundary-layer conductance of one side of a leaf (kg m$^{-2}$ s$^{-1}$), and $W$ the
water on the crown (kg).
"""

import math

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip
from crownwise.jit.lanes import any_lane, blocks, pick, splat, total, where
from crownwise.processes.thermodynamics import black_body, saturation_humidity, temperature_and_ice
from crownwise.state.parameters import constants as c
from crownwise.state.patch import Patch
from crownwise.state.work import Work

#: A solution stands if it is this close to where the lines were drawn (K),
LINEAR_RANGE = 3.0
#: if the new enthalpy gives its temperature this closely (K),
TEMPERATURE_TOLERANCE = 0.2
#: and if no wrong regime misplaces more latent heat than this, per plant area (W m-2).
FLUX_TOLERANCE = 1.0


@formula
def vapour_conductances(patch: Patch, work: Work, i: int) -> tuple[float, float, float]:
    r"""A plant's conductances for dew, for its wet surface and for its dry leaves, in kg s$^{-1}$ (after Longo et al. 2019).

    $$G_{dew} = g_b\, (A_l + A_b), \qquad G_{wet} = f_w\, G_{dew}, \qquad
    G_{dry} = (1 - f_w)\, \frac{g_b A_l\, G_s}{g_b A_l + G_s}$$

    $f_w$ is the wet share of the plant area, and $G_s$ the stomatal conductance of the whole plant (kg s$^{-1}$). Vapour
    leaves from one side of a leaf or branch, as in the paper's eq. 61.

    Departure: wet leaf area does not transpire. Heat and vapour share one boundary-layer conductance, and so do leaves and
    branches, whereas the paper has four.
    """
    leaves, leaf_area = work.leaves, patch.groups.leaf_area[i]
    surface = leaves.boundary[i] * (leaf_area + patch.groups.wood_area[i])
    leaf_boundary, stomata = leaves.boundary[i] * leaf_area, leaves.stomata[i]
    in_series = leaf_boundary * stomata / (leaf_boundary + stomata + c.TINY)
    return surface, surface * leaves.wet_fraction[i], in_series * (1.0 - leaves.wet_fraction[i])


@kernel
def linearise_crowns(patch: Patch, work: Work) -> None:
    r"""Each crown's temperature as a linear function of its surroundings (Weng et al. 2015, eqs. B1 to B4).

    $$\frac{H' - H}{\Delta t} = S + A_t\, (\mathcal{L} - 2 \sigma T_K^4) - Q - h_v E_w - (h_v - h_{sap})\, E_t, \qquad
    W' = W - E_w\, \Delta t$$

    $$Q = c_p\, g_b\, (2 A_l + \pi A_b)\, (T - T_c)$$

    $$E_w = \begin{cases} G_{dew}\, \Delta q & \Delta q < 0 \\
    \min(G_{wet}\, \Delta q,\ W / \Delta t) & \Delta q \ge 0 \end{cases} \qquad
    E_t = \mathrm{clip}(G_{dry}\, \Delta q,\ 0,\ E_{max}), \qquad \Delta q = q_s(T) - q_c$$

    $H$ is the crown's enthalpy (J). A prime marks the end of the step, and $H'$ and $W'$ give $T$, or $T_K$ in K, through
    `temperature_and_ice`. $S$ is the absorbed sunlight (W), $\mathcal{L}$ the longwave that falls on the crown's layer from
    both sides (W m$^{-2}$), $A_t$ the crown's area for longwave (m$^2$), and $\sigma$ the Stefan-Boltzmann constant. The
    sensible heat $Q$ (W) leaves both faces of a leaf and the whole girth of a branch (Longo et al. 2019, eq. 60).

    $E_w$ is evaporation from the wet surface, $E_t$ transpiration, and $E_{max}$ the most that the roots can supply (all
    kg s$^{-1}$). $q_s$ is the saturation humidity. $h_v$ and $h_{sap}$ are the specific enthalpies of the vapour and of the
    water from the roots (J kg$^{-1}$).

    Emission and $q_s$ are replaced by their tangents at the latest estimate of $T$. Each crown is also taken to be in one
    regime: frozen, melting or thawed; gathering dew, evaporating or drying out; transpiring freely or as fast as its roots
    allow. Within a regime, $T$ is linear in $T_c$, $q_c$ and $\mathcal{L}$. A melting crown stays at 0 °C.

    Departure: all vapour carries the enthalpy $h_v$ of the canopy air's temperature at the start of the step. In both papers
    it carries that of the surface which it leaves.
    """
    groups, leaves, linear = patch.groups, work.leaves, work.linear
    per_second, pressure = 1.0 / work.weather.seconds, work.weather.pressure
    humidity, vapour_enthalpy = work.balance.air_humidity, work.balance.vapour_enthalpy
    for i in blocks(groups.count):
        temperature, water = leaves.temperature[i], leaves.water[i]
        saturation, saturation_slope = saturation_humidity(temperature, pressure)
        deficit = saturation - humidity
        saturation -= saturation_slope * temperature
        emission, emission_slope = black_body(temperature)
        emission = groups.thermal_area[i] * (emission - emission_slope * temperature)
        emission_slope *= groups.thermal_area[i]

        dew, wet, dry = vapour_conductances(patch, work, i)
        dries_out, limited = wet * deficit > water * per_second, dry * deficit > leaves.supply[i]
        wet = where(deficit < 0.0, dew, where(dries_out, 0.0, wet))
        dry = where((deficit < 0.0) | limited, 0.0, dry)
        wet_fixed, dry_fixed = (
            where(dries_out, water * per_second, 0.0),
            where(limited, leaves.supply[i], 0.0),
        )

        cold = (leaves.new_enthalpy[i] < 0.0) & (temperature < LINEAR_RANGE)
        melting = cold & (leaves.new_enthalpy[i] > -c.FUSION_HEAT * leaves.new_water[i])
        specific_heat = where(cold, c.ICE_HEAT_CAPACITY, c.WATER_HEAT_CAPACITY)
        fusion = where(cold, c.FUSION_HEAT, 0.0)
        wet_latent = vapour_enthalpy + fusion - specific_heat * temperature
        dry_latent = vapour_enthalpy - leaves.sap_enthalpy[i]
        latent = wet_latent * wet + dry_latent * dry
        # Both faces of a leaf lose heat, and a branch is a cylinder.
        heat = (
            c.AIR_HEAT_CAPACITY
            * leaves.boundary[i]
            * (2.0 * groups.leaf_area[i] + math.pi * groups.wood_area[i])
        )

        heat_storage = (groups.heat_capacity[i] + water * specific_heat) * per_second
        loss_slope = heat_storage + 2.0 * emission_slope + heat + latent * saturation_slope
        sensitivity = where(melting, 0.0, 1.0 / (loss_slope + c.TINY))
        gain = (leaves.enthalpy[i] + fusion * water) * per_second + leaves.shortwave[i] - 2.0 * emission
        gain -= wet_latent * wet_fixed + dry_latent * dry_fixed + latent * saturation

        linear.constant[i], linear.by_air[i] = gain * sensitivity, heat * sensitivity
        linear.by_humidity[i], linear.by_longwave[i] = (
            latent * sensitivity,
            groups.thermal_area[i] * sensitivity,
        )
        linear.emission[i], linear.emission_slope[i] = emission, emission_slope
        linear.saturation[i], linear.saturation_slope[i] = saturation, saturation_slope
        linear.heat_conductance[i] = heat
        linear.wet_conductance[i], linear.wet_fixed[i] = wet, wet_fixed
        linear.dry_conductance[i], linear.dry_fixed[i] = dry, dry_fixed


@kernel
def sum_layer_responses(patch: Patch, work: Work) -> None:
    """How each layer's emission, sensible heat and vapour flux respond to the surroundings."""
    groups, linear, balance = patch.groups, work.linear, work.balance
    for layer in range(patch.canopy.layers):
        e0 = e1 = e2 = e3 = h0 = h1 = h2 = h3 = v0 = v1 = v2 = v3 = splat(0.0)
        for i in blocks(groups.count):
            member = groups.layer[i] == layer
            if not any_lane(member):
                continue
            plants = where(member, groups.density[i], 0.0)
            t0, t1, t2, t3 = (
                linear.constant[i],
                linear.by_air[i],
                linear.by_humidity[i],
                linear.by_longwave[i],
            )
            slope = plants * linear.emission_slope[i]
            e0, e1 = e0 + slope * t0 + plants * linear.emission[i], e1 + slope * t1
            e2, e3 = e2 + slope * t2, e3 + slope * t3
            slope = plants * linear.heat_conductance[i]
            h0, h1, h2, h3 = h0 + slope * t0, h1 + slope * (t1 - 1.0), h2 + slope * t2, h3 + slope * t3
            conductance = plants * (linear.wet_conductance[i] + linear.dry_conductance[i])
            fixed = plants * (linear.wet_fixed[i] + linear.dry_fixed[i]) + conductance * linear.saturation[i]
            slope = conductance * linear.saturation_slope[i]
            v0, v1, v2, v3 = (
                v0 + slope * t0 + fixed,
                v1 + slope * t1,
                v2 + slope * t2 - conductance,
                v3 + slope * t3,
            )
        emission, heat, vapour = balance.emission[layer], balance.heat[layer], balance.vapour[layer]
        emission[0], emission[1], emission[2], emission[3] = total(e0), total(e1), total(e2), total(e3)
        heat[0], heat[1], heat[2], heat[3] = total(h0), total(h1), total(h2), total(h3)
        vapour[0], vapour[1], vapour[2], vapour[3] = total(v0), total(v1), total(v2), total(v3)


@kernel
def update_crown_fluxes(patch: Patch, work: Work, step_limit: float, last: bool) -> bool:
    r"""Each crown's fluxes and new state in the solved surroundings. True if every crown passes these tests.

    $$\lvert T - T_0 \rvert \le 3\ \mathrm{K}, \qquad \lvert T(H', W') - T \rvert \le 0.2\ \mathrm{K}, \qquad
    \frac{L_v\, \delta E}{A_l + A_b} \le 1\ \mathrm{W\, m^{-2}}$$

    $T$ is the solved temperature, $T_0$ the one at which the tangents were drawn, and $T(H', W')$ the one that the new
    enthalpy and water imply. $\delta E$ (kg s$^{-1}$) is the error in evaporation and transpiration from having assumed the
    wrong regime, and $L_v$ is the latent heat of vaporisation (J kg$^{-1}$).

    The next tangents are drawn within `step_limit` (K) of $T_0$. Without that limit, a wet crown could leap between drying
    out and dew for ever. On the `last` pass, any heat that would leave a crown more than 0.2 K from $T$ is added to its
    sensible heat flux, so energy is conserved even in a step that does not converge.
    """
    groups, leaves, linear, balance = (
        patch.groups,
        work.leaves,
        work.linear,
        work.balance,
    )
    seconds, air, humidity = work.weather.seconds, balance.air_temperature, balance.air_humidity
    heat, vapour = splat(0.0), splat(0.0)
    converged = True
    for i in blocks(groups.count):
        longwave = pick(balance.incident, patch.canopy.layers, groups.layer[i])
        temperature = linear.constant[i] + linear.by_air[i] * air + linear.by_humidity[i] * humidity
        temperature += linear.by_longwave[i] * longwave
        deficit = linear.saturation[i] + linear.saturation_slope[i] * temperature - humidity

        all_water = leaves.water[i] * (1.0 / seconds)
        through_stomata = linear.dry_fixed[i] + linear.dry_conductance[i] * deficit
        transpiration = clip(through_stomata, 0.0, leaves.supply[i])
        evaporation = linear.wet_fixed[i] + linear.wet_conductance[i] * deficit + min(through_stomata, 0.0)
        evaporation = min(evaporation, all_water)
        sensible = linear.heat_conductance[i] * (temperature - air)
        gain = leaves.shortwave[i] + groups.thermal_area[i] * longwave - sensible
        gain -= 2.0 * (linear.emission[i] + linear.emission_slope[i] * temperature)
        gain += (
            transpiration * leaves.sap_enthalpy[i] - (transpiration + evaporation) * balance.vapour_enthalpy
        )
        enthalpy = leaves.enthalpy[i] + seconds * gain
        water = where(evaporation < all_water, max(leaves.water[i] - seconds * evaporation, 0.0), 0.0)

        dew, wet, dry = vapour_conductances(patch, work, i)
        flux_error = abs(evaporation - min(where(deficit < 0.0, dew, wet) * deficit, all_water))
        flux_error += abs(transpiration - clip(dry * deficit, 0.0, leaves.supply[i]))
        diagnosed, _ = temperature_and_ice(enthalpy, water, groups.heat_capacity[i])
        if any_lane(
            (abs(temperature - leaves.temperature[i]) > LINEAR_RANGE)
            | (abs(diagnosed - temperature) > TEMPERATURE_TOLERANCE)
            | (
                flux_error * c.VAPORISATION_HEAT
                > FLUX_TOLERANCE * (groups.leaf_area[i] + groups.wood_area[i])
            )
        ):
            converged = False

        if last:
            excess = diagnosed - clip(
                diagnosed, temperature - TEMPERATURE_TOLERANCE, temperature + TEMPERATURE_TOLERANCE
            )
            excess *= groups.heat_capacity[i] + water * where(
                diagnosed < 0.0, c.ICE_HEAT_CAPACITY, c.WATER_HEAT_CAPACITY
            )
            enthalpy, sensible = enthalpy - excess, sensible + excess / seconds
        leaves.temperature[i] = clip(
            temperature, leaves.temperature[i] - step_limit, leaves.temperature[i] + step_limit
        )
        leaves.deficit[i] = deficit
        leaves.new_enthalpy[i], leaves.new_water[i] = enthalpy, water
        leaves.evaporation[i], leaves.transpiration[i] = evaporation, transpiration
        heat += groups.density[i] * sensible
        vapour += groups.density[i] * (evaporation + transpiration)
    balance.heat_to_air, balance.vapour_to_air = total(heat), total(vapour)
    return converged
