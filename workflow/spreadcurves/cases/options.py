"""The settings that say how to read a case file, and how a message asks for one."""

import datetime
import math
import zoneinfo
from dataclasses import dataclass, field, replace
from typing import Any

import yaml

from ..errors import InputError
from ..settings import require_choice

_CHOICES = {
    "counts": ("cumulative", "new", "daily", "rates", "rows", "to_date", "rolling", "increments"),
    "date_order": ("day_first", "month_first", "year_first"),
    "weeks": ("iso", "mmwr"),
    "dated_by": ("first_day", "last_day"),
    "decimal": ("point", "comma"),
    "duplicates": ("last", "sum"),
    "absent": ("zero", "missing"),
    "blank": ("zero", "missing"),
    "suppressed": ("unknown", "midpoint", "zero"),
}
_MOST_OFFERED = 30


@dataclass(frozen=True)
class Reading:
    """The keywords of `read_cases`, and the config keys of the same names. None means: recognise it."""

    encoding: str | None = None
    sheet: str | None = None
    where: dict[str, Any] = field(default_factory=dict)  # column: a value, or a list of them
    as_of: str | None = None

    date: str | list[str] | None = None
    date_order: str | None = None
    weeks: str | None = None
    dated_by: str | None = None
    start: str | None = None
    end: str | None = None

    region: str | list[str] | None = None
    rename: dict[str, str] = field(default_factory=dict)
    duplicates: str | None = None

    value: str | None = None
    counts: str | None = None
    decimal: str | None = None
    missing: list[Any] | None = None
    suppressed: str | None = None
    absent: str | None = None
    incomplete: str | int | None = None
    blank: str | None = None

    report_date: str | None = None
    time_zone: str | None = None

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if getattr(self, name) is not None:
                require_choice(f"`{name}`", getattr(self, name), choices)
        if self.incomplete is not None and not (isinstance(self.incomplete, int) and self.incomplete >= 0):
            require_choice("`incomplete`, unless it is a number of periods,", self.incomplete, ("keep", "drop"))
        for name in ("as_of", "start", "end"):
            _require_date(name, getattr(self, name))
        if not isinstance(self.where or {}, dict):
            raise InputError(f"`where` is {self.where!r}; give columns and their values, as in {{age_group: all}}.")
        if self.time_zone is not None:
            _require_time_zone(self.time_zone)

    def ask(self, setting: str, *values: Any) -> str:
        """Return the sentence that asks for a setting, without the value that it already has."""
        others = [value for value in values if as_list(value) != as_list(getattr(self, setting))]
        return ask(setting, *others) if others else "Correct the file."

    def ask_rows(self, column: str, *values: str) -> str:
        """Return the sentence that asks for one of a column's values in `where`, beside what it already has."""
        others = {name: value for name, value in (self.where or {}).items() if name.casefold() != column.casefold()}
        return self.ask("where", *(others | {column: value} for value in values))

    def with_date_order(self, order: str | None) -> "Reading":
        """Take this order of day, month and year, unless one is set."""
        return replace(self, date_order=self.date_order or order)


def _require_date(name: str, value: Any) -> None:
    try:
        if value is not None and not isinstance(value, datetime.date):
            datetime.date.fromisoformat(value)
    except (TypeError, ValueError):
        raise InputError(f"`{name}` is {value!r}. Write dates as 2020-03-31.") from None


def _require_time_zone(name: Any) -> None:
    try:
        zoneinfo.ZoneInfo(name)
    except (TypeError, ValueError, OSError, zoneinfo.ZoneInfoNotFoundError):
        raise InputError(f"`time_zone` is {name!r}. Give a name such as Europe/Berlin, or UTC.") from None


def as_list(value: Any) -> list[Any]:
    """Return a setting that takes one value or several as a list."""
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple | set) else [value]


def line(setting: str, value: Any) -> str:
    """Return a setting as a line of a config file, in backticks."""
    text = yaml.safe_dump({setting: value}, default_flow_style=True, allow_unicode=True, width=math.inf)
    return f"`{text.strip()[1:-1]}`"


def ask(setting: str, *values: Any) -> str:
    """Return the sentence that asks for a setting, with lines to paste."""
    lines = " or ".join(line(setting, value) for value in values[:_MOST_OFFERED])
    more = f", or one of {len(values) - _MOST_OFFERED:,} more" if len(values) > _MOST_OFFERED else ""
    return f"Set `{setting}`, as in {lines}{more}."
