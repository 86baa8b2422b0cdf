"""A run beside one file of observations."""

from crownwise.analysis.evaluation import demography, seasons
from crownwise.analysis.evaluation.census_rates import rates_of
from crownwise.analysis.evaluation.matches import Match
from crownwise.analysis.evaluation.run_output import RunOutput
from crownwise.analysis.evaluation.series import describe_series, doubt_series, match_series
from crownwise.errors import InputError
from crownwise.io.config.observation import Observation
from crownwise.io.observations.census import ObservedCensuses
from crownwise.io.observations.leaf_dates import ObservedDates
from crownwise.io.observations.read import Observed
from crownwise.io.observations.series import ObservedSeries
from crownwise.io.observations.site import ObservedSite


def window(site: ObservedSite, settings: Observation) -> tuple[int, int]:
    """The part of the run that is compared, in seconds since 1970."""
    first = max(site.calendar.seconds(settings.first), site.start) if settings.first else site.start
    last = min(site.calendar.seconds(settings.last), site.end) if settings.last else site.end
    if first >= last:
        raise InputError(
            f"{settings.path}: `first` and `last` leave nothing of the run, which is from {site.period}"
        )
    return first, last


def compare(
    run: RunOutput, site: ObservedSite, observed: Observed, settings: Observation
) -> tuple[list[Match], list[str]]:
    """The matches, and notices of what could not be matched."""
    if isinstance(observed, ObservedCensuses):
        observed = rates_of(observed, demography.size_edges(run, site))
    notices, within = list[str](), window(site, settings)
    if isinstance(observed, ObservedSeries):
        matches = match_series(run, site, observed, within, notices)
    elif isinstance(observed, ObservedDates):
        matches = seasons.match_dates(run, site, observed, within, notices)
    else:
        matches = demography.match_rates(run, site, observed, settings, within, notices)
    if not matches:
        raise InputError(". ".join([f"{run.where}: has nothing to set beside {observed.where}", *notices]))
    matched = {match.variable for match in matches}
    if lacking := [name for name in settings.variables or () if name not in matched]:
        notices.append(f"{', '.join(lacking)} cannot be scored from {observed.where}")
    return matches, list(dict.fromkeys([*observed.notices, *notices]))


def review(site: ObservedSite, observed: Observed, matches: list[Match]) -> tuple[list[str], list[str]]:
    """The method in words, and notices of what looks wrong."""
    if isinstance(observed, ObservedSeries):
        return describe_series(site, observed, matches), doubt_series(site, observed, matches)
    return [seasons.METHOD if isinstance(observed, ObservedDates) else demography.METHOD], []
