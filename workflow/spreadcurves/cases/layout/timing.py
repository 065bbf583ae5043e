"""Find the columns that say when: the period that each row covers, and the version that it belongs to."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, listing, warn
from .. import names
from ..formats.sheet import Sheet
from ..options import Reading, as_list, ask
from ..vocabulary import means_unknown, says, spaced
from .dates import month_number, read_dates, readings
from .numbers import MISSING, is_numeric
from .period_labels import PeriodLabels, is_period, month_labels, names_weeks, read_period_labels, week_labels

Dates = NDArray[np.datetime64]

_DATE_HEADERS = (  # in order of preference
    *("date", "targetenddate", "datereported", "daterep", "reportdate", "datum", "data", "fecha", "weekending"),
    *("timevalue", "day", "week", "time"),
)
_TIME_WORDS = re.compile(r"date|datum|fecha|period|time|month|\bday\b")
_PARTS = {
    "year": re.compile(r"((mmwr|iso|epi|calendar|report|reporting) ?)?(year|yr|jahr|ar|ano|annee|anno|meldejahr)"),
    "week": re.compile(
        r"((mmwr|iso|epi|epidemiological|calendar|report|reporting) ?)?(week|wk)( ?(number|num|no|of year))?"
        r"|kw|(kalender|melde)?woche|vecka|veckonummer|semana( epidemiologica)?|semaine|settimana|se"
    ),
    "month": re.compile(r"month|monat|mes|mois|mese|manad"),
    "day": re.compile(r"day|tag|dia|jour|giorno|dag"),
}
_MIXED_LENGTHS = 2.0  # periods this many times as long as others are another kind of row


@dataclass(frozen=True)
class Timing:
    """When each row of a sheet was counted."""

    columns: list[str]
    last: Dates
    first: Dates | None  # None where the file gives one plain date
    spelling: str
    order: str | None = None  # of day, month and year, where it mattered


def holds_periods(sheet: Sheet, column: str) -> bool:
    """Return whether most of a column is dates or periods. Bare numbers count only under a header that says so."""
    texts = [text for text in sheet.cells[column].cat.categories[:50] if not _is_undated(text)]
    if "season" in spaced(column) or sum(is_period(text) for text in texts) <= len(texts) / 2:
        return False
    named = names.key(column) in _DATE_HEADERS or _TIME_WORDS.search(spaced(column)) or names_weeks(column)
    if not is_numeric(sheet.cells[column]):
        return True
    return bool(named or says(column, "version")) and not says(column, "count", "new", "total", "cumulative")


def _is_undated(text: str) -> bool:
    return text.casefold() in MISSING or means_unknown(text) or text == "NaT"


def _part(kind: str, among: list[str]) -> str | None:
    """Return the column that holds the year, or the week, month or day within it."""
    return next((column for column in among if _PARTS[kind].fullmatch(spaced(column))), None)


def date_columns(sheet: Sheet, reading: Reading) -> list[str]:
    """Return one column of dates or periods, a start and an end column, or a year and its parts."""
    columns = list(sheet.cells.columns)
    dated = [column for column in columns if holds_periods(sheet, column)]
    if named := [sheet.column(name, "date") for name in as_list(reading.date)]:
        year = _part("year", columns)
        if len(named) == 1 and named[0] not in dated and year and year != named[0]:
            return [year, *named]
        return _with_other_end(named[0], dated) if len(named) == 1 else named

    events = [column for column in dated if not says(column, "version", "stamp")]
    year, week, month, day = (_part(kind, columns) for kind in _PARTS)
    if not events and year and (week or month):
        return [year, week] if week else [column for column in (year, month, day) if column]
    if dated:
        return _with_other_end(_best_date(sheet, events or dated), events)
    place = f"{sheet.source}, line {sheet.header_line}"
    if counter := week or month or day:
        raise InputError(f"{place}: {counter!r} holds numbers, not dates. Add a column of dates, or one of years.")
    raise InputError(f"{place}: none of the columns ({listing(columns)}) holds dates. Set `date` to the one that does.")


def _best_date(sheet: Sheet, candidates: list[str]) -> str:
    """Prefer a column that varies, then a usual name, then a period's end. Rivals must say the same."""
    candidates = [column for column in candidates if len(sheet.cells[column].cat.categories) > 1] or candidates
    by_key = {names.key(column): column for column in candidates}
    rivals_agree = all(sheet.same_partition(candidates[0], other) for other in candidates[1:])
    if "date" in by_key or "targetenddate" in by_key:
        return by_key.get("targetenddate") or by_key["date"]
    if ends := [column for column in candidates if says(column, "end")]:
        return ends[0]
    if rivals_agree:
        plain = [column for column in candidates if readings(sheet.cells[column].cat.categories[0])]
        return next((by_key[key] for key in _DATE_HEADERS if key in by_key), (plain or candidates)[0])
    raise InputError(
        f"{sheet.source}, line {sheet.header_line}: several columns hold dates ({listing(candidates)}). "
        f"{ask('date', *candidates)}"
    )


def _with_other_end(column: str, dated: list[str]) -> list[str]:
    """Return a period's start and end column, where the file has both."""
    starts, ends = ([other for other in dated if says(other, side)] for side in ("start", "end"))
    paired = len(starts) == len(ends) == 1 and starts != ends and column in starts + ends
    return starts + ends if paired else [column]


