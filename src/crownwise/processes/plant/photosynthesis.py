r"""Leaf biochemistry and the crown integral.

`physics.photosynthesis: crown_integral` selects the photosynthesis of LM3-PPA (Weng et al. 2015, eqs. B18 to B29), in
which all leaves of a crown have the same capacity and light decays exponentially from its top. The default scheme,
`farquhar`, uses the same Rubisco kinetics. Equation numbers are those of Weng et al. (2015).

Rates are in mol m$^{-2}$ s$^{-1}$ of leaf. $T$ is the leaf's temperature (°C), and $c_a$ and $c_i$ are the mole
fractions of CO2 in the canopy air and inside the leaf. $P$ is the area of a crown's leaves and branches per crown area.
Two factors between 0 and 1 slow the leaves. The soil stress factor $\beta$ comes from `root_water_supply`, and is 1
unless `physics.water_supply` is `soil_potential`. The activity $f_{act}$ is the product of the daily factors for winter
dormancy, for the age of the leaves, and for a dry root zone (`drought_vigour`).
"""

from crownwise.jit.compiler import formula
from crownwise.jit.elementary import clip, exp, log
from crownwise.jit.lanes import splat, where
from crownwise.processes.plant.stomata import co2_drawdown, conductance_for
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.plants import C4, PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch
from crownwise.state.setup import Setup
from crownwise.state.work import Work

#: Means over a crown's leaves: net assimilation, respiration and stomatal conductance; then the net
#: assimilation of its lowest leaves, and the gross photosynthesis of a crown half as dense, over that of this one.
Exchange = tuple[float, float, float, float, float]
#: C3 photosynthesis is at most this share of Vcmax, as limited by the export of its products (eq. B25c).
EXPORT_LIMIT = 0.5


@formula
def arrhenius_exponent(temperature: float, reference: float) -> float:
    r"""The term that an activation energy multiplies, in mol J-1 (Weng et al. 2015, eq. B19).

    $$x(T, T_0) = \frac{1}{R} \left(\frac{1}{T_0 + 273.15} - \frac{1}{T + 273.15}\right)$$

    $R$ is the gas constant (J mol$^{-1}$ K$^{-1}$). A rate with the activation energy $E$ (J mol$^{-1}$) is $e^{E x}$
    times its value at the reference temperature $T_0$ (°C). Where $x$ is written without arguments, it stands for
    $x(T, 25)$.
    """
    return (1.0 / (reference + c.FREEZING) - 1.0 / (temperature + c.FREEZING)) * (1.0 / c.GAS_CONSTANT)


@formula
def thermal_inhibition(plant: PlantType, params: Parameters, temperature: float) -> float:
    r"""The factor by which cold and heat slow metabolism (Weng et al. 2015, eq. B23).

    $$f_T = \frac{1}{\left(1 + e^{s_T (T_{cold} - T)}\right) \left(1 + e^{s_T (T - T_{heat})}\right)}$$

    Metabolism is halved at $T_{cold}$ (`cold_inhibition`) and at $T_{heat}$ (`heat_inhibition`), both in °C. The
    steepness $s_T$ (`inhibition_steepness`) is in K$^{-1}$.
    """
    cold = exp(params.inhibition_steepness * (plant.cold_inhibition - temperature))
    heat = exp(params.inhibition_steepness * (temperature - plant.heat_inhibition))
    return 1.0 / ((1.0 + cold) * (1.0 + heat))


