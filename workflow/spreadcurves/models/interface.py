"""What a model's module is given. It has two functions, and a third if the registry says `curve=True`:

sample(observed, choices, chains) -> (Draws, Convergence)
paths(draws, observed, future, rng) -> each region's simulated totals on the `future` days, shaped (draws, days)
means(draws, future) -> the predictive mean, shaped (days, regions)
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..sampler.state import Array
from ..settings import Priors
from .registry import Model

Draws = dict[str, Array]  # each shaped (chain, draw) or (chain, draw, region), unless the module's AXES name others


class Observed(NamedTuple):
    """A fit's data."""

    totals: Array  # (dates, regions), NaN where there is no report
    days: Array  # (dates,) the model's t


class Choices(NamedTuple):
    """A fit's settings, apart from the length of its chains."""

    model: Model
    curve: str
    priors: Priors
    design: Array  # (regions, covariates), standardised; without columns unless the model takes covariates


def day_numbers(dates: pd.DatetimeIndex, origin: pd.Timestamp) -> Array:
    """Return the model's t, which is 1 on the origin."""
    return np.asarray((dates - origin).days + 1, dtype=float)


def observed(cases: pd.DataFrame) -> Observed:
    """Return totals, dates x regions, as a model sees them."""
    return Observed(cases.to_numpy(), day_numbers(cases.index, cases.index[0]))
