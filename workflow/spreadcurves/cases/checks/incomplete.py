"""Spot last periods that are still filling up: in most regions at once, or in a few that have stalled."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...errors import counted, listing, warn
from ..cleaning.changes import Changes
from ..options import ask
from ..periods import period_of
from .stalled import stalled_periods

_LEAST_EXPECTED = 30  # a fall from fewer cases than this can be chance
_SUDDEN = np.log(0.55)  # the last period is at most this share of what the trend gave
_SPREADS = 4.0
_ALSO_LOW = np.log(0.85)
_HISTORY = 12
_MOST_REGIONS = 0.7


class Doubtful(NamedTuple):
    """How many of the last periods may be incomplete."""

    everywhere: int
    by_region: pd.Series  # where that is more

    def cells(self, values: pd.DataFrame) -> np.ndarray:
        """Mark them in a table of dates x regions."""
        periods = self.by_region.reindex(values.columns, fill_value=self.everywhere).to_numpy()
        return np.asarray(np.arange(len(values), 0, -1)[:, None] <= periods)


def doubtful_newest(values: pd.DataFrame, kind: str, as_of: pd.Timestamp | None, setting: str | int | None) -> Doubtful:
    """Return as many periods as `incomplete` says, or else those that look incomplete."""
    if isinstance(setting, int):
        return Doubtful(min(setting, len(values)), pd.Series(dtype=int))
    new = values.diff() if kind == "cumulative" else values
    still_running = as_of is not None and values.index[-1] > as_of
    everywhere = max(incomplete_periods(new, kind != "rates"), int(still_running))
    stalled = stalled_periods(new, kind != "rates")
    return Doubtful(everywhere, stalled[stalled > everywhere])


def _last_periods(count: int, values: pd.DataFrame) -> str:
    unit = period_of(values.index).name
    return f"the last {unit if count == 1 else counted(count, unit)}, to {values.index[-1]:%Y-%m-%d}"


def _stalled(doubtful: Doubtful, values: pd.DataFrame) -> str:
    unit = period_of(values.index).name
    return listing(f"{region} for {counted(count, unit)}" for region, count in doubtful.by_region.items())


def warn_of(doubtful: Doubtful, values: pd.DataFrame, source: str) -> None:
    """Say which periods are kept although they look incomplete."""
    remedy = ask("incomplete", "drop", "keep")
    if doubtful.everywhere:
        warn(
            f"{source}: {_last_periods(doubtful.everywhere, values)}, may be incomplete, which would drag the forecast "
            f"down. {remedy}"
        )
    if len(doubtful.by_region):
        warn(
            f"{source}: the newest reports are zero or unchanged in {_stalled(doubtful, values)}, while the other "
            f"regions go on. They may stand for no report. {remedy}"
        )


def log_dropped(doubtful: Doubtful, values: pd.DataFrame, remarks: list[str], changes: Changes) -> None:
    """Record which periods are treated as unknown."""
    if doubtful.everywhere:
        remarks.append(f"Dropped as incomplete: {_last_periods(doubtful.everywhere, values)}.")
        changes.add("blanked", "incomplete", None, values.index[-doubtful.everywhere :])
    if len(doubtful.by_region):
        remarks.append(f"Dropped as zero or unchanged: {_stalled(doubtful, values)}.")
    for region, count in doubtful.by_region.items():
        changes.add("blanked", "zero or unchanged while other regions go on", region, values.index[-count:])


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
