"""A model with its weather and its output, moving through time."""

import contextlib
import copy
import functools
import math
import time
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from crownwise.driver.assembly.build import Assembly
from crownwise.driver.assembly.first_state import set_clocks
from crownwise.driver.notices import EXCESS_ORDER, clock_notices, run_notices
from crownwise.driver.spin_up import SpinUp, leap_to_steady_state, settle_carbon
from crownwise.engine.budgets import check_budgets
from crownwise.engine.model import Model, Stepper, Tape
from crownwise.engine.timeline import SECONDS_PER_DAY
from crownwise.errors import CallOrderError, InputError
from crownwise.io.output.plan import OutputPlan
from crownwise.jit.records import Record, Records
from crownwise.state.events import Event
from crownwise.state.parameters.soils import SoilProfile
from crownwise.state.setup import Setup

if TYPE_CHECKING:
    from crownwise.io.output.recorder import Recorder
    from crownwise.io.output.stream import Bookmark, Stream

#: The least time on the wall between restart files that the config did not ask for (s).
LEAST_PAUSE = 30.0
_NO_WEATHER, _NO_SLOTS = np.empty((0, 0, 0)), np.empty(0, np.int64)


def _checksum(kind: type[Record], records: Records) -> list[int]:
    """Field by field, since the padding between them holds whatever was in memory."""
    return [zlib.crc32(view.tobytes()) for _, _, view in kind.walk(records)]


@dataclass(frozen=True, repr=False)
class Snapshot:
    """A copy of a simulation's whole state. `kind` tells which simulations it fits."""

    kind: tuple[object, ...]
    now: int
    ahead: float
    open_step: Records | None
    arrays: list[bytes]
    bookmarks: dict[Path, "Bookmark"]


