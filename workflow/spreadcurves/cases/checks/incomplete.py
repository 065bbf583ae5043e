"""Spot last periods that are still filling up: a sudden fall at the very end, in most regions at once."""

import numpy as np
import pandas as pd

from ..periods import period_of

_LEAST_EXPECTED = 30  # a fall from fewer cases than this can be chance
_SUDDEN = np.log(0.55)  # the last period is at most this share of what the trend gave
_SPREADS = 4.0
_ALSO_LOW = np.log(0.85)
_HISTORY = 12
_MOST_REGIONS = 0.7


def incomplete_periods(new: pd.DataFrame, are_counts: bool = True) -> int:
    """Return how many of the last rows look incomplete. Days are compared with the same weekday a week before."""
    lag, longest = (7, 7) if period_of(new.index).days == 1 else (1, 2)
    recent = new.iloc[-(lag + longest + max(_HISTORY, 3 * lag)) :].clip(lower=0)
    earlier = recent.shift(lag)
    now, before = recent.where(earlier.notna()).sum(axis=1), earlier.where(recent.notna()).sum(axis=1)
    smoothing = 0.5 if are_counts else 1e-9
    growth = np.log((now + smoothing) / (before + smoothing))[before > 0]
    usual = growth.iloc[:-longest]
    if len(usual) < 4 or growth.index[-1] != new.index[-1] or (are_counts and before.iloc[-1] < _LEAST_EXPECTED):
        return 0

    trend = min(usual.iloc[-max(lag, 3) :].median(), 0.0)  # a rise that merely stops is no sign
    spread = 1.48 * (usual - usual.median()).abs().median()
    fell = (recent.iloc[-1] < earlier.iloc[-1])[(earlier.iloc[-1] > 0) & recent.iloc[-1].notna()]
    shortfall = growth.iloc[-longest:] - trend
    if shortfall.iloc[-1] > min(_SUDDEN, -_SPREADS * spread) or fell.mean() < _MOST_REGIONS:
        return 0
    low = (shortfall < min(_ALSO_LOW, -2 * spread))[::-1]
    return int(low.cummin().sum())
