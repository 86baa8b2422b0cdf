"""The cambium, branch fall and overflow.

Wood is limited by the cambium as much as by carbon (Körner 2015; Cabon et al. 2022). Under `physics.growth: colimited`,
the default, a tree or shrub turns only part of its surplus carbon into wood, replaces the branches that it drops, and
releases the rest. LM3-PPA has none of these processes, and their forms are crownwise's own unless a source is given.
"""

from crownwise.jit.compiler import formula
from crownwise.jit.elementary import clip, exp
from crownwise.state.cohorts import Cohorts
from crownwise.state.parameters.constants import DAYS_PER_YEAR, TINY
from crownwise.state.parameters.plants import PlantType
from crownwise.state.parameters.processes import Parameters
from crownwise.state.patch import DEAD_SEED, WOOD_ABOVE, WOOD_SHARES, Patch

#: The power of diameter in a stem's wood in Weng et al. (2015). `remember_growth` uses it for every allometry.
WOOD_EXPONENT = 2.5
#: The size classes of dead wood that are twigs and branches, and their share of all wood.
BRANCH_SIZES = 3
BRANCH_SHARE = sum(WOOD_SHARES[:BRANCH_SIZES])
#: The most that branches draw on spare carbon, over what the stem does.
BRANCH_PRIORITY = 0.2


@formula
def temperature_factor(plant: PlantType, temperature: float) -> float:
    r"""The factor on wood growth from the day's mean temperature (medfate, eq. 16.11).

    $$f_T = \mathrm{clip}\left(\frac{(T - T_{low})(T_{high} - T)}{(T_{opt} - T_{low})(T_{high} - T_{opt})},\ 0,\ 1\right)$$

    Wood grows between $T_{low}$ (`growth_coldest`) and $T_{high}$ (`growth_hottest`), and at its full rate at
    $T_{opt}$ (`growth_best`). All three are in °C.
    """
    low, best, high = plant.growth_coldest, plant.growth_best, plant.growth_hottest
    return clip((temperature - low) * (high - temperature) / ((best - low) * (high - best)), 0.0, 1.0)


@formula
def wood_formed(plant: PlantType, leaf_area: float, height: float, activity: float, offered: float) -> float:
    r"""The day's new wood when the plant offers the carbon $x$ to its cambium, in kg (crownwise's own form).

    $$W(x) = \frac{x\, K}{x + K}, \qquad K = \kappa\, \bar\beta\, f_T\, A_L \left(1 + j\, e^{-Z / Z_j}\right)$$

    $K$ is the cambium's capacity (kg d-1). It is in proportion to the leaf area, as the growth of sapwood is in medfate
    (eq. 16.12), with the coefficient $\kappa$ (`cambial_capacity`), in kg m-2 d-1. The argument `activity` is the
    product of the running mean $\bar\beta$ of the soil stress factor and the value $f_T$ of `temperature_factor`. The
    last factor is the fall of growth per leaf area as a young tree gains height (Ryan et al. 1997). A seedling has the
    further capacity $j$ (`juvenile_growth`), which falls to $1/e$ at the height $Z_j$ (`juvenile_height`), in m.
    """
    if offered == 0.0:
        return 0.0
    youth = 1.0 + plant.juvenile_growth * exp(-height / plant.juvenile_height)
    capacity = plant.cambial_capacity * activity * leaf_area * youth
    return offered * capacity / (offered + capacity + TINY)


@formula
def release_overflow(patch: Patch, plant: PlantType, overflow: float) -> None:
    r"""The fate of the carbon $O$ that no tissue takes, in kg m-2 (after Prescott et al. 2020).

    $$E = f_x\, O, \qquad R_O = (1 - f_x)\, O$$

    The roots exude the share $f_x$ (`exuded_fraction`), and that carbon $E$ joins the litter of dead seed and stores.
    The rest, $R_O$, counts as growth respiration. The share $1 - f_a$ of $R_O$ is reported as the roots' respiration,
    with $f_a$ (`aboveground_fraction`).
    """
    patch.pending.litter[DEAD_SEED] += plant.exuded_fraction * overflow
    patch.pending.growth_respiration += (1.0 - plant.exuded_fraction) * overflow
    patch.pending.root_respiration += (
        (1.0 - plant.exuded_fraction) * (1.0 - plant.aboveground_fraction) * overflow
    )


@formula
def replace_branches(patch: Patch, i: int, plant: PlantType, spare: float) -> float:
    r"""The wood that falls as twigs and branches and is replaced on the same day, in kg (crownwise's own form).

    $$G_B = \min\left(\frac{\gamma_B}{n_y}\, f_a\, S,\ 0.2\, f_{WF}\, U\right)$$

    Each year the share $\gamma_B$ (`branch_turnover`) of the wood above the ground falls, which is the share
    $f_a$ (`aboveground_fraction`) of all wood. A plant drops only the branches that its surplus storage $U$ can
    replace, so its wood does not change. Branches may draw on the surplus at a fifth of the rate
    $f_{WF}$ (`wood_growth_rate`), in every season. The store pays $(1 + r_g)\, G_B$, with $r_g$ (`growth_respiration`).
    The fallen wood joins the three finest classes of dead wood.
    """
    cohorts, cost = patch.cohorts, plant.growth_respiration
    standing = plant.aboveground_fraction * (cohorts.sapwood[i] + cohorts.heartwood[i])
    wanted = plant.branch_turnover / DAYS_PER_YEAR * standing
    fallen = min(wanted, BRANCH_PRIORITY * plant.wood_growth_rate * spare)
    cohorts.storage[i] -= (1.0 + cost) * fallen
    patch.pending.growth_respiration += cohorts.density[i] * cost * fallen
    for size in range(BRANCH_SIZES):
        patch.pending.litter[WOOD_ABOVE + size] += (
            cohorts.density[i] * fallen * WOOD_SHARES[size] / BRANCH_SHARE
        )
    return fallen


@formula
def remember_growth(cohorts: Cohorts, i: int, wood: float, params: Parameters) -> None:
    r"""The running mean $g$ of a plant's growth in diameter, in m yr-1 (crownwise's own form).

    $$\Delta g = \frac{1}{\tau_g} \left(\frac{D\, G_W}{2.5\, S} - \frac{g}{n_y}\right)$$

    $\tau_g$ (`growth_memory`) is the mean's memory, in years. The first term in the brackets is the widening that the
    day's new wood $G_W$ (kg) is worth if wood grows as $D^{2.5}$, as in Weng et al. (2015, eq. A16). For a type whose
    wood grows as $D^n$, $g$ is $n / 2.5$ times the true growth in diameter. Mortality depends on $g$.
    """
    widening = cohorts.dbh[i] * wood / (WOOD_EXPONENT * (cohorts.sapwood[i] + cohorts.heartwood[i]))
    cohorts.increment[i] += (widening - cohorts.increment[i] / DAYS_PER_YEAR) / params.growth_memory
