"""Work out which columns of a case file hold the regions, the dates and the counts."""

import re
from dataclasses import dataclass, field

from ..errors import InputError, listing
from . import names
from .dates import readings
from .numbers import is_numeric
from .options import Reading
from .sheets import Sheet

REGION_COLUMNS = (
    *(
        "region",
        "regionname",
        "location",
        "locationname",
        "denominazioneregione",
        "countriesandterritories",
        "countryregion",
    ),
    *(
        "county",
        "district",
        "province",
        "provincestate",
        "state",
        "statename",
        "country",
        "countryname",
        "entity",
        "area",
        "areaname",
    ),
    *(
        "place",
        "city",
        "territory",
        "jurisdiction",
        "name",
        "regione",
        "bundesland",
        "land",
        "pays",
        "pais",
        "provincia",
        "iso3",
        "code",
    ),
)
_DATE_COLUMNS = (
    "date",
    "datereported",
    "daterep",
    "reportdate",
    "datum",
    "data",
    "fecha",
    "weekending",
    "day",
    "week",
    "time",
)
_COUNT_COLUMNS = (  # in order of preference
    r"cumulative(cases|confirmed|count|total)?|cum(cases|confirmed)|(cases|confirmed)(cumulative|total)|total(cases|confirmed)|totalecasi",
    r"(confirmed)?cases|confirmed|count|casecount|value|total|casos|cas|casi|falle|anzahl|infections|infected|positives?|observation",
    r"(new|daily|weekly|dailynew|incident)(cases|confirmed|count)?|incidence|cases(new|daily)",
)
_NOT_COUNTS = r"lat(itude)?|long?(itude)?|fips|id|index|row|day|week|month|year|population"


@dataclass
class Layout:
    """Where the data stand. Without a `date` column the `values` are dates; without `regions`, regions."""

    regions: list[str]  # joined to name a region
    date: str | None
    values: list[str]
    labels: dict[str, str] = field(default_factory=dict)  # a region for each value column, where it differs
    counts: str | None = None
    date_order: str | None = None
    duplicates: str | None = None


def find_layout(sheet: Sheet, reading: Reading) -> Layout:
    """Recognise the layout. The columns that the settings name overrule what would be recognised."""
    regions = [sheet.column(reading.region, "region")] if reading.region else _region_columns(sheet)
    dated_headers = [column for column in sheet.cells.columns if _is_date(column)]
    if len(dated_headers) > 1 and not reading.date:
        return _dates_across(sheet, regions, dated_headers)

    date = sheet.column(reading.date, "date") if reading.date else _date_column(sheet)
    if dated_headers:
        raise InputError(
            f"{sheet.source}, line {sheet.header_line}: this looks like data, not a header. Name the columns in the "
            "first row."
        )
    others = [column for column in sheet.cells.columns if column not in (date, *regions)]
    dates_repeat = sheet.cells[date].duplicated().mean() > 0.3
    if dates_repeat and not regions:
        regions = _only_text_column(sheet, others)
    if not regions:
        return _regions_across(sheet, date, others, reading.value)
    value = sheet.column(reading.value, "value") if reading.value else _count_column(sheet, others)
    return _long_layout(sheet, regions, date, value)


def _is_date(header: str) -> bool:
    """Return whether a header is a date. Digits alone are one only as a spreadsheet's day number or as 20200331."""
    if header.isdigit() and len(header) not in (5, 8):
        return False
    return bool(readings(header))


def _long_layout(sheet: Sheet, regions: list[str], date: str, value: str) -> Layout:
    """Return the layout of one row a region and date, with what is known of two publishers' files."""
    layout = Layout(regions, date, [value], counts=_counts_by_name(value))
    from_ecdc = names.key(date) == "daterep"
    from_new_york_times = all(sheet.find((column,)) for column in ("fips", "state", "deaths"))
    if from_ecdc:
        layout.counts, layout.date_order = layout.counts or "daily", "day_first"
    elif from_new_york_times:
        layout.counts = layout.counts or "cumulative"
    return layout


def _region_columns(sheet: Sheet) -> list[str]:
    if found := sheet.find(("combinedkey", "countryregion")):  # JHU's US and global files
        return [found]
    county, state = sheet.find(("county",)), sheet.find(("state",))
    if county and state:
        return [county, state]
    found = sheet.find(REGION_COLUMNS)
    return [found] if found else []


