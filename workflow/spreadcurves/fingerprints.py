"""Checksums of tables and of source code: what decides whether a stored fit can be reused."""

import hashlib
from pathlib import Path

import numpy as np
import pandas as pd

from .model_sources import model_sources


def checksum(table: pd.DataFrame) -> str:
    """Return a sha256 of a table's labels and values."""
    rows = table.index.strftime("%Y-%m-%d") if isinstance(table.index, pd.DatetimeIndex) else table.index
    digest = hashlib.sha256(repr((list(rows), list(table.columns))).encode())
    digest.update(np.ascontiguousarray(table.fillna(-np.inf), dtype="<f8").tobytes())
    return digest.hexdigest()


def source_checksum(model: str) -> str:
    """Return a sha256 of the code that a model's fits depend on."""
    return hashlib.sha256(b"".join(Path(path).read_bytes() for path in model_sources(model))).hexdigest()
