"""When each plant type has leaves. Temperatures are daily means in °C.

`season` is the fraction of a year since the shortest day, so that the rules hold in both hemispheres.
"""

import math

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip, exp, power
from crownwise.jit.schemes import Schemes
from crownwise.state.cell import Cell, Memory, Seasons
from crownwise.state.parameters.constants import DAYS_PER_YEAR, TINY
from crownwise.state.parameters.plants import COLD_AND_DROUGHT, COLD_DECIDUOUS, DROUGHT_DECIDUOUS, PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.setup import Setup

#: Mid-February, mid-August, 1 November and 1 January, in the north.
LATE_WINTER, LATE_SUMMER, LATE_AUTUMN, NEW_YEAR = 0.15, 0.65, 0.862, 0.028

COLD_PHENOLOGY = Schemes(
    "When cold-deciduous leaves come and go", "photoperiod", ("lm3", "botta", "photoperiod")
)
BOTTA, PHOTOPERIOD = map(COLD_PHENOLOGY.code, ("botta", "photoperiod"))
DROUGHT_PHENOLOGY = Schemes(
    "Whether drought takes all leaves at a threshold, or leaf area follows the soil's water",
    "gradual",
    ("threshold", "gradual"),
)
GRADUAL = DROUGHT_PHENOLOGY.code("gradual")
#: Under gradual phenology, the season ends when the water allows less than this share of a crown.
LEAST_GREENNESS = 0.02
#: The share of their greatest life at which deciduous leaves have the type's stated capacity.
REFERENCE_AGE = 0.27


@formula
def in_season(seasons: Seasons, t: int) -> float:
    return seasons.warm[t] * seasons.moist[t]


@formula
def winter_activity(plant: PlantType, growth_temperature: float) -> float:
    """Evergreen leaves shut down in lasting cold, and wake as slowly (Mäkelä et al. 2004)."""
    return clip(
        (growth_temperature - plant.dormant_temperature)
        / (plant.active_temperature - plant.dormant_temperature),
        0.0,
        1.0,
    )


@formula
def meristem_activity(plant: PlantType, growth_temperature: float) -> float:
    """Tissue forms at no rate at 0 °C and hardly below 5 °C, though leaves still fix carbon there (Körner 2008)."""
    return clip(
        (growth_temperature - plant.meristem_base_temperature) / plant.meristem_temperature_range, 0.0, 1.0
    )


@kernel
def update_temperature_memory(memory: Memory, temperature: float, season: float, params: Parameters) -> None:
    memory.phenology_temperature += (1.0 - params.phenology_memory) * (
        temperature - memory.phenology_temperature
    )
    memory.growth_temperature += (temperature - memory.growth_temperature) / params.acclimation_days
    for k in range(len(memory.last_days) - 1, 0, -1):
        memory.last_days[k] = memory.last_days[k - 1]
    memory.last_days[0] = temperature
    if LATE_SUMMER < season < LATE_AUTUMN:
        memory.chilling_days = 0.0
    elif temperature < params.chilling_temperature:
        memory.chilling_days += 1.0


@formula
def lm3_growing_season(cell: Cell, t: int, plant: PlantType, season: float) -> bool:
    """Weng et al. (2015), section A3 and eq. A31. Degree days count from the end of the last season.

    In spring and summer a lower temperature allows leaves, and no cold snap ends the season.
    """
    early = LATE_WINTER < season < LATE_SUMMER
    warm = cell.memory.phenology_temperature > (
        plant.leaf_out_temperature if early else plant.leaf_fall_temperature
    )
    if cell.seasons.warm[t] > 0.0:
        return warm or early
    return warm and cell.seasons.degree_days[t] > plant.leaf_out_degree_days


