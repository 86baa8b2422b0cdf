"""How one stratum burns, on the ground or in the canopy. Moistures are in percent of dry mass."""

import math

from crownwise.analysis.fuels.strata import Stratum
from crownwise.analysis.fuels.units import BTU_PER_FOOT_SECOND, BTU_PER_POUND, FOOT, MINUTE, PER_FOOT

VAPORISATION_HEAT = 1116.0 * BTU_PER_POUND
DRY_IGNITION_HEAT = 250.0 * BTU_PER_POUND
MINERAL_DAMPING = 0.42
#: The moistures at which fuel no longer burns (Sandberg et al. 2007).
DEAD_EXTINCTION, HERB_EXTINCTION, WOODY_PLANT_EXTINCTION = 25.0, 120.0, 180.0
#: The greatest reaction velocity of litter and of the canopy (s-1), eq. 18.113.
FOLIAGE_VELOCITY = 15.0 / MINUTE


def moisture_damping(moisture: float, extinction: float) -> float:
    """Rothermel's polynomial, eqs. 18.114 to 18.119. It is 0 from the extinction moisture on."""
    ratio = moisture / extinction
    return max(1.0 - 2.59 * ratio + 5.11 * ratio**2 - 3.52 * ratio**3, 0.0) if ratio < 1.0 else 0.0


def reaction_efficiency(relative_packing: float) -> float:
    """Eqs. 18.91, 18.92 and 18.157. It is 1 at the best packing."""
    return relative_packing * math.exp(1.0 - relative_packing)


def packing_exponent(surface_to_volume: float) -> float:
    """Rothermel's A, from a ratio in m-1, eq. 18.108."""
    return float(133.0 * (surface_to_volume / PER_FOOT) ** -0.7913)


def reaction_intensity(
    stratum: Stratum, velocity: float, dead_moisture: float, live_moisture: float, live_extinction: float
) -> float:
    """In kW m-2, from a reaction velocity (s-1) that allows for packing: eqs. 18.62, 18.86 to 18.90 and 18.120.

    The book's flammability index is left out, and only the flaming load counts.
    """
    dead = stratum.dead_fraction
    damping = dead * moisture_damping(dead_moisture, DEAD_EXTINCTION)
    damping += (1.0 - dead) * moisture_damping(live_moisture, live_extinction)
    heat = stratum.heat_content - 0.01 * live_moisture * VAPORISATION_HEAT
    return velocity * stratum.flaming_load * heat * damping * MINERAL_DAMPING


def ignition_heat(stratum: Stratum, live_moisture: float) -> float:
    """In kJ kg-1, eqs. 18.131 to 18.135."""
    return DRY_IGNITION_HEAT + (1.0 - stratum.dead_fraction) * 0.01 * live_moisture * VAPORISATION_HEAT


def reaction_thickness(stratum: Stratum) -> float:
    """The shell of a particle that burns in the front (m), eqs. 18.145 to 18.148."""
    return min(0.0028 * FOOT, 2.0 / stratum.surface_to_volume)


def residence_time(stratum: Stratum) -> float:
    """How long a particle flames (s), eqs. 18.144 and 18.165."""
    return 192.0 * MINUTE * reaction_thickness(stratum) / FOOT


def flame_length(fireline_intensity: float) -> float:
    """Byram's, in m, from kW m-1: eqs. 18.149 and 18.166."""
    return float(0.45 * FOOT * (fireline_intensity / BTU_PER_FOOT_SECOND) ** 0.46)
