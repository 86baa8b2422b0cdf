"""From the soil to the root crown: a rhizosphere and a root in each layer (medfate, eqs. 11.18 and 11.19).

A root's flow is linear in the Kirchhoff potential of its curve. The rhizosphere, which is Darcy's flow to a root (Weng et
al. 2015, eq. B40), is made linear in it too, by the secant to where the type's roots were in the last step.
A whole root system is then one conductance and one Kirchhoff potential, and per root carbon these are the type's.
"""

import math
from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import exp, log
from crownwise.jit.lanes import any_lane, blocks, splat, total, where
from crownwise.jit.records import Floats
from crownwise.processes.plant.hydraulics.vulnerability import Curve, curve_of, evaluate
from crownwise.processes.plant.water_supply import soil_water_availability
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
    """A layer's conductance per root length (kg m-1 s-1 MPa-1), and the Kirchhoff potential and conductance of its roots.

    `suction` is the soil's (m), `crown` the root crown's (MPa), `root` the roots' own conductance, and
    `potential` the soil's matric flux potential over ln(R / r).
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
    """Ice blocks a layer in proportion. Roots let go of soil that would cavitate them (medfate, section 13.6)."""
    soil, roots, network, flow = patch.profile, work.roots, work.network, work.flow
    soil_water_availability(patch, soil, work)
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
