"""Observed series beside the run's."""

import numpy as np

from crownwise.analysis.evaluation.alignment import Alignment, align, best_lag
from crownwise.analysis.evaluation.closure import closure_corrected
from crownwise.analysis.evaluation.matches import (
    FlowMatch,
    FluxMatch,
    Match,
    MoistureMatch,
    SeriesMatch,
    SnowMatch,
)
from crownwise.analysis.evaluation.run_output import Modelled, RunOutput, outputs_for
from crownwise.engine.timeline import SECONDS_PER_DAY
from crownwise.io.observables import OBSERVABLES
from crownwise.io.observations.series import Measured, ObservedSeries
from crownwise.io.observations.site import ObservedSite

#: Hours of lag that point to a wrong clock. Heat storage can delay the other fluxes, but not radiation.
SUSPECT_LAGS = {"SWup": 1.0, "Rnet": 1.0, "Qh": 2.0, "Qle": 2.0, "NEE": 2.0}
SUSPECT_DEGREES = 0.5
#: A notice says so if less than this share of the measurements is used.
MOSTLY = 0.8
_KINDS: dict[str, type[SeriesMatch]] = {
    "Streamflow": FlowMatch,
    "SWE": SnowMatch,
    "SnowDepth": SnowMatch,
    "SoilMoist": MoistureMatch,
}


def streams_for(variable: str, observed: ObservedSeries) -> tuple[str, ...]:
    """The result files that can serve, best first."""
    if observed.clock.step == SECONDS_PER_DAY:  # a day's albedo is no mean of its steps'
        return ("daily",) if variable == "Albedo" else ("daily", "step")
    return ("step",) if OBSERVABLES[variable].kind == "flux" or variable == "Albedo" else ("step", "daily")


def _match(
    run: RunOutput,
    site: ObservedSite,
    seen: Measured,
    model: Modelled,
    shared: Alignment,
    corrected: Measured | None,
) -> SeriesMatch:
    years = run.calendar.dates(shared.starts // SECONDS_PER_DAY)[0]
    values = seen.variable, seen.source, shared.from_run(model.values), shared.from_file(seen.values), years
    axis = shared.starts, shared.step, run.calendar, seen.depth, site.position[0] < 0
    if OBSERVABLES[seen.variable].kind == "flux":
        closed = corrected and Measured(seen.variable, corrected.source, shared.from_file(corrected.values))
        return FluxMatch(*values, *axis, closed)
    return _KINDS.get(seen.variable, SeriesMatch)(*values, *axis)


def match_series(
    run: RunOutput, site: ObservedSite, observed: ObservedSeries, within: tuple[int, int], notices: list[str]
) -> list[Match]:
    corrected, matches = closure_corrected(observed)[0], list[Match]()
    absent: dict[str, list[str]] = {}
    for seen in observed.raw:
        streams = streams_for(seen.variable, observed)
        if not (model := run.series(seen.variable, streams, seen.depth)):
            absent.setdefault(streams[0], []).extend(outputs_for(seen.variable))
            continue
        shared = align(model.starts, model.step, run.calendar, observed, within)
        match = _match(run, site, seen, model, shared, corrected.get(seen.variable))
        if seen.variable == "SoilMoist":  # sensors miss ice, which the model's water includes
            warmth = run.series("SoilTemp", streams, seen.depth)
            if warmth and warmth.step == model.step:
                match = match.only(shared.from_run(warmth.values) > 0.0)
            else:
                notices.append(
                    "Frozen soil looks dry to a sensor. To leave it out, write SoilTemp beside SoilMoist"
                )
        measured = np.isfinite(seen.values[shared.from_file.interval >= 0]).sum()
        used = np.isfinite(shared.from_file(seen.values)).sum() * shared.from_file.rows_each
        if not measured:
            notices.append(f"{seen.source} has no measurement during the run")
        elif used < MOSTLY * measured:
            notices.append(
                f"{measured - used:,} values of {seen.source} are left out, as their intervals of {shared.step} s have gaps"
            )
        matches += [match] * bool(match.paired.any())
    for stream, names in absent.items():
        notices.append(f"To score more, add {', '.join(dict.fromkeys(names))} to output.{stream}")
    return matches


def describe_series(site: ObservedSite, observed: ObservedSeries, matches: list[Match]) -> list[str]:
    """How the clocks were matched and the fluxes corrected."""
    first = matches[0]
    assert isinstance(first, SeriesMatch)
    start, end = map(site.calendar.moment, (first.starts[0], first.starts[-1] + first.step))
    clocks = (
        f"{start} to {end} (UTC{site.utc_offset:+g}), in steps of {first.step} s. {observed.clock.reading}"
    )
    return [
        clocks,
        *[closure_corrected(observed)[1]] * any(match.variable in ("Qle", "Qh") for match in matches),
    ]


def doubt_series(site: ObservedSite, observed: ObservedSeries, matches: list[Match]) -> list[str]:
    doubts = [
        "The run's weather is synthetic, so it cannot follow the observations step by step"
    ] * site.synthetic
    if observed.position:
        apart = (np.subtract(observed.position, site.position) + 180.0) % 360.0 - 180.0
        if np.abs(apart).max() > SUSPECT_DEGREES:
            places = *observed.position, *site.position
            doubts.append(
                "The observations are from {:.2f}, {:.2f}, but the run is at {:.2f}, {:.2f}".format(*places)
            )
    fluxes = {match.variable: match for match in matches if isinstance(match, FluxMatch)}
    if timed := next((fluxes[name] for name in SUSPECT_LAGS if name in fluxes), None):
        lag = best_lag(timed.model, timed.seen, timed.step)
        if abs(lag) >= SUSPECT_LAGS[timed.variable]:
            offset = observed.clock.utc_offset + lag
            doubts.append(
                f"The tower's {timed.variable} comes {abs(lag):g} h {'after' if lag > 0 else 'before'} the run's, so the "
                f"clocks may differ. If the tower's is UTC{offset:+g}, set utc_offset to that (--utc-offset={offset:g})"
            )
    return doubts
