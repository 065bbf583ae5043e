"""Read dates however they are spelt, and refuse where 01/02/2020 could mean two things."""

import calendar
import datetime
import functools
import re
from collections.abc import Callable, Sequence

import numpy as np

from ...arrays import Dates
from ...errors import InputError
from .. import names
from ..options import ask

TIME = re.compile(
    r"[T ,]+(?P<hour>\d{1,2}):(?P<minute>\d{2})(:\d{2}([.,]\d+)?)? ?(?P<half>[ap]m)?"
    r" ?(?P<zone>Z|UTC|GMT|[+-]\d{2}:?\d{0,2})?$",
    re.IGNORECASE,
)
BUDDHIST_YEARS = range(2400, 2700)
_BUDDHIST_OFFSET = 543
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", re.IGNORECASE)
# English, then the German, French, Spanish, Italian, Portuguese and Dutch beginnings that differ from it.
_MONTHS = (
    ("jan", "ene", "gen"),
    ("feb", "fev"),
    ("mar", "mrz", "maa", "mrt"),
    ("apr", "avr", "abr"),
    ("may", "mai", "mag", "mei"),
    ("jun", "juin", "giu"),
    ("jul", "juil", "lug"),
    ("aug", "aou", "ago"),
    ("sep", "set"),
    ("oct", "okt", "ott", "out"),
    ("nov",),
    ("dec", "dez", "dic"),
)
_ORDERS = ("day_first", "month_first", "year_first")


def as_dates(dates: Sequence[datetime.date | None]) -> Dates:
    """Return dates as an array, with NaT for None."""
    return np.array(dates, dtype="datetime64[D]")


def gregorian(year: int) -> int:
    """Return a year of two digits, or of the Buddhist era, as a year of the common era."""
    if year < 100:
        return year + (2000 if year < 69 else 1900)
    return year - _BUDDHIST_OFFSET if year in BUDDHIST_YEARS else year


def _date(year: int, month: int, day: int) -> datetime.date | None:
    year = gregorian(year)
    valid = 1700 <= year <= 2200 and 1 <= month <= 12 and 1 <= day <= calendar.monthrange(year, month)[1]
    return datetime.date(year, month, day) if valid else None


def month_number(word: str) -> int:
    """Return the month that a word names, or 0."""
    plain = names.key(word)
    return next((number for number, starts in enumerate(_MONTHS, 1) if plain.startswith(starts)), 0)


@functools.lru_cache(maxsize=1 << 15)
def readings(text: str) -> dict[str, datetime.date]:
    """Return the date that a text stands for under each order of day, month and year that fits it."""
    text = TIME.sub("", _WEEKDAY.sub("", text)).removeprefix("X").lstrip("'")
    only: datetime.date | None = None
    if found := re.fullmatch(r"(\d{4})[-/.年]? ?(\d\d?)[-/.月] ?(\d\d?)[.日]?|(\d{4})(\d\d)(\d\d)", text):
        only = _date(*(int(part) for part in found.groups() if part))
    elif found := re.fullmatch(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", text):
        a, b, c = int(found[1]), int(found[3]), int(found[4])
        dates = _date(c, b, a), _date(c, a, b), _date(a, b, c)
        return {order: date for order, date in zip(_ORDERS, dates, strict=True) if date}
    elif re.fullmatch(r"[2-6]\d{4}(\.\d+)?", text):  # a spreadsheet's day number
        only = datetime.date(1899, 12, 30) + datetime.timedelta(int(float(text)))
    else:
        words = re.findall(r"[^\W\d_]{3,}", text)
        numbers = [int(part) for part in re.findall(r"\d+", text)]
        if len(words) == 1 and len(numbers) == 2:
            day, year = numbers if numbers[0] < 100 else reversed(numbers)
            only = _date(year, month_number(words[0]), day)
    return dict.fromkeys(_ORDERS, only) if only else {}


def read_dates(texts: Sequence[str], order: str | None, place: Callable[[str], str]) -> list[datetime.date]:
    """Read all texts under the one order that fits them all; `place` says where a text stands."""
    options = [readings(text) for text in texts]
    orders = [order] if order else list(_ORDERS)
    for text, option in zip(texts, options, strict=True):
        orders = [candidate for candidate in orders if candidate in option]
        if not orders:
            problem = "does not follow the order of the other dates, or `date_order`" if option else "is not a date"
            raise InputError(f"{place(text)}: {text!r} {problem}. Write dates as 2020-03-31, or remove the row.")
    candidates = {candidate: [option[candidate] for option in options] for candidate in orders}
    if len(candidates) > 1 and "year_first" in candidates:  # a wrong guess at the year spreads days over decades
        span = {candidate: max(dates) - min(dates) for candidate, dates in candidates.items()}
        if span.pop("year_first") * 12 < min(span.values()):
            return candidates["year_first"]
        del candidates["year_first"]
    first, *others = candidates.values()
    for text, date, other in zip(texts, first, others[0] if others else first, strict=True):
        if date != other and not re.fullmatch(r"\d+\. ?\d+\. ?\d{4}", text):  # with dots, the day comes first
            raise InputError(
                f"{place(text)}: {text!r} could be {date} or {other}. {ask('date_order', 'day_first', 'month_first')}"
            )
    return first


def order_of(texts: Sequence[str], dates: Sequence[datetime.date]) -> str | None:
    """Return the order of day, month and year that these dates were read in, if only one gives them."""
    pairs = list(zip(map(readings, texts), dates, strict=True))
    orders = [order for order in _ORDERS if all(options.get(order) == date for options, date in pairs)]
    return orders[0] if len(orders) == 1 else None