@formula
def rubisco_kinetics(params: Parameters, temperature: float, pressure: float) -> tuple[float, float]:
    r"""The CO2 compensation point and Rubisco's effective Km, as mole fractions (Weng et al. 2015, eqs. B18 and B25b).

    $$K_C = K_{C,0}\, e^{E_C x}, \qquad K_O = K_{O,0}\, e^{E_O x}$$

    $$\Gamma_\ast = \frac{\alpha_c}{2}\, O\, \frac{K_C}{K_O}, \qquad K_m = K_C \left(\frac{p_0}{p} + \frac{O}{K_O}\right)$$

    The Michaelis-Menten constants for CO2 and oxygen at 25 °C, $K_{C,0}$ (`carboxylation_constant`) and
    $K_{O,0}$ (`oxygenation_constant`), are mole fractions. Their activation energies $E_C$ (`carboxylation_energy`) and
    $E_O$ (`oxygenation_energy`) are in J mol$^{-1}$. $\alpha_c$ (`oxygenation_ratio`) is the greatest rate of
    oxygenation over that of carboxylation, $O = 0.209$ is the mole fraction of oxygen, $p$ is the air's pressure, and
    $p_0$ is 101325 Pa.

    Departure: Two misprints are corrected. Equation B18 lacks the factor 1/2, with which $\Gamma_\ast$ is 36 ppm at 25
    °C. The constants in the paper's text belong to a reference temperature of 15 °C, so the defaults are those of its
    Table C2.
    """
    above_25 = arrhenius_exponent(temperature, 25.0)
    for_co2 = params.carboxylation_constant * exp(params.carboxylation_energy * above_25)
    oxygen = c.OXYGEN_FRACTION / params.oxygenation_constant * exp(-params.oxygenation_energy * above_25)
    return 0.5 * params.oxygenation_ratio * for_co2 * oxygen, for_co2 * (
        c.SEA_LEVEL_PRESSURE / pressure + oxygen
    )


@formula
def leaf_limits(
    plant: PlantType,
    params: Parameters,
    capacity: float,
    internal_co2: float,
    compensation: float,
    michaelis: float,
) -> tuple[float, float]:
    r"""A leaf's light-saturated rate, and its yield of CO2 per absorbed photon (Weng et al. 2015, eqs. B25 and B26).

    For a type whose `pathway` is `c3`, the rate $J_{min}$ and the yield $\alpha'$ are

    $$J_{min} = V_m \min\left(\frac{\max(c_i - \Gamma_\ast,\ 0)}{c_i + K_m},\ \frac{1}{2}\right), \qquad
    \alpha' = \alpha_{LUE}\, \frac{\max(c_i - \Gamma_\ast,\ 0)}{c_i + 2 \Gamma_\ast}$$

    The bound of 1/2 is the limit set by the export of sugars. For `c4` they are

    $$J_{min} = V_m \min(k_p c_i,\ 1), \qquad \alpha' = \alpha_{LUE}$$

    $V_m$ is the carboxylation capacity at the leaf's temperature. The quantum efficiency
    $\alpha_{LUE}$ (`quantum_efficiency`) is in mol mol$^{-1}$, and the initial slope $k_p$ (`c4_initial_slope`) has no
    unit.
    """
    above_compensation = max(internal_co2 - compensation, 0.0)
    c3_rate = capacity * min(above_compensation / (internal_co2 + michaelis), EXPORT_LIMIT)
    c4_rate = capacity * min(params.c4_initial_slope * internal_co2, 1.0)
    c4 = plant.pathway == C4
    return where(c4, c4_rate, c3_rate), plant.quantum_efficiency * where(
        c4, 1.0, above_compensation / (internal_co2 + 2.0 * compensation)
    )


@formula
def crown_mean(saturated: float, light_limited: float, optical_depth: float) -> float:
    r"""The mean gross photosynthesis of a crown's leaves, in mol m-2 s-1 (Weng et al. 2015, eqs. B27 to B29).

    Each leaf takes the lesser of the light-saturated rate $J_{min}$ and a light-limited rate. The light-limited rate
    has the mean $\bar{J}_E$, and decays exponentially from $J_0$ at the top of the crown over the optical depth $\tau$.

    $$J_0 = \frac{\tau \bar{J}_E}{1 - e^{-\tau}}, \qquad
    y = \mathrm{clip}\left(\frac{J_{min}}{J_0},\ e^{-\tau},\ 1\right)$$

    $$\bar{A} = \frac{J_0 \left(y - e^{-\tau}\right) - J_{min} \ln y}{\tau}$$

    $y$ is the light at the depth where the two rates cross, over the light at the top.
    """
    depth = max(optical_depth, 1e-6)
    at_bottom = exp(-depth)
    at_top = light_limited * depth / (1.0 - at_bottom)
    at_crossing = clip(saturated / (at_top + c.TINY), at_bottom, 1.0)
    return (at_top * (at_crossing - at_bottom) - saturated * log(at_crossing)) / depth


