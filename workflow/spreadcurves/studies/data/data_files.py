"""A study's data on disk, from which all its fits are made."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from ... import tables
from ...cases.counts import Counts, counts_of, long_table
from ...cases.places import Places
from ...cases.versions.revisions import REVISION_COLUMNS
from ...files import PathLike
from ...hubs.settings import Hub
from ..study import SOLE_OUTCOME
from .known_data import Reported

_COUNT_COLUMNS = ["region", "date", "cumulative"]


def write_reported(outcomes: Mapping[str, Reported], paths: Sequence[PathLike]) -> None:
    """Write the files of `DATA_FILES`. What a study lacks is a header alone."""
    for path, *parts in zip(paths, *map(_as_tables, outcomes.values()), strict=True):
        tables.write(tables.join_outcomes(dict(zip(outcomes, parts, strict=True))), path, digits=17)


def _as_tables(reported: Reported) -> list[pd.DataFrame]:
    people = pd.Series(dtype=float) if reported.population is None else reported.population.dropna()
    values = {name: long_table(one.counts) for name, one in reported.predictors.items()}
    versions = {name: one.revisions for name, one in reported.predictors.items() if one.revisions is not None}
    history = reported.history
    return [
        long_table(reported.counts),
        _or_header(reported.revisions, REVISION_COLUMNS),
        people.rename("population").rename_axis("region").reset_index(),
        _or_header(long_table(history.counts) if history else None, _COUNT_COLUMNS),
        _or_header(history.revisions if history else None, REVISION_COLUMNS),
        _or_header(tables.stack(values, "predictor") if values else None, ["predictor", *_COUNT_COLUMNS]),
        _or_header(tables.stack(versions, "predictor") if versions else None, ["predictor", *REVISION_COLUMNS]),
    ]


def _or_header(table: pd.DataFrame | None, columns: list[str]) -> pd.DataFrame:
    return pd.DataFrame(columns=columns) if table is None else table


def read_outcomes(paths: Sequence[PathLike]) -> dict[str, Reported]:
    """Read the files of `DATA_FILES`, given in that order. All outcomes end on the newest date of any."""
    outcomes = _read(paths)
    ended = _ending_together({name: one.counts for name, one in outcomes.items()})
    return {name: replace(one, counts=ended[name]) for name, one in outcomes.items()}


def read_targets(paths: Sequence[PathLike], hub: Hub) -> dict[str, Reported]:
    """Read the data of a hub's study, by target."""
    return {name or hub.targets[0]: one for name, one in _read(paths).items()}


def _read(paths: Sequence[PathLike]) -> dict[str, Reported]:
    files = [tables.read(path) for path in paths]
    return {name: _reported(*(tables.of_outcome(table, name) for table in files)) for name in _outcomes(files[0])}


def read_reported(paths: Sequence[PathLike]) -> Reported:
    """Read the data of a study that has one outcome."""
    return read_outcomes(paths)[SOLE_OUTCOME]


def _outcomes(table: pd.DataFrame) -> list[str]:
    return list(table["outcome"].unique()) if "outcome" in table else [SOLE_OUTCOME]


def _reported(*files: pd.DataFrame) -> Reported:
    counts, revisions, population, history, history_revisions, values, versions = files
    predictors = {
        str(name): Reported(counts_of(rows), _revisions(versions[versions["predictor"] == name]))
        for name, rows in values.groupby("predictor", sort=False)
    }
    return Reported(
        counts_of(counts),
        _revisions(revisions),
        _population(population),
        Reported(counts_of(history), _revisions(history_revisions)) if len(history) else None,
        predictors,
    )


def _revisions(table: pd.DataFrame) -> pd.DataFrame | None:
    return table[REVISION_COLUMNS].astype({"value": float}).reset_index(drop=True) if len(table) else None


def _population(table: pd.DataFrame) -> pd.Series | None:
    return table.drop_duplicates("region").set_index("region")["population"].astype(float) if len(table) else None


def _ending_together(outcomes: Mapping[str, Counts]) -> dict[str, Counts]:
    last = max(counts.dates[-1] for counts in outcomes.values())
    return {name: counts if counts.dates[-1] == last else counts.until(last) for name, counts in outcomes.items()}


def cases_by_outcome(table: pd.DataFrame) -> dict[str, Counts]:
    """Return the cleaned counts in data/cases.csv, all ending on the newest date."""
    return _ending_together({name: counts_of(tables.of_outcome(table, name)) for name in _outcomes(table)})


def places_of(regions: pd.DataFrame, population: pd.DataFrame) -> Places:
    """Return the places in data/regions.csv and data/population.csv."""
    return Places(regions, _population(population))
