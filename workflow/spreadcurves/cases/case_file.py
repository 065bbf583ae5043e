"""A case file once it is understood: its counts at each version, and how it was read."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ..errors import InputError, counted, listing, warn
from ..files import PathLike
from . import names
from .checks import gaps
from .checks.incomplete import incomplete_periods
from .checks.kinds import decide_kind, without_resets
from .cleaning.changes import Changes
from .counts import Counts
from .formats.find_table import read_sheet
from .layout.records import UNVERSIONED, Records, read_records
from .layout.repeats import add_repeats, merge_names, settle_repeats
from .options import Reading, ask, line
from .periods import Period, every_period, period_of
from .versions.snapshots import Grid, History, snapshots
from .vocabulary import says

MAX_REGIONS = 20_000
MAX_DAYS = 20_000
MAX_CELLS = 50_000_000


class CaseFile:
    """Reads a file, or a folder of snapshots. What it decides from the chosen version holds for the earlier ones."""

    def __init__(self, path: PathLike, reading: Reading, changes: Changes | None = None) -> None:
        self.source, self.reading, self.changes = str(path), reading, changes or Changes()
        self.remarks: list[str] = []
        self.found, records = _read_versions(path, reading)
        self.all_versions = pd.DatetimeIndex(np.unique(records["as_of"]))
        layout = self.found.layout
        self.history = History(
            self._one_record_each(self._within_limits(self._as_of(records))),
            blank_parts_matter=(reading.counts or layout.counts) == "cumulative" or says(self._name(), "cumulative"),
            absent_parts_are_zero=reading.absent == "zero",
        )
        *_, (self.as_of, values, listed) = self.history.play()
        grid = self.history.grid(values, listed)
        if grid.values.isna().all(axis=None):
            raise InputError(f"{self.source} holds no counts. Set `value` to the column that has them.")

        self.spelling = decide_kind(grid.values, self._name(), reading.counts, layout.counts, self.source)
        self.kind = {"to_date": "cumulative", "rows": "new", "rolling": "new"}.get(self.spelling, self.spelling)
        if self.kind == "rates" and (self.found.added or reading.duplicates == "sum"):
            raise InputError(
                f"{self.source}, {self._name()!r}: these are rates, and a sum of rates means nothing. Set `value` to a "
                "column of counts, or keep one row for each region and date with `where`."
            )
        self.absent_is_zero = self._absent_is_zero(grid)
        self.as_given = self._dated(grid)
        if self.as_given.values.empty:
            raise InputError(
                f"{self.source} runs from {grid.values.index[0]:%Y-%m-%d} to {grid.values.index[-1]:%Y-%m-%d}, and has "
                "no dates from `start` to `end`. Widen them."
            )
        self.values = self._regular(self.as_given, self.as_of, speak=True)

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
        if not self.found.layout.values:
            return add_repeats(records)
        policy = self.reading.duplicates or ("sum" if self.found.layout.parts else None)
        return settle_repeats(records, policy, self.source, self.changes)

    def _absent_is_zero(self, grid: Grid) -> bool:
        if self.reading.absent or self.kind != "new":
            return self.reading.absent == "zero"
        if self.spelling == "new" and gaps.looks_sparse(grid):
            warn(
                f"{self.source} has no count of zero and lacks many rows, so a period without a row is read as zero. "
                f"{ask('absent', 'zero', 'missing')}"
            )
            return True
        return self.spelling == "rows"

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
        if self.kind != "cumulative":
            values = self._every_period(grid, speak)
        elif self.absent_is_zero:  # no row, no change
            values = grid.values.where(grid.listed, grid.values.ffill().fillna(0.0))
        else:
            values = grid.values
        dropped = self._incomplete(values, as_of, speak)
        return values.mask(pd.Series(np.arange(len(values)) >= len(values) - dropped, values.index), axis=0)

    def _every_period(self, grid: Grid, speak: bool) -> pd.DataFrame:
        if self.absent_is_zero:
            period: Period = gaps.shortest_step(grid.values.index)
        else:
            aligned = gaps.on_one_weekday(grid)
            if aligned is not grid and speak:
                warn(
                    f"{self.source}: weeks end on different days, and are moved to the nearest "
                    f"{aligned.values.index[0]:%A}."
                )
            grid, period = aligned, period_of(aligned.values.index)
            if speak and not self.reading.absent:
                gaps.require_one_cadence(grid, period, self.source)
        dates = every_period(grid.values.index, period)
        values = grid.values.reindex(dates)
        if self.absent_is_zero:
            return values.where(grid.listed.reindex(dates, fill_value=False), 0.0)
        if period.days == 1 and self.kind == "new" and not self.reading.absent and values.isna().any(axis=None):
            silent = gaps.regularly_skipped_days(values)
            if silent.any(axis=None) and speak:
                warn(
                    f"{self.source}: {listing(silent.columns[silent.any()])} skip the same days week after week, so "
                    f"the next report is taken to include them. If it does not, set {line('absent', 'missing')}."
                )
            values = values.mask(silent, 0.0)
        return values

    def _incomplete(self, values: pd.DataFrame, as_of: pd.Timestamp, speak: bool) -> int:
        """Return how many last periods to treat as unknown; warn of those that look incomplete and are kept."""
        setting = self.reading.incomplete
        if setting == "keep" or (setting is None and not speak):
            return 0
        if isinstance(setting, int):
            count = min(setting, len(values))
        else:
            new = values.diff() if self.kind == "cumulative" else values
            still_running = int((values.index > as_of).sum()) if as_of != UNVERSIONED else 0
            count = max(incomplete_periods(new, self.kind != "rates"), min(still_running, 1))
        if count and speak:
            unit = period_of(values.index).name
            which = f"{unit if count == 1 else counted(count, unit)}, to {values.index[-1]:%Y-%m-%d}"
            if setting is None:
                warn(
                    f"{self.source}: the last {which}, may be incomplete, which would drag the forecast down. "
                    f"{ask('incomplete', 'drop', 'keep')}"
                )
            else:
                self.remarks.append(f"Dropped as incomplete: the last {which}.")
                self.changes.add("blanked", "incomplete", None, values.index[-count:])
        return 0 if setting is None else count


def _read_versions(path: PathLike, reading: Reading) -> tuple[Records, pd.DataFrame]:
    """Return what was found in the file, or in a folder's chosen snapshot, and the records of every version."""
    if not Path(path).is_dir():
        found = read_records(read_sheet(path, reading.encoding, reading.sheet), reading)
        return found, found.table
    files = snapshots(path)
    chosen = {date: file for date, file in files.items() if pd.Timestamp(date) <= pd.Timestamp(reading.as_of or date)}
    *earlier, newest = chosen or list(files)[:1]
    found, tables = _read_versions(files[newest], reading)[0], {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the chosen snapshot has said it
        for date in earlier:
            tables[date] = _read_versions(files[date], _like(found, reading))[1]
    tables[newest] = found.table
    records = pd.concat(
        [table.assign(as_of=np.datetime64(date, "s")) for date, table in tables.items()], ignore_index=True
    )
    return found, records.astype({"region": "category", "part": "category"})


def _like(found: Records, reading: Reading) -> Reading:
    """An early snapshot has too few dates to show their order, so it takes that of the chosen one."""
    return replace(reading, date_order=reading.date_order or found.timing.order)
