"""One step of one patch."""

from collections.abc import Sequence

from crownwise.engine.nutrient_step import cycle_nutrients
from crownwise.jit.compiler import formula, kernel
from crownwise.jit.lanes import blocks
from crownwise.jit.records import Floats
from crownwise.processes.ground.hosted import (
    adopt_host_soil,
    choose_ground_albedo,
    prepare_host_snow,
    report_to_host,
)
from crownwise.processes.ground.quiet_soil import review_held_rates
from crownwise.processes.ground.skin import prepare_ground_surface
from crownwise.processes.ground.snow import update_snow
from crownwise.processes.ground.soil_carbon import decompose
from crownwise.processes.ground.soil_heat import conduct_heat, prepare_conduction
from crownwise.processes.ground.soil_water import update_soil_water
from crownwise.processes.landscape.products import release_smoke_and_harvest
from crownwise.processes.plant.gas_exchange import leaf_gas_exchange
from crownwise.processes.plant.hydraulics.step import move_sap, regulate_stomata
from crownwise.processes.plant.respiration import exchange_carbon
from crownwise.processes.plant.water_supply import (
    HYDRAULIC_SUPPLY,
    partition_root_uptake,
    refresh_root_spacing,
    root_water_supply,
)
from crownwise.processes.stand.crown_stores import keep_crown_stores, load_crown_stores, mix_crown_stores
from crownwise.processes.surface.canopy_air import exchange_with_atmosphere
from crownwise.processes.surface.energy_balance import balance_surface
from crownwise.processes.surface.interception import diagnose_crowns, drip, intercept
from crownwise.processes.surface.shortwave import absorb_sunlight
from crownwise.processes.surface.turbulence import refresh_profiles, set_boundary_layers
from crownwise.state.cell import Cell
from crownwise.state.parameters.constants import FREEZING
from crownwise.state.parameters.plants import PlantType
from crownwise.state.patch import Patch
from crownwise.state.report import clear_report
from crownwise.state.setup import HOST_GROUND, OWN_GROUND, Setup
from crownwise.state.work import Work


@formula
def deposit_shed_water(patch: Patch, setup: Setup, work: Work) -> None:
    """The water and heat of what the slow steps shed reach the ground, evenly over the day."""
    pending, share = patch.pending, 1.0 / work.weather.steps_left
    water, enthalpy = share * pending.water, share * pending.enthalpy
    pending.water -= water
    pending.enthalpy -= enthalpy
    work.ground.rain += water
    if setup.ground == HOST_GROUND:
        work.ground.rain_enthalpy += enthalpy
    else:
        patch.soil.enthalpy[0] += enthalpy


@formula
def report_state(patch: Patch, layers: int, work: Work) -> None:
    report, ground = work.report, work.ground
    report.weight, report.air_temperature = 1.0, work.weather.temperature + FREEZING
    report.potential_evaporation = work.weather.potential_evaporation
    report.ground_water, report.ground_snow = (
        ground.rain / work.weather.seconds,
        ground.snow / work.weather.seconds,
    )
    report.soil_evaporation = (1.0 - ground.snow_share) * ground.evaporation
    report.lai, report.canopy_height = patch.canopy.lai, patch.canopy.height
    for j in blocks(layers):
        report.soil_water[j] = patch.soil.water[j]
        report.soil_temperature[j] = patch.soil.temperature[j] + FREEZING


@kernel
def step_patch(
    patch: Patch, cell: Cell, plants: Sequence[PlantType], shares: Floats, setup: Setup, work: Work
) -> None:
    """Advance by `work.weather.seconds`, and describe the step in `work.report`."""
    params, soil, hydraulic = setup.parameters, patch.profile, setup.water_supply == HYDRAULIC_SUPPLY
    clear_report(work.report)
    if patch.canopy.reference_height != cell.inputs.reference_height:  # as after any refresh
        refresh_profiles(patch.canopy, cell.inputs.reference_height, params)
        refresh_root_spacing(patch, plants, shares)

    if setup.ground != OWN_GROUND:
        adopt_host_soil(patch.soil, soil, cell, setup, work)
    if not patch.groups.mixed:
        mix_crown_stores(patch, work.leaves)
    load_crown_stores(patch, work.leaves)
    intercept(patch, work, params)
    diagnose_crowns(patch, work, params)
    choose_ground_albedo(patch, cell, setup, work)
    absorb_sunlight(patch, work, params)
    set_boundary_layers(patch, work, params)
    new_day = work.weather.steps_left == setup.steps_per_day * setup.substeps
    review_held_rates(patch.soil, soil, work.flow, params, new_day)
    root_water_supply(patch, soil, plants, shares, work, setup.water_supply)
    leaf_gas_exchange(patch, plants, work, setup)
    if hydraulic:
        regulate_stomata(patch, plants, shares, work, setup)
    prepare_conduction(
        patch, soil, work, params.litter_thermal_resistance * patch.canopy.litter_cover, params
    )
    prepare_ground_surface(patch, soil, work, params)
    if setup.ground == HOST_GROUND and cell.inputs.snow_depth > 0.0:
        prepare_host_snow(patch, cell.inputs.snow_depth, work, params)

    balance_surface(patch, work, params)

    exchange_carbon(patch, plants, work, setup)
    decompose(patch, soil, work, setup)
    exchange_with_atmosphere(patch, work, params)
    if hydraulic:
        move_sap(patch, cell, plants, work, setup)
    else:
        partition_root_uptake(patch, soil.layers, len(plants), work)
    drip(patch, work, params)
    keep_crown_stores(patch, work.leaves)
    if setup.ground != HOST_GROUND:
        conduct_heat(patch, soil, work)
        update_snow(patch, work, params)
    deposit_shed_water(patch, setup, work)
    release_smoke_and_harvest(patch, setup, work)
    if setup.ground == OWN_GROUND:
        update_soil_water(patch.soil, soil, work, cell.inputs.water_table_depth, params)
    else:
        report_to_host(patch.soil, soil, setup, work)
    if setup.nutrients:
        cycle_nutrients(patch, cell, plants, setup, work)
    report_state(patch, soil.layers, work)
