"""All that follows from a cell's saved state."""

from collections.abc import Sequence

from crownwise.engine.calendar import year_fraction
from crownwise.jit.modules import Module
from crownwise.processes.ground.skin import litter_cover
from crownwise.processes.ground.soil_heat import diagnose_soil
from crownwise.processes.landscape.dispersal import refresh_seed_rain
from crownwise.processes.plant.dimensions import crown_of
from crownwise.processes.plant.drought import drought_vigour
from crownwise.processes.plant.farquhar import acclimate, refresh_capacity
from crownwise.processes.plant.hydraulics.tissue_water import resize_sap_stores
from crownwise.processes.plant.nutrition import refresh_nutrition
from crownwise.processes.plant.phenology import in_season, leaf_vigour, meristem_activity
from crownwise.processes.plant.respiration import refresh_respiration
from crownwise.processes.plant.water_supply import HYDRAULIC_SUPPLY
from crownwise.processes.stand.groups import average_groups, set_shares, sort_into_groups
from crownwise.processes.stand.structure import diagnose_canopy_structure, resize_heat_stores
from crownwise.processes.surface.burial import bury_crowns
from crownwise.processes.surface.interception import refresh_interception
from crownwise.processes.surface.optics import refresh_optics
from crownwise.processes.surface.sun import set_sun
from crownwise.processes.surface.trunks import refresh_trunks
from crownwise.processes.surface.turbulence import refresh_forced_convection, refresh_roughness
from crownwise.state.cell import Cell
from crownwise.state.parameters.constants import TINY
from crownwise.state.parameters.plants import PlantType
from crownwise.state.patch import Patch
from crownwise.state.setup import Setup
from crownwise.state.work import Work


@Module
def refresh_patch(patch: Patch, cell: Cell, plants: Sequence[PlantType], setup: Setup, work: Work) -> None:
    """All that follows from a patch's cohorts and its snow."""
    params, growth_temperature = setup.parameters, cell.memory.growth_temperature
    diagnose_soil(patch.soil, patch.profile)
    diagnose_canopy_structure(patch, plants, work.leaves.scratch)
    resize_heat_stores(patch, plants, params)
    if setup.water_supply == HYDRAULIC_SUPPLY:
        resize_sap_stores(patch, plants)
    refresh_trunks(patch, plants, params)
    patch.canopy.litter_cover = litter_cover(patch.canopy.full_lai, params)
    bury_crowns(patch, plants, params)
    sort_into_groups(patch, setup)
    average_groups(patch, plants, growth_temperature)
    set_shares(patch, plants, setup, work.leaves)
    refresh_optics(patch, plants, params, work)
    refresh_interception(patch, work, params)
    refresh_forced_convection(patch, plants, params, work)
    acclimate(patch.canopy.acclimation, params, growth_temperature)
    refresh_capacity(patch, plants, work)
    refresh_respiration(patch, plants, setup, growth_temperature)
    refresh_roughness(patch, params)
    if setup.nutrients:
        refresh_nutrition(patch, plants, setup)
    patch.soil.held.suction_known = patch.soil.held.uptake_known = 0
    patch.canopy.reference_height = 0.0  # so that the next step works out profiles and root spacing


@Module
def refresh_cell(
    cell: Cell, patches: Sequence[Patch], plants: Sequence[PlantType], setup: Setup, work: Work
) -> None:
    """Work out everything that follows from the saved state. Doing so twice changes nothing."""
    set_sun(
        cell.sun, year_fraction(setup.calendar, cell.clock), cell.latitude, cell.longitude, setup.utc_offset
    )
    prescribed, full_lai = setup.prescribed_lai and cell.memory.applied_lai >= 0.0, TINY
    for p in range(cell.patch_count if prescribed else 0):
        patch = patches[p]
        for k in range(patch.count):
            crown = crown_of(plants[int(patch.cohorts.pft[k])], patch.cohorts, k)
            full_lai += patch.area * patch.cohorts.density[k] * patch.cohorts.target_lai[k] * crown
    for p in range(cell.patch_count):
        patch = patches[p]
        patch.leaf_scale = cell.memory.applied_lai / full_lai if prescribed else -1.0
        for t in range(len(plants)):
            patch.populations.in_season[t] = in_season(cell.seasons, t)
            patch.populations.leaf_vigour[t] = leaf_vigour(cell.seasons, t, plants[t], setup)
            if setup.drought_acclimation:
                patch.populations.leaf_vigour[t] *= drought_vigour(plants[t], patch.populations.depletion[t])
            patch.populations.meristem_activity[t] = meristem_activity(
                plants[t], cell.memory.growth_temperature
            )
        refresh_patch(patch, cell, plants, setup, work)
    refresh_seed_rain(cell, patches, plants)
