r"""Soil carbon.

The soil has three pools of carbon: metabolic litter, structural litter and humus (Longo et al. 2019, eqs. 102 to 105).
They are in kg m-2, and are not divided into layers. Each decays at its own greatest rate, times a factor $f$ for the
soil's temperature and water. `physics.decay` selects that factor: `lloyd_taylor`, the default, or `ed2`. Each scheme
also gives a mean temperature and a factor $f_W$ for water alone, which drive the fragmentation of litter. The first
pools are set under `soil.carbon`.
"""

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip, exp, log
from crownwise.jit.lanes import blocks, dot, splat, total
from crownwise.jit.schemes import Schemes
from crownwise.processes.ground.litter import fragment, fragmentation_factor
from crownwise.state.parameters.constants import YEAR
from crownwise.state.parameters.processes import Parameters
from crownwise.state.parameters.soils import SoilProfile
from crownwise.state.patch import Patch
from crownwise.state.setup import Setup
from crownwise.state.work import Work

#: Lloyd and Taylor's T0, and the temperature from which decay is at its best (°C).
LLOYD_TAYLOR_ZERO, BEST_TEMPERATURE = -46.02, 35.0
#: The soil's temperature (°C); decay relative to its best, from moisture; and that from temperature and moisture.
DecayClimate = tuple[float, float, float]


@formula
def temperature_factor(temperature: float, params: Parameters) -> float:
    r"""Decay relative to its best at a temperature $T$ in °C, under `ed2` (Longo et al. 2019, eq. 104).

    $$\mathcal{E}_T = \frac{1}{\left(1 + e^{-f_{cold} (T - T_{cold})}\right) \left(1 + e^{f_{hot} (T - T_{hot})}\right)}$$

    Cold halves decay at $T_{cold}$ (`decay_cold`), and heat halves it at $T_{hot}$ (`decay_hot`). The steepnesses
    $f_{cold}$ (`decay_cold_slope`) and $f_{hot}$ (`decay_hot_slope`) are in K-1.
    """
    cold = 1.0 + exp(params.decay_cold_slope * (params.decay_cold - temperature))
    return 1.0 / (cold * (1.0 + exp(params.decay_hot_slope * (temperature - params.decay_hot))))


@formula
def waterlogging_factor(moisture: float, params: Parameters) -> float:
    r"""How a lack of air slows decay, under both schemes (the wet half of Longo et al. 2019, eq. 105).

    $$\mathcal{E}_{wet} = \frac{1}{1 + e^{f_{wet} (\vartheta - \vartheta_{wet})}}$$

    Decay is halved when the relative moisture $\vartheta$ is $\vartheta_{wet}$ (`decay_wet`), with the steepness
    $f_{wet}$ (`decay_wet_slope`).
    """
    return 1.0 / (1.0 + exp(params.decay_wet_slope * (moisture - params.decay_wet)))


@formula
def moisture_factor(moisture: float, params: Parameters) -> float:
    r"""Decay relative to its best at a relative moisture $\vartheta$, under `ed2` (Longo et al. 2019, eq. 105).

    $$\mathcal{E}_\vartheta = \frac{\mathcal{E}_{wet}}{1 + e^{-f_{dry} (\vartheta - \vartheta_{dry})}}$$

    Dryness halves decay at $\vartheta_{dry}$ (`decay_dry`), with the steepness $f_{dry}$ (`decay_dry_slope`).
    $\mathcal{E}_{wet}$ is the factor for waterlogging.
    """
    return waterlogging_factor(moisture, params) / (
        1.0 + exp(params.decay_dry_slope * (params.decay_dry - moisture))
    )


@formula
def relative_moisture(soil: SoilProfile, j: int, work: Work) -> float:
    r"""A layer's moisture, from 0 when air-dry to 1 when saturated (Longo et al. 2019, eq. 103).

    $$\vartheta = \frac{s - s_r}{1 - s_r}$$

    $s$ is the share of the pores that water and ice fill, and $s_r$ that share in air-dry soil.

    Departure: the dry limit is at a suction of about 300 MPa, where ED-2's is at 3.1 MPa. The same soil therefore has a
    higher relative moisture here, and under `ed2` dryness slows its decay less than in ED-2.
    """
    return (work.flow.saturation[j] - soil.residual_saturation[j]) / (1.0 - soil.residual_saturation[j])


