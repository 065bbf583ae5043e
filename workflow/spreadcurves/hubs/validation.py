"""Check a submission, as the text that it is written as, against the round's tasks."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..errors import listing
from .tasks import HubTask, Output, Round

_ID, _EMPTY = "output_type_id", "NA"


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """Return every cell as a submission spells it."""
    return table.astype(object).where(table.notna(), _EMPTY).astype(str)


def problems(table: pd.DataFrame, one: Round) -> list[str]:
    """Return what the hub would refuse in this table of text."""
    if set(table) != set(one.columns):
        return [f"its columns are {listing(table, 20)}, not {listing(one.columns, 20)}"]
    if table.empty:
        return ["it has no rows"]
    ids = one.columns[:-3]
    found, claimed = [], pd.Series(False, table.index)
    sample_ids: list[str] = []
    if table.duplicated([*ids, "output_type", _ID]).any():
        found.append("some rows repeat")
    for task in one.tasks:
        rows = table["output_type"].isin(task.outputs)
        for name in ids:
            values = task.ids[name].values if name in task.ids else []
            rows &= table[name].isin(_spelt(values or [_EMPTY])) & ((name != one.column) | (table[name] == one.date))
        claimed |= rows
        found += _of_task(table[rows], task, one)
        if "sample" in task.outputs and not task.outputs["sample"].ids.values:
            sample_ids += list(table.loc[rows & (table["output_type"] == "sample"), _ID].unique())
    if len(set(sample_ids)) < len(sample_ids):
        found.append("a sample id is used by two model tasks")
    if not claimed.all():
        found.append(f"no task takes the row {', '.join(table[~claimed].iloc[0])}")
    return found


def _spelt(values: list[Any]) -> list[str]:
    return [str(value) for value in values]


def _of_task(rows: pd.DataFrame, task: HubTask, one: Round) -> Iterator[str]:
    """A task is compulsory if each of its ids has required values; otherwise only once any of it is given.

    The round's id and the derived ids do not count. Each value that is given needs the other ids' required values.
    """
    ids = one.columns[:-3]
    derived = [*one.derived, *([one.end_column(task)] if task.horizon else [])]
    counted = {name: own for name, own in task.ids.items() if own.values and name not in (one.column, *derived)}
    if rows.empty:
        if all(own.required for own in counted.values()) and any(kind.required for kind in task.outputs.values()):
            yield f"the required target {task.targets[0].name!r} is missing"
        return
    for name, allowed in counted.items():
        others = [rows[other] for other in counted if other != name] or [pd.Series(0, rows.index)]
        given = rows[name].groupby(others).unique() if allowed.required else []
        if missing := {value for own in given for value in _spelt(allowed.required) if value not in own}:
            yield f"it lacks the required {name} {listing(sorted(missing))}"
    for kind, output in task.outputs.items():
        own = rows[rows["output_type"] == kind]
        if output.required and len(own[ids].drop_duplicates()) < len(rows[ids].drop_duplicates()):
            yield f"some tasks lack the required output type {kind}"
        if len(own):
            yield from (f"{kind}: {problem}" for problem in _of_output(own, kind, output, ids))


def _of_output(rows: pd.DataFrame, kind: str, output: Output, ids: list[str]) -> Iterator[str]:
    values = pd.to_numeric(rows["value"], errors="coerce")
    if not (values.between(output.lowest, output.highest) & np.isfinite(values)).all():
        yield f"a value is not a number from {output.lowest:g} to {output.highest:g}"
    if output.whole and (values % 1 != 0).any():
        yield "a value is not a whole number"
    tasks = [rows[name] for name in ids]
    if kind == "sample" and not output.ids.values:
        yield from _of_samples(rows, output, ids)
        return
    if not rows[_ID].isin(_spelt(output.ids.values or [_EMPTY])).all():
        yield "an output_type_id is not among those allowed"
    elif (rows[_ID].isin(_spelt(output.ids.required)).groupby(tasks).sum() < len(output.ids.required)).any():
        yield "a task lacks a required output_type_id"
    elif kind in ("quantile", "cdf"):
        order = pd.to_numeric(rows[_ID], errors="coerce").sort_values(kind="stable").index
        if (values[order].groupby([column[order] for column in tasks]).diff() < 0).any():
            yield "the values fall as the level rises"
    elif kind == "pmf" and not np.allclose(values.groupby(tasks).sum(), 1.0, rtol=0, atol=1e-8):
        yield "the chances do not add up to 1"


def _of_samples(rows: pd.DataFrame, output: Output, ids: list[str]) -> Iterator[str]:
    settings = output.samples
    fewest, most = settings.get("min_samples_per_task", 1), settings.get("max_samples_per_task", np.inf)
    if not rows.groupby(ids).size().between(fewest, most).all():
        yield f"a task does not have from {fewest} to {most} samples"
    if settings.get("type") == "integer" and not rows[_ID].str.isdigit().all():
        yield "an id is not a whole number"
    if (rows[_ID].str.len() > settings.get("max_length", np.inf)).any():
        yield "an id is too long"
    unit = settings.get("compound_taskid_set") or []
    if unit and rows[[*unit, _ID]].drop_duplicates()[_ID].duplicated().any():
        yield f"an id is shared between values of {listing(unit)}"
    if rows.groupby(_ID).size().nunique() > 1:
        yield "the samples cover different tasks"
