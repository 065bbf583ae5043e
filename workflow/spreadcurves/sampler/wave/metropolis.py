"""The sampler of `wave`: Metropolis moves of each unit, of seasons and regions with their units, and of the errors.

The seasons' move is partly non-centred (Papaspiliopoulos, Roberts and Sköld 2007): a unit follows its season's effect
as far as its own data leave it free to.
"""

import math

from numpy.random import Generator

from ...arrays import Array
from ..jit import entry, inlined, kernel
from ..linear import solve_lower
from ..state import Data
from ..vectormath import dot
from .effects import unit_prior, update_effects, update_regressions
from .likelihood import accept, compare_all, displace, filter_all, fit_on_trial, locate, run_filter
from .predictors import move_predictors, set_boost
from .prior_moves import redraw, shift_regions
from .state import ASPECTS, POOLED, WavePrior, Waves, WaveState, WaveTrace, WaveTuning

_UNIT_MOVES, _EFFECT_MOVES, _ERROR_MOVES = 2, 2, 8
_FREEDOM = 5.0


@kernel
def _draw_normal(factor: Array, length: float, rng: Generator, out: Array) -> float:
    """Write the factor times normal draws of this sd, and return their sum of squares."""
    for j in range(factor.shape[0]):
        out[j] = length * rng.standard_normal()
    squares = dot(out, out, factor.shape[0])
    for j in range(factor.shape[0] - 1, -1, -1):
        out[j] *= factor[j, j]
        for k in range(j):
            out[j] += factor[j, k] * out[k]
    return squares


@inlined
def _draw_step(factor: Array, rng: Generator, out: Array) -> None:
    """Draw a normal step of a random length, which suits more of the posterior than any one length."""
    _draw_normal(factor, (0.6 + 2.6 * rng.random()) / math.sqrt(factor.shape[0]), rng, out)


@kernel
def _try(waves: Waves, state: WaveState, u: int, step: Array, shift: Array) -> float:
    """Put a moved unit on trial, and return its gain, given the prior in `vectors` moved by `shift`."""
    unit, trial, mean, variance = state.units[u], state.trial_units[u], state.vectors[0], state.vectors[1]
    displace(unit, step, waves.anchor[u], trial)
    gain = fit_on_trial(waves, state, u)
    for aspect in range(ASPECTS):
        old, new = unit[aspect] - mean[aspect], trial[aspect] - mean[aspect] - shift[aspect]
        gain += 0.5 * (old * old - new * new) / variance[aspect]
    return gain


@kernel
def _move_units(waves: Waves, prior: WavePrior, state: WaveState, tuning: WaveTuning, rng: Generator) -> None:
    step, shift = state.vectors[2], state.vectors[3]
    for aspect in range(ASPECTS):
        shift[aspect] = 0.0
    for i in range(waves.first_unit.size - 1):
        for u in range(waves.first_unit[i], waves.first_unit[i + 1]):
            unit_prior(waves, prior, state, i, u, state.vectors[0], state.vectors[1])
            for _ in range(1 if u + 1 == waves.first_unit[i + 1] else _UNIT_MOVES):  # the last also jumps
                _draw_step(tuning.unit_factor[u], rng, step)
                if _try(waves, state, u, step, shift) > -rng.standard_exponential():
                    accept(state, u)
            redraw(waves, state, u, rng)
        _jump(waves, state, tuning, i, rng)


@kernel
def _jump(waves: Waves, state: WaveState, tuning: WaveTuning, i: int, rng: Generator) -> None:
    """Propose a region's last unit afresh, from a Student t. Its prior is still in `vectors`."""
    u, factor, centre = waves.first_unit[i + 1] - 1, tuning.jump_factor[i], tuning.jump_centre[i]
    step, shift, here = state.vectors[2], state.vectors[3], state.vectors[4]
    locate(state.units[u], waves.anchor[u], here)
    for j in range(ASPECTS):
        step[j] = here[j] - centre[j]
    solve_lower(factor, step, ASPECTS)
    distance = dot(step, step, ASPECTS)
    for _ in range(tuning.jumps[i]):
        length = math.sqrt(0.5 * _FREEDOM / rng.standard_gamma(0.5 * _FREEDOM))
        new_distance = _draw_normal(factor, length, rng, step)
        for j in range(ASPECTS):
            step[j] += centre[j] - here[j]
        hastings = 0.5 * (_FREEDOM + ASPECTS) * math.log((_FREEDOM + new_distance) / (_FREEDOM + distance))
        if _try(waves, state, u, step, shift) + hastings > -rng.standard_exponential():
            accept(state, u)
            distance = new_distance
            for j in range(ASPECTS):
                here[j] += step[j]


