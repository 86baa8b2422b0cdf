"""Root water uptake by Darcy's law (Weng et al. 2015, eqs. B37 to B45).

Per length of root, the greatest uptake depends on the plant type and the soil layer but not on the
cohort. Cohorts compete because all roots crowd, and dry, the same soil.
"""

import math
from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip, log, power
from crownwise.jit.lanes import any_lane, blocks, dot, pick, splat, sum_where, total
from crownwise.jit.records import Floats
from crownwise.jit.schemes import Schemes
from crownwise.processes.ground.pedotransfer import FIELD_CAPACITY, SAXTON
from crownwise.processes.thermodynamics import liquid_enthalpy
from crownwise.state.parameters.constants import TINY
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.soils import SoilProfile
from crownwise.state.patch import Patch
from crownwise.state.work import Work

MAX_ITERATIONS = 30
#: Newton's method stops at this relative step; the error left is about its square.
TOLERANCE = 0.01
#: The most of a layer's available water that roots may take in one step.
GREATEST_DRAW = 0.4

WATER_SUPPLY = Schemes(
    "How dry soil limits transpiration. With Sperry's stomata the default is `hydraulic`",
    "darcy",
    ("darcy", "soil_potential", "hydraulic"),
)
DARCY, SOIL_POTENTIAL, HYDRAULIC_SUPPLY = map(WATER_SUPPLY.code, ("darcy", "soil_potential", "hydraulic"))


@formula
def wilting_factor(plant: PlantType, suction: float) -> float:
    """1 in wet soil and 0 where stomata shut (FATES technical note, water stress on gas exchange)."""
    return clip((plant.closed_suction - suction) / (plant.closed_suction - plant.open_suction), 0.0, 1.0)


@formula
def soil_stress_factor(plant: PlantType, share: Floats, suction: Floats, layers: int, scheme: int) -> float:
    """FATES's stress factor, for drought alone: ice is not counted against it.

    Roots that meet a resistance hardly dry the soil beyond the wilting point, so for them it reaches 0 there.
    """
    stress, suction_scale = (
        splat(0.0),
        plant.closed_suction / plant.wilting_suction if scheme != SOIL_POTENTIAL else 1.0,
    )
    for j in blocks(layers):
        stress += share[j] * wilting_factor(plant, suction_scale * suction[j])
    return total(stress)


@formula
def flux_potential(soil: SoilProfile, j: int, suction: float, saturation: float) -> float:
    """2 pi times the integral of conductivity from this suction to dry soil (eq. B40), in kg m-1 s-1."""
    if soil.retention != SAXTON:
        return soil.potential_scale[j] * power(suction, -soil.potential_exponent[j])
    knee, exponent = soil.knee[j], 2.0 * soil.pore_exponent[j] + 4.0
    straight = max(power(saturation, exponent) - power(knee, exponent), 0.0) / (exponent * (1.0 - knee))
    straight *= 2.0 * math.pi * soil.saturated_conductivity[j] * (FIELD_CAPACITY - soil.air_entry[j])
    return straight + soil.potential_scale[j] * power(
        max(suction, FIELD_CAPACITY), -soil.potential_exponent[j]
    )


@formula
def uptake_per_length(
    soil: SoilProfile, j: int, suction: float, potential: float, xylem: float, membrane: float, spacing: float
) -> float:
    """Eq. B43 in kg m-1 s-1: flow through the soil to a root equals flow through its membrane.

    Suctions are in m, `membrane` is 2 pi r Kr, and `spacing` is ln(R / r). The residual is convex in
    the suction at the root's surface and the first guess is a lower bound, so Newton cannot overshoot.
    """
    steepness, bulk = soil.potential_exponent[j], potential / (spacing * membrane)
    xylem = max(xylem, suction)
    surface, root_surface_potential = suction, bulk
    for _ in range(MAX_ITERATIONS):
        step = (
            (xylem - surface - bulk + root_surface_potential)
            * surface
            / (surface + steepness * root_surface_potential)
        )
        surface = max(surface + step, xylem - bulk)
        if not any_lane(step > TOLERANCE * surface):
            break
        root_surface_potential = bulk * power(suction / surface, steepness)
    return membrane * max(xylem - surface, 0.0)


@kernel
def refresh_root_spacing(patch: Patch, plants: Sequence[PlantType], shares: Floats) -> None:
    """Daily: how densely the roots of all types fill each layer."""
    for j in blocks(patch.profile.layers):
        length = splat(TINY)
        for t in range(len(plants)):
            length += patch.populations.root_carbon[t] * plants[t].specific_root_length * shares[t][j]
        patch.soil.root_length[j] = length
        patch.soil.log_spacing[j] = -0.5 * log(math.pi * length / patch.profile.thickness[j])


