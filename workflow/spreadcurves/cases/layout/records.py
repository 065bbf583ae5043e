"""Turn a sheet into records: one for each version, region, part and date."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...arrays import Dates
from ...errors import InputError, warn
from ..checks.dates import checked_dates
from ..checks.meaning import require_one_measure
from ..formats.sheet import Sheet
from ..options import Reading
from ..versions import reports
from ..vocabulary import says
from . import strata, wide
from .columns import Layout, is_from_ecdc, long_layout, only_label_column, region_columns
from .date_columns import date_columns, drop_undated
from .missing_cells import read_values
from .numbers import is_numeric
from .period_labels import read_period_labels
from .reshape import to_long
from .timing import Timing, read_timing, require_one_length

UNVERSIONED = np.datetime64("0001-01-01", "D")


@dataclass(frozen=True)
class Records:
    """A sheet's counts, and what was found out on the way to them."""

    table: pd.DataFrame  # as_of, region, part, date, value, line, across_new_year
    sheet: Sheet
    layout: Layout
    timing: Timing
    version: str | None  # the column of versions, report dates or delays
    added: list[str]  # the columns whose values are a region's parts
    increments: bool  # whether a later report adds to its date's count, rather than restating it


def read_records(sheet: Sheet, reading: Reading) -> Records:
    """Keep the rows that `where` asks for, decide what each column means, read them, and check the reading."""
    sheet.keep_where(reading.where or {})
    to_long(sheet, reading)
    dated = wide.dated_headers(sheet)
    if len(dated) > 1 and not reading.date:
        layout = wide.dates_across(sheet, dated, reading)
        when = checked_dates(sheet, _timing_of_headers(sheet, layout, reading), reading)
    elif dated:
        raise InputError(
            f"{sheet.source}, line {sheet.header_line}: this looks like data, not a header. Name the columns in the "
            "first row."
        )
    else:
        layout, when = _dates_down(sheet, reading)
    version = reports.report_column(sheet, [*when.columns, *layout.values], reading)
    values = read_values(sheet, layout.values, reading) if layout.values else pd.DataFrame(1.0, sheet.cells.index, [""])
    if when.columns and len(layout.values) > 1:
        require_one_measure(sheet, values, layout.set_aside, reading)
    layout, version, added = _explain_repeats(sheet, layout, when, version, values, reading)
    if reading.counts == "increments" and not version:
        raise InputError(f"{sheet.source}: increments need their dates of report. Set `report_date` to that column.")

    table = _flatten(sheet, layout, when, values, version, added, reading)
    if version and not layout.values:  # a line list, whose `as_of` would mark copies of it
        increments = not says(version, "version")
    else:
        increments = bool(version and reports.are_increments(table, sheet, version, reading))
    return Records(table, sheet, layout, when, version, added, increments)


def _timing_of_headers(sheet: Sheet, layout: Layout, reading: Reading) -> Timing:
    """Return a timing with one element a value column, and no columns of its own."""
    is_from_jhu = layout.parts and "/" in layout.values[0]
    if is_from_jhu and all(int(header.split("/")[0]) <= 12 for header in layout.values):  # a spreadsheet may respell
        reading = reading.with_date_order("month_first")
    labels = read_period_labels(layout.values, "", reading, lambda _: f"{sheet.source}, line {sheet.header_line}")
    return Timing.of(labels, np.arange(len(layout.values)), [])


def _dates_down(sheet: Sheet, reading: Reading) -> tuple[Layout, Timing]:
    if is_from_ecdc(sheet):
        reading = reading.with_date_order("day_first")
    columns = date_columns(sheet, reading)
    version = reports.report_column(sheet, columns, reading)
    keys = [*columns, version] if version else columns
    drop_undated(sheet, [column for column in keys if column != version or says(column, "version")])
    when = read_timing(sheet, columns, reading)
    require_one_length(sheet, when, reading)
    when = checked_dates(sheet, when, reading)

    regions = region_columns(sheet, reading)
    others = [column for column in sheet.cells.columns if column not in (*keys, *regions, *when.agreeing)]
    dates_repeat = sheet.groups(keys).max() + 1 < 0.7 * len(sheet.cells)
    if dates_repeat and not regions:
        regions = only_label_column(sheet, [column for column in others if not says(column, "identifier")])
        others = [column for column in others if column not in regions]
    no_counts = reading.counts == "rows" or (dates_repeat and any(says(column, "identifier") for column in others))
    if regions or no_counts:
        return long_layout(sheet, regions, others, reading, columns), when
    return wide.regions_across(sheet, others, reading), when


