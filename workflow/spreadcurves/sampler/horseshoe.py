"""The tuned sampler's moves of the horseshoe's scales (Carvalho, Polson and Scott 2010)."""

import math

from numpy.random import Generator

from . import regression
from .conjugate import inverse_gamma
from .jit import kernel
from .state import Data, Prior, State
from .vectormath import dot


@kernel
def update_block(data: Data, prior: Prior, state: State, row: int, rng: Generator) -> None:
    """Move tau with beta and sigma_l integrated out, then draw those two (Johndrow et al. 2020)."""
    shape = prior.spread_shape + 0.5 * state.noise.size
    regression.form_system(data, state, row)
    regression.form_side(data, state, row)
    current = state.tau[row]
    proposed = current * math.exp(1.5 * rng.standard_normal())
    needed = rate = 0.0
    for trial in range(2):
        tau, factor = (proposed, state.factors[1]) if trial else (current, state.factors[0])
        regression.factorise(state, tau, factor)
        half_log_determinant, squares = regression.evidence(state, tau, factor)
        new_rate = prior.spread_rate[row] + 0.5 * squares
        target = math.log(tau / (1.0 + tau * tau)) - half_log_determinant - shape * math.log(new_rate)
        if not trial:
            needed, rate = target - rng.standard_exponential(), new_rate
        elif target > needed:
            state.tau[row], rate = proposed, new_rate
            for j in range(factor.shape[0]):
                for k in range(j + 1):
                    state.factors[0, j, k] = factor[j, k]
    state.spread[row] = inverse_gamma(shape, rate, rng)
    regression.draw_coefficients(data, state, row, rng)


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
