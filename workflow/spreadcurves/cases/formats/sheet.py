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
        return self.cells[column].isin([text for text in self.cells[column].cat.categories if test(text)])

    def groups(self, columns: list[str], within: np.ndarray | None = None) -> np.ndarray:
        """Number the distinct combinations of these columns' cells as they appear, within any groups given."""
        group = np.zeros(len(self.cells), dtype=np.int64) if within is None else within
        for column in columns:
            cells = self.cells[column].cat
            group = pd.factorize(group * len(cells.categories) + cells.codes.to_numpy())[0]
        return group

    def combinations(self, columns: list[str]) -> tuple[np.ndarray, list[tuple[str, ...]]]:
        """Return each row's position among the distinct combinations of these columns' cells, and those."""
        codes = self.groups(columns)
        first_rows = np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))
        return codes, list(self.cells[columns].iloc[first_rows].itertuples(index=False, name=None)) or [()]

    def same_partition(self, one: str, other: str) -> bool:
        """Return whether two columns say the same, each value of one going with one value of the other."""
        return bool(self.cells[one].nunique() == self.cells[other].nunique() == self.groups([one, other]).max() + 1)

    def leave_out(self, rows: pd.Series, reason: str) -> None:
        """Drop rows, and count them under a reason."""
        if rows.all():
            raise InputError(f"{self.source}: every row is left out ({reason}). Check `where` and `date`.")
        if rows.any():
            self.left_out[reason] = self.left_out.get(reason, 0) + int(rows.sum())
            self.cells = self.cells[~rows].apply(lambda column: column.cat.remove_unused_categories())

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
