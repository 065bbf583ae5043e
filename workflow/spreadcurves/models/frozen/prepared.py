"""The shared inputs, without a first report that is far out of line."""

import numpy as np
import pandas as pd

from ...cases.counts import Counts
from ...errors import listing, warn
from ..inputs import prepared
from ..inputs.extras import Extras
from ..inputs.prepared import Prepared
from ..inputs.steps import Steps

_FEWEST_REGIONS, _RECENT_STEPS, _SMALL_COUNT = 5, 28, 5.0
_MAD_TO_SD, _LEAST_SD, _SUSPECT = 1.48, 0.05, 4.0


def prepare_inputs(counts: Counts, extras: Extras) -> Prepared:
    """Apply the revisions and the history."""
    inputs = prepared.prepare_inputs(counts, extras)
    if extras.revisions is None:
        return inputs
    return inputs._replace(steps=_without_outliers(inputs.steps, counts.regions))


def _without_outliers(steps: Steps, regions: pd.Index) -> Steps:
    """Take a first report of a count for unknown if it alone doubles or halves, far beyond its region's usual jumps."""
    if not steps.whole or len(regions) < _FEWEST_REGIONS:
        return steps
    logs = pd.DataFrame(np.log(steps.values[-_RECENT_STEPS:, : len(regions)] + _SMALL_COUNT))
    jumps = logs - logs.shift().rolling(2, min_periods=1).mean()
    jumps = jumps.sub(jumps.median(axis=1), axis=0).abs()
    usual_jump = _MAD_TO_SD * jumps.iloc[:-1].median() + _LEAST_SD
    suspects = np.flatnonzero(jumps.iloc[-1] > np.maximum(np.log(2), _SUSPECT * usual_jump))
    if len(suspects):
        warn(f"The newest count of {listing(regions[suspects])} is so far out of line that the forecast leaves it out.")
    values = steps.values.copy()
    values[-1, suspects] = np.nan
    return steps._replace(values=values)
