"""What a period without a value means in a file of new counts: nothing happened, or nobody knows."""

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError, listing, warn
from ..options import Reading, line
from ..periods import Period, every_period, period_of
from ..versions.snapshots import Grid

_SPARSE_SHARE = 0.1
_SPARSE_SMALLEST, _SMALL = 2, 5
_NEARBY_WEEKS = (-3, -2, -1, 1, 2, 3)
_FEWEST_REPEATS = 3


def within_reports(known: pd.DataFrame) -> pd.DataFrame:
    """Return the cells from each region's first report to its last."""
    return known.cummax() & known[::-1].cummax()[::-1]


def lacks_zeros(values: Array) -> bool:
    """Return whether these are counts, small enough to reach zero, of which none is zero."""
    return bool(not (values == 0).any() and (np.abs(values) <= _SPARSE_SMALLEST).any() and not np.nanmax(values % 1))


def blanks_look_like_zeros(grid: Grid) -> bool:
    """Return whether cells seem to be left empty for zeros: many are, beside small counts, and none holds a zero."""
    blank = grid.listed & grid.values.isna()
    if blank.sum(axis=None) < _SPARSE_SHARE * grid.listed.sum(axis=None) or not lacks_zeros(grid.values.to_numpy()):
        return False
    beside_a_blank = grid.values.where(blank.shift(1, fill_value=False) | blank.shift(-1, fill_value=False))
    return bool(beside_a_blank.count().sum() >= 2 * _FEWEST_REPEATS and beside_a_blank.median(axis=None) <= _SMALL)


def looks_sparse(grid: Grid) -> bool:
    """Return whether rows seem to be left out for zeros: many are absent, counts are small, and none is zero."""
    if not lacks_zeros(grid.values.to_numpy()):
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


def days_within_weekly_reports(values: pd.DataFrame) -> pd.DataFrame:
    """Return the days between a region's last reports, if those have turned weekly and each holds a week's cases."""
    within = np.zeros(values.shape, dtype=bool)
    for region in np.flatnonzero(values.iloc[-14:].isna().sum() >= 6):
        reports = np.flatnonzero(values.iloc[:, region].notna())
        weekly = int((np.diff(reports)[::-1] == 7).cumprod().sum())
        daily = values.iloc[reports[: len(reports) - weekly][-7:], region]
        if weekly and daily.sum() >= 3 * 7 and values.iloc[reports[-weekly], region] > np.sqrt(7) * daily.mean():
            within[reports[-weekly - 1] : reports[-1], region] = True
    return values.isna() & within


def _gaps(grid: Grid) -> pd.DataFrame:
    """Return the days since each region's previous report."""
    days = (grid.values.index - grid.values.index[0]).days.to_numpy()[:, None]
    reported = pd.DataFrame(np.where(grid.values.notna(), days, np.nan), grid.values.index, grid.values.columns)
    return reported - reported.ffill().shift()


