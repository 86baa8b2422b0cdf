"""A patch: cohorts over one column of canopy air, snow and soil.

Enthalpy is counted from liquid water, and all else, at 0 °C. Temperatures in the state are in °C.
"""

from crownwise.jit.records import Floats, Fusion, Record, derived, field
from crownwise.state.cohorts import MAX_CROWN_LAYERS, MAX_TYPES, Cohorts, Crowns
from crownwise.state.groups import Groups
from crownwise.state.parameters.soils import BEDROCK_LAYERS, SOIL_SLOTS, SoilProfile

SNOW_LAYERS = 3
#: Nodes on each side of neutral in the table of Monin-Obukhov profiles.
STABILITY_NODES = 16
#: The crown layers, the ground and the sky.
RADIATORS = MAX_CROWN_LAYERS + 2

#: Litter classes. Dead wood has four sizes, from twigs to trunks, above the ground and again below it.
WOOD_SIZES = 4
WOOD_ABOVE, WOOD_BELOW, DEAD_LEAVES, DEAD_ROOTS = 0, 4, 8, 9
#: Dead seed, stored carbon and exudates decay as leaves do, but are no fuel.
DEAD_SEED = 10
LITTER_SLOTS = 16
#: The share of dead wood in each size (FATES default parameters).
WOOD_SHARES = (0.045, 0.075, 0.21, 0.67)

#: The uptake is held for this many kinds of root. Any others work it out at every step, in one more row.
ROOT_KINDS = 3

ELEMENTS = 2
NITROGEN, PHOSPHORUS = range(ELEMENTS)

_AREA = Fusion.BY_AREA


class CanopyAir(Record):
    mass: float = field("kg m-2", "Mass of the canopy air, which is the air among the crowns", _AREA)
    enthalpy: float = field("J m-2", "Enthalpy of the canopy air, latent heat included", _AREA)
    vapour: float = field("kg m-2", "Water vapour in the canopy air", _AREA)
    carbon: float = field("kg m-2", "Carbon in the CO2 of the canopy air", _AREA)
    stability: float = field(
        "1", "Monin-Obukhov stability parameter above the canopy in the last step", _AREA
    )
    inversion: float = field(
        "K", "Running mean of the canopy air's temperature less that of the ground's surface", _AREA
    )
    drag: float = field("1", "Friction velocity over wind speed in the last step", _AREA)


class Trunks(Record):
    """The part of the trunks and limbs that follows the daily cycle of temperature."""

    enthalpy: float = field(
        "J m-2", "Enthalpy of the wood in trunks and limbs that follows the daily temperature cycle", _AREA
    )
    heat_capacity: float = field(
        "J m-2 K-1",
        "Heat capacity of the wood in trunks and limbs that follows the daily temperature cycle",
        _AREA,
    )
    area: float = derived("1", "Surface area of their bark")
    conductance: float = derived("W m-2 K-1", "Conductance for heat from that wood to the canopy air")


class Snow(Record, length=SNOW_LAYERS):
    water: Floats = field("kg m-2", "Ice and liquid water in each snow layer, from the top", _AREA)
    enthalpy: Floats = field("J m-2", "Enthalpy of each snow layer", _AREA)
    thickness: Floats = field("m", "Thickness of each snow layer", _AREA)
    on_crowns: float = field("1", "Share of the leaf and branch area that snow lies on", _AREA)
    freshness: float = field(
        "1", "Freshness of the snow's surface, for albedo: 1 when new, falling to 0 with age", _AREA
    )


class HeldRates(Record, length=SOIL_SLOTS):
    """What was last worked out from the soil's water. It is renewed at midnight, which is when patches fuse."""

    flows: int = field("1", "1 while the held fluxes of soil water are in force")
    decays: int = field("1", "1 while the held factors on decay are in force")
    suction_known: int = derived("1", "1 once `suction` has been worked out from `water`")
    uptake_known: int = derived("1", "1 once `uptake` has been worked out from `water`")
    infiltrability: float = field("kg m-2 s-1", "Held greatest rate of infiltration")
    decay_temperature: float = field("degC", "Mean soil temperature for which the factors on decay are held")
    decay: float = field("1", "Held factor on the decay of soil carbon")
    fragmentation: float = field("1", "Held factor on the fragmentation of litter")
    water: Floats = field("kg m-2", "Water in each soil layer when the held rates were worked out")
    ice: Floats = field("kg m-2", "Ice in each soil layer when the held rates were worked out")
    flux: Floats = field("kg m-2 s-1", "Held flux of water down into each soil layer")
    lateral: Floats = field("kg m-2 s-1", "Held flux of water out of each soil layer, down the slope")
    suction: Floats = derived("m", "Matric suction")
    uptake: Floats = derived(
        "kg m-1 s-1", "Uptake per length of root, in thawed soil", ROOT_KINDS + 1, SOIL_SLOTS
    )


