"""Run the networks on a file, and simulate paths from what they say.

The far network draws a year of steps. Its first steps are then moved, rank for rank, onto the near network's quantiles.
A fit keeps the decoders, so it forecasts the same after the shipped weights have changed.
"""

import functools
from collections.abc import Iterator
from statistics import NormalDist

import numpy as np
import pandas as pd
from numpy.random import Generator

from ....arrays import Array
from ....cases.counts import Counts
from ...chains import Chains, Convergence
from ...forecasts.by_step import StepsAhead
from ...forecasts.horizon import Horizon
from ...inputs.steps import YEAR, Steps
from ...interface import Choices, Draws, Fixed, Simulated
from ..prepared import Prepared, prepare_inputs
from . import far, near
from .adaptation import adapt, rows_to_learn_from
from .features import SIZEABLE, features
from .network import forward
from .weights import load_weights, stack, standardise, unstack

AXES = {"shock": ["component"]}
_WIDER = 1.1  # a network is surer of the seasons that it has seen than a new one warrants
_FADE_STEPS = 6.0  # over which the near network's correction of a path dies away
_REVISION_SHARE = 0.7  # of a revision to the last log: a forecast also leans on the steps before it
_LOADINGS, _USUAL_LOADING = (0.3, 0.9), 0.6  # of a region's shocks on those that all regions share
_LOADING_YEARS, _LOADING_PRIOR = 2, 10


def sample(counts: Counts, choices: Choices, chains: Chains) -> tuple[Draws, Convergence]:
    """Return the shocks that all regions share, and what the networks say of each region."""
    return sample_from(prepare_inputs(counts, choices.extras), choices, chains), chains.independent()


def sample_from(prepared: Prepared, choices: Choices, chains: Chains) -> Draws:
    """Do the work of `sample`."""
    weights, steps, regions = load_weights(choices.extras.weights), prepared.steps, len(prepared.revised.regions)
    population = np.full(steps.values.shape[1], np.nan)
    population[:regions] = choices.extras.people(prepared.revised.regions)
    rows = rows_to_learn_from(steps)
    shown = features(steps, population, rows, far.STEPS)
    inputs = standardise(shown.inputs, weights.scaling)
    quantiles = near.quantiles(weights.near, inputs.reshape(-1, inputs.shape[2]))
    quantiles = adapt(quantiles.reshape(*inputs.shape[:2], near.STEPS, -1), shown, steps, rows)

    offset = steps.offsets()
    periods_in_last_step = round(steps.length / prepared.revised.period.days)
    revision_sd = _REVISION_SHARE * prepared.revision.spread[:periods_in_last_step].mean(axis=0)
    anchor = np.where(np.isnan(shown.anchor[-1]), np.log(offset), shown.anchor[-1])
    by_region = {
        "offset": offset,
        "anchor": anchor,
        "quantiles": _widened(quantiles[:regions], revision_sd),
        "code": np.stack([forward(networks.encoder, inputs[-1])[-1] for networks in weights.far], axis=1),
        "usual": shown.usual[-1],
        "loading": _loadings(steps),
        "highest": _highest(steps, anchor, weights.ceiling, population),
    }
    state = {name: values[:regions] for name, values in by_region.items()}
    state |= prepared.state()
    state |= stack("decoder", [networks.decoder for networks in weights.far])
    shape = chains.sampling.chains, chains.sampling.draws, far.SHOCKS
    shocks = chains.shared_rng.standard_normal(shape, dtype=np.float32)
    return {"shock": shocks} | {name: values.view(Fixed) for name, values in state.items()}


def _widened(quantiles: Array, revision_sd: Array) -> Array:
    """Add the uncertainty of the last value to every step's spread."""
    median = near.median_and_spread(quantiles)[0][:, :, None]
    extra = revision_sd[:, None, None] * near.SCORES
    return np.asarray(median + np.sign(near.SCORES) * np.hypot(quantiles - median, extra))


def _loadings(steps: Steps) -> Array:
    """Return how closely each region's changes over three steps have followed the mean of all, shrunk."""
    logs = pd.DataFrame(np.log(steps.values + steps.offsets())[-round(_LOADING_YEARS * steps.per_year) :])
    changes = logs.diff(3)
    common = pd.DataFrame(np.broadcast_to(changes.mean(axis=1).to_numpy()[:, None], changes.shape))
    common = common.where(changes.notna())
    correlation = (changes * common).sum() / np.sqrt((changes**2).sum() * (common**2).sum() + 1e-12)
    count = changes.count()
    return np.asarray((count * correlation + _LOADING_PRIOR * _USUAL_LOADING) / (count + _LOADING_PRIOR)).clip(
        *_LOADINGS
    )


