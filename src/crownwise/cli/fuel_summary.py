"""What `crownwise fuels` prints."""

import math
from collections.abc import Callable

from rich.console import Console

from crownwise.analysis.fuels.assessment import Assessment, PatchFire
from crownwise.analysis.fuels.units import MINUTE
from crownwise.cli.summary import plain_table

PATCHES_LISTED = 20

#: Each table's columns: heading, decimal places, and value.
_TABLES: dict[str, list[tuple[str, int, Callable[[PatchFire], float]]]] = {
    "Fine fuel, kg m-2 of dry mass": [
        ("Area\n%", 1, lambda patch: 100.0 * patch.area),
        ("Age\nyr", 0, lambda patch: patch.age),
        ("Canopy", 3, lambda patch: patch.bed.canopy.load),
        ("Shrub", 3, lambda patch: patch.bed.shrub.load),
        ("Herb", 3, lambda patch: patch.bed.herb.load),
        ("Dead\nwood", 3, lambda patch: patch.bed.woody.load),
        ("Litter", 3, lambda patch: patch.bed.litter.load),
    ],
    "Structure (-: no fuel is denser than the threshold)": [
        ("Shrub\ntop m", 1, lambda patch: patch.heights.shrub_top),
        ("Canopy\nbase m", 1, lambda patch: patch.heights.canopy_base),
        ("Canopy\ntop m", 1, lambda patch: patch.heights.canopy_top),
        ("Canopy\ncover %", 0, lambda patch: 100.0 * patch.bed.canopy_cover),
        ("Canopy's peak\ndensity kg m-3", 3, lambda patch: patch.canopy_peak),
    ],
    "Surface fire": [
        ("Spread\nm min-1", 1, lambda patch: patch.surface.spread_rate * MINUTE),
        ("Flame\nm", 1, lambda patch: patch.surface.flame_length),
        ("Intensity\nkW m-1", 0, lambda patch: patch.surface.fireline_intensity),
        ("Needed to light\ncrowns kW m-1", 0, lambda patch: patch.crown.critical_intensity),
    ],
    "Crown fire, if the crowns catch": [
        ("Spread\nm min-1", 1, lambda patch: patch.crown.spread_rate * MINUTE),
        ("Flame\nm", 1, lambda patch: patch.crown.flame_length),
        ("Intensity\nkW m-1", 0, lambda patch: patch.crown.fireline_intensity),
    ],
    "Fire potentials, 0 to 9, always in the default weather": [
        ("SURFACE", 1, lambda patch: patch.potentials.surface),
        ("Spread", 1, lambda patch: patch.potentials.surface_spread),
        ("Flame", 1, lambda patch: patch.potentials.flame_length),
        ("CROWN", 1, lambda patch: patch.potentials.crown),
        ("Initiation", 1, lambda patch: patch.potentials.crown_initiation),
        ("Transmission", 1, lambda patch: patch.potentials.crown_transmission),
        ("Spread", 1, lambda patch: patch.potentials.crown_spread),
    ],
}


def _number(value: float, places: int) -> str:
    return "-" if math.isnan(value) else f"{value:,.{places}f}"


def print_assessment(console: Console, assessment: Assessment) -> None:
    weather, patches = assessment.weather, assessment.patches
    console.print(
        f"{assessment.stand}, in full leaf.",
        "Litter and dead wood are the run's, on that day."
        if assessment.simulated_litter
        else "Litter and dead twigs are estimated from the plants, at steady state.",
        f"Mid-flame wind {weather.wind:.3g} m s-1, slope {weather.slope:g}%. Moisture: dead {weather.dead_moisture:g}%, "
        f"herbs {weather.herb_moisture:g}%, shrubs {weather.shrub_moisture:g}%, canopy {weather.canopy_moisture:g}%.",
        "The fire is no forecast: spread rates can be several times too high.\n",
        sep="\n",
    )
    many_cells = patches[0].cell != patches[-1].cell
    for title, columns in _TABLES.items():
        table = plain_table(
            title, "Cell/\npatch" if many_cells else "Patch", *(column[0] for column in columns)
        )
        for patch in patches[:PATCHES_LISTED]:
            name = f"{patch.cell}/{patch.patch}" if many_cells else str(patch.patch)
            table.add_row(name, *(_number(value(patch), places) for _, places, value in columns))
        console.print(table, "")
    if len(patches) > PATCHES_LISTED:
        console.print(
            f"These are the first {PATCHES_LISTED} of {len(patches):,} patches. --output writes them all."
        )
