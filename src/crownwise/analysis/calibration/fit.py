"""A calibration from start to end: check, run as configured, search, and score before and after."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from crownwise.analysis.calibration.members import Members, label_of
from crownwise.analysis.calibration.misfit import Misfit, Term
from crownwise.analysis.calibration.parameters import Free, free_parameters, values_at
from crownwise.analysis.calibration.search import Search
from crownwise.analysis.calibration.sites import Site, Source, open_sites
from crownwise.analysis.calibration.uncertainty import estimates
from crownwise.analysis.evaluation.comparison import review
from crownwise.analysis.evaluation.matches import FluxMatch, Match, SizeMatch
from crownwise.driver.parallel.cluster import Pool
from crownwise.driver.run import naming_config, open_quietly
from crownwise.errors import InputError
from crownwise.io.config.load import changed_config
from crownwise.io.config.schema import Config
from crownwise.io.observations.leaf_dates import ObservedDates
from crownwise.io.observations.series import ObservedSeries
from crownwise.jit.records import Floats


@dataclass(frozen=True)
class Problem:
    config: Config
    path: Path
    sites: Sequence[Site]
    parameters: Sequence[Free]


@dataclass(frozen=True)
class Compared:
    """One file beside the site's run. `after` is None if the site fails with the fitted values."""

    source: Source
    before: Sequence[Match]
    after: Sequence[Match] | None


@dataclass(frozen=True)
class Fit:
    positions: Floats
    estimates: pd.DataFrame
    #: In the order of calibration.observations.
    compared: Sequence[Compared]
    failures: pd.DataFrame
    notices: Sequence[str]
    runs: int


def _observed_years(source: Source) -> set[int]:
    observed, site = source.observed, source.site
    years = set(range(site.calendar.moment(site.start).year, site.calendar.moment(site.end - 1).year + 1))
    if isinstance(observed, ObservedSeries):
        first, last = (observed.calendar.moment(start).year for start in observed.clock.starts[[0, -1]])
        return years & set(range(first, last + 1))
    return (
        years & {int(year) for own in observed.dates for year in own.years}
        if isinstance(observed, ObservedDates)
        else set()
    )


def pose(config: Config, path: Path) -> Problem:
    """Every fault that can be found without a run is raised here."""
    sites, left_out = open_sites(config, path), set(config.calibration.leave_out_years)
    with naming_config(config.origin):
        parameters = free_parameters(config.calibration.parameters, sites)
        years = [(source.target.fit, _observed_years(source)) for site in sites for source in site.sources]
        if unseen := left_out.difference(*(own for _, own in years)):
            raise InputError(
                f"calibration.leave_out_years: no series or leaf date within the run is of {min(unseen)}"
            )
        if all(own and own <= left_out for fit, own in years if fit):
            raise InputError("calibration.leave_out_years leaves nothing to fit to")
    for site in sites:
        values = values_at(site.type_names, parameters, [free.position(free.start) for free in parameters])
        open_quietly(changed_config(site.lean, values, site.config.origin))
    return Problem(config, path, sites, parameters)


def _against(match: Match, source: Source) -> Match:
    if (
        not isinstance(match, FluxMatch)
        or source.target.against == "raw"
        or match.variable not in ("Qle", "Qh")
    ):
        return replace(match, corrected=None) if isinstance(match, FluxMatch) else match
    if not match.corrected:
        raise InputError(
            f"{source.target.path}: its {match.variable} cannot be corrected for closure. Leave out `against`"
        )
    return replace(match, seen=match.corrected.values, corrected=None)


def calibrate(
    problem: Problem,
    pool: Pool,
    store: Path,
    say: Callable[[str], object],
    progress: Callable[[int, int], object],
) -> Fit:
    """Finished runs are kept in `store`. `say` is told of each step of the search."""
    settings, sites = problem.config.calibration, problem.sites
    members, terms, before = Members(sites, problem.parameters, pool, store, progress), [], {}
    notices = [notice for site in sites for notice in site.notices]
    for number, (site, found) in enumerate(zip(sites, members.as_configured(), strict=True)):
        for k, (source, (matches, unmatched)) in enumerate(zip(site.sources, found, strict=True)):
            notices += [*unmatched, *review(source.site, source.observed, matches)[1]]
            before[number, k] = [_against(match, source) for match in matches]
            if unused := set(source.target.errors) - {match.variable for match in matches}:
                raise InputError(
                    f"{source.target.path}: has no {min(unused)} to fit, so leave it out of `errors`"
                )
            terms += [
                Term(
                    number,
                    k,
                    match.only(~np.isin(match.years, settings.leave_out_years)),
                    source.target.errors.get(match.variable),
                )
                for match in before[number, k]
                if source.target.fit
            ]
    if settings.leave_out_years and any(isinstance(term.match, SizeMatch) for term in terms):
        notices.append(
            "leave_out_years does not apply to trees, whose rates span years. Use `first`, `last` or `fit` there"
        )
    misfit = Misfit(terms)
    if not misfit.sites:
        raise InputError(f"{problem.config.origin}: no measured value is left to fit to")
    for notice in dict.fromkeys(notices):
        say(f"Note: {notice}")

    optimum = Search(problem.parameters, members, misfit, say).optimum(settings)
    table, warnings = estimates(problem.parameters, optimum, misfit.spells)
    members.run([optimum.positions], range(len(sites)))
    compared = []
    for (number, k), matches in before.items():
        outcome = (members.outcomes(optimum.positions, [number]) or {}).get(number)
        after = [replace(match, model=outcome[label_of(k, match)]) for match in matches] if outcome else None
        compared.append(Compared(sites[number].sources[k], matches, after))
    order = [id(target) for target in settings.observations]
    compared.sort(key=lambda each: order.index(id(each.source.target)))
    failures = pd.DataFrame([members.failures[path] for path in sorted(members.failures)])
    if len(failures):
        warnings.append(
            f"{len(failures)} of the runs failed, and the search went on without them. One said: {failures['failure'][0]}"
        )
    return Fit(optimum.positions, table, compared, failures, warnings, members.runs)
