"""Metropolis moves of a season's effects, or of the intercept, together with the current waves that depend on them."""

import math

from numpy.random import Generator

from ...arrays import Array
from ..jit import kernel
from .effects import unit_prior
from .likelihood import accept, current, displace, fit_on_trial
from .state import ASPECTS, POOLED, WavePrior, Waves, WaveState, WaveTuning
from .unit_moves import draw_step, prior_gain

_SLIDES = 2


@kernel
def _settle(waves: Waves, prior: WavePrior, state: WaveState, s: int, shift: Array, rng: Generator) -> None:
    """Accept or refuse a shift of season s, with its current waves as they stand on trial."""
    gain = 0.0
    for aspect in range(POOLED):
        gain -= shift[aspect] * (state.seasons[aspect, s] + 0.5 * shift[aspect]) / state.between[aspect]
    for i in range(waves.first_unit.size - 1):
        for u in range(waves.first_unit[i], waves.first_unit[i + 1]):
            if waves.season[u] != s:
                continue
            unit_prior(waves, prior, state, i, u, state.vectors[0], state.vectors[1])
            if u == current(waves, i):
                gain += fit_on_trial(waves, state, u) + prior_gain(state.units[u], state.trial_units[u], shift, state)
            else:
                gain += prior_gain(state.units[u], state.units[u], shift, state)
    if gain > -rng.standard_exponential():
        for aspect in range(POOLED):
            state.seasons[aspect, s] += shift[aspect]
        for i in range(waves.first_unit.size - 1):
            if waves.season[current(waves, i)] == s:
                accept(state, current(waves, i))


@kernel
def _follow(waves: Waves, prior: WavePrior, state: WaveState, tuning: WaveTuning, s: int, rng: Generator) -> None:
    """Let each wave follow as far as its data allow: partly non-centred (Papaspiliopoulos, Roberts and Sköld 2007)."""
    step, shift = state.vectors[2], state.vectors[3]
    for j in range(POOLED, ASPECTS):
        shift[j] = 0.0
    draw_step(tuning.season_factor[s], rng, shift)
    for i in range(waves.first_unit.size - 1):
        u = current(waves, i)
        if waves.season[u] == s:
            for j in range(ASPECTS):
                step[j] = 0.0
                for k in range(POOLED):
                    step[j] += tuning.response[i, j, k] * shift[k]
            displace(state.units[u], step, waves.anchor[u], state.trial_units[u])
    _settle(waves, prior, state, s, shift, rng)


@kernel
def _slide(waves: Waves, prior: WavePrior, state: WaveState, s: int, rng: Generator) -> None:
    """Move the season's peak or rate while each wave keeps its height. Its size follows their sizes' mean change.

    Early in a season, "later and larger" is a long and bent ridge, which this follows.
    """
    step, shift, count = state.vectors[2], state.vectors[3], 0
    aspect = 1 if rng.random() < 0.3 else 2
    length = 1.5 * rng.random() ** 2 * math.sqrt(state.between[aspect]) * rng.standard_normal()
    for j in range(ASPECTS):
        step[j] = shift[j] = length * (j == aspect)
    for i in range(waves.first_unit.size - 1):
        u = current(waves, i)
        if waves.season[u] == s:
            displace(state.units[u], step, waves.anchor[u], state.trial_units[u])
            shift[0] += state.trial_units[u, 0] - state.units[u, 0]
            count += 1
    if count:
        shift[0] /= count
        _settle(waves, prior, state, s, shift, rng)


@kernel
def move_season(waves: Waves, prior: WavePrior, state: WaveState, tuning: WaveTuning, s: int, rng: Generator) -> None:
    """Move season s in both ways."""
    _follow(waves, prior, state, tuning, s, rng)
    for _ in range(_SLIDES):
        _slide(waves, prior, state, s, rng)


@kernel
def shift_all(waves: Waves, prior: WavePrior, state: WaveState, rng: Generator) -> None:
    """Move every wave alike, with the intercept, on the scale of its prior. There must be no earlier waves.

    With nothing measured to hold the intercept, a few short series can leave it nearly as wide as that prior.
    """
    regions, shift, length, gain = state.regions, state.vectors[3], 3.0 * rng.random() ** 2, 0.0
    for aspect in range(POOLED):
        miss, precision = (
            regions.alpha[aspect] - prior.regions.alpha_mean[aspect],
            prior.regions.alpha_precision[aspect],
        )
        shift[aspect] = length * rng.standard_normal() / math.sqrt(precision) if rng.random() < 0.6 else 0.0
        gain -= shift[aspect] * (miss + 0.5 * shift[aspect]) * precision
    for u in range(state.fit.size):
        for aspect in range(ASPECTS):
            state.trial_units[u, aspect] = state.units[u, aspect] + (shift[aspect] if aspect < POOLED else 0.0)
        gain += fit_on_trial(waves, state, u)
    if gain > -rng.standard_exponential():
        for u in range(state.fit.size):
            accept(state, u)
        for aspect in range(POOLED):
            regions.alpha[aspect] += shift[aspect]
            for i in range(state.fit.size):
                regions.theta[aspect, i] += shift[aspect]
                regions.centre[aspect, i] += shift[aspect]
