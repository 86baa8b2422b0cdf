"""When a run starts and ends."""

from dataclasses import dataclass

from crownwise.engine.timeline import Calendar, Moment, Timeline
from crownwise.errors import InputError
from crownwise.io.config.timing import Time
from crownwise.io.forcing.cycling import Span


@dataclass(frozen=True)
class Period:
    time: Time
    step: int
    #: True if the run may go on for as long as a host likes.
    open_ended: bool


def make_timeline(
    period: Period, span: Span | None, utc_offset: float, resumed: tuple[Moment, Moment] | None
) -> Timeline:
    """`resumed` is when the run in a restart file began, and where it got to."""
    time, step = period.time, period.step
    calendar = Calendar(time.calendar or (span.calendar.name if span else "standard"))
    start = calendar.seconds(time.start or (span.calendar.moment(span.start) if span else Moment(2001, 1, 1)))
    if time.start and start % step:
        raise InputError(f"time.start: {time.start} is not a whole number of steps after midnight")
    counted_from = start = now = start + -start % step
    if resumed:
        if time.start and time.start not in resumed:
            raise InputError(
                f"time.start is {time.start}, but the restart file is at {resumed[1]} in a run that began at "
                f"{resumed[0]}. Leave time.start out to carry on, or set restart.reset_clock to start anew from its state."
            )
        start, now = map(calendar.seconds, resumed)
        if not time.start or calendar.years_later(counted_from, time.years or 1) <= now:
            counted_from = now

    if time.end:
        end = calendar.seconds(time.end)
    elif span and not time.years:
        end = calendar.seconds(span.calendar.moment(span.end))
    elif period.open_ended and not time.years:
        return Timeline(calendar, step, utc_offset, start, None)
    else:
        end = calendar.years_later(counted_from, time.years or 1)
    end -= end % step
    if end <= now:
        raise InputError(
            f"time: the run would end at {calendar.moment(end)}, with no step after {calendar.moment(now)}. "
            "Set time.years, or a later time.end."
        )
    return Timeline(calendar, step, utc_offset, start, end)
