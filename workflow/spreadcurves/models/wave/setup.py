"""The prior of `wave`, and where its chains start."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ...sampler.state import Data, Prior
from ...sampler.wave.state import ASPECTS, POOLED, WavePrior, Waves, WaveState, WaveTrace
from ..growth import setup as growth
from .units import UNIT


class Past(NamedTuple):
    """What waves have been like. Each field has one value for each aspect.

    A size is in cases, not per head, and a floor is a share of a usual wave's size.
    """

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


LOG_USUAL_SIZE = np.log(10 / UNIT)  # of a wave, in its region's unit: ten weeks at the high level
_ERROR_SPREADS = np.array([0.6, 1.2, 1.2])  # among epidemics, the departures' size varies half as much as the others
_EFFECT_SCALE = 0.1  # a standard deviation of a predictor typically moves the count by a tenth, if at all


def make_prior(past: Past, log_people: float, region_count: int) -> WavePrior:
    """Each variance's prior has the past's value as the inverse of its mean precision."""
    *error_mean, error_sd, shape = past.errors
    centre, empty = past.centre[:POOLED].astype(float), np.empty((0, 0))
    centre[0] -= log_people
    region_rate, season_rate, within_rate = (shape * sd[:POOLED].astype(float) ** 2 for sd in past[2:5])
    precision = past.between_epidemics[:POOLED].astype(float) ** -2
    regions = Prior(True, True, 0.0, empty, empty, centre, precision, float(shape), region_rate, 0.0, np.empty(0))
    fixed = np.array([past.centre, past.between_epidemics**2], dtype=float)
    fixed[0, 3] += LOG_USUAL_SIZE
    return WavePrior(
        regions,
        within_rate,
        season_rate,
        np.repeat(fixed[:, None], region_count, axis=1),
        np.array(error_mean, dtype=float),
        float(error_sd) * _ERROR_SPREADS,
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
        boost=np.exp(waves.offsets),
        fit=np.zeros(units),
        trial_units=np.zeros((units, ASPECTS)),
        trial_fit=np.zeros(units),
        curve=np.zeros(waves.edges.shape[1]),
        misses=np.zeros(waves.logs.shape[1]),
        all_misses=np.full((waves.logs.shape[1], units), np.nan),
        all_poisson=np.zeros((waves.logs.shape[1], units)),
        filters=np.zeros((3, units)),
        vectors=np.zeros((6, ASPECTS)),
        squares=np.zeros((2, signals + 1, signals + 1)),
        rows=np.zeros((4, signals + 1)),
    )


def dispersed_start(waves: Waves, units: Array, design: Data, prior: WavePrior, rng: Generator) -> WaveState:
    """Scatter a chain's current waves around these aspects. The earlier waves keep theirs."""
    state, current = blank_state(waves, design), waves.first_unit[1:] - 1
    state.units[:] = units
    state.units[current] += rng.normal(0.0, [0.2, 0.15, 4.0, 0.2, 0.3], (len(current), ASPECTS))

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
