"""Read the period that a text stands for: a day, a numbered week, a month or a range."""

import calendar
import datetime
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import epiweeks

from ...errors import InputError, warn
from ..options import Reading, ask, line
from ..vocabulary import spaced
from .dates import month_number, order_of, read_dates, readings

Place = Callable[[str], str]  # says where a text stands

_WEEK = re.compile(r"(?P<year>\d{4})[-_/ ]?(?:w|wk|week|kw|cw|ew|se?|v)[-_ ]?(?P<number>\d\d?)", re.IGNORECASE)
_WEEK_FIRST = re.compile(r"(?:w|wk|week|kw|cw|ew|se) ?(?P<number>\d\d?)[-_/, ]+(?P<year>\d{4})", re.IGNORECASE)
_MONTH = re.compile(r"(?P<year>\d{4})-?m(?P<number>\d\d?)", re.IGNORECASE)
_NUMBERED = re.compile(r"(?P<year>(?:19|20)\d\d)(?:[-_/. ]|(?=\d\d$))(?P<number>\d\d?)")  # a week or a month
_NUMBERED_FIRST = re.compile(r"(?P<number>\d\d?)[-/.](?P<year>(?:19|20)\d\d)")
_RANGE_MARKS = ("/", " to ", " - ", "–", "—", "--", "..", "_")
_WEEK_WORDS = re.compile(r"week|\bwk\b|woche|semana|semaine|vecka|vecko|settimana|\bkw\b|\bse\b|mmwr")
_MMWR_WORDS = re.compile(r"mmwr|\bepi ?(week|wk)|\bse\b")


class PeriodLabels(NamedTuple):
    """Each text's period. A plain date has no `first`: it does not say what it covers."""

    first: list[datetime.date] | None
    last: list[datetime.date]
    spelling: str
    order: str | None = None  # of day, month and year, where it mattered


def _match(text: str, *patterns: re.Pattern[str]) -> tuple[int, int] | None:
    """Return the year, and the week or month within it."""
    found = next((found for pattern in patterns if (found := pattern.fullmatch(text))), None)
    return (int(found["year"]), int(found["number"])) if found else None


def _month(text: str) -> tuple[int, int] | None:
    words = spaced(text).split()
    years = [int(word) for word in words if re.fullmatch(r"(19|20)\d\d", word)]
    months = [number for word in words if (number := month_number(word))]
    return (years[0], months[0]) if len(words) == 2 and years and months else _match(text, _MONTH)


def _range(text: str) -> tuple[str, str] | None:
    for mark in _RANGE_MARKS:
        first, _, last = text.partition(mark)
        if last and len(first) > 5 and readings(first.strip()) and readings(last.strip()):
            return first.strip(), last.strip()
    return None


def is_period(text: str) -> bool:
    """Return whether a text can be read as a period of any kind."""
    numbered = _match(text, _WEEK, _WEEK_FIRST, _NUMBERED, _NUMBERED_FIRST)
    return bool(readings(text) or _range(text) or _month(text) or (numbered and 1 <= numbered[1] <= 53))


def names_weeks(header: str) -> bool:
    """Return whether a header speaks of weeks."""
    return bool(_WEEK_WORDS.search(spaced(header)))


def read_period_labels(texts: Sequence[str], header: str, reading: Reading, place: Place) -> PeriodLabels:
    """Read all texts in the spelling that most of the first ones have."""

    def parsed(parse: Callable[[str], tuple | None]) -> list[tuple] | None:
        if sum(bool(parse(text)) for text in texts[:50]) <= len(texts[:50]) / 2:
            return None
        for text in texts:
            if not parse(text):
                raise InputError(f"{place(text)}: {text!r} is not spelt as the other periods are. Correct the row.")
        return [parse(text) or () for text in texts]

    if ranges := parsed(_range):
        whole = {end: text for text, ends in zip(texts, ranges, strict=True) for end in ends}
        dates = read_dates([end for ends in ranges for end in ends], reading.date_order, lambda end: place(whole[end]))
        return PeriodLabels(dates[::2], dates[1::2], "ranges of dates")
    if weeks := parsed(lambda text: _match(text, _WEEK, _WEEK_FIRST)):
        in_iso_notation = all(re.fullmatch(r"\d{4}-?W\d\d?", text) for text in texts) and "mmwr" not in spaced(header)
        system = reading.weeks or ("iso" if in_iso_notation else None)
        return week_labels(weeks, texts, header, system, place)
    if months := parsed(_month):
        return month_labels(months, texts, place)
    if numbered := parsed(lambda text: _match(text, _NUMBERED, _NUMBERED_FIRST)):
        if reading.weeks or names_weeks(header) or max(number for _, number in numbered) > 12:
            return week_labels(numbered, texts, header, reading.weeks, place)
        return month_labels(numbered, texts, place)
    dates = read_dates(texts, reading.date_order, place)
    return PeriodLabels(None, dates, "dates", order_of(texts, dates))


def week_labels(
    weeks: Sequence[tuple[int, ...]], texts: Sequence[str], header: str, system: str | None, place: Place
) -> PeriodLabels:
    """Return numbered weeks' days. Where neither the setting nor the spelling gives the system, warn of the guess."""
    chosen = system or ("mmwr" if _MMWR_WORDS.search(spaced(header)) else "iso")
    other = "iso" if chosen == "mmwr" else "mmwr"
    found = []
    for (year, number), text in zip(weeks, texts, strict=True):
        try:
            found.append(epiweeks.Week(year, number, "cdc" if chosen == "mmwr" else "iso"))
        except ValueError:
            remedy = ask("weeks", other) if number == 53 else "Correct the row."
            raise InputError(f"{place(text)}: {text!r} is no week of the {chosen.upper()} calendar. {remedy}") from None
    if not system and not re.search(r"\biso|mmwr", spaced(header)):
        warn(
            f"{place(texts[0])}: weeks are read as {chosen.upper()} weeks, so {texts[0]} ends on {found[0].enddate()}. "
            f"Confirm that with {line('weeks', chosen)}, or set {line('weeks', other)}."
        )
    return PeriodLabels(
        [week.startdate() for week in found], [week.enddate() for week in found], f"{chosen.upper()} weeks"
    )


def month_labels(months: Sequence[tuple[int, ...]], texts: Sequence[str], place: Place) -> PeriodLabels:
    """Return calendar months' days."""
    for (year, number), text in zip(months, texts, strict=True):
        if not (1 <= number <= 12 and 1700 <= year <= 2200):
            raise InputError(f"{place(text)}: {text!r} is not a month. Correct the row.")
    first = [datetime.date(year, number, 1) for year, number in months]
    return PeriodLabels(
        first, [date.replace(day=calendar.monthrange(date.year, date.month)[1]) for date in first], "months"
    )
