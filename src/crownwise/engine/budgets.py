"""The budgets: the change in the stores against the sum of the published fluxes."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from crownwise.errors import BudgetError
from crownwise.jit.records import Floats, Integers, Records
from crownwise.state.cell import Cell
from crownwise.state.parameters.constants import TINY
from crownwise.state.report import Condition, Report
from crownwise.state.setup import HOST_GROUND, HOST_WATER

#: The residual, over gross input plus stores, beyond which a run stops.
TOLERANCE = 1e-9
#: Each budget's store, in the order of `Cell.first_stores`, with its unit and its gross inputs.
STORES = {
    "energy": ("J m-2", ("shortwave_down", "longwave_down")),
    "water": ("kg m-2", ("precipitation", "run_on")),
    "carbon": ("kg m-2", ("gpp", "seed_rain")),
    "nitrogen": ("kg m-2", ("nitrogen_uptake", "nitrogen_deposition")),
    "phosphorus": ("kg m-2", ("phosphorus_uptake", "phosphorus_deposition")),
}
NUTRIENTS = ("nitrogen", "phosphorus")
#: The fluxes across the model's boundary, and the sign with which each adds to its store.
BOUNDARY = {
    "energy": {"net_radiation": 1, "sensible_heat": -1, "latent_heat": -1, "carried_heat": 1},
    "water": {
        "precipitation": 1,
        "run_on": 1,
        "evaporation": -1,
        "runoff": -1,
        "drainage": -1,
        "ice_runoff": -1,
    },
    "carbon": {"nee": -1, "fire_emission": -1, "harvest": -1, "seed_rain": 1},
}


_PLACE = {name: k for k, name in enumerate(STORES)}
_STORE = {name: Condition.slot(name) for name in STORES}
_PAST, _TODAY = Cell.slot("past_days"), Cell.slot("today")
#: The fields of the setup that `boundary_fluxes` takes.
_BOUNDARY_KEYS = ("ground", "host_soil_carbon", "daily_water_balance", "nutrients")


def boundary_fluxes(
    ground: int, host_soil: int, daily_balance: int, elements: int
) -> dict[str, dict[str, int]]:
    """BOUNDARY, and the fluxes to and from what a host owns."""
    energy, water, carbon = (dict(signs) for signs in BOUNDARY.values())
    if ground == HOST_GROUND:
        energy |= {"ground_heat": -1}
        water |= {
            "ground_water": -1,
            "ground_snow": -1,
            "transpiration": 1,
            "sap_gain": 1,
            "ground_evaporation": 1,
        }
    if ground == HOST_WATER:
        water |= {"ground_water": -1, "transpiration": 1, "sap_gain": 1, "soil_evaporation": 1}
    if host_soil:
        carbon |= {"litter_fall": -1}
    if daily_balance:
        return {"water": water}
    nutrients = {name: _nutrient_fluxes(name, bool(host_soil)) for name in NUTRIENTS[:elements]}
    return {"energy": energy, "water": water, "carbon": carbon} | nutrients


def _nutrient_fluxes(element: str, host_soil: bool) -> dict[str, int]:
    signs = {"seed_rain": 1, "harvest": -1}
    signs |= (
        {"uptake": 1, "litter": -1}
        if host_soil
        else {"deposition": 1, "leaching": -1, "organic_leaching": -1}
    )
    signs |= {"fixation": 1, "gas": -1, "fire": -1} if element == "nitrogen" else {"weathering": 1}
    return {f"{element}_{name}": sign for name, sign in signs.items()}


@dataclass(frozen=True)
class Budget:
    """One quantity since the run began, by cell."""

    name: str
    unit: str
    store: Floats
    gross_input: Floats
    residual: Floats

    @property
    def relative_residual(self) -> float:
        """The worst cell's residual over its gross input, or over its store while that is the larger."""
        return float(
            np.max(np.abs(self.residual) / np.maximum(np.maximum(self.gross_input, np.abs(self.store)), TINY))
        )


@functools.cache
def _terms(*boundary_of: int) -> tuple[list[str], Integers, Floats]:
    """The budgets' names, and as [budget, term] the report's slots and their signs. The gross inputs come first."""
    boundary = boundary_fluxes(*boundary_of)
    terms = [
        [(flux, 1) for flux in STORES[name][1]] + list(signs.items()) for name, signs in boundary.items()
    ]
    width = max(map(len, terms))
    table = np.array(
        [[(Report.slot(flux), sign) for flux, sign in own] + [(0, 0)] * (width - len(own)) for own in terms]
    )
    return list(boundary), table[..., 0], table[..., 1].astype(float)


def _balance(cells: Records, conditions: Records, setup: Records) -> tuple[list[str], Floats, Floats, Floats]:
    """The budgets' names, and their stores, gross inputs and residuals as [cell, budget]."""
    names, slots, signs = _terms(*(int(setup[key]) for key in _BOUNDARY_KEYS))
    table, places = cells.view(np.float64).reshape(len(cells), -1), [_PLACE[name] for name in names]
    terms = (table[:, _PAST + slots] + table[:, _TODAY + slots]) * (setup["step"] * signs)
    stores = conditions.view(np.float64).reshape(len(cells), -1)[:, [_STORE[name] for name in names]]
    # Summed in order, so that the bits do not depend on the number of cells.
    net = np.cumsum(terms[..., 2:], axis=-1)[..., -1]
    return names, stores, terms[..., 0] + terms[..., 1], stores - cells["first_stores"][:, places] - net


def measure_budgets(cells: Records, conditions: Records, setup: Records) -> list[Budget]:
    names, *parts = _balance(cells, conditions, setup)
    return [Budget(name, STORES[name][0], *(part[:, b] for part in parts)) for b, name in enumerate(names)]


def check_budgets(cells: Records, conditions: Records, setup: Records, when: Callable[[], str]) -> None:
    names, stores, gross, residuals = _balance(cells, conditions, setup)
    # The floor covers a store that happens to be near zero. Asking what is closed catches NaN too.
    floors = [1e-3 if name in NUTRIENTS else 1.0 for name in names]
    closed = np.abs(residuals) <= TOLERANCE * (gross + np.abs(stores) + floors)
    if not closed.all():
        b, cell = np.argwhere(~closed.T)[0]
        raise BudgetError(
            f"The {names[b]} budget of cell {cell} is off by {residuals[cell, b]:.3g} {STORES[names[b]][0]} "
            f"at {when()}. This is a fault in crownwise; please report it with the config."
        )
