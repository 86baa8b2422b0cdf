"""Hydraulics within a step.

The stomata are regulated before the energy balance, and the sap moves after it. The second half also diagnoses the
water potentials, the drought stress and the embolism that lead to death.
"""

from collections.abc import Sequence

from crownwise.jit.lanes import any_lane, blocks, dot, gather, pick, splat, total
from crownwise.jit.modules import Module
from crownwise.processes.plant.hydraulics.network import hydraulic_path
from crownwise.processes.plant.hydraulics.root_system import root_system_conductance
from crownwise.processes.plant.hydraulics.sap_flow import (
    draw_from_soil,
    greatest_transpiration,
    solve_plant_water,
)
from crownwise.processes.plant.hydraulics.sperry import maximise_profit
from crownwise.processes.plant.hydraulics.stems import pool_stems, share_stems
from crownwise.processes.plant.hydraulics.stomatal_closure import steady_stress_factor
from crownwise.processes.plant.hydraulics.tissue_water import leaf_water, water_per_dry_mass
from crownwise.processes.plant.hydraulics.vulnerability import evaluate, invert
from crownwise.processes.plant.stomata import SPERRY
from crownwise.processes.surface.sun import holds_dawn_and_noon
from crownwise.state.cell import Cell
from crownwise.state.parameters.constants import AIR_MOLAR_MASS, DAY
from crownwise.state.parameters.plants import PlantType
from crownwise.state.patch import Patch
from crownwise.state.report import weigh_by_foliage
from crownwise.state.setup import RootShares, Setup
from crownwise.state.work import Work

#: Water that the cuticle loses need not pass the leaf's veins, so they are never shown as more spent than this.
LEAST_KIRCHHOFF_SHARE = 0.05


@Module
def regulate_stomata(
    patch: Patch, plants: Sequence[PlantType], shares: RootShares, work: Work, setup: Setup
) -> None:
    r"""Each plant's gas exchange as its hydraulics allow it, in kg s-1 (after the FATES technical note).

    $$A_p \leftarrow \min(A_p,\ \beta A_p), \qquad G_s \leftarrow \max(\beta G_s,\ M_{air} L\, g_{cut})$$

    The net assimilation $A_p$ and the stomatal conductance $G_s$ start as those of a plant with water enough, and
    $\beta$ is `steady_stress_factor`. With Sperry's stomata they come from `maximise_profit`, and $\beta$ is 1. Leaves
    with shut stomata still lose water through the cuticle, whose conductance $g_{cut}$ (`cuticular_conductance`) is in
    mol m$^{-2}$ s$^{-1}$. $L$ is the leaf area (m$^2$), and $M_{air}$ is the molar mass of air. The energy balance
    holds transpiration to `greatest_transpiration`.
    """
    leaves = work.leaves
    pool_stems(patch, plants, work.stems)
    root_system_conductance(patch, plants, shares, work)
    if setup.stomata == SPERRY:
        maximise_profit(patch, plants, work, setup)
    for i in blocks(patch.groups.count):
        leaf_area, pft = patch.groups.leaf_area[i], patch.groups.pft[i]
        leaves.supply[i], leaves.sap_enthalpy[i] = 0.0, pick(work.roots.sap_enthalpy, len(plants), pft)
        if not any_lane(leaf_area > 0.0):
            continue
        path = hydraulic_path(patch, plants, work, i, setup.refilling)
        if setup.stomata != SPERRY:
            factor = steady_stress_factor(patch, plants, work, path, i)
            leaves.stomata[i] *= factor
            leaves.assimilation[i] = min(leaves.assimilation[i], factor * leaves.assimilation[i])
            leaves.margin[i] = min(leaves.margin[i], factor * leaves.margin[i])
        cuticle = AIR_MOLAR_MASS * leaf_area * gather(plants, pft).cuticular_conductance
        leaves.stomata[i] = max(leaves.stomata[i], cuticle)
        leaves.supply[i] = greatest_transpiration(patch, plants, work, path, i)