def on_one_weekday(grid: Grid, source: str) -> tuple[Grid, list[str]]:
    """Move weekly reports to the commonest weekday. Return the grid, and a sentence for each kind of move.

    A report goes to the nearest week, or to the other one beside it if the nearest has its own. None is ever added.
    """
    dates = grid.values.index
    if dates.day_of_week.nunique() == 1 or grid.values.count().min() > (dates[-1] - dates[0]).days / 3:
        return grid, []
    gaps = _gaps(grid)
    near_a_week = ((gaps - 7).abs() <= 4).sum(axis=None) >= 0.8 * max(gaps.count().sum(), 1)
    if not near_a_week or gaps.median(axis=None) != 7 or (gaps == 1).sum().max() >= 6:
        return grid, []
    usual = grid.listed.sum(axis=1).groupby(dates.day_of_week).sum().idxmax()
    days_to_nearest = (usual - dates.day_of_week + 3) % 7 - 3
    nearest = dates + pd.to_timedelta(days_to_nearest, unit="D")

    rows, columns = np.nonzero(grid.listed.to_numpy())
    reports = pd.DataFrame({"row": rows, "region": columns, "date": nearest[rows], "days": days_to_nearest[rows]})
    reports = reports.assign(value=grid.values.to_numpy()[rows, columns]).sort_values("days", key=abs, kind="stable")
    crowded = reports.duplicated(["region", "date"])
    reports.loc[crowded, "date"] -= pd.to_timedelta(7 * np.sign(reports["days"][crowded]), unit="D")

    def named(report: pd.Series) -> str:
        return f"the report of {grid.values.columns[report['region']]} on {dates[report['row']]:%Y-%m-%d}"

    clashing = reports.duplicated(["region", "date"], keep=False) & crowded
    if clashing.any():
        raise InputError(
            f"{source}: the data are weekly, and {named(reports[clashing].iloc[0])} lies between two weeks that have "
            "their own. Correct its date, remove it, or leave it out with `start` or `end`."
        )
    said = []
    if len(moved := reports[(reports["days"] != 0) & ~crowded]):
        said.append(f"weeks end on different days, so {named(moved.iloc[0])} is moved to the nearest {nearest[0]:%A}")
    if crowded.any():
        first = reports[crowded].iloc[0]
        said.append(f"{named(first)} is taken for the week to {first['date']:%Y-%m-%d}, which has no other")
    by_week = reports.assign(listed=True).set_index(["date", "region"])
    values, listed = (
        by_week[column].unstack(fill_value=empty).reindex(columns=range(grid.values.shape[1]), fill_value=empty)
        for column, empty in (("value", np.nan), ("listed", False))
    )
    weeks = values.index.as_unit("s").rename("date")
    return Grid(*(table.set_axis(weeks).set_axis(grid.values.columns, axis=1) for table in (values, listed))), said


def require_one_cadence(grid: Grid, period: Period, source: str) -> None:
    """Refuse regions that report at steady intervals of several periods: each value would be taken for one period's."""
    if (grid.values.count() > 0.5 * len(grid.values)).all():
        return
    gaps = _gaps(grid)
    usual = gaps.median()
    steady = ((gaps - usual).abs() <= usual / 8).sum() >= np.maximum(0.9 * gaps.count(), 5)
    slower = usual.index[steady & (usual >= 2 * period.days) & (usual > 7)]
    if len(slower) and period.regular:
        raise InputError(
            f"{source}: most rows are a {period.name} apart, but {listing(slower)} report every {usual[slower[0]]:.0f} "
            "days. Keep regions of one period with `where`, or set `absent` to say what the periods between mean."
        )


def on_every_period(grid: Grid, absent_is_zero: bool, kind: str, reading: Reading, source: str) -> pd.DataFrame:
    """Return new counts or rates with a row for every period."""
    if absent_is_zero:
        dates = every_period(grid.values.index, shortest_step(grid.values.index))
        return grid.values.reindex(dates).where(grid.listed.reindex(dates, fill_value=False), 0.0)
    grid, moves = on_one_weekday(grid, source)
    for move in moves:
        warn(f"{source}: {move}. Correct the dates if that is wrong.")
    period = period_of(grid.values.index)
    values = grid.values.reindex(every_period(grid.values.index, period))
    if reading.absent:
        return values
    require_one_cadence(grid, period, source)
    if period.days != 1 or kind != "new" or not values.isna().any(axis=None):
        return values
    for silent, habit in (
        (days_within_weekly_reports, "have turned to weekly reports"),
        (regularly_skipped_days, "skip the same days week after week"),
    ):
        if (days := silent(values)).any(axis=None):
            warn(
                f"{source}: {listing(days.columns[days.any()])} {habit}, so a report is taken to include the days "
                f"without one before it. If it does not, set {line('absent', 'missing')}."
            )
            values = values.mask(days, 0.0)
    return values
