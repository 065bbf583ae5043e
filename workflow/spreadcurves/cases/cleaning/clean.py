"""Clean counts of any kind. A region without a negative count is left exactly as it is."""

from dataclasses import replace

import numpy as np

from ..counts import Counts, values_of_totals
from .changes import Changes
from .falling_totals import mend_totals


def clean(counts: Counts, policy: str, changes: Changes | None = None) -> Counts:
    """Return the counts as the `standard` or `authors` policy mends them, or as they are (`none`)."""
    if not counts.by_period:
        return replace(counts, values=mend_totals(counts.values, policy, changes))
    negative = counts.values < 0
    if policy == "none" or not negative.any(axis=None):
        return counts
    if counts.are_rates:
        if changes:
            rows, columns = np.nonzero(negative.to_numpy())
            reported = counts.values.to_numpy()[rows, columns]
            changes.add("blanked", "a negative rate", counts.regions[columns], counts.dates[rows], reported)
        return replace(counts, values=counts.values.mask(negative))

    # A negative count corrects earlier ones, so it is mended as the fall in the total that it stands for.
    corrected = counts.of_regions(counts.regions[negative.any()])
    values = counts.values.copy()
    totals = mend_totals(corrected.totals, policy, changes)
    values[corrected.regions] = values_of_totals(totals, corrected.unknown, counts.whole)
    return replace(counts, values=values)
