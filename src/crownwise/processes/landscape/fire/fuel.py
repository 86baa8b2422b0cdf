"""The six fuel classes of a patch: their loads and moistures, and how much of each burns."""

from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip, exp, log, sqrt
from crownwise.processes.ground.pedotransfer import WILTING_POINT
from crownwise.processes.ground.retention import saturation_at, topsoil_share
from crownwise.state.cohorts import Cohorts
from crownwise.state.parameters.constants import TINY
from crownwise.state.parameters.fuel_classes import (
    BULK_DENSITY,
    DAMP_BURN,
    DRY_BURN,
    FUEL_CLASSES,
    LEAF_LITTER,
    LIVE_GRASS,
    SURFACE_TO_VOLUME,
    TRUNKS,
)
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import DEAD_LEAVES, WOOD_ABOVE, Patch
from crownwise.state.work import FuelBed

#: Minutes of heating per g cm-2 of fuel (Peterson and Ryan 1986, eq. 8).
RESIDENCE_PER_LOAD = 39.4


@formula
def litter_slot(fuel: int) -> int:
    return DEAD_LEAVES if fuel == LEAF_LITTER else WOOD_ABOVE + fuel


@formula
def shoot_carbon(cohorts: Cohorts, i: int, plant: PlantType) -> float:
    return cohorts.leaf[i] + plant.aboveground_fraction * (cohorts.sapwood[i] + cohorts.heartwood[i])


@formula
def extinction_moisture(surface_to_volume: float) -> float:
    """Peterson and Ryan (1986), eq. 27. Its logarithm is the natural one; the note prints base 10."""
    return 0.524 - 0.066 * log(surface_to_volume)


@kernel
def set_fuel_loads(bed: FuelBed, patch: Patch, plants: Sequence[PlantType], params: Parameters) -> None:
    """What has just fallen counts, such as the day's slash. Trunks burn, but take no part in the spread."""
    grass, load, packed = 0.0, TINY, 0.0
    for i in range(patch.count):
        plant = plants[int(patch.cohorts.pft[i])]
        grass += (plant.woody == 0.0) * patch.cohorts.density[i] * shoot_carbon(patch.cohorts, i, plant)
    for fuel in range(FUEL_CLASSES):
        slot = litter_slot(fuel)
        carbon = grass if fuel == LIVE_GRASS else patch.litter[slot] + patch.pending.litter[slot]
        bed.load[fuel] = 0.0 if fuel == TRUNKS else carbon / params.fuel_carbon
        bed.surface_to_volume[fuel] = SURFACE_TO_VOLUME[fuel]
        bed.extinction[fuel] = extinction_moisture(SURFACE_TO_VOLUME[fuel])
        load, packed = load + bed.load[fuel], packed + bed.load[fuel] * BULK_DENSITY[fuel]
    bed.bulk_density = packed / load


@kernel
def set_fuel_moisture(bed: FuelBed, patch: Patch, nesterov: float, params: Parameters) -> None:
    """Dead fuel dries with the Nesterov index, and grass with the topsoil (Thonicke et al. 2010, eqs. 6 and B2)."""
    for fuel in range(LIVE_GRASS):
        bed.moisture[fuel] = exp(-nesterov * bed.surface_to_volume[fuel] / params.drying_ratio)
    soil, held, room = patch.profile, 0.0, TINY
    for k in range(soil.layers):
        within = topsoil_share(soil, k)
        if within > 0.0:
            wilted = soil.saturated_water[k] * saturation_at(soil, k, WILTING_POINT)
            held += within * clip(patch.soil.water[k] - wilted, 0.0, soil.field_water[k] - wilted)
            room += within * (soil.field_water[k] - wilted)
    bed.moisture[LIVE_GRASS] = max((10.0 * held / room - 1.0) / 9.0, 0.0)


@kernel
def fuel_consumption(bed: FuelBed, params: Parameters) -> tuple[float, float]:
    """Fill in the share of each class that burns (eqs. B1, B4 and B5). Minerals do not.

    Returns the dry mass that feeds the front (kg m-2), and the minutes for which it heats a stem (Peterson and
    Ryan 1986, eq. 8).
    """
    consumed, residence = 0.0, 0.0
    for fuel in range(FUEL_CLASSES):
        relative_moisture, share = bed.moisture[fuel] / bed.extinction[fuel], 1.0
        (driest, intercept, slope), (damp, damp_slope) = DRY_BURN[fuel], DAMP_BURN[fuel]
        if relative_moisture >= driest:
            share = (
                intercept - slope * relative_moisture
                if relative_moisture <= damp
                else damp_slope * (1.0 - relative_moisture)
            )
        share = clip(share, 0.0, params.greatest_grass_burn if fuel == LIVE_GRASS else 1.0)
        bed.burnt[fuel] = share * (1.0 - params.fuel_minerals)
        consumed += bed.burnt[fuel] * bed.load[fuel]
        residence += (
            RESIDENCE_PER_LOAD * 0.1 * bed.load[fuel] * (1.0 - sqrt(1.0 - bed.burnt[fuel]))
        )  # its load is in g cm-2
    return consumed, min(residence, params.longest_residence)
