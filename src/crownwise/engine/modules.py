"""Which of the separately compiled kernels a run needs."""

from typing import Any

from crownwise.engine.daily_balance_step import balance_day, turn_daily_leaves
from crownwise.engine.disturbance_step import begin_day
from crownwise.engine.refresh import refresh_cell
from crownwise.jit.modules import Module
from crownwise.jit.records import Records
from crownwise.processes.landscape.treefall import disturb
from crownwise.processes.plant.hydraulics.sperry import maximise_profit
from crownwise.processes.plant.hydraulics.step import move_sap, regulate
from crownwise.processes.plant.hydraulics.tissue_water import resize_sap_stores
from crownwise.processes.plant.sink_growth import grow_by_sinks
from crownwise.state.setup import HYDRAULIC_SUPPLY, SINK_LIMITED, SPERRY


def modules_for(setup: Records) -> list[Module[Any]]:
    hydraulic, daily = setup["water_supply"] == HYDRAULIC_SUPPLY, setup["daily_water_balance"]
    needs: list[tuple[Module[Any], Any]] = [
        (refresh_cell, True),
        *((module, hydraulic) for module in (resize_sap_stores, regulate, move_sap)),
        (maximise_profit, setup["stomata"] == SPERRY),
        (grow_by_sinks, setup["growth"] == SINK_LIMITED),
        *((module, daily) for module in (turn_daily_leaves, balance_day)),
        (disturb, setup["makes_patches"]),
        (begin_day, setup["daily_events"]),
    ]
    return [module for module, needed in needs if needed]
