"""Proposals for the sampler of `wave`, from the Gauss-Newton curvature and from the chains' recent draws."""

import numpy as np

from ...arrays import Array
from ...sampler.wave.likelihood import LEAST_NOISE
from ...sampler.wave.state import ASPECTS, POOLED, WavePrior, Waves, WaveState, WaveTrace, WaveTuning
from . import jumps
from .curves import NUDGES
from .least_squares import Problem

_MOST_DRAWS = 400  # that a mixture is fitted to
_PEAK_STARTS = np.array([-3.0, -1.5, 0.0, 2.0])  # of the search for modes, in standard deviations of the prior


def _log_share(units: Array, anchor: Array) -> Array:
    ahead = np.exp(units[..., 1]) * (units[..., 2] - anchor)
    return np.asarray(units[..., 1] + ahead - (1 + np.exp(-units[..., 4])) * np.logaddexp(0, units[..., 4] + ahead))


def _located(units: Array, anchor: Array) -> Array:
    """Return waves in the coordinates of `displace`."""
    located = units.copy()
    located[..., 0] += _log_share(units, anchor)
    return located


def _coordinates(units: Array, anchor: Array) -> Array:
    """Return the slopes of the aspects in the coordinates of `displace`, shaped (..., aspect, coordinate)."""
    slopes = np.tile(np.eye(ASPECTS), (*units.shape[:-1], 1, 1))
    for aspect in (1, 2, 4):
        nudged = units + np.eye(ASPECTS)[aspect] * NUDGES
        slopes[..., 0, aspect] = (_log_share(units, anchor) - _log_share(nudged, anchor)) / NUDGES[aspect]
    return slopes


def _mean(states: list[WaveState], field: str) -> Array:
    return np.asarray(np.mean([getattr(state, field) for state in states], axis=0))


def _current_waves(waves: Waves, prior: WavePrior, states: list[WaveState]) -> Problem:
    """Return the current waves' posterior, given the chains' mean of all else."""
    rows, within, errors = waves.first_unit[1:] - 1, _mean(states, "within"), _mean(states, "errors")
    between_regions = np.mean([state.regions.spread for state in states], axis=0)
    centres = np.mean([state.regions.centre for state in states], axis=0).T
    of_seasons = _mean(states, "seasons")[:, waves.season].T
    weights = 1 / (within + waves.uncertainty)
    weights[rows] = 0.0
    of_effects = 1 / (1 / between_regions + np.add.reduceat(weights, waves.first_unit[:-1]))
    totals = np.add.reduceat(weights * (states[0].units[:, :POOLED] - of_seasons), waves.first_unit[:-1])

    mean, variance = prior.fixed.copy()
    mean[:, :POOLED] = of_effects * (centres / between_regions + totals) + of_seasons[rows]
    variance[:, :POOLED] = within + of_effects
    spread, noise = np.exp(2 * errors[[0, 2]])
    memory = (1 + np.exp(-errors[1])) ** -waves.weeks
    return Problem(
        waves, rows, mean, 1 / variance, noise + LEAST_NOISE**2, spread, memory, _mean(states, "boost")[rows]
    )


def _curvature(problem: Problem, units: Array) -> Array:
    """Return that of the log posterior at current waves shaped (..., region, aspect), in `displace`'s coordinates."""
    slopes = _coordinates(units, problem.waves.anchor[problem.rows])
    return np.asarray(np.swapaxes(slopes, -1, -2) @ problem.linearised(units)[0] @ slopes)


