"""`crownwise evaluate`, on towers made from a run's own output, so that the right scores are known."""

import shutil
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from click.testing import CliRunner
from support import config, shared
from support.observing import JULY, row, run, save, twin

import crownwise
from crownwise import evaluate
from crownwise.analysis.evaluation.scores import score
from crownwise.cli.main import main
from crownwise.errors import InputError


@pytest.fixture(scope="module")
def july(tmp_path_factory):
    return run(tmp_path_factory.mktemp("july"))


def seen(evaluation, variable):
    return next(match for match in evaluation.matches if match.variable == variable)


def assert_exact(comparison, steps):
    for name in ("Qle", "Qh", "NEE"):
        assert row(comparison, name).steps == steps
        assert row(comparison, name).rmse < 1e-6


def test_scores_match_sums_worked_on_paper():
    scores = score(np.array([2.0, 2, 7, 9, np.nan]), np.array([1.0, 3, 5, np.nan, 4]))
    assert scores == pytest.approx((3, 3, 2 / 3, 2**0.5, 3**0.5 / 2, 1))
    assert np.isnan(score(np.arange(3.0), np.ones(3)).nme)


def test_the_command_reports_and_draws(july):
    directory, tower = shutil.copytree(july, "run"), twin(july)
    result = CliRunner().invoke(main, ["evaluate", directory, str(save(tower.assign(LE=tower.LE - 7)))])
    assert result.exit_code == 0 and "7.000" in result.output and "synthetic" in result.output
    scores = pd.read_csv("run/evaluation.csv").set_index(["variable", "against"])
    assert scores.loc[("Qle", "raw"), ["bias", "rmse", "correlation"]].tolist() == pytest.approx([7, 7, 1])
    assert ("Qh", "corrected") in scores.index
    assert len(list(Path("run").glob("evaluation_*.png"))) == 3


def test_gap_filled_steps_do_not_count(july):
    tower = twin(july).rename(columns={"LE": "LE_F_MDS", "H": "H_F_MDS", "NEE": "NEE_VUT_REF"})
    flags = np.arange(len(tower)) % 3
    for name in tower.columns[:3]:
        tower[name] += 50 * flags
        tower[f"{name}_QC"] = flags
    comparison = evaluate(july, save(tower.assign(GPP_NT_VUT_REF=1.0), "tower.csv.gz"))
    assert_exact(comparison, 160)
    assert row(comparison, "GPP").steps == 160
    unflagged = evaluate(july, save(tower.drop(columns="LE_F_MDS_QC")))
    assert "Qle" not in set(unflagged.scores.variable) and "LE_F_MDS is not used" in unflagged.notices[0]


def test_ameriflux_names_end_stamps_and_reversed_rows_in_a_zip(july):
    tower = twin(july).rename(columns={"LE": "LE_1_1_1", "H": "H_PI", "NEE": "FC"})
    tower = tower.assign(LE_PI_F=0.0, NEE_PI=np.nan).shift(freq="30min")[::-1]
    with zipfile.ZipFile("site.zip", "w") as archive:
        archive.write(save(tower, "AMF_US-Xxx_BASE_HH_1-5.csv", "TIMESTAMP_END"))
        archive.writestr("notes.csv", "a,b")
    assert_exact(evaluate(july, Path("site.zip")), 480)


def test_a_wrong_clock_is_named_and_can_be_set(july):
    path = save(twin(july).shift(freq="6h"))
    assert "--utc-offset=0" in evaluate(july, path).notices[-1]
    assert_exact(evaluate(july, path, utc_offset=0), 480)
    assert not any("clock" in notice for notice in evaluate(july, path, utc_offset=0).notices)


def test_netcdf_units_and_zone_are_followed(july):
    tower = twin(july)
    variables = {
        "Qle": ("time", tower.LE / 1000, {"units": "kW/m2"}),
        "Qh": ("time", tower.H, {"units": "W/m2"}),
        "NEE": ("time", tower.NEE * 44.01e-3, {"units": "mg CO2 m-2 s-1"}),
    }
    time = ("time", 1800.0 * np.arange(480), {"units": "seconds since 2005-07-01 06:00:00 UTC"})
    xr.Dataset(variables | {"latitude": 10.0, "longitude": 20.0}, {"time": time}).to_netcdf("x_Flux.nc")
    comparison = evaluate(july, Path("x_Flux.nc"))
    assert_exact(comparison, 480)
    assert any("10.00, 20.00" in notice for notice in comparison.notices)


def test_the_finer_step_is_averaged(july):
    assert_exact(evaluate(july, save(twin(july).resample("h").mean())), 240)
    hourly = run("hourly", time=JULY | {"step": 3600})
    halves = twin(hourly).loc[lambda tower: tower.index.repeat(2)]
    halves.index += pd.to_timedelta(np.tile([0, 30], 240), "min")
    halves = halves.add(np.tile([5, -5], 240), axis=0)
    halves.iloc[7] = np.nan
    assert_exact(evaluate(hourly, save(halves[1:])), 238)


def test_a_run_without_leap_days_is_matched_by_date():
    directory = run("noleap", time={"start": "2004-02-27", "end": "2004-03-03", "calendar": "noleap"})
    tower = twin(directory)
    tower.index = pd.to_datetime([str(moment) for moment in tower.index])
    tower = tower.reindex(pd.date_range("2004-02-27", "2004-03-02 23:30", freq="30min"), fill_value=99.0)
    assert_exact(evaluate(directory, save(tower)), 4 * 48)


def test_one_of_several_cells_must_be_chosen():
    sites = [{"latitude": 45, "longitude": -90}, {"latitude": 30, "longitude": -90}]
    directory = run("two", grid={"sites": sites})
    path = save(twin(directory, 1))
    assert_exact(evaluate(directory, path, cell=1), 480)
    with pytest.raises(InputError, match="--cell"):
        evaluate(directory, path)


