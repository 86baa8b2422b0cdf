"""Stomata that weigh carbon gain against hydraulic cost.

With `physics.stomata: sperry`, the sunlit and the shaded leaves each choose the flow on the plant's supply function
that makes their profit greatest (Sperry et al. 2017; medfate reference book, eqs. 12.16 to 12.27). The scheme needs
`physics.photosynthesis: farquhar`, whose symbols it uses, and it switches on the `hydraulic` supply.
"""

from collections.abc import Sequence
from typing import NamedTuple

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import sqrt
from crownwise.jit.lanes import any_lane, blocks, gather, splat, where
from crownwise.jit.modules import Module
from crownwise.jit.records import Floats
from crownwise.jit.schemes import Schemes
from crownwise.processes.plant.farquhar import Foliage, electron_transport, partition_sun_and_shade
from crownwise.processes.plant.gas_exchange import canopy_co2
from crownwise.processes.plant.hydraulics.network import Path, hydraulic_path, supply_point
from crownwise.processes.plant.hydraulics.stomatal_closure import humidity_deficit, transpiration_demand
from crownwise.processes.plant.photosynthesis import EXPORT_LIMIT, rubisco_kinetics
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.plants import C4, PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch
from crownwise.state.setup import Setup
from crownwise.state.work import Work

#: The search tries this many flows, and then halves the step about the best so many times.
TRIALS, REFINEMENTS = 6, 4
HALVINGS = 7

HYDRAULIC_COST = Schemes(
    "The cost that Sperry's stomata weigh: the conductance lost by the whole supply path, or by the leaves",
    "supply",
    ("supply", "leaf"),
)
LEAF_COST = HYDRAULIC_COST.code("leaf")


class AssimilationCurve(NamedTuple):
    """Two rates of the form `top * (ci - zero) / (ci + half_saturation)`, and a ceiling on both (mol m-2 s-1)."""

    rubisco: float
    rubisco_half_saturation: float
    light: float
    light_half_saturation: float
    zero: float
    ceiling: float
    outside: float
    #: The leaves' share of the crown.
    share: float


class Optimum(NamedTuple):
    """`place` is the root of the flow's share of the greatest."""

    place: float
    profit: float
    gross: float
    conductance: float


@formula
def assimilation_curve(
    plant: PlantType,
    params: Parameters,
    leaves: Foliage,
    outside: float,
    compensation: float,
    michaelis: float,
) -> AssimilationCurve:
    """C4's straight response to CO2 is the start of a rate with a very large `half_saturation`."""
    c4, large = plant.pathway == C4, 1e3
    initial = large * params.c4_initial_slope * leaves.vcmax
    return AssimilationCurve(
        where(c4, initial, leaves.vcmax),
        where(c4, large, michaelis),
        where(c4, initial, 0.25 * electron_transport(params, leaves.jmax, leaves.photons)),
        where(c4, large, 2.0 * compensation),
        where(c4, 0.0, compensation),
        where(c4, min(leaves.vcmax, plant.quantum_efficiency * leaves.photons), EXPORT_LIMIT * leaves.vcmax),
        splat(outside),
        leaves.share,
    )


@formula
def diffusion_limited(
    top: float, half_saturation: float, carbon: AssimilationCurve, resistance: float
) -> float:
    r"""The rate at which biochemistry and diffusion agree, in mol m-2 s-1 (medfate, eq. 12.16).

    $$A = \frac{a\, (c_i - \Gamma_\ast)}{c_i + h} = \frac{c_a - c_i}{r}$$

    The biochemical rate has the greatest value $a$ (mol m$^{-2}$ s$^{-1}$) and the half-saturation $h$ (a mole
    fraction), and $r$ is the resistance to CO2 (m$^2$ s mol$^{-1}$). Eliminating $c_i$ leaves a quadratic, whose
    smaller root is

    $$A_d(a, h) = \frac{2 a c_+}{m + \sqrt{m^2 - 4 r a c_+}}, \qquad m = c_a + h + a r, \qquad
    c_+ = \max(c_a - \Gamma_\ast,\ 0)$$
    """
    driven, middle = (
        top * max(carbon.outside - carbon.zero, 0.0),
        carbon.outside + half_saturation + top * resistance,
    )
    return 2.0 * driven / (middle + sqrt(max(middle * middle - 4.0 * resistance * driven, 0.0)))


