"""The paper's backtest: mean squared error of the point forecast over the days held out."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..cases.cleaning.clean import clean
from ..cases.counts import Counts
from ..models.baseline.model import past_of_regions, step_days
from ..models.labels import LAST_WEEK
from ..studies.data.known_data import Reported, training_data
from ..studies.fits.backtest_files import load_batch
from ..studies.fits.plan import Plan, Task
from .truth import totals_that_followed


class Backtest(NamedTuple):
    """Errors by replicate, by region, and summed up."""

    replicates: pd.DataFrame
    regions: pd.DataFrame
    summary: pd.DataFrame


def task_name(path: str) -> str:
    """Return the planned fit that a batch file belongs to."""
    return "/".join(Path(path).parts[-3:-1])


def carry_forward(counts: Counts, days: int) -> np.ndarray:
    """Continue each total at its last week's daily rate, or its last longer period's; shaped (days, regions)."""
    step = counts.period.days if counts.are_rates else step_days(counts)  # a rate joins the total once a period
    totals = []
    for total, past in zip(counts.totals.ffill().iloc[-1], past_of_regions(counts), strict=True):
        silent_days = 0.0 if counts.by_period else past.silent_days  # unknown periods add nothing
        totals.append(total + (silent_days + np.arange(1, days + 1)) * past.latest / step)
    return np.transpose(totals)


def score_backtest(paths: Iterable[str], plan: Plan, reported: Reported) -> Backtest:
    """Score the stored forecasts, and last week's rate beside them, against the cleaned series."""
    truth = clean(reported.counts, plan.selection.cleaning)
    rows, by_region = [], []

    def score(label: str, date: pd.Timestamp, regions: Any, points: np.ndarray, checks: np.ndarray) -> None:
        actual = totals_that_followed(truth, reported, date)[regions].to_numpy()
        days = len(actual)
        squares, reports = np.nan_to_num((points[:, :days] - actual) ** 2).sum(axis=1), (~np.isnan(actual)).sum(axis=0)
        identity = {"model": label, "test_days": days, "last_training_date": date}
        figures = {"replicate": np.arange(len(points)) + 1, "mse": squares.sum(axis=1) / (reports.sum() or np.nan)}
        rows.append(
            pd.DataFrame(
                identity | figures | {"min_ess": checks[:, 0], "max_rhat": checks[:, 1], "converged": checks[:, 2] > 0}
            )
        )
        own = {"region": regions, "mse": squares.mean(axis=0) / np.where(reports, reports, np.nan)}
        by_region.append(pd.DataFrame(identity | own | {"converged": bool(checks[:, 2].all())}))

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
        score(
            LAST_WEEK,
            date,
            cases.totals.columns,
            carry_forward(cases, task.reach)[None],
            np.array([[np.nan, np.nan, 1.0]]),
        )
    table = pd.concat(rows, ignore_index=True)
    return Backtest(table, pd.concat(by_region, ignore_index=True), _summarise(table))


def _summarise(table: pd.DataFrame) -> pd.DataFrame:
    groups = table.groupby(["model", "test_days"], sort=False)
    summary = groups.agg(replicates=("mse", "size"), converged=("converged", "sum"), median_mse=("mse", "median"))
    summary["relative_sd"] = groups["mse"].std() / groups["mse"].mean()
    summary["ratio_to_last_week"] = summary["median_mse"].div(summary["median_mse"][LAST_WEEK], level="test_days")
    return summary.reset_index()
