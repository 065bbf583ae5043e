"""A fit's forecasts as tables: the hubverse format, and the bands of fan charts."""

import numpy as np
import pandas as pd

from ..models.posterior import Fit
from ..settings import HUB_LEVELS

BANDS = {"lower": 0.025, "lower_50": 0.25, "median": 0.5, "upper_50": 0.75, "upper": 0.975}


def hubverse(fit: Fit, days: int = 28, outcome: str = "cases") -> pd.DataFrame:
    """Return quantiles of the total at the end of each week ahead, and of each week's new counts.

    A week's new count is taken within each simulated path, before any quantile.
    """
    weeks = np.arange(1, days // 7 + 1)
    values = []
    for _, paths in fit.paths(days):
        totals = paths[:, ::7]
        values.append(np.quantile([totals[:, 1:], np.diff(totals).clip(0)], HUB_LEVELS, axis=1).transpose(1, 2, 0))
    levels = [fit.cases.columns, [f"cum {outcome}", f"wk inc {outcome}"], weeks, HUB_LEVELS]
    index = pd.MultiIndex.from_product(levels, names=["location", "target", "horizon", "output_type_id"])
    table = pd.DataFrame(
        {"value": np.ravel(values), "reference_date": fit.cases.index[-1], "output_type": "quantile"}, index
    ).reset_index()
    table["target_end_date"] = table["reference_date"] + pd.to_timedelta(7 * table["horizon"], unit="D")
    return table[
        ["reference_date", "target", "horizon", "target_end_date", "location", "output_type", "output_type_id", "value"]
    ]


def fans(fit: Fit, days: int = 28) -> pd.DataFrame:
    """Return the median and the 50% and 95% intervals of cumulative and daily counts for each day ahead."""
    values = [
        np.quantile([paths[:, 1:], np.diff(paths).clip(0)], list(BANDS.values()), axis=1).transpose(1, 2, 0)
        for _, paths in fit.paths(days)
    ]
    index = pd.MultiIndex.from_product(
        [fit.cases.columns, ["cumulative", "daily"], fit.future_dates(days)[1:]], names=["region", "target", "date"]
    )
    return pd.DataFrame(np.reshape(values, (-1, len(BANDS))), index, list(BANDS)).reset_index()
