"""Draw the pooled parameters and each region's state, and simulate paths from them."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ...sampler.dynamic import kalman, metropolis
from ..chains import Chains, Convergence
from ..inputs import reporting_patterns
from ..interface import Choices, Draws, Observed
from . import reporting

# Name: prior median, sd of the log or logit, and whether it lies below 1. In the order of sampler/dynamic/kalman.py.
PRIORS = {
    "damping": (0.78, 0.15, True),
    "braking": (1.4, 0.1, False),
    "common_pull": (0.2, 0.3, True),
    "level_ratio": (0.8, 0.3, False),
    "noise_ratio": (1.6, 0.3, False),
    "memory": (0.8, 0.5, True),
    "pooling": (4.0, 0.5, False),
    "common_volatility": (0.3, 0.5, True),
    "dispersion": (2.0, 0.5, False),
}
REGIONAL = ("level", "growth", "volatility", "noise")
_STAGES = (0.3, 0.7)
_LEAST_WARMUP = 400
_NEWTON_STEPS = 12
_COMMON_DECAY = 0.9
_HIGHEST_LEVEL = 35.0
_STEADY_PATTERN, _WILDEST_PATTERN = 1e-3, 2.0  # variances of a weekday's factor from week to week


def make_problem(observed: Observed) -> metropolis.Problem:
    """Return the sampler's view of the data."""
    median, sd, below_one = (np.array(column) for column in zip(*PRIORS.values(), strict=True))
    reports = reporting.pack_reports(observed)
    return metropolis.Problem(reports, np.log(median / (1.0 - median * below_one)), sd, below_one)


def _laplace(problem: metropolis.Problem) -> tuple[Array, Array]:
    """Return the posterior's mode and a Cholesky factor of its covariance, by Newton's method on differences."""

    def density(points: Array) -> Array:
        values = np.empty(len(points))
        metropolis.log_densities(problem, np.ascontiguousarray(points), values)
        return np.nan_to_num(values, nan=-1e300, neginf=-1e300)

    mode, nudge = problem.mean, 0.05
    steps, (rows, columns) = nudge * np.diag(problem.sd), np.tril_indices(mode.size, -1)
    for _ in range(_NEWTON_STEPS):  # in units of the priors' sds, where the curvature is at least 1
        here, up, down = density(mode[None])[0], density(mode + steps), density(mode - steps)
        curvature = np.diag(2.0 * here - up - down)
        curvature[rows, columns] = up[rows] + up[columns] - here - density(mode + steps[rows] + steps[columns])
        values, vectors = np.linalg.eigh(curvature / nudge**2)
        covariance = vectors / np.abs(values).clip(1.0, 1e10) @ vectors.T
        trials = mode + np.outer(0.5 ** np.arange(8), problem.sd * (covariance @ (up - down)) / (2.0 * nudge))
        heights = density(trials)
        if heights.max() < here + 0.05:
            break
        mode = trials[heights.argmax()]
    return mode, problem.sd[:, None] * np.linalg.cholesky(covariance)


