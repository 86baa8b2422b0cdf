"""Runs the sites with trial values. What each run gave is kept on the disk, so a search can resume."""

import hashlib
import json
import tempfile
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from crownwise.analysis.calibration.parameters import Free, values_at
from crownwise.analysis.calibration.sites import Site
from crownwise.analysis.evaluation.comparison import compare
from crownwise.analysis.evaluation.matches import Match
from crownwise.analysis.evaluation.run_output import RunOutput
from crownwise.analysis.results import open_streams
from crownwise.driver.parallel.cluster import Pool
from crownwise.driver.parallel.store import code_fingerprint, refuse_other_code
from crownwise.driver.parallel.turns import ONE_AT_A_TIME, Meanwhile
from crownwise.driver.run import open_quietly, run_opened
from crownwise.errors import CrownwiseError, InputError
from crownwise.io.config.load import changed_config, writing_to
from crownwise.io.output.files import replacing
from crownwise.jit.records import Floats

#: The model's values in each match of a site, by `label_of`.
Outcome = dict[str, Floats]


def label_of(source: int, match: Match) -> str:
    return f"{source} {match.variable} {hashlib.sha256(match.column.encode()).hexdigest()[:8]}"


def run_site(site: Site, values: Mapping[str, float], code: str) -> list[tuple[list[Match], list[str]]]:
    """Each source's matches and notices."""
    refuse_other_code(code)
    with ONE_AT_A_TIME, tempfile.TemporaryDirectory(prefix="crownwise-") as scratch:
        config = writing_to(changed_config(site.lean, values, site.config.origin), Path(scratch))
        simulation = open_quietly(config)
        simulation.in_kernels, simulation.writes_restarts = Meanwhile(), False
        run_opened(simulation, config.streams(), defer_signals=False)
        with open_streams(Path(scratch)) as files:
            return [
                compare(
                    RunOutput(files, source.target.cell, config.origin),
                    source.site,
                    source.observed,
                    source.target,
                )
                for source in site.sources
            ]


def _attempt(site: Site, values: Mapping[str, float], code: str) -> Outcome | str:
    """What went wrong, if it fails."""
    try:
        found = run_site(site, values, code)
    except (CrownwiseError, ArithmeticError) as error:
        return str(error)
    return {label_of(k, match): match.model for k, (matches, _) in enumerate(found) for match in matches}


class Members:
    """`progress` is told how many runs of a batch are done, and how many it has."""

    def __init__(
        self,
        sites: Sequence[Site],
        parameters: Sequence[Free],
        pool: Pool,
        store: Path,
        progress: Callable[[int, int], object],
    ) -> None:
        self._sites, self._parameters, self._pool = sites, parameters, pool
        self._store, self._progress = store, progress
        #: The values of each run that failed, and why.
        self.failures: dict[Path, dict[str, object]] = {}
        self.runs = 0

    def as_configured(self) -> list[list[tuple[list[Match], list[str]]]]:
        """By site. A failure here is the config's own, and is raised."""
        done = dict(self._pool.run([partial(run_site, site, {}, code_fingerprint()) for site in self._sites]))
        self.runs += len(done)
        return [done[k] for k in range(len(self._sites))]

    def _trial(self, number: int, positions: Floats) -> tuple[Path, dict[str, float]]:
        values = values_at(self._sites[number].type_names, self._parameters, positions)
        return (
            self._store / f"{hashlib.sha256(json.dumps([number, values]).encode()).hexdigest()[:24]}.npz",
            values,
        )

    def run(self, trials: Sequence[Floats], numbers: Sequence[int]) -> None:
        """Those sites at each of these positions. A site is not run again for a parameter that it lacks."""
        wanted = {
            path: (k, values) for at in trials for k in numbers for path, values in [self._trial(k, at)]
        }
        paths = [path for path in wanted if not path.exists() and path not in self.failures]
        tasks = [
            partial(_attempt, self._sites[wanted[path][0]], wanted[path][1], code_fingerprint())
            for path in paths
        ]
        for done, (k, outcome) in enumerate(self._pool.run(tasks), 1):
            if isinstance(outcome, str):
                self.failures[paths[k]] = {**wanted[paths[k]][1], "failure": outcome}
            else:
                self._keep(paths[k], outcome)
            self.runs += 1
            self._progress(done, len(tasks))

    def _keep(self, path: Path, outcome: Outcome) -> None:
        try:
            self._store.mkdir(exist_ok=True)
            with replacing(path) as draft, draft.open("wb") as file:
                np.savez(file, **{label: values.astype(np.float32) for label, values in outcome.items()})  # type: ignore[arg-type]
        except OSError as error:
            raise InputError(
                f"{path}: cannot be written ({error.strerror}). Run the same again to resume"
            ) from None

    def outcomes(self, positions: Floats, numbers: Sequence[int]) -> dict[int, Outcome] | None:
        """By site, or None if any of them fails."""
        self.run([positions], numbers)
        found = {}
        for number in numbers:
            if (path := self._trial(number, positions)[0]) in self.failures:
                return None
            with np.load(path, allow_pickle=False) as file:
                found[number] = {label: file[label].astype(float) for label in file.files}
        return found
