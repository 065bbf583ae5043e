"""What a period without a value means in a file of new counts: nothing happened, or nobody knows."""

import numpy as np
import pandas as pd

from ...errors import InputError, listing
from ..periods import Period, period_of
from ..versions.snapshots import Grid

_SPARSE_SHARE = 0.1
_SPARSE_SMALLEST = 2
_NEARBY_WEEKS = (-3, -2, -1, 1, 2, 3)
_FEWEST_REPEATS = 3


def within_reports(known: pd.DataFrame) -> pd.DataFrame:
    """Return the cells from each region's first report to its last."""
    return known.cummax() & known[::-1].cummax()[::-1]


def looks_sparse(grid: Grid) -> bool:
    """Return whether rows seem to be left out for zeros: many are absent, counts are small, and none is zero."""
    values = grid.values.to_numpy()
    if (values == 0).any() or np.nanmin(np.abs(values)) > _SPARSE_SMALLEST or np.nanmax(values % 1):
        return False
    step = shortest_step(grid.values.index)
    periods = (grid.values.index[-1] - grid.values.index[0]).days / step.days + 1
    return bool(grid.listed.sum(axis=None) < (1 - _SPARSE_SHARE) * periods * grid.listed.any().sum())


def shortest_step(dates: pd.DatetimeIndex) -> Period:
    """Return the period of a file that may lack most of its dates: months, weeks or else days."""
    usual = period_of(dates)
    if usual.months or (usual.regular and usual.days in (7, 14)):
        return usual
    return Period(7 if dates.day_of_week.nunique() == 1 and len(dates) > 2 else 1)


def regularly_skipped_days(values: pd.DataFrame) -> pd.DataFrame:
    """Return the days of a daily table that a region skips week after week, such as weekends.

    The report that follows them is taken to include them.
    """
    known = values.notna().to_numpy()
    day = np.arange(len(known))[:, None]
    previous = np.maximum.accumulate(np.where(known, day, -1), axis=0)
    following = np.minimum.accumulate(np.where(known, day, len(known))[::-1], axis=0)[::-1]
    between = ~known & (previous >= 0) & (following < len(known)) & (following - previous <= 7)
    # Two silences are alike when they began and will end as many days away.
    shape = pd.DataFrame(
        np.where(between, 8 * (day - previous) + following - day, np.nan), values.index, values.columns
    )
    times = sum((shape == shape.shift(7 * weeks)).astype(np.int8) for weeks in _NEARBY_WEEKS)
    return times >= _FEWEST_REPEATS


def _gaps(grid: Grid) -> pd.DataFrame:
    """Return the days since each region's previous report."""
    days = (grid.values.index - grid.values.index[0]).days.to_numpy()[:, None]
    reported = pd.DataFrame(np.where(grid.values.notna(), days, np.nan), grid.values.index, grid.values.columns)
    return reported - reported.ffill().shift()


def on_one_weekday(grid: Grid) -> Grid:
    """Move weekly reports to the commonest weekday, where regions end their weeks on different days."""
    dates = grid.values.index
    if dates.day_of_week.nunique() == 1:
        return grid
    gaps = _gaps(grid)
    if (gaps == 7).sum(axis=None) < 0.8 * max(gaps.count().sum(), 1):
        return grid
    usual = grid.listed.sum(axis=1).groupby(dates.day_of_week).sum().idxmax()
    nearest = dates + pd.to_timedelta((usual - dates.day_of_week + 3) % 7 - 3, unit="D")
    nearest = nearest.as_unit("s").rename("date")
    return Grid(grid.values.groupby(nearest).sum(min_count=1), grid.listed.groupby(nearest).any())


def require_one_cadence(grid: Grid, period: Period, source: str) -> None:
    """Refuse regions that report at steady intervals of several periods: each value would be taken for one period's."""
    gaps = _gaps(grid)
    usual = gaps.median()
    steady = ((gaps - usual).abs() <= usual / 8).sum() >= np.maximum(0.9 * gaps.count(), 5)
    slower = usual.index[steady & (usual >= 2 * period.days) & (usual > 7)]
    if len(slower) and period.regular:
        raise InputError(
            f"{source}: most rows are a {period.name} apart, but {listing(slower)} report every {usual[slower[0]]:.0f} "
            "days. Keep regions of one period with `where`, or set `absent` to say what the periods between mean."
        )
