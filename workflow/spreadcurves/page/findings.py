"""What a study found and what needs attention, in sentences computed from its tables."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from ..cases.checks.single_wave import single_wave_warnings
from ..cases.counts import Counts
from ..errors import listing
from ..models.labels import LAST_WEEK, model_of
from ..models.registry import MODELS, REFERENCE, among
from ..settings import FEW_REGIONS, ROUGH_SHARE, few_regions
from ..studies.study import Study
from .wording import with_interval

Tables = Mapping[str, pd.DataFrame]

POOR_COVERAGE = 0.8
_CLOSE_SHARE, _CLOSE_DAYS = 0.1, 7


def findings(tables: Tables, study: Study) -> list[str]:
    """Return the report's opening sentences."""
    return [
        *_convergence(tables),
        *_sizes(tables, study),
        *_backtest(tables),
        *_skill(tables),
        *_covariates(tables),
        *_paper(tables),
    ]


def _convergence(tables: Tables) -> Iterator[str]:
    fits, dates = tables["fits"], tables["cases"]["date"]
    yield (
        f"The data cover {tables['cases']['region'].nunique():,} of the file's {len(tables['regions']):,} regions, "
        f"from {dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}."
    )
    failed = fits["model"][~fits["converged"]]
    verdict = (
        f"These fits did NOT converge: {listing(failed)}"
        if len(failed)
        else f"Every fit converged ({', '.join(fits['model'])})"
    )
    yield (
        f"{verdict}. The largest R-hat is {fits['max_rhat'].max():.3f} and the smallest bulk ESS "
        f"{fits['min_ess'].min():,.0f}."
    )


def _sizes(tables: Tables, study: Study) -> Iterator[str]:
    if "final_size" in tables:
        top = tables["final_size"].iloc[0]
        size = with_interval(top["mean"], top["lower"], top["upper"], study.outcome)
        yield (
            f"If each region has a single wave, {top['model']} puts the largest final size in {top['region']}, with "
            f"its 95% interval, at {size}, against {top['observed']:,.0f} so far."
        )
        if len(rough := tables["final_size"].query("rough_mean")["region"]):
            yield (
                f"The mean final size has a Monte Carlo error above {ROUGH_SHARE:.0%} in {listing(rough)}. A long tail "
                "does that; quote the median and the interval there."
            )


def _backtest(tables: Tables) -> Iterator[str]:
    if "backtest_summary" not in tables:
        return
    mse = tables["backtest_summary"].pivot(index="test_days", columns="model", values="median_mse")
    models = among(mse.columns)
    pooled = [model.name for model in models if model.pooled]
    references = {
        model.name: (f"fitting each region alone ({model.name})", pooled)
        for model in models
        if model.curve and not model.pooled
    }
    references[LAST_WEEK] = "carrying last week's rate forward", [model.name for model in models]
    for reference, (name, challengers) in references.items():
        wins = [f"{(mse[model] < mse[reference]).sum()} for {model}" for model in challengers]
        if wins:
            yield f"Backtest cut-offs, out of {len(mse)}, with a smaller error than {name}: {', '.join(wins)}."


def _overall_skill(tables: Tables) -> list[Any]:
    if "skill" not in tables:
        return []
    overall = tables["skill"].query("by == 'all'").dropna(subset="relative_wis")
    return list(overall[overall["model"] != REFERENCE].itertuples())


def _skill(tables: Tables) -> Iterator[str]:
    if "skill" not in tables:
        yield "No forecast was scored against the hubs' baseline, so nothing here shows what the forecasts are worth."
    for row in _overall_skill(tables):
        yield (
            f"{row.model} {'beat' if row.relative_wis < 1 else 'did not beat'} the hubs' baseline over "
            f"{row.forecasts:,} forecasts of totals: its weighted "
            f"interval score was {row.relative_wis:.2f} times the baseline's, and its 95% intervals held "
            f"{row.coverage_95:.0%} of outcomes."
        )


def _covariates(tables: Tables) -> Iterator[str]:
    if "covariates" in tables:
        for name, rows in tables["covariates"].groupby("set", sort=False):
            yield (
                f"With the {name} covariates, {rows['excludes_zero'].sum()} of {len(rows)} coefficients have a 95% "
                "interval that excludes zero."
            )


