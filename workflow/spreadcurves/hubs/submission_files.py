"""A checked submission on disk."""

from pathlib import Path

import pandas as pd

from ..errors import InputError
from ..files import PathLike, atomic, write_text
from .calendar import read_forecasts
from .submission import Submission
from .tasks import Round
from .validation import as_text, problems


def store_submission(submission: Submission, one: Round, table_path: PathLike, notes_path: PathLike) -> None:
    """Write the rows as CSV, and the notes with all that the hub would refuse."""
    table = as_text(submission.table)
    refused = [f"Refused: {problem}." for problem in problems(table, one)]
    with atomic(table_path) as temporary:  # every text in it is one that tasks.json lists, and must stay so
        table.to_csv(temporary, index=False, lineterminator="\n")
    write_text("".join(f"{line}\n" for line in [*submission.notes, *refused]), notes_path)


def publish_submission(stored: PathLike, one: Round, path: PathLike) -> int:
    """Check a stored round against today's tasks.json and write it in the hub's format; return its number of rows."""
    table = as_text(read_forecasts(Path(stored)))
    if found := problems(table, one):
        raise InputError(
            f"The hub would refuse the round of {one.date}: {'; '.join(found)}. The forecast is kept as {stored}; give "
            "the data that it lacks, or complete it by hand."
        )
    with atomic(path) as temporary:
        if Path(path).suffix == ".csv":
            table.to_csv(temporary, index=False, lineterminator="\n")
        else:
            _typed(table, one).to_parquet(temporary, index=False)
    return len(table)


def _typed(table: pd.DataFrame, one: Round) -> pd.DataFrame:
    """Give each column the simplest type that holds all that tasks.json allows in it, as the hubverse does."""
    outputs = [output for task in one.tasks for output in task.outputs.values()]
    allowed = {
        name: [value for task in one.tasks if name in task.ids for value in task.ids[name].values] for name in table
    }
    allowed["output_type_id"] = [value for output in outputs for value in output.ids.values]
    allowed["output_type_id"] += ["text" for output in outputs if output.samples.get("type") == "character"]
    allowed |= {"output_type": ["text"], "value": [1 if output.whole else 1.0 for output in outputs]}
    table = table.mask(table == "NA")
    for name, values in allowed.items():
        if all(isinstance(value, int | float) for value in values):
            whole = all(isinstance(value, int) for value in values)
            table[name] = pd.to_numeric(table[name]).astype("Int32" if whole else float)
        elif name != "output_type_id" and pd.Series(values, dtype=str).str.fullmatch(r"\d{4}-\d\d-\d\d").all():
            table[name] = pd.to_datetime(table[name]).dt.date
    return table
