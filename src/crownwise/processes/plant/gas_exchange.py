r"""Gas exchange of a whole plant.

At every step, the scheme named by `physics.photosynthesis` gives the mean rates of a crown's leaves. These are
corrected for wet leaves and for the bounds on conductance, and scaled to the plant (Weng et al. 2015, eqs. B30 to B36).
The leaves have the temperature that they had at the start of the step. Once the energy balance is solved, assimilation
is reduced if the roots could not supply the transpiration.

$L$ is one plant's leaf area (m$^2$), and $f_w$ is the share of its crown that water or snow wets.
"""

from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip
from crownwise.jit.lanes import any_lane, blocks, gather, take, where
from crownwise.jit.schemes import Schemes
from crownwise.processes.plant.farquhar import sun_and_shade
from crownwise.processes.plant.photosynthesis import integrate_crown
from crownwise.processes.plant.stomata import LEUNING
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.plants import PlantType
from crownwise.state.patch import Patch
from crownwise.state.setup import Setup
from crownwise.state.work import Leaves, Work

PHOTOSYNTHESIS = Schemes(
    "Photosynthesis by LM3-PPA's integral through a crown, or in sunlit and shaded leaves",
    "farquhar",
    {"crown_integral": integrate_crown, "farquhar": sun_and_shade},
)
FARQUHAR = PHOTOSYNTHESIS.code("farquhar")
_photosynthesis = PHOTOSYNTHESIS.dispatcher()


@formula
def canopy_co2(patch: Patch) -> float:
    """The mole fraction of CO2 in the canopy air."""
    return 1e-6 * patch.air.carbon / (patch.air.mass * c.CARBON_PER_PPM)


@kernel
def leaf_gas_exchange(patch: Patch, plants: Sequence[PlantType], work: Work, setup: Setup) -> None:
    r"""Each plant's gas exchange if its roots could keep up, in kg s-1 (Weng et al. 2015, eqs. B30 to B34).

    $$g = \max(g_s,\ \beta\, g_{min}), \qquad \phi = (1 - \alpha_{wet} f_w) \min\left(\frac{g_{max}}{g},\ 1\right)$$

    $$A_p = M_C L \min(A_n,\ \phi A_n), \qquad R_L = M_C L R_d, \qquad G_s = M_{air} L\, \phi\, g$$

    $A_p$ is the plant's net assimilation and $R_L$ its leaf respiration, both as carbon. $G_s$ is its stomatal
    conductance, as a mass of air. $A_n$, $R_d$ and $g_s$ are the means over its leaves (mol m$^{-2}$ s$^{-1}$), $\beta$
    is the soil stress factor, and $M_C$ and $M_{air}$ are the molar masses of carbon and air (kg mol$^{-1}$). The
    bounds $g_{min}$ (`minimum_conductance`) and $g_{max}$ (`maximum_conductance`) are in mol m$^{-2}$ s$^{-1}$, and the
    lower one holds at night too. A wholly wet crown loses the share $\alpha_{wet}$ (`wet_leaf_reduction`) of its gas
    exchange.

    Departure: The factor with $g_{max}$ applies to Leuning's stomata alone. Medlyn's and Ball and Berry's open wide in
    humid air, where the cap would cut photosynthesis. A negative $A_n$ is not reduced, so wet leaves respire as much as
    dry ones. The scaling of $g_{min}$ by $\beta$ is from the FATES technical note.
    """
    leaves = work.leaves
    ambient_co2 = canopy_co2(patch)
    humidity = patch.air.vapour / patch.air.mass
    for i in blocks(patch.groups.count):
        leaf_area = patch.groups.leaf_area[i]
        if not any_lane(leaf_area > 0.0):
            leaves.respiration[i] = leaves.assimilation[i] = leaves.stomata[i] = leaves.margin[i] = 0.0
            leaves.halved[i] = 0.0
            continue
        plant = gather(plants, patch.groups.pft[i])
        net, respiration, conductance, margin, leaves.halved[i] = _photosynthesis(
            setup.photosynthesis, patch, plant, work, setup, i, ambient_co2, humidity
        )
        conductance = max(conductance, plant.minimum_conductance * leaves.stress[i])
        wet_leaf_factor = 1.0 - setup.parameters.wet_leaf_reduction * leaves.wet_fraction[i]
        # The other schemes open wide in humid air, where a cap would cut photosynthesis.
        if setup.stomata == LEUNING:
            wet_leaf_factor *= min(plant.maximum_conductance / (conductance + c.TINY), 1.0)
        leaves.respiration[i] = c.CARBON_MOLAR_MASS * leaf_area * respiration
        leaves.assimilation[i] = c.CARBON_MOLAR_MASS * leaf_area * min(net, net * wet_leaf_factor)
        leaves.stomata[i] = c.AIR_MOLAR_MASS * leaf_area * conductance * wet_leaf_factor
        leaves.margin[i] = where(
            leaf_area > 0.0, c.CARBON_MOLAR_MASS * min(margin, margin * wet_leaf_factor), 0.0
        )


