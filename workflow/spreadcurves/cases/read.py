"""The public readers. docs/own-data.md explains their options."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import pandas as pd

from ..errors import InputError, counted, did_you_mean, listing, warn
from .case_file import CaseFile
from .checks.gaps import within_reports
from .cleaning.changes import Changes
from .formats.containers import Source
from .options import Reading, line
from .periods import every_period
from .versions.revisions import REVISION_COLUMNS, list_revisions


def read_cases(
    path: Source,
    *,
    region: str | list[str] | None = None,
    date: str | list[str] | None = None,
    value: str | None = None,
    counts: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    duplicates: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    rename: Mapping[str, str] | None = None,
    changes: Changes | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Read a file, a folder of its snapshots or a DataFrame as cumulative counts: dates x regions, NaN for no report.

    The file may be CSV, xlsx or Parquet, with one row a region and date, a date, a region or a case. An option is
    needed only when it can be read two ways, and the message then names it.

    region, date, value: the columns that hold those.
    counts: what the values are: `cumulative`, `new`, `rates`, `to_date`, `rolling`, `increments` or `rows`.
    where: the rows to keep, as in {"age_group": "all"}. With duplicates="sum", other strata are added up.
    start, end: the first and last date to read. as_of: the version to read, where the file has several.
    date_order, weeks, dated_by, time_zone: how dates are spelt (`day_first`, `month_first`), weeks numbered (`iso`,
        `mmwr`) and periods dated (`first_day`, `last_day`).
    blank, absent: whether an empty cell, or a missing row, is `zero` or `missing`.
    missing, suppressed, incomplete: codes for unknown, what "<5" means, and whether to `drop` the newest periods.
    report_date: the column of report dates or delays.
    decimal, encoding, sheet, rename: the decimal mark, the text encoding, the sheet, and new names for regions.
    changes: collects what was merged or left out.
    """
    options |= {"region": region, "date": date, "value": value, "counts": counts, "date_order": date_order}
    options |= {"decimal": decimal, "duplicates": duplicates, "encoding": encoding, "sheet": sheet}
    file = CaseFile(path, _reading(options | {"rename": dict(rename or {})}), changes)
    if file.kind == "cumulative":
        return file.values
    if flag_gaps(file):
        gaps = file.values.isna() & within_reports(file.values.notna())
        warn(
            f"{file.source}: the count is unknown for {counted(gaps.sum(axis=None), 'period')} of "
            f"{listing(gaps.columns[gaps.any()])}, and "
            "later totals hide the gap. Fit `read_new_cases` with counts='new' instead, or set "
            f"{line('absent', 'zero')} if no row means no cases."
        )
    # Totals have the file's own reports, unless the settings make a period without a row a zero, or drop one.
    decided = file.reading.absent == "zero" or file.spelling == "rows" or file.reading.incomplete
    return (file.values if decided else file.as_given.values).cumsum()


def read_new_cases(path: Source, *, changes: Changes | None = None, **options: Any) -> pd.DataFrame:
    """Read each period's new count, dated by its last day: dates x regions, NaN where it is unknown.

    `path` is a file, a folder of its snapshots or a DataFrame, and `help(read_cases)` lists the options. Pass the
    result to `fit` with counts="new". Of cumulative data it returns the differences between reports one
    period apart, so the first date's count is unknown.
    """
    file = CaseFile(path, _reading(options), changes)
    if file.kind != "cumulative":
        return file.values
    counts = file.counts
    new = counts.on_dates(every_period(counts.dates, counts.period)).new()
    new.iloc[0] = counts.totals.iloc[0].where(counts.totals.iloc[0] == 0)
    return new


def read_revisions(path: Source, **options: Any) -> pd.DataFrame:
    """Read as_of, region, date and value, for each value that a version of the file added or changed.

    Pass the result to `fit` as `revisions`, and its forecast allows for late reports. A file without versions gives no
    rows. `help(read_cases)` lists the options.
    """
    file = CaseFile(path, _reading(options))
    revisions = list_revisions(file.versions(), file.values.columns)
    return pd.DataFrame(columns=REVISION_COLUMNS) if revisions is None else revisions


def _reading(options: Mapping[str, Any]) -> Reading:
    known = [field.name for field in fields(Reading)]
    for name in options.keys() - known:
        raise InputError(f"There is no option {name!r} for reading a file.{did_you_mean(name, known)}")
    return Reading(**options)


def flag_gaps(file: CaseFile) -> bool:
    """Log the regions that have unknown periods between their reports; return whether there are any."""
    gaps = (file.values.isna() & within_reports(file.values.notna())).sum()
    if file.kind == "cumulative" or not gaps.any():
        return False
    reason = gaps[gaps > 0].map("{} periods are unknown; later totals do not include them".format)
    file.changes.add("flagged", reason.to_numpy(), reason.index)
    return True