def sample(observed: Observed, choices: Choices, chains: Chains) -> tuple[Draws, Convergence]:
    """Draw the pooled parameters and each region's state on the last day."""
    problem, settings = make_problem(observed), chains.sampling
    centre, factor = _laplace(problem)
    whitened = np.array([2.0 * rng.standard_normal(centre.size) for rng in chains.rngs])

    def blank(draws: int, regions: int) -> metropolis.Trace:
        return metropolis.Trace(
            *(np.empty((settings.chains, draws, *shape)) for shape in ((centre.size,), (), (4, regions)))
        )

    def fill(chain: int, draws: slice, thin: int) -> None:
        trace = metropolis.Trace(*(values[chain, draws] for values in traces))
        metropolis.advance(problem, whitened[chain], centre, factor, trace, thin, chains.rngs[chain])

    for share in _STAGES:  # the warm-up: after each stage the proposal is refitted to all chains
        traces = blank(round(share * max(settings.warmup, _LEAST_WARMUP)), 0)
        chains.each(lambda chain: fill(chain, slice(None), 1))
        recent = traces.position[:, traces.position.shape[1] // 4 :].reshape(-1, centre.size)
        covariance = 0.5 * (np.cov(recent.T) + factor @ factor.T)
        centre, factor = recent.mean(axis=0), np.linalg.cholesky(covariance)
        whitened[:] = np.linalg.solve(factor, (traces.position[:, -1] - centre).T).T

    traces = blank(settings.draws, observed.totals.shape[1])
    convergence = chains.sample(fill, traces._asdict(), ["position", "regions"])
    values = np.exp(traces.position)
    values /= 1.0 + values * problem.below_one
    pooled = dict(zip(PRIORS, np.moveaxis(values, 2, 0), strict=True)) | {"common_growth": traces.common}
    return dict(zip(REGIONAL, np.moveaxis(traces.regions, 2, 0), strict=True)) | pooled, convergence


def paths(draws: Draws, observed: Observed, future: Array, rng: Generator) -> Iterator[Array]:
    """Yield each region's simulated totals on the future days, shaped (draws, days)."""
    step, unit = reporting.step_length(observed.days), reporting_patterns.counting_unit(observed)
    for region in range(observed.totals.shape[1]):
        yield unit * _region_paths(draws, observed, region, future, step, unit, rng)


def _region_paths(
    draws: Draws, observed: Observed, region: int, future: Array, step: float, unit: float, rng: Generator
) -> Array:
    """Simulate from the region's last informative report.

    What a path gathers between that report and the last repeated total is a backlog, which arrives after it.
    """
    series, days = observed.totals[:, region] / unit, observed.days
    known_days, totals, _ = reporting_patterns.informative(observed, region, unit)
    first_unknown_day, last_report_day = known_days[-1] + 1, days[~np.isnan(series)][-1]
    simulated_days = np.arange(min(first_unknown_day, future[0]), future[-1] + 1)
    days_ahead = simulated_days - days[-1]
    step_of_day = np.ceil(days_ahead / step).clip(0).astype(int)

    by_step = expected_counts(draws, region, totals[-1], step_of_day[-1], rng)
    by_day = by_step[:, step_of_day] / step

    weekday_factors, variance = reporting_patterns.weekday_pattern(series, days)
    weights = np.where(simulated_days >= first_unknown_day, weekday_factors[days_ahead.astype(int) % 7], 0.0)
    if variance > _STEADY_PATTERN:
        weights = _shift_within_steps(weights, step_of_day, variance, len(by_day), rng)
    if observed.by_period:  # unknown last periods add nothing to the totals
        weights = np.where((simulated_days > last_report_day) & (days_ahead <= 0), 0.0, weights)

    gathered = rng.poisson(by_day * weights).cumsum(axis=1)[:, -future.size :]
    return max(totals[-1], 0.0) + np.where(future > last_report_day, gathered, 0)


def _shift_within_steps(weights: Array, step_of_day: Array, variance: float, draws: int, rng: Generator) -> Array:
    """Return the days' weights for each draw, moved at random between the days of a step; a step's sum stays."""
    shape = 1.0 / min(variance, _WILDEST_PATTERN)
    jittered = weights * rng.gamma(shape, size=(draws, weights.size))
    first_days = np.flatnonzero(np.diff(step_of_day, prepend=-1))
    days_in_step = np.diff(first_days, append=step_of_day.size)
    correction = np.add.reduceat(weights, first_days) / (np.add.reduceat(jittered, first_days, axis=1) + 1e-300)
    return jittered * np.repeat(correction, days_in_step, axis=1)


def expected_counts(draws: Draws, region: int, total: float, steps: int, rng: Generator) -> Array:
    """Run the state forward; return the Poisson mean of the last step and of each one ahead."""
    level, growth, volatility, noise = (draws[name][:, :, region].ravel() for name in REGIONAL)
    damping, braking, level_ratio, dispersion = (
        draws[name].ravel() for name in ("damping", "braking", "level_ratio", "dispersion")
    )
    pull = (draws["common_pull"] * draws["common_growth"]).ravel()
    so_far, expected = np.full(level.size, max(total, 0.0)), [np.expm1(level.clip(0, _HIGHEST_LEVEL))]
    for _ in range(steps):
        rate, shocks = np.expm1(level.clip(0, _HIGHEST_LEVEL)), rng.standard_normal((3, level.size))
        share = rate / (so_far + rate + kalman.SMALL_TOTAL)
        growth = damping * growth + (1.0 - damping) * pull - braking * share**2 + volatility * shocks[0]
        level = level + growth + volatility * level_ratio * shocks[1]
        expected.append(np.expm1((level + noise * shocks[2]).clip(0, _HIGHEST_LEVEL)))
        so_far, pull = so_far + expected[-1], _COMMON_DECAY * pull
    return rng.gamma(np.array(expected) / dispersion, dispersion).T  # with the Poisson step, a negative binomial
