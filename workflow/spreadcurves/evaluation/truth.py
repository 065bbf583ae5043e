"""What followed a forecast's date, in the terms of that forecast."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..cases.counts import Counts
from ..cases.periods import step_starts
from ..models.inputs.nowcast import nowcast, reported_values
from ..studies.data.known_data import Reported

_NEARLY_FINAL = 0.05  # of the nowcast


def settled(reported: Reported) -> Counts:
    """Return the counts, with the newest periods unknown for as long as they are expected to change much."""
    counts, expected = reported.counts, nowcast(reported.revisions, reported.counts).median
    newest = reported_values(counts).iloc[len(counts.dates) - len(expected) :]
    unsettled = np.abs(np.nansum(expected - newest.to_numpy(), axis=1)) > _NEARLY_FINAL * np.nansum(expected, axis=1)
    values = counts.values.copy()
    values.loc[newest.index[unsettled]] = np.nan
    return replace(counts, values=values)


def totals_that_followed(truth: Counts, reported: Reported, date: pd.Timestamp) -> pd.DataFrame:
    """Return the totals of each day after a date, as a forecast from that date has to be judged.

    Totals of new counts go on from the total known then, and end at the first unknown period.
    """
    totals, days = truth.totals, pd.date_range(date, truth.dates[-1], unit="s")[1:]
    if truth.by_period:
        now, then = (counts.totals.loc[:date].ffill().iloc[-1] for counts in (reported.counts, reported.known_on(date)))
        after_a_gap = truth.unknown.loc[days[0] :].cummax().reindex(truth.dates, fill_value=False)
        totals = (totals + (then - now).fillna(0.0)).mask(after_a_gap)
    return totals.reindex(days)


def new_that_followed(truth: Counts, date: pd.Timestamp) -> pd.DataFrame:
    """Return, for each later day with a report, the count or mean rate in the step that ends with it.

    It is NaN if any part of the step is unknown. A step that begins between two reports takes its share of them.
    """
    days = pd.date_range(date, truth.dates[-1], unit="s")
    if truth.rows_are_steps and date in truth.dates:
        return truth.values.reindex(days[1:])
    starts = step_starts(days, truth.period)
    if truth.are_rates:
        last = len(days) - 1
        values = truth.mean_rates(starts - last, np.arange(1, len(days)) - last, least_known=1.0)
    else:
        carried = truth.totals.ffill().fillna(0.0) if truth.by_period else truth.totals
        every_day = truth.dates.union(days)
        totals = carried.reindex(every_day).interpolate("time", limit_area="inside").loc[days].to_numpy()
        gaps = truth.unknown.cumsum().reindex(every_day).ffill().loc[days].to_numpy()
        values = np.where(gaps[1:] == gaps[starts], (totals[1:] - totals[starts]).round(9), np.nan)
    return pd.DataFrame(values, days[1:], truth.regions).where(truth.values.reindex(days[1:]).notna())
