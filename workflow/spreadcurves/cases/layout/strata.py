"""When rows repeat a region and date, find what tells them apart, and whether they may be added."""

import itertools
import re

import numpy as np
import pandas as pd

from ...errors import InputError, listing
from ..formats.sheet import Sheet
from ..options import Reading, ask, line
from ..vocabulary import means_total, measure, says
from .numbers import is_numeric
from .timing import holds_periods

_NEARLY_EQUAL = 0.02  # a total may differ this much from the sum of its parts
_MOSTLY = 0.9


def separating_columns(sheet: Sheet, keys: pd.DataFrame, candidates: list[str]) -> list[str]:
    """Return the columns that tell apart rows with the same keys, or none if the repeats are only stray rows."""
    repeats = int(keys.duplicated().sum())
    if not repeats:
        return []
    few = repeats <= max(3, 0.1 * len(keys))
    group = keys.groupby(list(keys), observed=True, sort=False).ngroup().to_numpy()
    largest_group = np.bincount(group).max()

    def is_label(column: str) -> bool:
        if says(column, "stratum", "measure", "place", "version"):
            return not measure(column)
        distinct = len(sheet.cells[column].cat.categories)
        if few or says(column, "note", "flag", "identifier") or distinct == len(keys):
            return holds_periods(sheet, column) and not few
        return not is_numeric(sheet.cells[column]) or (distinct == largest_group and not measure(column))

    found = []
    for column in sorted(filter(is_label, candidates), key=lambda column: _rank(sheet, column)):
        finer = pd.factorize(group * np.int64(len(keys) + 1) + sheet.cells[column].cat.codes.to_numpy())[0]
        if finer.max() > group.max():
            found.append(column)
            group = finer
    return found


def _rank(sheet: Sheet, column: str) -> tuple[bool, bool, bool, int]:
    """Measures come first, so that a column which merely goes along with one cannot hide it."""
    cells = sheet.cells[column]
    return not says(column, "measure"), not says(column, "stratum", "place"), is_numeric(cells), cells.nunique()


def require_addable(sheet: Sheet, column: str, table: pd.DataFrame, regions: list[str], reading: Reading) -> None:
    """Refuse unless the settings ask for a sum, and the column's values are parts of one whole.

    `table` has a column for each of those values, and a row for each combination of everything else.
    """
    labels = list(table.columns)
    problem = (
        f"{sheet.source}, column {column!r}: it tells apart rows of the same region and date ({listing(labels, 12)})"
    )
    totals = [label for label in labels if means_total(label)] or _totals_by_value(table)

    def where(*values: str) -> str:
        return ask("where", *(dict(reading.where or {}) | {column: value} for value in values))

    if _are_measures(column, table, sheet):
        raise InputError(
            f"{problem}. These are different measures or versions, which are never added. {where(*labels)}"
        )
    if says(column, "place") and regions and not totals:
        finer = sheet.cells[column].nunique() >= sheet.cells[regions[0]].nunique()
        both = [column, *regions] if finer else [*regions, column]
        if reading.duplicates != "sum" or not finer:
            adding = f" To add them up instead, set {line('duplicates', 'sum')}." if finer else ""
            raise InputError(f"{problem}. They are different places. {ask('region', both, column)}{adding}")
    if totals:
        raise InputError(
            f"{problem}. {totals[0]!r} is the total of the others, so they are not added. {where(totals[0])}"
        )
    if overlap := _overlapping_ages(labels):
        raise InputError(
            f"{problem}. {overlap[0]!r} and {overlap[1]!r} overlap, so they are not added. {where(*labels)}"
        )
    if reading.duplicates != "sum":
        raise InputError(
            f"{problem}. {where(*labels)} To add them up, set `duplicates`, as in {line('duplicates', 'sum')}."
        )


def _are_measures(column: str, table: pd.DataFrame, sheet: Sheet) -> bool:
    labels = list(table.columns)
    meanings = {(measure(label), says(label, "rate", "average"), says(label, "cumulative")) for label in labels}
    measures = {name for name, _, _ in meanings if name}
    some_are_fractions = (table % 1 > 0).any().nunique() > 1
    if len(measures) > 1 or len({tuple(kind) for _, *kind in meanings}) > 1 or some_are_fractions:
        return True
    # What such a column holds is added only where the user has listed its values.
    return says(column, "version") or (says(column, "measure") and column not in sheet.filtered)


def _totals_by_value(table: pd.DataFrame) -> list[str]:
    """Return the largest label if it equals the sum of all the others, row after row."""
    largest = table.sum().idxmax()
    whole, parts = table[largest], table.drop(columns=largest).sum(axis=1, min_count=1)
    comparable = (whole > 0) & parts.notna()
    if comparable.sum() < 3:
        return []
    tolerance = _NEARLY_EQUAL * whole if table.shape[1] > 2 else 0.0  # two halves can be nearly equal by chance
    agree = ((whole - parts).abs() <= tolerance)[comparable]
    return [largest] if agree.mean() >= _MOSTLY else []


def _overlapping_ages(labels: list[str]) -> tuple[str, str] | None:
    ranges = []
    for label in labels:
        if found := re.fullmatch(r"\D*?(\d+) ?(?:-|–|to|_) ?(\d+)(?: ?y\w*)?", label):
            ranges.append((int(found[1]), int(found[2]), label))
        elif found := re.fullmatch(
            r"(\d+) ?(?:\+|plus|and over|and older)(?: ?y\w*)?|(?:>=|≥) ?(\d+)(?: ?y\w*)?", label
        ):
            ranges.append((int(found[1] or found[2]), 200, label))
        elif found := re.fullmatch(r"(?:<|under) ?(\d+)(?: ?y\w*)?", label):
            ranges.append((0, int(found[1]) - 1, label))
    ranges.sort()
    for (_, end, label), (start, _, following) in itertools.pairwise(ranges):
        if start < end:  # 0-5 and 5-10 only share a boundary
            return label, following
    return None


def are_versions(table: pd.DataFrame) -> bool:
    """Return whether a table's columns, in order of date, restate the same counts rather than add to them."""
    before = table.ffill(axis=1).shift(axis=1)
    restated = table.notna() & (before > 0)
    similar = (table >= 0.9 * before) & restated
    return bool(similar.sum(axis=None) >= 0.8 * restated.sum(axis=None))
