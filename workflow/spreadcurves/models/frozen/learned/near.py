"""The network for the next steps: quantiles of each step's log, less the anchor, trained on the pinball loss."""

from statistics import NormalDist

import numpy as np

from ....arrays import Array
from .network import Network, forward

STEPS = 6
LEVELS = np.array([0.005, 0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975, 0.995], dtype=np.float32)
SCORES = np.array([NormalDist().inv_cdf(level) for level in LEVELS.tolist()])  # the levels, as normal deviates

_MIDDLE = len(LEVELS) // 2
_SPREAD = 0.3 * np.sqrt(np.arange(1, STEPS + 1, dtype=np.float32))[:, None]  # an untrained network's sd at each step
_GAPS = np.insert(np.diff(SCORES), _MIDDLE, 1.0).astype(np.float32) * _SPREAD
_OUTPUT_SCALE, _LARGEST_OUTPUT, _LEAST_SPREAD = 0.5, 3.0, 0.02
# Row k says which quantiles the k-th output moves: the median moves all, and a gap those beyond it.
_MOVES = np.triu(np.ones((len(LEVELS), len(LEVELS)), dtype=np.float32))
_MOVES[:_MIDDLE], _MOVES[_MIDDLE] = -_MOVES.T[:_MIDDLE], 1.0


def _parts(outputs: Array) -> Array:
    """Return the median and the positive gaps between the quantiles around it."""
    raw = _OUTPUT_SCALE * outputs.reshape(-1, STEPS, len(LEVELS))
    parts = np.exp(np.minimum(raw, _LARGEST_OUTPUT))
    parts[:, :, _MIDDLE] = raw[:, :, _MIDDLE]
    return np.asarray(parts * _GAPS)


def quantiles(networks: list[Network], inputs: Array) -> Array:
    """Return the networks' mean quantiles, shaped (examples, steps, levels)."""
    return np.asarray(np.mean([_parts(forward(network, inputs)[-1]) for network in networks], axis=0) @ _MOVES)


def median_and_spread(quantiles: Array) -> tuple[Array, Array]:
    """Return the median and a standard deviation, from quantiles on the last axis."""
    low, high = _MIDDLE - 2, _MIDDLE + 2
    spread = (quantiles[..., high] - quantiles[..., low]) / (SCORES[high] - SCORES[low])
    return quantiles[..., _MIDDLE], spread + _LEAST_SPREAD


def at_scores(quantiles: Array, scores: Array) -> Array:
    """Return the quantiles at other levels, given as normal deviates. Beyond the outermost they go on straight."""
    left = np.searchsorted(SCORES, scores).clip(1, len(SCORES) - 1) - 1
    share = (scores - SCORES[left]) / (SCORES[left + 1] - SCORES[left])
    return np.asarray((1 - share) * quantiles[..., left] + share * quantiles[..., left + 1])
