"""The compiled arithmetic against 60-digit arithmetic and against reference libraries."""

import re

import mpmath as mp
import numba
import numpy as np
import pytest
from arviz_stats.base import array_stats
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import stats

from spreadcurves.curves import flat_time, richards
from spreadcurves.models.growth import setup
from spreadcurves.sampler import likelihood, truncated, vectormath
from spreadcurves.sampler.growth import coordinates
from spreadcurves.sampler.monitor import ess_and_rhat
from spreadcurves.sampler.state import GOMPERTZ_LOG_XI
from spreadcurves.settings import Priors

mp.mp.dps = 60
DAYS = np.arange(1.0, 121)
shapes = st.tuples(st.floats(-3, 3), st.floats(-2000, 2000), st.floats(np.log(1e-13), np.log(1e4)))


def from_python(kernel):
    return numba.njit(lambda *arguments: kernel(*arguments))


exp_negative, log1p_unit = from_python(vectormath.exp_negative), from_python(vectormath.log1p_unit)
fill_curve, project = from_python(likelihood.fill_curve), from_python(likelihood.project)
log_marginal, log_mean_density = from_python(likelihood.log_marginal), from_python(truncated.log_mean_density)
to_rates, from_rates = from_python(coordinates.to_rates), from_python(coordinates.from_rates)


def exact_log_curve(day, theta2, theta3, log_xi):
    return -mp.log1p(mp.exp(log_xi - mp.mpf(theta2) * (mp.mpf(day) - theta3))) / mp.exp(log_xi)


@given(st.floats(-699, 0))
def test_exp(x):
    assert abs(exp_negative(x) / mp.exp(x) - 1) < 5e-16


def test_exp_underflows_to_zero():
    assert exp_negative(-701.0) == exp_negative(-1e300) == exp_negative(-np.inf) == 0


@given(st.floats(-690, 0))
def test_log1p(power):
    assert abs(log1p_unit(np.exp(power)) / mp.log1p(np.exp(power)) - 1) < 7e-16


@given(shapes)
@example((0.2, 40.0, np.log(1e-13)))
@example((3.0, 2000.0, 0.0))
@example((3.0, -2000.0, -29.0))
@example((0.05, 85.0, -6.8))
def test_curve_is_accurate_in_both_tails(shape):
    out = np.empty(DAYS.size)
    peak = fill_curve(DAYS, DAYS.size, *shape, out)
    exact = [exact_log_curve(day, *shape) for day in DAYS]
    top = max(exact)
    assert np.isfinite(out).all() and out.max() == 1
    assert peak == pytest.approx(float(mp.exp(top)), rel=1e-10, abs=1e-300)
    for day in range(0, DAYS.size, 7):  # rounding the inputs alone moves log h by a multiple of its size
        tolerance = min(1e-13 * (1 + float(abs(exact[day]))), 1.0)
        if tolerance < 1e-3:
            assert out[day] == pytest.approx(float(mp.exp(exact[day] - top)), rel=tolerance, abs=1e-300)
        expected = float(mp.exp(exact[day]))
        assert richards(DAYS[day], 1.0, *shape[:2], np.exp(shape[2])) == pytest.approx(expected, rel=1e-10, abs=1e-300)


def test_gompertz_and_logistic_limits():
    out, u = np.empty(DAYS.size), np.exp(-0.1 * (DAYS - 50))
    for log_xi, expected in ((GOMPERTZ_LOG_XI, np.exp(-u)), (0.0, 1 / (1 + u))):
        peak = fill_curve(DAYS, DAYS.size, 0.1, 50.0, log_xi, out)
        np.testing.assert_allclose(peak * out, expected, rtol=1e-11)


def test_the_loops_over_days_are_vector_code():
    fill_curve(DAYS, DAYS.size, 0.1, 50.0, 0.0, np.empty(DAYS.size))
    code = likelihood.fill_curve.inspect_llvm(likelihood.fill_curve.signatures[0])
    assert re.search(r"shl <\d+ x i64>", code), "exp is scalar"
    assert re.search(r"fdiv [a-z ]*<\d+ x double>", code), "log1p is scalar"


