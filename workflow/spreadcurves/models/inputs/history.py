"""Lengthen a file's past with older or related series."""

import numpy as np
import pandas as pd

from ...arrays import Array
from ...cases.counts import Counts
from .steps import Steps, in_steps_ending

LONGEST_YEARS = 11


def with_history(steps: Steps, counts: Counts, history: Counts | None) -> Steps:
    """Return the steps of the last years, with the history before each region's first value.

    Series of the history that match no region follow as further columns.
    """
    longest = round(LONGEST_YEARS * steps.per_year)
    steps = steps.between(max(len(steps.values) - longest, 0), len(steps.values))
    if history is None:
        return steps
    ends = [counts.period.step.shift(steps.last_date, -back) for back in range(longest, 0, -1)]
    older = in_steps_ending(history, pd.DatetimeIndex([*ends, steps.last_date]), steps.length)
    own, turn = (_lengthened(values, longest) for values in (steps.values, steps.turn))

    positions = history.regions.get_indexer(counts.regions)
    for region in np.flatnonzero(positions >= 0):
        series, before = older[:, positions[region]], np.isnan(own[:, region]).cumprod() > 0
        same_unit = counts.are_rates == history.are_rates
        own[before, region] = series[before] * _ratio(own[:, region], series, round(steps.per_year), same_unit)
    others = np.delete(older, positions[positions >= 0], axis=1)
    others = others[:, (others > 0).any(axis=0)]
    others = others * np.nanmean(own) / np.nanmean(others, axis=0)

    values, turn = np.hstack([own, others]), np.hstack([turn, np.nan * others])
    first = int(np.isnan(values).all(axis=1).argmin())
    return steps._replace(values=values[first:], turn=turn[first:])


def _lengthened(values: Array, length: int) -> Array:
    return np.pad(values, ((length - len(values), 0), (0, 0)), constant_values=np.nan)


def _ratio(own: Array, older: Array, year: int, same_unit: bool) -> float:
    """Return what puts a series on a region's scale: their ratio in the first year that they share, if any."""
    shared = np.flatnonzero(~np.isnan(own + older))[:year]
    if own[shared].sum() > 0 and older[shared].sum() > 0:
        return float(own[shared].sum() / older[shared].sum())
    if same_unit or not ((own > 0).any() and (older > 0).any()):
        return 1.0
    return float(np.nanmean(own) / np.nanmean(older))
