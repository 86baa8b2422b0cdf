"""An assessment as tables, whose columns name their units."""

import math

import numpy as np
import pandas as pd

from crownwise.analysis.fuels.assessment import Assessment, PatchFire
from crownwise.analysis.fuels.profile import section_edges
from crownwise.analysis.fuels.strata import STRATA
from crownwise.analysis.fuels.units import MINUTE


def _place(patch: PatchFire) -> dict[str, int]:
    return {"cell": patch.cell, "patch": patch.patch}


def strata_table(assessment: Assessment) -> pd.DataFrame:
    """A row for each stratum of each patch."""
    rows = []
    for patch in assessment.patches:
        heights = patch.heights
        spans = {
            "canopy": (heights.canopy_base, heights.canopy_top),
            "shrub": (heights.shrub_base, heights.shrub_top),
        }
        for name in STRATA:
            stratum, (base, top) = getattr(patch.bed, name), spans.get(name, (math.nan, math.nan))
            rows.append(
                {
                    **_place(patch),
                    "stratum": name,
                    "load_kg_m2": stratum.load,
                    "depth_m": stratum.depth,
                    "base_m": base,
                    "top_m": top,
                    "bulk_density_kg_m3": stratum.bulk_density,
                    "packing_ratio": stratum.packing_ratio,
                    "fuel_area_index": stratum.area_index,
                    "particle_density_kg_m3": stratum.particle_density,
                    "surface_to_volume_per_m": stratum.surface_to_volume,
                    "heat_content_kj_kg": stratum.heat_content,
                    "dead_fraction": stratum.dead_fraction,
                }
            )
    return pd.DataFrame(rows)


def profile_table(assessment: Assessment) -> pd.DataFrame:
    """A row for each 0.1 m of each patch in which a plant type has fuel."""
    names, parts = np.array(assessment.type_names, object), []
    for patch in assessment.patches:
        (sections, types), edges = np.nonzero(patch.profile), section_edges(len(patch.profile))
        columns = {
            "bottom_m": edges[sections],
            "top_m": edges[sections + 1],
            "pft": names[types],
            "bulk_density_kg_m3": patch.profile[sections, types],
        }
        parts.append(pd.DataFrame({**_place(patch), **columns}))
    return pd.concat(parts, ignore_index=True)


def behaviour_table(assessment: Assessment) -> pd.DataFrame:
    """A row for each patch, which also says what was assumed."""
    weather, rows = assessment.weather, []
    assumed = {
        "litter": "simulated" if assessment.simulated_litter else "estimated",
        "threshold_kg_m3": assessment.threshold,
        "wind_m_s": weather.wind,
        "slope_percent": weather.slope,
        "dead_moisture_percent": weather.dead_moisture,
        "herb_moisture_percent": weather.herb_moisture,
        "shrub_moisture_percent": weather.shrub_moisture,
        "canopy_moisture_percent": weather.canopy_moisture,
    }
    for patch in assessment.patches:
        row = {
            **_place(patch),
            "area_fraction": patch.area,
            "age_yr": patch.age,
            "canopy_cover_fraction": patch.bed.canopy_cover,
            "canopy_peak_bulk_density_kg_m3": patch.canopy_peak,
            "canopy_gap_m": patch.bed.canopy_gap,
        }
        for name, fire in (("surface", patch.surface), ("crown", patch.crown)):
            row[f"{name}_reaction_intensity_kw_m2"] = fire.reaction_intensity
            row[f"{name}_spread_rate_m_min"] = fire.spread_rate * MINUTE
            row[f"{name}_fireline_intensity_kw_m"] = fire.fireline_intensity
            row[f"{name}_flame_length_m"] = fire.flame_length
        row["critical_intensity_kw_m"] = patch.crown.critical_intensity
        parts = ("surface_spread", "flame_length", "crown_initiation", "crown_transmission", "crown_spread")
        for name in ("surface", "crown", *parts):
            row[f"{name}_potential"] = getattr(patch.potentials, name)
        rows.append(row | assumed)
    return pd.DataFrame(rows)
