"""The one entry point that fits any model."""

import warnings
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..cases.checks.single_wave import single_wave_warnings
from ..cases.counts import KINDS, Counts
from ..errors import ConvergenceWarning, DataWarning, InputError, did_you_mean, warn
from ..files import PathLike
from ..settings import CURVES, FEW_REGIONS, Priors, Sampling, few_regions, require_choice
from .arguments import as_counts, as_design, as_population, as_predictors, as_revisions, usable_counts
from .chains import Chains, Progress
from .checksums import checksum, counts_checksum, extras_checksums, random_stream
from .forecasts.nation import find_nation
from .inputs.extras import Extras
from .inputs.nowcast import nowcast, nowcast_notes, with_nowcast
from .interface import Choices, Draws, Fixed
from .posterior import Fit
from .registry import MODELS, Model
from .weights import load_weights


def fit(
    cases: pd.DataFrame | Counts,
    covariates: pd.DataFrame | None = None,
    model: str = "M2",
    curve: str = "richards",
    chains: int = 4,
    seed: int = 1,
    *,
    counts: str = "cumulative",
    predictors: Mapping[str, pd.DataFrame | pd.Series | Counts] | None = None,
    maximum: float | None = None,
    population: pd.Series | Mapping[str, float] | None = None,
    history: pd.DataFrame | Counts | None = None,
    revisions: pd.DataFrame | None = None,
    weights: PathLike | None = None,
    priors: Priors | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    **sampling: Any,
) -> Fit:
    """Fit a model to an epidemic in many regions, and return a `Fit`.

    cases: a DataFrame with dates as its index and one column a region, as `read_cases` and `read_new_cases` return.
        NaN means no report. A period without a row or a value is unknown, not zero.
    covariates: for M3 and `wave`, a DataFrame with one row a region and one column a covariate, in natural units.
    model: `ensemble` to forecast. M1, M2 and M3 are the growth curves of Lee, Lei and Mallick (2020): for each region
        alone, pooled over regions, and pooled with covariates. `wave` fits a growth curve to each wave of new counts.
        `learned`, `dynamic`, `baseline` and `seasonal_baseline` are simpler forecasters to compare with.
    curve: for M1 to M3, `richards`, `gompertz` or `logistic`.
    chains, seed: the same data and seed give the same draws, and different data give independent ones.
    counts: `cumulative` for running totals; `new` for each period's count, dated by its last day; or `rates` for such
        values that are not counts.
    predictors: other signals that may move first, by name. Each is a table like `cases`, or one series for all
        regions, and may have gaps, another period or newer dates. `ensemble` uses those that help, and
        `wave` estimates their effects.
    maximum: the highest possible value, such as 100 for a percentage.
    population: people by region. No forecast exceeds it, and `wave` compares sizes per head.
    history: older or related series, of the same kind as `cases`.
    revisions: the table of `read_revisions`, with which a forecaster allows for late reports.
    weights: a file that the workflow's target `learn` wrote, in place of the shipped one.
    priors: a `Priors`, for M1 to M3.
    threads: how many chains run at once; all by default. It never changes the result.
    progress: a function that gets a message each minute. Without one, a long fit shows a progress bar.
    sampling: `warmup`, `draws`, `thin`, `target_ess`, `max_rhat`, `max_sweeps`, `monitor` and `sampler`. Chains are
        lengthened until the effective sample size reaches `target_ess` (400) and R-hat is within `max_rhat` (1.01).

    Bad input raises `InputError`. Doubtful data give a `DataWarning`, and short chains a `ConvergenceWarning`.
    """
    require_choice("model", model, MODELS)
    require_choice("curve", curve, CURVES)
    for name in sampling.keys() - asdict(Sampling()):
        raise InputError(f"fit has no setting {name!r}.{did_you_mean(name, asdict(Sampling()))}")
    if not (isinstance(seed, int | np.integer) and seed >= 0):
        raise InputError(f"seed is {seed!r}; use a whole number, 0 or more.")
    settings, priors = Sampling(chains=chains, **sampling), priors or Priors()
    kind = "new" if counts == "daily" else counts
    require_choice("counts", kind, KINDS)
    definition = MODELS[model]
    data = usable_counts(as_counts(cases, kind, "cases"), definition.fewest_dates)
    if maximum is not None:
        data = data.with_maximum(maximum, "cases")
    cases = data.totals
    frozen = bool(definition.frozen_home) and load_weights(weights).version == 1
    signals = as_predictors(predictors, data)
    if signals and (frozen or not definition.predictors):
        warn(f"{model} ignores `predictors`{' with weights of format version 1' if frozen else ''}.")
        signals = {}
    if covariates is not None and not definition.takes_covariates:
        warn(f"{model} ignores `covariates`. For signals that change over time, use `predictors`.")
    extras = Extras(revisions=as_revisions(revisions), weights=str(weights) if weights else None, predictors=signals)
    if definition.borrows:
        older = None if history is None else as_counts(history, kind, "history")
        extras = replace(extras, population=as_population(population, cases.columns), history=older)
    extras = extras.until(cases.index[-1]).read_by(definition) or Extras()
    uses_covariates = definition.covariates or (definition.may_use_covariates and covariates is not None)
    design = as_design(covariates, cases, model) if uses_covariates else None
    if definition.curve:
        _warn_if_unsuited(data, definition, priors)

    stream = random_stream(int(seed), data, any_unit=definition.curve)
    matrix = np.empty((cases.shape[1], 0)) if design is None else design.to_numpy()
    runner = Chains(settings, stream, cases.shape[1], threads or chains, progress)
    now = nowcast(None if frozen else extras.revisions, data)
    choices = Choices(definition, curve, priors, matrix, extras, now, notes=list(nowcast_notes(now, data)))
    draws, convergence = definition.code(frozen).sample(with_nowcast(data, now.median), choices, runner)
    state = {name: np.asarray(draws.pop(name)) for name in list(draws) if isinstance(draws[name], Fixed)}
    if len(now.median):
        state["nowcast"] = np.array(now)
    if definition.forecaster and not frozen:
        state |= find_nation(data)
    if not convergence.converged:
        warnings.warn(
            f"{model} has not converged after {convergence.sweeps:,} sweeps of each chain. Its smallest effective "
            f"sample size is {convergence.min_ess:.0f}, and its largest R-hat is {convergence.max_rhat:.3f}. "
            "Do not rely on it; raise `max_sweeps` or `warmup`.",
            ConvergenceWarning,
            2,
        )
    described = {
        "model": model,
        "curve": curve,
        "counts": data.kind,
        "seed": int(seed),
        "stream": stream,
        "maximum": data.maximum,
        "notes": choices.notes,
        "sampling": asdict(settings),
        "priors": asdict(priors),
    }
    checksums = {"cases": counts_checksum(data)} | ({} if design is None else {"design": checksum(design)})
    if extras.read_by(definition):
        checksums |= extras_checksums(extras)
    posterior = _label(draws, definition, cases, design, list(extras.predictors))
    return Fit(posterior, data, cases, design, described, convergence._asdict(), checksums, state)


