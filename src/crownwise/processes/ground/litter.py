"""Litter and dead wood.

Dead tissue lies in classes that can burn, and nothing is respired until it has fragmented into the soil's pools (FATES
technical note, "Litter Production and Fragmentation"). The classes are dead leaves, dead fine roots, and four sizes of
dead wood, both above and below the ground. A last class holds dead seed, the stored carbon of dead plants and exudates.
That class decays as leaves do, but is no fuel. Carbon is in kg m-2.

With `coupling.soil_carbon: host`, litter is handed to the host as it lands.
"""

from crownwise.jit.compiler import formula, kernel
from crownwise.jit.elementary import power
from crownwise.jit.lanes import blocks, splat, total
from crownwise.jit.records import Floats
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import (
    DEAD_LEAVES,
    DEAD_ROOTS,
    LITTER_SLOTS,
    WOOD_ABOVE,
    WOOD_BELOW,
    WOOD_SHARES,
    WOOD_SIZES,
    Patch,
)
from crownwise.state.setup import Setup
from crownwise.state.work import Work


@kernel
def spread_over_classes(falling: Floats, plant: PlantType, leaves: float, roots: float, wood: float) -> None:
    r"""Share dead tissue among the classes of litter (FATES technical note, "Litter Inputs").

    $$I_{above,k} = f_a\, f_k\, I_{wood}, \qquad I_{below,k} = (1 - f_a)\, f_k\, I_{wood}$$

    $I_{wood}$ is the wood that dies, and $I_{above,k}$ and $I_{below,k}$ are the inputs to size $k$, all in kg m-2. The
    share $f_a$ (`aboveground_fraction`) lies above the ground. The shares $f_k$ of twigs, small branches, large
    branches and trunks are 0.045, 0.075, 0.21 and 0.67. A type that is not `woody` leaves no dead wood: the part of its
    stem above the ground counts as leaves, and the rest as fine roots.

    Departure: FATES keeps dead leaves and roots by plant type. Here all types share the classes.
    """
    above = wood * plant.aboveground_fraction
    below, herbaceous = wood - above, 1.0 - plant.woody
    falling[DEAD_LEAVES] += leaves + herbaceous * above
    falling[DEAD_ROOTS] += roots + herbaceous * below
    for size in range(WOOD_SIZES if wood > 0.0 else 0):
        falling[WOOD_ABOVE + size] += plant.woody * WOOD_SHARES[size] * above
        falling[WOOD_BELOW + size] += plant.woody * WOOD_SHARES[size] * below


@formula
def add_litter(patch: Patch, plant: PlantType, leaves: float, roots: float, wood: float) -> None:
    """Send dead tissue on its way to the ground."""
    spread_over_classes(patch.pending.litter, plant, leaves, roots, wood)


@formula
def litter_carbon(patch: Patch) -> float:
    carbon = splat(0.0)
    for k in blocks(LITTER_SLOTS):
        carbon += patch.litter[k] + patch.pending.litter[k]
    return total(carbon)


@formula
def fragmentation_factor(moist: float, temperature: float, params: Parameters) -> float:
    return moist * power(params.fragmentation_q10, 0.1 * (temperature - 25.0))


@formula
def fragment(patch: Patch, work: Work, setup: Setup, years: float) -> tuple[float, float]:
    r"""The metabolic and structural carbon that litter gives the soil in a step, in kg m-2 (after the FATES technical note).

    $$F_k = \alpha_k\, f_W\, Q_{10}^{(T - 25) / 10}\, L_k\, \Delta t, \qquad
    I_f = \sum_k m_k F_k, \qquad I_s = \sum_k (1 - m_k)\, F_k$$

    $L_k$ is the carbon in class $k$, and $F_k$ what fragments from it. $I_f$ and $I_s$ are the inputs to the soil's
    metabolic and structural pools. Here $\Delta t$ is in years. The soil's temperature $T$ (°C) and its moisture factor
    $f_W$ are those of the scheme for decay. The rate rises by the factor $Q_{10}$ (`fragmentation_q10`) over 10 K. The
    rates at 25 °C (yr-1) and the metabolic shares are

    $$(\alpha_k,\ m_k) = \begin{cases}
    (\alpha_{twig},\ m_{wood}) & \text{twigs} \\
    (\alpha_{branch},\ m_{wood}) & \text{small and large branches} \\
    (\alpha_{trunk},\ m_{wood}) & \text{trunks} \\
    (\alpha_{litter},\ m_{leaf}) & \text{leaves, seed, stored carbon and exudates} \\
    (\alpha_{litter},\ m_{root}) & \text{fine roots}
    \end{cases}$$

    with $\alpha_{twig}$ (`twig_fragmentation`), $\alpha_{branch}$ (`branch_fragmentation`),
    $\alpha_{trunk}$ (`trunk_fragmentation`), $\alpha_{litter}$ (`leaf_fragmentation`),
    $m_{wood}$ (`wood_fast_fraction`), $m_{leaf}$ (`leaf_fast_fraction`) and $m_{root}$ (`root_fast_fraction`). What the
    daily and slower steps have shed lands evenly over the rest of the day.

    Departure: FATES limits fragmentation by the plants' water stress, and passes the fragments to its host's layered
    pools of labile carbon, cellulose and lignin. Here the soil's own moisture factor applies, and the fragments enter
    the pools of Longo et al. (2019).
    """
    share, kept = 1.0 / work.weather.steps_left, 1.0 - setup.host_soil_carbon
    patch.exposure.fragmentation += years
    work.decay.fragmentation_years = years
    landed, fragmented, fast = splat(0.0), splat(0.0), splat(0.0)
    for k in blocks(LITTER_SLOTS):
        landing, fragmenting = (
            share * patch.pending.litter[k],
            years * setup.fragmentation[k] * patch.litter[k],
        )
        patch.pending.litter[k] -= landing
        patch.litter[k] += kept * landing - fragmenting
        landed, fragmented, fast = (
            landed + landing,
            fragmented + fragmenting,
            fast + fragmenting * setup.fast_share[k],
        )
    work.report.litter_fall, work.report.litter_carbon = (
        total(landed) / work.weather.seconds,
        litter_carbon(patch),
    )
    return total(fast), total(fragmented) - total(fast)
