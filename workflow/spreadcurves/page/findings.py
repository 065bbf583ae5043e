"""What a study found, in sentences computed from its tables."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ..errors import counted, listing
from ..models.labels import LAST_WEEK
from ..models.registry import REFERENCE, SEASONAL_REFERENCE, among
from ..settings import ROUGH_SHARE
from ..studies.study import Study
from .study_results import Tables
from .wording import with_interval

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
    fitted, listed = (tables[name]["region"].nunique() for name in ("cases", "regions"))
    span = f"from {dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}"
    yield f"The data cover {fitted:,} of the file's {listed:,} regions, {span}."
    failed = fits["model"][~fits["converged"]]
    verdict = (
        f"These fits did NOT converge: {listing(failed)}"
        if len(failed)
        else f"Every fit converged ({', '.join(fits['model'].unique())})"
    )
    yield (
        f"{verdict}. The largest R-hat is {fits['max_rhat'].max():.3f} (near 1 when the chains agree), and the "
        f"smallest effective sample size is {fits['min_ess'].min():,.0f}."
    )


def _sizes(tables: Tables, study: Study) -> Iterator[str]:
    if "final_size" in tables:
        top = tables["final_size"].iloc[0]
        size = with_interval(top["mean"], top["lower"], top["upper"], study.outcome)
        yield (
            f"If each region has a single wave, {top['model']} expects the largest final size in {top['region']}. With "
            f"its 95% interval, that is {size}, against {top['observed']:,.0f} so far."
        )
        if len(rough := tables["final_size"].query("rough_mean")["region"]):
            yield (
                f"The mean final size has a Monte Carlo error above {ROUGH_SHARE:.0%} in {listing(rough)}. A few very "
                "large draws move such a mean, so quote the median and the interval there."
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
            cutoffs = counted(len(mse), "cut-off")
            yield f"Of the backtest's {cutoffs}, the number at which a model beat {name} is {', '.join(wins)}."


def overall_skill(tables: Tables) -> list[Any]:
    """Return each model's scores on totals, but for the baselines'."""
    if "skill" not in tables:
        return []
    overall = tables["skill"].query("by == 'all'").dropna(subset="relative_wis")
    return list(overall[~overall["model"].isin([REFERENCE, SEASONAL_REFERENCE])].itertuples())


def _skill(tables: Tables) -> Iterator[str]:
    if "skill_new" not in tables:
        yield "No forecast was scored against the hubs' baseline, so nothing here shows what the forecasts are worth."
    for row in overall_skill(tables):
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
