"""Read the period that a text stands for: a day, a numbered week, a month, a range or one of DHIS2's codes."""

import calendar
import datetime
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...errors import InputError
from ..options import Reading
from ..vocabulary import spaced
from .dates import gregorian, month_number, order_of, read_dates, readings
from .weeks import SYSTEMS, across_new_year, choose_system, first_day, names_weeks

Place = Callable[[str], str]  # says where a text stands

_WEEK = re.compile(r"(?P<year>\d{4})[-_/ ]?(?:w|wk|week|kw|cw|ew|se?|v)[-_ ]?(?P<number>\d\d?)", re.IGNORECASE)
_WEEK_FIRST = re.compile(r"(?:w|wk|week|kw|cw|ew|se) ?(?P<number>\d\d?)[-_/, ]+(?P<year>\d{4})", re.IGNORECASE)
_MONTH = re.compile(r"(?P<year>\d{4})-?m(?P<number>\d\d?)", re.IGNORECASE)
_YEAR = r"(?P<year>(?:19|20|25)\d\d)"
_NUMBERED = re.compile(rf"{_YEAR}(?:[-_/. ]|(?=\d\d$))(?P<number>\d\d?)")  # a week or a month
_NUMBERED_FIRST = re.compile(rf"(?P<number>\d\d?)[-/.]{_YEAR}")
_FIVE_DIGITS = re.compile(r"(?P<year>(?:19|20)\d\d)(?P<number>[1-9])")  # as a spreadsheet's day, it is before 1958
_SEASON = re.compile(r"\D*((?:19|20)\d\d) ?[-/–_] ?(\d\d|\d{4})")
_RANGE_MARKS = ("/", " to ", " - ", "–", "—", "--", "..", "_")

_DHIS2_WEEKS = re.compile(r"(\d{4})(Wed|Thu|Fri|Sat|Sun|Bi)W(\d\d?)")
_DHIS2_FIRST_DAYS = {"Bi": 0, "Wed": 2, "Thu": 3, "Fri": 4, "Sat": 5, "Sun": 6}
_DHIS2_MONTHS = {2: r"(\d{4})(0[1-6])B", 3: r"(\d{4})[- ]?Q([1-4])", 6: r"(\d{4})S([12])"}  # by their length


class PeriodLabels(NamedTuple):
    """Each text's period. A plain date has no `first`: it does not say what it covers."""

    first: Sequence[datetime.date | None] | None
    last: Sequence[datetime.date | None]
    spelling: str
    order: str | None = None  # of day, month and year, where it mattered
    # For a week at the turn of the year, its first day if its year is a calendar year. It may have no other.
    across_new_year: Sequence[datetime.date | None] | None = None


def _match(text: str, *patterns: re.Pattern[str]) -> tuple[int, int] | None:
    """Return the year, and the week or month within it."""
    found = next((found for pattern in patterns if (found := pattern.fullmatch(text))), None)
    return (int(found["year"]), int(found["number"])) if found else None


def year_and_week(text: str) -> tuple[int, int] | None:
    """Return the year and number in a text that could name a week."""
    return _match(text, _WEEK, _WEEK_FIRST, _NUMBERED, _NUMBERED_FIRST, _FIVE_DIGITS)


def season_start(text: str) -> int | None:
    """Return the first year of a season such as 2022/23."""
    found = _SEASON.fullmatch(text)
    return int(found[1]) if found and (int(found[2]) - int(found[1])) % 100 == 1 else None


def _month(text: str) -> tuple[int, int] | None:
    words = spaced(text).split()
    years = [int(word) for word in words if re.fullmatch(_YEAR, word)]
    months = [number for word in words if (number := month_number(word))]
    return (years[0], months[0]) if len(words) == 2 and years and months else _match(text, _MONTH)


def _range(text: str) -> tuple[str, str] | None:
    for mark in _RANGE_MARKS:
        first, _, last = text.partition(mark)
        if last and len(first) > 5 and readings(first.strip()) and readings(last.strip()):
            return first.strip(), last.strip()
    return None


def _month_end(year: int, month: int) -> datetime.date:
    return datetime.date(year, month, calendar.monthrange(year, month)[1])


