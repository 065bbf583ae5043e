"""The stored forecasts of a backtest: one file for a run of replicates of one planned fit."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...files import PathLike, atomic, stored

FORMAT_VERSION = 3
_ADDED_IN = {"new": 2, "samples": 3, "past_errors": 3}  # earlier versions are the same without these


class Batch(NamedTuple):
    """Forecasts for each day after the last training date."""

    regions: NDArray[Any]
    replicates: NDArray[Any]
    points: NDArray[Any]  # (replicates, days, regions)
    checks: NDArray[Any]  # (replicates, 3): smallest bulk ESS, largest R-hat, converged
    quantiles: NDArray[Any]  # (regions, days, hub levels) of replicate 1; empty in a batch without it
    new: NDArray[Any]  # the same, of the new count in the step that ends on each day
    samples: NDArray[Any] = np.empty(0)  # (regions, draws, periods) of replicate 1, if the task keeps them
    past_errors: NDArray[Any] = np.empty(0)  # with those, `Fit.past_errors`


def save_batch(batch: Batch, path: PathLike) -> None:
    """Write a batch atomically."""
    with atomic(path) as temporary, temporary.open("wb") as stream:
        np.savez(stream, format_version=FORMAT_VERSION, **batch._asdict())


def load_batch(path: PathLike) -> Batch:
    """Read a batch, checking it against its own checksums."""
    with stored(path, "backtest file") as stream, np.load(stream) as arrays:
        version = arrays["format_version"]
        return Batch(*(arrays[name] if version >= _ADDED_IN.get(name, 1) else np.empty(0) for name in Batch._fields))
