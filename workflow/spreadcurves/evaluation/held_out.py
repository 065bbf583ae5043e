"""Rolling forecasts of new counts in a past epidemic, and what each kind of borrowing is worth to them."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import quantiles_of
from ..cases.counts import Counts
from ..models.fitting import fit
from ..models.forecasts.horizon import Horizon
from ..models.posterior import Fit
from ..models.registry import MAIN_FORECASTER, MODELS, REFERENCE
from ..settings import HUB_LEVELS
from ..studies.data.known_data import Reported, training_data
from ..studies.study import Selection
from .scoring import score

_DATES, _FIRST_DATE, _STEPS_AHEAD = 60, 12, 4
_SHORT_DAYS, _LEAST_DATES = 182, 7
_ALONE = 4  # regions that are also forecast one at a time
_DRAWS: dict[str, Any] = {"chains": 1, "warmup": 200, "draws": 500, "thin": 1, "target_ess": 0, "threads": 1}
WITHHELD = {"seasons": "without earlier seasons", "regions": "without other regions"}


def score_epidemic(reported: Reported, weights: str) -> pd.DataFrame:
    """Score the baseline and the forecasters that need no long chains, from dates spread evenly over the data."""
    new = reported.counts.new()
    dates = new.dropna(how="all").index
    models = [name for name, model in MODELS.items() if model.reference or (model.forecaster and not model.waves)]
    parts = []
    for turn, position in enumerate(
        np.unique(np.linspace(_FIRST_DATE, len(dates) - _STEPS_AHEAD - 1, _DATES).round().astype(int))
    ):
        date = dates[position]
        counts, followed = (
            training_data(reported, Selection(None, "standard"), date),
            new.loc[date:].iloc[1 : 1 + _STEPS_AHEAD],
        )

        def run(counts: Counts, model: str) -> Fit:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                return fit(counts, model=model, population=_people(reported, counts), weights=weights, **_DRAWS)

        runs = [(model, counts, model) for model in models] + _withholding(counts, turn)
        parts += [
            _score(run(data, model), followed).assign(model=label, reference_date=date)
            for label, data, model in runs
            if _usable(data)
        ]
    return pd.concat(parts, ignore_index=True)


def _people(reported: Reported, counts: Counts) -> pd.Series | None:
    people = reported.population
    return people if people is not None and people.reindex(counts.regions).notna().any() else None


def _usable(counts: Counts) -> bool:
    return bool((counts.values > 0).any(axis=None) and counts.values.notna().any(axis=1).sum() >= _LEAST_DATES)


def _withholding(counts: Counts, turn: int) -> list[tuple[str, Counts, str]]:
    """Return the ensemble's data cut to half a year, and to single regions, which take turns."""
    recent = max(round(_SHORT_DAYS / counts.period.days), _LEAST_DATES)
    regions = np.unique(np.take(list(counts.regions), _ALONE * turn + np.arange(_ALONE), mode="wrap"))
    short = Counts.of(counts.new().iloc[-recent:], counts.kind)
    return [
        (WITHHELD["seasons"], short, MAIN_FORECASTER),
        *((WITHHELD["regions"], counts.of_regions([one]), MAIN_FORECASTER) for one in regions),
    ]


def _score(result: Fit, followed: pd.DataFrame) -> pd.DataFrame:
    ends = np.append(0, (followed.index - result.counts.dates[-1]).days)
    horizon, regions = Horizon.covering(result.counts, int(ends[-1])), result.counts.regions
    quantiles = [
        quantiles_of(horizon.between(samples, ends[:-1], ends[1:]), HUB_LEVELS)
        for _, samples in result.samples_by_region(horizon)
    ]
    index = pd.MultiIndex.from_product([regions, np.arange(1, len(ends))], names=["region", "horizon"])
    scores = score(np.concatenate(quantiles), followed[regions].to_numpy().T.ravel())
    return pd.DataFrame(scores, index).dropna(subset="observed").reset_index()


def summarise_epidemics(scores: pd.DataFrame) -> pd.DataFrame:
    """Return each series' and model's coverage, and its scores over the baseline's and ensemble's on like tasks.

    A disease's ratios are the geometric means of its series', and those of `all` the geometric means of the diseases'.
    """
    task, sums = ["epidemic", "reference_date", "region", "horizon"], ["wis", "log_wis"]
    for reference in (REFERENCE, MAIN_FORECASTER):
        scores = scores.join(
            scores[scores["model"] == reference].set_index(task)[sums].add_prefix(f"{reference}_"), on=task, how="inner"
        )
    groups = scores.groupby(["disease", "epidemic", "model"], sort=False)
    means = groups.mean(numeric_only=True)
    ratios = pd.DataFrame(
        {
            f"{name}_to_{reference}": means[name] / means[f"{reference}_{name}"]
            for reference in (REFERENCE, MAIN_FORECASTER)
            for name in sums
        }
    )
    by_series = ratios.join(means[["coverage_50", "coverage_95"]]).assign(forecasts=groups.size()).reset_index()

    def pooled(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
        how: dict[str, Callable[[pd.Series], float] | str] = dict.fromkeys(
            ratios, lambda values: np.exp(np.log(values).mean())
        )
        return (
            table.groupby(keys, sort=False)
            .agg(how | {"coverage_50": "mean", "coverage_95": "mean", "forecasts": "sum"})
            .reset_index()
        )

    by_disease = pooled(by_series, ["disease", "model"]).assign(epidemic="all")
    overall = pooled(by_disease, ["model"]).assign(disease="all", epidemic="all")
    return pd.concat([overall, by_disease, by_series], ignore_index=True)[by_series.columns]
