"""A rough climate from position alone, for a first state that is the same whatever drives the model."""

from typing import Any

import numpy as np
from numba.extending import register_jitable

#: The depth at which the yearly temperature wave has fallen to 1/e, in a moist soil (m).
DAMPING_DEPTH = 2.2


@register_jitable(_nrt=False)
def typical_temperature(latitude: Any, elevation: Any, year_fraction: Any, depth: Any) -> Any:
    """°C in the air (depth 0) or the soil. Serves kernels and NumPy arrays alike."""
    mean = 27.0 - 0.007 * latitude * latitude - 0.0055 * elevation
    lag = depth / DAMPING_DEPTH
    return mean - 0.27 * latitude * np.exp(-lag) * np.cos(2.0 * np.pi * (year_fraction - 0.055) - lag)
