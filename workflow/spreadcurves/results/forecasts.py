"""A fit's forecasts as tables, from one set of paths: fan charts' bands, the next periods, and a hubverse layout."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array, quantiles_of
from ..cases.regions import national_total
from ..models.inputs.steps import in_steps
from ..models.interface import observed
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
    """A new count is always taken within each path, before any quantile."""

    fans: pd.DataFrame  # cumulative and daily counts on each day
    hubverse: pd.DataFrame  # the total at the end of each week, and the week's new count
    next: pd.DataFrame  # new counts in the next four weeks, or longer periods


def forecast_tables(fit: Fit, days: int = 28, outcome: str = "cases") -> Forecasts:
    """Simulate once, to these days or to the end of the next four periods."""
    last, step, bands = fit.cases.index[-1], fit.counts.period.step, list(BANDS.values())
    ends = np.array([0, *((step.shift(last, ahead) - last).days for ahead in range(1, _STEPS + 1))])
    latest = _latest(fit)
    fans, weeks, steps, together = [], [], {}, 0.0
    for region, paths in fit.paths(max(days, int(ends[-1]))):
        shown, new = paths[:, : days + 1], np.diff(paths[:, ends]).clip(0)
        fans.append([quantiles_of(values, bands) for values in (shown[:, 1:], np.diff(shown).clip(0))])
        weeks.append([quantiles_of(values, HUB_LEVELS) for values in (shown[:, 7::7], np.diff(shown[:, ::7]).clip(0))])
        steps[region], together = _next_rows(new, latest[region]), together + new
    if (
        len(latest) > 1
        and fit.counts.kind != "rates"
        and not national_total(fit.cases.max())
        and ALL_REGIONS not in steps
    ):
        steps[ALL_REGIONS] = _next_rows(np.asarray(together), latest.sum())

    index = pd.MultiIndex.from_product(
        [list(steps), last + pd.to_timedelta(ends[1:], unit="D")], names=["region", "date"]
    )
    coming = pd.DataFrame(
        np.concatenate(list(steps.values())), index, [*BANDS, "latest", "chance_of_rise"]
    ).reset_index()
    index = pd.MultiIndex.from_product(
        [fit.cases.columns, ["cumulative", "daily"], fit.future_dates(days)[1:]], names=["region", "target", "date"]
    )
    by_day = pd.DataFrame(np.reshape(fans, (-1, len(BANDS))), index, list(BANDS)).reset_index()
    return Forecasts(by_day, _hubverse(fit, np.array(weeks), outcome), coming)


def _latest(fit: Fit) -> pd.Series:
    """Return the last known step's counts. Steps are all of one length, which months are not."""
    steps, last = in_steps(observed(fit.counts)), fit.cases.index[-1]
    days = (last - fit.counts.period.step.shift(last, -1)).days
    return pd.DataFrame(steps.values, columns=fit.cases.columns).ffill().iloc[-1] * days / steps.length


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
