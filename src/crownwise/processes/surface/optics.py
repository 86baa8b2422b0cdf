"""The optical properties of crowns.

These properties depend only on the stand and on the snow that it carries. They are computed daily for three bands:
visible, near-infrared and thermal. They are also recomputed when the snow on the crowns has gone, or when the share
of the plant area that it covers has changed by more than 0.05. Reflectances and transmittances are dimensionless.
"""

from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.lanes import blocks, gather, splat, total, where
from crownwise.jit.records import Floats
from crownwise.processes.surface.two_stream import add_layers, coefficients, diffuse_optics
from crownwise.state.groups import CrownOptics
from crownwise.state.parameters.constants import TINY
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Canopy, Patch
from crownwise.state.work import INFRARED, THERMAL, VISIBLE, Stack, Work

#: The optics are worked out anew once the share of the crowns under snow has changed by this much.
SNOW_STEP = 0.05


@formula
def follow_crown_snow(patch: Patch) -> bool:
    """Take up the snow that is now on the crowns, if it differs enough from the last. True if so."""
    now = patch.snow.on_crowns
    moved = abs(now - patch.crown_snow) > SNOW_STEP or now == 0.0 < patch.crown_snow
    if moved:
        patch.crown_snow = now
    return moved


@formula
def element_optics(
    reflectance: float, transmittance: float, recollision: float, snowy: float, snow_scattering: float
) -> tuple[float, float]:
    r"""The reflectance and transmittance of shoots, from those of their leaves and bark.

    $$r = \xi\, r_0 + \frac{f_s\, \omega_s}{2}, \qquad t = \xi\, t_0 + \frac{f_s\, \omega_s}{2}, \qquad
    \xi = (1 - f_s)\, \frac{1 - p}{1 - p\, (r_0 + t_0)}$$

    $r_0$ and $t_0$ are the reflectance and transmittance of the mixture of leaves and bark. Light that a leaf scatters
    has the chance $p$ (`recollision`) of hitting its own shoot again (Smolander and Stenberg 2003). Snow covers the share
    $f_s$ of the plant area and scatters the share $\omega_s$ of the light, equally in both directions (Lawrence et al.
    2019). That share is $\omega_{s,v}$ (`crown_snow_visible`) or $\omega_{s,n}$ (`crown_snow_infrared`), by band:

    $$\omega_s = \begin{cases} \omega_{s,v} & \text{visible} \\ \omega_{s,n} & \text{near-infrared} \end{cases}$$

    Departure: Weng et al. (2015) use the optics of single leaves. Here shoots trap scattered light, which darkens conifers,
    and snow brightens the crowns.
    """
    escaping = (1.0 - snowy) * (1.0 - recollision) / (1.0 - recollision * (reflectance + transmittance))
    from_snow = 0.5 * snowy * snow_scattering
    return escaping * reflectance + from_snow, escaping * transmittance + from_snow


@formula
def set_optics(
    optics: CrownOptics, i: int, reflectance: float, transmittance: float, plant_area: float
) -> None:
    attenuation, backscatter = coefficients(reflectance, transmittance)
    optics.attenuation[i], optics.backscatter[i] = attenuation, backscatter
    optics.reflectance[i], optics.transmittance[i] = diffuse_optics(attenuation, backscatter, plant_area)


@kernel
def average_layers(patch: Patch, band: int, reflectance: Floats, transmittance: Floats) -> None:
    r"""The reflectance and transmittance of a crown layer, for diffuse radiation (Weng et al. 2015, eq. B14).

    $$\bar\alpha = \sum_i f_i\, \alpha_i, \qquad \bar\tau = 1 - \sum_i f_i\, (1 - \tau_i)$$

    The crowns of a layer lie side by side, and the gaps between them pass everything. The crowns of cohort $i$ cover the
    share $f_i$ of the ground, and have the reflectance $\alpha_i$ and the transmittance $\tau_i$.
    """
    groups = patch.groups
    for layer in range(patch.canopy.layers):
        reflected, intercepted = splat(0.0), splat(0.0)
        for i in blocks(groups.count):
            cover = where(groups.layer[i] == layer, groups.density[i] * patch.groups.area[i], 0.0)
            reflected += cover * reflectance[i]
            intercepted += cover * (1.0 - transmittance[i])
        patch.canopy.reflectance[band, layer] = total(reflected)
        patch.canopy.transmittance[band, layer] = 1.0 - total(intercepted)


@kernel
def set_view_factors(canopy: Canopy, stack: Stack, params: Parameters) -> None:
    r"""The factors that give the longwave onto each layer, onto the ground and into the sky.

    $$\mathcal{L}_j = \sum_m V_{jm} M_m + V_{j,sky}\, L, \qquad \alpha_g = 1 - \varepsilon_g$$

    $\mathcal{L}_j$ is the longwave that falls on surface $j$, from both sides in the case of a crown layer. $M_m$ is what
    surface $m$ emits in one direction, and $L$ comes from the sky (all W m$^{-2}$). The ground has the emissivity
    $\varepsilon_g$ (`ground_emissivity`) and the reflectance $\alpha_g$. Longwave transfer is linear, so the factors $V$ are
    found by sending a unit of radiation from each source in turn through `add_layers`. They include all reflections.
    """
    ground, sky = canopy.layers, canopy.layers + 1
    for source in range(sky + 1):
        for k in range(ground + 1):
            stack.source_up[k] = stack.source_down[k] = 1.0 if k == source else 0.0
        add_layers(
            stack,
            canopy.reflectance[THERMAL],
            canopy.transmittance[THERMAL],
            canopy.layers,
            1.0 - params.ground_emissivity,
            1.0 if source == sky else 0.0,
        )
        for k in range(ground + 1):
            canopy.view_factor[k, source] = stack.incident[k]
        canopy.view_factor[sky, source] = stack.up[0]


