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


@functools.lru_cache(maxsize=2)
def _load(path: Path, modified: int) -> Weights:
    with path.open("rb") as stream, np.load(stream) as stored:
        arrays = dict(stored)
    if arrays["format_version"] != FORMAT_VERSION:
        raise ValueError(f"they have format version {arrays['format_version']}, not {FORMAT_VERSION}")
    far = list(map(Far, unstack("encoder", arrays), unstack("decoder", arrays)))
    return Weights(
        str(arrays["about"]), arrays["scaling"], unstack("near", arrays), far, arrays["ceiling"], arrays["waves"]
    )