class Simulation:
    """Time is cut into legs, which end wherever Python has work: a new month, new weather or a full tape.

    Where the legs end has no effect on the results.
    """

    def __init__(self, assembly: Assembly, spin_up: SpinUp, output: OutputPlan) -> None:
        self.spin_up, self.output = spin_up, output
        self.model, self.timeline, self.feed = assembly.model, assembly.timeline, assembly.feed
        self.notices, self.agenda = assembly.notices, assembly.agenda
        self._first_stores = assembly.first_stores
        #: Told of each notice that arises during the run.
        self.announce: Callable[[str], object] = lambda notice: None
        #: Entered while the kernels run, which touch no file.
        self.in_kernels: contextlib.AbstractContextManager[object] = contextlib.nullcontext()
        self.writes_restarts = True
        self._excess_orders = (
            self.model.cells["excess_order"] if self.model.setup["daily_events"][0] else None
        )
        self._seconds = self.timeline.step
        self._end = math.inf if self.timeline.end is None else self.timeline.end
        self._events = Event.allocate(0)
        self.recorder: Recorder | None = None
        self.spinup_cycles = 1
        self._configured_plants = self.model.plants.copy()
        self._tape = Tape.blank(_NO_SLOTS, _NO_SLOTS, len(self.model.cells), 31, self.timeline.steps_per_day)
        self._weather, self._month_end, self._ends_year = _NO_WEATHER, 0, False
        self._trial: tuple[Model, Stepper] | None = None
        #: True while the state and the clock may disagree. If it stays so, a step was cut short.
        self._torn = False
        self._saved_at = time.monotonic()
        self.jump(self.timeline.start)

    def jump(self, now: int) -> None:
        """Move Python's clock, in seconds since 1970, to where the state is."""
        self.now = self._leg_start = self._leg_end = now
        self._restart_due = now
        #: How far a host's clock is past `now` (s), and each cell's OpenStep while that is inside a step.
        self.ahead = 0.0
        self.open_step: Records | None = None

    @property
    def steps_left(self) -> int | None:
        return None if self.timeline.end is None else (self.timeline.end - self.now) // self.timeline.step

    def begin(
        self, streams: Mapping[str, Sequence[str]] | None, on_year: Callable[[], object] = lambda: None
    ) -> None:
        """Spin up, calling `on_year` after each year of it. Then write these streams and restart files, if any."""
        # Made first, so that a fault in the output's settings does not wait for the spin-up.
        recorder = None if streams is None else self._open_recorder(streams)
        try:
            self._spin_up(on_year)
        except BaseException:
            if recorder:
                recorder.discard()
            raise
        if recorder:
            self.recorder, self._tape = recorder, recorder.tape

    def _open_recorder(self, streams: Mapping[str, Sequence[str]], spared: Sequence[Path] = ()) -> "Recorder":
        from crownwise.io.output.recorder import Recorder

        return Recorder(self.output, streams, self.model, self.timeline, self.now, self.notices, spared)

    def _spin_up(self, on_year: Callable[[], object]) -> None:
        """Live through the years before the start with the stand held as it is."""
        if not self.spin_up.years:
            return
        model, held = self.model, self.model.setup["hold_stand"][0]
        model.setup["hold_stand"] = 1
        self._live_years_before_start(on_year)
        if self.spin_up.steady:
            live_cycle = functools.partial(self._live_years_before_start, on_year)
            self.spinup_cycles = 1 + settle_carbon(model, live_cycle, self.spin_up.drift)
        model.setup["hold_stand"] = held
        model.patches["cohorts"]["margin"] = 0.0
        self.start_anew(self.timeline.start)

    def _live_years_before_start(self, on_year: Callable[[], object]) -> None:
        calendar, start, years = self.timeline.calendar, self.timeline.start, self.spin_up.years
        self.start_anew(calendar.years_later(start, -years))
        for years_left in reversed(range(years)):
            self.advance((calendar.years_later(start, -years_left) - self.now) // self.timeline.step)
            on_year()
            if self.spin_up.leaps and years_left == years // 2:
                self.model.patches["exposure"] = 0
                halfway = self.model.patches.copy()
        if self.spin_up.leaps:
            leap_to_steady_state(self.model, halfway)

    def start_anew(self, now: int) -> None:
        """Keep the state, but move it to another time and open the books afresh."""
        self.jump(now)
        set_clocks(self.model, self.timeline, now)
        self.model.prepare()
        self.model.reset_budgets()

    def check_can_advance(self, steps: int) -> None:
        end = self.timeline.end
        if end is not None and self.now + steps * self.timeline.step > end:
            raise CallOrderError(
                f"The run ends at {self.timeline.calendar.moment(end)}. Set time.end or time.years to go further."
            )
        self._refuse_if_torn()

    def advance(self, steps: int, saves_restarts: bool = True) -> None:
        step, new_call = self.timeline.step, True
        self.check_can_advance(steps)
        while steps:
            if self.now == self._leg_end:
                self._begin_leg()
            now, since = self.now, self._leg_start
            count = min(steps, (self._leg_end - now) // step)
            self._torn = True
            with self.in_kernels:
                self._step(
                    (now - since) // step, now // SECONDS_PER_DAY - since // SECONDS_PER_DAY, count, new_call
                )
            self.now += count * step
            steps, new_call = steps - count, False
            if at_leg_end := self.now == self._leg_end:
                self._end_leg()
            self._torn = False
            if at_leg_end:
                for notice in run_notices(self.model, self.feed is None):
                    self._notice(notice)
            if self._excess_orders is not None and self._excess_orders.any():
                self._notice(EXCESS_ORDER)
            if saves_restarts:
                self.save_restart_if_due()

    def step(self) -> None:
        """`advance(1)`, which is far quicker for the many steps that leave Python nothing else to do."""
        now, since = self.now, self._leg_start
        later = now + self._seconds
        if later < self._leg_end and later <= self._end and not self._torn:
            self._torn = True
            self._step(
                (now - since) // self._seconds, now // SECONDS_PER_DAY - since // SECONDS_PER_DAY, 1, True
            )
            self.now, self._torn = later, False
            if self._excess_orders is not None and self._excess_orders.any():
                self._notice(EXCESS_ORDER)
        else:
            self.advance(1)

    def try_step(self, inputs: Records) -> Records:
        """The cells as they would be after one step with these inputs, until the next trial. Nothing here changes."""
        if self.now == self._leg_end:
            self._begin_leg()
        row = (self.now - self._leg_start) // self.timeline.step
        if self._trial is None:
            twin, rows = self.model.twin(), (self._leg_end - self._leg_start) // self.timeline.step
            tape = Tape.blank(_NO_SLOTS, _NO_SLOTS, len(twin.cells), 1, rows)
            self._trial = twin, twin.stepper(self._weather, self._events, tape)
        twin, step = self._trial
        self.model.copy_state(twin)
        twin.cells["inputs"] = inputs
        step(row, 0, 1, True)
        return twin.cells

    def save_restart_if_due(self) -> None:
        if self.recorder and self.now == self._restart_due and self._restart_pays():
            self.save_restart(self.output.restart_path)

    def give_way_to(self, fresh: "Simulation", streams: Mapping[str, Sequence[str]] | None) -> None:
        """Before any step: begin another simulation in this one's place, with what a host has done to this one."""
        fresh.announce = self.announce
        fresh.begin(None)
        if self.recorder and streams is not None:
            self._torn = True  # if the new files cannot be made, this one must not run on without any
            self.recorder.discard()
            self.recorder = None
            fresh.recorder = fresh._open_recorder(streams, [self.output.restart_path.resolve()])
            fresh._tape = fresh.recorder.tape
        if (self.model.plants != fresh.model.plants).any():
            fresh.change_plants(self.model.plants)
        fresh.model.plants = self.model.plants  # a host may hold pointers into it
        fresh.model.cells["taken_over"] = self.model.cells["taken_over"]

    def change_plants(self, plants: Records) -> None:
        untouched = self.now == self.timeline.start and not (self.spin_up.years or self.output.restarted_from)
        (self._first_stores if untouched else self.model).change_plants(plants)

    def _notice(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)
            for stream in self._streams():
                stream.add_notice(notice)
            self.announce(notice)

    def _restart_pays(self) -> bool:
        """Writing the file takes as long as simulating a stand for years, so a quick run does so only if asked."""
        overdue = time.monotonic() > self._saved_at + LEAST_PAUSE
        return self.writes_restarts and (self.output.restart_period_given or overdue)

    def _refuse_if_torn(self) -> None:
        if self._torn:
            raise CallOrderError(
                "An earlier step failed or was cut short. Restore a snapshot, or restart from a file."
            )

    def _begin_leg(self) -> None:
        year, month, _, _ = self.timeline.calendar.moment(self.now)
        self._month_end = self.timeline.calendar.month_end(self.now)
        self._ends_year, self._events = month == 12, self.agenda.in_month(year, month)
        ends = [self._month_end]
        if self.recorder:
            if self.now >= self._restart_due:
                self._restart_due = self.timeline.next_multiple(self.now, *self.output.restart_period)
            ends += [self._restart_due, (self.now // SECONDS_PER_DAY + self.recorder.days) * SECONDS_PER_DAY]
        if self.feed:
            self._weather = self.feed.ahead(self.now)
            ends.append(self.now + len(self._weather) * self.timeline.step)
        self._step, self._trial = self.model.stepper(self._weather, self._events, self._tape), None
        self._leg_start, self._leg_end = self.now, min(ends)

    def _end_leg(self) -> None:
        model, since = self.model, self._leg_start
        self._leg_start = self._leg_end = self.now
        if self.now == since:
            return
        if self.recorder:
            self.recorder.read_tape(since, self.now)
        if self.now != self._month_end:
            return
        self.check()
        if self.recorder:
            self.recorder.end_interval("monthly", self.now, model.month_tally)
        model.year_tally += model.month_tally
        model.month_tally[:], model.cells["this_month"] = 0.0, 0
        if self._ends_year:
            if self.recorder:
                self.recorder.end_interval("yearly", self.now, model.year_tally)
            model.year_tally[:], model.cells["this_year"] = 0.0, 0

    def check(self) -> None:
        model = self.model
        model.describe()
        check_budgets(
            model.cells,
            model.conditions,
            model.setup[0],
            lambda: str(self.timeline.calendar.moment(self.now)),
        )

    def save_restart(self, path: Path) -> None:
        """The output goes to disk first, so that it is never behind the restart file."""
        from crownwise.io.output.restart import write_restart

        self._refuse_if_torn()
        self._end_leg()
        self.check()
        for stream in self._streams():
            stream.flush()
        write_restart(
            path,
            self.model,
            self.timeline,
            self.now,
            self.open_step,
            self._configured_plants,
            self.output.provenance("restart", self.notices) | {"host_settings": self.output.host_settings},
        )
        self._saved_at = time.monotonic()

    def _streams(self) -> list["Stream"]:
        return list(self.recorder.streams.values()) if self.recorder else []

    def _kind(self) -> tuple[object, ...]:
        model = self.model
        return (
            self.timeline,
            model.type_names,
            _checksum(Setup, model.setup),
            model.cell_numbers.tobytes(),
            model.patches.shape,
            _checksum(SoilProfile, model.soils),
            *(model.cells[name].tobytes() for name in ("latitude", "longitude", "elevation")),
        )

    def _memory(self) -> list[Records]:
        return [*self.model.memory(), self._first_stores.bare.reshape(-1).view(np.uint8)]

    def snapshot(self) -> Snapshot:
        self._refuse_if_torn()
        self._end_leg()
        arrays = [array.tobytes() for array in self._memory()]
        bookmarks = {stream.path: stream.bookmark() for stream in self._streams()}
        return Snapshot(self._kind(), self.now, self.ahead, copy.copy(self.open_step), arrays, bookmarks)

    def restore(self, snapshot: Snapshot) -> None:
        """Another simulation's snapshot leaves this one's output rows as they are, so it must be of the same time."""
        if snapshot.kind != self._kind():
            raise InputError("The snapshot is of a run with another config")
        for stream in self._streams():
            bookmark = snapshot.bookmarks.get(stream.path)
            if not (stream.can_return_to(bookmark) if bookmark else snapshot.now == self.now):
                raise InputError(f"The rows of {stream.path} do not lead up to this snapshot")
        if not self._torn:
            self._end_leg()
        self._tape.step_rows[:], self._tape.day_rows[:] = 0.0, 0.0
        for stream in self._streams():
            if stream.path in snapshot.bookmarks:
                stream.return_to(snapshot.bookmarks[stream.path])
        for array, saved in zip(self._memory(), snapshot.arrays, strict=True):
            array[:] = np.frombuffer(saved, np.uint8)
        self.model.tabulate_curves()
        self.jump(snapshot.now)
        self.ahead, self.open_step = snapshot.ahead, copy.copy(snapshot.open_step)
        self._torn = False

    def close(self) -> None:
        """Write what is left and a last restart file, and check the budgets. After a failed step, only close."""
        recorder = self.recorder
        try:
            if not self._torn:
                self.check()
                if recorder:
                    self._end_leg()
                    if self.writes_restarts:
                        self.save_restart(self.output.restart_path)
                    recorder.end_open_intervals(self.now)
                for notice in clock_notices(self.model, self.feed is None):
                    self._notice(notice)
        finally:
            for stream in self._streams():
                stream.close()
            self.recorder = None
