"""M1, M2 and M3: the growth-curve models of Lee, Lei and Mallick (2020)."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from ..curves import richards
from ..sampler import paper, tuned
from ..sampler.state import Array, Trace
from ..settings import Priors
from .chains import Chains, Convergence, Draws
from .growth_setup import blank_traces, dispersed_start, make_prior, pack, window
from .warmup import warm_up

PAPER_STEPS = np.sqrt([0.0002, 0.05])  # the proposal sds of theta2 and theta3 in the authors' package


def sample(
    counts: Array, days: Array, design: Array, model: str, curve: str, priors: Priors, chains: Chains
) -> tuple[Draws, Convergence]:
    """Draw from the posterior, given counts shaped (days, regions) and a standardised design."""
    unit = np.nanmax(counts)  # the chains see counts of at most 1, so the unit of counting cannot matter
    data = pack(days, counts / unit, design)
    prior = make_prior(data, model, curve, priors)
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
    if settings.monitor == "all":
        watched += ["alpha", "spread"] * prior.pooled + ["beta", "tau", "local"] * (model == "M3")
    convergence = chains.sample(fill, traces._asdict(), watched)
    return _in_natural_units(traces, unit, model, curve), convergence


def _in_natural_units(traces: Trace, unit: float, model: str, curve: str) -> Draws:
    theta, units = traces.theta, np.array([unit, 1.0, 1.0])
    theta[:, :, 0] *= unit
    theta[:, :, 3] = np.exp(theta[:, :, 3]) if curve == "richards" else float(curve == "logistic")
    draws = {name: theta[:, :, row] for row, name in enumerate(("theta1", "theta2", "theta3", "xi"))}
    sigma = unit * np.sqrt(traces.noise)
    if model == "M1":
        return draws | {"sigma": sigma}
    draws |= {"sigma": sigma[..., 0], "alpha": traces.alpha * units, "sigma_l": np.sqrt(traces.spread) * units}
    if model == "M3":
        draws |= {"beta": traces.beta * units[:, None], "tau": traces.tau, "lambda": traces.local}
    return draws


def _curves(draws: Draws, region: int, days: Array) -> Array:
    return richards(days, *(draws[name][:, :, region].reshape(-1, 1) for name in ("theta1", "theta2", "theta3", "xi")))


def means(draws: Draws, future: Array) -> Array:
    """Return the posterior predictive mean, shaped (days, regions)."""
    return np.stack([_curves(draws, region, future).mean(axis=0) for region in range(draws["xi"].shape[2])], axis=1)


def paths(draws: Draws, counts: Array, days: Array, future: Array, rng: Generator) -> Iterator[Array]:
    """Yield each region's curves with observation noise, floored at zero and shaped (draws, days)."""
    for region in range(counts.shape[1]):
        sigma = draws["sigma"][:, :, region] if draws["sigma"].ndim == 3 else draws["sigma"]
        values = _curves(draws, region, future)
        yield np.maximum(values + sigma.reshape(-1, 1) * rng.standard_normal(values.shape), 0.0)
