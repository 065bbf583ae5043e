"""A wave's likelihood: log(1 + count) is that of a Richards curve on a floor, plus AR(1) departures, plus noise.

Predictors multiply the curve. A Kalman filter integrates the departures out. The noise has a constant part, and for
counts a Poisson part.
"""

import math

from ...arrays import Array
from ..jit import inlined, kernel
from ..likelihood import fill_curve
from ..state import PADDING
from .state import ASPECTS, Waves, WaveState

Scales = tuple[
    float, float, float
]  # the variance of the departures, their memory over a step, and the noise's variance

_PRODUCT_STEPS = 16  # this many variances are multiplied before a log is taken
_HUGE = 1e100  # stands in for a count that has overflowed
LEAST_COUNT = 0.25  # added to the Poisson variance, so that a stray case among zeros is possible


@inlined
def scales_of(waves: Waves, errors: Array) -> Scales:
    return math.exp(2.0 * errors[0]), (1.0 + math.exp(-errors[1])) ** -waves.weeks, math.exp(2.0 * errors[2])


@kernel
def _compare(waves: Waves, u: int, unit: Array, state: WaveState, out: Array) -> None:
    """Write each step's log less the curve's, NaN where it is unknown, and its Poisson variance."""
    steps, one_case, curve = waves.steps[u], waves.poisson[u], state.curve
    size, padded = math.exp(unit[0] + waves.log_scale[u]), (steps // PADDING + 1) * PADDING
    height = size * fill_curve(waves.edges[u], padded, math.exp(unit[1]), unit[2], unit[4], curve)
    floor = size * math.exp(unit[3]) * waves.weeks
    for k in range(steps):
        count = min(_HUGE, (floor + height * max(curve[k + 1] - curve[k], 0.0)) * state.boost[u, k])
        out[0, k] = waves.logs[u, k] - math.log(1.0 + count)
        out[1, k] = one_case * (count + LEAST_COUNT * one_case) / (1.0 + count) ** 2


@inlined
def _step(mean: float, variance: float, value: float, poisson: float, scales: Scales) -> tuple[float, ...]:
    """Filter one step. Return the departure's mean and variance, the squared standard miss and the miss's variance."""
    spread, memory, noise = scales
    mean, variance = memory * mean, spread + memory * memory * (variance - spread)
    known, total = value == value, variance + noise + poisson
    precision, miss = (1.0 / total if known else 0.0), (value - mean if known else 0.0)
    gain = variance * precision
    return mean + gain * miss, variance - gain * variance, miss * miss * precision, total if known else 1.0


@kernel
def run_filter(waves: Waves, u: int, unit: Array, state: WaveState) -> tuple[float, float, float]:
    """Return the log likelihood of unit u, and the mean and variance of its departure on the last step."""
    compared, scales = state.compared, scales_of(waves, state.errors)
    _compare(waves, u, unit, state, compared)
    mean, variance, loss, product = 0.0, scales[0], 0.0, 1.0
    for k in range(waves.steps[u]):
        mean, variance, square, total = _step(mean, variance, compared[0, k], compared[1, k], scales)
        loss, product = loss + square, product * total
        if (k + 1) % _PRODUCT_STEPS == 0:
            loss, product = loss + math.log(product), 1.0
    return -0.5 * (loss + math.log(product)), mean, variance


@kernel
def fit_on_trial(waves: Waves, state: WaveState, u: int) -> float:
    """Return what the unit on trial gains in the log likelihood."""
    state.trial_fit[u] = run_filter(waves, u, state.trial_units[u], state)[0]
    return float(state.trial_fit[u] - state.fit[u])


@inlined
def accept(state: WaveState, u: int) -> None:
    """Take the unit that was on trial."""
    state.fit[u] = state.trial_fit[u]
    for aspect in range(ASPECTS):
        state.units[u, aspect] = state.trial_units[u, aspect]


@kernel
def compare_all(waves: Waves, state: WaveState) -> None:
    """Fill `all_compared`, for `filter_all`."""
    for u in range(state.fit.size):
        _compare(waves, u, state.units[u], state, state.compared)
        for k in range(waves.steps[u]):
            state.all_compared[0, k, u], state.all_compared[1, k, u] = state.compared[0, k], state.compared[1, k]


@kernel
def filter_all(waves: Waves, errors: Array, state: WaveState) -> None:
    """Write every unit's log likelihood under other errors to `trial_fit`. Side by side, their filters vectorise."""
    scales, steps, fit = scales_of(waves, errors), waves.logs.shape[1], state.trial_fit
    mean, variance, product = state.filters[0], state.filters[1], state.filters[2]
    for u in range(fit.size):
        mean[u], variance[u], fit[u], product[u] = 0.0, scales[0], 0.0, 1.0
    for k in range(steps):
        values, poisson = state.all_compared[0, k], state.all_compared[1, k]
        for u in range(fit.size):
            mean[u], variance[u], square, total = _step(mean[u], variance[u], values[u], poisson[u], scales)
            fit[u] -= 0.5 * square
            product[u] *= total
        if (k + 1) % _PRODUCT_STEPS == 0 or k + 1 == steps:
            for u in range(fit.size):
                fit[u] -= 0.5 * math.log(product[u])
                product[u] = 1.0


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