@Module
def move_sap(patch: Patch, cell: Cell, plants: Sequence[PlantType], work: Work, setup: Setup) -> None:
    r"""Move each plant's water, and diagnose its drought (medfate, eqs. 11.12 and 13.9; FATES technical note).

    After `solve_plant_water`, the leaf's suction $\psi_l$ is the one that draws the transpiration $E$ from the top of
    the stem:

    $$F_l(\psi_l) = \max\left(F_l(\psi_t) - \frac{E}{K_l},\ 0.05\, F_l(\psi_t)\right)$$

    The bound is there because water that the cuticle loses need not pass through the leaf's veins. The drought stress
    and the live fuel moisture (kg of water per kg of dry leaf) are

    $$\mathrm{DDS} = \frac{L}{L_{full}} \left(1 - k_s(\psi_c)\right), \qquad \mathrm{LFMC} = w(\rho_l)\, \theta_l(\psi_l)$$

    Here $k_s$ is the stem's curve without past embolism, $L / L_{full}$ is the share of the full crown that is in leaf,
    and $\rho_l$ (`leaf_density`) is in kg m$^{-3}$. The outputs are means over the plants, weighted by $L_{full}$.

    While a plant is in season, each step of $\Delta t$ days adds to its days of hydraulic failure $N_f$, unless the
    stand is held static:

    $$N_f \leftarrow N_f + \Delta t\, \frac{\max(e - e_c,\ 0)}{1 - e_c}$$

    $e$ is the share of the stem's conductance that is lost, and deaths start at $e_c$ (`lethal_embolism`). The monthly
    step turns these days into mortality, at a rate of at most `hydraulic_mortality` a year, even in a plant that has
    dried out.

    Departure: The book takes a day's drought stress at that day's driest root crown. Here it is found at every step,
    and a daily output is the mean of the steps.
    """
    cohorts, groups, stems, table, report = (
        patch.cohorts,
        patch.groups,
        work.stems,
        work.network.curves,
        work.report,
    )
    potential, embolism, stress, moisture = splat(0.0), splat(0.0), splat(0.0), splat(0.0)
    for i in blocks(groups.count):
        plant, path = gather(plants, groups.pft[i]), hydraulic_path(patch, plants, work, i, setup.refilling)
        crown = solve_plant_water(patch, plants, work, path, i)
        top = stems.suction[i]
        kirchhoff = evaluate(table, path.leaf, top)[0]
        kirchhoff = max(
            kirchhoff - work.leaves.transpiration[i] / path.leaf_conductance,
            LEAST_KIRCHHOFF_SHARE * kirchhoff,
        )
        leaf, conducting = invert(table, path.leaf, kirchhoff)
        leaf, foliage = max(leaf, top), groups.density[i] * stems.full_leaf_area[i]
        potential -= foliage * leaf
        stress += groups.density[i] * groups.leaf_area[i] * (1.0 - evaluate(table, path.stem.curve, crown)[1])
        moisture += (
            foliage * water_per_dry_mass(plant.leaf_density) * leaf_water(plant, leaf, conducting, 0.0)[0]
        )
    draw_from_soil(patch, plants, work)
    share_stems(patch, stems, setup.refilling)

    days = (1.0 - setup.hold_stand) * work.weather.seconds / DAY
    for i in blocks(patch.count):
        lost, lethal = cohorts.embolism[i], gather(plants, cohorts.pft[i]).lethal_embolism
        in_leaf = pick(patch.populations.in_season, len(plants), cohorts.pft[i])
        cohorts.failure_days[i] += in_leaf * days * max(lost - lethal, 0.0) / (1.0 - lethal)
        embolism += cohorts.density[i] * patch.crowns.full_leaf_area[i] * lost

    report.embolism, report.drought_stress, report.fuel_moisture = (
        total(embolism),
        total(stress),
        total(moisture),
    )
    report.plant_water = dot(cohorts.density, cohorts.sap, patch.count)
    dawn, noon = holds_dawn_and_noon(cell.sun, cell.clock.step_of_day, setup.steps_per_day)
    weigh_by_foliage(report, patch.canopy.full_lai, total(potential), dawn, noon)
