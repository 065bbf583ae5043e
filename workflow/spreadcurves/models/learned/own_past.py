"""Learn from the file itself: forecast its past, and regress the errors on what was known at the time.

Each past forecast is corrected only by the errors known on its own date. So the corrected record is an honest test,
on which predictors are chosen and the intervals are calibrated.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .features import Features
from .network import LEVELS, MEDIAN, SCORES, Network, predict

STEPS = 6  # ahead, which the file's past corrects
_PAST_DATES, _MOST_FORECASTS = 208, 9_000
_FIRST_STEPS = 4  # a file's first steps say little of the later ones
_HALF_TRUSTED = 26  # steps; a shorter past is one phase of one wave, and its errors do not last into the next
_USUAL_REGIONS = 10  # regions err together, so a date counts as the root of its regions over this many
_REGRESSION_PRIOR, _CALIBRATION_PRIOR = 30.0, 10.0  # in dates' worth of forecasts
_REGRESSION_HALF_LIFE, _CALIBRATION_HALF_LIFE = 156, 26  # in steps
_OUTLIER, _LARGEST = 1.5, 5.0  # in units of a forecast's spread
_MEAN_ERROR = 0.8  # of a calibrated forecast, in the same units


class Record(NamedTuple):
    """Forecasts from past dates, and last from today. Each is shaped (dates, regions, steps ahead)."""

    quantiles: Array  # of the change in the log, with the levels last
    followed: Array  # NaN where it is not yet known
    weights: Array  # 0 there

    @property
    def spreads(self) -> Array:
        """The standard deviation that each forecast claimed."""
        low, high = MEDIAN - 2, MEDIAN + 2
        return np.asarray((self.quantiles[..., high] - self.quantiles[..., low]) / (SCORES[high] - SCORES[low]) + 0.01)

    @property
    def errors(self) -> Array:
        """Of the median, in units of the spread; 0 where unknown."""
        return np.nan_to_num((self.followed - self.quantiles[..., MEDIAN]) / self.spreads)

    @property
    def losses(self) -> Array:
        """The weighted pinball loss."""
        miss = np.nan_to_num(self.followed)[..., None] - self.quantiles
        return np.asarray(self.weights * (miss * (LEVELS - (miss < 0))).mean(axis=-1))


def rows_to_learn_from(dates: int, regions: int) -> Array:
    """Return past steps, then the last."""
    count = min(_PAST_DATES, max(_MOST_FORECASTS // regions, 2 * STEPS))
    return np.arange(min(max(dates - 1 - count, _FIRST_STEPS), dates - 1), dates)


def record_of(features: Features, networks: list[Network]) -> Record:
    """Forecast from every row of the features."""
    shape, horizons = (*features.context.shape[:2], STEPS), np.arange(1, STEPS + 1)[None]
    positions, regions = np.indices(shape[:2]).reshape(2, -1)
    quantiles = predict(networks, features.inputs(positions, regions, horizons)).quantiles.reshape(*shape, -1)
    followed = features.logs.followed(features.rows[positions], regions, horizons).reshape(shape)
    weights = np.where(np.isnan(followed), 0.0, features.importance()[:, :, None])
    return Record(quantiles, followed, weights / np.sqrt(_USUAL_REGIONS * weights.sum(axis=1, keepdims=True) + 1e-9))


def _trust(dates: Array | int) -> Array:
    """Return the share of a correction that is applied, when it was learnt from so many dates."""
    return np.asarray(np.square(dates) / (np.square(dates) + _HALF_TRUSTED**2))


def corrected(record: Record, terms: Array) -> Record:
    """Move each forecast by a ridge regression of earlier errors on the median and on these terms, pooled over regions.

    `terms` are shaped (dates, regions, terms).
    """
    dates, errors, spreads = len(terms), record.errors, record.spreads
    weights = record.weights / np.maximum(np.abs(errors) / _OUTLIER, 1.0)
    moves = np.empty_like(errors)
    for step in range(STEPS):
        inputs = np.dstack([record.quantiles[:, :, step, MEDIAN], terms]) / spreads[:, :, step, None]
        shrunk = np.maximum(np.abs(inputs).max(axis=-1, keepdims=True) / _LARGEST, 1.0)  # bounds one date's leverage
        weighted = (inputs * weights[:, :, step, None] / shrunk**2).transpose(0, 2, 1)
        ages = np.arange(dates)[:, None] - np.arange(dates) - step - 1
        known = np.where(ages >= 0, 0.5 ** (ages.clip(0) / _REGRESSION_HALF_LIFE), 0.0)
        squares = np.tensordot(known, weighted @ inputs, 1) + _REGRESSION_PRIOR * np.sqrt(step + 1) * np.eye(
            inputs.shape[-1]
        )
        products = np.tensordot(known, weighted @ errors[:, :, step, None], 1)
        moves[:, :, step] = (inputs @ np.linalg.solve(squares, products))[:, :, 0].clip(-_LARGEST, _LARGEST)
    moves *= _trust(np.arange(dates))[:, None, None]
    return record._replace(quantiles=record.quantiles + (moves * spreads)[..., None])


def stretch(record: Record) -> Array:
    """Return the factor, for each step ahead, by which the intervals have lately been too narrow."""
    ages = np.arange(len(record.weights))[::-1, None, None]
    recent = record.weights * 0.5 ** (ages / _CALIBRATION_HALF_LIFE)
    sizes = np.abs(record.errors).clip(max=_LARGEST) / _MEAN_ERROR
    needed = ((recent * sizes).sum(axis=(0, 1)) + _CALIBRATION_PRIOR) / (recent.sum(axis=(0, 1)) + _CALIBRATION_PRIOR)
    return np.asarray(needed ** _trust(len(ages) - 1))


def common_share(record: Record) -> Array:
    """Return the share of each region's error that has been common to all regions, shrunk towards a third."""
    known, errors = record.weights[:, :, 2] > 0, record.errors[:, :, 2].clip(-3, 3)
    errors = np.where(known, errors, 0.0)
    others = (errors.sum(axis=1, keepdims=True) - errors) / np.maximum(known.sum(axis=1, keepdims=True) - 1, 1)
    shared, total = (errors * others).sum(axis=0), (errors**2).sum(axis=0)
    return np.asarray((shared + _CALIBRATION_PRIOR / 3) / (total + _CALIBRATION_PRIOR)).clip(0.0, 0.9)
