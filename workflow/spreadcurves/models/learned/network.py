"""A small feed-forward network with a linear shortcut, its gradient, and AdamW (Loshchilov and Hutter 2019).

A network is a list of arrays: the shortcut, then each layer's matrix and bias.
"""

import itertools

import numpy as np
from numpy.random import Generator

from ...arrays import Array

Network = list[Array]

_FIRST_MOMENT, _SECOND_MOMENT = 0.9, 0.995
_WARM_UP = 0.05  # of the updates


def new_network(sizes: tuple[int, ...], rng: Generator) -> Network:
    """Return a network with layers of these widths, whose outputs start near zero."""
    arrays = [np.zeros((sizes[0], sizes[-1]))]
    for inputs, outputs in itertools.pairwise(sizes):
        arrays += [rng.normal(0.0, inputs**-0.5, (inputs, outputs)), np.zeros(outputs)]
    arrays[-2] *= 0.3
    return [array.astype(np.float32) for array in arrays]


def forward(network: Network, inputs: Array) -> list[Array]:
    """Return the values of every layer, from the inputs to the outputs."""
    shortcut, *layers = network
    values = [inputs]
    for matrix, bias in zip(layers[:-2:2], layers[1:-2:2], strict=True):
        values.append(np.maximum(values[-1] @ matrix + bias, 0.0))
    return [*values, values[-1] @ layers[-2] + layers[-1] + inputs @ shortcut]


def backward(network: Network, values: list[Array], slope: Array) -> tuple[Network, Array]:
    """Given a loss's slope in the outputs, return its slopes in the network and in the first layer's sums."""
    gradient: Network = []
    of_shortcut = values[0].T @ slope
    for layer in range(len(values) - 2, -1, -1):
        gradient = [values[layer].T @ slope, slope.sum(axis=0), *gradient]
        if layer:
            slope = (slope @ network[1 + 2 * layer].T) * (values[layer] > 0)
    return [of_shortcut, *gradient], slope


class Optimiser:
    """Changes the arrays in place. Its rate rises briefly, then falls to zero by the last update."""

    def __init__(self, arrays: list[Array], updates: int, rate: float, decay: float) -> None:
        self.arrays, self.updates, self.rate, self.decay, self.done = arrays, updates, rate, decay, 0
        self.means, self.squares = ([np.zeros_like(array) for array in arrays] for _ in range(2))

    def update(self, gradient: list[Array]) -> None:
        """Take one step down the gradient."""
        self.done += 1
        progress = self.done / self.updates
        rate = self.rate * min(progress / _WARM_UP, 1.0 - progress)
        unbiased = (1.0 - _SECOND_MOMENT**self.done) ** 0.5 / (1.0 - _FIRST_MOMENT**self.done)
        for array, slope, mean, square in zip(self.arrays, gradient, self.means, self.squares, strict=True):
            mean += (1.0 - _FIRST_MOMENT) * (slope - mean)
            square += (1.0 - _SECOND_MOMENT) * (slope * slope - square)
            array *= 1.0 - rate * self.decay * (array.ndim > 1)
            array -= rate * unbiased * mean / (np.sqrt(square) + 1e-8)
