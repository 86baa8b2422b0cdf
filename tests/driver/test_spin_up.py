import numpy as np
import pytest
from support import SITE, shared, simulation

from crownwise.driver.spin_up import dead_carbon
from crownwise.errors import InputError

STAND = {"pfts": ["sugar_maple"], "mature": {"canopy_height": 22}}


def test_solving_agrees_with_brute_force():
    """Decay is five times the usual, which lets brute force finish quickly."""
    rates = {"slow_decay": 1, "structural_decay": 4, "trunk_fragmentation": 0.95}
    sections = {"forcing": {"path": shared("towers", "US-WCr_2005.csv.gz")}, "time": {"step": 3600}}
    sections |= {"vegetation": STAND, "physics": {"parameters": rates}}
    solved, brute = (
        simulation(spinup={"years": 1, "steady": True}, **sections),
        simulation(spinup={"years": 90, "solve_carbon": False}, **sections),
    )
    assert solved.spinup_cycles <= 9
    assert dead_carbon(solved.model.patches) == pytest.approx(dead_carbon(brute.model.patches), rel=0.02)
    for pool in ("structural", "slow"):
        assert solved.model.patches["soil_carbon"][pool] == pytest.approx(
            brute.model.patches["soil_carbon"][pool], rel=0.02
        )


def test_a_cell_settles_as_it_would_alone_and_bare_ground_settles_at_nothing():
    sections = {"spinup": {"years": 1, "steady": True}, "vegetation": STAND, "time": {"step": 3600}}
    both = simulation(grid={"sites": [{}, {"vegetation": {"seedlings_per_ha": 0}}]}, **sections)
    carbon = dead_carbon(both.model.patches)
    assert carbon[0] == dead_carbon(simulation(**sections).model.patches)[0]
    assert np.abs(carbon[1]) < 0.01


def test_a_cycle_is_needed():
    with pytest.raises(InputError, match="steady needs years"):
        simulation(site=SITE, spinup={"steady": True})


def test_a_long_spin_up_solves_once_for_the_soil_s_carbon_unless_that_is_given():
    def carbon(soil=(), **spinup):
        forcing = {"path": shared("towers", "US-WCr_2005.csv.gz")}
        run = simulation(
            forcing=forcing, time={"step": 10800}, vegetation=STAND, soil=dict(soil), spinup=spinup
        )
        return dead_carbon(run.model.patches)[0]

    steady, lived = carbon(years=2, steady=True), carbon(years=10, solve_carbon=False)
    assert carbon(years=10) == pytest.approx(steady, rel=0.05)
    assert lived != pytest.approx(steady, rel=0.05)
    assert carbon({"carbon": {"slow": 8.001}}, years=10) == pytest.approx(lived, rel=1e-3)
