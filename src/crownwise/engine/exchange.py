"""Moving values between the state and the flat arrays that a host holds pointers to.

A layout has one row for each variable. A variable's values lie node by node from its offset, with
`width` values a node. `nodes` gives each cell's node.
"""

from collections.abc import Sequence

from crownwise.jit.compiler import entry_point
from crownwise.jit.records import Floats, Integers, flat
from crownwise.processes.surface.weather import estimate_longwave, step_cos_zenith
from crownwise.state.cell import LONGWAVE, WEATHER_COUNT, Cell
from crownwise.state.report import Condition
from crownwise.state.setup import Setup

#: A layout's columns. An output has a slot in the report, in the condition, or in both; else it is -1.
#: So is the weight of a sum.
OFFSET, WIDTH, SLOT, WEIGHT_SLOT, CONDITION_SLOT = range(5)


@entry_point
def take_inputs(
    cells: Sequence[Cell], nodes: Integers, layout: Integers, bounds: Floats, values: Floats, shown: Floats
) -> int:
    """Copy what the host has set into the cells. If any value is impossible, return its index and copy none.

    `shown` is empty unless the model has weather of its own. Then a value that differs from the one shown
    was written through a pointer, which takes that input over.
    """
    for copying in (False, True):
        for c in range(len(cells)):
            cell, inputs = cells[c], flat(cells[c].inputs)
            for v in range(len(layout)):
                slot, first = layout[v, SLOT], layout[v, OFFSET] + nodes[c] * layout[v, WIDTH]
                if len(shown) and slot < WEATHER_COUNT:
                    if cell.taken_over[slot] == 0.0 and values[first] == shown[first]:
                        continue
                    if copying:
                        cell.taken_over[slot] = 1.0
                for k in range(layout[v, WIDTH]):
                    if copying:
                        inputs[slot + k] = values[first + k]
                    elif not bounds[v, 0] <= values[first + k] <= bounds[v, 1]:
                        return first + k
    return -1


@entry_point
def show_weather(
    setups: Sequence[Setup],
    cells: Sequence[Cell],
    nodes: Integers,
    layout: Integers,
    weather: Floats,
    values: Floats,
    shown: Floats,
) -> None:
    """Show the host the model's own weather for the coming step. `weather` is that step's, by column."""
    for c in range(len(cells)):
        cell, inputs = cells[c], flat(cells[c].inputs)
        for slot in range(WEATHER_COUNT):
            if cell.taken_over[slot] == 0.0:
                inputs[slot] = weather[cell.weather_column, slot]
        if cell.estimates_longwave and cell.taken_over[LONGWAVE] == 0.0:
            inputs[LONGWAVE] = estimate_longwave(cell, step_cos_zenith(cell, setups[0])[0], setups[0], False)
        for v in range(len(layout)):
            slot, index = layout[v, SLOT], layout[v, OFFSET] + nodes[c]
            if slot < WEATHER_COUNT and cell.taken_over[slot] == 0.0:
                values[index] = shown[index] = inputs[slot]


@entry_point
def give_outputs(
    cells: Sequence[Cell], conditions: Sequence[Condition], nodes: Integers, layout: Integers, values: Floats
) -> None:
    for c in range(len(cells)):
        sums, condition = flat(cells[c].this_call), flat(conditions[c])
        stepped = cells[c].this_call.weight > 0.0
        for v in range(len(layout)):
            slot, now, first = (
                layout[v, SLOT],
                layout[v, CONDITION_SLOT],
                layout[v, OFFSET] + nodes[c] * layout[v, WIDTH],
            )
            for k in range(layout[v, WIDTH]):
                if slot >= 0 and stepped:
                    values[first + k] = sums[slot + k] / (
                        sums[layout[v, WEIGHT_SLOT]] if layout[v, WEIGHT_SLOT] >= 0 else 1.0
                    )
                else:
                    values[first + k] = condition[now + k] if now >= 0 else 0.0
