"""Files with a column for each region, or for each date."""

import re

from ...errors import InputError, listing, warn
from .. import names
from ..formats.sheet import UNNAMED, Sheet
from ..options import Reading, ask
from ..vocabulary import means_total, measure, says, spaced
from .columns import COUNT_COLUMNS, Layout, label_columns, only_label_column, region_columns, value_column
from .date_columns import holds_periods
from .numbers import is_blank, is_numeric
from .period_labels import is_period

_BOOKKEEPING = r"lat(itude)?|long?(itude)?|fips|id|index|row|day|week|month|year|season|(iso|epi|mmwr)(week|year)"


def dated_headers(sheet: Sheet) -> list[str]:
    """Return the headers that are dates. Digits alone are one only as a spreadsheet's day number or as 20200331."""
    return [
        header
        for header in sheet.cells.columns
        if is_period(header) and (not header.isdigit() or len(header) in (5, 8))
    ]


def dates_across(sheet: Sheet, dated: list[str], reading: Reading) -> Layout:
    """Return the layout of a file with one column a date."""
    columns = list(sheet.cells.columns)
    first, last = columns.index(dated[0]), columns.index(dated[-1])
    among = [column for column in columns[first:last] if column not in dated]
    beside = columns[max(first - 1, 0) : first] + columns[last + 1 :]
    like_dates = [column for column in beside if re.match(r"\d|\w{3,9}\W\d", column) and not measure(column)]
    for column in among + [column for column in like_dates if not says(column, "total", "place", "rolling")]:
        raise InputError(
            f"{sheet.source}, line {sheet.header_line}: {column!r} stands among the dates but is not one. Write it as "
            "the others are written, or remove the column."
        )
    others = [column for column in columns if column not in dated]
    regions = region_columns(sheet, reading) or only_label_column(sheet, others) or label_columns(sheet, others)[:1]
    if not regions:
        raise InputError(
            f"{sheet.source}, line {sheet.header_line}: it is not clear which column names the region "
            f"({listing(others)}). {ask('region', *others or ['region'])}"
        )
    provinces = sheet.find(("provincestate",))
    if provinces and sheet.find(("countryregion",)):  # JHU: a country is the sum of its rows
        return Layout(regions, dated, counts="cumulative", parts=provinces)
    return Layout(regions, dated)


def regions_across(sheet: Sheet, others: list[str], reading: Reading) -> Layout:
    """Return the layout of a file without a column of regions: one column a region, or a single series."""
    others = [column for column in others if not re.fullmatch(_BOOKKEEPING, names.key(column)) and column != UNNAMED]
    columns = [column for column in others if _could_hold_counts(sheet, column)]
    if labels := _by_affix(columns, reading.value):
        if (
            len(sheet.cells.columns) == 1 + len(labels)
            and not reading.value
            and all(map(str.startswith, labels, labels.values()))
        ):
            labels = {column: column for column in labels}  # nothing else stands there, so the headers are the names
        return _regions(sheet, labels, columns)

    plain = [column for column in columns if not _names_a_quantity(column)]
    is_counts = re.compile("|".join(COUNT_COLUMNS)).fullmatch
    one_series = any(is_counts(names.key(column)) and names.key(column) != "total" for column in columns)
    if reading.value or one_series or len(columns) < 2:
        return _single_series(sheet, others, value_column(sheet, columns or others, reading, []))
    if len(plain) < 2:
        counted = [column for column in columns if re.search(r"\w (counts?|number)$", spaced(column))]
        counted = [column for column in counted if not measure(column)]
        if len(counted) > 1:  # Arlen_count, Brova_count
            return _regions(sheet, {column: column for column in counted}, columns)
        raise InputError(
            f"{sheet.source}, line {sheet.header_line}: the columns ({listing(columns, 12)}) look like measures, not "
            f"regions. {ask('value', *columns)}"
        )
    if labelled := [column for column in label_columns(sheet, others) if column not in sheet.filtered]:
        raise InputError(
            f"{sheet.source}, line {sheet.header_line}: does {labelled[0]!r} name the region? "
            f"{ask('region', labelled[0])} If the other columns are the regions, remove it, or name its value in "
            "`where`."
        )
    return _regions(sheet, {column: column for column in plain}, columns)


def _could_hold_counts(sheet: Sheet, column: str) -> bool:
    cells = sheet.cells[column]
    return (is_numeric(cells) or is_blank(cells)) and not holds_periods(sheet, column) and not says(column, "note")


def _names_a_quantity(header: str) -> bool:
    if means_total(header) and len(spaced(header).split()) == 1:  # a region, which a study leaves out as an aggregate
        return False
    return bool(measure(header)) or says(header, "count", "rate", "average", "rolling", "flag", "cumulative", "stock")


def _by_affix(columns: list[str], value: str | None) -> dict[str, str]:
    """Return the regions of Cases_Guinea, Cases_Liberia, ... or of Guinea_cases, Liberia_cases, ..."""
    if value in columns:
        return {}
    word = re.escape(value or "cases")
    for pattern in (rf"{word}[_ .](.+)", rf"(.+)[_ .]{word}"):
        found = {column: match[1] for column in columns if (match := re.fullmatch(pattern, column, re.IGNORECASE))}
        qualifiers = ("new", "daily", "weekly", "total", "probable", "suspected")
        found = {
            column: region
            for column, region in found.items()
            if not _names_a_quantity(region) and spaced(region) not in qualifiers
        }
        if len(found) > 1:
            return found
    return {}


def _regions(sheet: Sheet, labels: dict[str, str], columns: list[str]) -> Layout:
    left_out = [column for column in columns if column not in labels]
    if left_out:
        sheet.remarks.append(f"Columns that are no regions: {listing(left_out, 12)}.")
    if surprising := [column for column in left_out if measure(column) in (None, "cases")]:
        warn(
            f"{sheet.source}, line {sheet.header_line}: {listing(surprising, 12)} look like totals, averages or flags, "
            "and are not read as regions. Rename a column that is one."
        )
    return Layout([], list(labels), labels, left_out)


def _single_series(sheet: Sheet, others: list[str], value: str) -> Layout:
    varying = [column for column in label_columns(sheet, others) if sheet.cells[column].nunique() > 1]
    if texts := [column for column in varying if column != value]:
        raise InputError(
            f"{sheet.source}, line {sheet.header_line}: does {texts[0]!r} name the region? {ask('region', texts[0])} "
            "If it does not, remove it."
        )
    return Layout([], [value])
