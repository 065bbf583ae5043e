"""Undo what a spreadsheet does to dates of the other convention: it swaps day and month wherever it can."""

import numpy as np
import pandas as pd

from ...arrays import Array, Dates
from ..periods import period_of

_ROWS_IN_ORDER = 100_000  # enough to show whether rows follow one another
_NEIGHBOURS_APART = np.timedelta64(35, "D")


def unswapped(dates: Dates) -> Dates:
    """Swap days and months back, in all rows or in some, if that closes most of the file's gaps or jumps."""
    codes, distinct = pd.factorize(dates, sort=True)
    given = pd.DatetimeIndex(distinct)
    can_swap = given.day <= 12
    months, days = given.day.where(can_swap, given.month), given.month.where(can_swap, given.day)
    swapped = pd.to_datetime(pd.DataFrame({"year": given.year, "month": months, "day": days})).to_numpy(dates.dtype)
    before = _faults(distinct, dates)
    if before[0] < 2 and _faults(swapped, swapped[codes[:_ROWS_IN_ORDER]])[1] >= before[1]:
        return dates

    step = np.timedelta64(int(period_of(given).days), "D")
    isolated = ~np.isin(distinct - step, distinct) & ~np.isin(distinct + step, distinct)
    by_row = swapped[codes]
    out_of_order = _fits_neighbours_better(dates, by_row, ~can_swap[codes])
    choices = (True, out_of_order, isolated[codes], _nearer_to_most_neighbours(dates, by_row))
    candidates = [np.where(choice, by_row, dates) for choice in choices]
    after, best = min(((_faults(pd.unique(one), one), one) for one in candidates), key=lambda pair: pair[0].sum())
    is_decisive = after[0] <= before[0] and ((3 * after <= before) & (before - after >= 2)).any()
    return best if is_decisive else dates


def _faults(distinct: Dates, by_row: Dates) -> Array:
    """Count the gaps among the dates, and the jumps from one row to the next."""
    in_order = np.unique(distinct)
    period = period_of(pd.DatetimeIndex(in_order))
    longest = np.timedelta64(31 * period.months or (int(period.days) if period.regular else 1), "D")
    return np.array([(np.abs(np.diff(dates)) > longest).sum() for dates in (in_order, by_row[:_ROWS_IN_ORDER])])


def _fits_neighbours_better(dates: Dates, swapped: Dates, is_certain: Array) -> Array:
    """Mark the rows that lie between the nearest rows with a day above 12 only if they are swapped."""
    certain = pd.Series(dates).where(is_certain)
    earlier, later = certain.ffill().to_numpy(), certain.bfill().to_numpy()
    if (later < earlier).sum() > (later > earlier).sum():  # the newest rows come first
        earlier, later = later, earlier
    fits, fits_swapped = ((earlier <= days) & (days <= later) for days in (dates, swapped))
    return np.asarray(fits_swapped & ~fits & (later - earlier <= _NEIGHBOURS_APART))


def _nearer_to_most_neighbours(dates: Dates, swapped: Dates) -> Array:
    """Mark the rows that swapping brings to the median of the rows around them, as when one region of many is wrong."""
    days, swapped_days = dates.view(np.int64), swapped.view(np.int64)
    usual = pd.Series(days).rolling(9, center=True, min_periods=1).median().to_numpy()
    return np.asarray(np.abs(swapped_days - usual) < np.minimum(np.abs(days - usual), 15))
