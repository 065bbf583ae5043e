"""Join the samples of outcomes that were forecast apart, so that they err together as their past forecasts did."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...arrays import Array

_OUTLIER = 3.0  # in units of a forecast's spread
_POOLED_STEPS = 26.0  # the mean of all places counts for so many of a place's own errors
_INDEPENDENT_STEPS = 10.0  # and independence for so many in that mean


def error_correlation(errors: Sequence[pd.DataFrame]) -> dict[str, Array]:
    """Return each place's matrix of correlations between the outcomes. `errors` are steps x places, one an outcome."""
    places = [place for place in errors[0] if all(place in table for table in errors)]
    steps = min((table.index for table in errors), key=len)
    stacked = np.stack([table.loc[steps, places].to_numpy().T for table in errors], axis=-1).clip(-_OUTLIER, _OUTLIER)
    known = ~np.isnan(stacked).any(axis=-1)  # (places, steps)
    stacked = np.where(known[..., None], stacked, 0.0)
    products = stacked.transpose(0, 2, 1) @ stacked + 1e-9 * np.eye(len(errors))
    sizes = np.sqrt(np.diagonal(products, axis1=1, axis2=2))
    own, counts = products / sizes[:, :, None] / sizes[:, None, :], known.sum(axis=1)[:, None, None]
    weights = counts / max(len(places), 1)
    pooled = ((weights * own).sum(axis=0) + _INDEPENDENT_STEPS * np.eye(len(errors))) / (
        weights.sum() + _INDEPENDENT_STEPS
    )
    return dict(zip(places, (counts * own + _POOLED_STEPS * pooled) / (counts + _POOLED_STEPS), strict=True))


def with_correlation(samples: Sequence[Array], correlation: Array) -> list[Array]:
    """Reorder each outcome's paths so that their sizes have this rank correlation (Iman and Conover 1982).

    Whole paths are moved, so each outcome's own forecast stays as it is. The random numbers are always the same.
    """
    rng = np.random.default_rng(0)
    scores = np.linalg.cholesky(correlation) @ rng.standard_normal((len(samples), len(samples[0])))
    joined = []
    for own, score in zip(samples, scores, strict=True):
        by_size = np.lexsort([rng.random(len(own)), own.sum(axis=1)])  # ties are broken at random
        joined.append(own[by_size[score.argsort().argsort()]])
    return joined