def _highest(steps: Steps, anchor: Array, ceiling: Array, population: Array) -> Array:
    """Return each step's bound on the log less the anchor: what past epidemics have done, and the population."""
    silence = np.isnan(steps.values[::-1]).argmin(axis=0)
    weeks = np.rint((silence[:, None] + np.arange(1, far.STEPS + 1)) * steps.length / 7).astype(int)
    start = np.maximum(anchor, np.log(SIZEABLE * steps.offsets()))
    highest = start[:, None] + ceiling[weeks.clip(1, len(ceiling)) - 1]
    if steps.whole:
        highest = np.fmin(highest, np.log1p(population)[:, None])
    return np.asarray(highest - anchor[:, None])


def simulate(draws: Draws, counts: Counts, horizon: Horizon, rng: Generator) -> Iterator[Simulated]:
    """Yield each region's forecast."""
    ahead = StepsAhead(counts, horizon)
    for region, (logs, own_rng) in enumerate(far_logs(draws, ahead, rng)):
        yield forecast_of(logs, draws, region, ahead, own_rng)


def _wanted_steps(draws: Draws, ahead: StepsAhead) -> Array:
    """Return which simulated step each step ahead is. Later years repeat the first."""
    year = min(round(YEAR / ahead.length), far.STEPS) or 1
    return np.asarray((int(draws["skipped"][0]) + np.arange(ahead.count)) % year)


def forecast_of(logs: Array, draws: Draws, region: int, ahead: StepsAhead, rng: Generator) -> Simulated:
    """Return a region's forecast, from its paths of logs."""
    logs = np.minimum(_onto_quantiles(logs, draws["quantiles"][region]), draws["highest"][region, : logs.shape[1]])
    values = np.exp(draws["anchor"][region] + logs[:, _wanted_steps(draws, ahead)]) - draws["offset"][region]
    return ahead.simulated(region, float(draws["last_step"][region]), values.clip(0), rng)


def far_logs(draws: Draws, ahead: StepsAhead, rng: Generator) -> Iterator[tuple[Array, Generator]]:
    """Yield each region's logs less its anchor, shaped (draws, steps), and its generator."""
    shared = draws["shock"].reshape(-1, far.SHOCKS)
    needed = max(_wanted_steps(draws, ahead).max() + 1, near.STEPS)
    shared = np.hstack([shared, rng.standard_normal((far.STEPS, len(shared)), dtype=np.float32)[:needed].T])
    decoders = unstack("decoder", draws)
    for region, own_rng in enumerate(rng.spawn(len(ahead.counts.regions))):
        loading = np.full(shared.shape[1], draws["loading"][region], dtype=np.float32)
        loading[far.SHOCKS :] /= 2  # a single step's noise is more a region's own than its trend is
        own = own_rng.standard_normal(shared.shape[::-1], dtype=np.float32).T
        shocks = loading * shared + np.sqrt(1 - loading**2) * own
        shocks[:, : far.SHOCKS] *= _WIDER
        logs = np.empty((len(shared), needed), dtype=np.float32)
        for k, decoder in enumerate(decoders):
            share = slice(k, None, len(decoders))
            logs[share] = far.simulate(decoder, draws["code"][region, k], draws["usual"][region], shocks[share])
        yield logs, own_rng.spawn(1)[0]


@functools.cache
def _normal_scores(count: int) -> Array:
    return np.array([NormalDist().inv_cdf((rank + 0.5) / count) for rank in range(count)])


def _onto_quantiles(logs: Array, quantiles: Array) -> Array:
    """Give the first steps these quantiles and keep the paths' order. The last step's change then fades."""
    moved = logs.copy()
    ranked = near.at_scores(quantiles, _normal_scores(len(logs))).T
    np.put_along_axis(moved[:, : near.STEPS], logs[:, : near.STEPS].argsort(axis=0), ranked, axis=0)
    moved[:, near.STEPS :] += faded((moved - logs)[:, near.STEPS - 1], logs.shape[1])
    return moved


def faded(change: Array, steps: int) -> Array:
    """Return what is left, on each later step, of a change to the paths on the near network's last."""
    return np.outer(change, np.exp(-np.arange(1, steps - near.STEPS + 1) / _FADE_STEPS))
