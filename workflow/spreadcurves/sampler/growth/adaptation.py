"""Learn each region's proposal from the warm-up draws of all chains."""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ..jit import entry, kernel
from ..state import Prior
from . import mixture
from .coordinates import curve_log_xi, to_rates

COMPONENTS = 6  # the first is a wide safety net; the others are fitted
_NET_WEIGHT = 0.1
_NET_WIDTH = 1.5
_ROUNDS = 5
_PULL = 3.0  # each component borrows this many points' worth of the overall spread
_ANCHOR_TRIALS = 6


class Proposals(NamedTuple):
    """What the tuned sampler knows of each region. It is read-only once warm-up ends."""

    anchor: Array  # (N,) the day on which the rates are taken
    mixture: Array  # (N, COMPONENTS, mixture.ROW)
    jumps: Array  # (N,) independence proposals in a sweep
    weak: Array  # (N,) whether the region gets the moves of newton.py
    rounds: Array  # (3,) extra updates of each regression in a sweep


@kernel
def _fit_whole(prior: Prior, draws: Array, anchor: float, points: Array, ones: Array, row: Array) -> float:
    """Express the draws around an anchor and fit one component; return its volume."""
    for n in range(ones.size):
        log_xi = curve_log_xi(prior, draws[2, n])
        points[0, n], points[1, n] = to_rates(draws[0, n], draws[1, n], log_xi, anchor)
        points[2, n] = draws[2, n]
    mixture.fit_component(row, points, ones, row, 0.0)
    return row[5] * row[7] * row[10]


@kernel
def _choose_anchor(prior: Prior, draws: Array, anchor: float, points: Array, ones: Array, row: Array) -> float:
    """Search for the anchor that makes the draws most compact.

    The change of coordinates keeps volumes, so the smallest covariance marks the most normal shape.
    """
    rate = 0.0
    for n in range(ones.size):
        rate += abs(draws[0, n]) / ones.size
    step = min(0.5 / rate, 50.0)
    best = _fit_whole(prior, draws, anchor, points, ones, row)
    for _ in range(_ANCHOR_TRIALS):
        volume = _fit_whole(prior, draws, anchor + step, points, ones, row)
        if volume < best:
            best, anchor = volume, anchor + step
        else:
            step *= -0.6
    return anchor


@kernel
def _fit_mixture(points: Array, rows: Array, weights: Array) -> None:
    """Run a few rounds of expectation-maximisation, from sectors of the plane of log d and log xi."""
    whole, parts, size = rows[0], COMPONENTS - 1, points.shape[1]
    for n in range(size):
        across = (points[1, n] - whole[3]) / math.hypot(whole[6], whole[7])
        along = (points[2, n] - whole[4]) / math.sqrt(whole[8] ** 2 + whole[9] ** 2 + whole[10] ** 2)
        sector = math.floor((math.atan2(along, across) / math.pi + 1.0) * 0.5 * parts) % parts
        for k in range(parts):
            weights[k, n] = 1.0 if k == sector else 0.0
    for round_ in range(_ROUNDS):
        for k in range(parts):
            mixture.fit_component(rows[k + 1], points, weights[k], whole, _PULL)
        if round_ == _ROUNDS - 1:
            break
        for k in range(parts):
            row = rows[k + 1]
            for n in range(size):
                # Squared, a t density falls off about as a normal does, which keeps components apart.
                weights[k, n] = mixture.component_density(row, (points[0, n], points[1, n], points[2, n])) ** 2 / row[1]
        for n in range(size):
            total = 1e-300
            for k in range(parts):
                total += weights[k, n]
            for k in range(parts):
                weights[k, n] /= total
    for column in range(5, mixture.ROW):
        whole[column] *= _NET_WIDTH
    total = 0.0
    for k in range(1, COMPONENTS):
        total += rows[k, 0]
    for k in range(COMPONENTS):
        rows[k, 0] = (1.0 - _NET_WEIGHT) * rows[k, 0] / total if k else _NET_WEIGHT
        rows[k, 1] = rows[k, 0] / (rows[k, 5] * rows[k, 7] * rows[k, 10])


@entry
def learn(prior: Prior, draws: Array, proposals: Proposals) -> None:
    """Set the anchors and mixtures from draws of (theta2, theta3, log xi), shaped (N, 3, draws)."""
    size = draws.shape[2]
    points, weights, ones = np.empty((3, size)), np.empty((COMPONENTS, size)), np.ones(size)
    few = min(size, 100)  # the draws come shuffled
    for i in range(draws.shape[0]):
        rows = proposals.mixture[i]
        proposals.anchor[i] = _choose_anchor(prior, draws[i], proposals.anchor[i], points, ones[:few], rows[0])
        _fit_whole(prior, draws[i], proposals.anchor[i], points, ones, rows[0])
        _fit_mixture(points, rows, weights)
