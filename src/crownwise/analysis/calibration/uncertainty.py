"""How well the observations fix each parameter, from the slopes at the optimum."""

import itertools
from collections.abc import Sequence

import numpy as np
import pandas as pd

from crownwise.analysis.calibration.parameters import Free
from crownwise.analysis.calibration.search import Optimum
from crownwise.jit.records import Floats, Integers

#: Standard deviations in half of a 95% interval.
NORMAL_95 = 1.96
#: Positions: this near a bound is at it, and a greater standard deviation than this is no real constraint.
AT_BOUND, VAGUE = 0.02, 0.7
CONFOUNDED = 0.95


def covariances(optimum: Optimum, spells: Integers) -> tuple[Floats, Floats]:
    r"""Laplace's $H^{-1}$, with $H = J^T J$, and the sandwich $H^{-1} (\sum_s g_s g_s^T + P) H^{-1}$.

    $g_s = J_s^T r_s$ is the gradient in one spell, and $P$ the priors' part of $H$. The sandwich (Liang and
    Zeger 1986) holds where errors vary in size, or go together among the quantities of one file.
    """
    slopes, seen = optimum.slopes, len(spells)
    inverse: Floats = np.linalg.pinv(slopes.T @ slopes, 1e-18, hermitian=True).astype(float)
    gradients = np.zeros((spells.max() + 1, slopes.shape[1]))
    np.add.at(gradients, spells, slopes[:seen] * optimum.residuals[:seen, None])
    return inverse, inverse @ (gradients.T @ gradients + slopes[seen:].T @ slopes[seen:]) @ inverse


def _interval(free: Free, at: float, deviation: float) -> tuple[float, float]:
    """The model may be linear in the value or in its logarithm, so the interval spans what either gives."""
    reach = NORMAL_95 * deviation * np.array([-1.0, 1.0])
    by_ratios = map(
        free.value, np.clip(at + reach, free.position(free.bounds[0]), free.position(free.bounds[1]))
    )
    ends = [*by_ratios, *np.clip(free.value(at) + reach * free.slope(at), *free.bounds)]
    return min(ends), max(ends)


def _remark(free: Free, at: float, deviation: float) -> str:
    vague = "is hardly constrained by the observations" * bool(deviation > VAGUE)
    for side, bound in zip(("lower", "upper"), free.bounds, strict=True):
        if abs(free.position(bound) - at) < AT_BOUND:
            return f"ends at its {side} bound, " + (
                f"and {vague}" if vague else "which points to a missing process or a fault in the data"
            )
    return vague


def estimates(
    parameters: Sequence[Free], optimum: Optimum, spells: Integers
) -> tuple[pd.DataFrame, list[str]]:
    """Each parameter with its interval, by the wider of the two covariances, and what to beware of."""
    laplace, sandwich = covariances(optimum, spells)
    deviations, rows = np.sqrt(np.maximum(np.diag(laplace), np.diag(sandwich))), []
    for k, (free, at, deviation) in enumerate(zip(parameters, optimum.positions, deviations, strict=True)):
        low, high = _interval(free, at, deviation)
        remark = (
            _remark(free, at, deviation)
            if optimum.slopes[: len(spells), k].any()
            else "has no effect on what was observed"
        )
        rows.append(
            {
                "parameter": free.name,
                "unit": free.unit,
                "start": free.start,
                "value": free.value(at),
                "low_95": low,
                "high_95": high,
            }
            | {"lower_bound": free.bounds[0], "upper_bound": free.bounds[1], "remark": remark}
        )
    notices = [f"{row['parameter']} {row['remark']}" for row in rows if row["remark"]]
    for j, k in itertools.combinations(range(len(parameters)), 2):
        correlation = laplace[j, k] / np.sqrt(laplace[j, j] * laplace[k, k])
        if abs(correlation) > CONFOUNDED:
            notices.append(
                f"The observations cannot tell {parameters[j].name} and {parameters[k].name} apart (correlation "
                f"{correlation:+.3f}). Fix one, give it a prior, or add other observations"
            )
    if not optimum.settled:
        notices.append(
            "The search had not settled when it ended. Fit fewer parameters, or raise calibration.iterations"
        )
    return pd.DataFrame(rows), notices