@formula
def integrate_crown(
    patch: Patch, plant: PlantType, work: Work, setup: Setup, i: int, ambient_co2: float, humidity: float
) -> Exchange:
    r"""A crown's mean net assimilation and leaf respiration, in mol m-2 s-1 (Weng et al. 2015, eqs. B22, B24 and B27).

    $$V_m = \beta\, V_{max}\, e^{E_V x}, \qquad R_d = f_{act} f_T\, \gamma\, V_m, \qquad A_n = f_{act} f_T\, \bar{A} - R_d$$

    $V_{max}$ (`vcmax25`) is the carboxylation capacity at 25 °C (mol m$^{-2}$ s$^{-1}$), and $E_V$ (`metabolic_energy`)
    is its activation energy (J mol$^{-1}$). The ratio $\gamma$ comes from `refresh_respiration`, and $c_i$ from the
    stomatal scheme. The gross rate $\bar{A}$ is zero at night. By day it is `crown_mean` with

    $$\bar{J}_E = \alpha' Q, \qquad \tau = \kappa P$$

    $Q$ is the mean flux of photons that the leaves absorb (mol m$^{-2}$ s$^{-1}$), at 4.6 µmol per joule of visible
    light. $\kappa$ is the extinction of visible light per plant area, from the two-stream solution. Under
    `physics.trimming` the function also gives the net assimilation of the lowest leaves, whose light-limited rate is
    $J_0 e^{-\tau}$.

    Departure: The paper starts its light profile from the light that falls on the crown. Here the profile is scaled so
    that the leaves absorb exactly what the two-stream solution gives them. The paper has neither $\beta$ nor $f_{act}$.
    """
    params, leaves, groups, weather = setup.parameters, work.leaves, patch.groups, work.weather
    temperature = leaves.temperature[i]
    activity = thermal_inhibition(plant, params, temperature) * groups.activity[i]
    capacity = (
        plant.vcmax25
        * leaves.stress[i]
        * exp(params.metabolic_energy * arrhenius_exponent(temperature, 25.0))
    )
    respiration = activity * groups.leaf_respiration[i] * capacity
    if weather.shortwave == 0.0:
        return -respiration, respiration, splat(0.0), -respiration, splat(0.0)

    compensation, michaelis = rubisco_kinetics(params, temperature, weather.pressure)
    drawdown = co2_drawdown(
        plant, setup.stomata, ambient_co2, compensation, temperature, humidity, weather.pressure
    )
    saturated, efficiency = leaf_limits(
        plant, params, capacity, ambient_co2 - drawdown, compensation, michaelis
    )
    light_limited = efficiency * c.PHOTONS_PER_JOULE * leaves.light[i] / (groups.leaf_area[i] + c.TINY)
    depth = (
        leaves.light_extinction[i] * (groups.leaf_area[i] + groups.wood_area[i]) / (groups.area[i] + c.TINY)
    )
    gross = crown_mean(saturated, light_limited, depth)
    halved = 0.5 * crown_mean(saturated, 2.0 * light_limited / (1.0 + exp(-0.5 * depth)), 0.5 * depth)
    net = margin = activity * gross - respiration
    if setup.trimming:
        margin = activity * min(saturated, light_limited * depth / (exp(depth) - 1.0 + c.TINY)) - respiration
    return net, respiration, conductance_for(net, drawdown), margin, halved / (gross + c.TINY)
