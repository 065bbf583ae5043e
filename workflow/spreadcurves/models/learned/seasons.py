"""What happened around the same date in earlier years."""

import numpy as np

from ...arrays import Array
from .logs import Logs
from .running import known_mean, running_correlation, running_mean, shifted

YEARS = 8
_DECAY = 0.85  # the weight of a year, against the one after it
_YEAR_WEIGHTS = (_DECAY ** np.arange(YEARS)).astype(np.float32)


class EarlierYears:
    """For the forecasts from some rows of a file."""

    def __init__(self, logs: Logs, rows: Array) -> None:
        self.logs, self.rows = logs, rows
        self.lags = np.rint(logs.per_year * np.arange(1, YEARS + 1)).astype(int)
        # Weeks are smoothed with their neighbours, so a forecast may read them only up to the step before its own.
        self.reach = int(logs.steps.length < 14)
        padded = np.pad(logs.values, ((self.reach, self.reach), (0, 0)), constant_values=np.nan)
        self.smooth = known_mean(np.stack([padded[k : k + len(logs.values)] for k in range(2 * self.reach + 1)]), 0)

        earlier = np.stack([shifted(logs.reported, lag) for lag in self.lags], axis=-1)
        gaps = np.abs(logs.reported[:, :, None] - earlier)
        self.excess = logs.latest - known_mean(earlier, -1, _YEAR_WEIGHTS)
        # How unlike this year each earlier one has been, in the region and in all regions.
        own = running_mean(gaps.reshape(len(gaps), -1), logs.per_year / 3, rows).reshape(len(rows), -1, YEARS)
        self.unlikeness = (own + known_mean(own, 1)[:, None]) / 2 + 0.03

        common = logs.of_all(logs.growth)[:, 0]
        ahead = np.append(common, np.full(self.lags[0] + 3, np.nan, dtype=np.float32))
        self.usual_growth = known_mean(np.stack([shifted(ahead, lag) for lag in self.lags], axis=-1), -1, _YEAR_WEIGHTS)
        self.usual_curve = np.nancumsum(self.usual_growth)

    def context(self) -> list[Array]:
        """Return how this year stands beside the earlier ones, and how well they have foretold it."""
        logs, rows, length = self.logs, self.rows, len(self.logs.values)
        curve = self.usual_curve[:length, None]
        foretold = np.where(np.isnan(self.usual_growth[:length, None]), np.nan, curve - shifted(curve, 3))
        changes = logs.reported - shifted(logs.reported, 3)
        unlikeness = np.log(self.unlikeness)
        return [
            np.sqrt((~np.isnan(unlikeness)).sum(axis=-1)),
            *(unlikeness[:, :, year] for year in range(3)),
            np.fmin.reduce(unlikeness, axis=-1),
            known_mean(unlikeness, -1),
            np.arcsinh(self.excess[rows]),
            np.arcsinh(logs.of_all(self.excess[rows], rows)),
            *(np.arcsinh(running_mean(self.excess, logs.per_year * share, rows)) for share in (0.1, 0.5)),
            np.log(0.03 + running_mean(np.abs(self.excess), logs.per_year, rows)),
            *(running_correlation(changes, foretold, logs.per_year * share, rows) for share in (0.12, 1.0)),
            *(curve[(rows - lag).clip(0)] - curve[rows] for lag in (1, 3, 6)),
        ]

    def by_horizon(self, positions: Array, regions: Array, horizons: Array) -> tuple[list[Array], list[Array]]:
        """Return four guesses at the change in the log, and further features, each shaped (cells, horizons).

        The guesses are the usual level on that date, its level in the years most like this one, and the usual
        change since this date, in the region and in all regions. `positions` index the rows.
        """
        rows = self.rows[positions]
        levels, now = self._levels(rows, regions, horizons), self._levels(rows, regions, np.zeros((1, 1), dtype=int))
        unlikeness = self.unlikeness[positions, regions]
        likeness = np.nan_to_num((np.fmin.reduce(unlikeness, axis=-1)[:, None] / unlikeness) ** 4, nan=1e-6)
        usual = known_mean(levels, -1, _YEAR_WEIGHTS)
        alike = known_mean(levels, -1, (likeness * _YEAR_WEIGHTS)[:, None])

        def curve(steps: Array) -> Array:
            return np.asarray(self.usual_curve[rows[:, None] + steps.clip(0, self.lags[0])])

        guesses = [usual, alike, known_mean(levels - now, -1, _YEAR_WEIGHTS), curve(horizons) - curve(0 * horizons)]
        return guesses, [
            *(np.arcsinh(values) for values in (levels[:, :, 0], levels[:, :, 1])),
            *(np.arcsinh(extreme.reduce(levels, axis=-1)) for extreme in (np.fmax, np.fmin)),
            known_mean(np.abs(levels - usual[:, :, None]), -1, _YEAR_WEIGHTS),
            known_mean(np.abs(levels - alike[:, :, None]), -1, (likeness * _YEAR_WEIGHTS)[:, None]),
            np.sqrt((~np.isnan(levels)).sum(axis=-1)) / 2,
            curve(horizons + 3) - curve(horizons),
            curve(horizons) - curve(horizons - 3),
        ]

    def _levels(self, rows: Array, regions: Array, horizons: Array) -> Array:
        """Return each earlier year's log on the horizons' dates, less the latest, shaped (cells, horizons, years)."""
        then = np.minimum((rows[:, None] + horizons)[:, :, None] - self.lags, (rows - self.reach)[:, None, None])
        values = np.where(then >= 0, self.smooth[then.clip(0), regions[:, None, None]], np.nan)
        return self.logs.relative(values, rows, regions)
