"""Score quantile forecasts as the forecast hubs do (Bracher, Ray, Gneiting and Reich 2021)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..settings import HUB_LEVELS


def weighted_interval_score(quantiles: ArrayLike, observed: ArrayLike, levels: Sequence[float] = HUB_LEVELS) -> Array:
    """Return the WIS of quantiles at these levels (the last axis): twice their mean pinball loss."""
    miss = np.asarray(observed)[..., None] - np.asarray(quantiles)
    return np.asarray(2.0 * (miss * (np.asarray(levels) - (miss < 0))).mean(axis=-1))


def score(quantiles: Array, observed: Array, levels: Sequence[float] = HUB_LEVELS) -> dict[str, Array]:
    """Return the scores of forecasts shaped (forecasts, levels). One that needs a level that they lack is NaN."""
    at, unknown = dict(zip(levels, quantiles.T, strict=True)), np.full(len(observed), np.nan)

    def covers(lower: float, upper: float) -> Array:
        return (at[lower] <= observed) & (observed <= at[upper]) if lower in at and upper in at else unknown

    return {
        "observed": observed,
        "median": at.get(0.5, unknown),
        "wis": weighted_interval_score(quantiles, observed, levels),
        "log_wis": weighted_interval_score(np.log1p(quantiles.clip(0)), np.log1p(observed.clip(0)), levels),
        "absolute_error": np.abs(observed - at.get(0.5, unknown)),
        "coverage_50": covers(0.25, 0.75),
        "coverage_95": covers(0.025, 0.975),
    }
