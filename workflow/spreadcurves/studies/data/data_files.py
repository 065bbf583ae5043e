"""A study's data on disk, from which all its fits are made."""

from collections.abc import Sequence

import pandas as pd

from ... import tables
from ...cases.counts import counts_of, read_counts, write_counts
from ...cases.versions.revisions import REVISION_COLUMNS
from ...files import PathLike
from .known_data import Reported


def write_reported(reported: Reported, paths: Sequence[PathLike]) -> None:
    """Write the files of `DATA_FILES`. What a study lacks is a header alone."""
    counts, revisions, population, history, history_revisions = paths
    write_counts(reported.counts, counts)
    if reported.history:
        write_counts(reported.history.counts, history)
    else:
        tables.write(pd.DataFrame(columns=["region", "date", "cumulative"]), history)
    for source, path in ((reported, revisions), (reported.history, history_revisions)):
        rows = source.revisions if source else None
        tables.write(pd.DataFrame(columns=REVISION_COLUMNS) if rows is None else rows, path, digits=17)
    people = pd.Series(dtype=float) if reported.population is None else reported.population.dropna()
    tables.write_by_region(people.to_frame("population"), population)


def read_reported(paths: Sequence[PathLike]) -> Reported:
    """Read the files of `DATA_FILES`, given in that order."""
    revisions, population, history, history_revisions = (
        table if len(table) else None for table in map(tables.read, paths[1:])
    )
    revisions, history_revisions = (
        None if table is None else table.astype({"value": float}) for table in (revisions, history_revisions)
    )
    return Reported(
        read_counts(paths[0]),
        revisions,
        None if population is None else population.set_index("region")["population"].astype(float),
        None if history is None else Reported(counts_of(history), history_revisions),
    )
