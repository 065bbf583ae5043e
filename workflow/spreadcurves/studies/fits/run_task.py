"""Run one planned fit, or some replicates of it."""

import hashlib
import sys
import warnings
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ... import tables
from ...arrays import quantiles_of
from ...cases.periods import step_starts
from ...errors import ConvergenceWarning, DataWarning
from ...files import PathLike
from ...models.fitting import fit
from ...models.forecasts.horizon import Horizon
from ...models.posterior import Fit
from ...models.registry import MODELS
from ...settings import HUB_LEVELS
from ..data.fit_inputs import inputs_checksum, require_as_planned
from ..data.known_data import Reported, known_extras, training_data
from .backtest_files import Batch
from .plan import read_plan

_KEPT_DRAWS = 400


def totals_and_new(result: Fit, days: int) -> tuple[np.ndarray, np.ndarray]:
    """Return quantiles of the total on each day, and of the count or mean rate in the step up to it."""
    horizon = Horizon.covering(result.counts, days)
    starts, ends = step_starts(result.future_dates(days), result.counts.period), np.arange(1, days + 1)
    totals, new = [], []
    for _, samples, paths in result.samples_and_paths(horizon):
        totals.append(quantiles_of(paths[:, ends], HUB_LEVELS))
        new.append(quantiles_of(horizon.between(samples, starts, ends), HUB_LEVELS))
    return np.array(totals), np.array(new)


def _kept_samples(result: Fit, days: int) -> dict[str, np.ndarray]:
    """Return some of the draws, evenly spaced and the same ones in every region."""
    by_region = result.samples_by_region(Horizon.covering(result.counts, days))
    samples = [draws[:: -(-len(draws) // _KEPT_DRAWS)].clip(0).astype(np.float32) for _, draws in by_region]
    return {"samples": np.array(samples), "past_errors": result.past_errors()}


class PlannedFit:
    """A task of a plan, with its data."""

    def __init__(
        self, plan_path: PathLike, name: str, outcomes: Mapping[str, Reported], design_path: PathLike | None = None
    ) -> None:
        plan = read_plan(plan_path)
        self.name, self.task, self.planned_inputs = name, plan.tasks[name], plan.inputs.get(name, "")
        has_forecaster = any(MODELS[plan.tasks[main].model].forecaster for main in plan.fits.values())
        self.is_beside_the_forecast = has_forecaster and MODELS[self.task.model].curve  # its troubles are its own
        reported = outcomes[self.task.outcome]
        self.cases = training_data(reported, plan.selection, pd.Timestamp(self.task.date), self.task.clean_first)
        extras = known_extras(reported, pd.Timestamp(self.task.date), self.task.weights)
        self.extras = extras.read_by(MODELS[self.task.model])
        self.design = tables.read_by_region(design_path) if design_path else None

    def run(self, replicate: int = 0, threads: int = 1) -> Fit:
        """Fit one replicate; 0 is the main fit. The seed comes from the job's identity alone."""
        task = self.task
        identity = f"{task.seed} {task.label} {task.date} {replicate}"
        seed = int.from_bytes(hashlib.sha256(identity.encode()).digest()[:6])
        result = fit(
            self.cases,
            self.design,
            task.model,
            task.curve,
            seed=seed,
            priors=task.priors,
            threads=threads,
            progress=self._say,
            **(vars(self.extras) if self.extras else {}),
            **vars(task.sampling),
        )
        inputs = inputs_checksum(self.cases, self.design, self.extras)
        require_as_planned(inputs, self.planned_inputs, f"the fit {self.name}")
        return result

    def _say(self, message: str) -> None:
        print(f"spreadcurves: {self.task.label} to {self.task.date}: {message}", file=sys.stderr)

    def forecast(self, first: int, last: int) -> Batch:
        """Fit these replicates and keep their forecasts. Their convergence is recorded instead of warned of."""
        points, checks, quantiles, new, kept = [], [], np.empty(0), np.empty(0), {}
        for replicate in range(first, last + 1):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", ConvergenceWarning)
                warnings.simplefilter("ignore", DataWarning)
                result = self.run(replicate)
            checks.append([result.convergence[key] for key in ("min_ess", "max_rhat", "converged")])
            if replicate == 1:
                quantiles, new = totals_and_new(result, self.task.reach)
                kept = _kept_samples(result, self.task.reach) if self.task.keeps_samples else {}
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
            **kept,
        )
