"""What the networks see of a region on a date. All of it comes from that date or before, and none of it has a unit.

Values enter as logs, less the region's latest log (its anchor), so one network serves every size and disease.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ....arrays import Array
from ...inputs.steps import Steps
from . import seasons

# The inputs begin with the changes over the last steps: the region's own, all regions' mean, and their sum's.
_LAST_LAGS = (1, 2, 3, 4)
LAST_CHANGES = slice(3 * len(_LAST_LAGS))

_OWN_LAGS, _POOLED_LAGS = (5, 6, 7, 8, 10, 12, 15, 19, 26), (6, 8, 12)
_WAVE_YEARS, _LONG_YEARS = 0.4, 5
_SMOOTH = 0.02  # a variance of growth below which a region gains no more weight
_HOLIDAY_WEEKS = np.arange(-5, 4)  # from the week that ends the year
_LONGEST_SILENCE = 26
_LOW_SEASON, _NEAR_ZERO = 0.2, 0.3
SIZEABLE = 30  # offsets


class Features(NamedTuple):
    """Each shaped (dates, regions, ...)."""

    inputs: Array
    anchor: Array  # log of offset + the latest known value; NaN before the region's first
    usual: Array  # how the log changed in earlier years, from this date to each step ahead
    roughness: Array  # of the region's logs from step to step
    importance: Array  # of a forecast from here, from 0 to 1: less far below the year's peak, and near zero


def features(steps: Steps, population: Array, rows: Array, ahead: int) -> Features:
    """Return the features on these rows. `population` is NaN where it is not known."""
    offsets = steps.offsets()
    reported = pd.DataFrame(np.log(steps.values + offsets))
    logs, growth = reported.ffill(), reported.diff()
    roughness = growth.diff().abs().ewm(halflife=8).mean().fillna(0.5)
    weights = (1.0 / (_SMOOTH + roughness**2)).where(growth.notna())
    pooled_growth = ((weights * growth).sum(axis=1) / weights.sum(axis=1)).to_frame()
    pooled = pooled_growth.fillna(0.0).cumsum()
    earlier_years, usual = seasons.features(reported, weights, pooled_growth, steps.per_year, rows, ahead)

    recent = logs.bfill(), pooled, _summed(steps, offsets)
    columns = [
        *(change for table in recent for change in _lags(table.to_numpy(), rows, _LAST_LAGS)),
        *_shape(logs, steps.per_year, rows, _OWN_LAGS),
        *_size(steps, offsets, logs, rows),
        *_reporting(steps, reported, rows),
        *(np.log(0.02 + table.to_numpy()[rows]) for table in _noise(growth, roughness)),
        *_shape(pooled, steps.per_year, rows, _POOLED_LAGS),
        *_among_others(logs, growth, pooled, pooled_growth, np.log(population), rows),
        *earlier_years,
        *_calendar(steps, rows),
    ]
    inputs = np.empty((len(rows), logs.shape[1], len(columns)), dtype=np.float32)
    for position, column in enumerate(columns):
        inputs[:, :, position] = column
    depth = (_window(logs, steps.per_year).max() - logs).to_numpy()[rows]
    anchor = logs.to_numpy()[rows]
    importance = _LOW_SEASON + (1 - _LOW_SEASON) * np.exp(-0.5 * depth)
    importance *= np.where(np.exp(anchor) < 3 * offsets, _NEAR_ZERO, 1.0)
    return Features(np.nan_to_num(inputs), anchor, usual, roughness.to_numpy()[rows], np.nan_to_num(importance))


def _window(table: pd.DataFrame, length: float) -> pd.api.typing.Rolling:
    return table.rolling(max(round(length), 2), min_periods=1)


def _lags(logs: Array, rows: Array, lags: tuple[int, ...]) -> list[Array]:
    return [logs[np.maximum(rows - lag, 0)] - logs[rows] for lag in lags]


def _shape(logs: pd.DataFrame, per_year: float, rows: Array, lags: tuple[int, ...]) -> list[Array]:
    """Return the recent path, and where it stands within its wave, its year and its past."""
    wave, year, past = (_window(logs, years * per_year) for years in (_WAVE_YEARS, 1, _LONG_YEARS))
    marks = wave.max(), wave.min(), year.max(), year.min(), year.mean(), past.max(), past.median()
    at_peak = (logs >= marks[0]).to_numpy()
    position = np.arange(len(logs))[:, None]
    since_peak = position - np.maximum.accumulate(np.where(at_peak, position, 0), axis=0)
    return [
        *_lags(logs.bfill().to_numpy(), rows, lags),
        *(np.arcsinh((mark - logs).to_numpy()[rows]) for mark in marks),
        np.log1p(since_peak[rows].clip(max=per_year)),
    ]


def _size(steps: Steps, offsets: Array, logs: pd.DataFrame, rows: Array) -> list[Array]:
    """Return how large the count is, and how much of a wave or a usual year has been spent."""
    values, anchor = pd.DataFrame(steps.values + offsets), logs.to_numpy()[rows]
    wave, year, past = (_window(values, years * steps.per_year) for years in (_WAVE_YEARS, 1, _LONG_YEARS))
    wave_sum, year_sum, past_mean = (np.log(table.to_numpy()[rows]) for table in (wave.sum(), year.sum(), past.mean()))
    return [
        np.full(anchor.shape, steps.whole),
        anchor.clip(max=10) if steps.whole else np.zeros_like(anchor),
        np.exp(0.5 * (np.log(offsets) - anchor)),
        np.arcsinh(wave_sum - anchor),
        np.arcsinh(year_sum - anchor),
        np.arcsinh(wave_sum - past_mean - np.log(steps.per_year)),
        np.arcsinh(year_sum - past_mean - np.log(steps.per_year)),
    ]


def _reporting(steps: Steps, reported: pd.DataFrame, rows: Array) -> list[Array]:
    """Return how much is known, how long ago the last report was, and what daily data say of the last days."""
    known, position = reported.notna().to_numpy(), np.arange(len(reported))[:, None]
    silence = (position - np.maximum.accumulate(np.where(known, position, 0), axis=0))[rows]
    turn = steps.turn[rows] - reported.diff().to_numpy()[rows]
    years = known.cumsum(axis=0)[rows] / steps.per_year
    return [
        np.log(years.clip(0.02, _LONG_YEARS)),
        years.clip(max=1),
        silence > 0,
        np.log1p(silence.clip(max=_LONGEST_SILENCE)),
        _window(reported.isna(), 4).mean().to_numpy()[rows],
        np.full(silence.shape, np.log(steps.length / 7).clip(max=1.5)),
        ~np.isnan(turn),
        np.arcsinh(2 * turn),
    ]


def _noise(growth: pd.DataFrame, roughness: pd.DataFrame) -> list[pd.DataFrame]:
    """Return how erratic the region has been: lately, for longer, and in the size of its changes."""
    bends = growth.diff().abs()
    return [
        bends.ewm(halflife=2).mean().fillna(0.5),
        roughness,
        bends.ewm(halflife=40).mean().fillna(0.5),
        growth.abs().ewm(halflife=8).mean().fillna(0.5),
        roughness.median(axis=1).to_frame(),
    ]


def _summed(steps: Steps, offsets: Array) -> pd.DataFrame:
    """Return the log of all regions' sum, chained over the regions that report both ends of each step."""
    values = pd.DataFrame(steps.values)
    both = values.notna() & values.shift().notna()
    now, before = (table.where(both).sum(axis=1) + offsets.mean() for table in (values, values.shift()))
    return np.log(now / before).cumsum().to_frame()


