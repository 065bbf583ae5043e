"""A window's total, peak and flat time, from reported counts joined to simulated paths."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array
from ..cases.counts import Counts
from ..errors import InputError
from ..settings import HUB_LEVELS
from .inputs.seasons import Window, current_window
from .inputs.steps import in_steps
from .interface import observed

OUTLOOK_COLUMNS = ["region", "quantity", "quantile", "value"]
FLAT_SHARE = 0.9
_WEEK = 7


class Summed(NamedTuple):
    """One value for each path. Dates are days after the data's last date."""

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
        found = current_window(in_steps(observed(counts)), counts.totals.index[0])
        reason = (
            found.reason
            if first is None and last is None
            else "one date that was given, and one of the current season or wave"
        )
        window = Window(first or found.start, last or found.end, reason)
    if window.end <= max(window.start, counts.totals.index[0]):
        raise InputError(
            f"The outlook runs from {window.start:%Y-%m-%d} to {window.end:%Y-%m-%d}. Its `end` must be after its "
            "`start` and after the data's first date."
        )
    return window


class Calendar:
    """The periods that end within a window. Data by shorter periods than a week are taken by day."""

    def __init__(self, counts: Counts, window: Window) -> None:
        self.counts, period, dates = counts, counts.period, counts.totals.index
        self.daily, last = period.days < _WEEK, dates[-1]
        if self.daily:
            ends = pd.date_range(dates[0] - pd.Timedelta(days=1), window.end)
        else:
            before, after = (int((date - last).days / period.days) for date in (dates[0], window.end))
            ends = pd.DatetimeIndex([period.shift(last, k) if k else last for k in range(before - 2, after + 2)])
        ends = ends[max(ends.searchsorted(window.start) - 1, 0) : ends.searchsorted(window.end, side="right")]
        if len(ends) < 2:
            raise InputError(
                f"No {period.name} ends from {window.start:%Y-%m-%d} to {window.end:%Y-%m-%d}. Widen the outlook."
            )
        self.ends = np.asarray((ends - last).days)  # the first is the day before the window's first period
        self.reach = max(int(self.ends[-1]), 1)
        self._days = np.asarray((dates - last).days)
        self._totals = counts.totals.ffill().fillna(0.0) if counts.by_period else counts.totals

    def _reported(self, region: str) -> Array:
        """Return the totals at the periods' ends. Those ahead have the last report."""
        totals = self._totals[region].to_numpy()
        known = ~np.isnan(totals)
        return np.asarray(np.interp(self.ends, self._days[known], np.maximum.accumulate(totals[known]), left=0.0))

    def gathered(self, region: str, paths: Array | None = None) -> Array:
        """Return the window's total so far at each of the `ends`, shaped (paths, ends). Without paths, it stops."""
        totals = self._reported(region)[None]
        if paths is not None:
            totals, past = totals.repeat(len(paths), axis=0), int((self.ends <= 0).sum())
            np.maximum(paths[:, self.ends[past:]], totals[:, past:], out=totals[:, past:])
        totals -= totals[:, :1].copy()
        return totals

    def summed(self, region: str, gathered: Array, gamma: float, revised: Array | None = None) -> Summed:
        """Return what each path makes of the window.

        A reported peak may yet be revised, by the factors of `Revision.factors`. The total keeps what is known.
        """
        total, rows = gathered[:, -1], np.arange(len(gathered))
        reached = (gathered[:, 1:] >= gamma * total[:, None]).argmax(axis=1)
        before, after = gathered[rows, reached], gathered[rows, reached + 1]
        beyond = (after - gamma * total) / np.maximum(after - before, 1e-300)
        flat = self.ends[1:][reached] - np.floor(beyond * np.diff(self.ends)[reached])

        if revised is not None and (revised != 1).any():
            ages = np.rint(-self.ends[1:] / self.counts.period.days).astype(int).clip(0, revised.shape[1] - 1)
            new = np.diff(gathered) * np.where(self.ends[1:] > 0, 1.0, revised[:, ages])
            gathered = np.pad(new.cumsum(axis=1), ((0, 0), (1, 0)))
        return Summed(total, *self._peaks(region, gathered), flat)

    def _peaks(self, region: str, gathered: Array) -> tuple[Array, Array]:
        """Return the highest period's count, or the highest seven-day mean, and its last or middle day."""
        if not self.counts.by_period:  # the first total may have gathered over any time
            first_report = self._days[self._totals[region].notna().argmax()]
            if unreported := int((self.ends[:-1] < first_report).sum()):
                gathered = np.maximum(gathered, gathered[:, unreported, None])
        width = _WEEK if self.daily and len(self.ends) > _WEEK else 1
        sums = gathered[:, width:] - gathered[:, :-width]
        highest = sums.argmax(axis=1)
        return sums[np.arange(len(sums)), highest] / width, self.ends[width:][highest] - width // 2


def outlook_rows(region: str, summed: Summed, levels: Sequence[float]) -> list[tuple[str, str, float, float]]:
    """Return a region's rows of the outlook. Every quantile is a value that some path has."""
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
