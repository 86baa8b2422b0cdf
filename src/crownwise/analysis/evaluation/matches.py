"""One observed quantity beside the model's, and the score that its field uses."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from crownwise.analysis.evaluation.scores import kling_gupta, score
from crownwise.engine.timeline import SECONDS_PER_DAY, Calendar
from crownwise.io.observables import OBSERVABLES, Observable
from crownwise.io.observations.rates import Rate
from crownwise.io.observations.series import Measured
from crownwise.jit.records import Floats, Integers, Truths

Row = dict[str, Any]
#: A month counts if this share of it was measured.
FULL_MONTH = 0.8
FEWEST_MONTHS = 3
#: Less than this is no snow, in mm of water and in m of depth.
NO_SNOW = {"SWE": 1.0, "SnowDepth": 0.01}


@dataclass(frozen=True)
class Match:
    """`seen` is NaN wherever there is nothing to compare. `years` holds each value's, or 0 if it has many."""

    variable: str
    column: str
    model: Floats
    seen: Floats
    years: Integers

    @property
    def observable(self) -> Observable:
        return OBSERVABLES[self.variable]

    @property
    def paired(self) -> Truths:
        return np.isfinite(self.model + self.seen)

    @property
    def subset(self) -> str:
        return ""

    def only(self, kept: Truths) -> Self:
        return replace(self, seen=np.where(kept, self.seen, np.nan))

    def row(self, name: str, model: Floats, seen: Floats, value: float | None = None, **others: str) -> Row:
        """With no `value`, the score is the usual one of that name."""
        scores = score(model, seen)
        return (
            {"variable": self.variable, "against": "raw", "column": self.column, "unit": self.observable.unit}
            | scores._asdict()
            | {
                "subset": self.subset,
                "score": name,
                "value": getattr(scores, name.lower()) if value is None else value,
            }
            | others
        )

    def rows(self) -> list[Row]:
        return [self.row("RMSE", self.model, self.seen)]


@dataclass(frozen=True)
class SeriesMatch(Match):
    """Values are means over `step` seconds from `starts`, on the run's clock."""

    starts: Integers
    step: int
    calendar: Calendar
    #: Of a soil sensor, in m.
    depth: float | None
    southern: bool

    @property
    def subset(self) -> str:
        return "" if self.depth is None else f"{self.depth:g} m deep"

    def means(self, groups: Integers) -> tuple[Floats, Floats, Floats]:
        """The model's and the observed, and how many values each is of. Groups count from 0."""
        counts, model, seen = (
            np.bincount(groups[self.paired], values[self.paired], groups.max() + 1)
            for values in (np.ones(len(groups)), self.model, self.seen)
        )
        some = np.where(counts > 0, counts, np.nan)
        return model / some, seen / some, counts.astype(float)


@dataclass(frozen=True)
class FluxMatch(SeriesMatch):
    corrected: Measured | None = None

    def rows(self) -> list[Row]:
        rows = [self.row("NME", self.model, self.seen)]
        if (
            self.corrected
            and np.isfinite(closed := self.corrected.values + 0.0 * (self.seen + self.model)).any()
        ):
            rows.append(
                self.row("NME", self.model, closed, against="corrected", column=self.corrected.source)
            )
        return rows


@dataclass(frozen=True)
class MoistureMatch(SeriesMatch):
    def rows(self) -> list[Row]:
        """A sensor's offset is its own and its soil's, so the score leaves the bias out (Entekhabi et al. 2010)."""
        return [
            self.row(
                "unbiased RMSE", self.model, self.seen, float(np.std((self.model - self.seen)[self.paired]))
            )
        ]