@kernel
def refresh_optics(patch: Patch, plants: Sequence[PlantType], params: Parameters, work: Work) -> None:
    r"""The optics of each crown, in which leaves and branches are mixed in proportion to their areas.

    $$P = \frac{A_l + A_b}{A_c}, \qquad f_l = \frac{A_l}{A_l + A_b}$$

    $$(r_0,\ t_0) = \begin{cases} \big(f_l\, r_{l,v} + (1 - f_l)\, r_{b,v},\ f_l\, t_{l,v}\big) & \text{visible} \\
    \big(f_l\, r_{l,n} + (1 - f_l)\, r_{b,n},\ f_l\, t_{l,n}\big) & \text{near-infrared} \end{cases}$$

    $A_l$, $A_b$ and $A_c$ are a plant's leaf area, branch area and crown area (m$^2$), and $P$ is the crown's plant area
    index. Leaves reflect $r_{l,v}$ (`leaf_reflectance_visible`) and $r_{l,n}$ (`leaf_reflectance_infrared`), and they
    transmit $t_{l,v}$ (`leaf_transmittance_visible`) and $t_{l,n}$ (`leaf_transmittance_infrared`). Bark is opaque, and
    reflects $r_{b,v}$ (`wood_reflectance_visible`) and $r_{b,n}$ (`wood_reflectance_infrared`). `element_optics` turns $r_0$
    and $t_0$ into the shoots' $r$ and $t$. Of the visible light that a crown absorbs, the leaves take the share

    $$\chi = \frac{f_l\, (1 - r_{l,v} - t_{l,v})}{1 - r_0 - t_0}
    \left(1 - \frac{f_s\, (1 - \omega_{s,v})}{1 - r - t}\right)$$

    and bark and snow take the rest. In the thermal band, leaves and bark are opaque and have the emissivity
    $\varepsilon_p$ (`plant_emissivity`), whatever snow they carry. `diffuse_optics` then gives the crown's $\alpha$ and
    $\tau$, and so the area $A_t$ (m$^2$) with which the crown absorbs and emits longwave on each side:

    $$r = 1 - \varepsilon_p, \qquad t = 0, \qquad A_t = A_c\, (1 - \alpha - \tau)$$
    """
    groups, snowy = patch.groups, patch.crown_snow
    thermal_reflectance, thermal_transmittance = work.leaves.beam_up, work.leaves.beam_down
    attenuation, backscatter = coefficients(1.0 - params.plant_emissivity, 0.0)
    for i in blocks(groups.count):
        plant = gather(plants, patch.groups.pft[i])
        area = groups.leaf_area[i] + groups.wood_area[i]
        index = area / (groups.area[i] + TINY)
        leaf_fraction = groups.leaf_area[i] / (area + TINY)
        wood_fraction = 1.0 - leaf_fraction

        reflectance = (
            leaf_fraction * plant.leaf_reflectance_visible + wood_fraction * plant.wood_reflectance_visible
        )
        transmittance = leaf_fraction * plant.leaf_transmittance_visible
        leaf_absorptance = 1.0 - plant.leaf_reflectance_visible - plant.leaf_transmittance_visible
        leaf_share = leaf_fraction * leaf_absorptance / (1.0 - reflectance - transmittance)
        reflectance, transmittance = element_optics(
            reflectance, transmittance, plant.recollision, snowy, params.crown_snow_visible
        )
        set_optics(groups.visible, i, reflectance, transmittance, index)
        in_snow = snowy * (1.0 - params.crown_snow_visible) / (1.0 - reflectance - transmittance)
        groups.leaf_light_share[i] = leaf_share * (1.0 - in_snow)

        reflectance, transmittance = element_optics(
            leaf_fraction * plant.leaf_reflectance_infrared + wood_fraction * plant.wood_reflectance_infrared,
            leaf_fraction * plant.leaf_transmittance_infrared,
            plant.recollision,
            snowy,
            params.crown_snow_infrared,
        )
        set_optics(groups.infrared, i, reflectance, transmittance, index)

        reflectance, transmittance = diffuse_optics(attenuation, backscatter, index)
        thermal_reflectance[i], thermal_transmittance[i] = reflectance, transmittance
        groups.thermal_area[i] = groups.area[i] * (1.0 - reflectance - transmittance)

    average_layers(patch, VISIBLE, groups.visible.reflectance, groups.visible.transmittance)
    average_layers(patch, INFRARED, groups.infrared.reflectance, groups.infrared.transmittance)
    average_layers(patch, THERMAL, thermal_reflectance, thermal_transmittance)
    set_view_factors(patch.canopy, work.stack, params)
