r"""The path from the soil to the leaves.

A plant's root system, stem and leaves conduct water in series. The supply function gives the suction that the leaves
need to draw a steady flow through all three (medfate reference book, section 11.3.5). The subscripts $r$, $s$ and $l$
mark the conductance $K$, the vulnerability curve $k$ and the Kirchhoff potential $F$ of the roots, the stem and the
leaves.
"""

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
#: Widening conduits raise conductance by this power of 1 plus this factor times height (m), by Savage et al. (2010).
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
    r"""A stem's greatest conductance, in kg s-1 MPa-1 (medfate, eq. A.9).

    $$K_s = \frac{k_x A_{SW}}{H} \left(\frac{1 + 6.498\, H}{1 + 6.498}\right)^{0.795}$$

    $A_{SW}$ is the section of the sapwood (m$^2$) and $H$ the plant's height (m). $k_x$ (`xylem_conductivity`) is the
    conductivity of the sapwood of a plant 1 m tall (kg m$^{-1}$ s$^{-1}$ MPa$^{-1}$). The last factor accounts for
    conduits that widen toward the base, by the model of Savage et al. (2010). The book does not print it, and its
    constants follow from medfate's program.
    """
    widening = power((1.0 + TAPER_FACTOR * height) * (1.0 / (1.0 + TAPER_FACTOR)), TAPER_POWER)
    return conductivity * sapwood_area * widening / (height + TINY)


@kernel
def hydraulic_path(patch: Patch, plants: Sequence[PlantType], work: Work, i: int, refilling: int) -> Path:
    r"""The conductances and the vulnerability of one plant's organs (medfate, eq. 16.24 and sections A.1.1 and A.1.2).

    $$K_r = C_{FR}\, G, \qquad A_{SW} = \alpha_{CSA}\, L_{full}, \qquad K_l = k_{leaf}\, L$$

    $C_{FR}$ is the plant's fine-root carbon (kg), and $G$ comes from `root_system_conductance`. $L$ is the plant's leaf
    area and $L_{full}$ that of its full crown (m$^2$). The sapwood's section is
    $\alpha_{CSA}$ (`sapwood_per_leaf_area`) times $L_{full}$, so a plant that has shed leaves supplies the rest better.
    The conductance per leaf area $k_{leaf}$ (`leaf_conductance`) is in kg m$^{-2}$ s$^{-1}$ MPa$^{-1}$.

    $$\psi_{50,s} = -\Psi_{50}, \qquad \psi_{50,r} = -f_{50,r}\, \Psi_{50}, \qquad \psi_{50,l} = -f_{50,l}\, \Psi_{50}$$

    The water potential $\Psi_{50}$ (`stem_p50`), in MPa, halves the stem's conductance. The ratios
    $f_{50,r}$ (`root_p50_ratio`) and $f_{50,l}$ (`leaf_p50_ratio`) scale it for the roots and the leaves.
    """
    groups, stems, network, types = patch.groups, work.stems, work.network, len(plants)
    pft = groups.pft[i]
    plant = gather(plants, pft)
    return Path(
        curve_of(network.curves, pft, -plant.stem_p50 * plant.root_p50_ratio),
        embolised_stem(
            network.curves,
            curve_of(network.curves, pft, -plant.stem_p50),
            plant,
            (1.0 - refilling) * stems.embolism[i],
        ),
        curve_of(network.curves, pft, -plant.stem_p50 * plant.leaf_p50_ratio),
        pick(network.kirchhoff, types, pft),
        groups.root[i] * pick(network.conductance, types, pft) + TINY,
        stems.conductance[i] + TINY,
        plant.leaf_conductance * groups.leaf_area[i] + TINY,
        MEGAPASCALS_PER_METRE * stems.height[i],
    )


@kernel
def supply_point(table: Floats, path: Path, flow: float) -> tuple[float, float, float]:
    r"""The leaf's suction (MPa) for a steady flow, and the slope of the supply function (medfate, section 11.3.5).

    $$E = K_r \left(F_{soil} - F_r(\psi_c)\right) = K_s \left(F_s(\psi_c + \psi_g) - F_s(\psi_t)\right) =
    K_l \left(F_l(\psi_t) - F_l(\psi_l)\right)$$

    For the flow $E$, these are solved in turn for the suctions $\psi_c$ at the root crown, $\psi_t$ at the top of the
    stem and $\psi_l$ in the leaves. $F_{soil}$ comes from `root_system_conductance`. The weight of the water in the
    stem is $\psi_g = \rho_w g H$, which is 0.0098 MPa for each metre of the height $H$. The slope (kg s$^{-1}$
    MPa$^{-1}$) follows from

    $$\frac{d\psi_l}{dE} = \frac{1}{k_l(\psi_l)} \left(\frac{1}{K_l} + \frac{k_l(\psi_t)}{k_s(\psi_t)}
    \left(\frac{1}{K_s} + \frac{k_s(\psi_c + \psi_g)}{K_r\, k_r(\psi_c)}\right)\right)$$

    The function returns $\psi_l$, $dE / d\psi_l$ and $k_l(\psi_l)$. Beyond the critical flow, at which an organ has no
    conductance left, the suction is 1000 MPa and the other two are zero.

    Departure: The book's eq. 11.17 has no gravity. Here all of $\psi_g$ is added at the base of the stem, so the whole
    stem is as vulnerable as if it stood at the height of its top. The slope is analytic, whereas the book finds it
    numerically.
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
