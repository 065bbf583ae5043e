"""The opening of the warm-up: find each region's posterior and its rough shape, with the regressions held still.

Nothing here is a valid Markov kernel. Its draws serve only to learn the first proposals.
"""

import math

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from .. import conjugate
from ..jit import entry, kernel
from ..likelihood import refresh
from ..linear import cholesky, solve_lower, solve_upper
from ..state import PADDING, Data, Prior, State, Trace
from ..vectormath import dot
from .coordinates import curve_log_xi, from_rates
from .target import attempt, locate

_CLIMBS = 24
_HALVINGS = 10
_NUDGE = 1e-6
_ACCEPTANCE = 0.3


@kernel
def _probe(
    data: Data, prior: Prior, state: State, i: int, point: tuple[float, float, float], anchor: float, needed: float
) -> float:
    """Call `attempt` out of line, so that it is compiled once here."""
    return attempt(data, prior, state, i, point, anchor, needed)


@kernel
def _climb(data: Data, prior: Prior, state: State, i: int, anchor: float, fitted: Array, system: Array) -> None:
    """Take one Gauss-Newton step uphill, and leave the curvature's Cholesky factor in system[:3]."""
    here, n, step = locate(prior, state, i, anchor)[0], data.rows[i], system[3]
    target = 0.0
    for k in range(-1, 3):  # row k of `fitted` is the change along coordinate k; the last row is the base
        point = here[0] + _NUDGE * (k == 0), here[1] + _NUDGE * (k == 1), here[2] + _NUDGE * (k == 2)
        value = _probe(data, prior, state, i, point, anchor, math.inf)
        height = dot(state.curve, data.cases[i], n) / (dot(state.curve, state.curve, n) + 1e-300)
        for day in range(n):
            fitted[k, day] = height * state.curve[day] / math.sqrt(state.noise[i])
        shape = from_rates(point[0], point[1], curve_log_xi(prior, point[2]), anchor, 1.0)
        for row in range(2):
            fitted[k, n + row] = shape[row] / math.sqrt(state.spread[row + 1]) * prior.pooled
        if k < 0:
            target = value
            continue
        step[k] = (value - target) / _NUDGE
        for day in range(n + 2):
            fitted[k, day] = (fitted[k, day] - fitted[3, day]) / _NUDGE
        for j in range(k + 1):
            system[j, k] = system[k, j] = dot(fitted[k], fitted[j], n + 2) + (k == j)
    cholesky(system, 3, 1.0)
    solve_lower(system.T, step, 3)
    solve_upper(system, step, 3)
    scale = 1.0 / max(1.0, abs(step[0]), abs(step[1]), abs(step[2]))
    for _ in range(_HALVINGS):
        there = here[0] + scale * step[0], here[1] + scale * step[1], here[2] + scale * step[2]
        if _probe(data, prior, state, i, there, anchor, target) > target:
            return
        scale /= 2.0


@kernel
def _explore(
    data: Data, prior: Prior, state: State, i: int, anchor: float, factor: Array, gain: float, rng: Generator
) -> None:
    """Take a step of robust adaptive Metropolis (Vihola 2012), which reshapes the proposal's factor."""
    here, target = locate(prior, state, i, anchor)
    u = rng.standard_normal(), rng.standard_normal(), rng.standard_normal()
    a = factor[0, 0] * u[0] + factor[1, 0] * u[1] + factor[2, 0] * u[2]
    b = factor[0, 1] * u[0] + factor[1, 1] * u[1] + factor[2, 1] * u[2]
    c = factor[0, 2] * u[0] + factor[1, 2] * u[1] + factor[2, 2] * u[2]
    there = here[0] + a, here[1] + b, here[2] + c
    new_target = _probe(data, prior, state, i, there, anchor, target - rng.standard_exponential())
    chance = math.exp(min(new_target - target, 0.0)) if new_target > -math.inf else 0.0
    stretch = math.expm1(gain * (chance - _ACCEPTANCE)) / (u[0] ** 2 + u[1] ** 2 + u[2] ** 2)
    for k in range(3):
        factor[k, 0] += stretch * a * u[k]
        factor[k, 1] += stretch * b * u[k]
        factor[k, 2] += stretch * c * u[k]


@entry
def search(data: Data, prior: Prior, state: State, anchors: Array, trace: Trace, thin: int, rng: Generator) -> None:
    """Climb from the start to a mode, then fill the trace with a random walk shaped by the curvature there."""
    regions = state.noise.size
    fitted, system, factors = np.empty((4, data.day.shape[1] + 2)), np.zeros((4, PADDING)), np.empty((regions, 3, 3))
    refresh(data, prior, state)
    for climb in range(_CLIMBS):
        for i in range(regions):
            _climb(data, prior, state, i, anchors[i], fitted, system)
            conjugate.draw_final_size(prior, state, i, rng)
            for k in range(3):
                for j in range(3):
                    factors[i, k, j] = j == k
                if math.isfinite(system[2, 2]):
                    solve_upper(system, factors[i, k], 3)
        if climb >= _CLIMBS // 3:
            conjugate.draw_noise(data, prior, state, rng)
    for draw in range(trace.theta.shape[0]):
        for i in range(regions):
            for _ in range(thin):
                _explore(data, prior, state, i, anchors[i], factors[i], 0.5, rng)
            conjugate.draw_final_size(prior, state, i, rng)
        conjugate.draw_noise(data, prior, state, rng)
        conjugate.record(state, trace, draw)
