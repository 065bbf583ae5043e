"""The network. It uses only what NumPy and JAX share, so the code that is trained is the code that forecasts.

A trunk sums up a region's context once. For each horizon, a head then gives the quantiles of the change in the log,
and its loadings on a few factors, through which the horizons of one path go together.
"""

from statistics import NormalDist
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from .features import BY_HORIZON_SIZE, CONTEXT_SIZE, GUESSES, Inputs

LEVELS = np.array([0.005, 0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975, 0.995], dtype=np.float32)
SCORES = np.array([NormalDist().inv_cdf(level) for level in LEVELS.tolist()], dtype=np.float32)  # as normal deviates
MEDIAN = len(LEVELS) // 2
FACTORS = 8
OUTPUTS = GUESSES + len(LEVELS) + FACTORS

Network = dict[str, Array]

# Row k says how far the k-th gap between two levels moves each quantile from the median.
_GAPS = np.tril(np.ones((len(LEVELS) - 1, len(LEVELS)), dtype=np.float32))
_GAPS = (_GAPS[:, [MEDIAN]] - _GAPS) * np.diff(SCORES)[:, None]


class Outputs(NamedTuple):
    """Each shaped (forecasts, horizons, ...)."""

    quantiles: Array  # at the `LEVELS`
    loadings: Array  # of a normal score on the factors; what they leave of its unit variance is the horizon's own


def forward(network: Network, inputs: Inputs, xp: ModuleType = np) -> Outputs:
    """Run a network. `xp` is numpy or jax.numpy."""

    def layer(name: str, values: Array) -> Array:
        return values @ network[f"{name}_matrix"] + network[f"{name}_bias"]

    forecasts, horizons, _ = inputs.by_horizon.shape
    by_horizon = inputs.by_horizon.reshape(forecasts * horizons, -1)
    trunk = xp.maximum(layer("second", xp.maximum(layer("first", inputs.context), 0)), 0)
    summary = layer("summary", trunk) + layer("shortcut", inputs.context)
    head = xp.maximum(summary[:, None] + layer("horizon", by_horizon).reshape(forecasts, horizons, -1), 0)
    outputs = layer("output", xp.maximum(layer("head", head.reshape(forecasts * horizons, -1)), 0))

    weights, shift, gaps, factors = xp.split(outputs, [GUESSES, GUESSES + 1, GUESSES + len(LEVELS)], axis=1)
    median = shift + 0.3 * (weights * by_horizon[:, :GUESSES]).sum(axis=1, keepdims=True)
    quantiles = median + 0.4 * xp.exp(xp.clip(gaps, -5, 2)) @ _GAPS
    loadings = factors / xp.sqrt(1 + (factors**2).sum(axis=1, keepdims=True))
    return Outputs(quantiles.reshape(forecasts, horizons, -1), loadings.reshape(forecasts, horizons, -1))


def fault_of(network: Network) -> str | None:
    """Return why a network cannot be run on today's features, if it cannot."""
    inputs = Inputs(np.zeros((1, CONTEXT_SIZE), np.float32), np.zeros((1, 1, BY_HORIZON_SIZE), np.float32))
    try:
        return None if forward(network, inputs).loadings.shape[-1] == FACTORS else "its outputs have the wrong shape"
    except (KeyError, ValueError, IndexError) as error:
        return f"its layers do not fit together: {error}"


def predict(networks: list[Network], inputs: Inputs) -> Outputs:
    """Average several networks' quantiles. Each has factors of its own, so the loadings are the first one's."""
    quantiles, loadings = zip(*(forward(network, inputs) for network in networks), strict=True)
    return Outputs(np.mean(quantiles, axis=0), loadings[0])


def at_scores(quantiles: Array, scores: Array) -> Array:
    """Return the quantiles at other levels, given as normal deviates. Beyond the outermost they go on straight.

    `quantiles` are shaped (horizons, levels), and `scores` (draws, horizons).
    """
    left = np.searchsorted(SCORES, scores).clip(1, len(SCORES) - 1) - 1
    slopes, horizon = np.diff(quantiles) / np.diff(SCORES), np.arange(len(quantiles))
    return np.asarray(quantiles[horizon, left] + slopes[horizon, left] * (scores - SCORES[left]))


def normal_scores(quantiles: Any, followed: Any, xp: ModuleType = np) -> Array:
    """Return where each outcome fell in its forecast, as a normal deviate. It undoes `at_scores`, within the levels."""
    passed = xp.clip((followed[..., None] - quantiles[..., :-1]) / (xp.diff(quantiles) + 1e-6), 0, 1)
    return SCORES[0] + passed @ np.diff(SCORES)
