"""Stomatal schemes. Each fixes how far CO2 falls across the stomata, and the conductance follows from that.

The minimum conductance is a floor here, not a term of the sum, which is what gives each a closed form.
"""

from typing import NamedTuple

from crownwise.jit.compiler import formula
from crownwise.jit.elementary import sqrt
from crownwise.jit.schemes import Schemes
from crownwise.processes.thermodynamics import saturation_humidity
from crownwise.state.parameters import constants as c
from crownwise.state.parameters.plants import PlantType


class LeafAir(NamedTuple):
    """What stomata respond to. CO2 is a mole fraction, humidity is in kg kg-1, and pressure in Pa."""

    co2: float
    co2_above_compensation: float
    deficit: float
    saturation_humidity: float
    pressure: float


@formula
def leuning(plant: PlantType, air: LeafAir) -> float:
    """Weng et al. (2015), eqs. B17, B20 and B21."""
    closure = c.VAPOUR_TO_CO2_DIFFUSIVITY * (plant.leuning_deficit + air.deficit)
    return air.co2_above_compensation * closure / (closure + plant.leuning_slope * plant.leuning_deficit)


@formula
def medlyn(plant: PlantType, air: LeafAir) -> float:
    """Medlyn et al. (2011), as in the FATES technical note."""
    kilopascals = air.deficit * (1e-3 * air.pressure / c.VAPOUR_TO_AIR_MASS)
    sqrt_deficit = sqrt(max(kilopascals, plant.medlyn_least_deficit))
    return min(air.co2 * sqrt_deficit / (sqrt_deficit + plant.medlyn_slope), air.co2_above_compensation)


@formula
def ball_berry(plant: PlantType, air: LeafAir) -> float:
    """FATES technical note. A cap stands for its intercept, which keeps CO2 coming in dry air."""
    relative_humidity = 1.0 - air.deficit / air.saturation_humidity
    return min(
        air.co2 * c.VAPOUR_TO_CO2_DIFFUSIVITY / (plant.ball_berry_slope * relative_humidity + c.TINY),
        plant.ball_berry_greatest_drawdown * air.co2_above_compensation,
    )


#: Sperry's scheme starts from Medlyn's leaves, and `hydraulics/sperry.py` then finds its optimum.
STOMATA = Schemes(
    "Stomatal conductance",
    "medlyn",
    {"leuning": leuning, "medlyn": medlyn, "ball_berry": ball_berry, "sperry": medlyn},
)
LEUNING, SPERRY = STOMATA.code("leuning"), STOMATA.code("sperry")
_drawdown = STOMATA.dispatcher()


@formula
def co2_drawdown(
    plant: PlantType,
    scheme: int,
    ambient_co2: float,
    compensation: float,
    temperature: float,
    humidity: float,
    pressure: float,
) -> float:
    """CO2 outside the leaf less that inside, as a mole fraction."""
    saturation = saturation_humidity(temperature, pressure)[0]
    deficit, above_compensation = max(saturation - humidity, 0.0), max(ambient_co2 - compensation, 0.0)
    return _drawdown(scheme, plant, LeafAir(ambient_co2, above_compensation, deficit, saturation, pressure))


@formula
def conductance_for(assimilation: float, drawdown: float) -> float:
    """mol m-2 s-1 of vapour (Weng et al. 2015, eq. B20)."""
    return c.VAPOUR_TO_CO2_DIFFUSIVITY * max(assimilation, 0.0) / (drawdown + c.TINY)
