"""The joint-distribution test of growth/validation.py, for the sampler of `wave`."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.random import Generator

from ...arrays import Array
from ...sampler.state import PADDING, Data
from ...sampler.wave.likelihood import LEAST_NOISE, LEAST_RATE
from ...sampler.wave.state import POOLED, WavePrior, Waves, WaveState, WaveTrace
from ..growth.validation import compare_with_prior
from ..registry import MODELS
from . import setup
from .curves import counts_of
from .model import advance
from .tuning import find_modes, tune

_STEPS, _ROUNDS, _SWEEPS, _REFERENCE_FACTOR = 7, 12, 3, 4
_PAST = setup.Past(
    centre=np.array([2.0, -2.3, 25.0, -1.0 - setup.LOG_USUAL_SIZE, 0.0]),
    between_epidemics=np.array([0.3, 0.15, 4.0, 0.7, 0.5]),
    between_regions=np.array([0.3, 0.1, 3.0, 0.0, 0.0]),
    between_seasons=np.array([0.3, 0.1, 3.0, 0.0, 0.0]),
    within=np.array([0.3, 0.1, 3.0, 0.0, 0.0]),
    errors=np.array([-1.0, 0.5, -1.2, 0.3, 5.0]),
)


def _problem(covariates: int, signals: int, rng: Generator) -> tuple[Waves, Data]:
    """Six waves of two seasons, of which one is unfinished and one has a gap.

    They belong to four regions, so that two are earlier waves. With covariates, each is the first of its region.
    """
    first_unit = np.arange(7) if covariates else np.array([0, 2, 4, 5, 6])
    uncertainty = np.tile([0.2**2, 0.15**2, 2.0**2], (6, 1))
    uncertainty[first_unit[1:] - 1] = 0.0
    logs = np.zeros((6, _STEPS))
    logs[1, 3:] = logs[2, [0, 4]] = np.nan
    waves = Waves(
        logs=logs,
        edges=np.tile(7.0 * np.arange(PADDING), (6, 1)),
        steps=np.array([_STEPS, 3, *[_STEPS] * 4]),
        anchor=np.array([25.0, 17.0, 25.0, 25.0, 25.0, 25.0]),
        season=np.array([0, 1, 0, 1, 1, 0]),
        first_unit=first_unit,
        log_scale=np.array([0.0, 0.0, 0.5, 0.5, -0.5, 1.0]),
        weeks=1.0,
        poisson=np.array([1.0, 1.0, 0.2, 0.2, 0.0, 0.5])[:, None] * rng.uniform(0.05, 0.25, logs.shape),
        offsets=np.tile(0.3 * np.cos(np.arange(_STEPS)), (6, 1)),
        signals=np.tanh(rng.standard_normal((6, _STEPS, signals)).cumsum(axis=2)),  # correlated, as lags are
        uncertainty=uncertainty,
    )
    design = rng.standard_normal((len(first_unit) - 1, covariates))
    design[:, 1:2] += 2.0 * design[:, :1]  # a strongly correlated couple
    design -= design.mean(axis=0)
    return waves, setup.pack_design(design / np.linalg.norm(design, axis=0))


def _unit_means(waves: Waves, state: WaveState) -> Array:
    return np.asarray(
        np.repeat(state.regions.theta, np.diff(waves.first_unit), axis=1) + state.seasons[:, waves.season]
    ).T


def draw_prior(waves: Waves, design: Data, prior: WavePrior, rng: Generator) -> WaveState:
    """Return a draw of every parameter from the prior."""
    state = setup.blank_state(waves, design)
    above, shape = state.regions, prior.regions.spread_shape
    above.alpha[:] = rng.normal(prior.regions.alpha_mean, prior.regions.alpha_precision**-0.5)
    rates = prior.regions.spread_rate, prior.within_rate, prior.season_rate
    above.spread[:], state.within[:], state.between[:] = rates / rng.standard_gamma(shape, (3, POOLED))
    above.tau[:], above.local[:] = np.abs(rng.standard_cauchy(POOLED)), np.abs(rng.standard_cauchy(above.local.shape))
    above.beta[:] = rng.normal(0.0, (np.sqrt(above.spread) * above.tau)[:, None] * above.local)
    above.centre[:] = above.alpha[:, None] + above.beta @ design.design
    above.theta[:] = rng.normal(above.centre, np.sqrt(above.spread)[:, None])
    state.seasons[:] = rng.normal(0.0, np.sqrt(state.between)[:, None], state.seasons.shape)
    state.units[:] = rng.normal(prior.fixed[0, 0], np.sqrt(prior.fixed[1, 0]), state.units.shape)
    state.units[:, :POOLED] = rng.normal(_unit_means(waves, state), np.sqrt(state.within + waves.uncertainty))
    state.errors[:] = rng.normal(prior.error_mean, prior.error_sd)
    state.shrinkage[:] = np.log(np.abs(rng.standard_cauchy(state.shrinkage.shape)))
    state.effects[:] = rng.normal(0.0, prior.effect_scale * np.exp(state.shrinkage[:-1] + state.shrinkage[-1]))
    return state


def _moments(waves: Waves, state: WaveState) -> tuple[Array, Array]:
    """Return the logs' means and covariances, written out in full, where the sampler has a filter."""
    steps = np.arange(waves.logs.shape[1])
    counts = counts_of(waves, np.arange(len(waves.steps)), state.units)
    counts *= np.exp((waves.offsets + waves.signals @ state.effects).clip(-50, 50))
    spread, noise = np.exp(2 * state.errors[[0, 2]])
    memory, own = (1 + np.exp(-state.errors[1])) ** -waves.weeks, noise + LEAST_NOISE**2 + waves.poisson
    return np.log1p(counts), spread * memory ** np.abs(steps[:, None] - steps) + own[:, :, None] * np.eye(len(steps))


