"""Draw from the posterior of a growth-curve model, and extend its curves."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ...cases.counts import Counts
from ...curves import known_part
from ...sampler.growth import paper, tuned
from ...sampler.state import Trace
from ..chains import Chains, Convergence
from ..inputs.totals import RunningTotals
from ..interface import Choices, Draws
from ..registry import Model
from .setup import blank_traces, dispersed_start, make_prior, pack, window
from .warmup import warm_up

PAPER_STEPS = np.sqrt([0.0002, 0.05])  # the proposal sds of theta2 and theta3 in the authors' package
AXES = {
    "alpha": ["parameter"],
    "sigma_l": ["parameter"],
    "tau": ["parameter"],
    "beta": ["parameter", "covariate"],
    "lambda": ["parameter", "covariate"],
}


def sample(counts: Counts, choices: Choices, chains: Chains) -> tuple[Draws, Convergence]:
    """Draw from the posterior."""
    model, curve, reported = choices.model, choices.curve, RunningTotals(counts)
    unit = np.nanmax(reported.totals)  # the chains see counts of at most 1, so the unit of counting cannot matter
    data = pack(reported.days, reported.totals / unit, choices.design, reported.unknown)
    prior = make_prior(data, model.pooled, curve, choices.priors)
    states = [dispersed_start(data, prior, rng) for rng in chains.rngs]
    settings = chains.sampling
    proposals = warm_up(data, prior, states, chains) if settings.sampler == "tuned" else None
    traces = blank_traces(data, prior, settings.chains, settings.draws)

    def fill(chain: int, draws: slice, thin: int) -> None:
        trace, rng = window(traces, chain, draws), chains.rngs[chain]
        if proposals:
            tuned.advance(data, prior, states[chain], proposals, trace, thin, rng)
        else:
            paper.advance(data, prior, states[chain], PAPER_STEPS, trace, thin, rng)

    if not proposals:
        chains.each(lambda chain: fill(chain, slice(1), max(settings.warmup, 1)))
    watched = ["theta", "noise"]
    if settings.monitor == "all" and model.pooled:
        watched += ["alpha", "spread"]
    if settings.monitor == "all" and model.covariates:
        watched += ["beta", "tau", "local"]
    convergence = chains.sample(fill, traces._asdict(), watched)
    return _in_natural_units(traces, unit, model, curve), convergence


def _in_natural_units(traces: Trace, unit: float, model: Model, curve: str) -> Draws:
    theta, units = traces.theta, np.array([unit, 1.0, 1.0])
    theta[:, :, 0] *= unit
    theta[:, :, 3] = np.exp(theta[:, :, 3]) if curve == "richards" else float(curve == "logistic")
    draws = {name: theta[:, :, row] for row, name in enumerate(("theta1", "theta2", "theta3", "xi"))}
    sigma = unit * np.sqrt(traces.noise)
    if not model.pooled:
        return draws | {"sigma": sigma}
    draws |= {"sigma": sigma[..., 0], "alpha": traces.alpha * units, "sigma_l": np.sqrt(traces.spread) * units}
    if model.covariates:
        draws |= {"beta": traces.beta * units[:, None], "tau": traces.tau, "lambda": traces.local}
    return draws


def _curves(draws: Draws, reported: RunningTotals, region: int, days: Array) -> Array:
    parameters = (draws[name][:, :, region].reshape(-1, 1) for name in ("theta1", "theta2", "theta3", "xi"))
    return known_part(reported.days[-1] + days, reported.gaps(region), *parameters)


def mean_totals(draws: Draws, counts: Counts, days: Array) -> Array:
    """Return the posterior predictive mean, shaped (days, regions)."""
    reported = RunningTotals(counts)
    return np.stack(
        [_curves(draws, reported, region, days).mean(axis=0) for region in range(len(counts.regions))], axis=1
    )


def noisy_totals(draws: Draws, counts: Counts, days: Array, rng: Generator) -> Iterator[Array]:
    """Yield each region's curves with observation noise, floored at zero and shaped (draws, days)."""
    reported = RunningTotals(counts)
    for region in range(len(counts.regions)):
        sigma = draws["sigma"][:, :, region] if draws["sigma"].ndim == 3 else draws["sigma"]
        values = _curves(draws, reported, region, days)
        yield np.maximum(values + sigma.reshape(-1, 1) * rng.standard_normal(values.shape), 0.0)


def rising_totals(draws: Draws, counts: Counts, days: Array, rng: Generator) -> Iterator[Array]:
    """Yield paths that go from the last report to a noisy path's end, if that is higher, in the curve's own shape."""
    reported = RunningTotals(counts)
    for region, noisy in enumerate(noisy_totals(draws, counts, days[-1:], rng)):
        known = np.nanmax(reported.totals[:, region])
        curves = _curves(draws, reported, region, days)
        gained = np.abs(curves - curves[:, :1]) + 1e-9 * (days - days[0])
        yield known + (noisy - known).clip(0) * gained / gained[:, -1:]
