"""A run's burns, harvests, changes of land use and ignitions, handed to the kernel a month at a time."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from crownwise.engine.timeline import SECONDS_PER_DAY, Calendar, Moment, Timeline
from crownwise.errors import InputError
from crownwise.io.config.base import Section
from crownwise.io.config.disturbance import (
    Burn,
    BurnRecipe,
    Dated,
    Disturbance,
    Logging,
    LoggingRecipe,
    Transition,
)
from crownwise.io.config.forcing import Forcing
from crownwise.io.forcing.seasonal import SeasonalSeries
from crownwise.jit.records import Floats, Records
from crownwise.state.events import BURN, CONVERT, FOREST, IGNITE, LAND_USES, LOG, PASTURE, Event
from crownwise.state.parameters.declaration import suggestion

#: A table may ask for this much more of the cell than there is, since its figures are rounded.
ROUNDING = 1e-6
_NOTHING = Event.allocate(0)


@dataclass(frozen=True)
class Disturbances:
    given: Disturbance
    #: How to read a file of ignitions.
    forcing: Forcing
    host_harvests: bool
    #: Whether the land comes from a restart file, and whether the clock then starts anew.
    restarted: bool
    reset_clock: bool


def event_of(
    recipe: BurnRecipe | LoggingRecipe, names: Sequence[str], plants: Records, where: str
) -> Records:
    event = Event.allocate(1)
    event["source"] = LAND_USES.index(recipe.land) if recipe.land else FOREST
    if isinstance(recipe, Dated):
        event["area"] = recipe.area
    if isinstance(recipe, BurnRecipe):
        event["kind"], event["kill"] = BURN, recipe.kill
        event["intensity"], event["fuel_moisture"] = recipe.intensity, recipe.fuel_moisture
        return event
    woody = [name for name, plant in zip(names, plants, strict=True) if plant["woody"]]
    for name in recipe.pfts or ():
        if name not in woody:
            raise InputError(
                f"{where}.pfts: {name!r} is none of this run's woody types. {suggestion(name, woody)}"
            )
    event["kind"], event["types"][0, : len(names)] = LOG, [name in (recipe.pfts or woody) for name in names]
    event["least_dbh"], event["greatest_dbh"] = (
        recipe.min_dbh_cm / 100.0,
        (recipe.max_dbh_cm or np.inf) / 100.0,
    )
    event["fraction"], event["collateral"], event["mechanical"] = (
        recipe.fraction,
        recipe.collateral,
        recipe.mechanical,
    )
    event["carbon"] = (recipe.target_carbon or 0.0) if isinstance(recipe, Logging) else 0.0
    return event


def _precedence(change: Transition) -> tuple[int, int]:
    """Forest is cleared before any land joins it, so that the order of a table's rows changes nothing."""
    return ("secondary", "primary", "pasture", "cropland").index(change.from_), -LAND_USES.index(change.to)


def _is_among(entry: Section, saved: Iterable[Mapping[str, Any]], but: str = "") -> bool:
    """A key that an older config lacks makes no difference."""
    ours = entry.model_dump(mode="json", by_alias=True, warnings=False)
    return any(
        all(other.get(key, value) == value for key, value in ours.items() if key != but) for other in saved
    )


def _first_time(entry: Dated, calendar: Calendar, start: int) -> int | None:
    """When an entry first falls due from `start` on, if it does."""
    first = time = calendar.seconds(entry.date)
    years = 0
    while time < start and entry.every_years:
        years += entry.every_years
        time = calendar.years_later(first, years)
    return time if time >= start and not (entry.until and calendar.moment(time) > entry.until) else None


