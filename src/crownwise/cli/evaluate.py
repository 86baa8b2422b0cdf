"""The `crownwise evaluate` command."""

import warnings
from pathlib import Path

import click

from crownwise.errors import InputNotice


@click.command()
@click.argument("directory", metavar="DIR", type=click.Path(path_type=Path))
@click.argument("observations", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "--utc-offset",
    type=click.FloatRange(-12, 14),
    metavar="HOURS",
    help="How far the observations' clock is ahead of UTC. Default: as the run's.",
)
@click.option("--cell", type=int, metavar="N", help="The observed cell, if the run has several.")
@click.option(
    "--set", "overrides", multiple=True, metavar="KEY=VALUE", help="Say how to read the files: area_km2=574."
)
def evaluate(
    directory: Path,
    observations: tuple[Path, ...],
    utc_offset: float | None,
    cell: int | None,
    overrides: tuple[str, ...],
) -> None:
    """Score the run in DIR against OBSERVATIONS.

    Each is a table or a netCDF file of tower fluxes, streamflow, snow, leaf area, soil moisture or soil
    temperature; a table of leaf dates; a census; or a table of growth, deaths and recruits by size.
    The scores and figures are written in DIR.
    """
    from crownwise.analysis.evaluation.report import evaluate_run
    from crownwise.analysis.results import open_streams
    from crownwise.io.config.load import load_section
    from crownwise.io.config.observation import Observation

    given = {"utc_offset": utc_offset, "cell": cell}
    settings = [
        load_section(Observation, {"path": path, **given}, str(path), overrides) for path in observations
    ]
    with open_streams(directory) as files:
        evaluation = evaluate_run(files, str(directory), settings)
    for notice in evaluation.notices:
        warnings.warn(notice, InputNotice, stacklevel=1)
    click.echo("\n".join([*evaluation.method, "", repr(evaluation), ""]))
    for path in evaluation.write(directory):
        click.echo(f"Wrote {path}")
