"""Point out a region that ends just as others begin at its level: it may have been renamed or split."""

import numpy as np

from ...errors import listing
from ..cleaning.changes import Changes
from ..counts import Counts
from ..options import line
from ..vocabulary import means_unknown

_LEAST = 20  # regions begin and end with fewer cases than this all the time
_MOST_PARTS = 4


def flag_renamed_regions(counts: Counts, changes: Changes) -> None:
    """Log each region that was probably renamed or split."""
    table = counts.values
    table = table.loc[:, table.notna().any() & ~table.columns.map(means_unknown).to_numpy(bool)]
    present, values = table.notna().to_numpy(), table.to_numpy()
    first, last = present.argmax(axis=0), len(table) - 1 - present[::-1].argmax(axis=0)
    opening = values[first, np.arange(len(first))]
    for old in np.flatnonzero(last < len(table) - 1):
        level = values[last[old], old]
        if level < _LEAST:
            continue
        if counts.by_period:
            low, high = level / 1.5, 1.5 * level
        else:  # the total goes on, and grows about as it did
            rises = np.diff(values[present[:, old], old][-8:])
            low, high = level, 1.01 * level + 3 * rises.max(initial=0.0)
        starters = np.flatnonzero((first == last[old] + 1) & (opening >= 0.05 * level))
        heirs = starters[(opening[starters] >= low) & (opening[starters] <= high)]
        name, date = table.columns[old], table.index[last[old] + 1]
        if len(heirs) == 1:
            new = table.columns[heirs[0]]
            reason = f"{new} begins where {name} ends; if they are one region, set {line('rename', {name: new})}"
            changes.add("warning", reason, new, date)
        elif 1 < len(starters) <= _MOST_PARTS and low <= opening[starters].sum() <= high:
            parts = table.columns[starters]
            reason = (
                f"{listing(parts)} begin where {name} ends; if it was split, join them with "
                f"{line('rename', dict.fromkeys(parts, name))} and {line('duplicates', 'sum')}"
            )
            changes.add("warning", reason, name, date)
