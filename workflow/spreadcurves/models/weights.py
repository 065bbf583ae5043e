"""What training gives, as a file of plain numbers: a NumPy archive without pickles."""

import functools
import zipfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..files import PathLike, atomic
from .registry import SHIPPED_WEIGHTS

FORMAT_VERSION = 2  # rises whenever the features or the network's outputs change their meaning
_PREFIX = "network_"
_WAVES_SHAPE = 2, 6, 5  # without and with seasons; the fields of `Past`; the aspects of a wave


class Weights(NamedTuple):
    """Of a file of version 1, only `wave` reads anything here; its networks are for the frozen models."""

    about: str  # what it learnt from
    networks: list[dict[str, Array]]
    waves: Array  # the prior of `wave`, in the layout of its `Past`; empty in the file of one network in training
    version: int = FORMAT_VERSION


def save_weights(weights: Weights, path: PathLike) -> None:
    """Write the weights atomically. Half precision is enough for the matrices."""
    arrays = {
        _PREFIX + name: np.array(
            [network[name] for network in weights.networks], np.float16 if first.ndim > 1 else np.float32
        )
        for name, first in weights.networks[0].items()
    }
    arrays |= {"about": np.array(weights.about), "waves": weights.waves, "format_version": np.array(FORMAT_VERSION)}
    with atomic(path) as temporary, temporary.open("wb") as stream:
        np.savez_compressed(stream, allow_pickle=False, **arrays)


def load_weights(path: PathLike | None = None) -> Weights:
    """Read a file of weights; by default, the one in the package."""
    file = Path(path or SHIPPED_WEIGHTS)
    try:
        return _load(file, file.stat().st_mtime_ns)
    except (OSError, ValueError, KeyError, IndexError, TypeError, EOFError, zipfile.BadZipFile) as error:
        raise unusable(file, error) from None


def load_wave_prior(path: PathLike | None, seasonal: bool) -> Array:
    """Read the prior of `wave`, for data with or without seasons."""
    waves = load_weights(path).waves
    if not waves.size:
        raise unusable(path, "they hold no prior for waves")
    return np.asarray(waves[int(seasonal)])


def unusable(path: PathLike | None, reason: object) -> InputError:
    """Return the error for a file of weights that cannot be used."""
    remedy = "Give a file that the target `learn` wrote, or unset `weights`."
    return InputError(f"Cannot read the weights {path or SHIPPED_WEIGHTS} ({reason}). {remedy}")


@functools.lru_cache(maxsize=2)
def _load(path: Path, modified: int) -> Weights:
    with path.open("rb") as stream, np.load(stream) as stored:
        arrays = dict(stored)
    about, version = str(arrays.pop("about")), int(arrays["format_version"])
    if version > FORMAT_VERSION:
        raise ValueError(f"they have format version {version}, and this spreadcurves reads up to {FORMAT_VERSION}")
    for name, values in arrays.items():
        if not np.isfinite(values).all():
            raise ValueError(f"{name} holds a value that is not a number")
    waves = arrays["waves"]
    if waves.size and (waves.shape != _WAVES_SHAPE or not (waves[:, 1:5, :3] > 0).all()):
        raise ValueError(f"waves must have the shape {_WAVES_SHAPE}, with positive spreads")
    layers = {
        name.removeprefix(_PREFIX): values.astype(np.float32)
        for name, values in arrays.items()
        if name.startswith(_PREFIX)
    }
    networks = [dict(zip(layers, own, strict=True)) for own in zip(*layers.values(), strict=True)]
    if version > 1 and not networks:
        raise ValueError("they hold no network")
    return Weights(about, networks, waves, version)
