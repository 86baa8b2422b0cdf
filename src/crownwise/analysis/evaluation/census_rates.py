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
#: Fewer trees than this may grow alike, or all die, by chance.
FEWEST_TREES = 10
#: The smallest tree may be this much above the census's threshold.
THRESHOLD_SLACK = 1.05


def _classes(
    trees: pd.DataFrame, edges: Sequence[float], types: tuple[str, ...]
) -> Iterator[tuple[tuple[str, tuple[str, ...], float, float], pd.DataFrame]]:
    """All the census's types, and each if there are several, in each class that has any trees."""
    for group, of_types in [(ALL, types), *((pft, (pft,)) for pft in types if len(types) > 1)]:
        for least, below in itertools.pairwise([*edges, np.inf]):
            own = trees[(trees.dbh >= least) & (trees.dbh < below) & trees.pft.isin(of_types)]
            if len(own):
                yield (group, of_types, least, below), own


def _count(trees: pd.DataFrame, area: float) -> tuple[float, float]:
    """Stems in a hectare, and the Poisson error."""
    return trees.density.sum() / area, np.sqrt((trees.density**2).sum()) / area


def _followed(first: pd.DataFrame, second: pd.DataFrame, where: str, notices: list[str]) -> pd.DataFrame:
    """The first census's trees in the plots that were visited again, each with its fate."""
    trees = first[(first.tag != "") & first.dbh.notna() & first["plot"].isin(second["plot"])]
    later = second[second.tag != ""].set_index("tag").reindex(trees.tag).set_index(trees.index)
    absent, lost = later.time.isna(), later.lost.eq(True)
    if not len(trees) or 1.0 - absent.mean() < LEAST_FOUND:
        raise InputError(
            f"{where}: few of the plots and tags of {int(first.time.min())} come again in {int(second.time.min())}. "
            "Name the right columns as inventory.columns.plot and columns.tag, or set either to false"
        )
    years = later.time.fillna(trees["plot"].map(second.groupby("plot").time.mean())) - trees.time
    growth = (later.dbh - trees.dbh) / years
    if (wild := growth.abs() > GREATEST_GROWTH).any():
        notices.append(
            f"{wild.sum():,} trees changed by over {GREATEST_GROWTH:g} cm a year, and are left out of growth"
        )
    if not (second.alive | second.lost).all():  # it lists its dead
        absent, lost = absent & False, lost | absent
    for rows, fate in (
        (absent, "have no row in {}, and count as dead"),
        (lost, "were not found in {}, and are left out"),
    ):
        notices += [f"{rows.sum():,} trees {fate.format(int(second.time.min()))}"] * bool(rows.any())
    return trees.assign(years=years, died=later.alive.ne(True), growth=growth.mask(wild))[~lost]


def _between(
    first: pd.DataFrame,
    second: pd.DataFrame,
    edges: Sequence[float],
    types: tuple[str, ...],
    where: str,
    notices: list[str],
) -> Iterator[Rate]:
    """Growth is the mean of survivors, and mortality is ln(trees / survivors) over the years between."""
    trees = _followed(first[first.pft.isin(types) & (first.dbh >= edges[0])], second, where, notices)
    revisited = second[second["plot"].isin(first["plot"])]
    starts, ends = (own.groupby("plot").time.mean()[revisited["plot"].unique()] for own in (first, revisited))
    period = starts.mean(), ends.mean()
    for group, own in _classes(trees, edges, types):
        grown = own[own.growth.notna()]
        if len(grown):
            spread = np.fmax(grown.growth.std(), trees.growth.std() if len(grown) < FEWEST_TREES else 0.0)
            mean = np.average(grown.growth, weights=grown.density)
            yield Rate("DiameterGrowth", "census", *group, mean, spread / np.sqrt(len(grown)), period)
        survival, years = (np.average(values, weights=own.density) for values in (~own.died, own.years))
        survival = survival or 0.5 / len(own)  # half a tree, as none would give an endless rate
        error = np.sqrt(max(1.0 - survival, 1.0 / len(own)) / (survival * len(own))) / years
        yield Rate("Mortality", "census", *group, np.log(1.0 / survival) / years, error, period)
    was_in = first.tag[first.lost | (first.alive & ~(first.dbh < edges[0]))]
    for group, own in _classes(revisited, edges[:1], types):
        recruits = own[(own.tag != "") & ~own.tag.isin(was_in)]
        yield Rate("Recruitment", "census", *group, *_count(recruits, (ends - starts).sum()), period)


def _threshold(censuses: Sequence[pd.DataFrame]) -> float:
    """The least diameter that every census measured. A later one may start higher, or its trees have just grown."""
    threshold = float(censuses[0].dbh.min())
    for first, second in itertools.pairwise(censuses):
        under = first[(first.dbh < second.dbh.min()) & first["plot"].isin(second["plot"])]
        if len(under) >= FEWEST_TREES and ((under.tag != "") & under.tag.isin(second.tag)).mean() < 0.5:
            threshold = max(threshold, second.dbh.min())
    return threshold


def rates_of(observed: ObservedCensuses, edges: Sequence[float]) -> ObservedRates:
    """In the size classes with these least diameters (cm), for the sizes and types that all the censuses cover."""
    censuses, notices = observed.censuses, list(observed.notices)
    smallest, counts = _threshold(censuses), pd.concat(censuses).pft.value_counts().drop("", errors="ignore")
    unvisited = [
        pft for pft in counts.index if counts[pft] >= FEWEST_TREES and not (censuses[-1].pft == pft).any()
    ]
    notices += [f"The last census has no {', '.join(unvisited)}, which is left out"] * bool(unvisited)
    types = tuple(sorted(set(counts.index) - set(unvisited)))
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
        for census in censuses
        for group, own in _classes(census, edges, types)
    ]
    for first, second in itertools.pairwise(censuses):
        if first.tag.any() and second.tag.any():
            rates += _between(first, second, edges, types, observed.where, notices)
    return ObservedRates(observed.where, rates, notices)
