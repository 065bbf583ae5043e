"""The dates on which a study's backtest and evaluation forecast."""

from typing import NamedTuple

import pandas as pd

from ...errors import InputError
from ..data.known_data import Reported
from ..study import Study

_SHORT_DATA_DAYS = 35
_STEPS_AHEAD = 4
_AUTOMATIC_DATES = 8


class Cutoffs(NamedTuple):
    """Last training dates, and how far every forecast from them reaches."""

    backtest: list[pd.Timestamp]
    evaluation: list[pd.Timestamp]
    horizons: list[int]
    reach: int


def choose_cutoffs(reported: Reported, study: Study) -> Cutoffs:
    """Resolve `auto` on a grid counted from the first date, so that new data leaves earlier cut-offs in place."""
    dates, earliest = reported.counts.dates, reported.first_forecast_date()
    last = dates[-1]
    gap = int(dates.to_series().diff().dt.days.median())
    step = max(gap, 7 if (last - dates[0]).days >= _SHORT_DATA_DAYS else 2)
    grid = pd.date_range(dates[0], last, freq=f"{step}D")
    if months := reported.counts.period.months:
        step, grid = 31 * months, dates
    grid = [date for date in grid if earliest <= date < last]

    test_days, wanted = study.backtest.test_days, study.evaluation
    if isinstance(test_days, str):
        backtest, reach = grid[-_STEPS_AHEAD:], step * _STEPS_AHEAD
    else:
        backtest, reach = sorted(last - pd.Timedelta(days=days) for days in test_days), max(test_days, default=0)
    if isinstance(wanted.horizons, str):
        horizons = [step * k for k in range(1, _STEPS_AHEAD + 1)]
    else:
        horizons = sorted(wanted.horizons)
    evaluation = grid[-_AUTOMATIC_DATES:] if isinstance(wanted.dates, str) else sorted(map(pd.Timestamp, wanted.dates))

    _require_within("backtest.test_days", backtest, earliest, last)
    _require_within("evaluation.dates", evaluation, earliest, last)
    evaluation = [date for date in evaluation if (last - date).days >= horizons[0]]
    return Cutoffs(backtest, evaluation, horizons, max(reach, horizons[-1]))


def _require_within(setting: str, dates: list[pd.Timestamp], earliest: pd.Timestamp, last: pd.Timestamp) -> None:
    for date in dates:
        if not earliest <= date < last:
            raise InputError(
                f"`{setting}` asks for a forecast on {date:%Y-%m-%d}, but the data allow one only from "
                f"{earliest:%Y-%m-%d} until before {last:%Y-%m-%d}. Change the setting, or use auto."
            )
