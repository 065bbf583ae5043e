"""The prior of `wave`, and where its chains start."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ...sampler.state import Data, Prior
from ...sampler.wave.state import ASPECTS, POOLED, WavePrior, Waves, WaveState, WaveTrace
from ..growth import setup as growth


class Past(NamedTuple):
    """What waves have been like. Each field has one value for each aspect; a size is in cases, not per head."""

    centre: Array
    between_epidemics: Array  # standard deviations, as are the next three
    between_regions: Array
    between_seasons: Array
    within: Array
    errors: Array  # the three of `WavePrior.error_mean`, their common sd, and the shape of the variances' priors


# Each past epidemic is fitted under this, to learn the prior of a new one.
VAGUE = Past(
    centre=np.array([8.0, -3.2, 150.0, -7.0, 0.0]),
    between_epidemics=np.array([4.0, 1.0, 100.0, 3.0, 1.5]),
    between_regions=np.array([1.0, 0.2, 15.0, 0.0, 0.0]),
    between_seasons=np.array([0.7, 0.3, 25.0, 0.0, 0.0]),
    within=np.array([0.4, 0.2, 15.0, 0.0, 0.0]),
    errors=np.array([-0.7, 1.2, -1.8, 1.0, 2.0]),
)


_EFFECT_SCALE = 0.1  # a standard deviation of a predictor typically moves the count by a tenth, if at all


def make_prior(past: Past, log_people: float) -> WavePrior:
    """Each variance's prior has the past's value as the inverse of its mean precision."""
    *error_mean, error_sd, shape = past.errors
    centre, empty = past.centre[:POOLED].astype(float), np.empty((0, 0))
    centre[0] -= log_people
    region_rate, season_rate, within_rate = (shape * sd[:POOLED].astype(float) ** 2 for sd in past[2:5])
    precision = past.between_epidemics[:POOLED].astype(float) ** -2
    regions = Prior(True, True, 0.0, empty, empty, centre, precision, float(shape), region_rate, 0.0, np.empty(0))
    return WavePrior(
        regions,
        within_rate,
        season_rate,
        np.array([past.centre, past.between_epidemics**2], dtype=float),
        np.array(error_mean, dtype=float),
        np.full(3, float(error_sd)),
        _EFFECT_SCALE,
    )


def pack_design(design: Array) -> Data:
    """Return the covariates as the horseshoe's kernels take them."""
    return growth.pack(np.ones(1), np.ones((1, len(design))), design)


def blank_state(waves: Waves, design: Data) -> WaveState:
    """Return a state of the right shapes."""
    units, regions, signals = len(waves.steps), len(waves.first_unit) - 1, waves.signals.shape[2]
    above = growth.blank_state(design)._replace(theta=np.zeros((POOLED, regions)))
    return WaveState(
        units=np.zeros((units, ASPECTS)),
        regions=above,
        seasons=np.zeros((POOLED, waves.season.max() + 1)),
        within=np.ones(POOLED),
        between=np.ones(POOLED),
        errors=np.zeros(3),
        effects=np.zeros(signals),
        shrinkage=np.zeros(signals + 1),
        boost=np.ones(waves.logs.shape),
        fit=np.zeros(units),
        trial_units=np.zeros((units, ASPECTS)),
        trial_fit=np.zeros(units),
        curve=np.zeros(waves.edges.shape[1]),
        compared=np.zeros((2, waves.logs.shape[1])),
        all_compared=np.full((2, waves.logs.shape[1], units), np.nan),
        filters=np.zeros((3, units)),
        vectors=np.zeros((5, ASPECTS)),
        squares=np.zeros((2, signals + 1, signals + 1)),
        rows=np.zeros((4, signals + 1)),
    )


def dispersed_start(waves: Waves, design: Data, prior: WavePrior, rng: Generator) -> WaveState:
    """Scatter a chain's start around curves that peak where the data do."""
    state, counts = blank_state(waves, design), np.nan_to_num(np.expm1(waves.logs))
    total, highest = counts.sum(axis=1) + 1.0, counts.max(axis=1) + 1.0
    rate = (3.0 * highest / total / (7.0 * waves.weeks)).clip(0.015, 0.12)
    lowest = np.nan_to_num(np.expm1(np.fmin.reduce(waves.logs, axis=1))) + 0.1
    rough = (
        np.log(1.3 * total) - waves.log_scale,
        np.log(rate),
        waves.anchor,
        np.log(lowest / total / waves.weeks),
        0 * rate,
    )
    state.units[:] = np.transpose(rough) + rng.normal(0.0, [0.2, 0.15, 4.0, 0.2, 0.3], state.units.shape)

    shape = prior.regions.spread_shape
    state.regions.alpha[:] = state.units.mean(axis=0)[:POOLED]
    state.regions.centre[:] = state.regions.alpha[:, None]
    state.regions.spread[:] = prior.regions.spread_rate / shape + state.units.var(axis=0)[:POOLED]
    state.within[:], state.between[:] = 2 * prior.within_rate / shape, prior.season_rate / shape
    state.regions.tau[:] = np.exp(rng.standard_normal(POOLED) - 2.0)
    state.errors[:] = prior.error_mean + 0.2 * rng.standard_normal(3)
    return state


def blank_traces(waves: Waves, design: Data, chains: int, draws: int) -> WaveTrace:
    """Return room for all chains."""
    covariates, regions = design.design.shape
    by_covariate = POOLED, covariates
    shapes = (
        (ASPECTS, regions),
        (regions,),
        (POOLED, regions),
        (POOLED,),
        (3, POOLED),
        (3,),
        waves.signals.shape[2:],
        by_covariate,
        by_covariate,
        (POOLED,),
    )
    return WaveTrace(*(np.empty((chains, draws, *shape)) for shape in shapes))
