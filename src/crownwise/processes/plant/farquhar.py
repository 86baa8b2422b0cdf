r"""Photosynthesis in sunlit and shaded leaves.

`physics.photosynthesis: farquhar`, the default, is the model of Farquhar et al. (1980) as the FATES technical note
states it. Capacity falls with depth in the canopy, and its response to temperature acclimates. The note divides each
crown into layers of leaves. Here each crown is integrated into one sunlit and one shaded part (de Pury and Farquhar
1997), and both parts have the same temperature and the same internal CO2.

Rates are in mol m$^{-2}$ s$^{-1}$ of leaf. The symbols $T$, $c_a$, $c_i$, $P$, $\beta$, $f_{act}$, $f_T$, $x$,
$\Gamma_\ast$ and $K_m$ are those of the section on leaf biochemistry. The growth temperature $T_g$ (°C) is a running
mean of the air's temperature, with a memory of ten days by default.
"""

from collections.abc import Sequence
from typing import NamedTuple

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip, exp, sqrt
from crownwise.jit.lanes import any_lane, blocks, gather, pick, splat, sum_where, where
from crownwise.jit.records import Floats
from crownwise.processes.plant.photosynthesis import (
    EXPORT_LIMIT,
    Exchange,
    arrhenius_exponent,
    rubisco_kinetics,
    thermal_inhibition,
)
from crownwise.processes.plant.stomata import co2_drawdown, conductance_for
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.plants import C4, PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch
from crownwise.state.setup import Setup
from crownwise.state.work import VISIBLE, Work

#: The logarithm of nitrogen's extinction is this slope times Vcmax, less this offset (Lloyd et al. 2010).
LLOYD_SLOPE, LLOYD_OFFSET = 9630.0, 2.43
#: Kattge and Knorr (2007): the growth temperatures that they cover, and as straight lines in that temperature
#: the entropy terms of Vcmax and Jmax (J mol-1 K-1) and their ratio at 25 °C.
ACCLIMATION_RANGE = (11.0, 35.0)
VCMAX_ENTROPY, JMAX_ENTROPY, JMAX_RATIO = (668.39, -1.07), (659.70, -0.75), (2.59, -0.035)


class Foliage(NamedTuple):
    """A share of a crown's leaves. Rates scale with capacity and light together, so both are per area of all."""

    share: float
    vcmax: float
    jmax: float
    photons: float


@formula
def nitrogen_extinction(plant: PlantType) -> float:
    r"""The decay of capacity per plant area above a leaf (Lloyd et al. 2010, as in the FATES technical note).

    $$K_n = \exp(9630\, V_{max} - 2.43)$$

    The capacity $V_{max}$ (`vcmax25`) is in mol m$^{-2}$ s$^{-1}$.

    Departure: The source uses the capacity at the top of the canopy. Here it is the mean of a crown, because that is
    what the parameter states.
    """
    return exp(LLOYD_SLOPE * plant.vcmax25 - LLOYD_OFFSET)


@formula
def mean_exponential(depth: float) -> float:
    """The mean of exp(-x) from 0 to `depth`."""
    depth = max(depth, 1e-6)
    return (1.0 - exp(-depth)) / depth


@kernel
def refresh_capacity(patch: Patch, plants: Sequence[PlantType], work: Work) -> None:
    r"""Daily: Vcmax at 25 °C at the top of each crown, in mol m-2 s-1 (after the FATES technical note).

    $$V_{top} = V_{max}\, \frac{K_n P_0}{1 - e^{-K_n P_0}}\, e^{-K_n P_{above}}, \qquad P_0 = l_C (1 + f_b)$$

    $P_{above}$ is the area of the leaves and branches of all higher crown layers, per ground area. $P_0$ is the plant
    area per crown area of a full crown in the canopy, which has the leaf area $l_C$ (`crown_lai`) and
    $f_b$ (`wood_area_ratio`) times as much branch area.

    Departure: FATES's parameter is the capacity of the topmost leaves. $V_{max}$ (`vcmax25`) is the mean of a full
    crown in the canopy, so that it has the same meaning in both schemes of photosynthesis.
    """
    groups, area, above = patch.groups, work.leaves.scratch, work.stack.incident
    for i in blocks(groups.count):
        area[i] = groups.density[i] * (groups.leaf_area[i] + groups.wood_area[i])
    above[0] = 0.0
    for layer in range(patch.canopy.layers):
        above[layer + 1] = above[layer] + sum_where(area, groups.layer, layer, groups.count)
    for i in blocks(groups.count):
        plant = gather(plants, groups.pft[i])
        decay = nitrogen_extinction(plant)
        top_leaf = plant.vcmax25 / mean_exponential(decay * plant.crown_lai * (1.0 + plant.wood_area_ratio))
        groups.top_capacity[i] = top_leaf * exp(-decay * pick(above, patch.canopy.layers, groups.layer[i]))
        depth = max(decay * (groups.leaf_area[i] + groups.wood_area[i]) / (groups.area[i] + c.TINY), 1e-6)
        groups.capacity_depth[i], groups.bottom_capacity[i] = depth, exp(-depth)


