r"""Maintenance respiration and the carbon store.

Leaves, sapwood and fine roots respire at every step, and the plant's store of carbon pays for them.
`physics.respiration: lm3` follows Weng et al. (2015, eqs. A22 to A24). Under `acclimating`, the default, sapwood
respires by its mass as well as by the area of its cambium, stems and roots follow a $Q_{10}$, and every tissue
acclimates to the growth temperature. Under both, the scheme of photosynthesis sets how leaf respiration responds to the
leaf's temperature.
"""

import math
from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip, exp, log, power
from crownwise.jit.lanes import any_lane, blocks, gather, pick, splat, take, total, where
from crownwise.jit.schemes import Schemes
from crownwise.processes.plant.gas_exchange import (
    gross_photosynthesis,
    share_photosynthesis,
    water_sufficiency,
)
from crownwise.processes.plant.photosynthesis import arrhenius_exponent, thermal_inhibition
from crownwise.state.parameters.constants import YEAR
from crownwise.state.parameters.plants import PlantType
from crownwise.state.patch import Patch
from crownwise.state.setup import Setup
from crownwise.state.work import Work

RESPIRATION = Schemes(
    "LM3-PPA's respiration, or one that counts all sapwood and acclimates to temperature",
    "acclimating",
    ("lm3", "acclimating"),
)
ACCLIMATING = RESPIRATION.code("acclimating")
#: The growth temperatures (°C) beyond which respiration acclimates no further.
ACCLIMATION_RANGE = (5.0, 35.0)


@formula
def respiration_factor(plant: PlantType, setup: Setup, temperature: float) -> float:
    r"""Sapwood and root respiration over that at 15 °C (Ryan 1991; Weng et al. 2015, eq. A24).

    $$f_R(T) = \begin{cases} Q_{10}^{(T - 15) / 10} & \text{acclimating} \\
    f_T(T)\, e^{E_V\, x(T, 15)} & \text{lm3} \end{cases}$$

    $T$ is the tissue's temperature (°C), and $Q_{10}$ (`respiration_q10`) is the factor for a warming of 10 K. $f_T$ is
    `thermal_inhibition` and $x$ is `arrhenius_exponent`. The activation energy $E_V$ (`metabolic_energy`) is in J
    mol$^{-1}$, and its default over the gas constant is within 0.1% of the paper's 3000 K.
    """
    params = setup.parameters
    if setup.respiration == ACCLIMATING:
        return exp(0.1 * log(params.respiration_q10) * (temperature - 15.0))
    return exp(params.metabolic_energy * arrhenius_exponent(temperature, 15.0)) * thermal_inhibition(
        plant, params, temperature
    )


@formula
def thermal_acclimation(setup: Setup, growth_temperature: float, reference: float) -> float:
    r"""The factor by which tissue that has lived warm respires less at a given temperature (Atkin et al. 2008).

    $$f_g(T_{ref}) = 10^{-c_R \left(\mathrm{clip}(T_g,\ 5,\ 35) - T_{ref}\right)}$$

    The growth temperature $T_g$ is a running mean of the air's temperature, with a memory of ten days by default, and
    $T_{ref}$ is the temperature for which the tissue's rate is stated (both °C). The slope
    $c_R$ (`respiration_acclimation`) is in K$^{-1}$. Under `lm3` the factor is 1.

    Departure: Every tissue acclimates to the air's temperature, the roots included.
    """
    if setup.respiration != ACCLIMATING:
        return 1.0
    warmth = clip(growth_temperature, ACCLIMATION_RANGE[0], ACCLIMATION_RANGE[1]) - reference
    return power(10.0, -setup.parameters.respiration_acclimation * warmth)


