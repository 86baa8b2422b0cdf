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
from crownwise.processes.plant.farquhar import Foliage, divide_crown, electron_transport
from crownwise.processes.plant.gas_exchange import canopy_co2
from crownwise.processes.plant.hydraulics.network import Path, path_of, supply_point
from crownwise.processes.plant.hydraulics.stomatal_closure import demand, humidity_deficit
from crownwise.processes.plant.photosynthesis import kinetics
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.plants import C4, PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch
from crownwise.state.setup import LEAF_COST, Setup
from crownwise.state.work import Work

#: The search tries this many flows, and then halves the step about the best so many times.
TRIALS, REFINEMENTS = 6, 4
HALVINGS = 7


class Carbon(NamedTuple):
    """Two rates of the form `top * (ci - zero) / (ci + half)`, and a ceiling on both (mol m-2 s-1)."""

    rubisco: float
    rubisco_half: float
    light: float
    light_half: float
    zero: float
    ceiling: float
    outside: float
    #: The leaves' share of the crown.
    share: float


class Choice(NamedTuple):
    """`place` is the root of the flow's share of the greatest."""

    place: float
    profit: float
    gross: float
    conductance: float


@formula
def carbon_of(
    plant: PlantType,
    params: Parameters,
    leaves: Foliage,
    outside: float,
    compensation: float,
    saturation: float,
) -> Carbon:
    """C4's straight response to CO2 is the start of a rate with a very large `half`."""
    c4, large = plant.pathway == C4, 1e3
    initial = large * params.c4_initial_slope * leaves.vcmax
    return Carbon(
        where(c4, initial, leaves.vcmax),
        where(c4, large, saturation),
        where(c4, initial, 0.25 * electron_transport(params, leaves.jmax, leaves.photons)),
        where(c4, large, 2.0 * compensation),
        where(c4, 0.0, compensation),
        where(c4, min(leaves.vcmax, plant.quantum_efficiency * leaves.photons), 0.5 * leaves.vcmax),
        splat(outside),
        leaves.share,
    )


@formula
def diffusion_limited(top: float, half: float, carbon: Carbon, resistance: float) -> float:
    driven, middle = top * max(carbon.outside - carbon.zero, 0.0), carbon.outside + half + top * resistance
    return 2.0 * driven / (middle + sqrt(max(middle * middle - 4.0 * resistance * driven, 0.0)))


@formula
def gross_rate(carbon: Carbon, conductance: float) -> float:
    """Eq. 12.16 with the two rates. `conductance` is for vapour, in mol m-2 s-1 of these leaves."""
    resistance = c.VAPOUR_TO_CO2_DIFFUSIVITY / (conductance * carbon.share + c.TINY)
    rubisco = diffusion_limited(carbon.rubisco, carbon.rubisco_half, carbon, resistance)
    return min(
        min(rubisco, diffusion_limited(carbon.light, carbon.light_half, carbon, resistance)), carbon.ceiling
    )


@formula
def greatest_flow(table: Floats, path: Path, wide_open: float) -> float:
    """That of wide-open stomata, or else the critical flow."""
    holds = supply_point(table, path, wide_open)[2] > 0.0
    high = where(holds, wide_open, min(wide_open, path.root_conductance * path.soil_reserve))
    low = where(holds, wide_open, 0.0)
    for _ in range(HALVINGS if any_lane(low < high) else 0):
        middle = 0.5 * (low + high)
        holds = supply_point(table, path, middle)[2] > 0.0
        low, high = where(holds, middle, low), where(holds, high, middle)
    return low


@formula
def better(
    best: Choice, place: float, cost: float, conductance: float, carbon: Carbon, most: float
) -> Choice:
    gross = gross_rate(carbon, conductance)
    profit = gross / most - cost
    wins = profit > best.profit
    return Choice(
        where(wins, place, best.place),
        where(wins, profit, best.profit),
        where(wins, gross, best.gross),
        where(wins, conductance, best.conductance),
    )


@kernel
def choose(
    table: Floats, path: Path, sun: Carbon, shade: Carbon, air: tuple[float, float, float, float], cost: int
) -> tuple[Choice, Choice]:
    """`air` is the humidity deficit, the plant's boundary-layer and widest stomatal conductances (kg s-1), and
    its conductance for each mol m-2 s-1.
    """
    deficit, boundary, widest, scale = air
    top = greatest_flow(table, path, demand(deficit, widest, boundary))
    which = 2 if cost == LEAF_COST else 1
    at_rest = supply_point(table, path, splat(0.0))[which] + c.TINY
    open_most = top * boundary / ((deficit * boundary - top) * scale + c.TINY)
    sun_most, shade_most = gross_rate(sun, open_most) + c.TINY, gross_rate(shade, open_most) + c.TINY
    in_sun = in_shade = Choice(splat(0.0), splat(0.0), splat(0.0), splat(0.0))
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
            in_sun = better(in_sun, place, lost, conductance, sun, sun_most)
        if trial < 0 or trial % 4 >= 2:
            in_shade = better(in_shade, place, lost, conductance, shade, shade_most)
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
        compensation, saturation = kinetics(params, leaves.temperature[i], work.weather.pressure)
        sun, shade = divide_crown(patch, plant, work, params, i)
        in_sun, in_shade = choose(
            work.network.curves,
            path_of(patch, plants, work, i, setup.refilling),
            carbon_of(plant, params, sun, outside, compensation, saturation),
            carbon_of(plant, params, shade, outside, compensation, saturation),
            (
                humidity_deficit(patch, work, i),
                leaves.boundary[i] * leaf_area,
                plant.maximum_conductance * scale,
                scale,
            ),
            setup.hydraulic_cost,
        )
        vigour, allowed = patch.crowns.vigour[i], 1.0 - params.wet_leaf_reduction * leaves.wet_fraction[i]
        net = (
            c.CARBON_MOLAR_MASS * leaf_area * vigour * (in_sun.gross + in_shade.gross) - leaves.respiration[i]
        )
        net = min(net, net * allowed)
        leaves.margin[i] = min(
            leaves.margin[i], leaves.margin[i] * max(net, 0.0) / max(leaves.assimilation[i], c.TINY)
        )
        leaves.assimilation[i] = net
        leaves.stomata[i] = (
            allowed * vigour * scale * (sun.share * in_sun.conductance + shade.share * in_shade.conductance)
        )
