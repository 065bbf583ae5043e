"""When each row was reported, and whether a later report restates a count or adds to it."""

import re

import numpy as np
import pandas as pd

from ...arrays import Dates
from ...errors import InputError, warn
from ..formats.sheet import Sheet
from ..layout.date_columns import holds_periods, is_undated
from ..layout.timing import Timing, read_timing
from ..options import Reading, ask, line
from ..periods import Period, every_period, period_of
from ..vocabulary import says, spaced

SERIES_AND_DATE = ["region", "part", "date"]
_NEARLY_ALL = 0.95
# The share of restated values that fall by over a tenth: rare for running values, and usual for increments.
_RARE_FALLS, _DOUBTFUL_FALLS, _USUAL_FALLS = 0.05, 0.2, 0.35
_SETTLED_SHARE = 0.2
_MOST_COMPARED = 200_000
_DELAY = re.compile(r"(-?\d+)(?:\.0)?(?: \D*)?")


def report_column(sheet: Sheet, taken: list[str], reading: Reading) -> str | None:
    """Return the column of versions, report dates or delays that the setting or its header names."""
    if reading.report_date:
        return sheet.column(reading.report_date, "report_date")
    for column in sheet.cells.columns.difference(taken, sort=False):
        if (says(column, "version") and holds_periods(sheet, column)) or _holds_delays(sheet, column):
            return str(column)
    return None


def _holds_delays(sheet: Sheet, column: str) -> bool:
    cells = sheet.cells[column]
    return says(column, "delay") and len(cells.cat.categories) > 1 and all(map(_DELAY.fullmatch, cells.cat.categories))


def follows_events(sheet: Sheet, column: str, when: Timing, reading: Reading) -> bool:
    """Return whether a column holds dates that could be when the rows were reported."""
    if column in when.columns or not holds_periods(sheet, column):
        return False
    try:
        reported = report_dates(sheet, column, when, reading)
    except InputError:
        return False  # nobody asked for this column
    return not when.columns or bool((reported >= when.earliest).mean() >= _NEARLY_ALL)


def of_line_list(sheet: Sheet, when: Timing, reading: Reading) -> str | None:
    """Return the column that is named as the cases' report date. Point out any other that could be it."""
    later = [column for column in sheet.cells if follows_events(sheet, column, when, reading)]
    named = next((column for column in later if says(column, "report")), None)
    if later and not named:
        sheet.remarks.append(f"For a nowcast, say when each case was reported. {ask('report_date', *later)}")
    return named


def report_dates(sheet: Sheet, column: str, when: Timing, reading: Reading) -> Dates:
    """Return the day by which each row was known. A row without one counts from the newest report."""
    undated = sheet.rows_where(column, is_undated).to_numpy()
    if not holds_periods(sheet, column):
        return _after_delays(sheet, column, when, reading)
    dated = Sheet(sheet.source, sheet.cells[[column]], sheet.delimiter, sheet.header_line)
    dated.leave_out(pd.Series(undated, sheet.cells.index), "no report date")
    timing = read_timing(dated, [column], reading.with_date_order(when.order))
    reported = np.full(len(undated), timing.last.max())
    reported[~undated] = timing.last
    if when.columns and timing.first is None and (when.first is not None or reading.dated_by == "first_day"):
        delays = (reported - when.earliest)[~undated].astype(int)
        if delays.min() == 0 and delays.any() and not (delays % 7).any():  # reports too are dated by their week's start
            reported += 6
    return reported


