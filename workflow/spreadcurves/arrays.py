"""The type of an array, and quantiles of draws."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Dates = NDArray[np.datetime64]


def quantiles_of(draws: Array, levels: ArrayLike) -> NDArray[np.float64]:
    """Return quantiles over the first axis, with the levels last. Sorting first is several times faster."""
    ordered = np.sort(np.ascontiguousarray(np.moveaxis(draws, 0, -1)), axis=-1)
    position = np.asarray(levels) * (len(draws) - 1)
    below = position.astype(int)
    low, high, share = ordered[..., below], ordered[..., np.minimum(below + 1, len(draws) - 1)], position - below
    return np.where(share < 0.5, low + (high - low) * share, high - (high - low) * (1 - share))
