"""Read any case file into one shape: dates x regions, cumulative, as reported."""

import warnings
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from ..errors import DataWarning, InputError
from ..files import PathLike
from . import names
from .changes import Changes
from .dates import read_dates
from .layouts import Layout, find_layout
from .numbers import read_numbers
from .options import Reading
from .sheets import Sheet, read_sheet

MAX_REGIONS = 20_000
MAX_DAYS = 20_000
MAX_CELLS = 50_000_000


def read_cases(
    path: PathLike,
    *,
    region: str | None = None,
    date: str | None = None,
    value: str | None = None,
    counts: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    duplicates: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    rename: Mapping[str, str] | None = None,
    changes: Changes | None = None,
) -> pd.DataFrame:
    """Read a long or wide table of counts from CSV, TSV or xlsx.

    Returns cumulative counts, dates x regions, with NaN where there is no report. Every option is needed
    only when the file is ambiguous, and the error then names it. `region`, `date` and `value` are column
    names; `rename` maps old region names to new; `changes` collects what was merged or left out.
    """
    reading = Reading(region, date, value, counts, date_order, decimal, duplicates, encoding, sheet, dict(rename or {}))
    changes = changes or Changes()
    table = read_sheet(path, encoding, sheet)
    layout = find_layout(table, reading)
    layout = replace(
        layout,
        counts=counts or layout.counts,
        date_order=date_order or layout.date_order,
        duplicates=duplicates or layout.duplicates,
    )
    if layout.date:
        totals = table.cells[layout.date].isin(
            [text for text in table.cells[layout.date].cat.categories if names.key(text) in ("total", "totals", "sum")]
        )
        if totals.any():
            changes.add("left out", f"line {totals.idxmax()} of {table.source} is a total, not a date")
            table.cells = table.cells[~totals].apply(lambda column: column.cat.remove_unused_categories())
    records = _records(table, layout, decimal)
    records["region"] = _merge_names(records, reading.rename, table.source, changes)
    cases = _to_grid(_resolve_duplicates(records, layout, table.source, changes), table.source)
    if (counts or _kind_of_counts(cases, layout, table.source)) == "daily":
        gaps = cases.isna() & cases.ffill().notna() & cases.bfill().notna()
        if gaps.any(axis=None):
            reason = gaps.sum()[gaps.any()].map("{} daily counts are missing; later totals do not include them".format)
            changes.add("flagged", reason.to_numpy(), reason.index)
        cases = cases.cumsum()
    return cases


def _records(table: Sheet, layout: Layout, decimal: str | None) -> pd.DataFrame:
    """Return one row of region, date, value and line for every cell of data."""
    cells, width = table.cells, len(layout.values)
    across = np.tile(np.arange(width), len(cells))
    if layout.date:
        column = layout.date
        dates = read_dates(
            list(cells[column].cat.categories), layout.date_order, lambda text: table.place(column, text)
        )
        which_date = np.repeat(cells[column].cat.codes, width)
    else:
        dates = read_dates(layout.values, layout.date_order, lambda _: f"{table.source}, line {table.header_line}")
        which_date = across
    if layout.regions:
        if (cells[layout.regions[0]] == "").any():
            raise InputError(
                f"{table.place(layout.regions[0], '')}: the region is blank. Fill it in, or remove the row."
            )
        groups = cells.groupby(layout.regions, observed=True, sort=False)
        labels = [", ".join(parts) for parts in cells[layout.regions].drop_duplicates().itertuples(index=False)]
        which_region = np.repeat(groups.ngroup().to_numpy(), width)
    else:
        labels, which_region = [layout.labels.get(column, column) for column in layout.values], across
    span = (max(dates) - min(dates)).days + 1
    if len(labels) > MAX_REGIONS or span > MAX_DAYS or len(labels) * len(set(dates)) > MAX_CELLS:
        raise InputError(
            f"{table.source} has {len(labels):,} regions and runs from {min(dates)} to {max(dates)}. The limits are "
            f"{MAX_REGIONS:,} regions, "
            f"{MAX_DAYS:,} days and {MAX_CELLS:,} regions x dates. Check `region` and the dates, or split the file."
        )
    codes, distinct = pd.factorize(pd.Index(labels))
    return pd.DataFrame(
        {
            "region": pd.Categorical.from_codes(codes[which_region], distinct),
            "date": np.array(dates, dtype="datetime64[s]")[which_date],
            "value": read_numbers(table, layout.values, decimal, whole=True).to_numpy().ravel(),
            "line": np.repeat(cells.index, width),
        }
    )


