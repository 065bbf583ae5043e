"""Coordinates in which the posterior's ridge is nearly straight.

On an anchor day the data fix the curve's relative growth rate g = f'/f well, and the rate d at which
g decays less well. With u = exp(-theta2 (anchor - theta3)):

    g = theta2 u / (1 + xi u)      d = theta2 / (1 + xi u)      theta2 = d + xi g      u = g / d

The map from (theta2, theta3, log xi) to (log|g|, log|d|, log xi) has a Jacobian of exactly 1. The sign
of theta2 is carried separately. Where the curve fixes xi, the third coordinate is an idle standard normal.
"""

import math

from ..jit import inlined, kernel
from ..state import Prior

Point = tuple[float, float, float]


@inlined
def curve_log_xi(prior: Prior, log_xi: float) -> float:
    """Return the log xi that enters the curve."""
    return log_xi if prior.free_xi else prior.fixed_log_xi


@kernel
def to_rates(theta2: float, theta3: float, log_xi: float, anchor: float) -> tuple[float, float]:
    """Return log|g| and log|d|."""
    log_u = -theta2 * (anchor - theta3)
    z = log_xi + log_u
    log_d = math.log(abs(theta2) / (1.0 + math.exp(-abs(z)))) - max(z, 0.0)
    return log_d + log_u, log_d


@kernel
def from_rates(log_g: float, log_d: float, log_xi: float, anchor: float, sign: float) -> tuple[float, float]:
    """Return theta2 and theta3."""
    theta2 = sign * (math.exp(log_d) + math.exp(log_xi + log_g))
    return theta2, anchor + (log_g - log_d) / theta2
