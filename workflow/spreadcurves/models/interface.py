"""What a model's module is given. It has two functions, and two more if the registry says `curve=True`:

sample(observed, choices, chains) -> (Draws, Convergence)
paths(draws, observed, future, rng) -> each region's simulated totals on the `future` days, shaped (draws, days)
means(draws, observed, future) -> the predictive mean, shaped (days, regions)
rising_paths(draws, observed, future, rng) -> as `paths`, but never falling, which is what an outlook needs
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array
from ..cases.counts import Counts
from ..settings import Priors
from .inputs.extras import Extras
from .registry import Model

Draws = dict[str, Array]  # each shaped (chain, draw) or (chain, draw, region), unless the module's AXES name others


class Fixed(np.ndarray):
    """Marks an array among the draws as one that has no chain and draw axes: `array.view(Fixed)`."""


class Series(NamedTuple):
    """One region's reports."""

    days: Array
    totals: Array
    clock: Array  # the days, less those of unknown periods: a rise in the totals over a rise in this is a rate


class Observed(NamedTuple):
    """A fit's data, as in `Counts`. Totals lack the counts of unknown periods."""

    totals: Array  # (dates, regions), NaN where there is no report
    days: Array  # (dates,) the model's t
    unknown: Array  # (dates, regions)
    clock: Array  # (dates, regions)
    kind: str
    period: float  # the usual days between rows
    origin: float  # the day from which the totals are known to run
    last_date: pd.Timestamp

    @property
    def by_period(self) -> bool:
        """Whether the data came as a value for each period."""
        return self.kind != "cumulative"

    def series(self, region: int) -> Series:
        """Return a region's reports. Totals of new counts begin with a zero, before the first known period."""
        known = ~np.isnan(self.totals[:, region])
        days, totals, clock = self.days[known], self.totals[known, region], self.clock[known, region]
        if not self.by_period:
            return Series(days, totals, clock)
        first = int(self.unknown[:, region].argmin())
        start = self.days[first - 1] if first else self.origin
        return Series(np.append(start, days), np.append(0.0, totals), np.append(clock[0] - (days[0] - start), clock))

    def gaps(self, region: int) -> Array:
        """Return the day before and the last day of each run of a region's unknown periods, shaped (runs, 2)."""
        edges = np.flatnonzero(np.diff(self.unknown[:, region], prepend=False, append=False))
        return np.asarray(np.append(-np.inf, self.days)[edges].reshape(-1, 2))


class Choices(NamedTuple):
    """A fit's settings, apart from the length of its chains."""

    model: Model
    curve: str
    priors: Priors
    design: Array  # (regions, covariates), standardised; without columns unless the model takes covariates
    regions: pd.Index
    extras: Extras  # empty unless the model borrows


def day_numbers(dates: pd.DatetimeIndex, origin: pd.Timestamp) -> Array:
    """Return the model's t, which is 1 on the origin."""
    return np.asarray((dates - origin).days + 1, dtype=float)


def observed(counts: Counts) -> Observed:
    """Return counts as a model sees them."""
    dates, period = counts.totals.index, counts.period
    origin = period.shift(dates[0], -1) if counts.by_period else dates[0]
    return Observed(
        totals=counts.totals.to_numpy(),
        days=day_numbers(dates, dates[0]),
        unknown=counts.unknown.to_numpy(),
        clock=counts.days_known() + 1,
        kind=counts.kind,
        period=period.days,
        origin=(origin - dates[0]).days + 1,
        last_date=dates[-1],
    )
