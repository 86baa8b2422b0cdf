"""The part of radiative transfer that depends only on the stand, and so is worked out daily, or as snow changes."""

from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.lanes import blocks, gather, splat, total, where
from crownwise.jit.records import Floats
from crownwise.processes.surface.two_stream import add_layers, coefficients, diffuse_optics
from crownwise.state.cohorts import CrownOptics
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

    $$\omega_s = (1 - f)\, \frac{1 - p}{1 - p\, \omega}\, \omega + f \omega_{snow}$$

    $\omega$ is the sum of the two. Light that a leaf scatters has the chance $p$ of hitting its own shoot again
    (Smolander and Stenberg 2003). Snow covers the share $f$, and scatters both ways alike (Lawrence et al. 2019).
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
    """Crowns in a layer lie side by side, with gaps between them (Weng et al. 2015, eq. B14)."""
    cohorts = patch.cohorts
    for layer in range(patch.canopy.layers):
        reflected, intercepted = splat(0.0), splat(0.0)
        for i in blocks(patch.count):
            cover = where(cohorts.layer[i] == layer, cohorts.density[i] * patch.crowns.area[i], 0.0)
            reflected += cover * reflectance[i]
            intercepted += cover * (1.0 - transmittance[i])
        patch.canopy.reflectance[band, layer] = total(reflected)
        patch.canopy.transmittance[band, layer] = 1.0 - total(intercepted)


@kernel
def set_view_factors(canopy: Canopy, stack: Stack, params: Parameters) -> None:
    """Longwave transfer is linear, so send a unit from each radiator in turn and see where it goes."""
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
    """Leaves and branches are mixed through each crown in proportion to their areas."""
    crowns, snowy = patch.crowns, patch.crown_snow
    thermal_reflectance, thermal_transmittance = work.leaves.beam_up, work.leaves.beam_down
    attenuation, backscatter = coefficients(1.0 - params.plant_emissivity, 0.0)
    for i in blocks(patch.count):
        plant = gather(plants, patch.cohorts.pft[i])
        area = crowns.leaf_area[i] + crowns.wood_area[i]
        index = area / (crowns.area[i] + TINY)
        leaf_fraction = crowns.leaf_area[i] / (area + TINY)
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
        set_optics(crowns.visible, i, reflectance, transmittance, index)
        in_snow = snowy * (1.0 - params.crown_snow_visible) / (1.0 - reflectance - transmittance)
        crowns.leaf_light_share[i] = leaf_share * (1.0 - in_snow)

        reflectance, transmittance = element_optics(
            leaf_fraction * plant.leaf_reflectance_infrared + wood_fraction * plant.wood_reflectance_infrared,
            leaf_fraction * plant.leaf_transmittance_infrared,
            plant.recollision,
            snowy,
            params.crown_snow_infrared,
        )
        set_optics(crowns.infrared, i, reflectance, transmittance, index)

        reflectance, transmittance = diffuse_optics(attenuation, backscatter, index)
        thermal_reflectance[i], thermal_transmittance[i] = reflectance, transmittance
        crowns.thermal_area[i] = crowns.area[i] * (1.0 - reflectance - transmittance)

    average_layers(patch, VISIBLE, crowns.visible.reflectance, crowns.visible.transmittance)
    average_layers(patch, INFRARED, crowns.infrared.reflectance, crowns.infrared.transmittance)
    average_layers(patch, THERMAL, thermal_reflectance, thermal_transmittance)
    set_view_factors(patch.canopy, work.stack, params)
