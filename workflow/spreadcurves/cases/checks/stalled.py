"""Spot regions whose newest reports have fallen to zero or frozen, while the others go on."""

import numpy as np
import pandas as pd

from ...arrays import Array
from ..periods import period_of

_LEAST_USUAL = 20  # a smaller count can fall to zero by chance
_COMPARED = 3  # earlier periods
_UNLIKELY = 0.002
_MOST_STALLED = 0.5  # of the regions


def stalled_periods(new: pd.DataFrame, are_counts: bool) -> pd.Series:
    """Return, for each such region, how many of the last rows are doubtful."""
    lag = 7 if period_of(new.index).days == 1 else 1
    reporting = new.loc[:, new.iloc[-1].notna()]
    values = reporting.to_numpy()
    unchanged = (values[::-1] == values[-1]).cumprod(axis=0).sum(axis=0)
    found = {}
    for position in np.flatnonzero((values[-1] == 0) | (unchanged > 1)):
        run = int(unchanged[position])
        before, last = values[:-run, position], values[-1, position]
        if last == 0 and _fell_to_zero(before, run, lag, are_counts):
            found[reporting.columns[position]] = run
        elif last != 0 and _froze(before, last, run, are_counts):
            found[reporting.columns[position]] = run - 1
    stalled = pd.Series(found, dtype=int)
    return stalled if len(stalled) <= _MOST_STALLED * reporting.shape[1] else stalled[:0]


def _fell_to_zero(before: Array, run: int, lag: int, are_counts: bool) -> bool:
    """A day is compared with the same weekday of earlier weeks, so that quiet weekends pass."""
    if len(before) < _COMPARED * lag:
        return False
    usual = before[-_COMPARED * lag :].reshape(_COMPARED, lag)[:, :run]
    least = _LEAST_USUAL if are_counts else 0.5 * np.nanmax([*before, 0])
    happened_before = _longest_run(before[np.argmax(before >= least) :][-26 * lag :] == 0) >= run
    return bool((usual >= least).all(axis=0).any() and least > 0 and not happened_before)


def _froze(before: Array, value: float, run: int, are_counts: bool) -> bool:
    """A count repeats by chance about as often as two Poisson counts are equal; a rate, as often as it has so far."""
    known = before[~np.isnan(before)]
    if len(known) < 2 * _COMPARED:
        return False
    repeats = (np.count_nonzero(np.diff(known) == 0) + 1) / len(known)
    by_chance = 1 / np.sqrt(4 * np.pi * abs(value)) if are_counts else 0.0
    return bool(max(repeats, by_chance) ** (run - 1) < _UNLIKELY and run > 2)


def _longest_run(flags: Array) -> int:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return int(np.diff(edges)[::2].max(initial=0))
