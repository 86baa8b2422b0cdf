r"""The root system.

In each soil layer, water crosses the soil around the roots (the rhizosphere) and then the roots themselves. The layers
join in parallel at the root crown (medfate reference book, eqs. 11.18 and 11.19). A root's flow is linear in the
Kirchhoff potential $F_r$ of its vulnerability curve. The rhizosphere's flow is made linear in $F_r$ too, so that a
whole root system reduces to one conductance and one Kirchhoff potential. Per fine-root carbon, all plants of a type in
a patch share these.

Suctions $s$ in the soil are in metres of water. At the depth $z_k$ (m) of layer $k$, a suction $s$ corresponds to
$\psi_k(s) = \rho_w g (s + z_k)$ at the level of the ground, where $\rho_w g$ is 0.0098 MPa m$^{-1}$.
"""

import math
from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import exp, log
from crownwise.jit.lanes import any_lane, blocks, splat, total, where
from crownwise.jit.records import Floats
from crownwise.processes.ground.quiet_soil import held_saturation
from crownwise.processes.plant.hydraulics.vulnerability import Curve, curve_of, evaluate
from crownwise.processes.plant.water_supply import flux_potential, soil_water_availability
from crownwise.processes.thermodynamics import liquid_enthalpy
from crownwise.state.parameters.constants import MEGAPASCALS_PER_METRE, TINY
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.soils import SoilProfile
from crownwise.state.patch import Patch
from crownwise.state.work import Work

MAX_ITERATIONS = 20
#: The search stops at this step in the logarithm of suction. The secant's error is of about its square.
TOLERANCE = 0.02
#: A root's surface has at least this suction (m).
WETTEST = 0.01
#: Weights the tangent, which takes over from the secant where nothing flows.
TANGENT = 1e-6


@formula
def rhizosphere_and_root(
    table: Floats,
    curve: Curve,
    soil: SoilProfile,
    j: int,
    suction: float,
    crown: float,
    root: float,
    potential: float,
) -> tuple[float, float, float]:
    r"""A layer's conductance per root length, in kg m-1 s-1 MPa-1 (medfate, eq. 11.18; Weng et al. 2015, eq. B40).

    The suction $s_r$ at the root's surface makes the flow $u$ through the soil equal to the flow through the root:

    $$u = \frac{\Phi(s_k)}{\ln(R_k / r_r)} \left(1 - \left(\frac{s_k}{s_r}\right)^n\right) =
    \kappa_r \left(F_r(\psi_k(s_r)) - F_r(\psi_c)\right)$$

    $s_k$ is the layer's suction, and $\psi_c$ is the suction that the type's root crowns had in the last step. The
    matric flux potential $\Phi$, its exponent $n$ and the half-distance $R_k$ between roots are those of the `darcy`
    supply. The roots' own conductance is $\kappa_r = 2 \pi r_r k_{root}$, with the radius $r_r$ (`root_radius`) in m
    and the conductance per surface $k_{root}$ (`root_conductance`) in kg m$^{-2}$ s$^{-1}$ MPa$^{-1}$. In series, soil
    and root have the conductance

    $$\kappa_k = \left(\frac{1}{\kappa_r} + \frac{F_k - F_r(\psi_k(s_r))}{u}\right)^{-1}, \qquad F_k = F_r(\psi_k(s_k))$$

    Where nothing flows, the tangent takes the place of this secant. Newton's method, safeguarded by bisection, finds
    $\ln s_r$ and stops at a step of 0.02 or after 20 iterations. The function also returns $F_k$ and the roots'
    relative conductance at the layer's suction. Its arguments `suction`, `crown`, `root` and `potential` are $s_k$,
    $\psi_c$, $\kappa_r$ and $\Phi(s_k) / \ln(R_k / r_r)$.

    Departure: The book gives the rhizosphere a van Genuchten curve, and solves all layers together for every flow. Here
    the rhizosphere is Weng's, and is made linear about the last step's root suction, so the root system needs no
    iteration across its layers. The roots' conductance follows the length of the fine roots.
    """
    depth, steepness = soil.depth[j], soil.potential_exponent[j]
    crown_kirchhoff = evaluate(table, curve, crown)[0]
    bulk_kirchhoff, bulk_conductance, _ = evaluate(table, curve, MEGAPASCALS_PER_METRE * (suction + depth))
    # The unknown is the logarithm of the suction at the root's surface over the soil's.
    farthest = log(max(crown * (1.0 / MEGAPASCALS_PER_METRE) - depth, WETTEST) / suction)
    low, high, log_ratio = min(farthest, 0.0), max(farthest, 0.0), splat(0.0)
    kirchhoff, conductance, surface, root_surface_potential = (
        bulk_kirchhoff,
        bulk_conductance,
        suction,
        potential,
    )
    for _ in range(MAX_ITERATIONS):
        surplus = potential - root_surface_potential - root * (kirchhoff - crown_kirchhoff)
        low, high = where(surplus < 0.0, log_ratio, low), where(surplus < 0.0, high, log_ratio)
        newton = log_ratio - surplus / (
            steepness * root_surface_potential + root * conductance * MEGAPASCALS_PER_METRE * surface + TINY
        )
        step = where((newton >= low) & (newton <= high), newton, 0.5 * (low + high)) - log_ratio
        # Toward wet soil the potential is exponential, and Newton would leap too far and then creep back.
        log_ratio += max(step, -2.0 / steepness)
        surface, root_surface_potential = suction * exp(log_ratio), potential * exp(-steepness * log_ratio)
        kirchhoff, conductance, _ = evaluate(table, curve, MEGAPASCALS_PER_METRE * (surface + depth))
        if not any_lane(abs(step) > TOLERANCE):
            break
    in_soil = abs(potential - root_surface_potential) + TANGENT * steepness * potential
    in_root = abs(bulk_kirchhoff - kirchhoff) + TANGENT * bulk_conductance * MEGAPASCALS_PER_METRE * suction
    return root * in_soil / (in_soil + root * in_root + TINY), bulk_kirchhoff, bulk_conductance


