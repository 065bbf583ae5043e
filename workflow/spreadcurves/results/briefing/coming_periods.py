"""The coming periods of every outcome and place as tables: their quantiles, and the chance of passing a threshold."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array, quantiles_of
from ...models.forecasts.horizon import Horizon
from ...models.inputs.steps import latest_step
from ...models.posterior import Fit
from ...settings import BANDS
from .sums import Sampled, Sums
from .thresholds import Thresholds

ALERT_COLUMNS = ["threshold", "chance", "chance_by", "likely_date"]
_UNLIKELY = 0.05  # with a smaller chance of passing at all, no date is given
Rows = dict[tuple[str, str], Array]  # by outcome and place, shaped (dates, columns)


class ComingPeriods(NamedTuple):
    """Periods, regions and outcomes are added up within each draw, before any quantile is taken."""

    next: pd.DataFrame  # by week, or longer period
    next_by_period: pd.DataFrame  # by day where the data are daily; otherwise the same periods
    alerts: pd.DataFrame


def coming_periods(fits: Mapping[str, Fit], steps: int, sums: Sums, thresholds: Thresholds) -> ComingPeriods:
    """Summarise one model's fits, one for each outcome. Every table has the columns outcome, region and date."""
    counts = next(iter(fits.values())).counts
    horizon, bands = Horizon.of_steps(counts, steps), list(BANDS.values())
    latest = sums.of_values({name: latest_step(fit.expected).to_frame(0).T for name, fit in fits.items()})
    levels = {name: thresholds.on(name, horizon.dates) for name in thresholds.outcomes}
    by_step: Rows = {}
    by_period: Rows = {}
    alerts: Rows = {}
    for outcome, place, samples in sums.of_samples({name: _sampled(fit, steps) for name, fit in fits.items()}):
        in_steps = horizon.by_step(samples, sums.are_rates[outcome])
        by_step[outcome, place] = _with_chance_of_rise(in_steps, latest[outcome].at[0, place])
        by_period[outcome, place] = quantiles_of(samples, bands)
        if outcome in levels and levels[outcome][place].notna().any():
            alerts[outcome, place] = _alert(samples, levels[outcome][place].to_numpy())

    order = list(sums.parts)
    alert_table = _table(alerts, horizon.dates, ALERT_COLUMNS, order)
    alert_table["likely_date"] = alert_table["likely_date"].map(pd.Series(horizon.dates)).astype("datetime64[s]")
    return ComingPeriods(
        _table(by_step, horizon.step_dates, [*BANDS, "latest", "chance_of_rise"], order),
        _table(by_period, horizon.dates, list(BANDS), order),
        alert_table.dropna(subset="threshold"),
    )


def _sampled(fit: Fit, steps: int) -> Sampled:
    by_region = fit.samples_by_region(Horizon.of_steps(fit.counts, steps))
    return Sampled(list(fit.counts.regions), (samples.clip(0) for _, samples in by_region), fit.past_errors())


def chances_of_passing(samples: Array, threshold: Array) -> tuple[Array, Array]:
    """Return the chance of being above the threshold in each period, and of having been so in any up to it."""
    above = samples > threshold
    return above.mean(axis=0), np.logical_or.accumulate(above, axis=1).mean(axis=0)


def _alert(samples: Array, threshold: Array) -> Array:
    """The likely date, as a position, is that on which the threshold is most often passed first."""
    chance, chance_by = chances_of_passing(samples, threshold)
    likely = np.diff(chance_by, prepend=0.0).argmax() if chance_by[-1] >= _UNLIKELY else np.nan
    return np.column_stack([threshold, chance, chance_by, np.full(len(chance), likely)])


def _with_chance_of_rise(samples: Array, latest: float) -> Array:
    """A tie, as among zeros, is no rise."""
    steps = samples.shape[1]
    chance = np.full(steps, np.nan) if np.isnan(latest) else (samples > latest).mean(axis=0)
    return np.column_stack([quantiles_of(samples, list(BANDS.values())), np.full(steps, latest), chance])


def _table(rows: Rows, dates: pd.DatetimeIndex, columns: list[str], outcomes: list[str]) -> pd.DataFrame:
    keys = sorted(rows, key=lambda key: outcomes.index(key[0]))
    labels = pd.DataFrame(keys, columns=["outcome", "region"]).merge(dates.to_frame(index=False), how="cross")
    return labels.join(pd.DataFrame(np.reshape([rows[key] for key in keys], (-1, len(columns))), columns=columns))
