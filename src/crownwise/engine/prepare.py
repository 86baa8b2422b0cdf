"""Making a state ready to step: at the start, after a restart, and after parameters change."""

from collections.abc import Sequence

from crownwise.engine.calendar import season, year_fraction
from crownwise.engine.climatology import yearly_wave
from crownwise.engine.refresh import refresh_cell
from crownwise.jit.compiler import entry_point, kernel
from crownwise.jit.elementary import sqrt
from crownwise.jit.records import Floats
from crownwise.processes.plant.allocation import LEAF_OFF_THRESHOLD, SINK_LIMITED
from crownwise.processes.plant.allometry import layer_lai
from crownwise.processes.plant.dimensions import crown_of, diameter_of, height_of
from crownwise.processes.plant.phenology import (
    flush_share,
    in_season,
    update_phenology,
    update_temperature_memory,
)
from crownwise.processes.plant.shade import diagnose_summer_light, place_in_light
from crownwise.processes.stand.cohort_table import initialise_plant, sort_by_diameter
from crownwise.processes.stand.crown_layers import SETTLED, assign_layers
from crownwise.processes.surface.canopy_air import air_mass
from crownwise.processes.surface.sun import set_sun
from crownwise.state.cell import Cell
from crownwise.state.parameters.constants import DAYS_PER_YEAR
from crownwise.state.parameters.plants import SHRUB, PlantType
from crownwise.state.patch import Patch
from crownwise.state.setup import Setup
from crownwise.state.work import Work

NEW, RESUMED, RESHAPED = range(3)
#: The crown layer of a first stand's cohorts, until they have contested the layers.
UNSORTED = -1.0


@kernel
def initialise_phenology(cell: Cell, plants: Sequence[PlantType], setup: Setup, leafed: Floats) -> None:
    """The seasons that two years of the place's typical temperatures lead to, on moist soil.

    `leafed` gets the share of its leaves that each type would have by now.
    """
    today = year_fraction(setup.calendar, cell.clock)
    cell.memory.applied_lai = cell.inputs.lai if cell.inputs.lai >= 0.0 else -1.0
    for t in range(len(plants)):
        cell.seasons.moist[t] = cell.seasons.wetness[t] = leafed[t] = 1.0
    for days_ago in range(730, 0, -1):
        then = today - days_ago / DAYS_PER_YEAR
        temperature = yearly_wave(cell.typical_temperature, cell.typical_amplitude, then, 0.0)
        set_sun(cell.sun, then, cell.latitude, cell.longitude, setup.utc_offset)
        update_temperature_memory(cell.memory, temperature, season(then, cell.latitude), setup.parameters)
        for t in range(len(plants)):
            update_phenology(cell, t, plants[t], 1.0, 0.0, season(then, cell.latitude), setup)
            if in_season(cell.seasons, t):
                leafed[t] += flush_share(cell, t, plants[t], setup) * (1.0 - leafed[t])
            else:
                leafed[t] *= (1.0 - plants[t].leaf_fall_rate) * (leafed[t] >= LEAF_OFF_THRESHOLD)
    for t in range(len(plants)):
        cell.seasons.unfolding[t] = in_season(cell.seasons, t) * plants[t].unfolding_degree_days


@kernel
def initialise_cohorts(
    patch: Patch, leafed: Floats, plants: Sequence[PlantType], setup: Setup, work: Work
) -> None:
    """Fill in cohorts that have only a type, a diameter and a density."""
    cohorts = patch.cohorts
    for i in range(patch.count if setup.growth == SINK_LIMITED else 0):
        plant = plants[int(cohorts.pft[i])]
        if plant.growth_form == SHRUB:  # medfate, eq. 17.8
            cohorts.stretch[i] = (
                sqrt(crown_of(plant, cohorts, i) / plant.shrub_area_factor) / height_of(plant, cohorts, i)
                - 1.0
            )
    if cohorts.layer[0] == UNSORTED:
        for i in range(patch.count):
            cohorts.layer[i] = 0.0
        assign_layers(patch, plants, setup, SETTLED, work.sorting)
    sort_by_diameter(patch)
    for i in range(patch.count):
        cohorts.target_lai[i] = patch.leafiness * layer_lai(plants[int(cohorts.pft[i])], cohorts.layer[i])
    diagnose_summer_light(patch, plants)
    for i in range(patch.count):
        t = int(cohorts.pft[i])
        place_in_light(cohorts, i, patch.canopy.summer_light[int(cohorts.layer[i])], setup)
        initialise_plant(cohorts, i, plants[t], cohorts.dbh[i], cohorts.target_lai[i], leafed[t])


@entry_point
def prepare(
    setups: Sequence[Setup],
    plants: Sequence[PlantType],
    cells: Sequence[Cell],
    patches: Sequence[Sequence[Patch]],
    works: Sequence[Work],
    occasion: int,
) -> None:
    """Work out every derived field. A NEW state also gets its plants, and air to match their height."""
    setup, work, leafed = setups[0], works[0], works[0].roots.stress
    for c in range(len(cells)):
        cell = cells[c]
        if occasion == NEW:
            initialise_phenology(cell, plants, setup, leafed)
        for p in range(cell.patch_count):
            patch = patches[c][p]
            if occasion == NEW:
                initialise_cohorts(patch, leafed, plants, setup, work)
            if occasion == RESHAPED:
                cohorts = patch.cohorts
                for i in range(patch.count):
                    cohorts.dbh[i] = diameter_of(plants[int(cohorts.pft[i])], cohorts, i)
        refresh_cell(cell, patches[c], plants, setup, work)
        for p in range(cell.patch_count if occasion == NEW else 0):
            patch = patches[c][p]
            air, scale = patch.air, air_mass(patch.canopy, setup.parameters) / patch.air.mass
            air.mass, air.enthalpy = scale * air.mass, scale * air.enthalpy
            air.vapour, air.carbon = scale * air.vapour, scale * air.carbon
            patch.pending.enthalpy = patch.pending.sap_owed = 0.0
