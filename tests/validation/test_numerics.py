"""A stand's fate must not depend on the order of things, on how finely it is resolved, or on a type's rarity."""

from pathlib import Path

import numpy as np
import pytest
import yaml
from support import MAIN_JOB, SITE

import crownwise
from crownwise import InputNotice

YOUNG = yaml.safe_load(MAIN_JOB.read_text())["vegetation"]
TROPICS = {"site": {"latitude": -2.6, "longitude": -60.2}, "forcing": {"climate": "wet_tropical"}}


def yearly(name, vegetation, years, **sections):
    settings = {"site": SITE, "vegetation": vegetation, "time": {"years": years, "step": 10800}}
    return crownwise.run(settings | sections | {"output": {"yearly": [name]}}).yearly[name].isel(cell=0)


def test_the_order_of_types_changes_nothing_in_a_carpet_of_seedlings():
    forward, backward = (
        yearly("BasalArea", {"pfts": YOUNG["pfts"][::way], "seedlings_per_ha": 1e5}, 30)[-1]
        for way in (1, -1)
    )
    assert backward.sel(pft=forward.pft).values == pytest.approx(forward.values, rel=1e-6)


@pytest.mark.parametrize("sorting", ["smooth", "tallest", "weighted"])
def test_twin_types_share_bare_ground_equally(sorting):
    twins = {
        "pfts": ["a", "b"],
        "parameters": {name: {"base": "red_maple"} for name in "ab"},
        "seedlings_per_ha": 3e4,
    }
    first, second = yearly("BasalArea", twins, 30, physics={"crown_sorting": sorting})[-1].values
    assert first == pytest.approx(second, rel=1e-3)
    assert first > 5


def test_the_order_of_an_inventory_s_rows_and_plots_changes_nothing():
    random = np.random.default_rng(3)
    rows = [
        f"{random.integers(5)},{random.choice(YOUNG['pfts'])},{random.lognormal(2.6, 0.5):.0f}"
        for _ in range(150)
    ]
    events = {
        "treefall": True,
        "max_patches": 4,
        "logging": {"date": "2003-02-01", "min_dbh_cm": 15, "target_carbon": 0.3},
    }
    found = []
    for way in (1, -1):
        Path("trees.csv").write_text("\n".join(["plot,species,dbh_cm", *rows[::way]]))
        inventory = {"path": "trees.csv", "plot_area_m2": 300, "plots": "patches"}
        found.append(
            yearly("BasalArea", {"pfts": YOUNG["pfts"], "inventory": inventory}, 12, disturbance=events)[
                -1
            ].values
        )
    assert found[0] == pytest.approx(found[1], rel=1e-3)


@pytest.mark.parametrize(
    ("vegetation", "sections"), [(YOUNG, {}), ({"pfts": ["tropical_mid", "tropical_late"]}, TROPICS)]
)
def test_the_default_tolerance_is_near_the_finest_and_the_cap_is_announced(vegetation, sections, recwarn):
    default = yearly("BasalArea", vegetation, 100, **sections)[-1]
    assert not [notice for notice in recwarn if "cohorts" in str(notice.message)]
    with pytest.warns(InputNotice, match="cap of 96 cohorts"):
        fine = yearly(
            "BasalArea", vegetation, 100, physics={"parameters": {"fusion_tolerance": 0.02}}, **sections
        )[-1]
    assert default.values == pytest.approx(fine.values, rel=0.06)


def test_one_species_settles():
    carbon = yearly("VegCarbon", {"pfts": ["sugar_maple"]}, 480).values
    assert np.ptp(carbon[-150:]) < min(0.15 * carbon[-1], 0.7 * np.ptp(carbon[100:250]))
