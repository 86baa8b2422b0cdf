"""Stems, growth, deaths and recruits by size class, from censuses of tagged trees."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from crownwise.errors import InputError
from crownwise.io.observations.census import ObservedCensuses
from crownwise.io.observations.rates import ALL, ObservedRates, Rate

#: A greater change of diameter, in cm a year, is a slip or a moved tape.
GREATEST_GROWTH = 7.5
#: If fewer of a census's tags are in the next, the two do not share their tags.
LEAST_FOUND = 0.2
#: Fewer trees than this may agree by chance, so their spread is at least that of the whole census.
FEWEST_TREES = 10
#: The smallest tree may be this much above the census's threshold.
THRESHOLD_SLACK = 1.05


def _classes(
    trees: pd.DataFrame, edges: Sequence[float]
) -> Iterator[tuple[tuple[str, str, float, float], pd.DataFrame]]:
    """All trees, and each type's if there are several, in each class that has any."""
    types = sorted(set(trees.pft) - {""})
    for pft in [ALL, *types * (len(types) > 1)]:
        for least, below in itertools.pairwise([*edges, np.inf]):
            own = trees[(trees.dbh >= least) & (trees.dbh < below) & ((trees.pft == pft) | (pft == ALL))]
            if len(own):
                yield (pft, pft, least, below), own


def _count(trees: pd.DataFrame, area: float) -> tuple[float, float]:
    """Stems in a hectare, and the Poisson error."""
    return trees.density.sum() / area, np.sqrt((trees.density**2).sum()) / area


def _followed(first: pd.DataFrame, second: pd.DataFrame, where: str, notices: list[str]) -> pd.DataFrame:
    """The first census's trees in the plots that were visited again, each with its fate."""
    trees = first[(first.tag != "") & first.dbh.notna() & first["plot"].isin(second["plot"])]
    later = second[second.tag != ""].set_index("tag").reindex(trees.tag).set_index(trees.index)
    lost = later.time.isna()
    if not len(trees) or 1.0 - lost.mean() < LEAST_FOUND:
        raise InputError(
            f"{where}: few of the plots and tags of {int(first.time.min())} come again in {int(second.time.min())}. "
            "Name the right column as columns.tag, or set that to false"
        )
    years = later.time.fillna(second.time.mean()) - trees.time
    trees = trees.assign(
        years=years, died=later.alive.ne(True), after=later.dbh, growth=(later.dbh - trees.dbh) / years
    )
    if (wild := trees.growth.abs() > GREATEST_GROWTH).any():
        notices.append(
            f"{wild.sum():,} trees changed by over {GREATEST_GROWTH:g} cm a year, and are left out of growth"
        )
    trees["growth"] = trees.growth.mask(wild)
    if not lost.any():
        return trees
    lists_the_dead = not second.alive.all()
    fate = "are left out, since that census lists its dead" if lists_the_dead else "count as dead"
    notices.append(f"{lost.sum():,} trees have no row in {int(second.time.min())}, and {fate}")
    return trees[~lost] if lists_the_dead else trees


def _between(
    first: pd.DataFrame, second: pd.DataFrame, edges: Sequence[float], where: str, notices: list[str]
) -> Iterator[Rate]:
    """Growth is the mean of survivors, and mortality is ln(trees / survivors) over the years between."""
    trees, period = _followed(first, second, where, notices), (first.time.mean(), second.time.mean())
    for group, own in _classes(trees, edges):
        grown = own[own.growth.notna()]
        if len(grown):
            spread = (
                grown.growth.std()
                if len(grown) >= FEWEST_TREES
                else np.fmax(grown.growth.std(), trees.growth.std())
            )
            error = spread / np.sqrt(len(grown))
            yield Rate(
                "DiameterGrowth",
                "census",
                *group,
                np.average(grown.growth, weights=grown.density),
                error,
                period,
            )
        survival, years = (np.average(values, weights=own.density) for values in (~own.died, own.years))
        if survival > 0:
            error = np.sqrt(max(1.0 - survival, 1.0 / len(own)) / (survival * len(own))) / years
            yield Rate("Mortality", "census", *group, np.log(1.0 / survival) / years, error, period)
    was_in = first.tag[first.alive & ~(first.dbh < edges[0])]
    revisited = second[second["plot"].isin(first["plot"])]
    recruits = revisited[(revisited.tag != "") & ~revisited.tag.isin(was_in)]
    for group, own in _classes(revisited, edges[:1]):
        count = _count(
            recruits[recruits.index.isin(own.index)], revisited["plot"].nunique() * (period[1] - period[0])
        )
        yield Rate("Recruitment", "census", *group, *count, period)


def rates_of(observed: ObservedCensuses, edges: Sequence[float]) -> ObservedRates:
    """In the size classes with these least diameters (cm), as far down as the censuses go."""
    notices, smallest = list(observed.notices), min(census.dbh.min() for census in observed.censuses)
    edges = [edge for edge in edges if edge * THRESHOLD_SLACK >= smallest]
    if not edges:
        raise InputError(f"{observed.where}: starts at {smallest:g} cm. Add that to output.size_classes_cm")
    if edges[0] > smallest:
        notices.append(
            f"To score trees under {edges[0]:g} cm, add the census's least diameter to output.size_classes_cm"
        )
    rates = [
        Rate(
            "StemDensity", "census", *group, *_count(own, census["plot"].nunique()), (census.time.mean(),) * 2
        )
        for census in observed.censuses
        for group, own in _classes(census, edges)
    ]
    for first, second in itertools.pairwise(observed.censuses):
        if first.tag.any() and second.tag.any():
            rates += _between(first, second, edges, observed.where, notices)
    return ObservedRates(observed.where, rates, notices)
