"""The one entry point that fits any model."""

import warnings
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..cases.checks.single_wave import single_wave_warnings
from ..cases.counts import KINDS, Counts
from ..covariates import design as designs
from ..errors import ConvergenceWarning, DataWarning, InputError, did_you_mean, listing
from ..files import PathLike
from ..settings import CURVES, FEW_REGIONS, Priors, Sampling, few_regions, require_choice
from .chains import Chains, Progress
from .checksums import checksum, counts_checksum, extras_checksums, random_stream
from .inputs.extras import Extras
from .interface import Choices, Draws, Fixed
from .posterior import Fit
from .registry import MODELS, Model


def fit(
    cases: pd.DataFrame | Counts,
    covariates: pd.DataFrame | None = None,
    model: str = "M2",
    curve: str = "richards",
    chains: int = 4,
    seed: int = 1,
    *,
    counts: str = "cumulative",
    population: pd.Series | Mapping[str, float] | None = None,
    history: pd.DataFrame | Counts | None = None,
    revisions: pd.DataFrame | None = None,
    weights: PathLike | None = None,
    priors: Priors | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    **sampling: Any,
) -> Fit:
    """Fit a model to counts, dates x regions, with NaN where there is no report.

    `counts` is `cumulative`; or `new`, for each period's count dated by its last day; or `rates`, for such values
    that are not counts. A period without a row or a value is unknown, not zero.
    `covariates` (regions x covariates, in natural units) are M3's. The models that borrow also use `population` by
    region, `history` (older or related series, of the same kind as `cases`), `revisions` as `read_revisions` returns
    them, and other `weights` than the shipped ones. Further keywords are the fields of
    `Sampling`, such as `sampler="paper"` or `target_ess=2000`. Chains run on `threads` threads, one each by
    default, which never changes the result. Long fits report to `progress`, or else to standard error.
    The same data and `seed` give the same draws, and different data give independent ones.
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
    data = _usable(_as_counts(cases, kind, "cases"), definition.fewest_dates)
    cases, extras = data.totals, Extras()
    if definition.borrows:
        older = None if history is None else _as_counts(history, kind, "history")
        extras = Extras(
            _people(population, cases.columns), older, _versions(revisions), str(weights) if weights else None
        )
        extras = extras.until(cases.index[-1])
    uses_covariates = definition.covariates or (definition.may_use_covariates and covariates is not None)
    design = _design(covariates, cases, model) if uses_covariates else None
    if definition.curve:
        _warn_if_unsuited(data, definition, priors)

    stream = random_stream(int(seed), data, any_unit=definition.curve)
    matrix = np.empty((cases.shape[1], 0)) if design is None else design.to_numpy()
    runner = Chains(settings, stream, cases.shape[1], threads or chains, progress)
    choices = Choices(definition, curve, priors, matrix, extras)
    draws, convergence = definition.code().sample(data, choices, runner)
    state = {name: np.asarray(draws.pop(name)) for name in list(draws) if isinstance(draws[name], Fixed)}
    if not convergence.converged:
        warnings.warn(
            f"{model} has not converged after {convergence.sweeps:,} sweeps a chain: smallest bulk ESS "
            f"{convergence.min_ess:.0f}, "
            f"largest R-hat {convergence.max_rhat:.3f}. Do not rely on it; raise `max_sweeps` or `warmup`.",
            ConvergenceWarning,
            2,
        )
    described = {
        "model": model,
        "curve": curve,
        "counts": data.kind,
        "seed": int(seed),
        "stream": stream,
        "sampling": asdict(settings),
        "priors": asdict(priors),
    }
    checksums = {"cases": counts_checksum(data)} | ({} if design is None else {"design": checksum(design)})
    if definition.borrows:
        checksums |= extras_checksums(extras)
    posterior = _label(draws, definition, cases, design)
    return Fit(posterior, data, cases, design, described, convergence._asdict(), checksums, state)


def _people(population: pd.Series | Mapping[str, float] | None, regions: pd.Index) -> pd.Series | None:
    if population is None:
        return None
    try:
        people = pd.Series(population, dtype=float).rename(index=str).reindex(regions)
    except (TypeError, ValueError) as error:
        raise InputError(f"population must give one number for each region, by its name ({error}).") from None
    if people.isna().all() or (people <= 0).any() or np.isinf(people).any():
        raise InputError(f"population must give positive numbers for regions such as {listing(regions, 3)}.")
    return people


def _versions(revisions: pd.DataFrame | None) -> pd.DataFrame | None:
    if revisions is None:
        return None
    if not isinstance(revisions, pd.DataFrame) or {"as_of", "region", "date", "value"} - set(revisions):
        raise InputError("revisions must have the columns as_of, region, date and value, as read_revisions returns.")
    return revisions


def _as_counts(cases: pd.DataFrame | Counts, kind: str, name: str) -> Counts:
    return cases if isinstance(cases, Counts) else Counts.of(_as_table(cases, name), kind)


def _as_table(cases: pd.DataFrame, name: str) -> pd.DataFrame:
    if not isinstance(cases, pd.DataFrame) or pd.api.types.is_numeric_dtype(cases.index):
        raise InputError(
            f"{name} must be a DataFrame with dates as its index and one column a region, as read_cases returns."
        )
    try:
        dates = pd.DatetimeIndex(cases.index, name="date").tz_localize(None).normalize().as_unit("s")
        cases = pd.DataFrame(
            cases.to_numpy(dtype=float, na_value=np.nan), dates, pd.Index(list(map(str, cases.columns)), name="region")
        ).sort_index()
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold numbers, with dates as its index ({error}).") from None
    if (
        cases.index.has_duplicates
        or cases.columns.has_duplicates
        or cases.index.hasnans
        or np.isinf(cases).any(axis=None)
    ):
        raise InputError(
            f"{name} has a repeated date or region, a missing date or an infinite count. Keep one finite value for "
            "each."
        )
    return cases


def _usable(data: Counts, fewest_dates: int) -> Counts:
    cases, reported = data.values, data.values.notna()
    if reported.any(axis=1).sum() < fewest_dates:
        raise InputError(
            f"The cases cover {reported.any(axis=1).sum()} dates; a fit needs at least {fewest_dates}. Wait for more "
            "data."
        )
    if not (cases > 0).any(axis=None):
        raise InputError("No count is above zero, so there is no curve to fit. Check that the right column was read.")
    if not reported.any().all():
        warnings.warn(f"Left out regions with no reports: {listing(cases.columns[~reported.any()])}.", DataWarning, 3)
    return data.of_regions(cases.columns[reported.any()])


def _design(covariates: pd.DataFrame | None, cases: pd.DataFrame, model: str) -> pd.DataFrame:
    if covariates is None:
        raise InputError(f"{model} needs covariates: a table of regions x covariates. Without them, use M2.")
    rows = designs.for_regions(covariates, list(cases.columns), "The covariate table")
    usable = designs.complete(rows)
    if gaps := int(rows[usable.columns].isna().sum(axis=None)):
        warnings.warn(f"Filled {gaps} missing covariate values with their columns' medians.", DataWarning, 3)
    return designs.standardise(usable)


def _warn_if_unsuited(data: Counts, model: Model, priors: Priors) -> None:
    reasons = single_wave_warnings(data)
    if model.pooled and few_regions(data.totals.max()) and priors.spread != "proper":
        remedy = (
            "the between-region variances get a proper prior"
            if priors.spread == "auto"
            else "the paper's prior can collapse; use `spread: proper`"
        )
        reasons.append(
            f"Fewer than {FEW_REGIONS} regions have 1% of the largest count, so there is little to pool and {remedy}."
        )
    for reason in reasons:
        warnings.warn(reason, DataWarning, 3)


def _label(draws: Draws, model: Model, cases: pd.DataFrame, design: pd.DataFrame | None) -> xr.Dataset:
    axes = getattr(model.code(), "AXES", {})
    variables = {
        name: (["chain", "draw", *axes.get(name, ["region"] * (values.ndim - 2))], values)
        for name, values in draws.items()
    }
    posterior = xr.Dataset(variables)
    labels = {
        "region": cases.columns,
        "parameter": ["theta1", "theta2", "theta3"],
        "covariate": [] if design is None else design.columns,
    }
    return posterior.assign_coords(
        {
            axis: np.array(labels[str(axis)], dtype=object) if axis in labels else np.arange(size)
            for axis, size in posterior.sizes.items()
        }
    )
