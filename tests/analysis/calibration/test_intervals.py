"""The stated intervals, on a straight line whose noise can be drawn hundreds of times."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from crownwise.analysis.calibration.members import label_of
from crownwise.analysis.calibration.misfit import Misfit, Term
from crownwise.analysis.calibration.parameters import Free
from crownwise.analysis.calibration.search import Optimum
from crownwise.analysis.calibration.uncertainty import covariances
from crownwise.analysis.evaluation.matches import SeriesMatch
from crownwise.engine.timeline import Calendar

STEPS = np.arange(24 * 180)
SIGNAL = 100 * np.maximum(np.sin(2 * np.pi * STEPS / 24), 0) * np.sin(np.pi * STEPS / len(STEPS))
NOISES = {
    "white": lambda white: 20 * white,
    "growing with the flux": lambda white: (2 + 0.5 * SIGNAL) * white,
    "lasting for days": lambda white: lfilter([3], [1, -0.97], white),
}


@pytest.mark.parametrize("copies", [1, 3])
@pytest.mark.parametrize("noise", NOISES)
def test_an_interval_covers_the_truth_about_19_times_in_20(noise, copies):
    """Copies of one series, as GPP is of NEE, add no knowledge."""
    random, misses = np.random.default_rng(0), []
    for _ in range(100):
        seen = SIGNAL + NOISES[noise](random.normal(size=len(STEPS)))
        slope = SIGNAL @ seen / (SIGNAL @ SIGNAL)
        match = SeriesMatch(
            "Qle",
            "LE",
            slope * SIGNAL,
            seen,
            0 * STEPS,
            3600 * STEPS,
            3600,
            Calendar("standard"),
            None,
            False,
        )
        misfit = Misfit([Term(0, 0, match, None)] * copies)
        here, beside = (misfit.residuals({0: {label_of(0, match): at * SIGNAL}}) for at in (slope, slope + 1))
        both = covariances(Optimum(np.array([slope]), here, (beside - here)[:, None], True), misfit.spells)
        misses.append((slope - 1) / np.sqrt(np.max(both)))
    assert np.mean(np.abs(misses) < 1.96) >= 0.88
    assert np.std(misses) > 0.65


@given(
    st.sampled_from([(0, 5), (1e-6, 3e-4), (-20, -0.2), (-15, 25), (28, 60)]),
    st.floats(0, 1),
    st.floats(0, 1),
)
def test_the_search_scale_keeps_values_and_their_order(bounds, start, share):
    start, value = np.interp([round(start, 3), round(share, 3)], [0, 1], bounds)
    free = Free("x", "x", None, "1", start, bounds, False, None)
    assert free.value(free.position(value)) == pytest.approx(value, rel=1e-5, abs=1e-12)
    assert free.position(bounds[1]) - free.position(bounds[0]) >= 3.99
