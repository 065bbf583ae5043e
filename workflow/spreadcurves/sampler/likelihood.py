"""The one likelihood of both samplers: Gaussian errors around theta1 * h(t)."""

import math

from ..arrays import Array
from .jit import inlined, kernel, pasted, summing
from .state import PADDING, Data, Prior, State
from .truncated import log_mean_density
from .vectormath import exp_negative, log1p_unit

# Least squares of the counts on g = h / peak: residual sum, coefficient, sum of g squared, peak of h.
Projection = tuple[float, float, float, float]


@pasted
def fill_stages(
    day: Array, n: int, theta2: float, theta3: float, log_xi: float, small: Array, softplus: Array, out: Array
) -> float:
    """Write exp(-|z|), softplus(z) and h / max(h) for n sorted days, and return max(h).

    log h = -softplus(z) / xi, with z = log xi - theta2 (t - theta3). That form neither overflows in
    the left tail nor loses digits as xi tends to 0; dividing by the peak keeps h squared in range.
    Three short loops keep more of the processor busy than one long one.
    """
    for k in range(n):
        small[k] = exp_negative(-abs(log_xi - theta2 * (day[k] - theta3)))
    for k in range(n):
        z = log_xi - theta2 * (day[k] - theta3)
        softplus[k] = (z if z > 0.0 else 0.0) + log1p_unit(small[k])
    least = min(softplus[0], softplus[n - 1])
    power = math.exp(-log_xi)
    for k in range(n):
        out[k] = exp_negative((least - softplus[k]) * power)
    return math.exp(-least * power)


@kernel
def fill_curve(day: Array, n: int, theta2: float, theta3: float, log_xi: float, out: Array) -> float:
    """Write h / max(h) alone, and return max(h)."""
    return fill_stages(day, n, theta2, theta3, log_xi, out, out, out)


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
def padded_rows(data: Data, i: int) -> int:
    """Return the number of region i's days, with their padding."""
    return (data.rows[i] + PADDING - 1) // PADDING * PADDING


@inlined
def regress_on(data: Data, i: int, curve: Array, peak: float) -> Projection:
    """Return the projection of region i's data on a filled curve."""
    n = padded_rows(data, i)
    if data.reports[i] < data.rows[i]:
        _leave_out(curve, data.lost[i], n)
    residual, height, squares = _regress(curve, data.cases[i], data.weight[i], n)
    return residual, height, squares, peak


@inlined
def project(data: Data, prior: Prior, i: int, theta2: float, theta3: float, log_xi: float, curve: Array) -> Projection:
    """Reduce region i's data to the four numbers that the likelihood of any theta1 needs."""
    log_xi = log_xi if prior.free_xi else prior.fixed_log_xi
    return regress_on(data, i, curve, fill_curve(data.day[i], padded_rows(data, i), theta2, theta3, log_xi, curve))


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
def log_normal_marginal(projection: Projection, noise: float, mean: float, variance: float) -> float:
    """Return the log likelihood with theta1 integrated over a normal prior, up to a constant."""
    residual, height, squares, peak = projection
    information, miss = squares / noise, height - mean * peak
    widening = 1.0 + variance * peak * peak * information
    return -0.5 * (residual / noise + miss * miss * information / widening + math.log(widening))


@inlined
def log_marginal(prior: Prior, state: State, i: int, projection: Projection) -> float:
    """Return the log likelihood with theta1 integrated over its prior, up to a constant."""
    if prior.pooled:
        return log_normal_marginal(projection, state.noise[i], state.centre[0, i], state.spread[0])
    residual, height, squares, peak = projection
    fit, information = -0.5 * residual / state.noise[i], squares / state.noise[i]
    root = math.sqrt(information)
    width = (prior.upper[0, i] - prior.lower[0, i]) * peak * root
    return fit + log_mean_density((prior.lower[0, i] * peak - height) * root, width)


@inlined
def log_prior(prior: Prior, state: State, i: int, row: int, value: float) -> float:
    """Return the log prior of theta2 (row 1) or theta3 (row 2), up to a constant."""
    if prior.pooled:
        return -0.5 * (value - state.centre[row, i]) ** 2 / state.spread[row]
    return 0.0 if prior.lower[row, i] <= value <= prior.upper[row, i] else -math.inf
