"""What really followed a fit's last date, beside what each model expected."""

from collections.abc import Mapping

import pandas as pd

from ..models.posterior import Fit
from ..results.forecasts import forecast_tables

DAYS = 56


def hindsight(fits: Mapping[str, Fit], later: pd.DataFrame) -> pd.DataFrame:
    """Return each model's cumulative forecast with the `actual` total.

    The later file also revised the past. `actual` therefore adds only its new cases since the fit's last
    date to the total that the fit knew; `revision` is how much the later file differs on that date.
    """
    parts = []
    for label, fit in fits.items():
        date, known = fit.cases.index[-1], fit.cases.ffill().iloc[-1]
        revised = later.reindex(columns=known.index).ffill()
        revision = (revised.asof(date, subset=[]) - known).rename("revision")
        actual = (revised - revision).stack().rename("actual").rename_axis(["date", "region"])
        table = forecast_tables(fit, DAYS).fans.query("target == 'cumulative'").drop(columns="target")
        table.insert(0, "model", label)
        table = table.join(actual, on=["date", "region"]).join(revision, on="region").dropna(subset="actual")
        parts.append(
            table.assign(
                horizon=(table["date"] - date).dt.days,
                within_interval=table["actual"].between(table["lower"], table["upper"]),
            )
        )
    return pd.concat(parts, ignore_index=True)
