r"""Vertical flow of soil water.

Water moves between layers by Darcy's law (Longo et al. 2019, eqs. 28 and 29). Fluxes $q$ and conductivities $K$ are in
kg m-2 s-1, and fluxes are positive downward. Layer $j$ has its centre at the depth $z_j$ (m). It holds the water $W_j$,
ice included, out of $W_{sat,j}$ when its pores are full (kg m-2). Its saturation is $s_j$, and its suction $\psi_j$
(m).

Ice stays in place and impedes the flow. It counts as water in the retention curve, so freezing draws no water toward
itself. No pressure builds up in a saturated layer: water that does not fit backs up into the layers above.
"""

import math

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import clip, exp
from crownwise.jit.lanes import blocks
from crownwise.jit.linear import eliminate_upward, substitute_downward
from crownwise.processes.ground.pedotransfer import CAMPBELL
from crownwise.processes.ground.retention import log_conductivity, saturation_at, suction_at
from crownwise.state.parameters.processes import Parameters
from crownwise.state.parameters.soils import SoilProfile
from crownwise.state.patch import Soil
from crownwise.state.setup import BEDROCK, WATER_TABLE
from crownwise.state.work import Flow

#: The water table holds layers that are less than this many air-entry suctions above it,
FRINGE = 1.5
#: and fills or empties them on this time scale (s).
FRINGE_TIME = 3600.0
#: Other curves than Campbell's have almost no air entry, so for the fringe it counts as at least this (m).
THINNEST_FRINGE = 0.1


@formula
def available_water(column: Soil, soil: SoilProfile, j: int) -> float:
    bound = max(column.ice[j], soil.residual_saturation[j] * soil.saturated_water[j])
    return max(column.water[j] - bound, 0.0)


@formula
def diagnose_suction(column: Soil, soil: SoilProfile, flow: Flow) -> None:
    r"""Each layer's saturation, its suction, and the water $A$ that it can give up, in kg m-2.

    $$s = \mathrm{clip}(W / W_{sat},\ s_r,\ 1), \qquad A = \max\left(W - \max(W_{ice},\ s_r W_{sat}),\ 0\right)$$

    $W_{ice}$ is the layer's ice (kg m-2), and $s_r$ the saturation of air-dry soil.
    """
    for j in blocks(soil.layers):
        pores, residual = soil.saturated_water[j], soil.residual_saturation[j]
        saturation = clip(column.water[j] / pores, residual, 1.0)
        suction, slope = suction_at(soil, j, saturation)
        flow.saturation[j], flow.suction[j], flow.suction_slope[j] = saturation, suction, slope / pores
        flow.available[j] = available_water(column, soil, j)


@formula
def impedance(ice: float, params: Parameters) -> float:
    r"""The fall in the logarithm of conductivity that ice causes, $-\ln \Theta$ (Swenson et al. 2012).

    $$\Theta = 10^{-\Omega F}$$

    $F$ is the mass of ice over the mass of water that would fill the pores. A layer that is full of ice loses
    $\Omega$ (`ice_impedance`) powers of ten of its conductivity.
    """
    return math.log(10.0) * params.ice_impedance * ice


@kernel
def layer_conductivity(
    column: Soil, soil: SoilProfile, k: int, saturation: float, params: Parameters
) -> tuple[float, float]:
    """The conductivity, and the slope of its logarithm in saturation."""
    relative, steepness = log_conductivity(soil, k, k, saturation)
    frozen = impedance(column.ice[k] / soil.saturated_water[k], params)
    return soil.saturated_conductivity[k] * exp(relative - frozen), steepness


@kernel
def linearise_fluxes(column: Soil, soil: SoilProfile, flow: Flow, params: Parameters) -> None:
    r"""The flux between two layers, and its slopes in their water (Longo et al. 2019, eq. 28).

    $$q_{j+1/2} = \bar K \left(1 + \frac{\psi_{j+1} - \psi_j}{z_{j+1} - z_j}\right), \qquad
    \bar K = \frac{2 K_{s,j} K_{s,j+1}}{K_{s,j} + K_{s,j+1}}\ k_r(\bar s)\ \Theta(\bar F)$$

    $K_s$ is the saturated conductivity. The relative conductivity $k_r = K / K_s$ is taken at the mean $\bar s$ of the
    two layers' saturations, and the impedance factor $\Theta$ at the mean $\bar F$ of their shares of ice.

    Departure: ED-2.2 interpolates the logarithm of the two layers' conductivities. Using the mean saturation lets a
    wetting front enter dry soil more readily.
    """
    for j in blocks(soil.layers - 1):
        pores, pores_below = soil.saturated_water[j], soil.saturated_water[j + 1]
        saturation = 0.5 * (flow.saturation[j] + flow.saturation[j + 1])
        relative, steepness = log_conductivity(soil, j, j + 1, saturation)
        upper, lower = soil.saturated_conductivity[j], soil.saturated_conductivity[j + 1]
        ice = 0.5 * (column.ice[j] / pores + column.ice[j + 1] / pores_below)
        conductivity = 2.0 * upper * lower / (upper + lower) * exp(relative - impedance(ice, params))
        conductance = conductivity / (soil.depth[j + 1] - soil.depth[j])
        flux = conductivity + conductance * (flow.suction[j + 1] - flow.suction[j])
        conductivity_term = 0.5 * flux * steepness
        flow.flux[j + 1] = flux
        # Slopes of the wrong sign are dropped. That keeps the matrix dominant and leaves steady states alone.
        flow.by_above[j + 1] = max(conductivity_term / pores - conductance * flow.suction_slope[j], 0.0)
        flow.by_below[j + 1] = min(
            conductivity_term / pores_below + conductance * flow.suction_slope[j + 1], 0.0
        )


