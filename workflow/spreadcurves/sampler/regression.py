"""The linear algebra of one regression, theta[row] = alpha + X beta + error.

With beta integrated out, r = theta[row] - alpha is normal with covariance sigma_l^2 M, where
M = I + X D X' and D = tau^2 Lambda^2. The system solved has side p (Rue 2001), or N when covariates far
outnumber regions (Bhattacharya, Chakraborty and Mallick 2016); `state.system` has that side.
"""

import math

from numpy.random import Generator

from ..arrays import Array
from .jit import inlined, kernel
from .linear import cholesky, solve_lower, solve_upper
from .state import Data, State
from .vectormath import dot


def system_side(regions: int, covariates: int) -> int:
    """Return the cheaper side; X'X is computed once, which favours p until it is well above N."""
    return covariates if covariates <= 1.5 * regions else regions


@inlined
def by_covariate(state: State) -> bool:
    """Return whether the system has the side p."""
    return bool(state.system.shape[0] == state.beta.shape[1])


@kernel
def form_side(data: Data, state: State, row: int) -> None:
    """Put r in vectors[0], and the right-hand side, Lambda X'r or r, in vectors[1]."""
    covariates, regions = data.design.shape
    response, side = state.vectors[0], state.vectors[1]
    for i in range(regions):
        response[i] = side[i] = state.theta[row, i] - state.alpha[row]
    if by_covariate(state):
        for j in range(covariates):
            side[j] = state.local[row, j] * dot(data.design[j], response, regions)


@kernel
def form_system(data: Data, state: State, row: int) -> None:
    """Form the part of the matrix that does not depend on tau: Lambda X'X Lambda or X Lambda^2 X'."""
    covariates, regions = data.design.shape
    system, local = state.system, state.local[row]
    if by_covariate(state):
        for j in range(covariates):
            out, gram, scale = system[j], data.gram[j], local[j]
            for k in range(covariates):
                out[k] = scale * local[k] * gram[k]
        return
    for i in range(regions):
        for k in range(regions):
            system[i, k] = 0.0
        for j in range(covariates):
            scaled = local[j] * local[j] * data.design[j, i]
            for k in range(regions):
                system[i, k] += scaled * data.design[j, k]


@kernel
def factorise(state: State, tau: float, factor: Array) -> None:
    """Write the upper Cholesky factor R of I + tau^2 system, and in the next column R^-T times the right-hand side."""
    n = factor.shape[0]
    for j in range(n):
        for k in range(n):
            factor[j, k] = tau * tau * state.system[j, k]
        factor[j, j] += 1.0
        factor[j, n] = state.vectors[1, j]
    cholesky(factor, n, 1.0)


@kernel
def evidence(state: State, tau: float, factor: Array) -> tuple[float, float]:
    """Return log|M| / 2 and r'M^-1 r."""
    n = factor.shape[0]
    half_log_determinant = squares = 0.0
    for j in range(n):
        half_log_determinant += math.log(factor[j, j])
        squares += factor[j, n] ** 2
    if by_covariate(state):
        total = dot(state.vectors[0], state.vectors[0], state.noise.size)
        squares = max(total - tau * tau * squares, 1e-14 * total)
    return half_log_determinant, squares


@kernel
def draw_coefficients(data: Data, state: State, row: int, factor: Array, rng: Generator) -> None:
    """Step 6: draw all of beta at once, given the right-hand side and the factor at the current tau and lambda."""
    covariates, regions = data.design.shape
    solved = state.vectors[1]
    beta, local, tau, sd = state.beta[row], state.local[row], state.tau[row], math.sqrt(state.spread[row])
    if by_covariate(state):
        for j in range(covariates):
            solved[j] = tau * factor[j, covariates] + sd * rng.standard_normal()
        solve_upper(factor, solved, covariates)
        for j in range(covariates):
            beta[j] = tau * local[j] * solved[j]
    else:
        for i in range(regions):
            solved[i] -= sd * rng.standard_normal()
        for j in range(covariates):
            beta[j] = sd * tau * local[j] * rng.standard_normal()
            for i in range(regions):
                solved[i] -= data.design[j, i] * beta[j]
        solve_lower(factor.T, solved, regions)
        solve_upper(factor, solved, regions)
        for j in range(covariates):
            beta[j] += (tau * local[j]) ** 2 * dot(data.design[j], solved, regions)
    centre = state.centre[row]
    for i in range(regions):
        centre[i] = state.alpha[row]
    for j in range(covariates):
        column, effect = data.design[j], beta[j]
        for i in range(regions):
            centre[i] += column[i] * effect
