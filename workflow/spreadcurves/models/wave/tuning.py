"""Proposals for the sampler of `wave`, from the Gauss-Newton curvature at the chains' positions."""

import numpy as np

from ...arrays import Array
from ...curves import richards
from ...sampler.wave.likelihood import LEAST_COUNT
from ...sampler.wave.state import ASPECTS, POOLED, WavePrior, Waves, WaveState, WaveTrace, WaveTuning

_NUDGES = np.array([1e-4, 1e-4, 1e-2, 1e-4, 1e-4])
_LAG, _JUMPS, _MOST_JUMPS = 3, 1.0, 30


def expected_counts(units: Array, edges: Array, log_scale: Array | float, weeks: float) -> Array:
    """Return the curve's count between each pair of edges. The aspects are the last axis of `units`."""
    size, rate, peak, floor, xi = (units[..., aspect, None] for aspect in range(ASPECTS))
    shares = np.diff(richards(edges, 1.0, np.exp(rate), peak, np.exp(xi))).clip(0)
    return np.asarray(np.exp(size + np.asarray(log_scale)[..., None]) * (shares + weeks * np.exp(floor)))


def _log_share(units: Array, anchor: Array) -> Array:
    ahead = np.exp(units[..., 1]) * (units[..., 2] - anchor)
    return np.asarray(units[..., 1] + ahead - (1 + np.exp(-units[..., 4])) * np.logaddexp(0, units[..., 4] + ahead))


def _coordinates(units: Array, anchor: Array) -> Array:
    """Return the slopes of the aspects in the coordinates of `displace`, shaped (units, aspect, coordinate)."""
    slopes = np.tile(np.eye(ASPECTS), (len(units), 1, 1))
    for aspect in (1, 2, 4):
        nudged = units + np.eye(ASPECTS)[aspect] * _NUDGES
        slopes[:, 0, aspect] = (_log_share(units, anchor) - _log_share(nudged, anchor)) / _NUDGES[aspect]
    slopes[:, 3] -= slopes[:, 0]
    return slopes


def _jumps(waves: Waves, current: Array, local: Array) -> tuple[Array, Array, Array]:
    """Fit each region's Student t to its last unit's draws. Where those moved slowly, a sweep makes more jumps."""
    last = waves.first_unit[1:] - 1
    draws = np.moveaxis(current, 2, -1).copy()  # (chain, draw, region, coordinate)
    draws[..., 3] += draws[..., 0]
    draws[..., 0] += _log_share(draws, waves.anchor[last])
    centre = draws.mean(axis=(0, 1))
    deviations = (draws - centre).reshape(-1, *centre.shape).transpose(1, 0, 2)
    covariance = deviations.transpose(0, 2, 1) @ deviations / deviations.shape[1] + 0.05 * local[last]
    moved = ((draws[:, _LAG:] - draws[:, :-_LAG]) ** 2).mean(axis=(0, 1)) / (2 * np.einsum("rjj->rj", covariance))
    jumps = np.ceil(_JUMPS / moved.min(axis=1).clip(0.05) ** 2).clip(max=_MOST_JUMPS)
    return np.ascontiguousarray(centre), _root(covariance), jumps.astype(np.int64)


def _information(waves: Waves, state: WaveState) -> Array:
    """Return each unit's Fisher information on its aspects, by passing the curve's slopes through the filter."""
    edges = waves.edges[:, : waves.logs.shape[1] + 1]
    counts = state.boost * expected_counts(state.units, edges, waves.log_scale, waves.weeks)
    nudged = (expected_counts(state.units + step, edges, waves.log_scale, waves.weeks) for step in np.diag(_NUDGES))
    slopes = np.stack([np.log1p(state.boost * moved) - np.log1p(counts) for moved in nudged], axis=-1) / _NUDGES
    spread, noise = np.exp(2 * state.errors[[0, 2]])
    memory = (1 + np.exp(-state.errors[1])) ** -waves.weeks
    one_case = waves.poisson[:, None]
    own = np.where(
        np.isnan(waves.logs), np.inf, noise + one_case * (counts + LEAST_COUNT * one_case) / (1 + counts) ** 2
    )

    mean, variance = np.zeros((len(counts), ASPECTS)), np.full((len(counts), 1), spread)
    for step in range(counts.shape[1]):
        total, miss = variance + own[:, step, None], slopes[:, step] - mean
        slopes[:, step] = miss / np.sqrt(total)
        mean, variance = (
            memory * (mean + variance / total * miss),
            spread + memory**2 * (variance - variance**2 / total - spread),
        )
    return np.asarray(slopes.transpose(0, 2, 1) @ slopes)


def tune(waves: Waves, prior: WavePrior, states: list[WaveState], recent: WaveTrace | None) -> WaveTuning:
    """Average the curvature over the chains. `recent` are their last draws, if there are any."""
    others = np.repeat(np.diff(waves.first_unit) - 1, np.diff(waves.first_unit))[:, None]
    curvature, pull, firmness = np.zeros((3, len(others), ASPECTS, ASPECTS))
    for state in states:
        slopes = _coordinates(state.units, waves.anchor)
        variances = state.within + 1 / (1 / state.regions.spread + others / state.within)
        precision = (
            np.eye(ASPECTS) / np.hstack([variances, np.tile(prior.fixed[1, POOLED:], (len(others), 1))])[:, None]
        )
        turned = slopes.transpose(0, 2, 1)
        curvature += turned @ (_information(waves, state) + precision) @ slopes / len(states)
        pull += turned @ precision / len(states)
        firmness += precision / len(states)
    covariance = np.linalg.inv(curvature)
    pull = pull[:, :, :POOLED]
    response = covariance @ pull

    of_seasons = np.tile(
        np.diag(1 / np.mean([state.between for state in states], axis=0)), (waves.season.max() + 1, 1, 1)
    )
    np.add.at(of_seasons, waves.season, firmness[:, :POOLED, :POOLED] - pull.transpose(0, 2, 1) @ response)
    of_errors = np.eye(3) / ((~np.isnan(waves.logs)).sum() / 4 + prior.error_sd**-2)
    regions = len(waves.first_unit) - 1
    jumps = np.zeros((regions, ASPECTS)), np.tile(np.eye(ASPECTS), (regions, 1, 1)), np.zeros(regions, dtype=np.int64)
    if recent is not None:
        jumps = _jumps(waves, recent.current, covariance)
        of_errors = 0.1 * of_errors + np.mean([np.cov(chain.T) for chain in recent.errors], axis=0)
    of_seasons = _root(np.linalg.inv(of_seasons))
    effects = np.mean([state.effects for state in states], axis=0)
    return WaveTuning(_root(covariance), np.ascontiguousarray(response), of_seasons, _root(of_errors), *jumps, effects)


def _root(covariance: Array) -> Array:
    """Return Cholesky factors, after mending what rounding has done to the matrices."""
    symmetric = (covariance + np.swapaxes(covariance, -1, -2)) / 2
    return np.ascontiguousarray(np.linalg.cholesky(symmetric * (1 + 1e-6 * np.eye(covariance.shape[-1]))))
