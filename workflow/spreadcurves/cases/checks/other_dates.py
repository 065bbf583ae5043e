"""Let a file's other date, week and year columns say which week a plain date stands for."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array, Dates
from ...errors import counted, warn
from ..formats.sheet import Sheet
from ..layout.date_columns import holds_periods, holds_week_numbers, week_column, whole_number, year_column
from ..layout.dates import as_dates, readings
from ..layout.period_labels import year_and_week
from ..layout.timing import Timing
from ..layout.weeks import SYSTEMS, week_numbers
from ..options import Reading
from ..periods import period_of
from ..vocabulary import measure, says

_MOSTLY = 0.8
_NEARBY_WEEKS = (0, -1, 1, -2, 2, -3, 3, -4, 4)


class Evidence(NamedTuple):
    """What another column says of the dates."""

    column: str
    dated_by: str  # `first_day` or `last_day`
    dates: Dates  # what each row's date would be by that column; NaT where it does not say
    agreement: float  # the share of rows for which it is the date given


def agree_with_other_columns(sheet: Sheet, when: Timing, reading: Reading) -> Timing:
    """Return the periods, with their first days where another column shows that the dates begin them."""
    period = period_of(pd.DatetimeIndex(np.sort(pd.unique(when.last))))
    if not period.regular or period.days not in (7, 14):
        return when
    length = int(period.days)
    weekday = int(np.bincount((when.last.astype(int) + 3) % 7).argmax())
    found = [
        evidence
        for column in sheet.cells.columns.difference(when.columns, sort=False)
        for evidence in _evidence(sheet, column, when, length, weekday, reading)
        if evidence.agreement >= _MOSTLY
    ]
    if not found:
        _warn_of_disagreement(sheet, when, weekday, reading)
        return when
    best = max(found, key=lambda evidence: evidence.agreement)
    ends = {evidence.dated_by for evidence in found if evidence.agreement == best.agreement}
    dates = _mended(sheet, when, best, weekday)
    place = f"{sheet.source}, column {when.columns[0]!r}"
    if reading.dated_by and reading.dated_by not in ends:
        warn(f"{place}: {best.column!r} does not agree with `dated_by`. {reading.ask('dated_by', *ends)}")
    elif len(ends) > 1 and not reading.dated_by and not says(when.columns[0], "start", "end"):
        warn(
            f"{place}: by {best.column!r}, each date could end an ISO week or begin an MMWR week. It is read as the "
            f"end. {reading.ask('dated_by', 'last_day', 'first_day')}"
        )
    when = replace(when, agreeing=tuple(evidence.column for evidence in found))
    if reading.dated_by or len(ends) > 1:
        return replace(when, last=dates)
    first = dates if best.dated_by == "first_day" else dates - (length - 1)
    sheet.remarks.append(f"Each date is its period's {best.dated_by.replace('_', ' ')}, as {best.column} shows.")
    return replace(when, first=first, last=first + (length - 1))


def _by_row(sheet: Sheet, column: str, by_text: Array) -> Array:
    return by_text[sheet.cells[column].cat.codes.to_numpy()]


def _evidence(sheet: Sheet, column: str, when: Timing, length: int, weekday: int, reading: Reading) -> list[Evidence]:
    """Return each way in which a column could be the other end of the rows' periods, or the number of their weeks."""
    texts = sheet.cells[column].cat.categories
    if len(texts) < 3 or (says(column, "version", "stamp", "report") and not says(column, "calendar")):
        return []
    if holds_week_numbers(sheet, column):
        numbers = np.array([whole_number(text) for text in texts])
    elif all(year_and_week(text) for text in texts[:50] if text):
        numbers = np.array([(year_and_week(text) or (0, 0))[1] for text in texts])
    elif holds_periods(sheet, column):
        order = reading.date_order or when.order or "day_first"
        other = _by_row(sheet, column, as_dates([readings(text).get(order) for text in texts]))
        ways = {"last_day": other + (length - 1)}
        if weekday in SYSTEMS.values() or says(column, "end") or says(when.columns[0], "start"):
            ways["first_day"] = other - (length - 1)
        return [Evidence(column, end, dates, (dates == when.last).mean()) for end, dates in ways.items()]
    else:
        return []

    found = []
    for system, first_weekday in SYSTEMS.items():
        end = {first_weekday: "first_day", (first_weekday + 6) % 7: "last_day"}.get(weekday)
        if end and length == 7 and reading.weeks in (None, system):
            by_row = _by_row(sheet, column, numbers)
            dates = _nearest_with_number(_in_stated_year(sheet, when.last), by_row, first_weekday, weekday)
            found.append(Evidence(column, end, dates, (dates == when.last).mean()))
    return found


def _numbers(sheet: Sheet, column: str) -> Array:
    return _by_row(sheet, column, np.array([whole_number(text) for text in sheet.cells[column].cat.categories]))


