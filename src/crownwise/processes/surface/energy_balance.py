"""Solving the surface energy balance.

Crowns, trunks, ground, longwave radiation and canopy air are solved together and implicitly. The temperature of every
crown, and of the ground, is linear in its surroundings and is eliminated. That leaves a small system for the longwave
onto each layer, and two equations for the canopy air's temperature $T_c$ and humidity $q_c$.

The solution is repeated with new tangents until every crown passes the tests of `update_crown_fluxes`. The ground
must also lie within 3 K of its tangents, have its latent heat right to 1 W m$^{-2}$, and be melting or not as was
assumed. There are at most 12 passes. A crown's tangent point may move by 10 K in the first pass, and that limit
shrinks by a fifth in each later one. Whether or not a step converges, each flux is one number that is taken from one
store and given to another, so energy and water are conserved.
"""

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import sqrt
from crownwise.jit.lanes import blocks, dot
from crownwise.jit.linear import gauss_jordan
from crownwise.jit.records import Floats
from crownwise.processes.surface.canopy_air import Response, solve_canopy_air
from crownwise.processes.surface.crown_balance import (
    linearise_crowns,
    sum_layer_responses,
    update_crown_fluxes,
)
from crownwise.processes.surface.ground_balance import evaluate, linearise_ground, update_ground_fluxes
from crownwise.processes.surface.trunks import trunk_coupling, trunk_temperature
from crownwise.processes.thermodynamics import air_temperature, vapour_enthalpy
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import RADIATORS, Canopy, Patch
from crownwise.state.work import Balance, Work

MAX_PASSES = 12
#: How far a crown's temperature may move in the first pass (K), and the factor on that in each later one.
FIRST_STEP_LIMIT, STEP_LIMIT_DECAY = 10.0, 0.8
#: The first of the matrix's three right-hand columns.
SOLUTION = RADIATORS - 1


@kernel
def eliminate_longwave(canopy: Canopy, balance: Balance, sky: float) -> None:
    r"""The longwave onto each crown layer and the ground, in W m$^{-2}$, as a linear function of the canopy air's state.

    $$\mathcal{L}_j - \sum_m V_{jm}\, e_{m,3}\, \mathcal{L}_m =
    V_{j,sky}\, L + \sum_m V_{jm}\, (e_{m,0} + e_{m,1} T_c + e_{m,2}\, q_c)$$

    Surface $m$ emits $M_m = e_{m,0} + e_{m,1} T_c + e_{m,2}\, q_c + e_{m,3}\, \mathcal{L}_m$ in one direction, with
    coefficients from its linearised balance. $V$ holds the factors of `set_view_factors`, and $L$ is the sky's longwave.
    The system is solved by Gauss-Jordan elimination.
    """
    surfaces, matrix = canopy.layers + 1, balance.matrix
    for row in range(surfaces):
        constant, by_air, by_humidity = canopy.view_factor[row, surfaces] * sky, 0.0, 0.0
        for column in range(SOLUTION):
            matrix[row, column] = 0.0
        for source in range(surfaces):
            view_factor = canopy.view_factor[row, source]
            matrix[row, source] = -view_factor * balance.emission[source, 3]
            constant += view_factor * balance.emission[source, 0]
            by_air += view_factor * balance.emission[source, 1]
            by_humidity += view_factor * balance.emission[source, 2]
        matrix[row, row] += 1.0
        matrix[row, SOLUTION], matrix[row, SOLUTION + 1], matrix[row, SOLUTION + 2] = (
            constant,
            by_air,
            by_humidity,
        )
    gauss_jordan(matrix, surfaces)


@formula
def combined(responses: Floats, matrix: Floats, surfaces: int) -> Response:
    """The summed response of all surfaces, with the longwave substituted."""
    constant, by_air, by_humidity = 0.0, 0.0, 0.0
    for k in range(surfaces):
        constant += responses[k, 0] + responses[k, 3] * matrix[k, SOLUTION]
        by_air += responses[k, 1] + responses[k, 3] * matrix[k, SOLUTION + 1]
        by_humidity += responses[k, 2] + responses[k, 3] * matrix[k, SOLUTION + 2]
    return constant, by_air, by_humidity


