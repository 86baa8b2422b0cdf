r"""The surface of the ground.

The ground's skin offers the surface energy balance an albedo, a conductance for vapour, a relative humidity and, where
there is snow, something to melt. Snow covers the share $f_{snow}$ of the ground. Patchy snow shares the albedo and the
vapour flux with the soil between its patches, but the two have one temperature. Conductances are in kg m-2 s-1, and $g$
is the turbulent conductance from the ground to the canopy air.
"""

import math

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip, exp
from crownwise.processes.ground.snow import snow_cover, snow_water
from crownwise.processes.thermodynamics import water_enthalpy
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.processes import Parameters
from crownwise.state.parameters.soils import SoilProfile
from crownwise.state.patch import Patch
from crownwise.state.work import INFRARED, VISIBLE, Ground, Work

#: The most of the top layer's available water that may evaporate in one step.
GREATEST_DRAW = 0.5


@formula
def set_ground_albedo(patch: Patch, soil: SoilProfile, ground: Ground, params: Parameters) -> None:
    r"""The ground's albedo $\alpha$ in the visible and the near-infrared (the soil's after Oleson et al. 2013).

    $$\alpha_{vis} = f_{snow} \left(\alpha_{old,vis} + \phi\, (\alpha_{new,vis} - \alpha_{old,vis})\right)
    + (1 - f_{snow})\, (\alpha_{sat,vis} + \Delta)$$

    $$\alpha_{nir} = f_{snow} \left(\alpha_{old,nir} + \phi\, (\alpha_{new,nir} - \alpha_{old,nir})\right)
    + (1 - f_{snow})\, (\alpha_{sat,nir} + \Delta)$$

    $$\Delta = \max(\Delta_0 - \Delta_1 \theta_1,\ 0)$$

    As its freshness $\phi$ falls from 1 to 0, snow darkens from $\alpha_{new,vis}$ (`fresh_snow_visible`) and
    $\alpha_{new,nir}$ (`fresh_snow_infrared`) to $\alpha_{old,vis}$ (`old_snow_visible`) and
    $\alpha_{old,nir}$ (`old_snow_infrared`). Saturated soil has the albedos $\alpha_{sat,vis}$ (`soil_albedo_visible`)
    and $\alpha_{sat,nir}$ (`soil_albedo_infrared`). Dry soil is brighter by $\Delta_0$ (`dry_soil_brightening`), and
    darkens with the slope $\Delta_1$ (`wet_soil_darkening`) as the top layer's volume fraction of water $\theta_1$
    rises. Beam and diffuse light have the same albedo.

    Departure: Oleson et al. also cap the soil's albedo at a dry value for its colour class. crownwise has no colour
    classes.
    """
    moisture = patch.soil.water[0] / (c.WATER_DENSITY * soil.thickness[0])
    dryness = max(params.dry_soil_brightening - params.wet_soil_darkening * moisture, 0.0)
    covered, fresh = snow_cover(patch.snow, params), patch.snow.freshness
    visible = params.old_snow_visible + fresh * (params.fresh_snow_visible - params.old_snow_visible)
    infrared = params.old_snow_infrared + fresh * (params.fresh_snow_infrared - params.old_snow_infrared)
    ground.albedo[VISIBLE] = covered * visible + (1.0 - covered) * (params.soil_albedo_visible + dryness)
    ground.albedo[INFRARED] = covered * infrared + (1.0 - covered) * (params.soil_albedo_infrared + dryness)


@formula
def litter_cover(full_lai: float, params: Parameters) -> float:
    r"""The share of the ground under litter (crownwise's own form).

    $$f_{lit} = 1 - \exp(-k_{lit}\, L)$$

    $L$ is the patch's leaf area index in full leaf, and $k_{lit}$ (`litter_per_leaf_area`) the area of litter that a
    unit of it maintains. The cover follows the living stand, and not the carbon in the classes of litter. It resists
    the flow of both heat and vapour.
    """
    return 1.0 - exp(-params.litter_per_leaf_area * full_lai)