@formula
def gross_rate(carbon: AssimilationCurve, conductance: float) -> float:
    r"""Gross photosynthesis at a given stomatal conductance, in mol m-2 s-1 (medfate, eqs. 12.8, 12.12 and 12.16).

    $$A(g) = \min\left(A_d(V_m, K_m),\ A_d\left(\frac{J}{4}, 2 \Gamma_\ast\right),\ \frac{V_m}{2}\right), \qquad
    r = \frac{1.6}{f g}$$

    $g$ is the conductance to vapour of the sunlit or the shaded leaves (mol m$^{-2}$ s$^{-1}$), and $f$ is their share
    of the crown's leaves. For C4 leaves $\Gamma_\ast$ is taken as zero, and a very large half-saturation gives their
    straight response to CO2:

    $$A(g) = \min\left(A_d(1000\, k_p V_m,\ 1000),\ V_m,\ \alpha_{LUE}\, Q\right)$$

    $k_p$ (`c4_initial_slope`) is the slope of that response, and $\alpha_{LUE}$ (`quantum_efficiency`) is the CO2 fixed
    per photon.

    Departure: The biochemistry is that of the `farquhar` scheme, with its export limit and its hard minimum. The book
    has other kinetics, and smooths the minimum of two rates (eq. 12.15).
    """
    resistance = c.VAPOUR_TO_CO2_DIFFUSIVITY / (conductance * carbon.share + c.TINY)
    rubisco = diffusion_limited(carbon.rubisco, carbon.rubisco_half_saturation, carbon, resistance)
    return min(
        min(rubisco, diffusion_limited(carbon.light, carbon.light_half_saturation, carbon, resistance)),
        carbon.ceiling,
    )


@formula
def greatest_flow(table: Floats, path: Path, wide_open: float) -> float:
    """The flow of wide-open stomata or, if that is less, the critical flow, which seven bisections find (kg s-1)."""
    holds = supply_point(table, path, wide_open)[2] > 0.0
    high = where(holds, wide_open, min(wide_open, path.root_conductance * path.soil_kirchhoff))
    low = where(holds, wide_open, 0.0)
    for _ in range(HALVINGS if any_lane(low < high) else 0):
        middle = 0.5 * (low + high)
        holds = supply_point(table, path, middle)[2] > 0.0
        low, high = where(holds, middle, low), where(holds, high, middle)
    return low


@formula
def more_profitable(
    best: Optimum, place: float, cost: float, conductance: float, carbon: AssimilationCurve, most: float
) -> Optimum:
    gross = gross_rate(carbon, conductance)
    profit = gross / most - cost
    wins = profit > best.profit
    return Optimum(
        where(wins, place, best.place),
        where(wins, profit, best.profit),
        where(wins, gross, best.gross),
        where(wins, conductance, best.conductance),
    )


@kernel
def optimise_flow(
    table: Floats,
    path: Path,
    sun: AssimilationCurve,
    shade: AssimilationCurve,
    air: tuple[float, float, float, float],
    cost: int,
) -> tuple[Optimum, Optimum]:
    r"""The flows that make the profit of sunlit and of shaded leaves greatest (medfate, eqs. 12.19 to 12.24).

    $$\max_{0 \le E \le E_{top}} \left(\frac{A(g(E))}{A(g(E_{top}))} - \left(1 - \frac{k(E)}{k(0)}\right)\right), \qquad
    g(E) = \frac{1}{M_{air} L}\, \frac{E\, G_b}{\Delta q\, G_b - E}$$

    The first term is the gain, and the second is the cost. $E$ is the flow that the plant would have if all its leaves
    had the conductance $g$. With `physics.hydraulic_cost: supply`, the default, $k$ is the slope of the supply
    function, and with `leaf` it is the leaf's relative conductance. $E_{top}$ is the lesser of the critical flow and
    the flow at the conductance $g_{max}$ (`maximum_conductance`), which is in mol m$^{-2}$ s$^{-1}$. $L$ is the leaf
    area (m$^2$), $M_{air}$ the molar mass of air, and $\Delta q$ and $G_b$ are those of `transpiration_demand`. The
    argument `air` holds $\Delta q$, $G_b$, $M_{air} L g_{max}$ and $M_{air} L$.

    The search tries six evenly spaced values of $\sqrt{E / E_{top}}$ and then halves its step four times about the
    best, which resolves that root to 1/96.

    Departure: The book solves a leaf energy balance for every flow. Here the stomata see the steady supply and the last
    step's leaf temperature, and the model's own energy balance follows. The critical flow has no conductance left, so
    the book's $k_{crit}$ is zero. The gain is relative to assimilation at $E_{top}$, where the book takes the whole
    supply function. The boundary layer is in series with the stomata for vapour, which eq. 12.6 leaves out.
    """
    deficit, boundary, widest, scale = air
    top = greatest_flow(table, path, transpiration_demand(deficit, widest, boundary))
    which = 2 if cost == LEAF_COST else 1
    at_rest = supply_point(table, path, splat(0.0))[which] + c.TINY
    open_most = top * boundary / ((deficit * boundary - top) * scale + c.TINY)
    sun_most, shade_most = gross_rate(sun, open_most) + c.TINY, gross_rate(shade, open_most) + c.TINY
    in_sun = in_shade = Optimum(splat(0.0), splat(0.0), splat(0.0), splat(0.0))
    sun_centre, shade_centre, step = in_sun.place, in_shade.place, 1.0 / TRIALS
    for trial in range(-TRIALS, 4 * REFINEMENTS):
        if trial >= 0 and trial % 4 == 0:
            sun_centre, shade_centre, step = in_sun.place, in_shade.place, 0.5 * step
        if trial < 0:
            place = splat(-trial * step)
        else:
            place = min((sun_centre if trial % 4 < 2 else shade_centre) + (step if trial % 2 else -step), 1.0)
        place = abs(place)
        flow = top * place * place
        lost = 1.0 - supply_point(table, path, flow)[which] / at_rest
        conductance = flow * boundary / ((deficit * boundary - flow) * scale + c.TINY)
        if trial < 0 or trial % 4 < 2:
            in_sun = more_profitable(in_sun, place, lost, conductance, sun, sun_most)
        if trial < 0 or trial % 4 >= 2:
            in_shade = more_profitable(in_shade, place, lost, conductance, shade, shade_most)
    return in_sun, in_shade