@formula
def botta_growing_season(cell: Cell, t: int, season: float, params: Parameters) -> bool:
    """Botta et al. (2000), with the rules of the FATES technical note.

    FATES gives a plant with no chilling no leaves. Here they come late, as Botta's curve has it, and where no cold
    takes them they fall at midwinter.
    """
    seasons, memory = cell.seasons, cell.memory
    if seasons.warm[t] > 0.0:
        cold_days = 0
        for temperature in memory.last_days:
            cold_days += temperature < params.cold_day
        # A cold spell in spring or summer would leave the plant bare for the year, so it does not count.
        cold = (
            cold_days >= params.cold_days_to_leaf_fall
            and seasons.days[t] > params.least_season_days
            and not NEW_YEAR < season < LATE_SUMMER
        )
        return not cold and season > NEW_YEAR
    if not NEW_YEAR < season < LATE_SUMMER:
        seasons.degree_days[t] = 0.0
        return False
    needed = params.botta_floor + params.botta_range * exp(-params.botta_decay * memory.chilling_days)
    return seasons.degree_days[t] > max(needed, 0.0)


@formula
def follows_day_length(plant: PlantType, setup: Setup) -> bool:
    """Grasses, and shrubs that drought can strip, take whatever warm spell comes."""
    return setup.cold_phenology == PHOTOPERIOD and plant.habit == COLD_DECIDUOUS


@formula
def photoperiod_growing_season(
    cell: Cell, t: int, plant: PlantType, season: float, params: Parameters
) -> bool:
    r"""Buds burst by warmth, day length and chilling, and leaves fall as the days grow cool and short.

    $$\sum \max(T, 0) \left(\frac{P}{P_0}\right)^{n} > F \left(1 + b\, e^{-C / C_0}\right), \qquad
    \bar T < T_f + s\, (P_0 - P)$$

    The sum runs from the shortest day, and weighs each day by its length $P$ (h), after Blümel and Chmielewski (2012).
    The warmth needed falls with the chilling days $C$, as in Murray et al. (1989). Buds also wait for a ten-day mean of
    `leaf_out_temperature`. $\bar T$ is the running mean of temperature. Leaves that no autumn takes fall at the end of
    their life.
    """
    seasons, memory, hours = cell.seasons, cell.memory, 24.0 * cell.sun.sunset / math.pi
    warmth, leafy = max(memory.last_days[0], 0.0), seasons.warm[t] > 0.0
    if leafy:
        seasons.forcing[t] += warmth
        threshold = plant.leaf_fall_temperature + params.leaf_fall_slope * (
            params.reference_day_length - hours
        )
        autumn = not LATE_WINTER < season < LATE_SUMMER and memory.phenology_temperature < threshold
        turns = autumn or seasons.leaf_age[t] >= plant.leaf_lifespan * DAYS_PER_YEAR
    else:
        length = min(hours, params.saturating_day_length) / params.reference_day_length
        seasons.forcing[t] += warmth * power(length + TINY, params.day_length_exponent)
        seasons.forcing[t] *= season < LATE_SUMMER
        delay = 1.0 + params.unchilled_delay * exp(-memory.chilling_days / params.chilling_scale)
        forced = seasons.forcing[t] > plant.leaf_out_degree_days * delay
        turns = forced and season > LATE_WINTER and memory.growth_temperature > plant.leaf_out_temperature
    if turns:
        seasons.forcing[t] = 0.0
    return leafy != turns


@formula
def flush_share(cell: Cell, t: int, plant: PlantType, setup: Setup) -> float:
    """The share of its missing leaves that a plant builds today. A spring flush keeps pace with the degree days."""
    warmth = min(max(cell.memory.last_days[0], 0.0), cell.seasons.forcing[t])
    remaining = plant.flush_degree_days - (cell.seasons.forcing[t] - warmth)
    return (
        min(warmth / remaining, 1.0)
        if follows_day_length(plant, setup) and remaining > 0.0
        else plant.flush_rate
    )


