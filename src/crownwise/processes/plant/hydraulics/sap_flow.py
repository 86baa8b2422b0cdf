r"""Sap flow and the plant's store of water.

Once the energy balance has given a step's transpiration, the flow of sap and the change in the plant's store are solved
together. The soil layers then give up the water that the roots took. The conductances $K$, the Kirchhoff potentials $F$
and the suctions $\psi_c$ (root crown), $\psi_t$ (top of the stem) and $\psi_g$ (gravity) are those of `supply_point`.
$W$ is the water in one plant (kg), and $\Delta t$ is the step (s).
"""

from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip
from crownwise.jit.lanes import any_lane, blocks, dot, gather, pick, splat, sum_where, total
from crownwise.processes.plant.hydraulics.network import Path
from crownwise.processes.plant.hydraulics.tissue_water import leaf_capacity, leaf_water, stem_water
from crownwise.processes.plant.hydraulics.vulnerability import (
    TABLE_RANGE,
    curve_of,
    evaluate,
    evaluate_stem,
    invert,
)
from crownwise.processes.thermodynamics import liquid_enthalpy
from crownwise.state.parameters.constants import TINY
from crownwise.state.parameters.plants import PlantType
from crownwise.state.patch import Patch
from crownwise.state.work import Work

MAX_ITERATIONS = 30
#: Newton's method stops at this step (MPa). What error is left stays in the store, and the next step meets it.
TOLERANCE = 2e-3
#: The first iteration's greatest step, over the suction plus the stem's P50, and the factor on it in each later one.
FIRST_STEP_LIMIT, STEP_LIMIT_DECAY = 0.3, 0.9
#: The least relative conductance in Newton's slopes.
FLOOR = 1e-6
#: The most of a plant's spare water, and of a soil layer's, that one step may take.
GREATEST_DRAW = 0.2


@kernel
def stored_water(
    patch: Patch,
    plants: Sequence[PlantType],
    work: Work,
    i: int,
    suction: float,
    conducting: float,
    slope: float,
) -> tuple[float, float]:
    r"""A plant's water at a suction, in kg, and its fall per MPa (medfate, eq. 11.15).

    $$S(\psi_t) = W_l\, \theta_l(\psi_t) + W_s\, \theta_s(\psi_t)$$

    $W_l$ and $W_s$ are the water of the leaves and the sapwood at saturation (kg), and $\theta_l$ and $\theta_s$ are
    their relative water contents.

    Departure: The book gives stem and leaves stores of their own. Here both store their water at the suction of the top
    of the stem, and the conduits of both empty along the stem's vulnerability curve.
    """
    plant = gather(plants, patch.groups.pft[i])
    in_leaves = leaf_capacity(plant, patch.groups.leaf_area[i], patch.groups.shade[i])
    in_stem = work.stems.capacity[i] - in_leaves
    leaf, stem = leaf_water(plant, suction, conducting, slope), stem_water(plant, suction, conducting, slope)
    return in_leaves * leaf[0] + in_stem * stem[0], in_leaves * leaf[1] + in_stem * stem[1]


@formula
def greatest_transpiration(
    patch: Patch, plants: Sequence[PlantType], work: Work, path: Path, i: int
) -> float:
    r"""The upper bound on a plant's transpiration in a step, in kg s-1 (crownwise's own form).

    $$U_{max} = \max_{f \in \lbrace 0.5,\ 0.9 \rbrace} \min\left(f K_r F_{soil},\ K_s F_s(\psi_f + \psi_g)\right) +
    \frac{0.2 \max(W - S_{dry},\ 0)}{\Delta t}$$

    The first term is a flow that roots and stem are sure to carry. In it, $\psi_f$ is the suction of the root crown at
    which the roots carry the share $f$ of their greatest flow. The second term is a fifth of the water that the plant
    can spare. $S_{dry}$ is the water left at eight times the suction that halves the stem's conductance, when the
    conduits are empty.
    """
    table, carried = work.network.curves, splat(0.0)
    for used in (0.5, 0.9):
        crown = invert(table, path.root, (1.0 - used) * path.soil_kirchhoff)[0]
        by_stem = path.stem_conductance * evaluate_stem(table, path.stem, crown + path.gravity)[0]
        carried = max(carried, min(used * path.root_conductance * path.soil_kirchhoff, by_stem))
    driest = stored_water(patch, plants, work, i, TABLE_RANGE * path.stem.curve.p50, splat(0.0), splat(0.0))[
        0
    ]
    return carried + GREATEST_DRAW * max(work.stems.sap[i] - driest, 0.0) / work.weather.seconds


