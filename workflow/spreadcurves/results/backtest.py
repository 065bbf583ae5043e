"""The paper's backtest: mean squared error of the point forecast over the days held out."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..cases.cleaning import clean
from ..models.baseline import last_week
from ..models.labels import LAST_WEEK
from ..studies.backtest_files import load_batch
from ..studies.known_data import training_data
from ..studies.plan import Plan, Task


class Backtest(NamedTuple):
    """Errors by replicate, by region, and summed up."""

    replicates: pd.DataFrame
    regions: pd.DataFrame
    summary: pd.DataFrame


def task_name(path: str) -> str:
    """Return the planned fit that a batch file belongs to."""
    return "/".join(Path(path).parts[-3:-1])


def carry_forward(cases: pd.DataFrame, days: int) -> np.ndarray:
    """Continue each region at its last week's daily rate; shaped (days, regions)."""
    known = (cases.index - cases.index[-1]).days.to_numpy(dtype=float)
    day, total, week = np.transpose([last_week(counts, known) for counts in cases.to_numpy().T])
    return np.asarray(total + (np.arange(1, days + 1)[:, None] - day) * week / 7.0)


def score_backtest(paths: Iterable[str], plan: Plan, reported: pd.DataFrame) -> Backtest:
    """Score the stored forecasts, and last week's rate beside them, against the cleaned series."""
    truth = clean(reported, plan.selection.cleaning)
    rows, by_region = [], []

    def score(label: str, date: pd.Timestamp, regions: Any, points: np.ndarray, checks: np.ndarray) -> None:
        days = (truth.index[-1] - date).days
        actual = truth[regions].reindex(pd.date_range(date, periods=days + 1)[1:]).to_numpy()
        squares, reports = np.nan_to_num((points[:, :days] - actual) ** 2).sum(axis=1), (~np.isnan(actual)).sum(axis=0)
        identity = {"model": label, "test_days": days, "last_training_date": date}
        figures = {"replicate": np.arange(len(points)) + 1, "mse": squares.sum(axis=1) / max(reports.sum(), 1)}
        rows.append(
            pd.DataFrame(
                identity | figures | {"min_ess": checks[:, 0], "max_rhat": checks[:, 1], "converged": checks[:, 2] > 0}
            )
        )
        by_region.append(
            pd.DataFrame(
                identity | {"region": regions, "mse": squares.mean(axis=0) / np.where(reports, reports, np.nan)}
            )
        )

    files = defaultdict(list)
    first_tasks: dict[pd.Timestamp, Task] = {}
    for path in paths:
        files[task_name(path)].append(path)
    for name, own in files.items():
        task, batches = plan.tasks[name], [load_batch(path) for path in own]
        points, checks = (
            np.concatenate([getattr(batch, part) for batch in batches])[: task.replicates]
            for part in ("points", "checks")
        )
        score(task.label, pd.Timestamp(task.date), batches[0].regions, points, checks)
        first_tasks.setdefault(pd.Timestamp(task.date), task)
    for date, task in first_tasks.items():
        cases = training_data(reported, plan.selection, date, task.clean_first)
        score(LAST_WEEK, date, cases.columns, carry_forward(cases, task.reach)[None], np.array([[np.nan, np.nan, 1.0]]))
    table = pd.concat(rows, ignore_index=True)
    return Backtest(table, pd.concat(by_region, ignore_index=True), _summarise(table))


def _summarise(table: pd.DataFrame) -> pd.DataFrame:
    groups = table.groupby(["model", "test_days"], sort=False)
    summary = groups.agg(replicates=("mse", "size"), converged=("converged", "sum"), median_mse=("mse", "median"))
    summary["relative_sd"] = groups["mse"].std() / groups["mse"].mean()
    summary["ratio_to_last_week"] = summary["median_mse"].div(summary["median_mse"][LAST_WEEK], level="test_days")
    return summary.reset_index()
