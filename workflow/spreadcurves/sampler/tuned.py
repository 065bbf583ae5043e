"""The default sampler: theta1 is integrated out, and (theta2, theta3, log xi) move as one block."""

import math

from numpy.random import Generator

from . import conjugate, horseshoe, mixture
from .adaptation import Proposals
from .coordinates import Point, curve_log_xi, from_rates, to_rates
from .jit import entry, inlined, kernel
from .likelihood import Projection, log_marginal, log_prior, move, project, refresh, stored
from .slide import slide
from .state import Array, Data, Prior, State, Trace

_WALK_EVERY = 2
_RESTART_EVERY = 4
_BLOCK_EVERY = 4
_SEARCH_ACCEPTANCE = 0.3


@inlined
def _log_target(prior: Prior, state: State, i: int, shape: Point, projection: Projection) -> float:
    total = log_marginal(prior, state, i, projection) - 0.5 * shape[2] ** 2
    return total + log_prior(prior, state, i, 1, shape[0]) + log_prior(prior, state, i, 2, shape[1])


@inlined
def _locate(prior: Prior, state: State, i: int, anchor: float) -> tuple[Point, float]:
    """Return region i's position in the rate coordinates, and its log density."""
    shape = state.theta[1, i], state.theta[2, i], state.theta[3, i]
    log_g, log_d = to_rates(shape[0], shape[1], curve_log_xi(prior, shape[2]), anchor)
    return (log_g, log_d, shape[2]), _log_target(prior, state, i, shape, stored(state, i))


@inlined
def _attempt(data: Data, prior: Prior, state: State, i: int, point: Point, anchor: float, needed: float) -> float:
    """Return the log density at a point, and move there if it exceeds `needed`."""
    sign = math.copysign(1.0, state.theta[1, i])
    theta2, theta3 = from_rates(point[0], point[1], curve_log_xi(prior, point[2]), anchor, sign)
    if not (math.isfinite(theta2 * theta3) and abs(point[2]) < 100.0):
        return -math.inf
    projection = project(data, prior, i, theta2, theta3, point[2], state.curve)
    target = _log_target(prior, state, i, (theta2, theta3, point[2]), projection)
    if target > needed:
        move(state, i, theta2, theta3, point[2], projection)
    return target


@inlined
def _restart(data: Data, prior: Prior, state: State, i: int, rng: Generator) -> None:
    """Propose from the prior: it suits a region whose data say little, and lets theta2 change sign."""
    theta2 = state.centre[1, i] + math.sqrt(state.spread[1]) * rng.standard_normal()
    theta3 = state.centre[2, i] + math.sqrt(state.spread[2]) * rng.standard_normal()
    log_xi = rng.standard_normal()
    projection = project(data, prior, i, theta2, theta3, log_xi, state.curve)
    loss = log_marginal(prior, state, i, stored(state, i)) - log_marginal(prior, state, i, projection)
    if rng.standard_exponential() > loss:
        move(state, i, theta2, theta3, log_xi, projection)


@kernel
def _reshape(data: Data, prior: Prior, state: State, i: int, anchor: float, rng: Generator) -> None:
    """Move xi with g and the growth still to come, log(theta1 / f(anchor)), both held.

    A region growing exponentially in M1's box fixes little else, and log d then has a very long tail.
    """
    here, target = _locate(prior, state, i, anchor)
    z, step = here[2] + here[0] - here[1], rng.standard_normal()
    old = max(z, 0.0) + math.log1p(math.exp(-abs(z)))  # xi times the growth to come
    new = old * math.exp(step)
    log_d = here[0] + here[2] + step - new - math.log(-math.expm1(-new))
    log_jacobian = step + math.log(math.expm1(-old) / math.expm1(-new))
    _attempt(
        data,
        prior,
        state,
        i,
        (here[0], log_d, here[2] + step),
        anchor,
        target - log_jacobian - rng.standard_exponential(),
    )


@inlined
def _update_shape(
    data: Data, prior: Prior, state: State, proposals: Proposals, i: int, walk: bool, rng: Generator
) -> None:
    """Make independent jumps from the region's mixture, then perhaps one step shaped by the nearest component."""
    anchor, rows = proposals.anchor[i], proposals.mixture[i]
    here, target = _locate(prior, state, i, anchor)
    density = mixture.density(rows, here)
    for step in range(proposals.jumps[i] + walk):
        if step < proposals.jumps[i]:
            there = mixture.draw(rows, rng)
            new_density = mixture.density(rows, there)
            hastings = density / new_density
        else:
            row = rows[mixture.pick(rows, here, rng)]
            there = mixture.displace(row, here, 1.6 * rng.random(), rng)
            new_density = mixture.density(rows, there)
            hastings = (
                mixture.component_density(row, there) / mixture.component_density(row, here) * density / new_density
            )
        needed = target - math.log(hastings) - rng.standard_exponential()
        new_target = _attempt(data, prior, state, i, there, anchor, needed)
        if new_target > needed:
            here, target, density = there, new_target, new_density


