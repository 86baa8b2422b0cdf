"""`crownwise ess`: which value of a trait no other can invade."""

import warnings
from pathlib import Path

import click

from crownwise.cli.options import config_argument, output_option, overwrite_option, set_option
from crownwise.cli.terminal import console
from crownwise.errors import InputError, InputNotice
from crownwise.io.config.load import load_config
from crownwise.io.output.files import claim_files, replacing


@click.command()
@config_argument
@click.argument("more_values", metavar="", nargs=-1)
@click.option("--trait", required=True, metavar="NAME", help="A plant parameter: root_to_leaf_area.")
@click.option("--values", required=True, metavar="A,B,...", help="Its values, between commas or spaces.")
@click.option(
    "--resident-years",
    type=click.IntRange(1, 50_000),
    default=400,
    show_default=True,
    help="How long each resident grows alone.",
)
@click.option(
    "--invasion-years",
    type=click.IntRange(8, 50_000),
    default=240,
    show_default=True,
    help="How long the invaders are followed.",
)
@output_option
@set_option
@overwrite_option
def ess(
    config_path: Path,
    more_values: tuple[str, ...],
    trait: str,
    values: str,
    resident_years: int,
    invasion_years: int,
    output: Path | None,
    overrides: tuple[str, ...],
    overwrite: bool,
) -> None:
    """Find the uninvadable value of a trait of CONFIG's plant type. Writes ess.nc and ess.png."""
    import matplotlib
    from rich.progress import Progress

    from crownwise.analysis.invasion.experiment import invade_pairwise
    from crownwise.analysis.invasion.figure import findings, invasibility_plot
    from crownwise.analysis.style import STYLE

    config = load_config(config_path, overrides)
    matrix, picture = ((output or config.output_directory) / name for name in ("ess.nc", "ess.png"))
    claim_files([matrix, picture], overwrite or config.output.overwrite)
    errors = console(stderr=True)
    with (
        warnings.catch_warnings(),
        Progress(console=errors, transient=True, disable=not errors.is_terminal) as bar,
    ):
        warnings.simplefilter("once", InputNotice)  # every resident reads the same files
        task = bar.add_task("Invading", total=None)
        result = invade_pairwise(
            config,
            trait,
            " ".join((values, *more_values)).replace(",", " ").split(),
            resident_years,
            invasion_years,
            lambda done, total: bar.update(task, completed=done, total=total),
        )
    click.echo("\n".join(findings(result)))
    try:
        with replacing(matrix) as draft:
            result.to_netcdf(draft)
        with replacing(picture) as draft, matplotlib.rc_context(STYLE):
            invasibility_plot(result).savefig(draft, format="png")
    except OSError as error:
        raise InputError(f"cannot write to {matrix.parent} ({error}). Choose another --output") from None
    click.echo(f"Wrote {matrix} and {picture}")
