"""A versioned file as one table: each value that a version added, changed or (as NaN) withdrew."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

REVISION_COLUMNS = ["as_of", "region", "date", "value"]


def list_revisions(versions: Iterable[tuple[pd.Timestamp, pd.DataFrame]], regions: pd.Index) -> pd.DataFrame | None:
    """Return how each version differs from the one before, or None if there are no versions."""
    parts, before = [], pd.DataFrame(index=pd.DatetimeIndex([], name="date"), columns=regions, dtype=float)
    for as_of, values in versions:
        before, now = before.align(values[regions], axis=0)
        old, new = before.to_numpy().T, now.to_numpy().T
        region, row = np.nonzero((new != old) & ~(np.isnan(new) & np.isnan(old)))
        columns = np.full(len(row), as_of.to_datetime64()), regions[region], now.index[row], new[region, row]
        parts.append(pd.DataFrame(dict(zip(REVISION_COLUMNS, columns, strict=True))))
        before = now
    return pd.concat(parts, ignore_index=True) if parts else None
