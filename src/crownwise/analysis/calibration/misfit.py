"""How far a run is from the observations, in units of their errors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from crownwise.analysis.calibration.members import Outcome, label_of
from crownwise.analysis.evaluation.matches import FEWEST_MONTHS, FlowMatch, Match, SeriesMatch, SizeMatch
from crownwise.engine.timeline import SECONDS_PER_DAY
from crownwise.jit.records import Floats, Integers

#: A record is cut into about this many spells of whole days, whose errors are taken to be independent.
SPELLS = 36
#: The model's own error in the rate of a size class, as a share: cohorts cross the classes' edges whole.
COHORT_ERROR = 0.1


@dataclass(frozen=True)
class Term:
    """One quantity of one file, with only the values that are fitted. `error` is the user's, if given."""

    site: int
    source: int
    match: Match
    error: float | None

    def differences(self, model: Floats) -> tuple[Floats, Floats, Integers]:
        """The model less the observed, the least error of each, and a number for its spell."""
        match, least = replace(self.match, model=model), self.error or self.match.observable.least_error
        if isinstance(match, SizeMatch):
            return self._ratios(match)
        kept, apart = self.match.paired, model - match.seen
        if not isinstance(match, SeriesMatch):
            return apart[kept], np.full(kept.sum(), least), match.years[kept]
        days = match.starts // SECONDS_PER_DAY
        spell = np.ptp(days) // SPELLS + 1
        if (
            isinstance(match, FlowMatch)
            and np.isfinite((monthly := match.monthly())[2]).sum() >= FEWEST_MONTHS
        ):
            days, apart, kept = monthly[0], monthly[1] - monthly[2], np.isfinite(monthly[2])
        return apart[kept], np.full(kept.sum(), least), days[kept] // spell

    def _ratios(self, match: SizeMatch) -> tuple[Floats, Floats, Integers]:
        """Rates differ by factors, so this is the log of their ratio, but linear within an error of zero."""
        errors = np.nan_to_num([self.error or rate.error for rate in match.rates])
        knee, kept = (
            np.maximum(errors, match.observable.least_error),
            match.paired & ((match.seen != 0) | (errors > 0)),
        )
        apart = np.arcsinh(np.nan_to_num(match.model) / knee) - np.arcsinh(match.seen / knee)
        least = np.hypot(errors / np.hypot(match.seen, knee), COHORT_ERROR * (not self.error))
        classes = np.unique([rate.least for rate in match.rates], return_inverse=True)[1]
        return apart[kept], least[kept], classes[kept]

    def weights(self, model: Floats) -> Floats:
        """Errors grow to the size of the misfit, unless the user gave them.

        Errors that persist tell less than their number, by the variance of their sums over spells.
        """
        apart, least, spells = self.differences(model)
        scaled = apart / least
        squares = np.sum(scaled**2)
        spread = 1.0 if self.error else max(squares / len(scaled), 1.0)
        sums = np.bincount(np.unique(spells, return_inverse=True)[1], scaled)
        persistence = max(np.sum(sums**2) / squares, 1.0) if squares else 1.0
        return np.asarray(1.0 / (least * np.sqrt(spread * persistence)))


class Misfit:
    def __init__(self, terms: Sequence[Term]) -> None:
        parts = [(term, term.differences(term.match.model)[2]) for term in terms]
        self._terms = [term for term, spells in parts if len(spells)]
        self.sites = sorted({term.site for term in self._terms})
        self._weights = [term.weights(term.match.model) for term in self._terms]
        keys = np.concatenate(
            [np.column_stack(np.broadcast_arrays(term.site, term.source, spells)) for term, spells in parts]
        )
        #: For each residual, a number that it shares with those of the same file and spell.
        self.spells: Integers = np.unique(keys, axis=0, return_inverse=True)[1].ravel()

    def _models(self, outcomes: Mapping[int, Outcome]) -> list[Floats]:
        return [
            outcomes[term.site].get(label_of(term.source, term.match), np.nan * term.match.model)
            for term in self._terms
        ]

    def reweigh(self, outcomes: Mapping[int, Outcome]) -> None:
        self._weights = [
            term.weights(model) for term, model in zip(self._terms, self._models(outcomes), strict=True)
        ]

    def residuals(self, outcomes: Mapping[int, Outcome]) -> Floats:
        parts = zip(self._terms, self._models(outcomes), self._weights, strict=True)
        return np.concatenate([weights * term.differences(model)[0] for term, model, weights in parts])
