"""The bulk density profile of each patch, drawn."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from crownwise.analysis.fuels.assessment import Assessment, PatchFire
from crownwise.analysis.fuels.profile import section_edges
from crownwise.analysis.style import colour, type_label

MOST_PANELS, MOST_COLUMNS = 12, 4
_THRESHOLD_LINE: dict[str, Any] = {"color": "black", "linestyle": ":", "linewidth": 1.2}
_HEIGHT_LINE: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 1.0}


def _draw_patch(axes: Any, patch: PatchFire, threshold: float) -> None:
    edges, right = section_edges(len(patch.profile)), np.cumsum(patch.profile, axis=1)
    for t in np.flatnonzero(patch.profile.any(axis=0)).tolist():
        left = right[:, t] - patch.profile[:, t]
        axes.stairs(right[:, t], edges, baseline=left, orientation="horizontal", fill=True, color=colour(t))
    if not patch.profile.any():
        axes.text(0.5, 0.5, "No plants", ha="center", transform=axes.transAxes)
    axes.axvline(threshold, **_THRESHOLD_LINE)
    for height in (patch.heights.shrub_top, patch.heights.canopy_base):
        if not math.isnan(height):
            axes.axhline(height, **_HEIGHT_LINE)
    axes.set_title(f"Cell {patch.cell}, patch {patch.patch}: {patch.area:.0%}, {patch.age:.0f} yr", size=11)
    axes.tick_params(labelbottom=True)


def profile_figure(assessment: Assessment) -> Figure:
    shown = assessment.patches[:MOST_PANELS]
    rows = math.ceil(len(shown) / MOST_COLUMNS)
    columns = math.ceil(len(shown) / rows)
    figure = Figure(figsize=(max(3.2 * columns, 5.0) + 3.2, 3.6 * rows + 1.2), layout="constrained")
    panels = list(figure.subplots(rows, columns, squeeze=False, sharex=True, sharey=True).flat)
    for axes, patch in zip(panels, shown, strict=False):
        _draw_patch(axes, patch, assessment.threshold)
    for axes in panels[len(shown) :]:
        axes.remove()
    panels[0].set_xlim(left=0.0)
    panels[0].set_ylim(0.0, 1.05 * section_edges(max(1, *(len(patch.profile) for patch in shown)))[-1])

    part = f", the first {len(shown)} of {len(assessment.patches):,} patches"
    title = "Fine fuel by height" + part * (len(shown) < len(assessment.patches))
    figure.suptitle(f"{title}\n{assessment.stand}", x=0.01, ha="left", size=12, fontweight="bold", wrap=True)
    figure.supxlabel("Bulk density (kg m⁻³)", size=12)
    figure.supylabel("Height (m)", size=12)
    present = np.flatnonzero(np.any([patch.profile.any(axis=0) for patch in shown], axis=0))
    keys = [Patch(color=colour(t), label=type_label(assessment.type_names[t])) for t in present.tolist()]
    lines = [
        Line2D([], [], label="Threshold", **_THRESHOLD_LINE),
        Line2D([], [], label="Shrub top, canopy base", **_HEIGHT_LINE),
    ]
    figure.legend(handles=[*keys, *lines], loc="outside right center")
    return figure