def drop_undated(sheet: Sheet, columns: list[str]) -> None:
    """Leave out rows that are totals or have no date."""
    for column in columns:
        totals = sheet.rows_where(column, lambda text: names.key(text) in ("total", "totals", "sum"))
        sheet.leave_out(totals, "a total, not a date")
        undated = sheet.rows_where(column, _is_undated)
        if undated.any():
            warn(
                f"{sheet.source}, line {undated.idxmax()}, column {column!r}: {undated.sum():,} of {len(undated):,} "
                "rows have no date and are left out. Fill in their dates to count them."
            )
        sheet.leave_out(undated, "no date")


def read_timing(sheet: Sheet, columns: list[str], reading: Reading) -> Timing:
    """Read the periods of all rows."""
    if len(columns) == 2 and all(holds_periods(sheet, column) for column in columns):
        first, last = (read_timing(sheet, [column], reading).last for column in columns)
        if (last < first).any():
            raise InputError(
                f"{sheet.source}, line {sheet.cells.index[(last < first).argmax()]}: the period ends before it starts. "
                f"Correct the row, or set `date` to [start, end]."
            )
        timing = Timing(columns, last, first, "start and end dates")
    else:
        codes, distinct = sheet.combinations(columns)
        labels = _read_distinct(sheet, columns, distinct, reading)
        first_days = None if labels.first is None else as_dates(labels.first)[codes]
        timing = Timing(columns, as_dates(labels.last)[codes], first_days, labels.spelling, labels.order)
    return _without_shared_days(timing)


def as_dates(dates: list) -> Dates:
    """Return dates as an array."""
    return np.array(dates, dtype="datetime64[D]")


def _read_distinct(sheet: Sheet, columns: list[str], rows: list[tuple[str, ...]], reading: Reading) -> PeriodLabels:
    if len(columns) == 1:
        return read_period_labels(
            [row[0] for row in rows], columns[0], reading, lambda text: sheet.place(columns[0], text)
        )
    texts = ["-".join(row) for row in rows]

    def place(text: str) -> str:
        return sheet.place(columns[1], rows[texts.index(text)][1])

    numbers = []
    for row, text in zip(rows, texts, strict=True):
        digits = [re.fullmatch(r"\D*(\d+)(\.0)?", part) for part in row]
        numbers.append(
            tuple(int(found[1]) if found else month_number(part) for found, part in zip(digits, row, strict=True))
        )
        if not all(numbers[-1]) or len(row) > 3:
            raise InputError(
                f"{place(text)}: {text!r} is not a year with its week or month. Correct the row or `date`."
            )
    if len(columns) == 3:
        texts = ["-".join(map(str, parts)) for parts in numbers]
        return PeriodLabels(None, read_dates(texts, None, place), "year, month and day")
    if _part("month", columns):
        return month_labels(numbers, texts, place)
    return week_labels(numbers, texts, " ".join(columns), reading.weeks, place)


def _without_shared_days(timing: Timing) -> Timing:
    """Where periods end on the day that the next begins, that day belongs to the next."""
    if timing.first is None or not (timing.last > timing.first).all():
        return timing
    if np.isin(np.unique(timing.last), timing.first).mean() < 0.5 or len(np.unique(timing.last - timing.first)) > 4:
        return timing
    return replace(timing, last=timing.last - np.timedelta64(1, "D"))


def require_one_length(sheet: Sheet, timing: Timing, reading: Reading) -> None:
    """Refuse a file that mixes weeks, months or years within the dates asked for, and say what tells them apart."""
    if timing.first is None:
        return
    wanted = pd.Series(timing.last).between(reading.start or timing.last.min(), reading.end or timing.last.max())
    days = pd.Series((timing.last - timing.first).astype(int) + 1)[wanted]
    kind = pd.Series(np.digitize(days, [2, 11, 21, 45, 200]), days.index)  # day, week, fortnight, month, quarter, year
    usual = days.median()
    odd = ~days.between(usual / _MIXED_LENGTHS, usual * _MIXED_LENGTHS) & (timing.last[wanted] < timing.last.max())
    if not odd.any():
        return
    first = days.index[odd.argmax()]
    problem = (
        f"{sheet.source}, line {sheet.cells.index[first]}: this row covers {days[first]} days, and most cover "
        f"{usual:.0f}"
    )
    for column, cells in sheet.cells[wanted.to_numpy()].items():
        if cells.nunique() <= 2 * kind.nunique() and (kind.groupby(cells.to_numpy()).nunique() == 1).all():
            values = list(cells.value_counts().index)
            choices = ({column: value} for value in values)
            raise InputError(f"{problem}. {column!r} tells them apart: {listing(values)}. {ask('where', *choices)}")
    raise InputError(f"{problem}. Keep periods of one length, with `where`, `start` or `end`.")


def version_column(sheet: Sheet, taken: list[str]) -> str | None:
    """Return the column that is named as the version."""
    for column in sheet.cells.columns:
        if column not in taken and says(column, "version") and holds_periods(sheet, column):
            return str(column)
    return None
