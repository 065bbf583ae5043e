"""What the network sees of a region on a date. All of it comes from that date or before, and none of it has a unit."""

import copy
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from .logs import Logs
from .running import filled, known_mean, last_known, running_correlation, running_mean, shifted, windows
from .seasons import EarlierYears

_OWN_LAGS, _OTHERS_LAGS = (1, 2, 3, 4, 5, 6, 8, 10, 13, 18, 26), (1, 2, 3, 4, 6, 9, 13)
RECENT_CHANGES = len(_OWN_LAGS) + len(_OTHERS_LAGS)  # the context begins with these
PREDICTOR_FEATURES, _PREDICTOR_CHANGES = 14, 8  # and ends with these, of which the first are changes
CONTEXT_SIZE, BY_HORIZON_SIZE = 91, 31
GUESSES = 10  # the features by horizon begin with these guesses at the change, which the network weighs
_WAVE_YEARS, _RECORD_YEARS = 0.4, 5
_LOW_SEASON, _NEAR_ZERO = 0.2, 0.25  # the importance of such forecasts
_HOLIDAY_WEEKS = np.arange(-3, 3)  # from the week that ends the year


class Inputs(NamedTuple):
    """One row for each forecast."""

    context: Array  # (forecasts, features)
    by_horizon: Array  # (forecasts, horizons, features)


class Features:
    """For the forecasts from some rows of a file. A cell is one of those rows in one region."""

    def __init__(self, logs: Logs, rows: Array) -> None:
        self.logs, self.rows, self.years = logs, rows, EarlierYears(logs, rows)
        values = filled(logs.values)
        first_known = values[np.isnan(values).argmin(axis=0), np.arange(values.shape[1])]
        self._values = np.where(np.isnan(values), first_known, values)  # only read behind a known value
        self._own = {lag: self._relative(self._values[(rows - lag).clip(0)]) for lag in _OWN_LAGS}
        self._others_growth = logs.of_others(logs.growth)
        others = np.nancumsum(self._others_growth, axis=0)
        self._others = {lag: others[(rows - lag).clip(0)] - others[rows] for lag in _OTHERS_LAGS}
        self._year_mean = running_mean(logs.reported, logs.per_year, rows) - logs.latest[rows]
        self.below_peak = self._relative(windows(self._values, rows, logs.per_year).max(axis=1))

        columns = [*self._own.values(), *self._others.values(), *self._place_in_the_wave(), *self._reporting()]
        columns += [*self._among_others(others), *self.years.context(), *_holidays(logs, rows[:, None])]
        self.context = _stacked([*columns, *[np.zeros(1)] * PREDICTOR_FEATURES], logs.latest[rows].shape)

    def _relative(self, values: Array) -> Array:
        return np.asarray(np.log(values + self.logs.offset[self.rows]) - self.logs.latest[self.rows])

    def _place_in_the_wave(self) -> list[Array]:
        """Return where the value stands within its wave, its year and its record, and how much of each is spent."""
        logs, rows = self.logs, self.rows
        wave, year, record = (
            windows(self._values, rows, years * logs.per_year) for years in (_WAVE_YEARS, 1, _RECORD_YEARS)
        )
        so_far = np.nancumsum(logs.values, axis=0, dtype=float)
        sums = [
            so_far[rows] - np.nan_to_num(shifted(so_far, round(years * logs.per_year)))[rows]
            for years in (_WAVE_YEARS, 1)
        ]
        marks = wave.max(axis=1), wave.min(axis=1), year.min(axis=1), record.max(axis=1), logs.mean[rows], *sums
        usual_year = logs.per_year * (logs.mean + logs.offset)[rows]
        return [
            *(np.arcsinh(self._relative(mark)) for mark in marks),
            np.arcsinh(self.below_peak),
            np.arcsinh(self._year_mean),
            np.log1p(wave.argmax(axis=1)),
            np.log1p(wave.argmin(axis=1)),
            *(np.sqrt(total / usual_year) for total in sums),
        ]

    def _reporting(self) -> list[Array]:
        """Return how large, how erratic and how complete the reports are, and what daily data say of the last days."""
        logs, rows, steps = self.logs, self.rows, self.logs.steps
        silence, years = (
            rows[:, None] - last_known(logs.values)[rows],
            (~np.isnan(logs.values)).cumsum(axis=0)[rows] / logs.per_year,
        )
        turn = steps.turn[rows] - logs.growth[rows]
        return [
            np.array(steps.whole),
            logs.latest[rows].clip(max=9) / 3 * steps.whole,
            np.exp(0.5 * (np.log(logs.offset) - logs.latest)[rows]),
            *(np.log(0.02 + np.nan_to_num(running_mean(logs.bends, halflife, rows), nan=0.5)) for halflife in (2, 40)),
            np.log(0.02 + logs.roughness[rows]),
            np.log(0.02 + np.nan_to_num(running_mean(np.abs(logs.growth), 8, rows), nan=0.5)),
            running_correlation(logs.growth, shifted(logs.growth, 1), 26, rows),
            np.log(years.clip(0.02, _RECORD_YEARS)),
            years.clip(max=1),
            silence > 0,
            np.log1p(silence.clip(max=26)),
            np.isnan(windows(logs.values, rows, 4)).mean(axis=1),
            np.log(np.array(steps.length / 7)).clip(max=1.5),
            ~np.isnan(turn),
            np.arcsinh(2 * turn),
        ]

    def _among_others(self, others: Array) -> list[Array]:
        """Return how many other regions there are, how closely the region follows them, and whether it is ahead."""
        logs, rows = self.logs, self.rows
        lead, changes = logs.latest - others, logs.reported - shifted(logs.reported, 3)
        return [
            np.log((~np.isnan(logs.growth[rows])).sum(axis=1, keepdims=True).clip(1, 50)) / 2,
            logs.of_others(np.sign(logs.growth[rows]), rows),
            logs.of_others(np.arcsinh(self.below_peak), rows),
            running_correlation(logs.growth, self._others_growth, 26, rows),
            running_correlation(changes, others - shifted(others, 3), 26, rows),
            *(np.arcsinh(lead[rows] - running_mean(lead, halflife, rows)) for halflife in (3, 12, 80)),
        ]

    def with_predictor(self, predictor: Array) -> "Features":
        """Return the same features with this predictor's, which has the steps' shape."""
        other = copy.copy(self)
        other.context = self.context.copy()
        other.context[..., -PREDICTOR_FEATURES:] = _stacked(
            predictor_features(self.logs, self.rows, predictor), self.context.shape[:2]
        )
        return other

    def regressors(self) -> Array:
        """Return the last four changes of each cell's region and of the other regions, and the nearness of holidays."""
        own, others = self.context[..., :4], self.context[..., len(_OWN_LAGS) :][..., :4]
        return np.dstack([own, others, self.context[..., :-PREDICTOR_FEATURES][..., -len(_HOLIDAY_WEEKS) :]])

    def predictor_changes(self) -> Array:
        """Return how the predictor has moved beside the target."""
        return self.context[..., -PREDICTOR_FEATURES:][..., :_PREDICTOR_CHANGES] / 2

    def has_predictor(self) -> Array:
        """Return whether the predictor has a value in each cell."""
        return np.asarray(self.context[..., -PREDICTOR_FEATURES + _PREDICTOR_CHANGES] > 0)

    def importance(self) -> Array:
        """Return how much each cell's forecast matters, from 0 to 1: less far below the year's peak, and near zero."""
        logs, rows = self.logs, self.rows
        weights = _LOW_SEASON + (1 - _LOW_SEASON) * np.exp(-0.5 * self.below_peak)
        weights *= np.where(logs.steps.whole & (logs.latest[rows] < np.log(3)), _NEAR_ZERO, 1)
        return np.where(logs.mean[rows] > 0, np.nan_to_num(weights), 0.0)

    def inputs(self, positions: Array, regions: Array, horizons: Array) -> Inputs:
        """Return the inputs of these cells. `horizons` are steps ahead, shaped (1 or cells, horizons)."""
        own, others = (
            {lag: table[positions, regions, None] for lag, table in lags.items()} for lags in (self._own, self._others)
        )
        of_seasons, about_seasons = self.years.by_horizon(positions, regions, horizons)
        steps_of_trend = (1 - 0.75**horizons) / 0.25
        guesses = [*of_seasons, self._year_mean[positions, regions, None], own[1], own[2]]
        guesses += [-steps_of_trend * slope for slope in (own[2] / 2, own[4] / 4, others[2] / 2)]
        years_ahead = horizons / self.logs.per_year
        when = [np.log(horizons), horizons == 1, horizons == 2, years_ahead, np.sqrt(years_ahead)]
        when += [np.cos(2 * np.pi * years_ahead), *_holidays(self.logs, self.rows[positions, None] + horizons)]
        by_horizon = _stacked([*guesses, *about_seasons, *when], (len(regions), horizons.shape[1]))
        return Inputs(self.context[positions, regions], by_horizon)


