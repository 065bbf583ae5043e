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
LEAST_RATE = 0.035  # in a step. A slower curve is nearly level, and would vie with the floor
LEAST_NOISE = 0.02  # a standard deviation that the noise always has, or exact data would shrink it without end


@inlined
def current(waves: Waves, i: int) -> int:
    """Return the unit that is region i's current wave."""
    return int(waves.first_unit[i + 1] - 1)


@inlined
def scales_of(waves: Waves, errors: Array) -> Scales:
    memory = (1.0 + math.exp(-errors[1])) ** -waves.weeks
    return math.exp(2.0 * errors[0]), memory, math.exp(2.0 * errors[2]) + LEAST_NOISE**2


@kernel
def _compare(waves: Waves, u: int, unit: Array, state: WaveState) -> None:
    """Write each step's log less the curve's to `misses`; NaN where it is unknown."""
    steps, curve = waves.steps[u], state.curve
    size, padded = math.exp(unit[0] + waves.log_scale[u]), (steps // PADDING + 1) * PADDING
    height = size * fill_curve(waves.edges[u], padded, math.exp(unit[1]), unit[2], unit[4], curve)
    floor = math.exp(unit[3]) * waves.weeks
    for k in range(steps):
        count = min(_HUGE, (floor + height * max(curve[k + 1] - curve[k], 0.0)) * state.boost[u, k])
        state.misses[k] = waves.logs[u, k] - math.log(1.0 + count)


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
    scales = scales_of(waves, state.errors)
    _compare(waves, u, unit, state)
    mean, variance, loss, product = 0.0, scales[0], 0.0, 1.0
    for k in range(waves.steps[u]):
        mean, variance, square, total = _step(mean, variance, state.misses[k], waves.poisson[u, k], scales)
        loss, product = loss + square, product * total
        if (k + 1) % _PRODUCT_STEPS == 0:
            loss, product = loss + math.log(product), 1.0
    return -0.5 * (loss + math.log(product)), mean, variance


@kernel
def fit_on_trial(waves: Waves, state: WaveState, u: int) -> float:
    """Return what the unit on trial gains in the log likelihood."""
    if math.exp(state.trial_units[u, 1]) * 7.0 * waves.weeks < LEAST_RATE:
        return -math.inf
    state.trial_fit[u] = run_filter(waves, u, state.trial_units[u], state)[0]
    return float(state.trial_fit[u] - state.fit[u])


@inlined
def accept(state: WaveState, u: int) -> None:
    """Take the unit that was on trial."""
    state.fit[u] = state.trial_fit[u]
    for aspect in range(ASPECTS):
        state.units[u, aspect] = state.trial_units[u, aspect]


@kernel
def compare_all(waves: Waves, state: WaveState, earlier_too: bool) -> None:
    """Fill `all_misses` and `all_poisson`, for `filter_all`. Only predictors change an earlier wave's misses."""
    for i in range(waves.first_unit.size - 1):
        for u in range(waves.first_unit[i] if earlier_too else current(waves, i), waves.first_unit[i + 1]):
            _compare(waves, u, state.units[u], state)
            for k in range(waves.steps[u]):
                state.all_misses[k, u], state.all_poisson[k, u] = state.misses[k], waves.poisson[u, k]


@kernel
def filter_all(waves: Waves, errors: Array, state: WaveState) -> None:
    """Write every unit's log likelihood under other errors to `trial_fit`. Side by side, their filters vectorise."""
    scales, steps, fit = scales_of(waves, errors), waves.logs.shape[1], state.trial_fit
    mean, variance, product = state.filters[0], state.filters[1], state.filters[2]
    for u in range(fit.size):
        mean[u], variance[u], fit[u], product[u] = 0.0, scales[0], 0.0, 1.0
    for k in range(steps):
        values, poisson = state.all_misses[k], state.all_poisson[k]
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
    out[0] = unit[0] + _log_share(unit, anchor)
    for aspect in range(1, ASPECTS):
        out[aspect] = unit[aspect]


@kernel
def displace(unit: Array, step: Array, anchor: float, out: Array) -> None:
    """Move a unit by a step in: its log height on the anchor day, log rate, peak, log floor and log xi.

    A wave that is still rising fixes its height, not its size. The change of coordinates keeps volumes.
    """
    for aspect in range(ASPECTS):
        out[aspect] = unit[aspect] + step[aspect]
    out[0] += _log_share(unit, anchor) - _log_share(out, anchor)
