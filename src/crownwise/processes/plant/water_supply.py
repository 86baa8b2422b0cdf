r"""The supply of water by roots.

`physics.water_supply` selects how dry soil limits transpiration. Under `darcy`, the default, water flows through the
soil to each root and then through its membrane, and the greatest such flow caps transpiration (Weng et al. 2015, eqs.
B37 to B45). Under `soil_potential`, a stress factor lowers the capacity of the leaves (FATES technical note). The third
choice, `hydraulic`, is described with plant hydraulics.

A suction $s$ is a water potential with its sign turned, in metres of water. The soil layer $k$ has its middle at the
depth $z_k$ (m) and holds the share $r_k$ of a type's fine roots. Per length of root, the greatest uptake depends on the
plant type and the layer but not on the cohort. Cohorts compete because all roots crowd, and dry, the same soil.
"""

import math
from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip, log, power
from crownwise.jit.lanes import any_lane, blocks, dot, pick, splat, sum_where, total
from crownwise.jit.records import Floats
from crownwise.jit.schemes import Schemes
from crownwise.processes.ground.pedotransfer import FIELD_CAPACITY, SAXTON
from crownwise.processes.ground.quiet_soil import held_saturation
from crownwise.processes.thermodynamics import liquid_enthalpy
from crownwise.state.parameters.constants import TINY
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.soils import SoilProfile
from crownwise.state.patch import ROOT_KINDS, Patch
from crownwise.state.work import Flow, Work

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
    r"""A layer's wilting factor, which is 1 in wet soil and 0 where stomata shut (FATES technical note).

    $$w(s) = \mathrm{clip}\left(\frac{s_c - s}{s_c - s_o},\ 0,\ 1\right)$$

    Stomata are fully open up to the suction $s_o$ (`open_suction`) and shut from $s_c$ (`closed_suction`), both in m.
    """
    return clip((plant.closed_suction - suction) / (plant.closed_suction - plant.open_suction), 0.0, 1.0)


@formula
def soil_stress_factor(plant: PlantType, share: Floats, suction: Floats, layers: int, scheme: int) -> float:
    r"""Daily: the stress factor that drives phenology, wood growth and mortality (after the FATES technical note).

    $$\beta_d = \sum_k r_k\, w(\sigma s_k)$$

    $s_k$ is the layer's suction. The scale $\sigma$ is 1 under `soil_potential`, and $s_c / s_w$ under the other
    schemes, where $s_w$ (`wilting_suction`) is the wilting point in m.

    Departure: The factor stands for drought alone, so it leaves out the note's term for ice. Roots that meet a
    resistance hardly dry the soil beyond the wilting point, so the scale makes the factor reach 0 there.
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
    r"""The soil's matric flux potential times 2 pi, in kg m-1 s-1 (Weng et al. 2015, eqs. B38 and B40).

    $$\Phi(s) = 2 \pi \int_s^\infty K\, ds' = \frac{2 \pi K_s\, s_e}{n} \left(\frac{s}{s_e}\right)^{-n}, \qquad
    n = 1 + \frac{3}{b}$$

    $K$ is the hydraulic conductivity and $K_s$ its value at saturation (kg m$^{-2}$ s$^{-1}$). $s_e$ (m) and $b$ are
    the scale of suction and the exponent of Campbell's retention curve.

    Departure: The paper has Campbell's curve alone. For van Genuchten's curve, $\Phi$ is the power law that the
    integral approaches in dry soil, which is where it limits uptake; there $n = 1 + 2.5 / b$, and $1 / b$ is van
    Genuchten's exponent less 1. For Saxton's curve the power law holds from the suction $s_{33}$ of 33 kPa on, and
    wetter soil adds the integral over the curve's straight part:

    $$\Phi = \Phi(s_{33}) + 2 \pi K_s\, \frac{s_{33} - s_a}{1 - S_{33}}\, \frac{S^{2 b + 4} - S_{33}^{2 b + 4}}{2 b + 4}$$

    $S$ is the saturation, $S_{33}$ its value at $s_{33}$, and $s_a$ the suction at air entry (m).
    """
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
    r"""The uptake per length of root, in kg m-1 s-1 (Weng et al. 2015, eqs. B40, B41 and B43).

    The flow through the soil to a root equals the flow through its membrane:

    $$u = \frac{\Phi(s)}{\ln(R / r_r)} \left(1 - \left(\frac{s}{s_r}\right)^n\right) = 2 \pi r_r K_r (s_x - s_r)$$

    The suctions are $s$ in the bulk soil, $s_r$ at the root's surface and $s_x$ in its xylem. $R$ is half the distance
    between roots (m), $r_r$ (`root_radius`) is their radius (m), and $K_r$ (`root_permeability`) is the permeability of
    their membrane (kg m$^{-3}$ s$^{-1}$). Uptake is zero where $s \ge s_x$, so roots release no water. The argument
    `membrane` is $2 \pi r_r K_r$, and `spacing` is $\ln(R / r_r)$.

    Newton's method finds $s_r$, and stops at a step of 1% or after 30 iterations. The residual is convex and the first
    guess is a lower bound, so the method cannot overshoot.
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
    r"""Daily: half the distance between the fine roots in each layer, in m (Weng et al. 2015, eq. B42).

    $$R_k = \left(\frac{\pi \ell_k}{\Delta z_k}\right)^{-1/2}, \qquad \ell_k = \sum_{\text{types}} \mathrm{SRL}\, B_r\, r_k$$

    $\ell_k$ is the length of all roots in the layer per ground area (m m$^{-2}$), and $\Delta z_k$ is the layer's
    thickness (m). A type has the fine-root carbon $B_r$ (kg m$^{-2}$) and the length per carbon
    $\mathrm{SRL}$ (`specific_root_length`), in m kg$^{-1}$. Wherever $\ln(R_k / r_r)$ is used it is held to at least 1,
    so that crowded roots still meet a resistance.
    """
    for j in blocks(patch.profile.layers):
        length = splat(TINY)
        for t in range(len(plants)):
            length += patch.populations.root_carbon[t] * plants[t].specific_root_length * shares[t][j]
        patch.soil.root_length[j] = length
        patch.soil.log_spacing[j] = -0.5 * log(math.pi * length / patch.profile.thickness[j])


