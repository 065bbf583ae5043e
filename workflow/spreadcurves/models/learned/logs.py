"""A file on the log scale, on which one network serves every size and disease."""

from functools import cached_property

import numpy as np

from ...arrays import Array
from ..inputs.steps import Steps
from .running import filled, known_mean, ratio, running_mean, shifted

_OFFSET_SHARE, _OFFSET_YEARS = 0.01, 1.5  # of the mean so far, and that mean's half-life
_SMOOTH = 0.03  # a squared roughness below which a region gains no more weight


class Logs:
    """Each table is shaped (steps, regions), and each row comes from that step and earlier ones."""

    def __init__(self, steps: Steps, values: Array | None = None) -> None:
        """`values` are a predictor's, on the same steps."""
        self.steps, self.per_year = steps, steps.per_year
        self.values = (steps.values if values is None else values).astype(np.float32)
        self.mean = running_mean(self.values, _OFFSET_YEARS * self.per_year)
        least = 1.0 if steps.whole and values is None else 1e-12
        self.offset = _OFFSET_SHARE * np.nan_to_num(self.mean) + np.float32(least)  # added before the log is taken
        self.reported = np.log(self.values + self.offset)
        self.latest = np.log(filled(self.values) + self.offset)  # NaN before a region's first value
        self.growth = (self.reported - np.log(shifted(self.values, 1) + self.offset)).clip(-3, 3)

    @cached_property
    def bends(self) -> Array:
        """How far the growth has changed in each step."""
        return np.abs(self.growth - shifted(self.growth, 1))

    @cached_property
    def roughness(self) -> Array:
        """The recent size of the bends."""
        return np.nan_to_num(running_mean(self.bends, 8), nan=0.5)

    @cached_property
    def precision(self) -> Array:
        """The weight of a region in a mean of regions. An erratic one counts less, and its size does not matter."""
        return np.asarray(1 / (_SMOOTH + self.roughness**2))

    def of_others(self, values: Array, rows: Array | slice = slice(None)) -> Array:
        """Return the mean of the other regions' values, for each region."""
        weights = np.where(np.isnan(values), 0, self.precision[rows])
        weighted = weights * np.nan_to_num(values)
        others = weights.sum(axis=1, keepdims=True) - weights
        return ratio(weighted.sum(axis=1, keepdims=True) - weighted, np.where(others > 1e-3, others, 0))

    def of_all(self, values: Array, rows: Array | slice = slice(None)) -> Array:
        """Return the mean of all regions' values, as one column."""
        return known_mean(values, 1, self.precision[rows])[:, None]

    def relative(self, values: Array, rows: Array, regions: Array) -> Array:
        """Return the logs of values, less the latest log of these cells. Further axes follow the cells'."""
        extra = (1,) * (values.ndim - 1)
        offset, latest = (table[rows, regions].reshape(-1, *extra) for table in (self.offset, self.latest))
        return np.asarray(np.log(values + offset) - latest)

    def followed(self, rows: Array, regions: Array, horizons: Array, values: Array | None = None) -> Array:
        """Return how the log went on from these cells, shaped (cells, horizons); NaN where that is not known."""
        values = self.values if values is None else values
        later = rows[:, None] + horizons
        known = values[later.clip(max=len(values) - 1), regions[:, None]]
        return self.relative(np.where(later < len(values), known, np.nan), rows, regions)
