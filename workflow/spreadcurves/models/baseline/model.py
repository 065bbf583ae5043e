"""The forecast hubs' baseline: a symmetric random walk on weekly new cases (Cramer et al. 2022)."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ..chains import Chains, Convergence
from ..interface import Choices, Draws, Observed, Series


def step_days(observed: Observed) -> float:
    """Return a week, or the period of new counts where that is longer."""
    return max(7.0, observed.period) if observed.by_period else 7.0


def last_step(series: Series, step: float) -> float:
    """Return a region's new cases in the last known step of this many days."""
    length = min(step, series.clock[-1] - series.clock[0])
    rise = series.totals[-1] - np.interp(series.clock[-1] - length, series.clock, series.totals)
    return max(step * rise / length, 0.0) if length else 0.0


def start_day(observed: Observed, series: Series) -> float:
    """Return the day that a region's total goes on from. Unknown last periods add nothing to it."""
    return float(observed.days[-1] if observed.by_period else series.days[-1])


def sample(observed: Observed, choices: Choices, chains: Chains) -> tuple[Draws, Convergence]:
    """Return evenly spaced quantiles of each region's past weekly changes and their negatives, shuffled."""
    shape, step = (chains.sampling.chains, chains.sampling.draws), step_days(observed)
    levels = (np.arange(np.prod(shape)) + 0.5) / np.prod(shape)
    steps = []
    for region in range(observed.totals.shape[1]):
        _, totals, clock = observed.series(region)
        ends = np.arange(clock[-1], clock[0] - 1, -step)[::-1]
        changes = np.diff(np.interp(ends, clock, totals), n=2)
        both = np.concatenate([changes, -changes]) if changes.size else np.zeros(1)
        steps.append(chains.shared_rng.permutation(np.quantile(both, levels)).reshape(shape))
    return {"step": np.stack(steps, axis=-1)}, chains.independent()


def paths(draws: Draws, observed: Observed, future: Array, rng: Generator) -> Iterator[Array]:
    """Yield each region's simulated totals on the future days, shaped (draws, days)."""
    step = step_days(observed)
    for region in range(observed.totals.shape[1]):
        series = observed.series(region)
        ahead = (np.append(start_day(observed, series), future) - series.days[-1]) / step
        steps = draws["step"][:, :, region].ravel()
        walk = np.cumsum([rng.permutation(steps) for _ in range(int(ahead[-1]) + 1)], axis=0).T
        weekly = np.maximum(last_step(series, step) + walk - np.median(walk, axis=0), 0.0)
        week = ahead.astype(int)
        gathered = (weekly.cumsum(axis=1) - weekly)[:, week] + weekly[:, week] * (ahead - week)
        yield series.totals[-1] + gathered[:, 1:] - gathered[:, :1]