def predictor_features(logs: Logs, rows: Array, predictor: Array) -> list[Array]:
    """Return how a predictor has moved beside the target, and how well that has foretold the target's changes."""
    signal = Logs(logs.steps, predictor[: len(logs.values)])
    gap = signal.reported - logs.reported
    departures = [(gap - shifted(running_mean(gap, halflife), 1)).clip(-3, 3) for halflife in (2, 8)]
    ahead_of_target = signal.growth - logs.growth
    common = logs.of_all(ahead_of_target)
    by_row = [*departures, ahead_of_target, shifted(ahead_of_target, 1), common, shifted(common, 1)]
    by_row += [logs.of_all(departure) for departure in departures]
    next_changes = logs.reported - shifted(logs.reported, 2)
    return [
        *(2 * table[rows] for table in by_row),
        ~np.isnan(gap[rows]),
        np.where(np.isnan(gap[rows]), 0, np.log((0.02 + signal.roughness) / (0.02 + logs.roughness))[rows]),
        running_correlation(signal.growth, logs.growth, 52, rows),
        *(
            known_mean(running_correlation(shifted(signal.growth, lead), logs.growth, 52, rows), 1)[:, None]
            for lead in (1, 2)
        ),
        known_mean(running_correlation(shifted(departures[0], 2), next_changes, 52, rows), 1)[:, None],
    ]


def _holidays(logs: Logs, rows: Array) -> list[Array]:
    """Return the nearness of each week around the new year, whose holidays bend both spread and reporting."""
    steps = logs.steps
    days = (rows - len(steps.values) + 1) * steps.length + steps.last_date.day_of_year
    weeks_from_new_year = ((days + 182.0) % 365.25 - 182.0) / 7.0
    return [(1.0 - np.abs(weeks_from_new_year - week)).clip(0) * (steps.length == 7) for week in _HOLIDAY_WEEKS]


def _stacked(columns: list[Array], shape: tuple[int, ...]) -> Array:
    """Return the columns along a last axis. What is unknown is 0."""
    table = np.empty((len(columns), *shape), dtype=np.float32)
    for position, column in enumerate(columns):
        table[position] = column
    return np.ascontiguousarray(np.moveaxis(np.nan_to_num(table, copy=False).clip(-8, 8), 0, -1))
