"""Run one planned fit, or some replicates of it."""

import hashlib
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ... import tables
from ...arrays import quantiles_of
from ...cases.periods import step_starts
from ...errors import ConvergenceWarning, DataWarning
from ...files import PathLike
from ...models.fitting import fit
from ...models.posterior import Fit
from ...models.registry import MODELS
from ...sampler.jit import cache_folder
from ...settings import HUB_LEVELS, SAMPLERS, Sampling
from ..data.known_data import Reported, known_extras, training_data
from .backtest_files import Batch
from .plan import read_plan


def compile_kernels(name: str) -> Path:
    """Compile the kernels of this name, by a tiny fit of a model that runs them; return the cache's folder."""
    model, sampler = next(
        (model, sampler)
        for model in MODELS.values()
        for sampler in SAMPLERS
        if model.kernels(Sampling(sampler)) == name
    )
    cases = pd.DataFrame(np.arange(60.0).reshape(30, 2) ** 2, pd.date_range("2000-01-01", periods=30))
    covariates = pd.DataFrame({"x": [0.0, 1.0]}) if model.covariates else None
    shortest: dict[str, Any] = {"chains": 1, "warmup": 0, "draws": 8, "target_ess": 0}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fit(cases, covariates, model.name, sampler=sampler, progress=lambda message: None, **shortest)
    return cache_folder()


def totals_and_new(result: Fit, days: int) -> tuple[np.ndarray, np.ndarray]:
    """Return quantiles of the total on each day and of the new count in the step up to it, from one set of paths."""
    starts = step_starts(result.future_dates(days), result.counts.period)
    both = [
        quantiles_of(np.stack([paths[:, 1:], (paths[:, 1:] - paths[:, starts]).clip(0)], axis=1), HUB_LEVELS)
        for _, paths in result.paths(days)
    ]
    totals, new = np.moveaxis(np.array(both), 1, 0)
    return totals, new


class PlannedFit:
    """A task of a plan, with its data."""

    def __init__(self, plan_path: PathLike, name: str, reported: Reported, design_path: PathLike | None = None) -> None:
        plan = read_plan(plan_path)
        self.task = plan.tasks[name]
        self.cases = training_data(
            reported,
            plan.selection,
            pd.Timestamp(self.task.date),
            self.task.clean_first,
        )
        self.extras = known_extras(reported, pd.Timestamp(self.task.date), self.task.weights)
        self.design = tables.read_by_region(design_path) if design_path else None

    def run(self, replicate: int = 0, threads: int = 1) -> Fit:
        """Fit one replicate; 0 is the main fit. The seed comes from the job's identity alone."""
        task = self.task
        identity = f"{task.seed} {task.label} {task.date} {replicate}"
        seed = int.from_bytes(hashlib.sha256(identity.encode()).digest()[:6])
        return fit(
            self.cases,
            self.design,
            task.model,
            task.curve,
            seed=seed,
            priors=task.priors,
            threads=threads,
            progress=self._say,
            **vars(self.extras),
            **vars(task.sampling),
        )

    def _say(self, message: str) -> None:
        print(f"spreadcurves: {self.task.label} to {self.task.date}: {message}", file=sys.stderr)

    def forecast(self, first: int, last: int) -> Batch:
        """Fit these replicates and keep their forecasts. Their convergence is recorded instead of warned of."""
        points, checks, quantiles, new = [], [], np.empty(0), np.empty(0)
        for replicate in range(first, last + 1):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", ConvergenceWarning)
                warnings.simplefilter("ignore", DataWarning)
                result = self.run(replicate)
            checks.append([result.convergence[key] for key in ("min_ess", "max_rhat", "converged")])
            if replicate == 1:
                quantiles, new = totals_and_new(result, self.task.reach)
            if replicate == 1 and not result.definition.curve:
                points.append(quantiles[:, :, HUB_LEVELS.index(0.5)].T)
            else:
                points.append(result.point_forecast(self.task.reach).to_numpy())
        return Batch(
            np.array(result.cases.columns, dtype=str),
            np.arange(first, last + 1),
            np.array(points),
            np.array(checks),
            quantiles,
            new,
        )
