r"""Radiative transfer in crowns and between layers.

Each crown is a uniform slab of randomly oriented leaves and branches. Radiation within it follows the two-stream
approximation (Weng et al. 2015, eq. B13):

$$\frac{dI^\uparrow}{dx} = a I^\uparrow - b I^\downarrow - \sigma^\uparrow e^{-K x}, \qquad
\frac{dI^\downarrow}{dx} = b I^\uparrow - a I^\downarrow + \sigma^\downarrow e^{-K x}$$

$I^\uparrow$ and $I^\downarrow$ are the upward and downward diffuse fluxes, here for a beam of unit strength. The
depth $x$ is the plant area above a point, per area of crown, and runs from 0 to the crown's plant area index $P$. Per
unit of plant area, $a$ is the attenuation and $b$ the backscatter of diffuse radiation, $K$ is the extinction of the
beam, and $\sigma^\uparrow$ and $\sigma^\downarrow$ are the beam's scattering upward and downward. All of these are
dimensionless.

Departure: the paper's crowns hold only leaves. Here they hold branches as well, so a leafless stand still casts shade.
"""

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import exp, sqrt
from crownwise.jit.records import Floats
from crownwise.state.groups import CrownOptics
from crownwise.state.work import Stack

#: Ross's G: the shadow that a unit of spherically distributed leaf area casts.
PROJECTION = 0.5


@formula
def coefficients(reflectance: float, transmittance: float) -> tuple[float, float]:
    r"""Attenuation and backscatter per plant area, for spherically distributed leaves (Pinty et al. 2006).

    $$a = 1 - \frac{r + t}{2} + \frac{r - t}{6}, \qquad b = \frac{r + t}{2} + \frac{r - t}{6}$$

    $r$ and $t$ are the reflectance and transmittance of the crown's elements. In the notation of Weng et al. (2015),
    $a = G \gamma_1$ and $b = G \gamma_2$, where $G = 1/2$ is the shadow that a unit of plant area casts.
    """
    scattering, asymmetry = reflectance + transmittance, reflectance - transmittance
    return 1.0 - scattering / 2.0 + asymmetry / 6.0, scattering / 2.0 + asymmetry / 6.0


@formula
def diffuse_optics(attenuation: float, backscatter: float, plant_area: float) -> tuple[float, float]:
    r"""A crown's reflectance and transmittance for diffuse radiation, which solve the two-stream equations.

    $$\alpha = \frac{\alpha_\infty\, (1 - e^{-2 k P})}{1 - \alpha_\infty^2 e^{-2 k P}}, \qquad
    \tau = \frac{(1 - \alpha_\infty^2)\, e^{-k P}}{1 - \alpha_\infty^2 e^{-2 k P}}, \qquad
    k = \sqrt{a^2 - b^2}, \qquad \alpha_\infty = \frac{b}{a + k}$$

    $\alpha$ is the reflectance and $\tau$ the transmittance. $k$ is the rate at which diffuse radiation decays with plant
    area, and $\alpha_\infty$ is the reflectance of an infinitely deep crown.
    """
    decay = sqrt(attenuation * attenuation - backscatter * backscatter)
    dense_albedo = backscatter / (attenuation + decay)
    transmitted = exp(-decay * plant_area)
    rescattering = 1.0 / (1.0 - dense_albedo * dense_albedo * transmitted * transmitted)
    return dense_albedo * (1.0 - transmitted * transmitted) * rescattering, transmitted * (
        1.0 - dense_albedo * dense_albedo
    ) * rescattering


@formula
def beam_denominator(optics: CrownOptics, i: int, extinction: float) -> float:
    """The beam's solution divides by this. Its zero is a removable singularity."""
    attenuation, backscatter = optics.attenuation[i], optics.backscatter[i]
    return attenuation * attenuation - backscatter * backscatter - extinction * extinction


