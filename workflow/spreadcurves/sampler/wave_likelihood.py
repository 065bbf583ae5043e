"""A wave's likelihood: log(1 + count) is that of a Richards curve on a floor, plus AR(1) departures, plus noise.

A Kalman filter integrates the departures out. The noise has a constant part, and for counts a Poisson part.
"""

import math

from .jit import inlined, kernel
from .likelihood import fill_curve
from .state import PADDING, Array
from .wave_state import Waves

_TINY = 1e-200
LEAST_COUNT = 0.25  # added to the Poisson variance, so that a stray case among zeros is possible


@kernel
def run_filter(waves: Waves, u: int, unit: Array, errors: Array, curve: Array) -> tuple[float, float, float]:
    """Return the log likelihood of unit u, and the mean and variance of its departure on the last step."""
    steps, one_case = waves.steps[u], waves.poisson[u]
    size = math.exp(unit[0] + waves.log_scale[u])
    height = size * fill_curve(
        waves.edges[u], (steps // PADDING + 1) * PADDING, math.exp(unit[1]), unit[2], unit[4], curve
    )
    floor = size * math.exp(unit[3]) * waves.weeks
    spread, noise = math.exp(2.0 * errors[0]), math.exp(2.0 * errors[2])
    memory = (1.0 + math.exp(-errors[1])) ** -waves.weeks

    mean, variance, squares, log_product, product = 0.0, spread, 0.0, 0.0, 1.0
    for k in range(steps):
        mean, variance = memory * mean, spread + memory * memory * (variance - spread)
        if not math.isnan(waves.logs[u, k]):
            count = floor + height * max(curve[k + 1] - curve[k], 0.0)
            own = noise + one_case * (count + LEAST_COUNT * one_case) / (1.0 + count) ** 2
            total, miss = variance + own, waves.logs[u, k] - math.log(1.0 + count) - mean
            gain = variance / total
            squares, product = squares + miss * miss / total, product * total
            mean, variance = mean + gain * miss, gain * own
            if product < _TINY:
                log_product, product = log_product + math.log(product), 1.0
    return -0.5 * (squares + log_product + math.log(product)), mean, variance


@inlined
def _log_share(unit: Array, day: float) -> float:
    """Return the log of the share of its size that a wave adds on a day."""
    ahead = math.exp(unit[1]) * (unit[2] - day)
    z = unit[4] + ahead
    return unit[1] + ahead - (1.0 + math.exp(-unit[4])) * (max(z, 0.0) + math.log1p(math.exp(-abs(z))))


@kernel
def locate(unit: Array, anchor: float, out: Array) -> None:
    """Write a unit in the coordinates of `displace`."""
    out[0], out[3] = unit[0] + _log_share(unit, anchor), unit[0] + unit[3]
    out[1], out[2], out[4] = unit[1], unit[2], unit[4]


@kernel
def displace(unit: Array, step: Array, anchor: float, out: Array) -> None:
    """Move a unit by a step in: its log height on the anchor day, log rate, peak, log floor and log xi.

    A wave that is still rising fixes its height, not its size. The change of coordinates keeps volumes.
    """
    out[1], out[2], out[4] = unit[1] + step[1], unit[2] + step[2], unit[4] + step[4]
    out[0] = unit[0] + step[0] + _log_share(unit, anchor) - _log_share(out, anchor)
    out[3] = unit[3] + unit[0] + step[3] - out[0]
