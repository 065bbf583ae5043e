"""A fit's forecasts as tables, from one set of samples: fan charts' bands, and a hubverse layout."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array, quantiles_of
from ..models.forecasts.horizon import Horizon
from ..models.posterior import Fit
from ..settings import BANDS, HUB_LEVELS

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
    """Days are added up within each draw, before any quantile is taken. Rates are averaged instead."""

    fans: pd.DataFrame  # cumulative and daily counts on each day
    hubverse: pd.DataFrame  # the total at the end of each week, and the week's new count


def forecast_tables(fit: Fit, days: int = 28, outcome: str = "cases") -> Forecasts:
    """Simulate once, to these days."""
    counts, bands, dates = fit.counts, list(BANDS.values()), fit.future_dates(days)
    horizon, week_ends = Horizon.covering(counts, days), np.arange(0, days + 1, 7)
    fans, weeks = [], []
    for _, samples, paths in fit.samples_and_paths(horizon):
        totals = paths[:, : days + 1]
        daily = horizon.between(samples, np.arange(days), np.arange(days) + 1) if counts.are_rates else np.diff(totals)
        weekly = horizon.between(samples, week_ends[:-1], week_ends[1:])
        fans.append([quantiles_of(values, bands) for values in (totals[:, 1:], daily.clip(0))])
        weeks.append([quantiles_of(values, HUB_LEVELS) for values in (totals[:, week_ends[1:]], weekly)])
    index = pd.MultiIndex.from_product(
        [counts.regions, ["cumulative", "daily"], dates[1:]], names=["region", "target", "date"]
    )
    by_day = pd.DataFrame(np.reshape(fans, (-1, len(BANDS))), index, list(BANDS))
    return Forecasts(by_day.reset_index(), _hubverse(fit, np.array(weeks), outcome))


def _hubverse(fit: Fit, values: Array, outcome: str) -> pd.DataFrame:
    levels = [fit.cases.columns, [f"cum {outcome}", f"wk inc {outcome}"], np.arange(1, values.shape[2] + 1), HUB_LEVELS]
    index = pd.MultiIndex.from_product(levels, names=["location", "target", "horizon", "output_type_id"])
    table = pd.DataFrame(
        {"value": values.ravel(), "reference_date": fit.cases.index[-1], "output_type": "quantile"}, index
    )
    table = table.reset_index()
    table["target_end_date"] = table["reference_date"] + pd.to_timedelta(7 * table["horizon"], unit="D")
    return table[_HUBVERSE]