@kernel
def root_system_conductance(patch: Patch, plants: Sequence[PlantType], shares: Floats, work: Work) -> None:
    r"""Each type's root conductance per fine-root carbon, in kg s-1 MPa-1 kg-1 (medfate, eq. 11.19 and section 13.6).

    $$G_k = \mathrm{SRL}\, r_k \min\left(o_k\, t_k\, \kappa_k,\ \frac{u_{max,k}}{F_k}\right), \qquad G = \sum_k G_k, \qquad
    F_{soil} = \frac{1}{G} \sum_k G_k F_k$$

    $\mathrm{SRL}$ (`specific_root_length`) is in m kg$^{-1}$, and $r_k$ is the layer's share of the roots. The thawed
    share $t_k$ of the layer's water and the greatest uptake $u_{max,k}$ come from `soil_water_availability`. The factor
    $o_k$ is

    $$o_k = \begin{cases} 0 & \text{if } k_r(\psi_k(s_k)) < p_{root} \\ f_{out} & \text{else if } \psi_k(s_k) > \psi_c \\
    1 & \text{otherwise} \end{cases}$$

    Roots thus let go of a layer in which their relative conductance would be below $p_{root}$ (`root_disconnection`).

    Departure: In the book, water leaves roots as easily as it enters them. Here the conductance into a layer that is
    drier than the root crown is multiplied by $f_{out}$ (`root_outflow`). Ice blocks a layer in proportion, and the
    bound keeps a step from emptying it.
    """
    soil, roots, network, flow = patch.profile, work.roots, work.network, work.flow
    soil_water_availability(patch, soil, work)
    for j in blocks(soil.layers):
        roots.potential[j] = flux_potential(soil, j, flow.suction[j], held_saturation(patch.soil, soil, j))
    for t in range(len(plants)):
        network.conductance[t] = network.kirchhoff[t] = roots.sap_enthalpy[t] = 0.0
        if patch.populations.root_carbon[t] == 0.0:
            continue
        plant, crown = plants[t], splat(patch.populations.crown_suction[t])
        curve = curve_of(network.curves, splat(t), splat(-plant.stem_p50 * plant.root_p50_ratio))
        root = 2.0 * math.pi * plant.root_radius * plant.root_conductance
        whole, weighted_kirchhoff, enthalpy = splat(0.0), splat(0.0), splat(0.0)
        for j in blocks(soil.layers):
            spacing = max(patch.soil.log_spacing[j] - log(plant.root_radius), 1.0)
            conductance, kirchhoff, intact = rhizosphere_and_root(
                network.curves, curve, soil, j, flow.suction[j], crown, root, roots.potential[j] / spacing
            )
            outward = MEGAPASCALS_PER_METRE * (flow.suction[j] + soil.depth[j]) > crown
            conductance *= where(
                intact < plant.root_disconnection, 0.0, where(outward, plant.root_outflow, 1.0)
            )
            conductance *= roots.thawed[j]
            most = roots.greatest[j] / (kirchhoff + TINY)
            conductance = min(conductance, most) * plant.specific_root_length * shares[t][j]
            network.layer_conductance[t][j], network.layer_kirchhoff[t][j] = conductance, kirchhoff
            whole, weighted_kirchhoff = whole + conductance, weighted_kirchhoff + conductance * kirchhoff
            enthalpy += shares[t][j] * liquid_enthalpy(max(patch.soil.temperature[j], 0.0))
        network.conductance[t] = total(whole)
        network.kirchhoff[t] = total(weighted_kirchhoff) / (total(whole) + TINY)
        roots.sap_enthalpy[t] = total(enthalpy)
