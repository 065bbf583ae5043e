"""What each release stored and promised, in a folder named for its commit. These files never change."""

import csv
from pathlib import Path

FIRST = Path(__file__).parent / "8645797"
SECOND = Path(__file__).parent / "dc93d11"


def released_columns(run):
    """Return the files that a run of either release wrote, with the columns of those that are tables."""
    rows = []
    for release in (FIRST, SECOND):
        with (release / "outputs.tsv").open(encoding="utf-8", newline="") as stream:
            rows += [row for row in csv.DictReader(stream, delimiter="\t") if row["run"] == run]
    assert rows
    return {row["file"]: row["columns"].split(",") if row["columns"] else [] for row in rows}


def assert_outputs_remain(folder, run, without=()):
    """Check that a run still writes every file, and every column in its old order, but for covariates that it lacks."""
    for file, columns in released_columns(run).items():
        if "_rebuilt" in file:
            columns = [name for name in columns if name not in without]
        assert (folder / file).is_file(), file
        if columns:
            with (folder / file).open(encoding="utf-8", newline="") as stream:
                assert [name for name in next(csv.reader(stream)) if name in columns] == columns, file
