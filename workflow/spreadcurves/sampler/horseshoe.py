"""The tuned sampler's moves of the horseshoe's scales (Carvalho, Polson and Scott 2010)."""

import math

from numpy.random import Generator

from . import regression
from .conjugate import inverse_gamma
from .jit import inlined, kernel
from .state import Data, Prior, State
from .vectormath import dot

_COUPLE_STEPS = 3


@kernel
def update_block(data: Data, prior: Prior, state: State, row: int, rng: Generator) -> None:
    """Move tau with beta and sigma_l integrated out, then draw those two (Johndrow et al. 2020)."""
    shape = prior.spread_shape + 0.5 * state.noise.size
    regression.form_system(data, state, row)
    regression.form_side(data, state, row)
    current = state.tau[row]
    proposed = current * math.exp(1.5 * rng.standard_normal())
    needed, rate, kept = 0.0, 0.0, 0
    for trial in range(2):
        tau, factor = (proposed, state.factors[1]) if trial else (current, state.factors[0])
        regression.factorise(state, tau, factor)
        half_log_determinant, squares = regression.evidence(state, tau, factor)
        new_rate = prior.spread_rate[row] + 0.5 * squares
        target = math.log(tau / (1.0 + tau * tau)) - half_log_determinant - shape * math.log(new_rate)
        if not trial:
            needed, rate = target - rng.standard_exponential(), new_rate
        elif target > needed:
            state.tau[row], rate, kept = proposed, new_rate, 1
    state.spread[row] = inverse_gamma(shape, rate, rng)
    regression.draw_coefficients(data, state, row, state.factors[kept], rng)


@kernel
def trade_scales(state: State, row: int, rng: Generator) -> None:
    """Multiply tau and divide every lambda by one factor; only their priors notice."""
    local, tau = state.local[row], state.tau[row]
    factor = math.exp(3.0 * rng.standard_normal() / math.sqrt(local.size + 1.0))
    ratio = factor * (1.0 + tau * tau) / (1.0 + (factor * tau) ** 2)
    for j in range(local.size):
        ratio *= (1.0 + local[j] ** 2) / (factor + local[j] ** 2 / factor)
    if rng.random() < ratio:
        state.tau[row] *= factor
        for j in range(local.size):
            local[j] /= factor


@kernel
def update_pairs(data: Data, state: State, row: int, rng: Generator) -> None:
    """For each covariate, move lambda with beta_j integrated out, then draw beta_j.

    The proposal is a half-Cauchy variable squared. Its tail is heavier than the prior's, so that a
    covariate can leave the spike in one step.
    """
    covariates, regions = data.design.shape
    residual, spread, tau = state.vectors[0], state.spread[row], state.tau[row]
    for i in range(regions):
        residual[i] = state.theta[row, i] - state.centre[row, i]
    for j in range(covariates):
        column = data.design[j]
        estimate = dot(column, residual, regions) + state.beta[row, j]
        current, proposed = state.local[row, j], (rng.standard_normal() / rng.standard_normal()) ** 2
        old, new = (tau * current) ** 2, (tau * proposed) ** 2
        share, new_share = old / (1.0 + old), new / (1.0 + new)
        weights = (1.0 + proposed) * (1.0 + current**2) / ((1.0 + current) * (1.0 + proposed**2))
        squared_ratio = weights**2 * proposed * (1.0 + old) / (current * (1.0 + new))
        if 2.0 * rng.standard_exponential() > estimate**2 * (share - new_share) / spread - math.log(squared_ratio):
            state.local[row, j], share = proposed, new_share
        previous = state.beta[row, j]
        state.beta[row, j] = share * estimate + math.sqrt(share * spread) * rng.standard_normal()
        change = state.beta[row, j] - previous
        for i in range(regions):
            residual[i] -= change * column[i]
    for i in range(regions):
        state.centre[row, i] = state.theta[row, i] - residual[i]


