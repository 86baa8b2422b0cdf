"""Observed stems and their rates beside the run's, by size class and type."""

from collections.abc import Sequence

import numpy as np

from crownwise.analysis.evaluation.matches import Match, SizeMatch
from crownwise.analysis.evaluation.run_output import RunOutput, bounds_of
from crownwise.errors import InputError
from crownwise.io.config.observation import Observation
from crownwise.io.observables import of_kind
from crownwise.io.observations.census import in_years
from crownwise.io.observations.rates import ObservedRates, Rate
from crownwise.io.observations.site import ObservedSite
from crownwise.jit.records import Floats, Truths
from crownwise.state.setup import CAUSES

METHOD = "Each ratio is the model's value over the observed. The model's trees are classed by their size at the time."
DEATHS = tuple(f"Mortality{cause.title()}" for cause in CAUSES)
OUTPUTS = ("StemDensity", "MeanStemDensity", "DiameterGrowth", *DEATHS)
#: How far, in years, a count of stems may be from one of the run's, and how much of a rate's period must be run.
NEAR, LEAST_COVER = 0.55, 0.5


def _period(rate: Rate, span: tuple[float, float]) -> tuple[float, float] | None:
    """The part of a rate's period that lies in the run's `span`, if that is enough. The first state is not written."""
    first, last = rate.period or span
    if first == last:
        return (first, last) if span[0] + NEAR < first <= span[1] + NEAR else None
    shared = max(first, span[0]), min(last, span[1])
    return shared if shared[1] - shared[0] >= LEAST_COVER * (last - first) > 0 else None


def comparable(
    observed: ObservedRates,
    settings: Observation,
    site: ObservedSite,
    edges: Sequence[float],
    within: tuple[int, int],
    notices: list[str],
) -> list[tuple[Rate, tuple[float, float]]]:
    """The rates that a run with these size classes can give, each with its period."""
    span = float(in_years(site.calendar, within[0])), float(in_years(site.calendar, within[1]))
    wanted = [rate for rate in observed.rates if settings.wants(rate.variable)]
    timely = [(rate, period) for rate in wanted if (period := _period(rate, span))]
    if wanted and not timely:
        years = [int(year) for rate in wanted for year in rate.period or span]
        raise InputError(
            f"{observed.where} covers {min(years)} to {max(years)}, and the run {site.period}: they do not overlap "
            "enough. Run the observed years"
        )
    lacking = {edge for rate, _ in timely for edge in (rate.least, rate.below)} - {*edges, np.inf}
    if lacking:
        notices.append(
            f"To score every size class, add {', '.join(f'{edge:g}' for edge in sorted(lacking))} to output.size_classes_cm"
        )
    return [(rate, period) for rate, period in timely if not lacking & {rate.least, rate.below}]


class _Stand:
    """The run's yearly or monthly census, as [interval, type, size class]."""

    def __init__(self, run: RunOutput, site: ObservedSite) -> None:
        needed = set(OUTPUTS) - {"MeanStemDensity"}
        data = next(
            (run.streams[own] for own in ("monthly", "yearly") if needed <= set(run.streams.get(own, ()))),
            None,
        )
        if data is None:
            raise InputError(
                f"{run.where}: lacks the stems, growth and deaths by size. Set output.yearly to true"
            )
        self.edges: Floats = data["size_class"].values
        self._types, self._woody = np.array(list(site.types)), np.array(list(site.types.values()))
        self._starts, self._ends = in_years(run.calendar, bounds_of(data)).T
        self._stems, self._growth = data["StemDensity"].values, data["DiameterGrowth"].values
        self._deaths = np.sum([data[name].values for name in DEATHS], axis=0)
        if "MeanStemDensity" in data:
            self._mean_stems = data["MeanStemDensity"].values
        else:  # the first release did not write it
            self._mean_stems = 0.5 * (self._stems + np.concatenate([self._stems[:1], self._stems[:-1]]))

    def _sum(self, values: Floats, rate: Rate, sizes: Truths) -> Floats:
        types = np.isin(self._types, rate.types) if rate.types else self._woody
        return np.asarray(values[:, types][..., sizes].sum(axis=(1, 2)))

    def value(self, rate: Rate, period: tuple[float, float]) -> float:
        """Intervals count by the time that they share with the period."""
        sizes = (self.edges >= rate.least) & (self.edges < rate.below)
        if period[0] == period[1]:
            return float(np.interp(period[0], self._ends, self._sum(self._stems, rate, sizes)))
        years = np.maximum(np.minimum(self._ends, period[1]) - np.maximum(self._starts, period[0]), 0.0)
        if rate.variable == "Recruitment":
            return self._ingrowth(rate, years)
        grown = np.where(np.isnan(self._growth), 0.0, self._mean_stems)
        above, below = {
            "StemDensity": (self._mean_stems, None),
            "DiameterGrowth": (np.nan_to_num(self._growth) * grown, grown),
            "Mortality": (self._deaths, self._mean_stems),
        }[rate.variable]
        whole = years.sum() if below is None else years @ self._sum(below, rate, sizes)
        return float(years @ self._sum(above, rate, sizes) / whole) if whole > 0.0 else np.nan

    def _ingrowth(self, rate: Rate, years: Floats) -> float:
        """The stems that pass a diameter are the change in those above it, and those of them that died."""
        stems, deaths = (
            self._sum(values, rate, self.edges >= rate.least) for values in (self._stems, self._deaths)
        )
        passing = np.diff(stems) / (self._ends - self._starts)[1:] + deaths[1:]
        return float(np.average(passing, weights=years[1:])) if years[1:].any() else np.nan


def size_edges(run: RunOutput, site: ObservedSite) -> list[float]:
    return list(_Stand(run, site).edges.tolist())


def match_rates(
    run: RunOutput,
    site: ObservedSite,
    observed: ObservedRates,
    settings: Observation,
    within: tuple[int, int],
    notices: list[str],
) -> list[Match]:
    stand, matches = _Stand(run, site), list[Match]()
    rates = comparable(observed, settings, site, stand.edges.tolist(), within, notices)
    for variable in of_kind("stand"):
        if own := [(rate, period) for rate, period in rates if rate.variable == variable]:
            model, seen = np.array([(stand.value(rate, period), rate.value) for rate, period in own]).T
            kept = tuple(rate for rate, _ in own)
            matches.append(
                SizeMatch(variable, kept[0].source, model, seen, np.zeros(len(own), np.int64), kept)
            )
    return matches
