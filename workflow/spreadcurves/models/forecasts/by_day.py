"""Spread the values of weeks, or of longer periods, smoothly over their days."""

import numpy as np
from numpy.random import Generator

from ...arrays import Array

_SMOOTHINGS = 3


class DailySpread:
    """For consecutive periods. `ends` are 0 and their last days, and `mean_length` is that of the period before."""

    def __init__(self, ends: Array, mean_length: float) -> None:
        self.ends, self.lengths = ends, np.diff(ends)
        middles = np.append(-mean_length / 2, ends[1:] - self.lengths / 2)
        days = np.arange(ends[-1]) + 0.5
        self.knots = np.array([np.interp(days, middles, row) for row in np.eye(len(middles))], dtype=np.float32)

    def shape(self, previous: float, values: Array) -> Array:
        """Return positive daily values whose logs are straight between the periods' middles, and that nearly add up."""
        values = values.astype(np.float32)
        floor = np.float32(1e-3 * (values.mean() + previous) + 1e-12)
        wanted = values + floor
        logs = np.log(np.hstack([np.full((len(wanted), 1), previous + floor), wanted], dtype=np.float32))
        logs -= np.log(np.append(self.lengths[0], self.lengths), dtype=np.float32)
        for _ in range(_SMOOTHINGS - 1):
            logs[:, 1:] += np.log(wanted / self._by_period(np.exp(logs @ self.knots)))
        return np.exp(logs @ self.knots).astype(float)

    def matched(self, shape: Array, values: Array) -> Array:
        """Return daily values of this shape that add up to each period's value."""
        return np.asarray(shape * np.repeat(values / self._by_period(shape), self.lengths, axis=1))

    def _by_period(self, daily: Array) -> Array:
        return np.add.reduceat(daily, self.ends[:-1], axis=1)


def running_sums(daily: Array) -> Array:
    """Return 0, and then the sum up to each day."""
    sums = np.zeros((len(daily), 1 + daily.shape[1]))
    np.cumsum(daily, axis=1, dtype=float, out=sums[:, 1:])
    return sums


def in_whole_cases(sums: Array, rng: Generator) -> Array:
    """Round running sums by a random threshold, so that a lone case can fall on any day."""
    return np.asarray(np.floor(sums + rng.uniform(0.01, 0.99, (len(sums), 1))))
