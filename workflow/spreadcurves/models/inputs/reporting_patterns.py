"""How a region reports: its unit, which of its reports carry news, its backlogs and its weekday pattern."""

import numpy as np

from ...arrays import Array
from ...cases.counts import Counts
from .totals import Reports, RunningTotals

HALF_WEEK = 3.5
_BUSY = 2.0  # cases a day, above which an unchanged total means that no report was made
_LONGEST_SILENCE = 9
_PATTERN_WEEKS = 6
_BEFORE, _AFTER, _BACKLOG_FACTOR, _BACKLOG_MARGIN = 14, 7, 1.5, 30


def counting_unit(counts: Counts) -> float:
    """Return what one case is worth: 1, or next to nothing for rates and fractions, which have no Poisson noise."""
    return 1.0 if counts.whole else min(1.0, float(counts.totals.max(axis=None)) / 1e6)


def informative(data: RunningTotals, region: int, unit: float) -> Reports:
    """Return a region's reports in that unit, without the days on which a busy region's total was only repeated."""
    days, totals, clock = data.reports(region)
    totals = totals / unit
    if data.by_period and data.period > 1:  # a week's zero is a zero
        return Reports(days, totals, clock)
    changed = np.diff(totals, prepend=-np.inf) != 0
    rate = (np.interp(clock + 7, clock, totals) - np.interp(clock - 10, clock, totals)) / 17
    silence = clock - np.maximum.accumulate(np.where(changed, clock, -np.inf))
    keep = changed | (rate < _BUSY) | (silence > _LONGEST_SILENCE)
    return Reports(days[keep], totals[keep], clock[keep])


def without_backlogs(days: Array, totals: Array) -> Array:
    """Return the totals with each backlog cut down to a little above the busier reports around it.

    Weekly reports are left alone: among them a jump is as likely to be the start of a wave.
    """
    if days.size <= _BEFORE:
        return totals
    gaps, new = np.diff(days), np.diff(totals)
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(new / gaps, (_BEFORE, _AFTER)), _BEFORE + 1 + _AFTER)
    usual = (
        np.sort(windows, axis=1)[:, -3].clip(0) * gaps
    )  # two backlogs cannot hide each other; a weekly batch is none
    excess = np.where(gaps < HALF_WEEK, new - _BACKLOG_FACTOR * usual - _BACKLOG_MARGIN, 0.0).clip(0)
    return totals - np.append(0.0, excess.cumsum())


def regions_with_backlogs(counts: Counts, days: int) -> list[str]:
    """Return the regions in whose last days `without_backlogs` cuts a report down."""
    if counts.rows_are_steps or counts.are_rates:
        return []
    data, unit, found = RunningTotals(counts), counting_unit(counts), []
    for position, region in enumerate(counts.regions):
        dates, totals, clock = informative(data, position, unit)
        cut = np.diff(totals - without_backlogs(clock, totals), prepend=0.0)
        if (cut[dates > data.days[-1] - days] > 1e-6 * totals[-1]).any():
            found.append(region)
    return found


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
