"""The least misfit: a Latin hypercube finds a place to start, and SciPy's trust-region least squares descends."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.stats import qmc

from crownwise.analysis.calibration.members import Members
from crownwise.analysis.calibration.misfit import Misfit
from crownwise.analysis.calibration.parameters import Free
from crownwise.errors import CrownwiseError
from crownwise.io.config.calibration import Calibration
from crownwise.jit.records import Floats

#: How far from its start a parameter is sampled, unless it has bounds of its own. All these are positions.
REACH = 1.5
#: Half the width of each descent's differences. They are wide, to see past the small jumps of days and cohorts.
DIFFERENCES = (0.2, 0.1, 0.1, 0.1)
#: Gains in the misfit that end a descent, and the search. A gain of 1 is a move of one standard deviation.
STALLED, SETTLED = 0.2, 1.0


@dataclass(frozen=True)
class Optimum:
    """The rows of `residuals` and `slopes` are the observations', and then two of priors for each parameter."""

    positions: Floats
    residuals: Floats
    slopes: Floats
    settled: bool


class Search:
    def __init__(
        self, parameters: Sequence[Free], members: Members, misfit: Misfit, say: Callable[[str], object]
    ) -> None:
        self._parameters, self._members, self._misfit, self._say = parameters, members, misfit, say
        self._start = np.array([free.position(free.start) for free in parameters])
        self._low, self._high = np.array([list(map(free.position, free.bounds)) for free in parameters]).T

    def residuals(self, positions: Floats) -> Floats:
        """Infinite if a run fails. A faint pull toward the start keeps what the data cannot see from wandering."""
        outcomes = self._members.outcomes(positions, self._misfit.sites)
        seen = (
            np.full(len(self._misfit.spells), np.inf)
            if outcomes is None
            else self._misfit.residuals(outcomes)
        )
        priors = [
            (free.value(at) - free.prior.mean) / free.prior.sd if free.prior else 0.0
            for free, at in zip(self._parameters, positions, strict=True)
        ]
        pull = (positions - self._start) / (self._high - self._low)
        return np.concatenate([np.where(np.isnan(seen), np.inf, seen), priors, pull])

    def _cost(self, positions: Floats) -> float:
        return float(np.sum(self.residuals(positions) ** 2))

    def slopes(self, positions: Floats, difference: float) -> Floats:
        """Central differences, run as one batch. They are one-sided at a bound, or beside a run that fails."""
        shifts = difference * np.eye(len(positions))
        pairs = np.clip(positions + np.stack([-shifts, shifts], axis=1), self._low, self._high)
        self._members.run(list(pairs.reshape(-1, len(positions))), self._misfit.sites)
        columns = []
        for k, pair in enumerate(pairs):
            (below, low), (above, high) = (
                (at[k], found)
                if np.isfinite(found := self.residuals(at)).all()
                else (positions[k], self.residuals(positions))
                for at in pair
            )
            columns.append((high - low) / ((above - below) or 1.0))
        return np.column_stack(columns)

    def _report(self, stage: str, positions: Floats) -> None:
        values = ", ".join(
            f"{free.name} {free.value(at):.4g}" for free, at in zip(self._parameters, positions, strict=True)
        )
        self._say(
            f"{stage}, after {self._members.runs} runs: misfit {self._cost(positions):,.1f} at {values}"
        )

    def _best_sample(self, settings: Calibration) -> Floats:
        reach = np.array([np.inf if free.bounds_given else REACH for free in self._parameters])
        low, high = np.maximum(self._start - reach, self._low), np.minimum(self._start + reach, self._high)
        shares = qmc.LatinHypercube(len(low), rng=settings.seed).random(settings.samples * len(low))
        trials = [self._start, *(low + (high - low) * shares)]
        self._members.run(trials, self._misfit.sites)
        best = min(trials, key=self._cost)
        if np.isinf(self._cost(best)):
            cause = next((failure["failure"] for failure in self._members.failures.values()), "")
            raise CrownwiseError(f"No trial within the bounds could be run and scored. {cause}")
        return best

    def _descend(self, origin: Floats, difference: float, stage: str, iterations: int) -> tuple[Floats, bool]:
        """Where it ends, and whether that was before its last step."""

        def slopes(shift: Floats) -> Floats:
            self._report(stage, origin + shift)
            return self.slopes(origin + shift, difference)

        # SciPy's first step is as long as the first point is far from zero, so that point is made zero.
        found = least_squares(
            lambda shift: self.residuals(origin + shift),
            np.zeros(len(origin)),
            slopes,
            (np.minimum(self._low - origin, -1e-8), np.maximum(self._high - origin, 1e-8)),
            ftol=STALLED / max(self._cost(origin), 10.0),
            xtol=0.02,
            max_nfev=iterations + 1,
        )
        return np.clip(origin + found.x, self._low, self._high), found.status > 0

    def _reweigh(self, positions: Floats) -> None:
        self._misfit.reweigh(self._members.outcomes(positions, self._misfit.sites) or {})

    def optimum(self, settings: Calibration) -> Optimum:
        """The errors are estimated anew for each descent, until that no longer moves the answer."""
        positions, settled = self._best_sample(settings), False
        for number, difference in enumerate(DIFFERENCES, 1):
            self._reweigh(positions)
            before, (positions, ended) = (
                positions,
                self._descend(positions, difference, f"Descent {number}", settings.iterations),
            )
            if settled := bool(number > 1 and ended and self._cost(before) - self._cost(positions) < SETTLED):
                break
        self._reweigh(positions)
        felt = self.slopes(positions, DIFFERENCES[-1])[: len(self._misfit.spells)].any(axis=0)
        expected = [free.position(free.prior.mean if free.prior else free.start) for free in self._parameters]
        positions = min(np.where(felt, positions, expected), positions, key=self._cost)
        return Optimum(positions, self.residuals(positions), self.slopes(positions, DIFFERENCES[-1]), settled)
