"""Snow, interception, runoff and infiltration (medfate, sections 4.1 to 4.3)."""

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import log
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.processes import Parameters
from crownwise.state.parameters.soils import SoilProfile
from crownwise.state.patch import Soil
from crownwise.state.setup import BEDROCK

#: Rain is convective from 1 May to 1 December in the north, as fractions of a year since the shortest day.
FIRST_STORMS, LAST_STORMS = 0.357, 0.944
#: Gash's model needs rain that is faster than evaporation.
GREATEST_RATIO = 0.99
#: The curve-number method's initial abstraction, over the soil's retention (eq. 4.6).
INITIAL_ABSTRACTION = 0.2


@formula
def snow_melt(sunlight: float, temperature: float, pressure: float, params: Parameters) -> float:
    """Eq. 4.1, for the sunlight that reaches the snow (W m-2) and the air's temperature (°C)."""
    density = pressure / (c.AIR_GAS_CONSTANT * (temperature + c.FREEZING))
    sensible = temperature * density * c.AIR_HEAT_CAPACITY / params.daily_snow_resistance
    return (
        c.DAY * (sunlight * (1.0 - params.daily_snow_albedo) + sensible) / c.FUSION_HEAT
        if temperature > 0.0
        else 0.0
    )


@formula
def evaporation_ratio(potential: float, rain: float, season: float, params: Parameters) -> float:
    """The rate of evaporation over that of the rain."""
    least = params.convective_rain_rate if FIRST_STORMS < season < LAST_STORMS else params.synoptic_rain_rate
    return min(potential / max(rain, c.DAY * least), GREATEST_RATIO)


@formula
def interception(rain: float, storage: float, cover: float, ratio: float) -> float:
    """Gash et al. (1995), as in eqs. 4.2 to 4.4."""
    ratio = max(ratio, 1e-6)
    saturating = -storage / (cover * ratio + c.TINY) * log(1.0 - ratio)
    return cover * (min(rain, saturating) + ratio * max(rain - saturating, 0.0))


@formula
def curve_number_runoff(water: float, retention: float) -> float:
    """Eq. 4.6, with the sign of its denominator mended."""
    excess = max(water - INITIAL_ABSTRACTION * retention, 0.0)
    return excess * excess / (water + (1.0 - INITIAL_ABSTRACTION) * retention)


@kernel
def infiltrate(column: Soil, soil: SoilProfile, water: float) -> tuple[float, float]:
    """Macropores share the water among the layers, and what passes field capacity sinks. Returns what drains,
    and what a full soil on bedrock refuses.
    """
    percolating = 0.0
    for k in range(soil.layers):
        passing = water * soil.bypass[k] if k + 1 < soil.layers else 0.0
        column.water[k] += water - passing + percolating
        percolating, water = max(column.water[k] - soil.field_water[k], 0.0), passing
        column.water[k] -= percolating
    if soil.bottom != BEDROCK:
        return percolating, 0.0
    for k in range(soil.layers - 1, -1, -1):
        held = min(percolating, soil.saturated_water[k] - column.water[k])
        column.water[k] += held
        percolating -= held
    return 0.0, percolating