def _dhis2(text: str) -> tuple[datetime.date, datetime.date] | None:
    """Return the first and last day of 2024SunW1, 2024BiW1, 202401B, 2024Q1 or 2024S1."""
    if found := _DHIS2_WEEKS.fullmatch(text):
        weeks = 2 if found[2] == "Bi" else 1
        start = first_day(int(found[1]), weeks * (int(found[3]) - 1) + 1, _DHIS2_FIRST_DAYS[found[2]])
        return (start, start + datetime.timedelta(7 * weeks - 1)) if start else None
    for months, pattern in _DHIS2_MONTHS.items():
        if (found := re.fullmatch(pattern, text)) and int(found[1]) >= 1700:
            year, last_month = gregorian(int(found[1])), months * int(found[2])
            return datetime.date(year, last_month - months + 1, 1), _month_end(year, last_month)
    return None


def is_period(text: str) -> bool:
    """Return whether a text can be read as a period of any kind."""
    numbered = year_and_week(text)
    return bool(readings(text) or _range(text) or _month(text) or _dhis2(text) or (numbered and 1 <= numbered[1] <= 53))


def read_period_labels(texts: Sequence[str], header: str, reading: Reading, place: Place) -> PeriodLabels:
    """Read all texts in the spelling that most of the first ones have."""

    def parsed(parse: Callable[[str], tuple | None]) -> list[tuple] | None:
        if sum(bool(parse(text)) for text in texts[:50]) <= len(texts[:50]) / 2:
            return None
        for text in texts:
            if not parse(text):
                raise InputError(f"{place(text)}: {text!r} is not spelt as the other periods are. Correct the row.")
        return [parse(text) or () for text in texts]

    weekly = bool(reading.weeks) or names_weeks(header)
    if ranges := parsed(_range):
        whole = {end: text for text, ends in zip(texts, ranges, strict=True) for end in ends}
        dates = read_dates([end for ends in ranges for end in ends], reading.date_order, lambda end: place(whole[end]))
        return PeriodLabels(dates[::2], dates[1::2], "ranges of dates")
    is_semana = any(re.fullmatch(r"\d{4}S\d\d?", text) for text in texts) and (weekly or not all(map(_dhis2, texts)))
    if not is_semana and (periods := parsed(_dhis2)):
        return PeriodLabels([first for first, _ in periods], [last for _, last in periods], "DHIS2's periods")
    if weeks := parsed(lambda text: _match(text, _WEEK, _WEEK_FIRST)):
        in_iso_notation = all(re.fullmatch(r"\d{4}-?W\d\d?", text) for text in texts) and "mmwr" not in spaced(header)
        system = reading.weeks or ("iso" if in_iso_notation else None)
        return week_labels(weeks, texts, header, system, place)
    if months := parsed(_month):
        return month_labels(months, texts, place)
    unpadded = all(_match(text, _NUMBERED, _FIVE_DIGITS) for text in texts)
    if numbered := parsed(year_and_week if unpadded else lambda text: _match(text, _NUMBERED, _NUMBERED_FIRST)):
        if weekly or max(number for _, number in numbered) > 12:
            return week_labels(numbered, texts, header, reading.weeks, place)
        return month_labels(numbered, texts, place)
    dates = read_dates(texts, reading.date_order, place)
    return PeriodLabels(None, dates, "dates", order_of(texts, dates))


def week_labels(
    weeks: Sequence[tuple[int, ...]], texts: Sequence[str], header: str, system: str | None, place: Place
) -> PeriodLabels:
    """Return numbered weeks' days."""
    chosen = choose_system(weeks, texts, header, system, place)
    first = [first_day(year, number, SYSTEMS[chosen]) for year, number in weeks]
    last = [day and day + datetime.timedelta(6) for day in first]
    across = [across_new_year(year, number, SYSTEMS[chosen]) for year, number in weeks]
    return PeriodLabels(first, last, f"{chosen.upper()} weeks", across_new_year=across)


def month_labels(months: Sequence[tuple[int, ...]], texts: Sequence[str], place: Place) -> PeriodLabels:
    """Return calendar months' days."""
    for (year, number), text in zip(months, texts, strict=True):
        if not (1 <= number <= 12 and 1700 <= gregorian(year) <= 2200):
            raise InputError(f"{place(text)}: {text!r} is not a month. Correct the row.")
    first = [datetime.date(gregorian(year), number, 1) for year, number in months]
    return PeriodLabels(first, [_month_end(date.year, date.month) for date in first], "months")