@kernel
def refresh_respiration(
    patch: Patch, plants: Sequence[PlantType], setup: Setup, growth_temperature: float
) -> None:
    r"""Daily: each plant's respiration at the reference temperatures (Weng et al. 2015, eqs. A23a to A23c).

    $$\gamma = e^{-b_R s} f_g(25)\, \gamma_{Leaf}$$

    $$R_{SW} = e^{-b_R s} f_g(15) \left(\beta_{SW}\, k_{CB}\, \pi D H + m_{SW}\, C_{SW}\right), \qquad
    R_{FR} = e^{-b_R s} f_g(15)\, \beta_{FR}\, C_{FR}$$

    $\gamma$ is leaf respiration over Vcmax at 25 °C, and $\gamma_{Leaf}$ (`leaf_respiration`) is its value before
    acclimation. $R_{SW}$ and $R_{FR}$ are the respiration of sapwood and fine roots at 15 °C (kg yr$^{-1}$ of carbon),
    and $C_{SW}$ and $C_{FR}$ are their carbon (kg). The stem has the diameter $D$ and the height $H$ (m), and its
    cambium has $k_{CB}$ (`cambium_factor`) times the area of that cylinder. $\beta_{SW}$ (`sapwood_respiration`) is in
    kg m$^{-2}$ yr$^{-1}$, and $m_{SW}$ (`sapwood_maintenance`) and $\beta_{FR}$ (`root_respiration`) are in yr$^{-1}$.
    The shade $s$ is minus the logarithm of the share of daylight to which the plant has acclimated, and
    $b_R$ (`shade_respiration_exponent`) is the power of that light in respiration.

    Departure: The paper has no acclimation to shade or warmth. The term in $m_{SW}$ (after Ryan et al. 1995) is an
    addition too, and is left out under `lm3`. The default of $\gamma_{Leaf}$ is 0.02, as in the authors' codes,
    although the paper's Table C1 reads 0.035.
    """
    cohorts, crowns, groups = patch.cohorts, patch.crowns, patch.groups
    of_leaves = thermal_acclimation(setup, growth_temperature, 25.0)
    of_the_rest = thermal_acclimation(setup, growth_temperature, 15.0) / YEAR
    by_mass = 1.0 * (setup.respiration == ACCLIMATING)
    for i in blocks(patch.count):
        plant = gather(plants, cohorts.pft[i])
        shaded = exp(-plant.shade_respiration_exponent * cohorts.shade[i])
        cambium = plant.cambium_factor * math.pi * cohorts.dbh[i] * crowns.height[i]
        crowns.sapwood_respiration[i] = (
            shaded
            * of_the_rest
            * (plant.sapwood_respiration * cambium + by_mass * plant.sapwood_maintenance * cohorts.sapwood[i])
        )
        crowns.root_respiration[i] = shaded * of_the_rest * plant.root_respiration * cohorts.root[i]
    for i in blocks(groups.count):
        plant = gather(plants, groups.pft[i])
        shaded = exp(-plant.shade_respiration_exponent * groups.shade[i])
        groups.leaf_respiration[i] = shaded * of_leaves * plant.leaf_respiration


