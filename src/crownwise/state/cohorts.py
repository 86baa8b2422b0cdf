"""The cohorts of one patch: what they hold, and what follows from it each day.

Every field is a float array, so a cohort is one column of a table that can be copied, sorted and fused
without naming its fields. Slots past the last cohort hold zeros.
"""

from crownwise.jit.records import Floats, Fusion, Integers, Record, derived, field

CAPACITY = 96
MAX_TYPES = 32
MAX_CROWN_LAYERS = 4


class Cohorts(Record, length=CAPACITY):
    """Amounts are per plant."""

    density: Floats = field("m-2", "Plants per ground area of the patch", Fusion.SUM)
    pft: Floats = field("1", "Index of the plant type", Fusion.SHARED)
    layer: Floats = field("1", "Crown layer, 0 for the canopy")
    dbh: Floats = field("m", "Stem diameter")
    dbh_variance: Floats = field(
        "m2", "Variance of stem diameter among the cohort's plants", Fusion.BY_PLANTS
    )
    moving: Floats = derived("m-2", "Plants about to change layers")
    age: Floats = field(
        "yr", "Time since the plants were recruited, or since the run began", Fusion.BY_PLANTS
    )
    trim: Floats = field("1", "Factor on the target leaf area, from canopy trimming", Fusion.BY_PLANTS)
    margin: Floats = field(
        "kg m-2",
        "This year's net carbon gain per area of the crown's lowest leaves, for canopy trimming",
        Fusion.BY_PLANTS,
    )
    target_lai: Floats = field("1", "Leaf area per crown area that the plant aims for", Fusion.BY_PLANTS)
    shade: Floats = field(
        "1",
        "Shade to which the plant is acclimated: minus the logarithm of its share of daylight",
        Fusion.BY_PLANTS,
    )
    increment: Floats = field("m yr-1", "Running mean of the growth in stem diameter", Fusion.BY_PLANTS)
    leaf: Floats = field("kg", "Carbon in leaves", Fusion.BY_PLANTS)
    root: Floats = field("kg", "Carbon in fine roots", Fusion.BY_PLANTS)
    sapwood: Floats = field("kg", "Carbon in sapwood", Fusion.BY_PLANTS)
    heartwood: Floats = field("kg", "Carbon in heartwood", Fusion.BY_PLANTS)
    storage: Floats = field(
        "kg",
        "Stored (non-structural) carbon; under sink-limited growth, only the fast pool",
        Fusion.BY_PLANTS,
    )
    slow_storage: Floats = field(
        "kg", "Slow pool of stored carbon, under sink-limited growth", Fusion.BY_PLANTS
    )
    nitrogen: Floats = field("kg", "Nitrogen in all tissues and the reserve", Fusion.BY_PLANTS)
    phosphorus: Floats = field("kg", "Phosphorus in all tissues and the reserve", Fusion.BY_PLANTS)
    stretch: Floats = field(
        "1", "Relative departure of height from the allometry, under sink-limited growth", Fusion.BY_PLANTS
    )
    breadth: Floats = field(
        "1",
        "Relative departure of crown area from the allometry, under sink-limited growth",
        Fusion.BY_PLANTS,
    )
    sap: Floats = field("kg", "Water in leaves and sapwood", Fusion.BY_PLANTS)
    sap_capacity: Floats = field("kg", "Water that leaves and sapwood hold at saturation", Fusion.BY_PLANTS)
    stem_suction: Floats = field("MPa", "Suction at the top of the stem", Fusion.BY_PLANTS)
    embolism: Floats = field("1", "Share of the stem's hydraulic conductance that is lost", Fusion.BY_PLANTS)
    failure_days: Floats = field(
        "d", "This month's days of lethal embolism, weighted by severity", Fusion.BY_PLANTS
    )
    water: Floats = field("kg", "Intercepted water and snow on the crown", Fusion.BY_PLANTS)
    enthalpy: Floats = field("J", "Enthalpy of the crown and its intercepted water", Fusion.BY_PLANTS)
    heat_capacity: Floats = field("J K-1", "Heat capacity of the dry crown", Fusion.BY_PLANTS)


COHORT_FIELDS = len(Cohorts.fields)
FUSED_BY_PLANTS = tuple(declared.fusion is Fusion.BY_PLANTS for declared in Cohorts.fields.values())


class Crowns(Record, length=CAPACITY):
    """What follows each day from a cohort's carbon, and its part in its group of crowns. Amounts are per plant."""

    area: Floats = derived("m2", "Crown area, squeezed where a layer would overflow")
    height: Floats = derived("m", "Height")
    full_leaf_area: Floats = derived("m2", "Leaf area in full leaf")
    leaf_area: Floats = derived("m2", "One-sided leaf area above the snow")
    wood_area: Floats = derived("m2", "Projected branch area above the snow")
    sapwood_respiration: Floats = derived("kg s-1", "Sapwood respiration at 15 °C")
    root_respiration: Floats = derived("kg s-1", "Fine-root respiration at 15 °C")
    group: Integers = derived("1", "Index of its group")
    light_share: Floats = derived("1", "Light absorbed by leaves over that of the group's mean plant")
    respiration_share: Floats = derived("1", "Leaf respiration over that of the group's mean plant")