@pytest.mark.parametrize("model", ["M1", "M2"])
def test_theta1_is_integrated_out_exactly(model):
    counts = richards(DAYS[:21], 1.0, 0.3, 16.0, 0.5) + 0.05 * np.random.default_rng(0).standard_normal(21)
    counts[[3, 20]] = np.nan
    data = setup.pack(DAYS[:21], counts[:, None], np.empty((1, 0)))
    prior, state = (
        setup.make_prior(data, model != "M1", "richards", Priors(m1_size_factor=2)),
        setup.blank_state(data),
    )
    state.noise[:], state.spread[0], state.centre[0] = 0.05**2, 0.3, 0.8
    grid = np.linspace(0, prior.upper[0, 0], 200_001) if model == "M1" else np.linspace(-3, 6, 200_001)
    ours, exact = [], []
    for shape in ((0.3, 16.0, -0.7), (0.22, 21.0, -0.3), (0.4, 15.0, 0.5)):
        squares = np.nansum(
            (counts - grid[:, None] * richards(DAYS[:21], 1.0, *shape[:2], np.exp(shape[2]))) ** 2, axis=1
        )
        density = np.exp(-0.5 * squares / 0.05**2) * (1 if model == "M1" else stats.norm.pdf(grid, 0.8, 0.3**0.5))
        exact.append(np.log(np.trapezoid(density, grid)))
        ours.append(log_marginal(prior, state, 0, project(data, prior, 0, *shape, state.curve)))
    np.testing.assert_allclose(np.diff(ours), np.diff(exact), atol=1e-5)


@given(st.floats(-3000, 3000), st.floats(-30, 9))
def test_truncated_normal_mass(start, log_width):
    width = float(np.exp(log_width))
    near = mp.mpf(start) if start + width / 2 > 0 else -mp.mpf(start) - width
    mass = mp.sqrt(mp.pi / 2) * (mp.erfc(near / mp.sqrt(2)) - mp.erfc((near + width) / mp.sqrt(2)))
    assert log_mean_density(start, width) == pytest.approx(float(mp.log(mass / width)), rel=1e-9, abs=1e-7)


@pytest.mark.parametrize(("start", "width"), [(-1, 1.5), (-3, 40), (0.5, 3), (40, 0.01), (40, 5), (-50, 10)])
def test_truncated_normal_draws(start, width):
    draw = numba.njit(lambda start, width, rng: [truncated.draw_fraction(start, width, rng) for _ in range(4000)])
    points = start + width * np.array(draw(float(start), float(width), np.random.default_rng(1)))
    assert stats.kstest(points, stats.truncnorm(start, start + width).cdf).pvalue > 0.001


@given(st.floats(0.01, 1), st.floats(20, 150), st.floats(-8, 3), st.sampled_from([-1.0, 1.0]))
def test_rate_coordinates_invert_and_keep_volume(rate, theta3, log_xi, sign):
    point = np.array([sign * rate, theta3])
    assert from_rates(*to_rates(*point, log_xi, 90.0), log_xi, 90.0, sign) == pytest.approx(point, rel=1e-9)
    columns = [
        np.subtract(to_rates(*point + step, log_xi, 90.0), to_rates(*point - step, log_xi, 90.0)) / 2e-6
        for step in 1e-6 * np.eye(2)
    ]
    assert abs(np.linalg.det(columns)) == pytest.approx(1, rel=1e-4)


def test_flat_time():
    assert round(float(flat_time(0.2, 40, 0.5, 0.9))) == 51
    assert round(float(flat_time(0.2, 40, 0.5, 1 - 100 / 10_000))) == 63
    for xi in (0.0, 1e-13, 1.0, 5e4):
        assert richards(flat_time(0.2, 40, xi, 0.97), 1.0, 0.2, 40, xi) == pytest.approx(0.97)
    assert np.isnan(flat_time([-0.1, 0.0, 0.2, 0.2], 40, 0.5, [0.9, 0.9, -0.5, 1.2])).all()


def test_the_stopping_rule_agrees_with_arviz():
    rng = np.random.default_rng(0)
    draws = rng.standard_normal((4, 600, 5))
    for step in range(1, 600):
        draws[:, step] += np.array([0, 0.5, 0.9, 0.5, 0.5]) * draws[:, step - 1]
    draws[0, :, 3] *= 3  # one chain too wide, which only the folded R-hat sees
    draws[:, :, 4] = draws[:, :, 4].round()  # ties
    ess, rhat = ess_and_rhat(draws)
    np.testing.assert_allclose(ess, array_stats.ess(draws.transpose(2, 0, 1)), rtol=0.03)
    np.testing.assert_allclose(rhat, array_stats.rhat(draws.transpose(2, 0, 1)), atol=1e-6)
