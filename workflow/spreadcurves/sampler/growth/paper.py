"""The nine-step Gibbs sampler of Lee, Lei and Mallick (2020), appendix S3. Nothing in it adapts."""

import math

from numpy.random import Generator

from ...arrays import Array
from .. import conjugate, regression
from ..jit import entry, kernel
from ..likelihood import log_prior, move, project, refresh, squared_error, stored
from ..state import Data, Prior, State, Trace

_SHRINKS = 100  # a bracket that shrank this often is a point; the chain then stays where it is
_STEPS_OUT = 32


@kernel
def _metropolis(data: Data, prior: Prior, state: State, i: int, row: int, step: float, rng: Generator) -> None:
    """Step 2: a Gaussian random walk on theta2 (row 1) or theta3 (row 2)."""
    theta1, current, log_xi = state.theta[0, i], state.theta[row, i], state.theta[3, i]
    proposed = current + step * rng.standard_normal()
    theta2 = proposed if row == 1 else state.theta[1, i]
    theta3 = proposed if row == 2 else state.theta[2, i]
    projection = project(data, prior, i, theta2, theta3, log_xi, state.curve)
    log_ratio = 0.5 * (squared_error(stored(state, i), theta1) - squared_error(projection, theta1)) / state.noise[i]
    log_ratio += log_prior(prior, state, i, row, proposed) - log_prior(prior, state, i, row, current)
    if rng.standard_exponential() > -log_ratio:
        move(state, i, theta2, theta3, log_xi, projection)


@kernel
def _elliptical_slice(data: Data, prior: Prior, state: State, i: int, rng: Generator) -> None:
    """Step 3: log xi, whose prior is standard normal (Murray, Adams and MacKay 2010)."""
    theta1, theta2, theta3 = state.theta[0, i], state.theta[1, i], state.theta[2, i]
    other = rng.standard_normal()
    limit = squared_error(stored(state, i), theta1) + 2.0 * state.noise[i] * rng.standard_exponential()
    angle = 2.0 * math.pi * rng.random()
    low, high = angle - 2.0 * math.pi, angle
    for _ in range(_SHRINKS):
        log_xi = state.theta[3, i] * math.cos(angle) + other * math.sin(angle)
        projection = project(data, prior, i, theta2, theta3, log_xi, state.curve)
        if squared_error(projection, theta1) < limit:
            move(state, i, theta2, theta3, log_xi, projection)
            return
        if angle > 0.0:
            high = angle
        else:
            low = angle
        angle = low + (high - low) * rng.random()


@kernel
def _log_scale_density(log_scale: float, count: int, squares: float) -> float:
    variance = math.exp(2.0 * log_scale)
    return (1 - count) * log_scale - 0.5 * squares / variance - math.log1p(variance)


@kernel
def _slice_scale(scale: float, count: int, squares: float, rng: Generator) -> float:
    """Steps 7 and 8: the half-Cauchy scale of `count` normal values, by stepping out (Neal 2003)."""
    start, width = math.log(scale), 2.0
    level = _log_scale_density(start, count, squares) - rng.standard_exponential()
    low = start - width * rng.random()
    high = low + width
    leftwards = int(_STEPS_OUT * rng.random())
    for _ in range(leftwards):
        if _log_scale_density(low, count, squares) <= level:
            break
        low -= width
    for _ in range(_STEPS_OUT - 1 - leftwards):
        if _log_scale_density(high, count, squares) <= level:
            break
        high += width
    for _ in range(_SHRINKS):
        trial = low + (high - low) * rng.random()
        if _log_scale_density(trial, count, squares) > level:
            return math.exp(trial)
        if trial > start:
            high = trial
        else:
            low = trial
    return scale


@kernel
def _update_regression(data: Data, prior: Prior, state: State, row: int, rng: Generator) -> None:
    """Steps 5 to 9."""
    covariates = data.design.shape[0]
    conjugate.draw_intercept(prior, state, row, rng)
    if covariates:
        regression.form_system(data, state, row)
        regression.form_side(data, state, row)
        regression.factorise(state, state.tau[row], state.factors[0])
        regression.draw_coefficients(data, state, row, state.factors[0], rng)
        total = 0.0
        for j in range(covariates):
            square = state.beta[row, j] ** 2 / state.spread[row]
            state.local[row, j] = _slice_scale(state.local[row, j], 1, square / state.tau[row] ** 2, rng)
            total += square / state.local[row, j] ** 2
        state.tau[row] = _slice_scale(state.tau[row], covariates, total, rng)
    conjugate.draw_spread(prior, state, row, rng)


@entry
def advance(data: Data, prior: Prior, state: State, steps: Array, trace: Trace, thin: int, rng: Generator) -> None:
    """Fill the trace, `thin` sweeps to a draw; `steps` are the proposal sds of theta2 and theta3."""
    refresh(data, prior, state)
    for draw in range(trace.theta.shape[0]):
        for _ in range(thin):
            for i in range(state.noise.size):
                conjugate.draw_final_size(prior, state, i, rng)
                for row in range(1, 3):
                    _metropolis(data, prior, state, i, row, steps[row - 1], rng)
                if prior.free_xi:
                    _elliptical_slice(data, prior, state, i, rng)
            conjugate.draw_noise(data, prior, state, rng)
            for row in range(3 if prior.pooled else 0):
                _update_regression(data, prior, state, row, rng)
        conjugate.record(state, trace, draw)
