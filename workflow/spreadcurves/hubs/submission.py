"""A round's submission: every task of the hub that the fits can answer, in the hub's own terms."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import pandas as pd

from ..errors import listing
from .derived_targets import is_level, is_peak, is_trend, rate_base
from .output_types import Row, SampleIds
from .settings import Hub
from .target_rows import Forecast, TargetRows
from .tasks import HubTask, Round, Target


class Submission(NamedTuple):
    """The rows, a sentence on each task that they leave out, and the fits' own notes."""

    table: pd.DataFrame
    notes: list[str]


def make_submission(forecasts: Mapping[str, Forecast], one: Round, hub: Hub) -> Submission:
    """Answer the targets of these names, and the peaks, rates and categories that the hub derives from them."""
    ids = SampleIds()
    writers = {name: TargetRows(forecast, one, name, hub, ids) for name, forecast in forecasts.items()}
    parts, notes = [], []
    for task in one.tasks:
        rows: list[Row] = []
        for target in task.targets:
            own = list(_rows_of(task, target, writers))
            left = task.outputs.keys() - {row["output_type"] for row in own}
            if not own:
                notes.append(f"Not forecast: the target {target.name!r}.")
            elif left:
                notes.append(f"Not forecast: the output type {listing(sorted(left))} of {target.name!r}.")
            rows += own
        parts.append(_with_whole_samples(pd.DataFrame(rows, columns=one.columns, dtype=object), task, notes))
    of_fits = [
        f"{name}: {note}" if len(writers) > 1 else note
        for name, writer in writers.items()
        for note in [*writer.notes, *writer.fit.notes]
    ]
    return Submission(pd.concat(parts, ignore_index=True), [*of_fits, *notes])


def _rows_of(task: HubTask, target: Target, writers: Mapping[str, TargetRows]) -> Iterator[Row]:
    if target.name in writers:
        return writers[target.name].steps_ahead(task, target)
    for name, writer in writers.items():
        are_counts = writer.fit.counts.kind == "new"
        if is_peak(target, name):
            return writer.peaks(task, target)
        if is_trend(target, name) and are_counts and "pmf" in task.outputs:
            return writer.trends(task, target)
        if is_level(target, name) and are_counts and target.step_ahead:
            if "pmf" in task.outputs:
                return writer.categories(task, target)
            if people := rate_base(target):
                return writer.rates(task, target, people)
    return iter([])


def _with_whole_samples(table: pd.DataFrame, task: HubTask, notes: list[str]) -> pd.DataFrame:
    """All samples must cover the same tasks, so those of a location that lacks one of their series are left out."""
    samples = table[table["output_type"] == "sample"]
    sizes = samples.groupby("output_type_id")["value"].transform("size")
    if sizes.nunique() < 2:
        return table
    lacking = samples[sizes != sizes.mode().iloc[-1]]
    where = f" for {listing(lacking[task.location].unique(), 12)}" if task.location else ""
    if not task.outputs["sample"].required:
        notes.append(f"There are no samples{where}, since each must cover the same series as the others.")
        return table.drop(index=lacking.index)
    notes.append(f"There is no forecast{where}, since each sample must cover the same series as the others.")
    tasks = table[table.columns[:-3]].astype(str).agg("\n".join, axis=1)
    return table[~tasks.isin(tasks[lacking.index])]
