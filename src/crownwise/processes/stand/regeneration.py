"""What a type's seed and seedlings need of the climate. Grown trees are indifferent to it.

Seed ripens, and shoots harden for winter, only in a warm enough summer (Pigott and Huntley 1981; Chuine and Beaubien
2001). The seeds and buds of trees from cold winters stay dormant until they have been chilled (Sykes et al. 1996).
"""

from crownwise.jit.compiler import formula
from crownwise.jit.elementary import clip
from crownwise.state.cell import Memory
from crownwise.state.parameters.constants import TINY, WHOLE_YEAR
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters

#: Summer's warmth is counted above this (°C).
WARMTH_BASE = 5.0


@formula
def remember_climate(memory: Memory, temperature: float, params: Parameters) -> None:
    """Daily. Each whole year's degree days and chilling days join their running means."""
    memory.climate_days += 1.0
    memory.warmth_so_far += max(temperature - WARMTH_BASE, 0.0)
    memory.chill_so_far += temperature < params.chilling_temperature
    if memory.climate_days % WHOLE_YEAR == 0.0:
        years = min(memory.climate_days / WHOLE_YEAR, params.climate_memory)
        memory.yearly_warmth += (memory.warmth_so_far - memory.yearly_warmth) / years
        memory.yearly_chill += (memory.chill_so_far - memory.yearly_chill) / years
        memory.warmth_so_far = memory.chill_so_far = 0.0


@formula
def _met(have: float, need: float, params: Parameters) -> float:
    return clip(1.0 - (need - have) / (params.fatal_shortfall * need + TINY), 0.0, 1.0)


@formula
def climate_suitability(memory: Memory, plant: PlantType, params: Parameters) -> float:
    r"""How far a year's degree days $W$ and chilling days $C$ meet the needs $W_0$ and $C_0$.

    $$R = r(W / W_0)\, r(C / C_0), \qquad r(x) = \min\left(\max\left(1 - \frac{1 - x}{s},\, 0\right), 1\right)$$

    $s$ is `fatal_shortfall`. Until a run has seen a year, every need counts as met.
    """
    if memory.climate_days < WHOLE_YEAR:
        return 1.0
    ripe = _met(memory.yearly_warmth, plant.ripening_degree_days, params)
    return ripe * _met(memory.yearly_chill, plant.dormancy_chilling_days, params)
