"""The period that data come in: days, weeks, fortnights or months. A period is dated by its last day."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..settings import STEPS_AHEAD

_NAMES = {1: "day", 7: "week", 14: "fortnight"}
_MONTH_DAYS = 365.25 / 12


@dataclass(frozen=True)
class Period:
    """The usual time between reports."""

    days: float
    months: int = 0  # a number of calendar months, whose length varies
    regular: bool = True  # otherwise a report covers the time since the one before

    @property
    def name(self) -> str:
        """The word for one period."""
        if self.months:
            return {1: "month", 3: "quarter", 12: "year"}.get(self.months, f"{self.months} months")
        return _NAMES.get(int(self.days), f"{self.days:.0f} days")

    @property
    def step(self) -> "Period":
        """What forecasts of new counts come in: this period, or a week if that is longer."""
        return self if self.days >= 7 else Period(7)

    @property
    def drawn(self) -> str:
        """The word for the period of `Counts.per_period`."""
        return self.name if self.days >= 7 else "day"

    def steps_in(self, days: int | None) -> int:
        """Return how many steps cover so many days. Three months cover 92 days as well as 90."""
        return STEPS_AHEAD if days is None else max(int(np.ceil(days / self.step.days - 0.1)), 1)

    def shift(self, dates: pd.DatetimeIndex | pd.Timestamp, periods: int) -> pd.DatetimeIndex | pd.Timestamp:
        """Return the last day of the period that many periods later."""
        if self.months:
            return dates + pd.offsets.MonthEnd(periods * self.months)
        return dates + pd.Timedelta(days=periods * int(self.days))

    def ends_after(self, date: pd.Timestamp, periods: int) -> np.ndarray:
        """Return 0, and then the days from a date to the end of each of the next periods."""
        if not self.months:
            return int(self.days) * np.arange(periods + 1)
        return np.array([0, *((self.shift(date, ahead) - date).days for ahead in range(1, periods + 1))])

    def last_day(self, first_days: pd.DatetimeIndex) -> pd.DatetimeIndex:
        """Return the last days of the periods that begin on these dates."""
        if self.months:
            return first_days + pd.DateOffset(months=self.months - 1) + pd.offsets.MonthEnd(0)
        return first_days + pd.Timedelta(days=int(self.days) - 1)


def period_of(dates: pd.DatetimeIndex) -> Period:
    """Return the period of sorted dates: the commonest gap, if it is the shortest usual one."""
    if len(dates) < 2:
        return Period(1)
    gaps = np.diff(dates).astype("timedelta64[D]").astype(int)
    same_day_each_month = dates.is_month_end.mean() > 0.9 or (dates.day == dates.day[0]).all()
    if gaps.min() >= 28 and same_day_each_month:
        months = int(np.gcd.reduce(np.diff(dates.year * 12 + dates.month)))
        return Period(months * _MONTH_DAYS, months)
    for days in _NAMES:
        if (gaps == days).mean() >= 0.3 and (gaps % days == 0).mean() >= 0.7:
            return Period(days)
    usual = int(np.bincount(gaps).argmax())
    if (gaps % usual == 0).mean() >= 0.9 and usual > 1:
        return Period(usual)
    return Period(int(np.median(gaps)), regular=False)


def every_period(dates: pd.DatetimeIndex, period: Period) -> pd.DatetimeIndex:
    """Return the dates, with those of the periods that they skip."""
    if not period.regular:
        return dates
    skipped = np.rint(np.diff(dates).astype("timedelta64[D]").astype(int) / period.days).astype(int) - 1
    added = [
        period.shift(dates[position + 1], -back)
        for position in np.flatnonzero(skipped > 0)
        for back in range(1, skipped[position] + 1)
    ]
    return dates.union(pd.DatetimeIndex(added)).as_unit("s").rename(dates.name)


def step_starts(days: pd.DatetimeIndex, period: Period) -> np.ndarray:
    """For each of these days but the first, return the position of the day before its week, or its longer period.

    No step reaches back beyond the first day.
    """
    if period.months:
        before = days[1:] - pd.offsets.MonthEnd(period.months)
    else:
        before = days[1:] - pd.Timedelta(days=max(7, period.days))
    return np.asarray((before - days[0]).days).clip(0)
