"""Plants under snow, which take no part in radiation, interception, gas exchange or roughness."""

from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip
from crownwise.jit.lanes import blocks, dot, gather, where
from crownwise.state.parameters.constants import TINY
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch

#: The crowns are worked out anew once the snow's depth has changed by this much (m), and by this share of itself.
DEPTH_STEP, RELATIVE_STEP = 0.01, 0.05


@formula
def follow_snow(patch: Patch, depth: float) -> bool:
    """Take up this depth of snow (m) if it differs enough from the last. True if so."""
    moved = (
        abs(depth - patch.burial) > DEPTH_STEP + RELATIVE_STEP * patch.burial or depth == 0.0 < patch.burial
    )
    if moved:
        patch.burial = depth
    return moved


@kernel
def bury_crowns(patch: Patch, plants: Sequence[PlantType], params: Parameters) -> None:
    r"""Leave only the leaves and branches that are above the snow (after Oleson et al. 2013).

    $$f = \mathrm{clip}\left(\frac{h - d}{r h},\ 0,\ 1\right)$$

    $f$ is their share, $h$ the plant's height and $d$ the snow's depth (m). $r$ is the crown's length over the
    height, and is 1 for a grass, which has leaves down to the ground. A tall grass bends, so its $h$ is at most
    `grass_burial_depth`.
    """
    crowns, density = patch.crowns, patch.cohorts.density
    patch.canopy.exposed_height = max(patch.canopy.height - patch.burial, 0.0)
    if patch.burial == 0.0:
        return
    for i in blocks(patch.count):
        plant = gather(plants, patch.cohorts.pft[i])
        height = where(plant.woody > 0.0, crowns.height[i], min(crowns.height[i], params.grass_burial_depth))
        length = (1.0 - plant.woody * (1.0 - plant.crown_ratio)) * height
        exposed = clip((height - patch.burial) / (length + TINY), 0.0, 1.0)
        crowns.leaf_area[i] *= exposed
        crowns.wood_area[i] *= exposed
    patch.canopy.plant_area = dot(density, crowns.leaf_area, patch.count) + dot(
        density, crowns.wood_area, patch.count
    )
