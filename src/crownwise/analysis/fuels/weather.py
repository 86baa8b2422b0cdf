"""The conditions that a fire burns in."""

from dataclasses import dataclass

from crownwise.analysis.fuels.units import FOOT_PER_MINUTE
from crownwise.errors import InputError

#: Each condition's meaning, unit and bounds. The moistures' least values catch a fraction given for a percentage.
CONDITIONS = {
    "wind": ("Wind at mid-flame height, blowing uphill", "m/s", 0.0, 20.0),
    "slope": ("Rise over run", "percent", 0.0, 200.0),
    "dead_moisture": ("Water in fine dead fuel", "percent of dry mass", 1.0, 100.0),
    "herb_moisture": ("Water in live herbs", "percent of dry mass", 20.0, 300.0),
    "shrub_moisture": ("Water in live woody plants below 2 m", "percent of dry mass", 20.0, 300.0),
    "canopy_moisture": ("Water in the live canopy", "percent of dry mass", 20.0, 300.0),
}


@dataclass(frozen=True)
class FireWeather:
    """The defaults are the benchmark of FCCS (Prichard et al. 2013): 4 mph over dry fuel on level ground."""

    wind: float = 352.0 * FOOT_PER_MINUTE
    slope: float = 0.0
    dead_moisture: float = 6.0
    herb_moisture: float = 60.0
    shrub_moisture: float = 90.0
    canopy_moisture: float = 90.0

    def __post_init__(self) -> None:
        for name, (_, unit, low, high) in CONDITIONS.items():
            if not low <= (value := getattr(self, name)) <= high:
                raise InputError(
                    f"--{name.replace('_', '-')}: {value:g} must be a number from {low:g} to {high:g} ({unit})"
                )


BENCHMARK = FireWeather()
