"""Between a forecast by period and running totals by day."""

import numpy as np

from ...arrays import Array
from ..interface import Simulated
from .by_day import DailySpread, in_whole_cases, running_sums
from .horizon import Horizon


class Paths:
    """Turns each region's samples into running totals."""

    def __init__(self, horizon: Horizon) -> None:
        self._spread = None if horizon.daily else DailySpread(horizon.ends, horizon.period.days)

    def of(self, simulated: Simulated, last_total: float, last_value: float) -> Array:
        """Return the total on the data's last date and on each day after it. The days of a period add up to it."""
        values = simulated.values
        if self._spread is None:
            return np.asarray(last_total + simulated.unreported + running_sums(values))
        sums = running_sums(self._spread.matched(self._spread.shape(last_value, values), values))
        if (values % 1 == 0).all():
            sums = in_whole_cases(sums, simulated.rng)
        return np.asarray(last_total + simulated.unreported + sums)


def values_of_curves(totals_at_ends: Array, horizon: Horizon, data_period: float) -> Array:
    """Return each period's value, from a growth curve's totals at the horizon's `ends`. Noise can make one negative."""
    gains = np.diff(totals_at_ends)
    return gains * data_period / horizon.lengths if horizon.are_rates else gains