class Soil(Record, length=SOIL_SLOTS):
    water: Floats = field("kg m-2", "Liquid water and ice in each soil layer", _AREA)
    enthalpy: Floats = field("J m-2", "Enthalpy of each soil layer", _AREA)
    temperature: Floats = derived("degC", "Temperature of each layer")
    ice: Floats = derived("kg m-2", "Ice in each layer")
    root_length: Floats = derived("m-1", "Root length of all types in each layer")
    log_spacing: Floats = derived("1", "Logarithm of half the distance between roots, in m")
    bedrock_enthalpy: Floats = field(
        "J m-2", "Enthalpy of each layer of the rock under the soil", _AREA, shape=(BEDROCK_LAYERS,)
    )
    pond: float = field("kg m-2", "Water ponded on the soil", _AREA)
    pond_enthalpy: float = field("J m-2", "Enthalpy of the water ponded on the soil", _AREA)
    groundwater: float = field("kg m-2", "Groundwater under the soil, on its way to the stream", _AREA)
    skin_temperature: float = field("degC", "Temperature of the ground's surface", _AREA)
    held: HeldRates


class SoilCarbon(Record):
    fast: float = field("kg m-2", "Carbon in metabolic litter", _AREA)
    structural: float = field("kg m-2", "Carbon in structural litter", _AREA)
    slow: float = field("kg m-2", "Carbon in humus", _AREA)


class Nutrients(Record, length=ELEMENTS):
    """Nitrogen and then phosphorus, outside the plants."""

    mineral: Floats = field("kg m-2", "Mineral nitrogen and labile phosphorus in the soil", _AREA)
    sorbed: float = field("kg m-2", "Phosphorus in secondary minerals", _AREA)
    fast: Floats = field("kg m-2", "Nitrogen and phosphorus in metabolic litter", _AREA)
    structural: Floats = field("kg m-2", "Nitrogen and phosphorus in structural litter", _AREA)
    slow: Floats = field("kg m-2", "Nitrogen and phosphorus in humus", _AREA)
    taken_up: Floats = field(
        "kg m-2",
        "Nitrogen and phosphorus that roots took up today, yet to be shared among the cohorts",
        _AREA,
    )
    fixed: float = field("kg m-2", "Nitrogen that symbionts have fixed, yet to be reported", _AREA)
    smoke: float = field("kg m-2", "Nitrogen that has burnt, yet to leave for the atmosphere", _AREA)
    harvest: Floats = field(
        "kg m-2", "Nitrogen and phosphorus in timber, crops and grazed leaves, yet to leave the land", _AREA
    )
    foraging: Floats = derived("kg m-2", "Carbon in fine roots, weighted by hunger")
    in_plants: Floats = derived("kg m-2", "Nutrients in plants")
    in_leaves: Floats = derived("kg m-2", "Nutrients in leaves")
    sufficiency: float = derived("1", "Factor on growth, summed over the leaf area in full leaf")
    litter: Floats = field(
        "kg m-2",
        "Nitrogen and phosphorus in litter and dead wood, by litter class",
        _AREA,
        shape=(ELEMENTS, LITTER_SLOTS),
    )
    seed: Floats = field(
        "kg m-2",
        "Nitrogen and phosphorus in seed and buds, by plant type",
        _AREA,
        shape=(ELEMENTS, MAX_TYPES),
    )


class Exposure(Record):
    """Running sums that tell a spin-up how fast each pool forgets its past."""

    decay: float = derived("yr", "Time at the best rate of decay that the weather has been worth")
    fragmentation: float = derived("yr", "Time of fragmentation at 25 °C that the weather has been worth")
    season: Floats = derived("d", "Days in season, weighted by their warmth, by type", MAX_TYPES)
    mineral: Floats = derived("kg m-2 yr", "Each mineral pool, summed over the time of `decay`", ELEMENTS)
    humified: Floats = derived("kg m-2", "Carbon that has become humus", ELEMENTS)
    immobilised: Floats = derived("kg m-2", "Nutrients that new humus has taken", ELEMENTS)
    nitrogen_gained: float = derived("kg m-2", "All inputs of nitrogen")
    nitrogen_escaped: float = derived("kg m-2", "Losses of nitrogen that do not depend on the mineral pool")
    nitrogen_lost: float = derived("kg m-2", "Losses of nitrogen in proportion to the mineral pool")


