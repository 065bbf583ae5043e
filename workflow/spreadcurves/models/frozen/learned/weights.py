"""The trained networks as a file of plain numbers: a NumPy archive without pickles."""

import functools
import zipfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....arrays import Array
from ....errors import InputError
from ....files import PathLike
from .far import Far
from .network import Network

FORMAT_VERSION = 1  # rises whenever the features or the networks' outputs change their meaning
_SIZES = {"near": (116, 54), "encoder": (116, 40), "decoder": (50, 39)}  # inputs and outputs
_FARTHEST_INPUT = 6.0  # standard deviations


class Weights(NamedTuple):
    """All that training gives."""

    about: str  # what it learnt from
    scaling: Array  # the inputs' means, and the inverses of their standard deviations
    near: list[Network]
    far: list[Far]
    ceiling: Array  # the largest rise in a sizeable value's log, by each step ahead
    waves: Array  # the prior of `wave`, in the layout of its `Past`


def standardise(inputs: Array, scaling: Array) -> Array:
    """Return features as the networks take them."""
    return np.asarray(((inputs - scaling[0]) * scaling[1]).clip(-_FARTHEST_INPUT, _FARTHEST_INPUT), dtype=np.float32)


def stack(name: str, networks: list[Network]) -> dict[str, Array]:
    """Return like networks as named arrays, whose first axis is the network."""
    return {f"{name}_{k}": np.array(arrays, dtype=np.float32) for k, arrays in enumerate(zip(*networks, strict=True))}


def unstack(name: str, arrays: dict[str, Array]) -> list[Network]:
    """Undo `stack`."""
    count = sum(key.startswith(f"{name}_") for key in arrays)
    layers = [arrays[f"{name}_{k}"].astype(np.float32) for k in range(count)]
    return [list(network) for network in zip(*layers, strict=True)]


def load_weights(path: PathLike | None) -> Weights:
    """Read a file of weights."""
    file = Path(str(path))
    try:
        return _load(file, file.stat().st_mtime_ns)
    except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(
            f"Cannot read the weights {file} ({error}). Give a file that the target `learn` wrote, or unset `weights`."
        ) from None


def _require_shapes(arrays: dict[str, Array]) -> None:
    """A network is a direct matrix, and then each layer's matrix and bias. Only its hidden sizes are free."""
    wanted: dict[str, tuple[int, ...]] = {"scaling": (2, _SIZES["near"][0]), "ceiling": (52,)}
    for name, (inputs, outputs) in _SIZES.items():
        direct, *layers = sorted(key for key in arrays if key.startswith(f"{name}_"))
        count, sizes = len(arrays[direct]), [inputs, *(arrays[bias].shape[-1] for bias in layers[1:-1:2]), outputs]
        wanted[direct] = count, inputs, outputs
        for matrix, bias, size_in, size_out in zip(layers[::2], layers[1::2], sizes, sizes[1:], strict=False):
            wanted |= {matrix: (count, size_in, size_out), bias: (count, size_out)}
    for name, shape in wanted.items():
        if arrays[name].shape != shape:
            raise ValueError(f"{name} has the shape {arrays[name].shape}, not {shape}")


@functools.lru_cache(maxsize=2)
def _load(path: Path, modified: int) -> Weights:
    with path.open("rb") as stream, np.load(stream) as stored:
        arrays = dict(stored)
    if arrays["format_version"] != FORMAT_VERSION:
        raise ValueError(f"they have format version {arrays['format_version']}, not {FORMAT_VERSION}")
    _require_shapes(arrays)
    far = list(map(Far, unstack("encoder", arrays), unstack("decoder", arrays)))
    return Weights(
        str(arrays["about"]), arrays["scaling"], unstack("near", arrays), far, arrays["ceiling"], arrays["waves"]
    )
