"""The default sampler: theta1 is integrated out, and (theta2, theta3, log xi) move as one block."""

import math

from numpy.random import Generator

from .. import conjugate, horseshoe
from ..jit import entry, inlined, kernel
from ..likelihood import log_marginal, move, project, refresh, stored
from ..state import Data, Prior, State, Trace
from . import mixture, newton
from .adaptation import Proposals
from .left_out import LeftOut, blank_left_out, integrate
from .target import attempt, locate

_WALK_EVERY = 2
_RESTART_EVERY = 4
_BLOCK_EVERY = 4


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
    here, target = locate(prior, state, i, anchor)
    z, step = here[2] + here[0] - here[1], rng.standard_normal()
    old = max(z, 0.0) + math.log1p(math.exp(-abs(z)))  # xi times the growth to come
    new = old * math.exp(step)
    log_d = here[0] + here[2] + step - new - math.log(-math.expm1(-new))
    log_jacobian = step + math.log(math.expm1(-old) / math.expm1(-new))
    attempt(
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
    here, target = locate(prior, state, i, anchor)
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
        new_target = attempt(data, prior, state, i, there, anchor, needed)
        if new_target > needed:
            here, target, density = there, new_target, new_density


@kernel
def _update_regression(data: Data, prior: Prior, state: State, row: int, block: bool, rng: Generator) -> None:
    """With `block`, it draws alpha and beta afresh before any move depends on them."""
    conjugate.draw_intercept(prior, state, row, rng)
    if block and data.design.shape[0]:
        horseshoe.update_block(data, prior, state, row, rng)
        horseshoe.update_couples(data, state, row, rng)
    else:
        conjugate.draw_spread(prior, state, row, rng)
    if data.design.shape[0]:
        horseshoe.update_pairs(data, state, row, rng)
        horseshoe.trade_scales(state, row, rng)
        horseshoe.interweave(prior, state, row, rng)


@kernel
def _extra_rounds(
    data: Data, prior: Prior, state: State, proposals: Proposals, left: LeftOut, work: newton.Work, rng: Generator
) -> None:
    """In turn, move the weak regions with the slow regressions integrated out, and draw those regressions again."""
    rounds = proposals.rounds
    for round_ in range(max(rounds[0], rounds[1], rounds[2])):
        if round_ == 0:
            newton.linearise_all(data, prior, state, work, proposals.weak)
        slow_rows = 0
        for row in range(3):
            left.integrated[row] = False
            if round_ < rounds[row]:
                integrate(data, prior, state, left, row)
                slow_rows += 1
        for _ in range(2 * slow_rows - 1):  # the more regressions hold a region, the shorter its steps
            newton.move_all(data, prior, state, left, work, proposals.weak, rng)
        for row in range(3):
            slow = round_ < rounds[row]
            if slow:
                _update_regression(data, prior, state, row, slow, rng)


@kernel
def _sweep(data: Data, prior: Prior, state: State, proposals: Proposals, count: int, rng: Generator) -> None:
    """Update everything once. Moves that integrate theta1 out come before it is drawn again."""
    for row in range(3 if prior.pooled else 0):
        if not proposals.rounds[row]:
            _update_regression(data, prior, state, row, count % _BLOCK_EVERY == row, rng)
    for i in range(state.noise.size):
        if prior.pooled and count % _RESTART_EVERY == 1:
            _restart(data, prior, state, i, rng)
        elif not prior.pooled and prior.free_xi and count % _WALK_EVERY == 1:
            _reshape(data, prior, state, i, proposals.anchor[i], rng)
        _update_shape(data, prior, state, proposals, i, count % _WALK_EVERY == 0, rng)
        conjugate.draw_final_size(prior, state, i, rng)
    conjugate.draw_noise(data, prior, state, rng)


@entry
def _advance(
    data: Data,
    prior: Prior,
    state: State,
    proposals: Proposals,
    left: LeftOut,
    work: newton.Work,
    trace: Trace,
    thin: int,
    rng: Generator,
) -> None:
    refresh(data, prior, state)
    for draw in range(trace.theta.shape[0]):
        for sweep in range(thin):
            if prior.pooled:
                _extra_rounds(data, prior, state, proposals, left, work, rng)
            _sweep(data, prior, state, proposals, draw * thin + sweep, rng)
        conjugate.record(state, trace, draw)


def advance(
    data: Data, prior: Prior, state: State, proposals: Proposals, trace: Trace, thin: int, rng: Generator
) -> None:
    """Fill the trace, `thin` sweeps to a draw. The proposals are only read, so this is a fixed Markov kernel."""
    left = blank_left_out(state.noise.size, len(state.system))
    _advance(data, prior, state, proposals, left, newton.blank_work(data), trace, thin, rng)