class Pending(Record):
    """What the slow steps took from the plants. It is released over the next day, so no flux spikes."""

    growth_respiration: float = field("kg m-2", "Carbon yet to be respired for growth", _AREA)
    root_respiration: float = field(
        "kg m-2", "Below-ground part of the carbon yet to be respired for growth", _AREA
    )
    litter: Floats = field(
        "kg m-2", "Carbon in litter yet to reach the ground, by litter class", _AREA, shape=(LITTER_SLOTS,)
    )
    seed_rain: float = field(
        "kg m-2", "Carbon in seed from outside the cell, yet to join the seed bank", _AREA
    )
    water: float = field("kg m-2", "Water from dead plants and fallen leaves, yet to reach the ground", _AREA)
    smoke: float = field("kg m-2", "Carbon that has burnt, yet to leave for the atmosphere", _AREA)
    burnt: float = field("1", "Share of the patch that has burnt, yet to be reported", _AREA)
    timber: float = field("kg m-2", "Carbon in felled trunks, yet to leave the land", _AREA)
    fodder: float = field("kg m-2", "Carbon in crops and grazed leaves, yet to leave the land", _AREA)
    unmet_harvest: float = field(
        "kg m-2", "Carbon that a harvest was to take and did not find, yet to be reported", _AREA
    )
    sap_owed: float = field("kg m-2", "Water in new tissue that the roots have yet to draw", _AREA)
    enthalpy: float = field(
        "J m-2", "Enthalpy of fallen tissue less that of new tissue, yet to pass to the ground", _AREA
    )


class Products(Record):
    """What has been harvested and has yet to decay. It is no part of the land's carbon."""

    fodder: float = field("kg m-2", "Carbon in harvested food and fodder", _AREA)
    short: float = field("kg m-2", "Carbon in paper and other short-lived wood products", _AREA)
    long: float = field("kg m-2", "Carbon in buildings and other long-lived wood products", _AREA)


class Populations(Record, length=MAX_TYPES):
    """One value for each plant type."""

    allowed: Floats = field("1", "1 for each plant type that may grow in the patch", Fusion.SHARED)
    seed: Floats = field("kg m-2", "Carbon in the seed bank, by plant type", _AREA)
    new_seed: Floats = field("kg m-2", "Carbon in seed that has yet to disperse, by plant type", _AREA)
    buds: Floats = field("kg m-2", "Carbon in stumps and roots that will resprout, by plant type", _AREA)
    depletion: Floats = field(
        "1", "Share of the root zone's extractable water that was gone at midnight, by plant type", _AREA
    )
    drought_days: Floats = field(
        "d", "This month's days in leaf in soil dry enough for hydraulic failure, by plant type", _AREA
    )
    frost_days: Floats = field(
        "d", "This month's days of lethal cold, weighted by severity, by plant type", _AREA
    )
    growing_days: Floats = field(
        "d", "This month's days in the growing season, weighted by their warmth, by plant type", _AREA
    )
    crown_suction: Floats = field(
        "MPa", "Mean suction at the root crown (the stem's base) in the last step, by plant type", _AREA
    )
    worst_embolism: Floats = field(
        "1",
        "Greatest share of a stem's hydraulic conductance that was lost at midnight, by plant type",
        _AREA,
    )
    in_season: Floats = derived("1", "1 in the growing season, else 0")
    meristem_activity: Floats = derived(
        "1", "Factor on the growth of wood and the sprouting of seed, from cold"
    )
    cambial_activity: Floats = derived(
        "1", "Factor on the capacity to form wood, from today's warmth and soil water"
    )
    flush: Floats = derived("1", "Share of its missing leaves that a plant builds today")
    leaf_vigour: Floats = derived("1", "Factor on the capacity of leaves, from their age and from drought")
    unsuited: Floats = derived("1", "How far the climate fails the needs of seed and seedlings, from 0 to 1")
    root_carbon: Floats = derived("kg m-2", "Carbon in fine roots")
    leaf_area: Floats = derived("1", "Leaf area index")


class Profiles(Record, length=STABILITY_NODES):
    """Monin-Obukhov profiles at nodes that lead away from neutral."""

    stability: Floats = derived("1", "z/L")
    richardson: Floats = derived("1", "Bulk Richardson number")
    drag: Floats = derived("1", "Friction velocity over wind speed")
    screen: Floats = derived("1", "Share of the way from canopy air to free air, 2 m up")
    exchange: Floats = derived("1", "Conductance over wind speed")


