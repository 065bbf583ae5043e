"""The regressions' algebra, against NumPy's."""

import numba
import numpy as np
import pytest

from spreadcurves.models.growth import setup
from spreadcurves.sampler import linear
from spreadcurves.sampler.growth import left_out
from spreadcurves.sampler.state import padded
from spreadcurves.settings import Priors


@numba.njit
def cholesky(matrix, n):
    linear.cholesky(matrix, n, 1.0)


@numba.njit
def prior_after_a_move(data, prior, state, left, change):
    """Return region 0's prior for theta2, after region 1 has moved."""
    left_out.integrate(data, prior, state, left, 1)
    state.theta[1, 1] += change
    left_out.follow(left, 1, 1, change)
    return left_out.expected(state, left, 1, 0)


@pytest.mark.parametrize("n", [1, 7, 8, 9, 45])
def test_the_factor_and_the_further_columns(n):
    root, further = np.split(np.random.default_rng(n).normal(size=(n, n + 3)), [n], axis=1)
    matrix = np.zeros((n, padded(n + 3)))
    matrix[:, :n], matrix[:, n : n + 3] = np.eye(n) + root @ root.T, further
    lower = np.linalg.cholesky(matrix[:, :n])
    cholesky(matrix, n)
    np.testing.assert_allclose(np.triu(matrix[:, :n]), lower.T, atol=1e-12)
    np.testing.assert_allclose(matrix[:, n : n + 3], np.linalg.solve(lower, further), atol=1e-12)


@pytest.mark.parametrize("spread", ["paper", "proper"])
@pytest.mark.parametrize("covariates", [0, 3, 8, 20])
def test_a_left_out_regions_prior_is_the_conditional_normal(covariates, spread):
    rng, regions = np.random.default_rng(covariates), 6
    design = rng.normal(size=(regions, covariates))
    design -= design.mean(axis=0)
    design /= np.linalg.norm(design, axis=0)
    data = setup.pack(np.arange(1.0, 9), np.ones((8, regions)), design)
    prior, state = setup.make_prior(data, True, "richards", Priors(spread)), setup.blank_state(data)
    state.theta[:], state.alpha[:], state.spread[:], state.tau[:] = rng.normal(size=(4, regions)), 0.4, 2.0, 1.7
    state.local[:] = rng.lognormal(size=state.local.shape)
    found = prior_after_a_move(data, prior, state, left_out.blank_left_out(regions, len(state.system)), 0.9)

    scaled = design * state.tau[1] * state.local[1]
    covariance = state.spread[1] * (np.eye(regions) + scaled @ scaled.T) + 1 / (prior.alpha_precision[1] or 1e-8)
    precision = np.linalg.inv(covariance)
    mean = state.theta[1, 0] - precision[0] @ (state.theta[1] - prior.alpha_mean[1]) / precision[0, 0]
    assert found == pytest.approx((mean, 1 / precision[0, 0]), rel=1e-5)
