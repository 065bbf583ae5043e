"""The method, from a file's steps to the quantiles of the year ahead. docs/forecast-models.md describes it."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..inputs.steps import Steps
from . import own_past
from .features import Features
from .logs import Logs
from .network import MEDIAN, SCORES, Network, predict
from .own_past import STEPS, Record

_FADE = 0.75  # what is left of a correction after each further step


class Worth(NamedTuple):
    """What a predictor was worth on the file's own past."""

    relative_loss: float  # with it, over without it; NaN if there was no date to test it on
    dates: int
    used: bool


class Forecast(NamedTuple):
    """The year ahead, by region and step."""

    logs: Array  # quantiles of log(value + offset), with the levels last
    offset: Array
    loadings: Array
    common_share: Array
    predictors: dict[str, Worth]
    past_errors: Array  # two steps ahead, by region and past step, in units of the spread; NaN where unknown
    surprise: Array  # the newest value's error in the forecast of one step before, in units of its spread


def forecast(
    steps: Steps, predictors: Mapping[str, Array], start_spread: Array, networks: list[Network], learn: bool
) -> Forecast:
    """`predictors` have the steps' shape. Without `learn`, the file's past only chooses among them.

    `start_spread` is the standard deviation of the log of each region's last step, if that is a nowcast.
    """
    logs = Logs(steps)
    rows = own_past.rows_to_learn_from(*steps.values.shape)

    def with_terms(features: Features, record: Record, *others: Features) -> Record:
        terms = [features.regressors(), *(one.predictor_changes() for one in others)]
        return own_past.corrected(record, np.dstack(terms)) if learn else record

    # 1. The network forecasts the file's own past, and a regression on its errors corrects it.
    features = Features(logs, rows)
    raw = own_past.record_of(features, networks)
    record = with_terms(features, raw)

    # 2. Likewise with each predictor. Of those that helped, the best enters the network and all the regression.
    worths, useful = {}, []
    for name, values in predictors.items():
        own = features.with_predictor(values)
        own_raw = own_past.record_of(own, networks)
        worths[name] = _worth(with_terms(own, own_raw, own), record, own.has_predictor())
        if worths[name].used:
            useful.append((worths[name].relative_loss, own, own_raw))
    if useful:
        _, features, raw = min(useful, key=lambda one: one[0])
        record = with_terms(features, raw, *(own for _, own, _ in useful))

    # 3. The network forecasts the year ahead, and today's correction fades along it.
    regions, horizons = np.arange(steps.values.shape[1]), np.arange(1, max(round(steps.per_year), 1) + 1)
    quantiles, loadings = predict(networks, features.inputs(np.full(len(regions), -1), regions, horizons[None]))
    near, fading = np.minimum(horizons, STEPS) - 1, _FADE ** (horizons - STEPS).clip(0)
    medians = quantiles[..., MEDIAN] + (record.quantiles - raw.quantiles)[-1, :, :, MEDIAN][:, near] * fading

    # 4. Last, the intervals are stretched as the corrected forecasts needed, and take in the nowcast's.
    stretch = own_past.stretch(record)[near] ** fading if learn else np.ones(len(horizons))
    deviations = stretch[:, None] * (quantiles - quantiles[..., [MEDIAN]])
    changes = medians[..., None] + np.sign(SCORES) * np.hypot(deviations, start_spread[:, None, None] * SCORES)
    latest = np.where(np.isnan(logs.latest[-1]), np.log(logs.offset[-1]), logs.latest[-1])
    surprise = record.errors[-2, :, 0] if len(rows) > 1 else np.zeros(len(regions))
    past_errors = np.where(record.weights > 0, record.errors, np.nan)[:, :, 1].T
    ahead = latest[:, None, None] + changes
    return Forecast(ahead, logs.offset[-1], loadings, own_past.common_share(record), worths, past_errors, surprise)


def _worth(with_it: Record, without: Record, has_it: Array) -> Worth:
    """A predictor is used if it lowered the loss by more than a standard error, over the dates that had it."""
    ours, theirs = ((record.losses.sum(axis=2) * has_it).sum(axis=1) for record in (with_it, without))
    ours, theirs = ours[theirs > 0], theirs[theirs > 0]
    if not len(theirs):
        return Worth(np.nan, 0, False)
    gains = theirs - ours
    error = np.sqrt(2 * (gains**2).sum())  # forecasts from neighbouring dates overlap, which doubles the variance
    return Worth(float(ours.sum() / theirs.sum()), len(gains), bool(gains.sum() > error))