@formula
def acclimate(acclimation: Floats, params: Parameters, growth: float) -> None:
    r"""The acclimation of Vcmax and Jmax to the growth temperature, which all leaves share (Kattge and Knorr 2007).

    $$\Delta S_V = 668.39 - 1.07\, T_g', \qquad \Delta S_J = 659.70 - 0.75\, T_g', \qquad r_{JV} = 2.59 - 0.035\, T_g'$$

    $T_g'$ is the growth temperature held between 11 and 35 °C. $\Delta S_V$ and $\Delta S_J$ are the entropy terms of
    Vcmax and Jmax (J mol$^{-1}$ K$^{-1}$), and $r_{JV}$ is Jmax over Vcmax at 25 °C. Each entropy term is stored as the
    ratio $d$ that `peaked_arrhenius` takes.
    """
    growth, at_25 = (
        clip(growth, ACCLIMATION_RANGE[0], ACCLIMATION_RANGE[1]),
        params.deactivation / (25.0 + c.FREEZING),
    )
    acclimation[0] = exp((VCMAX_ENTROPY[0] + VCMAX_ENTROPY[1] * growth - at_25) / c.GAS_CONSTANT)
    acclimation[1] = exp((JMAX_ENTROPY[0] + JMAX_ENTROPY[1] * growth - at_25) / c.GAS_CONSTANT)
    acclimation[2] = JMAX_RATIO[0] + JMAX_RATIO[1] * growth


@formula
def peaked_arrhenius(activation: float, at_25: float, temperature: float, params: Parameters) -> float:
    r"""A rate that rises with temperature and then falls, over its value at 25 °C (Kattge and Knorr 2007).

    $$f(H_a, \Delta S) = e^{H_a x}\, \frac{1 + d}{1 + d\, e^{H_d x}}, \qquad
    d = \exp\left(\frac{\Delta S - H_d / 298.15}{R}\right)$$

    The energies of activation $H_a$ and of deactivation $H_d$ (`deactivation`) are in J mol$^{-1}$. $R$ is the gas
    constant, and $d$ is the ratio of deactivated to active enzyme at 25 °C.
    """
    above_25 = arrhenius_exponent(temperature, 25.0)
    return exp(activation * above_25) * (1.0 + at_25) / (1.0 + at_25 * exp(params.deactivation * above_25))


@formula
def temperature_factors(
    plant: PlantType, params: Parameters, temperature: float, acclimation: Floats
) -> tuple[float, float]:
    r"""Vcmax and Jmax at the leaf's temperature, each over Vcmax at 25 °C (Kattge and Knorr 2007).

    $$f_V = f(H_V, \Delta S_V), \qquad f_J = r_{JV}\, f(H_J, \Delta S_J)$$

    The activation energies $H_V$ (`vcmax_activation`) and $H_J$ (`jmax_activation`) are in J mol$^{-1}$.

    Departure: C4 leaves have no temperature response of their own. They take this $f_V$, which describes C3 leaves,
    times the thermal inhibition $f_T$ of Weng et al. (2015).
    """
    carboxylation = peaked_arrhenius(params.vcmax_activation, acclimation[0], temperature, params)
    transport = acclimation[2] * peaked_arrhenius(params.jmax_activation, acclimation[1], temperature, params)
    if any_lane(plant.pathway == C4):
        carboxylation *= where(plant.pathway == C4, thermal_inhibition(plant, params, temperature), 1.0)
    return carboxylation, transport


