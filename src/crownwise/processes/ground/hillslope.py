r"""Lateral flow and groundwater.

Under `soil.bottom: hillslope`, the default, the soil lies on a slope. Water that leaves it sideways or through its base
joins a store of groundwater $S$ (kg m-2), which feeds the stream and saturates part of the land. Under any other bottom
there is no lateral flow, and the store gains nothing.

The groundwater holds no heat: water takes its enthalpy out of the model as it leaves the soil.
"""

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import exp
from crownwise.jit.lanes import blocks, splat, total
from crownwise.processes.ground.richards import impedance
from crownwise.processes.thermodynamics import liquid_enthalpy
from crownwise.state.parameters.constants import TINY
from crownwise.state.parameters.processes import Parameters
from crownwise.state.parameters.soils import SoilProfile
from crownwise.state.patch import Soil
from crownwise.state.report import Report
from crownwise.state.setup import HILLSLOPE


@formula
def saturated_area(groundwater: float, params: Parameters) -> float:
    r"""The share of the land where groundwater is at the surface (after Niu et al. 2005).

    $$f_{sat} = f_{max} \min(S / S_{max},\ 1)$$

    The share reaches its greatest value $f_{max}$ (`greatest_saturated_area`) when the store holds
    $S_{max}$ (`groundwater_capacity`), in kg m-2. Rain and meltwater that reach this land run off at once.

    Departure: in Niu's TOPMODEL scheme both the saturated area and the baseflow fall exponentially with the depth of
    the water table. Here they are powers of the store, so that the store can empty. In both schemes the area is in
    proportion to the square root of the baseflow.
    """
    return params.greatest_saturated_area * min(groundwater / params.groundwater_capacity, 1.0)


@formula
def baseflow(groundwater: float, seconds: float, params: Parameters) -> float:
    r"""What the groundwater gives to the stream in a step, in kg m-2 (Wittenberg 1999).

    An unconfined aquifer drains as the square of its store. The step takes the exact solution of that recession:

    $$\frac{dS}{dt} = -Q_{max} \left(\frac{S}{S_{max}}\right)^2, \qquad
    B = S\, \frac{x}{1 + x}, \qquad x = \frac{Q_{max}\, S\, \Delta t}{S_{max}^2}$$

    $B$ is the step's baseflow. $Q_{max}$ (`greatest_baseflow`) is the flow, in kg m-2 s-1, from a store of
    $S_{max}$ (`groundwater_capacity`). Neither is a cap: a fuller store flows faster.
    """
    receding = seconds * params.greatest_baseflow * groundwater / params.groundwater_capacity**2
    return groundwater * receding / (1.0 + receding)


@kernel
def drain_sideways(
    column: Soil, soil: SoilProfile, report: Report, seconds: float, params: Parameters
) -> None:
    r"""Each layer's loss of water down the slope, in kg m-2 (the kinematic storage model of Sloan and Moore 1984).

    $$\Delta W = \frac{k\, \Delta t}{1 + k\, \Delta t} \max\left(W - \max(W_d,\ W_{ice}),\ 0\right), \qquad
    k = \frac{2\, a\, K_s\, \Theta\, i}{\rho_w\, \phi_d\, L_h}$$

    $W$ is the layer's water, $W_{ice}$ its ice and $W_d$ the water that it holds against gravity, all in kg m-2. The
    rate $k$ (s-1) is applied by backward Euler. $K_s$ is the saturated conductivity (kg m-2 s-1), which is
    $a$ (`lateral_anisotropy`) times greater along the slope than downward. $\Theta$ is the impedance factor of ice, $i$
    the gradient `soil.slope`, and $\rho_w$ the density of water (kg m-3). The drainable porosity $\phi_d$ is the share
    of the layer's volume between $W_d$ and saturation. The hillslope's length $L_h$ (`hillslope_length`) is in m.

    Departure: Sloan and Moore drain one saturated wedge that lies on an impermeable bed. Here every layer drains by
    their rule, and the water joins the groundwater instead of going straight to the stream.
    """
    reach = 2.0 * params.lateral_anisotropy * soil.slope * seconds / params.hillslope_length
    lost, heat = splat(0.0), splat(0.0)
    for j in blocks(soil.layers):
        pores, water = soil.saturated_water[j], column.water[j]
        free = max(min(water - soil.drained_water[j], water - column.ice[j]), 0.0)
        rate = (
            reach
            * soil.saturated_conductivity[j]
            * soil.thickness[j]
            / (pores - soil.drained_water[j] + TINY)
        )
        rate *= exp(-impedance(column.ice[j] / pores, params))
        leaving = free * rate / (1.0 + rate)
        enthalpy = leaving * liquid_enthalpy(max(column.temperature[j], 0.0))
        column.held.lateral[j] = leaving * (1.0 / seconds)
        column.water[j] -= leaving
        column.enthalpy[j] -= enthalpy
        lost, heat = lost + leaving, heat + enthalpy
    report.interflow = total(lost) / seconds
    report.carried_heat -= total(heat) / seconds


@formula
def feed_stream(column: Soil, soil: SoilProfile, report: Report, seconds: float, params: Parameters) -> None:
    """Add the step's recharge and lateral flow to the groundwater, and then release the baseflow.

    Under any bottom but `hillslope`, the recharge leaves the model at once.
    """
    if soil.bottom == HILLSLOPE:
        column.groundwater += seconds * (report.recharge + report.interflow)
    else:
        report.drainage = report.recharge
    released = baseflow(column.groundwater, seconds, params)
    column.groundwater -= released
    report.drainage += released / seconds
    report.groundwater = column.groundwater
