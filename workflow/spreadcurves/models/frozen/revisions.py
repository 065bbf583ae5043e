"""How far the newest values will be revised, learnt from the versions issued so far."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...arrays import Array
from ...cases.counts import Counts
from ..inputs.nowcast import Revision

_UNSETTLED_DAYS = 28  # a value is compared with what it had become this long after
_VERSIONS, _HALF_LIFE = 60, 15  # the versions learnt from, and after how many their weight halves
_POOLING = 4.0  # the versions' worth that all regions together count for in each one
_SMALL_COUNT = 20.0  # a count of this size has half the weight of a large one
_LARGEST = 0.35  # a change in the log beyond this mends a gross error, and says little of the next revision
_MEAN_DEVIATION = 0.8  # of a standard normal


def expected_revision(revisions: pd.DataFrame | None, counts: Counts) -> Revision:
    """Learn from a table of as_of, region, date and value, of which each row replaces those before it."""
    regions = counts.regions
    ages = min(max(2, round(_UNSETTLED_DAYS / counts.period.days)), len(counts.dates) - 1)
    if revisions is None or revisions["as_of"].nunique() < 2:
        return Revision(*np.zeros((2, ages, len(regions))))
    issued, values = _recent_versions(revisions, regions, ages, counts.by_period)
    offset = 1e-3 * np.nanmean(np.abs(values)) + 1e-12 if counts.are_rates else 1.0
    changes, weights = np.zeros((2, len(issued) - 1, ages, len(regions)))
    for version, date in enumerate(issued[:-1]):
        settled = max(issued.searchsorted(date + pd.Timedelta(days=_UNSETTLED_DAYS), side="right") - 1, version + 1)
        rows = np.flatnonzero(~np.isnan(values[version]).all(axis=1))[::-1][:ages]
        then, later = values[version, rows].clip(0), values[settled, rows].clip(0)
        size = then / (then + (offset if counts.are_rates else _SMALL_COUNT))
        changes[version, : len(rows)] = np.nan_to_num(np.log((later + offset) / (then + offset)))
        weights[version, : len(rows)] = np.where(np.isnan(then + later), 0.0, size)
    weights *= 0.5 ** (np.arange(len(weights))[::-1, None, None] / _HALF_LIFE)
    changes = changes.clip(-_LARGEST, _LARGEST)
    shift = _pooled_mean(changes, weights)
    return Revision(shift, _pooled_mean(np.abs(changes - shift), weights) / _MEAN_DEVIATION)


def _recent_versions(
    revisions: pd.DataFrame, regions: pd.Index, ages: int, by_period: bool
) -> tuple[pd.DatetimeIndex, Array]:
    """Return the last versions' dates, and their new counts on the last dates, shaped (versions, dates, regions)."""
    issued = pd.DatetimeIndex(np.unique(revisions["as_of"]))[-_VERSIONS:]
    dates = pd.DatetimeIndex(np.unique(revisions["date"]))
    known_at_first = revisions["date"][revisions["as_of"] <= issued[0]].max()
    dates = dates[max(dates.get_loc(known_at_first) - ages, 0) :]
    rows = revisions[(revisions["date"] >= dates[0]) & revisions["region"].isin(regions)].sort_values("as_of")
    values = np.full((len(issued), len(dates), len(regions)), np.nan)
    for version, changed in rows.groupby(issued.searchsorted(rows["as_of"])):
        cells = dates.get_indexer(changed["date"]), regions.get_indexer(changed["region"])
        values[version:, *cells] = changed["value"].to_numpy()
    return issued, values if by_period else np.diff(values, axis=1, prepend=np.nan)


def _pooled_mean(values: Array, weights: Array) -> Array:
    sums, weight = (values * weights).sum(axis=0), weights.sum(axis=0)
    overall = sums.sum(axis=1, keepdims=True) / (weight.sum(axis=1, keepdims=True) + 1.0)
    return np.asarray((sums + _POOLING * overall) / (weight + _POOLING))


def as_revised(counts: Counts, revision: Revision) -> Counts:
    """Return the data with the last periods' values as they are expected to become."""
    if not revision.shift.any():
        return counts
    values = counts.values.to_numpy(copy=True)
    end = len(values) - int(np.isnan(values[::-1]).all(axis=1).argmin())
    rows = np.arange(max(end - len(revision.shift), 0), end)
    new = counts.values if counts.by_period else counts.values.ffill().diff()
    added = new.fillna(0.0).to_numpy()[rows] * np.expm1(revision.shift[: len(rows)][::-1])
    if counts.whole:
        added = added.round()
    values[rows] += added if counts.by_period else added.cumsum(axis=0)
    return replace(counts, values=pd.DataFrame(values, counts.dates, counts.regions))
