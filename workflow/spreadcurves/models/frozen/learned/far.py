"""The network for whole paths: it turns a region's features and random shocks into a year of logs, less the anchor."""

from typing import NamedTuple

import numpy as np

from ....arrays import Array
from .network import Network, forward

STEPS = 52
CODE, SHOCKS = 40, 10  # the encoder's outputs, and the random inputs that join them in the decoder

_KNOTS = (1, 2, 3, 4, 6, 8, 10, 12, 14, 17, 20, 23, 26, 30, 34, 38, 43, 48, 52)
_AHEAD = np.arange(1, STEPS + 1, dtype=np.float32)
_BASIS = np.array([np.interp(_AHEAD, _KNOTS, row) for row in np.eye(len(_KNOTS))], dtype=np.float32)
_SPREAD = np.minimum(0.25 * _AHEAD**0.7, 1.5)
_USUAL_NOISE, _USUAL_SHARE, _OUTPUT_SCALE = 0.15, 0.5, 0.3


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
