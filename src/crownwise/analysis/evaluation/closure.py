"""Making a tower's turbulent fluxes add up to its available energy."""

import numpy as np

from crownwise.engine.timeline import SECONDS_PER_DAY
from crownwise.io.observations.series import Measured, ObservedSeries

#: The fewest measurements that each time of day needs.
FEWEST_DAYS = 5
#: Outside these, the imbalance is a faulty sensor, or the ratio of two sums near zero.
CREDIBLE_FACTORS = (0.5, 2.0)


def closure_corrected(tower: ObservedSeries) -> tuple[dict[str, Measured], str]:
    """Corrected Qle and Qh, and a sentence on how they were made or why they were not.

    The file's own come first. Otherwise both are multiplied by (Rnet - G) / (H + LE), which keeps every step's
    Bowen ratio. Both sums are over the record's mean daily cycle, in which the heat that the canopy stores
    cancels, however few of the nights were measured.
    """
    if tower.corrected:
        sources = " and ".join(series.source for series in tower.corrected.values())
        return tower.corrected, f"Corrected fluxes are the file's own {sources}."
    raw, clock = {series.variable: series for series in tower.raw}, tower.clock
    if not {"Qle", "Qh", "Rnet"} <= set(raw):
        return {}, "No closure correction: it needs measured LE, H and net radiation."
    turbulent, available = raw["Qle"].values + raw["Qh"].values, raw["Rnet"].values
    usable, ground, energy = np.isfinite(turbulent + available), tower.ground_heat, "Rnet"
    if ground and 2 * np.isfinite(ground.values[usable]).sum() >= usable.sum():
        available, energy = available - ground.values, "(Rnet - G)"
        usable &= np.isfinite(available)
    time_of_day = clock.starts[usable] % SECONDS_PER_DAY // clock.step
    counts = np.bincount(time_of_day, minlength=SECONDS_PER_DAY // clock.step)
    if counts.min() < FEWEST_DAYS:
        return {}, f"No closure correction: it needs {FEWEST_DAYS} measurements at every time of day."
    received, returned = (
        np.average(values[usable], weights=1.0 / counts[time_of_day]) for values in (available, turbulent)
    )
    least, most = CREDIBLE_FACTORS
    if not 0 < least * returned <= received <= most * returned:
        return {}, (
            f"No closure correction: H + LE averages {returned:.1f} W m-2 and {energy} {received:.1f}, "
            "which no credible factor reconciles."
        )
    factor = received / returned
    corrected = {
        name: Measured(name, f"{factor:.3f} * {raw[name].source}", factor * raw[name].values)
        for name in ("Qle", "Qh")
    }
    return corrected, f"Corrected fluxes are the raw ones times {energy} / (H + LE) = {factor:.3f}."
