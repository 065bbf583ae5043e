"""The arrays that the growth-curve samplers share. N is regions, p is covariates."""

from typing import NamedTuple

from ..arrays import Array

PADDING = 8  # rows are padded to a multiple of this, so that the vector loop has no scalar tail
GOMPERTZ_LOG_XI = -69.0  # xi = 1e-30: the Richards curve is the Gompertz curve to double precision


def padded(length: int) -> int:
    """Round a length up to a multiple of PADDING."""
    return -(-length // PADDING) * PADDING


class Data(NamedTuple):
    """Each region's reports, packed to the left; the padding repeats the last day, with weight 0."""

    day: Array  # (N, days)
    cases: Array  # (N, days)
    weight: Array  # (N, days)
    lost: Array  # (N, days) 1 where the totals lack what was gained since the day before
    rows: Array  # (N,) how many days are not padding
    reports: Array  # (N,) how many of those have weight; fewer only in a region with lost periods
    design: Array  # (p, N) centred, of unit length
    gram: Array  # (p, p)
    couples: Array  # (at most p, 2) the most strongly correlated covariates


class Prior(NamedTuple):
    """Variances are inverse gamma and intercepts normal; zeros give the paper's improper priors."""

    pooled: bool  # M2 and M3; otherwise M1's flat box and a noise variance for each region
    free_xi: bool
    fixed_log_xi: float
    lower: Array  # (3, N) M1's box
    upper: Array  # (3, N)
    alpha_mean: Array  # (3,)
    alpha_precision: Array  # (3,)
    spread_shape: float
    spread_rate: Array  # (3,)
    noise_shape: float
    noise_rate: Array  # (N,) pooled models use the first


class State(NamedTuple):
    """One chain's position, and its scratch space."""

    theta: Array  # (4, N) theta1, theta2, theta3, log xi
    noise: Array  # (N,) sigma squared
    alpha: Array  # (3,)
    spread: Array  # (3,) sigma_l squared
    beta: Array  # (3, p)
    local: Array  # (3, p) lambda
    tau: Array  # (3,)
    centre: Array  # (3, N) alpha + X beta
    projection: Array  # (N, 4) likelihood.project at the current theta
    curve: Array  # (days,) scratch
    vectors: Array  # (2, max(N, p)) scratch
    system: Array  # (m, m) scratch; m is the side of the regression's linear system
    factors: Array  # (2, m, padded(m + 1)) scratch


class Trace(NamedTuple):
    """Room for one chain's draws; the first axis is the draw."""

    theta: Array
    noise: Array  # (draws, 1) when pooled
    alpha: Array
    spread: Array
    beta: Array
    local: Array
    tau: Array
