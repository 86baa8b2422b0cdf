"""How much ground a fire takes, and what it does there (Thonicke et al. 2010; FATES technical note)."""

import numpy as np
import pytest
from processes.stand.plots import ABOVE, GRASS, LEAF, OAK, PINE, SIZES, Plot, assign, crown, height, wood

from crownwise.processes.landscape.fire import burning, spread
from crownwise.processes.landscape.fire.effects import burn_patch
from crownwise.state.events import CROPLAND, FOREST, PASTURE, SECONDARY, Event
from crownwise.state.parameters.fuel_classes import LEAF_LITTER
from crownwise.state.patch import DEAD_LEAVES, DEAD_ROOTS, WOOD_ABOVE

pytestmark = pytest.mark.quick

PARAMETERS = {
    "fuel_carbon": 0.5,
    "fuel_heat": 18000,
    "fuel_minerals": 0.05,
    "drying_ratio": 33000,
    "fire_danger_rate": 3.7e-4,
    "longest_fire": 240,
    "fire_duration_slope": 11.06,
    "open_fire_wind": 0.6,
    "sheltered_fire_wind": 0.4,
    "least_fire_intensity": 50,
    "longest_residence": 8,
    "fire_season": 0.5,
}
#: A Nesterov index that dries dead leaves so far that all but their minerals burn, and a wind (m s-1).
NESTEROV, WIND = 2000.0, 3.0
#: The minutes for which 0.6 kg m-2 of them heat a stem (Peterson and Ryan 1986, eq. 8).
RESIDENCE = 39.4 * 0.06 * (1 - np.sqrt(0.05))


def plot_of(areas=(1.0,), **parameters):
    """Ground with 0.6 kg m-2 of dead leaves."""
    plot = Plot(areas, **PARAMETERS | parameters)
    assign(plot.plants, bark_thickness=0.05, scorch_coefficient=0.1, crown_kill=0.8, crown_ratio=0.4)
    plot.live["litter"][:, DEAD_LEAVES], plot.cell["memory"]["nesterov"] = 0.3, NESTEROV
    assign(plot.cell["since_midnight"], seconds=86400, wind=86400 * WIND)
    return plot


def behaviour(plot):
    return burning.fire_behaviour(plot.patch, plot.plants, NESTEROV, WIND, plot.setup, plot.work)


def deaths_by_fire(dbh, intensity, residence):
    """The shares of the crown that is scorched and of the trees that die (eqs. 16 to 22)."""
    scorched = np.interp(0.1 * intensity**0.667, [0.6 * height(dbh), height(dbh)], [0, 1])
    by_crown = 0.8 * scorched**3
    by_cambium = np.clip(0.563 * residence / (2.9 * (0.05 * 100 * dbh) ** 2) - 0.125, 0, 1)
    return scorched, by_crown + by_cambium - by_crown * by_cambium


@pytest.mark.parametrize(("cover", "shelter"), [(0.3, 0.54), (0.8, 0.44), (1.3, 0.4)])
def test_an_ignition_burns_an_ellipse_in_the_wind_that_the_trees_let_through(cover, shelter):
    """Eqs. 10 to 15. The back of the fire feels the open wind, as in FATES."""
    plot = plot_of()
    for pft, dbh, layer in ((OAK, 0.4, 0), (PINE, 0.3, 0), (PINE, 0.1, 1)):
        plot.add(pft, dbh, cover / 2 / crown(dbh), layer)
    plot.add(GRASS, 0.01, 1, leaf=0, sapwood=0, heartwood=0)
    found = behaviour(plot)
    head = spread.rate_of_spread(plot.work["fuel"], 60 * WIND * shelter, plot.params)
    chance = 1 - np.exp(-3.7e-4 * NESTEROV)
    metres = (head + head * np.exp(-0.012 * 60 * WIND)) * 241 / (1 + 240 * np.exp(-11.06 * chance))
    ellipse = np.pi / 4 * metres**2 / spread.length_to_breadth(60 * WIND * shelter, cover)
    assert found == pytest.approx((chance * ellipse / 1e6, 18000 * 0.95 * 0.6 * head / 60, RESIDENCE))
    assert found[0] > 0


def test_a_weak_fire_goes_out():
    intensity = behaviour(plot_of())[1]
    sizes = [behaviour(plot_of(least_fire_intensity=factor * intensity))[0] for factor in (0.99, 1.01)]
    assert sizes[0] > sizes[1] == 0


def test_blending_by_mass_changes_the_spread_but_not_what_is_consumed():
    consumed, loads = [], []
    for by_mass in (0, 1):
        plot = plot_of()
        plot.setup["fuel_by_mass"], plot.patch["litter"][WOOD_ABOVE] = by_mass, 0.1
        intensity, bed = behaviour(plot)[1], plot.work["fuel"]
        consumed.append(intensity / spread.rate_of_spread(bed, 60 * WIND * 0.6, plot.params))
        loads.append(bed["load"][LEAF_LITTER])
    assert loads == pytest.approx([0.6, 0.8])
    assert consumed[0] == pytest.approx(consumed[1])


