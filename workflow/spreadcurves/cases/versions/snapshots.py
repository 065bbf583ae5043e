"""A file's counts as they stood at each of its versions."""

import datetime
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...errors import InputError, listing
from ...files import PathLike
from ..formats.containers import TABLE_SUFFIXES

_DATE_IN_NAME = re.compile(r"(?<!\d)((?:19|20)\d\d)[-_.]?(\d\d)[-_.]?(\d\d)(?!\d)")
_RESTATED = 0.8  # a version that has this share of a region's known periods again is a complete copy of them
_UNCHANGED = 0.2  # a file that lists only changes has fewer unchanged values than this
_MINOR_PART = 0.05  # of its region: a blank in so small a part leaves the sum known
_DENSE_PART = 0.8
_LATE_PERIODS = 2


class Grid(NamedTuple):
    """Dates x regions, as the file gives them."""

    values: pd.DataFrame
    listed: pd.DataFrame  # whether the file has a row or cell, blank or not


def snapshots(folder: PathLike) -> dict[datetime.date, Path]:
    """Return a folder's tables by the date in their names, the oldest first."""
    found: dict[datetime.date, Path] = {}
    tables = [path for path in Path(folder).iterdir() if path.suffix.lower() in TABLE_SUFFIXES and path.name[0] != "."]
    for path in sorted(path for path in tables if path.suffix.lower() != ".txt" or _DATE_IN_NAME.search(path.name)):
        try:
            date = datetime.date(*map(int, _DATE_IN_NAME.findall(path.name)[-1]))
        except (IndexError, ValueError):
            raise InputError(
                f"{path}: a folder is read as snapshots, and this name has no date. Name it as in "
                "cases_2024-03-31.csv, or move it out."
            ) from None
        if date in found:
            raise InputError(
                f"{folder} has two snapshots of {date}: {listing([found[date].name, path.name])}. Keep one."
            )
        found[date] = path
    if not found:
        raise InputError(f"{folder} is a folder without tables. Give a file, or a folder of dated snapshots.")
    return dict(sorted(found.items()))


class History:
    """Records played back in order of version. A series is one part of one region."""

    def __init__(self, records: pd.DataFrame, blank_parts_matter: bool, absent_parts_are_zero: bool) -> None:
        self.blank_parts_matter, self.absent_parts_are_zero = blank_parts_matter, absent_parts_are_zero
        self.row, dates = pd.factorize(records["date"], sort=True)
        self.dates = pd.DatetimeIndex(dates, name="date").as_unit("s")
        self.regions = pd.Index(list(records["region"].cat.categories), name="region")
        parts = len(records["part"].cat.categories)
        series = records["region"].cat.codes.to_numpy(np.int64) * parts + records["part"].cat.codes.to_numpy()
        self.column, distinct = pd.factorize(series, sort=True)
        self.region_of_series = distinct // parts
        self.values = records["value"].to_numpy()
        self.by_version: dict[pd.Timestamp, np.ndarray | slice] = {records["as_of"].iloc[0]: slice(None)}
        if records["as_of"].min() < records["as_of"].max():
            self.by_version = dict(sorted(records.reset_index(drop=True).groupby("as_of").indices.items()))

    def play(self) -> Iterator[tuple[pd.Timestamp, np.ndarray, np.ndarray]]:
        """Yield each version's date, values and listed cells, dates x series. The arrays are reused."""
        values = np.full((len(self.dates), len(self.region_of_series)), np.nan)
        listed = np.zeros(values.shape, dtype=bool)
        restated = unchanged = 0
        for as_of, chosen in self.by_version.items():
            cells = self.row[chosen], self.column[chosen]
            if len(self.by_version) > 1:
                restated += int(listed[cells].sum())
                unchanged += int((values[cells] == self.values[chosen]).sum())
            if restated and unchanged >= _UNCHANGED * restated:
                withdrawn = _withdrawn(listed, cells)
                values[withdrawn], listed[withdrawn] = np.nan, False
            values[cells], listed[cells] = self.values[chosen], True
            yield pd.Timestamp(as_of), values, listed

    def series(self, values: np.ndarray, listed: np.ndarray) -> Grid:
        """Return each part of each region as a column of its own."""
        return Grid(pd.DataFrame(values, self.dates), pd.DataFrame(listed, self.dates))

    def grid(self, values: np.ndarray, listed: np.ndarray) -> Grid:
        """Add up each region's parts."""
        dated = listed.any(axis=1)
        values, listed = values[dated], listed[dated]
        starts = np.flatnonzero(np.diff(self.region_of_series, prepend=-1))
        if len(starts) < values.shape[1]:
            values = self._sums(values, listed, starts)
            listed = np.logical_or.reduceat(listed, starts, axis=1)
        regions, everywhere = self.regions[self.region_of_series[starts]], self.regions.sort_values()
        return Grid(
            pd.DataFrame(values, self.dates[dated], regions).reindex(columns=everywhere),
            pd.DataFrame(listed, self.dates[dated], regions).reindex(columns=everywhere, fill_value=False),
        )

    def _sums(self, values: np.ndarray, listed: np.ndarray, starts: np.ndarray) -> np.ndarray:
        """A sum is unknown where a part that matters is blank, or lacks a row that it nearly always has.

        So it is before such a part begins and after it ends, unless some parts take the place of others.
        """
        known = ~np.isnan(values)
        usual = np.nansum(values, axis=0) / known.sum(axis=0).clip(1)
        of_region = np.repeat(np.add.reduceat(usual, starts), np.diff(starts, append=len(usual)))
        matters = self.blank_parts_matter | (usual > _MINOR_PART * of_region)
        lacking = listed & ~known
        if not self.absent_parts_are_zero:
            begun = np.logical_or.accumulate(listed, axis=0)
            continues = np.logical_or.accumulate(listed[::-1], axis=0)[::-1] | listed[-1 - _LATE_PERIODS :].any(axis=0)
            expected = begun & continues
            dense = listed.sum(axis=0) >= _DENSE_PART * expected.sum(axis=0)
            lacking |= expected & dense & ~listed
            if not self.blank_parts_matter:  # a running total that begins late had nothing to report before
                lacking |= dense & ~expected & ~_have_successors(~begun[0] & matters, ~continues[-1] & matters, starts)
        sums = np.add.reduceat(np.nan_to_num(values), starts, axis=1)
        unknown = np.logical_or.reduceat(lacking & matters, starts, axis=1) | ~np.logical_or.reduceat(
            known, starts, axis=1
        )
        return np.where(unknown, np.nan, sums)


def _have_successors(begin_late: np.ndarray, end_early: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Mark the series of each region in which one part ends and another begins, as when age groups are redrawn."""
    both = np.logical_or.reduceat(begin_late, starts) & np.logical_or.reduceat(end_early, starts)
    return np.repeat(both, np.diff(starts, append=len(begin_late)))


def _withdrawn(listed: np.ndarray, cells: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
    """Return the cells that a complete copy of their series no longer has. Dates before the copy's first stay."""
    issued = np.zeros(listed.shape, dtype=bool)
    issued[cells] = True
    earlier = listed & np.logical_or.accumulate(issued, axis=0)
    complete = (earlier & issued).sum(axis=0) >= _RESTATED * earlier.sum(axis=0)
    return earlier & complete & ~issued
