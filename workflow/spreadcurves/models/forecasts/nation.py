"""A nation's forecast is the sum of its regions', draw by draw, so that the two agree."""

from collections.abc import Callable, Iterator

import numpy as np

from ...arrays import Array
from ...cases.counts import Counts
from ...cases.regions import sum_of_the_others
from ..interface import Simulated

_RECENT_STEPS = 4


def find_nation(counts: Counts) -> dict[str, Array]:
    """Return what a fit keeps: the nation's position, and its recent count over the sum of the other regions'.

    That ratio is 1 unless some cases have no region, or some regions have stopped reporting.
    """
    if (nation := sum_of_the_others(counts)) is None:
        return {}
    since = counts.period.step.shift(counts.dates[-1], -_RECENT_STEPS)
    recent = counts.new().ffill().loc[lambda new: new.index > since].sum()
    whole, parts = recent[nation], recent.drop(nation).sum()
    return {"nation": np.array([counts.regions.get_loc(nation), whole / parts if whole > 0 and parts > 0 else 1.0])}


def with_nation(simulate: Callable[[], Iterator[Simulated]], nation: Array, whole: bool) -> Iterator[Simulated]:
    """Replace the nation's samples. The regions are simulated twice, alike, so that they need not all be held."""
    position, ratio = int(nation[0]), nation[1]
    values, unreported = np.zeros(1), np.zeros(1)
    for region, own in enumerate(simulate()):
        if region != position:
            values, unreported = values + own.values, unreported + own.unreported
    values, unreported = (np.round(ratio * sums) if whole else ratio * sums for sums in (values, unreported))
    for region, own in enumerate(simulate()):
        yield own._replace(values=values, unreported=unreported) if region == position else own
