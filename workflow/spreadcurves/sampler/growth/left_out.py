"""What a regression expects of one region, given the other regions, with alpha and beta integrated out.

Regions that move under these priors take the fitted regression along, which they cannot while beta is held. The
formulas are those of leave-one-out residuals, kept up to date at a cost of one short vector a move.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .. import regression
from ..jit import inlined, kernel
from ..state import Data, Prior, State, padded
from ..vectormath import dot

_LEAST_FREEDOM = 1e-6  # below this, rounding would show in the priors


class Normal(NamedTuple):
    """A region's prior for one of theta1, theta2 and theta3."""

    mean: float
    variance: float


class LeftOut(NamedTuple):
    """Scratch for the three regressions; m is the side of their systems."""

    integrated: Array  # (3,) false where the priors are the plain ones, given alpha and beta
    factor: Array  # (m, padded(m + 1 + N))
    loadings: Array  # (3, N, m) how each region enters the whitened fit
    fit: Array  # (3, m)
    freedom: Array  # (3, N) one less each region's leverage
    intercept: Array  # (3,) the mean of alpha given theta, less its present value
    share: Array  # (3,) each region's weight in that mean


def blank_left_out(regions: int, side: int) -> LeftOut:
    """Return the scratch space."""
    shapes = (side, padded(side + 1 + regions)), (3, regions, side), (3, side), (3, regions), (3,), (3,)
    return LeftOut(np.zeros(3, dtype=bool), *map(np.zeros, shapes))


@kernel
def integrate(data: Data, prior: Prior, state: State, left: LeftOut, row: int) -> None:
    """Integrate out a row's alpha and beta. They are stale from the first move until they are drawn again."""
    regions, side, by_covariate = state.noise.size, left.fit.shape[1], regression.by_covariate(state)
    regression.form_system(data, state, row)
    regression.form_side(data, state, row)
    for j in range(side):
        columns = left.factor[j, side + 1 :]
        for i in range(regions):
            columns[i] = state.local[row, j] * data.design[j, i] if by_covariate else 1.0 * (i == j)
    regression.factorise(state, state.tau[row], left.factor)

    scale = state.tau[row] if by_covariate else 1.0
    weight = state.spread[row] * prior.alpha_precision[row]  # of alpha's prior, in regions
    total, left.share[row] = weight * (prior.alpha_mean[row] - state.alpha[row]), 1.0 / (regions + weight)
    for j in range(side):
        left.fit[row, j] = scale * left.factor[j, side]
    left.integrated[row] = True
    for i in range(regions):
        loadings = left.loadings[row, i]
        for j in range(side):
            loadings[j] = scale * left.factor[j, side + 1 + i]
        squares = dot(loadings, loadings, side)
        left.freedom[row, i] = (1.0 - squares if by_covariate else squares) - left.share[row]
        left.integrated[row] &= left.freedom[row, i] > _LEAST_FREEDOM
        total += state.theta[row, i] - state.alpha[row]
    left.intercept[row] = total * left.share[row]


@inlined
def expected(state: State, left: LeftOut, row: int, i: int) -> Normal:
    """Return region i's prior."""
    if not left.integrated[row]:
        return Normal(state.centre[row, i], state.spread[row])
    residual = dot(left.loadings[row, i], left.fit[row], left.fit.shape[1])
    if regression.by_covariate(state):
        residual = state.theta[row, i] - state.alpha[row] - residual
    freedom = left.freedom[row, i]
    return Normal(state.theta[row, i] - (residual - left.intercept[row]) / freedom, state.spread[row] / freedom)


@inlined
def follow(left: LeftOut, row: int, i: int, change: float) -> None:
    """Allow for a change in theta[row, i]."""
    if left.integrated[row]:
        left.intercept[row] += change * left.share[row]
        fit, loadings = left.fit[row], left.loadings[row, i]
        for j in range(fit.size):
            fit[j] += change * loadings[j]
