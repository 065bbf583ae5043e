"""Arrange counts, priors and starting points as the growth-curve samplers need them."""

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ...sampler.regression import system_side
from ...sampler.state import GOMPERTZ_LOG_XI, Data, Prior, State, Trace, padded
from ...settings import Priors, few_regions

_STRONG_CORRELATION = 0.7
_NOISE_FLOOR = 1e-6  # of a region's size; without it, a series that the curve fits exactly sends sigma to 0


def pack(days: Array, counts: Array, design: Array, unknown: Array | None = None) -> Data:
    """Pack totals shaped (days, N), NaN where there is no report, and a design shaped (N, p).

    `unknown` marks the periods whose counts the totals lack. A region that has any keeps all its rows up to its
    last report, so that the likelihood can leave out what the curve gains in them.
    """
    reported = ~np.isnan(counts.T)
    until_last_report = np.logical_or.accumulate(reported[:, ::-1], axis=1)[:, ::-1]
    lost = until_last_report & (False if unknown is None else unknown.T)
    present = np.where(lost.any(axis=1, keepdims=True), until_last_report, reported)
    rows = present.sum(axis=1)
    position = np.arange(padded(rows.max()))
    source = np.argsort(~present, axis=1, kind="stable")
    source = np.take_along_axis(source, np.minimum(position, rows[:, None] - 1), axis=1)

    def packed(values: Array) -> Array:
        return np.ascontiguousarray(np.take_along_axis(values, source, axis=1), dtype=float)

    carried = np.nan_to_num(np.where(reported, counts.T, np.fmax.accumulate(counts.T, axis=1)))
    weight = np.where(position < rows[:, None], packed(reported), 0.0)
    columns = np.array(design.T, dtype=float, order="C")
    gram = columns @ columns.T
    couples = np.argwhere(np.triu(np.abs(gram), 1) > _STRONG_CORRELATION)
    couples = couples[np.argsort(-np.abs(gram[tuple(couples.T)]), kind="stable")[: len(gram) // 2]]
    return Data(
        day=np.ascontiguousarray(days[source], dtype=float),
        cases=packed(carried),
        weight=weight,
        lost=packed(lost),
        rows=rows.astype(np.int64),
        reports=reported.sum(axis=1).astype(np.int64),
        design=columns,
        gram=gram,
        couples=np.ascontiguousarray(couples, dtype=np.int64),
    )


def region_sizes(data: Data) -> Array:
    """Return each region's largest count; a region without cases gets the smallest of the others."""
    largest = data.cases.max(axis=1)
    return np.where(largest > 0, largest, largest[largest > 0].min())


def typical_spread(data: Data) -> Array:
    """Return the scale on which theta1, theta2 and theta3 can be expected to differ between regions."""
    span = max(data.day.max() - data.day.min(), 7.0)
    return np.array([data.cases.max(), 5.0 / span, span / 4.0])


def make_prior(data: Data, pooled: bool, curve: str, priors: Priors) -> Prior:
    """Return the hierarchical prior, or the flat box of regions that stand alone."""
    size = region_sizes(data)
    ones = np.ones_like(size)
    proper = priors.spread == "proper" or (priors.spread == "auto" and few_regions(data.cases.max(axis=1)))
    typical = typical_spread(data)
    return Prior(
        pooled=pooled,
        free_xi=curve == "richards",
        fixed_log_xi=GOMPERTZ_LOG_XI if curve == "gompertz" else 0.0,
        lower=np.array([0 * ones, 0 * ones, (data.day.min() - priors.m1_margin_days) * ones]),
        upper=np.array(
            [priors.m1_size_factor * size, priors.m1_max_rate * ones, (data.day.max() + priors.m1_margin_days) * ones]
        ),
        alpha_mean=proper * np.array([0.0, 0.0, (data.day.min() + data.day.max()) / 2]),
        alpha_precision=proper / (10.0 * typical) ** 2,
        spread_shape=2.0 * proper,
        spread_rate=proper * typical**2,
        noise_shape=0.0,
        noise_rate=0.5 * data.reports * (_NOISE_FLOOR * (size.max() if pooled else size)) ** 2,
    )


def rough_curves(data: Data) -> tuple[Array, Array]:
    """Return each region's rate and midpoint, from the days on which it passed 25, 50 and 75% of its cases."""
    largest = data.cases.max(axis=1, keepdims=True)
    early, middle, late = (
        np.take_along_axis(data.day, (data.cases >= share * largest).argmax(axis=1)[:, None], axis=1)[:, 0]
        for share in (0.25, 0.5, 0.75)
    )
    return 1.8 / np.maximum(late - early, 3.0), np.where(largest[:, 0] > 0, middle, data.day.max())


def blank_state(data: Data) -> State:
    """Return a state of the right shapes, with no covariate effects and unit scales."""
    covariates, regions = data.design.shape
    side = system_side(regions, covariates)
    return State(
        theta=np.zeros((4, regions)),
        noise=np.ones(regions),
        alpha=np.zeros(3),
        spread=np.ones(3),
        beta=np.zeros((3, covariates)),
        local=np.ones((3, covariates)),
        tau=np.ones(3),
        centre=np.zeros((3, regions)),
        projection=np.zeros((regions, 4)),
        curve=np.zeros(data.day.shape[1]),
        vectors=np.zeros((2, max(regions, covariates))),
        system=np.zeros((side, side)),
        factors=np.zeros((2, side, padded(side + 1))),
    )


def dispersed_start(data: Data, prior: Prior, rng: Generator) -> State:
    """Scatter a chain's start around the rough curves."""
    state, size = blank_state(data), region_sizes(data)
    rate, middle = rough_curves(data)
    scatter = rng.standard_normal(state.theta.shape)
    state.theta[:] = (
        size * np.exp(0.3 * scatter[0]),
        rate * np.exp(0.4 * scatter[1]),
        middle + 0.5 * scatter[2] / rate,
        scatter[3],
    )
    if not prior.pooled:
        margin = 1e-3 * (prior.upper - prior.lower)
        state.theta[:3] = state.theta[:3].clip(prior.lower + margin, prior.upper - margin)
    state.noise[:] = (0.05 * (size.mean() if prior.pooled else size)) ** 2
    state.alpha[:] = state.theta[:3].mean(axis=1)
    state.centre[:] = state.alpha[:, None]
    state.spread[:] = state.theta[:3].var(axis=1) + (0.3 * typical_spread(data)) ** 2
    state.tau[:] = np.exp(rng.standard_normal(3) - 1.0)
    return state


def blank_traces(data: Data, prior: Prior, chains: int, draws: int) -> Trace:
    """Return room for all chains: a Trace with the chain as an extra first axis."""
    covariates, regions = data.design.shape
    noise = 1 if prior.pooled else regions
    shapes = (4, regions), (noise,), (3,), (3,), (3, covariates), (3, covariates), (3,)
    return Trace(*(np.empty((chains, draws, *shape)) for shape in shapes))


def window(traces: Trace, chain: int, draws: slice) -> Trace:
    """Return a view of some draws of one chain."""
    return Trace(*(values[chain, draws] for values in traces))
