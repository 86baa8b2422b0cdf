"""Turbulent exchange: canopy air to atmosphere (Longo et al. 2019, section 4.4), and within the canopy.

The Monin-Obukhov profiles depend only on z/L and on the stand's shape, so they are tabulated once a day.
Each step then finds its stability in the table, together with the fluxes that cause it.
"""

import math
from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import exp, log, power, sqrt
from crownwise.jit.lanes import blocks, gather, sum_where, where
from crownwise.processes.thermodynamics import air_temperature
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import STABILITY_NODES, Canopy, Patch, Profiles
from crownwise.state.work import Work

FIRST_NODE, MOST_UNSTABLE = 0.01, -50.0
#: Above the displacement height and the roughness length, as in Oleson et al. (2013).
SCREEN_HEIGHT = 2.0
#: The largest Richardson number under a canopy that Sakaguchi and Zeng (2009) allow.
MAX_UNDERCANOPY_RICHARDSON = 10.0
#: The factor on z/L in the unstable gradient functions that Paulson (1970) integrates.
BUSINGER_DYER = 16.0
#: b, c and d of the stable functions of Beljaars and Holtslag (1991), whose a is 1.
STABLE_B, STABLE_C, STABLE_D = 2.0 / 3.0, 5.0, 0.35
#: The frontal area of randomly oriented plant area.
FRONTAL_SHARE = 0.5


@kernel
def stability_corrections(stability: float) -> tuple[float, float]:
    """The integrated functions psi for momentum and for heat.

    Paulson (1970) when unstable, and Beljaars and Holtslag (1991) when stable.
    """
    if stability < 0.0:
        squared = sqrt(1.0 - BUSINGER_DYER * stability)
        x = sqrt(squared)
        heat = 2.0 * log(0.5 * (1.0 + squared))
        return 2.0 * log(0.5 * (1.0 + x)) + 0.5 * heat - 2.0 * math.atan(x) + 0.5 * math.pi, heat
    tail = STABLE_B * ((stability - STABLE_C / STABLE_D) * exp(-STABLE_D * stability) + STABLE_C / STABLE_D)
    growth = 1.0 + 2.0 / 3.0 * stability
    return -stability - tail, 1.0 - growth * sqrt(growth) - tail


@kernel
def profile_integrals(stability: float, height_over_roughness: float) -> tuple[float, float]:
    """Wind over u*/k, and temperature difference over T*/k, from the roughness length up to a height."""
    momentum, heat = stability_corrections(stability)
    low_momentum, low_heat = stability_corrections(stability / height_over_roughness)
    neutral = log(height_over_roughness)
    return neutral - momentum + low_momentum, neutral - heat + low_heat


@kernel
def tabulate(profiles: Profiles, extreme: float, height: float, roughness: float) -> None:
    screen = min(roughness + SCREEN_HEIGHT, height)
    ratio = power(abs(extreme) / FIRST_NODE, 1.0 / (STABILITY_NODES - 2))
    stability = 0.0
    for node in range(STABILITY_NODES):
        momentum, heat = profile_integrals(stability, height / roughness)
        profiles.screen[node] = profile_integrals(stability * screen / height, screen / roughness)[1] / heat
        profiles.stability[node] = stability
        profiles.richardson[node] = stability * heat / (momentum * momentum)
        profiles.drag[node] = c.VON_KARMAN / momentum
        profiles.exchange[node] = c.VON_KARMAN * c.VON_KARMAN / (momentum * heat)
        stability = stability * ratio if node else math.copysign(FIRST_NODE, extreme)


@kernel
def refresh_profiles(canopy: Canopy, reference_height: float, params: Parameters) -> None:
    """Weather is taken to come from above the crowns, even once they outgrow the reference height."""
    canopy.reference_height = reference_height
    canopy.profile_height = (
        max(reference_height, params.reference_clearance * canopy.exposed_height) - canopy.displacement
    )
    tabulate(canopy.unstable, MOST_UNSTABLE, canopy.profile_height, canopy.roughness)
    tabulate(canopy.stable, params.greatest_stability, canopy.profile_height, canopy.roughness)