@formula
def soil_water_availability(patch: Patch, soil: SoilProfile, work: Work) -> None:
    r"""The limits that ice and a lack of water set on each layer's uptake (crownwise's own form).

    $$t_k = 1 - \frac{W_{ice,k}}{W_k}, \qquad u_{max,k} = \frac{0.4\, W_{av,k}}{\ell_k\, \Delta t}$$

    $t_k$ is the thawed share of the layer's water $W_k$, of which $W_{ice,k}$ is ice. $W_{av,k}$ is the liquid water,
    or the water above the residual content if that is less. All three are in kg m$^{-2}$. The bound $u_{max,k}$ (kg
    m$^{-1}$ s$^{-1}$) lets the roots take at most 40% of $W_{av,k}$ in a step of $\Delta t$ seconds.
    """
    roots, flow = work.roots, work.flow
    for j in blocks(soil.layers):
        roots.thawed[j] = 1.0 - patch.soil.ice[j] / (patch.soil.water[j] + TINY)
        roots.greatest[j] = (
            GREATEST_DRAW * flow.available[j] / (work.weather.seconds * patch.soil.root_length[j])
        )


@formula
def membrane_conductance(plant: PlantType) -> float:
    return 2.0 * math.pi * plant.root_radius * plant.root_permeability


@formula
def same_roots(one: PlantType, other: PlantType) -> bool:
    """Whether a length of either type's root takes up the same, so that one solve serves both."""
    return (
        one.root_radius == other.root_radius
        and one.root_permeability == other.root_permeability
        and one.wilting_suction == other.wilting_suction
    )


@kernel
def solve_uptake(patch: Patch, soil: SoilProfile, plant: PlantType, flow: Flow, uptake: Floats) -> None:
    membrane, log_radius = membrane_conductance(plant), log(plant.root_radius)
    for j in blocks(soil.layers):
        potential = flux_potential(soil, j, flow.suction[j], held_saturation(patch.soil, soil, j))
        spacing, xylem = (
            max(patch.soil.log_spacing[j] - log_radius, 1.0),
            plant.wilting_suction - soil.depth[j],
        )
        uptake[j] = uptake_per_length(soil, j, flow.suction[j], potential, xylem, membrane, spacing)


