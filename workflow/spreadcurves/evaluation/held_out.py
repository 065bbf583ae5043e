"""Rolling forecasts of past epidemics, by weights that never saw them, and what each kind of borrowing is worth."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..arrays import quantiles_of
from ..cases.counts import Counts
from ..models.fitting import fit
from ..models.forecasts.horizon import Horizon
from ..models.inputs.steps import in_steps
from ..models.registry import MAIN_FORECASTER, MODELS, REFERENCE
from ..settings import HUB_LEVELS
from ..studies.data.known_data import Reported, training_data
from ..studies.study import Selection
from ..training.corpus.panels import Panel
from .scoring import score
from .truth import new_that_followed

_FIRST_DATE, _STEPS_AHEAD = 12, 4
_SHORT_DAYS, _LEAST_DATES, _LONGEST_DAYS = 182, 7, 11 * 366
_ALONE = 4  # regions that are also forecast one at a time
_DRAWS: dict[str, Any] = {"chains": 1, "warmup": 200, "draws": 500, "thin": 1, "target_ess": 0, "threads": 1}
_LEAST_DOUBLED = 20  # cases a week
TASK = ["epidemic", "reference_date", "region", "horizon"]


class Run(NamedTuple):
    """One fit to score."""

    label: str
    counts: Counts
    model: str
    weights: str | None
    predictor: Counts | None = None


def spread_dates(counts: Counts, number: int) -> pd.DatetimeIndex:
    """Return dates of forecast, spread evenly over the data."""
    dates = counts.values.dropna(how="all").index
    dates = dates[dates <= counts.period.step.shift(dates[-1], -_STEPS_AHEAD)]
    return dates[np.unique(np.linspace(_FIRST_DATE, len(dates) - 1, number).round().astype(int))]


def known_on(counts: Counts, date: pd.Timestamp) -> Counts:
    """Return what a forecast from this date is given: the last years, cleaned after the cut."""
    recent = counts.on_dates(counts.dates[counts.dates > date - pd.Timedelta(days=_LONGEST_DAYS)])
    return training_data(Reported(recent), Selection(None, "standard"), date)


def score_panel(panel: Panel, dates: int, weights: str | None, other_weights: Mapping[str, str]) -> pd.DataFrame:
    """Score the baseline, the forecasters that need no long chains, and the main one with each source withheld."""
    parts = []
    for turn, date in enumerate(spread_dates(panel.counts, dates)):
        counts, signal = known_on(panel.counts, date), panel.predictor
        signal = signal and signal.on_dates(signal.dates[signal.dates <= date])
        main = Run(
            MAIN_FORECASTER, counts, MAIN_FORECASTER, weights, signal if signal and len(signal.dates) > 1 else None
        )
        others = [name for name, model in MODELS.items() if model.reference or (model.forecaster and not model.waves)]
        runs = [main._replace(label=name, model=name) for name in others] + list(_withholding(main, turn))
        runs += [main._replace(label=label, weights=path) for label, path in other_weights.items()]
        followed = what_followed(panel.counts, date)
        parts += [
            _score(run, followed).assign(model=run.label, reference_date=date) for run in runs if _usable(run.counts)
        ]
    return pd.concat(parts, ignore_index=True)


def _withholding(main: Run, turn: int) -> Iterator[Run]:
    """Yield the main run with its data cut to half a year, to single regions in turn, and without its predictor."""
    counts = main.counts
    recent = max(round(_SHORT_DAYS / counts.period.days), _LEAST_DATES)
    yield main._replace(label="without earlier seasons", counts=replace(counts, values=counts.values.iloc[-recent:]))
    if len(counts.regions) > 1:
        for region in np.unique(np.take(list(counts.regions), _ALONE * turn + np.arange(_ALONE), mode="wrap")):
            yield main._replace(label="without other regions", counts=counts.of_regions([region]))
    if main.predictor:
        yield main._replace(label="without its predictor", predictor=None)


def score_first_wave(panel: Panel, weeks: int, weights: str | None) -> pd.DataFrame:
    """Forecast each of a wave's first weeks, and keep the regions whose weekly count has just doubled."""
    values = panel.counts.values
    start, parts = values.index[(values > 0).any(axis=1).argmax()], []
    for week in range(2, weeks + 1):
        date = values.loc[: start + pd.Timedelta(weeks=week)].index[-1]
        counts = known_on(panel.counts, date)
        before, latest = np.vstack([np.full(len(counts.regions), np.nan), in_steps(counts).values])[-2:]
        doubled = counts.regions[(latest >= 2 * before) & (latest >= _LEAST_DOUBLED)]
        for model in (REFERENCE, MAIN_FORECASTER) if len(doubled) and _usable(counts) else ():
            scores = _score(Run(model, counts, model, weights), what_followed(panel.counts, date))
            parts.append(scores[scores["region"].isin(doubled)].assign(model=model, reference_date=date))
    return pd.concat(parts, ignore_index=True).drop_duplicates(["model", *TASK[1:]])


def what_followed(counts: Counts, date: pd.Timestamp) -> pd.DataFrame:
    """Return the values of the next four steps, by their last days."""
    ends = date + pd.to_timedelta(counts.period.step.ends_after(date, _STEPS_AHEAD)[1:], unit="D")
    until_then = counts.on_dates(counts.dates[: counts.dates.searchsorted(ends[-1]) + 1])
    return new_that_followed(until_then, date).reindex(ends).where(lambda values: values >= 0)


def _usable(counts: Counts) -> bool:
    return bool((counts.values > 0).any(axis=None) and counts.values.notna().any(axis=1).sum() >= _LEAST_DATES)


def _score(run: Run, followed: pd.DataFrame) -> pd.DataFrame:
    signal = run.predictor
    has_signal = signal is not None and (len(signal.regions) == 1 or signal.regions.isin(run.counts.regions).any())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        predictors = {"predictor": signal} if signal and has_signal else None
        result = fit(run.counts, model=run.model, weights=run.weights, predictors=predictors, **_DRAWS)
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
    task, sums = TASK, ["wis", "log_wis"]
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