@kernel
def solve_plant_water(patch: Patch, plants: Sequence[PlantType], work: Work, path: Path, i: int) -> float:
    r"""A step of one plant's water by backward Euler (medfate, eq. 11.20). Returns the root crown's suction, in MPa.

    $$U = K_r \left(F_{soil} - F_r(\psi_c)\right) = K_s \left(F_s(\psi_c + \psi_g) - F_s(\psi_t)\right) =
    E + \frac{S(\psi_t) - W}{\Delta t}$$

    $U$ is the uptake and $E$ the transpiration (kg s$^{-1}$). Newton's method, with limited steps, solves for $\psi_c$
    and $\psi_t$, and stops at a step of 0.002 MPa. After 30 iterations the step is reported as unconverged. The uptake
    is then held to at most $K_r F_{soil}$, and to at least what keeps the store from going negative. The store and the
    share $e$ of the stem's conductance that is lost become

    $$W \leftarrow W + (U - E)\, \Delta t, \qquad e \leftarrow 1 - k_s(\psi_t)$$

    Water is thus conserved exactly, and the next step makes up for any error of the solution. Without
    `physics.refilling`, $k_s$ is capped by past embolism, so $e$ cannot fall here.

    Departure: The solution is implicit, which is stable at any step. The embolism is that at the top of the stem,
    whereas the book's eq. 13.10 takes it at the root crown.
    """
    groups, stems, table, seconds = patch.groups, work.stems, work.network.curves, work.weather.seconds
    transpiration, p50 = work.leaves.transpiration[i], path.stem.curve.p50
    crown, top = pick(patch.populations.crown_suction, len(plants), groups.pft[i]), stems.suction[i]
    uptake, step_limit = splat(0.0), FIRST_STEP_LIMIT
    for _ in range(MAX_ITERATIONS):
        crown_kirchhoff, root_end, _ = evaluate(table, path.root, crown)
        base_kirchhoff, stem_start, _ = evaluate_stem(table, path.stem, crown + path.gravity)
        top_kirchhoff, stem_end, slope = evaluate_stem(table, path.stem, top)
        water, capacity = stored_water(patch, plants, work, i, top, stem_end, slope)
        uptake = path.root_conductance * (path.soil_kirchhoff - crown_kirchhoff)
        stem_flow = path.stem_conductance * (base_kirchhoff - top_kirchhoff)
        at_crown, at_top = uptake - stem_flow, (water - stems.sap[i]) / seconds - stem_flow + transpiration
        root = path.root_conductance * max(root_end, FLOOR)
        lower, upper = (
            path.stem_conductance * max(stem_start, FLOOR),
            path.stem_conductance * max(stem_end, FLOOR),
        )
        storing = capacity / seconds
        inverse = 1.0 / (root * (storing + upper) + lower * storing + TINY * TINY)
        top_step = ((root + lower) * at_top - lower * at_crown) * inverse
        limit = step_limit * (p50 + abs(top))
        top_step = clip(clip(top_step, -limit, limit), -p50 - top, TABLE_RANGE * p50 - top)
        crown_step = clip((upper * top_step - at_crown) / (root + lower), -limit, limit)
        crown, top, step_limit = crown + crown_step, top + top_step, step_limit * STEP_LIMIT_DECAY
        uptake += path.root_conductance * root_end * crown_step
        # The crown's suction counts for as much as it moves the flows, which is nothing once roots and stem are spent.
        weight = min(
            (path.root_conductance * root_end + path.stem_conductance * stem_start) / (storing + upper), 1.0
        )
        if not any_lane(groups.density[i] * (max(abs(top_step), weight * abs(crown_step)) - TOLERANCE) > 0.0):
            break
    else:
        work.report.unconverged = 1.0

    uptake = max(
        min(uptake, path.root_conductance * path.soil_kirchhoff), transpiration - stems.sap[i] / seconds
    )
    stems.uptake[i] = uptake
    stems.sap[i] += seconds * (uptake - transpiration)
    stems.suction[i] = top
    _, stems.conducting[i], stems.slope[i] = evaluate(table, path.stem.curve, top)
    return crown


