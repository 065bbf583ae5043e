"""Cut each region's steps into waves: at the turn of each season, or else at its own troughs."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...sampler.state import PADDING
from ...sampler.wave.state import POOLED, Waves
from ..inputs.seasons import season_starts, troughs
from ..inputs.steps import Steps

_MOST_WAVES = 6  # of a region; earlier ones are left out
_FEWEST_STEPS = 4  # known in an earlier wave
_LEAST_OF_A_SEASON = 0.5  # a smaller part of an earlier season may lack its wave, and a ripple would be taken for that
_LONGEST_YEARS = 2
UNIT = 0.03  # of a region's high level. Far below it a curve's tails fit badly and matter little, so logs level off
_QUIET = 10  # offsets: changes below this level make no trough
_SMOOTHING_DAYS = 21
_LEAST_COUNT = 0.25  # added to the Poisson variance, so that a stray case among zeros is possible


class Cut(NamedTuple):
    """The sampler's data, and where each region's last wave lies."""

    waves: Waves
    age: Array  # (regions,) days from the last wave's origin to the last step's end
    seasonal: bool
    unit: Array  # (regions,) what the counts are divided by
    log_people: float  # the regions' mean; 0 without populations
    rows: Array  # (U, steps) the row of the data that each step of a unit is


def cut(steps: Steps, people: Array) -> Cut:
    """Sizes are per head if some populations are known; a region without one takes the others' median."""
    offsets, dates = steps.offsets(), len(steps.values)
    unit = np.fmax(offsets, UNIT * pd.DataFrame(steps.values).quantile(0.97).to_numpy())
    scaled = steps.values / unit
    turns = season_starts(steps)
    log_people = np.zeros(len(people))
    if steps.whole and not np.isnan(people).all():
        log_people = np.log(np.where(np.isnan(people), np.nanmedian(people), people))
    log_scale = log_people + np.log(offsets / unit)

    fewest_steps = max(_FEWEST_STEPS, _LEAST_OF_A_SEASON * steps.per_year if turns else 0)
    units = []  # region, season, origin, first step, end
    for region, values in enumerate(scaled.T):
        origins = turns or [
            0,
            *(low + 1 for low in troughs(_smoothed(values + _QUIET * offsets[region] / unit[region], steps.length))),
        ]
        periods = list(enumerate(zip(origins, [*origins[1:], dates], strict=True)))[-_MOST_WAVES:]
        for season, (origin, end) in periods:
            first = max(origin, 0, end - round(_LONGEST_YEARS * steps.per_year))
            origin = origin if turns else first
            if not (turns or season) and (values[first:end] > 0).any():  # zeros before the first case are no floor
                first += max(int((values[first:end] > 0).argmax()) - 1, 0)
            if season == periods[-1][0] or (~np.isnan(values[first:end])).sum() >= fewest_steps:
                units.append((region, season - periods[0][0], origin, first, end))
    region, season, origin, first, end = np.array(units, dtype=np.int64).T

    longest = max((end - first).max(), 1)
    rows = first[:, None] + np.arange(longest)
    logs = np.where(rows < end[:, None], np.log1p(scaled[rows.clip(max=dates - 1), region[:, None]]), np.nan)
    edges = steps.length * ((first - origin)[:, None] + np.arange((longest // PADDING + 1) * PADDING))
    highest = np.nan_to_num(
        pd.DataFrame(logs.T).rolling(3, center=True, min_periods=1).mean().where(~np.isnan(logs.T))
    ).argmax(axis=0)
    first_unit = np.searchsorted(region, np.arange(len(people) + 1))
    waves = Waves(
        logs=np.ascontiguousarray(logs),
        edges=edges.astype(float),
        steps=end - first,
        anchor=edges[:, 0] + steps.length * (highest + 0.5),
        season=np.unique(season, return_inverse=True)[1].astype(np.int64),
        first_unit=first_unit.astype(np.int64),
        log_scale=log_scale[region],
        weeks=steps.length / 7.0,
        poisson=_poisson_variance(np.expm1(logs), (steps.whole / unit)[region, None]),
        offsets=np.zeros(logs.shape),
        signals=np.zeros((*logs.shape, 0)),
        uncertainty=np.zeros((len(logs), POOLED)),
    )
    age = steps.length * (dates - origin[first_unit[1:] - 1])
    return Cut(waves, age, bool(turns), unit, float(log_people.mean()), rows.clip(max=dates - 1))


def _poisson_variance(counts: Array, one_case: Array) -> Array:
    """Return the variance of log(1 + count), at the mean of each count and its neighbours."""
    means = pd.DataFrame(counts.T).rolling(3, center=True, min_periods=1).mean().fillna(0.0).to_numpy().T
    return np.ascontiguousarray(one_case * (means + _LEAST_COUNT * one_case) / (1 + means) ** 2)


def _smoothed(values: Array, length: float) -> Array:
    width = 2 * round(_SMOOTHING_DAYS / length / 2 - 0.25) + 1
    filled = pd.Series(values).interpolate(limit_direction="both").fillna(0.0)
    return np.asarray(np.log(filled.rolling(width, center=True, min_periods=1).mean() + 1.0))
