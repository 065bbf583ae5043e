"""Measure each earlier wave by the curve that fits it best, and say how sure that measurement is.

The hierarchy then takes the measurements as data, as a meta-analysis takes its studies' estimates. Sampled like the
current wave, an earlier one could hand its rise and fall to the departures, and its curve would wander among ripples.
"""

import numpy as np

from ...arrays import Array
from ...sampler.wave.likelihood import LEAST_NOISE
from ...sampler.wave.state import ASPECTS, POOLED, WavePrior, Waves
from .curves import counts_and_slopes
from .least_squares import Problem

_TRACE = 0.1  # of a region's unit; stands in for nothing, whose log is not a number
_FIRST_SD = 0.5  # of the residuals, until there are some
_MOST_CORRELATED = 0.8
_OWN_SDS = {3: 1.0, 4: 0.5}  # by aspect, a guess at how a region's log floor and log xi vary between its waves
_GUESS_WAVES = 2  # how many waves that guess counts as
# A weak penalty decides what the data leave open. These are its sds around a rough guess.
_SIZE_SD, _RATE_SD, _PEAK_SD = 2.0, 1.0, 0.5  # the last as a share of the wave's length


def rough_curves(waves: Waves) -> Array:
    """Return aspects for every wave from its total, its highest and lowest counts, and the day of the highest."""
    counts = np.nan_to_num(np.expm1(waves.logs))
    total, highest = counts.sum(axis=1) + _TRACE, counts.max(axis=1) + _TRACE
    rate = (3.0 * highest / total / (7.0 * waves.weeks)).clip(0.015, 0.12)
    lowest = np.nan_to_num(np.expm1(np.fmin.reduce(waves.logs, axis=1))) + _TRACE
    size, floor = np.log(1.3 * total) - waves.log_scale, np.log(lowest / waves.weeks)
    return np.transpose([size, np.log(rate), waves.anchor, floor, 0 * rate])


def measure_earlier(waves: Waves, prior: WavePrior) -> tuple[Waves, WavePrior, Array]:
    """Return the waves and the prior as the measurements leave them, and all aspects; a current wave's are rough."""
    units, rows = rough_curves(waves), np.setdiff1d(np.arange(len(waves.steps)), waves.first_unit[1:] - 1)
    if not len(rows):
        return waves, prior, units
    days = 7.0 * waves.weeks * waves.steps[rows]
    regions = np.searchsorted(waves.first_unit, rows, side="right") - 1
    guess, penalty = units[rows], 1 / prior.fixed[1, regions]
    guess[:, 2], guess[:, POOLED:] = waves.edges[rows, 0] + days / 2, prior.fixed[0, regions, POOLED:]
    weekly_mean = np.exp(guess[:, 0] + waves.log_scale[rows]) / (days / 7)
    guess[:, 3] = np.minimum(guess[:, 3], np.log(weekly_mean / 2))  # a wave without cases has no floor either
    penalty[:, 0], penalty[:, 1], penalty[:, 2] = _SIZE_SD**-2, _RATE_SD**-2, (_PEAK_SD * days) ** -2

    problem = Problem(waves, rows, guess, penalty, _FIRST_SD**2)
    best = problem.minimise(units[rows])
    problem = problem._replace(noise=_long_run_variance(problem, best))
    units[rows] = best = problem.minimise(best)

    curvature, white_slopes = problem.linearised(best)
    uncertainty, signals = waves.uncertainty.copy(), waves.signals.copy()
    variances = np.einsum("ujj->uj", np.linalg.inv(curvature))
    uncertainty[rows] = variances[:, :POOLED]
    for aspect in _OWN_SDS:
        prior = _centred_on_earlier(prior, aspect, regions, best[:, aspect], variances[:, aspect])
    # The curves have taken up part of any predictor's effect. Only the rest of a signal can show it (Frisch-Waugh).
    counts, slopes = counts_and_slopes(waves, rows, best)
    white_signals = problem.whitened(signals[rows] * (counts / (1 + counts))[..., None])
    signals[rows] -= slopes @ np.linalg.solve(curvature, white_slopes @ white_signals)
    return waves._replace(uncertainty=uncertainty, signals=signals), prior, units


def _centred_on_earlier(prior: WavePrior, aspect: int, regions: Array, values: Array, variances: Array) -> WavePrior:
    """Centre an aspect's prior in each region on its earlier waves', and make it as wide as those have varied."""
    measured, position, counts = np.unique(regions, return_inverse=True, return_counts=True)
    means, mean_variances = (np.bincount(position, own) / counts for own in (values, variances))
    squares = ((values - means[position]) ** 2).sum()
    within = (squares + _GUESS_WAVES * _OWN_SDS[aspect] ** 2) / (len(values) - len(measured) + _GUESS_WAVES)
    fixed = prior.fixed.copy()
    fixed[:, measured, aspect] = means, within * (1 + 1 / counts) + mean_variances
    return prior._replace(fixed=fixed)


def _long_run_variance(problem: Problem, units: Array) -> Array:
    """Return each wave's residual variance, enlarged because correlated residuals count as fewer observations."""
    residuals, known = problem.residuals(units), ~np.isnan(problem.waves.logs[problem.rows])
    correlation = (residuals[:, 1:] * residuals[:, :-1]).sum() / ((residuals**2).sum() + 1e-12)
    correlation = np.clip(correlation, 0.0, _MOST_CORRELATED)
    variance = (residuals**2).sum(axis=1) / np.maximum(known.sum(axis=1) - ASPECTS, 1) + LEAST_NOISE**2
    return np.asarray(variance[:, None] * (1 + correlation) / (1 - correlation))
