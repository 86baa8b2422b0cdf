r"""Absorption of sunlight.

Sunlight passes through the crown layers to the ground as a direct beam and as diffuse light (Weng et al. 2015, eqs.
B14 to B16). The visible and near-infrared bands are solved separately, and their absorption is added. While there is
no sunlight, the reported albedo is that for diffuse light.

The layers $j$ run from 1 at the top to $N$. The crowns of cohort $i$ cover the share $f_i$ of the ground, and have the
plant area index $P_i$. $F_j$ is the beam under layer $j$, and $I^\downarrow_j$ and $I^\uparrow_j$ are the diffuse fluxes
there, all in W m$^{-2}$ of level ground. $F_0$ is the beam above the stand.
"""

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import exp, sqrt
from crownwise.jit.lanes import blocks, pick, splat, sum_where, total, where
from crownwise.processes.surface.two_stream import PROJECTION, add_layers, beam_denominator, beam_scattering
from crownwise.state.parameters.constants import TINY
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Canopy, Patch
from crownwise.state.work import INFRARED, VISIBLE, Work

#: A lower sun is treated as this high, because real canopies are not flat slabs.
LOWEST_SUN = 0.02
#: Weights the albedo for diffuse light, so that a mean albedo exists for a night (W m-2).
NIGHT_ALBEDO_WEIGHT = 1e-9


@formula
def diffuse_albedo(canopy: Canopy, band: int, ground_albedo: float) -> float:
    albedo = ground_albedo
    for k in range(canopy.layers - 1, -1, -1):
        reflectance, transmittance = canopy.reflectance[band, k], canopy.transmittance[band, k]
        albedo = reflectance + transmittance * transmittance * albedo / (1.0 - reflectance * albedo)
    return albedo


@formula
def broadband_diffuse_albedo(canopy: Canopy, work: Work, params: Parameters) -> float:
    visible = diffuse_albedo(canopy, VISIBLE, work.ground.albedo[VISIBLE])
    infrared = diffuse_albedo(canopy, INFRARED, work.ground.albedo[INFRARED])
    return infrared + params.visible_fraction * (visible - infrared)


@kernel
def trace_beam(patch: Patch, work: Work, cos_zenith: float) -> None:
    r"""The share of the direct beam that each crown passes, and that reaches each layer (Weng et al. 2015, eq. B14c).

    $$K = \frac{0.5}{\max(\mu_0,\ 0.02)}, \qquad \tau_{b,i} = e^{-K P_i}, \qquad
    F_j = F_{j-1} \Big(1 - \sum_{i \in j} f_i\, (1 - \tau_{b,i})\Big)$$

    $K$ is the beam's extinction per plant area, and $\mu_0$ the cosine of the sun's zenith angle. Where the denominator in
    `beam_scattering` is within $10^{-6}$ of zero, $K$ is raised by $10^{-4}$ to step past that removable singularity.

    Departure: $\mu_0$ has a floor, because real canopies are not flat slabs.
    """
    groups, leaves = patch.groups, work.leaves
    black_leaf_extinction = PROJECTION / max(cos_zenith, LOWEST_SUN)
    for i in blocks(groups.count):
        extinction = splat(black_leaf_extinction)
        for _ in range(2):
            nearest = min(
                abs(beam_denominator(groups.visible, i, extinction)),
                abs(beam_denominator(groups.infrared, i, extinction)),
            )
            extinction = where(nearest < 1e-6, extinction + 1e-4, extinction)
        transmitted = exp(-extinction * (groups.leaf_area[i] + groups.wood_area[i]) / (groups.area[i] + TINY))
        leaves.beam_extinction[i], leaves.beam_transmittance[i] = extinction, transmitted
        leaves.scratch[i] = patch.groups.density[i] * groups.area[i] * (1.0 - transmitted)
    work.stack.beam[0] = 1.0
    for k in range(patch.canopy.layers):
        intercepted = sum_where(leaves.scratch, patch.groups.layer, k, groups.count)
        work.stack.beam[k + 1] = work.stack.beam[k] * (1.0 - intercepted)


