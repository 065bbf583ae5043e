"""The dates on which a study's backtest and evaluation forecast."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from ...errors import InputError
from ...settings import STEPS_AHEAD
from ..data.known_data import Reported
from ..study import Study

_SHORT_DATA_DAYS = 35
_AUTOMATIC_DATES = 8
_EARLIER_DATES = 13  # further ones for sums and alerts, a horizon apart: a year of weekly data
_MOST_STEPS = 13  # that are scored unless the study lists its horizons


class Cutoffs(NamedTuple):
    """Last training dates, and how far every forecast from them reaches."""

    backtest: list[pd.Timestamp]
    evaluation: list[pd.Timestamp]
    record: list[pd.Timestamp]  # of sums and alerts
    record_steps: int
    horizons: list[int]
    reach: int


def choose_cutoffs(outcomes: Mapping[str, Reported], study: Study) -> Cutoffs:
    """Resolve `auto` on a grid counted from the first date, so that new data leaves earlier cut-offs in place."""
    counts = next(iter(outcomes.values())).counts
    dates, earliest = counts.dates, max(one.first_forecast_date() for one in outcomes.values())
    last = dates[-1]
    gap = int(dates.to_series().diff().dt.days.median())
    step = max(gap, 7 if (last - dates[0]).days >= _SHORT_DATA_DAYS else 2)
    grid = pd.date_range(dates[0], last, freq=f"{step}D")
    if months := counts.period.months:
        step, grid = 31 * months, dates
    steps = min(counts.period.steps_in(study.forecast_days), _MOST_STEPS)
    spaced = [date for date in grid[::steps] if earliest <= date < last]
    grid = [date for date in grid if earliest <= date < last]

    test_days, wanted = study.backtest.test_days, study.evaluation
    if isinstance(test_days, str):
        backtest, reach = grid[-STEPS_AHEAD:], step * STEPS_AHEAD
    else:
        backtest, reach = sorted(last - pd.Timedelta(days=days) for days in test_days), max(test_days, default=0)
    if isinstance(wanted.horizons, str):
        horizons = [step * k for k in range(1, max(steps, STEPS_AHEAD) + 1)]
    else:
        horizons = sorted(wanted.horizons)
    evaluation = grid[-_AUTOMATIC_DATES:] if isinstance(wanted.dates, str) else sorted(map(pd.Timestamp, wanted.dates))

    if months:  # a date within a month stands for the last month that had ended
        evaluation = sorted({dates[dates <= date].max() if date >= dates[0] else date for date in evaluation})
    _require_within("backtest.test_days", backtest, earliest, last)
    _require_within("evaluation.dates", evaluation, earliest, last)
    evaluation = [date for date in evaluation if (last - date).days >= horizons[0]]
    record = evaluation if study.has_sums_or_alerts else []
    if record and isinstance(wanted.dates, str):
        record = [date for date in spaced if date < record[0]][-_EARLIER_DATES:] + record
    if record:
        reach = max(reach, steps * max(step, 7))
    return Cutoffs(backtest, evaluation, record, steps, horizons, max(reach, horizons[-1]))


def _require_within(setting: str, dates: list[pd.Timestamp], earliest: pd.Timestamp, last: pd.Timestamp) -> None:
    for date in dates:
        if not earliest <= date < last:
            raise InputError(
                f"`{setting}` asks for a forecast on {date:%Y-%m-%d}, but the data allow one only from "
                f"{earliest:%Y-%m-%d} until before {last:%Y-%m-%d}. Change the setting, or use auto."
            )
