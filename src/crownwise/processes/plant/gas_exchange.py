"""Each crown's assimilation and stomatal conductance, by the chosen scheme (Weng et al. 2015, eqs. B30 to B36)."""

from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.lanes import any_lane, blocks, gather, where
from crownwise.processes.plant.farquhar import acclimate, sun_and_shade
from crownwise.processes.plant.photosynthesis import integrate_crown
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.plants import PlantType
from crownwise.state.patch import Patch
from crownwise.state.setup import FARQUHAR, LEUNING, Setup
from crownwise.state.work import Work


@formula
def canopy_co2(patch: Patch) -> float:
    """As a mole fraction."""
    return 1e-6 * patch.air.carbon / (patch.air.mass * c.CARBON_PER_PPM)


@kernel
def open_stomata(patch: Patch, plants: Sequence[PlantType], work: Work, setup: Setup) -> None:
    """What each cohort would do if its roots could keep up."""
    leaves = work.leaves
    outside = canopy_co2(patch)
    humidity = patch.air.vapour / patch.air.mass
    if work.weather.shortwave > 0.0:
        acclimate(work.weather.acclimation, setup.parameters, work.weather.growth_temperature)
    for i in blocks(patch.count):
        leaf_area = patch.crowns.leaf_area[i]
        if not any_lane(leaf_area > 0.0):
            leaves.respiration[i] = leaves.assimilation[i] = leaves.stomata[i] = leaves.margin[i] = 0.0
            continue
        plant = gather(plants, patch.cohorts.pft[i])
        if setup.photosynthesis == FARQUHAR:
            net, respiration, conductance, margin = sun_and_shade(
                patch, plant, work, setup, i, outside, humidity
            )
        else:
            net, respiration, conductance, margin = integrate_crown(
                patch, plant, work, setup, i, outside, humidity
            )
        conductance = max(conductance, plant.minimum_conductance * leaves.stress[i])
        allowed = 1.0 - setup.parameters.wet_leaf_reduction * leaves.wet_fraction[i]
        if (
            setup.stomata == LEUNING
        ):  # the others open wide in humid air, where a cap would cut photosynthesis
            allowed *= min(plant.maximum_conductance / (conductance + c.TINY), 1.0)
        leaves.respiration[i] = c.CARBON_MOLAR_MASS * leaf_area * respiration
        leaves.assimilation[i] = c.CARBON_MOLAR_MASS * leaf_area * min(net, net * allowed)
        leaves.stomata[i] = c.AIR_MOLAR_MASS * leaf_area * conductance * allowed
        leaves.margin[i] = where(leaf_area > 0.0, c.CARBON_MOLAR_MASS * min(margin, margin * allowed), 0.0)


@formula
def openness(patch: Patch, work: Work, i: int) -> float:
    """The share of their conductance that stomata keep when transpiration is held to the supply (eq. B36)."""
    leaves = work.leaves
    boundary = leaves.boundary[i] * patch.crowns.leaf_area[i]
    pull = (1.0 - leaves.wet_fraction[i]) * leaves.deficit[i] * boundary
    demanded = leaves.stomata[i] * (pull - leaves.supply[i])
    supplied = leaves.supply[i] * boundary
    return where(demanded > supplied, supplied / (demanded + c.TINY), 1.0)
