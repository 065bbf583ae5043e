"""Numbered weeks: which calendar they follow, and which year a week at the turn of the year belongs to.

The epiweeks package has only ISO's and MMWR's weeks, and DHIS2's begin on other days too. A test compares the two.
"""

import datetime
import re
from collections.abc import Callable, Sequence

import numpy as np

from ...arrays import Dates
from ...errors import InputError, warn
from ..options import ask, line
from ..vocabulary import spaced
from .dates import gregorian

SYSTEMS = {"iso": 0, "mmwr": 6}  # and the weekday that begins their weeks, with Monday as 0
WEEK = np.timedelta64(7, "D")
_WEEK_WORDS = re.compile(r"week|\bwk\b|woche|semana|semaine|vecka|vecko|settimana|\bkw\b|\bse\b|mmwr")
_MMWR_WORDS = re.compile(r"mmwr|\bepi ?(week|wk)|\bse\b")
_NEARBY = 3 * WEEK
_ORDERED_SHARE = 0.8


def names_weeks(header: str) -> bool:
    """Return whether a header speaks of weeks."""
    return bool(_WEEK_WORDS.search(spaced(header)))


def likely_system(header: str) -> str:
    """Return the calendar that a header hints at."""
    return "mmwr" if _MMWR_WORDS.search(spaced(header)) else "iso"


def week_numbers(dates: Dates, weekday: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the year and number of each date's week, where weeks begin on this weekday.

    In every calendar here, a week belongs to the year of its fourth day.
    """
    days_into_week = (dates.astype(int) + 3 - weekday) % 7  # day 0 was a Thursday
    fourth_day = dates - days_into_week + 3
    year = fourth_day.astype("datetime64[Y]")
    return year.astype(int) + 1970, (fourth_day - year).astype(int) // 7 + 1


def first_day(year: int, number: int, weekday: int) -> datetime.date | None:
    """Return the first day of a numbered week, or None if that year has no such week."""
    year = gregorian(year)
    if not (1700 <= year <= 2200 and 1 <= number <= 53):
        return None
    january_4 = datetime.date(year, 1, 4)
    start = january_4 + datetime.timedelta(7 * (number - 1) - (january_4.weekday() - weekday) % 7)
    return start if (start + datetime.timedelta(3)).year == year else None


def across_new_year(year: int, number: int, weekday: int) -> datetime.date | None:
    """Return the first day of the next or last year's week of this number, if some of its days lie in this year."""
    year = gregorian(year)
    start = first_day(year + 1 if number == 1 else year - 1, number, weekday)
    return start if start and year in (start.year, (start + datetime.timedelta(6)).year) else None


def choose_system(
    weeks: Sequence[tuple[int, ...]], texts: Sequence[str], header: str, given: str | None, place: Callable[[str], str]
) -> str:
    """Return the calendar. Where neither the setting nor the spelling gives it, warn of the guess."""

    def misfits(system: str) -> list[str]:
        weekday = SYSTEMS[system]
        return [
            text
            for (year, number), text in zip(weeks, texts, strict=True)
            if not (first_day(year, number, weekday) or across_new_year(year, number, weekday))
        ]

    fitting = [system for system in SYSTEMS if not misfits(system)]
    chosen = given or (fitting[0] if len(fitting) == 1 else likely_system(header))
    if chosen not in fitting:
        text = misfits(chosen)[0]
        remedy = ask("weeks", *fitting) if fitting else "Correct the row."
        raise InputError(f"{place(text)}: {text!r} is no week of that year in the {chosen.upper()} calendar. {remedy}")
    if not given and len(fitting) > 1 and not re.search(r"\biso|mmwr", spaced(header)):
        (other,) = set(SYSTEMS) - {chosen}
        year, number = weeks[0]
        start = first_day(year, number, SYSTEMS[chosen]) or across_new_year(year, number, SYSTEMS[chosen])
        warn(
            f"{place(texts[0])}: weeks are read as {chosen.upper()} weeks, so {texts[0]} begins on {start}. "
            f"Confirm that with {line('weeks', chosen)}, or set {line('weeks', other)}."
        )
    return chosen


def belongs_across_new_year(own: Dates, across: Dates) -> np.ndarray:
    """Return the rows whose year is the calendar year of some of their days, not the year of their week.

    `own` has each row's week as it is numbered, and `across` the week of that number over the turn of the year.
    Either may be NaT. The other rows decide: by the time that they span, and by their order if they have one.
    """
    open_to_doubt = ~np.isnat(own) & ~np.isnat(across)
    plain = np.flatnonzero(np.isnat(across))
    if not open_to_doubt.any() or len(plain) < 2:
        return np.isnat(own)
    first, last = own[plain].min(), own[plain].max()
    far_outside = (own < first - _NEARBY) | (own > last + _NEARBY)
    fits_across = (across >= first - _NEARBY) & (across <= last + _NEARBY)
    moved = far_outside & fits_across

    if (np.abs(np.diff(own[plain])) <= WEEK).mean() >= _ORDERED_SHARE:
        following = np.searchsorted(plain, np.arange(len(own)))
        neighbours = own[plain[np.clip([following - 1, following], 0, len(plain) - 1)]]
        near_own, near_across = ((np.abs(neighbours - week) <= _NEARBY).any(axis=0) for week in (own, across))
        moved |= near_across & ~near_own
    return np.isnat(own) | (open_to_doubt & moved)