@kernel
def refresh_roughness(patch: Patch, params: Parameters) -> None:
    """Raupach (1994), eqs. 4, 7 and 8, with half the plant area as frontal area.

    The ground's conductance passes from bare to sheltered with the weight of Zeng et al. (2005), but
    geometrically. Their straight mean leaves the floor of a leafless forest almost as exposed as a field.
    Trunks shelter it too, by their frontal area. Snow smooths the ground.
    """
    canopy, snowy = patch.canopy, patch.burial / (patch.burial + params.snow_masking_depth)
    sheltering = sqrt(params.displacement_coefficient * canopy.plant_area) + 1e-6
    above_displacement = (1.0 - exp(-sheltering)) / sheltering
    drag = min(
        sqrt(params.substrate_drag + params.element_drag * FRONTAL_SHARE * canopy.plant_area),
        params.dense_canopy_drag,
    )
    canopy.displacement = canopy.exposed_height * (1.0 - above_displacement)
    canopy.roughness = max(
        canopy.exposed_height * above_displacement * exp(params.roughness_sublayer - c.VON_KARMAN / drag),
        params.ground_roughness * power(params.snow_roughness / params.ground_roughness, snowy),
    )
    canopy.sheltered_fraction = 1.0 - exp(-canopy.plant_area - patch.trunks.area / (math.pi * FRONTAL_SHARE))
    contrast = params.dense_ground_transfer / params.bare_ground_transfer
    canopy.ground_transfer = params.bare_ground_transfer * power(contrast, canopy.sheltered_fraction)


@kernel
def refresh_forced_convection(
    patch: Patch, plants: Sequence[PlantType], params: Parameters, work: Work
) -> None:
    """Forced convection from a flat plate, in a wind that decays with the plant area above mid-layer."""
    cohorts, crowns, area = patch.cohorts, patch.crowns, work.leaves.scratch
    for i in blocks(patch.count):
        area[i] = cohorts.density[i] * (crowns.leaf_area[i] + crowns.wood_area[i])
    above = 0.0
    for layer in range(patch.canopy.layers):
        within = sum_where(area, cohorts.layer, layer, patch.count)
        wind = exp(-params.wind_extinction * (above + 0.5 * within)) / params.dense_canopy_drag
        for i in blocks(patch.count):
            forced = params.leaf_forced_convection * sqrt(wind / gather(plants, cohorts.pft[i]).leaf_width)
            crowns.forced_convection[i] = where(
                cohorts.layer[i] == layer, forced, crowns.forced_convection[i]
            )
        above += within


@formula
def set_boundary_layers(patch: Patch, work: Work, params: Parameters) -> None:
    """Conductances within the canopy, from this step's wind and the last step's drag."""
    weather = work.weather
    friction_velocity = patch.air.drag * weather.wind
    sqrt_friction_velocity = sqrt(friction_velocity)
    for i in blocks(patch.count):
        speed = params.leaf_free_convection + patch.crowns.forced_convection[i] * sqrt_friction_velocity
        work.leaves.boundary[i] = weather.density * speed
    # Air that is warmer than the ground under it hardly mixes down (Sakaguchi and Zeng 2009).
    air, weight = patch.air, weather.seconds / (weather.seconds + params.inversion_memory)
    air.inversion += weight * (air_temperature(air) - patch.soil.skin_temperature - air.inversion)
    inversion = max(air.inversion, 0.0) / (weather.temperature + c.FREEZING)
    stability = min(
        c.GRAVITY * patch.canopy.exposed_height * inversion / (friction_velocity * friction_velocity),
        MAX_UNDERCANOPY_RICHARDSON,
    )
    transfer = patch.canopy.ground_transfer / (
        1.0 + params.inversion_damping * patch.canopy.sheltered_fraction * stability
    )
    # Hot ground drives its own convection (Kustas and Norman 1999).
    rising = params.ground_free_convection * power(-air.inversion, 1.0 / 3.0) if air.inversion < 0.0 else 0.0
    work.ground.conductance = weather.density * (transfer * friction_velocity + rising)
