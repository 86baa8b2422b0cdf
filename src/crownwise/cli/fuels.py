"""`crownwise fuels`: a stand's fuels, and the fire that they would carry."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from crownwise.analysis.fuels.profile import THRESHOLD
from crownwise.analysis.fuels.weather import BENCHMARK, CONDITIONS, FireWeather
from crownwise.cli.terminal import console, mention_compiling
from crownwise.errors import InputError
from crownwise.io.config.load import load_config
from crownwise.io.output.files import claim_files, replacing

if TYPE_CHECKING:
    from crownwise.analysis.fuels.assessment import Assessment

FILES = ("fuel_strata.csv", "fuel_profile.csv", "fire_behaviour.csv", "fuel_profile.png")


def _weather_options(command: Callable[..., Any]) -> Callable[..., Any]:
    for name, (meaning, unit, low, high) in reversed(CONDITIONS.items()):
        default = getattr(BENCHMARK, name)
        words = f"{meaning}: {low:g} to {high:g} {unit}. Default: {default:.3g}."
        command = click.option(f"--{name.replace('_', '-')}", type=float, default=default, help=words)(
            command
        )
    return command


def _write(assessment: "Assessment", paths: list[Path]) -> None:
    import matplotlib

    from crownwise.analysis.fuels import tables
    from crownwise.analysis.fuels.figure import profile_figure
    from crownwise.analysis.spreadsheets import write_table
    from crownwise.analysis.style import STYLE

    *table_paths, picture = paths
    makers = tables.strata_table, tables.profile_table, tables.behaviour_table
    try:
        for path, make in zip(table_paths, makers, strict=True):
            with replacing(path) as draft:
                write_table(make(assessment), draft)
        with replacing(picture) as draft, matplotlib.rc_context(STYLE):
            profile_figure(assessment).savefig(draft, format="png")
    except OSError as error:
        raise InputError(f"cannot write to {picture.parent} ({error}). Choose another --output") from None


@click.command()
@click.argument("config_path", metavar="CONFIG", type=click.Path(path_type=Path))
@click.option(
    "--restart", type=click.Path(path_type=Path), metavar="FILE", help="Take the stand from a run of CONFIG."
)
@_weather_options
@click.option(
    "--threshold",
    type=float,
    default=THRESHOLD,
    help=f"Bulk density that marks the shrubs' top and the canopy's base, in kg m-3. Default: {THRESHOLD:g}.",
)
@click.option(
    "--fuel-trait",
    "trait_overrides",
    multiple=True,
    metavar="TYPE.TRAIT=VALUE",
    help="Override how a type burns: c3_grass.dead_fraction=1.",
)
@click.option(
    "--set", "overrides", multiple=True, metavar="KEY=VALUE", help="Override a key: vegetation.mature.lai=3."
)
@click.option(
    "--output", type=click.Path(path_type=Path), metavar="DIR", help="Write tables and a figure here."
)
@click.option("--overwrite", is_flag=True, help="Replace results that are already there.")
def fuels(
    config_path: Path,
    restart: Path | None,
    threshold: float,
    trait_overrides: tuple[str, ...],
    overrides: tuple[str, ...],
    output: Path | None,
    overwrite: bool,
    **conditions: float,
) -> None:
    """Describe the fuels of CONFIG's stand, and the fire that they would carry.

    The stand is that of --restart or restart.from, or else the first stand. Nothing is simulated.
    """
    from crownwise.analysis.fuels.assessment import assess
    from crownwise.cli.fuel_summary import print_assessment

    weather, config = FireWeather(**conditions), load_config(config_path, overrides)
    mention_compiling(stepping=False)
    assessment = assess(config, restart, weather, threshold, trait_overrides)
    if output:
        paths = [output / name for name in FILES]
        claim_files(paths, overwrite)
        _write(assessment, paths)
    print_assessment(console(), assessment)
    if output:
        console().print(f"Wrote {', '.join(FILES)} in {output}")