@dataclass(frozen=True)
class FlowMatch(SeriesMatch):
    def monthly(self) -> tuple[Integers, Floats, Floats]:
        """Each month's first day, and its sums in mm. Those of a month with too many gaps are NaN."""
        year, month, _ = self.calendar.dates(self.starts // SECONDS_PER_DAY)
        numbers = 12 * (year - year[0]) + month - month[0]
        model, seen, counts = self.means(numbers)
        firsts = self.calendar.month_start(year[0], month[0] + np.arange(numbers[-1] + 2))
        days = np.where(
            counts * self.step >= FULL_MONTH * SECONDS_PER_DAY * np.diff(firsts), np.diff(firsts), np.nan
        )
        return firsts[:-1], model * days, seen * days

    def rows(self) -> list[Row]:
        _, model, seen = self.monthly()
        rows = []
        if np.isfinite(seen).sum() >= FEWEST_MONTHS:
            rows.append(
                self.row("KGE", model, seen, kling_gupta(model, seen), subset="monthly sums", unit="mm")
            )
        total = self.seen[self.paired].sum()
        ratio = self.model[self.paired].sum() / total if total else np.nan
        return [*rows, self.row("ratio", self.model, self.seen, ratio, subset="total")]


@dataclass(frozen=True)
class SnowMatch(SeriesMatch):
    def _winters(self) -> Floats:
        """As [model or seen, peak or melt-out or whether it came, winter].

        Melt-out is the first day without snow after the peak, or else the day after the winter's record.
        """
        days = self.starts // SECONDS_PER_DAY
        year, month, _ = self.calendar.dates(days)
        winters, least = year + (month >= (3 if self.southern else 9)), NO_SNOW[self.variable]
        found = []
        for winter in np.unique(winters[self.paired & (self.seen >= least)]):
            rows = np.flatnonzero(self.paired & (winters == winter))
            for values in (self.model[rows], self.seen[rows]):
                bare = rows[np.argmax(values) :][values[np.argmax(values) :] < least]
                day = days[bare[0]] if len(bare) else days[rows[-1]] + 1
                found.append((values.max(), day - self.calendar.month_start(winter, 1) + 1, len(bare) > 0))
        return np.array(found, float).reshape(-1, 2, 3).transpose(1, 2, 0)

    def rows(self) -> list[Row]:
        snowy = self.paired & (np.fmax(self.model, self.seen) >= NO_SNOW[self.variable])
        if not snowy.any():
            return super().rows()
        rows = [self.row("RMSE", self.model[snowy], self.seen[snowy], subset="with snow")]
        (model_peak, model_end, model_melted), (peak, end, melted) = self._winters()
        if len(peak):
            rows.append(self.row("ratio", model_peak, peak, model_peak.sum() / peak.sum(), subset="peak"))
        if (kept := melted > 0).any():
            name, late = (
                "days late" + ", at least" * (not model_melted[kept].all()),
                (model_end - end)[kept].mean(),
            )
            rows.append(
                self.row(name, model_end[kept], end[kept], late, subset="melt-out", unit="day of the year")
            )
        return rows


@dataclass(frozen=True)
class DateMatch(Match):
    def rows(self) -> list[Row]:
        return [self.row("RMSE in days", self.model, self.seen, score(self.model, self.seen).rmse)]


@dataclass(frozen=True)
class SizeMatch(Match):
    """The model's value is NaN for a rate of trees that it does not have."""

    rates: tuple[Rate, ...]

    @property
    def paired(self) -> Truths:
        return np.isfinite(self.seen)

    def rows(self) -> list[Row]:
        rows = []
        for k in np.flatnonzero(self.paired):
            rate, ratio = self.rates[k], self.model[k] / self.seen[k] if self.seen[k] > 0 else np.nan
            subset = ", ".join(filter(None, (rate.group, size_label(rate), period_label(rate))))
            row = self.row("ratio", self.seen[[k]], self.seen[[k]], ratio, subset=subset)
            rows.append(
                row | {"bias": self.model[k] - rate.value, "rmse": np.nan, "standard_error": rate.error}
            )
        return rows


def size_label(rate: Rate) -> str:
    if rate.variable == "Recruitment":
        return f"past {rate.least:g} cm"
    return f"{rate.least:g} to {rate.below:g} cm" if np.isfinite(rate.below) else f"from {rate.least:g} cm"


def period_label(rate: Rate) -> str:
    return " to ".join(dict.fromkeys(str(int(year)) for year in rate.period or ()))