@kernel
def _update_regression(data: Data, prior: Prior, state: State, row: int, block: bool, rng: Generator) -> None:
    conjugate.draw_intercept(prior, state, row, rng)
    if data.design.shape[0]:
        horseshoe.update_pairs(data, state, row, rng)
        horseshoe.trade_scales(state, row, rng)
        if block:
            horseshoe.update_block(data, prior, state, row, rng)
    conjugate.draw_spread(prior, state, row, rng)


@kernel
def _sweep(data: Data, prior: Prior, state: State, proposals: Proposals, count: int, rng: Generator) -> None:
    """Update everything once. Moves that integrate theta1 out come before it is drawn again."""
    for row in range(3 if prior.pooled else 0):
        _update_regression(data, prior, state, row, count % _BLOCK_EVERY == row, rng)
        for _ in range(proposals.rounds[row]):
            if row:
                slide(data, prior, state, row, proposals.lines[row - 1], rng)
            _update_regression(data, prior, state, row, True, rng)
    for i in range(state.noise.size):
        if prior.pooled and count % _RESTART_EVERY == 1:
            _restart(data, prior, state, i, rng)
        elif not prior.pooled and prior.free_xi and count % _WALK_EVERY == 1:
            _reshape(data, prior, state, i, proposals.anchor[i], rng)
        _update_shape(data, prior, state, proposals, i, count % _WALK_EVERY == 0, rng)
        conjugate.draw_final_size(prior, state, i, rng)
    conjugate.draw_noise(data, prior, state, rng)


@entry
def advance(
    data: Data, prior: Prior, state: State, proposals: Proposals, trace: Trace, thin: int, rng: Generator
) -> None:
    """Fill the trace, `thin` sweeps to a draw. The proposals are only read, so this is a fixed Markov kernel."""
    refresh(data, prior, state)
    for draw in range(trace.theta.shape[0]):
        for sweep in range(thin):
            _sweep(data, prior, state, proposals, draw * thin + sweep, rng)
        conjugate.record(state, trace, draw)


@entry
def search(
    data: Data, prior: Prior, state: State, anchors: Array, steps: Array, trace: Trace, thin: int, rng: Generator
) -> None:
    """Open the warm-up with robust adaptive Metropolis (Vihola 2012), holding the regressions still.

    `steps`, shaped (N, 3, 3), is each region's proposal factor. It changes with every step, so these
    draws serve only to learn the proposals.
    """
    refresh(data, prior, state)
    for draw in range(trace.theta.shape[0]):
        gain = 1.0 / (1.0 + draw * thin / 150.0)
        for i in range(state.noise.size):
            here, target = _locate(prior, state, i, anchors[i])
            factor = steps[i]
            for _ in range(thin):
                u = rng.standard_normal(), rng.standard_normal(), rng.standard_normal()
                a = factor[0, 0] * u[0] + factor[0, 1] * u[1] + factor[0, 2] * u[2]
                b = factor[1, 0] * u[0] + factor[1, 1] * u[1] + factor[1, 2] * u[2]
                c = factor[2, 0] * u[0] + factor[2, 1] * u[1] + factor[2, 2] * u[2]
                there = here[0] + a, here[1] + b, here[2] + c
                needed = target - rng.standard_exponential()
                new_target = _attempt(data, prior, state, i, there, anchors[i], needed)
                chance = math.exp(min(new_target - target, 0.0)) if new_target > -math.inf else 0.0
                if new_target > needed:
                    here, target = there, new_target
                stretch = math.expm1(gain * (chance - _SEARCH_ACCEPTANCE)) / (u[0] ** 2 + u[1] ** 2 + u[2] ** 2)
                for k in range(3):
                    factor[0, k] += stretch * a * u[k]
                    factor[1, k] += stretch * b * u[k]
                    factor[2, k] += stretch * c * u[k]
            conjugate.draw_final_size(prior, state, i, rng)
        conjugate.draw_noise(data, prior, state, rng)
        conjugate.record(state, trace, draw)
