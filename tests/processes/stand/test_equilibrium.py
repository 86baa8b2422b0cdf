"""A stand's steady sizes, against the equations that its cohorts stand for.

NPP per crown area gives a constant diameter growth if plants are all wood, since crown area goes as D^1.5 and wood as
D^2.5. Plants arrive at a constant rate.
"""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import brentq
from scipy.sparse.linalg import spsolve
from support import parts, simulation

from crownwise.engine.slow_steps import monthly_step
from crownwise.processes.plant.allocation import allocate

NPP, MORTALITY, RECRUITS, FIRST = np.array([0.5, 0.1]), np.array([0.03, 0.04]), 0.02, 0.007
WOOD = 0.25 * np.pi * 0.65 * 265 * 36.41
GROWTH = NPP * 150 / (2.5 * WOOD)
SIZES = (0.02, 0.04, 0.15, 0.3, 0.5)
TRAITS = {
    **{"taper": 0.65, "wood_density": 265, "height_coefficient": 36.41, "crown_coefficient": 150},
    **{"habit": "evergreen", "crown_lai": 0.1, "leaf_mass_per_area": 0.005, "root_to_leaf_area": 0},
    **{"leaf_lifespan": 20, "storage_ratio": 0.5, "seed_fraction": 0, "recruit_dbh": FIRST},
    **{"germination_rate": 1000, "germination": 1, "establishment": 1, "seed_decay": 0},
    **{"canopy_mortality": MORTALITY[0], "understory_mortality": MORTALITY[1]},
}


def stems_above_sizes(sorting, **parameters):
    """After 300 years, as a mean over a century more. A cohort's plants are spread evenly about its diameter."""
    parameters |= {"seedling_risk": 0, "seedling_risk_damping": 0, "crown_gap": 0.1}
    model = simulation(
        vegetation={"seedlings_per_ha": 0, "parameters": {"sugar_maple": TRAITS}},
        physics={"large_trees": "h0", "crown_sorting": sorting, "parameters": parameters},
        modes={"prescribed_physiology": True},
    ).model
    (patch, _, work, _), cell, setup, tally = (
        parts(model),
        model.cells[0],
        model.setup[0],
        model.month_tally[0],
    )
    cohorts, years, found = patch["cohorts"], 73 / 365.25, []
    cell["clock"]["demography_days"] = 73
    for _ in range(5 * 400):
        cohorts["storage"] += years * np.where(cohorts["layer"] == 0, *NPP) * 150 * cohorts["dbh"] ** 1.5
        allocate.compiled(patch, cell["seasons"], model.plants, setup, tally)
        patch["populations"]["seed"][0] += years * RECRUITS * WOOD * FIRST**2.5
        patch["populations"]["growing_days"][0] = 73
        monthly_step.compiled(cell, model.patches[0], model.plants, setup, tally, work)
        width = np.sqrt(12 * cohorts["dbh_variance"]) + 1e-12
        found.append(
            [cohorts["density"] @ np.clip(0.5 + (cohorts["dbh"] - size) / width, 0, 1) for size in SIZES]
        )
    return np.mean(found[-500:], axis=0)


def test_strict_sorting_reaches_the_ppa_s_equilibrium():
    """Strigul et al. (2008): with constant growth G and mortality m, density falls as exp(-m D / G) in each layer."""
    dbh, decay = np.linspace(FIRST, 4, 40_000), MORTALITY / GROWTH

    def density(closure):
        passed = decay[1] * (np.minimum(dbh, closure) - FIRST) + decay[0] * np.maximum(dbh - closure, 0)
        return RECRUITS * np.exp(-passed) / np.where(dbh < closure, *GROWTH[::-1]) * (dbh[1] - dbh[0])

    closure = brentq(lambda d: density(d) @ (150 * dbh**1.5 * (dbh >= d)) - 0.9, 0.02, 0.3)
    expected = [density(closure) @ (dbh >= size) for size in SIZES]
    assert stems_above_sizes("tallest", growth_variation=0, fusion_tolerance=0.1) == pytest.approx(
        expected, rel=0.05
    )


@pytest.mark.parametrize(("tolerance", "error"), [({}, 0.06), ({"fusion_tolerance": 0.15}, 0.02)])
def test_the_default_reaches_the_steady_state_of_its_fokker_planck_equation(tolerance, error):
    """Solved as a chain of 2,000 sizes in each layer. Spreading at a fixed mean of D^2.5 slows the mean of D."""
    variation, band, time = 0.3, 0.6, 5
    dbh = FIRST * np.exp(0.004 * np.arange(-400, 1600))
    up, down = dbh * np.expm1(0.004), -dbh * np.expm1(-0.004)

    def within_layer(growth, mortality):
        drift, spread = growth * (1 - 1.5 * variation**2), 2 * variation**2 * dbh * growth
        rising, falling = (
            (spread + drift * down) / up / (up + down),
            (spread - drift * up) / down / (up + down),
        )
        assert falling.min() > 0
        falling[0] = 0
        return sparse.diags([rising[:-1], -rising - falling - mortality, falling[1:]], [-1, 0, 1])

    def stems(closure):
        x = np.clip(0.5 * np.log(dbh / closure) / band, -1 + 1e-4, 1 - 1e-4)
        promoted, demoted = sparse.diags((1 + x) / (1 - x) / time), sparse.diags((1 - x) / (1 + x) / time)
        canopy, understory = map(within_layer, GROWTH, MORTALITY)
        change = sparse.bmat([[canopy - demoted, promoted], [demoted, understory - promoted]], "csc")
        return spsolve(change, -RECRUITS * (np.arange(4000) == 2400)).reshape(2, -1)

    closure = brentq(lambda d: stems(d)[0] @ (150 * dbh**1.5) - 0.9, 0.02, 0.5)
    expected = [stems(closure).sum(axis=0) @ (dbh >= size) for size in SIZES]
    found = stems_above_sizes(
        "smooth", growth_variation=variation, closure_band=band, overtopping_time=time, **tolerance
    )
    assert found == pytest.approx(expected, rel=error)
