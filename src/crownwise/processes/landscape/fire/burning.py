"""Wildfires and prescribed burns, whose ground becomes a new patch."""

from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import exp
from crownwise.jit.records import Floats
from crownwise.processes.landscape.fire.danger import fire_danger, fire_duration
from crownwise.processes.landscape.fire.effects import burn_patch
from crownwise.processes.landscape.fire.fuel import fuel_consumption, set_fuel_loads, set_fuel_moisture
from crownwise.processes.landscape.fire.spread import (
    blend_by_mass,
    fire_size,
    front_intensity,
    length_to_breadth,
    rate_of_spread,
)
from crownwise.processes.landscape.new_patches import fuse_new_patches, split_off
from crownwise.processes.landscape.patches import fuse_patches, is_affected, same_tile_and_use
from crownwise.processes.stand.crown_layers import crown_cover
from crownwise.state.cell import Cell
from crownwise.state.events import CROPLAND, Event
from crownwise.state.parameters.constants import DAYS_PER_YEAR
from crownwise.state.parameters.fuel_classes import FUEL_CLASSES
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch
from crownwise.state.setup import Setup
from crownwise.state.work import Work


@formula
def woody_cover(patch: Patch, plants: Sequence[PlantType]) -> float:
    cover = 0.0
    for i in range(patch.count):
        if patch.cohorts.layer[i] == 0.0 and plants[int(patch.cohorts.pft[i])].woody > 0.0:
            cover += crown_cover(patch, plants, i)
    return min(cover, 1.0)


@kernel
def fire_behaviour(
    patch: Patch, plants: Sequence[PlantType], nesterov: float, wind: float, setup: Setup, work: Work
) -> tuple[float, float, float]:
    """For a wind in m s-1: the area that an ignition burns (km2), the intensity (kW m-1) and the residence (min)."""
    params, bed, cover = setup.parameters, work.fuel, woody_cover(patch, plants)
    set_fuel_loads(bed, patch, plants, params)
    set_fuel_moisture(bed, patch, nesterov, params)
    consumed, residence = fuel_consumption(bed, params)
    if setup.fuel_by_mass:
        blend_by_mass(bed)
    at_flames = (
        60.0 * wind * (params.open_fire_wind + cover * (params.sheltered_fire_wind - params.open_fire_wind))
    )
    spread, danger = rate_of_spread(bed, at_flames, params), fire_danger(nesterov, params)
    intensity = front_intensity(consumed, spread, params)
    size = fire_size(spread, fire_duration(danger, params), 60.0 * wind, length_to_breadth(at_flames, cover))
    return danger * size * (intensity > params.least_fire_intensity), intensity, residence


@kernel
def fuse_recent_burns(
    cell: Cell, patches: Sequence[Patch], plants: Sequence[PlantType], params: Parameters
) -> None:
    for new in range(cell.patch_count - 1, 0, -1):
        for p in range(new):
            recent = (
                min(patches[p].scorched, patches[new].scorched) == 1.0
                and max(patches[p].age, patches[new].age) < params.fire_season
            )
            if recent and same_tile_and_use(patches[p], patches[new]):
                fuse_patches(cell, patches, p, new, plants, params)
                break


@kernel
def spread_wildfires(
    cell: Cell,
    patches: Sequence[Patch],
    plants: Sequence[PlantType],
    ignitions: float,
    setup: Setup,
    tally: Floats,
    work: Work,
) -> bool:
    """A day's fires, in the weather just past. True if any ground burnt. Cropland has none.

    Small fires add up until they are worth a patch, and then all burn as that day's do. A day's chance of
    being that day is in proportion to its area, so no kind of fire is favoured.
    """
    count, burnt, day = cell.patch_count, False, cell.since_midnight
    for p in range(count):
        patch = patches[p]
        size, intensity, residence = fire_behaviour(
            patch, plants, cell.memory.nesterov, day.wind / day.seconds, setup, work
        )
        if patch.use == CROPLAND or size * ignitions == 0.0:
            continue
        patch.smouldering += (1.0 - patch.smouldering) * (1.0 - exp(-size * ignitions / DAYS_PER_YEAR))
        if patch.smouldering >= setup.parameters.least_burnt_share:
            share, patch.smouldering, burnt = patch.smouldering, 0.0, True
            new = split_off(cell, patches, p, share)
            burn_patch(patches[new], plants, work.fuel.burnt, (intensity, residence, 0.0), setup, tally)
            fuse_new_patches(cell, patches, new, count, 1.0, plants, setup.parameters)
    fuse_recent_burns(cell, patches, plants, setup.parameters)
    return burnt


@kernel
def prescribe_burn(
    cell: Cell,
    patches: Sequence[Patch],
    plants: Sequence[PlantType],
    burn: Event,
    area: float,
    setup: Setup,
    tally: Floats,
    work: Work,
) -> None:
    """It burns as it is told, whatever the weather."""
    count, bed = cell.patch_count, work.fuel
    for p in range(count):
        if is_affected(patches[p], burn.source):
            set_fuel_loads(bed, patches[p], plants, setup.parameters)
            for fuel in range(FUEL_CLASSES):
                bed.moisture[fuel] = burn.fuel_moisture
            fire = burn.intensity, fuel_consumption(bed, setup.parameters)[1], burn.kill
            new = split_off(cell, patches, p, area)
            burn_patch(patches[new], plants, bed.burnt, fire, setup, tally)
            fuse_new_patches(cell, patches, new, count, 0.0, plants, setup.parameters)
