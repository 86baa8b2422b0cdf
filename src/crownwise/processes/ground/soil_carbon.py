"""Three pools of soil carbon (Longo et al. 2019, eqs. 102 to 105). Carbon is in kg m-2."""

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import exp
from crownwise.jit.lanes import blocks, splat, total
from crownwise.processes.ground.litter import fragment
from crownwise.state.parameters.constants import YEAR
from crownwise.state.parameters.processes import Parameters
from crownwise.state.parameters.soils import SoilProfile
from crownwise.state.patch import Patch
from crownwise.state.setup import Setup
from crownwise.state.work import Work


@formula
def temperature_factor(temperature: float, params: Parameters) -> float:
    """Decay relative to its best, at a temperature in °C (eq. 104)."""
    cold = 1.0 + exp(params.decay_cold_slope * (params.decay_cold - temperature))
    return 1.0 / (cold * (1.0 + exp(params.decay_hot_slope * (temperature - params.decay_hot))))


@formula
def moisture_factor(moisture: float, params: Parameters) -> float:
    """Likewise at a relative moisture (eq. 105)."""
    dry = 1.0 + exp(params.decay_dry_slope * (params.decay_dry - moisture))
    return 1.0 / (dry * (1.0 + exp(params.decay_wet_slope * (moisture - params.decay_wet))))


@kernel
def decompose(patch: Patch, soil: SoilProfile, work: Work, setup: Setup) -> None:
    pools, params, report, seconds = patch.soil_carbon, setup.parameters, work.report, work.weather.seconds
    temperatures, moistures = splat(0.0), splat(0.0)
    for j in blocks(soil.layers):
        residual = soil.residual_saturation[j]
        temperatures += soil.decay_weight[j] * patch.soil.temperature[j]
        moistures += soil.decay_weight[j] * (work.flow.saturation[j] - residual) / (1.0 - residual)
    temperature, moist_years = total(temperatures), seconds / YEAR * moisture_factor(total(moistures), params)
    years = moist_years * temperature_factor(temperature, params)
    fast, structural = (
        years * params.fast_decay * pools.fast,
        years * params.structural_decay * pools.structural,
    )
    slow, humified = years * params.slow_decay * pools.slow, params.humified_fraction * (fast + structural)

    to_fast, to_structural = fragment(patch, work, setup, moist_years, temperature)
    pools.fast += to_fast - fast
    pools.structural += to_structural - structural
    pools.slow += humified - slow
    patch.exposure.decay += years
    report.heterotrophic_respiration = (fast + structural + slow - humified) / seconds
    report.soil_carbon = pools.fast + pools.structural + pools.slow + report.litter_carbon