@formula
def water_sufficiency(patch: Patch, work: Work, i: int) -> float:
    r"""The stomatal conductance that the roots could serve, over the actual (after Weng et al. 2015, eqs. B35 and B36).

    The dry leaves transpire through the stomata and the boundary layer in series. If that flow would exceed the plant's
    supply $U_{max}$ (kg s$^{-1}$), the stomata close until the two are equal:

    $$\phi_w = \frac{U_{max}\, G_b}{G_s \max\left((1 - f_w)\, G_b\, \Delta q - U_{max},\ 0\right)}$$

    They keep the share $\phi_w$ of their conductance where that is less than 1. $G_b$ is the boundary-layer
    conductance of the plant's leaves (kg s$^{-1}$), and $\Delta q$ is the saturation humidity at the leaves less the
    humidity of the canopy air (kg kg$^{-1}$).

    Departure: The paper's factor is supply over demand, and its demand ignores the boundary layer and wet leaves. Here
    the factor uses the leaf temperature that the energy balance has solved for, so carbon and water see the same
    stomata. The sentence above eq. B35 is reversed in print: stomata close when demand exceeds supply.
    """
    leaves = work.leaves
    boundary = leaves.boundary[i] * patch.groups.leaf_area[i]
    potential_transpiration = (1.0 - leaves.wet_fraction[i]) * leaves.deficit[i] * boundary
    demanded = leaves.stomata[i] * (potential_transpiration - leaves.supply[i])
    return (leaves.supply[i] * boundary + c.TINY) / (max(demanded, 0.0) + c.TINY)


@formula
def share_photosynthesis(patch: Patch, work: Work, i: int) -> None:
    r"""A cohort's net assimilation $A_n$, in kg s-1, from that of its group's mean plant (crownwise's own form).

    $$A_n = \min\left((A_p + R_L) \left((1 - w)\, \frac{L}{\bar L} + w\, s_Q\right) - s_R R_L,\ A_w\right), \qquad
    w = \mathrm{clip}\left(\frac{h - 1/2}{h_Q - 1/2},\ 0,\ 1.5\right)$$

    A bar marks the mean plant, which has the rates $A_p$ and $R_L$. In bright light photosynthesis follows the leaf area
    $L$, and in dim light the share $s_Q$ of the light, from `set_shares`. The weight $w$ makes the blend exact for a
    crown half as dense as the mean, whose photosynthesis is the share $h$ of the mean's by the scheme itself, and $h_Q$
    by light alone.

    $A_w$ is $\phi_w \max(A_p, 0)$ of `water_sufficiency`, with the group's ratio of $A_p$ to $G_s$, but with the cohort's
    own leaf area and a supply in proportion to its own fine roots. So a cohort with few roots is the first to go short.
    For a cohort that is alone in its group, $A_n = \min(A_p,\ \phi_w A_p)$ while $A_p$ is positive. Gross photosynthesis
    is never negative, so $A_n$ is at least $-s_R R_L$.

    This function works out the group's part of each term.
    """
    groups, leaves = patch.groups, work.leaves
    gross = leaves.assimilation[i] + leaves.respiration[i]
    weight = clip((leaves.halved[i] - 0.5) / (groups.halved_light[i] - 0.5 + 1e-6), 0.0, 1.5)
    leaves.by_light[i], leaves.by_area[i] = (
        weight * gross,
        (1.0 - weight) * gross / (groups.leaf_area[i] + c.TINY),
    )
    leaves.by_water[i] = max(leaves.assimilation[i], 0.0) * leaves.boundary[i] / (leaves.stomata[i] + c.TINY)
    potential = (1.0 - leaves.wet_fraction[i]) * leaves.deficit[i] * leaves.boundary[i]
    leaves.thirst[i] = potential * (groups.root[i] + c.TINY) / (leaves.supply[i] + c.TINY)


@formula
def gross_photosynthesis(patch: Patch, leaves: Leaves, i: int, respiration: float) -> float:
    """A cohort's $A_n + s_R R_L$, in kg s-1, after `share_photosynthesis`."""
    group, leaf_area, root = patch.crowns.group, patch.crowns.leaf_area[i], patch.cohorts.root[i] + c.TINY
    gross = leaf_area * take(leaves.by_area, group, i) + patch.crowns.light_share[i] * take(
        leaves.by_light, group, i
    )
    lacking = leaf_area * take(leaves.thirst, group, i) - root
    watered = take(leaves.by_water, group, i) * leaf_area * root / lacking + respiration
    return max(where(lacking > 0.0, min(gross, watered), gross), 0.0)
