"""How a region reports: which of its reports carry news, their sums by step, and its weekday pattern."""

import numpy as np

from ..sampler import trend
from ..sampler.state import Array

STEPS = 32  # the dynamic model's window, which bounds its cost: sixteen weeks of daily or weekly data
_HALF_WEEK = 3.5
_BUSY = 2.0  # cases a day, above which an unchanged total means that no report was made
_LONGEST_SILENCE = 9
_PATTERN_WEEKS = 6
_BEFORE, _AFTER, _DUMP_FACTOR, _DUMP_MARGIN = 14, 7, 1.5, 30


def step_length(days: Array) -> float:
    """Return half a week, or half the usual gap between dates where that is longer."""
    return max(_HALF_WEEK, float(np.median(np.diff(days))) / 2.0)


def counting_unit(counts: Array) -> float:
    """Return what one case is worth: 1, or next to nothing for fractional values, which have no Poisson noise."""
    return 1.0 if not np.nanmax(counts % 1.0) else min(1.0, float(np.nanmax(counts)) / 1e6)


def informative(counts: Array, days: Array) -> tuple[Array, Array]:
    """Return one region's days and totals, without the days on which a busy region's total was only repeated."""
    days, counts = days[~np.isnan(counts)], counts[~np.isnan(counts)]
    changed = np.diff(counts, prepend=-np.inf) != 0
    rate = (np.interp(days + 7, days, counts) - np.interp(days - 10, days, counts)) / 17
    silence = days - np.maximum.accumulate(np.where(changed, days, -np.inf))
    keep = changed | (rate < _BUSY) | (silence > _LONGEST_SILENCE)
    return days[keep], counts[keep]


def without_dumps(days: Array, totals: Array) -> Array:
    """Return the totals with each backlog dump cut down to a little above the busier reports around it.

    Weekly reports are left alone: among them a jump is as likely to be the start of a wave.
    """
    if days.size <= _BEFORE:
        return totals
    spans, new = np.diff(days), np.diff(totals)
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(new / spans, (_BEFORE, _AFTER)), _BEFORE + 1 + _AFTER)
    usual = np.sort(windows, axis=1)[:, -3].clip(0) * spans  # two dumps cannot hide each other; a weekly batch is none
    excess = (new - _DUMP_FACTOR * usual - _DUMP_MARGIN).clip(0) * (spans < _HALF_WEEK)
    return totals - np.append(0.0, excess.cumsum())


def pack_reports(counts: Array, days: Array) -> Array:
    """Return the reports as `trend.run_filter` takes them; the last step ends on the last day.

    A step's report covers all the time since the one before, however long. A fall is no report. A region
    that gives no rate at all starts at zero on the last step.
    """
    step, regions = step_length(days), counts.shape[1]
    ends = days[-1] - np.ceil(step * np.arange(STEPS, -1, -1))
    ends = ends[max(np.searchsorted(ends, days[0] + 1, side="right") - 1, 0) :]
    fields = np.zeros((6, len(ends) - 1, -(-regions // trend.WIDTH) * trend.WIDTH))
    for region, series in enumerate(counts.T):
        day, total = informative(series, days)
        index = np.maximum(np.searchsorted(day, ends, side="right") - 1, 0)
        new = np.diff(without_dumps(day, total)[index])
        day, total = day[index], total[index]
        span = np.maximum(np.diff(day), 1.0)
        seen = (np.diff(day) > 0) & (new >= 0) & (total[1:] > 0)
        value = seen * np.log1p(new.clip(0) * step / span)
        seen[-1] |= not seen.any()
        lag = (ends[1:] + ends[:-1] - day[1:] - day[:-1]) / (2 * step)
        sign = (-1.0) ** np.arange(len(span)) * (span < 6)
        fields[:, :, region] = seen, value, step / span, lag.clip(-1, 4), sign, total[:-1].clip(0)
    blocks = fields.reshape(6, len(ends) - 1, -1, 1, trend.WIDTH).repeat(trend.CLASSES, axis=3)
    return np.ascontiguousarray(blocks.transpose(1, 2, 0, 3, 4).reshape(len(ends) - 1, -1, trend.REPORT_SIZE))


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
