"""What a column on a hillslope loses sideways, and the groundwater that feeds its stream. Water is in kg m-2.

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
    r"""The share of the land where the groundwater $S$ is at the surface, so that rain runs off.

    $$f = f_{max} \min(S / S_{max},\ 1)$$

    It thus follows the root of the baseflow, as in the TOPMODEL scheme of Niu et al. (2005).
    """
    return params.greatest_saturated_area * min(groundwater / params.groundwater_capacity, 1.0)


@formula
def baseflow(groundwater: float, seconds: float, params: Parameters) -> float:
    r"""What the groundwater $S$ gives to the stream in a step, by the exact solution of

    $$\frac{dS}{dt} = -Q_{max} \left(\frac{S}{S_{max}}\right)^2$$

    which is how an unconfined aquifer recedes (Wittenberg 1999).
    """
    receding = seconds * params.greatest_baseflow * groundwater / params.groundwater_capacity**2
    return groundwater * receding / (1.0 + receding)


@kernel
def drain_sideways(
    column: Soil, soil: SoilProfile, report: Report, seconds: float, params: Parameters
) -> None:
    r"""Each layer's water $W$ beyond field capacity flows downhill: the kinematic storage of Sloan and Moore (1984).

    $$\frac{dW}{dt} = -\frac{2\, a K_s\, s}{\phi_d L}\, (W - W_{fc})$$

    $a K_s$ is the saturated conductivity along the slope $s$, $\phi_d$ the drainable porosity and $L$ the hillslope's
    length. Ice impedes it as it does the vertical flow.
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
        column.water[j] -= leaving
        column.enthalpy[j] -= enthalpy
        lost, heat = lost + leaving, heat + enthalpy
    report.interflow = total(lost) / seconds
    report.carried_heat -= total(heat) / seconds


@formula
def feed_stream(column: Soil, soil: SoilProfile, report: Report, seconds: float, params: Parameters) -> None:
    """What leaves the soil joins the groundwater. Under any other bottom it leaves the model at once."""
    if soil.bottom == HILLSLOPE:
        column.groundwater += seconds * (report.recharge + report.interflow)
    else:
        report.drainage = report.recharge
    released = baseflow(column.groundwater, seconds, params)
    column.groundwater -= released
    report.drainage += released / seconds
    report.groundwater = column.groundwater