@kernel
def scatter_band(patch: Patch, work: Work, band: int, beam: float, diffuse: float) -> None:
    r"""One band's diffuse fluxes, with the scattered beam as their source (Weng et al. 2015, eqs. B14 and B15).

    $$Q^{\uparrow, \downarrow}_j = F_{j-1} \sum_{i \in j} f_i\, s^{\uparrow, \downarrow}_i, \qquad Q_g = \alpha_g F_N$$

    The shares $s$ come from `beam_scattering`, after `trace_beam` has run. `add_layers` turns the sources $Q$ (W m$^{-2}$)
    into the fluxes in `work.stack`.

    Departure: the ground has one albedo $\alpha_g$ in each band. The paper has one for the beam and one for diffuse light.
    """
    groups, canopy, leaves, stack = patch.groups, patch.canopy, work.leaves, work.stack
    optics = patch.groups.visible if band == VISIBLE else patch.groups.infrared
    for i in blocks(groups.count):
        leaves.beam_up[i], leaves.beam_down[i] = beam_scattering(
            optics, i, leaves.beam_extinction[i], leaves.beam_transmittance[i]
        )
    for k in range(canopy.layers):
        up, down = splat(0.0), splat(0.0)
        for i in blocks(groups.count):
            cover = where(groups.layer[i] == k, groups.density[i] * patch.groups.area[i], 0.0)
            up += cover * leaves.beam_up[i]
            down += cover * leaves.beam_down[i]
        stack.source_up[k] = beam * stack.beam[k] * total(up)
        stack.source_down[k] = beam * stack.beam[k] * total(down)
    albedo = work.ground.albedo[band]
    stack.source_up[canopy.layers] = albedo * beam * stack.beam[canopy.layers]
    add_layers(stack, canopy.reflectance[band], canopy.transmittance[band], canopy.layers, albedo, diffuse)


@kernel
def absorb_band(patch: Patch, work: Work, band: int, beam: float) -> None:
    r"""The sunlight of one band that a crown (W) and the ground (W m$^{-2}$) absorb (Weng et al. 2015, eq. B16).

    $$S_i = A_c\, (S_b + S_d), \qquad S_g = (1 - \alpha_g)\, (F_N + I^\downarrow_N)$$

    $$S_b = F_{j-1}\, (1 - \tau_b - s^\uparrow - s^\downarrow), \qquad
    S_d = (I^\downarrow_{j-1} + I^\uparrow_j)\, (1 - \alpha - \tau)$$

    The crown has the area $A_c$ (m$^2$) and stands in layer $j$. It absorbs $S_b$ from the beam and $S_d$ from diffuse
    light. Its optical properties $\alpha$, $\tau$, $\tau_b$ and $s$ are those of the two-stream solution, and $\alpha_g$
    is the ground's albedo. Photosynthesis receives the leaves' share of the visible $S_i$, and the mean rate at which
    that light decays with plant area:

    $$\kappa = \frac{S_b\, K \sqrt{a - b} + S_d \sqrt{a^2 - b^2}}{S_b + S_d}$$

    $a$ and $b$ are the two-stream coefficients, and $a - b$ is the shoots' absorptance. Its square root lets the beam reach
    deeper than it would among black leaves (Goudriaan 1977).
    """
    groups, leaves, stack, layers = patch.groups, work.leaves, work.stack, patch.canopy.layers
    optics = groups.visible if band == VISIBLE else groups.infrared
    for i in blocks(groups.count):
        layer = patch.groups.layer[i]
        beam_absorptance = 1.0 - leaves.beam_transmittance[i] - leaves.beam_up[i] - leaves.beam_down[i]
        from_beam = beam * pick(stack.beam, layers, layer) * beam_absorptance
        from_sky = pick(stack.incident, layers, layer) * (
            1.0 - optics.reflectance[i] - optics.transmittance[i]
        )
        absorbed = from_beam + from_sky
        leaves.shortwave[i] += groups.area[i] * absorbed
        if band == VISIBLE:
            # Scattering lets the beam reach deeper than black leaves would (Goudriaan 1977).
            attenuation, backscatter = optics.attenuation[i], optics.backscatter[i]
            absorptance = attenuation - backscatter
            beam_decay = leaves.beam_extinction[i] * sqrt(absorptance)
            sky_decay = sqrt(absorptance * (attenuation + backscatter))
            leaves.sunlit[i] = pick(stack.beam, layers, layer)
            leaves.light[i] = groups.area[i] * absorbed * groups.leaf_light_share[i]
            leaves.light_extinction[i] = sky_decay + (beam_decay - sky_decay) * from_beam / (absorbed + TINY)
    work.ground.shortwave += (1.0 - work.ground.albedo[band]) * (
        stack.down[layers] + beam * stack.beam[layers]
    )


@kernel
def absorb_sunlight(patch: Patch, work: Work, params: Parameters) -> None:
    weather, report = work.weather, work.report
    for i in blocks(patch.groups.count):
        work.leaves.shortwave[i] = 0.0
    work.ground.shortwave = 0.0
    reflected = 0.0
    if weather.shortwave > 0.0:
        trace_beam(patch, work, weather.cos_zenith)
        for band in range(2):
            scatter_band(patch, work, band, weather.beam[band], weather.diffuse[band])
            absorb_band(patch, work, band, weather.beam[band])
            reflected += work.stack.up[0]
    report.shortwave_down, report.shortwave_up = weather.shortwave, reflected
    report.net_shortwave = weather.shortwave - reflected
    report.albedo_weight, report.weighted_albedo = weather.shortwave, reflected
    if weather.shortwave == 0.0:
        report.albedo_weight = NIGHT_ALBEDO_WEIGHT
        report.weighted_albedo = NIGHT_ALBEDO_WEIGHT * broadband_diffuse_albedo(patch.canopy, work, params)