@formula
def report_radiation(canopy: Canopy, work: Work) -> None:
    r"""The upward longwave and the net radiation (W m$^{-2}$), and the radiative temperature (K).

    $$L^\uparrow = \alpha_L L + \sum_m V_{sky,m} M_m, \qquad R_n = S_n + L - L^\uparrow, \qquad
    T_{rad} = \left(\frac{L^\uparrow - \alpha_L L}{(1 - \alpha_L)\, \sigma}\right)^{1/4}$$

    $\alpha_L = V_{sky,sky}$ is the longwave reflectance of the whole patch, $S_n$ the net shortwave radiation, and $\sigma$
    the Stefan-Boltzmann constant. The other symbols are those of `eliminate_longwave`. $T_{rad}$ is the output `RadT`.
    """
    balance, report, sky = work.balance, work.report, canopy.layers + 1
    upwelling = canopy.view_factor[sky, sky] * work.weather.longwave
    for k in range(sky):
        emitted = evaluate(
            balance.emission[k], balance.air_temperature, balance.air_humidity, balance.incident[k]
        )
        upwelling += canopy.view_factor[sky, k] * emitted
    report.longwave_down, report.longwave_up = work.weather.longwave, upwelling
    report.net_radiation = report.net_shortwave + work.weather.longwave - upwelling
    reflectance = canopy.view_factor[sky, sky]
    emitted = upwelling - reflectance * work.weather.longwave
    report.radiative_temperature = sqrt(sqrt(emitted / ((1.0 - reflectance) * c.STEFAN_BOLTZMANN)))


@kernel
def balance_surface(patch: Patch, work: Work, params: Parameters) -> None:
    """Advance the crowns, and leave the fluxes of the ground and the canopy air in `work`."""
    groups, canopy, leaves, balance, ground = (
        patch.groups,
        patch.canopy,
        work.leaves,
        work.balance,
        work.ground,
    )
    balance.air_humidity = patch.air.vapour / patch.air.mass
    balance.vapour_enthalpy = vapour_enthalpy(air_temperature(patch.air))
    ground.temperature = patch.soil.skin_temperature
    ground.melt = 0.5 * ground.greatest_melt if ground.temperature == 0.0 else 0.0
    for i in blocks(groups.count):
        leaves.new_enthalpy[i], leaves.new_water[i] = leaves.enthalpy[i], leaves.water[i]

    surfaces, matrix = canopy.layers + 1, balance.matrix
    step_limit = FIRST_STEP_LIMIT
    to_trunks, trunks = trunk_coupling(patch.trunks, work.weather.seconds), trunk_temperature(patch.trunks)
    for passes in range(1, MAX_PASSES + 1):
        linearise_crowns(patch, work)
        sum_layer_responses(patch, work)
        linearise_ground(work, canopy.layers, params)
        eliminate_longwave(canopy, balance, work.weather.longwave)
        heat, vapour = combined(balance.heat, matrix, surfaces), combined(balance.vapour, matrix, surfaces)
        solve_canopy_air(patch, work, (heat[0] + to_trunks * trunks, heat[1] - to_trunks, heat[2]), vapour)
        for k in range(surfaces):
            balance.incident[k] = matrix[k, SOLUTION] + matrix[k, SOLUTION + 1] * balance.air_temperature
            balance.incident[k] += matrix[k, SOLUTION + 2] * balance.air_humidity
        crowns_converged = update_crown_fluxes(patch, work, step_limit, passes == MAX_PASSES)
        step_limit *= STEP_LIMIT_DECAY
        if update_ground_fluxes(work, canopy.layers, params) and crowns_converged:
            break
    else:
        work.report.unconverged = 1.0

    for i in blocks(groups.count):
        leaves.enthalpy[i], leaves.water[i] = leaves.new_enthalpy[i], leaves.new_water[i]
    from_trunks = to_trunks * (trunks - balance.air_temperature)
    patch.trunks.enthalpy -= work.weather.seconds * from_trunks
    balance.heat_to_air += from_trunks
    patch.soil.skin_temperature = ground.temperature
    report_radiation(canopy, work)
    work.report.ground_heat, work.report.ground_evaporation = ground.heat, ground.evaporation
    work.report.transpiration = dot(groups.density, leaves.transpiration, groups.count)
    work.report.canopy_evaporation = dot(groups.density, leaves.evaporation, groups.count)