def simulate(waves: Waves, state: WaveState, rng: Generator) -> None:
    """Draw new data in place of those that are known. The earlier waves' measurements are data too."""
    earlier = waves.uncertainty.any(axis=1)
    measured = rng.normal(_unit_means(waves, state), np.sqrt(state.within + waves.uncertainty))
    state.units[earlier, :POOLED] = measured[earlier]
    means, covariances = _moments(waves, state)
    drawn = means + (np.linalg.cholesky(covariances) @ rng.standard_normal((*means.shape, 1)))[:, :, 0]
    waves.logs[:] = np.where(np.isnan(waves.logs), np.nan, drawn)


def _statistics(waves: Waves, design: Data, state: WaveState) -> dict[str, float]:
    """Return parameters, and standardised distances that test how they go together."""
    means, covariances = _moments(waves, state)
    above, misses = state.regions, (waves.logs - means)[0]
    values = dict(zip(("size", "rate", "peak", "floor", "log_xi"), state.units[1], strict=True))
    values |= dict(zip(("sigma_departure", "persistence", "sigma_noise"), state.errors, strict=True))
    values["misfit"] = misses @ np.linalg.solve(covariances[0], misses)
    if state.effects.size:
        standard = state.effects / np.exp(state.shrinkage[:-1] + state.shrinkage[-1])
        values |= {"effect": state.effects[0], "effects_over_scales": standard @ standard}
        values |= {"local_scale": state.shrinkage[0], "global_scale": state.shrinkage[-1]}
    within = (state.units[:, :POOLED] - _unit_means(waves, state)) ** 2 / (state.within + waves.uncertainty)
    between = (above.theta - above.alpha[:, None] - above.beta @ design.design) ** 2
    for row in range(POOLED):
        own = {"alpha": above.alpha[row], "season": state.seasons[row, 1], "sigma_region": above.spread[row]}
        own |= {"sigma_season": state.between[row], "sigma_within": state.within[row]}
        own |= {"units": within[:, row].sum(), "regions": between[row].sum() / above.spread[row]}
        if above.beta.size:
            own |= {"beta": above.beta[row, 0], "tau": above.tau[row], "lambda": np.log(above.local[row]).mean()}
        values |= {f"{name}_{row + 1}": value for name, value in own.items()}
    return values


def _usable(state: WaveState) -> bool:
    """The horseshoe's tails reach rates that the model rules out, and sizes that no floating-point number holds."""
    is_a_wave = 7 * np.exp(state.units[:, 1].min()) >= LEAST_RATE
    return bool(is_a_wave and np.abs(state.units[:, :2]).max() < 100 and (np.abs(state.effects) < 20).all())


def validate(
    replicates: int, covariates: int, tamper: Callable[[WavePrior], WavePrior] = lambda prior: prior, signals: int = 0
) -> pd.DataFrame:
    """Return, for each statistic, its p-value and the distribution of its ranks among draws from the prior."""
    rng = np.random.default_rng([covariates, 13])
    waves, design = _problem(covariates, signals, rng)
    regions = len(waves.first_unit) - 1
    prior = setup.make_prior(_PAST, 0.0, regions)

    def from_prior() -> WaveState:
        while not _usable(state := draw_prior(waves, design, prior, rng)):
            pass
        return state

    reference = []
    for _ in range(_REFERENCE_FACTOR * replicates):
        simulate(waves, state := from_prior(), rng)
        reference.append(_statistics(waves, design, state))
    plain = [draw_prior(waves, setup.pack_design(np.empty((regions, 0))), prior, rng) for _ in range(200)]
    recent = setup.blank_traces(waves, design, 1, len(plain))
    recent.current[0] = [state.units[waves.first_unit[1:] - 1].T for state in plain]
    recent.errors[0] = [state.errors for state in plain]
    tuning = tune(waves, prior, plain[:20], find_modes(waves, prior, plain[:20]), recent)
    trace = WaveTrace(*(values[0, :1] for values in recent))

    tuning = tuning._replace(effect_centre=np.full(signals, 0.1))
    starts, ends, given = [], [], tamper(prior)
    for _ in range(replicates):
        state = from_prior()
        for round_ in range(_ROUNDS):
            simulate(waves, state, rng)
            if round_ == 0:
                starts.append(_statistics(waves, design, state))
            advance(waves, design, given, state, tuning, trace, _SWEEPS, rng)
        ends.append(_statistics(waves, design, state))
    name = next(name for name, model in MODELS.items() if model.waves)
    labels = {"sampler": name, "model": f"{covariates} covariates, {signals} signals", "curve": "richards"}
    return compare_with_prior(labels, *map(pd.DataFrame, (reference, starts, ends)))


def validate_all(replicates: int) -> pd.DataFrame:
    """Test it alone, with covariates, and with predictors."""
    cases = validate(replicates, 0), validate(replicates, 2), validate(replicates, 0, signals=3)
    return pd.concat(cases, ignore_index=True)
