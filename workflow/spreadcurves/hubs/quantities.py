"""Draws of what a hub asks about: each period's value, and a season's peak."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..arrays import Array
from ..models.posterior import Fit


class Periods:
    """The draws of every series' value in some periods, which may be past or ahead, and of the same draws' order."""

    def __init__(self, fit: Fit, ends: list[pd.Timestamp], time_unit: str) -> None:
        self.fit, self.ends = fit, pd.DatetimeIndex(sorted(set(ends)))
        self.counts = fit.counts
        last = fit.cases.index[-1]
        before = self.ends - (
            pd.offsets.MonthEnd() if time_unit == "month" else pd.Timedelta(days=7 if time_unit == "week" else 1)
        )
        self._first, self._last = (np.asarray((dates - last).days) for dates in (before, self.ends))
        self._new, self._days = self.counts.new(), np.asarray((fit.cases.index - last).days)

    def by_region(self) -> Iterator[tuple[str, Array]]:
        """Yield each region and its draws, shaped (draws, periods)."""
        span = int((self._last - self._first).max())
        rng = np.random.default_rng([self.fit.settings["seed"], 2])
        for position, (region, paths) in enumerate(self.fit.paths(max(int(self._last.max()), span))):
            if self.counts.by_period:
                revised = self.fit.revision.factors(position, rng.standard_normal(len(paths)))
                values = [
                    self._new_count(position, paths, *days, revised)
                    for days in zip(self._first, self._last, strict=True)
                ]
            else:
                reported = self.fit.cases[region].dropna()
                values = [
                    paths[:, day] if day > 0 else np.full(len(paths), reported.asof(max(end, reported.index[0])))
                    for day, end in zip(self._last, self.ends, strict=True)
                ]
            yield region, np.transpose(values)

    def _new_count(self, position: int, paths: Array, after: int, until: int, revised: Array) -> Array:
        """A reported period is as it may yet be revised. For one that is past but unreported, the next stands in."""
        ahead = (paths[:, max(until, 0)] - paths[:, max(after, 0)]).clip(0)
        if after >= 0:
            return np.asarray(ahead)
        rows = np.flatnonzero((self._days > after) & (self._days <= until))
        reported = self._new.iloc[rows, position].sum(skipna=False, min_count=1)
        if np.isnan(reported):
            return np.asarray((paths[:, until - after] - paths[:, 0]).clip(0))
        age = len(self._days) - 1 - rows[-1]
        return np.asarray(ahead + reported * revised[:, min(age, revised.shape[1] - 1)])
