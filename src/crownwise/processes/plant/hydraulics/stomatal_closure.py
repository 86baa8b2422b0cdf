"""Stomata that close as the leaves dry.

Under the `hydraulic` supply, Medlyn's, Leuning's and Ball and Berry's stomata first give the gas exchange of a plant
with water enough. A stress factor that falls with the leaf's water potential then reduces it (FATES technical note,
plant hydraulic module).
"""

from collections.abc import Sequence

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import power
from crownwise.jit.lanes import gather, splat, where
from crownwise.processes.plant.hydraulics.network import Path, supply_point
from crownwise.processes.thermodynamics import saturation_humidity
from crownwise.state.parameters.constants import TINY
from crownwise.state.parameters.plants import PlantType
from crownwise.state.patch import Patch
from crownwise.state.work import Work

HALVINGS = 7
#: Stomata are set as for a humidity deficit of at least this (kg kg-1).
LEAST_DEFICIT = 1e-4


@formula
def humidity_deficit(patch: Patch, work: Work, i: int) -> float:
    saturation = saturation_humidity(work.leaves.temperature[i], work.weather.pressure)[0]
    return max(saturation - patch.air.vapour / patch.air.mass, LEAST_DEFICIT)


@formula
def transpiration_demand(deficit: float, stomata: float, boundary: float) -> float:
    r"""The transpiration through stomata and boundary layer in series, in kg s-1.

    $$E(G_s) = \Delta q\, \frac{G_s G_b}{G_s + G_b}$$

    $G_s$ and $G_b$ are the plant's stomatal and boundary-layer conductances (kg s$^{-1}$). $\Delta q$ is the saturation
    humidity at the last step's leaf temperature less the humidity of the canopy air, and is at least $10^{-4}$ kg
    kg$^{-1}$.
    """
    return deficit * stomata * boundary / (stomata + boundary + TINY)


@formula
def stress_factor(plant: PlantType, suction: float) -> float:
    r"""The share of their gas exchange that leaves keep at a suction (FATES technical note, plant hydraulic module).

    $$\beta_t(\psi_l) = \left(1 + \left(\frac{\psi_l}{-\Psi_{50,gs}}\right)^{a_{gs}}\right)^{-1}$$

    The leaf water potential $\Psi_{50,gs}$ (`stomatal_p50`), in MPa, halves gas exchange, and
    $a_{gs}$ (`stomatal_shape`) sets the steepness.
    """
    return 1.0 / (1.0 + power(max(suction, TINY) / -plant.stomatal_p50, plant.stomatal_shape))


@kernel
def steady_stress_factor(patch: Patch, plants: Sequence[PlantType], work: Work, path: Path, i: int) -> float:
    r"""The stress factor that agrees with the steady leaf suction to which it leads (crownwise's own form).

    $$\beta = \beta_t\left(\psi_l\left((1 - f_w)\, E(\beta G_s)\right)\right)$$

    $G_s$ is the stomatal conductance with water enough, $f_w$ is the wet share of the crown, and $\psi_l$ is the
    suction that `supply_point` gives for a flow. Seven bisections and a linear interpolation find $\beta$. At night it
    is $\beta_t$ at the last step's suction at the top of the stem.

    Departure: The factor is solved together with the suction, because one taken from the last step's suction
    oscillates. It scales net assimilation and conductance, whereas FATES scales Vcmax and the minimum conductance.
    """
    leaves, plant = work.leaves, gather(plants, patch.groups.pft[i])
    if work.weather.shortwave == 0.0:
        return stress_factor(plant, work.stems.suction[i])
    deficit = humidity_deficit(patch, work, i) * (1.0 - leaves.wet_fraction[i])
    boundary = leaves.boundary[i] * patch.groups.leaf_area[i]
    low, high, low_residual, high_residual = splat(0.0), splat(1.0), splat(0.0), splat(0.0)
    for trial in range(HALVINGS + 2):
        factor = splat(trial) if trial < 2 else 0.5 * (low + high)
        suction = supply_point(
            work.network.curves, path, transpiration_demand(deficit, factor * leaves.stomata[i], boundary)
        )[0]
        residual = stress_factor(plant, suction) - factor
        low, low_residual = where(residual > 0.0, factor, low), where(residual > 0.0, residual, low_residual)
        high, high_residual = (
            where(residual > 0.0, high, factor),
            where(residual > 0.0, high_residual, residual),
        )
    return low + (high - low) * low_residual / (low_residual - high_residual + TINY)
