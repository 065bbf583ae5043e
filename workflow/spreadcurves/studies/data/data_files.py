"""A study's data on disk, from which all its fits are made."""

from collections.abc import Sequence

import pandas as pd

from ... import tables
from ...cases.counts import counts_of, long_table, read_counts, write_counts
from ...cases.versions.revisions import REVISION_COLUMNS
from ...files import PathLike
from .known_data import Reported

_COUNT_COLUMNS = ["region", "date", "cumulative"]


def write_reported(reported: Reported, paths: Sequence[PathLike]) -> None:
    """Write the files of `DATA_FILES`. What a study lacks is a header alone."""
    counts, revisions, population, history, history_revisions, predictors, predictor_revisions = paths
    write_counts(reported.counts, counts)
    _write(reported.revisions, REVISION_COLUMNS, revisions)
    people = pd.Series(dtype=float) if reported.population is None else reported.population.dropna()
    tables.write_by_region(people.to_frame("population"), population)
    _write(long_table(reported.history.counts) if reported.history else None, _COUNT_COLUMNS, history)
    _write(reported.history.revisions if reported.history else None, REVISION_COLUMNS, history_revisions)

    values = {name: long_table(one.counts) for name, one in reported.predictors.items()}
    versions = {name: one.revisions for name, one in reported.predictors.items() if one.revisions is not None}
    _write(tables.stack(values, "predictor") if values else None, ["predictor", *_COUNT_COLUMNS], predictors)
    _write(
        tables.stack(versions, "predictor") if versions else None, ["predictor", *REVISION_COLUMNS], predictor_revisions
    )


def _write(table: pd.DataFrame | None, columns: list[str], path: PathLike) -> None:
    tables.write(pd.DataFrame(columns=columns) if table is None else table, path, digits=17)


def read_reported(paths: Sequence[PathLike]) -> Reported:
    """Read the files of `DATA_FILES`, given in that order."""
    revisions, population, history, history_revisions, values, versions = map(tables.read, paths[1:])
    predictors = {
        str(name): Reported(
            counts_of(rows.dropna(axis=1, how="all")), _revisions(versions[versions["predictor"] == name])
        )
        for name, rows in values.groupby("predictor", sort=False)
    }
    return Reported(
        read_counts(paths[0]),
        _revisions(revisions),
        population.set_index("region")["population"].astype(float) if len(population) else None,
        Reported(counts_of(history), _revisions(history_revisions)) if len(history) else None,
        predictors,
    )


def _revisions(table: pd.DataFrame) -> pd.DataFrame | None:
    return table[REVISION_COLUMNS].astype({"value": float}) if len(table) else None