@formula
def beam_scattering(
    optics: CrownOptics, i: int, extinction: float, transmitted: float
) -> tuple[float, float]:
    r"""The shares of a beam that leave a crown as diffuse light, upward and downward.

    $$s^\uparrow = p^\uparrow - \alpha\, p^\downarrow - \tau\, \tau_b\, p^\uparrow, \qquad
    s^\downarrow = (\tau_b - \tau)\, p^\downarrow - \alpha\, \tau_b\, p^\uparrow$$

    $$p^\uparrow = \frac{(a - K)\, \sigma^\uparrow + b\, \sigma^\downarrow}{a^2 - b^2 - K^2}, \qquad
    p^\downarrow = \frac{(a + K)\, \sigma^\downarrow + b\, \sigma^\uparrow}{a^2 - b^2 - K^2}, \qquad
    \sigma^{\uparrow, \downarrow} = K\, \frac{r + t}{2} \pm \frac{r - t}{6}$$

    This is the exact solution when no diffuse light enters the crown. $p^\uparrow$ and $p^\downarrow$ are the amplitudes of
    its part that decays with the beam, and $\tau_b = e^{-K P}$ is the share of the beam that passes. $\alpha$ and $\tau$
    come from `diffuse_optics`, and $r$ and $t$ are as in `coefficients`.
    """
    attenuation, backscatter = optics.attenuation[i], optics.backscatter[i]
    half_scattered = 0.5 * (1.0 - attenuation + backscatter) * extinction
    asymmetry = (attenuation + backscatter - 1.0) * PROJECTION
    source_up, source_down = half_scattered + asymmetry, half_scattered - asymmetry
    inverse = 1.0 / beam_denominator(optics, i, extinction)
    up = (source_up * (attenuation - extinction) + backscatter * source_down) * inverse
    down = (source_down * (attenuation + extinction) + backscatter * source_up) * inverse
    reflectance, transmittance = optics.reflectance[i], optics.transmittance[i]
    return (
        up - reflectance * down - transmittance * up * transmitted,
        down * transmitted - transmittance * down - reflectance * up * transmitted,
    )


@kernel
def add_layers(
    stack: Stack, reflectance: Floats, transmittance: Floats, layers: int, ground_albedo: float, sky: float
) -> None:
    r"""The diffuse fluxes between crown layers, in W m$^{-2}$ (Weng et al. 2015, eqs. B14 and B15).

    $$I^\uparrow_{j-1} = Q^\uparrow_j + \bar\alpha_j I^\downarrow_{j-1} + \bar\tau_j I^\uparrow_j, \qquad
    I^\downarrow_j = Q^\downarrow_j + \bar\alpha_j I^\uparrow_j + \bar\tau_j I^\downarrow_{j-1}, \qquad
    I^\uparrow_N = Q_g + \alpha_g I^\downarrow_N$$

    The layers $j$ run from 1 at the top to $N$. $I_j$ is a flux under layer $j$, and $I^\downarrow_0$ comes from the sky.
    $\bar\alpha_j$ and $\bar\tau_j$ are the layer's reflectance and transmittance, and $\alpha_g$ is the ground's
    reflectance. The sources $Q$ of the layers and of the ground are scattered beam for sunlight, and emission for longwave.
    One sweep upward and one downward solve the system exactly.
    """
    albedo, upwelling = ground_albedo, stack.source_up[layers]
    stack.albedo[layers], stack.up[layers] = albedo, upwelling
    for k in range(layers - 1, -1, -1):
        rescattering = 1.0 / (1.0 - reflectance[k] * albedo)
        stack.down[k + 1] = rescattering
        upwelling = (
            stack.source_up[k] + transmittance[k] * (upwelling + albedo * stack.source_down[k]) * rescattering
        )
        albedo = reflectance[k] + transmittance[k] * transmittance[k] * albedo * rescattering
        stack.albedo[k], stack.up[k] = albedo, upwelling

    stack.down[0] = sky
    stack.up[0] += albedo * sky
    for k in range(layers):
        stack.down[k + 1] *= (
            transmittance[k] * stack.down[k] + stack.source_down[k] + reflectance[k] * stack.up[k + 1]
        )
        stack.up[k + 1] += stack.albedo[k + 1] * stack.down[k + 1]
        stack.incident[k] = stack.down[k] + stack.up[k + 1]
    stack.incident[layers] = stack.down[layers]