def _paper(tables: Tables) -> Iterator[str]:
    if "comparison" in tables:
        inside = tables["comparison"]["within_interval"]
        close = _agree_closely(tables["comparison"])
        yield (
            f"{close.sum()} of the paper's {len(inside)} printed numbers agree closely with ours: within "
            f"{_CLOSE_SHARE:.0%}, or {_CLOSE_DAYS} days. {inside.sum()} lie within our 95% intervals, some of which "
            "are wide."
        )
    top = tables.get("top_covariates", pd.DataFrame())
    for column in top.filter(like="_covariate").columns[1:] if "printed_covariate" in top else ():
        shared = sum(rows["printed_covariate"].isin(rows[column]).sum() for _, rows in top.groupby("parameter"))
        name = column.removesuffix("_covariate")
        yield f"{shared} of the {len(top)} entries of its Table 1 are in our top tens with the {name} covariates."


def _agree_closely(comparison: pd.DataFrame) -> pd.Series:
    printed, ours = (pd.to_numeric(comparison[name], errors="coerce") for name in ("published", "ours"))
    then, now = (
        pd.to_datetime(comparison[name].astype(str), format="%Y-%m-%d", errors="coerce")
        for name in ("published", "ours")
    )
    return ((ours / printed - 1).abs() <= _CLOSE_SHARE) | ((now - then).dt.days.abs() <= _CLOSE_DAYS)


def _not_converged(tables: Tables, curves: bool) -> list[str]:
    """Return a note on each such fit of the growth curves, or of the other models."""
    return [
        f"{fit.model} has not converged (ESS {fit.min_ess:.0f}, R-hat {fit.max_rhat:.3f}). Do not rely on it; "
        "raise sampling.max_sweeps."
        for fit in tables["fits"].query("not converged").itertuples()
        if (model := model_of(fit.model)) and model.curve == curves
    ]


def curve_warnings(tables: Tables, study: Study, cases: Counts) -> list[str]:
    """Return why the growth curves may not suit the data."""
    if not study.main_model:
        return []
    notes = _not_converged(tables, curves=True) + single_wave_warnings(cases)
    if MODELS[study.main_model].pooled and few_regions(cases.totals.max()):
        notes.append(
            f"Fewer than {FEW_REGIONS} regions are sizeable, so pooling rests partly on the prior (priors.spread)."
        )
    return notes


def attention(tables: Tables, study: Study, cases: Counts) -> list[str]:
    """Return what a reader must know before relying on the results."""
    notes = ["These results come from SIMULATED data."] if study.simulated else []
    notes += list(tables["cleaning"].query("action == 'warning'")["reason"].head(5))
    forecaster = MODELS[study.forecast_model]
    if study.predictors and (ignoring := [name for name in study.models if not MODELS[name].predictors]):
        notes.append(f"These models ignore `predictors`: {listing(ignoring)}.")
    if study.covariates and not forecaster.takes_covariates and not study.edition:
        notes.append(f"The forecast is {forecaster.name}'s, which ignores `covariates`.")
    notes += _not_converged(tables, curves=False) + curve_warnings(tables, study, cases)
    if "backtest_summary" in tables:
        counts = tables["backtest_summary"].groupby("model", sort=False)[["replicates", "converged"]].sum()
        short = [
            f"{row.Index} {row.replicates - row.converged} of {row.replicates}"
            for row in counts.itertuples()
            if row.converged < row.replicates
        ]
        if short:
            notes.append(
                f"Backtest fits that stopped short of their targets: {listing(short)}. See tables/backtest.csv, or "
                "raise backtest.sampling.max_sweeps."
            )
    for row in _overall_skill(tables):
        relied_on = study.edition or row.model == study.forecast_model  # the others are among the findings
        if relied_on and (row.relative_wis >= 1 or row.coverage_95 < POOR_COVERAGE):
            notes.append(
                f"{row.model} gives doubtful forecasts here: {row.relative_wis:.2f} times the baseline's score, with "
                f"95% intervals that cover {row.coverage_95:.0%}."
            )
    for name in study.sets:
        if len(missing := tables.get(f"missing_archives_{name}", pd.DataFrame({"file": []}))["file"]):
            notes.append(
                f"Archives that could not be had: {listing(missing)}. Put them in a mirror, then run with --forcerun "
                "retrieve_archives."
            )
        if len(dropped := tables[f"provenance_{name}"].query("status != 'used'")["covariate"]):
            notes.append(
                f"Left out of the {name} covariates: {listing(dropped, 8)}. data/provenance_{name}.csv says why."
            )
    return notes
