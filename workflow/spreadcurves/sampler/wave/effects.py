"""Gibbs steps for all that lies above the waves: unit = region's effect + season's effect + error, for each aspect."""

import math

from numpy.random import Generator

from ...arrays import Array
from .. import conjugate, horseshoe
from ..jit import inlined, kernel
from ..state import Data
from .state import ASPECTS, POOLED, WavePrior, Waves, WaveState


@inlined
def _effect_given_units(waves: Waves, state: WaveState, i: int, aspect: int, without: int) -> tuple[float, float]:
    """Return the mean and variance of a region's effect, given its units other than `without`."""
    precision = 1.0 / state.regions.spread[aspect]
    total = precision * state.regions.centre[aspect, i]
    for u in range(waves.first_unit[i], waves.first_unit[i + 1]):
        if u != without:
            weight = 1.0 / (state.within[aspect] + waves.uncertainty[u, aspect])
            precision += weight
            total += weight * (state.units[u, aspect] - state.seasons[aspect, waves.season[u]])
    return total / precision, 1.0 / precision


@kernel
def unit_prior(waves: Waves, prior: WavePrior, state: WaveState, i: int, u: int, mean: Array, variance: Array) -> None:
    """Write the prior of unit u given the region's other units, with the region's effect integrated out."""
    for aspect in range(POOLED):
        centre, of_effect = _effect_given_units(waves, state, i, aspect, u)
        mean[aspect] = centre + state.seasons[aspect, waves.season[u]]
        variance[aspect] = of_effect + state.within[aspect] + waves.uncertainty[u, aspect]
    for aspect in range(POOLED, ASPECTS):
        mean[aspect], variance[aspect] = prior.fixed[0, i, aspect], prior.fixed[1, i, aspect]


@inlined
def _true_aspect(waves: Waves, state: WaveState, i: int, u: int, aspect: int, rng: Generator) -> float:
    """Draw what an earlier wave's aspect was, given its measurement. A current wave's is returned as it is."""
    expected = state.regions.theta[aspect, i] + state.seasons[aspect, waves.season[u]]
    within, uncertainty = state.within[aspect], waves.uncertainty[u, aspect]
    share = uncertainty / (within + uncertainty)
    mean = state.units[u, aspect] + share * (expected - state.units[u, aspect])
    return float(mean + math.sqrt(share * within) * rng.standard_normal())


@kernel
def _draw_seasons(waves: Waves, prior: WavePrior, state: WaveState, aspect: int, rng: Generator) -> None:
    """Draw each season's effect, their variance and that of the units."""
    effects, seasons, shape = state.regions.theta[aspect], state.seasons[aspect], prior.regions.spread_shape
    errors = squares = 0.0
    for s in range(seasons.size):
        count = total = total_squares = 0.0
        for i in range(effects.size):
            for u in range(waves.first_unit[i], waves.first_unit[i + 1]):
                if waves.season[u] == s:
                    left = _true_aspect(waves, state, i, u, aspect, rng) - effects[i]
                    count, total, total_squares = count + 1.0, total + left, total_squares + left * left
        precision = count / state.within[aspect] + 1.0 / state.between[aspect]
        seasons[s] = total / state.within[aspect] / precision + rng.standard_normal() / math.sqrt(precision)
        errors += total_squares - 2.0 * total * seasons[s] + count * seasons[s] ** 2
        squares += seasons[s] ** 2
    state.within[aspect] = conjugate.inverse_gamma(
        shape + 0.5 * state.fit.size, prior.within_rate[aspect] + 0.5 * errors, rng
    )
    state.between[aspect] = conjugate.inverse_gamma(
        shape + 0.5 * seasons.size, prior.season_rate[aspect] + 0.5 * squares, rng
    )


@kernel
def _trade(prior: WavePrior, state: WaveState, aspect: int, rng: Generator) -> None:
    """Add to the intercept and every region what is taken from every season; no unit notices."""
    regions, seasons = state.regions, state.seasons[aspect]
    firmness = prior.regions.alpha_precision[aspect]
    precision, total = firmness, firmness * (prior.regions.alpha_mean[aspect] - regions.alpha[aspect])
    for s in range(seasons.size):
        precision, total = precision + 1.0 / state.between[aspect], total + seasons[s] / state.between[aspect]
    shift = total / precision + rng.standard_normal() / math.sqrt(precision)
    regions.alpha[aspect] += shift
    for s in range(seasons.size):
        seasons[s] -= shift
    for i in range(regions.noise.size):
        regions.theta[aspect, i] += shift
        regions.centre[aspect, i] += shift


@kernel
def update_effects(waves: Waves, prior: WavePrior, state: WaveState, rng: Generator) -> None:
    """Draw the regions' effects first, since the moves of the units have integrated them out."""
    regions = state.regions
    for aspect in range(POOLED):
        for i in range(regions.noise.size):
            mean, variance = _effect_given_units(waves, state, i, aspect, -1)
            regions.theta[aspect, i] = mean + math.sqrt(variance) * rng.standard_normal()
        _draw_seasons(waves, prior, state, aspect, rng)
        conjugate.draw_intercept(prior.regions, regions, aspect, rng)
        _trade(prior, state, aspect, rng)
        conjugate.draw_spread(prior.regions, regions, aspect, rng)


@kernel
def update_regressions(design: Data, prior: WavePrior, state: WaveState, rng: Generator) -> None:
    """M3's horseshoe, on the regions' effects."""
    for aspect in range(POOLED):
        horseshoe.update_pairs(design, state.regions, aspect, rng)
        horseshoe.update_couples(design, state.regions, aspect, rng)
        horseshoe.trade_scales(state.regions, aspect, rng)
        horseshoe.interweave(prior.regions, state.regions, aspect, rng)
        horseshoe.update_block(design, prior.regions, state.regions, aspect, rng)