@formula
def leaf_vigour(seasons: Seasons, t: int, plant: PlantType, setup: Setup) -> float:
    r"""The capacity of a season's leaves at the age $a$, over the type's `vcmax25`.

    $$v = \frac{a_L - \max(a, a_m)}{a_L - a_r} \min\left(v_0 + (1 - v_0)\, \frac{a}{a_m},\; 1\right)$$

    It rises until they are mature at $a_m$ (Wilson et al. 2000), and then falls in a line toward nothing at the end
    $a_L$ of their greatest life (Kikuzawa 1991). At $a_r$ it is 1, which is about its mean over a temperate summer.
    """
    if not follows_day_length(plant, setup):
        return 1.0
    params, age, life = setup.parameters, seasons.leaf_age[t], plant.leaf_lifespan * DAYS_PER_YEAR
    mature = params.leaf_maturation_days
    rising = min(params.young_leaf_vigour + (1.0 - params.young_leaf_vigour) * age / mature, 1.0)
    return rising * max(1.0 - max(age, mature) / life, 0.0) / (1.0 - REFERENCE_AGE)


@formula
def threshold_moist_season(seasons: Seasons, t: int, plant: PlantType, params: Parameters) -> bool:
    """After the stress-deciduous rule of Oleson et al. (2013), but on a running mean of FATES's soil stress factor."""
    moist = seasons.moist[t] > 0.0
    if seasons.days[t] < params.least_season_days:
        return moist
    return seasons.wetness[t] > (plant.leaf_fall_wetness if moist else plant.leaf_out_wetness)


@formula
def follow_curing(curing: float, plant: PlantType, depletion: float, params: Parameters) -> float:
    r"""The share $1 - g$ of a full crown that dry soil withholds, a day later.

    $$\tau \frac{dg}{dt} = \mathrm{clip}\left(\frac{R - R_0}{\Delta R},\ 0,\ 1\right) - g$$

    $R$ is the relative extractable water. Greenness thus follows the soil's water, as in Choler et al. (2010), and a
    shower brings out only the leaves that it can keep.
    """
    allowed = clip((1.0 - depletion - plant.leafless_water) / plant.greening_water, 0.0, 1.0)
    return curing + (1.0 - allowed - curing) / params.soil_stress_days


@kernel
def update_phenology(
    cell: Cell, t: int, plant: PlantType, wetness: float, depletion: float, season: float, setup: Setup
) -> None:
    """`wetness` is today's soil stress factor, and `depletion` that of the root zone."""
    seasons = cell.seasons
    before, warm, moist = in_season(seasons, t), True, True
    seasons.wetness[t] += (wetness - seasons.wetness[t]) / setup.parameters.soil_stress_days
    if plant.habit in (COLD_DECIDUOUS, COLD_AND_DROUGHT):
        seasons.degree_days[t] = (1.0 - seasons.warm[t]) * (
            seasons.degree_days[t] + max(cell.memory.last_days[0], 0.0)
        )
        if follows_day_length(plant, setup):
            warm = photoperiod_growing_season(cell, t, plant, season, setup.parameters)
        elif setup.cold_phenology == BOTTA and plant.habit == COLD_DECIDUOUS:  # grasses need no chilling
            warm = botta_growing_season(cell, t, season, setup.parameters)
        else:
            warm = lm3_growing_season(cell, t, plant, season)
    curing = 0.0
    if plant.habit in (DROUGHT_DECIDUOUS, COLD_AND_DROUGHT):
        if setup.drought_phenology == GRADUAL:
            curing = follow_curing(seasons.curing[t], plant, depletion, setup.parameters)
            moist = curing < 1.0 - LEAST_GREENNESS
        else:
            moist = threshold_moist_season(seasons, t, plant, setup.parameters)
    seasons.curing[t] = curing
    seasons.warm[t], seasons.moist[t] = warm, moist
    seasons.days[t] = seasons.days[t] + 1.0 if in_season(seasons, t) == before else 0.0
    seasons.leaf_age[t] = 0.0 if in_season(seasons, t) > before else seasons.leaf_age[t] + 1.0
