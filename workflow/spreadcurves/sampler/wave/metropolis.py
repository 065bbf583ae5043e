"""The sampler of `wave`: a sweep moves each current wave, each season, all that lies above them, and the errors."""

import math

from numpy.random import Generator

from ...arrays import Array
from ..jit import entry, kernel
from ..state import Data
from .effects import update_effects, update_regressions
from .likelihood import compare_all, current, filter_all, run_filter
from .predictors import move_predictors, set_boost
from .shared_moves import move_season, shift_all
from .state import ASPECTS, POOLED, WavePrior, Waves, WaveState, WaveTrace, WaveTuning
from .unit_moves import draw_step, move_unit

_EFFECT_MOVES, _ERROR_MOVES = 2, 6
_SHIFTED_WAVES = 24  # few waves are shifted more often: it costs little, and they need it most


@kernel
def _trade_errors(errors: Array, rng: Generator, out: Array) -> None:
    """Propose another memory, or another split of the same variance between departures and noise, or both.

    Departures that are forgotten within a step look just like noise. The proposal is symmetric and keeps volumes.
    """
    length, which = 2.0 * rng.random() ** 2, rng.random()
    log_ratio = errors[0] - errors[2] + (which < 0.7) * length * rng.standard_normal()
    out[1] = errors[1] + (which > 0.4) * length * rng.standard_normal()
    total = math.exp(2.0 * errors[0]) + math.exp(2.0 * errors[2])
    out[2] = 0.5 * math.log(total / (1.0 + math.exp(2.0 * log_ratio)))
    out[0] = out[2] + log_ratio


@kernel
def _move_errors(waves: Waves, prior: WavePrior, state: WaveState, tuning: WaveTuning, rng: Generator) -> None:
    trial, gain = state.vectors[2], 0.0
    if rng.random() < 0.5:
        draw_step(tuning.error_factor, rng, trial)
        for k in range(state.errors.size):
            trial[k] += state.errors[k]
    else:
        _trade_errors(state.errors, rng, trial)
    for k in range(state.errors.size):
        before, after = state.errors[k] - prior.error_mean[k], trial[k] - prior.error_mean[k]
        gain += 0.5 * (before * before - after * after) / prior.error_sd[k] ** 2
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
        u = current(waves, i)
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
    compare_all(waves, state, True)
    for draw in range(trace.alpha.shape[0]):
        for _ in range(thin):
            for i in range(waves.first_unit.size - 1):
                move_unit(waves, prior, state, tuning, i, rng)
            for s in range(state.seasons.shape[1]):
                move_season(waves, prior, state, tuning, s, rng)
            for _ in range(_EFFECT_MOVES):
                update_effects(waves, prior, state, rng)
            if state.fit.size == waves.first_unit.size - 1:
                for _ in range(2 + _SHIFTED_WAVES // state.fit.size):
                    shift_all(waves, prior, state, rng)
            if design is not None:
                update_regressions(design, prior, state, rng)
            if state.effects.size:
                move_predictors(waves, prior, state, tuning, rng)
            compare_all(waves, state, state.effects.size > 0)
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
