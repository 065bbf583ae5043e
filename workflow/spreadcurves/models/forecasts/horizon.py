"""The periods that a forecast covers, and its values over any span of days."""

import numpy as np
import pandas as pd

from ...arrays import Array
from ...cases.counts import Counts
from ...cases.periods import Period


class Horizon:
    """The periods after the data: their own periods, or days where reports are less than a week apart."""

    def __init__(self, counts: Counts, periods: int) -> None:
        self.periods, self.are_rates, self.daily = periods, counts.are_rates, counts.period.days < 7
        self.period = Period(1) if self.daily else counts.period
        self.ends = self.period.ends_after(counts.dates[-1], periods)  # in days after the last date, beginning with 0
        self.dates = pd.DatetimeIndex(counts.dates[-1] + pd.to_timedelta(self.ends[1:], unit="D"), name="date")
        self.lengths = np.diff(self.ends)

    @classmethod
    def covering(cls, counts: Counts, days: int) -> "Horizon":
        """Return the fewest periods that cover this many days."""
        enough = cls(counts, days if counts.period.days < 7 else int(days / counts.period.days) + 2)
        return cls(counts, int(np.searchsorted(enough.ends, days)))

    @classmethod
    def of_steps(cls, counts: Counts, steps: int) -> "Horizon":
        """Return the periods of so many weeks, or longer steps."""
        return cls(counts, steps * (7 if counts.period.days < 7 else 1))

    @property
    def step_dates(self) -> pd.DatetimeIndex:
        """The last day of each whole week, or longer period."""
        return self.dates[6::7] if self.daily else self.dates

    def by_step(self, samples: Array, are_rates: bool) -> Array:
        """Add days up to weeks, or average them if they are rates. Longer periods are steps already."""
        steps = samples.reshape(len(samples), len(self.step_dates), -1)
        return np.asarray(steps.mean(axis=2) if are_rates else steps.sum(axis=2))

    def between(self, samples: Array, after: Array, until: Array) -> Array:
        """Return the count, or the mean rate, from the day after each of `after` to each of `until`.

        A period that lies partly within a span counts by its days there. The result is shaped (draws, spans).
        """
        first, last = np.searchsorted(self.ends, after), np.searchsorted(self.ends, until)
        if ((self.ends[first] == after) & (self.ends[last] == until) & (last == first + 1)).all():
            return np.asarray(samples[:, first].clip(0))
        days = np.minimum(self.ends[1:, None], until) - np.maximum(self.ends[:-1, None], after)
        weights = days.clip(0) / (np.maximum(until - after, 1) if self.are_rates else self.lengths[:, None])
        return np.asarray((samples @ weights).clip(0))

    def of_days(self, daily: Array) -> Array:
        """Return each period's value, from those of its days."""
        if self.daily:
            return daily
        sums = np.add.reduceat(daily, self.ends[:-1], axis=1)
        return sums / self.lengths if self.are_rates else sums

    @property
    def relative_lengths(self) -> Array:
        """What turns a value for a period of mean length into each period's own. A short month has fewer cases."""
        return np.ones(self.periods) if self.are_rates else self.lengths / self.period.days
