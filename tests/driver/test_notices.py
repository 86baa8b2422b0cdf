"""Choices that a run makes for the user are announced."""

import warnings

import numpy as np
import pytest
from support import config, hosted

import crownwise
from crownwise import InputNotice

BURN, CUT = {"date": "2001-03-05", "area": 0.1}, {"date": "2001-03-05", "min_dbh_cm": 30}
CLEARING = {"year": 2002, "from": "primary", "to": "secondary", "fraction": 0.1}


def notices_on_restart(before, after):
    crownwise.run(
        config(time={"start": "2001-01-01", "end": "2002-02-01"}, disturbance=before), output="first"
    )
    later = config(time={"end": "2002-03-01"}, disturbance=after, restart={"from": "first/restart.nc"})
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputNotice)
        crownwise.run(later)
    return " ".join(str(notice.message) for notice in caught)


@pytest.mark.parametrize(
    ("events", "named"),
    [
        ({"burns": BURN}, "burns[0]: 2001-03-05"),
        ({"logging": CUT | {"date": "1995-03-05", "every_years": 3}}, "logging[0]: 2001-03-05"),
        ({"land_use": {"transitions": [CLEARING]}}, "land_use: 2002"),
    ],
)
def test_a_restart_names_the_events_that_it_skips_unless_they_happened(events, named, tmp_path, monkeypatch):
    assert named in notices_on_restart({}, events)
    (tmp_path / "again").mkdir()
    monkeypatch.chdir(tmp_path / "again")
    assert "before the restart" not in notices_on_restart(events, events)


@pytest.mark.parametrize(
    ("order", "name"),
    [
        ("burn_rate", "land_surface_fire__prescribed_area_fraction_rate"),
        ("harvest_rate", "land_vegetation__harvest_area_fraction_rate"),
    ],
)
def test_an_order_for_more_than_the_whole_land_is_announced(order, name):
    bmi = hosted("2005-07-01", coupling={"inputs": [order]})
    with warnings.catch_warnings():
        warnings.simplefilter("error", InputNotice)
        bmi.set_value(name, np.array([1 / 86400]))
        bmi.update_until(86400)
    bmi.set_value(name, np.array([1.1 / 86400]))
    with pytest.warns(InputNotice, match="more than the whole land"):
        bmi.update_until(2 * 86400)


def test_the_cohort_cap_is_written_into_the_results():
    fine = config(time={"years": 6}, physics={"parameters": {"fusion_tolerance": 0}})
    for workers in (None, 1):
        with pytest.warns(InputNotice, match="cap of 96 cohorts"):
            assert "cap of 96 cohorts" in crownwise.run(fine, workers=workers).yearly.input_notices
