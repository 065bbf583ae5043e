"""A move for regions whose data say little, so that their regressions hold them and they hold the regressions.

Proposals learnt from the whole posterior are too wide for such a region while a sigma_l is small. Here the proposal
comes from the Gauss-Newton approximation at the region's present (theta2, theta3, xi), with theta1 integrated out.
It overshoots that normal's mean (Adler 1981), so that many regions keep going the same way for several passes.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ..jit import inlined, kernel, summing
from ..likelihood import Projection, fill_stages, log_normal_marginal, move, padded_rows, regress_on, stored
from ..state import Data, Prior, State
from .coordinates import Point, curve_log_xi
from .left_out import LeftOut, Normal, expected, follow

_SUMS = 12
# The correlation of a proposal with its start. A free xi bends the ridge, and then overshooting is seldom accepted.
_OVERSHOOT, _WITH_FREE_XI = -0.7, 0.0


class Work(NamedTuple):
    """Scratch space."""

    stages: Array  # (3, days) of `fill_stages`
    slopes: Array  # (N + 1, _SUMS) of each region's present shape, and of a proposed one


def blank_work(data: Data) -> Work:
    """Return the scratch space."""
    regions, days = data.day.shape
    return Work(np.zeros((3, days)), np.zeros((regions + 1, _SUMS)))


class _Local(NamedTuple):
    """A region's posterior near a point. Steps in the third coordinate are shares of xi."""

    log_density: float
    size: Normal  # theta1, given the shape
    diagonal: Point  # of the lower Cholesky factor of the precision
    below: Point  # its entries (1, 0), (2, 0) and (2, 1)
    pull: Point  # the way to the normal's mean, whitened by that factor


@summing
def _sum_slopes(day: Array, cases: Array, weight: Array, shape: Point, free: bool, stages: Array, out: Array) -> None:
    """Sum the curve's three slopes a, b and c times the curve, times the counts, and times each other."""
    theta2, theta3, log_xi = shape
    small, softplus, curve, power = stages[0], stages[1], stages[2], math.exp(-log_xi)
    ah = bh = ch = ay = by = cy = aa = ab = ac = bb = bc = cc = 0.0
    for k in range(day.size):
        lag, height = day[k] - theta3, weight[k] * curve[k]
        rising = power * (1.0 if log_xi > theta2 * lag else small[k]) / (1.0 + small[k])
        a, b, c = height * rising * lag, -height * rising * theta2, height * free * (softplus[k] * power - rising)
        ah, bh, ch = ah + a * curve[k], bh + b * curve[k], ch + c * curve[k]
        ay, by, cy = ay + a * cases[k], by + b * cases[k], cy + c * cases[k]
        aa, ab, ac, bb, bc, cc = aa + a * a, ab + a * b, ac + a * c, bb + b * b, bc + b * c, cc + c * c
    for k, total in enumerate((ah, bh, ch, ay, by, cy, aa, ab, ac, bb, bc, cc)):
        out[k] = total


@kernel
def _linearise(data: Data, prior: Prior, i: int, shape: Point, stages: Array, sums: Array) -> Projection:
    """Return the projection, and write the sums. Those pass over lost periods, which only blunts the proposal."""
    n, shape = padded_rows(data, i), (shape[0], shape[1], curve_log_xi(prior, shape[2]))
    peak = fill_stages(data.day[i], n, shape[0], shape[1], shape[2], stages[0], stages[1], stages[2])
    projection = regress_on(data, i, stages[2], peak)
    _sum_slopes(data.day[i, :n], data.cases[i], data.weight[i], shape, prior.free_xi, stages, sums)
    return projection


@kernel
def _approximate(
    shape: Point, projection: Projection, sums: Array, noise: float, priors: tuple[Normal, Normal, Normal]
) -> _Local:
    _, height, squares, peak = projection
    variance = 1.0 / (1.0 / priors[0].variance + peak * peak * squares / noise)
    size = Normal(variance * (priors[0].mean / priors[0].variance + peak * height * squares / noise), variance)
    # The means of the curve's height and of its square, and the share of the slopes that theta1 takes up.
    first, taken = size.mean * peak / noise, variance * peak * peak / noise
    second = first * size.mean * peak + taken

    misses = shape[0] - priors[1].mean, shape[1] - priors[2].mean, shape[2] + 1.0  # xi's density peaks at exp(-1)
    held = 1.0 / priors[1].variance, 1.0 / priors[2].variance
    log_density = log_normal_marginal(projection, noise, priors[0].mean, priors[0].variance)
    log_density -= 0.5 * (misses[0] ** 2 * held[0] + misses[1] ** 2 * held[1] + misses[2] ** 2)

    ah, bh, ch = sums[0], sums[1], sums[2]
    l00 = math.sqrt(max(second * (sums[6] - taken * ah * ah), 0.0) + held[0])
    l10, l20 = second * (sums[7] - taken * ah * bh) / l00, second * (sums[8] - taken * ah * ch) / l00
    l11 = math.sqrt(max(second * (sums[9] - taken * bh * bh) - l10 * l10, 0.0) + held[1])
    l21 = (second * (sums[10] - taken * bh * ch) - l10 * l20) / l11
    l22 = math.sqrt(max(second * (sums[11] - taken * ch * ch) - l20 * l20 - l21 * l21, 0.0) + 1.0)
    a = (first * sums[3] - second * ah - misses[0] * held[0]) / l00
    b = (first * sums[4] - second * bh - misses[1] * held[1] - l10 * a) / l11
    c = (first * sums[5] - second * ch - misses[2] - l20 * a - l21 * b) / l22
    return _Local(log_density, size, (l00, l11, l22), (l10, l20, l21), (a, b, c))


