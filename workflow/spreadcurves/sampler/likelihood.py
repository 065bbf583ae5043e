"""The one likelihood of both samplers: Gaussian errors around theta1 * h(t)."""

import math

from .jit import inlined, kernel, summing
from .state import PADDING, Array, Data, Prior, State
from .truncated import log_mean_density
from .vectormath import exp_negative, log1p_unit

# Least squares of the counts on g = h / peak: residual sum, coefficient, sum of g squared, peak of h.
Projection = tuple[float, float, float, float]


@kernel
def fill_curve(day: Array, n: int, theta2: float, theta3: float, log_xi: float, out: Array) -> float:
    """Write h / max(h) for n sorted days, and return max(h).

    log h = -softplus(z) / xi, with z = log xi - theta2 (t - theta3). That form neither overflows in
    the left tail nor loses digits as xi tends to 0; dividing by the peak keeps h squared in range.
    Three short loops keep more of the processor busy than one long one.
    """
    for k in range(n):
        out[k] = exp_negative(-abs(log_xi - theta2 * (day[k] - theta3)))
    for k in range(n):
        z = log_xi - theta2 * (day[k] - theta3)
        out[k] = (z if z > 0.0 else 0.0) + log1p_unit(out[k])
    least = min(out[0], out[n - 1])
    power = math.exp(-log_xi)
    for k in range(n):
        out[k] = exp_negative((least - out[k]) * power)
    return math.exp(-least * power)


@kernel
def _leave_out(curve: Array, lost: Array, n: int) -> None:
    """Take from the curve what it gains in the lost periods, as the totals lack it too. theta1 stays a factor."""
    before = known = 0.0
    for k in range(n):
        known += (1.0 - lost[k]) * (curve[k] - before)
        before, curve[k] = curve[k], known


@summing
def _regress(curve: Array, cases: Array, weight: Array, n: int) -> tuple[float, float, float]:
    squares = products = residual = 0.0
    for k in range(n):
        squares += weight[k] * curve[k] * curve[k]
        products += weight[k] * curve[k] * cases[k]
    height = products / (squares + 1e-300)
    for k in range(n):  # a second pass, since the sum of y squared less the fit would cancel
        residual += weight[k] * (cases[k] - height * curve[k]) ** 2
    return residual, height, squares


@inlined
def project(data: Data, prior: Prior, i: int, theta2: float, theta3: float, log_xi: float, curve: Array) -> Projection:
    """Reduce region i's data to the four numbers that the likelihood of any theta1 needs."""
    n = (data.rows[i] + PADDING - 1) // PADDING * PADDING
    peak = fill_curve(data.day[i], n, theta2, theta3, log_xi if prior.free_xi else prior.fixed_log_xi, curve)
    if data.reports[i] < data.rows[i]:
        _leave_out(curve, data.lost[i], n)
    residual, height, squares = _regress(curve, data.cases[i], data.weight[i], n)
    return residual, height, squares, peak


@inlined
def stored(state: State, i: int) -> Projection:
    """Return the projection at region i's current shape."""
    return state.projection[i, 0], state.projection[i, 1], state.projection[i, 2], state.projection[i, 3]


@inlined
def move(state: State, i: int, theta2: float, theta3: float, log_xi: float, projection: Projection) -> None:
    """Put region i at a new shape."""
    state.theta[1, i], state.theta[2, i], state.theta[3, i] = theta2, theta3, log_xi
    for k in range(4):
        state.projection[i, k] = projection[k]


@kernel
def refresh(data: Data, prior: Prior, state: State) -> None:
    """Recompute every projection, so that a caller may have changed the data or the state."""
    for i in range(data.reports.size):
        theta2, theta3, log_xi = state.theta[1, i], state.theta[2, i], state.theta[3, i]
        move(state, i, theta2, theta3, log_xi, project(data, prior, i, theta2, theta3, log_xi, state.curve))


@inlined
def squared_error(projection: Projection, theta1: float) -> float:
    """Return the sum of (y - theta1 h) squared."""
    residual, height, squares, peak = projection
    return residual + squares * (height - theta1 * peak) ** 2


@inlined
def log_marginal(prior: Prior, state: State, i: int, projection: Projection) -> float:
    """Return the log likelihood with theta1 integrated over its prior, up to a constant."""
    residual, height, squares, peak = projection
    information = squares / state.noise[i]
    fit = -0.5 * residual / state.noise[i]
    if prior.pooled:
        widening = 1.0 + state.spread[0] * peak * peak * information
        miss = height - state.centre[0, i] * peak
        return fit - 0.5 * (miss * miss * information / widening + math.log(widening))
    root = math.sqrt(information)
    width = (prior.upper[0, i] - prior.lower[0, i]) * peak * root
    return fit + log_mean_density((prior.lower[0, i] * peak - height) * root, width)


@inlined
def log_prior(prior: Prior, state: State, i: int, row: int, value: float) -> float:
    """Return the log prior of theta2 (row 1) or theta3 (row 2), up to a constant."""
    if prior.pooled:
        return -0.5 * (value - state.centre[row, i]) ** 2 / state.spread[row]
    return 0.0 if prior.lower[row, i] <= value <= prior.upper[row, i] else -math.inf
