r"""The stems of a group of crowns.

The flow of sap is solved for the mean plant of each group of like crowns, whose members are then also alike in height.
Each cohort keeps its own suction and embolism, and so its own risk of death.
"""

from collections.abc import Sequence

from crownwise.jit.compiler import kernel
from crownwise.jit.elementary import clip
from crownwise.jit.lanes import blocks, gather, take, where
from crownwise.processes.plant.hydraulics.network import stem_conductance
from crownwise.processes.plant.hydraulics.vulnerability import LEAST_CONDUCTANCE
from crownwise.state.parameters.constants import MEGAPASCALS_PER_METRE, TINY
from crownwise.state.parameters.plants import PlantType
from crownwise.state.patch import Patch
from crownwise.state.work import Stems


@kernel
def pool_stems(patch: Patch, plants: Sequence[PlantType], stems: Stems) -> None:
    """Amounts are means over a group's plants. Height, suction and embolism are weighted by the full leaf area."""
    cohorts, crowns, groups = patch.cohorts, patch.crowns, patch.groups
    for i in blocks(groups.count):
        stems.sap[i] = stems.capacity[i] = stems.full_leaf_area[i] = 0.0
        stems.height[i] = stems.suction[i] = stems.embolism[i] = 0.0
    for k in range(patch.count):
        g, density = crowns.group[k], cohorts.density[k]
        foliage = density * (crowns.full_leaf_area[k] + TINY)
        stems.sap[g] += density * cohorts.sap[k]
        stems.capacity[g] += density * cohorts.sap_capacity[k]
        stems.full_leaf_area[g] += foliage
        stems.height[g] += foliage * crowns.height[k]
        stems.suction[g] += foliage * cohorts.stem_suction[k]
        stems.embolism[g] += foliage * cohorts.embolism[k]
    for i in blocks(groups.count):
        per_foliage = 1.0 / (stems.full_leaf_area[i] + TINY * TINY)
        for weighted in (stems.height, stems.suction, stems.embolism):
            weighted[i] *= per_foliage
        per_plant = 1.0 / (groups.density[i] + TINY)
        for amounts in (stems.sap, stems.capacity, stems.full_leaf_area):
            amounts[i] *= per_plant
        plant = gather(plants, groups.pft[i])
        sapwood_area = plant.sapwood_per_leaf_area * stems.full_leaf_area[i]
        stems.conductance[i] = stem_conductance(plant.xylem_conductivity, sapwood_area, stems.height[i])


@kernel
def share_stems(patch: Patch, stems: Stems, refilling: int) -> None:
    r"""Each cohort's water $W$ (kg), suction $\psi_t$ (MPa) and embolism $e$, from its group's (crownwise's own form).

    $$W = \bar W\, \frac{W_{sat}}{\bar W_{sat}}, \qquad \psi_t = \bar\psi_t + \rho_w g\, (Z - \bar Z), \qquad
    e \leftarrow \max\left(e,\ 1 - k_s(\bar\psi_t) - k_s'(\bar\psi_t)\, (\psi_t - \bar\psi_t)\right)$$

    A bar marks the group's mean plant. $W_{sat}$ is the water at saturation, $Z$ the height (m), and $k_s$ the stem's
    curve without past embolism, whose slope is $k_s'$. With `physics.refilling`, the earlier $e$ counts as zero. A
    cohort that is alone in its group, as all are in a drought, simply takes the solution.
    """
    cohorts, group = patch.cohorts, patch.crowns.group
    for i in blocks(patch.count):
        alive = cohorts.density[i] > 0.0
        share = (cohorts.sap_capacity[i] + TINY) / (take(stems.capacity, group, i) + TINY)
        above = MEGAPASCALS_PER_METRE * (patch.crowns.height[i] - take(stems.height, group, i))
        lost = clip(1.0 - take(stems.conducting, group, i) - take(stems.slope, group, i) * above, 0.0, 1.0)
        earlier = min((1.0 - refilling) * cohorts.embolism[i], 1.0 - LEAST_CONDUCTANCE)
        cohorts.sap[i] = where(alive, share * take(stems.sap, group, i), 0.0)
        cohorts.stem_suction[i] = where(alive, take(stems.suction, group, i) + above, 0.0)
        cohorts.embolism[i] = where(alive, max(lost, earlier), 0.0)
