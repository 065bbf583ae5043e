"""How a region reports: which of its reports carry news, their sums by step, and its weekday pattern."""

from typing import NamedTuple

import numpy as np

from ...sampler import trend
from ...sampler.state import Array
from ..interface import Observed, Series

STEPS = 32  # the dynamic model's window, which bounds its cost: sixteen weeks of daily or weekly data
_HALF_WEEK = 3.5
_BUSY = 2.0  # cases a day, above which an unchanged total means that no report was made
_LONGEST_SILENCE = 9
_PATTERN_WEEKS = 6
_BEFORE, _AFTER, _DUMP_FACTOR, _DUMP_MARGIN = 14, 7, 1.5, 30
_PATTERNED_DAYS = 6  # a report that covers this many days has no half-week pattern
_EARLIEST_LAG, _LATEST_LAG = -1, 4


class StepReports(NamedTuple):
    """One region's reports, an element a step, in the order of the fields in sampler/trend.py."""

    seen: Array  # whether the step has a report
    value: Array  # log of 1 + the new cases, scaled to a step's length
    span: Array  # a step's length over the time that the report covers
    lag: Array  # how many steps the report's middle lies before the step's
    sign: Array  # which half of the week it is, as 1 or -1; 0 for a report of the whole week
    total: Array  # before the step


def step_length(days: Array) -> float:
    """Return half a week, or half the usual gap between dates where that is longer."""
    return max(_HALF_WEEK, float(np.median(np.diff(days))) / 2.0)


def counting_unit(observed: Observed) -> float:
    """Return what one case is worth: 1, or next to nothing for rates and fractions, which have no Poisson noise."""
    if observed.kind != "rates" and not np.nanmax(observed.totals % 1.0):
        return 1.0
    return min(1.0, float(np.nanmax(observed.totals)) / 1e6)


def informative(observed: Observed, region: int, unit: float) -> Series:
    """Return a region's reports in that unit, without the days on which a busy region's total was only repeated."""
    days, totals, clock = observed.series(region)
    totals = totals / unit
    if observed.by_period and observed.period > 1:  # a week's zero is a zero
        return Series(days, totals, clock)
    changed = np.diff(totals, prepend=-np.inf) != 0
    rate = (np.interp(clock + 7, clock, totals) - np.interp(clock - 10, clock, totals)) / 17
    silence = clock - np.maximum.accumulate(np.where(changed, clock, -np.inf))
    keep = changed | (rate < _BUSY) | (silence > _LONGEST_SILENCE)
    return Series(days[keep], totals[keep], clock[keep])


def without_dumps(days: Array, totals: Array) -> Array:
    """Return the totals with each backlog dump cut down to a little above the busier reports around it.

    Weekly reports are left alone: among them a jump is as likely to be the start of a wave.
    """
    if days.size <= _BEFORE:
        return totals
    spans, new = np.diff(days), np.diff(totals)
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(new / spans, (_BEFORE, _AFTER)), _BEFORE + 1 + _AFTER)
    usual = np.sort(windows, axis=1)[:, -3].clip(0) * spans  # two dumps cannot hide each other; a weekly batch is none
    excess = np.where(spans < _HALF_WEEK, new - _DUMP_FACTOR * usual - _DUMP_MARGIN, 0.0).clip(0)
    return totals - np.append(0.0, excess.cumsum())


def pack_reports(observed: Observed) -> Array:
    """Return all regions' reports as `trend.run_filter` takes them."""
    step, unit = step_length(observed.days), counting_unit(observed)
    ends = _step_ends(observed, step)
    by_region = [
        _step_reports(informative(observed, region, unit), ends, step) for region in range(observed.totals.shape[1])
    ]
    return _into_blocks(np.stack([np.array(reports, dtype=float) for reports in by_region], axis=-1))


def _step_ends(observed: Observed, step: float) -> Array:
    """Return the day before the first step, and each step's last day. The last step ends with the data."""
    ends = observed.days[-1] - np.ceil(step * np.arange(STEPS, -1, -1))
    first = np.searchsorted(ends, observed.origin + 1, side="right") - 1
    return ends[max(first, 0) :]


def _step_reports(series: Series, ends: Array, step: float) -> StepReports:
    """A step's report covers all the known time since the one before, however long. A fall is no report."""
    latest = np.maximum(np.searchsorted(series.days, ends, side="right") - 1, 0)  # the last report by each end
    new = np.diff(without_dumps(series.clock, series.totals)[latest])
    day, total, elapsed = series.days[latest], series.totals[latest], np.diff(series.clock[latest])

    days_covered = np.maximum(elapsed, 1.0)
    seen = (elapsed > 0) & (new >= 0) & (total[1:] > 0)
    value = np.where(seen, np.log1p(new.clip(0) * step / days_covered), 0.0)
    if not seen.any():  # a region that gives no rate at all starts at zero on the last step
        seen[-1] = True

    step_middle, report_middle = (ends[1:] + ends[:-1]) / 2, day[1:] - elapsed / 2
    alternating = (-1.0) ** np.arange(len(new))
    return StepReports(
        seen=seen,
        value=value,
        span=step / days_covered,
        lag=((step_middle - report_middle) / step).clip(_EARLIEST_LAG, _LATEST_LAG),
        sign=np.where(days_covered < _PATTERNED_DAYS, alternating, 0.0),
        total=total[:-1].clip(0),
    )


def _into_blocks(reports: Array) -> Array:
    """Turn (field, step, region) into (step, block, lanes): eight regions a block, once for each noise class."""
    fields, steps, regions = reports.shape
    padded = np.pad(reports, ((0, 0), (0, 0), (0, -regions % trend.WIDTH)))
    blocks = padded.reshape(fields, steps, -1, 1, trend.WIDTH).repeat(trend.CLASSES, axis=3)
    return np.ascontiguousarray(blocks.transpose(1, 2, 0, 3, 4).reshape(steps, -1, trend.REPORT_SIZE))


def weekday_pattern(counts: Array, days: Array) -> tuple[Array, float]:
    """Return one region's daily factors, indexed by days ahead modulo 7, and their variance from week to week."""
    wanted = days[-1] - np.arange(7 * _PATTERN_WEEKS, -1, -1)
    totals = np.where(np.isin(wanted, days), counts[np.searchsorted(days, wanted)], np.nan)
    daily = np.diff(totals).clip(0)
    with np.errstate(invalid="ignore"):
        around = np.convolve(np.pad(daily, 3, constant_values=np.nan), np.ones(7) / 7, "valid")
        factors = np.where(around >= _BUSY, daily / around, np.nan).reshape(-1, 7)
    weeks = (~np.isnan(factors)).sum(axis=0)
    if weeks.min() < 2:
        return np.ones(7), 0.0
    mean = np.nanmean(factors, axis=0)
    variance = float(np.nansum((factors - mean) ** 2) / (weeks - 1).sum())
    mean = 1.0 + (mean - 1.0) * max(1.0 - variance / weeks.mean() / (mean.var(ddof=1) + 1e-12), 0.0)
    return np.roll(mean / mean.mean(), 1).clip(0), variance
