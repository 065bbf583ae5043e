"""Each region's reports, summed by half-week step and packed for the filter."""

from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...sampler.dynamic import kalman
from ..inputs.reporting_patterns import HALF_WEEK, informative, without_backlogs
from ..inputs.totals import Reports, RunningTotals

STEPS = 32  # the dynamic model's window, which bounds its cost: sixteen weeks of daily or weekly data
_PATTERNED_DAYS = 6  # a report that covers this many days has no half-week pattern
_EARLIEST_LAG, _LATEST_LAG = -1, 4


class StepReports(NamedTuple):
    """One region's reports, an element a step, in the order of the fields in sampler/dynamic/kalman.py."""

    reported: Array  # whether the step has a report
    value: Array  # log of 1 + the new cases, scaled to a step's length
    scale: Array  # a step's length over the time that the report covers
    lag: Array  # how many steps the report's middle lies before the step's
    sign: Array  # which half of the week it is, as 1 or -1; 0 for a report of the whole week
    total: Array  # before the step


def step_length(days: Array) -> float:
    """Return half a week, or half the usual gap between dates where that is longer."""
    return max(HALF_WEEK, float(np.median(np.diff(days))) / 2.0)


def pack_totals(data: RunningTotals, unit: float) -> Array:
    """Return all regions' reports as `kalman.run_filter` takes them."""
    step = step_length(data.days)
    ends = _step_ends(data, step)
    return _into_blocks(
        [_step_reports(informative(data, region, unit), ends, step) for region in range(data.totals.shape[1])]
    )


def pack_periods(values: Array) -> Array:
    """Do the same for counts by week or longer period, shaped (periods, regions). Each period is two steps."""
    return _into_blocks([_period_reports(column) for column in values.T])


def _period_reports(values: Array) -> StepReports:
    """A period's count is reported on its second step, and covers both."""
    total = np.nancumsum(values)
    reported = (values >= 0) & (total > 0)
    if not reported.any():  # a region that gives no rate at all starts at zero on the last step
        reported[-1] = True
    steps = 2 * len(values)
    on_second_step = np.arange(steps) % 2 == 1
    reports = StepReports(
        reported=reported.repeat(2) & on_second_step,
        value=np.log1p(np.nan_to_num(values).clip(0) / 2).repeat(2) * on_second_step,
        scale=np.full(steps, 0.5),
        lag=np.full(steps, 0.5),
        sign=np.zeros(steps),
        total=np.append(0.0, total[:-1]).clip(0).repeat(2),
    )
    return StepReports(*(field[-STEPS:] for field in reports))


def _step_ends(data: RunningTotals, step: float) -> Array:
    """Return the day before the first step, and each step's last day. The last step ends with the data."""
    ends = data.days[-1] - np.ceil(step * np.arange(STEPS, -1, -1))
    first = np.searchsorted(ends, data.origin + 1, side="right") - 1
    return ends[max(first, 0) :]


def _step_reports(reports: Reports, ends: Array, step: float) -> StepReports:
    """A step's report covers all the known time since the one before, however long. A fall is no report."""
    latest = np.maximum(np.searchsorted(reports.days, ends, side="right") - 1, 0)  # the last report by each end
    new = np.diff(without_backlogs(reports.clock, reports.totals)[latest])
    day, total, elapsed = reports.days[latest], reports.totals[latest], np.diff(reports.clock[latest])

    days_covered = np.maximum(elapsed, 1.0)
    reported = (elapsed > 0) & (new >= 0) & (total[1:] > 0)
    value = np.where(reported, np.log1p(new.clip(0) * step / days_covered), 0.0)
    if not reported.any():  # a region that gives no rate at all starts at zero on the last step
        reported[-1] = True

    step_middle, report_middle = (ends[1:] + ends[:-1]) / 2, day[1:] - elapsed / 2
    alternating = (-1.0) ** np.arange(len(new))
    return StepReports(
        reported=reported,
        value=value,
        scale=step / days_covered,
        lag=((step_middle - report_middle) / step).clip(_EARLIEST_LAG, _LATEST_LAG),
        sign=np.where(days_covered < _PATTERNED_DAYS, alternating, 0.0),
        total=total[:-1].clip(0),
    )


def _into_blocks(by_region: list[StepReports]) -> Array:
    """Return an array shaped (step, block, lanes): eight regions a block, once for each noise class."""
    reports = np.stack([np.array(own, dtype=float) for own in by_region], axis=-1)
    fields, steps, regions = reports.shape
    padded = np.pad(reports, ((0, 0), (0, 0), (0, -regions % kalman.WIDTH)))
    blocks = padded.reshape(fields, steps, -1, 1, kalman.WIDTH).repeat(kalman.CLASSES, axis=3)
    return np.ascontiguousarray(blocks.transpose(1, 2, 0, 3, 4).reshape(steps, -1, kalman.REPORT_SIZE))
