"""What the newest periods will become, learnt from how earlier reports of the same age went on to change.

A period's final value is regressed on its report and on the nowcast of the period before it. That is the chain ladder
where reports are nearly complete, and leans on the period before where they hold only a few of the cases.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...cases.counts import Counts

_LONGEST_DELAY_DAYS = 182
_VERSIONS, _HALF_LIFE = 104, 26  # the versions learnt from, and after how many their weight halves
_WEEKS_FOR_WEEKDAYS = 6  # daily data that have this many learn from the versions of the same weekday only
_SETTLED = 0.005  # periods whose reports change by less than this share are final
_SMALL_COUNT = 20.0  # a count of this size has twice the variance of a large one, in the log
_HUBER = 0.01  # beyond this relative error, a revision counts by its size and not by its square
_NO_CHANGE_PRIOR = 0.02
_POOLING = 4.0  # the versions' worth that all regions together count for in each one
_MEAN_DEVIATION, _INTERVAL = 0.8, 2.2  # in standard deviations; the tails are a little heavier than normal


class Revision(NamedTuple):
    """The change to expect in the log of each of the last periods' values. Row 0 is the newest."""

    shift: Array  # (periods, regions)
    spread: Array

    def factors(self, region: int, normals: Array) -> Array:
        """Return draws of the factor for each of a region's last periods; and then of one for all the older ones."""
        shift, spread = (
            np.append(self.shift[:, region], 0.0),
            np.append(self.spread[:, region], self.spread[-1, region]),
        )
        return np.asarray(np.exp(shift + spread * normals[:, None]))


class Nowcast(NamedTuple):
    """Each is shaped (periods, regions), for the data's last periods. A period that has no report is NaN."""

    median: Array
    lower: Array  # of the 95% interval
    upper: Array
    spread: Array  # the standard deviation of the log; 0 where there is no report

    @classmethod
    def none(cls, regions: int) -> "Nowcast":
        """Return the nowcast of data that are final."""
        return cls(*np.zeros((4, 0, regions)))

    def spread_of_last(self, periods: int) -> Array:
        """Return the spread of the sum of so many last reported periods, whose errors go together."""
        reported = ~np.isnan(self.median).all(axis=1)
        sizes, spreads = np.nan_to_num(self.median[reported][-periods:]) + 1e-12, self.spread[reported][-periods:]
        return np.asarray((sizes * spreads).sum(axis=0) / (sizes.sum(axis=0) + 1e-12))


def nowcast(revisions: pd.DataFrame | None, counts: Counts) -> Nowcast:
    """Learn from a table of as_of, region, date and value, of which each row replaces those before it."""
    if revisions is None or revisions["as_of"].nunique() < 2:
        return Nowcast.none(len(counts.regions))
    new = reported_values(counts)
    end = len(new) - int(new.isna().all(axis=1).to_numpy()[::-1].argmin())
    reports, stride = _earlier_reports(revisions, counts, end)
    ages, weights = reports.shape[1] - 1, 0.5 ** (np.arange(len(reports)) / _HALF_LIFE)
    final = np.vstack([new.to_numpy()[:end][::-1], np.full((len(reports) * stride + ages, new.shape[1]), np.nan)])
    final[final < 0] = np.nan
    reports[0], variance = final[: ages + 1], np.zeros(final.shape)
    offset = 1.0 if counts.whole else 1e-2 * np.nan_to_num(np.nanmean(final[:end])) + 1e-12
    small = _SMALL_COUNT if counts.whole else offset

    # From the oldest age to the newest, so that today's nowcasts of older periods serve as their final values.
    before, unsettled, ever_fell = reports[:, ages], 0, False
    for age in reversed(range(ages)):
        rows = age + stride * np.arange(1, len(reports))
        report, followed = reports[:, age], final[rows]
        change = followed - report[1:]
        moved, total = (weights[1:] @ np.nansum(np.abs(table), axis=1) for table in (change, change + report[1:]))
        if not unsettled and moved <= _SETTLED * total:
            before = report
            continue
        unsettled, ever_fell = unsettled or age + 1, ever_fell or bool((change < -1e-3 * offset).any())
        before, spread = _one_age(report, before, followed, variance[rows], weights[1:], offset, small)
        final[age], variance[age] = before[0], spread**2

    median, spread = final[:unsettled], np.sqrt(np.nan_to_num(variance[:unsettled]))
    lower, upper = ((median + offset) * np.exp(side * _INTERVAL * spread) - offset for side in (-1, 1))
    bounds = np.clip([median, lower, upper], 0.0 if ever_fell else reports[0, :unsettled], counts.maximum or np.inf)
    unreported = np.full((len(new) - end if unsettled else 0, new.shape[1]), np.nan)
    tables = (np.vstack([table[::-1], unreported]) for table in (*(bounds.round() if counts.whole else bounds), spread))
    made = Nowcast(*tables)
    return made._replace(spread=np.nan_to_num(made.spread))


