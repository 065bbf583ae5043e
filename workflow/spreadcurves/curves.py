"""The Richards curve and its flat time, for summaries and plots. A xi of 0 is the Gompertz curve."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

_GOMPERTZ_XI = 1e-30  # Richards and Gompertz agree here to double precision


def richards(t: ArrayLike, theta1: ArrayLike, theta2: ArrayLike, theta3: ArrayLike, xi: ArrayLike) -> NDArray[Any]:
    """Return theta1 * (1 + xi * exp(-theta2 * (t - theta3))) ** (-1 / xi); arguments broadcast."""
    xi = np.maximum(xi, _GOMPERTZ_XI)
    z = np.log(xi) - np.multiply(theta2, np.subtract(t, theta3))
    return np.asarray(theta1) * np.exp(-(np.maximum(z, 0.0) + np.log1p(np.exp(-np.abs(z)))) / xi)


def known_part(t: ArrayLike, gaps: NDArray[Any], *theta: ArrayLike) -> NDArray[Any]:
    """Return the curve less what it gains in the gaps, each a row (from, to): the total that reports would show."""
    values = richards(t, *theta)
    for start, end in gaps:
        values = values - (
            richards(np.clip(t, start, end), *theta) - (richards(start, *theta) if start > -np.inf else 0.0)
        )
    return values


def flat_time(theta2: ArrayLike, theta3: ArrayLike, xi: ArrayLike, gamma: ArrayLike) -> NDArray[Any]:
    """Return the day on which the share gamma of the final size is reached; NaN where there is none."""
    xi, theta2, gamma = np.maximum(xi, _GOMPERTZ_XI), np.asarray(theta2), np.asarray(gamma)
    with np.errstate(all="ignore"):
        power = -xi * np.log(gamma)
        day = theta3 - (power + np.log(-np.expm1(-power) / xi)) / theta2
    return np.where((theta2 > 0) & (gamma > 0) & (gamma < 1), day, np.nan)