class Canopy(Record):
    """The stand as the atmosphere sees it, refreshed daily."""

    layers: int = derived("1", "Crown layers in use")
    height: float = derived("m", "Mean height of the canopy's crowns")
    exposed_height: float = derived("m", "That height above the snow")
    cover: float = derived("1", "Share of the ground under the canopy's crowns")
    litter_cover: float = derived("1", "Share of the ground under litter")
    lai: float = derived("1", "Leaf area index")
    full_lai: float = derived("1", "Leaf area index in full leaf")
    seed_rain: float = derived("kg m-2 s-1", "Seed from outside, of the allowed types")
    clearing: float = derived("1", "Share of each woody type's `edge_seed` that it takes")
    plant_area: float = derived("1", "Leaf and branch area index above the snow")
    structural_carbon: float = derived("kg m-2", "Carbon in leaves, roots, wood and seed")
    roughness: float = derived("m", "Roughness length")
    displacement: float = derived("m", "Displacement height")
    sheltered_fraction: float = derived("1", "How far plants shelter the ground from the wind")
    ground_transfer: float = derived("1", "Conductance from ground to canopy air, over u*")
    reference_height: float = derived("m", "The height that the profiles were made for")
    profile_height: float = derived("m", "Height of the weather above the displacement height")
    intercepted: Floats = derived("1", "Share of precipitation that each layer stops", MAX_CROWN_LAYERS)
    summer_light: Floats = derived(
        "1", "Share of daylight on each layer and the ground, in full leaf", MAX_CROWN_LAYERS + 1
    )
    acclimation: Floats = derived("1", "Deactivated over active Vcmax and Jmax at 25 °C, and their ratio", 3)
    reflectance: Floats = derived("1", "Diffuse reflectance of each layer, by band", 3, MAX_CROWN_LAYERS)
    transmittance: Floats = derived("1", "Diffuse transmittance of each layer, by band", 3, MAX_CROWN_LAYERS)
    view_factor: Floats = derived(
        "1", "Longwave onto each radiator per emission of each", RADIATORS, RADIATORS
    )
    unstable: Profiles
    stable: Profiles


class Patch(Record):
    area: float = field("1", "Share of the cell that the patch covers", Fusion.SUM)
    age: float = field("yr", "Time since the patch was last disturbed", _AREA)
    leafiness: float = field(
        "1", "Factor on every target leaf area, from the leaf area index given for the initial stand", _AREA
    )
    site: int = field("1", "Index of the patch's soil among the cell's soils", Fusion.SHARED)
    tile: int = field(
        "1",
        "Index of the patch's tile (one soil and one set of allowed plant types), within which patches fuse",
        Fusion.SHARED,
    )
    use: int = field(
        "1",
        "Land use: 0 primary, 1 secondary, 2 pasture, 3 cropland. Only patches of the same use fuse",
        Fusion.SHARED,
    )
    scorched: float = field("1", "Share of the patch whose last disturbance was a wildfire", _AREA)
    smouldering: float = field(
        "1", "Share of the patch that small wildfires have reached, yet to become a new patch", _AREA
    )
    gap: float = field(
        "1", "Share of the patch where the canopy has fallen, yet to become a new patch", _AREA
    )
    spread: float = field("1", "Factor by which crown areas have spread in an open stand", _AREA)
    burial: float = field("m", "Snow depth for which the burial of crowns was last computed", _AREA)
    crown_snow: float = field(
        "1",
        "Share of the leaf and branch area under snow for which the crowns' optics were last computed",
        _AREA,
    )
    widest_tolerance: float = derived("1", "The widest fusion tolerance that it has had to use")
    thinning: float = derived("1", "Share of every crown's leaf area that a dry climate withholds")
    leaf_scale: float = derived("1", "Prescribed leaf area over that in full leaf; negative if none is")
    litter: Floats = field(
        "kg m-2",
        "Carbon in each litter class: dead wood by size above and below the ground, leaves, fine roots and seed",
        _AREA,
        shape=(LITTER_SLOTS,),
    )
    profile: SoilProfile
    count: int = field("1", "Number of cohorts in the patch")
    cohorts: Cohorts
    crowns: Crowns
    groups: Groups
    canopy: Canopy
    populations: Populations
    air: CanopyAir
    trunks: Trunks
    snow: Snow
    soil: Soil
    soil_carbon: SoilCarbon
    nutrients: Nutrients
    pending: Pending
    products: Products
    exposure: Exposure