@kernel
def root_water_supply(
    patch: Patch, soil: SoilProfile, plants: Sequence[PlantType], shares: Floats, work: Work, scheme: int
) -> None:
    r"""The most water that each plant can draw, in kg s-1 (Weng et al. 2015, eq. B44; FATES technical note).

    $$U_{max} = \mathrm{SRL}\, C_{FR} \sum_k r_k \min(t_k u_k,\ u_{max,k})$$

    $C_{FR}$ is the plant's fine-root carbon (kg). Under `darcy`, $u_k$ is `uptake_per_length` with the xylem at the
    wilting point $s_w$ (`wilting_suction`) where it meets the ground, so that $s_x = s_w - z_k$. The soil stress factor
    $\beta$ is then 1.

    Under `soil_potential`, $\beta$ scales Vcmax, Jmax, leaf respiration and the minimum conductance:

    $$\beta = \sum_k r_k\, t_k\, w(s_k), \qquad u_k = f_U\, w(s_k)\, 2 \pi r_r K_r\, s_w$$

    The factor $f_U$ (`unstressed_supply`) makes the supply from wet soil several times the greatest that `darcy`
    allows. Under `hydraulic`, $\beta$ is 1 and the plant's hydraulics set the supply.

    Departure: Ice blocks uptake in proportion to its share of the water. Weng et al. stop uptake from a layer that
    holds any ice, and FATES scales it by the share of the pores that is free of ice and stops it below -2 °C. Neither
    source has the bound $u_{max,k}$, and FATES puts no cap on transpiration.
    """
    held = patch.soil.held
    roots, flow, populations, types = work.roots, work.flow, patch.populations, len(plants)
    for t in range(types):
        roots.temperature[t] = dot(shares[t], patch.soil.temperature, soil.layers)
        roots.supply[t], roots.sap_enthalpy[t], roots.stress[t] = 0.0, 0.0, 1.0
    if patch.canopy.lai > 0.0 and scheme != HYDRAULIC_SUPPLY:
        soil_water_availability(patch, soil, work)
    solved, kinds, darcy = -1, 0, held.uptake[0]
    for t in range(types):
        if populations.leaf_area[t] == 0.0 or scheme == HYDRAULIC_SUPPLY:
            continue
        plant = plants[t]
        if scheme == DARCY and not (solved >= 0 and same_roots(plant, plants[solved])):
            darcy = held.uptake[min(kinds, ROOT_KINDS)]
            if kinds >= ROOT_KINDS or not held.uptake_known:
                solve_uptake(patch, soil, plant, flow, darcy)
            solved, kinds = t, kinds + 1
        supply, enthalpy, stress = splat(0.0), splat(0.0), splat(0.0)
        for j in blocks(soil.layers):
            if scheme == DARCY:
                uptake = roots.thawed[j] * darcy[j]
            else:
                wilting = roots.thawed[j] * wilting_factor(plant, flow.suction[j])
                stress += wilting * shares[t][j]
                uptake = (
                    wilting * plant.unstressed_supply * membrane_conductance(plant) * plant.wilting_suction
                )
            uptake = min(uptake, roots.greatest[j]) * (plant.specific_root_length * shares[t][j])
            roots.uptake[t][j] = uptake
            supply += uptake
            enthalpy += uptake * liquid_enthalpy(patch.soil.temperature[j])
        roots.supply[t] = total(supply)
        if scheme != DARCY:
            roots.stress[t] = total(stress)
        roots.sap_enthalpy[t] = total(enthalpy) / (roots.supply[t] + TINY)
    held.uptake_known = 1

    for i in blocks(patch.groups.count):
        work.leaves.supply[i] = patch.groups.root[i] * pick(roots.supply, types, patch.groups.pft[i])
        work.leaves.stress[i] = pick(roots.stress, types, patch.groups.pft[i])
        work.leaves.sap_enthalpy[i] = pick(roots.sap_enthalpy, types, patch.groups.pft[i])


@kernel
def partition_root_uptake(patch: Patch, layers: int, types: int, work: Work) -> None:
    r"""The water that roots take from each layer, in kg m-2 s-1 (after Weng et al. 2015, eq. B44).

    $$U_k = \sum_{\text{types}} E\, \frac{r_k \min(t_k u_k,\ u_{max,k})}{\sum_j r_j \min(t_j u_j,\ u_{max,j})}$$

    $E$ is a type's transpiration (kg m$^{-2}$ s$^{-1}$).

    Departure: Where supply exceeds demand, the paper solves for the xylem potential at which uptake equals demand. Here
    the layers share the transpiration in proportion to what each could supply, which needs no second solution.
    """
    if work.report.transpiration == 0.0:
        return
    transpired = work.leaves.scratch
    for i in blocks(patch.groups.count):
        transpired[i] = patch.groups.density[i] * work.leaves.transpiration[i]
    for t in range(types):
        if work.roots.supply[t] > 0.0:
            drawing = sum_where(transpired, patch.groups.pft, t, patch.groups.count) / work.roots.supply[t]
            for j in blocks(layers):
                work.report.root_uptake[j] += drawing * work.roots.uptake[t][j]
