from pathlib import Path

import numpy as np
import pytest
from support import assert_closed, simulation

from crownwise import InputError

SPECIES = {"ACSA": "sugar_maple", "POTR": "trembling_aspen"}


def stand(text=None, **inventory):
    """Stems per hectare and basal area, for each type."""
    if text:
        Path("plot.csv").write_text(text)
    run = simulation(vegetation={"inventory": {"path": "plot.csv", **inventory}})
    cohorts, areas = run.model.patches["cohorts"][0], run.model.patches["area"][0, :, None]
    stems, pft = 1e4 * areas * cohorts["density"], cohorts["pft"]
    found = {
        name: (stems[pft == k].sum(), (stems * np.pi * cohorts["dbh"] ** 2 / 4)[pft == k].sum())
        for k, name in enumerate(run.model.type_names)
    }
    return {name: pytest.approx(pair) for name, pair in found.items()}, run


TWO_TREES = {"sugar_maple": (10, 10 * np.pi * 0.2**2), "trembling_aspen": (10, 10 * np.pi * 0.05**2)}


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("species,dbh,status\nACSA,40,live\nacsa ,55,Dead\nPOTR,10,A\n", {"plot_area_m2": 1000}),
        ("Plot 7\n\nSpecies;DBH (mm);plot_area_ha\nAcer saccharum;400,0;0,1\ntrembling aspen;100;0,1\n", {}),
        ("sp\tdbh_cm\texpansion_factor\tdead\nACSA\t40\t10\t0\nPOTR\t10\t10\tno\nPOTR\t10\t10\tyes\n", {}),
        ("plot,species,dbh_m,stems_per_ha\n1,ACSA,0.4,20\n2,POTR,0.1,20\n", {}),
        (
            f"SPCD,DIA,TPA_UNADJ,STATUSCD\n318,{40 / 2.54},4.0468564,1\n746,{10 / 2.54},4.0468564,1\n1,,,2\n",
            {"species": {318: "sugar_maple", "*": "trembling_aspen"}},
        ),
        (
            'Art,BHD,n,note\nACSA,40,2,"two\nlines"\nPOTR,10,2,\nSHRUB,3,9,\n',
            {
                "columns": {"species": "Art", "dbh": "BHD", "count": "n"},
                "plot_area_m2": 2000,
                "species": SPECIES | {"shrub": "skip"},
            },
        ),
    ],
    ids=range(6),
)
def test_tree_lists(text, settings):
    assert stand(text, **{"species": SPECIES} | settings)[0] == TWO_TREES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("species,dbh\nACSA,40\nQURU,20\n", "line 3: species is 'QURU'.*inventory.species"),
        ("species,dbh,status\nACSA,40,sick\n", "line 2: status is 'sick'"),
        ("species,dbh\nACSA,-4\n", "line 2: dbh is '-4'"),
        ("species,dbh\n" + "ACSA,400\n" * 9, "basal area of 1,131"),
        ("species,dbh,status\nACSA,40,dead\n", "no live tree"),
        ("species,dbh,year\nACSA,40,1990\nACSA,44,2000\n", "inventory.year"),
        ("species,height,count\nACSA,4,1\n", "no column gives the dbh"),
    ],
)
def test_a_faulty_tree_list_is_named(text, message):
    with pytest.raises(InputError, match=message):
        stand(text, species=SPECIES, plot_area_m2=1000)


def test_a_census_of_70000_stems_keeps_its_stems_and_basal_area():
    random, names = np.random.default_rng(1), np.array(["sugar_maple", "red_maple", "trembling_aspen"])
    dbh, pft = np.round(1 + random.exponential(12, 70_000), 1), random.integers(0, 3, 70_000)
    found, run = stand("species,dbh_cm\n" + "".join(map("{},{}\n".format, names[pft], dbh)), plot_area_m2=5e5)
    assert found == {
        name: (np.sum(pft == k) / 50, np.sum(np.pi * (dbh[pft == k] / 200) ** 2) / 50)
        for k, name in enumerate(names)
    }
    run.advance(run.steps_left)
    assert_closed(run.model)


def test_ed2_and_fates_pairs():
    Path("a.pss").write_text("time patch trk age area water\n2000 0xA 2 10 0.75 0\n2000 0xB 2 90 0.25 0\n")
    Path("a.css").write_text(
        "time patch cohort dbh hite pft n bdead balive lai\n2000 0xB 1 40 0 11 0.004 0 0 0\n2000 0xA 2 "
        "10 0 9 0.00133333333 0 0 0\n"
    )
    assert stand(path="a.pss")[0] == TWO_TREES
    Path("a.css").write_text(
        f"time patch dbh height pft nplant\n2000 0xB -1 {36.41 * 0.4**0.5} 1 0.004\n2000 0xA 10 -1 2 0.00133333333\n"
    )
    assert stand(path="a.css", species={1: "sugar_maple", 2: "trembling_aspen"})[0] == TWO_TREES
    with pytest.raises(InputError, match="line 3: pft is '2'"):
        stand(path="a.css", species={1: "sugar_maple"})
    Path("a.css").write_text("time patch dbh height pft nplant\n2000 0xC 10 -1 1 0.001\n")
    with pytest.raises(InputError, match="line 2: patch is '0xC'"):
        stand(path="a.css", species={1: "sugar_maple"})
