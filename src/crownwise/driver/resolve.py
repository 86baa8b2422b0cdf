"""The settings that every cell of a run shares, from its config."""

import numpy as np

from crownwise.engine.timeline import Timeline
from crownwise.io.config.schema import Config
from crownwise.jit.records import Records
from crownwise.state.parameters.declaration import fill
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import DEAD_LEAVES, DEAD_ROOTS, DEAD_SEED, WOOD_ABOVE, WOOD_BELOW, WOOD_SIZES
from crownwise.state.setup import CALENDARS, GROUND_MODES, SCHEMES, Setup

#: A longer step is taken in equal parts under the same weather, because stomata lag the leaf by a step.
LONGEST_PHYSICS_STEP = 3600


def _set_litter_classes(setup: Records) -> None:
    params = setup["parameters"]
    wood = [params[f"{size}_fragmentation"] for size in ("twig", "branch", "branch", "trunk")]
    for first in (WOOD_ABOVE, WOOD_BELOW):
        setup["fragmentation"][first : first + WOOD_SIZES] = wood
        setup["fast_share"][first : first + WOOD_SIZES] = params["wood_fast_fraction"]
    for slot, tissue in ((DEAD_LEAVES, "leaf"), (DEAD_ROOTS, "root"), (DEAD_SEED, "leaf")):
        setup["fragmentation"][slot] = params["leaf_fragmentation"]
        setup["fast_share"][slot] = params[f"{tissue}_fast_fraction"]


def make_setup(config: Config, timeline: Timeline) -> Records:
    setups = Setup.allocate(1)
    setup, edges = setups[0], config.output.size_classes_cm
    setup["step"], setup["steps_per_day"] = timeline.step, timeline.steps_per_day
    setup["substeps"] = 1 if config.modes.daily_water_balance else -(-timeline.step // LONGEST_PHYSICS_STEP)
    setup["calendar"], setup["utc_offset"] = CALENDARS.index(timeline.calendar.name), timeline.utc_offset
    setup["size_classes"], setup["size_edges"][: len(edges)] = len(edges), np.array(edges) / 100.0

    coupling, disturbance, modes = config.coupling, config.disturbance, config.modes
    setup["ground"] = GROUND_MODES.index(coupling.ground)
    setup["host_soil_carbon"] = coupling.soil_carbon == "host"
    for option in ("radiation_bands", "rain_and_snow", "wind_components"):
        setup[option] = option in coupling.options
    for process, schemes in SCHEMES.items():
        setup[process] = schemes.index(
            getattr(config.physics, "supply" if process == "water_supply" else process)
        )
    setup["refilling"], setup["daily_water_balance"] = config.physics.refilling, modes.daily_water_balance
    setup["leaf_shedding"] = config.physics.leaf_shedding and config.physics.supply == "hydraulic"
    setup["host_potential_evaporation"] = "potential_evaporation" in coupling.options
    setup["trimming"], setup["hold_stand"] = config.physics.trimming, modes.holds_stand
    setup["prescribed_physiology"], setup["prescribed_lai"] = (
        modes.prescribed_physiology,
        modes.prescribed_lai,
    )
    setup["treefall"], setup["disturbance_rate"] = disturbance.treefall, disturbance.rate
    setup["max_patches"], setup["makes_patches"] = disturbance.max_patches, config.makes_patches
    setup["daily_events"], setup["fire"] = config.has_daily_events, disturbance.fire
    setup["fuel_by_mass"] = disturbance.fuel_weighting == "mass"
    fill(Parameters, setup["parameters"], config.physics.parameters, "physics.parameters")
    _set_litter_classes(setup)
    return setups
