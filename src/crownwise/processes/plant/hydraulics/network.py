"""One plant's path from the soil to its leaves, and its supply function (medfate, section 11.3.5)."""

from collections.abc import Sequence
from typing import NamedTuple

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import power
from crownwise.jit.lanes import gather, pick, where
from crownwise.jit.records import Floats
from crownwise.processes.plant.hydraulics.vulnerability import (
    Curve,
    Stem,
    curve_of,
    embolised_stem,
    evaluate,
    evaluate_stem,
    invert,
    invert_stem,
)
from crownwise.state.parameters.constants import MEGAPASCALS_PER_METRE, TINY
from crownwise.state.parameters.plants import PlantType
from crownwise.state.patch import Patch
from crownwise.state.work import Work

#: The leaf suction that stands for a flow beyond the critical one (MPa).
FAILED = 1e3
#: Conduits widen with this power of 1 plus this factor times height (m), by Savage et al. (2010).
TAPER_POWER, TAPER_FACTOR = 0.795, 6.498


class Path(NamedTuple):
    """Conductances are in kg s-1 MPa-1. `gravity` is the weight of the water in the stem (MPa)."""

    root: Curve
    stem: Stem
    leaf: Curve
    soil_kirchhoff: float
    root_conductance: float
    stem_conductance: float
    leaf_conductance: float
    gravity: float


@formula
def stem_conductance(conductivity: float, sapwood_area: float, height: float) -> float:
    """medfate, eq. A.9. Conduits widen toward the base, by the model of Savage et al. (2010)."""
    widening = power((1.0 + TAPER_FACTOR * height) * (1.0 / (1.0 + TAPER_FACTOR)), TAPER_POWER)
    return conductivity * sapwood_area * widening / (height + TINY)


@kernel
def hydraulic_path(patch: Patch, plants: Sequence[PlantType], work: Work, i: int, refilling: int) -> Path:
    """Sapwood follows the full crown, so a plant that has shed leaves supplies the rest better (eq. 16.24)."""
    cohorts, crowns, network, types = patch.cohorts, patch.crowns, work.network, len(plants)
    pft, height = cohorts.pft[i], crowns.height[i]
    plant = gather(plants, pft)
    return Path(
        curve_of(network.curves, pft, -plant.stem_p50 * plant.root_p50_ratio),
        embolised_stem(
            network.curves,
            curve_of(network.curves, pft, -plant.stem_p50),
            plant,
            (1.0 - refilling) * cohorts.embolism[i],
        ),
        curve_of(network.curves, pft, -plant.stem_p50 * plant.leaf_p50_ratio),
        pick(network.kirchhoff, types, pft),
        cohorts.root[i] * pick(network.conductance, types, pft) + TINY,
        stem_conductance(
            plant.xylem_conductivity, plant.sapwood_per_leaf_area * crowns.full_leaf_area[i], height
        )
        + TINY,
        plant.leaf_conductance * crowns.leaf_area[i] + TINY,
        MEGAPASCALS_PER_METRE * height,
    )


@kernel
def supply_point(table: Floats, path: Path, flow: float) -> tuple[float, float, float]:
    """For a steady flow: the leaf's suction, the slope of flow in it, and the leaf's relative conductance.

    Beyond the critical flow the last two are zero.
    """
    in_root, in_stem, in_leaf = (
        1.0 / path.root_conductance,
        1.0 / path.stem_conductance,
        1.0 / path.leaf_conductance,
    )
    crown, root_end = invert(table, path.root, path.soil_kirchhoff - flow * in_root)
    kirchhoff, stem_start, _ = evaluate_stem(table, path.stem, crown + path.gravity)
    top, stem_end = invert_stem(table, path.stem, kirchhoff - flow * in_stem)
    kirchhoff, leaf_start, _ = evaluate(table, path.leaf, top)
    leaf, leaf_end = invert(table, path.leaf, kirchhoff - flow * in_leaf)
    resistance = leaf_start * (stem_start * in_root + root_end * in_stem) + root_end * stem_end * in_leaf
    holds = min(min(root_end, stem_end), leaf_end) > 0.0
    return (
        where(holds, leaf, FAILED),
        root_end * stem_end * leaf_end / (resistance + TINY),
        where(holds, leaf_end, 0.0),
    )
