"""Each member against a plain run with its values."""

import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
import yaml
from click.testing import CliRunner
from support import config
from support.comparing import assert_same_bits, assert_same_restart

import crownwise
from crownwise import InputError
from crownwise.cli.main import main
from crownwise.driver.parallel.samples import draw_samples
from crownwise.io.config.load import load_config
from crownwise.state.parameters.constants import YEAR

VCMAX = "vegetation.parameters.sugar_maple.vcmax25"
JULY = {"start": "2001-07-01", "end": "2001-07-04"}


def samples(**ensemble):
    return draw_samples(load_config(config(ensemble=ensemble)).ensemble)


def test_members_equal_plain_runs_without_dask(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    grid = {VCMAX: [2e-5, 4e-5], "soil.depth": [1, 2.5], "physics.stomata": "leuning"}
    sections = {"time": JULY, "output": {"daily": ["GPP", "SoilMoist", "BasalArea"]}}
    daily = crownwise.run(config(**sections, ensemble={"grid": grid}), output="all").daily
    assert daily["GPP"].dims == ("member", "time", "cell")
    assert daily[VCMAX].values.tolist() == [2e-5, 2e-5, 4e-5, 4e-5]
    assert daily["soil.depth"].values.tolist() == [1, 2.5, 1, 2.5]
    assert (daily["GPP"][2] > daily["GPP"][0]).all()
    for k in (1, 2):
        member = daily.isel(member=k)
        settings = [f"{key}={member[key].item()}" for key in grid]
        alone = crownwise.run(config(**sections), overrides=settings, output=f"alone{k}").daily
        assert_same_bits(member.drop_vars(["member", *grid]), alone)
    assert_same_restart("all/restarts/member_2.nc", "alone2/restart.nc")
    with pytest.raises(InputError, match=r"crownwise\[dask\]"):
        crownwise.run(config(), workers=2)

    Path("members.csv").write_text(
        "restart.from,soil.depth\nall/restarts/member_1.nc,2.5\nall/restarts/member_2.nc,1\n"
    )
    later = crownwise.run(
        config(time={"end": "2001-07-06"}, output={"daily": ["GPP"]}, ensemble={"table": "members.csv"})
    ).daily
    assert (later.sizes["member"], str(later["time"].values[0])) == (2, "2001-07-04T00:00:00")


def test_members_may_differ_in_their_room_for_patches():
    sections = {"time": JULY, "output": {"yearly": ["PatchArea"], "cohorts": True}}
    both = crownwise.run(config(**sections, ensemble={"grid": {"disturbance.treefall": [False, True]}}))
    alone = crownwise.run(config(**sections))
    assert both.yearly["disturbance.treefall"].values.tolist() == [0, 1]
    assert both.yearly["PatchArea"].sum("patch").values.ravel().tolist() == [1, 1]
    ours, theirs = both.cohorts["CohortDbh"][0].dropna("cohort"), alone.cohorts["CohortDbh"].dropna("cohort")
    np.testing.assert_array_equal(ours, theirs)


def test_a_latin_hypercube_has_one_sample_in_each_stratum_and_follows_its_seed():
    design = {"members": 200, "ranges": {"forcing.co2": [300, 700], "soil.sand": [10, 60]}}
    drawn = samples(latin_hypercube=design)
    for key, (low, high) in design["ranges"].items():
        assert (np.histogram(drawn[key], 200, (low, high))[0] == 1).all()
    assert abs(np.corrcoef(*drawn.values())[0, 1]) < 0.25  # 3.5 standard errors
    assert drawn == samples(latin_hypercube=design) != samples(latin_hypercube=design | {"seed": 1})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("forcing.co2\n380\n560\n", {"forcing.co2": [380, 560]}),
        (
            "# from R\n,soil.sand,soil.clay\n1,0.30000000000000004,5\n",
            {"soil.sand": [0.1 + 0.2], "soil.clay": [5]},
        ),
        (
            "soil.sand;disturbance.treefall\n40,5;TRUE\n2,25;false\n",
            {"soil.sand": [40.5, 2.25], "disturbance.treefall": [True, False]},
        ),
        (
            "forcing.path\nmet/a.nc\nmet/b.nc\nmet/c.nc\n",
            {"forcing.path": ["met/a.nc", "met/b.nc", "met/c.nc"]},
        ),
    ],
)
def test_tables(text, expected):
    Path("members.csv").write_text(text)
    assert samples(table="members.csv") == expected