@formula
def topsoil_decay(patch: Patch, soil: SoilProfile, work: Work, params: Parameters) -> DecayClimate:
    r"""The factors on decay under `ed2`, from the mean state of the topsoil (Longo et al. 2019, eq. 102).

    $$f = f_W\, \mathcal{E}_T(\bar T), \qquad f_W = \mathcal{E}_\vartheta(\bar\vartheta), \qquad
    \bar T = \frac{1}{z_d} \int_0^{z_d} T\, dz, \qquad \bar\vartheta = \frac{1}{z_d} \int_0^{z_d} \vartheta\, dz$$

    The temperature $T$ (°C) and the relative moisture $\vartheta$ are averaged down to the depth $z_d$ (`decay_depth`),
    in m, or over the whole soil if that is shallower.

    Departure: ED-2.2 averages over 0.2 m. The default here is fitted to flux towers.
    """
    temperatures, moistures = splat(0.0), splat(0.0)
    for j in blocks(soil.layers):
        temperatures += soil.decay_weight[j] * patch.soil.temperature[j]
        moistures += soil.decay_weight[j] * relative_moisture(soil, j, work)
    temperature, moist = total(temperatures), moisture_factor(total(moistures), params)
    return temperature, moist, moist * temperature_factor(temperature, params)


@formula
def profile_decay(patch: Patch, soil: SoilProfile, work: Work, params: Parameters) -> DecayClimate:
    r"""The factors on decay under `lloyd_taylor` (Lloyd and Taylor 1994; Andrén and Paustian 1987).

    Each layer $j$ acts by its own temperature $T_j$ (°C) and suction $\psi_j$ (m), on its share $w_j$ of the carbon:

    $$f = \mathcal{E}_{wet}(\bar\vartheta) \sum_j w_j\, a_j\, b_j, \qquad
    f_W = \mathcal{E}_{wet}(\bar\vartheta) \sum_j w_j\, b_j,
    \qquad w_j \propto e^{-z_{j-1/2} / z_d} - e^{-z_{j+1/2} / z_d}$$

    $$a_j = \exp\left(\frac{E_0}{T_b - T_0} - \frac{E_0}{\mathrm{clip}(T_j,\ T_0 + 1,\ T_b) - T_0}\right), \qquad
    b_j = \mathrm{clip}\left(\frac{\ln(\psi_{dry} / \psi_j)}{\ln(\psi_{dry} / \psi_{moist})},\ 0,\ 1\right)$$

    The shares add up to 1. They fall off over the depth $z_d$ (`decay_depth`), and $z_{j \mp 1/2}$ are the layer's top
    and bottom, all in m. $E_0$ (`decay_activation`) is in K, $T_0$ is −46.02 °C, and decay is at its best from $T_b$,
    which is 35 °C. Dryness slows decay beyond the suction $\psi_{moist}$ (`decay_moist_suction`), and stops it at
    $\psi_{dry}$ (`decay_parched_suction`). The factor for waterlogging $\mathcal{E}_{wet}$ is ED-2.2's. The mean
    relative moisture $\bar\vartheta$, and the mean temperature that litter fragments at, are weighted by $w_j$.

    Departure: Lloyd and Taylor's curve is scaled to 1 at 35 °C, and is level above that. The default $E_0$ and the two
    suctions are fitted to flux towers. Ice counts as water in the suction, so freezing has no effect beyond that of the
    cold.
    """
    temperatures, moistures, moist, warm = splat(0.0), splat(0.0), splat(0.0), splat(0.0)
    per_span = 1.0 / log(params.decay_parched_suction / params.decay_moist_suction)
    for j in blocks(soil.layers):
        share, temperature = soil.carbon_share[j], patch.soil.temperature[j]
        above_zero = clip(temperature, LLOYD_TAYLOR_ZERO + 1.0, BEST_TEMPERATURE) - LLOYD_TAYLOR_ZERO
        warmth = exp(
            params.decay_activation * (1.0 / (BEST_TEMPERATURE - LLOYD_TAYLOR_ZERO) - 1.0 / above_zero)
        )
        wet = share * clip(per_span * log(params.decay_parched_suction / work.flow.suction[j]), 0.0, 1.0)
        temperatures, moistures = (
            temperatures + share * temperature,
            moistures + share * relative_moisture(soil, j, work),
        )
        moist, warm = moist + wet, warm + wet * warmth
    aired = waterlogging_factor(total(moistures), params)
    return total(temperatures), aired * total(moist), aired * total(warm)


