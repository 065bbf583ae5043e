"""A wave's curve and its slopes, for many waves at once. The aspects are the last axis of `units`."""

import numpy as np

from ...arrays import Array
from ...curves import richards
from ...sampler.wave.state import ASPECTS, Waves

NUDGES = np.array([1e-4, 1e-4, 1e-2, 1e-4, 1e-4])  # of each aspect, for slopes


def expected_counts(units: Array, edges: Array, log_scale: Array | float, weeks: float) -> Array:
    """Return the curve's count between each pair of edges."""
    size, rate, peak, floor, xi = (units[..., aspect, None] for aspect in range(ASPECTS))
    shares = np.diff(richards(edges, 1.0, np.exp(rate), peak, np.exp(xi))).clip(0)
    return np.asarray(np.exp(size + np.asarray(log_scale)[..., None]) * shares + weeks * np.exp(floor))


def counts_of(waves: Waves, rows: Array, units: Array) -> Array:
    """Return these curves' counts on the steps of the waves in `rows`."""
    return expected_counts(units, waves.edges[rows, : waves.logs.shape[1] + 1], waves.log_scale[rows], waves.weeks)


def counts_and_slopes(waves: Waves, rows: Array, units: Array) -> tuple[Array, Array]:
    """Return the counts, and the slope of their logs in each aspect, shaped (..., step, aspect)."""
    counts = counts_of(waves, rows, units) + 1e-300
    nudged = np.stack([counts_of(waves, rows, units + step) + 1e-300 for step in np.diag(NUDGES)], axis=-1)
    return counts, np.log(nudged / counts[..., None]) / NUDGES
