"""A standard normal on the interval from `start` to `start + width`, however far out or narrow."""

import math

from numpy.random import Generator

from .jit import kernel

_ATTEMPTS = 200  # every proposal below is accepted at least one time in eight
_LOG_ROOT_HALF_PI = 0.5 * math.log(math.pi / 2)


@kernel
def _log_tail(x: float) -> float:
    """Return the log of the integral of exp(-z^2 / 2) above x."""
    if x < 30.0:
        return _LOG_ROOT_HALF_PI + math.log(math.erfc(x / math.sqrt(2.0)))
    r = 1.0 / (x * x)
    return -0.5 * x * x - math.log(x) + math.log1p(-r * (1.0 - r * (3.0 - r * (15.0 - r * 105.0))))


@kernel
def log_mean_density(start: float, width: float) -> float:
    """Return the log of the mean of exp(-z^2 / 2) over the interval."""
    middle = start + 0.5 * width
    if width * (1.0 + abs(middle)) < 1e-4:
        return -0.5 * middle * middle
    near = start if middle > 0.0 else -start - width
    if near < -8.5:
        return 0.5 * math.log(2.0 * math.pi) - math.log(width)
    tail = _log_tail(near)
    return tail + math.log(-math.expm1(_log_tail(near + width) - tail) / width)


@kernel
def draw_fraction(start: float, width: float, rng: Generator) -> float:
    """Draw a point, as a fraction of the way across the interval (Robert 1995)."""
    mirrored = start + 0.5 * width < 0.0
    near = -start - width if mirrored else start
    mode = max(near, 0.0)
    fraction = 0.0
    for _ in range(_ATTEMPTS):
        if width * (1.0 + mode) < 2.0:
            trial = rng.random()
            z = near + trial * width
            accepted = rng.standard_exponential() > 0.5 * (z - mode) * (z + mode)
        elif near < 0.0:
            trial = (rng.standard_normal() - near) / width
            accepted = 0.0 <= trial <= 1.0
        else:
            rate = 0.5 * (near + math.sqrt(near * near + 4.0))
            offset = rng.standard_exponential() / rate
            trial = offset / width
            accepted = trial <= 1.0 and rng.standard_exponential() > 0.5 * (near + offset - rate) ** 2
        if accepted:
            fraction = trial
            break
    return 1.0 - fraction if mirrored else fraction
