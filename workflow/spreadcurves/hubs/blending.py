"""Blend another model's submission with ours."""

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError, listing
from ..files import PathLike
from .tasks import Round
from .validation import as_text

_ID = "output_type_id"


def blend(
    ours: pd.DataFrame, theirs: pd.DataFrame, path: PathLike, one: Round, weight: float
) -> tuple[pd.DataFrame, str]:
    """Return our table of text with blended values, and a sentence on it. `theirs` was read from `path`.

    Quantiles, points and chances are weighted means. Our samples keep their ranks, and move with the quantiles.
    A task that their file lacks, wholly or in part, stays ours.
    """
    if lacking := [column for column in one.columns if column not in theirs]:
        raise InputError(f"{path} lacks the columns {listing(lacking)}. Blend a submission to this hub.")
    keys, tasks = _comparable(ours[one.columns[:-1]]), one.columns[:-3]
    their_rows = _comparable(as_text(theirs[one.columns[:-1]])).assign(
        value=pd.to_numeric(theirs["value"], errors="coerce")
    )
    their_values = keys.merge(their_rows.drop_duplicates(list(keys)), how="left")["value"].set_axis(ours.index)
    outputs = keys.groupby([*tasks, "output_type"], sort=False).ngroup()
    is_sample, values = ours["output_type"] == "sample", ours["value"].astype(float)
    is_shared = np.isfinite(their_values).groupby(outputs).transform("all") & ~is_sample
    blended = values.mask(is_shared, (1 - weight) * values + weight * their_values)

    is_pmf = is_shared & (ours["output_type"] == "pmf")
    blended = blended.mask(is_pmf, blended / blended.groupby(outputs).transform("sum"))
    is_quantile, task = is_shared & (ours["output_type"] == "quantile"), keys.groupby(tasks, sort=False).ngroup()
    quantiles_of_task = task[is_quantile].groupby(task).groups
    for number, samples in task[is_sample].groupby(task).groups.items():
        if (rows := quantiles_of_task.get(number)) is not None:
            blended[samples] = _moved(values[samples].to_numpy(), values[rows].to_numpy(), blended[rows].to_numpy())

    is_whole = ours["value"].str.fullmatch(r"-?\d+").groupby(outputs).transform("all")
    texts = blended.astype(str).mask(is_whole, blended.round().astype(int).astype(str))
    note = (
        f"Blended with {path}, at a weight of {weight:g}, on {task[is_shared].nunique():,} of {task.nunique():,} tasks."
    )
    return ours.assign(value=texts.where(blended != values, ours["value"])), note


def _comparable(cells: pd.DataFrame) -> pd.DataFrame:
    """Spell numbers alike, so that 0.50 meets 0.5, and 1.0 meets 1."""

    def spelt(column: pd.Series) -> pd.Series:
        numbers = pd.to_numeric(column, errors="coerce").astype(float).round(9)
        return column.mask(numbers.notna(), numbers.astype(str))

    return cells.apply(spelt)


def _moved(samples: Array, before: Array, after: Array) -> Array:
    """Beyond the outermost quantiles, a sample keeps its ratio to the nearest."""
    within = samples.clip(before.min(), before.max())
    moved = np.interp(within, np.sort(before), np.sort(after))
    return np.asarray(np.where(within > 0, moved * samples / np.where(within > 0, within, 1), moved + samples))
