"""The shared inputs, as they are expected to be revised, and without a first report that is far out of line."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...cases.counts import Counts
from ...errors import listing, warn
from ..inputs import prepared
from ..inputs.extras import Extras
from ..inputs.nowcast import Revision
from ..inputs.steps import Steps
from .revisions import as_revised, expected_revision

_FEWEST_REGIONS, _RECENT_STEPS, _SMALL_COUNT = 5, 28, 5.0
_MAD_TO_SD, _LEAST_SD, _SUSPECT = 1.48, 0.05, 4.0


class Prepared(NamedTuple):
    """The steps' first columns are the regions; any others are series of the history."""

    revised: Counts
    steps: Steps
    revision: Revision
    skipped: int

    def state(self) -> dict[str, Array]:
        """Return what a fit keeps of this."""
        return prepared.Prepared(self.steps, self.skipped).state() | {"revision": np.array(self.revision)}


def prepare_inputs(counts: Counts, extras: Extras) -> Prepared:
    """Apply the revisions and the history."""
    revision = expected_revision(extras.revisions, counts)
    revised = as_revised(counts, revision)
    steps, skipped = prepared.prepare_inputs(revised, extras)
    if extras.revisions is not None:
        steps = _without_outliers(steps, counts.regions)
    return Prepared(revised, steps, revision, skipped)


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