class Agenda:
    def __init__(self, plan: Disturbances, timeline: Timeline, names: Sequence[str], plants: Records) -> None:
        given, self._plan, self._timeline = plan.given, plan, timeline
        self._dated: dict[int, list[tuple[Dated, Records]]] = defaultdict(list)
        self._entries: dict[str, Burn | Logging] = {
            f"disturbance.{key}[{k}]": entry
            for key in ("logging", "burns")
            for k, entry in enumerate(getattr(given, key))
        }
        for where, entry in self._entries.items():
            self._dated[entry.date.month].append((entry, event_of(entry, names, plants, where)))

        changes = list(given.land_use.transitions) if given.land_use else []
        if given.land_use and given.land_use.path:
            from crownwise.io.forcing.transitions import read_transitions

            changes += read_transitions(given.land_use)
        self._transitions: dict[int, list[Transition]] = defaultdict(list)
        for change in sorted(changes, key=_precedence):
            self._transitions[change.year].append(change)
        #: The land uses that the config brings about.
        self._uses: set[str] = {change.to for change in changes if change.fraction}
        self._uses |= (
            {use for use, share in given.land_use.first.items() if share} if given.land_use else set()
        )
        self.farms = bool(self._uses & {"pasture", "cropland"})

        self._ignitions = None
        if not isinstance(given.ignitions, float | int):
            self._ignitions = SeasonalSeries("disturbance.ignitions", given.ignitions, plan.forcing, timeline)

    def check(self, patches: Records, now: int) -> list[str]:
        """Refuse what cannot happen on the land as it is now, and return notices of what will not."""
        areas = np.array(
            [np.sum(patches["area"] * (patches["use"] == use), axis=1) for use in range(len(LAND_USES))]
        )
        uses = self._uses | {use for use, area in zip(LAND_USES, areas, strict=True) if area.any()}
        uses |= {"secondary"} if self._plan.given.logging or self._plan.host_harvests else set()
        self._check_first(areas)
        return [*self._idle_entries(uses), *self._idle_transitions(), *self._check_transitions(areas, now)]

    def missed(self, earlier: Mapping[str, Any], now: int) -> Iterator[str]:
        """Notices of what is dated before a restart at `now`, and was not in the `earlier` run's config."""
        calendar, start, land_use = self._timeline.calendar, self._timeline.start, self._plan.given.land_use
        lost = f"before the restart at {calendar.moment(now)}, and the run that led to it had no such"
        for where, entry in self._entries.items():
            first = _first_time(entry, calendar, start)
            key = "burns" if isinstance(entry, Burn) else "logging"
            if first is not None and first < now and not _is_among(entry, earlier.get(key, ()), but="until"):
                yield f"{where}: {calendar.moment(first)} is {lost} entry, so it does not happen on that date"
        before = earlier.get("land_use") or {}
        if land_use:
            new_table = land_use.path and land_use.path.name != Path(before.get("path") or "").name
            changes = chain(*self._transitions.values()) if new_table else land_use.transitions
            years = [
                change.year
                for change in changes
                if start <= self._new_year(change.year) < now
                and not _is_among(change, before.get("transitions", ()))
            ]
            if years:
                yield f"disturbance.land_use: {max(years)} is {lost} transitions, so they are left out"

    def _new_year(self, year: int) -> int:
        return self._timeline.calendar.seconds(Moment(year, 1, 1))

    def _idle_entries(self, uses: set[str]) -> Iterator[str]:
        timeline = self._timeline
        for where, entry in self._entries.items():
            try:
                first = timeline.calendar.seconds(entry.date)
            except InputError as error:
                raise InputError(f"{where}.date: {error}") from None
            if first < timeline.start and not entry.every_years:
                yield f"{where}: {entry.date} is before the start, so it does not happen"
            if timeline.end is not None and first >= timeline.end:
                yield f"{where}: {entry.date} is after the run's last step"
            if entry.land and entry.land not in uses and not self._plan.restarted:
                yield f"{where}: this run has no {entry.land} land for it"

    def _idle_transitions(self) -> Iterator[str]:
        timeline, years = self._timeline, sorted(self._transitions)
        if early := [year for year in years if self._new_year(year) < timeline.start]:
            yield (
                f"disturbance.land_use: transitions up to {early[-1]} fall before the start, and are left out. "
                "land_use.first sets the shares that they led to"
            )
        if years and timeline.end is not None and self._new_year(years[0]) >= timeline.end:
            yield f"disturbance.land_use: the first transition, in {years[0]}, is after the run's last step"

    def _check_first(self, areas: Floats) -> None:
        land_use = self._plan.given.land_use
        if land_use and self._plan.restarted and self._plan.reset_clock:
            for use, share in land_use.first.items():
                if np.abs(areas[LAND_USES.index(use)] - share).max() > 2 * ROUNDING:
                    raise InputError(
                        f"disturbance.land_use.first: the restart file's share of {use} is not {share:g}. Give the run "
                        "that made it the same shares, or leave `first` out and list transitions in the first year"
                    )

    def _check_transitions(self, areas: Floats, now: int) -> list[str]:
        """Logging turns primary land to secondary unforeseeably, so after it either stands in for the other."""
        hosted = self._plan.host_harvests
        logged = 0 if hosted else min((cut.date.year for cut in self._plan.given.logging), default=np.inf)
        borrowed = []
        for year in sorted(self._transitions):
            for change in (
                self._transitions[year]
                if now <= self._new_year(year) < (self._timeline.end or np.inf)
                else ()
            ):
                source = LAND_USES.index(change.from_)
                pooled = year > logged and source < PASTURE
                held = (areas[:PASTURE].sum(axis=0) if pooled else areas[source]).min()
                if change.fraction > held + ROUNDING:
                    raise InputError(
                        f"disturbance.land_use: in {year}, {change.fraction:g} of the cell is to go from {change.from_} "
                        f"to {change.to}, but only {max(held, 0.0):.6g} is there. Fractions are shares of the whole cell"
                    )
                borrowed += [year] * bool(change.fraction > areas[source].min() + ROUNDING)
                areas[source] -= change.fraction
                areas[LAND_USES.index(change.to)] += change.fraction
        return [
            f"disturbance.land_use: from {year}, transitions count on land that logging shifts. "
            "Where one kind of forest runs short, the other is cleared"
            for year in borrowed[:1]
        ]

    def in_month(self, year: int, month: int) -> Records:
        """Land use comes first on its day, then logging, then burns."""
        calendar, events = self._timeline.calendar, []
        for change in self._transitions.get(year, ()) if month == 1 else ():
            events.append(event := Event.allocate(1))
            event["kind"], event["day"], event["area"] = CONVERT, 1, change.fraction
            event["source"], event["target"] = LAND_USES.index(change.from_), LAND_USES.index(change.to)
        for entry, event in self._dated.get(month, ()):
            passed, day = year - entry.date.year, min(entry.date.day, int(calendar.month_length(year, month)))
            repeats = entry.every_years and passed > 0 and passed % entry.every_years == 0
            if passed == 0 or (repeats and not (entry.until and Moment(year, month, day) > entry.until)):
                event["day"] = day
                events.append(event)
        if self._ignitions:
            days = np.arange(int(calendar.month_length(year, month)))
            events.append(event := Event.allocate(len(days)))
            before = np.maximum(
                calendar.month_start(year, month) + days - 1, self._timeline.start // SECONDS_PER_DAY
            )
            event["kind"], event["day"], event["ignitions"] = IGNITE, days + 1, self._ignitions(before)
        if not events:
            return _NOTHING
        return np.concatenate(events, out=Event.allocate(sum(map(len, events))))
