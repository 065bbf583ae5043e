"""A joint-distribution test of the growth-curve samplers (Geweke 2004; Gandy and Scott 2020).

Start at a draw from a proper prior, then in turn simulate data and run the sampler. If every update
leaves the posterior invariant, the end is again a draw from the prior, however slowly the chain mixes.
Replicates are independent, so a two-sample Kolmogorov-Smirnov test applies as it is.
"""

import itertools
from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import stats

from ...arrays import Array
from ...curves import richards
from ...errors import InputError, listing
from ...sampler.growth import adaptation, paper, tuned
from ...sampler.state import Data, Prior, State
from ...settings import CURVES, Priors
from ..registry import MODELS, Model
from . import setup
from .warmup import blank_proposals

FALSE_ALARM = 0.001  # the chance that a correct sampler fails `require_pass`
_REGIONS, _DAYS, _ROUNDS, _SWEEPS = 4, 11, 12, 4
_REFERENCE_FACTOR = 4
_LEVELS = np.arange(1, 20) / 20
_SPREAD = np.array([0.25, 0.06, 1.5])


def _problem(model: Model, curve: str, covariates: int, rng: Generator) -> tuple[Data, Prior]:
    counts = np.ones((_DAYS, _REGIONS))
    counts[[2, 5, 10], 1] = np.nan  # missing reports must leave the likelihood
    unknown = np.zeros(counts.shape, dtype=bool)
    unknown[[0, 6], 2] = True  # and so must periods whose counts the totals lack
    counts[unknown] = np.nan
    design = rng.standard_normal((_REGIONS, covariates if model.covariates else 0))
    design[:, 1:2] += 2.0 * design[:, :1]  # a strongly correlated couple
    design -= design.mean(axis=0)
    data = setup.pack(np.arange(1.0, _DAYS + 1), counts, design / np.linalg.norm(design, axis=0), unknown)
    return data, setup.make_prior(data, model.pooled, curve, Priors())._replace(
        lower=np.tile([[0.2], [0.05], [2.0]], _REGIONS),
        upper=np.tile([[2.0], [1.0], [14.0]], _REGIONS),
        alpha_mean=np.array([1.0, 0.4, 7.0]),
        alpha_precision=_SPREAD**-2,
        spread_shape=4.0,
        spread_rate=3.0 * _SPREAD**2,
        noise_shape=5.0,
        noise_rate=np.full(_REGIONS, 4.0 * 0.2**2),
    )


def _draw_prior(data: Data, prior: Prior, rng: Generator) -> State:
    state = setup.blank_state(data)
    state.noise[:] = prior.noise_rate / rng.standard_gamma(prior.noise_shape, 1 if prior.pooled else _REGIONS)
    state.alpha[:] = rng.normal(prior.alpha_mean, prior.alpha_precision**-0.5)
    state.spread[:] = prior.spread_rate / rng.standard_gamma(prior.spread_shape, 3)
    state.tau[:], state.local[:] = np.abs(rng.standard_cauchy(3)), np.abs(rng.standard_cauchy(state.local.shape))
    state.beta[:] = rng.normal(0.0, (np.sqrt(state.spread) * state.tau)[:, None] * state.local)
    state.centre[:] = state.alpha[:, None] + state.beta @ data.design
    state.theta[:3] = (
        rng.normal(state.centre, np.sqrt(state.spread)[:, None])
        if prior.pooled
        else rng.uniform(prior.lower, prior.upper)
    )
    state.theta[3] = rng.standard_normal(_REGIONS)
    return state


def _curves(data: Data, prior: Prior, state: State) -> Array:
    theta1, theta2, theta3, log_xi = state.theta[:, :, None]
    curves = richards(data.day, theta1, theta2, theta3, np.exp(log_xi if prior.free_xi else prior.fixed_log_xi))
    return curves - (data.lost * np.diff(curves, prepend=0.0)).cumsum(axis=1)


def _simulate(data: Data, prior: Prior, state: State, rng: Generator) -> None:
    data.cases[:] = _curves(data, prior, state) + np.sqrt(state.noise)[:, None] * rng.standard_normal(data.cases.shape)


def _statistics(data: Data, prior: Prior, state: State) -> dict[str, float]:
    """Return parameters, and standardised distances that test how they go together."""
    misfit = (data.weight * (data.cases - _curves(data, prior, state)) ** 2 / state.noise[:, None]).sum()
    values = dict(zip(("theta1", "theta2", "theta3", "log_xi"), state.theta[:, 1], strict=True))
    values |= {"mean_log_xi": state.theta[3].mean(), "sigma": state.noise[1], "misfit": misfit}
    for row in range(3 * prior.pooled):
        residuals = state.theta[row] - state.alpha[row] - state.beta[row] @ data.design
        own = {
            "alpha": state.alpha[row],
            "sigma_l": state.spread[row],
            "residuals": residuals @ residuals / state.spread[row],
        }
        if state.beta.size:
            scores = state.beta[row] / (state.tau[row] * state.local[row])
            own |= {
                "beta": state.beta[row, 0],
                "tau": state.tau[row],
                "lambda": np.log(state.local[row]).mean(),
                "scores": scores @ scores / state.spread[row],
            }
        values |= {f"{name}_{row + 1}": value for name, value in own.items()}
    return values


