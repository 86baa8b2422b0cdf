"""Infiltration, runoff and the soil's water balance.

In each step the soil first loses water to roots, evaporation and lateral flow. Rain, drip and meltwater then join a
pond on the surface. The pond infiltrates while water flows between the layers, then drains into macropores, and last
runs off. Water carries its enthalpy wherever it goes (Longo et al. 2019, eqs. 32 to 35). Amounts are in kg m-2 and
J m-2.
"""

import math

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip, exp
from crownwise.jit.lanes import blocks, lane_numbers, where
from crownwise.processes.ground.hillslope import drain_sideways, feed_stream, saturated_area
from crownwise.processes.ground.macropores import drain_pond
from crownwise.processes.ground.pedotransfer import CAMPBELL, FIELD_CAPACITY
from crownwise.processes.ground.quiet_soil import can_hold_flow, hold_flow
from crownwise.processes.ground.richards import (
    diagnose_suction,
    impedance,
    linearise_fluxes,
    set_bottom,
    solve_flow,
)
from crownwise.processes.ground.soil_heat import diagnose_soil
from crownwise.processes.thermodynamics import liquid_enthalpy
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.processes import Parameters
from crownwise.state.parameters.soils import SoilProfile
from crownwise.state.patch import Soil
from crownwise.state.setup import HILLSLOPE, WATER_TABLE
from crownwise.state.work import Flow, Work

#: A sub-step is shortened if it would change a layer's saturation by more than this,
GREATEST_CHANGE = 0.05
#: but never below this many seconds.
SHORTEST_SUBSTEP = 10.0


@formula
def extract_water(column: Soil, soil: SoilProfile, work: Work) -> None:
    """Take root uptake and soil evaporation, at the temperatures that the energy balance assumed."""
    seconds, ground = work.weather.seconds, work.ground
    for j in blocks(soil.layers):
        taken = seconds * work.report.root_uptake[j]
        column.water[j] -= taken
        column.enthalpy[j] -= taken * liquid_enthalpy(column.temperature[j])
    evaporated = seconds * (1.0 - ground.snow_share) * ground.evaporation
    column.water[0] -= evaporated
    column.enthalpy[0] -= evaporated * ground.soil_water_enthalpy


@kernel
def move_water(column: Soil, soil: SoilProfile, flow: Flow, largest_share: float) -> float:
    r"""Move water between the layers, and return the enthalpy that drains (Longo et al. 2019, eqs. 33 and 35).

    $$\Delta H = c_w \max(T,\ 0)\, \Delta W$$

    The water $\Delta W$ carries the enthalpy $\Delta H$ of liquid at the temperature $T$ (°C) of the layer that it
    leaves. $c_w$ is the specific heat of water (J kg-1 K-1). Infiltration carries the pond's enthalpy, and water that
    rises from an aquifer has the last layer's temperature. Where the heat capacity that enters a layer passes half that
    of its minerals, the water moves in equal parts that each stay within this limit, so that no temperature overshoots.
    """
    layers, moved = soil.layers, flow.moved
    parts = 1 if largest_share < 0.5 else math.ceil(min(2.0 * largest_share, 1e4))
    share, drained = 1.0 / parts, 0.0
    from_pond = column.pond_enthalpy / (column.pond + c.TINY)
    for _ in range(parts):
        own = liquid_enthalpy(max(column.temperature[0], 0.0))
        entering = share * moved[0] * (from_pond if moved[0] > 0.0 else own)
        column.pond_enthalpy -= entering
        for k in range(layers):
            below = liquid_enthalpy(max(column.temperature[k + 1], 0.0)) if k + 1 < layers else own
            leaving = share * moved[k + 1] * (own if moved[k + 1] > 0.0 else below)
            column.water[k] += share * (moved[k] - moved[k + 1])
            column.enthalpy[k] += entering - leaving
            entering, own = leaving, below
        drained += entering
        diagnose_soil(column, soil)
    column.pond -= moved[0]
    return drained


@formula
def advection_number(soil: SoilProfile, flow: Flow) -> float:
    """The largest heat capacity that enters a layer, over that of its minerals."""
    largest = 0.0
    for k in range(soil.layers):
        entering = c.WATER_HEAT_CAPACITY * (max(flow.moved[k], 0.0) + max(-flow.moved[k + 1], 0.0))
        if entering > largest * soil.mineral_capacity[k]:
            largest = entering / soil.mineral_capacity[k]
    return largest


