"""A table of text, as it stands in a file, and the rows that are left out of it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError, did_you_mean, listing
from .. import names
from ..options import as_list

UNNAMED = "(index)"  # a first column without a header, as pandas and R write row labels
UNNAMED_LAST = "(last column)"


def renumbered(keys: np.ndarray) -> np.ndarray:
    """Number the distinct keys from 0. A lookup table is several times faster than hashing, where one fits."""
    if keys.max() > 8 * len(keys):
        return np.asarray(pd.factorize(keys)[0])
    used = np.zeros(keys.max() + 1, dtype=bool)
    used[keys] = True
    return keys if used.all() else (np.cumsum(used) - 1)[keys]


def rows_of(cells: pd.DataFrame, keep: np.ndarray) -> pd.DataFrame:
    """Return some rows of a table, with only the texts that they use."""
    if keep.all():
        return cells
    columns = {}
    for name, column in cells.items():
        codes, texts = column.array.codes[keep], column.array.categories
        used = np.bincount(codes, minlength=len(texts)) > 0
        if not used.all():
            codes, texts = (np.cumsum(used) - 1).astype(codes.dtype)[codes], texts[used]
        columns[name] = pd.Categorical.from_codes(codes, texts, validate=False)
    return pd.DataFrame(columns, cells.index[keep], copy=False)


@dataclass
class Sheet:
    """A table of categorical text, indexed by line number."""

    source: str
    cells: pd.DataFrame
    delimiter: str  # empty unless the file is text
    header_line: int
    filtered: list[str] = field(default_factory=list)  # the columns that `where` names
    left_out: dict[str, int] = field(default_factory=dict)  # rows, by reason
    remarks: list[str] = field(default_factory=list)

    def column(self, name: str, setting: str) -> str:
        """Return the header that a setting names."""
        remedy = f"Set `{setting}` to one of its columns: {listing(self.cells.columns, 12)}."
        place = f"{self.source}, line {self.header_line}: no column is called"
        return names.match([str(name)], self.cells.columns, place, remedy)[0]

    def find(self, aliases: tuple[str, ...]) -> str | None:
        """Return the header that matches the earliest alias."""
        headers = {names.key(header): header for header in self.cells.columns}
        return next((headers[alias] for alias in aliases if alias in headers), None)

    def place(self, column: str, text: str) -> str:
        """Say where a text first stands in a column, for an error message."""
        return f"{self.source}, line {self.cells.index[(self.cells[column] == text).argmax()]}, column {column!r}"

    def rows_where(self, column: str, test: Callable[[str], bool]) -> pd.Series:
        """Return whether each row's cell passes a test."""
        cells = self.cells[column].array
        return pd.Series(np.array(list(map(test, cells.categories.tolist())), bool)[cells.codes], self.cells.index)

    def groups(self, columns: list[str], within: np.ndarray | None = None) -> np.ndarray:
        """Number the distinct combinations of these columns' cells, within any groups given."""
        group = np.zeros(len(self.cells), dtype=np.int64) if within is None else within
        for column in columns:
            cells = self.cells[column].array
            group = renumbered(group * len(cells.categories) + cells.codes)
        return group

    def combinations(self, columns: list[str]) -> tuple[np.ndarray, list[tuple[str, ...]]]:
        """Return each row's position among the distinct combinations of these columns' cells, and those."""
        codes = self.groups(columns)
        first_rows = np.empty(codes.max() + 1, dtype=int)
        first_rows[codes[::-1]] = np.arange(len(codes))[::-1]
        in_order = self.cells[columns].iloc[np.sort(first_rows)]
        return first_rows.argsort().argsort()[codes], list(in_order.itertuples(index=False, name=None)) or [()]

    def same_partition(self, one: str, other: str) -> bool:
        """Return whether two columns say the same, each value of one going with one value of the other."""
        return bool(self.cells[one].nunique() == self.cells[other].nunique() == self.groups([one, other]).max() + 1)

    def leave_out(self, rows: pd.Series, reason: str) -> None:
        """Drop rows, and count them under a reason."""
        if rows.all():
            raise InputError(f"{self.source}: every row is left out ({reason}). Check `where` and `date`.")
        if rows.any():
            self.left_out[reason] = self.left_out.get(reason, 0) + int(rows.sum())
            self.cells = rows_of(self.cells, ~rows.to_numpy())

    def keep_where(self, where: Mapping[str, Any]) -> None:
        """Keep the rows that have one of the wanted values in each of these columns."""
        keep = pd.Series(True, self.cells.index)
        for name, wanted in where.items():
            column = self.column(name, "where")
            self.filtered.append(column)
            keep &= self.cells[column].isin(
                [text for value in as_list(wanted) for text in self._spellings(column, value)]
            )
        self.leave_out(~keep, "by `where`")

    def _spellings(self, column: str, value: Any) -> list[str]:
        """Return the cells that a setting means: the same text, or the same in another case, or the same number."""
        texts, wanted = list(self.cells[column].cat.categories), str(value)
        number = pd.to_numeric(wanted, errors="coerce")
        found = (
            [text for text in texts if text == wanted]
            or [text for text in texts if text.casefold() == names.tidy(wanted).casefold()]
            or [text for text in texts if pd.to_numeric(text, errors="coerce") == number]
        )
        if not found:
            raise InputError(
                f"{self.source}, column {column!r}: no row has {wanted!r}.{did_you_mean(wanted, texts)} Set `where` to "
                f"one of its values: {listing(filter(None, texts), 12)}."
            )
        return found