@kernel
def interweave(prior: Prior, state: State, row: int, rng: Generator) -> None:
    """Move sigma_l and tau in the directions that beta would otherwise pin (Yu and Meng 2011).

    First sigma_l moves with sigma_l tau held, so that only the residuals judge it. Then tau moves with
    beta / tau held, which rescales the whole fit.
    """
    regions, alpha = state.noise.size, state.alpha[row]
    errors = squares = products = 0.0
    for i in range(regions):
        fitted, residual = state.centre[row, i] - alpha, state.theta[row, i] - state.centre[row, i]
        errors, squares, products = errors + residual**2, squares + fitted**2, products + fitted * residual
    tau = state.tau[row]
    spread = inverse_gamma(prior.spread_shape + 0.5 * regions, prior.spread_rate[row] + 0.5 * errors, rng)
    proposed = tau * math.sqrt(state.spread[row] / spread)
    if rng.random() < (tau + 1.0 / tau) / (proposed + 1.0 / proposed):
        state.spread[row], tau = spread, proposed
    factor = math.exp(rng.standard_normal() * 1.5 * rng.random())
    gain = (factor - 1.0) * (products - 0.5 * (factor - 1.0) * squares) / state.spread[row]
    if rng.standard_exponential() > math.log((factor * tau + 1.0 / (factor * tau)) / (tau + 1.0 / tau)) - gain:
        tau *= factor
        for j in range(state.beta.shape[1]):
            state.beta[row, j] *= factor
        for i in range(regions):
            state.centre[row, i] = alpha + factor * (state.centre[row, i] - alpha)
    state.tau[row] = tau


@inlined
def _couple_evidence(first: float, second: float, overlap: float, a: float, b: float) -> tuple[float, float]:
    """Return the determinant and the explained squares of two covariates with prior variances `first` and `second`."""
    determinant = (1.0 + first) * (1.0 + second) - overlap * overlap * first * second
    squares = first * (1.0 + second) * a * a + second * (1.0 + first) * b * b - 2.0 * overlap * first * second * a * b
    return determinant, squares / determinant


@kernel
def update_couples(data: Data, state: State, row: int, rng: Generator) -> None:
    """Move the lambdas of strongly correlated covariates together, with both betas integrated out.

    Two such covariates can matter only by their difference, and then neither can enter or leave alone.
    """
    regions = state.noise.size
    residual, spread, tau, local, beta = (
        state.vectors[0],
        state.spread[row],
        state.tau[row],
        state.local[row],
        state.beta[row],
    )
    for i in range(regions):
        residual[i] = state.theta[row, i] - state.centre[row, i]
    for couple in range(data.couples.shape[0]):
        j, k = data.couples[couple, 0], data.couples[couple, 1]
        overlap = data.gram[j, k]
        a = dot(data.design[j], residual, regions) + beta[j] + overlap * beta[k]
        b = dot(data.design[k], residual, regions) + beta[k] + overlap * beta[j]
        determinant, squares = _couple_evidence((tau * local[j]) ** 2, (tau * local[k]) ** 2, overlap, a, b)
        for _ in range(_COUPLE_STEPS):
            factor = math.exp(3.0 * rng.standard_normal())
            one, two = local[j] * factor, local[k] * factor
            new_determinant, new_squares = _couple_evidence((tau * one) ** 2, (tau * two) ** 2, overlap, a, b)
            priors = factor**2 * (1.0 + local[j] ** 2) * (1.0 + local[k] ** 2) / ((1.0 + one * one) * (1.0 + two * two))
            if 2.0 * rng.standard_exponential() > (squares - new_squares) / spread - math.log(
                priors**2 * determinant / new_determinant
            ):
                local[j], local[k], determinant, squares = one, two, new_determinant, new_squares
        first, second = (tau * local[j]) ** 2, (tau * local[k]) ** 2
        share = first * (1.0 + second) / determinant
        new_j = (
            share * a - overlap * first * second / determinant * b + math.sqrt(share * spread) * rng.standard_normal()
        )
        share = second / (1.0 + second)
        new_k = share * (b - overlap * new_j) + math.sqrt(share * spread) * rng.standard_normal()
        change_j, change_k, beta[j], beta[k] = new_j - beta[j], new_k - beta[k], new_j, new_k
        for i in range(regions):
            residual[i] -= change_j * data.design[j, i] + change_k * data.design[k, i]
    for i in range(regions):
        state.centre[row, i] = state.theta[row, i] - residual[i]
