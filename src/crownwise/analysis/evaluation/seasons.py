"""Observed leaf dates beside those of the run's leaf area."""

from collections.abc import Iterator

import numpy as np

from crownwise.analysis.evaluation.matches import DateMatch, Match
from crownwise.analysis.evaluation.run_output import RunOutput
from crownwise.engine.timeline import SECONDS_PER_DAY
from crownwise.errors import InputError
from crownwise.io.observations.leaf_dates import LeafDates, ObservedDates
from crownwise.io.observations.site import ObservedSite
from crownwise.jit.records import Floats

METHOD = (
    "The model's dates are the ends of each year's longest spell with LAI above half of that year's range."
)
#: A year whose leaf area varies by less than this share of its peak has no season.
LEAST_RANGE = 0.2


def leafy_spell(lai: Floats) -> tuple[float, float]:
    """Its first and last day, from 0. Crossings are interpolated, so that a fit sees them move smoothly."""
    low, high = np.nanmin(lai), np.nanmax(lai)
    if high - low <= LEAST_RANGE * high:
        return 0.0, len(lai) - 1.0
    over = np.nan_to_num(lai - 0.5 * (low + high), nan=-0.5 * (high - low))
    firsts, stops = np.flatnonzero(np.diff(over > 0.0, prepend=False, append=False)).reshape(-1, 2).T
    longest = np.argmax(stops - firsts)
    first, last = firsts[longest], stops[longest] - 1
    early = over[first] / (over[first] - over[first - 1]) if first else 0.5
    late = over[last] / (over[last] - over[last + 1]) if last + 1 < len(lai) else 0.5
    return float(first + 0.5 - early), float(last - 0.5 + late)


def seasons_within(
    dates: LeafDates, site: ObservedSite, within: tuple[int, int]
) -> Iterator[tuple[int, int, int]]:
    """The dates whose whole year was run: each one's index, and its year's first day and the one after.

    A southern year runs from July.
    """
    calendar, month = site.calendar, 7 if site.position[0] < 0 else 1
    for k, (year, day) in enumerate(zip(dates.years, dates.days, strict=True)):
        when = calendar.month_start(year, 1) + day - 1
        year -= month > 1 and when < calendar.month_start(year, month)
        first, after = (int(calendar.month_start(year + later, month)) for later in (0, 1))
        covered = site.start <= (first + 1) * SECONDS_PER_DAY and (after - 1) * SECONDS_PER_DAY <= site.end
        if covered and within[0] <= when * SECONDS_PER_DAY < within[1]:
            yield k, first, after


def check_seasons(site: ObservedSite, observed: ObservedDates, within: tuple[int, int]) -> None:
    if not any(any(seasons_within(dates, site, within)) for dates in observed.dates):
        years = np.concatenate([dates.years for dates in observed.dates])
        raise InputError(
            f"{observed.where} covers {years.min()} to {years.max()}, and the run {site.period}: they do not "
            "overlap by a whole year. Run the observed years"
        )


def match_dates(
    run: RunOutput, site: ObservedSite, observed: ObservedDates, within: tuple[int, int], notices: list[str]
) -> list[Match]:
    check_seasons(site, observed, within)
    if not (lai := run.series("LAI", ("daily",))):
        raise InputError(f"{run.where}: leaf dates need LAI in output.daily")
    days, matches = lai.starts // SECONDS_PER_DAY, list[Match]()
    for dates in observed.dates:
        model = np.full(len(dates.days), np.nan)
        for k, first, after in seasons_within(dates, site, within):
            rows = np.flatnonzero((days >= first) & (days < after))
            ends = leafy_spell(lai.values[rows])
            model[k] = (
                days[rows[0]]
                + ends[dates.variable == "LeafFall"]
                - run.calendar.month_start(dates.years[k], 1)
                + 1
            )
            if ends == (0, len(rows) - 1):
                notices.append(
                    f"The run's leaf area has no season in {dates.years[k]}, so its dates are the year's ends"
                )
        if (kept := np.isfinite(model)).any():
            matches.append(
                DateMatch(dates.variable, dates.source, model[kept], dates.days[kept], dates.years[kept])
            )
    return matches
