"""Bulk ESS and R-hat (Vehtari et al. 2021), fast enough to decide after every round whether to go on.

The diagnostics table comes from arviz-stats; a test holds the two together.
"""

import functools
import math
from statistics import NormalDist

import numpy as np

from ..arrays import Array
from .jit import entry, kernel
from .vectormath import dot

Room = tuple[Array, Array, Array]

_BLOCK = 32  # parameters sorted at a time, which then fit in the processor's cache
_LONGEST_LAG = 1000


@kernel
def _score(values: Array, order: Array, scores: Array, out: Array) -> None:
    """Replace values by the normal scores of their ranks; ties share the mean rank."""
    start = 0
    for end in range(1, values.size + 1):
        if end == values.size or values[order[end]] != values[order[start]]:
            for k in range(start, end):
                out[order[k]] = scores[start + end - 1]
            start = end


@kernel
def _variances(z: Array, halves: int) -> tuple[float, float]:
    """Centre each half-chain; return the variance within them and the pooled variance."""
    n = z.size // halves
    means = squares = 0.0
    for half in range(halves):
        mean = 0.0
        for k in range(half * n, half * n + n):
            mean += z[k] / n
        for k in range(half * n, half * n + n):
            z[k] -= mean
        means, squares = means + mean, squares + mean * mean
    within = dot(z, z, z.size) / (halves * (n - 1))
    return within, within * (n - 1) / n + (squares - means * means / halves) / (halves - 1)


@kernel
def _effective_size(z: Array, halves: int, within: float, pooled: float) -> float:
    """Sum the autocorrelations by Geyer's initial monotone sequence."""
    n = z.size // halves
    time, previous = -1.0, math.inf
    for even in range(0, min(n - 3, _LONGEST_LAG), 2):
        pair = 0.0
        for lag in (even, even + 1):
            covariance = 0.0
            for half in range(halves):
                covariance += dot(z[half * n :], z[half * n + lag :], n - lag) / z.size
            pair += 1.0 - (within - covariance) / pooled if lag else 1.0
        if pair < 0.0:
            break
        previous = min(previous, pair)
        time += 2.0 * previous
    return z.size / max(time, 1.0 / math.log10(z.size))


@kernel
def _fold(values: Array, order: Array, folded: Array, folded_order: Array) -> None:
    """Write the distances from the median, and their order: the two sorted sides, merged."""
    low, high = values.size // 2 - 1, values.size // 2
    median = (values[order[low]] + values[order[high]]) / 2
    for k in range(values.size):
        folded[k] = abs(values[k] - median)
    for k in range(values.size):
        if high == values.size or (low >= 0 and folded[order[low]] <= folded[order[high]]):
            folded_order[k], low = order[low], low - 1
        else:
            folded_order[k], high = order[high], high + 1


@entry
def _summarise(values: Array, order: Array, scores: Array, halves: int, room: Room, sizes: Array, rhat: Array) -> None:
    z, folded, folded_order = room
    for k in range(values.shape[0]):
        _score(values[k], order[k], scores, z)
        within, pooled = _variances(z, halves)
        sizes[k], rhat[k] = _effective_size(z, halves, within, pooled), math.sqrt(pooled / within)
        _fold(values[k], order[k], folded, folded_order)
        _score(folded, folded_order, scores, z)
        within, pooled = _variances(z, halves)
        if pooled > within * rhat[k] ** 2:
            rhat[k] = math.sqrt(pooled / within)


@functools.cache
def _normal_scores(size: int) -> Array:
    """Return the score of every whole and half rank."""
    normal = NormalDist()
    return np.array([normal.inv_cdf((k / 2 + 0.625) / (size + 0.25)) for k in range(2 * size - 1)])


def ess_and_rhat(draws: Array) -> tuple[Array, Array]:
    """Return the bulk ESS and rank-normalised split R-hat of draws shaped (chain, draw, parameter)."""
    chains, length, parameters = draws.shape
    half = length // 2
    size = 2 * chains * half
    sizes, rhat = np.empty((2, parameters))
    room = np.empty(size), np.empty(size), np.empty(size, dtype=np.int64)
    for first in range(0, parameters, _BLOCK):
        block = slice(first, first + _BLOCK)
        split = np.concatenate([draws[:, :half, block], draws[:, -half:, block]])
        values = np.ascontiguousarray(split.reshape(size, -1).T, dtype=float)
        _summarise(
            values, np.argsort(values, axis=1), _normal_scores(size), 2 * chains, room, sizes[block], rhat[block]
        )
    return sizes, rhat
