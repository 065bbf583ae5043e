"""Find the columns that say when: dates or periods, or a year with its week or month."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from ...errors import InputError, listing, warn
from .. import names
from ..formats.sheet import Sheet
from ..options import Reading, as_list
from ..vocabulary import means_unknown, measure, says, spaced
from .dates import gregorian, month_number, readings
from .numbers import MISSING, is_numeric
from .period_labels import is_period, season_start
from .weeks import names_weeks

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
_CONSECUTIVE_SHARE = 0.8


def is_undated(text: str) -> bool:
    """Return whether a cell stands for no date."""
    return text.casefold() in MISSING or means_unknown(text) or text == "NaT"


def _texts(sheet: Sheet, column: str, most: int = 300) -> list[str]:
    """Return a column's first distinct cells, without those that `drop_undated` leaves out."""
    return [text for text in sheet.cells[column].cat.categories[:most] if not (is_undated(text) or _is_total(text))]


def _is_total(text: str) -> bool:
    return names.key(text) in ("total", "totals", "sum")


def _all(sheet: Sheet, column: str, test: Callable[[str], object]) -> bool:
    texts = _texts(sheet, column)
    return bool(texts) and all(map(test, texts))


def whole_number(text: str) -> int:
    """Return the number in 7, 7.0 or W07, or else 0."""
    found = re.fullmatch(r"\D*(\d{1,6})(\.0)?", text)
    return int(found[1]) if found else 0


def holds_periods(sheet: Sheet, column: str) -> bool:
    """Return whether most of a column is dates or periods. Numbers other than 20200331 need a telling header."""
    texts = _texts(sheet, column, 50)
    if sum(is_period(text) for text in texts) <= len(texts) / 2 or holds_seasons(sheet, column):
        return False
    if not is_numeric(sheet.cells[column]) or all(len(text) == 8 and readings(text) for text in texts):
        return True
    named = names.key(column) in _DATE_HEADERS or _TIME_WORDS.search(spaced(column)) or names_weeks(column)
    return bool(named or says(column, "version")) and not says(column, "count", "new", "total", "cumulative")


def holds_seasons(sheet: Sheet, column: str) -> bool:
    """Return whether every cell names two years in a row, as 2022-23 does."""
    return _all(sheet, column, season_start)


def holds_week_numbers(sheet: Sheet, column: str) -> bool:
    """Return whether every cell is a number from 1 to 53."""
    return _all(sheet, column, lambda text: 1 <= whole_number(text) <= 53)


def named_part(kind: str, among: list[str]) -> str | None:
    """Return the column that is named as the year, or as the week, month or day within it."""
    return next((column for column in among if _PARTS[kind].fullmatch(spaced(column))), None)


def year_column(sheet: Sheet) -> str | None:
    """Return the column of years, known by its name or else by its values; or failing that, a column of seasons."""

    def holds_years(column: str) -> bool:
        if not _all(sheet, column, lambda text: re.fullmatch(r"(19|20|25)\d\d(\.0)?", text)):
            return False
        years = {gregorian(whole_number(text)) for text in _texts(sheet, column)}
        return max(years) - min(years) < 2 * len(years) and not measure(column)

    columns = list(sheet.cells.columns)
    seasons = [column for column in columns if holds_seasons(sheet, column)]
    named = named_part("year", [column for column in columns if column not in seasons])
    return named or next(filter(holds_years, columns), None) or next(iter(seasons), None)


def _could_number_periods(sheet: Sheet, year: str) -> list[str]:
    """Return the columns of small numbers that mostly follow one another, as weeks and months do."""
    found = []
    for column in sheet.cells.columns:
        if column != year and not measure(column) and holds_week_numbers(sheet, column):
            numbers = np.unique([whole_number(text) for text in _texts(sheet, column)])
            if len(numbers) > 1 and (np.diff(numbers) == 1).mean() >= _CONSECUTIVE_SHARE:
                found.append(column)
    return found


def week_column(sheet: Sheet) -> str | None:
    """Return the column that is named as the week, and holds its number."""
    columns = list(sheet.cells.columns)
    loosely_named = [
        column
        for column in columns
        if names_weeks(column) and not measure(column) and not says(column, "count", "delay", "stock")
    ]
    return named_part("week", columns) or next(
        (column for column in loosely_named if holds_week_numbers(sheet, column)), None
    )


