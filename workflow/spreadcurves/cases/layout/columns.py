"""Work out which columns of a case file hold the regions and the counts."""

import re
from dataclasses import dataclass, field

import pandas as pd

from ...errors import InputError, listing, warn
from .. import names
from ..formats.sheet import UNNAMED, Sheet
from ..options import Reading, as_list, ask
from ..vocabulary import measure, says
from .date_columns import holds_periods
from .line_lists import is_line_list
from .numbers import is_numeric, is_whole

REGION_COLUMNS = (  # in order of preference
    *("region", "regionname", "location", "locationname", "denominazioneregione", "countriesandterritories"),
    *("countryregion", "county", "district", "province", "provincestate", "state", "statename", "country"),
    *("countryname", "entity", "area", "areaname", "place", "city", "territory", "jurisdiction", "geovalue"),
    *("municipality", "name", "regione", "bundesland", "land", "pays", "pais", "provincia", "iso3", "code"),
)
COUNT_COLUMNS = (  # in order of preference
    r"cumulative(cases|confirmed|count|total)?|cum(cases|confirmed)|(cases|confirmed)(cumulative|total)"
    r"|total(cases|confirmed)|totalecasi",
    r"(confirmed)?cases|confirmed|count|casecount|value|total|casos|cas|casi|falle|anzahl|infections|infected"
    r"|positives?|observation",
    r"(new|daily|weekly|dailynew|incident)(cases|confirmed|count)?|incidence|cases(new|daily)",
)
_NOT_COUNTS = r"lat(itude)?|long?(itude)?|fips|id|index|row|day|week|month|year|population"


@dataclass
class Layout:
    """Where the data stand. Without `regions`, each of the `values` is a region; without `values`, a row is a case."""

    regions: list[str]  # joined to name a region
    values: list[str]
    labels: dict[str, str] = field(default_factory=dict)  # a region for each value column, where it differs
    set_aside: list[str] = field(default_factory=list)  # columns of numbers that are no regions
    # What is known of a publisher's files:
    counts: str | None = None
    parts: str | None = None  # a column of parts that add up to their region


def region_columns(sheet: Sheet, reading: Reading) -> list[str]:
    """Return the columns that the setting names, or that are named as regions usually are."""
    if reading.region:
        return [sheet.column(name, "region") for name in as_list(reading.region)]
    if found := sheet.find(("combinedkey", "countryregion")):  # JHU's US and global files
        return [found]
    county, state = sheet.find(("county",)), sheet.find(("state",))
    if county and state:
        return [county, state]
    found = sheet.find(REGION_COLUMNS)
    return [found] if found else []


def label_columns(sheet: Sheet, columns: list[str]) -> list[str]:
    """Return the columns of text that could name regions: not dates, notes, strata or measures."""
    return [
        column
        for column in columns
        if not is_numeric(sheet.cells[column])
        and not holds_periods(sheet, column)
        and (says(column, "place") or not says(column, "note", "flag", "stratum", "measure", "calendar", "stamp"))
        and (sheet.cells[column] == "").mean() < 0.5
    ]


def only_label_column(sheet: Sheet, columns: list[str]) -> list[str]:
    """Return the one column of varying text, if there is one; refuse several."""
    texts = [column for column in label_columns(sheet, columns) if sheet.cells[column].nunique() > 1]
    if len(texts) > 1:
        raise InputError(
            f"{sheet.source}, line {sheet.header_line}: it is not clear which column names the region "
            f"({listing(texts)}). {ask('region', *texts)}"
        )
    return texts


def long_layout(sheet: Sheet, regions: list[str], others: list[str], reading: Reading, dates: list[str]) -> Layout:
    """Return the layout of a file with a row for each region and date, or for each case."""
    if is_line_list(sheet, [*regions, *dates], _numbers(sheet, others), reading):
        return Layout(regions, [], counts="rows")
    layout = Layout(regions, [value_column(sheet, others, reading, regions)])
    from_new_york_times = all(sheet.find((column,)) for column in ("fips", "state", "deaths"))
    if is_from_ecdc(sheet):
        layout.counts = "new"
    elif from_new_york_times and names.key(layout.values[0]) in ("cases", "deaths"):
        layout.counts = "cumulative"
    return layout


def is_from_ecdc(sheet: Sheet) -> bool:
    """Return whether this is ECDC's file, whose counts are new and whose dates have the day first."""
    return bool(sheet.find(("daterep",)))


def _numbers(sheet: Sheet, columns: list[str]) -> list[str]:
    """Return the columns of numbers that could be counts."""
    return [
        column
        for column in columns
        if is_numeric(sheet.cells[column])
        and column != UNNAMED
        and not re.fullmatch(_NOT_COUNTS, names.key(column))
        and measure(column) != "population"
        and not says(column, "identifier")
        and names.key(column) not in ("age", "sex", "horizon")
    ]


def value_column(sheet: Sheet, columns: list[str], reading: Reading, regions: list[str]) -> str:
    """Return the column that the setting names, or the one that plainly holds the counts."""
    if reading.value:
        return sheet.column(reading.value, "value")
    numbers = _numbers(sheet, columns)
    whole = [column for column in numbers if is_whole(sheet.cells[column])]
    by_name = [[name for name in columns if re.fullmatch(pattern, names.key(name))] for pattern in COUNT_COLUMNS]
    of_cases = [column for column in whole if measure(column) == "cases" and not says(column, "rate", "average")]
    found = next(filter(None, by_name), of_cases or numbers)
    if total := next((column for column in found if names.key(column) == "total"), None):
        counts = [column for column in found if column != total] or by_name[-1] or of_cases
        unnamed = [column for column in whole if column not in (total, *counts) and not measure(column)]
        if (counts or unnamed) and not _explains(sheet, total, [*counts, *unnamed], regions):
            if not counts:
                warn(
                    f"{sheet.source}: {total!r} is read as the count, though it is no sum or running total of "
                    f"{listing(unnamed)}. {ask('value', *unnamed, total)}"
                )
            found = counts or found
    if len(found) == 1 and found[0] in set(numbers) - set(whole) and whole:  # a rate beside counts
        found = numbers
    if len(found) != 1:
        candidates = dict.fromkeys([*found, *numbers] or columns or ["cases"])
        raise InputError(
            f"{sheet.source}, line {sheet.header_line}: it is not clear which column holds the count "
            f"({listing(found or columns, 12)}). {ask('value', *candidates)}"
        )
    return found[0]


def _explains(sheet: Sheet, total: str, counts: list[str], regions: list[str]) -> bool:
    """Return whether a column is the sum of these columns of counts, or the running total of one of them."""

    def numbers(column: str) -> pd.Series:
        cells = sheet.cells[column].cat
        return pd.Series(pd.to_numeric(cells.categories.str.replace(r"[,' ]", "", regex=True), "coerce")[cells.codes])

    totals, parts = numbers(total), [numbers(column) for column in counts]
    rises = totals.sort_values().groupby(pd.Series(sheet.groups(regions))).diff().dropna().sort_index()
    runs_up = any(((rises == part[rises.index]) | (part[rises.index] == 0)).mean() >= 0.8 for part in parts)
    return runs_up or bool((totals == sum(parts)).mean() >= 0.8)