@inlined
def _draw_step(local: _Local, overshoot: float, free: bool, rng: Generator) -> Point:
    reach, scatter = 1.0 - overshoot, math.sqrt(1.0 - overshoot**2)
    c = (reach * local.pull[2] + scatter * rng.standard_normal()) / local.diagonal[2] if free else 0.0
    b = (reach * local.pull[1] + scatter * rng.standard_normal() - local.below[2] * c) / local.diagonal[1]
    a = reach * local.pull[0] + scatter * rng.standard_normal() - local.below[0] * b - local.below[1] * c
    return a / local.diagonal[0], b, c


@inlined
def _log_proposal(local: _Local, step: Point, overshoot: float) -> float:
    """Return the log density of a step. A fixed xi adds the same to both directions."""
    reach, diagonal, below = 1.0 - overshoot, local.diagonal, local.below
    a = diagonal[0] * step[0] + below[0] * step[1] + below[1] * step[2] - reach * local.pull[0]
    b = diagonal[1] * step[1] + below[2] * step[2] - reach * local.pull[1]
    c = diagonal[2] * step[2] - reach * local.pull[2]
    return math.log(diagonal[0] * diagonal[1] * diagonal[2]) - 0.5 * (a * a + b * b + c * c) / (1.0 - overshoot**2)


@kernel
def linearise_all(data: Data, prior: Prior, state: State, work: Work, weak: Array) -> None:
    """Make ready to move the weak regions. It lasts until another move changes their shapes."""
    for i in range(weak.size):
        if weak[i]:
            shape = state.theta[1, i], state.theta[2, i], state.theta[3, i]
            _linearise(data, prior, i, shape, work.stages, work.slopes[i])


@kernel
def move_all(data: Data, prior: Prior, state: State, left: LeftOut, work: Work, weak: Array, rng: Generator) -> None:
    """Move each weak region's shape, and then its theta1."""
    overshoot, spare = _WITH_FREE_XI if prior.free_xi else _OVERSHOOT, work.slopes[-1]
    for i in range(weak.size):
        if not weak[i]:
            continue
        priors = expected(state, left, 0, i), expected(state, left, 1, i), expected(state, left, 2, i)
        shape = state.theta[1, i], state.theta[2, i], state.theta[3, i]
        here = _approximate(shape, stored(state, i), work.slopes[i], state.noise[i], priors)
        size, score = here.size, (state.theta[0, i] - here.size.mean) / math.sqrt(here.size.variance)

        step = _draw_step(here, overshoot, prior.free_xi, rng)
        log_factor = math.log1p(step[2])
        proposed = shape[0] + step[0], shape[1] + step[1], shape[2] + log_factor
        if math.isfinite(proposed[0] * proposed[1]) and abs(proposed[2]) < 100.0:
            projection = _linearise(data, prior, i, proposed, work.stages, spare)
            there = _approximate(proposed, projection, spare, state.noise[i], priors)
            back = -step[0], -step[1], -step[2] / (1.0 + step[2])
            hastings = _log_proposal(there, back, overshoot) - _log_proposal(here, step, overshoot) - log_factor
            if rng.standard_exponential() > here.log_density - there.log_density - hastings:
                move(state, i, proposed[0], proposed[1], proposed[2], projection)
                follow(left, 1, i, step[0])
                follow(left, 2, i, step[1])
                size = there.size
                for k in range(_SUMS):
                    work.slopes[i, k] = spare[k]

        score = _OVERSHOOT * score + math.sqrt(1.0 - _OVERSHOOT**2) * rng.standard_normal()
        theta1 = size.mean + score * math.sqrt(size.variance)
        follow(left, 0, i, theta1 - state.theta[0, i])
        state.theta[0, i] = theta1
