"""Which of the separately compiled kernels a run needs."""

from typing import Any

from crownwise.engine.daily_balance_step import daily_balance_phenology, daily_balance_step
from crownwise.engine.disturbance_step import daily_disturbance
from crownwise.engine.nutrient_step import cycle_nutrients
from crownwise.engine.refresh import refresh_cell, refresh_patch
from crownwise.jit.modules import Module
from crownwise.jit.records import Records
from crownwise.processes.landscape.treefall import yearly_disturbance
from crownwise.processes.plant.allocation import SINK_LIMITED
from crownwise.processes.plant.hydraulics.sperry import maximise_profit
from crownwise.processes.plant.hydraulics.step import move_sap, regulate_stomata
from crownwise.processes.plant.hydraulics.tissue_water import resize_sap_stores
from crownwise.processes.plant.nutrition import feed_plants, refresh_nutrition
from crownwise.processes.plant.sink_growth import sink_limited_growth
from crownwise.processes.plant.stomata import SPERRY
from crownwise.processes.plant.water_supply import HYDRAULIC_SUPPLY
from crownwise.state.setup import Setup


def _needs(setup: Records) -> list[tuple[Module[Any], Any]]:
    hydraulic, daily = setup["water_supply"] == HYDRAULIC_SUPPLY, setup["daily_water_balance"]
    return [
        *((module, True) for module in (refresh_patch, refresh_cell)),
        *((module, hydraulic) for module in (resize_sap_stores, regulate_stomata, move_sap)),
        (maximise_profit, setup["stomata"] == SPERRY),
        (sink_limited_growth, setup["growth"] == SINK_LIMITED),
        *((module, daily) for module in (daily_balance_phenology, daily_balance_step)),
        *((module, setup["nutrients"]) for module in (cycle_nutrients, feed_plants, refresh_nutrition)),
        (yearly_disturbance, setup["makes_patches"]),
        (daily_disturbance, setup["daily_events"]),
    ]


def modules_for(setup: Records) -> list[Module[Any]]:
    return [module for module, needed in _needs(setup) if needed]


def all_modules() -> list[Module[Any]]:
    return [module for module, _ in _needs(Setup.allocate(1)[0])]
