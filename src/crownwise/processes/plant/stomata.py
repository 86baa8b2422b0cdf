"""Stomatal schemes. Each fixes how far CO2 falls across the stomata, and the conductance follows from that.

The minimum conductance is a floor here, not a term of the sum, which is what gives each a closed form.
"""

from crownwise.jit.compiler import formula
from crownwise.jit.elementary import sqrt
from crownwise.processes.thermodynamics import saturation_humidity
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.plants import PlantType
from crownwise.state.setup import LEUNING, MEDLYN, SPERRY

#: Medlyn's conductance has no bound in saturated air, so the deficit is at least this (kPa).
LEAST_DEFICIT = 0.05
#: Ball and Berry's intercept keeps CO2 coming in the driest air. This share of the whole gradient stands for it.
GREATEST_DRAWDOWN = 0.8


@formula
def co2_drawdown(
    plant: PlantType,
    scheme: int,
    outside: float,
    compensation: float,
    temperature: float,
    humidity: float,
    pressure: float,
) -> float:
    """CO2 outside the leaf less that inside, as a mole fraction.

    Leuning: Weng et al. (2015), eqs. B17, B20 and B21. Medlyn and Ball-Berry: FATES technical note.
    """
    saturation = saturation_humidity(temperature, pressure)[0]
    deficit, available = max(saturation - humidity, 0.0), max(outside - compensation, 0.0)
    if scheme == LEUNING:
        closure = c.VAPOUR_TO_CO2_DIFFUSIVITY * (plant.leuning_deficit + deficit)
        return available * closure / (closure + plant.leuning_slope * plant.leuning_deficit)
    if scheme in (MEDLYN, SPERRY):  # Sperry's scheme starts from Medlyn's leaves
        dryness = sqrt(max(deficit * (1e-3 * pressure / c.VAPOUR_TO_AIR_MASS), LEAST_DEFICIT))
        return min(outside * dryness / (dryness + plant.medlyn_slope), available)
    relative_humidity = 1.0 - deficit / saturation
    return min(
        outside * c.VAPOUR_TO_CO2_DIFFUSIVITY / (plant.ball_berry_slope * relative_humidity + c.TINY),
        GREATEST_DRAWDOWN * available,
    )


@formula
def conductance_for(assimilation: float, drawdown: float) -> float:
    """mol m-2 s-1 of vapour (Weng et al. 2015, eq. B20)."""
    return c.VAPOUR_TO_CO2_DIFFUSIVITY * max(assimilation, 0.0) / (drawdown + c.TINY)