@Module
def maximise_profit(patch: Patch, plants: Sequence[PlantType], work: Work, setup: Setup) -> None:
    r"""Each plant's net assimilation and stomatal conductance at the optimum, in kg s-1 (medfate, eqs. 12.26 and 12.27).

    $$A' = M_C L f_{act} (A_{sun} + A_{shade}) - R_L, \qquad A_p = \min(A',\ \phi A'), \qquad \phi = 1 - \alpha_{wet} f_w$$

    $$G_s = M_{air} L\, \phi\, f_{act} \left(f_{sun}\, g_{sun} + (1 - f_{sun})\, g_{shade}\right)$$

    The gross rates $A_{sun}$ and $A_{shade}$ and the conductances $g_{sun}$ and $g_{shade}$ are those at the two
    optima. $A_p$ and $G_s$ replace the values that `leaf_gas_exchange` found with Medlyn's stomata, and the leaf
    respiration $R_L$ stands. The other symbols are those of that function: the activity $f_{act}$, the wet share $f_w$
    of the crown, and the share $\alpha_{wet}$ (`wet_leaf_reduction`) that a wet crown loses. At night $G_s$ is zero.

    Under `physics.trimming`, the net assimilation $A_{low}$ of the lowest leaves is still the one under Medlyn's
    stomata. Where it is positive it is multiplied by $\chi$, which is $A_p$ over the plant's net assimilation under
    Medlyn's stomata, kept between 0 and 1.
    """
    leaves, params, outside = work.leaves, setup.parameters, canopy_co2(patch)
    for i in blocks(patch.groups.count):
        leaf_area = patch.groups.leaf_area[i]
        if work.weather.shortwave == 0.0 or not any_lane(leaf_area > 0.0):
            leaves.stomata[i] = 0.0
            continue
        plant, scale = gather(plants, patch.groups.pft[i]), c.AIR_MOLAR_MASS * leaf_area
        compensation, michaelis = rubisco_kinetics(params, leaves.temperature[i], work.weather.pressure)
        sun, shade = partition_sun_and_shade(patch, plant, work, params, i)
        in_sun, in_shade = optimise_flow(
            work.network.curves,
            hydraulic_path(patch, plants, work, i, setup.refilling),
            assimilation_curve(plant, params, sun, outside, compensation, michaelis),
            assimilation_curve(plant, params, shade, outside, compensation, michaelis),
            (
                humidity_deficit(patch, work, i),
                leaves.boundary[i] * leaf_area,
                plant.maximum_conductance * scale,
                scale,
            ),
            setup.hydraulic_cost,
        )
        activity, wet_leaf_factor = (
            patch.groups.activity[i],
            1.0 - params.wet_leaf_reduction * leaves.wet_fraction[i],
        )
        net = (
            c.CARBON_MOLAR_MASS * leaf_area * activity * (in_sun.gross + in_shade.gross)
            - leaves.respiration[i]
        )
        net = min(net, net * wet_leaf_factor)
        kept = min(max(net, 0.0) / max(leaves.assimilation[i], c.TINY), 1.0)
        leaves.margin[i] = min(leaves.margin[i], kept * leaves.margin[i])
        leaves.assimilation[i] = net
        leaves.stomata[i] = (
            wet_leaf_factor
            * activity
            * scale
            * (sun.share * in_sun.conductance + shade.share * in_shade.conductance)
        )