@pytest.mark.parametrize(
    ("ensemble", "message"),
    [
        ({"grid": {"forcing.co2": [400]}, "table": "members.csv"}, "give one of"),
        ({"grid": {"co2": [1]}}, "Write it in full"),
        ({"grid": {"forcing.co2": []}}, "needs a list"),
        ({"grid": {"output.daily": [True]}}, "cannot vary"),
        ({"grid": {"forcing.c02": [400]}}, "member 0.*Did you mean 'co2'"),
        ({"grid": {VCMAX: [3e-5, 30]}}, "member 1.*must be a number from"),
        ({"grid": {"soil.moisture": [0.2, 0.9]}}, "member 1.*porosity"),
        ({"grid": {"soil.layers": [8, 9]}}, "member 1.*soil layers"),
        ({"grid": {"time.years": [1, 2]}}, "member 1.*period"),
        ({"latin_hypercube": {"members": 3, "ranges": {"soil.sand": [60, 10]}}}, "least value"),
        ("soil.sand,soil.clay\n40,10\n50,\n", "line 3: soil.clay is missing"),
        ("soil.sand,clay\n40,10\n", "'clay' is no config key"),
        ("soil.depth (cm),soil.sand\n40,10\n", "is no config key"),
        ("soil.sand\n40\nforty\n", "member 1.*forty"),
        ("40,10\n", "must name config keys"),
    ],
)
def test_a_faulty_ensemble_is_refused_before_anything_runs(ensemble, message):
    if isinstance(ensemble, str):
        Path("members.csv").write_text(ensemble)
        ensemble = {"table": "members.csv"}
    with pytest.raises(InputError, match=message):
        crownwise.run(config(ensemble=ensemble), output="out")
    assert not Path("out").exists()


def test_bmi_refuses_an_ensemble():
    with pytest.raises(InputError, match="BMI runs one"):
        crownwise.CrownwiseBmi().initialize(config(ensemble={"grid": {"forcing.co2": [400]}}))


def test_the_command_line():
    Path("site").mkdir()
    Path("site/members.csv").write_text("forcing.co2\n280\n560\n")
    tree = config(time=JULY, ensemble={"table": "members.csv"}, output={"plot": True, "monthly": ["GPP"]})
    Path("site/config.yaml").write_text(yaml.safe_dump(tree))

    def command(*words):
        result = CliRunner().invoke(main, words)
        return result.exit_code, result.output

    status, output = command("check", "site/config.yaml")
    assert status == 0 and "2 members" in output
    status, output = command("run", "site/config.yaml")
    assert status == 0, output
    for gpp in xr.load_dataset("site/out/monthly.nc")["GPP"].values.ravel():
        assert f"{gpp * YEAR:.3f}" in output
    assert command("plot", "site/out")[0] == command("run", "site/config.yaml")[0] == 2
    assert command("run", "site/config.yaml", "--workers", "2", "--scheduler", "")[0] == 2

    Path("site/members.csv").write_text("forcing.co2\n280\n")
    assert command("run", "site/config.yaml", "--overwrite")[0] == 0
    assert [path.name for path in Path("site/out/restarts").iterdir()] == ["member_0.nc"]


@pytest.mark.parametrize("order", [1, -1])
def test_a_member_leaves_missing_what_its_scheme_does_not_compute(order):
    ensemble = {"grid": {"physics.water_supply": ["darcy", "hydraulic"][::order]}}
    flow = crownwise.run(
        config(time={"start": "2001-07-01", "end": "2001-07-03"}, ensemble=ensemble)
    ).daily.SapFlow.values
    assert np.isnan(flow[::order][0]).all()
    assert (flow[::order][1] > 0).all()
