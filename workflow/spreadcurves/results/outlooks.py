"""A fit's outlook as tables: the quantiles of its sums, and the bands of its path through the window."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..arrays import quantiles_of
from ..cases.counts import Counts
from ..models.forecasts.outlook import OUTLOOK_COLUMNS, Calendar, Summed, outlook_rows
from ..models.inputs.seasons import Window
from ..models.posterior import Fit
from ..settings import BANDS


class Outlook(NamedTuple):
    """Both by region."""

    outlook: pd.DataFrame
    outlook_paths: pd.DataFrame  # by period; for daily data, the mean day of each week


def outlook_tables(fit: Fit, window: Window, gamma: float, levels: Sequence[float]) -> Outlook:
    """Return `Fit.outlook` with dates spelt out and the window stated, and the bands ahead."""
    calendar, last = Calendar(fit.expected, window), fit.cases.index[-1]
    width = 7 if calendar.daily else 1
    future = np.flatnonzero(calendar.ends[1:] > 0)
    ahead = future[: len(future) // width * width].reshape(-1, width)
    rows, bands = [], []
    for region, values, summed in fit.in_window(calendar, gamma):
        rows += outlook_rows(region, summed, levels)
        bands.append(quantiles_of(values[:, ahead].mean(axis=2), list(BANDS.values())))

    table = pd.DataFrame(rows, columns=OUTLOOK_COLUMNS)
    table["date"] = last + pd.to_timedelta(table["value"].where(table["quantity"].isin(Summed._fields[2:])), unit="D")
    dates = last + pd.to_timedelta(calendar.ends[1:][ahead[:, width // 2]], unit="D")
    index = pd.MultiIndex.from_product([fit.cases.columns, dates], names=["region", "date"])
    paths = pd.DataFrame(np.concatenate(bands), index, list(BANDS)).reset_index()
    return Outlook(table.assign(start=window.start, end=window.end, reason=window.reason), paths)


def with_what_followed(outlook: pd.DataFrame, last_date: pd.Timestamp, later: Counts, gamma: float) -> pd.DataFrame:
    """Return each model's median and 95% interval for each sum, beside what a later file shows of the same window."""
    calendar = Calendar(later, Window(*outlook[["start", "end", "reason"]].iloc[0]))
    lag = (later.dates[-1] - last_date).days
    actual = {
        (region, quantity): value[0] + (lag if quantity in Summed._fields[2:] else 0)
        for region in outlook["region"].unique()
        if region in later.regions
        for quantity, value in calendar.summed(region, calendar.joined(region), gamma)._asdict().items()
    }
    bounds = {0.025: "lower", 0.5: "median", 0.975: "upper"}
    rows = outlook[outlook["quantile"].isin(bounds)]
    table = rows.pivot(index=["quantity", "region", "model"], columns="quantile", values="value").rename(columns=bounds)
    table = table.rename_axis(columns=None).reset_index()
    table["actual"] = [actual.get(key, np.nan) for key in zip(table["region"], table["quantity"], strict=True)]
    return table.dropna(subset="actual").assign(
        within_interval=lambda rows: rows["actual"].between(rows["lower"], rows["upper"])
    )
