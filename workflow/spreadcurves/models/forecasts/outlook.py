"""A window's total, peak and flat time, from reported counts joined to samples."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...cases.counts import Counts
from ...errors import InputError
from ...settings import HUB_LEVELS
from ..inputs.seasons import Window, current_window
from ..inputs.steps import in_steps
from .by_day import running_sums

OUTLOOK_COLUMNS = ["region", "quantity", "quantile", "value"]
FLAT_SHARE = 0.9
_WEEK = 7


class Summed(NamedTuple):
    """One value for each draw. Dates are days after the data's last date."""

    total: Array
    peak_height: Array
    peak_date: Array
    flat_time: Array


def choose_window(counts: Counts, start: Any, end: Any) -> Window:
    """Return the window between these dates; one that is None is found from the data."""
    try:
        first, last = (None if date is None else pd.Timestamp(date).normalize() for date in (start, end))
    except (TypeError, ValueError, AttributeError):
        raise InputError(f"The outlook runs from {start!r} to {end!r}. Write dates as 2020-03-31.") from None
    window = Window(first, last, "the dates that were given")
    if first is None or last is None:
        found = current_window(in_steps(counts), counts.dates[0])
        reason = (
            found.reason
            if first is None and last is None
            else "one date that was given, and one of the current season or wave"
        )
        window = Window(first or found.start, last or found.end, reason)
    if window.end <= max(window.start, counts.dates[0]):
        raise InputError(
            f"The outlook runs from {window.start:%Y-%m-%d} to {window.end:%Y-%m-%d}. Its `end` must be after its "
            "`start` and after the data's first date."
        )
    return window


class Calendar:
    """The periods that end within a window. Data by shorter periods than a week are taken by day."""

    def __init__(self, counts: Counts, window: Window) -> None:
        self.counts, period, dates = counts, counts.period, counts.dates
        self.daily, last = period.days < _WEEK, dates[-1]
        if self.daily:
            ends = pd.date_range(dates[0] - pd.Timedelta(days=1), window.end)
        else:
            before, after = (int((date - last).days / period.days) for date in (dates[0], window.end))
            ends = pd.DatetimeIndex([period.shift(last, k) if k else last for k in range(before - 2, after + 2)])
        ends = ends[: ends.searchsorted(window.end, side="right")]
        self.periods_ahead = int((ends > last).sum())  # from the data's last date to the window's end
        ends = ends[max(ends.searchsorted(window.start) - 1, 0) :]
        if len(ends) < 2:
            raise InputError(
                f"No {period.name} ends from {window.start:%Y-%m-%d} to {window.end:%Y-%m-%d}. Widen the outlook."
            )
        self.ends = np.asarray((ends - last).days)  # the first is the day before the window's first period
        self._days = np.asarray((dates - last).days)
        self._reported = np.nan_to_num(self._past_periods(ends[: max((ends <= last).sum(), 1)]))

    def _past_periods(self, ends: pd.DatetimeIndex) -> Array:
        """Return the values from each of these dates to the next, shaped (periods, regions)."""
        counts, days = self.counts, self.ends[: len(ends)]
        if counts.rows_are_steps or (counts.by_period and counts.period.days == 1):
            return np.asarray(counts.values.reindex(ends[1:]).clip(lower=0))
        if counts.are_rates:
            return counts.mean_rates(days[:-1], days[1:], least_known=0.0)
        by_region = []
        for totals in (counts.totals.ffill().fillna(0.0) if counts.by_period else counts.totals).to_numpy().T:
            known = ~np.isnan(totals)
            by_region.append(
                np.diff(np.interp(days, self._days[known], np.maximum.accumulate(totals[known]), left=0.0))
            )
        return np.transpose(by_region)

    def joined(self, region: str, samples: Array | None = None) -> Array:
        """Return the value of each period of the window, shaped (draws, periods).

        `samples` are those of the `periods_ahead`. Without them, nothing follows the data.
        """
        reported = self._reported[:, self.counts.regions.get_loc(region)]
        values = np.zeros((1 if samples is None else len(samples), len(self.ends) - 1))
        values[:, : len(reported)] = reported
        if samples is not None and (coming := values.shape[1] - len(reported)):
            values[:, -coming:] = samples[:, -coming:].clip(0)
        return values

    def summed(self, region: str, values: Array, gamma: float, revised: Array | None = None) -> Summed:
        """Return what each draw makes of the window.

        A reported peak may yet be revised, by the factors of `Revision.factors`. The total is not.
        That of daily rates adds up their weekly means, as a weekly file of the same rates would.
        """
        so_far, rows = running_sums(values), np.arange(len(values))
        total = so_far[:, -1]
        reached = (so_far[:, 1:] >= gamma * total[:, None]).argmax(axis=1)
        beyond = (so_far[rows, reached + 1] - gamma * total) / np.maximum(values[rows, reached], 1e-300)
        flat = self.ends[1:][reached] - np.floor(beyond * np.diff(self.ends)[reached])
        if self.daily and self.counts.are_rates:
            total = total / _WEEK

        if revised is not None and (revised != 1).any():
            ages = np.rint(-self.ends[1:] / self.counts.period.days).astype(int).clip(0, revised.shape[1] - 1)
            values = values * np.where(self.ends[1:] > 0, 1.0, revised[:, ages])
        heights, dates = self._peaks(region, values)
        return Summed(total, heights.clip(max=self.counts.maximum or np.inf), dates, flat)

    def _peaks(self, region: str, values: Array) -> tuple[Array, Array]:
        """Return the highest period's value, or the highest seven-day mean, and its last or middle day."""
        if not self.counts.by_period:  # the first total may have gathered over any time
            first_report = self._days[self.counts.values[region].notna().argmax()]
            values = np.where(self.ends[:-1] < first_report, 0.0, values)
        width = _WEEK if self.daily and len(self.ends) > _WEEK else 1
        if width > 1:
            so_far = running_sums(values)
            values = (so_far[:, width:] - so_far[:, :-width]) / width
        highest = values.argmax(axis=1)
        return values[np.arange(len(values)), highest], self.ends[width:][highest] - width // 2


def outlook_rows(region: str, summed: Summed, levels: Sequence[float]) -> list[tuple[str, str, float, float]]:
    """Return a region's rows of the outlook. Every quantile is a value that some draw has."""
    quantiles = np.quantile(summed, HUB_LEVELS, axis=1, method="inverted_cdf").T
    rows = [
        (region, quantity, level, value)
        for quantity, values in zip(Summed._fields, quantiles.tolist(), strict=True)
        for level, value in zip(HUB_LEVELS, values, strict=True)
    ]
    return rows + [(region, name, np.nan, chance) for name, chance in _chances(summed, levels).items()]


def _chances(summed: Summed, levels: Sequence[float]) -> dict[str, float]:
    """Return the chance that the peak has passed, and that of each level: 1 up to the first threshold, and so on."""
    level = np.searchsorted(sorted(levels), summed.total, side="left")
    return {"peak_passed": float((summed.peak_date <= 0).mean())} | {
        f"level_{k + 1}": float((level == k).mean()) for k in range(len(levels) + 1)
    }
