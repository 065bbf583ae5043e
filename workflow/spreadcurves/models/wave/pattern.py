"""The seasonal pattern: how the counts depart from their curves at the same time in every season.

Holidays and school terms do that, and so does a wave that has not quite the shape of a Richards curve. Every region
shows the same departure at once, so without the pattern the model would take it for news about this season's peak.
"""

import numpy as np

from ...arrays import Array
from ...sampler.wave.state import Waves
from .curves import counts_of


def _steps_into_season(waves: Waves) -> Array:
    """Return the position of each step of each wave, counted from its season's first step."""
    return np.asarray(np.rint(waves.edges[:, : waves.logs.shape[1]] / (7.0 * waves.weeks)), dtype=np.int64)


def seasonal_pattern(waves: Waves, units: Array) -> Array:
    """Return the log of the factor on the curve at each position in the season, from the earlier waves' residuals.

    It is their mean over regions and seasons, shrunk as far as the seasons disagree. One season alone gives none.
    """
    rows, positions = np.setdiff1d(np.arange(len(waves.steps)), waves.first_unit[1:] - 1), _steps_into_season(waves)
    counts, known = counts_of(waves, rows, units[rows]), ~np.isnan(waves.logs[rows])
    residuals = np.nan_to_num(waves.logs[rows] - np.log1p(counts))
    slopes = known * counts / (1 + counts)  # of a step's log, in the log of the factor

    weighted, weights = np.zeros((2, waves.season.max() + 1, positions.max() + 1))
    cells = waves.season[rows, None], positions[rows]
    np.add.at(weighted, cells, slopes * residuals)
    np.add.at(weights, cells, slopes**2)
    by_season = np.divide(weighted, weights, out=np.zeros_like(weights), where=weights > 0)

    # The variance of what recurs is the covariance between different seasons. The rest is each season's own.
    products = (weighted.sum(axis=0) ** 2 - (weighted**2).sum(axis=0)).sum()
    pairs = (weights.sum(axis=0) ** 2 - (weights**2).sum(axis=0)).sum()
    if min(products, pairs) <= 1e-9:
        return np.zeros(weights.shape[1])
    recurring = products / pairs
    own = max((weighted * by_season).sum() / weights.sum() - recurring, 0.0)
    shares = weights / (weights.sum(axis=0) + 1e-12)
    return np.asarray((shares * by_season).sum(axis=0) * recurring / (recurring + own * (shares**2).sum(axis=0)))


def with_pattern(waves: Waves, pattern: Array) -> Waves:
    """Put the pattern on every wave's curve, so that the departures need not explain it."""
    return waves._replace(offsets=pattern[_steps_into_season(waves)])