def _after_delays(sheet: Sheet, column: str, when: Timing, reading: Reading) -> Dates:
    """A delay counts periods from the end of the row's own, unless its header says days or weeks."""
    cells = sheet.cells[column]
    found = [_DELAY.fullmatch(text) for text in cells.cat.categories]
    if not when.columns or not all(found):
        text = next((text for text, delay in zip(cells.cat.categories, found, strict=True) if not delay), cells.iloc[0])
        raise InputError(f"{sheet.place(column, text)}: {text!r} is no date or delay. Correct it, or `report_date`.")
    delays = np.array([max(int(delay[1]), 0) for delay in found if delay])[cells.cat.codes]
    period = period_of(pd.DatetimeIndex(np.unique(when.last)))
    ends = pd.DatetimeIndex(when.last)
    if when.first is None and (reading.dated_by == "first_day" or period.months):
        ends = period.last_day(ends)
    words = set(spaced(f"{column} {cells.iloc[0]}").split())
    unit = Period(1) if words & {"day", "days"} else Period(7) if words & {"w", "week", "weeks"} else period
    reported = np.empty(len(ends), "datetime64[D]")
    for delay in np.unique(delays):
        reported[delays == delay] = unit.shift(ends[delays == delay], int(delay))
    return reported


def are_increments(records: pd.DataFrame, sheet: Sheet, column: str, reading: Reading) -> bool:
    """Return whether each report adds to its date's count. Running values settle, and increments die away."""
    if reading.counts not in (None, "new", "daily"):
        return reading.counts == "increments"
    if len(records) > _MOST_COMPARED:  # some of the regions say as much
        records = records[records["region"].cat.codes % (len(records) // _MOST_COMPARED + 1) == 0]
    ordered = records.dropna(subset="value").sort_values("as_of", kind="stable")
    before = ordered.groupby(SERIES_AND_DATE, observed=True)["value"].shift()
    now, before = ordered["value"][before > 0], before[before > 0]
    falls, settled = (now < 0.9 * before).mean(), (now == before).mean()
    named_as_versions = says(column, "version")
    if now.empty or (falls < _DOUBTFUL_FALLS and (named_as_versions or reading.report_date)):
        return False
    if falls < _RARE_FALLS and settled >= _SETTLED_SHARE:
        return False

    place = f"{sheet.source}, column {column!r}"
    increments = f"If each row adds to its date's count, set {line('counts', 'increments')}."
    running = f"If each row restates it, set {line('report_date', column)}."
    if falls < _DOUBTFUL_FALLS:
        warn(f"{place}: of a date's several reports, the newest is used. {increments} {running}")
        return False
    if not named_as_versions and (falls >= _USUAL_FALLS or reading.duplicates == "sum") and not (now % 1).any():
        return True
    if not (named_as_versions or reading.report_date):
        raise InputError(f"{place}: dates have several reports. {increments} {running}")
    if falls >= _USUAL_FALLS:
        warn(f"{place}: the newest report of a date is used, though {falls:.0%} are below the one before. {increments}")
    return False


def running_values(increments: pd.DataFrame, absent_is_zero: bool) -> pd.DataFrame:
    """Add up each date's reports, version by version. Only the values that a version changed are kept."""
    increments = increments.dropna(subset="value")
    if absent_is_zero:
        increments = pd.concat([_first_reports_of_zero(increments), increments])
    added = increments.groupby([*SERIES_AND_DATE, "as_of"], observed=True)["value"].sum()
    by_date = added.groupby(SERIES_AND_DATE, observed=True)
    return by_date.cumsum()[(added != 0) | (by_date.cumcount() == 0)].reset_index()


def _first_reports_of_zero(increments: pd.DataFrame) -> pd.DataFrame:
    """Return a zero for every series and period, in the first version that could have had a case of it."""
    dates = pd.DatetimeIndex(np.unique(increments["date"]), name="date")
    period = period_of(dates)
    dates = every_period(dates, period if period.regular else Period(1))
    versions = pd.DatetimeIndex(np.unique(increments["as_of"]))
    shortest_delay = (increments["as_of"] - increments["date"]).min()
    first_versions = versions[versions.searchsorted(dates + shortest_delay).clip(max=len(versions) - 1)]
    periods = pd.DataFrame({"date": dates, "as_of": first_versions, "value": 0.0})
    return increments[["region", "part"]].drop_duplicates().merge(periods, how="cross")
