"""Mend totals that fall. A region's result depends on its own series alone."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .changes import Changes

Series = NDArray[np.float64]

_REASONS = {
    "authors": "a negative daily count, here or earlier, became the rounded mean of its neighbours",
    "standard": "a later report revised the total down, so earlier totals shrink in proportion",
}
_LONGEST_COLLAPSE = 3


def mend_totals(cases: pd.DataFrame, policy: str, changes: Changes | None = None) -> pd.DataFrame:
    """Return the cases with falling totals mended by the `standard` or `authors` policy, or as they are (`none`)."""
    values = cases.to_numpy(dtype=float, copy=True)
    falling = (values < np.fmax.accumulate(np.fmax(values, 0.0), axis=0)).any(axis=0)
    for column in np.flatnonzero(falling) if policy != "none" else ():
        rows = np.flatnonzero(~np.isnan(values[:, column]))
        before = values[rows, column]
        after = values[rows, column] = _authors_rule(before) if policy == "authors" else _standard_rule(before)
        if changes:
            blank, moved = np.isnan(after), (after != before)
            actions = np.where(blank, "blanked", "changed")[moved]
            reasons = np.where(blank, "out of line with the reports around it", _REASONS[policy])[moved]
            changes.add(actions, reasons, cases.columns[column], cases.index[rows[moved]], before[moved], after[moved])
    return pd.DataFrame(values, cases.index, cases.columns)


def _authors_rule(totals: Series) -> Series:
    daily = np.diff(totals, prepend=0.0)
    for day in np.flatnonzero(daily < 0):
        neighbours = [daily[other] for other in (day - 1, day + 1) if 0 < other < daily.size]
        daily[day] = np.round(np.mean(neighbours or [0.0])).clip(0.0)
    return daily.cumsum()


def _standard_rule(reported: Series) -> Series:
    """Blank a lone dip or spike; treat a fall that lasts as a revision of all that came before."""
    totals = np.where(reported < 0, np.nan, reported)
    ahead, factor = np.append(totals, np.full(_LONGEST_COLLAPSE + 1, np.nan)), np.ones(totals.size)
    kept: list[int] = []
    values = totals.tolist()
    for day in np.flatnonzero(reported >= 0).tolist():
        if kept and values[day] < (previous := values[kept[-1]]):
            until = kept[-1] + _LONGEST_COLLAPSE + 1
            collapse = values[day] < previous / 2 and day < until and not ahead[until] < previous / 2
            spike = len(kept) > 1 and values[kept[-2]] <= values[day]
            if ahead[day + 1] >= previous or (collapse and not (spike and previous > 2 * values[kept[-2]])):
                totals[day] = np.nan
                continue
            if spike:
                totals[kept.pop()] = np.nan
            else:
                factor[:day] *= values[day] / previous
        kept.append(day)
    scaled = totals * factor
    return np.where(factor < 1, np.floor(scaled + 1e-9), scaled) if (reported % 1 == 0).all() else scaled
