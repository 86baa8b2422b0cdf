"""Root channels, cracks and the gaps beside stones, which take in what the soil's matrix cannot (Beven and Germann 1982)."""

from crownwise.jit.compiler import kernel
from crownwise.state.parameters.constants import TINY
from crownwise.state.parameters.soils import SoilProfile
from crownwise.state.patch import Soil
from crownwise.state.report import Report
from crownwise.state.setup import BEDROCK, WATER_TABLE


@kernel
def drain_pond(column: Soil, soil: SoilProfile, report: Report, seconds: float, water_table: float) -> None:
    r"""Ponded water enters at up to $K_m (1 - F)$, where $F$ is the greatest share of a layer's pores that ice fills.

    On its way down each layer takes the share $1 - b$ of it (as in medfate's program), but no more than brings it to field
    capacity. What passes them all leaves the bottom, but stays in the pond over bedrock, or over a
    water table within the soil.
    """
    frozen = 0.0
    for k in range(soil.layers):
        frozen = max(frozen, column.ice[k] / soil.saturated_water[k])
    enthalpy = column.pond_enthalpy / (column.pond + TINY)
    entering = passing = min(column.pond, seconds * soil.macropore_conductivity * max(1.0 - frozen, 0.0))
    for k in range(soil.layers):
        taken = min((1.0 - soil.bypass[k]) * passing, max(soil.drained_water[k] - column.water[k], 0.0))
        column.water[k] += taken
        column.enthalpy[k] += taken * enthalpy
        passing -= taken
    if soil.bottom == BEDROCK or (soil.bottom == WATER_TABLE and water_table < soil.depth[soil.layers - 1]):
        entering, passing = entering - passing, 0.0
    column.pond -= entering
    column.pond_enthalpy -= entering * enthalpy
    report.infiltration += entering / seconds
    report.recharge += passing / seconds
    report.carried_heat -= passing * enthalpy / seconds