@kernel
def _move_season(waves: Waves, prior: WavePrior, state: WaveState, tuning: WaveTuning, s: int, rng: Generator) -> None:
    step, shift, gain = state.vectors[2], state.vectors[3], 0.0
    _draw_step(tuning.season_factor[s], rng, shift)
    for aspect in range(POOLED):
        gain -= shift[aspect] * (state.seasons[aspect, s] + 0.5 * shift[aspect]) / state.between[aspect]
    for i in range(waves.first_unit.size - 1):
        for u in range(waves.first_unit[i], waves.first_unit[i + 1]):
            if waves.season[u] == s:
                unit_prior(waves, prior, state, i, u, state.vectors[0], state.vectors[1])
                for j in range(ASPECTS):
                    step[j] = 0.0
                    for k in range(POOLED):
                        step[j] += tuning.response[u, j, k] * shift[k]
                gain += _try(waves, state, u, step, shift)
    if gain > -rng.standard_exponential():
        for aspect in range(POOLED):
            state.seasons[aspect, s] += shift[aspect]
        for u in range(state.fit.size):
            if waves.season[u] == s:
                accept(state, u)


@kernel
def _move_errors(waves: Waves, prior: WavePrior, state: WaveState, tuning: WaveTuning, rng: Generator) -> None:
    trial, gain = state.vectors[2], 0.0
    _draw_step(tuning.error_factor, rng, trial)
    for k in range(state.errors.size):
        gain -= trial[k] * (state.errors[k] - prior.error_mean[k] + 0.5 * trial[k]) / prior.error_sd[k] ** 2
        trial[k] += state.errors[k]
    filter_all(waves, trial, state)
    for u in range(state.fit.size):
        gain += state.trial_fit[u] - state.fit[u]
    if gain > -rng.standard_exponential():
        for k in range(state.errors.size):
            state.errors[k] = trial[k]
        for u in range(state.fit.size):
            state.fit[u] = state.trial_fit[u]


@kernel
def _record(waves: Waves, state: WaveState, trace: WaveTrace, draw: int, rng: Generator) -> None:
    regions = state.regions
    for i in range(waves.first_unit.size - 1):
        u = waves.first_unit[i + 1] - 1
        _, mean, variance = run_filter(waves, u, state.units[u], state)
        trace.departure[draw, i] = mean + math.sqrt(variance) * rng.standard_normal()
        for aspect in range(ASPECTS):
            trace.current[draw, aspect, i] = state.units[u, aspect]
        for aspect in range(POOLED):
            trace.effect[draw, aspect, i] = regions.theta[aspect, i]
    for aspect in range(POOLED):
        trace.alpha[draw, aspect] = regions.alpha[aspect]
        trace.variances[draw, 0, aspect] = regions.spread[aspect]
        trace.variances[draw, 1, aspect] = state.between[aspect]
        trace.variances[draw, 2, aspect] = state.within[aspect]
    for j in range(state.effects.size):
        trace.effects[draw, j] = state.effects[j]
    for k in range(POOLED):
        trace.errors[draw, k], trace.tau[draw, k] = state.errors[k], regions.tau[k]
        for j in range(regions.beta.shape[1]):
            trace.beta[draw, k, j], trace.local[draw, k, j] = regions.beta[k, j], regions.local[k, j]


@kernel
def _advance(
    waves: Waves,
    design: Data | None,
    prior: WavePrior,
    state: WaveState,
    tuning: WaveTuning,
    trace: WaveTrace,
    thin: int,
    rng: Generator,
) -> None:
    set_boost(waves, state.effects, state)
    for u in range(state.fit.size):
        state.fit[u] = run_filter(waves, u, state.units[u], state)[0]
    for draw in range(trace.alpha.shape[0]):
        for _ in range(thin):
            _move_units(waves, prior, state, tuning, rng)
            for s in range(state.seasons.shape[1]):
                _move_season(waves, prior, state, tuning, s, rng)
            for _ in range(_EFFECT_MOVES):
                update_effects(waves, prior, state, rng)
            shift_regions(waves, prior, state, rng)
            if design is not None:
                update_regressions(design, prior, state, rng)
            if state.effects.size:
                move_predictors(waves, prior, state, tuning, rng)
            compare_all(waves, state)
            for _ in range(_ERROR_MOVES):
                _move_errors(waves, prior, state, tuning, rng)
        _record(waves, state, trace, draw, rng)


@entry
def advance(
    waves: Waves, prior: WavePrior, state: WaveState, tuning: WaveTuning, trace: WaveTrace, thin: int, rng: Generator
) -> None:
    """Fill the trace, `thin` sweeps to a draw. Without covariates, the horseshoe is not even compiled."""
    _advance(waves, None, prior, state, tuning, trace, thin, rng)


@entry
def advance_with_covariates(
    design: Data,
    waves: Waves,
    prior: WavePrior,
    state: WaveState,
    tuning: WaveTuning,
    trace: WaveTrace,
    thin: int,
    rng: Generator,
) -> None:
    """As `advance`, with the regressions."""
    _advance(waves, design, prior, state, tuning, trace, thin, rng)
