"""The closed-form conditionals of appendix S3 (steps 1, 4, 5 and 9), used by both samplers."""

import math

from numpy.random import Generator

from .jit import inlined, kernel
from .likelihood import squared_error, stored
from .state import Data, Prior, State, Trace
from .truncated import draw_fraction


@kernel
def inverse_gamma(shape: float, rate: float, rng: Generator) -> float:
    """Draw from the inverse gamma distribution."""
    return rate / rng.standard_gamma(shape)


@inlined
def draw_final_size(prior: Prior, state: State, i: int, rng: Generator) -> None:
    """Step 1: theta1 is normal, or in M1 normal within the box."""
    _, height, squares, peak = stored(state, i)
    information = squares / state.noise[i]
    if prior.pooled:
        precision = peak * peak * information + 1.0 / state.spread[0]
        mean = (peak * height * information + state.centre[0, i] / state.spread[0]) / precision
        state.theta[0, i] = mean + rng.standard_normal() / math.sqrt(precision)
    else:
        root = math.sqrt(information)
        lower, span = prior.lower[0, i], prior.upper[0, i] - prior.lower[0, i]
        state.theta[0, i] = lower + span * draw_fraction((lower * peak - height) * root, span * peak * root, rng)


@kernel
def draw_noise(data: Data, prior: Prior, state: State, rng: Generator) -> None:
    """Step 4: one variance for all regions, or in M1 one for each."""
    regions = state.noise.size
    group = regions if prior.pooled else 1
    for first in range(0, regions, group):
        shape, rate = prior.noise_shape, prior.noise_rate[first]
        for i in range(first, first + group):
            shape += 0.5 * data.reports[i]
            rate += 0.5 * squared_error(stored(state, i), state.theta[0, i])
        variance = inverse_gamma(shape, rate, rng)
        for i in range(first, first + group):
            state.noise[i] = variance


@kernel
def draw_intercept(prior: Prior, state: State, row: int, rng: Generator) -> None:
    """Step 5: the intercept of one regression."""
    regions = state.noise.size
    total = 0.0
    for i in range(regions):
        total += state.theta[row, i] - state.centre[row, i] + state.alpha[row]
    precision = regions / state.spread[row] + prior.alpha_precision[row]
    mean = (total / state.spread[row] + prior.alpha_precision[row] * prior.alpha_mean[row]) / precision
    shift = mean + rng.standard_normal() / math.sqrt(precision) - state.alpha[row]
    state.alpha[row] += shift
    for i in range(regions):
        state.centre[row, i] += shift


@kernel
def draw_spread(prior: Prior, state: State, row: int, rng: Generator) -> None:
    """Step 9: the variance of one regression, given its coefficients."""
    regions, covariates = state.noise.size, state.beta.shape[1]
    squares = 0.0
    for i in range(regions):
        squares += (state.theta[row, i] - state.centre[row, i]) ** 2
    for j in range(covariates):
        squares += (state.beta[row, j] / (state.tau[row] * state.local[row, j])) ** 2
    shape = prior.spread_shape + 0.5 * (regions + covariates)
    state.spread[row] = inverse_gamma(shape, prior.spread_rate[row] + 0.5 * squares, rng)


@kernel
def record(state: State, trace: Trace, draw: int) -> None:
    """Copy the state into the trace."""
    for row in range(4):
        for i in range(state.noise.size):
            trace.theta[draw, row, i] = state.theta[row, i]
    for i in range(trace.noise.shape[1]):
        trace.noise[draw, i] = state.noise[i]
    for row in range(3):
        trace.alpha[draw, row] = state.alpha[row]
        trace.spread[draw, row] = state.spread[row]
        trace.tau[draw, row] = state.tau[row]
        for j in range(state.beta.shape[1]):
            trace.beta[draw, row, j] = state.beta[row, j]
            trace.local[draw, row, j] = state.local[row, j]
