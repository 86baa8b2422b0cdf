"""What the readers of observations need to know of the run."""

from dataclasses import dataclass

from crownwise.engine.timeline import Calendar
from crownwise.io.config.inventory import Inventory


@dataclass(frozen=True)
class ObservedSite:
    """`start` and `end` are seconds since 1970 on the run's clock, which is `utc_offset` hours ahead of UTC."""

    calendar: Calendar
    start: int
    end: int
    utc_offset: float
    #: Latitude and longitude.
    position: tuple[float, float]
    #: The run's plant types, and whether each is woody.
    types: dict[str, bool]
    synthetic: bool
    #: The config's `forcing.utc_offset` and `vegetation.inventory`.
    forcing_offset: float | None
    inventory: Inventory | None

    @property
    def period(self) -> str:
        return f"{self.calendar.moment(self.start)} to {self.calendar.moment(self.end)}"
