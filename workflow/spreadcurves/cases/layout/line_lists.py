"""Recognise a line list: a file with one row a case, and no column of counts."""

from ...errors import InputError, warn
from ..formats.sheet import Sheet
from ..options import Reading, ask
from ..vocabulary import says


def is_line_list(sheet: Sheet, keys: list[str], numbers: list[str], reading: Reading) -> bool:
    """Decide by the setting, by a column of ones, or by an identifier in a file without counts.

    `keys` are the columns of the region and date, and `numbers` those that could be counts.
    """
    cells = sheet.cells
    identifiers = [
        column for column in cells if says(column, "identifier") and len(cells[column].cat.categories) > len(cells) / 2
    ]
    if reading.counts != "rows":
        if sheet.groups(keys).max() + 1 == len(cells):
            return False
        counts = [sheet.column(reading.value, "value")] if reading.value else numbers
        all_ones = bool(counts) and all(set(cells[column].cat.categories) <= {"1", "1.0"} for column in counts)
        if counts and not all_ones:
            return False
        if not (all_ones or identifiers):
            raise InputError(
                f"{sheet.source}, line {sheet.header_line}: no column holds counts. Is this a line list, with one row "
                f"a case? {ask('counts', 'rows')} Otherwise set `value`."
            )
    for column in identifiers:
        if says(column, "place") or len(cells[column].cat.categories) == len(cells):
            continue
        if (repeated := cells[column].duplicated() & (cells[column] != "")).any():
            warn(
                f"{sheet.source}, line {repeated.idxmax()}: {repeated.sum():,} rows repeat an earlier {column!r}, and "
                "each counts as a case. Remove them if they are the same case."
            )
    return True