def _explain_repeats(
    sheet: Sheet, layout: Layout, when: Timing, version: str | None, values: pd.DataFrame, reading: Reading
) -> tuple[Layout, str | None, list[str]]:
    """Return the layout, the column of versions and the columns to add over, once each repeat has its reason."""
    if layout.parts:
        return layout, version, [] if layout.parts in layout.regions else [layout.parts]
    if not layout.values:  # a line list repeats by nature; only two places of one name need telling apart
        return _with_wider_places(sheet, layout, reading), version or reports.of_line_list(sheet, when, reading), []

    keys = [*layout.regions, *filter(None, [version])]
    period = when.groups() if when.columns else None
    candidates = [column for column in sheet.cells.columns if column not in (*keys, *when.columns, *layout.values)]
    found = strata.separating_columns(sheet, sheet.groups(keys, within=period), candidates)
    if found and (widened := _with_wider_places(sheet, layout, reading, found)) != layout:
        return _explain_repeats(sheet, widened, when, version, values, reading)
    if not version:
        for column in candidates if reading.counts == "increments" else found:
            if reports.follows_events(sheet, column, when, reading):
                return _explain_repeats(sheet, layout, when, column, values, reading)

    for column in found:
        rest = sheet.groups([other for other in (*keys, *found) if other != column], within=period)
        strata.require_addable(sheet, column, strata.by_label(sheet, column, rest, values), layout.regions, reading)
    return layout, version, found


def _with_wider_places(sheet: Sheet, layout: Layout, reading: Reading, among: list[str] | None = None) -> Layout:
    """Add the province to a district whose name recurs in several provinces."""
    if reading.region or len(layout.regions) != 1:
        return layout
    own = sheet.cells[layout.regions[0]]
    for column in sheet.cells.columns if among is None else among:
        cells = sheet.cells[column]
        if column != own.name and says(column, "place") and not is_numeric(cells) and cells.nunique() <= own.nunique():
            homes = cells.groupby(own.to_numpy()).nunique()
            if 0 < (homes > 1).mean() <= 0.5:
                return replace(layout, regions=[*layout.regions, column])
    return layout


def _labels(sheet: Sheet, columns: list[str]) -> pd.Categorical:
    """Return each row's cells in these columns, joined."""
    if len(columns) == 1:
        return sheet.cells[columns[0]].array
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
    row = np.repeat(np.arange(rows), width) if width > 1 else slice(None)
    column = np.tile(np.arange(width, dtype=np.int16), rows)
    if layout.regions:
        regions = _regions(sheet, layout)[row]
    else:
        regions = pd.Categorical([layout.labels.get(name, name or "cases") for name in values.columns])[column]
    versions = reports.report_dates(sheet, version, when, reading) if version else np.full(rows, UNVERSIONED)
    period = row if when.columns else column
    return pd.DataFrame(
        {
            "as_of": _as_seconds(versions)[row],
            "region": regions,
            "part": _labels(sheet, added)[row],
            "date": _as_seconds(when.last)[period],
            "value": values.to_numpy().ravel(),
            "line": sheet.cells.index[row],
            "across_new_year": False if when.across_new_year is None else when.across_new_year[period],
        },
        copy=False,
    )


def _as_seconds(dates: Dates) -> Dates:
    """Convert days to the unit that pandas keeps, several times faster than `astype`."""
    return (dates.view(np.int64) * 86_400).view("datetime64[s]")


def _regions(sheet: Sheet, layout: Layout) -> pd.Categorical:
    labels, blank = _labels(sheet, layout.regions), sheet.cells[layout.regions[0]] == ""
    if not blank.any():
        return labels
    place = sheet.place(layout.regions[0], "")
    if layout.values:
        raise InputError(f"{place}: the region is blank. Fill it in, remove the row, or leave it out with `where`.")
    warn(f"{place}: {blank.sum():,} cases have no region, and are counted under Unknown. Fill it in to place them.")
    return pd.Categorical(np.where(blank, "Unknown", labels.astype(object)))
