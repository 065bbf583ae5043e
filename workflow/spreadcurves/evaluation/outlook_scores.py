"""Score outlooks from several dates through past seasons and waves, beside a rival's."""

import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..arrays import Array
from ..cases.counts import Counts
from ..models.fitting import fit
from ..models.forecasts.outlook import FLAT_SHARE, Calendar, Summed
from ..models.inputs.seasons import Window
from ..settings import HUB_LEVELS, Sampling
from ..studies.data.known_data import Reported, known_extras, training_data
from ..studies.study import Selection
from .outlook_sets import SEASONS, OutlookSet
from .scoring import score

_RULE_SD, _RULE_PATHS = 0.8, 1000
_RULE_YEARS = 10  # as many as the forecasters are given; older seasons would only mislead the rule
_ISSUE_DAYS = 5  # a versioned file has issued a period by this many days after its end
_EVERY_REGION = Selection(None, "standard")


def score_outlooks(
    reported: Reported, spec: OutlookSet, model: str, weights: str | None, sampling: Sampling
) -> pd.DataFrame:
    """Return one row for each date, region and quantity. `model` may be the rule from earlier seasons."""
    parts, dates = [], reported.counts.dates
    final = training_data(reported, _EVERY_REGION, dates[-1])
    for start, end in spec.windows:
        window = Window(pd.Timestamp(start), pd.Timestamp(end), "")
        truth = Calendar(final, window)
        for day in spec.days:
            date = window.start + pd.Timedelta(days=day)
            if reported.counts.by_period:
                date = dates[dates <= date][-1]
            known = (
                reported.before(date + pd.Timedelta(days=_ISSUE_DAYS)) if reported.revisions is not None else reported
            )
            known = known or reported
            date = min(date, known.counts.dates[-1])
            counts = training_data(known, _EVERY_REGION, date)
            if model == SEASONS:
                outlooks = from_earlier_seasons(counts, window)
            else:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    extras = vars(known_extras(known, date, weights))
                    result = fit(counts, model=model, threads=1, progress=lambda _: None, **extras, **vars(sampling))
                outlooks = result.summed(window, FLAT_SHARE)
            lag = (dates[-1] - date).days
            for region, summed in outlooks:
                rows = _score(summed, truth.summed(region, truth.joined(region), FLAT_SHARE), lag)
                parts.append(
                    rows.assign(reference_date=date, region=region, converged=model == SEASONS or result.converged)
                )
    return pd.concat(parts, ignore_index=True)


def _score(summed: Summed, actual: Summed, lag: int) -> pd.DataFrame:
    """`actual` counts its dates from a day that is `lag` days later."""
    observed = np.array(actual)[:, 0] + [0, 0, lag, lag]
    quantiles = np.quantile(summed, HUB_LEVELS, axis=1, method="inverted_cdf").T
    table = pd.DataFrame({"quantity": Summed._fields} | score(quantiles.round(6), observed.round(6)))
    return table.assign(log_wis=table["log_wis"].where(table.index < 2))


def from_earlier_seasons(counts: Counts, window: Window) -> Iterator[tuple[str, Summed]]:
    """A rule of thumb: what remains is log-normal around the mean log of what remained of earlier seasons at that date.

    Each path takes its shape from one of those seasons, which gives the rule a peak and a flat time.
    """
    calendar, new, rng = Calendar(counts, window), counts.new().fillna(0.0), np.random.default_rng(1)
    lags = np.rint(np.arange(1, len(new)) * 365.25 / counts.period.days).astype(int)
    firsts = len(new) - lags[lags <= len(new)][:_RULE_YEARS]
    for region in new:
        remained: Array = np.array([new[region].to_numpy()[first : first + calendar.periods_ahead] for first in firsts])
        sizes = np.expm1(rng.normal(np.log1p(remained.sum(axis=1)).mean(), _RULE_SD, _RULE_PATHS)).clip(0)
        shapes = (remained + 1e-9)[np.arange(_RULE_PATHS) % len(remained)]
        samples = sizes[:, None] * shapes / shapes.sum(axis=1, keepdims=True)
        yield region, calendar.summed(region, calendar.joined(region, samples), FLAT_SHARE)


def summarise_outlooks(scores: pd.DataFrame, rivals: dict[str, str]) -> pd.DataFrame:
    """Return each set's and model's mean scores; and their ratios to the rival's, of log WIS or of a date's error."""
    groups = scores.groupby(["set", "model", "quantity"], sort=False)
    table = groups[["log_wis", "absolute_error", "coverage_50", "coverage_95", "converged"]].mean()
    table.insert(0, "forecasts", groups.size())
    table = table.reset_index()
    loss = table["log_wis"].fillna(table["absolute_error"])
    of_rival = (
        loss.where(table["model"] == table["set"].map(rivals))
        .groupby([table["set"], table["quantity"]])
        .transform("max")
    )
    return table.assign(rival=table["set"].map(rivals), to_rival=loss / of_rival)
