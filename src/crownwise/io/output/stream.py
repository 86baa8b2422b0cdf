"""One output stream: it gathers intervals in memory, and writes them in batches.

An interval's row follows from its time, so a run that goes back, or carries on from a restart, writes
over exactly the rows that it repeats.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import netCDF4
import numpy as np

from crownwise.engine.timeline import SECONDS_PER_DAY, Timeline
from crownwise.errors import InputError
from crownwise.io.output.netcdf import time_origin, truncate, write_rows
from crownwise.jit.records import Floats, Integers
from crownwise.state.report import Report
from crownwise.state.variables import CENSUSES, MEANS

BATCH_BYTES = 4 * 2**20
Batch = list[tuple[Integers, Floats, Mapping[str, Floats]]]


def interval_number(stream: str, timeline: Timeline, seconds: int) -> int:
    """Counts a stream's intervals; this is the one that holds the given instant."""
    if stream in ("step", "daily"):
        return seconds // (timeline.step if stream == "step" else SECONDS_PER_DAY)
    moment = timeline.calendar.moment(seconds)
    return 12 * moment.year + moment.month if stream == "monthly" else moment.year


@dataclass(frozen=True)
class Bookmark:
    """A stream at some moment: its unwritten intervals, and how many writes and rows came before them."""

    batch: Batch
    writes: int
    rows: int


class Stream:
    """`first` is an instant in the file's first interval, and `now` is where the run takes it up."""

    def __init__(
        self,
        path: Path,
        file: netCDF4.Dataset,
        names: Sequence[str],
        layers: int,
        timeline: Timeline,
        first: int,
        now: int,
    ) -> None:
        self.path, self._file, self._timeline = path, file, timeline
        self._first = interval_number(path.stem, timeline, first)
        self.censuses = [name for name in names if name in CENSUSES]
        slots: list[int] = []
        #: For each mean, where its sum and its weight lie among the slots.
        self._places: dict[str, tuple[slice | int, int | None]] = {}
        for name in filter(MEANS.__contains__, names):
            mean = MEANS[name]
            if mean.weight and Report.slot(mean.weight) not in slots:
                slots.append(Report.slot(mean.weight))
            place = slice(len(slots), len(slots) + layers) if mean.layered else len(slots)
            self._places[name] = place, slots.index(Report.slot(mean.weight)) if mean.weight else None
            slots.extend(Report.slot(mean.field) + np.arange(layers if mean.layered else 1))
        #: The slots of the report that this stream needs sums of.
        self.slots = np.array(slots, np.int64)
        self._batch: Batch = []
        self._batch_bytes = 0
        #: The rows that hold this run's results, and the first row of each write.
        self._rows = interval_number(path.stem, timeline, now) - self._first
        self._writes: list[int] = []

    def add(self, edges: Integers, sums: Floats, census: Mapping[str, Floats]) -> None:
        """Intervals between `edges`, with sums[cell, interval, slot]. A census goes with one interval."""
        self._batch.append((edges, sums.copy(), census))
        # Each entry also costs Python objects, which outweigh the numbers of a single cell.
        self._batch_bytes += sums.nbytes + sum(values.nbytes + 200 for values in census.values()) + 500
        if self._batch_bytes > BATCH_BYTES:
            self.flush()

    def flush(self) -> None:
        if not self._batch:
            return
        edges, parts, censuses = zip(*self._batch, strict=True)
        bounds = np.stack(
            [np.concatenate([e[:-1] for e in edges]), np.concatenate([e[1:] for e in edges])], axis=1
        )
        sums = np.concatenate(parts, axis=1).swapaxes(0, 1)
        values = {name: np.stack([census[name] for census in censuses]) for name in self.censuses}
        for name, (place, weight) in self._places.items():
            if weight is None:
                values[name] = sums[..., place]
                continue
            weights = sums[..., weight if isinstance(place, int) else slice(weight, weight + 1)]
            values[name] = sums[..., place] / np.where(
                weights > 0.0, weights, np.nan
            )  # a part day may lack a dawn
        try:
            write_rows(self._file, self._rows, bounds - time_origin(self._timeline), values)
            self._file.sync()
        except (OSError, RuntimeError) as error:
            raise InputError(f"{self.path}: cannot be written ({error}). Is the disk full?") from None
        self._writes.append(self._rows)
        self._rows += len(bounds)
        self._batch, self._batch_bytes = [], 0

    def add_notice(self, notice: str) -> None:
        earlier = self._file.input_notices
        if notice not in earlier:
            self._file.input_notices = notice if earlier == "none" else f"{earlier}\n{notice}"

    def bookmark(self) -> Bookmark:
        return Bookmark(list(self._batch), len(self._writes), self._rows)

    def can_return_to(self, bookmark: Bookmark) -> bool:
        """Not if another branch of the run has since written over the rows that led up to it."""
        return min(self._writes[bookmark.writes :], default=bookmark.rows) >= bookmark.rows

    def return_to(self, bookmark: Bookmark) -> None:
        self._batch, self._rows = list(bookmark.batch), bookmark.rows

    def close(self) -> None:
        try:
            self.flush()
            surplus = len(self._file.dimensions["time"]) > self._rows
        finally:
            self._file.close()
        if surplus:
            truncate(self.path, self._rows)
