r"""Soil that is hardly changing.

Most of the time the soil's water changes by far less than a thousandth of its pores in a step. What depends steeply on
that water, and is costly to work out, is therefore held until the water has moved: the suction, the uptake per length
of root, the flow between the layers and down the slope, and the factors on decay. Water, heat and carbon still move at
every step, at the held rates, so every output stays smooth and the budgets stay exact.

With a `soil_water_tolerance` of 0, nothing is held.

Departure: the source models work out all of these rates at each of their time steps.
"""

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip
from crownwise.jit.lanes import any_lane, blocks, lane_numbers, splat, total, where
from crownwise.processes.ground.retention import suction_at
from crownwise.processes.ground.richards import available_water
from crownwise.processes.thermodynamics import liquid_enthalpy
from crownwise.state.parameters.constants import WATER_HEAT_CAPACITY
from crownwise.state.parameters.processes import Parameters
from crownwise.state.parameters.soils import SoilProfile
from crownwise.state.patch import Soil
from crownwise.state.work import Flow, Work

#: The pores of a thicker layer count as this (kg m-2). Such layers change slowly, and they set the drainage.
THICK_LAYER = 100.0
#: Ice may change this many times as much as water, since it leaves the suction as it is.
ICE_LATITUDE = 5.0
#: The most heat capacity that a held flux may carry in a step, over that of the layer's minerals.
GREATEST_ADVECTION = 0.1
#: What passes through a full or frozen layer balances only to rounding, which must not decide anything (kg m-2).
ROUNDING = 1e-12


@formula
def allowed_change(soil: SoilProfile, j: int, params: Parameters) -> float:
    return params.soil_water_tolerance * min(soil.saturated_water[j], THICK_LAYER)


@formula
def held_saturation(column: Soil, soil: SoilProfile, j: int) -> float:
    return clip(column.held.water[j] / soil.saturated_water[j], soil.residual_saturation[j], 1.0)


@kernel
def review_held_rates(column: Soil, soil: SoilProfile, flow: Flow, params: Parameters, new_day: bool) -> None:
    r"""At the start of a step, the rates are kept only while every layer passes these tests (crownwise's own form).

    $$\lvert W - W^0 \rvert < \delta W, \qquad \lvert W_{ice} - W_{ice}^0 \rvert < 5\, \delta W, \qquad
    \delta W = \epsilon_W \min(W_{sat},\ 100)$$

    The layer's water $W$ and ice $W_{ice}$ were $W^0$ and $W_{ice}^0$ when the rates were worked out, and $W_{sat}$
    fills its pores (all kg m-2). The tolerance $\epsilon_W$ (`soil_water_tolerance`) has no unit. No rate is kept past
    midnight. The saturation, and the water that a layer can give up, are always those of the present.
    """
    held, moved = column.held, new_day
    for j in blocks(soil.layers):
        water, allowed = column.water[j], allowed_change(soil, j, params)
        change = max(abs(water - held.water[j]), abs(column.ice[j] - held.ice[j]) * (1.0 / ICE_LATITUDE))
        moved |= any_lane(change >= allowed)
        flow.saturation[j] = clip(water / soil.saturated_water[j], soil.residual_saturation[j], 1.0)
        flow.available[j] = available_water(column, soil, j)
    if moved:
        held.flows = held.decays = held.suction_known = held.uptake_known = 0
        for j in blocks(soil.layers):
            held.water[j], held.ice[j] = column.water[j], column.ice[j]
    for j in blocks(0 if held.suction_known else soil.layers):
        held.suction[j] = suction_at(soil, j, held_saturation(column, soil, j))[0]
    held.suction_known = 1
    for j in blocks(soil.layers):
        flow.suction[j] = held.suction[j]


@formula
def can_hold_flow(column: Soil, soil: SoilProfile, flow: Flow, seconds: float, params: Parameters) -> bool:
    r"""Whether the last solution for the flow will do for this step, with all of the pond as its infiltration.

    The soil must be able to take in twice the pond at once. The held fluxes must change no layer's water by as much as
    $\delta W$, overfill none, and take from none more than it can give. The water that they move through a
    layer must have less than a tenth of the heat capacity of its minerals. Flow over a water table is never held.
    """
    held = column.held
    if not held.flows or 2.0 * column.pond > seconds * held.infiltrability:
        return False
    for j in blocks(soil.layers):
        above = where(lane_numbers(j) == 0.0, column.pond, seconds * held.flux[j])
        below, pores = seconds * held.flux[j + 1], soil.saturated_water[j]
        gain = flow.gain[j] = where(
            lane_numbers(j) < soil.layers, above - below - seconds * held.lateral[j], 0.0
        )
        if any_lane(
            (abs(gain) >= allowed_change(soil, j, params))
            | (gain > max(pores - column.water[j], 0.0) + ROUNDING)
            | (-gain > available_water(column, soil, j) + ROUNDING)
            | (
                WATER_HEAT_CAPACITY * max(abs(above), abs(below))
                > GREATEST_ADVECTION * soil.mineral_capacity[j]
            )
        ):
            return False
    return True


@formula
def hold_flow(column: Soil, soil: SoilProfile, work: Work) -> None:
    """Move water at the held rates, each with the enthalpy of the layer that it leaves, after `can_hold_flow`."""
    held, report, seconds, heat = column.held, work.report, work.weather.seconds, work.flow.moved
    for j in blocks(soil.layers):
        upstream = where(held.flux[j + 1] > 0.0, column.temperature[j], column.temperature[j + 1])
        heat[j + 1] = seconds * held.flux[j + 1] * liquid_enthalpy(max(upstream, 0.0))
    sideways, lost = splat(0.0), splat(0.0)
    for j in blocks(soil.layers):
        leaving = held.lateral[j] * liquid_enthalpy(max(column.temperature[j], 0.0))
        above = where(lane_numbers(j) == 0.0, column.pond_enthalpy, heat[j])
        column.water[j] += work.flow.gain[j]
        column.enthalpy[j] += where(
            lane_numbers(j) < soil.layers, above - heat[j + 1] - seconds * leaving, 0.0
        )
        sideways, lost = sideways + held.lateral[j], lost + leaving
    report.infiltration, report.recharge = column.pond / seconds, held.flux[soil.layers]
    report.interflow = total(sideways)
    report.carried_heat -= total(lost) + heat[soil.layers] / seconds
    column.pond = column.pond_enthalpy = 0.0
