"""Draws of each series' value in the periods that a hub asks about."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..arrays import Array
from ..models.forecasts.horizon import Horizon
from ..models.posterior import Fit

_LENGTHS = {"day": pd.Timedelta(days=1), "week": pd.Timedelta(days=7), "month": pd.offsets.MonthEnd()}


class Periods:
    """The periods may be past or ahead. A draw is one future in all of them."""

    def __init__(self, fit: Fit, ends: list[pd.Timestamp], time_unit: str) -> None:
        self.fit, self.counts, self.ends = fit, fit.expected, pd.DatetimeIndex(sorted(set(ends)))
        last, starts = self.counts.dates[-1], self.ends - _LENGTHS.get(time_unit, _LENGTHS["day"])
        self._after, self._until, self._days = (
            np.asarray((dates - last).days) for dates in (starts, self.ends, self.counts.dates)
        )
        longest = (self._until - self._after).max()
        self._horizon = Horizon.covering(self.counts, int(max(self._until.max(), longest)))

    def by_region(self) -> Iterator[tuple[str, Array]]:
        """Yield each region and its draws, shaped (draws, periods)."""
        return self._values() if self.counts.by_period else self._totals()

    def _totals(self) -> Iterator[tuple[str, Array]]:
        for region, paths in self.fit.paths(int(self._horizon.ends[-1])):
            reported = self.counts.values[region].dropna()
            totals = [
                paths[:, day] if day > 0 else np.full(len(paths), reported.asof(max(end, reported.index[0])))
                for day, end in zip(self._until, self.ends, strict=True)
            ]
            yield region, np.transpose(totals)

    def _values(self) -> Iterator[tuple[str, Array]]:
        rng = self.fit.rng(2)
        for position, (region, samples) in enumerate(self.fit.samples_by_region(self._horizon)):
            revised = self.fit.revision.factors(position, rng.standard_normal(len(samples)))
            periods = zip(self._after, self._until, strict=True)
            yield region, np.transpose([self._value(region, samples, revised, *days) for days in periods])

    def _value(self, region: str, samples: Array, revised: Array, after: int, until: int) -> Array:
        """A reported period is as it may yet be revised. For one that is past but unreported, the next stands in."""
        if after >= 0:
            return self._ahead(samples, after, until)
        rows = np.flatnonzero((self._days > after) & (self._days <= until))
        reported = self.counts.values[region].iloc[rows]
        if reported.empty or reported.isna().any():
            return self._ahead(samples, 0, until - after)
        factors = revised[:, min(len(self._days) - 1 - rows[-1], revised.shape[1] - 1)]
        ahead = self._ahead(samples, 0, max(until, 0))
        if not self.counts.are_rates:
            return np.asarray(reported.sum() * factors + ahead)
        share_ahead = max(until, 0) / (until - after)
        return np.asarray((1 - share_ahead) * reported.mean() * factors + share_ahead * ahead)

    def _ahead(self, samples: Array, after: int, until: int) -> Array:
        return self._horizon.between(samples, np.array([after]), np.array([until]))[:, 0]
