"""The checksums of a fit's input, which the fit records and its digest covers, and the random stream that it picks."""

import hashlib

import numpy as np
import pandas as pd

from ..cases.counts import Counts
from ..files import sha256
from .inputs.extras import Extras
from .registry import SHIPPED_WEIGHTS


def checksum(table: pd.DataFrame) -> str:
    """Return a sha256 of a table's labels and values."""
    rows = table.index.strftime("%Y-%m-%d") if isinstance(table.index, pd.DatetimeIndex) else table.index
    digest = hashlib.sha256(repr((list(rows), list(table.columns))).encode())
    digest.update(np.ascontiguousarray(table.fillna(-np.inf), dtype="<f8").tobytes())
    return digest.hexdigest()


def counts_checksum(counts: Counts) -> str:
    """Return a sha256 of the values and, for data by period, of their kind."""
    if not counts.by_period:
        return checksum(counts.values)
    return hashlib.sha256(f"{checksum(counts.values)} {counts.kind} {counts.maximum}".encode()).hexdigest()


def random_stream(seed: int, counts: Counts, any_unit: bool) -> int:
    """Return the seed of a fit's generators. It depends on the values, so fits of different data are independent.

    With `any_unit`, data that differ only in their unit share a stream, as suits a model that is blind to the unit.
    """
    values = counts.values.to_numpy()
    if any_unit:
        values = values / np.nanmax(values)
    content = np.ascontiguousarray(np.nan_to_num(values, nan=-np.inf) + 0.0, dtype="<f8").tobytes()
    return int.from_bytes(hashlib.sha256(f"{seed} {values.shape}".encode() + content).digest()[:6])


def extras_checksums(extras: Extras) -> dict[str, str]:
    """Return a sha256 of the weights, and of each of the other extras that is given."""
    checksums = {"weights": sha256(extras.weights or SHIPPED_WEIGHTS)}
    if extras.population is not None:
        checksums["population"] = checksum(extras.population.to_frame("population"))
    if extras.history is not None:
        checksums["history"] = counts_checksum(extras.history)
    checksums |= {f"predictor {name}": counts_checksum(series) for name, series in extras.predictors.items()}
    if extras.revisions is not None:
        rows = pd.util.hash_pandas_object(extras.revisions, index=False).to_numpy()
        checksums["revisions"] = hashlib.sha256(np.sort(rows).tobytes()).hexdigest()
    return checksums