def _warn_if_unsuited(data: Counts, model: Model, priors: Priors) -> None:
    reasons = single_wave_warnings(data)
    if model.pooled and few_regions(data.totals.max()) and priors.spread != "proper":
        remedy = (
            "The differences between regions therefore rest partly on a proper prior."
            if priors.spread == "auto"
            else "The paper's prior may then make all regions alike; set `spread: proper`."
        )
        reasons.append(
            f"Fewer than {FEW_REGIONS} regions have 1% of the largest count, so there is little to pool. {remedy}"
        )
    for reason in reasons:
        warnings.warn(reason, DataWarning, 3)


def _label(
    draws: Draws, model: Model, cases: pd.DataFrame, design: pd.DataFrame | None, predictors: list[str]
) -> xr.Dataset:
    axes = getattr(model.code(), "AXES", {})
    variables = {
        name: (["chain", "draw", *axes.get(name, ["region"] * (values.ndim - 2))], values)
        for name, values in draws.items()
    }
    posterior = xr.Dataset(variables)
    labels = {
        "region": cases.columns,
        "predictor": predictors,
        "parameter": ["theta1", "theta2", "theta3"],
        "covariate": [] if design is None else design.columns,
    }
    return posterior.assign_coords(
        {
            axis: np.array(labels[str(axis)], dtype=object) if axis in labels else np.arange(size)
            for axis, size in posterior.sizes.items()
        }
    )
