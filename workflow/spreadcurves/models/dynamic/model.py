"""Draw the pooled parameters and each region's state, and simulate from them."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ...cases.counts import Counts
from ...sampler.dynamic import kalman, metropolis
from ..chains import Chains, Convergence
from ..forecasts.horizon import Horizon
from ..inputs import reporting_patterns
from ..inputs.steps import in_steps
from ..inputs.totals import RunningTotals
from ..interface import Choices, Draws, Fixed, Simulated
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


def sample(counts: Counts, choices: Choices, chains: Chains) -> tuple[Draws, Convergence]:
    """Draw the pooled parameters and each region's state on the last day."""
    unit = reporting_patterns.counting_unit(counts)
    if counts.rows_are_steps:
        reports = reporting.pack_periods(in_steps(counts).values / unit)
    else:
        reports = reporting.pack_totals(_running_totals(counts), unit)
    draws, convergence = sample_reports(reports, len(counts.regions), chains)
    return draws | {"unit": np.array([unit]).view(Fixed)}, convergence


def _running_totals(counts: Counts) -> RunningTotals:
    """The filter compares means a day, so a rate enters as the value of each of its days."""
    return RunningTotals(counts.rates_by_day() if counts.are_rates else counts)


def sample_reports(reports: Array, regions: int, chains: Chains) -> tuple[Draws, Convergence]:
    """Do the work of `sample`, on reports that `reporting` has packed."""
    median, sd, below_one = (np.array(column) for column in zip(*PRIORS.values(), strict=True))
    problem = metropolis.Problem(reports, np.log(median / (1.0 - median * below_one)), sd, below_one)
    settings = chains.sampling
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

    traces = blank(settings.draws, regions)
    convergence = chains.sample(fill, traces._asdict(), ["position", "regions"])
    values = np.exp(traces.position)
    values /= 1.0 + values * problem.below_one
    pooled = dict(zip(PRIORS, np.moveaxis(values, 2, 0), strict=True)) | {"common_growth": traces.common}
    return dict(zip(REGIONAL, np.moveaxis(traces.regions, 2, 0), strict=True)) | pooled, convergence


def simulate(draws: Draws, counts: Counts, horizon: Horizon, rng: Generator) -> Iterator[Simulated]:
    """Run each region's state forward."""
    unit = draws["unit"][0]
    if counts.rows_are_steps:
        for region, total in enumerate(counts.values.sum() / unit):
            means = expected_by_period(draws, region, total, horizon.periods, rng) * horizon.relative_lengths
            yield Simulated(unit * rng.poisson(means), rng.spawn(1)[0])
        return
    data = _running_totals(counts)
    for region in range(len(counts.regions)):
        gathered = unit * _gathered_by_day(draws, data, region, int(horizon.ends[-1]), rng)
        yield Simulated(horizon.of_days(np.diff(gathered)), rng.spawn(1)[0], unreported=gathered[:, :1])


def _gathered_by_day(draws: Draws, data: RunningTotals, region: int, days: int, rng: Generator) -> Array:
    """Return what the region adds to its last total, by the data's last date and by each of the days after it.

    What a path gathers between the last informative report and the last repeated total is a backlog, which arrives
    after it.
    """
    step, unit, today = reporting.step_length(data.days), draws["unit"][0], data.days[-1]
    series = data.totals[:, region] / unit
    known_days, totals, _ = reporting_patterns.informative(data, region, unit)
    first_unknown_day, last_report_day = known_days[-1] + 1, data.days[~np.isnan(series)][-1]
    simulated_days = np.arange(min(first_unknown_day, today), today + days + 1)
    days_ahead = simulated_days - today
    step_of_day = np.ceil(days_ahead / step).clip(0).astype(int)

    by_step = expected_counts(draws, region, totals[-1], step_of_day[-1], rng)
    by_day = by_step[:, step_of_day] / step

    weekday_factors, variance = reporting_patterns.weekday_pattern(series, data.days)
    weights = np.where(simulated_days >= first_unknown_day, weekday_factors[days_ahead.astype(int) % 7], 0.0)
    if variance > _STEADY_PATTERN:
        weights = _shift_within_steps(weights, step_of_day, variance, len(by_day), rng)
    if data.by_period:  # unknown last periods add nothing to the totals
        weights = np.where((simulated_days > last_report_day) & (days_ahead <= 0), 0.0, weights)

    gathered = rng.poisson(by_day * weights).cumsum(axis=1)
    return np.where(simulated_days > last_report_day, gathered, 0)[:, -days - 1 :]


def _shift_within_steps(weights: Array, step_of_day: Array, variance: float, draws: int, rng: Generator) -> Array:
    """Return the days' weights for each draw, moved at random between the days of a step; a step's sum stays."""
    shape = 1.0 / min(variance, _WILDEST_PATTERN)
    jittered = weights * rng.gamma(shape, size=(draws, weights.size))
    first_days = np.flatnonzero(np.diff(step_of_day, prepend=-1))
    days_in_step = np.diff(first_days, append=step_of_day.size)
    correction = np.add.reduceat(weights, first_days) / (np.add.reduceat(jittered, first_days, axis=1) + 1e-300)
    return jittered * np.repeat(correction, days_in_step, axis=1)


def expected_by_period(draws: Draws, region: int, total: float, periods: int, rng: Generator) -> Array:
    """Return the Poisson mean of each coming week or longer period, which is two steps."""
    halves = expected_counts(draws, region, total, 2 * periods, rng)[:, 1:]
    return np.asarray(halves[:, ::2] + halves[:, 1::2])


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
