"""A table of places and their populations, whose other columns give each place's names."""

import pandas as pd

from ..errors import InputError, listing
from ..files import PathLike
from . import names
from .formats.find_table import read_sheet

_HEADERS = ("population", "pop", "inhabitants", "residents", "totalpopulation", "populationtotal")


def read_places(path: PathLike) -> pd.DataFrame:
    """Return a table's cells as text, with their line numbers as its index."""
    return read_sheet(path).cells.astype(object)


def population_column(places: pd.DataFrame) -> str | None:
    """Return the column of populations: the one that is named so."""
    exact = [column for column in places if names.key(column) in _HEADERS]
    near = [column for column in places if names.key(column).startswith(("popul", "pop2", "popdata"))]
    return next(iter(exact or near), None)


def naming_column(places: pd.DataFrame, regions: pd.Index | list[str]) -> str | None:
    """Return the column that names most of the regions, if any does."""
    wanted = set(map(key, regions))
    matches = {column: len(wanted & set(map(key, places[column].unique()))) for column in places}
    best = max(matches, key=matches.__getitem__)
    return str(best) if matches[best] else None


def key(name: str) -> str:
    """Return a name as it is compared. A spreadsheet drops a code's leading zeros."""
    return names.key(name.lstrip("0") if name.isdigit() else name)


def read_thresholds(path: PathLike) -> dict[str, float]:
    """Return the last column of a table, or the one called `threshold`, by the regions in its first."""
    places = read_places(path)
    column = next((column for column in places if names.key(column) == "threshold"), places.columns[-1])
    numbers = _numbers(places[column], pd.Series(True, places.index), path, "threshold")
    return dict(numbers.set_axis(places.iloc[:, 0]).dropna())


def _numbers(cells: pd.Series, wanted: pd.Series, path: PathLike, what: str) -> pd.Series:
    grouped = cells.str.fullmatch(r"[1-9]\d{0,2}([,. ']\d{3})+")
    numbers = pd.to_numeric(cells.mask(grouped, cells.str.replace(r"\D", "", regex=True)), errors="coerce")
    for line in cells.index[wanted & ~(numbers >= 0) & ~cells.isin(["", "NA"])]:
        raise InputError(f"{path}, line {line}: {cells[line]!r} is no {what}. Write a positive number, or nothing.")
    return numbers


def read_population(path: PathLike, regions: pd.Index | list[str]) -> pd.Series:
    """Return each region's population, or NaN where the file lacks it. Of several rows, the largest counts."""
    places = read_places(path)
    column = population_column(places) or (places.columns[1] if places.shape[1] == 2 else None)
    if column is None:
        raise InputError(f"{path} has no column of populations among {listing(places.columns)}. Name one `population`.")
    naming = naming_column(places.drop(columns=column), regions)
    if naming is None:
        raise InputError(f"{path} names none of the regions ({listing(regions)}). Add a column that spells them so.")
    people = _numbers(places[column], places[naming].map(key).isin(set(map(key, regions))), path, "population")
    largest = people.where(people > 0).groupby(places[naming].map(key)).max()
    return pd.Series(largest.reindex(map(key, regions)).to_numpy(), pd.Index(regions, name="region"), name="population")
