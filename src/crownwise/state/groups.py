"""Groups of like crowns, for which the half-hourly step works out one exchange of energy, water and carbon."""

from crownwise.jit.records import Floats, Integers, Record, derived
from crownwise.state.cohorts import CAPACITY


class CrownOptics(Record, length=CAPACITY):
    """One waveband's two-stream properties of each group's crowns."""

    attenuation: Floats = derived("1", "Loss from a diffuse stream per plant area")
    backscatter: Floats = derived("1", "Transfer to the opposite stream per plant area")
    reflectance: Floats = derived("1", "Reflectance for diffuse light")
    transmittance: Floats = derived("1", "Transmittance for diffuse light")


class Groups(Record, length=CAPACITY):
    """Amounts are those of the group's mean plant. The rest of the last block has no plants and no area."""

    count: int = derived("1", "Number of groups")
    mixed: int = derived("1", "1 once a step has pooled the water and enthalpy of each group's cohorts")
    first: Integers = derived("1", "Index of its first cohort")
    density: Floats = derived("m-2", "Plants per ground area of the patch")
    pft: Floats = derived("1", "Index of the plant type")
    layer: Floats = derived("1", "Crown layer, 0 for the canopy")
    area: Floats = derived("m2", "Crown area")
    leaf_area: Floats = derived("m2", "One-sided leaf area above the snow")
    wood_area: Floats = derived("m2", "Projected branch area above the snow")
    root: Floats = derived("kg", "Carbon in fine roots")
    heat_capacity: Floats = derived("J K-1", "Heat capacity of the dry crown")
    shade: Floats = derived("1", "Shade to which the leaves are acclimated")
    activity: Floats = derived("1", "Factor on photosynthesis, from winter dormancy and the leaves' age")
    leaf_respiration: Floats = derived("1", "Leaf respiration over Vcmax at 25 °C, after acclimation")
    top_capacity: Floats = derived("mol m-2 s-1", "Vcmax at 25 °C of the crown's top leaves")
    capacity_depth: Floats = derived("1", "How many times it falls by e from there to the lowest leaves")
    bottom_capacity: Floats = derived("1", "That of the lowest leaves over that of the top ones")
    halved_light: Floats = derived("1", "Light that a crown half as dense would absorb, over this one's")
    thermal_area: Floats = derived("m2", "Crown area times its longwave emissivity")
    leaf_light_share: Floats = derived("1", "The leaves' share of the visible light that a crown absorbs")
    forced_convection: Floats = derived("m0.5 s-0.5", "Forced boundary-layer conductance over the root of u*")
    visible: CrownOptics
    infrared: CrownOptics
