"""Running summaries of tables shaped (steps, regions). Each row's summary uses that row and earlier ones only."""

import functools

import numpy as np

from ...arrays import Array

_BLOCK = 640  # steps; longer than any series that a forecast keeps, so that one matrix of weights serves all


@functools.lru_cache(maxsize=32)
def _weights(halflife: float, length: int) -> Array:
    ages = np.arange(length)[:, None] - np.arange(length)
    weights = 0.5 ** (ages.clip(0) / halflife)
    return np.where((ages >= 0) & (weights > 1e-12), weights, 0.0).astype(np.float32)


def running_mean(values: Array, halflife: float, rows: Array | slice = slice(None)) -> Array:
    """Return the mean of the known values so far, whose weights halve every `halflife` steps; NaN before the first."""
    weights = _weights(halflife, max(len(values), _BLOCK))[: len(values), : len(values)][rows]
    known = ~np.isnan(values)
    return ratio(weights @ np.where(known, values, 0).astype(np.float32), weights @ known.astype(np.float32))


def running_correlation(first: Array, second: Array, halflife: float, rows: Array) -> Array:
    """Return how closely two kinds of change have gone together, about zero. Few pairs give a value near 0."""
    both = ~np.isnan(first + second)
    first, second = np.where(both, first, 0), np.where(both, second, 0)
    product, squares, other_squares, share_known = (
        running_mean(values, halflife, rows) for values in (first * second, first**2, second**2, both * 1.0)
    )
    pairs = share_known * np.minimum(rows + 1, 3 * halflife)[:, None]
    return np.asarray(product / np.sqrt(squares * other_squares + 1e-8) * pairs / (pairs + 6))


def windows(values: Array, rows: Array, length: float) -> Array:
    """Return the last `length` steps up to each row, newest first, shaped (rows, steps, regions)."""
    return np.asarray(values[(rows[:, None] - np.arange(min(max(round(length), 2), len(values)))).clip(0)])


def last_known(values: Array) -> Array:
    """Return the row of each cell's latest known value; -1 before the first."""
    return np.maximum.accumulate(np.where(np.isnan(values), -1, np.arange(len(values))[:, None]), axis=0)


def filled(values: Array) -> Array:
    """Carry each known value forwards."""
    return np.take_along_axis(values, last_known(values).clip(0), axis=0)


def shifted(values: Array, steps: int) -> Array:
    """Return the values of this many steps before each row."""
    moved = np.full_like(values, np.nan)
    moved[steps:] = values[: max(len(values) - steps, 0)]
    return moved


def known_mean(values: Array, axis: int, weights: Array | float = 1.0) -> Array:
    """Return the weighted mean of the values that are not NaN; NaN if there is none."""
    weights = np.where(np.isnan(values), np.float32(0), weights)
    return ratio((np.nan_to_num(values) * weights).sum(axis=axis), weights.sum(axis=axis))


def ratio(numerator: Array, denominator: Array) -> Array:
    """Divide, with NaN where the denominator is 0."""
    return np.asarray(numerator / np.where(denominator > 0, denominator, np.nan))
