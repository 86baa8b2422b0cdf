r"""Turbulent exchange above and within the canopy.

Exchange between the canopy air and the atmosphere follows Monin-Obukhov similarity, with one conductance for heat,
vapour and CO2 (Longo et al. 2019, section 4.4). The profiles depend only on the stability and on the stand's shape,
so they are tabulated whenever that shape is recomputed. Each step then finds its stability in the table, together
with the fluxes that cause it. Within the canopy, the conductances of leaves and ground follow the friction velocity
$u_\ast$ (m s$^{-1}$).

$h$ is the canopy's height above any snow, $d$ its displacement height and $z_0$ its roughness length, all in m. The
canopy's height is the mean of the top crown layer, weighted by crown area. $\Lambda$ is the plant area index above
the snow. The stability $\zeta$ is the height above $d$ over the Obukhov length, and $\kappa = 0.4$ is von Kármán's
constant.
"""

import math
from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import arctan, exp, log, power, sqrt
from crownwise.jit.lanes import blocks, gather, lane_numbers, sum_where, where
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
def stability_corrections(stability: float, unstable: bool) -> tuple[float, float]:
    r"""The integrated stability functions for momentum and heat (Paulson 1970; Beljaars and Holtslag 1991).

    In unstable air, where $\zeta < 0$, they are Paulson's, with $x = (1 - 16\, \zeta)^{1/4}$:

    $$\psi_m = 2 \ln\frac{1 + x}{2} + \ln\frac{1 + x^2}{2} - 2 \arctan x + \frac{\pi}{2}, \qquad
    \psi_h = 2 \ln\frac{1 + x^2}{2}$$

    In stable air they are those of Beljaars and Holtslag:

    $$\psi_m = -\zeta - y, \qquad \psi_h = 1 - \left(1 + \frac{2}{3}\, \zeta\right)^{3/2} - y, \qquad
    y = \frac{2}{3} \left[\left(\zeta - \frac{5}{0.35}\right) e^{-0.35\, \zeta} + \frac{5}{0.35}\right]$$
    """
    if unstable:
        squared = sqrt(1.0 - BUSINGER_DYER * stability)
        x = sqrt(squared)
        heat = 2.0 * log(0.5 * (1.0 + squared))
        return 2.0 * log(0.5 * (1.0 + x)) + 0.5 * heat - 2.0 * arctan(x) + 0.5 * math.pi, heat
    tail = STABLE_B * ((stability - STABLE_C / STABLE_D) * exp(-STABLE_D * stability) + STABLE_C / STABLE_D)
    growth = 1.0 + 2.0 / 3.0 * stability
    return -stability - tail, 1.0 - growth * sqrt(growth) - tail


@kernel
def profile_integrals(stability: float, height_over_roughness: float, unstable: bool) -> tuple[float, float]:
    r"""The dimensionless profiles of wind and temperature, integrated from the roughness length up to a height.

    $$F_{m,h}(\zeta, z) = \ln\frac{z}{z_0} - \psi_{m,h}(\zeta) + \psi_{m,h}\left(\zeta\, \frac{z_0}{z}\right)$$

    $z$ is the height above the displacement height (m). Heat and momentum share one roughness length, because the boundary
    layers of leaves and ground have resistances of their own.
    """
    momentum, heat = stability_corrections(stability, unstable)
    low_momentum, low_heat = stability_corrections(stability / height_over_roughness, unstable)
    neutral = log(height_over_roughness)
    return neutral - momentum + low_momentum, neutral - heat + low_heat


