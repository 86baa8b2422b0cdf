"""What the readers of observations need to know of the run."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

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
    #: The config's `forcing.utc_offset` and the cell's inventory.
    forcing_offset: float | None
    inventory: Inventory | None

    @property
    def period(self) -> str:
        return f"{self.calendar.moment(self.start)} to {self.calendar.moment(self.end)}"


def inventory_of(config: Mapping[str, Any], cell: int) -> Inventory | None:
    """From a config as JSON. A raster's zones may each have their own, so none is given for them."""
    grid, stand = config.get("grid", {}), config.get("vegetation", {})
    if grid.get("sites"):
        stand = grid["sites"][cell].get("vegetation") or stand
    zoned = any(zone.get("vegetation") for zone in grid.get("zones") or ())
    return Inventory.model_validate(stand["inventory"]) if stand.get("inventory") and not zoned else None
