from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import SITE, assert_closed, hosted, model_of, shared, simulation, state_bytes

import crownwise
from crownwise import InputNotice
from crownwise.engine.climatology import ground_temperature, typical_climate

MAPLE = {"pfts": ["sugar_maple"], "mature": {"canopy_height": 24}}


def test_the_typical_climate_is_near_that_of_the_towers():
    errors = []
    for site in pd.read_csv(shared("towers", "sites.csv")).itertuples():
        record = pd.read_csv(shared("towers", site.file), na_values=-9999)
        celsius = record.filter(regex="^TA").iloc[:, 0].mean()
        errors.append(
            typical_climate(*np.array([[site.latitude], [site.longitude], [site.elevation]]))[0] - celsius
        )
    assert np.sqrt(np.mean(np.square(errors))) < 2.5


def test_a_longitude_may_be_east_or_west_and_southern_summers_come_in_january():
    mean, amplitude = typical_climate(np.array([46.0, 46, -46]), np.array([-90.0, 270, -90]), np.zeros(3))
    assert (mean[0], amplitude[0]) == pytest.approx((mean[1], amplitude[1]))
    assert list(ground_temperature(mean, amplitude, 0.05, np.zeros(3)) > mean) == [False, False, True]


def test_snow_halves_the_first_soil_s_frost_and_leaves_its_summer():
    extremes = [
        ground_temperature(np.array(5.0), np.array(15.0), when, np.array(0.0)) for when in (0.055, 0.555)
    ]
    assert extremes == pytest.approx([-5, 20])


@pytest.mark.parametrize(
    ("tower", "pft"), [("US-WCr_2005", "sugar_maple"), ("DK-Sor_2010", "temperate_deciduous")]
)
def test_a_spring_start_leafs_out_as_a_run_from_january_does(tower, pft):
    site, year = (
        pd.read_csv(shared("towers", "sites.csv"), index_col=0).loc[f"{tower}.csv.gz"],
        int(tower[-4:]),
    )

    def months(start):
        settings = {
            "site": {name: float(site[name]) for name in SITE},
            "forcing": {"path": shared("towers", site.name)},
            "vegetation": MAPLE | {"pfts": [pft]},
            "time": {"start": f"{year}-{start}", "end": f"{year + 1}-01-01"},
        }
        return crownwise.run(settings | {"output": {"monthly": ["LAI", "GPP"]}}).monthly

    through = months("01-01")
    for late in map(months, ("04-01", "05-01")):
        assert abs(late.LAI - through.LAI).max() < 0.5
        assert float(late.GPP.sum() / through.GPP.sel(time=late.time).sum()) == pytest.approx(1, abs=0.03)


def test_the_first_leaf_area_has_no_leap_from_one_start_date_to_the_next():
    days = pd.date_range("2005-04-15", "2005-12-31", freq="3D")
    lai = np.array([model_of(hosted(f"{day:%F}", vegetation=MAPLE)).conditions["lai"][0] for day in days])
    assert (lai[0], lai.max(), lai[-1]) == pytest.approx((0, 4.5, 0), abs=0.15)
    assert np.abs(np.diff(lai)).max() < 1


def test_the_first_state_is_the_same_for_any_weather():
    sections = {"vegetation": MAPLE, "time": {"start": "2005-05-20"}}
    first, second = (
        state_bytes(simulation(**sections, forcing={"co2": 400, **weather}).model)
        for weather in ({"source": "host"}, {"climate": "savanna"})
    )
    assert first == second


@pytest.mark.parametrize(
    ("pft", "height"), [("sugar_maple", 24), ("trembling_aspen", 15), ("temperate_deciduous", 20)]
)
def test_a_mature_stand_respires_from_the_first_as_it_does_in_balance(pft, height):
    def efficiency(spin_up, **parameters):
        settings = {"site": SITE, "vegetation": {"pfts": [pft], "mature": {"canopy_height": height}}}
        settings |= {"time": {"years": 1, "step": 10800}, "modes": {"static_stand": True}}
        settings |= {"spinup": {"years": spin_up}, "physics": {"parameters": parameters}}
        run = crownwise.run(settings | {"output": {"yearly": ["NPP", "GPP"]}}).yearly
        return (run.NPP / run.GPP).item()

    balanced = efficiency(20)
    assert efficiency(0) == pytest.approx(balanced, rel=0.05)
    assert efficiency(0, first_growth_efficiency=0) > 1.1 * balanced


def test_a_plot_of_saplings_is_in_the_sun_when_it_is_a_patch_of_its_own():
    rows = ["giants,sugar_maple,60,L"] * 8 + ["gap,red_maple,4,L"] * 30 + ["cleared,red_maple,30,dead"]
    Path("trees.csv").write_text("\n".join(["plot,species,dbh_cm,status", *rows]))

    def started(plots, **sections):
        inventory = {"path": "trees.csv", "plot_area_m2": 150, "plots": plots}
        return simulation(vegetation={"inventory": inventory}, time={"years": 2}, **sections)

    for plots, patches, layer in (("pooled", 1, 1), ("patches", 3, 0)):
        run = started(plots)
        cohorts, areas = run.model.patches["cohorts"][0], run.model.patches["area"][0]
        assert areas == pytest.approx([1 / patches] * patches)
        assert areas @ cohorts["density"].sum(axis=1) == pytest.approx(38 / 450)
        assert set(cohorts["layer"][np.isclose(cohorts["dbh"], 0.04)]) == {layer}
        run.advance(run.steps_left)
        assert_closed(run.model)
    with pytest.warns(InputNotice, match="fuse its 3 plots into 2"):
        run = started("patches", disturbance={"treefall": True, "max_patches": 2})
    run.advance(run.steps_left)
    assert run.model.cells["patch_count"][0] == 2


def test_ed2_s_patches_keep_their_areas_and_ages():
    Path("a.pss").write_text("time patch trk age area\n2000 old 1 120 0.75\n2000 young 1 5 0.25\n")
    Path("a.css").write_text(
        "time patch cohort dbh hite pft n bdead\n2000 old 1 50 0 11 0.01 0\n2000 young 2 3 0 9 0.4 0\n"
    )
    patches = simulation(vegetation={"inventory": {"path": "a.css", "plots": "patches"}}).model.patches[0]
    found = patches["area"], patches["age"], patches["cohorts"]["density"].sum(axis=1)
    assert found == pytest.approx(np.array([[0.75, 0.25], [120, 5], [0.01, 0.4]]))
