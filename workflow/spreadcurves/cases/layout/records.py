"""Turn a sheet into records: one for each version, region, part and date."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...errors import InputError, warn
from ..formats.sheet import Sheet
from ..options import Reading
from ..vocabulary import says
from . import strata, timing, wide
from .columns import Layout, is_from_ecdc, long_layout, only_label_column, region_columns
from .missing_cells import read_values
from .numbers import is_numeric
from .period_labels import read_period_labels
from .timing import Timing

UNVERSIONED = np.datetime64("0001-01-01", "D")


@dataclass(frozen=True)
class Records:
    """A sheet's counts, and what was found out on the way to them."""

    table: pd.DataFrame  # as_of, region, part, date, value, line
    sheet: Sheet
    layout: Layout
    timing: Timing
    version: str | None  # the column of versions
    added: list[str]  # the columns whose values are a region's parts


def read_records(sheet: Sheet, reading: Reading) -> Records:
    """Keep the rows that `where` asks for, decide what each column means, and read them."""
    sheet.keep_where(reading.where or {})
    dated = wide.dated_headers(sheet)
    if len(dated) > 1 and not reading.date:
        layout = wide.dates_across(sheet, dated, reading)
        when = _timing_of_headers(sheet, layout, reading)
    elif dated:
        raise InputError(
            f"{sheet.source}, line {sheet.header_line}: this looks like data, not a header. Name the columns in the "
            "first row."
        )
    else:
        layout, when = _dates_down(sheet, reading)
    version = timing.version_column(sheet, [*when.columns, *layout.values])
    values = _values(sheet, layout, reading)
    layout, version, added = _settle_repeats(sheet, layout, when, version, values, reading)
    return Records(_flatten(sheet, layout, when, values, version, added, reading), sheet, layout, when, version, added)


def _timing_of_headers(sheet: Sheet, layout: Layout, reading: Reading) -> Timing:
    """Return a timing with one element a value column, and no columns of its own."""
    if layout.parts and "/" in layout.values[0] and not reading.date_order:
        month_first = all(
            int(header.split("/")[0]) <= 12 for header in layout.values
        )  # unless a spreadsheet respelt it
        reading = replace(reading, date_order="month_first" if month_first else None)
    labels = read_period_labels(layout.values, "", reading, lambda _: f"{sheet.source}, line {sheet.header_line}")
    first = None if labels.first is None else timing.as_dates(labels.first)
    return Timing([], timing.as_dates(labels.last), first, labels.spelling, labels.order)


def _dates_down(sheet: Sheet, reading: Reading) -> tuple[Layout, Timing]:
    if is_from_ecdc(sheet):
        reading = replace(reading, date_order=reading.date_order or "day_first")
    columns = timing.date_columns(sheet, reading)
    version = timing.version_column(sheet, columns)
    timing.drop_undated(sheet, [*columns, version] if version else columns)
    when = timing.read_timing(sheet, columns, reading)
    timing.require_one_length(sheet, when, reading)

    regions = region_columns(sheet, reading)
    others = [column for column in sheet.cells.columns if column not in (*columns, *regions, version)]
    dates_repeat = sheet.cells.duplicated([*columns, version] if version else columns).mean() > 0.3
    if dates_repeat and not regions:
        regions = only_label_column(sheet, [column for column in others if not says(column, "identifier")])
        others = [column for column in others if column not in regions]
    no_counts = reading.counts == "rows" or (dates_repeat and any(says(column, "identifier") for column in others))
    if regions or no_counts:
        return long_layout(sheet, regions, others, reading, columns), when
    return wide.regions_across(sheet, others, reading), when


def _values(sheet: Sheet, layout: Layout, reading: Reading) -> pd.DataFrame:
    if not layout.values:
        return pd.DataFrame({"cases": 1.0}, sheet.cells.index)
    return read_values(sheet, layout.values, reading)