def test_closure_recovers_a_known_shortfall_despite_storage_and_missing_nights(july):
    times = pd.date_range("2005-07-01", periods=480, freq="30min")
    wave = -np.cos(2 * np.pi * np.arange(480) / 48)
    turbulent = 100 + 150 * wave
    tower = pd.DataFrame({"LE": 0.6 * turbulent, "H": 0.2 * turbulent, "G": 10.0}, times)
    tower["NETRAD"] = turbulent + 10 + 60 * wave
    tower.loc[(wave < 0) & (times.day > 5), "LE"] = np.nan

    def corrected(tower):
        return seen(evaluate(july, save(tower)), "Qh").corrected

    assert corrected(tower).values == pytest.approx(0.25 * turbulent)
    assert corrected(tower[48:]) is None
    assert corrected(tower.assign(NETRAD=900.0)) is None
    assert (corrected(tower.assign(H_CORR=3.0)).values == 3).all()


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda tower: tower.shift(freq="365D"), "2006-07-01 00:00.*2005-07-01 00:00.*do not overlap"),
        (lambda tower: tower.shift(freq="10min"), "never begin"),
        (lambda tower: tower.resample("D").mean().assign(LE_QC=0), "half-hourly or hourly"),
        (lambda tower: pd.concat([tower, tower[:1]]), "line 482: 2005-07-01 00:00 comes twice"),
        (lambda tower: tower * np.nan, "no measured value"),
        (lambda tower: tower.rename(columns={"LE": "LE (mm)"}), "cannot be converted"),
        (lambda tower: tower.assign(H="gap"), "line 2, H: 'gap' is not a number. .*`missing`"),
    ],
)
def test_unusable_observations_are_refused(july, spoil, message):
    with pytest.raises(InputError, match=message):
        evaluate(july, save(spoil(twin(july))))


def test_a_run_without_steps_is_refused(july):
    with pytest.raises(InputError, match="add Qle, Qh, NEE, Rnet to output.step"):
        evaluate(run("daily", output={"daily": True}), save(twin(july)))


def test_a_real_plumber2_file(july):
    path = shared("formats", "DK-Fou_2005-2005_FLUXNET2015_Flux.nc")
    tower = xr.load_dataset(path).squeeze().sel(time=slice("2005-07-01", "2005-07-10"))
    error = (twin(july).LE.to_numpy() - tower.Qle_cor).where((tower.Qle_qc == 0) & (tower.Qle_cor_qc == 0))
    scores = row(evaluate(july, path), "Qle", against="corrected")
    assert (scores.steps, scores.bias) == pytest.approx((int(error.count()), float(error.mean())))


def test_a_real_ameriflux_table():
    path = shared("formats", "AMF_US-CRT_BASE_HH_2-5.csv")
    expected = pd.read_csv(path, skiprows=2, na_values=[-9999]).LE
    winter = run("winter", time={"start": "2011-01-01", "end": "2011-01-04"})
    np.testing.assert_array_equal(seen(evaluate(winter, path), "Qle").seen, expected)


def test_a_real_fullset_table_that_is_all_gap_filled_is_refused():
    path = shared("formats", "FLX_CH-Cha_FLUXNET2015_FULLSET_HH.csv")
    winter = run("winter", time={"start": "2005-01-01", "end": "2005-01-04"})
    with pytest.raises(InputError, match="no measured value"):
        evaluate(winter, path)
    table = pd.read_csv(path).assign(LE_F_MDS_QC=0, NEE_VUT_REF_QC=0)
    table.to_csv("measured.csv", index=False)
    tower = evaluate(winter, "measured.csv")
    for name, column in (("Qle", "LE_F_MDS"), ("NEE", "NEE_VUT_REF"), ("GPP", "GPP_NT_VUT_REF")):
        assert seen(tower, name).seen == pytest.approx(table[column].to_numpy())


def test_a_plain_table_takes_the_spellings_of_forcing_and_its_advice_works(july):
    tower = twin(july).shift(freq="30min").rename(columns={"LE": "Verdunstung"})
    tower.to_csv("plain.csv", index_label="Zeit", date_format="%d.%m.%Y %H:%M", sep=";", decimal=",")
    settings = {"columns": {"time": "Zeit", "qle": "Verdunstung"}}
    with pytest.raises(InputError, match="Set `date_order`"):
        evaluate(july, "plain.csv", **settings)
    with pytest.raises(InputError, match="Set units.Verdunstung"):
        evaluate(july, "plain.csv", **settings, date_order="day_first")
    units = {"Verdunstung": "W/m2", "H": "W/m2", "nee": "µmol/m2/s", "rnet": "W m-2"}
    assert_exact(evaluate(july, "plain.csv", **settings, date_order="day_first", units=units), 480)


def test_a_table_of_only_some_steps_keeps_its_own_step(july):
    tower = twin(july)[::3]
    ends = (tower.index + pd.Timedelta("30min")).strftime("%Y%m%d%H%M")
    assert_exact(evaluate(july, save(tower.assign(TIMESTAMP_END=ends))), 160)


def test_results_in_memory_are_scored_and_names_stay_text(july):
    results = crownwise.run(config(time=JULY, output={"step": True}))
    path = save(twin(july).rename(columns={"LE": "=cmd"}))
    with pytest.warns(crownwise.InputNotice, match="synthetic"):
        evaluation = evaluate(results, [{"path": path, "columns": {"Qle": "=cmd"}}])
    assert_exact(evaluation, 480)
    assert pd.read_csv(evaluation.write("kept")[0]).column[0] == "'=cmd"
