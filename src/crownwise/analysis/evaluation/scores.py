"""How well one series matches another."""

from typing import NamedTuple

import numpy as np

from crownwise.jit.records import Floats


class Scores(NamedTuple):
    """`bias` is model less observed. `nme` is Σ|model − seen| / Σ|seen − mean seen|, so 1 is no better than the mean."""

    steps: int
    tower_mean: float
    bias: float
    rmse: float
    correlation: float
    nme: float


def score(model: Floats, seen: Floats) -> Scores:
    """Over the steps that have both. A score that a constant series leaves undefined is NaN."""
    both = np.isfinite(model + seen)
    model, seen = model[both], seen[both]
    error, varies = model - seen, np.ptp(seen) > 0
    return Scores(
        len(seen),
        float(seen.mean()),
        float(error.mean()),
        float(np.sqrt(np.mean(error**2))),
        float(np.corrcoef(model, seen)[0, 1]) if varies and np.ptp(model) > 0 else np.nan,
        float(np.abs(error).sum() / np.abs(seen - seen.mean()).sum()) if varies else np.nan,
    )


def kling_gupta(model: Floats, seen: Floats) -> float:
    """1 less the distance from 1 of the correlation and the ratios of spreads and of means (Gupta et al. 2009).

    The observed mean scores 1 − √2, as a constant's correlation is taken to be 0 (Knoben et al. 2019).
    """
    both = np.isfinite(model + seen)
    model, seen = model[both], seen[both]
    if not np.ptp(seen):
        return np.nan
    parts = (
        np.nan_to_num(score(model, seen).correlation),
        model.std() / seen.std(),
        model.mean() / seen.mean(),
    )
    return 1.0 - float(np.linalg.norm(np.subtract(parts, 1.0)))
