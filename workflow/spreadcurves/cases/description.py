"""Say in a few lines how a file was read."""

import pandas as pd

from ..errors import counted, listing
from .case_file import CaseFile
from .checks.gaps import within_reports
from .counts import Counts
from .layout.numbers import is_numeric
from .layout.records import UNVERSIONED
from .options import as_list
from .regions import latest
from .vocabulary import says, spaced

_KINDS = {
    "cumulative": "running totals",
    "to_date": "totals that restart each year or season, joined into running totals",
    "new": "new counts",
    "rates": "rates, not counts",
    "rows": "new counts, one row a case",
    "increments": "new counts, added up over their reports",
    "rolling": "seven-day sums, of which every seventh is used",
}


def account(file: CaseFile, counts: Counts) -> list[str]:
    """Return the lines; `counts` are those of the regions that are fitted."""
    lines = [
        _columns(file),
        _values(file, counts),
        _version(file),
        _rows(file),
        _sum(file),
        *file.found.sheet.remarks,
        *file.remarks,
    ]
    return [line for line in [*lines, _unknown(file, counts), _largest(counts)] if line]


def measure(file: CaseFile) -> str:
    """Return what tells these values from the file's others: their column, and the rows that were kept."""
    values = file.found.layout.values
    named = values if len(values) == 1 and values[0].lower() not in ("value", "observation") else []
    kept = [
        listing(as_list(value)) if says(column, "measure") else f"{column} {listing(as_list(value))}"
        for column, value in (file.reading.where or {}).items()
    ]
    return ", ".join([*named, *kept])


def _columns(file: CaseFile) -> str:
    layout, when = file.found.layout, file.found.timing
    dates = f"{when.spelling} in {' and '.join(when.columns) or 'the header'}"
    if layout.regions:
        regions = f"regions in {' and '.join(layout.regions)}"
    else:
        regions = "one column a region" if len(layout.values) > 1 else "one region"
    parts = [dates, regions]
    if len(layout.values) == 1:
        parts.append(f"values in {layout.values[0]}")
    if file.found.added:
        parts.append(f"added up over {' and '.join(file.found.added)}")
    return f"Columns: {'; '.join(parts)}."


def _values(file: CaseFile, counts: Counts) -> str:
    period, dates = counts.period, counts.totals.index
    spacing = f"by {period.name}" if period.regular else f"at irregular dates, usually {period.name} apart"
    dated = ", each dated by its last day" if counts.by_period and period.days > 1 else ""
    return f"Values: {_KINDS[file.spelling]}, {spacing}{dated}, from {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}."


def _version(file: CaseFile) -> str:
    if file.as_of == UNVERSIONED:
        return "Version: the file has one, so backtests see today's values."
    if not file.versioned:
        return f"Version: {file.as_of:%Y-%m-%d}, the only one, so backtests see its values."
    return (
        f"Version: {file.as_of:%Y-%m-%d}, of {len(file.all_versions)} in {file.found.version or 'the folder'} since "
        f"{file.all_versions[0]:%Y-%m-%d}. Each backtest sees the one known on its date."
    )


def _rows(file: CaseFile) -> str:
    sheet = file.found.sheet
    left_out = [f"{count:,} ({reason})" for reason, count in sheet.left_out.items()]
    dates = len(file.history.dates) - len(file.as_given.values)
    outside = f" {dates:,} of its dates are not used." if dates > 0 else ""
    return f"Rows: {len(sheet.cells):,} kept; left out: {listing(left_out) or 'none'}.{outside}"


def _sum(file: CaseFile) -> str:
    """Give the sum that a user can check against the file, and what is missing from it."""
    if file.kind != "new" or file.spelling == "rolling":
        return ""
    restates = file.versioned and not file.found.increments
    rows = file.found.table
    given = file.parts.values.sum().sum() if restates else rows["value"][rows["as_of"] <= file.as_of].sum()
    stages = {
        "in repeated rows": file.parts.values.sum().sum(),
        "outside the dates, or in sums that are unknown": file.as_given.values.sum().sum(),
        "in periods dropped as incomplete": file.values.sum().sum(),
    }
    before = [given, *stages.values()]
    lost = [
        f"{had - has:,.10g} {why}" for had, (why, has) in zip(before, stages.items(), strict=False) if had - has > 0.5
    ]
    return f"Sum: the values add up to {given:,.10g}; left out: {listing(lost) or 'none'}."


def _unknown(file: CaseFile, counts: Counts) -> str:
    if file.absent_is_zero:
        return "A period without a row counts as zero."
    gaps = counts.unknown & within_reports(counts.values.notna())
    if not gaps.any(axis=None):
        return ""
    return (
        f"Unknown: {counted(gaps.sum(axis=None), 'period')}, in {listing(gaps.columns[gaps.any()])}. None is taken "
        "for zero."
    )


def _largest(counts: Counts) -> str:
    region = latest(counts.totals).index[0]
    values = counts.values[region].dropna()
    when = f"in the {counts.period.name} to" if counts.by_period and counts.period.days > 1 else "on"
    return (
        f"Regions: {counts.totals.shape[1]:,}. The largest is {region}, with {values.iloc[-1]:,.10g} {when} "
        f"{values.index[-1]:%Y-%m-%d}."
    )


def codes_and_names(file: CaseFile) -> pd.DataFrame:
    """Return each region's `code` and `name`, where the file has a second column that says the same as its regions."""
    sheet, regions = file.found.sheet, file.found.layout.regions
    table = pd.DataFrame(columns=["code", "name"], dtype=object)
    if len(regions) != 1:
        return table
    places = [
        column
        for column in sheet.cells
        if says(column, "place") or {"name", "code", "fips"} & {*spaced(column).split()}
    ]
    twins = [column for column in places if column != regions[0] and sheet.same_partition(regions[0], column)]
    if not twins:
        return table
    rows = sheet.cells[[*regions, *twins]].drop_duplicates().astype(object)
    length = {
        column: 0 if is_numeric(sheet.cells[column]) else rows[column].str.count("[^A-Z0-9-]").mean() for column in rows
    }
    code, name = min(length, key=length.__getitem__), max(length, key=length.__getitem__)
    table = pd.DataFrame({"code": rows[code].to_numpy(), "name": rows[name].to_numpy()}, rows[regions[0]].to_numpy())
    table = table.rename(index=file.reading.rename or {})
    return table[~table.index.duplicated(keep="last")]