def _date_column(sheet: Sheet) -> str:
    named = [found for alias in _DATE_COLUMNS if (found := sheet.find((alias,)))]
    for column in [*named, *sheet.cells.columns[:20]]:
        texts = [
            text for text in sheet.cells[column].cat.categories[:50] if text and (column in named or not text.isdigit())
        ]
        if sum(bool(readings(text)) for text in texts) > len(texts) / 2 and (
            column in named or not is_numeric(sheet.cells[column])
        ):
            return str(column)
    raise InputError(
        f"{sheet.source}, line {sheet.header_line}: none of the columns ({listing(sheet.cells.columns)}) holds dates. "
        "Set `date` to the one that does."
    )


def _only_text_column(sheet: Sheet, columns: list[str]) -> list[str]:
    texts = [column for column in columns if not is_numeric(sheet.cells[column]) and sheet.cells[column].nunique() > 1]
    if len(texts) != 1:
        raise InputError(
            f"{sheet.source}, line {sheet.header_line}: it is not clear which column names the region "
            f"({listing(texts or columns)}). Set `region`."
        )
    return texts


def _count_column(sheet: Sheet, columns: list[str]) -> str:
    for pattern in _COUNT_COLUMNS:
        if found := [column for column in columns if re.fullmatch(pattern, names.key(column))]:
            break
    else:
        found = [
            column
            for column in columns
            if is_numeric(sheet.cells[column]) and not re.fullmatch(_NOT_COUNTS, names.key(column))
        ]
    if len(found) != 1:
        raise InputError(
            f"{sheet.source}, line {sheet.header_line}: it is not clear which column holds the count "
            f"({listing(found or columns)}). Set `value`."
        )
    return found[0]


def _counts_by_name(column: str) -> str | None:
    name = names.key(column)
    if re.search("^(new|daily|weekly|incid|nuovi)|(new|daily)$", name):
        return "daily"
    return "cumulative" if re.search("^cum|cumulative|total.|.total", name) else None


def _dates_across(sheet: Sheet, regions: list[str], dated: list[str]) -> Layout:
    columns = list(sheet.cells.columns)
    for column in columns[columns.index(dated[0]) : columns.index(dated[-1])]:
        if column not in dated:
            raise InputError(
                f"{sheet.source}, line {sheet.header_line}: {column!r} stands among the dates but is not one. Correct "
                "or remove it."
            )
    layout = Layout(
        regions or _only_text_column(sheet, [column for column in columns if column not in dated]), None, dated
    )
    if sheet.find(("provincestate",)) and sheet.find(("countryregion",)):  # JHU: a country is the sum of its rows
        layout.counts, layout.duplicates = "cumulative", "sum"
        layout.date_order = (
            "month_first" if all("month_first" in readings(column) for column in dated) and "/" in dated[0] else None
        )
    return layout


def _regions_across(sheet: Sheet, date: str, columns: list[str], value: str | None) -> Layout:
    columns = [
        column
        for column in columns
        if not re.fullmatch(_NOT_COUNTS + "|notes?|comments?|remarks?|source", names.key(column))
    ]
    prefixed = {
        column: found[1]
        for column in columns
        if (found := re.fullmatch(rf"{re.escape(value or 'cases')}[_ .](.+)", column, re.IGNORECASE))
    }
    if len(prefixed) > 1:  # Cases_Guinea, Cases_Liberia, ..., Deaths_Guinea
        return Layout([], date, list(prefixed), prefixed)
    if (
        value
        or len(columns) < 2
        or any(
            re.fullmatch("|".join(_COUNT_COLUMNS) + "|deaths", names.key(column))
            for column in columns
            if names.key(column) != "total"
        )
    ):
        column = sheet.column(value, "value") if value else _count_column(sheet, columns)
        text = [
            other
            for other in columns
            if other != column and not is_numeric(sheet.cells[other]) and sheet.cells[other].nunique() > 1
        ]
        if text:
            raise InputError(
                f"{sheet.source}, line {sheet.header_line}: does {text[0]!r} name the region? Set `region` to it, or "
                "remove it."
            )
        return Layout([], date, [column], counts=_counts_by_name(column))
    return Layout([], date, columns)
