"""Read the period that each row of a sheet covers."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...arrays import Array, Dates
from ...errors import InputError, listing
from ..formats.sheet import Sheet, renumbered
from ..options import Reading
from .date_columns import holds_periods, holds_seasons, named_part, whole_number
from .dates import as_dates, month_number, read_dates
from .period_labels import PeriodLabels, month_labels, read_period_labels, season_start, week_labels
from .weeks import belongs_across_new_year, names_weeks

_MIXED_LENGTHS = 2.0  # periods this many times as long as others are another kind of row


@dataclass(frozen=True)
class Timing:
    """When each row of a sheet was counted. With a column a date, it has an element for each of those instead."""

    columns: list[str]
    last: Dates
    first: Dates | None  # None where the file gives one plain date
    spelling: str
    order: str | None = None  # of day, month and year, where it mattered
    across_new_year: Array | None = None  # marks the weeks that the file lists under a neighbouring year
    agreeing: tuple[str, ...] = ()  # other columns that say the same

    @property
    def earliest(self) -> Dates:
        """Each period's first day, or its one date."""
        return self.last if self.first is None else self.first

    def groups(self) -> Array:
        """Number the distinct periods. The two parts of a week that is split between years are different ones."""
        moved = False if self.across_new_year is None else self.across_new_year
        days = self.last.view(np.int64)
        return renumbered(2 * (days - days.min()) + moved)

    @classmethod
    def of(cls, labels: PeriodLabels, codes: Array, columns: list[str]) -> "Timing":
        """Give each row the period of its label."""
        last = as_dates(labels.last)[codes]
        first = None if labels.first is None else as_dates(labels.first)[codes]
        moved = None
        if first is not None and labels.across_new_year is not None:
            across = as_dates(labels.across_new_year)[codes]
            moved = belongs_across_new_year(first, across)
            first = np.where(moved, across, first)
            last = first + 6
        return cls(columns, last, first, labels.spelling, labels.order, moved)


def read_timing(sheet: Sheet, columns: list[str], reading: Reading) -> Timing:
    """Read the periods of all rows."""
    if len(columns) == 2 and all(holds_periods(sheet, column) for column in columns):
        first, last = (read_timing(sheet, [column], reading).last for column in columns)
        if (last < first).any():
            remedy = reading.ask("date", columns[::-1]) if (last < first).all() else "Correct the row."
            raise InputError(
                f"{sheet.source}, line {sheet.cells.index[(last < first).argmax()]}: the period ends before it starts. "
                f"{remedy}"
            )
        timing = Timing(columns, last, first, "start and end dates")
    else:
        codes, distinct = sheet.combinations(columns)
        timing = Timing.of(_read_distinct(sheet, columns, distinct, reading), codes, columns)
    return _without_shared_days(timing)


def _read_distinct(sheet: Sheet, columns: list[str], rows: list[tuple[str, ...]], reading: Reading) -> PeriodLabels:
    if len(columns) == 1:
        return read_period_labels(
            [row[0] for row in rows], columns[0], reading, lambda text: sheet.place(columns[0], text)
        )
    texts = ["-".join(row) for row in rows]

    def place(text: str) -> str:
        return sheet.place(columns[1], rows[texts.index(text)][1])

    numbers = [tuple(season_start(part) or whole_number(part) or month_number(part) for part in row) for row in rows]
    for parts, text in zip(numbers, texts, strict=True):
        if not all(parts) or len(parts) > 3:
            raise InputError(
                f"{place(text)}: {text!r} is not a year with its week or month. Correct the row or `date`."
            )
    if holds_seasons(sheet, columns[0]):
        opening = _opening_number([parts[1] for parts in numbers], place(texts[0]))
        numbers = [(year + (number < opening), number, *day) for year, number, *day in numbers]
    if len(columns) == 3:
        texts = ["-".join(map(str, parts)) for parts in numbers]
        return PeriodLabels(None, read_dates(texts, None, place), "year, month and day")
    if _numbers_months(columns[1], rows, numbers, reading):
        return month_labels(numbers, texts, place)
    return week_labels(numbers, texts, " ".join(columns), reading.weeks, place)


def _numbers_months(header: str, rows: list[tuple[str, ...]], numbers: list[tuple[int, ...]], reading: Reading) -> bool:
    """Under a header that says nothing, numbers are months if they reach 12 and no further, in more than one year."""
    if named_part("month", [header]) or all(month_number(row[1]) for row in rows):
        return True
    years, highest = len({year for year, _ in numbers}), max(number for _, number in numbers)
    return not (reading.weeks or names_weeks(header)) and years > 1 and highest == 12


def _opening_number(numbers: list[int], place: str) -> int:
    """Return the week or month that seasons begin with: the one after the summer's gap, or else the file's first."""
    distinct = np.unique(numbers)
    steps = np.diff(distinct)
    if len(steps) and steps.max() > 1:
        return int(distinct[steps.argmax() + 1])
    if numbers[0] == 1:
        raise InputError(f"{place}: nothing shows where a season begins. Add a column with each row's year.")
    return numbers[0]


def _without_shared_days(timing: Timing) -> Timing:
    """Where periods end on the day that the next begins, that day belongs to the next."""
    if timing.first is None or not (timing.last > timing.first).all():
        return timing
    lasts, firsts, lengths = (pd.unique(days) for days in (timing.last, timing.first, timing.last - timing.first))
    if np.isin(lasts, firsts).mean() < 0.5 or len(lengths) > 4:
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
            raise InputError(
                f"{problem}. {column!r} tells them apart: {listing(values)}. {reading.ask_rows(str(column), *values)}"
            )
    raise InputError(f"{problem}. Keep periods of one length, with `where`, `start` or `end`.")
