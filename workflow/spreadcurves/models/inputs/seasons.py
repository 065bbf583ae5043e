"""Find seasons and waves in data: when the year turns, and where one wave gives way to the next."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from .steps import YEAR, Steps

_SEASONAL_YEARS, _LEAST_YEARS = 8, 1.4
_SEASONAL = 0.3  # correlation of the curve with itself a year before, from which it counts as seasonal
_SMOOTHING_DAYS = 21
_WAVE = np.log(2.0)  # a trough parts two waves if the curve is this far above it on both sides
_WAVE_AHEAD_DAYS = 182


class Window(NamedTuple):
    """First and last day, and how they were chosen."""

    start: pd.Timestamp
    end: pd.Timestamp
    reason: str


def common_curve(steps: Steps, limit_large: bool = False) -> Array:
    """Return the log of the regions' mean value, each filled forwards and backwards, lightly smoothed.

    With `limit_large`, no region counts for more than the one at the upper quartile of size.
    """
    filled = pd.DataFrame(steps.values).interpolate(limit_direction="both")
    sizes = filled.mean().where(lambda sizes: sizes > 0)
    if limit_large:
        filled *= (sizes.quantile(0.75, interpolation="lower") / sizes).clip(upper=1).fillna(1.0)
    values = filled.mean(axis=1)
    width = 2 * round(_SMOOTHING_DAYS / steps.length / 2 - 0.25) + 1
    return np.asarray(np.log(values.rolling(width, center=True, min_periods=1).mean() + steps.offsets().mean()))


def season_start(steps: Steps) -> int | None:
    """Return the day of the year on which the data are usually lowest; None unless they are seasonal.

    One large region without seasons does not hide those of the rest.
    """
    return _lowest_day(steps, common_curve(steps)) or _lowest_day(steps, common_curve(steps, limit_large=True))


def _lowest_day(steps: Steps, logs: Array) -> int | None:
    year = round(steps.per_year)
    curve = pd.Series(logs[-_SEASONAL_YEARS * year :])
    if len(curve) < _LEAST_YEARS * year or year < 4 or curve.std() == 0:
        return None
    # Against its own year's mean, a season that failed or was huge counts as one season.
    mean = curve.rolling(year, center=True).mean().ffill().bfill()
    shape = curve - mean
    if not (shape * shape.shift(year)).mean() > _SEASONAL * (shape**2).mean():
        return None
    angle = 2 * np.pi * steps.dates(np.arange(len(steps.values)))[-len(curve) :].day_of_year.to_numpy() / YEAR
    candidates = 2 * np.pi * np.arange(365) / YEAR
    nearness = np.exp(12.0 * np.cos(candidates[:, None] - angle))
    return int((nearness @ shape.to_numpy() / nearness.sum(axis=1)).argmin()) + 1


def troughs(curve: Array) -> list[int]:
    """Return the positions where one wave of a log curve ends and the next begins."""
    found, peak, low = [], -np.inf, 0
    for position, value in enumerate(curve):
        if peak - curve[low] >= _WAVE and value - curve[low] >= _WAVE:
            found.append(low)
            peak, low = value, position
        elif value > peak:
            peak, low = value, position
        elif value < curve[low]:
            low = position
    return found


def _season_of(date: pd.Timestamp, day: int) -> pd.Timestamp:
    """Return the start of a date's season: the first of the month that is nearest to this day of the year."""
    start = pd.Timestamp(date.year, 1, 1) + pd.Timedelta(days=day - 1)
    start = start.replace(day=1) if start.day < 16 else (start + pd.offsets.MonthBegin()).replace(year=date.year)
    return start - pd.DateOffset(years=int(start > date))


def season_starts(steps: Steps) -> list[int]:
    """Return the step with which each season begins, of which the first may lie before the data; or none."""
    if (day := season_start(steps)) is None:
        return []
    last = len(steps.values) - (steps.last_date - _season_of(steps.last_date, day)).days / steps.length
    earlier = np.arange(np.ceil(last / steps.per_year), -1, -1)
    return [int(step) for step in np.rint(last - earlier * steps.per_year)]


def current_window(steps: Steps, first_date: pd.Timestamp) -> Window:
    """Return the season that the data end in; or else their last wave, and the half year after them."""
    last = steps.last_date
    if day := season_start(steps):
        start = _season_of(last + pd.Timedelta(days=1), day)
        end = start + pd.DateOffset(years=1) - pd.Timedelta(days=1)
        return Window(start, end, "the current season, from the month in which the data are usually lowest")
    end = last + pd.Timedelta(days=max(_WAVE_AHEAD_DAYS, int(2 * steps.length) + 2))
    if found := troughs(common_curve(steps)):
        start = steps.dates(np.array(found[-1:]))[0] + pd.Timedelta(days=1)
        return Window(start, end, "the current wave, from the trough before it to well after the data")
    return Window(first_date, end, "the one wave so far, from the first date to well after the data")
