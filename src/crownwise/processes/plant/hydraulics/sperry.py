"""Stomata that make the most of carbon gain less hydraulic cost (Sperry et al. 2017; medfate, eqs. 12.16 to 12.27).

Sunlit and shaded leaves each choose a flow on the plant's supply function. The critical flow has no
conductance left, so the cost is the share of conductance that is lost.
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
    "Whose lost conductance Sperry's stomata count as their cost", "supply", ("supply", "leaf")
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
    driven, middle = (
        top * max(carbon.outside - carbon.zero, 0.0),
        carbon.outside + half_saturation + top * resistance,
    )
    return 2.0 * driven / (middle + sqrt(max(middle * middle - 4.0 * resistance * driven, 0.0)))


@formula
def gross_rate(carbon: AssimilationCurve, conductance: float) -> float:
    """Eq. 12.16 with the two rates. `conductance` is for vapour, in mol m-2 s-1 of these leaves."""
    resistance = c.VAPOUR_TO_CO2_DIFFUSIVITY / (conductance * carbon.share + c.TINY)
    rubisco = diffusion_limited(carbon.rubisco, carbon.rubisco_half_saturation, carbon, resistance)
    return min(
        min(rubisco, diffusion_limited(carbon.light, carbon.light_half_saturation, carbon, resistance)),
        carbon.ceiling,
    )


@formula
def greatest_flow(table: Floats, path: Path, wide_open: float) -> float:
    """That of wide-open stomata, or else the critical flow."""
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
    """`air` is the humidity deficit, the plant's boundary-layer and widest stomatal conductances (kg s-1), and
    its conductance for each mol m-2 s-1.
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
    """Replace each crown's assimilation and conductance. Its respiration stands."""
    leaves, params, outside = work.leaves, setup.parameters, canopy_co2(patch)
    for i in blocks(patch.count):
        leaf_area = patch.crowns.leaf_area[i]
        if work.weather.shortwave == 0.0 or not any_lane(leaf_area > 0.0):
            leaves.stomata[i] = 0.0
            continue
        plant, scale = gather(plants, patch.cohorts.pft[i]), c.AIR_MOLAR_MASS * leaf_area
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
            patch.crowns.activity[i],
            1.0 - params.wet_leaf_reduction * leaves.wet_fraction[i],
        )
        net = (
            c.CARBON_MOLAR_MASS * leaf_area * activity * (in_sun.gross + in_shade.gross)
            - leaves.respiration[i]
        )
        net = min(net, net * wet_leaf_factor)
        leaves.margin[i] = min(
            leaves.margin[i], leaves.margin[i] * max(net, 0.0) / max(leaves.assimilation[i], c.TINY)
        )
        leaves.assimilation[i] = net
        leaves.stomata[i] = (
            wet_leaf_factor
            * activity
            * scale
            * (sun.share * in_sun.conductance + shade.share * in_shade.conductance)
        )