@formula
def electron_transport(params: Parameters, jmax: float, photons: float) -> float:
    r"""The rate of electron transport, in mol m-2 s-1 (FATES technical note).

    $$J = \frac{2 I J_{max}}{I + J_{max} + \sqrt{(I + J_{max})^2 - 4 \Theta I J_{max}}}, \qquad I = \frac{\Phi Q}{2}$$

    This is the smaller root of $\Theta J^2 - (I + J_{max}) J + I J_{max} = 0$. $Q$ is the flux of absorbed photons,
    $\Phi$ (`photosystem_yield`) is the share of them that drives electrons, and $\Theta$ (`light_curvature`) is the
    curvature.

    Departure: The note gives 0.7 and 0.85 as the values of $\Phi$ for C3 and C4 plants, and no value for $\Theta$. The
    defaults here read them as $\Theta$ and $\Phi$, as in Oleson et al. (2013), whom the note follows.
    """
    usable = 0.5 * params.photosystem_yield * photons
    both = usable + jmax
    return (
        2.0
        * usable
        * jmax
        / (both + sqrt(both * both - 4.0 * params.light_curvature * usable * jmax) + c.TINY)
    )


@formula
def gross_assimilation(
    plant: PlantType, params: Parameters, leaves: Foliage, co2: tuple[float, float, float]
) -> float:
    r"""Gross photosynthesis of the sunlit or the shaded leaves, in mol m-2 s-1 (FATES technical note).

    For a type whose `pathway` is `c3`, the limits are Rubisco, electron transport and the export of sugars:

    $$A = \min\left(\frac{V_m \max(c_i - \Gamma_\ast,\ 0)}{c_i + K_m},
    \frac{J \max(c_i - \Gamma_\ast,\ 0)}{4 c_i + 8 \Gamma_\ast},\ \frac{V_m}{2}\right)$$

    For `c4` they are Rubisco, CO2 and light:

    $$A = \min\left(V_m,\ k_p c_i V_m,\ \alpha_{LUE}\, Q\right)$$

    $V_m$ is Vcmax at the leaf's temperature, $Q$ the flux of absorbed photons, $k_p$ (`c4_initial_slope`) the initial
    slope of the response to CO2, and $\alpha_{LUE}$ (`quantum_efficiency`) the CO2 fixed per photon. The argument `co2`
    holds $c_i$, $\Gamma_\ast$ and $K_m$.

    Departure: The least of the rates is taken as it is, whereas FATES smooths the transitions between them. The Rubisco
    kinetics and the default of $k_p$, 18000, are those of Weng et al. (2015); the note has $Q_{10}$ functions and 4000.
    """
    internal_co2, compensation, michaelis = co2
    vcmax, electrons = leaves.vcmax, electron_transport(params, leaves.jmax, leaves.photons)
    above_compensation = max(internal_co2 - compensation, 0.0)
    c3 = min(
        above_compensation
        * min(vcmax / (internal_co2 + michaelis), electrons / (4.0 * internal_co2 + 8.0 * compensation)),
        EXPORT_LIMIT * vcmax,
    )
    if not any_lane(plant.pathway == C4):
        return c3
    c4 = min(
        vcmax * min(params.c4_initial_slope * internal_co2, 1.0), plant.quantum_efficiency * leaves.photons
    )
    return where(plant.pathway == C4, c4, c3)


@formula
def mean_capacity(patch: Patch, work: Work, i: int) -> float:
    r"""The mean Vcmax at 25 °C of a crown's leaves, in mol m-2 s-1 (after the FATES technical note).

    $$\bar{V} = \beta\, V_{top}\, \frac{1 - e^{-K_n P}}{K_n P}$$
    """
    groups = patch.groups
    return (
        groups.top_capacity[i]
        * work.leaves.stress[i]
        * (1.0 - groups.bottom_capacity[i])
        / groups.capacity_depth[i]
    )


