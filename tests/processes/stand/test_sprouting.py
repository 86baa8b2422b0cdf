"""What comes back after felling: sprouts from stumps, and seed from the forest around."""

import numpy as np
import pytest
from processes.stand.plots import OAK, SLOW_STORAGE, STORAGE, Plot, assign, crown
from support import assert_closed, mean_of, simulation

from crownwise.processes.landscape.selective_logging import fell
from crownwise.processes.stand.cohort_table import plant_carbon
from crownwise.processes.stand.recruitment import NICHE
from crownwise.processes.stand.sprouting import resprout
from crownwise.state.events import PASTURE, SECONDARY
from crownwise.state.patch import DEAD_SEED

#: The carbon in buds when half of 0.1 stems a square metre, 20 cm thick, are felled.
BUDS = 0.8 * np.exp(-0.5) * 0.05 * (STORAGE + SLOW_STORAGE) * crown(0.2)


def felled():
    plot = Plot()
    plot.setup["recruitment"] = NICHE
    assign(plot.plants, sprouting=0.8, sprouting_dbh=0.4, seed_decay=0.5)
    plot.add(OAK, 0.2, 0.1)
    fell(plot.patch, 0, plot.plants[OAK], 0.5, (1.0, 0.0, 0.0), plot.setup, plot.tally)
    return plot


@pytest.mark.quick
def test_stumps_keep_a_share_of_their_storage_from_the_litter():
    plot = felled()
    assert plot.patch["populations"]["buds"][OAK] == pytest.approx(BUDS)
    assert plot.pending("litter")[DEAD_SEED] == pytest.approx(
        0.05 * (STORAGE + SLOW_STORAGE) * crown(0.2) - BUDS
    )


@pytest.mark.quick
@pytest.mark.parametrize(
    ("days", "in_season", "use", "sprouts"),
    [(20, 1, SECONDARY, True), (80, 1, SECONDARY, False), (20, 0, SECONDARY, False), (20, 1, PASTURE, False)],
)
def test_buds_sprout_in_spring_and_otherwise_decay(days, in_season, use, sprouts):
    plot = felled()
    populations = assign(assign(plot.patch, use=use)["populations"], in_season=in_season, meristem_activity=1)
    resprout(plot.patch, assign(plot.cell["seasons"], days=days), plot.plants, plot.setup, 0.1, plot.tally)
    cohorts = plot.patch["cohorts"]
    assert cohorts["density"][1] * plant_carbon(cohorts, 1) == pytest.approx(sprouts * BUDS)
    assert populations["buds"][OAK] == pytest.approx((not sprouts) * BUDS * np.exp(-0.05))


def logged(pft, **cut):
    run = simulation(
        vegetation={"pfts": [pft], "mature": {"canopy_height": 20}},
        disturbance={"logging": [{"date": "2001-02-01", **cut}]},
        time={"years": 3, "step": 10800},
    )
    run.advance(run.steps_left)
    assert_closed(run.model)
    return run.model


def test_a_coppice_closes_long_before_a_felled_conifer_stand_does():
    coppice, conifers = (
        logged(pft).patches["canopy"]["full_lai"][0, 0]
        for pft in ("temperate_deciduous", "temperate_conifer")
    )
    assert coppice > 1.5 and 0 < conifers < 0.5


def test_seed_comes_from_outside_only_if_the_cell_has_lost_its_crowns():
    assert mean_of(logged("temperate_conifer"), "seed_rain") > 0
    assert mean_of(logged("temperate_conifer", fraction=0.2), "seed_rain") == 0