DECAY = Schemes(
    "How decay follows the soil's temperature and water",
    "lloyd_taylor",
    {"ed2": topsoil_decay, "lloyd_taylor": profile_decay},
)
_decay_climate = DECAY.dispatcher()


@kernel
def decompose(patch: Patch, soil: SoilProfile, work: Work, setup: Setup) -> None:
    r"""Decay the three pools for a step, and report the heterotrophic respiration (Longo et al. 2019, eq. 102).

    $$D_f = k_f\, f\, C_f\, \Delta t, \qquad D_s = k_s\, f\, C_s\, \Delta t, \qquad D_h = k_h\, f\, C_h\, \Delta t$$

    $$\Delta C_f = I_f - D_f, \qquad \Delta C_s = I_s - D_s, \qquad \Delta C_h = h\, (D_f + D_s) - D_h$$

    $$R_h\, \Delta t = (1 - h)\, (D_f + D_s) + D_h$$

    $C_f$, $C_s$ and $C_h$ are the metabolic litter, the structural litter and the humus. Their greatest rates of decay
    are $k_f$ (`fast_decay`), $k_s$ (`structural_decay`) and $k_h$ (`slow_decay`), in yr-1, and here $\Delta t$ is in
    years. $I_f$ and $I_s$ are the step's inputs of fragmented litter. The share $h$ (`humified_fraction`) of the
    decayed litter becomes humus, and all else that decays is the respiration $R_h$.

    The factor $f$, and that on fragmentation, are held with the soil's other rates. They are also worked out anew once the
    soil's temperature, as a mean weighted by its carbon, has moved by $\epsilon_T$ (`decay_tolerance`), in K.

    Departure: ED-2.2 gives each pool its own respired share, where the two litter pools here have the same one. The
    paper's rates are in its supplement, so the table of parameters names the source of each rate that is used here.
    """
    pools, params, report, seconds = patch.soil_carbon, setup.parameters, work.report, work.weather.seconds
    held = patch.soil.held
    mean = dot(soil.carbon_share, patch.soil.temperature, soil.layers)
    if not held.decays or abs(mean - held.decay_temperature) >= params.decay_tolerance:
        temperature, moist, held.decay = _decay_climate(setup.decay, patch, soil, work, params)
        held.fragmentation = fragmentation_factor(moist, temperature, params)
        held.decays, held.decay_temperature = 1, mean
    years = seconds * (1.0 / YEAR) * held.decay
    fast, structural = (
        years * params.fast_decay * pools.fast,
        years * params.structural_decay * pools.structural,
    )
    slow, humified = years * params.slow_decay * pools.slow, params.humified_fraction * (fast + structural)

    to_fast, to_structural = fragment(patch, work, setup, seconds * (1.0 / YEAR) * held.fragmentation)
    pools.fast += to_fast - fast
    pools.structural += to_structural - structural
    pools.slow += humified - slow
    patch.exposure.decay += years
    work.decay.years = years
    report.heterotrophic_respiration = (fast + structural + slow - humified) / seconds
    report.soil_respiration += report.heterotrophic_respiration
    report.soil_carbon = pools.fast + pools.structural + pools.slow + report.litter_carbon
