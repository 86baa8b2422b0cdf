"""Running the model from Python."""

import dataclasses
import os
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from crownwise.driver.run import run_to_end
from crownwise.io.config.load import ConfigSource, load_config, writing_to

if TYPE_CHECKING:
    from crownwise.analysis.results import Results

#: Larger files stay on the disk until their values are used.
LOAD_BYTES = 2**28


def run(
    config: ConfigSource,
    *,
    output: str | os.PathLike[str] | None = None,
    overrides: Iterable[str] = (),
    threads: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
) -> "Results":
    """Run a config, given as a YAML file's path or as a mapping, and return the results as xarray Datasets.

    `overrides` are like the command line's `--set`: `["forcing.co2=560"]`. Files are kept only if `output`
    or the config names a directory. If the config asks for no file, daily, monthly and yearly are made.
    `workers` shares the cells and members among that many local processes, and `scheduler` among the
    workers of the Dask cluster at that address.
    """
    from crownwise.analysis.results import open_results

    loaded = load_config(config, [overrides] if isinstance(overrides, str) else overrides)
    with tempfile.TemporaryDirectory(prefix="crownwise-") as scratch:
        kept = output or loaded.output.directory
        loaded = writing_to(loaded, Path(kept or scratch))
        streams = ("daily", "monthly", "yearly")
        if loaded.ensemble or workers is not None or scheduler is not None:
            from crownwise.driver.parallel.job import run_job

            run_job(loaded, streams, threads, workers, scheduler, resumable=bool(kept))
        else:
            run_to_end(loaded, streams, threads)
        results = open_results(loaded.output_directory, LOAD_BYTES if kept else None)
    return results if kept else dataclasses.replace(results, directory=None)
