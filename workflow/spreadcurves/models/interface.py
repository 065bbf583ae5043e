"""What a model's module is given, and what it returns. It has two functions:

sample(counts, choices, chains) -> (Draws, Convergence)
simulate(draws, counts, horizon, rng) -> a `Simulated` for each region in turn

A growth curve, which the registry marks `curve=True`, describes running totals. In place of `simulate` it has:

noisy_totals(draws, counts, days, rng) -> each region's totals on these days after the last date, shaped (draws, days)
rising_totals(draws, counts, days, rng) -> the same, but never falling, which is what an outlook needs
mean_totals(draws, counts, days) -> the predictive mean, shaped (days, regions)
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..arrays import Array
from ..settings import Priors
from .inputs.extras import Extras
from .inputs.nowcast import Nowcast
from .registry import Model

Draws = dict[str, Array]  # each shaped (chain, draw) or (chain, draw, region), unless the module's AXES name others


class Fixed(np.ndarray):
    """Marks an array among the draws as one that has no chain and draw axes: `array.view(Fixed)`."""


class Choices(NamedTuple):
    """A fit's settings, apart from the length of its chains."""

    model: Model
    curve: str
    priors: Priors
    design: Array  # (regions, covariates), standardised; without columns unless the model takes covariates
    extras: Extras  # those that the model reads
    nowcast: Nowcast  # the counts that the model is given already hold its medians
    notes: list[str]  # the model adds a sentence on whatever it doubts or sets aside


class Simulated(NamedTuple):
    """One region's forecast."""

    values: Array  # (draws, periods): each coming period's count or rate
    rng: Generator  # with which `Fit.paths` deals a period's cases out to its days
    unreported: Array | float = 0.0  # (draws, 1): what has come since the region's last total, if that is not today's
