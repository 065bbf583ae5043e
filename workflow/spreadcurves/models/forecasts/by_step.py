"""For the models that simulate weeks or longer steps: from those steps to the periods of the data."""

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ...cases.counts import Counts
from ..inputs import reporting_patterns
from ..inputs.steps import step_length
from ..inputs.totals import RunningTotals
from ..interface import Simulated
from .by_day import DailySpread, in_whole_cases, running_sums
from .horizon import Horizon

_STEADIEST, _WILDEST = 1e-3, 2.0  # variances of a day's share of its week
_WEEK = 7


class StepsAhead:
    """A step is a period of the data, unless they are daily. Then each week is dealt out by the weekday pattern."""

    def __init__(self, counts: Counts, horizon: Horizon) -> None:
        self.counts, self.horizon, self.length = counts, horizon, step_length(counts)
        self.count = -(-horizon.periods // _WEEK) + 1 if horizon.daily else horizon.periods  # the steps to simulate
        if not counts.rows_are_steps:
            self._data, self._unit = RunningTotals(counts), reporting_patterns.counting_unit(counts)
        if horizon.daily:
            self._weeks = DailySpread(_WEEK * np.arange(self.count + 1), _WEEK)

    def simulated(self, region: int, previous: float, by_step: Array, rng: Generator) -> Simulated:
        """Return a region's forecast, given its last step's value and `count` simulated steps for each draw."""
        values = by_step.astype(np.float32)
        if not self.horizon.daily:
            values *= self.horizon.relative_lengths.astype(np.float32)
        values = (values.round() if self.counts.whole else values).astype(float)
        if self.counts.rows_are_steps or (self.counts.are_rates and not self.horizon.daily):
            return Simulated(values, rng)
        if self.counts.are_rates:
            return Simulated(_WEEK * self._days(region, previous, values, rng), rng)  # their mean is the week's rate

        periods = self._days(region, previous, values, rng) if self.horizon.daily else values
        sums = running_sums(periods) + self._backlog(region, previous, values)
        if self.counts.whole:
            sums = in_whole_cases(sums, rng)
        return Simulated(np.diff(sums), rng, unreported=sums[:, :1])

    def _days(self, region: int, previous: float, weeks: Array, rng: Generator) -> Array:
        """Return each day's part of its week's value."""
        shape = self._weeks.shape(previous, weeks)
        if self.counts.period.days == 1:
            reported = self._data.totals[:, region] / self._unit
            factors, variance = reporting_patterns.weekday_pattern(reported, self._data.days)
            shape *= factors[np.arange(1, shape.shape[1] + 1) % _WEEK] + 1e-9
            if variance > _STEADIEST:
                shape *= rng.gamma(1.0 / min(variance, _WILDEST), size=shape.shape) + 1e-9
        return self._weeks.matched(shape, weeks)[:, : self.horizon.periods]

    def _backlog(self, region: int, previous: float, by_step: Array) -> Array:
        """Return the cases that a silent region has yet to report, at each period's end after its last report."""
        data = self._data
        last_report = data.reports(region).days[-1]
        last_news = reporting_patterns.informative(data, region, self._unit).days[-1]
        silent_days = (last_report if data.by_period else data.days[-1]) - last_news
        cases = silent_days * (previous + by_step[:, :1]) / (2 * self.length)
        return np.asarray(cases * (data.days[-1] + self.horizon.ends > last_report))
