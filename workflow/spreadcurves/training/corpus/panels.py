"""A panel is one disease in one source's regions. These helpers make panels from the publishers' tables."""

import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...cases.counts import Counts


class Panel(NamedTuple):
    """`disease` is what is left out of training together. Influenza-like illness goes with influenza."""

    name: str
    disease: str
    counts: Counts
    predictor: Counts | None = None  # another signal of the same regions, or one series for all


def by_period(dates: Any, regions: Any, values: Any, kind: str = "new") -> Counts:
    """Return a long table's values by date and region. What is negative or not a number is unknown."""
    numbers = pd.to_numeric(pd.Series(np.asarray(values, dtype=object)), errors="coerce").astype(float)
    rows = pd.DataFrame({"date": pd.DatetimeIndex(dates).as_unit("s"), "value": numbers.where(numbers >= 0)})
    rows["region"] = regions if isinstance(regions, str) else np.asarray(regions, dtype=str)
    table = rows.dropna().groupby(["date", "region"])["value"].last().unstack()
    return Counts.of(table, kind)


def nearest_saturdays(dates: Any) -> pd.DatetimeIndex:
    """Put the weeks of a file whose calendar drifts on one weekday."""
    dates = pd.DatetimeIndex(dates).normalize()
    return dates + pd.to_timedelta((8 - dates.day_of_week) % 7 - 3, unit="D")


def week_ends(years: Any, weeks: Any, system: str = "mmwr") -> pd.DatetimeIndex:
    """Return the last days of numbered weeks. Week 1 holds 4 January; MMWR weeks end on Saturday, ISO's on Sunday."""
    fourths = pd.to_datetime(pd.DataFrame({"year": np.asarray(years, dtype=int), "month": 1, "day": 4}))
    to_first_end = ({"mmwr": 5, "iso": 6}[system] - fourths.dt.day_of_week) % 7
    return pd.DatetimeIndex(fourths + pd.to_timedelta(to_first_end + 7 * (np.asarray(weeks, dtype=int) - 1), unit="D"))


def month_ends(years: Any, months: Any) -> pd.DatetimeIndex:
    """Return the last days of numbered months."""
    parts = pd.DataFrame({"year": np.asarray(years, dtype=int), "month": np.asarray(months, dtype=int), "day": 1})
    return pd.DatetimeIndex(pd.to_datetime(parts) + pd.offsets.MonthEnd(0))


def read_r(path: Path) -> dict[str, Any]:
    """Return the objects in one of R's data files."""
    import rdata

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of R's classes, such as Date, which arrive as plain numbers
        return dict(rdata.read_rda(path))
