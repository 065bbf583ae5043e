"""Find the series that are sums of others, so that no case is counted twice."""

import numpy as np
import pandas as pd

from ...arrays import Array

EXACT, NEAR_EXACT = 0.002, 0.03  # how far a total may be from the sum of its parts, as a share
_FEWEST_VALUES = 5  # distinct ones; a total of fewer could agree by chance
_MOST_CANDIDATES, _MOST_PARTS = 100, 400
_BELOW_NOISE = 0.05  # of the variance that chance would give the difference of two counts


def mismatch(total: pd.Series, parts: pd.DataFrame) -> float:
    """Return how far a series is from the sum of others, as a share of it. Rows where few report say nothing."""
    total = total.dropna()
    reporting = parts.loc[total.index].count(axis=1)
    total = total[reporting >= reporting.quantile(0.6)]
    if total.nunique() < _FEWEST_VALUES:
        return np.inf
    return float((total - parts.loc[total.index].sum(axis=1)).abs().sum() / total.abs().sum())


def subtotals(table: pd.DataFrame) -> list[str]:
    """Return the columns that are each the sum of two or more smaller ones, at however many levels."""
    ascending = table.sum().sort_values(kind="stable").index
    values = table[ascending].to_numpy(float)
    is_total = np.zeros(len(ascending), dtype=bool)
    for position in range(max(2, len(ascending) - _MOST_CANDIDATES), len(ascending)):
        rows = values[~np.isnan(values[:, position])]
        if _is_a_sum(rows[:, position], np.nan_to_num(rows[:, :position][:, ~is_total[:position]])):
            is_total[position] = True
    return list(ascending[is_total])


def _is_a_sum(total: Array, smaller: Array) -> bool:
    """Find the parts by least squares without negative weights. A true sum gives weights of 0 and 1."""
    if len(np.unique(total)) < _FEWEST_VALUES:
        return False
    never_above = (smaller > (1 + NEAR_EXACT) * total[:, None]).mean(axis=0) <= 0.02
    parts = smaller[:, never_above & smaller.any(axis=0)]
    if not 2 <= parts.shape[1] <= _MOST_PARTS or parts.sum() < (1 - NEAR_EXACT) * total.sum():
        return False
    noise = np.sqrt(np.abs(total) + 1)
    chosen = parts[:, _least_squares(parts / noise[:, None], total / noise) > 0.5]
    if chosen.shape[1] < 2 or np.count_nonzero(total) < 2 * chosen.shape[1]:
        return False

    error = total - chosen.sum(axis=1)
    share = np.abs(error).sum() / np.abs(total).sum()
    # Series that move in proportion add up to one another by chance. True parts stray from their shares far more.
    strays = np.abs(chosen - np.outer(total, chosen.sum(axis=0) / total.sum())).sum(axis=0)
    independent = np.sort(strays)[-2] > max(10 * np.abs(error).sum(), 0.5 * len(total))
    below_noise = np.mean((error / noise) ** 2) < _BELOW_NOISE
    return bool(independent and (share <= EXACT or (share <= NEAR_EXACT and below_noise)))


def _least_squares(parts: Array, total: Array) -> Array:
    from scipy.optimize import nnls  # slow to import, and most files never get here

    try:
        return np.asarray(nnls(parts, total)[0])
    except RuntimeError:  # it did not converge, as happens only when nothing fits
        return np.zeros(parts.shape[1])
