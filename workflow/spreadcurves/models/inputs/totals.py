"""Counts as running totals. The paper's models are fitted to these, and uneven reports are summed by week from them."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...cases.counts import Counts


class Reports(NamedTuple):
    """One region's reports."""

    days: Array
    totals: Array
    clock: Array  # the days, less those of unknown periods: a rise in the totals over a rise in this is a rate


class RunningTotals:
    """Days are the model's t, which is 1 on the first date. Totals lack the counts of unknown periods."""

    def __init__(self, counts: Counts) -> None:
        dates = counts.dates
        self.by_period, self.period = counts.by_period, counts.period.days
        self.totals: Array = counts.totals.to_numpy()  # (dates, regions), NaN where there is no report
        self.unknown: Array = counts.unknown.to_numpy()
        self.clock = counts.days_known() + 1
        self.days = np.asarray((dates - dates[0]).days + 1, dtype=float)
        start = counts.period.shift(dates[0], -1) if counts.by_period else dates[0]
        self.origin: float = (start - dates[0]).days + 1  # the day from which the totals are known to run

    def reports(self, region: int) -> Reports:
        """Return a region's reports. Totals of new counts begin with a zero, before the first known period."""
        known = ~np.isnan(self.totals[:, region])
        days, totals, clock = self.days[known], self.totals[known, region], self.clock[known, region]
        if not self.by_period:
            return Reports(days, totals, clock)
        first = int(self.unknown[:, region].argmin())
        start = self.days[first - 1] if first else self.origin
        return Reports(np.append(start, days), np.append(0.0, totals), np.append(clock[0] - (days[0] - start), clock))

    def gaps(self, region: int) -> Array:
        """Return the day before and the last day of each run of a region's unknown periods, shaped (runs, 2)."""
        edges = np.flatnonzero(np.diff(self.unknown[:, region], prepend=False, append=False))
        return np.asarray(np.append(-np.inf, self.days)[edges].reshape(-1, 2))
