"""How leaves follow the supply of water: their capacity from day to day, and their area over the years."""

from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip
from crownwise.jit.records import Floats
from crownwise.processes.ground.retention import saturation_at
from crownwise.processes.plant import allometry
from crownwise.state.cell import Aridity
from crownwise.state.parameters.constants import TINY, WHOLE_YEAR
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch
from crownwise.state.report import Report


@kernel
def root_zone_depletion(patch: Patch, plant: PlantType, shares: Floats) -> float:
    r"""One less the relative extractable water, as a mean over the roots (Granier et al. 1999).

    $$1 - R = \sum_k r_k\, \mathrm{clip}\left(\frac{W_{fc} - W}{W_{fc} - W_w},\ 0,\ 1\right)_k$$

    $r_k$ is a layer's share of the roots, $W$ its water, and $W_w$ that at the type's `wilting_suction`.
    """
    soil, depletion = patch.profile, 0.0
    for k in range(soil.layers):
        lacking = soil.drained_water[k] - patch.soil.water[k]
        if lacking > 0.0:
            wilted = soil.saturated_water[k] * saturation_at(soil, k, plant.wilting_suction)
            depletion += shares[k] * lacking / max(soil.drained_water[k] - wilted, lacking)
    return depletion


@formula
def drought_vigour(plant: PlantType, depletion: float) -> float:
    r"""Leaves lose capacity, and stomata close with it, once the extractable water $R$ is below $R_c$.

    $$v = v_0 + (1 - v_0) \min(R / R_c,\ 1)$$

    Granier et al. (1999) found $R_c$ near 0.4, and Zhou et al. (2013) that capacity falls as well as conductance.
    """
    return plant.parched_vigour + (1.0 - plant.parched_vigour) * min(
        (1.0 - depletion) / plant.ample_water, 1.0
    )


@formula
def remember_aridity(aridity: Aridity, today: Report, depletion: float, params: Parameters) -> None:
    """Daily. A year's supply is its precipitation and run-on, or its evaporation where groundwater makes that more."""
    demand = today.potential_evaporation / today.weight
    aridity.days += 1.0
    aridity.received += (today.precipitation + today.run_on) / today.weight
    aridity.evaporated += today.evaporation / today.weight
    aridity.demanded += demand
    aridity.depleted += demand * depletion
    if aridity.days % WHOLE_YEAR == 0.0:
        years = min(aridity.days / WHOLE_YEAR, params.climate_memory)
        aridity.supply += (max(aridity.received, aridity.evaporated) / WHOLE_YEAR - aridity.supply) / years
        aridity.demand += (aridity.demanded / WHOLE_YEAR - aridity.demand) / years
        aridity.depletion += (aridity.depleted / (aridity.demanded + TINY) - aridity.depletion) / years
        aridity.received = aridity.evaporated = aridity.demanded = aridity.depleted = 0.0


@kernel
def leaf_allowance(patch: Patch, plants: Sequence[PlantType], aridity: Aridity, params: Parameters) -> float:
    r"""The factor on every crown's leaf area that holds the stand to what its water supports.

    $$\sum_i \frac{L_i}{c_i} \le \frac{P}{E_0} \max\left(\frac{D_0}{D},\ 1\right)$$

    In dry climates the leaf area $L$ is a type's `lai_per_wetness` $c$ times the supply $P$ over the potential
    evaporation $E_0$ (Grier and Running 1977; Specht and Specht 1989). The last factor lifts the limit where the root
    zone's mean depletion $D$ stays small, as over a water table. Until a run has seen a year there is no limit.
    """
    if aridity.demand * aridity.depletion <= 0.0:
        return 1.0
    supported = aridity.supply / aridity.demand * max(params.arid_depletion / aridity.depletion, 1.0)
    cohorts, wanted = patch.cohorts, TINY
    for i in range(patch.count):
        plant = plants[int(cohorts.pft[i])]
        lai = cohorts.trim[i] * allometry.layer_lai(plant, cohorts.layer[i])
        wanted += cohorts.density[i] * patch.crowns.area[i] / patch.spread * lai / plant.lai_per_wetness
    return clip(supported / (patch.leafiness * wanted), params.least_leaf_allowance, 1.0)
