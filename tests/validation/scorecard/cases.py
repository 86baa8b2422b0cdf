"""What the parts of the scorecard are made of: cases to run, and the rows that they give."""

import math
from collections.abc import Callable
from typing import NamedTuple

import pandas as pd
from support import shared


class Row(NamedTuple):
    """`ideal` is the best value. One that moves away from it by more than `slack`, and is outside `aim`, is worse."""

    data: str
    measure: str
    value: float
    ideal: float
    slack: float
    aim: tuple[float, float] | None = None
    #: What was observed, where the value is not itself a score.
    seen: str = ""
    #: Whether any default was fitted to it.
    fitted: bool = False
    #: False for a row that only goes into others. `count` is its weight there.
    shown: bool = True
    count: int = 1

    @property
    def met(self):
        return bool(self.aim and self.aim[0] <= self.value <= self.aim[1])

    def miss(self, value):
        return math.inf if math.isnan(value) else abs(value - self.ideal)

    def is_worse_than(self, earlier):
        return not self.met and self.miss(self.value) > self.miss(earlier) + self.slack


class Case(NamedTuple):
    """`score` is given the output directory of each of `configs`, and returns rows."""

    configs: list[dict]
    score: Callable[..., list[Row]]


def table(*path):
    return pd.read_csv(shared(*path))


def pick(evaluation, variable, column="value", **others):
    scores = evaluation.scores
    for name, value in ({"variable": variable, "against": "raw"} | others).items():
        scores = scores[scores[name] == value]
    return float(scores[column].item())


def near(data, measure, value, seen, aim=None, **others):
    """A quantity beside the observed one. It may slip by 3% of that."""
    low, high = aim or (None, None)
    words = f"{seen:.3g}" + (f" ({low:.3g} to {high:.3g})" if aim else "")
    return Row(data, measure, float(value), seen, 0.03 * abs(seen) or 0.03, aim, words, **others)


def count_met(data, measure, rows, least):
    rows = [row for row in rows if row.aim]
    return Row(
        data, f"{measure}, of {len(rows)}", sum(row.met for row in rows), len(rows), 0, (least, len(rows))
    )


def of_the_others(values):
    """For each key (group, measure), the mean of the other groups' values of that measure."""
    return {
        (group, measure): pd.Series([v for (g, m), v in values.items() if m == measure and g != group]).mean()
        for group, measure in values
    }