def month_column(sheet: Sheet) -> str | None:
    """Return the column that is named as the month, or that holds the names of months."""
    columns = list(sheet.cells.columns)

    def holds_month_names(column: str) -> bool:
        texts = _texts(sheet, column)
        return len(texts) > 3 and all(text.isalpha() and month_number(text) for text in texts)

    return named_part("month", columns) or next(filter(holds_month_names, columns), None)


def date_columns(sheet: Sheet, reading: Reading) -> list[str]:
    """Return one column of dates or periods, a start and an end column, or a year and its parts."""
    report = sheet.column(reading.report_date, "report_date") if reading.report_date else None
    columns = [column for column in sheet.cells.columns if column != report]
    dated = [column for column in columns if holds_periods(sheet, column)]
    if named := [sheet.column(name, "date") for name in as_list(reading.date)]:
        if len(named) > 1:
            return named
        if named[0] not in dated and (year := year_column(sheet)) and year != named[0]:
            return [year, *named]
        return _with_other_end(named[0], dated)

    events = [column for column in dated if not says(column, "version", "stamp")]
    if events:
        return _with_other_end(_best_date(sheet, events, reading), events)
    year, week, month, day = year_column(sheet), week_column(sheet), month_column(sheet), named_part("day", columns)
    if year and (week or month):
        return [year, week] if week else [column for column in (year, month, day) if column]
    if dated:
        return [_best_date(sheet, dated, reading)]
    place = f"{sheet.source}, line {sheet.header_line}"
    if year and (numbers := _could_number_periods(sheet, year)):
        raise InputError(
            f"{place}: {year!r} holds years, and it is not clear which column numbers their weeks or months. "
            f"{reading.ask('date', *([year, column] for column in numbers))}"
        )
    if counter := week or month or day:
        raise InputError(f"{place}: {counter!r} holds numbers, not dates. Add a column of dates, or one of years.")
    could_be = [column for column in columns if _all(sheet, column, is_period)]
    remedy = reading.ask("date", *could_be) if could_be else "Set `date` to the one that does."
    raise InputError(f"{place}: none of the columns ({listing(columns)}) plainly holds dates. {remedy}")


def _best_date(sheet: Sheet, candidates: list[str], reading: Reading) -> str:
    """Prefer a column that varies, then a usual name, then a period's end. Any others must say the same."""
    candidates = [column for column in candidates if len(sheet.cells[column].cat.categories) > 1] or candidates
    by_key = {names.key(column): column for column in candidates}
    if "date" in by_key or "targetenddate" in by_key:
        return by_key.get("targetenddate") or by_key["date"]
    if ends := [column for column in candidates if says(column, "end")]:
        return ends[0]
    if all(sheet.same_partition(candidates[0], other) for other in candidates[1:]):
        plain = [column for column in candidates if readings(sheet.cells[column].cat.categories[0])]
        return next((by_key[key] for key in _DATE_HEADERS if key in by_key), (plain or candidates)[0])
    not_reports = [column for column in candidates if not says(column, "report")]
    if reading.counts == "increments" and len(not_reports) == 1:
        return not_reports[0]
    year, week = year_column(sheet), week_column(sheet)
    numbered = [[year, week]] if year and week and week not in candidates else []
    raise InputError(
        f"{sheet.source}, line {sheet.header_line}: several columns hold dates ({listing(candidates)}). "
        f"{reading.ask('date', *candidates, *numbered)}"
    )


def _with_other_end(column: str, dated: list[str]) -> list[str]:
    """Return a period's start and end column, where the file has both."""
    starts, ends = ([other for other in dated if says(other, side)] for side in ("start", "end"))
    paired = len(starts) == len(ends) == 1 and starts != ends and column in starts + ends
    return starts + ends if paired else [column]


def drop_undated(sheet: Sheet, columns: list[str]) -> None:
    """Leave out rows that are totals or have no date."""
    for column in columns:
        sheet.leave_out(sheet.rows_where(column, _is_total), "a total, not a date")
        undated: pd.Series = sheet.rows_where(column, is_undated)
        if undated.any():
            warn(
                f"{sheet.source}, line {undated.idxmax()}, column {column!r}: {undated.sum():,} of {len(undated):,} "
                "rows have no date and are left out. Fill in their dates to count them."
            )
        sheet.leave_out(undated, "no date")
