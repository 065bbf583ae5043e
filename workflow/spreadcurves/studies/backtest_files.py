"""The stored forecasts of a backtest: one file for a run of replicates of one planned fit."""

import zipfile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..files import PathLike, atomic

FORMAT_VERSION = 2  # version 1 is the same without `new`


class Batch(NamedTuple):
    """Forecasts for each day after the last training date."""

    regions: NDArray[Any]
    replicates: NDArray[Any]
    points: NDArray[Any]  # (replicates, days, regions)
    checks: NDArray[Any]  # (replicates, 3): smallest bulk ESS, largest R-hat, converged
    quantiles: NDArray[Any]  # (regions, days, hub levels) of replicate 1; empty in a batch without it
    new: NDArray[Any]  # the same, of the new count in the step that ends on each day


def save_batch(batch: Batch, path: PathLike) -> None:
    """Write a batch atomically."""
    with atomic(path) as temporary, temporary.open("wb") as stream:
        np.savez(stream, format_version=FORMAT_VERSION, **batch._asdict())


def load_batch(path: PathLike) -> Batch:
    """Read a batch, checking it against its own checksums."""
    try:
        with open(path, "rb") as stream, np.load(stream) as stored:
            absent = {"new": np.empty(0)} if stored["format_version"] == 1 else {}
            return Batch(**{field: stored[field] for field in Batch._fields if field not in absent}, **absent)
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(f"{path} is damaged. Delete it and run again; other fits are kept.") from error
