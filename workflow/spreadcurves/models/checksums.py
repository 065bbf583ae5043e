"""The checksum of a fit's input, which the fit records and its digest covers."""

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
    """Return a sha256 of the totals and, for data by period, of their kind and their unknown periods."""
    if not counts.by_period:
        return checksum(counts.totals)
    return hashlib.sha256(f"{checksum(counts.totals)} {counts.kind} {checksum(counts.unknown)}".encode()).hexdigest()


def extras_checksums(extras: Extras) -> dict[str, str]:
    """Return a sha256 of the weights, and of each of the other extras that is given."""
    checksums = {"weights": sha256(extras.weights or SHIPPED_WEIGHTS)}
    if extras.population is not None:
        checksums["population"] = checksum(extras.population.to_frame("population"))
    if extras.history is not None:
        checksums["history"] = counts_checksum(extras.history)
    if extras.revisions is not None:
        rows = pd.util.hash_pandas_object(extras.revisions, index=False).to_numpy()
        checksums["revisions"] = hashlib.sha256(np.sort(rows).tobytes()).hexdigest()
    return checksums
