"""A fit's forecasts as tables, from one set of samples: fan charts' bands, the next periods, and a hubverse layout."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array, quantiles_of
from ..cases.regions import national_total
from ..models.forecasts.horizon import Horizon
from ..models.inputs.steps import latest_step
from ..models.posterior import Fit
from ..settings import ALL_REGIONS, BANDS, HUB_LEVELS

_STEPS = 4
_HUBVERSE = [
    "reference_date",
    "target",
    "horizon",
    "target_end_date",
    "location",
    "output_type",
    "output_type_id",
    "value",
]


class Forecasts(NamedTuple):
    """Periods are added up within each draw, before any quantile is taken. Rates are averaged instead."""

    fans: pd.DataFrame  # cumulative and daily counts on each day
    hubverse: pd.DataFrame  # the total at the end of each week, and the week's new count
    next: pd.DataFrame  # new counts in the next four weeks, or longer periods


def forecast_tables(fit: Fit, days: int = 28, outcome: str = "cases") -> Forecasts:
    """Simulate once, to these days or to the end of the next four periods."""
    counts, bands, dates = fit.counts, list(BANDS.values()), fit.future_dates(days)
    step_ends, week_ends = counts.period.step.ends_after(dates[0], _STEPS), np.arange(0, days + 1, 7)
    horizon, latest = Horizon.covering(counts, max(days, int(step_ends[-1]))), latest_step(fit.expected)
    fans, weeks, steps, together = [], [], {}, np.zeros(_STEPS)
    for region, samples, paths in fit.samples_and_paths(horizon):
        totals = paths[:, : days + 1]
        daily = horizon.between(samples, np.arange(days), np.arange(days) + 1) if counts.are_rates else np.diff(totals)
        weekly, coming = (horizon.between(samples, ends[:-1], ends[1:]) for ends in (week_ends, step_ends))
        fans.append([quantiles_of(values, bands) for values in (totals[:, 1:], daily.clip(0))])
        weeks.append([quantiles_of(values, HUB_LEVELS) for values in (totals[:, week_ends[1:]], weekly)])
        steps[region], together = _next_rows(coming, latest[region]), together + coming
    can_be_added = len(latest) > 1 and not counts.are_rates and not national_total(fit.cases.max())
    if can_be_added and ALL_REGIONS not in steps:
        steps[ALL_REGIONS] = _next_rows(together, latest.sum())

    step_dates = dates[0] + pd.to_timedelta(step_ends[1:], unit="D")
    index = pd.MultiIndex.from_product([list(steps), step_dates], names=["region", "date"])
    by_step = pd.DataFrame(np.concatenate(list(steps.values())), index, [*BANDS, "latest", "chance_of_rise"])
    index = pd.MultiIndex.from_product(
        [counts.regions, ["cumulative", "daily"], dates[1:]], names=["region", "target", "date"]
    )
    by_day = pd.DataFrame(np.reshape(fans, (-1, len(BANDS))), index, list(BANDS))
    return Forecasts(by_day.reset_index(), _hubverse(fit, np.array(weeks), outcome), by_step.reset_index())


def _next_rows(new: Array, latest: float) -> Array:
    """A tie, as among zeros, is no rise."""
    chance = (new > latest).mean(axis=0) if latest == latest else np.full(_STEPS, np.nan)
    return np.column_stack([quantiles_of(new, list(BANDS.values())), np.full(_STEPS, latest), chance])


def _hubverse(fit: Fit, values: Array, outcome: str) -> pd.DataFrame:
    levels = [fit.cases.columns, [f"cum {outcome}", f"wk inc {outcome}"], np.arange(1, values.shape[2] + 1), HUB_LEVELS]
    index = pd.MultiIndex.from_product(levels, names=["location", "target", "horizon", "output_type_id"])
    table = pd.DataFrame(
        {"value": values.ravel(), "reference_date": fit.cases.index[-1], "output_type": "quantile"}, index
    )
    table = table.reset_index()
    table["target_end_date"] = table["reference_date"] + pd.to_timedelta(7 * table["horizon"], unit="D")
    return table[_HUBVERSE]