def _settle_repeats(
    sheet: Sheet, layout: Layout, when: Timing, version: str | None, values: pd.DataFrame, reading: Reading
) -> tuple[Layout, str | None, list[str]]:
    """Return the layout, the column of versions and the columns to add over, once each repeat has its reason."""
    if layout.parts:
        return layout, version, [] if layout.parts in layout.regions else [layout.parts]
    keys = [*layout.regions, *when.columns, *filter(None, [version])]
    if not layout.values:  # a line list repeats by nature; only two places of one name need telling apart
        return _with_wider_places(sheet, layout, reading), version, []
    candidates = [column for column in sheet.cells.columns if column not in (*keys, *layout.values)]
    found = strata.separating_columns(sheet, sheet.cells[keys], candidates)
    if found and (widened := _with_wider_places(sheet, layout, reading, found)) != layout:
        return _settle_repeats(sheet, widened, when, version, values, reading)

    totals = values.sum(axis=1, min_count=1) if when.columns else values.stack().rename_axis(["line", "header"])

    def by_label(column: str) -> pd.DataFrame:
        cells = sheet.cells.loc[totals.index.get_level_values(0)]
        rest = [cells[other].cat.codes.to_numpy() for other in (*keys, *found) if other != column]
        headers = [] if when.columns else [totals.index.get_level_values(1)]
        return totals.groupby([*rest, *headers, cells[column].to_numpy()]).last().unstack()

    for column in found:
        if not version and timing.holds_periods(sheet, column):
            in_order = sheet.cells[column].groupby(timing.read_timing(sheet, [column], reading).last).first()
            if strata.are_versions(by_label(column)[list(in_order)]):
                return _settle_repeats(sheet, layout, when, column, values, reading)
    for column in found:
        strata.require_addable(sheet, column, by_label(column), layout.regions, reading)
    return layout, version, found


def _with_wider_places(sheet: Sheet, layout: Layout, reading: Reading, among: list[str] | None = None) -> Layout:
    """Add the province to a district whose name recurs in several provinces."""
    if reading.region or len(layout.regions) != 1:
        return layout
    own = sheet.cells[layout.regions[0]]
    for column in sheet.cells.columns if among is None else among:
        cells = sheet.cells[column]
        if column != own.name and says(column, "place") and not is_numeric(cells) and cells.nunique() <= own.nunique():
            homes = cells.groupby(own, observed=True).nunique()
            if 0 < (homes > 1).mean() <= 0.5:
                return replace(layout, regions=[*layout.regions, column])
    return layout


def _labels(sheet: Sheet, columns: list[str]) -> pd.Categorical:
    """Return each row's cells in these columns, joined."""
    codes, distinct = sheet.combinations(columns)
    label_codes, labels = pd.factorize(pd.Index([", ".join(parts) for parts in distinct], dtype=object))
    return pd.Categorical.from_codes(label_codes[codes], labels)


def _flatten(
    sheet: Sheet,
    layout: Layout,
    when: Timing,
    values: pd.DataFrame,
    version: str | None,
    added: list[str],
    reading: Reading,
) -> pd.DataFrame:
    """Return a row for each cell of data."""
    rows, width = values.shape
    row, column = np.repeat(np.arange(rows), width), np.tile(np.arange(width), rows)
    if layout.regions:
        regions = _regions(sheet, layout)[row]
    else:
        regions = pd.Categorical([layout.labels.get(name, name) for name in values.columns])[column]
    versions = timing.read_timing(sheet, [version], reading).last if version else np.full(rows, UNVERSIONED)
    return pd.DataFrame(
        {
            "as_of": versions[row],
            "region": regions,
            "part": _labels(sheet, added)[row],
            "date": when.last[row if when.columns else column],
            "value": values.to_numpy().ravel(),
            "line": sheet.cells.index[row],
        }
    )


def _regions(sheet: Sheet, layout: Layout) -> pd.Categorical:
    labels, blank = _labels(sheet, layout.regions), sheet.cells[layout.regions[0]] == ""
    if not blank.any():
        return labels
    place = sheet.place(layout.regions[0], "")
    if layout.values:
        raise InputError(f"{place}: the region is blank. Fill it in, remove the row, or leave it out with `where`.")
    warn(f"{place}: {blank.sum():,} cases have no region, and are counted under Unknown. Fill it in to place them.")
    return pd.Categorical(np.where(blank, "Unknown", labels.astype(object)))