def find_modes(waves: Waves, prior: WavePrior, states: list[WaveState]) -> jumps.Mixture:
    """Climb to each current wave's modes from early and late peaks, from its highest count, and from its last."""
    problem = _current_waves(waves, prior, states)
    rows, anchor = problem.rows, waves.anchor[problem.rows]
    of_prior = problem.mean[:, 2] + _PEAK_STARTS[:, None] * problem.precision[:, 2] ** -0.5
    starts = np.tile(problem.mean, (len(of_prior) + 2, 1, 1))
    starts[:, :, 2] = [*of_prior, anchor, waves.edges[rows, waves.steps[rows]] + np.exp(-problem.mean[:, 1])]
    modes = problem.minimise(starts)
    curvature = _curvature(problem, modes)
    log_mass = -(problem.loss(modes) + np.linalg.slogdet(curvature)[1]) / 2
    shares = np.exp((log_mass - log_mass.max(axis=0)).clip(-9) / 3)  # evened out, since the masses are rough
    fields = _located(modes, anchor), np.linalg.inv(curvature), shares / shares.sum(axis=0)
    return jumps.Mixture(*(values.swapaxes(0, 1) for values in fields))


def _jumps(problem: Problem, current: Array, modes: jumps.Mixture) -> tuple[jumps.Mixture, Array]:
    """Return the jumps' mixture and their number, from draws shaped (chain, draw, aspect, region)."""
    anchor, chains = problem.waves.anchor[problem.rows], np.moveaxis(current, 3, 0)
    regions, located = np.arange(len(anchor))[:, None], _located(chains, anchor[:, None, None])
    every = slice(None, None, -(-chains.shape[1] * chains.shape[2] // _MOST_DRAWS))
    units, draws = (values.reshape(len(anchor), -1, ASPECTS)[:, every] for values in (chains, located))
    seeds = jumps.spread_out(draws)
    local = np.linalg.inv(_curvature(problem, units[regions, seeds].swapaxes(0, 1))).swapaxes(0, 1)
    return jumps.blend(jumps.fit_mixture(draws, draws[regions, seeds], local), modes), jumps.jumps_needed(located)


def tune(
    waves: Waves, prior: WavePrior, states: list[WaveState], modes: jumps.Mixture, recent: WaveTrace | None
) -> WaveTuning:
    """Average the curvature over the chains. `recent` are their last draws, if there are any."""
    problem = _current_waves(waves, prior, states)
    rows, precision = problem.rows, problem.precision[..., None] * np.eye(ASPECTS)
    units = np.array([state.units[rows] for state in states])
    covariance = np.linalg.inv(_curvature(problem, units).mean(axis=0))
    pull = (np.swapaxes(_coordinates(units, waves.anchor[rows]), -1, -2) @ precision).mean(axis=0)[..., :POOLED]
    response = covariance @ pull

    held = np.eye(POOLED) / (_mean(states, "within") + waves.uncertainty)[:, None]  # each wave's hold on its season
    held[rows] = precision[:, :POOLED, :POOLED] - pull.transpose(0, 2, 1) @ response
    of_seasons = np.tile(np.diag(1 / _mean(states, "between")), (waves.season.max() + 1, 1, 1))
    np.add.at(of_seasons, waves.season, held)

    of_errors = np.eye(3) / ((~np.isnan(waves.logs)).sum() / 4 + prior.error_sd**-2)
    mixture, number = modes, np.full(len(rows), jumps.FEWEST_JUMPS)
    if recent is not None:
        mixture, number = _jumps(problem, recent.current, modes)
        of_errors = 0.1 * of_errors + np.mean([np.cov(chain.T) for chain in recent.errors], axis=0)
    return WaveTuning(
        unit_factor=_root(covariance),
        response=np.ascontiguousarray(response),
        season_factor=_root(np.linalg.inv(of_seasons)),
        error_factor=_root(of_errors),
        jump_centre=np.ascontiguousarray(mixture.centres),
        jump_factor=_root(mixture.covariances),
        jump_share=np.ascontiguousarray(mixture.shares),
        jumps=number,
        effect_centre=_mean(states, "effects"),
    )


def _root(covariance: Array) -> Array:
    """Return Cholesky factors, after mending what rounding has done to the matrices."""
    symmetric = (covariance + np.swapaxes(covariance, -1, -2)) / 2
    return np.ascontiguousarray(np.linalg.cholesky(symmetric * (1 + 1e-6 * np.eye(covariance.shape[-1]))))
