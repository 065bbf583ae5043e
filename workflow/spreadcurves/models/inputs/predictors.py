"""Put a predictor on the target's steps and regions."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...arrays import Array
from ...cases.counts import Counts
from .steps import Steps, in_steps_ending

MOST_STEPS_APART = 4  # between the newest value of a predictor and that of the target


def on_steps(predictor: Counts, steps: Steps, counts: Counts) -> Array:
    """Return a predictor's values in the shape of `steps`, NaN where there is none. A lone series serves all regions.

    They are moved in time so that the predictor's newest step lies beside the target's. Thus a predictor that is
    reported a week sooner is used a week sooner on every past date too, and one that is late, a week later.
    """
    lowest = predictor.values.min()
    if predictor.by_period and (lowest < 0).any():  # such as temperatures: only their changes matter
        predictor = replace(predictor, values=predictor.values - lowest.clip(upper=0) + predictor.values.std(ddof=0))
    length, table = len(steps.values), by_step(predictor, steps, counts)
    reporting = table.iloc[-2 * MOST_STEPS_APART - 1 :].count(axis=1)
    newest = (
        reporting.index[reporting >= reporting.max() / 2][-1] if reporting.any() else len(table) - 1 - MOST_STEPS_APART
    )
    values = np.full(steps.values.shape, np.nan)
    values[:, : len(counts.regions)] = table.iloc[newest + 1 - length : newest + 1]
    return values


def by_step(predictor: Counts, steps: Steps, counts: Counts) -> pd.DataFrame:
    """Return a predictor in the target's regions and steps, with MOST_STEPS_APART more of those at either end."""
    period, offsets = counts.period.step, range(-len(steps.values) - MOST_STEPS_APART, MOST_STEPS_APART + 1)
    ends = pd.DatetimeIndex([period.shift(steps.last_date, ahead) if ahead else steps.last_date for ahead in offsets])
    table = pd.DataFrame(in_steps_ending(predictor, ends, steps.length), columns=predictor.regions)
    if serves_all(predictor, counts):
        return table.iloc[:, [0] * len(counts.regions)]
    return table.reindex(columns=counts.regions)


def serves_all(predictor: Counts, counts: Counts) -> bool:
    """Return whether a predictor is one series that is not one of several regions' own."""
    return len(predictor.regions) == 1 and (len(counts.regions) == 1 or predictor.regions[0] not in counts.regions)