def _earlier_reports(revisions: pd.DataFrame, counts: Counts, end: int) -> tuple[Array, int]:
    """Return the last periods' values as they stood today and at earlier times, shaped (versions, ages, regions).

    Each earlier version is a whole number of periods before today, so that its periods had the same ages as today's.
    That number, the stride, is returned too.
    """
    issued, dates = pd.DatetimeIndex(np.unique(revisions["as_of"])), counts.dates[:end]
    weeks = (issued[-1] - issued[0]).days / 7
    stride = 7 if counts.period.days == 1 and weeks >= _WEEKS_FOR_WEEKDAYS else 1
    ages = min(max(round(_LONGEST_DELAY_DAYS / counts.period.days), 2), end - 1)
    newest = np.arange(end - 1, -1, -stride)[: _VERSIONS + 1]
    wanted = issued[-1] - (dates[-1] - dates[newest])
    nearest = issued.get_indexer(wanted, "nearest", tolerance=pd.Timedelta(days=counts.period.days / 2))

    first = max(newest[-1] - ages - 1, 0)
    rows = revisions[revisions["date"].isin(dates[first:]) & revisions["region"].isin(counts.regions)]
    rows = rows.sort_values("as_of", kind="stable")
    cells = dates.get_indexer(rows["date"]) - first, counts.regions.get_indexer(rows["region"])
    ends, changed = rows["as_of"].searchsorted(issued, side="right"), rows["value"].to_numpy()
    values, done = np.full((end - first, len(counts.regions)), np.nan), 0
    reports = np.full((len(newest), ages + 1, len(counts.regions)), np.nan)
    for version in np.flatnonzero(nearest >= 0)[::-1]:
        part = slice(done, done := ends[nearest[version]])
        values[cells[0][part], cells[1][part]] = changed[part]
        new = values if counts.by_period else np.diff(values, axis=0, prepend=np.nan)
        last_periods = new[newest[version] - first :: -1][: ages + 1]
        reports[version, : len(last_periods)] = np.where(last_periods >= 0, last_periods, np.nan)
    return reports, stride


def _one_age(
    report: Array, before: Array, final: Array, variance: Array, weights: Array, offset: float, small: float
) -> tuple[Array, Array]:
    """Return each version's nowcast of the period of one age, and the spread of today's.

    `report` and `before` have a row for today and for each earlier version; the other tables only for those.
    """
    before = np.where(np.isnan(before), report, before)
    level = np.maximum(report, before) + offset
    known = ~np.isnan(report[1:] + final)
    weights = np.where(known, weights[:, None] / (1 + small / level[1:]), 0.0)
    terms = np.dstack([report, before - report]) / level[:, :, None]
    slopes = _robust_slopes(terms[1:][known], ((final - report[1:]) / level[1:])[known], weights[known])
    expected = (report + level * (terms @ slopes)).clip(0)

    errors = np.where(known, np.log((final + offset) / (expected[1:] + offset)), 0.0)
    bias = _shrunk_median(errors, weights)
    noise = np.sqrt(1 + small / (expected + offset))
    sizes = np.sqrt((errors - bias) ** 2 + _MEAN_DEVIATION**2 * np.nan_to_num(variance)) / noise[1:]
    spread = _pooled_mean(np.nan_to_num(sizes), weights) / _MEAN_DEVIATION * noise[0]
    return ((expected + offset) * np.exp(bias) - offset).clip(0), spread


def _robust_slopes(terms: Array, changes: Array, weights: Array) -> Array:
    """Fit Huber's regression by reweighted least squares. The second slope is a share, from 0 to about 1."""
    slopes: Array = np.zeros(2)
    for turn in range(12):
        own = weights / (np.maximum(np.abs(changes - terms @ slopes) / _HUBER, 1.0) if turn else 1.0)
        squares, products = (terms.T * own) @ terms + _NO_CHANGE_PRIOR * np.eye(2), (terms.T * own) @ changes
        slopes = np.linalg.solve(squares, products)
        if slopes[1] < 0:
            slopes = np.array([products[0] / squares[0, 0], 0.0])
    return slopes


def _shrunk_median(values: Array, weights: Array) -> Array:
    """Return each region's weighted median, with some weight on 0."""
    values, weights = (
        np.pad(table, ((0, 1), (0, 0)), constant_values=prior) for table, prior in ((values, 0), (weights, _POOLING))
    )
    return np.asarray(np.quantile(values, 0.5, axis=0, weights=weights, method="inverted_cdf"))


def _pooled_mean(values: Array, weights: Array) -> Array:
    """Return each region's weighted mean, shrunk towards that of all regions."""
    sums, weight = (values * weights).sum(axis=0), weights.sum(axis=0)
    overall = sums.sum() / max(weight.sum(), 1e-9)
    return np.asarray((sums + _POOLING * overall) / (weight + _POOLING))


def reported_values(counts: Counts) -> pd.DataFrame:
    """Return each period's value; of running totals, the rise since the report before."""
    return counts.values if counts.by_period else counts.values.ffill().diff().where(counts.values.notna())


def with_nowcast(counts: Counts, median: Array) -> Counts:
    """Return the data with the last periods' values as they are expected to become."""
    if not len(median):
        return counts
    values, late = counts.values.copy(), np.nan_to_num(median - reported_values(counts).to_numpy()[-len(median) :])
    values.iloc[-len(median) :] += late if counts.by_period else late.cumsum(axis=0)
    return replace(counts, values=values)


def nowcast_notes(made: Nowcast, counts: Counts) -> Iterator[str]:
    """Say how far the forecast's starting point lies from the newest report."""
    has_report = ~np.isnan(made.median).all(axis=1)
    if not has_report.any():
        return
    row = np.flatnonzero(has_report)[-1] - len(made.median)
    reported, expected = np.nansum(reported_values(counts).iloc[row]), np.nansum(made.median[row])
    if abs(expected - reported) > _SETTLED * expected:
        yield (
            f"The forecast starts from a nowcast. Judging by earlier versions, the {counts.period.name} to "
            f"{counts.dates[row]:%Y-%m-%d} now stands at {reported / max(expected, 1e-12):.0%} of its final value."
        )