@kernel
def exchange_carbon(patch: Patch, plants: Sequence[PlantType], work: Work, setup: Setup) -> None:
    r"""Add a step's photosynthesis to each plant's store, and take maintenance from it (Weng et al. 2015, eqs. A22, B31).

    $$A_g = A_n + s_R R_L, \qquad R_m = s_R R_L + f_R(T_c)\, R_{SW} + f_R(T_r)\, R_{FR}$$

    $$C_{store} \leftarrow \max\left(C_{store} + (A_g - R_m)\, \Delta t,\ 0\right)$$

    The gross photosynthesis $A_g$ and the maintenance $R_m$ are in kg s$^{-1}$ of carbon, the store $C_{store}$ is in
    kg, and the step $\Delta t$ is in s. $A_n$ comes from `share_photosynthesis`, and
    $s_R R_L$ is the cohort's share of its group's leaf respiration. $T_c$ is the temperature of the canopy air, and $T_r$
    is the soil's temperature as a mean over the roots.

    The reported autotrophic respiration is the maintenance that the store could pay, plus the last daily step's growth
    respiration, which is released evenly over the day. The respiration of the fine roots also counts as soil
    respiration, and so does the share $1 - f_a$ of the sapwood's, where $f_a$ (`aboveground_fraction`) is the share of
    wood above the ground.

    Under `modes.prescribed_physiology`, $R_m$ is zero, and $A_g$ is the crown's area $A_{CR}$ (m$^2$) times a fixed
    rate:

    $$A_g = A_{CR} \begin{cases} N_{can} & \text{in the canopy} \\ N_{und} & \text{below it} \end{cases}$$

    The rates $N_{can}$ (`prescribed_canopy_npp`) and $N_{und}$ (`prescribed_understory_npp`) are given in kg m$^{-2}$
    yr$^{-1}$.

    Departure: The paper updates the store daily. Here it is updated at every step and cannot go negative, so a plant
    does not respire carbon that it lacks.
    """
    cohorts, crowns, leaves, report = patch.cohorts, patch.crowns, work.leaves, work.report
    groups, seconds, in_leaf = patch.groups, work.weather.seconds, patch.canopy.lai > 0.0
    lit = in_leaf and work.weather.shortwave > 0.0
    for i in blocks(groups.count):
        plant = gather(plants, groups.pft[i])
        in_soil = pick(work.roots.temperature, len(plants), groups.pft[i])
        leaves.root_metabolism[i] = respiration_factor(plant, setup, in_soil)
        leaves.stem_metabolism[i] = respiration_factor(plant, setup, splat(work.balance.air_temperature))
        leaves.buried_metabolism[i] = (1.0 - plant.aboveground_fraction) * leaves.stem_metabolism[i]
        if lit:
            share_photosynthesis(patch, work, i)
        if setup.trimming:  # which leaves each cohort alone in its group
            limitation = min(water_sufficiency(patch, work, i), 1.0)
            cohorts.margin[i] += seconds * min(leaves.margin[i], limitation * leaves.margin[i])

    gained, respired, stored, by_roots = splat(0.0), splat(0.0), splat(0.0), splat(0.0)
    for i in blocks(patch.count):
        group, density = crowns.group, cohorts.density[i]
        of_leaves = (
            crowns.respiration_share[i] * take(leaves.respiration, group, i) if in_leaf else splat(0.0)
        )
        gross = gross_photosynthesis(patch, leaves, i, of_leaves) if lit else splat(0.0)
        of_roots = crowns.root_respiration[i] * take(leaves.root_metabolism, group, i)
        maintenance = (
            of_roots + crowns.sapwood_respiration[i] * take(leaves.stem_metabolism, group, i) + of_leaves
        )
        below = of_roots + crowns.sapwood_respiration[i] * take(leaves.buried_metabolism, group, i)
        if setup.prescribed_physiology:
            plant = gather(plants, cohorts.pft[i])
            npp = where(cohorts.layer[i] == 0.0, plant.prescribed_canopy_npp, plant.prescribed_understory_npp)
            gross, maintenance, below = npp * crowns.area[i] * (1.0 / YEAR), splat(0.0), splat(0.0)
        available, spent = cohorts.storage[i] + seconds * gross, seconds * maintenance
        if any_lane(spent > available):
            below *= where(spent > available, available / spent, 1.0)
            spent = min(spent, available)
        cohorts.storage[i] = available - spent
        gained += density * gross
        respired += density * spent
        by_roots += density * below
        stored += density * (cohorts.storage[i] + cohorts.slow_storage[i])

    for_growth = patch.pending.growth_respiration / work.weather.steps_left
    patch.pending.growth_respiration -= for_growth
    for_roots = patch.pending.root_respiration / work.weather.steps_left
    patch.pending.root_respiration -= for_roots
    report.soil_respiration = total(by_roots) + for_roots / seconds
    report.seed_rain = patch.canopy.seed_rain
    patch.pending.seed_rain += seconds * report.seed_rain
    report.gpp = total(gained)
    report.autotrophic_respiration = (total(respired) + for_growth) / seconds
    report.npp = report.gpp - report.autotrophic_respiration
    report.vegetation_carbon = (
        patch.canopy.structural_carbon
        + total(stored)
        + patch.pending.growth_respiration
        + patch.pending.seed_rain
    )
