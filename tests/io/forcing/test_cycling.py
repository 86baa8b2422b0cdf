import cftime
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import simulation

from crownwise.engine.timeline import Calendar, Moment
from crownwise.io.forcing.cycling import Span

STANDARD = Calendar("standard")


@given(st.sampled_from(["standard", "noleap", "360_day"]), st.integers(-700_000, 4_000_000))
def test_calendars_match_cftime(name, day):
    date = cftime.num2date(day, "days since 1970-01-01", name.replace("standard", "proleptic_gregorian"))
    assert Calendar(name).moment(86400 * day) == (date.year, date.month, date.day, 0)
    assert Calendar(name).day_number(date.year, date.month, date.day) == day


@pytest.mark.parametrize("record_year", [2004, 2005])
@pytest.mark.parametrize("year", [100, 400, 2100, 2400, 9999, 10000])
@pytest.mark.parametrize("first_month", [1, 7])
def test_cycled_years_keep_their_dates(record_year, year, first_month):
    start = STANDARD.seconds(Moment(record_year, first_month, 1))
    span = Span(STANDARD, start, STANDARD.years_later(start, 1))
    days = np.arange(STANDARD.month_start(year, 1), STANDARD.month_start(year + 1, 1))
    seconds = start + 1800 * span.rows(STANDARD, days, 1800)
    _, month, day = STANDARD.dates(days)
    _, found_month, found_day = STANDARD.dates(seconds[:, 0] // 86400)
    assert (found_month == month).all()
    assert ((found_day == day) | ((month == 2) & (day == 29) & (found_day == 28))).all()
    assert (seconds % 86400 == 1800 * np.arange(48)).all()
    assert seconds.max() < span.end


def test_a_short_record_repeats_its_whole_days():
    rows = Span(STANDARD, 3600, 3600 + 99 * 1800).rows(STANDARD, np.arange(6), 1800).ravel()
    assert rows[2:101].tolist() == list(range(99))
    assert ((rows + 2) % 48 == np.arange(288) % 48).all()


@pytest.mark.parametrize("calendar", ["standard", "noleap", "360_day"])
@pytest.mark.parametrize("year", [99, 399, 9999])
def test_the_compiled_clock_keeps_time(calendar, year):
    run = simulation(time={"start": f"{year:04d}-11-20", "years": 2, "step": 10800, "calendar": calendar})
    run.advance(8 * 500 + 3)
    clock = run.model.cells["clock"][0]
    assert run.timeline.calendar.moment(run.now) == (clock["year"], clock["month"], clock["day"], 3 * 10800)
