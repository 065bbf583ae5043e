"""Read a study's `population` and `history`, and match their regions to the study's by any of their names."""

import warnings

import pandas as pd

from ...cases.case_file import CaseFile
from ...cases.cleaning.changes import Changes
from ...cases.formats.containers import Source
from ...cases.options import Reading
from ...cases.population import key, naming_column, population_column, read_places, read_population
from ...cases.versions.revisions import list_revisions
from ...errors import InputError, listing
from ...files import PathLike
from ...models.inputs.predictors import serves_all
from ..study import OtherFile
from .known_data import Reported, known_extras


def other_names(regions: pd.Index, labels: pd.DataFrame, places: PathLike | None) -> pd.DataFrame:
    """Return a row of names for each region: its own, its code and name in the case file, and those in `places`."""
    names = pd.DataFrame({"region": regions}, regions).join(labels)
    if places:
        table = read_places(places)
        for own in list(names):
            if column := naming_column(table, names[own].dropna()):
                rows = table.set_index(table[column].map(key)).loc[lambda rows: ~rows.index.duplicated()]
                rows = rows.reindex(names[own].fillna("").map(key)).set_axis(regions)
                texts = [name for name in rows if pd.to_numeric(rows[name], errors="coerce").isna().any()]
                return names.join(rows[texts].add_suffix(" in places"))
    return names


def longest_names(names: pd.DataFrame) -> pd.DataFrame:
    """Return code and name, where the table of places spells the regions out."""
    complete = [column for column in names if names[column].notna().all() and names[column].is_unique]
    longest = max(complete, key=lambda column: names[column].str.len().mean())
    return pd.DataFrame({"code": names["region"], "name": names[longest]}).iloc[: 0 if longest == "region" else None]


def populations(places: PathLike | None, names: pd.DataFrame, changes: Changes, required: bool) -> pd.Series | None:
    """Return the regions' populations. A hub's table need not have any."""
    if not places or not (required or population_column(read_places(places))):
        return None
    table = read_places(places)
    own = next((column for column in names if naming_column(table, names[column].dropna())), "region")
    people = read_population(places, names[own].fillna("")).set_axis(names.index)
    if people.isna().any():
        changes.add("warning", f"{places} gives no population for {listing(people.index[people.isna()])}")
    return people


def read_history(history: OtherFile, path: PathLike, names: pd.DataFrame, as_of: str | None) -> Reported | None:
    """Return the history, with each series that is one of the study's regions under that region's name."""
    try:
        return read_other_file(path, history.reading, names, as_of)
    except InputError as error:
        raise InputError(
            f"{str(error).replace('`', '')} This file is the study's history, whose settings go with it, as in "
            "history: {cases: FILE, value: COLUMN}."
        ) from None


def read_other_file(path: Source, reading: Reading, names: pd.DataFrame, as_of: str | None) -> Reported | None:
    """Read a history or a predictor. Where the study reads an earlier version of its own file, so it does of this."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they are about forecasting from this file's last dates
        file = CaseFile(path, reading)
    spellings = {
        key(name): region for column in reversed(names.columns) for region, name in names[column].dropna().items()
    }
    matched = {spellings[key(name)]: name for name in file.counts.regions if key(name) in spellings}
    rename = {name: region for region, name in matched.items()}

    revisions = list_revisions(file.versions(), file.counts.regions)
    if revisions is not None:
        revisions["region"] = revisions["region"].replace(rename)
    reported = Reported(file.counts.renamed(rename), revisions)
    return reported.before(pd.Timestamp(as_of) + pd.Timedelta(days=1)) if as_of else reported


def borrowed(reported: Reported) -> list[str]:
    """Return lines that say what was found."""
    regions, lines = reported.counts.regions, []
    if reported.population is not None:
        lines.append(f"Population: known for {reported.population.count():,} of {len(regions):,} regions.")
    if history := known_extras(reported, reported.counts.dates[-1], None).history:
        older = history.values
        lines.append(
            f"History: {older.shape[1]:,} series from {older.index[0]:%Y-%m-%d} to {older.index[-1]:%Y-%m-%d}, of "
            f"which {older.columns.isin(regions).sum():,} continue a region backwards."
        )
    for name, predictor in reported.predictors.items():
        series = predictor.counts
        reach = (
            "all regions"
            if serves_all(series, reported.counts)
            else f"{series.regions.isin(regions).sum():,} of the regions"
        )
        lines.append(f"Predictor {name}: by {series.period.name} to {series.dates[-1]:%Y-%m-%d}, for {reach}.")
    return lines
