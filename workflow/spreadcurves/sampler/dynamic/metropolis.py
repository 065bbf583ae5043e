"""The sampler of the `dynamic` model: Metropolis on the pooled parameters, with every state integrated out."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ..jit import entry, kernel
from . import kalman

_PROPOSAL_FREEDOM = 8.0
_SWEEPS_A_MOVE, _WALK_EVERY = 2, 4


class Problem(NamedTuple):
    """The reports, and normal priors on each parameter's log, or its logit where it lies below 1."""

    reports: Array  # (steps, blocks, kalman.REPORT_SIZE)
    mean: Array
    sd: Array
    below_one: Array


class Trace(NamedTuple):
    """Room for one chain's draws; the first axis is the draw."""

    position: Array  # (draws, parameters) on the priors' scale
    common: Array  # (draws,) the regions' mean growth at the end
    regions: Array  # (draws, 4, N) level, growth, volatility, noise


@kernel
def _log_posterior(problem: Problem, position: Array, parameters: Array, state: Array) -> kalman.Common:
    log_prior = 0.0
    for j in range(position.size):
        log_prior -= 0.5 * ((position[j] - problem.mean[j]) / problem.sd[j]) ** 2
        value = math.exp(position[j])
        parameters[j] = value / (1.0 + value) if problem.below_one[j] else value
    common = kalman.run_filter(problem.reports, parameters, state)
    return kalman.Common(common.log_likelihood + log_prior, common.growth, common.variance)


@kernel
def _draw_regions(state: Array, pooled: float, pooling: float, out: Array, rng: Generator) -> None:
    """Draw each region's class, variance, level and growth from the filter's last state."""
    for i in range(out.shape[1]):
        s, k, left = state[i // kalman.WIDTH], i % kalman.WIDTH, rng.random()
        for _ in range(kalman.CLASSES - 1):
            left -= s[kalman.CHANCE + k]
            k += kalman.WIDTH * (left > 0.0)
        sd = math.sqrt(
            kalman.own_variance(s, k, pooled, pooling) * 0.5 * kalman.FREEDOM / rng.standard_gamma(0.5 * kalman.FREEDOM)
        )
        root, z = math.sqrt(s[kalman.LL + k]), rng.standard_normal()
        slope = s[kalman.LG + k] / root
        rest = math.sqrt(max(s[kalman.GG + k] - slope * slope, 0.0))
        out[0, i] = s[kalman.LEVEL + k] + sd * root * z
        out[1, i] = s[kalman.GROWTH + k] + sd * (slope * z + rest * rng.standard_normal())
        out[2, i], out[3, i] = sd, sd * math.sqrt(s[kalman.NOISE + k])


@kernel
def _log_proposal(whitened: Array) -> float:
    squares = 0.0
    for value in whitened:
        squares += value * value
    return -0.5 * (_PROPOSAL_FREEDOM + whitened.size) * math.log1p(squares / _PROPOSAL_FREEDOM)


@entry
def log_densities(problem: Problem, positions: Array, out: Array) -> None:
    """Write the log posterior of each row of positions."""
    parameters, state = np.empty(positions.shape[1]), np.empty((problem.reports.shape[1], kalman.STATE_SIZE))
    for k in range(out.size):
        out[k] = _log_posterior(problem, positions[k], parameters, state).log_likelihood


@entry
def advance(
    problem: Problem, whitened: Array, centre: Array, factor: Array, trace: Trace, thin: int, rng: Generator
) -> None:
    """Fill the trace from the position centre + factor @ whitened.

    Every second sweep moves the pooled parameters: by an independent Student t proposal, or now and then by a
    random-walk step of a random size. That is about as often as the default target for the ESS needs.
    """
    size = whitened.size
    trial, positions, parameters = np.empty(size), np.empty((2, size)), np.empty((2, size))
    states = np.empty((2, problem.reports.shape[1], kalman.STATE_SIZE))
    held, current = 0, kalman.Common(-math.inf, 0.0, 0.0)
    for sweep in range(-1, trace.common.size * thin):  # sweep -1 only evaluates the start
        if sweep < 0 or sweep % _SWEEPS_A_MOVE == 0:
            jump, spare = sweep >= 0 and (sweep // _SWEEPS_A_MOVE + 1) % _WALK_EVERY > 0, 1 - held
            if jump:
                scale = math.sqrt(0.5 * _PROPOSAL_FREEDOM / rng.standard_gamma(0.5 * _PROPOSAL_FREEDOM))
            else:
                scale = rng.random() ** 2 if sweep >= 0 else 0.0
            for j in range(size):
                trial[j] = scale * rng.standard_normal() + (0.0 if jump else whitened[j])
                positions[spare, j] = centre[j]
                for k in range(j + 1):
                    positions[spare, j] += factor[j, k] * trial[k]
            proposed = _log_posterior(problem, positions[spare], parameters[spare], states[spare])
            log_ratio = proposed.log_likelihood - current.log_likelihood
            if jump:
                log_ratio += _log_proposal(whitened) - _log_proposal(trial)
            if sweep < 0 or rng.standard_exponential() > -log_ratio:
                held, current = spare, proposed
                for j in range(size):
                    whitened[j] = trial[j]
        if sweep >= 0 and (sweep + 1) % thin == 0:
            draw = sweep // thin
            for j in range(size):
                trace.position[draw, j] = positions[held, j]
            trace.common[draw] = current.growth
            _draw_regions(states[held], current.variance, parameters[held, kalman.POOLING], trace.regions[draw], rng)
