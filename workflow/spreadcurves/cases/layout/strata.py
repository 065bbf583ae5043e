"""When rows repeat a region and date, find what tells them apart, and whether they may be added."""

import itertools
import re

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError, listing, warn
from ..checks.sums import subtotals
from ..formats.sheet import Sheet
from ..options import Reading, line
from ..vocabulary import means_total, measure, says
from .date_columns import holds_periods
from .numbers import is_numeric

_NEARLY_EQUAL = 0.02  # a total may differ this much from the sum of its parts
_MOSTLY = 0.9
_BEYOND_CHANCE = 50  # so many cases do not equal the sum of others by chance
_MOST_CELLS = 500_000


def separating_columns(sheet: Sheet, group: Array, candidates: list[str]) -> list[str]:
    """Return the columns that tell apart the rows of one group, or none if the repeats are only stray rows.

    A column that merely goes along with another must not hide it, so those that tell most rows apart come first.
    """
    rows = len(group)
    repeats = rows - group.max() - 1
    if not repeats:
        return []
    few = repeats <= max(3, 0.1 * rows)
    largest_group = np.bincount(group).max()

    def is_label(column: str) -> bool:
        if says(column, "stratum", "measure", "place", "version"):
            return not measure(column)
        distinct = len(sheet.cells[column].cat.categories)
        if holds_periods(sheet, column):
            return not few
        if says(column, "note", "flag", "identifier") or distinct == rows:
            return False
        return not is_numeric(sheet.cells[column]) or (distinct == largest_group and not measure(column))

    found: list[str] = []
    labels = list(filter(is_label, candidates))
    while labels:
        finer = {column: sheet.groups([column], within=group) for column in labels}
        labels = [column for column in labels if finer[column].max() > group.max()]
        if labels:
            best = min(labels, key=lambda column: _rank(sheet, column, finer[column].max()))
            found.append(best)
            group = finer[best]
    return found


def _rank(sheet: Sheet, column: str, groups: int) -> tuple[bool, bool, int, bool, int]:
    cells = sheet.cells[column]
    named = says(column, "stratum", "place")
    return not says(column, "measure"), not named, -groups, is_numeric(cells), len(cells.cat.categories)


def by_label(sheet: Sheet, column: str, rest: Array, values: pd.DataFrame) -> pd.DataFrame:
    """Return a column for each label, and a row for each value column in each of the groups `rest`.

    A large file gives an even sample of those groups.
    """
    labels = sheet.cells[column].array
    stride = 1 + (rest.max() + 1) * values.shape[1] * len(labels.categories) // _MOST_CELLS
    rows = rest % stride == 0
    table = np.full((rest.max() // stride + 1, values.shape[1], len(labels.categories)), np.nan)
    table[rest[rows] // stride, :, labels.codes[rows]] = values.to_numpy()[rows]
    return pd.DataFrame(table.reshape(-1, len(labels.categories)), columns=labels.categories)


def require_addable(sheet: Sheet, column: str, table: pd.DataFrame, regions: list[str], reading: Reading) -> None:
    """Refuse unless the settings ask for a sum, and the column's values are parts of one whole.

    `table` has a column for each of those values, and a row for each combination of everything else.
    """
    labels = list(table.columns)
    problem = (
        f"{sheet.source}, column {column!r}: it tells apart rows of the same region and date ({listing(labels, 12)})"
    )
    one_label = reading.ask_rows(column, *labels)
    if _are_measures(column, table, sheet):
        raise InputError(f"{problem}. These are different measures or versions, which are never added. {one_label}")
    totals = [label for label in labels if means_total(label)] or _totals_by_value(table)
    can_add = reading.counts != "rates" and not (table % 1 > 0).any(axis=None)
    adding = f" To add them up, set `duplicates`, as in {line('duplicates', 'sum')}." if can_add else ""
    if not totals and _holds_places(sheet, column, regions):
        finer = not regions or sheet.cells[column].nunique() > sheet.cells[regions[0]].nunique()
        if reading.duplicates != "sum" or not finer:
            both = [column, *regions] if finer else [*regions, column]
            choices = [both, column] if regions and finer else [both]
            raise InputError(
                f"{problem}. They are different places. {reading.ask('region', *choices)}{adding if finer else ''}"
            )
    if totals:
        others = [label for label in labels if label not in totals]
        raise InputError(
            f"{problem}. {totals[0]!r} is the total of others, so they are not added. "
            f"{reading.ask_rows(column, *totals, *others)}"
        )
    if overlap := _overlapping_ages(labels):
        raise InputError(f"{problem}. {overlap[0]!r} and {overlap[1]!r} overlap, so they are not added. {one_label}")
    if reading.duplicates != "sum":
        delays = f" If they are reporting delays, set {line('report_date', column)}." if _counts_from_0(labels) else ""
        raise InputError(f"{problem}. {one_label}{adding}{delays}")
    main, others = table[largest := table.count().idxmax()], table.drop(columns=largest).sum(axis=1, min_count=1)
    if main.notna().all() and others.notna().mean() < 0.5 and not (others > main).any():
        warn(f"{problem}. They are added, but most dates have only {largest!r}, which may be the total. {one_label}")


def _counts_from_0(labels: list[str]) -> bool:
    return len(labels) > 2 and set(labels) == set(map(str, range(len(labels))))


def _holds_places(sheet: Sheet, column: str, regions: list[str]) -> bool:
    """Every region has the same strata. Places differ: each region has a few of them, and those nearly always."""
    if says(column, "place") or says(column, "stratum") or not regions:
        return says(column, "place")
    rows = np.bincount(sheet.groups([*regions, column]))
    possible = (sheet.groups(regions).max() + 1) * len(sheet.cells[column].cat.categories)
    return bool(len(rows) <= 0.6 * possible and np.quantile(rows, 0.1) >= 0.8 * np.median(rows))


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
    """Return the labels that are sums of others, the largest first."""
    partial = subtotals(table)[::-1]
    largest = table.sum().idxmax()
    whole = table[largest]
    parts = table.drop(columns=[largest, *partial]).sum(axis=1, min_count=1)
    comparable = (whole > 0) & parts.notna()
    tolerance = _NEARLY_EQUAL * whole if table.shape[1] > 2 else 0.0  # two halves can be nearly equal by chance
    agree = ((whole - parts).abs() <= tolerance)[comparable]
    exactly = table.shape[1] > 2 and (whole == parts)[comparable].all() and whole[comparable].sum() >= _BEYOND_CHANCE
    is_total = exactly or (len(agree) >= 3 and agree.mean() >= _MOSTLY)
    return [largest, *partial] if is_total and largest not in partial else partial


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