def test_a_fire_takes_fuel_grass_scorched_leaves_and_the_fine_wood_of_the_dead():
    plot, burnt = plot_of(), np.array([0.8, 0.6, 0.4, 0.1, 0.9, 0.7])
    dbh, density = np.array([0.5, 0.2, 0.1, 0.02]), np.array([0.004, 0.01, 0.05, 0.3])
    for cohort in zip(dbh, density, strict=True):
        plot.add(OAK, *cohort)
    plot.add(GRASS, 0.01, 2)
    lying = plot.patch["litter"]
    lying[WOOD_ABOVE:][:4], lying[DEAD_ROOTS] = (0.1, 0.2, 0.4, 3), 0.5
    plot.patch["pending"]["litter"][DEAD_LEAVES] = 0.04
    burn_patch(plot.patch, plot.plants, burnt, (1700.0, 2.0, 0.05), plot.setup, plot.tally)

    scorched, dying = np.transpose([deaths_by_fire(each, 1700, 2) for each in dbh])
    assert scorched[0] == 0 < scorched[1] < 1 == scorched[2] and dying[0] == 0 < dying[1] < 1 == dying[3]
    dead = density * np.maximum(dying, 0.05)
    assert [plot.stems(each)[0] for each in dbh] == pytest.approx(density - dead)
    assert plot.deaths("fire").sum(axis=1) == pytest.approx([dead.sum(), 0, 0])
    assert [*lying[WOOD_ABOVE:][:4], lying[DEAD_LEAVES], lying[DEAD_ROOTS]] == pytest.approx(
        [0.02, 0.08, 0.24, 2.7, 0.03, 0.5]
    )
    assert plot.pending("litter")[DEAD_LEAVES] == pytest.approx(
        0.004 + dead @ ((1 - scorched) * LEAF * crown(dbh))
    )
    ground = burnt[:5] @ [0.1, 0.2, 0.4, 3, 0.34]
    grass = 0.7 * 2 * (LEAF * crown(0.01) + ABOVE * wood(0.01))
    crowns = scorched @ (density * LEAF * crown(dbh) + dead * SIZES[:2].sum() * ABOVE * wood(dbh))
    assert (plot.pending("smoke"), plot.pending("burnt")) == pytest.approx((ground + grass + crowns, 1))


def test_small_fires_overlap_at_random_and_burn_together_once_they_are_worth_a_patch():
    """Fires whose areas sum to A leave the share exp(-A) of the ground unburnt. Cropland has none."""
    plot = plot_of([0.2, 0.5, 0.3], least_burnt_share=0.1)
    plot.live["use"][2] = CROPLAND
    for p in range(3):
        plot.add(OAK, 0.15, 0.01, patch=p)
    size, intensity, residence = behaviour(plot)
    day = plot.cell, plot.patches, plot.plants, 0.04 * 365.25 / size, plot.setup, plot.tally, plot.work
    assert [burning.spread_wildfires(*day) for _ in range(3)] == [False, False, True]
    spared = np.exp(-0.12)
    burnt = 0.7 * (1 - spared)
    assert plot.live["area"] == pytest.approx([0.2 * spared, 0.5 * spared, 0.3, burnt])
    assert [list(plot.live[name]) for name in ("age", "scorched", "smouldering")] == [
        [50, 50, 50, 0],
        [0, 0, 0, 1],
        [0, 0, 0, 0],
    ]
    assert (plot.pending("burnt"), plot.live["litter"][3, DEAD_LEAVES]) == pytest.approx((burnt, 0.05 * 0.3))
    assert plot.deaths("fire").sum() == pytest.approx(
        burnt * 0.01 * deaths_by_fire(0.15, intensity, residence)[1]
    )


def test_one_season_s_wildfires_on_one_kind_of_land_are_one_patch():
    plot = plot_of([0.05, 0.1, 0.15, 0.3, 0.4])
    assign(plot.live, age=(0.3, 0.6, 0.1, 0.1, 0), scorched=(1, 1, 0.9, 1, 1), use=(0, 0, 0, SECONDARY, 0))
    burning.fuse_recent_burns(plot.cell, plot.patches, plot.plants, plot.params)
    assert plot.live["area"] == pytest.approx([0.45, 0.1, 0.15, 0.3])


def test_a_prescribed_burn_has_the_area_moisture_and_intensity_that_it_is_given():
    """At half their moisture of extinction, 1.15 - 0.62 / 2 of dead leaves burn."""
    plot, share = plot_of([0.2, 0.5, 0.3]), 0.95 * 0.84
    plot.live["use"][2] = PASTURE
    for p in range(3):
        plot.add(OAK, 0.15, 0.01, patch=p)
    moisture = (0.524 - 0.066 * np.log(66)) / 2
    burn = assign(Event.allocate(1)[0], source=FOREST, intensity=1400, fuel_moisture=moisture)
    burning.prescribe_burn(plot.cell, plot.patches, plot.plants, burn, 0.4, plot.setup, plot.tally, plot.work)
    assert plot.live["area"] == pytest.approx([0.12, 0.3, 0.3, 0.28])
    assert plot.live["litter"][:, DEAD_LEAVES] == pytest.approx([0.3, 0.3, 0.3, 0.3 * (1 - share)])
    dying = deaths_by_fire(0.15, 1400, 39.4 * 0.06 * (1 - np.sqrt(1 - share)))[1]
    assert plot.stems(0.15) == pytest.approx([0.01, 0.01, 0.01, 0.01 * (1 - dying)])
    assert not plot.live["scorched"].any()