def _merge_names(records: pd.DataFrame, rename: Mapping[str, str], source: str, changes: Changes) -> pd.Categorical:
    """Apply `rename`, and join spellings that differ only in case, accents or punctuation and never share a date."""
    region = records["region"]
    old = names.match(
        rename, region.cat.categories, f"{source}: `rename` lists a region that is not there:", "Correct or remove it."
    )
    new = dict(zip(old, rename.values(), strict=True))
    spellings: dict[str, list[str]] = {}
    for name in region.value_counts().index:
        spellings.setdefault(names.key(name), []).append(name)
    for usual, *others in spellings.values():
        if others and not records["date"][region.isin([usual, *others])].duplicated().any():
            new |= {other: new.get(usual, usual) for other in others if other not in new}
    for name, target in new.items():
        changes.add("renamed", f"the file calls it {name}", target)
    codes, distinct = pd.factorize(pd.Index([new.get(name, name) for name in region.cat.categories]))
    return pd.Categorical.from_codes(codes[region.cat.codes], distinct)


def _resolve_duplicates(records: pd.DataFrame, layout: Layout, source: str, changes: Changes) -> pd.DataFrame:
    """Leave one value for each region and date: the sum, or the last in the file."""
    keys = ["region", "date"]
    repeated = records.duplicated(keys, keep=False)
    if not repeated.any():
        return records
    single, records = records[~repeated], records[repeated]
    groups = records.groupby(keys, observed=True)["value"]
    if layout.duplicates == "sum":  # a sum with a part missing would look like a fall
        return pd.concat([single, groups.sum().where(groups.count() == groups.size()).reset_index()])
    kept = groups.transform("last")
    dropped = records.dropna(subset="value")
    dropped = dropped[dropped.duplicated(keys, keep="last")]
    conflicts = dropped[dropped["value"] != kept[dropped.index]]
    if len(conflicts):
        first = conflicts.iloc[0]
        problem = (
            f"{source}, line {first['line']}: {first['region']} has more than one count for {first['date']:%Y-%m-%d}"
        )
        if layout.duplicates is None and len(conflicts) > max(3, 0.1 * (len(single) + len(records))):
            raise InputError(
                f"{problem}, as have many others. Set `duplicates` to sum (rows are parts of a region) or last, or "
                "set `region` to a finer column."
            )
        warnings.warn(
            f"{problem} ({len(conflicts)} such rows); the last in the file is used. `duplicates: sum` adds them "
            "instead.",
            DataWarning,
            3,
        )
    reason = ("line " + dropped["line"].astype(str) + " repeats a region and date; the last row is kept").to_numpy()
    changes.add(
        "duplicate",
        reason,
        dropped["region"].to_numpy(),
        dropped["date"].to_numpy(),
        dropped["value"].to_numpy(),
        kept[dropped.index].to_numpy(),
    )
    return pd.concat([single, groups.last().reset_index()])


def _to_grid(records: pd.DataFrame, source: str) -> pd.DataFrame:
    if records["value"].isna().all():
        raise InputError(f"{source} holds no counts. Set `value` to the column that has them.")
    rows, dates = pd.factorize(records["date"], sort=True)
    regions = records["region"].cat
    grid = np.full((len(dates), len(regions.categories)), np.nan)
    grid[rows, regions.codes] = records["value"]
    return pd.DataFrame(
        grid, pd.DatetimeIndex(dates, name="date"), pd.Index(list(regions.categories), name="region")
    ).sort_index(axis=1)


def _kind_of_counts(cases: pd.DataFrame, layout: Layout, source: str) -> str:
    """Return what the column's name says, or cumulative where the counts hardly ever fall."""
    steps = cases.ffill().diff()
    falls, moves = int((steps < 0).sum(axis=None)), int((steps.abs() > 0).sum(axis=None))
    if layout.counts == "daily":
        return "daily"
    doubt = f"{source}: the counts fall in {falls:,} of their {moves:,} changes, first in {(steps < 0).any().idxmax()}"
    if falls > max(1, (0.25 if layout.counts else 0.1) * moves):
        raise InputError(f"{doubt}, so they may be new cases, not totals. Set `counts` to daily or cumulative.")
    if (
        not layout.counts
        and falls > 0.05 * moves
        and -steps.clip(upper=0).sum(axis=None) > 0.05 * steps.abs().sum(axis=None)
    ):
        warnings.warn(
            f"{doubt}. They are read as cumulative; if they are new cases, set `counts` to daily.", DataWarning, 3
        )
    return "cumulative"
