"""The two halves of a step: the stomata before the energy balance, and the flow of sap after it."""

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
    """`work.leaves` holds what each crown would do with water enough, and gets what it does."""
    leaves = work.leaves
    root_system_conductance(patch, plants, shares, work)
    if setup.stomata == SPERRY:
        maximise_profit(patch, plants, work, setup)
    for i in blocks(patch.count):
        leaf_area, pft = patch.crowns.leaf_area[i], patch.cohorts.pft[i]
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
    """Drought stress is medfate's eq. 13.9, and live fuel moisture its eq. 11.12."""
    cohorts, crowns, table, report = patch.cohorts, patch.crowns, work.network.curves, work.report
    potential, embolism, stress, moisture = splat(0.0), splat(0.0), splat(0.0), splat(0.0)
    days = (1.0 - setup.hold_stand) * work.weather.seconds / DAY
    for i in blocks(patch.count):
        plant, path = gather(plants, cohorts.pft[i]), hydraulic_path(patch, plants, work, i, setup.refilling)
        crown = solve_plant_water(patch, plants, work, path, i)
        lost, top = cohorts.embolism[i], cohorts.stem_suction[i]
        in_leaf = pick(patch.populations.in_season, len(plants), cohorts.pft[i])
        cohorts.failure_days[i] += (
            in_leaf * days * max(lost - plant.lethal_embolism, 0.0) / (1.0 - plant.lethal_embolism)
        )

        kirchhoff = evaluate(table, path.leaf, top)[0]
        kirchhoff = max(
            kirchhoff - work.leaves.transpiration[i] / path.leaf_conductance,
            LEAST_KIRCHHOFF_SHARE * kirchhoff,
        )
        leaf, conducting = invert(table, path.leaf, kirchhoff)
        leaf, foliage = max(leaf, top), cohorts.density[i] * crowns.full_leaf_area[i]
        potential -= foliage * leaf
        embolism += foliage * lost
        stress += (
            cohorts.density[i] * crowns.leaf_area[i] * (1.0 - evaluate(table, path.stem.curve, crown)[1])
        )
        moisture += (
            foliage * water_per_dry_mass(plant.leaf_density) * leaf_water(plant, leaf, conducting, 0.0)[0]
        )
    draw_from_soil(patch, plants, work)

    report.embolism, report.drought_stress, report.fuel_moisture = (
        total(embolism),
        total(stress),
        total(moisture),
    )
    report.plant_water = dot(cohorts.density, cohorts.sap, patch.count)
    dawn, noon = holds_dawn_and_noon(cell.sun, cell.clock.step_of_day, setup.steps_per_day)
    weigh_by_foliage(report, patch.canopy.full_lai, total(potential), dawn, noon)