@formula
def prepare_soil_surface(patch: Patch, soil: SoilProfile, work: Work, params: Parameters) -> None:
    r"""The soil's conductance for vapour and the humidity in its pores (Longo et al. 2019, eqs. 70 and 71).

    $$E = g_{soil} \max(h\, q_{sat} - q_c,\ 0), \qquad g_{soil} = \frac{s_g\, g}{1 + (r_{soil} + r_{lit})\, g / \rho}$$

    $$s_g = \frac{1}{2} \left(1 - \cos\left(\pi\ \mathrm{clip}\left(\frac{s_1 - s_r}{s_K - s_r},\ 0,\ 1\right)\right)\right),
    \qquad h = \exp\left(-\frac{9.81\, \psi_1}{R_v T_1}\right)$$

    $E$ is the evaporation (kg m-2 s-1), $q_{sat}$ the specific humidity at saturation at the skin's temperature, and
    $q_c$ that of the canopy air. $\rho$ is the air's density (kg m-3), and $R_v$ the gas constant of vapour
    (J kg-1 K-1). The top layer has the saturation $s_1$, the suction $\psi_1$ (m) and the temperature $T_1$ (K). Its
    saturation is $s_r$ when air-dry, and $s_K$ when it drains 0.1 mm a day. The dry top of the soil (Sellers et al.
    1992) and the litter (Sakaguchi and Zeng 2009) have the resistances, in s m-1,

    $$r_{soil} = r_0 \exp(-k_0\, s_1), \qquad r_{lit} = \frac{c_{lit}\, f_{lit}}{u_\ast}$$

    The resistance of dry soil $r_0$ (`dry_soil_resistance`) decays with saturation at the rate
    $k_0$ (`soil_resistance_decay`). $c_{lit}$ (`litter_vapour_resistance`) has no unit, $f_{lit}$ is the litter's
    cover, and $u_\ast$ the friction velocity (m s-1). A step evaporates at most half of the top layer's water above the
    air-dry state. Dew forms when $q_c > q_{sat}$, through the whole conductance $g$.

    Departure: ED-2.2 has neither resistance, and lets dry soil take up vapour when $h\, q_{sat} < q_c < q_{sat}$. Its
    dry limit $s_r$ is at a suction of 3.1 MPa, where crownwise's is at about 300 MPa, so the factor $s_g$ is larger
    here in dry soil.
    """
    ground, column, per_second = work.ground, patch.soil, 1.0 / work.weather.seconds
    residual = soil.residual_saturation[0]
    moisture = clip((work.flow.saturation[0] - residual) / (soil.field_saturation - residual), 0.0, 1.0)
    transfer = ground.conductance / (work.weather.density * patch.air.drag * work.weather.wind)
    litter = params.litter_vapour_resistance * patch.canopy.litter_cover * transfer
    pores = params.dry_soil_resistance * exp(-params.soil_resistance_decay * work.flow.saturation[0])
    resistance_ratio = 1.0 + litter + pores * ground.conductance / work.weather.density
    wetness = 0.5 * (1.0 - math.cos(math.pi * moisture)) if moisture < 1.0 else 1.0
    ground.vapour_conductance = ground.conductance * wetness / resistance_ratio
    vapour_gas_constant = c.AIR_GAS_CONSTANT / c.VAPOUR_TO_AIR_MASS
    kelvin = column.temperature[0] + c.FREEZING
    ground.pore_humidity = exp(-c.GRAVITY * work.flow.suction[0] / (vapour_gas_constant * kelvin))
    spare = max(column.water[0] - residual * soil.saturated_water[0], 0.0)
    ground.greatest_evaporation = GREATEST_DRAW * spare * per_second
    ground.water_enthalpy = water_enthalpy(column.temperature[0], column.ice[0] / (column.water[0] + c.TINY))
    ground.soil_water_enthalpy, ground.snow_share, ground.greatest_melt = ground.water_enthalpy, 0.0, 0.0


@kernel
def prepare_ground_surface(patch: Patch, soil: SoilProfile, work: Work, params: Parameters) -> None:
    r"""The conductance for vapour $g_v$ and the relative humidity $h_v$ of partly snowy ground (crownwise's own form).

    $$g_v = f_{snow}\, g + (1 - f_{snow})\, g_{soil}, \qquad \sigma = \frac{f_{snow}\, g}{g_v}, \qquad
    h_v = \sigma + (1 - \sigma)\, h$$

    Snow is a saturated surface with no resistance of its own. $g_{soil}$ and $h$ are the soil's conductance and
    humidity. The share $\sigma$ of the vapour flux comes from the snow, and the rest from the soil. The flux is limited
    so that neither gives more than it can, and melt is limited to the heat that would melt the whole pack.
    """
    ground, snow, per_second = work.ground, patch.snow, 1.0 / work.weather.seconds
    prepare_soil_surface(patch, soil, work, params)
    ground.snowy = snow.water[0] > 0.0
    if not ground.snowy:
        return
    covered = snow_cover(snow, params)
    from_snow = covered * ground.conductance + c.TINY
    ground.vapour_conductance = from_snow + (1.0 - covered) * ground.vapour_conductance
    share = ground.snow_share = from_snow / ground.vapour_conductance
    ground.pore_humidity += share * (1.0 - ground.pore_humidity)
    ground.snow_water_enthalpy = snow.enthalpy[0] / snow.water[0]
    ground.water_enthalpy = share * ground.snow_water_enthalpy + (1.0 - share) * ground.soil_water_enthalpy
    of_soil = ground.greatest_evaporation / (1.0 - share) if share < 1.0 else math.inf
    ground.greatest_evaporation = min(snow_water(snow) * per_second / share, of_soil)
    ground.greatest_melt = -(snow.enthalpy[0] + snow.enthalpy[1] + snow.enthalpy[2]) * per_second