@kernel
def set_bottom(column: Soil, soil: SoilProfile, flow: Flow, water_table: float, params: Parameters) -> None:
    r"""The flux $q_b$ out of the last layer that flows freely (Longo et al. 2019, eq. 29; after Eagleson 1978).

    $$q_b = \begin{cases} 0 & \text{bedrock} \\ K(s) & \text{free drainage or hillslope} \\
    K(s) - K(s_h) & \text{water table} \end{cases}$$

    `soil.bottom` selects the case. $K$ includes the impedance of ice. $s_h$ is the layer's hydrostatic saturation, at
    which its suction equals its height above the water table.

    Layers in or near the capillary fringe do not flow freely. These are the layers, counted from the bottom, whose
    centres are at most $1.5\, \psi_e$ above the water table, where $\psi_e$ is the suction of air entry (m). Under
    Saxton's and van Genuchten's curves $\psi_e$ counts as at least 0.1 m. The aquifer brings each such layer toward its
    hydrostatic water content, with a time scale $\tau$ of one hour:

    $$\Delta W = \Theta\, (s_h W_{sat} - W)\, \frac{\Delta t}{\Delta t + \tau}$$

    $\Theta$ is the layer's impedance factor, and $\Delta t$ the sub-step (s).

    Departure: capillary rise is taken as the conductivity at the hydrostatic suction, in place of Eagleson's steady
    flux toward a dry surface, so that a column at rest stays at rest.
    """
    free = soil.layers
    while soil.bottom == WATER_TABLE and free > 0:
        height = water_table - soil.depth[free - 1]
        if height > FRINGE * max(soil.air_entry[free - 1], THINNEST_FRINGE * (soil.retention != CAMPBELL)):
            break
        free -= 1
        hydrostatic = soil.saturated_water[free] * saturation_at(soil, free, height)
        thawed = exp(-impedance(column.ice[free] / soil.saturated_water[free], params))
        flow.shortfall[free] = thawed * (hydrostatic - column.water[free])
    flow.free_layers = free
    flow.flux[free] = flow.by_above[free] = flow.by_below[free] = 0.0
    if free == 0 or soil.bottom == BEDROCK:
        return
    last = free - 1
    flow.flux[free], steepness = layer_conductivity(column, soil, last, flow.saturation[last], params)
    flow.by_above[free] = flow.flux[free] * steepness / soil.saturated_water[last]
    if soil.bottom == WATER_TABLE:
        hydrostatic = saturation_at(soil, last, water_table - soil.depth[last])
        flow.flux[free] -= layer_conductivity(column, soil, last, hydrostatic, params)[0]


@kernel
def solve_flow(column: Soil, soil: SoilProfile, flow: Flow, inflow: float, seconds: float) -> float:
    r"""Move water for one sub-step by linearised backward Euler, and return the largest change in a layer's saturation.

    $$\frac{\Delta W_j}{\Delta t} = q'_{j-1/2} - q'_{j+1/2}, \qquad
    q'_{j+1/2} = q_{j+1/2} + \max\left(\frac{\partial q_{j+1/2}}{\partial W_j},\ 0\right) \Delta W_j
    + \min\left(\frac{\partial q_{j+1/2}}{\partial W_{j+1}},\ 0\right) \Delta W_{j+1}$$

    The flux into the top layer is the infiltration. Dropping the slopes of the wrong sign keeps the tridiagonal matrix
    diagonally dominant, and does not change a steady state. The system is solved once, with no iteration. The fluxes
    $q'$ are then cut so that no layer gives more than its available water or fills beyond saturation, which conserves
    water exactly. The amounts that cross each boundary are left in `flow.moved`.
    """
    system, moved, layers, free = flow.system, flow.moved, soil.layers, flow.free_layers
    flow.flux[0], flow.by_above[0], flow.by_below[0] = inflow, 0.0, 0.0
    for j in blocks(free):
        system.lower[j], system.upper[j] = -flow.by_above[j], flow.by_below[j + 1]
        system.diagonal[j] = 1.0 / seconds + flow.by_above[j + 1] - flow.by_below[j]
        system.right[j] = flow.flux[j] - flow.flux[j + 1]
    if free:
        eliminate_upward(system.lower, system.diagonal, system.upper, system.right, free)
        substitute_downward(system.lower, system.diagonal, system.right, free)
    change = system.right
    change[free] = 0.0

    # No layer gives more than it has, and none takes more than it can hold. What does not fit backs up.
    wanted = entering = moved[0] = inflow * seconds
    for k in range(1, layers + 1):
        if k <= free:
            wanted = seconds * (
                flow.flux[k] + flow.by_above[k] * change[k - 1] + flow.by_below[k] * change[k]
            )
        else:
            wanted = entering - flow.shortfall[k - 1] * seconds / (seconds + FRINGE_TIME)
        entering = moved[k] = min(wanted, entering + flow.available[k - 1])
    # Frozen layers may be asked for water that they lack. Only a water table can make that up from below.
    moved[layers] = max(moved[layers], min(wanted, 0.0) if soil.bottom == WATER_TABLE else 0.0)
    leaving, largest = moved[layers], 0.0
    for k in range(layers - 1, -1, -1):
        room = soil.saturated_water[k] - column.water[k]
        entering = min(max(moved[k], leaving - flow.available[k]), leaving + room)
        largest = max(largest, abs(entering - leaving) / soil.saturated_water[k])
        moved[k] = leaving = entering
    return largest