@formula
def partition_sun_and_shade(
    patch: Patch, plant: PlantType, work: Work, params: Parameters, i: int
) -> tuple[Foliage, Foliage]:
    r"""The capacity and the light of a crown's sunlit and shaded leaves (after de Pury and Farquhar 1997).

    A share $b$ of the direct beam reaches the crown's layer, and the beam decays in the crown by $k_b$ per plant area.
    The sunlit share of the leaves, and the capacities at 25 °C of the two parts, are

    $$f_{sun} = \min\left(b\, \frac{1 - e^{-k_b P}}{k_b P},\ 0.999\right)$$

    $$V_{sun} = \beta\, V_{top}\, b\, \frac{1 - e^{-(K_n + k_b) P}}{(K_n + k_b) P}, \qquad
    V_{shade} = \max(\bar{V} - V_{sun},\ 0)$$

    Each part's $V_m$ and $J_{max}$ are its capacity times $f_V$ and $f_J$. A sunlit leaf absorbs the photons $Q_b$ from
    the beam. The rest of the mean flux $\bar{Q}$ that the leaves absorb in the two-stream solution is shared equally by
    all leaves:

    $$Q_b = k_b (1 - \rho_{l,vis} - \tau_{l,vis})\, I_b, \qquad Q_d = \max(\bar{Q} - f_{sun} Q_b,\ 0)$$

    $$Q_{sun} = f_{sun} (Q_d + Q_b), \qquad Q_{shade} = (1 - f_{sun})\, Q_d$$

    $I_b$ is the beam's flux of photons above the canopy (mol m$^{-2}$ s$^{-1}$ of ground), at 4.6 µmol per joule of
    visible light. $\rho_{l,vis}$ (`leaf_reflectance_visible`) and $\tau_{l,vis}$ (`leaf_transmittance_visible`) are the
    shares of visible light that a leaf reflects and transmits. The capacities and fluxes of each part are per area of
    all the crown's leaves, so the two parts' rates add up to the crown's mean.
    """
    leaves, groups, weather = work.leaves, patch.groups, work.weather
    carboxylation, transport = temperature_factors(
        plant, params, leaves.temperature[i], patch.canopy.acclimation
    )
    beam_depth = (
        leaves.beam_extinction[i] * (groups.leaf_area[i] + groups.wood_area[i]) / (groups.area[i] + c.TINY)
    )
    sunlit = min(leaves.sunlit[i] * (1.0 - leaves.beam_transmittance[i]) / max(beam_depth, 1e-6), 0.999)
    absorptance = 1.0 - plant.leaf_reflectance_visible - plant.leaf_transmittance_visible
    direct = c.PHOTONS_PER_JOULE * weather.beam[VISIBLE] * leaves.beam_extinction[i] * absorptance
    shared = max(
        c.PHOTONS_PER_JOULE * leaves.light[i] / (groups.leaf_area[i] + c.TINY) - sunlit * direct, 0.0
    )
    in_sun = groups.top_capacity[i] * leaves.stress[i] * leaves.sunlit[i]
    in_sun *= (1.0 - groups.bottom_capacity[i] * leaves.beam_transmittance[i]) / (
        groups.capacity_depth[i] + beam_depth
    )
    in_shade = max(mean_capacity(patch, work, i) - in_sun, 0.0)
    return (
        Foliage(sunlit, in_sun * carboxylation, in_sun * transport, sunlit * (shared + direct)),
        Foliage(1.0 - sunlit, in_shade * carboxylation, in_shade * transport, (1.0 - sunlit) * shared),
    )


@formula
def halve_crown(patch: Patch, work: Work, i: int, sun: Foliage, shade: Foliage) -> tuple[Foliage, Foliage]:
    r"""The sunlit and shaded leaves of a crown with half the leaves and branches, per area of the whole crown's leaves.

    The sunlit area, the sunlit capacity, the whole capacity and the absorbed light are each in proportion to some
    $1 - e^{-k P}$, with $k_b$, $K_n + k_b$, $K_n$ and $\kappa$ for $k$. Halving $P$ multiplies each by

    $$\frac{1}{1 + e^{-k P / 2}}$$

    This tells `share_photosynthesis` how the cohorts of a group differ.
    """
    groups, leaves = patch.groups, work.leaves
    beam, capacity = sqrt(leaves.beam_transmittance[i]), sqrt(groups.bottom_capacity[i])
    depth = (
        leaves.light_extinction[i] * (groups.leaf_area[i] + groups.wood_area[i]) / (groups.area[i] + c.TINY)
    )
    of_sunlit, in_sun, in_all = 1.0 / (1.0 + beam), 1.0 / (1.0 + beam * capacity), 1.0 / (1.0 + capacity)
    sunlit = min(sun.share * of_sunlit, 0.5)
    direct = (sun.photons - sun.share * shade.photons / shade.share) * of_sunlit
    shared = 2.0 * max((sun.photons + shade.photons) / (1.0 + exp(-0.5 * depth)) - direct, 0.0)
    return (
        Foliage(sunlit, in_sun * sun.vcmax, in_sun * sun.jmax, direct + sunlit * shared),
        Foliage(
            0.5 - sunlit,
            max(in_all * (sun.vcmax + shade.vcmax) - in_sun * sun.vcmax, 0.0),
            max(in_all * (sun.jmax + shade.jmax) - in_sun * sun.jmax, 0.0),
            (0.5 - sunlit) * shared,
        ),
    )


