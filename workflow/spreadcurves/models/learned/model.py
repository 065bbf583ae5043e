"""Fit the method to a file, and draw samples from its quantiles.

A fit keeps the quantiles and the loadings, so it forecasts the same after the shipped weights have changed.
"""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from ...cases.counts import Counts
from ..chains import Chains, Convergence
from ..forecasts.by_step import StepsAhead
from ..forecasts.horizon import Horizon
from ..inputs.predictors import on_steps
from ..inputs.prepared import prepare_inputs
from ..interface import Choices, Draws, Fixed, Simulated
from ..weights import load_weights, unusable
from . import notes
from .method import forecast
from .network import FACTORS, at_scores, fault_of

AXES = {"shock": ["component"]}


def sample(counts: Counts, choices: Choices, chains: Chains) -> tuple[Draws, Convergence]:
    """Return the factors that all regions share, and each region's quantiles for the year ahead."""
    extras, regions = choices.extras, len(counts.regions)
    networks, prepared = load_weights(extras.weights).networks, prepare_inputs(counts, extras)
    if fault := fault_of(networks[0]):
        raise unusable(extras.weights, fault)
    predictors = {name: on_steps(series, prepared.steps, counts) for name, series in extras.predictors.items()}
    start_spread = np.zeros(prepared.steps.values.shape[1])
    start_spread[:regions] = choices.nowcast.spread_of_last(round(prepared.steps.length / counts.period.days))
    made = forecast(prepared.steps, predictors, start_spread, networks, choices.model.learns_from_file)
    choices.notes.extend([*notes.on_the_data(counts, prepared, made), *notes.on_predictors(made)])

    people = extras.people(counts.regions)
    by_region = {
        "log_quantiles": made.logs.astype(np.float32),
        "offset": made.offset,
        "loadings": made.loadings,
        "common_share": made.common_share,
        "past_errors": np.pad(made.past_errors, ((0, 0), (0, prepared.skipped)), constant_values=np.nan),
        "highest": np.where(np.isnan(people) | (not counts.whole), np.inf, people),
    }
    state = {name: values[:regions] for name, values in by_region.items()} | prepared.state()
    shocks = chains.shared_rng.standard_normal((chains.sampling.chains, chains.sampling.draws, FACTORS), np.float32)
    return {"shock": shocks} | {name: values.view(Fixed) for name, values in state.items()}, chains.independent()


def simulate(draws: Draws, counts: Counts, horizon: Horizon, rng: Generator) -> Iterator[Simulated]:
    """Draw each path's normal scores from the factors, and read its values off the quantiles.

    Later years repeat the first. Numbers are drawn step by step, so a longer forecast begins with the same paths.
    """
    ahead, shared = StepsAhead(counts, horizon), draws["shock"].reshape(-1, FACTORS)
    steps = (int(draws["skipped"][0]) + np.arange(ahead.count)) % draws["loadings"].shape[1]
    shared_rng, *rngs = rng.spawn(1 + len(counts.regions))
    shared = np.hstack([shared, shared_rng.standard_normal((len(steps), len(shared)), np.float32).T])
    for region, own_rng in enumerate(rngs):
        share, loadings = np.float32(draws["common_share"][region]), draws["loadings"][region, steps]
        normals = (
            np.sqrt(share) * shared + np.sqrt(1 - share) * own_rng.standard_normal(shared.shape[::-1], np.float32).T
        )
        scores = normals[:, :FACTORS] @ loadings.T + normals[:, FACTORS:] * np.sqrt(
            (1 - (loadings**2).sum(axis=1)).clip(0)
        )
        values = np.exp(at_scores(draws["log_quantiles"][region, steps], scores)) - draws["offset"][region]
        values = values.clip(0, draws["highest"][region])
        yield ahead.simulated(region, float(draws["last_step"][region]), values, own_rng.spawn(1)[0])
