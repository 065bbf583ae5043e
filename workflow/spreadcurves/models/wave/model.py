"""Draw from the posterior of `wave`."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ...cases.counts import Counts
from ...errors import listing
from ...sampler.state import Data
from ...sampler.wave import metropolis
from ...sampler.wave.state import WavePrior, Waves, WaveState, WaveTrace, WaveTuning
from ..chains import Chains, Convergence
from ..inputs.prepared import prepare_inputs
from ..interface import Choices, Draws, Fixed
from ..weights import load_wave_prior
from . import setup
from .earlier import measure_earlier
from .paths import roughness, simulate
from .pattern import seasonal_pattern, with_pattern
from .signals import LAGS, describe, signals_of
from .tuning import find_modes, tune
from .units import Cut, cut

__all__ = ["sample", "simulate"]

AXES = {
    "effect": ["parameter", "region"],
    **{name: ["parameter"] for name in ("alpha", "sigma_region", "sigma_season", "sigma_within")},
    "predictor_effect": ["predictor", "lag"],
    "tau": ["parameter"],
    "beta": ["parameter", "covariate"],
    "lambda": ["parameter", "covariate"],
}
# Shares of the warm-up. After each the proposals are renewed, and after one the modes are sought again.
_STAGES = (0.1, False), (0.15, True), (0.25, False), (0.5, False)
_UNKNOWN_SIZE = 100  # a wave's size counts as unknown if its 95% interval spans this factor


class Run(NamedTuple):
    """What the chains give."""

    traces: WaveTrace
    convergence: Convergence
    pattern: Array  # the seasonal pattern that they took as known; empty if there is none


def advance(
    waves: Waves,
    design: Data,
    prior: WavePrior,
    state: WaveState,
    tuning: WaveTuning,
    trace: WaveTrace,
    thin: int,
    rng: Generator,
) -> None:
    """Run the sampler that the design needs."""
    if design.design.size:
        metropolis.advance_with_covariates(design, waves, prior, state, tuning, trace, thin, rng)
    else:
        metropolis.advance(waves, prior, state, tuning, trace, thin, rng)


def run_chains(data: Cut, covariates: Array, past: setup.Past, chains: Chains) -> Run:
    """Warm up, and sample until the chains have converged."""
    settings, design = chains.sampling, setup.pack_design(covariates)
    waves, prior, units = measure_earlier(data.waves, setup.make_prior(past, data.log_people, len(covariates)))
    # Predictors may be the cause of a seasonal pattern, and it would then count twice.
    pattern = seasonal_pattern(waves, units) if data.seasonal and not waves.signals.size else np.zeros(0)
    waves = with_pattern(waves, pattern) if pattern.size else waves
    states = [setup.dispersed_start(waves, units, design, prior, rng) for rng in chains.rngs]
    modes = find_modes(waves, prior, states)
    tuning = tune(waves, prior, states, modes, None)

    def fill(chain: int, draws: slice, thin: int) -> None:
        trace = WaveTrace(*(values[chain, draws] for values in traces))
        advance(waves, design, prior, states[chain], tuning, trace, thin, chains.rngs[chain])

    for share, search in _STAGES:
        traces = setup.blank_traces(waves, design, settings.chains, round(share * max(settings.warmup, 200)))
        chains.each(lambda chain: fill(chain, slice(None), 1))
        modes = find_modes(waves, prior, states) if search else modes
        recent = WaveTrace(*(values[:, values.shape[1] // 4 :] for values in traces))
        tuning = tune(waves, prior, states, modes, recent)

    traces, watched = (
        setup.blank_traces(waves, design, settings.chains, settings.draws),
        ["current", "departure", "errors"],
    )
    watched += ["effects"] if waves.signals.size else []
    if settings.monitor == "all":
        watched += ["effect", "alpha", "variances", *(["beta", "tau", "local"] if covariates.size else [])]
    return Run(traces, chains.sample(fill, traces._asdict(), watched), pattern)


def sample(counts: Counts, choices: Choices, chains: Chains) -> tuple[Draws, Convergence]:
    """Draw each region's current wave, and all that is pooled."""
    prepared = prepare_inputs(counts, choices.extras)
    steps, people = prepared.steps.of_regions(slice(len(counts.regions))), choices.extras.people(counts.regions)
    data = cut(steps, people)
    predictors = choices.extras.predictors
    if predictors:
        signals = signals_of(predictors, steps, counts, data)
        data = data._replace(waves=data.waves._replace(signals=signals.of_units))
    past = setup.Past(*load_wave_prior(choices.extras.weights, data.seasonal))
    traces, convergence, pattern = run_chains(data, choices.design, past, chains)

    log_scale, unit, age = data.waves.log_scale[data.waves.first_unit[:-1]], data.unit, data.age
    last_day = counts.days - prepared.skipped * steps.length
    size, rate, peak, floor, xi = np.moveaxis(traces.current, 2, 0)
    sds = dict(
        zip(("sigma_region", "sigma_season", "sigma_within"), np.sqrt(np.moveaxis(traces.variances, 2, 0)), strict=True)
    )
    draws = {
        "theta1": unit * np.exp(size + log_scale),
        "theta2": np.exp(rate),
        "theta3": peak + last_day - age,
        "xi": np.exp(xi),
        "floor": unit * np.exp(floor),
        "departure": traces.departure,
        "effect": traces.effect,
        "alpha": traces.alpha,
        **sds,
        "sigma_departure": np.exp(traces.errors[..., 0]),
        "persistence": 1 / (1 + np.exp(-traces.errors[..., 1])),
        "sigma_noise": np.exp(traces.errors[..., 2]),
    }
    if choices.design.size:
        draws |= {"beta": traces.beta, "tau": traces.tau, "lambda": traces.local}
    state = {"unit": unit, "log_scale": log_scale, "origin": last_day - age, "seasonal": np.array([int(data.seasonal)])}
    state["roughness"] = roughness(draws)
    if pattern.any():
        state["pattern"] = pattern
    state |= {"most": np.where(np.isnan(people) | (not steps.whole), np.inf, people), **prepared.state()}
    lower, upper = np.quantile(size, [0.025, 0.975], axis=(0, 1))
    if len(unknown := counts.regions[upper - lower > np.log(_UNKNOWN_SIZE)]):
        choices.notes.append(
            f"The data do not yet show how large the wave is in {listing(unknown)}. The model assumes that there is "
            "one, and takes its size from other epidemics and regions, so those totals are little more than a guess."
        )
    if predictors:
        effects = (traces.effects * signals.quoted).reshape(*traces.effects.shape[:2], len(predictors), LAGS)
        draws["predictor_effect"] = effects
        ahead = np.divide(signals.ahead, signals.quoted, out=0 * signals.ahead, where=signals.quoted > 0)
        state |= {"predictors_ahead": ahead, "predictor_changes": signals.changes}
        choices.notes.extend(describe(list(predictors), effects, signals.changes, counts.period.step.name))
    return draws | {name: values.view(Fixed) for name, values in state.items()}, convergence
