"""From simulated new counts by step to totals by day."""

import numpy as np
from numpy.random import Generator

from ..arrays import Array
from .inputs import reporting_patterns
from .inputs.steps import are_counts, step_length
from .interface import Observed

_STEADIEST, _WILDEST = 1e-3, 2.0  # variances of a day's share of its week
_SMOOTHINGS = 3


class Days:
    """Spreads each step's count smoothly over its days. Daily data also get their weekday pattern and its noise."""

    def __init__(self, observed: Observed, future: Array) -> None:
        self.observed, self.future = observed, future
        self.unit, self.whole = reporting_patterns.counting_unit(observed), are_counts(observed)
        length = step_length(observed)
        self.ends = _step_ends(observed, length, future.size - 1)
        self.steps = len(self.ends) - 1
        self.lengths = np.diff(self.ends)
        self.stretch = (self.lengths / length).astype(np.float32)  # a short month has fewer cases
        middles = np.append(-length / 2, self.ends[1:] - self.lengths / 2)
        days = np.arange(self.ends[-1]) + 0.5
        self.knots = np.array([np.interp(days, middles, row) for row in np.eye(len(middles))], dtype=np.float32)

    def totals(self, region: int, last_step: float, by_step: Array, rng: Generator) -> Array:
        """Return a region's totals on the future days, given `steps` simulated steps for each draw."""
        by_step = by_step.astype(np.float32) * self.stretch
        if self.whole:
            by_step = by_step.round()
        shares = self._smooth(last_step, by_step)
        if self.observed.period == 1:
            shares *= self._weekdays(region, shares, rng)
        new = shares * self._to_match(by_step, shares)

        gathered = np.zeros((len(new), self.future.size))
        np.cumsum(new[:, : self.future.size - 1], axis=1, dtype=float, out=gathered[:, 1:])
        total, last_report_day, backlog_days = self._start(region)
        if backlog_days:
            backlog = backlog_days * (last_step + by_step[:, :1]) / (2 * self.lengths[0])
            gathered += backlog * (self.future > last_report_day)
        if self.whole:  # by a random threshold, so that a lone case can fall on any day
            gathered = np.floor(gathered + rng.uniform(0.01, 0.99, (len(new), 1)))
        return total + gathered

    def _to_match(self, by_step: Array, daily: Array) -> Array:
        """Return the factor for each day that gives each step its sum."""
        return np.repeat(by_step / np.add.reduceat(daily, self.ends[:-1], axis=1), self.lengths, axis=1)

    def _smooth(self, last_step: float, by_step: Array) -> Array:
        """Return positive daily rates whose logs are straight between the steps' middles, and that nearly add up."""
        floor = np.float32(1e-3 * (by_step.mean() + last_step) + 1e-12)
        wanted = by_step + floor
        logs = np.log(np.hstack([np.full((len(wanted), 1), last_step + floor), wanted], dtype=np.float32))
        logs -= np.log(np.append(self.lengths[0], self.lengths), dtype=np.float32)
        for _ in range(_SMOOTHINGS - 1):
            logs[:, 1:] += np.log(wanted / np.add.reduceat(np.exp(logs @ self.knots), self.ends[:-1], axis=1))
        return np.asarray(np.exp(logs @ self.knots))

    def _weekdays(self, region: int, daily: Array, rng: Generator) -> Array:
        factors, variance = reporting_patterns.weekday_pattern(
            self.observed.totals[:, region] / self.unit, self.observed.days
        )
        factors = factors[np.arange(1, daily.shape[1] + 1) % 7] + 1e-9
        if variance <= _STEADIEST:
            return factors
        return np.asarray(factors * (rng.gamma(1.0 / min(variance, _WILDEST), size=daily.shape) + 1e-9))

    def _start(self, region: int) -> tuple[float, float, float]:
        """Return the last total, the last day with a report, and the days whose cases the totals have yet to show."""
        reports, news = self.observed.series(region), reporting_patterns.informative(self.observed, region, self.unit)
        until = reports.days[-1] if self.observed.by_period else self.observed.days[-1]
        return max(reports.totals[-1], 0.0), reports.days[-1], until - news.days[-1]


def _step_ends(observed: Observed, length: float, days: int) -> Array:
    """Return 0 and the last day of each step, to one step beyond these days."""
    steps = np.arange(int(np.ceil(days / length)) + 2)
    months = round(length / 30.4375)
    if length % 1 == 0 or abs(length - 30.4375 * months) > 0.01:
        return np.asarray(np.rint(length * steps), dtype=int)
    last = np.datetime64(observed.last_date, "D")
    return np.asarray((last.astype("M8[M]") + months * steps + 1).astype("M8[D]") - 1 - last, dtype=int)
