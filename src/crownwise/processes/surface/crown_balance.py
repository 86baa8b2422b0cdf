"""The energy balance of each crown (Weng et al. 2015, eqs. B1 to B4; Longo et al. 2019, eqs. 60 to 65).

Emission and saturation humidity are straight lines about the latest temperature. Each crown is also in
one regime: frozen, melting or thawed; gathering dew, evaporating or drying out; transpiring freely or as
fast as its roots allow. Within a regime its temperature is linear in its surroundings.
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
    """Per plant, in kg s-1: for dew, from the wet surface, and through the stomata of the dry leaves."""
    leaves, leaf_area = work.leaves, patch.crowns.leaf_area[i]
    surface = leaves.boundary[i] * (leaf_area + patch.crowns.wood_area[i])
    leaf_boundary, stomata = leaves.boundary[i] * leaf_area, leaves.stomata[i]
    in_series = leaf_boundary * stomata / (leaf_boundary + stomata + c.TINY)
    return surface, surface * leaves.wet_fraction[i], in_series * (1.0 - leaves.wet_fraction[i])


@kernel
def linearise_crowns(patch: Patch, work: Work) -> None:
    cohorts, crowns, leaves, linear = patch.cohorts, patch.crowns, work.leaves, work.linear
    per_second, pressure = 1.0 / work.weather.seconds, work.weather.pressure
    humidity, vapour_enthalpy = work.balance.air_humidity, work.balance.vapour_enthalpy
    for i in blocks(patch.count):
        temperature, water = leaves.temperature[i], cohorts.water[i]
        saturation, saturation_slope = saturation_humidity(temperature, pressure)
        deficit = saturation - humidity
        saturation -= saturation_slope * temperature
        emission, emission_slope = black_body(temperature)
        emission = crowns.thermal_area[i] * (emission - emission_slope * temperature)
        emission_slope *= crowns.thermal_area[i]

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
            * (2.0 * crowns.leaf_area[i] + math.pi * crowns.wood_area[i])
        )

        heat_storage = (cohorts.heat_capacity[i] + water * specific_heat) * per_second
        loss_slope = heat_storage + 2.0 * emission_slope + heat + latent * saturation_slope
        sensitivity = where(melting, 0.0, 1.0 / (loss_slope + c.TINY))
        gain = (cohorts.enthalpy[i] + fusion * water) * per_second + leaves.shortwave[i] - 2.0 * emission
        gain -= wet_latent * wet_fixed + dry_latent * dry_fixed + latent * saturation

        linear.constant[i], linear.by_air[i] = gain * sensitivity, heat * sensitivity
        linear.by_humidity[i], linear.by_longwave[i] = (
            latent * sensitivity,
            crowns.thermal_area[i] * sensitivity,
        )
        linear.emission[i], linear.emission_slope[i] = emission, emission_slope
        linear.saturation[i], linear.saturation_slope[i] = saturation, saturation_slope
        linear.heat_conductance[i] = heat
        linear.wet_conductance[i], linear.wet_fixed[i] = wet, wet_fixed
        linear.dry_conductance[i], linear.dry_fixed[i] = dry, dry_fixed


@kernel
def sum_layer_responses(patch: Patch, work: Work) -> None:
    """How each layer's emission, sensible heat and vapour flux respond to the surroundings."""
    cohorts, linear, balance = patch.cohorts, work.linear, work.balance
    for layer in range(patch.canopy.layers):
        e0 = e1 = e2 = e3 = h0 = h1 = h2 = h3 = v0 = v1 = v2 = v3 = splat(0.0)
        for i in blocks(patch.count):
            member = cohorts.layer[i] == layer
            if not any_lane(member):
                continue
            plants = where(member, cohorts.density[i], 0.0)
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
    """Each crown's fluxes and new state in the solved surroundings. True if every regime was right.

    The next lines are drawn within `step_limit` (K) of these, or a wet crown could leap between drying out and
    dew for ever. On the `last` pass, heat that a wrong regime would leave in a crown goes to the air.
    """
    cohorts, crowns, leaves, linear, balance = (
        patch.cohorts,
        patch.crowns,
        work.leaves,
        work.linear,
        work.balance,
    )
    seconds, air, humidity = work.weather.seconds, balance.air_temperature, balance.air_humidity
    heat, vapour = splat(0.0), splat(0.0)
    converged = True
    for i in blocks(patch.count):
        longwave = pick(balance.incident, patch.canopy.layers, cohorts.layer[i])
        temperature = linear.constant[i] + linear.by_air[i] * air + linear.by_humidity[i] * humidity
        temperature += linear.by_longwave[i] * longwave
        deficit = linear.saturation[i] + linear.saturation_slope[i] * temperature - humidity

        all_water = cohorts.water[i] * (1.0 / seconds)
        through_stomata = linear.dry_fixed[i] + linear.dry_conductance[i] * deficit
        transpiration = clip(through_stomata, 0.0, leaves.supply[i])
        evaporation = linear.wet_fixed[i] + linear.wet_conductance[i] * deficit + min(through_stomata, 0.0)
        evaporation = min(evaporation, all_water)
        sensible = linear.heat_conductance[i] * (temperature - air)
        gain = leaves.shortwave[i] + crowns.thermal_area[i] * longwave - sensible
        gain -= 2.0 * (linear.emission[i] + linear.emission_slope[i] * temperature)
        gain += (
            transpiration * leaves.sap_enthalpy[i] - (transpiration + evaporation) * balance.vapour_enthalpy
        )
        enthalpy = cohorts.enthalpy[i] + seconds * gain
        water = where(evaporation < all_water, max(cohorts.water[i] - seconds * evaporation, 0.0), 0.0)

        dew, wet, dry = vapour_conductances(patch, work, i)
        flux_error = abs(evaporation - min(where(deficit < 0.0, dew, wet) * deficit, all_water))
        flux_error += abs(transpiration - clip(dry * deficit, 0.0, leaves.supply[i]))
        diagnosed, _ = temperature_and_ice(enthalpy, water, cohorts.heat_capacity[i])
        if any_lane(
            (abs(temperature - leaves.temperature[i]) > LINEAR_RANGE)
            | (abs(diagnosed - temperature) > TEMPERATURE_TOLERANCE)
            | (
                flux_error * c.VAPORISATION_HEAT
                > FLUX_TOLERANCE * (crowns.leaf_area[i] + crowns.wood_area[i])
            )
        ):
            converged = False

        if last:
            excess = diagnosed - clip(
                diagnosed, temperature - TEMPERATURE_TOLERANCE, temperature + TEMPERATURE_TOLERANCE
            )
            excess *= cohorts.heat_capacity[i] + water * where(
                diagnosed < 0.0, c.ICE_HEAT_CAPACITY, c.WATER_HEAT_CAPACITY
            )
            enthalpy, sensible = enthalpy - excess, sensible + excess / seconds
        leaves.temperature[i] = clip(
            temperature, leaves.temperature[i] - step_limit, leaves.temperature[i] + step_limit
        )
        leaves.deficit[i] = deficit
        leaves.new_enthalpy[i], leaves.new_water[i] = enthalpy, water
        leaves.evaporation[i], leaves.transpiration[i] = evaporation, transpiration
        heat += cohorts.density[i] * sensible
        vapour += cohorts.density[i] * (evaporation + transpiration)
    balance.heat_to_air, balance.vapour_to_air = total(heat), total(vapour)
    return converged
