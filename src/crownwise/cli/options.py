"""The arguments and options that several commands share."""

from functools import partial
from pathlib import Path

import click

config_argument = click.argument("config_path", metavar="CONFIG", type=click.Path(path_type=Path))
output_option = click.option(
    "--output", type=click.Path(path_type=Path), metavar="DIR", help="Where results go."
)
set_option = click.option(
    "--set", "overrides", multiple=True, metavar="KEY=VALUE", help="Override a key: forcing.co2=560."
)
overwrite_option = click.option("--overwrite", is_flag=True, help="Replace results that are already there.")
#: Each command says in `help` what its threads share.
threads_option = partial(click.option, "--threads", type=click.IntRange(1, 4096), default=1, metavar="N")
workers_option = click.option(
    "--workers", type=click.IntRange(1, 4096), metavar="N", help="Share the work among N local processes."
)
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Share the work on the Dask cluster at ADDRESS."
)
