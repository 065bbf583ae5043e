"""Cells that stand for no count: the `missing` codes, suppressed cells, spreadsheet errors and sentinels."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...errors import listing, warn
from ..formats.sheet import Sheet
from ..options import Reading, as_list, ask, line
from ..vocabulary import says
from .numbers import read_numbers

_BELOW = re.compile(r"(?:<|less than|fewer than|under) ?(\d+)", re.IGNORECASE)
_AT_MOST = re.compile(r"(?:<=|≤) ?(\d+)")
_BETWEEN = re.compile(r"([01]) ?(?:-|–|to) ?(\d\d?)")
_MARKS = re.compile(r"\*+|x|suppressed|redacted|\[[cx]\]|n\.?p\.?", re.IGNORECASE)
_ERRORS = re.compile(r"#(DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!)")
_SENTINELS = (-99, -999, -9999, -99999, -88, -888, -8888, 9999, 99999, 999999)
_SMALL_SENTINELS = (-1, -9)
_FAR_OUT = 10  # a positive sentinel is at least this many times every other value


def read_values(sheet: Sheet, columns: Sequence[str], reading: Reading) -> pd.DataFrame:
    """Return columns of counts as floats, with NaN for every cell that is no report."""
    texts = {text: column for column in columns for text in sheet.cells[column].array.categories.tolist()}
    texts = {text: column for text, column in texts.items() if not text.isdigit()}
    codes = {str(code).casefold() for code in as_list(reading.missing)}
    known = {text: np.nan for text in texts if text.casefold() in codes}
    texts = {text: column for text, column in texts.items() if text not in known}
    known |= _suppressed(sheet, texts, reading.suppressed)
    if reading.blank == "zero":
        known[""] = 0.0
    if odd := [text for text in texts if _MARKS.fullmatch(text) or _ERRORS.fullmatch(text)]:
        warn(
            f"{sheet.place(texts[odd[0]], odd[0])}: cells that hold {listing(odd)} are read as unknown. Correct them, "
            f"or confirm it with {line('missing', odd)}."
        )
        known |= dict.fromkeys(odd, np.nan)

    whole = reading.counts != "rates" and not says(columns[0], "rate")
    values = read_numbers(sheet, columns, reading.decimal, whole=whole, known=known)
    numeric_codes = pd.to_numeric(pd.Series(sorted(codes), dtype=object), errors="coerce").dropna().tolist()
    if reading.missing is None:
        numeric_codes = _sentinels(sheet, values)
    return values.mask(values.isin(numeric_codes)) if numeric_codes else values


def has_only_empty_gaps(sheet: Sheet, columns: Sequence[str], unknown: int) -> bool:
    """Return whether empty cells account for this many unknown values, so that no code or mark stands for one."""
    return bool(sum((sheet.cells[column] == "").sum() for column in columns) >= unknown)


def _bounds(text: str) -> tuple[int, int] | None:
    """Return the least and the greatest count that a suppressed cell can hide. Zeros are not suppressed."""
    if found := _BELOW.fullmatch(text):
        return min(1, int(found[1]) - 1), int(found[1]) - 1
    if found := _AT_MOST.fullmatch(text):
        return 1, int(found[1])
    if found := _BETWEEN.fullmatch(text):
        return int(found[1]), int(found[2])
    return None


def _suppressed(sheet: Sheet, texts: dict[str, str], policy: str | None) -> dict[str, float]:
    hidden = {text: bounds for text in texts if (bounds := _bounds(text))}
    if hidden and not policy:
        first = next(iter(hidden))
        warn(
            f"{sheet.place(texts[first], first)}: suppressed counts ({listing(hidden)}) are read as unknown, which "
            f"makes small regions look busier than they are. {ask('suppressed', 'midpoint', 'zero', 'unknown')}"
        )
    if policy == "midpoint":
        return {text: float(sum(bounds) // 2) for text, bounds in hidden.items()}
    return dict.fromkeys(hidden, 0.0 if policy == "zero" else np.nan)


def _sentinels(sheet: Sheet, values: pd.DataFrame) -> list[float]:
    """Return the numbers that stand for no report. A real correction of -99 would have others beside it."""
    cells = values.to_numpy().ravel()
    outside = cells[(cells < 0) | (cells >= 9999)]
    present = [code for code in (*_SENTINELS, *_SMALL_SENTINELS) if (outside == code).any()]
    if not present:
        return []
    others = cells[~np.isin(cells, present) & ~np.isnan(cells)]
    found: list[float] = []
    for code in present:
        times = (cells == code).sum()
        if code > 0:
            is_sentinel = others.size and code > _FAR_OUT * others.max()
        elif code in _SMALL_SENTINELS:
            is_sentinel = times >= 3 and not (others < 0).any() and others.size and np.median(others) > 10
        else:
            is_sentinel = times > (others < 0).sum()
        if is_sentinel:
            found.append(code)
    if found:
        row = values.index[values.isin(found).any(axis=1).argmax()]
        warn(
            f"{sheet.source}, line {row}: {listing(found)} is read as a code for no report. Confirm that with "
            f"{line('missing', found)}, or keep it as a count with {line('missing', [])}."
        )
    return found
