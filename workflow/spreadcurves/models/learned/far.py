"""The network for whole paths: it turns a region's features and random shocks into a year of logs, less the anchor.

It is trained on the fair CRPS (Ferro 2014) of a few simulated paths: of each step, of the changes between steps, and
of the total, the peak and the mean time over several windows. Those are what users ask of a path.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...arrays import Array
from .network import Network, backward, forward

STEPS = 52
CODE, SHOCKS = 40, 10  # the encoder's outputs, and the random inputs that join them in the decoder

_KNOTS = (1, 2, 3, 4, 6, 8, 10, 12, 14, 17, 20, 23, 26, 30, 34, 38, 43, 48, 52)
_AHEAD = np.arange(1, STEPS + 1, dtype=np.float32)
_BASIS = np.array([np.interp(_AHEAD, _KNOTS, row) for row in np.eye(len(_KNOTS))], dtype=np.float32)
_SPREAD = np.minimum(0.25 * _AHEAD**0.7, 1.5)
_USUAL_NOISE, _USUAL_SHARE, _OUTPUT_SCALE = 0.15, 0.5, 0.3
_HIGHEST = 20.0
OUTPUTS = 2 * len(_KNOTS) + 1  # the path's knots, its noise's knots, and the share of the usual season in it

_TRAINING_PATHS = 4
_WINDOWS = (4, 9, 15, 22, 32, 52)
_IN_WINDOW = (_AHEAD[:, None] <= np.array(_WINDOWS)).astype(np.float32)
_CHANGE_LAGS = (1, 5)
_STEP_WEIGHTS = (_AHEAD**-0.5 / _SPREAD**0.5) / 3
_CHANGE_WEIGHT, _TOTAL_WEIGHT, _PEAK_WEIGHT, _TIME_WEIGHT = 0.03, 0.6, 0.4, 2.0


class Far(NamedTuple):
    """The features pass the encoder once; its code passes the decoder once a path."""

    encoder: Network
    decoder: Network


def _paths(outputs: Array, usual: Array, noise: Array) -> tuple[Array, Array]:
    """Return the paths, and the part of them that is noise."""
    knots, steps = len(_KNOTS), slice(noise.shape[1])
    season = (_USUAL_SHARE + _OUTPUT_SCALE * outputs[:, -1:]) * usual[..., steps]
    smooth = (outputs[:, :knots] @ _BASIS[:, steps]) * _SPREAD[steps] + season
    scatter = _USUAL_NOISE * np.exp(np.minimum(_OUTPUT_SCALE * outputs[:, knots:-1] @ _BASIS[:, steps], 2.5)) * noise
    return smooth + scatter, scatter


def simulate(decoder: Network, code: Array, usual: Array, normals: Array) -> Array:
    """Return one region's paths, shaped (draws, steps), from standard normals: the shocks, then one for each step."""
    inputs = np.hstack([np.broadcast_to(code, (len(normals), CODE)), normals[:, :SHOCKS]], dtype=np.float32)
    return _paths(forward(decoder, inputs)[-1], usual, normals[:, SHOCKS:])[0]


def _crps_slope(simulated: Array, actual: Array) -> Array:
    """Return the slope of the fair CRPS in each of (paths, examples, quantities); zero where `actual` is NaN."""
    slope = (simulated > actual).astype(np.float32)
    for other in range(1, _TRAINING_PATHS):
        slope -= (simulated > np.roll(simulated, other, axis=0)) * np.float32(1 / (_TRAINING_PATHS - 1))
    return np.asarray(slope * ~np.isnan(actual))


def _window_slope(paths: Array, followed: Array) -> Array:
    """Return the slope of the scores of each window's log total, mean time and log peak, over its known steps."""
    known = ~np.isnan(followed)
    values = np.exp(np.concatenate([paths, np.nan_to_num(followed)[None]]).clip(-_HIGHEST, _HIGHEST)) * known
    totals = values @ _IN_WINDOW + np.float32(1e-12)
    times = (values * _AHEAD) @ _IN_WINDOW / totals
    of_total = _TOTAL_WEIGHT * _crps_slope(totals[:-1], totals[-1]) / totals[:-1]
    of_time = _TIME_WEIGHT * _crps_slope(times[:-1], times[-1]) / totals[:-1] / _IN_WINDOW.sum(axis=0)
    slope = values[:-1] * ((of_total - of_time * times[:-1]) @ _IN_WINDOW.T + (of_time @ _IN_WINDOW.T) * _AHEAD)

    path, example = np.indices(paths.shape[:2])
    for window in _WINDOWS:
        peaks = values[:, :, :window].max(axis=2)
        at = values[:-1, :, :window].argmax(axis=2)
        slope[path, example, at] += _PEAK_WEIGHT * _crps_slope(peaks[:-1], np.where(peaks[-1] > 0, peaks[-1], np.nan))
    return np.asarray(slope)


def _path_slope(paths: Array, followed: Array) -> Array:
    slope = _STEP_WEIGHTS * _crps_slope(paths, followed) + _window_slope(paths, followed)
    for lag in _CHANGE_LAGS:
        change = _crps_slope(paths[:, :, lag:] - paths[:, :, :-lag], followed[:, lag:] - followed[:, :-lag])
        slope[:, :, lag:] += _CHANGE_WEIGHT * change
        slope[:, :, :-lag] -= _CHANGE_WEIGHT * change
    return np.asarray(slope)


def gradient(far: Far, inputs: Array, usual: Array, followed: Array, weights: Array, rng: Generator) -> list[Array]:
    """Return the loss's slope in the encoder's arrays and then the decoder's."""
    encoded = forward(far.encoder, inputs)
    shape = _TRAINING_PATHS, len(inputs)
    shocks, noise = (rng.standard_normal((np.prod(shape), size), dtype=np.float32) for size in (SHOCKS, STEPS))
    decoded = forward(far.decoder, np.hstack([np.tile(encoded[-1], (_TRAINING_PATHS, 1)), shocks]))
    usual = np.tile(usual, (_TRAINING_PATHS, 1))
    paths, scatter = _paths(decoded[-1], usual, noise)

    slope = (_path_slope(paths.reshape(*shape, STEPS), followed) * weights[:, None]).reshape(-1, STEPS) / len(paths)
    of_outputs = np.hstack(
        [
            (slope * _SPREAD) @ _BASIS.T,
            _OUTPUT_SCALE * (slope * scatter) @ _BASIS.T,
            _OUTPUT_SCALE * (slope * usual).sum(axis=1, keepdims=True),
        ]
    )
    of_decoder, of_first_layer = backward(far.decoder, decoded, of_outputs)
    shortcut, first_layer = far.decoder[0][:CODE], far.decoder[1][:CODE]
    of_code = (of_outputs @ shortcut.T + of_first_layer @ first_layer.T).reshape(*shape, CODE).sum(axis=0)
    return [*backward(far.encoder, encoded, of_code)[0], *of_decoder]