def _among_others(
    logs: pd.DataFrame,
    growth: pd.DataFrame,
    pooled: pd.DataFrame,
    pooled_growth: pd.DataFrame,
    log_population: Array,
    rows: Array,
) -> list[Array]:
    """Return how many others there are, how closely the region follows them, and whether it is ahead of them."""
    lead = logs - pooled.to_numpy()
    common = pd.DataFrame(np.broadcast_to(pooled_growth.to_numpy(), growth.shape)).where(growth.notna())
    own_square, common_square, product = (
        table.ewm(halflife=26).mean() for table in (growth**2, common**2, growth * common)
    )
    per_head = logs - log_population
    tables = [
        np.log(growth.count(axis=1).clip(1, 50)).to_frame(),
        (growth > 0).sum(axis=1).div(growth.count(axis=1)).sub(0.5).to_frame(),
        product / np.sqrt(own_square * common_square + 1e-6),
        *(np.arcsinh(lead - lead.ewm(halflife=halflife).mean()) for halflife in (3, 12, 80)),
        np.arcsinh(per_head.sub(per_head.mean(axis=1), axis=0)),
    ]
    return [table.to_numpy(dtype=float)[rows] for table in tables]


def _calendar(steps: Steps, rows: Array) -> list[Array]:
    """Return the nearness of the year's end, whose holidays bend both spread and reporting."""
    day = steps.dates(rows).day_of_year.to_numpy()[:, None]
    weeks_from_new_year = ((day + 182.0) % 365.0 - 182.0) / 7.0
    nearness = [(1.0 - np.abs(weeks_from_new_year - week)).clip(0) for week in _HOLIDAY_WEEKS]
    angle = 2 * np.pi * day / 365.25
    return [*(values * (steps.length == 7) for values in nearness), np.sin(angle), np.cos(angle)]