@kernel
def tabulate(profiles: Profiles, extreme: float, height: float, roughness: float) -> None:
    r"""The table of Monin-Obukhov coefficients on one side of neutral.

    $$\frac{u_\ast}{U} = \frac{\kappa}{F_m}, \qquad C_H = \frac{\kappa^2}{F_m F_h}, \qquad
    Ri = \frac{\zeta F_h}{F_m^2}, \qquad f_2 = \frac{F_h(\zeta z_2 / z,\ z_2)}{F_h(\zeta, z)}$$

    $U$ is the wind at the height $z$ above the displacement height, $C_H$ the exchange coefficient, and $Ri$ the bulk
    Richardson number. Screen height is $z_2 = \min(z_0 + 2\ \mathrm{m},\ z)$, and the air there lies the share $f_2$ of the
    way from the canopy air to the free air. The table has 16 nodes: neutral, and then a geometric series from
    $\lvert \zeta \rvert = 0.01$ to the limit of $\zeta$.
    """
    screen = min(roughness + SCREEN_HEIGHT, height)
    unstable, spacing = extreme < 0.0, log(abs(extreme) / FIRST_NODE) / (STABILITY_NODES - 2)
    for j in blocks(STABILITY_NODES):
        node = lane_numbers(j)
        stability = where(node > 0.0, math.copysign(FIRST_NODE, extreme) * exp(spacing * (node - 1.0)), 0.0)
        momentum, heat = profile_integrals(stability, height / roughness, unstable)
        profiles.screen[j] = (
            profile_integrals(stability * screen / height, screen / roughness, unstable)[1] / heat
        )
        profiles.stability[j] = stability
        profiles.richardson[j] = stability * heat / (momentum * momentum)
        profiles.drag[j] = c.VON_KARMAN / momentum
        profiles.exchange[j] = c.VON_KARMAN * c.VON_KARMAN / (momentum * heat)


@kernel
def refresh_profiles(canopy: Canopy, reference_height: float, params: Parameters) -> None:
    r"""The height of the weather above the displacement height (m), and the range of stability (crownwise's own form).

    $$z = \max(z_r,\ c_r h) - d, \qquad -50 \le \zeta \le \zeta_{max}$$

    $z_r$ is the reference height of the weather (m). The factor $c_r$ (`reference_clearance`) keeps the weather above the
    crowns, even once they outgrow that height.

    Departure: similarity theory has no limit on stability. The cap $\zeta_{max}$ (`greatest_stability`) keeps the canopy
    coupled to the atmosphere on still nights.
    """
    canopy.reference_height = reference_height
    canopy.profile_height = (
        max(reference_height, params.reference_clearance * canopy.exposed_height) - canopy.displacement
    )
    tabulate(canopy.unstable, MOST_UNSTABLE, canopy.profile_height, canopy.roughness)
    tabulate(canopy.stable, params.greatest_stability, canopy.profile_height, canopy.roughness)