def _years_apart(sheet: Sheet, dates: Dates) -> Array:
    """Return the years from each date to what the file's column of years says, if that mostly agrees.

    Around the new year, a week's year may rightly differ from its date's.
    """
    year = year_column(sheet)
    stated = _numbers(sheet, year) if year else np.zeros(len(dates), int)
    earliest, latest = ((dates + days).astype("datetime64[Y]").astype(int) + 1970 for days in (-7, 7))
    apart = stated - stated.clip(earliest, latest)
    return np.where((stated > 0) & ((apart == 0).mean() >= _MOSTLY), apart, 0)


def _in_stated_year(sheet: Sheet, dates: Dates) -> Dates:
    return np.asarray(dates + np.rint(365.25 * _years_apart(sheet, dates)).astype(int))


def calendar_columns(sheet: Sheet, when: Timing) -> list[str]:
    """Return the columns that repeat the dates' year, month or day. Warn of rows whose year is another."""
    sample = slice(None, None, len(when.last) // 1000 + 1)
    dates, found = pd.DatetimeIndex(when.last[sample]), []
    parts = dates.year, dates.month, dates.day, week_numbers(when.last[sample], 0)[1]
    for column in sheet.cells.columns.difference(when.columns, sort=False):
        if len(sheet.cells[column].cat.categories) <= 200 and not measure(column):
            numbers = _numbers(sheet, column)[sample]
            if len(numbers) >= 10 and any((numbers == part).mean() >= _MOSTLY for part in parts):
                found.append(column)
    if (year := year_column(sheet)) in found and (apart := _years_apart(sheet, when.last)).any():
        row = np.flatnonzero(apart)[0]
        warn(
            f"{sheet.source}, line {sheet.cells.index[row]}: {when.last[row]} does not agree with {year!r}, and is "
            "kept. Correct one of the two."
        )
    return found


def _nearest_with_number(dates: Dates, numbers: Array, first_weekday: int, weekday: int) -> Dates:
    """Return this weekday in the nearest week that has each row's number."""
    nearest = dates + (weekday - (dates.astype(int) + 3) + 3) % 7 - 3
    found = np.full(len(dates), np.datetime64("NaT"), "datetime64[D]")
    for weeks in _NEARBY_WEEKS:
        rows = np.flatnonzero(np.isnat(found))
        tried = nearest[rows] + 7 * weeks
        fits = week_numbers(tried, first_weekday)[1] == numbers[rows]
        found[rows[fits]] = tried[fits]
    return found


def _mended(sheet: Sheet, when: Timing, evidence: Evidence, weekday: int) -> Dates:
    """Follow the other column where a date has the wrong weekday or year, or is that of another week's rows."""
    agrees = evidence.dates == when.last
    disagrees = ~agrees & ~np.isnat(evidence.dates)
    off_weekday = (when.last.astype(int) + 3) % 7 != weekday
    other_on_weekday = (evidence.dates.astype(int) + 3) % 7 == weekday
    other_year = _years_apart(sheet, when.last) != 0
    is_taken = np.isin(when.last, pd.unique(when.last[agrees]))
    wrong = disagrees & other_on_weekday & (off_weekday | other_year | is_taken)
    at_new_year = np.isin(week_numbers(when.last, 0)[1], (52, 53, 1))  # where calendars and habits differ
    for rows, mended in ((wrong, True), (disagrees & ~wrong & ~at_new_year, False)):
        if rows.any():
            row = rows.argmax()
            outcome = f"is read as {evidence.dates[row]}" if mended else "is kept"
            warn(
                f"{sheet.source}, line {sheet.cells.index[row]}: {when.last[row]} does not agree with "
                f"{evidence.column!r}, and {outcome} ({counted(rows.sum(), 'such row')}). Correct one of the two."
            )
    return np.where(wrong, evidence.dates, when.last)


def _warn_of_disagreement(sheet: Sheet, when: Timing, weekday: int, reading: Reading) -> None:
    """Warn where the file has a year and a week, and the dates lie in other weeks under either calendar."""
    week, year = week_column(sheet), year_column(sheet)
    if reading.date or not week or not year or not holds_week_numbers(sheet, week):
        return
    numbers = _numbers(sheet, week)
    first_weekdays = {*SYSTEMS.values(), weekday, (weekday + 1) % 7}
    if all((week_numbers(when.last, first)[1] == numbers).mean() < _MOSTLY for first in first_weekdays):
        warn(
            f"{sheet.source}: the dates in {when.columns[0]!r} are used, but do not lie in the weeks that {week!r} "
            f"names. {reading.ask('date', [year, week], when.columns[0])}"
        )


def warn_of_mondays(when: Timing, dates: pd.DatetimeIndex, reading: Reading, source: str) -> None:
    """Hardly any week ends on a Monday. Warn where nothing in the file or the settings says which end it is."""
    unexplained = when.first is None and not reading.dated_by and not says(" ".join(when.columns), "start", "end")
    if unexplained and len(dates) > 2 and period_of(dates).days == 7 and (dates.day_of_week == 0).mean() >= _MOSTLY:
        warn(
            f"{source}: each week is dated by a Monday, which is read as its last day, but may well be its first. "
            f"{reading.ask('dated_by', 'first_day', 'last_day')}"
        )