@formula
def soil_water_availability(patch: Patch, soil: SoilProfile, work: Work) -> None:
    """What each layer offers the roots of any type."""
    roots, flow = work.roots, work.flow
    for j in blocks(soil.layers):
        roots.potential[j] = flux_potential(soil, j, flow.suction[j], flow.saturation[j])
        roots.thawed[j] = 1.0 - patch.soil.ice[j] / (patch.soil.water[j] + TINY)
        roots.greatest[j] = (
            GREATEST_DRAW * flow.available[j] / (work.weather.seconds * patch.soil.root_length[j])
        )


@formula
def same_roots(one: PlantType, other: PlantType) -> bool:
    """Whether a length of either type's root takes up the same, so that one solve serves both."""
    return (
        one.root_radius == other.root_radius
        and one.root_permeability == other.root_permeability
        and one.wilting_suction == other.wilting_suction
    )


@kernel
def root_water_supply(
    patch: Patch, soil: SoilProfile, plants: Sequence[PlantType], shares: Floats, work: Work, scheme: int
) -> None:
    """The most that each cohort can draw, with its xylem at the wilting point (eq. B44).

    `shares` is each type's fraction of roots by layer. Ice blocks uptake in proportion. Under the soil-potential
    scheme the stress factor closes the stomata instead, and only a lack of water limits the supply.
    The hydraulic scheme finds its own supply, and starts from unstressed leaves.
    """
    roots, flow, populations, types = work.roots, work.flow, patch.populations, len(plants)
    for t in range(types):
        roots.temperature[t] = dot(shares[t], patch.soil.temperature, soil.layers)
        roots.supply[t], roots.sap_enthalpy[t], roots.stress[t] = 0.0, 0.0, 1.0
    if patch.canopy.lai > 0.0 and scheme != HYDRAULIC_SUPPLY:
        soil_water_availability(patch, soil, work)
    solved = -1
    for t in range(types):
        if populations.leaf_area[t] == 0.0 or scheme == HYDRAULIC_SUPPLY:
            continue
        plant = plants[t]
        membrane = 2.0 * math.pi * plant.root_radius * plant.root_permeability
        if scheme == DARCY and not (solved >= 0 and same_roots(plant, plants[solved])):
            solved, log_radius = t, log(plant.root_radius)
            for j in blocks(soil.layers):
                spacing = max(patch.soil.log_spacing[j] - log_radius, 1.0)
                xylem = plant.wilting_suction - soil.depth[j]
                roots.darcy[j] = uptake_per_length(
                    soil, j, flow.suction[j], roots.potential[j], xylem, membrane, spacing
                )
        supply, enthalpy, stress = splat(0.0), splat(0.0), splat(0.0)
        for j in blocks(soil.layers):
            if scheme == DARCY:
                uptake = roots.thawed[j] * roots.darcy[j]
            else:
                wilting = roots.thawed[j] * wilting_factor(plant, flow.suction[j])
                stress += wilting * shares[t][j]
                uptake = wilting * plant.unstressed_supply * membrane * plant.wilting_suction
            uptake = min(uptake, roots.greatest[j]) * (plant.specific_root_length * shares[t][j])
            roots.uptake[t][j] = uptake
            supply += uptake
            enthalpy += uptake * liquid_enthalpy(patch.soil.temperature[j])
        roots.supply[t] = total(supply)
        if scheme != DARCY:
            roots.stress[t] = total(stress)
        roots.sap_enthalpy[t] = total(enthalpy) / (roots.supply[t] + TINY)

    for i in blocks(patch.count):
        work.leaves.supply[i] = patch.cohorts.root[i] * pick(roots.supply, types, patch.cohorts.pft[i])
        work.leaves.stress[i] = pick(roots.stress, types, patch.cohorts.pft[i])
        work.leaves.sap_enthalpy[i] = pick(roots.sap_enthalpy, types, patch.cohorts.pft[i])


@kernel
def partition_root_uptake(patch: Patch, layers: int, types: int, work: Work) -> None:
    """Draw each type's transpiration from the layers in proportion to what each could supply."""
    if work.report.transpiration == 0.0:
        return
    transpired = work.leaves.scratch
    for i in blocks(patch.count):
        transpired[i] = patch.cohorts.density[i] * work.leaves.transpiration[i]
    for t in range(types):
        if work.roots.supply[t] > 0.0:
            drawing = sum_where(transpired, patch.cohorts.pft, t, patch.count) / work.roots.supply[t]
            for j in blocks(layers):
                work.report.root_uptake[j] += drawing * work.roots.uptake[t][j]
