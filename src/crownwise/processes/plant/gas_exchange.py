"""Each crown's assimilation and stomatal conductance, by the chosen scheme (Weng et al. 2015, eqs. B30 to B36)."""

from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.lanes import any_lane, blocks, gather, where
from crownwise.jit.schemes import Schemes
from crownwise.processes.plant.farquhar import acclimate, sun_and_shade
from crownwise.processes.plant.photosynthesis import integrate_crown
from crownwise.processes.plant.stomata import LEUNING
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.plants import PlantType
from crownwise.state.patch import Patch
from crownwise.state.setup import Setup
from crownwise.state.work import Work

PHOTOSYNTHESIS = Schemes(
    "LM3-PPA's integral through a crown, or sunlit and shaded leaves",
    "farquhar",
    {"crown_integral": integrate_crown, "farquhar": sun_and_shade},
)
_photosynthesis = PHOTOSYNTHESIS.dispatcher()


@formula
def canopy_co2(patch: Patch) -> float:
    """As a mole fraction."""
    return 1e-6 * patch.air.carbon / (patch.air.mass * c.CARBON_PER_PPM)


@kernel
def leaf_gas_exchange(patch: Patch, plants: Sequence[PlantType], work: Work, setup: Setup) -> None:
    """What each cohort would do if its roots could keep up."""
    leaves = work.leaves
    ambient_co2 = canopy_co2(patch)
    humidity = patch.air.vapour / patch.air.mass
    if work.weather.shortwave > 0.0:
        acclimate(work.weather.acclimation, setup.parameters, work.weather.growth_temperature)
    for i in blocks(patch.count):
        leaf_area = patch.crowns.leaf_area[i]
        if not any_lane(leaf_area > 0.0):
            leaves.respiration[i] = leaves.assimilation[i] = leaves.stomata[i] = leaves.margin[i] = 0.0
            continue
        plant = gather(plants, patch.cohorts.pft[i])
        net, respiration, conductance, margin = _photosynthesis(
            setup.photosynthesis, patch, plant, work, setup, i, ambient_co2, humidity
        )
        conductance = max(conductance, plant.minimum_conductance * leaves.stress[i])
        wet_leaf_factor = 1.0 - setup.parameters.wet_leaf_reduction * leaves.wet_fraction[i]
        # The other schemes open wide in humid air, where a cap would cut photosynthesis.
        if setup.stomata == LEUNING:
            wet_leaf_factor *= min(plant.maximum_conductance / (conductance + c.TINY), 1.0)
        leaves.respiration[i] = c.CARBON_MOLAR_MASS * leaf_area * respiration
        leaves.assimilation[i] = c.CARBON_MOLAR_MASS * leaf_area * min(net, net * wet_leaf_factor)
        leaves.stomata[i] = c.AIR_MOLAR_MASS * leaf_area * conductance * wet_leaf_factor
        leaves.margin[i] = where(
            leaf_area > 0.0, c.CARBON_MOLAR_MASS * min(margin, margin * wet_leaf_factor), 0.0
        )


@formula
def supply_limitation(patch: Patch, work: Work, i: int) -> float:
    """The share of their conductance that stomata keep when transpiration is held to the supply (eq. B36)."""
    leaves = work.leaves
    boundary = leaves.boundary[i] * patch.crowns.leaf_area[i]
    potential_transpiration = (1.0 - leaves.wet_fraction[i]) * leaves.deficit[i] * boundary
    demanded = leaves.stomata[i] * (potential_transpiration - leaves.supply[i])
    supplied = leaves.supply[i] * boundary
    return where(demanded > supplied, supplied / (demanded + c.TINY), 1.0)
