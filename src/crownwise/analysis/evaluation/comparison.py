"""A run beside a tower, flux by flux."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from crownwise.analysis.evaluation.alignment import align, best_lag
from crownwise.analysis.evaluation.closure import closure_corrected
from crownwise.analysis.evaluation.observations import Measured, Observations, read_observations
from crownwise.analysis.evaluation.run_steps import RunSteps, read_run_steps
from crownwise.analysis.evaluation.scores import Scores, score
from crownwise.engine.timeline import Calendar
from crownwise.errors import InputError
from crownwise.jit.records import Floats, Integers

#: Hours of lag that point to a wrong clock. Heat storage can delay the other fluxes, but not radiation.
SUSPECT_LAGS = {"SWup": 1.0, "Rnet": 1.0, "Qh": 2.0, "Qle": 2.0, "NEE": 2.0}
SUSPECT_DEGREES = 0.5


@dataclass(frozen=True)
class Comparison:
    """Every series has one value for each of `starts`, which are on the run's clock."""

    title: str
    starts: Integers
    step: int
    calendar: Calendar
    utc_offset: float
    model: dict[str, Floats]
    raw: dict[str, Measured]
    corrected: dict[str, Measured]
    #: How the clocks were matched and the fluxes corrected.
    method: list[str]
    notices: list[str]

    def references(self, name: str) -> dict[str, Measured]:
        return {"raw": self.raw[name]} | (
            {"corrected": self.corrected[name]} if name in self.corrected else {}
        )

    def scores(self, name: str, against: str = "raw") -> Scores:
        return score(self.model[name], self.references(name)[against].values)


def _tower_clock(run: RunSteps, tower: Observations, given: float | None) -> tuple[float, str]:
    if tower.utc_offset is not None:
        if given not in (None, tower.utc_offset):
            raise InputError(f"{tower.where}: names its own time zone. Leave --utc-offset out")
        return tower.utc_offset, "as the file says"
    if given is not None:
        return given, "as given"
    if run.forcing_offset not in (None, run.utc_offset):
        raise InputError(
            f"{tower.where}: could be on the run's clock (UTC{run.utc_offset:+g}) or on its forcing's "
            f"(UTC{run.forcing_offset:+g}). Say which with --utc-offset"
        )
    return run.utc_offset, "taken to be the run's"


def _doubts(run: RunSteps, tower: Observations) -> list[str]:
    doubts = ["The run's weather is synthetic, so it cannot follow the tower step by step"] * run.synthetic
    if tower.position:
        apart = (np.subtract(tower.position, run.position) + 180.0) % 360.0 - 180.0
        if np.abs(apart).max() > SUSPECT_DEGREES:
            doubts.append(
                "The tower is at {:.2f}, {:.2f}, but the run at {:.2f}, {:.2f}".format(
                    *tower.position, *run.position
                )
            )
    return doubts


def compare(
    directory: Path, observations: Path, utc_offset: float | None = None, cell: int | None = None
) -> Comparison:
    """`utc_offset` is that of the observations' clock."""
    run, tower = read_run_steps(directory, cell), read_observations(observations)
    offset, reason = _tower_clock(run, tower, utc_offset)
    shared = align(run, tower, offset)
    if not set(run.fluxes) & set(tower.raw):
        raise InputError(f"{directory}: step.nc has none of {', '.join(tower.raw)}. Add them to output.step")
    model = {name: shared.from_run(values) for name, values in run.fluxes.items()}

    def paired(series: dict[str, Measured]) -> dict[str, Measured]:
        averaged = {name: shared.from_tower(series[name].values) for name in series if name in model}
        return {
            name: Measured(series[name].source, values)
            for name, values in averaged.items()
            if np.isfinite(values + model[name]).any()
        }

    raw, (corrected, correction) = paired(tower.raw), closure_corrected(tower)
    if not raw:
        raise InputError(
            f"{tower.where}: no interval of {shared.step} s within the run was wholly measured. "
            "Run other dates, or use the tower's step as time.step"
        )
    notices = tower.notices + _doubts(run, tower)
    if absent := [name for name in tower.raw if name not in model]:
        notices.append(f"To score {', '.join(absent)} too, add to output.step")
    if unmeasured := [name for name in tower.raw if name in model and name not in raw]:
        notices.append(f"The tower has no measurement of {', '.join(unmeasured)} during the run")
    if timed := next((name for name in SUSPECT_LAGS if name in raw), None):
        lag = best_lag(model[timed], raw[timed].values, shared.step)
        if abs(lag) >= SUSPECT_LAGS[timed]:
            notices.append(
                f"The tower's {timed} comes {abs(lag):g} h {'after' if lag > 0 else 'before'} the run's, so "
                f"the clocks may differ. If the tower's is UTC{offset + lag:+g}, pass --utc-offset={offset + lag:g}"
            )
    first, end = map(run.calendar.moment, (shared.starts[0], shared.starts[-1] + shared.step))
    clocks = (
        f"{first} to {end} (UTC{run.utc_offset:+g}), in steps of {shared.step} s. "
        f"The tower's clock is UTC{offset:+g}, {reason}."
    )
    return Comparison(
        observations.name + " (run on synthetic weather)" * run.synthetic,
        shared.starts,
        shared.step,
        run.calendar,
        run.utc_offset,
        {name: model[name] for name in raw},
        raw,
        paired(corrected),
        [clocks, correction],
        notices,
    )