def _proposals(data: Data, prior: Prior, starts: list[State]) -> adaptation.Proposals:
    """Return fixed proposals that suit the prior, with every optional move switched on."""
    proposals = blank_proposals(np.full(_REGIONS, 7.0))
    draws = np.array([state.theta[1:] for state in starts])
    low, high = np.quantile(draws, [0.1, 0.9], axis=0)
    adaptation.learn(
        prior,
        np.ascontiguousarray(draws.clip(np.maximum(low, [[0.05], [0.0], [-9.0]]), high).transpose(2, 1, 0)),
        proposals,
    )
    proposals.rounds[:], proposals.jumps[:], proposals.weak[1:] = (1, 2, 0), 2, True
    return proposals


def validate(
    sampler: str,
    model: str,
    curve: str,
    replicates: int,
    covariates: int = 2,
    tamper: Callable[[Prior], Prior] = lambda prior: prior,
) -> pd.DataFrame:
    """Return, for each statistic, its p-value and the distribution of its ranks among draws from the prior.

    `tamper` alters the prior that the sampler is given, which breaks the conditionals that use it.
    """
    rng = np.random.default_rng(list(f"{sampler} {model} {curve}".encode()))
    data, prior = _problem(MODELS[model], curve, covariates, rng)
    independent, reference = [_draw_prior(data, prior, rng) for _ in range(_REFERENCE_FACTOR * replicates)], []
    for state in independent:
        _simulate(data, prior, state, rng)
        reference.append(_statistics(data, prior, state))
    advance: Callable[..., None] = tuned.advance if sampler == "tuned" else paper.advance
    tuning = _proposals(data, prior, independent) if sampler == "tuned" else np.array([0.1, 1.5])
    trace, given = setup.window(setup.blank_traces(data, prior, 1, 1), 0, slice(None)), tamper(prior)

    starts, ends = [], []
    for _ in range(replicates):
        state = _draw_prior(data, prior, rng)
        for round_ in range(_ROUNDS):
            _simulate(data, prior, state, rng)
            if round_ == 0:
                starts.append(_statistics(data, prior, state))
            advance(data, given, state, tuning, trace, _SWEEPS, rng)
        ends.append(_statistics(data, prior, state))

    expected, before, after = map(pd.DataFrame, (reference, starts, ends))
    if not prior.free_xi:
        after = after.drop(columns=["log_xi", "mean_log_xi"])
    return compare_with_prior({"sampler": sampler, "model": model, "curve": curve}, expected, before, after)


def compare_with_prior(
    labels: dict[str, str], expected: pd.DataFrame, before: pd.DataFrame, after: pd.DataFrame
) -> pd.DataFrame:
    """Compare each statistic at the chains' ends with independent draws of it."""
    rows = []
    for name, values in after.items():
        ranks = np.searchsorted(np.sort(expected[name]), values) / len(expected)
        # A sampler that never moved would pass, so the table also shows how much of its start each chain forgot.
        row = {
            "statistic": name,
            "p_value": stats.ks_2samp(values, expected[name]).pvalue,
            "correlation_with_start": values.corr(before[name], method="spearman"),
        }
        rows.append(row | {f"below_{level:g}": (ranks < level).mean() for level in _LEVELS})
    error = np.sqrt(1 / len(after) + 1 / len(expected))
    return pd.DataFrame(labels | {"standard_error": error}, range(len(rows))).join(pd.DataFrame(rows))


def validate_all(sampler: str, replicates: int) -> pd.DataFrame:
    """Test every model with every curve. The Gompertz M3 has more covariates than regions."""
    cases = itertools.product([name for name, model in MODELS.items() if model.curve], CURVES)
    return pd.concat(
        [validate(sampler, model, curve, replicates, 7 if curve == "gompertz" else 2) for model, curve in cases],
        ignore_index=True,
    )


def require_pass(table: pd.DataFrame) -> None:
    """Refuse a table in which any p-value is too small for that many tests."""
    failed = table[table["p_value"] < FALSE_ALARM / len(table)]
    if len(failed):
        names = (f"{row.sampler} {row.model} {row.curve} {row.statistic}" for row in failed.itertuples())
        raise InputError(
            f"A sampler does not keep the joint distribution: {listing(names)}. See results/validate, and undo the "
            "change to the sampler."
        )
