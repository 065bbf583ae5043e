"""The forecast hubs' baseline: a symmetric random walk on weekly new cases (Cramer et al. 2022)."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from ..sampler.state import Array
from .chains import Chains, Convergence
from .interface import Choices, Draws, Observed


def weekly_totals(counts: Array, days: Array) -> Array:
    """Return one region's total at the end of each whole week up to its last report, interpolating gaps."""
    days, counts = days[~np.isnan(counts)], counts[~np.isnan(counts)]
    return np.interp(np.arange(days[-1], days[0] - 1, -7.0)[::-1], days, counts)


def last_week(counts: Array, days: Array) -> tuple[float, float, float]:
    """Return a region's last day, its total then, and its new cases in the week before."""
    days, counts = days[~np.isnan(counts)], counts[~np.isnan(counts)]
    length = min(7.0, days[-1] - days[0])
    rise = counts[-1] - np.interp(days[-1] - length, days, counts)
    return days[-1], counts[-1], max(7.0 * rise / length, 0.0) if length else 0.0


def sample(observed: Observed, choices: Choices, chains: Chains) -> tuple[Draws, Convergence]:
    """Return evenly spaced quantiles of each region's past weekly changes and their negatives, shuffled."""
    shape = chains.sampling.chains, chains.sampling.draws
    levels = (np.arange(np.prod(shape)) + 0.5) / np.prod(shape)
    steps = []
    for series in observed.totals.T:
        changes = np.diff(weekly_totals(series, observed.days), n=2)
        both = np.concatenate([changes, -changes]) if changes.size else np.zeros(1)
        steps.append(chains.shared_rng.permutation(np.quantile(both, levels)).reshape(shape))
    return {"step": np.stack(steps, axis=-1)}, chains.independent()


def paths(draws: Draws, observed: Observed, future: Array, rng: Generator) -> Iterator[Array]:
    """Yield each region's simulated totals on the future days, shaped (draws, days)."""
    for region, series in enumerate(observed.totals.T):
        last_day, total, level = last_week(series, observed.days)
        ahead = (future - last_day) / 7.0
        steps = draws["step"][:, :, region].ravel()
        walk = np.cumsum([rng.permutation(steps) for _ in range(int(ahead[-1]) + 1)], axis=0).T
        weekly = np.maximum(level + walk - np.median(walk, axis=0), 0.0)
        week = ahead.astype(int)
        yield total + (weekly.cumsum(axis=1) - weekly)[:, week] + weekly[:, week] * (ahead - week)