@formula
def sun_and_shade(
    patch: Patch, plant: PlantType, work: Work, setup: Setup, i: int, ambient_co2: float, humidity: float
) -> Exchange:
    r"""A crown's mean net assimilation and leaf respiration, in mol m-2 s-1 (after the FATES technical note).

    $$R_d = f_{act}\, \gamma\, \bar{V} e^{H_R x}, \qquad A_n = f_{act} (A_{sun} + A_{shade}) - R_d$$

    $A_{sun}$ and $A_{shade}$ come from `gross_assimilation`, with the $c_i$ of the stomatal scheme, and are zero at
    night. The ratio $\gamma$ comes from `refresh_respiration`, and the activation energy
    $H_R$ (`leaf_respiration_activation`) is in J mol$^{-1}$.

    Under `physics.trimming` the function also gives the net assimilation of the lowest leaves. They have the capacity
    $\beta V_{top} e^{-K_n P}$ and absorb the photons $(Q_{sun} + Q_{shade})\, \kappa P / (e^{\kappa P} - 1)$, where
    $\kappa$ is the extinction of visible light per plant area.

    Departure: Leaf respiration follows Vcmax, whereas FATES derives it from leaf nitrogen. It takes the activation
    energy of Oleson et al. (2013) without their deactivation, so it keeps rising in hot leaves. The note has no
    $f_{act}$.
    """
    params, leaves, groups, weather = setup.parameters, work.leaves, patch.groups, work.weather
    temperature, activity, mean = leaves.temperature[i], groups.activity[i], mean_capacity(patch, work, i)
    respiration_ratio = (
        groups.leaf_respiration[i]
        * activity
        * exp(params.leaf_respiration_activation * arrhenius_exponent(temperature, 25.0))
    )
    respiration, at_bottom = (
        respiration_ratio * mean,
        groups.top_capacity[i] * leaves.stress[i] * groups.bottom_capacity[i],
    )
    if weather.shortwave == 0.0:
        return -respiration, respiration, splat(0.0), -respiration_ratio * at_bottom, splat(0.0)

    compensation, michaelis = rubisco_kinetics(params, temperature, weather.pressure)
    drawdown = co2_drawdown(
        plant, setup.stomata, ambient_co2, compensation, temperature, humidity, weather.pressure
    )
    co2 = ambient_co2 - drawdown, compensation, michaelis
    sun, shade = partition_sun_and_shade(patch, plant, work, params, i)
    gross = gross_assimilation(plant, params, sun, co2) + gross_assimilation(plant, params, shade, co2)
    thin_sun, thin_shade = halve_crown(patch, work, i, sun, shade)
    halved = gross_assimilation(plant, params, thin_sun, co2) + gross_assimilation(
        plant, params, thin_shade, co2
    )
    net = margin = activity * gross - respiration
    if setup.trimming:
        optical_depth = (
            leaves.light_extinction[i]
            * (groups.leaf_area[i] + groups.wood_area[i])
            / (groups.area[i] + c.TINY)
        )
        photons, lowest = (
            (sun.photons + shade.photons) * exp(-optical_depth) / mean_exponential(optical_depth),
            at_bottom / (mean + c.TINY),
        )
        bottom = Foliage(
            splat(1.0), lowest * (sun.vcmax + shade.vcmax), lowest * (sun.jmax + shade.jmax), photons
        )
        margin = activity * gross_assimilation(plant, params, bottom, co2) - respiration_ratio * at_bottom
    return net, respiration, conductance_for(net, drawdown), margin, halved / (gross + c.TINY)
