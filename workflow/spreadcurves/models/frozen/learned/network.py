"""A small feed-forward network with a linear shortcut.

A network is a list of arrays: the shortcut, then each layer's matrix and bias.
"""

import numpy as np

from ....arrays import Array

Network = list[Array]


def forward(network: Network, inputs: Array) -> list[Array]:
    """Return the values of every layer, from the inputs to the outputs."""
    shortcut, *layers = network
    values = [inputs]
    for matrix, bias in zip(layers[:-2:2], layers[1:-2:2], strict=True):
        values.append(np.maximum(values[-1] @ matrix + bias, 0.0))
    return [*values, values[-1] @ layers[-2] + layers[-1] + inputs @ shortcut]
