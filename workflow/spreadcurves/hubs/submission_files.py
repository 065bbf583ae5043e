"""A checked submission on disk."""

import shutil
from pathlib import Path

import pandas as pd
import pyarrow as pa
from pyarrow import feather, parquet

from ..errors import InputError
from ..files import PathLike, atomic, sha256, write_text
from .submission import Submission
from .tasks import Round
from .validation import as_text, problems

_TYPES = {
    "character": pa.string(),
    "double": pa.float64(),
    "integer": pa.int32(),
    "logical": pa.bool_(),
    "Date": pa.date32(),
}


def store_submission(submission: Submission, one: Round, table_path: PathLike, notes_path: PathLike) -> None:
    """Write the rows as CSV, and the notes with all that the hub would refuse."""
    table = as_text(submission.table)
    refused = [f"Refused: {problem}." for problem in problems(table, one)]
    with atomic(table_path) as temporary:  # every text in it is one that tasks.json lists, and must stay so
        table.to_csv(temporary, index=False, lineterminator="\n")
    write_text("".join(f"{line}\n" for line in [*submission.notes, *refused]), notes_path)


def publish_submission(table: pd.DataFrame, one: Round, path: PathLike, stored: PathLike) -> None:
    """Check a table of text against today's tasks.json, and write it in the format that the path ends with."""
    if found := problems(table, one):
        raise InputError(
            f"The hub would refuse the round of {one.date}: {'; '.join(found)}. The forecast is kept as {stored}, with "
            "its notes beside it. Forecast every target with `target: all`, or give the data that it lacks."
        )
    with atomic(path) as temporary:
        if Path(path).suffix == ".csv":
            table.to_csv(temporary, index=False, lineterminator="\n")
        elif Path(path).suffix == ".arrow":
            feather.write_feather(_typed(table, one), temporary)
        else:
            parquet.write_table(_typed(table, one), temporary)


def keep_as_issued(path: Path, folder: Path) -> None:
    """Keep a copy of a submission, which no later run changes."""
    kept = folder / f"{path.stem}-{sha256(path)[:8]}{path.suffix}"
    if not kept.exists():
        with atomic(kept) as temporary:
            shutil.copyfile(path, temporary)


def _typed(table: pd.DataFrame, one: Round) -> pa.Table:
    """Give each column the type that it has in all the hub's files. "NA" is empty, unless it is a location's code."""
    columns = {}
    for name, cells in table.items():
        is_a_value = any("NA" in task.ids[name].values for task in one.tasks if name in task.ids)
        texts = pa.array([None if cell == "NA" and not is_a_value else cell for cell in cells], pa.string())
        try:
            columns[name] = texts.cast(_TYPES[one.types[str(name)]])
        except pa.ArrowInvalid as error:
            raise InputError(
                f"The hub's tasks.json gives {name} the type {one.types[str(name)]}, which cannot hold its own values "
                f"({error}). Tell the hub, or correct output_type_id_datatype there."
            ) from None
    return pa.table(columns)
