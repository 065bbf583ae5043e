"""Any data by step: weeks, or the data's own period where that is longer, ending with the data."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...cases.counts import Counts
from . import reporting_patterns
from .totals import RunningTotals

YEAR = 365.25
_LEAST_KNOWN = 0.4  # of a step's days, below which it has no value
_RATE_OFFSET = 0.02  # of a region's mean rate
_OFFSET_YEARS = 3
_LAST_DAYS = 3


class Steps(NamedTuple):
    """Each region's new count in each step, or its mean rate. A month's count is that of a month of mean length."""

    values: Array  # (steps, regions), NaN where unknown
    length: float  # in days
    last_date: pd.Timestamp
    whole: bool  # counts, which have Poisson noise; otherwise rates
    turn: Array  # as `values`, from daily data: log of a step's last three days over the same days a week before

    @property
    def per_year(self) -> float:
        """The number of steps in a year."""
        return YEAR / self.length

    def dates(self, rows: Array) -> pd.DatetimeIndex:
        """Return the last days of these steps, which may lie ahead."""
        return self.last_date + pd.to_timedelta(np.rint((rows - len(self.values) + 1) * self.length), unit="D")

    def offsets(self) -> Array:
        """Return what is added to each region's values before their log is taken: one case, or a small rate."""
        if self.whole:
            return np.ones(self.values.shape[1])
        recent = pd.DataFrame(self.values).ffill().iloc[-round(_OFFSET_YEARS * self.per_year) :]
        means = recent.mean().fillna(0.0).to_numpy()
        return np.asarray(_RATE_OFFSET * np.maximum(means, 1e-3 * means.max() or 1e-9))

    def of_regions(self, columns: Array | slice) -> "Steps":
        """Keep these regions."""
        return self._replace(values=self.values[:, columns], turn=self.turn[:, columns])

    def between(self, first: int, end: int) -> "Steps":
        """Keep the steps from `first` until before `end`."""
        last_date = self.dates(np.array([end - 1]))[0]
        return self._replace(values=self.values[first:end], turn=self.turn[first:end], last_date=last_date)


def step_length(counts: Counts) -> float:
    """Return the days in a step."""
    return float(counts.period.step.days)


def in_steps(counts: Counts) -> Steps:
    """Take weeks and longer periods as they are. Sum other counts by step, and average other rates."""
    length, last_date = step_length(counts), counts.dates[-1]
    if counts.rows_are_steps:
        values = _at_mean_length(counts)
        return Steps(values, length, last_date, counts.whole, np.nan * values)

    start = counts.period.shift(counts.dates[0], -1) if counts.by_period else counts.dates[0]
    count = max(1, int(np.ceil((last_date - start).days / length)))
    ends = -length * np.arange(count, -1, -1)
    after, until = ends[:-1], ends[1:]
    if counts.period.days == 1:
        after, until = np.append(after, ends - _LAST_DAYS), np.append(until, ends)
    means, last_days = np.split(_daily_means(counts, after, until), [count])
    if (barely_known := np.isnan(means).all(axis=0)).any():  # a day or two are better than nothing
        means[:, barely_known] = _daily_means(counts, ends[:-1], ends[1:], least_known=1e-6)[:, barely_known]
    turn = np.nan * means
    if len(last_days):
        turn = np.diff(np.log(_LAST_DAYS * last_days + reporting_patterns.counting_unit(counts)), axis=0)
    return Steps(means if counts.are_rates else length * means, length, last_date, counts.whole, turn)


def in_steps_ending(counts: Counts, ends: pd.DatetimeIndex, length: float) -> Array:
    """Return the values in another file's steps, from each of these dates to the next."""
    first, last = counts.dates[[0, -1]]
    same_dates = counts.dates[counts.dates.isin(ends)].size == ((ends >= first) & (ends <= last)).sum()
    if counts.rows_are_steps and counts.period.days == length and same_dates:
        return np.asarray(pd.DataFrame(_at_mean_length(counts), counts.dates).reindex(ends[1:]))
    days = (ends - last).days.to_numpy()
    means = _daily_means(counts, days[:-1], days[1:])
    return means if counts.are_rates else length * means


def latest_step(counts: Counts) -> pd.Series:
    """Return each region's value in its last known step; NaN if it has none."""
    if counts.rows_are_steps:
        return counts.values.where(counts.values >= 0).ffill().iloc[-1]
    steps, last = in_steps(counts), counts.dates[-1]
    latest = pd.DataFrame(steps.values, columns=counts.regions).ffill().iloc[-1]
    days = (last - counts.period.step.shift(last, -1)).days
    return latest if counts.are_rates else latest * days / steps.length


def _at_mean_length(counts: Counts) -> Array:
    """Return rows that are steps. Months differ in length, which bears on a count but not on a rate."""
    values: Array = counts.values.where(counts.values >= 0).to_numpy(copy=True)
    if counts.period.months and not counts.are_rates:
        days = (counts.dates - counts.period.shift(counts.dates, -1)).days.to_numpy()
        values *= counts.period.days / days[:, None]
    return values


def _daily_means(counts: Counts, after: Array, until: Array, least_known: float = _LEAST_KNOWN) -> Array:
    """Return the mean rate or the new cases a known day, without backlogs, shaped (spans, regions).

    Days count from the last date. A mean is NaN where too little is known, or where the total fell.
    """
    if counts.are_rates:
        means = counts.mean_rates(after, until, least_known)
        return np.where(means >= 0, means, np.nan)
    data, unit = RunningTotals(counts), reporting_patterns.counting_unit(counts)
    means = np.full((len(after), len(counts.regions)), np.nan)
    lead = data.days[0] - data.origin  # the first period of new counts ends on the first day
    days = np.append(data.origin, data.days) - data.days[-1]
    for region in range(means.shape[1]):
        _, totals, known = reporting_patterns.informative(data, region, unit)
        totals = unit * reporting_patterns.without_backlogs(known, totals)
        clock = np.append(data.clock[0, region] - lead, data.clock[:, region])
        first, last = (np.interp(ends, days, clock).clip(known[0], known[-1]) for ends in (after, until))
        rise = np.interp(last, known, totals) - np.interp(first, known, totals)
        usable = (last - first >= least_known * (until - after)) & (rise >= 0)
        np.divide(rise, last - first, out=means[:, region], where=usable)
    return means
