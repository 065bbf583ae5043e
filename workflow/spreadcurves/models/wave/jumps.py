"""Fit the mixture that each current wave's jumps are drawn from, to its draws in the warm-up."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...sampler.wave.state import ASPECTS
from ...sampler.wave.unit_moves import FREEDOM

_COMPONENTS, _ITERATIONS = 4, 5
_OF_MODES = 0.3  # the share of the jumps that go to the modes which a search has found
_ADDED_DRAWS = 5.0  # the local curvature counts as this many draws of a component
_LEAST_SHARE, _OF_ALL = 0.03, 0.15  # of a component, and of the one for all the draws
_FAR = 0.97  # the quantile of the distance from those chosen; the very farthest draw is a stray
_LAG, FEWEST_JUMPS, _MOST_JUMPS = 3, 2, 30


class Mixture(NamedTuple):
    """Student t distributions; the first two axes are the region and the component."""

    centres: Array
    covariances: Array
    shares: Array


def spread_out(draws: Array) -> Array:
    """Return the indices of draws that lie far apart, shaped (region, component). `draws` is (region, draw, aspect)."""
    standard = (draws - draws.mean(axis=1, keepdims=True)) / (draws.std(axis=1, keepdims=True) + 1e-12)
    chosen, distance = [], (standard**2).sum(axis=2)
    regions = np.arange(len(draws))
    for component in range(_COMPONENTS):
        rank = int(_FAR * draws.shape[1]) if component else 0  # the first is the most central
        chosen.append(np.argsort(distance, axis=1)[:, rank])
        to_chosen = ((standard - standard[regions, chosen[-1], None]) ** 2).sum(axis=2)
        distance = np.minimum(distance, to_chosen) if component else to_chosen
    return np.transpose(chosen)


def fit_mixture(draws: Array, centres: Array, local: Array) -> Mixture:
    """Run a few steps of EM from these centres and their local covariances, and add one component for all the draws."""
    mixture = Mixture(centres, local, np.full(centres.shape[:2], 1 / centres.shape[1]))
    for _ in range(_ITERATIONS):
        belongs = _responsibilities(mixture, draws)
        counts = belongs.sum(axis=2)
        means = (belongs @ draws + centres) / (counts + 1)[..., None]
        deviations = draws[:, None] - means[:, :, None]
        squares = np.swapaxes(deviations * belongs[..., None], 2, 3) @ deviations
        covariances = (squares + _ADDED_DRAWS * local) / (counts + _ADDED_DRAWS)[..., None, None]
        mixture = Mixture(means, covariances, counts / draws.shape[1] + _LEAST_SHARE)
    mean = draws.mean(axis=1, keepdims=True)
    overall = np.swapaxes(draws - mean, 1, 2) @ (draws - mean) / draws.shape[1] + local.mean(axis=1)
    shares = np.hstack([mixture.shares, np.full((len(draws), 1), _OF_ALL)])
    return Mixture(
        np.hstack([mixture.centres, mean]),
        np.hstack([mixture.covariances, overall[:, None]]),
        shares / shares.sum(axis=1, keepdims=True),
    )


def blend(fitted: Mixture, modes: Mixture) -> Mixture:
    """Join the two, so that a mode which no chain has visited lately can still be reached."""
    shares = np.hstack([(1 - _OF_MODES) * fitted.shares, _OF_MODES * modes.shares])
    return Mixture(
        np.hstack([fitted.centres, modes.centres]), np.hstack([fitted.covariances, modes.covariances]), shares
    )


def _responsibilities(mixture: Mixture, draws: Array) -> Array:
    """Return the chance that each draw came from each component, shaped (region, component, draw)."""
    deviations = draws[:, None] - mixture.centres[:, :, None]
    distances = np.einsum("rcdj,rcdj->rcd", deviations @ np.linalg.inv(mixture.covariances), deviations).clip(0)
    heights = np.log(mixture.shares) - np.linalg.slogdet(mixture.covariances)[1] / 2
    logs = heights[..., None] - (FREEDOM + ASPECTS) / 2 * np.log(FREEDOM + distances)
    densities = np.exp(logs - logs.max(axis=1, keepdims=True))
    return np.asarray(densities / densities.sum(axis=1, keepdims=True))


def jumps_needed(chains: Array) -> Array:
    """Return how many jumps a sweep makes: more where the draws, shaped (region, chain, draw, aspect), moved slowly."""
    moved = ((chains[:, :, _LAG:] - chains[:, :, :-_LAG]) ** 2).mean(axis=(1, 2)) / (
        2 * chains.var(axis=(1, 2)) + 1e-12
    )
    return np.asarray(np.ceil(FEWEST_JUMPS / moved.min(axis=1).clip(0.05) ** 2).clip(max=_MOST_JUMPS), dtype=np.int64)
