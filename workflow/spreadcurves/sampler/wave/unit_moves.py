"""Metropolis moves of one region's current wave, with the region's effect integrated out.

An unfinished wave often has several explanations: its peak has passed, or that was a ripple and the wave is still to
come. So beside a random walk there are jumps, drawn from a mixture that covers each known explanation.
"""

import math

from numpy.random import Generator

from ...arrays import Array
from ..jit import inlined, kernel
from ..vectormath import dot
from .effects import unit_prior
from .likelihood import accept, current, displace, fit_on_trial, locate
from .state import ASPECTS, WavePrior, Waves, WaveState, WaveTuning

FREEDOM = 5.0  # of the jumps' Student t distributions
_WALKS = 2


@kernel
def _draw_normal(factor: Array, length: float, rng: Generator, out: Array) -> None:
    """Write the factor times normal draws of this sd."""
    for j in range(factor.shape[0]):
        out[j] = length * rng.standard_normal()
    for j in range(factor.shape[0] - 1, -1, -1):
        out[j] *= factor[j, j]
        for k in range(j):
            out[j] += factor[j, k] * out[k]


@inlined
def draw_step(factor: Array, rng: Generator, out: Array) -> None:
    """Draw a normal step of a random length, which suits more of the posterior than any one length."""
    _draw_normal(factor, (0.6 + 2.6 * rng.random()) / math.sqrt(factor.shape[0]), rng, out)


@kernel
def prior_gain(old: Array, new: Array, shift: Array, state: WaveState) -> float:
    """Return what a unit gains in the log of the prior in `vectors`, if it moves and that prior shifts too."""
    mean, variance, gain = state.vectors[0], state.vectors[1], 0.0
    for aspect in range(ASPECTS):
        before, after = old[aspect] - mean[aspect], new[aspect] - mean[aspect] - shift[aspect]
        gain += 0.5 * (before * before - after * after) / variance[aspect]
    return gain


@kernel
def _try(waves: Waves, state: WaveState, u: int, step: Array, shift: Array) -> float:
    """Put a moved unit on trial, and return its gain in the log posterior."""
    displace(state.units[u], step, waves.anchor[u], state.trial_units[u])
    return fit_on_trial(waves, state, u) + prior_gain(state.units[u], state.trial_units[u], shift, state)


@kernel
def _redraw(waves: Waves, state: WaveState, u: int, rng: Generator) -> None:
    """Renew part of some aspects from the prior (Neal 1998), which suits a wave that the data say little about."""
    mean, variance, share = state.vectors[0], state.vectors[1], rng.random() ** 2
    for aspect in range(ASPECTS):
        value = state.units[u, aspect]
        if rng.random() < 0.5:
            value = mean[aspect] + math.sqrt(1.0 - share) * (value - mean[aspect])
            value += math.sqrt(share * variance[aspect]) * rng.standard_normal()
        state.trial_units[u, aspect] = value
    if fit_on_trial(waves, state, u) > -rng.standard_exponential():
        accept(state, u)


@kernel
def _jump_density(tuning: WaveTuning, i: int, point: Array, scratch: Array) -> float:
    """Return the density of region i's mixture, up to a constant."""
    density = 0.0
    for component in range(tuning.jump_share.shape[1]):
        centre, factor = tuning.jump_centre[i, component], tuning.jump_factor[i, component]
        height = tuning.jump_share[i, component]
        for j in range(ASPECTS):
            left = point[j] - centre[j]
            for k in range(j):
                left -= factor[j, k] * scratch[k]
            scratch[j], height = left / factor[j, j], height / factor[j, j]
        density += height / (FREEDOM + dot(scratch, scratch, ASPECTS)) ** int((FREEDOM + ASPECTS) / 2)
    return density


@kernel
def _jump(waves: Waves, state: WaveState, tuning: WaveTuning, i: int, rng: Generator) -> None:
    """Propose the wave afresh from its mixture, several times."""
    u, shares = current(waves, i), tuning.jump_share[i]
    step, no_shift, here, scratch = state.vectors[2], state.vectors[3], state.vectors[4], state.vectors[5]
    locate(state.units[u], waves.anchor[u], here)
    density = _jump_density(tuning, i, here, scratch)
    for _ in range(tuning.jumps[i]):
        component, left = 0, rng.random() - shares[0]
        while left > 0.0 and component + 1 < shares.size:
            component += 1
            left -= shares[component]
        length = math.sqrt(0.5 * FREEDOM / rng.standard_gamma(0.5 * FREEDOM))
        _draw_normal(tuning.jump_factor[i, component], length, rng, step)
        for j in range(ASPECTS):
            step[j] += tuning.jump_centre[i, component, j]
        new_density = _jump_density(tuning, i, step, scratch)
        for j in range(ASPECTS):
            step[j] -= here[j]
        if _try(waves, state, u, step, no_shift) + math.log(density / new_density) > -rng.standard_exponential():
            accept(state, u)
            density = new_density
            for j in range(ASPECTS):
                here[j] += step[j]


@kernel
def move_unit(waves: Waves, prior: WavePrior, state: WaveState, tuning: WaveTuning, i: int, rng: Generator) -> None:
    """Move region i's current wave."""
    u, step, no_shift = current(waves, i), state.vectors[2], state.vectors[3]
    unit_prior(waves, prior, state, i, u, state.vectors[0], state.vectors[1])
    for aspect in range(ASPECTS):
        no_shift[aspect] = 0.0
    for _ in range(_WALKS):
        draw_step(tuning.unit_factor[i], rng, step)
        if _try(waves, state, u, step, no_shift) > -rng.standard_exponential():
            accept(state, u)
    _redraw(waves, state, u, rng)
    _jump(waves, state, tuning, i, rng)
