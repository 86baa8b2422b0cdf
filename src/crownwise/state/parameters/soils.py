"""Soil layers, and what is known of each."""

import numpy as np

from crownwise.jit.records import Floats, Record, derived

MAX_SOIL_LAYERS = 32
#: Layer arrays end with a spare block, so that a kernel can read one layer below the last.
SOIL_SLOTS = MAX_SOIL_LAYERS + 8

TOP_LAYER_THICKNESS = 0.02  # m
#: The layers of rock under the soil, which hold heat and no water (m). Little of the yearly wave gets through them.
BEDROCK_THICKNESSES = (0.25, 0.75, 2.0, 5.0)
BEDROCK_LAYERS = len(BEDROCK_THICKNESSES)


class SoilProfile(Record, length=SOIL_SLOTS):
    """Slots past the last layer repeat it. Water contents are per layer, not per volume."""

    thickness: Floats = derived("m", "Layer thickness")
    depth: Floats = derived("m", "Depth of the layer's centre")
    saturated_water: Floats = derived("kg m-2", "Water when the pores are full")
    residual_saturation: Floats = derived("1", "Share of the pores that air-dry soil fills")
    air_entry: Floats = derived("m", "Suction at which the pores start to empty")
    pore_exponent: Floats = derived("1", "Campbell's b, or van Genuchten's 1 / (n - 1)")
    suction_scale: Floats = derived("m", "The factor of the power law, or van Genuchten's 1 / alpha")
    knee: Floats = derived("1", "Saturation above which suction is linear, or van Genuchten's at air entry")
    bound_saturation: Floats = derived("1", "Share of the pores that van Genuchten's residual water fills")
    field_water: Floats = derived("kg m-2", "Water at field capacity")
    drained_water: Floats = derived(
        "kg m-2", "Water at field capacity, or more where gravity stops draining it sooner"
    )
    bypass: Floats = derived("1", "Share of a day's infiltration that macropores take past the layer")
    saturated_conductivity: Floats = derived("kg m-2 s-1", "Hydraulic conductivity when saturated")
    potential_scale: Floats = derived(
        "kg m-1 s-1", "2 pi times the matric flux potential at a suction of 1 m"
    )
    potential_exponent: Floats = derived("1", "The power of suction by which that falls")
    mineral_capacity: Floats = derived("J m-2 K-1", "Heat capacity when dry")
    dry_conduction: Floats = derived("W m-1 K-1", "Thermal conductivity when dry")
    wet_conduction: Floats = derived("W m-1 K-1", "Thermal conductivity when saturated")
    frozen_conduction: Floats = derived("W m-1 K-1", "Thermal conductivity when saturated and frozen")
    decay_weight: Floats = derived("1", "The layer's share of the depth that drives decay")
    carbon_share: Floats = derived(
        "1", "The layer's share of the decaying carbon, which thins out with depth"
    )
    macropore_conductivity: float = derived("kg m-2 s-1", "The most that the macropores take in")
    slope: float = derived("1", "Gradient of the hillslope")
    field_saturation: float = derived("1", "Share of the top layer's pores filled at field capacity")
    retention: int = derived("1", "Index into RETENTIONS")
    bottom: int = derived("1", "Index into BOTTOMS")
    layers: int = derived("1", "Number of layers")


def graded_thicknesses(depths: Floats, layers: int) -> Floats:
    """For each depth, layers that thicken by a constant ratio from 2 cm, or equal ones if it is too shallow."""
    unique, which = np.unique(depths, return_inverse=True)
    low, high = np.ones((len(unique), 1)), np.maximum(unique[:, None] / TOP_LAYER_THICKNESS, 1.0)
    for _ in range(70):
        ratio = 0.5 * (low + high)
        sums = np.cumsum(TOP_LAYER_THICKNESS * ratio ** np.arange(layers), axis=1)
        too_thin = sums[:, -1:] < unique[:, None]
        low, high = np.where(too_thin, ratio, low), np.where(too_thin, high, ratio)
    return np.asarray(np.diff(sums, prepend=0.0) * (unique[:, None] / sums[:, -1:]))[which]
