"""The model: it owns the state and advances it, and knows nothing of BMI or files."""

import copy
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from crownwise.engine.advance import advance
from crownwise.engine.budgets import STORES, Budget, measure_budgets
from crownwise.engine.describe import describe
from crownwise.engine.modules import modules_for
from crownwise.engine.nutrient_stocks import change_tissue_ratios
from crownwise.engine.prepare import RESHAPED, RESUMED, prepare
from crownwise.jit.cache import is_cached
from crownwise.jit.compiler import bind
from crownwise.jit.records import Floats, Integers, Records
from crownwise.processes.plant.hydraulics.vulnerability import tabulate
from crownwise.processes.plant.roots import root_shares
from crownwise.processes.plant.sizes import check_shapes
from crownwise.processes.plant.water_supply import HYDRAULIC_SUPPLY
from crownwise.state.cell import Cell
from crownwise.state.parameters.plants import STEM_SHAPE
from crownwise.state.parameters.soils import SOIL_SLOTS, SoilProfile
from crownwise.state.patch import Patch
from crownwise.state.report import Condition
from crownwise.state.setup import TALLIES
from crownwise.state.work import Work

#: Takes the first row to use of the weather and the tape, the tape's first day, the steps, and whether a call begins.
Stepper = Callable[[int, int, int, bool], None]

#: Arrays that are needed only for a moment are made for this many cells at a time, which keeps the peak of memory down.
CELLS_AT_ONCE = 1000


def kernels_are_compiled(stepping: bool) -> bool:
    return all(map(is_cached, [prepare, describe] + [advance] * stepping))


@dataclass
class Tape:
    """Where the step records chosen slots of its report, by step and by day."""

    step_slots: Integers
    day_slots: Integers
    step_rows: Floats
    day_rows: Floats

    @classmethod
    def blank(
        cls, step_slots: Integers, day_slots: Integers, cells: int, days: int, steps_per_day: int
    ) -> "Tape":
        step_rows = np.zeros((cells, days * steps_per_day, len(step_slots)))
        return cls(step_slots, day_slots, step_rows, np.zeros((cells, days, len(day_slots))))


class Model:
    """`setup` and `plants` are arrays of one Setup and of PlantTypes. The caller fills the first state.

    Each cell has room for this many `sites`, which are soils, and `patches`.
    """

    def __init__(
        self,
        setup: Records,
        plants: Records,
        type_names: Sequence[str],
        cell_numbers: Integers,
        sites: int,
        patches: int,
        threads: int = 1,
    ) -> None:
        self.setup, self.plants, self.type_names = setup, plants, tuple(type_names)
        cells = len(cell_numbers)
        self.cells = Cell.allocate(cells)
        #: Each cell's number in the whole grid.
        self.cell_numbers = cell_numbers
        self.patches = Patch.allocate(cells, patches)
        #: Each site's soil. A cell with one site needs no copy of what its first patch holds.
        self.soils = SoilProfile.allocate(cells, sites) if sites > 1 else self.patches["profile"][:, :1]
        self.conditions = Condition.allocate(cells)
        self.root_shares = np.zeros((cells, len(plants), SOIL_SLOTS))
        self.month_tally = np.zeros((cells, TALLIES, len(plants), int(setup["size_classes"][0])))
        self.year_tally = np.zeros_like(self.month_tally)
        self._works = Work.allocate(min(threads, cells))

    @property
    def soil_layers(self) -> int:
        return int(self.soils["layers"][0, 0])

    @property
    def size_edges(self) -> Floats:
        return np.asarray(self.setup["size_edges"][0, : self.setup["size_classes"][0]])

    def prepare(self, occasion: int = RESUMED) -> None:
        """Work out all that follows from the state and the parameters."""
        for module in modules_for(self.setup[0]):
            module.load()
        if self.patches.shape[1] > 1 or self.soils.shape[1] > 1:
            self.patches["profile"] = np.take_along_axis(self.soils, self.patches["site"], axis=1)
        self.patches["gap"] *= self.setup["treefall"][0]  # a restart may have switched it off
        thickness = self.soils["thickness"][:, 0, : self.soil_layers]  # sites differ in texture alone
        for t, plant in enumerate(self.plants):
            self.root_shares[:, t, : self.soil_layers] = root_shares(plant, thickness)
        self.tabulate_curves()
        prepare(self.setup, self.plants, self.cells, self.patches, self._works, occasion)

    def tabulate_curves(self) -> None:
        if self.setup["water_supply"][0] == HYDRAULIC_SUPPLY and len(self.plants):
            curves = np.ravel([tabulate(plant) for plant in self.plants])
            self._works["network"]["curves"][:, : len(curves)] = curves

    def change_plants(self, plants: Records) -> None:
        """Take new parameter values. Carbon stays, so a new allometry gives the stems new diameters."""
        check_shapes(plants, self.type_names)
        reshaped = any((plants[name] != self.plants[name]).any() for name in STEM_SHAPE)
        change_tissue_ratios(self, plants)
        self.plants[:] = plants
        self.prepare(RESHAPED if reshaped else RESUMED)

    def reset_budgets(self) -> None:
        """Start the budgets and every running sum from the present state."""
        for name in ("this_call", "today", "this_month", "this_year", "past_days"):
            self.cells[name] = 0
        self.month_tally[:] = self.year_tally[:] = 0.0
        self.describe()
        for k, name in enumerate(STORES):
            self.cells["first_stores"][:, k] = self.conditions[name]

    def stepper(self, weather: Floats, events: Records, tape: Tape) -> Stepper:
        shared = self.setup, self.plants, tape.step_slots, tape.day_slots
        by_cell = self.cells, self.patches, self.root_shares, self.month_tally, tape.step_rows, tape.day_rows
        threads, parts = len(self._works), []
        for k in range(threads):
            own = slice(k * len(self.cells) // threads, (k + 1) * len(self.cells) // threads)
            arrays = *(array[own] for array in by_cell), self._works[k : k + 1]
            parts.append(bind(advance, *shared, *arrays, weather, events, rest=(0, 0, 0, True)))

        def advance_parts(row: int, day: int, steps: int, new_call: bool) -> None:
            # A pool per call costs microseconds, and leaves no thread behind to trouble a host that forks.
            with ThreadPoolExecutor(threads) as pool:
                list(pool.map(lambda part: part(row, day, steps, new_call), parts))

        return parts[0] if threads == 1 else advance_parts

    def twin(self) -> "Model":
        """A model to `copy_state` into, and step in this one's place. What a step leaves as it is, the two share."""
        twin = copy.copy(self)
        twin.cells, twin.patches = Cell.allocate(*self.cells.shape), Patch.allocate(*self.patches.shape)
        twin.month_tally = np.empty_like(self.month_tally)
        return twin

    def copy_state(self, twin: "Model") -> None:
        for own, copied in ((self.cells, twin.cells), (self.patches, twin.patches)):
            copied.view(np.uint8)[:] = own.view(np.uint8)  # as records, NumPy would copy field by field
        twin.month_tally[:] = self.month_tally

    def memory(self) -> list[Records]:
        """Every array that changes in a run, as bytes."""
        arrays = self.cells, self.patches, self.plants, self.root_shares, self.month_tally, self.year_tally
        return [array.reshape(-1).view(np.uint8) for array in arrays]

    def describe(self) -> None:
        """Bring `conditions` up to date."""
        describe(self.setup, self.cells, self.patches, self.conditions, self._works, len(self.plants))

    def budgets(self) -> list[Budget]:
        self.describe()
        return measure_budgets(self.cells, self.conditions, self.setup[0])
