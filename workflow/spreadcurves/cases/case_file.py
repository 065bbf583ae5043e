"""A case file once it is understood: its counts at each version, and how it was read."""

import contextlib
import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..errors import InputError, warn
from . import names
from .checks import gaps
from .checks.incomplete import doubtful_newest, log_dropped, warn_of
from .checks.kinds import decide_kind, without_resets
from .checks.other_dates import warn_of_mondays
from .cleaning.changes import Changes
from .counts import Counts
from .formats.containers import Source, name_of, within_memory
from .layout.missing_cells import has_only_empty_gaps
from .layout.records import UNVERSIONED
from .layout.repeats import add_repeats, merge_names, settle_repeats
from .options import Reading, ask, line
from .periods import period_of
from .versions.folders import read_versions
from .versions.reports import running_values
from .versions.snapshots import Grid, History
from .vocabulary import says

MAX_REGIONS = 20_000
MAX_DAYS = 20_000
MAX_CELLS = 50_000_000
_KINDS = {"to_date": "cumulative", "rows": "new", "rolling": "new", "increments": "new"}  # by the value of `counts`
_VERSIONS_FOR_A_NOWCAST = 10


class CaseFile:
    """Reads a file, or a folder of snapshots. What it decides from the chosen version holds for the earlier ones."""

    def __init__(self, path: Source, reading: Reading, changes: Changes | None = None) -> None:
        self.source, self.reading, self.changes = name_of(path), reading, changes or Changes()
        self.remarks: list[str] = []
        with within_memory(self.source):
            self.found, records = read_versions(path, reading)
            self.all_versions = pd.DatetimeIndex(np.sort(records["as_of"].unique()))
            records = self._within_limits(self._as_of(records))
            records = self._one_record_each(records)
            grid = self._play(records)
            self._decide_kind(grid)
            grid = self._with_zeros(grid, records)
            self.as_given = self._dated(grid)
            self._require_dates(grid)
            if self.kind != "cumulative":
                warn_of_mondays(self.found.timing, grid.values.index, reading, self.source)
            self.values = self._regular(self.as_given, self.as_of, speak=True)

    def _play(self, records: pd.DataFrame, absent_parts_are_zero: bool = False) -> Grid:
        """Go through the versions, and return the chosen one."""
        is_total = (self.reading.counts or self.found.layout.counts) == "cumulative" or says(self._name(), "cumulative")
        self.history = History(records, is_total, absent_parts_are_zero or self.reading.absent == "zero")
        *_, (self.as_of, values, listed) = self.history.play()
        self.parts = self.history.series(values, listed)
        return self.history.grid(values, listed)

    def _decide_kind(self, grid: Grid) -> None:
        if grid.values.isna().all(axis=None):
            raise InputError(f"{self.source} holds no counts. Set `value` to the column that has them.")
        by_delay = "new" if says(self.found.version or "", "delay") else None
        known = self.found.layout.counts or ("increments" if self.found.increments else by_delay)
        self.spelling = decide_kind(grid.values, self._name(), self.reading.counts, known, self.source)
        self.kind = _KINDS.get(self.spelling, self.spelling)
        if self.kind == "rates" and (self.found.added or self.reading.duplicates == "sum"):
            raise InputError(
                f"{self.source}, {self._name()!r}: these are rates, and a sum of rates means nothing. Set `value` to a "
                "column of counts, or keep one row for each region and date with `where`."
            )

    def _with_zeros(self, grid: Grid, records: pd.DataFrame) -> Grid:
        """Find out whether the file leaves its zeros out, as empty cells or as absent rows; and return it so read."""
        reading, are_new_counts = self.reading, self.kind == "new" and self.spelling != "rolling"
        if are_new_counts and not reading.blank and gaps.blanks_look_like_zeros(self.parts):
            only_empty = has_only_empty_gaps(self.found.sheet, self.found.layout.values, records["value"].isna().sum())
            outcome = "an empty cell is read as zero" if only_empty else "empty cells, now unknown, may be zeros"
            warn(f"{self.source} has no count of zero, so {outcome}. {ask('blank', 'zero', 'missing')}")
            if only_empty:
                grid = self._play(records := records.fillna({"value": 0.0}))

        self.absent_is_zero = reading.absent == "zero" or (self.spelling == "rows" and not reading.absent)
        if are_new_counts and not reading.absent and self.spelling != "rows" and gaps.looks_sparse(self.parts):
            self.absent_is_zero = gaps.looks_sparse(grid)
            what = "period" if self.absent_is_zero else "stratum"
            warn(
                f"{self.source} has no count of zero and lacks many rows, so a {what} without a row is read as zero. "
                f"{ask('absent', 'zero', 'missing')}"
            )
            if self.found.added:
                grid = self._play(records, absent_parts_are_zero=True)
        if are_new_counts and (lost := self.parts.values.sum().sum() - grid.values.sum().sum()) >= 1:
            warn(
                f"{self.source}: {lost:,.0f} cases are left out, in periods whose sum is unknown because a stratum is "
                f"blank or has no row. If that means none, set {line('blank', 'zero')} or {line('absent', 'zero')}."
            )
        return grid

    def _require_dates(self, grid: Grid) -> None:
        if self.as_given.values.empty:
            raise InputError(
                f"{self.source} runs from {grid.values.index[0]:%Y-%m-%d} to {grid.values.index[-1]:%Y-%m-%d}, and has "
                "no dates from `start` to `end`. Widen them."
            )

    @property
    def counts(self) -> Counts:
        """The chosen version, in the tidy form."""
        return Counts.of(self.values, self.kind)

    @property
    def versioned(self) -> bool:
        """Whether the file has more than one version. A single one is only a stamp."""
        return len(self.all_versions) > 1

    @property
    def natural_maximum(self) -> float | None:
        """100 for a percentage and 1 for a proportion, if the values' name says so and no value says otherwise."""
        highest = self.values.max(axis=None)
        if self.kind != "rates" or not says(self._name(), "percentage", "proportion") or highest > 100:
            return None
        return 1.0 if highest <= 1 and says(self._name(), "proportion") else 100.0

    def versions(self) -> Iterator[tuple[pd.Timestamp, pd.DataFrame]]:
        """Yield each version's date and values, up to the chosen one."""
        for as_of, values, listed in self.history.play() if self.versioned else ():
            grid = self._dated(self.history.grid(values, listed))
            if not grid.values.empty:
                yield as_of, self._regular(grid, as_of, speak=False)

    def _name(self) -> str:
        """Return the words that describe the values: their header, and the label of the measure that was kept."""
        sheet, layout = self.found.sheet, self.found.layout
        headers = layout.values if len(layout.values) == 1 else []
        labels = [
            str(cells.iloc[0])
            for column, cells in sheet.cells.items()
            if says(str(column), "measure") and len(cells.cat.categories) == 1
        ]
        affix = [self.reading.value] if self.reading.value and not headers else []
        percent = any("%" in text for column in headers for text in sheet.cells[column].cat.categories[:20])
        return " ".join([*headers, *affix, *labels, *(["%"] if percent else [])])

    def _as_of(self, records: pd.DataFrame) -> pd.DataFrame:
        wanted = self.reading.as_of
        if not wanted:
            return records
        if self.all_versions[0] == UNVERSIONED:
            raise InputError(
                f"{self.source} has no versions, so `as_of` cannot apply. Remove it; to cut the data at a date, set "
                f"{line('end', str(wanted))}."
            )
        if pd.Timestamp(wanted) < self.all_versions[0]:
            first = f"{self.all_versions[0]:%Y-%m-%d}"
            raise InputError(f"{self.source}: `as_of` is {wanted}, before its first version. {ask('as_of', first)}")
        return records[records["as_of"] <= pd.Timestamp(wanted)]

    def _within_limits(self, records: pd.DataFrame) -> pd.DataFrame:
        """A file within the limits is cut later, so that all of it shows what kind of counts it holds."""

        def size(records: pd.DataFrame) -> tuple[int, int, int]:
            regions = len(records["region"].cat.categories)
            return (
                regions,
                (records["date"].max() - records["date"].min()).days + 1,
                regions * records["date"].nunique(),
            )

        limits = MAX_REGIONS, MAX_DAYS, MAX_CELLS
        if np.greater(size(records), limits).any():
            dates = records["date"]
            wanted = dates.between(
                pd.Timestamp(self.reading.start or dates.min()), pd.Timestamp(self.reading.end or dates.max())
            )
            if wanted.any():
                records = records[wanted].assign(region=records["region"][wanted].cat.remove_unused_categories())
        if np.greater(size(records), limits).any():
            raise InputError(
                f"{self.source} has {size(records)[0]:,} regions and runs from {records['date'].min():%Y-%m-%d} to "
                f"{records['date'].max():%Y-%m-%d}. The limits are {MAX_REGIONS:,} regions, {MAX_DAYS:,} days and "
                f"{MAX_CELLS:,} regions x dates. Check `region` and the dates, or keep less with `where` and `start`."
            )
        return records

    def _one_record_each(self, records: pd.DataFrame) -> pd.DataFrame:
        rename, present = self.reading.rename or {}, records["region"].cat.categories
        if self.reading.where:  # it may have left the region out
            rename = {old: new for old, new in rename.items() if names.key(old) in set(map(names.key, present))}
        problem = f"{self.source}: `rename` lists a region that is not there:"
        old = names.match(rename, present, problem, "Correct or remove it.")
        records = records.assign(
            region=merge_names(records, dict(zip(old, rename.values(), strict=True)), self.changes)
        )
        if self.found.increments:
            is_line_list, absent = not self.found.layout.values, self.reading.absent
            is_sparse = is_line_list or gaps.lacks_zeros(records["value"].to_numpy())
            return running_values(records, absent == "zero" or (is_sparse and not absent))
        if not self.found.layout.values:
            return add_repeats(records)
        policy = self.reading.duplicates or ("sum" if self.found.layout.parts else None)
        return settle_repeats(records, policy, bool(self.found.layout.parts), self.source, self.changes)

    def _dated(self, grid: Grid) -> Grid:
        """Date each period by its last day, and keep those from `start` to `end`."""
        if self.spelling == "to_date":
            grid = Grid(without_resets(grid.values), grid.listed)
        if self.kind != "cumulative" and self.found.timing.first is None:
            period, dates = period_of(grid.values.index), grid.values.index
            named_as_start = any(says(column, "start") for column in self.found.timing.columns)
            if self.reading.dated_by == "first_day" or (named_as_start and not self.reading.dated_by):
                dates = period.last_day(dates)
            elif period.months:
                dates = dates + pd.offsets.MonthEnd(0)
            grid = Grid(*(table.set_axis(dates.as_unit("s").rename("date")) for table in grid))
        start, end = (None if date is None else pd.Timestamp(date) for date in (self.reading.start, self.reading.end))
        grid = Grid(*(table.loc[slice(start, end)] for table in grid))
        if self.spelling == "rolling" and not grid.values.empty:
            whole_weeks = (grid.values.index[-1] - grid.values.index).days % 7 == 0
            grid = Grid(*(table[whole_weeks] for table in grid))
        return grid

    def _regular(self, grid: Grid, as_of: pd.Timestamp, speak: bool) -> pd.DataFrame:
        """Return totals as they are, or new counts with a row for every period; without what is to be dropped."""
        with warnings.catch_warnings(action="ignore") if not speak else contextlib.nullcontext():
            if self.kind != "cumulative":
                values = gaps.on_every_period(grid, self.absent_is_zero, self.kind, self.reading, self.source)
            elif self.absent_is_zero:  # no row, no change
                values = grid.values.where(grid.listed, grid.values.ffill().fillna(0.0))
            else:
                values = grid.values
        if self.reading.incomplete == "keep" or (self.reading.incomplete is None and not speak):
            return values
        is_nowcast = len(self.all_versions[self.all_versions <= as_of]) > _VERSIONS_FOR_A_NOWCAST
        doubtful = doubtful_newest(values, self.kind, None if as_of == UNVERSIONED else as_of, self.reading.incomplete)
        if self.reading.incomplete is None:
            warn_of(doubtful._replace(everywhere=0) if is_nowcast else doubtful, values, self.source)
            return values
        if speak:
            log_dropped(doubtful, values, self.remarks, self.changes)
        return values.mask(doubtful.cells(values))
