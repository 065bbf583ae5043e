"""Any data as new counts by step: weeks, or the data's own period where that is longer, ending with the data."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ..interface import Observed
from . import reporting_patterns

YEAR = 365.25
_WEEK = 7.0
_LEAST_KNOWN = 0.4  # of a step's days, below which it has no value
_RATE_OFFSET = 0.02  # of a region's mean rate
_OFFSET_YEARS = 3
_LAST_DAYS = 3
_WHOLE_SHARE = 0.9


class Steps(NamedTuple):
    """Each region's new count in each step."""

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


def step_length(observed: Observed) -> float:
    """Return the days in a step."""
    return max(_WEEK, observed.period)


def are_counts(observed: Observed) -> bool:
    """Return whether the values are whole counts, but for the odd one that was estimated."""
    if observed.kind == "rates":
        return False
    new = np.diff(observed.totals, axis=0)
    new = new[new > 0]
    return not new.size or bool((np.abs(new - new.round()) < 1e-6).mean() >= _WHOLE_SHARE)


def in_steps(observed: Observed) -> Steps:
    """Sum the reports by step, without backlog dumps. A step that is partly known is scaled up."""
    length = step_length(observed)
    ends = _step_ends(observed, length)
    if observed.period == 1:
        after = np.concatenate([ends[:-1], ends - _LAST_DAYS])
        rates = _daily_rates(observed, after, np.concatenate([ends[1:], ends]))
        rates, last_days = np.split(rates, [len(ends) - 1])
        turn = np.diff(np.log(_LAST_DAYS * last_days + reporting_patterns.counting_unit(observed)), axis=0)
    else:
        rates = _daily_rates(observed, ends[:-1], ends[1:])
        turn = np.nan * rates
    return Steps(length * rates, length, observed.last_date, are_counts(observed), turn)


def between_dates(observed: Observed, dates: pd.DatetimeIndex, length: float) -> Array:
    """Return the new counts in steps of this length, from each of the dates to the next."""
    ends = observed.days[-1] + (dates - observed.last_date).days.to_numpy()
    return length * _daily_rates(observed, ends[:-1], ends[1:])


def _step_ends(observed: Observed, length: float) -> Array:
    """Return the day before the first step, and each step's last day."""
    if observed.by_period and observed.period > 27:  # months differ in length
        return np.append(observed.origin, observed.days)
    count = max(1, int(np.ceil((observed.days[-1] - observed.origin) / length)))
    return np.asarray(observed.days[-1] - length * np.arange(count, -1, -1))


def _daily_rates(observed: Observed, after: Array, until: Array) -> Array:
    """Return the new cases a known day, shaped (spans, regions); NaN where too little is known, or the total fell."""
    unit, rates = reporting_patterns.counting_unit(observed), np.full((len(after), observed.totals.shape[1]), np.nan)
    lead = observed.days[0] - observed.origin  # the first period of new counts ends on the first day
    days = np.append(observed.origin, observed.days)
    for region in range(rates.shape[1]):
        _, totals, known = reporting_patterns.informative(observed, region, unit)
        totals = unit * reporting_patterns.without_backlogs(known, totals)
        clock = np.append(observed.clock[0, region] - lead, observed.clock[:, region])
        first, last = (np.interp(ends, days, clock).clip(known[0], known[-1]) for ends in (after, until))
        rise = np.interp(last, known, totals) - np.interp(first, known, totals)
        usable = (last - first >= _LEAST_KNOWN * (until - after)) & (rise >= 0)
        np.divide(rise, last - first, out=rates[:, region], where=usable)
    return rates