@kernel
def refresh_roughness(patch: Patch, params: Parameters) -> None:
    r"""Displacement height and roughness length, in m (Raupach 1994, eqs. 4, 7 and 8), and the shelter of the ground.

    $$d = h \left(1 - \frac{1 - e^{-X}}{X}\right), \qquad X = \sqrt{c_{d1} \Lambda}, \qquad
    \gamma = \min\left(\sqrt{C_S + C_R \Lambda / 2},\ \gamma_{max}\right)$$

    $$z_0 = \max\left((h - d)\, e^{\Psi_h - \kappa / \gamma},\ z_g \left(\frac{z_s}{z_g}\right)^{f}\right), \qquad
    f = \frac{d_s}{d_s + d_{1/2}}$$

    $\gamma$ is the friction velocity over the wind at the top of the canopy, and half the plant area counts as frontal
    area. Raupach's dimensionless constants are $c_{d1}$ (`displacement_coefficient`), $C_S$ (`substrate_drag`),
    $C_R$ (`element_drag`), $\gamma_{max}$ (`dense_canopy_drag`) and $\Psi_h$ (`roughness_sublayer`).

    The roughness is at least that of the ground. As the snow's depth $d_s$ grows past $d_{1/2}$ (`snow_masking_depth`), that
    floor passes from $z_g$ (`ground_roughness`) to $z_s$ (`snow_roughness`). All four are in m. With
    `physics.snow_burial: false`, $d_s$ counts as zero here.

    The ground's conductance over the friction velocity is $C_g$, with the weight of Zeng et al. (2005):

    $$C_g = C_{bare}^{\,1 - s}\, C_{dense}^{\,s}, \qquad s = 1 - \exp\left(-\Lambda - \frac{2 B}{\pi}\right)$$

    $s$ is the sheltered share of the ground, and $B$ the trunks' bark area per area of ground. The dimensionless limits are
    $C_{bare}$ (`bare_ground_transfer`) and $C_{dense}$ (`dense_ground_transfer`).

    Departure: Zeng et al. take the arithmetic mean of the two limits, which leaves the floor of a leafless forest almost as
    exposed as a field, and dries it out. The mean here is geometric, and trunks give shelter too, by their frontal area.
    $C_{bare}$ is a constant, whereas theirs varies with the friction velocity and the ground's roughness.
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
    r"""The wind in each crown layer, and the conductance of one side of a leaf in it, as for a flat plate (m s$^{-1}$).

    $$g_f = c_f \sqrt{\frac{u_j}{w_{leaf}}}, \qquad
    u_j = \frac{u_\ast}{\gamma_{max}} \exp\left(-a_u \left(\Lambda_{above} + \frac{\Lambda_j}{2}\right)\right)$$

    $u_j$ is the wind in the middle of layer $j$, whose plant area index is $\Lambda_j$. The layers over it have
    $\Lambda_{above}$, and the wind decays by $a_u$ (`wind_extinction`) per unit of plant area. The leaf's width
    $w_{leaf}$ (`leaf_width`) is in m, and the coefficient $c_f$ (`leaf_forced_convection`) is in m s$^{-1/2}$.
    The function stores $g_f / \sqrt{u_\ast}$, which does not depend on the weather.

    Departure: the default $c_f$ is fitted to flux towers, and is about half that of a lone leaf. The wind at the top of the
    canopy uses the ratio $\gamma_{max}$ (`dense_canopy_drag`) of a dense stand, so it is too low in a sparse one.
    """
    groups, area = patch.groups, work.leaves.scratch
    for i in blocks(groups.count):
        area[i] = groups.density[i] * (groups.leaf_area[i] + groups.wood_area[i])
    above = 0.0
    for layer in range(patch.canopy.layers):
        within = sum_where(area, groups.layer, layer, groups.count)
        wind = exp(-params.wind_extinction * (above + 0.5 * within)) / params.dense_canopy_drag
        for i in blocks(groups.count):
            forced = params.leaf_forced_convection * sqrt(wind / gather(plants, groups.pft[i]).leaf_width)
            groups.forced_convection[i] = where(groups.layer[i] == layer, forced, groups.forced_convection[i])
        above += within


@formula
def set_boundary_layers(patch: Patch, work: Work, params: Parameters) -> None:
    r"""The conductances from one side of a leaf, and from the ground, to the canopy air, in kg m$^{-2}$ s$^{-1}$.

    $$g_b = \rho\, (g_{free} + g_f), \qquad
    g_g = \rho \left(\frac{C_g\, u_\ast}{1 + \gamma_s\, s\, Ri_g} + c_{free} \max(-\Theta,\ 0)^{1/3}\right)$$

    $$Ri_g = \min\left(\frac{g\, h \max(\Theta,\ 0)}{T_K\, u_\ast^2},\ 10\right), \qquad
    \Theta \leftarrow \Theta + \frac{\Delta t}{\Delta t + \tau_\Theta}\, (T_c - T_g - \Theta)$$

    $\rho$ is the air's density (kg m$^{-3}$), $T_K$ its temperature (K), and $g$ gravity. $u_\ast$ is this step's wind times
    the last step's $u_\ast / U$. In still air a leaf keeps the conductance $g_{free}$ (`leaf_free_convection`), in
    m s$^{-1}$. $g_f$ comes from `refresh_forced_convection`, and $C_g$ and $s$ from `refresh_roughness`.

    $\Theta$ (K) is the excess of the canopy air's temperature $T_c$ over the ground's $T_g$, as a running mean over the
    time $\tau_\Theta$ (`inversion_memory`), in s. Air that is warmer than the ground hardly mixes down, and
    $\gamma_s$ (`inversion_damping`) sets the strength of that effect (Sakaguchi and Zeng 2009). Ground that is warmer
    than the air drives its own convection, with the coefficient $c_{free}$ (`ground_free_convection`), in m s$^{-1}$
    K$^{-1/3}$ (Kustas and Norman 1999).

    Departure: Sakaguchi and Zeng damp only the coefficient of dense canopies. Here stability damps the whole blend, in
    proportion to the sheltered share. The temperature difference is a running mean, because the last step's value alone
    would oscillate.
    """
    weather = work.weather
    friction_velocity = patch.air.drag * weather.wind
    sqrt_friction_velocity = sqrt(friction_velocity)
    for i in blocks(patch.groups.count):
        speed = params.leaf_free_convection + patch.groups.forced_convection[i] * sqrt_friction_velocity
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
