"""Clearing and farming (Weng et al. 2015, section A5), and what becomes of the harvest."""

import numpy as np
import pytest
from processes.stand.plots import ABOVE, GRASS, LEAF, OAK, ROOT, SIZES, Plot, assign, crown, wood

from crownwise.processes.landscape.land_use import convert_land_use, graze_and_harvest
from crownwise.processes.landscape.products import release_smoke_and_harvest
from crownwise.state.events import CROPLAND, PASTURE, PRIMARY, SECONDARY
from crownwise.state.patch import DEAD_LEAVES, DEAD_ROOTS, WOOD_ABOVE, WOOD_BELOW

pytestmark = pytest.mark.quick


def convert(plot, source, target, area):
    return convert_land_use(
        plot.cell, plot.patches, plot.plants, source, target, area, plot.setup, plot.tally
    )


@pytest.mark.parametrize(("target", "burnt"), [(CROPLAND, 0.4), (PASTURE, 0.4), (SECONDARY, 0)])
def test_clearing_exports_trunks_and_burns_slash_only_for_farming(target, burnt):
    plot = Plot([0.2, 0.6, 0.2], timber_export=0.9, clearing_burn=0.4)
    assign(plot.live, use=(PRIMARY, PRIMARY, SECONDARY), gap=0.05)
    for p, density in enumerate((0.01, 0.03, 0.05)):
        plot.add(GRASS, 0.004, 2, patch=p)
        plot.add(OAK, 0.3, density, patch=p)
    assert convert(plot, PRIMARY, target, 0.2) == 0
    assert plot.live["area"] == pytest.approx([0.15, 0.45, 0.2, 0.2])
    assert [plot.live[name][3] for name in ("use", "age", "gap")] == [target, 0, 0]
    assert plot.stems(0.3) == pytest.approx([0.01, 0.03, 0.05, 0])
    assert plot.stems(0.004) == pytest.approx([2] * 4)

    felled, timber = 0.05 * 0.01 + 0.15 * 0.03, 0.9 * SIZES[3] * ABOVE * wood(0.3)
    slash, litter = ABOVE * wood(0.3) - timber + LEAF * crown(0.3), plot.pending("litter") / felled
    assert plot.deaths("felling").sum() == pytest.approx(felled)
    assert (plot.pending("timber"), plot.pending("smoke")) == pytest.approx(
        (felled * timber, felled * burnt * slash)
    )
    assert litter[WOOD_ABOVE:][:4].sum() + litter[DEAD_LEAVES] == pytest.approx((1 - burnt) * slash)
    assert litter[WOOD_BELOW:][:4].sum() + litter[DEAD_ROOTS] == pytest.approx(
        (1 - ABOVE) * wood(0.3) + ROOT * crown(0.3)
    )


@pytest.mark.parametrize(("area", "uses", "lacking"), [(0.45, SECONDARY, 0.15), (1e-13, PASTURE, 0)])
def test_abandoning_farmland_kills_nothing_and_reports_the_land_that_was_lacking(area, uses, lacking):
    plot = Plot([0.7, 0.3])
    plot.live["use"][1] = PASTURE
    plot.add(OAK, 0.01, 0.1, patch=1)
    assert convert(plot, PASTURE, SECONDARY, area) == pytest.approx(lacking)
    assert (list(plot.live["use"]), list(plot.stems(0.01))) == ([PRIMARY, uses], [0, 0.1])


@pytest.mark.parametrize(
    ("use", "harvest_day", "leaves", "stems"),
    [(PASTURE, True, 0.02, 0), (CROPLAND, True, 0.6, 0.6), (CROPLAND, False, 0, 0), (SECONDARY, True, 0, 0)],
)
def test_stock_take_leaves_and_a_harvest_takes_shoots(use, harvest_day, leaves, stems):
    plot = Plot(grazing_rate=0.02, crop_harvest=0.6)
    plot.patch["use"], dbh, density = use, np.array([0.01, 0.005]), np.array([3, 8])
    for cohort in zip(dbh, density, strict=True):
        plot.add(GRASS, *cohort)
    graze_and_harvest(plot.patch, plot.plants, harvest_day, plot.setup)
    taken = leaves * LEAF * crown(dbh) + stems * ABOVE * wood(dbh)
    assert plot.pending("fodder") == pytest.approx(density @ taken)
    assert plot.patch["cohorts"]["leaf"][:2] == pytest.approx((1 - leaves) * LEAF * crown(dbh))


def yard():
    lives = {"fodder_lifetime": 2, "short_product_lifetime": 8, "long_product_lifetime": 50}
    plot = Plot(short_product_share=0.7, **lives)
    plot.setup["substeps"] = 3
    return plot


def release(plot, seconds, steps_left):
    assign(plot.work["weather"], seconds=seconds, steps_left=steps_left)
    release_smoke_and_harvest(plot.patch, plot.setup, plot.work)
    return plot.work["report"]


FLUXES = {
    "smoke": "fire_emission",
    "timber": "harvest",
    "fodder": "harvest",
    "unmet_harvest": "unmet_harvest",
    "burnt": "burnt",
}


@pytest.mark.parametrize("names", [*zip(FLUXES), tuple(FLUXES)], ids="+".join)
def test_what_an_event_took_leaves_evenly_over_its_day(names):
    """The burnt share is per step of three parts, and the others are per second."""
    plot, expected = yard(), dict.fromkeys(FLUXES.values(), 0)
    for name in names:
        plot.patch["pending"][name] = 0.6
        expected[FLUXES[name]] += 0.6 / (2 if name == "burnt" else 86400)
    for steps_left in range(6, 0, -1):
        report = release(plot, 14400, steps_left)
        assert {flux: report[flux] for flux in expected} == pytest.approx(expected)
    assert not any(plot.patch["pending"][name] for name in names)


@pytest.mark.parametrize(("timber", "fodder"), [(3, 0.5), (0, 0.5)])
def test_products_decay_exponentially_with_their_lifetimes(timber, fodder):
    plot, lives, step = yard(), np.array([2, 8, 50]), 0.005
    assign(plot.patch["pending"], timber=timber, fodder=fodder)
    for _ in range(201):
        report = release(plot, step * 31557600, 1)
    left = np.array([fodder, 0.7 * timber, 0.3 * timber]) * np.exp(-1 / lives)
    assert [plot.patch["products"][pool] for pool in ("fodder", "short", "long")] == pytest.approx(
        left, rel=1e-3
    )
    assert report["products"] == pytest.approx(left.sum(), rel=1e-3)
    assert 31557600 * report["product_decay"] == pytest.approx(left @ (1 / lives), rel=3e-3)
