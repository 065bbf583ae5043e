"""One region's posterior, with theta1 integrated out, as a function of the rate coordinates."""

import math

from ..jit import inlined
from ..likelihood import Projection, log_marginal, log_prior, move, project, stored
from ..state import Data, Prior, State
from .coordinates import Point, curve_log_xi, from_rates, to_rates


@inlined
def _log_target(prior: Prior, state: State, i: int, shape: Point, projection: Projection) -> float:
    total = log_marginal(prior, state, i, projection) - 0.5 * shape[2] ** 2
    return total + log_prior(prior, state, i, 1, shape[0]) + log_prior(prior, state, i, 2, shape[1])


@inlined
def locate(prior: Prior, state: State, i: int, anchor: float) -> tuple[Point, float]:
    """Return region i's position in the rate coordinates, and its log density."""
    shape = state.theta[1, i], state.theta[2, i], state.theta[3, i]
    log_g, log_d = to_rates(shape[0], shape[1], curve_log_xi(prior, shape[2]), anchor)
    return (log_g, log_d, shape[2]), _log_target(prior, state, i, shape, stored(state, i))


@inlined
def attempt(data: Data, prior: Prior, state: State, i: int, point: Point, anchor: float, needed: float) -> float:
    """Return the log density at a point, and move there if it exceeds `needed`."""
    sign = math.copysign(1.0, state.theta[1, i])
    theta2, theta3 = from_rates(point[0], point[1], curve_log_xi(prior, point[2]), anchor, sign)
    if not (math.isfinite(theta2 * theta3) and abs(point[2]) < 100.0):
        return -math.inf
    projection = project(data, prior, i, theta2, theta3, point[2], state.curve)
    target = _log_target(prior, state, i, (theta2, theta3, point[2]), projection)
    if target > needed:
        move(state, i, theta2, theta3, point[2], projection)
    return target
