"""Train the networks on examples from past epidemics."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from ..arrays import Array
from ..models.learned import far, near
from ..models.learned.features import LAST_CHANGES
from ..models.learned.network import Network, Optimiser, new_network
from ..models.learned.weights import Weights, standardise
from .examples import Examples

_NEAR_WIDTHS, _ENCODER_WIDTHS, _DECODER_WIDTHS = (128, 96), (96,), (96, 96)
_BATCH = 256
_NEAR_UPDATES, _FAR_UPDATES = 7_000, 4_500
_RATE, _NEAR_DECAY, _FAR_DECAY = 2e-3, 0.1, 0.2
# Few seasons have been seen, and a network must not recall them. So it is trained with noise on all inputs but the
# last steps' changes, of this sd for each network. Little noise suits a disease that it knows, and much a new one.
_NEAR_JITTERS, _FAR_JITTERS = (0.3, 0.45, 0.6, 0.8, 1.0, 1.5), (0.6, 1.0, 1.4)
_NOISE_ROWS = 20_000
_CEILING_LEVEL = 0.9995


def train(examples: Examples, about: str, seed: int = 1) -> Weights:
    """Return the trained networks, at the precision at which they are stored."""
    rng = np.random.default_rng(seed)
    centre, sd = (summary(examples.inputs, axis=0, dtype=float) for summary in (np.mean, np.std))
    # An input that never varied has taught nothing, and is switched off.
    scaling = np.array([centre, np.divide(1.0, sd, out=np.zeros_like(sd), where=sd > 1e-6)], dtype=np.float32)
    examples = Examples(standardise(examples.inputs, scaling), *(column.astype(np.float32) for column in examples[1:]))
    return Weights(
        about,
        scaling,
        [_rounded(_train_near(examples, jitter, rng)) for jitter in _NEAR_JITTERS],
        [far.Far(*map(_rounded, _train_far(examples, jitter, rng))) for jitter in _FAR_JITTERS],
        _ceiling(examples.followed[examples.sizeable > 0]),
        waves=np.empty(0),
    )


def _rounded(network: Network) -> Network:
    return [array.astype(np.float16).astype(np.float32) for array in network]


def _batches(examples: Examples, updates: int, jitter: float, rng: Generator) -> Iterator[Examples]:
    passes = -(-updates * _BATCH // len(examples.weights))
    order = np.concatenate([rng.permutation(len(examples.weights)) for _ in range(passes)])
    noise = jitter * rng.standard_normal((_NOISE_ROWS, examples.inputs.shape[1]), dtype=np.float32)
    noise[:, LAST_CHANGES] = 0.0
    for rows in order[: updates * _BATCH].reshape(updates, _BATCH):
        batch, first = Examples(*(column[rows] for column in examples)), rng.integers(_NOISE_ROWS - _BATCH)
        yield batch._replace(inputs=batch.inputs + noise[first : first + _BATCH])


def _train_near(examples: Examples, jitter: float, rng: Generator) -> Network:
    network = new_network((examples.inputs.shape[1], *_NEAR_WIDTHS, near.OUTPUTS), rng)
    optimiser = Optimiser(network, _NEAR_UPDATES, _RATE, _NEAR_DECAY)
    for batch in _batches(examples, _NEAR_UPDATES, jitter, rng):
        optimiser.update(near.gradient(network, batch.inputs, batch.followed, batch.weights))
    return network


def _train_far(examples: Examples, jitter: float, rng: Generator) -> far.Far:
    networks = far.Far(
        new_network((examples.inputs.shape[1], *_ENCODER_WIDTHS, far.CODE), rng),
        new_network((far.CODE + far.SHOCKS, *_DECODER_WIDTHS, far.OUTPUTS), rng),
    )
    optimiser = Optimiser([*networks.encoder, *networks.decoder], _FAR_UPDATES, _RATE, _FAR_DECAY)
    for batch in _batches(examples, _FAR_UPDATES, jitter, rng):
        optimiser.update(far.gradient(networks, batch.inputs, batch.usual, batch.followed, batch.weights, rng))
    return networks


def _ceiling(followed: Array) -> Array:
    """Return the rise in the log, by each step, that the past epidemics all but never passed."""
    rises = [np.quantile(step[~np.isnan(step)], _CEILING_LEVEL) if (step == step).any() else 0.0 for step in followed.T]
    return np.maximum.accumulate(rises).astype(np.float32)