@kernel
def solve_soil_water(
    column: Soil, soil: SoilProfile, work: Work, water_table: float, params: Parameters
) -> None:
    """Lateral flow, infiltration, the flow between layers and the macropores. The last rates are held."""
    flow, held, report, seconds = work.flow, column.held, work.report, work.weather.seconds
    if soil.bottom == HILLSLOPE:
        drain_sideways(column, soil, report, seconds, params)
    diagnose_soil(column, soil)
    flooded = soil.bottom == WATER_TABLE and water_table <= 0.0
    left = substep = seconds
    while left > 0.0:
        diagnose_suction(column, soil, flow)
        linearise_fluxes(column, soil, flow, params)
        set_bottom(column, soil, flow, water_table, params)
        # The other curves' fine soils conduct so little that, without their suction, they would shed most rain.
        gradient = (
            1.0 if soil.retention == CAMPBELL else 1.0 + min(flow.suction[0], FIELD_CAPACITY) / soil.depth[0]
        )
        thawed = exp(-impedance(column.ice[0] / soil.saturated_water[0], params))
        held.infiltrability = 0.0 if flooded else gradient * thawed * soil.saturated_conductivity[0]
        inflow, substep = clip(column.pond / left, 0.0, held.infiltrability), left
        change = solve_flow(column, soil, flow, inflow, substep)
        while change > GREATEST_CHANGE and substep > SHORTEST_SUBSTEP:
            substep = max(0.7 * substep * GREATEST_CHANGE / change, SHORTEST_SUBSTEP)
            change = solve_flow(column, soil, flow, inflow, substep)
        report.carried_heat -= move_water(column, soil, flow, advection_number(soil, flow)) / seconds
        report.infiltration += flow.moved[0] / seconds
        report.recharge += flow.moved[soil.layers] / seconds
        left -= substep
    for j in blocks(soil.layers + 1):
        held.flux[j] = where(lane_numbers(j) <= soil.layers, flow.moved[j] * (1.0 / substep), 0.0)
    held.flows = soil.bottom != WATER_TABLE
    if column.pond > 1e-9 and not flooded:
        drain_pond(column, soil, report, seconds, water_table)


@kernel
def update_soil_water(
    column: Soil, soil: SoilProfile, work: Work, water_table: float, params: Parameters
) -> None:
    r"""The step's infiltration and surface runoff, in kg m-2 s-1 (runoff by Longo et al. 2019, eq. 32).

    Of the liquid water $P$ (kg m-2 s-1) that reaches the soil, the share $f_{sat}$ that falls on saturated land runs
    off. The rest, and any run-on from a host, joins the pond $W_p$. The pond infiltrates at

    $$I = \min\left(\frac{W_p}{t_{left}},\ J\, K_s\, \Theta\right), \qquad
    J = \begin{cases} 1 & \text{Campbell's curve} \\
    1 + \min(\psi_1,\ \psi_{fc}) / z_1 & \text{the other curves} \end{cases}$$

    $t_{left}$ is the time left in the step (s). The top layer has the saturated conductivity $K_s$ (kg m-2 s-1), the
    impedance factor of ice $\Theta$, the suction $\psi_1$ (m), and its centre at the depth $z_1$ (m). $\psi_{fc}$ is 33
    kPa, in m. The fine soils of the other curves conduct so little that, without the suction in the gradient $J$, they
    would shed most rain. Nothing infiltrates while a water table stands at or above the surface.

    Unless `can_hold_flow`, the flow is solved in sub-steps. A sub-step is shortened until no layer's saturation
    changes by more than 0.05, but not below 10 s. After the macropores have taken their share of the pond, the surface
    runoff is

    $$Q_s = f_{sat}\, P + \frac{W_p}{\Delta t} \left(1 - e^{-\Delta t / t_{runoff}}\right)$$

    where $t_{runoff}$ (`runoff_time`) is the pond's e-folding time, in s.

    Departure: Longo's eq. 32 is not a rate as printed, and is read here as the exponential decay that the text
    describes. In ED-2.2 only the top layer's pore space limits infiltration (its eq. 30), and ponded water is a layer
    with its own energy balance. Here a pond neither evaporates nor freezes, since it lasts only about an hour.
    """
    report, seconds = work.report, work.weather.seconds
    extract_water(column, soil, work)
    run_on, run_on_heat = (
        work.weather.run_on,
        work.weather.run_on * liquid_enthalpy(max(work.weather.temperature, 0.0)),
    )
    report.run_on, report.carried_heat = run_on, report.carried_heat + run_on_heat
    saturated = saturated_area(column.groundwater, params)
    report.runoff = saturated * work.ground.rain / seconds
    report.carried_heat -= saturated * work.ground.rain_enthalpy / seconds
    column.pond += (1.0 - saturated) * work.ground.rain + seconds * run_on
    column.pond_enthalpy += (1.0 - saturated) * work.ground.rain_enthalpy + seconds * run_on_heat
    if can_hold_flow(column, soil, work.flow, seconds, params):
        hold_flow(column, soil, work)
    else:
        solve_soil_water(column, soil, work, water_table, params)
    feed_stream(column, soil, report, seconds, params)
    if column.pond > 1e-9:
        leaving = 1.0 - exp(-seconds / params.runoff_time)
        report.runoff += leaving * column.pond / seconds
        report.carried_heat -= leaving * column.pond_enthalpy / seconds
        column.pond *= 1.0 - leaving
        column.pond_enthalpy *= 1.0 - leaving
    elif column.pond != 0.0 or column.pond_enthalpy != 0.0:
        # A last film soaks in with its heat, so that the pond never holds heat without water.
        column.water[0] += column.pond
        column.enthalpy[0] += column.pond_enthalpy
        column.pond = column.pond_enthalpy = 0.0
    diagnose_soil(column, soil)
