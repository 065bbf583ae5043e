"""The data that a fit on a given date may see."""

import pandas as pd

from ..cases.changes import Changes
from ..cases.cleaning import clean
from ..cases.regions import largest
from .study import Selection


def training_data(
    reported: pd.DataFrame,
    selection: Selection,
    last_date: pd.Timestamp,
    clean_first: bool = False,
    changes: Changes | None = None,
) -> pd.DataFrame:
    """Cut at the date, then choose the largest regions, then clean: nothing later can reach the result.

    `clean_first` is the paper's order, in which the mending of a negative count looks one day ahead.
    """
    known = (clean(reported, selection.cleaning) if clean_first else reported).loc[:last_date]
    known = known.reindex(known.index.union([last_date]).as_unit("s"))
    known = largest(known, selection.regions if isinstance(selection.regions, int) else None)
    known = known[known.notna().any(axis=1) | (known.index == last_date)]
    return known if clean_first else clean(known, selection.cleaning, changes)
