"""The seasonal baseline: whatever this time of year brought in earlier years, wherever the count stands today."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ...cases.counts import Counts
from ..chains import Chains, Convergence
from ..forecasts.by_step import StepsAhead
from ..forecasts.horizon import Horizon
from ..inputs.steps import in_steps, latest_step
from ..interface import Choices, Draws, Simulated

_YEARS = 5
_NEAR_DAYS = 14  # how far from the same date a step still counts as the same time of year


def sample(counts: Counts, choices: Choices, chains: Chains) -> tuple[Draws, Convergence]:
    """Return a level for each draw, evenly spaced and shuffled. A draw keeps its level in all regions and steps."""
    shape = chains.sampling.chains, chains.sampling.draws
    levels = (np.arange(np.prod(shape)) + 0.5) / np.prod(shape)
    return {"rank": chains.shared_rng.permutation(levels).reshape(shape)}, chains.independent()


def simulate(draws: Draws, counts: Counts, horizon: Horizon, rng: Generator) -> Iterator[Simulated]:
    """Read each draw off the values of the same time of year. Where no earlier year has any, all values serve."""
    steps, ahead, levels = in_steps(counts), StepsAhead(counts, horizon), draws["rank"].ravel()
    near = int(_NEAR_DAYS / steps.length)
    steps_back = np.rint(steps.per_year * np.arange(1, _YEARS + 1))[:, None] + np.arange(-near, near + 1)
    within_a_year = np.arange(ahead.count) % max(round(steps.per_year), 1)
    rows = (len(steps.values) + within_a_year[:, None] - steps_back.ravel()).astype(int)
    for region, latest in enumerate(latest_step(counts).fillna(0.0)):
        own = steps.values[:, region]
        by_step = [_at_levels(own[same[(same >= 0) & (same < len(own))]], own, levels) for same in rows]
        yield ahead.simulated(region, latest, np.column_stack(by_step), rng.spawn(1)[0])


def _at_levels(values: Array, otherwise: Array, levels: Array) -> Array:
    for known in (np.sort(some[~np.isnan(some)]) for some in (values, otherwise)):
        if len(known):
            return np.asarray(np.interp(levels, (np.arange(len(known)) + 0.5) / len(known), known))
    return np.zeros(len(levels))
