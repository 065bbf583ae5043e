"""Correct the near network by its own errors on the file's past, which show how this disease and source differ."""

import numpy as np

from ....arrays import Array
from ...inputs.steps import Steps
from . import near
from .features import LAST_CHANGES, Features

_PAST_STEPS, _MOST_FORECASTS = 156, 12_000
_FIRST_STEPS = 6  # a file's first steps say little of the later ones
_SPREAD_HALF_LIFE = 26  # in steps
_MEDIAN_PRIOR, _SPREAD_PRIOR = 12.0, 10.0  # in dates' worth of forecasts
_USUAL_REGIONS = 10  # regions err together, so a date counts as the root of its regions over this many
_OUTLIER, _LARGEST = 1.5, 4.0  # in units of a forecast's spread
_MEAN_MISS = 0.8  # of a calibrated forecast, in the same units


def rows_to_learn_from(steps: Steps) -> Array:
    """Return past steps, then the last."""
    dates, regions = steps.values.shape
    count = min(_PAST_STEPS, max(_MOST_FORECASTS // regions, 2 * near.STEPS))
    return np.arange(min(max(dates - 1 - count, _FIRST_STEPS), dates - 1), dates)


def adapt(quantiles: Array, past: Features, steps: Steps, rows: Array) -> Array:
    """Return the last row's quantiles, shaped (regions, steps, levels), moved and stretched as the others needed.

    The move is a ridge regression of the errors on the forecast and the last changes, pooled over regions.
    """
    logs = np.log(np.pad(steps.values, ((0, near.STEPS), (0, 0)), constant_values=np.nan) + steps.offsets())
    ages, adapted = (rows[-1] - rows)[:, None], np.empty(quantiles.shape[1:])
    for step in range(near.STEPS):
        median, spread = near.median_and_spread(quantiles[:, :, step])
        misses = (logs[rows + step + 1] - past.anchor - median) / spread
        weights = np.where(np.isnan(misses), 0.0, past.importance)
        weights /= np.sqrt(_USUAL_REGIONS * weights.sum(axis=1, keepdims=True) + 1e-9)
        misses = np.nan_to_num(misses)

        terms = np.dstack([median, past.inputs[:, :, LAST_CHANGES]]) / spread[:, :, None]
        terms /= np.maximum(np.abs(terms).max(axis=2, keepdims=True) / _LARGEST, 1.0)
        robust = weights / np.maximum(np.abs(misses) / _OUTLIER, 1.0)
        moves = _ridge(terms, misses, robust, _MEDIAN_PRIOR * np.sqrt(step + 1))

        recent = weights * 0.5 ** (ages / _SPREAD_HALF_LIFE)
        left = np.abs(misses - moves).clip(max=_LARGEST) / _MEAN_MISS
        stretch = ((recent * left).sum() + _SPREAD_PRIOR) / (recent.sum() + _SPREAD_PRIOR)
        centre = (median + moves * spread)[-1]
        adapted[:, step] = centre[:, None] + stretch * (quantiles[-1, :, step] - median[-1, :, None])
    return adapted


def _ridge(terms: Array, misses: Array, weights: Array, prior: float) -> Array:
    """Return the fitted misses."""
    flat = terms.reshape(misses.size, -1)
    weighted = flat.T * weights.ravel()
    return np.asarray(
        terms @ np.linalg.solve(weighted @ flat + prior * np.eye(len(weighted)), weighted @ misses.ravel())
    )
