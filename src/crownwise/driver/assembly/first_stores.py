"""The stored carbon of a first stand.

Each plant starts with a store that is near its balance, so that growth and NPP need no spin-up.
"""

import numpy as np

from crownwise.engine.model import CELLS_AT_ONCE, Model
from crownwise.engine.nutrient_stocks import stock_nutrients
from crownwise.jit.records import Floats, Records, Truths
from crownwise.processes.plant.allocation import SINK_LIMITED
from crownwise.state.cohorts import MAX_CROWN_LAYERS
from crownwise.state.parameters.constants import CARBON_MOLAR_MASS, DAY, TINY

#: The fall of light with the leaf area above a crown.
EXTINCTION = 0.5
#: The relative growth of a crown over that of its wood: 1.5 / 2.5 in the allometry of Weng et al. (2015).
CROWN_PER_WOOD = 0.6
#: The days of growth that pay for a year's upkeep.
GROWING_DAYS = 240.0


def _surplus(model: Model, patches: Records) -> Floats | float:
    r"""The surplus $S$ (kg) whose daily draw $r S$ is a typical day's growth $P$.

    $$P = \epsilon\, V_{cmax}\, L\, e^{-k L_a} - U, \qquad S \left(r + 0.6\, \frac{r S}{W}\right) = P$$

    $V_{cmax}$ is the carboxylation capacity, in kg C per m2 of leaf and day, of which the share
    $\epsilon$ (`first_growth_efficiency`) becomes growth. $L$ is the plant's leaf area (m2), $L_a$ the leaf area index above
    it, and $k$ is 0.5. $U$ is the daily upkeep of its fine roots and $W$ its wood (kg). The second term of the second
    equation is what the store of a growing plant must gain to keep pace.
    """
    setup = model.setup[0]
    if not len(model.plants) or setup["prescribed_physiology"]:
        return 0.0
    cohorts, leaf_area = patches["cohorts"], patches["crowns"]["full_leaf_area"]
    rate, vcmax, woody, turnover, cost, respiration = (
        model.plants[name][cohorts["pft"].astype(int)]
        for name in (
            "wood_growth_rate",
            "vcmax25",
            "woody",
            "root_turnover",
            "growth_respiration",
            "root_respiration",
        )
    )
    upkeep = cohorts["root"] * (turnover * (1.0 + cost) + respiration) / GROWING_DAYS
    above = np.zeros_like(leaf_area)
    for layer in range(MAX_CROWN_LAYERS - 1):
        lai = np.sum(cohorts["density"] * leaf_area * (cohorts["layer"] == layer), axis=-1, keepdims=True)
        above += lai * (cohorts["layer"] > layer)
    capacity = CARBON_MOLAR_MASS * DAY * vcmax * leaf_area * np.exp(-EXTINCTION * above)
    by_surplus = (rate > 0.0) & ((setup["growth"] != SINK_LIMITED) | (woody == 0.0))
    growth = np.maximum(setup["parameters"]["first_growth_efficiency"] * capacity - upkeep, 0.0)
    surplus = by_surplus * growth / (rate + TINY)
    if not setup["hold_stand"]:
        wood = cohorts["sapwood"] + cohorts["heartwood"] + TINY
        surplus *= 2.0 / (1.0 + np.sqrt(1.0 + 4.0 * CROWN_PER_WOOD * surplus / wood))
    return np.asarray(surplus)


class FirstStores:
    """Only the `grown` patches get a surplus, as a seedling has none yet."""

    def __init__(self, model: Model, grown: Truths) -> None:
        self._model, self._grown = model, grown
        #: Each plant's storage without it.
        self.bare = np.zeros(model.patches["cohorts"]["storage"].shape)
        self._fill()

    def _fill(self) -> None:
        storage = self._model.patches["cohorts"]["storage"]
        self.bare[:] = storage
        for first in range(0, len(storage), CELLS_AT_ONCE):
            some = slice(first, first + CELLS_AT_ONCE)
            storage[some] += _surplus(self._model, self._model.patches[some]) * self._grown[some, :, None]
        stock_nutrients(self._model)
        self._model.reset_budgets()

    def change_plants(self, plants: Records) -> None:
        """New values before the first step give the surplus that they would in a config."""
        self._model.patches["cohorts"]["storage"] = self.bare
        try:
            self._model.change_plants(plants)
        finally:
            self._fill()
