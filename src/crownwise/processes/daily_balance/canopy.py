"""Leaf area through the year, and the light that each crown takes (medfate, chapter 5)."""

import math
from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import exp
from crownwise.jit.records import Floats
from crownwise.processes.plant.phenology import LATE_SUMMER
from crownwise.state.cell import Seasons
from crownwise.state.parameters.constants import DAYS_PER_YEAR, TINY, TROPIC
from crownwise.state.parameters.plants import COLD_AND_DROUGHT, COLD_DECIDUOUS, PlantType
from crownwise.state.patch import Patch

BASE_TEMPERATURE = 5.0  # °C
#: Extinction of visible light over that of all sunlight.
VISIBLE_EXTINCTION = 1.35
#: The wind (m s-1) that takes all but 1/e of the dead leaves in a day (eq. 5.2).
LEAF_FALL_WIND = 10.0
#: A little more than a day of any calendar, as a fraction of a year.
ONE_DAY = 1.0 / (DAYS_PER_YEAR - 6.0)


@formula
def leaf_expansion(seasons: Seasons, t: int, plant: PlantType) -> float:
    """The share of its leaves that a type has out (phi, eq. 5.1)."""
    if plant.habit in (COLD_DECIDUOUS, COLD_AND_DROUGHT):
        return min(seasons.unfolding[t] / plant.unfolding_degree_days, 1.0)
    return 1.0


@kernel
def update_leaf_phenology(
    seasons: Seasons,
    t: int,
    plant: PlantType,
    temperature: float,
    wind: float,
    season: float,
    latitude: float,
) -> None:
    """The first cold day of autumn, or else the shortest day, kills the leaves. Wind then takes them (eq. 5.2)."""
    before = leaf_expansion(seasons, t, plant)
    midwinter = season < ONE_DAY and abs(latitude) > TROPIC
    if midwinter or (season > LATE_SUMMER and temperature < BASE_TEMPERATURE):
        seasons.unfolding[t] = 0.0
    elif season <= LATE_SUMMER:
        seasons.unfolding[t] += max(temperature - BASE_TEMPERATURE, 0.0)
    seasons.withered[t] = seasons.withered[t] * exp(-wind / LEAF_FALL_WIND) + max(
        before - leaf_expansion(seasons, t, plant), 0.0
    )


@formula
def stratum_optical_depth(patch: Patch, i: int, plant: PlantType, low: float) -> float:
    """The optical depth for sunlight of a cohort's full crown, in the metre above `low`."""
    top = patch.crowns.height[i]
    length = plant.crown_ratio * top
    inside = max(min(top, low + 1.0) - max(top - length, low), 0.0) / (length + TINY)
    return (
        inside
        * patch.cohorts.density[i]
        * patch.crowns.full_leaf_area[i]
        * plant.light_extinction
        / VISIBLE_EXTINCTION
    )


@kernel
def absorbed_light_fractions(
    patch: Patch, plants: Sequence[PlantType], seasons: Seasons, absorbed: Floats
) -> float:
    """Fill in the share of sunlight that each cohort's live leaves absorb, and return the ground's (eqs. 5.8 to 5.11)."""
    tallest, arriving = 0.0, 1.0
    for i in range(patch.count):
        tallest, absorbed[i] = max(tallest, patch.crowns.height[i]), 0.0
    for low in range(math.ceil(tallest) - 1, -1, -1):
        depth = 0.0
        for i in range(patch.count):
            t = int(patch.cohorts.pft[i])
            depth += stratum_optical_depth(patch, i, plants[t], low) * (
                leaf_expansion(seasons, t, plants[t]) + seasons.withered[t]
            )
        stopped = arriving * (1.0 - exp(-depth))
        for i in range(patch.count):
            t = int(patch.cohorts.pft[i])
            absorbed[i] += (
                stopped
                * stratum_optical_depth(patch, i, plants[t], low)
                * leaf_expansion(seasons, t, plants[t])
                / (depth + TINY)
            )
        arriving -= stopped
    return arriving
