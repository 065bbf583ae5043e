"""A file as the models that borrow take it: by step, and with its history."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...cases.counts import Counts
from .extras import Extras
from .history import with_history
from .steps import Steps, in_steps


class Prepared(NamedTuple):
    """The steps' first columns are the regions; any others are series of the history."""

    steps: Steps
    skipped: int  # last steps that no region has reported, which are forecast too

    def state(self) -> dict[str, Array]:
        """Return what a fit keeps of this."""
        last = pd.DataFrame(self.steps.values).ffill().iloc[-1].fillna(0.0).to_numpy(copy=True)
        return {"last_step": last, "skipped": np.array([self.skipped])}


def prepare_inputs(counts: Counts, extras: Extras) -> Prepared:
    """Sum the data by step, and extend them backwards with the history."""
    steps = with_history(in_steps(counts), counts, extras.history)
    skipped = 0 if counts.period.days < 7 else int(np.isnan(steps.values[::-1]).all(axis=1).argmin())
    return Prepared(steps.between(0, len(steps.values) - skipped), skipped)
