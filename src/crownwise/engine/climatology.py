"""A rough climate from position alone, for a first state that is the same whatever drives the model.

The five coefficients are fitted to the daily temperatures of 14 flux towers and 42 PhenoCam sites. The root mean
square error there is 1.7 K in the mean and 1.0 K in the amplitude. None of those sites is polar, or in northern Asia.
"""

from typing import Any

import numpy as np
from numba.extending import register_jitable

from crownwise.jit.records import Floats

#: By longitude, how far the northern westerlies have come over land: 0 on western coasts, and about 1 in the east.
CONTINENTALITY = {-180: 0.4, -150: 0.7, -124: 0, -100: 1, -65: 1, -30: 0, 0: 0, 30: 0.4, 80: 1, 135: 1.3}
#: The mean in the tropics (°C), its fall with elevation (K m-1), and with latitude beyond 20°.
TROPICAL_MEAN, LAPSE_RATE, POLEWARD_COOLING = 26.9, 0.0055, 0.5
#: The amplitude for each degree of latitude, up to 45° (K).
MARITIME_AMPLITUDE = 0.216
#: What continentality takes from the mean and adds to the amplitude, for each degree beyond 25 °N (K).
CONTINENTAL_COOLING, CONTINENTAL_AMPLITUDE = 0.27, 0.25
#: The coldest day, as a fraction of the northern year.
MIDWINTER = 0.055
#: The depth at which the yearly temperature wave has fallen to 1/e, in a moist soil (m).
DAMPING_DEPTH = 2.2
#: The share of the air's frost that reaches the ground under snow.
FREEZING_N_FACTOR = 0.5


def typical_climate(latitude: Floats, longitude: Floats, elevation: Floats) -> tuple[Floats, Floats]:
    """The air's mean temperature (°C), and the amplitude of its yearly wave (K), which is negative in the south."""
    inland = np.interp(longitude, list(CONTINENTALITY), list(CONTINENTALITY.values()), period=360.0)
    inland *= np.maximum(latitude - 25.0, 0.0)
    mean = (
        TROPICAL_MEAN - LAPSE_RATE * elevation - POLEWARD_COOLING * np.maximum(np.abs(latitude) - 20.0, 0.0)
    )
    amplitude = MARITIME_AMPLITUDE * np.clip(latitude, -45.0, 45.0) + CONTINENTAL_AMPLITUDE * inland
    return mean - CONTINENTAL_COOLING * inland, amplitude


@register_jitable(_nrt=False)
def yearly_wave(mean: Any, amplitude: Any, year_fraction: Any, depth: Any) -> Any:
    """°C at a surface with that climate (depth 0), or below it. Serves kernels and NumPy arrays alike."""
    lag = depth / DAMPING_DEPTH
    return mean - amplitude * np.exp(-lag) * np.cos(2.0 * np.pi * (year_fraction - MIDWINTER) - lag)


def ground_temperature(mean: Floats, amplitude: Floats, year_fraction: float, depth: Floats) -> Floats:
    """°C under air with that climate. Snow keeps part of the winter's cold out."""
    half_range = np.abs(amplitude)
    spared = (1.0 - FREEZING_N_FACTOR) * np.clip(half_range - mean, 0.0, 2.0 * half_range)
    wave = np.sign(amplitude) * (half_range - 0.5 * spared)
    return np.asarray(yearly_wave(mean + 0.5 * spared, wave, year_fraction, depth))