@formula
def fill_new_tissue(patch: Patch, work: Work) -> float:
    r"""Draw the water that new tissue is owed from the soil, and return it in kg m-2 (crownwise's own form).

    $$\Delta W_k = W_{av,k} \min\left(\frac{W_{owed}}{N}\, \frac{d_k}{\sum_j d_j W_{av,j}},\ 0.05\right)$$

    Layer $k$ has the available water $W_{av,k}$ (kg m$^{-2}$) and the root length per volume $d_k$ (m m$^{-3}$), and
    gives $\Delta W_k$. The debt $W_{owed}$ (kg m$^{-2}$) is spread over the $N$ steps that are left in the day. What
    dry soil cannot give stays owed.
    """
    soil, seconds, weights = patch.profile, work.weather.seconds, splat(0.0)
    for j in blocks(soil.layers):
        weights += patch.soil.root_length[j] * work.flow.available[j] / soil.thickness[j]
    wanted, drawn = patch.pending.sap_owed / (work.weather.steps_left * total(weights) + TINY), splat(0.0)
    for j in blocks(soil.layers):
        taken = work.flow.available[j] * min(
            wanted * patch.soil.root_length[j] / soil.thickness[j], GREATEST_DRAW / 4.0
        )
        work.report.root_uptake[j] += taken / seconds
        drawn += taken
    patch.pending.sap_owed -= total(drawn)
    return total(drawn)


@kernel
def draw_from_soil(patch: Patch, plants: Sequence[PlantType], work: Work) -> None:
    r"""Each layer's uptake, in kg m-2 s-1, which is negative where roots give water back (after medfate, eq. 11.19).

    $$U_k = \sum_{\text{types}} G_k \left(\frac{U_{type}}{G} + B_r (F_k - F_{soil})\right)$$

    $U_{type}$ is the uptake of all plants of a type (kg m$^{-2}$ s$^{-1}$), and $B_r$ is their fine-root carbon (kg
    m$^{-2}$). $G_k$, $G$, $F_k$ and $F_{soil}$ come from `root_system_conductance`. The second term sums to zero over
    the layers: it is the hydraulic redistribution from wet soil to dry. The type's root-crown suction for the next step
    is the one at which $F_r(\psi_c) = F_{soil} - U_{type} / (B_r G)$.

    Stored sap holds no heat, so the heat that uptake brings beyond what transpiration takes returns to the ground.
    """
    groups, network, report, layers = patch.groups, work.network, work.report, patch.profile.layers
    heat = splat(0.0)
    for i in blocks(groups.count):
        work.leaves.scratch[i] = groups.density[i] * work.stems.uptake[i]
        heat -= groups.density[i] * work.leaves.transpiration[i] * work.leaves.sap_enthalpy[i]
    for t in range(len(plants)):
        roots, plant = patch.populations.root_carbon[t], plants[t]
        if roots == 0.0:
            continue
        drawn = sum_where(work.leaves.scratch, groups.pft, t, groups.count) / (network.conductance[t] + TINY)
        for j in blocks(layers):
            redistribution = roots * (network.layer_kirchhoff[t][j] - network.kirchhoff[t])
            report.root_uptake[j] += network.layer_conductance[t][j] * (drawn + redistribution)
        if roots * network.conductance[t] > TINY:
            curve = curve_of(network.curves, float(t), -plant.stem_p50 * plant.root_p50_ratio)
            patch.populations.crown_suction[t] = invert(
                network.curves, curve, network.kirchhoff[t] - drawn / roots
            )[0]
    filled = fill_new_tissue(patch, work)
    for j in blocks(layers):
        heat += report.root_uptake[j] * liquid_enthalpy(patch.soil.temperature[j])
    patch.pending.enthalpy += work.weather.seconds * total(heat)
    report.sap_flow = dot(groups.density, work.stems.uptake, groups.count)
    transpired = dot(groups.density, work.leaves.transpiration, groups.count)
    report.sap_gain = report.sap_flow - transpired + filled / work.weather.seconds
