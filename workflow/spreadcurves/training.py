"""The data that a fit on a given date may see."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from .data.changes import Changes
from .data.cleaning import clean
from .data.regions import largest


def training_data(
    reported: pd.DataFrame,
    study: Mapping[str, Any],
    last_date: pd.Timestamp,
    clean_first: bool = False,
    changes: Changes | None = None,
) -> pd.DataFrame:
    """Cut at the date, then choose the largest regions, then clean: nothing later can reach the result.

    `clean_first` is the paper's order, in which the mending of a negative count looks one day ahead.
    """
    known = (clean(reported, study["cleaning"]) if clean_first else reported).loc[:last_date]
    known = known.reindex(known.index.union([last_date]).as_unit("s"))
    known = largest(known, study["regions"] if isinstance(study["regions"], int) else None)
    known = known[known.notna().any(axis=1) | (known.index == last_date)]
    return known if clean_first else clean(known, study["cleaning"], changes)
