"""Paths that go on as a region's own earlier seasons did from the same date.

The networks know those seasons only by their mean shape. Whole seasons also show how high they rose, and how late.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator

from ....arrays import Array
from ...inputs.steps import Steps
from ..learned import far, near
from ..learned.seasons import DECAY, YEARS

_SHARE = 0.5  # of the paths, once all the years are known
_LEVEL_SD = 0.8  # of the log of a season's level, around that of the earlier one


class Followed(NamedTuple):
    """What each path takes from the past. All regions share it, so that they have a late or a high season together."""

    year: Array  # 0 is last year; `YEARS` is none
    level: Array  # standard normal


def earlier_logs(steps: Steps) -> Array:
    """Return the logs that followed this date in each earlier year, shaped (regions, years, steps ahead).

    Gaps between reports are bridged. A year is NaN if it lies even partly before a region's first report.
    """
    logs = pd.DataFrame(np.log(steps.values + steps.offsets())).interpolate().to_numpy()
    firsts = len(logs) - np.rint(np.arange(1, YEARS + 1) * steps.per_year).astype(int)
    rows = firsts[:, None] + np.arange(far.STEPS)
    earlier = np.where(rows[:, :, None] >= 0, logs[rows.clip(0, len(logs) - 1)], np.nan)
    # The first steps are the near network's, so a year counts as known without them.
    lacking = np.isnan(earlier[:, near.STEPS - 1 :]).any(axis=1, keepdims=True)
    return np.where(lacking, np.nan, earlier).transpose(2, 0, 1)


def choose(paths: int, rng: Generator) -> Followed:
    """Give each path a year, the recent ones more often, and a level."""
    weights = DECAY ** np.arange(YEARS)
    chances = np.append(_SHARE * weights / weights.sum(), 1 - _SHARE)
    return Followed(rng.choice(YEARS + 1, paths, p=chances), rng.standard_normal(paths))


def continuations(earlier: Array, followed: Followed, loading: float, rng: Generator) -> tuple[Array, Array]:
    """Return the paths whose year one region knows, and their logs. `loading` is its part in the shared level."""
    known_years = np.flatnonzero(~np.isnan(earlier[:, -1]))
    rows = np.flatnonzero(np.isin(followed.year, known_years))
    levels = loading * followed.level[rows] + np.sqrt(1 - loading**2) * rng.standard_normal(len(rows))
    return rows, earlier[followed.year[rows]] + _LEVEL_SD * levels[:, None]
