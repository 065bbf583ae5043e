"""Moves of `wave` on the scale of its prior.

Where the departures can explain the data, a curve matters little and its posterior is far wider than its curvature
suggests. A region's units are then held only by each other.
"""

import math

from numpy.random import Generator

from ..jit import kernel
from .likelihood import accept, fit_on_trial
from .state import ASPECTS, POOLED, WavePrior, Waves, WaveState


@kernel
def redraw(waves: Waves, state: WaveState, u: int, rng: Generator) -> None:
    """Renew part of some aspects from the prior in `vectors` (Neal 1998)."""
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
def _shift(waves: Waves, prior: WavePrior, state: WaveState, first: int, end: int, rng: Generator) -> None:
    """Move one aspect of these regions' effects and of all their units alike; for all the regions, alpha too."""
    regions, aspect = state.regions, int(POOLED * rng.random())
    together = end - first == regions.noise.size
    if together:
        miss = regions.alpha[aspect] - prior.regions.alpha_mean[aspect]
        variance = 1.0 / prior.regions.alpha_precision[aspect]
    else:
        miss, variance = regions.theta[aspect, first] - regions.centre[aspect, first], regions.spread[aspect]
    shift = math.sqrt(variance) * 2.0 * rng.random() ** 2 * rng.standard_normal()
    gain = -shift * (miss + 0.5 * shift) / variance
    for u in range(waves.first_unit[first], waves.first_unit[end]):
        for k in range(ASPECTS):
            state.trial_units[u, k] = state.units[u, k]
        state.trial_units[u, aspect] += shift
        gain += fit_on_trial(waves, state, u)
    if gain > -rng.standard_exponential():
        for u in range(waves.first_unit[first], waves.first_unit[end]):
            accept(state, u)
        for i in range(first, end):
            regions.theta[aspect, i] += shift
            regions.centre[aspect, i] += shift * together
        regions.alpha[aspect] += shift * together


@kernel
def shift_regions(waves: Waves, prior: WavePrior, state: WaveState, rng: Generator) -> None:
    """Shift each region that has several units, then all the regions together."""
    regions = waves.first_unit.size - 1
    for i in range(regions):
        if waves.first_unit[i + 1] - waves.first_unit[i] > 1:
            _shift(waves, prior, state, i, i + 1, rng)
    _shift(waves, prior, state, 0, regions, rng)
