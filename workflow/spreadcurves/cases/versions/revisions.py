"""A versioned file as one table: each value that a version added, changed or (as NaN) withdrew."""

from collections.abc import Iterable

import pandas as pd

REVISION_COLUMNS = ["as_of", "region", "date", "value"]


def list_revisions(versions: Iterable[tuple[pd.Timestamp, pd.DataFrame]], regions: pd.Index) -> pd.DataFrame | None:
    """Return how each version differs from the one before, or None if there are no versions."""
    parts, before = [], pd.DataFrame(index=pd.DatetimeIndex([], name="date"), columns=regions, dtype=float)
    for as_of, values in versions:
        before, now = before.align(values[regions], axis=0)
        changed = (now != before) & (now.notna() | before.notna())
        parts.append(now.unstack()[changed.unstack()].rename("value").reset_index().assign(as_of=as_of))
        before = now
    return pd.concat(parts, ignore_index=True)[REVISION_COLUMNS] if parts else None
