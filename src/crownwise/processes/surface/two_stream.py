"""The two-stream approximation in one crown, and the adding of crown layers.

Weng et al. (2015), eqs. B13 to B15, with the coefficients of Pinty et al. (2006) for spherically
distributed leaves. With L the plant area above, K the beam's extinction and s its scattering:

    d(up)/dL   = attenuation * up - backscatter * down - s_up * exp(-K L)
    d(down)/dL = backscatter * up - attenuation * down + s_down * exp(-K L)
"""

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import exp, sqrt
from crownwise.jit.records import Floats
from crownwise.state.cohorts import CrownOptics
from crownwise.state.work import Stack

#: Ross's G: the shadow that a unit of spherically distributed leaf area casts.
PROJECTION = 0.5


@formula
def coefficients(reflectance: float, transmittance: float) -> tuple[float, float]:
    """Attenuation and backscatter per plant area, from the optics of a leaf."""
    scattering, asymmetry = reflectance + transmittance, reflectance - transmittance
    return 1.0 - scattering / 2.0 + asymmetry / 6.0, scattering / 2.0 + asymmetry / 6.0


@formula
def diffuse_optics(attenuation: float, backscatter: float, plant_area: float) -> tuple[float, float]:
    """A crown's reflectance and transmittance for diffuse radiation."""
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
    """The shares of a beam that leave a crown as diffuse light, upward and downward."""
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
    """The diffuse fluxes between layers, given the sources in `stack` (eqs. B14 and B15)."""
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
