"""The `crownwise calibrate` command."""

import shutil
import warnings
from pathlib import Path

import click

from crownwise.cli.options import (
    config_argument,
    output_option,
    overwrite_option,
    scheduler_option,
    set_option,
    threads_option,
    workers_option,
)
from crownwise.cli.terminal import console, mention_compiling
from crownwise.driver.run import Stopped
from crownwise.errors import InputError, InputNotice
from crownwise.io.config.load import load_config
from crownwise.io.output.files import claim_files

_STORE = "calibration_runs_"


@click.command()
@config_argument
@output_option
@set_option
@threads_option(help="Run N members at once.")
@workers_option
@scheduler_option
@overwrite_option
def calibrate(
    config_path: Path,
    output: Path | None,
    overrides: tuple[str, ...],
    threads: int,
    workers: int | None,
    scheduler: str | None,
    overwrite: bool,
) -> None:
    """Fit the parameters that CONFIG's `calibration` names. Writes calibrated.yaml, tables and figures."""
    from rich.progress import Progress

    from crownwise.analysis.calibration import fit, report
    from crownwise.driver.parallel.cluster import open_pool
    from crownwise.driver.parallel.store import FINGERPRINT_PATTERN, fingerprint

    config = load_config(config_path, overrides)
    mention_compiling(stepping=True)
    problem, directory = fit.pose(config, config_path), output or config.output_directory
    paths = [directory / name for name in report.file_names(problem)]
    for target in config.calibration.observations:
        if target.path in [path.resolve() for path in paths]:
            raise InputError(f"{target.path}: the results would overwrite it. Rename it")
    claim_files(paths, overwrite or config.output.overwrite)
    store = directory / (_STORE + fingerprint([config, *(site.lean for site in problem.sites)], ()))
    errors = console(stderr=True)
    if store.exists():
        errors.print(f"Resuming with the runs in {store}")
    try:
        with (
            open_pool(workers, scheduler, threads) as pool,
            Progress(console=errors, transient=True, disable=not errors.is_terminal) as bar,
        ):
            task = bar.add_task("Running members", total=None)
            found = fit.calibrate(
                problem,
                pool,
                store,
                errors.print,
                lambda done, total: bar.update(task, completed=done, total=total),
            )
    except KeyboardInterrupt:
        raise Stopped(f"Stopped. Finished runs are kept in {store}. Run the same again to resume.") from None
    scores = report.scores_before_and_after(found.compared, config.calibration.leave_out_years)
    written = report.write_report(problem, found, scores, directory)
    for kept in directory.glob(_STORE + FINGERPRINT_PATTERN):
        shutil.rmtree(kept, ignore_errors=True)

    shown = found.estimates[["parameter", "unit", "start", "value", "low_95", "high_95"]]
    click.echo(f"{shown.to_string(index=False, float_format='{:.4g}'.format)}\n")
    scores = scores.drop(columns=["subset"] * (not scores["subset"].any()))
    click.echo(f"{scores.to_string(index=False, float_format='{:.3f}'.format)}\n")
    for notice in found.notices:
        warnings.warn(notice, InputNotice, stacklevel=1)
    for path in written:
        click.echo(f"Wrote {path}")
