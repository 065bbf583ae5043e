"""Score quantile forecasts as the forecast hubs do (Bracher, Ray, Gneiting and Reich 2021)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..settings import HUB_LEVELS

_LEVELS = np.array(HUB_LEVELS)


def weighted_interval_score(quantiles: ArrayLike, observed: ArrayLike) -> NDArray[np.float64]:
    """Return the WIS of quantiles at the hub levels (the last axis): twice their mean pinball loss."""
    miss = np.asarray(observed)[..., None] - np.asarray(quantiles)
    return np.asarray(2.0 * (miss * (_LEVELS - (miss < 0))).mean(axis=-1))


def score(quantiles: NDArray[Any], observed: NDArray[Any]) -> dict[str, NDArray[Any]]:
    """Return all scores of forecasts shaped (forecasts, hub levels)."""
    at = dict(zip(HUB_LEVELS, quantiles.T, strict=True))
    return {
        "observed": observed,
        "median": at[0.5],
        "wis": weighted_interval_score(quantiles, observed),
        "log_wis": weighted_interval_score(np.log1p(quantiles.clip(0)), np.log1p(observed.clip(0))),
        "absolute_error": np.abs(observed - at[0.5]),
        "coverage_50": (at[0.25] <= observed) & (observed <= at[0.75]),
        "coverage_95": (at[0.025] <= observed) & (observed <= at[0.975]),
    }
