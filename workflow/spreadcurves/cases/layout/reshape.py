"""Tables with a column for each season, or for each reporting delay, become tables with one column of values."""

import re

import numpy as np
import pandas as pd

from ..formats.sheet import Sheet
from ..options import Reading
from ..vocabulary import says
from .date_columns import is_undated, month_column, week_column, whole_number
from .period_labels import season_start

DELAY, VALUE = "delay", "value"
_NUMBERED_HEADER = re.compile(r"(?P<before>\D*?)(?P<number>-?\d+)(?P<after>\D*)")
_FEWEST_DELAYS = 3


def to_long(sheet: Sheet, reading: Reading) -> None:
    """Gather such columns into one, unless `value` picks one of them."""
    if reading.value in sheet.cells:
        return
    if seasons := _season_columns(sheet):
        _gather_seasons(sheet, seasons)
    elif delays := _delay_columns(sheet, reading):
        _gather(sheet, delays, DELAY)
        sheet.leave_out(sheet.rows_where(VALUE, is_undated), "delays that have not passed yet")


def _gather(sheet: Sheet, labels: dict[str, str], name: str) -> None:
    """Stack these columns, and put their labels in a new column of this name."""
    wide = sheet.cells
    rows = np.tile(np.arange(len(wide)), len(labels))
    long = wide.drop(columns=[*labels, name, VALUE], errors="ignore").iloc[rows]
    long[name] = pd.Categorical(np.repeat(list(labels.values()), len(wide)))
    long[VALUE] = pd.api.types.union_categoricals([wide[column] for column in labels])
    sheet.cells = long
    sheet.remarks.append(f"The columns from {next(iter(labels))} to {next(reversed(labels))} each hold one {name}.")


def _season_columns(sheet: Sheet) -> list[str]:
    """Return the headers that are seasons or years, if the rows are weeks or months."""
    found = [column for column in sheet.cells if season_start(column) or re.fullmatch(r"(19|20|25)\d\d", column)]
    return sorted(found) if len(found) > 1 and _rows_of_seasons(sheet, found) else []


def _rows_of_seasons(sheet: Sheet, seasons: list[str]) -> str | None:
    """Return the column of weeks or months. Where no header says so, it is the only other column of numbers."""
    numbered = [
        column
        for column in sheet.cells.columns.difference(seasons)
        if all(1 <= whole_number(text) <= 53 for text in sheet.cells[column].cat.categories)
    ]
    return week_column(sheet) or month_column(sheet) or (numbered[0] if len(numbered) == 1 else None)


def _gather_seasons(sheet: Sheet, seasons: list[str]) -> None:
    period = str(_rows_of_seasons(sheet, seasons))
    name = "season" if season_start(seasons[0]) else "year"
    _gather(sheet, {season: season for season in seasons}, name)
    blank = sheet.rows_where(VALUE, is_undated)
    newest = sheet.cells[name] == seasons[-1]
    reported = sheet.cells[period][newest & ~blank]
    still_to_come = newest & blank[::-1].cummin()[::-1].to_numpy() | newest & ~sheet.cells[period].isin(reported)
    week_53 = sheet.rows_where(period, lambda text: whole_number(text) == 53)
    sheet.leave_out(blank & (week_53 | still_to_come), "periods that a season lacks")


def _delay_columns(sheet: Sheet, reading: Reading) -> dict[str, str]:
    """Return headers that count up from about 0, such as d0, d1, d2, with their delays, if they form a triangle."""
    families: dict[tuple[str, ...], dict[str, int]] = {}
    for column in sheet.cells.columns:
        if found := _NUMBERED_HEADER.fullmatch(column):
            open_ended = ">" in column and "=" not in column
            stem = tuple(re.sub(r"[<>=≥+ _]|plus", "", found[side]) for side in ("before", "after"))
            families.setdefault(stem, {})[column] = int(found["number"]) + open_ended
    for stem, delays in families.items():
        numbers = list(delays.values())
        if len(numbers) < _FEWEST_DELAYS or abs(numbers[0]) > 1 or (np.diff(numbers) != 1).any():
            continue
        blanks = np.array([sheet.rows_where(column, is_undated).sum() for column in delays])
        is_staircase = (np.diff(blanks) > 0).mean() > 0.5 and (np.diff(blanks) >= 0).all()
        if is_staircase or reading.counts == "increments" or says(" ".join(stem), "delay"):
            return {column: f"{delay} {' '.join(stem)}".strip() for column, delay in delays.items()}
    return {}
