"""The stored forecasts of a backtest: one file for a run of replicates of one planned fit."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...files import PathLike, atomic, stored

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
    with stored(path, "backtest file") as stream, np.load(stream) as arrays:
        absent = {"new": np.empty(0)} if arrays["format_version"] == 1 else {}
        return Batch(**{field: arrays[field] for field in Batch._fields if field not in absent}, **absent)
