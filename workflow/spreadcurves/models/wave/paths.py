"""Simulate the rest of each region's wave, and what may follow it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from ...cases.counts import Counts
from ...sampler.wave.state import POOLED
from ..forecasts.by_step import StepsAhead
from ..forecasts.horizon import Horizon
from ..inputs.steps import YEAR, step_length
from ..interface import Draws, Simulated
from .curves import expected_counts

_SHARED = 0.6  # the loading of a region's future departures on those of all regions
# Ahead, the curve may bend: its weekly growth departs from the Richards curve's by an AR(1) process of this sd.
_BEND, _BEND_MEMORY, _MOST_BENT = 0.2, 0.8, 3.0
_SECOND = 0.3  # the chance of another wave in the same season, as when an early ripple was not the season's own
_ANOTHER = 0.5  # the chance that a wave without seasons is followed by another
_SPENT = 3.0  # that one sets in this many 1 / rate after the peak
_SMOOTH = 0.08  # the bend and those chances shrink where a week departs from the curve by less than this
_ONSET_DAYS = 28.0  # over which a new wave eases in


class _Wave(NamedTuple):
    """What all regions share of a wave that may come, for each draw."""

    comes: Array
    season: Array  # its effects


def roughness(draws: Draws) -> Array:
    """Return how far the paths may go beyond the curve, from 0 to 1. It is 1 unless the data follow it very closely."""
    variance = draws["sigma_departure"] ** 2 * (1 - draws["persistence"] ** 2) + draws["sigma_noise"] ** 2
    return np.array([min(np.sqrt(variance).mean() / _SMOOTH, 1.0)])


def _draw_waves(draws: Draws, rough: float, rng: Generator) -> list[_Wave]:
    """Return a second wave of this season, and the next one."""
    sds, chances = (
        draws["sigma_season"].reshape(-1, POOLED),
        (_SECOND * rough, 1.0) if draws["seasonal"][0] else (0.0, _ANOTHER * rough),
    )
    return [_Wave(rng.random(len(sds)) < chance, rng.normal(0.0, sds)) for chance in chances]


def simulate(draws: Draws, counts: Counts, horizon: Horizon, rng: Generator) -> Iterator[Simulated]:
    """Yield each region's forecast."""
    ahead, length, skipped = StepsAhead(counts, horizon), step_length(counts), int(draws["skipped"][0])
    edges = counts.days + length * np.arange(-skipped, ahead.count + 1)
    spread, memory, noise = (draws[name].ravel() for name in ("sigma_departure", "persistence", "sigma_noise"))
    rough = float(draws["roughness"][0]) if "roughness" in draws else 1.0  # a stored fit may lack it
    memory, bend, bend_memory = memory ** (length / 7), rough * _BEND * length / 7, _BEND_MEMORY ** (length / 7)
    shared_rng, *rngs = rng.spawn(1 + len(counts.regions))
    coming = _draw_waves(draws, rough, shared_rng)
    shape = len(edges), 3, len(spread)  # steps first, so that a longer forecast begins with the same paths
    shared = shared_rng.standard_normal(shape)

    for region, own_rng in enumerate(rngs):
        unit, expected = draws["unit"][region], _expected(draws, region, edges, length / 7, coming, own_rng)
        own = own_rng.standard_normal(shape)
        shocks = _SHARED * shared + np.sqrt(1 - _SHARED**2) * own
        departures = _autoregression(draws["departure"][:, :, region].ravel(), memory, spread, shocks[1:, 0])
        bent = _autoregression(bend * shocks[0, 1], bend_memory, bend, shocks[1:, 1]).cumsum(axis=1)
        expected *= np.exp(bent.clip(max=_MOST_BENT))
        scatter = own[1:, 2].T * np.sqrt(noise[:, None] ** 2 + counts.whole / unit * expected / (1 + expected) ** 2)
        values = unit * np.expm1(np.log1p(expected) + departures + scatter).clip(0)
        values = np.minimum(values[:, skipped:], draws["most"][region])
        yield ahead.simulated(region, float(draws["last_step"][region]), values, own_rng.spawn(1)[0])


def _autoregression(start: Array, memory: Array | float, sd: Array | float, shocks: Array) -> Array:
    """Continue a stationary AR(1) process from its last value; the result is shaped (draws, steps)."""
    values = [start]
    for shock in shocks:
        values.append(memory * values[-1] + sd * np.sqrt(1 - memory**2) * shock)
    return np.transpose(values[1:])


def _expected(draws: Draws, region: int, edges: Array, weeks: float, coming: list[_Wave], rng: Generator) -> Array:
    """Return the curves' count in each step, in the region's unit: this wave, and those that may come."""
    size, rate, peak, floor, xi = (
        draws[name][:, :, region].ravel() for name in ("theta1", "theta2", "theta3", "floor", "xi")
    )
    log_size, log_floor = np.log([size, floor]) - np.log(draws["unit"][region])
    no_floor = np.full(len(xi), -np.inf)

    def curve(aspects: list[Array], origin: Array | float, log_scale: float = 0.0) -> Array:
        return expected_counts(
            np.transpose([*aspects, np.log(xi)]), edges - np.reshape(origin, (-1, 1)), log_scale, weeks
        )

    def new_wave(wave: _Wave, origin: Array | float) -> Array:
        """Draw it from the hierarchy. One whose peak has passed unseen does not come."""
        effects = draws["effect"][..., region].reshape(-1, POOLED) + wave.season
        aspects = rng.normal(effects, draws["sigma_within"].reshape(-1, POOLED)).T
        comes = wave.comes & (origin + aspects[2] > edges[0])
        easing = ((edges[1:] - np.maximum(origin, edges[0]).reshape(-1, 1)) / _ONSET_DAYS).clip(0, 1)
        return np.asarray(comes[:, None] * easing * curve([*aspects, no_floor], origin, draws["log_scale"][region]))

    current, origin = curve([log_size, np.log(rate), peak, log_floor], 0.0), draws["origin"][region]
    if "predictor_effect" in draws:
        ahead = draws["predictors_ahead"][region]
        signals = ahead[np.arange(len(edges) - 1).clip(max=len(ahead) - 1)]
        current = current * np.exp(draws["predictor_effect"].reshape(len(xi), -1) @ signals.T)
    onset = np.maximum(origin + YEAR if draws["seasonal"][0] else peak + _SPENT / rate, edges[0])
    expected = current + new_wave(coming[0], origin) + new_wave(coming[1], onset)
    if "pattern" in draws:
        positions = ((edges[:-1] + edges[1:]) / 2 - origin) % YEAR // (7 * weeks)
        expected *= np.exp(draws["pattern"].take(positions.astype(int), mode="clip"))
    return np.asarray(expected)
