"""Penalised least squares for many waves' curves at once, with errors that may be correlated."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...sampler.wave.state import ASPECTS, Waves
from .curves import counts_and_slopes, counts_of

_ITERATIONS = 20


class Problem(NamedTuple):
    """The waves in `rows`, a normal prior on their aspects, and their errors. Aspects are shaped (..., row, aspect)."""

    waves: Waves
    rows: Array
    mean: Array  # (rows, aspects)
    precision: Array  # as `mean`
    noise: Array | float  # its variance, without the Poisson part
    spread: float = 0.0  # the variance of the departures
    memory: float = 0.0  # their correlation over a step
    boost: Array | float = 1.0

    def whitened(self, values: Array) -> Array:
        """Pass values shaped (..., row, step, column) through the Kalman filter, which makes steps independent."""
        unknown = np.isnan(self.waves.logs[self.rows])
        own = np.where(unknown, np.inf, self.noise + self.waves.poisson[self.rows])[..., None]
        if not self.spread:
            return np.asarray(values / np.sqrt(own))
        white, mean, variance = np.empty_like(values), 0.0, np.full((len(own), 1), self.spread)
        for step in range(own.shape[1]):
            total, miss = variance + own[:, step], values[..., step, :] - mean
            white[..., step, :] = miss / np.sqrt(total)
            mean = self.memory * (mean + variance / total * miss)
            variance = self.spread + self.memory**2 * (variance - variance**2 / total - self.spread)
        return white

    def residuals(self, units: Array) -> Array:
        """Return each step's log less the curve's, or 0 where it is unknown."""
        fitted = np.log1p(self.boost * counts_of(self.waves, self.rows, units))
        return np.asarray(np.nan_to_num(self.waves.logs[self.rows] - fitted))

    def loss(self, units: Array) -> Array:
        """Return minus twice the log posterior, up to a constant."""
        misfit = (self.whitened(self.residuals(units)[..., None]) ** 2).sum(axis=(-1, -2))
        return np.asarray(misfit + (self.precision * (units - self.mean) ** 2).sum(axis=-1))

    def linearised(self, units: Array) -> tuple[Array, Array]:
        """Return the Gauss-Newton curvature, and the whitened slopes of the logs, shaped (..., row, aspect, step)."""
        counts, slopes = counts_and_slopes(self.waves, self.rows, units)
        slopes = self.whitened(slopes * (1 - 1 / (1 + self.boost * counts))[..., None])
        turned = np.swapaxes(slopes, -1, -2)
        return turned @ slopes + self.precision[..., None] * np.eye(ASPECTS), turned

    def minimise(self, start: Array) -> Array:
        """Return the modes that Levenberg and Marquardt's method reaches. Each wave has its own damping."""
        units, loss, damping, longest = start, self.loss(start), np.ones(start.shape[:-1]), self.precision**-0.5
        for _ in range(_ITERATIONS):
            curvature, slopes = self.linearised(units)
            downhill = slopes @ self.whitened(self.residuals(units)[..., None])
            downhill += (self.precision * (self.mean - units))[..., None]
            step = np.linalg.solve(curvature * (1 + damping[..., None, None] * np.eye(ASPECTS)), downhill)[..., 0]
            trial = units + step / np.abs(step / longest).max(axis=-1, keepdims=True).clip(1)
            trial_loss = self.loss(trial)
            better = trial_loss < loss
            units, loss = np.where(better[..., None], trial, units), np.where(better, trial_loss, loss)
            damping *= np.where(better, 0.2, 5.0)
        return units
