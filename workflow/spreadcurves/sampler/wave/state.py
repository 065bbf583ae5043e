"""The arrays of the `wave` sampler. A unit is one wave of one region; U counts units, N regions and S seasons.
Q counts the predictors times their lags.

A wave has five aspects: the logs of its size and rate, its peak's day, the log of its weekly floor, and log xi.
Only each region's last unit, its current wave, is sampled. The earlier ones keep their measured curves.
"""

from typing import NamedTuple

from ...arrays import Array
from ..state import Prior, State

ASPECTS = 5
POOLED = 3  # the floor and xi are not: each has a fixed prior, which a region's earlier waves may have set


class Waves(NamedTuple):
    """The data. A region's units lie together, in order of time."""

    logs: Array  # (U, steps) log of 1 + each step's count, in its region's unit; NaN where it is unknown
    edges: Array  # (U, more than steps) the days between steps, from the wave's origin
    steps: Array  # (U,) how many are not padding
    anchor: Array  # (U,) the day on which the data say most about the curve's height
    season: Array  # (U,)
    first_unit: Array  # (N + 1,)
    log_scale: Array  # (U,) from a size per head to one in that unit
    weeks: float  # in a step
    poisson: Array  # (U, steps) the variance that counting adds to each log
    offsets: Array  # (U, steps) the log of a known factor on the curve
    signals: Array  # (U, steps, Q) each predictor at each lag, centred within the unit and standardised
    uncertainty: Array  # (U, 3) the variance of an earlier wave's measured aspects; 0 for a current wave


class WavePrior(NamedTuple):
    """All variances are inverse gamma, with the shape in `regions`."""

    regions: Prior  # of the regions' effects, as in M3
    within_rate: Array  # (3,) of a unit around its region's and its season's effects
    season_rate: Array  # (3,)
    fixed: Array  # (2, N, 5) means and variances for each region, of which those of the last two aspects count
    error_mean: Array  # (3,) log sd of the departures, logit of their weekly correlation, log sd of the noise
    error_sd: Array
    effect_scale: float  # of the horseshoe on the predictors' effects


class WaveState(NamedTuple):
    """One chain's position, and its scratch space."""

    units: Array  # (U, 5)
    regions: State  # its `theta` holds the regions' effects, shaped (3, N)
    seasons: Array  # (3, S)
    within: Array  # (3,) variances
    between: Array  # (3,) variances of the seasons' effects
    errors: Array  # (3,)
    effects: Array  # (Q,) of the signals, on the log of the count
    shrinkage: Array  # (Q + 1,) the logs of the horseshoe's local scales, and then of its global one
    boost: Array  # (U, steps) the factor that the offsets and the signals put on the curve
    fit: Array  # (U,) log likelihood
    trial_units: Array  # scratch, as `units`
    trial_fit: Array  # scratch, as `fit`
    curve: Array  # scratch
    misses: Array  # (steps,) scratch
    all_misses: Array  # (steps, U) scratch; NaN beyond a unit's steps
    all_poisson: Array  # (steps, U) scratch
    filters: Array  # (3, U) scratch
    vectors: Array  # (6, 5) scratch
    squares: Array  # (2, Q + 1, Q + 1) scratch
    rows: Array  # (4, Q + 1) scratch


class WaveTuning(NamedTuple):
    """Fixed proposals, in the coordinates of `likelihood.displace`."""

    unit_factor: Array  # (N, 5, 5) Cholesky factor of a current wave's covariance, given all else
    response: Array  # (N, 5, 3) how far it follows its season's effect
    season_factor: Array  # (S, 3, 3)
    error_factor: Array  # (3, 3)
    jump_centre: Array  # (N, components, 5) a mixture of Student t's that is like each current wave's posterior
    jump_factor: Array  # (N, components, 5, 5)
    jump_share: Array  # (N, components)
    jumps: Array  # (N,) how many a sweep makes
    effect_centre: Array  # (Q,) about which the likelihood of the effects is taken for normal


class WaveTrace(NamedTuple):
    """Room for one chain's draws; the first axis is the draw."""

    current: Array  # (5, N) each region's last unit
    departure: Array  # (N,) from that unit's curve, on the last step
    effect: Array  # (3, N)
    alpha: Array  # (3,)
    variances: Array  # (3, 3) between regions, between seasons, within
    errors: Array  # (3,)
    effects: Array  # (Q,)
    beta: Array
    local: Array
    tau: Array
