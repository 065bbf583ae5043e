"""The rows of cleaning.csv: every value changed or flagged, and why."""

from typing import Any

import pandas as pd

COLUMNS = ["region", "date", "reported", "cleaned", "action", "reason"]


class Changes:
    """A log that readers and cleaners add to."""

    def __init__(self) -> None:
        self._parts: list[pd.DataFrame] = []

    def add(
        self,
        action: str,
        reason: Any,
        region: Any = None,
        date: Any = pd.NaT,
        reported: Any = None,
        cleaned: Any = None,
    ) -> None:
        """Add one row, or one for each element of the arguments that are arrays."""
        values = dict(zip(COLUMNS, (region, date, reported, cleaned, action, reason), strict=True))
        scalar = all(pd.api.types.is_scalar(value) for value in values.values())
        self._parts.append(pd.DataFrame(values, index=[0] if scalar else None))

    def table(self) -> pd.DataFrame:
        """Return the log."""
        table = pd.concat([pd.DataFrame(columns=COLUMNS), *self._parts], ignore_index=True)
        return table.astype({"date": "datetime64[s]", "reported": float, "cleaned": float})
