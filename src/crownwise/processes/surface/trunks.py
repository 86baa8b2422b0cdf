"""The heat that trunks and limbs take from the canopy air by day, and give back at night (Swenson et al. 2019)."""

import math
from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import exp, sqrt
from crownwise.jit.lanes import blocks, gather, splat, total
from crownwise.processes.thermodynamics import air_temperature
from crownwise.state.parameters.constants import DAY, TINY
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import Patch, Trunks


@formula
def active_shell(radius: float, params: Parameters) -> tuple[float, float]:
    r"""The heat capacity (J m-2 K-1) and conductance (W m-2 K-1), per bark area, of a cylinder's daily cycle.

    $$\delta = d \tanh\frac{R}{2 d}, \qquad C = \rho c\, \delta, \qquad \frac{1}{G} = \frac{1}{h} + \frac{\delta}{2 k}$$

    $R$ is the radius and $d = \sqrt{2 k / (\rho c\, \omega)}$ the damping depth of the daily wave (m). One store behind one
    resistance then responds to that wave exactly as a very thin or a very thick cylinder does.
    """
    damping = sqrt(params.wood_conductivity * DAY / (math.pi * params.wood_heat_capacity + TINY))
    decayed = exp(-radius / damping)
    shell = damping * (1.0 - decayed) / (1.0 + decayed)
    return params.wood_heat_capacity * shell, 1.0 / (
        1.0 / params.bark_heat_transfer + 0.5 * shell / params.wood_conductivity
    )


@formula
def trunk_temperature(trunks: Trunks) -> float:
    return trunks.enthalpy / (trunks.heat_capacity + TINY)


@kernel
def refresh_trunks(patch: Patch, plants: Sequence[PlantType], params: Parameters) -> None:
    """All of a patch's wood has one temperature, which a change of its amount leaves as it was."""
    cohorts, trunks = patch.cohorts, patch.trunks
    areas, capacities, conductances = splat(0.0), splat(0.0), splat(0.0)
    for i in blocks(patch.count):
        plant = gather(plants, cohorts.pft[i])
        carbon = cohorts.density[i] * (cohorts.sapwood[i] + cohorts.heartwood[i])
        radius = params.limb_radius_ratio * cohorts.dbh[i] + TINY
        area = 2.0 * plant.woody * plant.aboveground_fraction * carbon / (plant.wood_density * radius)
        capacity, conductance = active_shell(radius, params)
        areas, capacities, conductances = (
            areas + area,
            capacities + area * capacity,
            conductances + area * conductance,
        )
    temperature = trunk_temperature(trunks) if trunks.heat_capacity > 0.0 else air_temperature(patch.air)
    gain = (total(capacities) - trunks.heat_capacity) * temperature
    trunks.area, trunks.heat_capacity, trunks.conductance = (
        total(areas),
        total(capacities),
        total(conductances),
    )
    trunks.enthalpy += gain
    patch.pending.enthalpy -= gain


@formula
def trunk_coupling(trunks: Trunks, seconds: float) -> float:
    """By backward Euler, the heat that they give off per kelvin that they start above the air (W m-2 K-1)."""
    return (
        trunks.conductance
        * trunks.heat_capacity
        / (trunks.heat_capacity + trunks.conductance * seconds + TINY)
    )
