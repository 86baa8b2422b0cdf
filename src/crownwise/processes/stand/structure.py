"""The structure of the canopy.

After each day's growth, the cohorts' carbon is turned into the areas, heights and heat capacities that the exchange of
energy, water and carbon reads at every time step.
"""

from collections.abc import Sequence

from crownwise.jit.compiler import kernel
from crownwise.jit.lanes import blocks, dot, gather, splat, sum_where, total, where
from crownwise.jit.records import Floats
from crownwise.processes.plant.dimensions import crown_of, height_of
from crownwise.processes.plant.shade import leaf_mass_of
from crownwise.processes.thermodynamics import air_temperature, temperature_and_ice
from crownwise.state.parameters.constants import TINY
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch


@kernel
def diagnose_canopy_structure(patch: Patch, plants: Sequence[PlantType], scratch: Floats) -> None:
    r"""Each plant's leaf area $a_L$ and branch area $a_B$, in m2, and the canopy's cover, height and leaf area index.

    $$a_L = \frac{L}{m}, \qquad a_B = f_b\, l^\ast A_c, \qquad \mathrm{LAI} = \sum_i N_i\, a_{L,i}$$

    $$\text{cover} = \min\left(\sum_{k=1} c_i,\ 1\right), \qquad \bar Z = \frac{\sum_{k=1} c_i\, Z_i}{\sum_{k=1} c_i}$$

    $L$ is the leaves' carbon (kg), and $m$ is the carbon per leaf area after acclimation to shade (kg m-2). Under
    `modes.prescribed_lai`, $a_L$ is instead $l^\ast A_c$ times the one factor that gives the cell its prescribed leaf
    area index. The branch area is the share $f_b$ (`wood_area_ratio`) of the leaf area in full leaf, in every season.

    The canopy's cover and its height $\bar Z$ (m) are those of the top layer, whose cohorts have the covers $c_i$.
    Where a layer's cover exceeds 1, its crowns are squeezed in proportion, and keep their leaves.
    """
    cohorts, crowns, canopy = patch.cohorts, patch.crowns, patch.canopy
    for k in range(patch.count):
        own = plants[int(cohorts.pft[k])]
        area, height = crown_of(own, cohorts, k), height_of(own, cohorts, k)
        full = crowns.full_leaf_area[k] = cohorts.target_lai[k] * area
        crowns.area[k], crowns.height[k], crowns.wood_area[k] = (
            patch.spread * area,
            height,
            own.wood_area_ratio * full,
        )
        crowns.leaf_area[k] = (
            cohorts.leaf[k] / leaf_mass_of(own, cohorts, k)
            if patch.leaf_scale < 0.0
            else patch.leaf_scale * full
        )
    weighted_height, structural = splat(0.0), splat(0.0)
    for i in blocks(patch.count):
        density = cohorts.density[i]
        for values in (
            crowns.area,
            crowns.height,
            crowns.full_leaf_area,
            crowns.leaf_area,
            crowns.wood_area,
        ):
            values[i] = where(density > 0.0, values[i], 0.0)  # the padding may hold a cohort that has gone
        scratch[i] = density * crowns.area[i]
        weighted_height += where(cohorts.layer[i] == 0.0, scratch[i] * crowns.height[i], 0.0)
        structural += density * (
            cohorts.leaf[i] + cohorts.root[i] + cohorts.sapwood[i] + cohorts.heartwood[i]
        )

    canopy.layers = 0
    for k in range(patch.count):
        canopy.layers = max(canopy.layers, int(cohorts.layer[k]) + 1)
    top_cover = sum_where(scratch, cohorts.layer, 0, patch.count)
    canopy.cover, canopy.height = min(top_cover, 1.0), total(weighted_height) / (top_cover + TINY)
    for layer in range(canopy.layers):
        cover = sum_where(scratch, cohorts.layer, layer, patch.count)
        if cover > 1.0:
            for i in blocks(patch.count):
                crowns.area[i] = where(cohorts.layer[i] == layer, crowns.area[i] / cover, crowns.area[i])
    canopy.lai = dot(cohorts.density, crowns.leaf_area, patch.count)
    canopy.plant_area = canopy.lai + dot(cohorts.density, crowns.wood_area, patch.count)

    canopy.full_lai = dot(cohorts.density, crowns.full_leaf_area, patch.count)
    canopy.structural_carbon = total(structural)
    for t in range(len(plants)):
        roots, leaves = splat(0.0), splat(0.0)
        for i in blocks(patch.count):
            density = where(cohorts.pft[i] == t, cohorts.density[i], 0.0)
            roots += density * cohorts.root[i]
            leaves += density * crowns.leaf_area[i]
        patch.populations.root_carbon[t], patch.populations.leaf_area[t] = total(roots), total(leaves)
        canopy.structural_carbon += (
            patch.populations.seed[t] + patch.populations.new_seed[t] + patch.populations.buds[t]
        )


@kernel
def resize_heat_stores(patch: Patch, plants: Sequence[PlantType], params: Parameters) -> None:
    r"""The heat capacity of a dry crown, in J K-1 (crownwise's own form).

    $$C = c_L\, m\, a_L + c_B\, a_B, \qquad \Delta H = (C' - C)\, T_v$$

    $c_L$ (`leaf_heat_capacity`) is that of fresh leaves per carbon, in J kg-1 K-1, and $c_B$ (`twig_heat_capacity`) is
    that of twigs per branch area, in J m-2 K-1. A crown that changes size keeps its temperature $T_v$ (°C). The
    enthalpy $\Delta H$ (J) that this takes or frees is settled with the ground over the next day. Seedlings, which have
    no capacity yet, start at the temperature of the canopy air.
    """
    cohorts = patch.cohorts
    taken = splat(0.0)
    for i in blocks(patch.count):
        old = cohorts.heat_capacity[i]
        new = (
            params.leaf_heat_capacity
            * patch.crowns.leaf_area[i]
            * leaf_mass_of(gather(plants, cohorts.pft[i]), cohorts, i)
            + params.twig_heat_capacity * patch.crowns.wood_area[i]
        )
        # Another release may round differently, and its restart files must open as they are.
        new = where(abs(new - old) < 1e-13 * old, old, new)
        temperature = temperature_and_ice(cohorts.enthalpy[i], cohorts.water[i], old)[0]
        gain = (new - old) * where(old > 0.0, temperature, air_temperature(patch.air))
        cohorts.heat_capacity[i] = new
        cohorts.enthalpy[i] += gain
        taken += cohorts.density[i] * gain
    patch.pending.enthalpy -= total(taken)
