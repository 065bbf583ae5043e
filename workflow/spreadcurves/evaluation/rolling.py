"""Score a study's stored forecasts from many dates, beside the baseline's."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..models.registry import REFERENCE, SEASONAL_REFERENCE
from ..settings import HUB_LEVELS
from ..studies.data.known_data import Reported
from ..studies.fits.backtest_files import load_batch
from ..studies.fits.plan import Plan
from .backtest import task_name
from .scoring import score
from .truth import new_that_followed, settled, totals_that_followed

_FORECAST = ["reference_date", "horizon", "region"]


class Evaluation(NamedTuple):
    """Every forecast's scores, their sums relative to the baseline, and each level's observed frequency."""

    scores: pd.DataFrame
    skill: pd.DataFrame
    calibration: pd.DataFrame


def evaluate(paths: Iterable[str], plan: Plan, reported: Reported, new: bool = False) -> Evaluation:
    """Score stored forecasts of totals, or of new counts, against the counts as reported, once those have settled.

    Where a region has no report on a horizon's day, its latest since the previous horizon stands in.
    """
    parts, below, truth = [], [], settled(reported)
    for path in paths:
        task, batch = plan.tasks[task_name(path)], load_batch(path)
        date = pd.Timestamp(task.date)
        later = new_that_followed(truth, date) if new else totals_that_followed(truth, reported, date)
        later, forecasts = later[batch.regions].to_numpy(), batch.new if new else batch.quantiles
        for start, horizon in zip([0, *plan.horizons], plan.horizons, strict=False):
            if horizon > len(later):
                break
            known = ~np.isnan(later[start:horizon])
            region = np.flatnonzero(known.any(axis=0))
            day = horizon - 1 - known[::-1, region].argmax(axis=0)
            quantiles, observed = forecasts[region, day], later[day, region]
            identity = {
                "model": task.label,
                "reference_date": date,
                "horizon": horizon,
                "region": batch.regions[region],
            }
            scores = score(quantiles, observed) | {"converged": batch.checks[0, 2] > 0}
            if new:
                bounds = quantiles[:, HUB_LEVELS.index(0.025)], quantiles[:, HUB_LEVELS.index(0.975)]
                scores |= {"date": date + pd.to_timedelta(day + 1, unit="D"), "lower": bounds[0], "upper": bounds[1]}
            parts.append(pd.DataFrame(identity | scores))
            below.append((observed[:, None] < quantiles) + 0.5 * (observed[:, None] == quantiles))
    scores = pd.concat(parts, ignore_index=True)
    frequency = (
        pd.DataFrame(np.concatenate(below), columns=pd.Index(HUB_LEVELS, name="quantile"))
        .groupby(scores["model"], sort=False)
        .mean()
    )
    return Evaluation(scores, relative_skill(scores), frequency.stack().rename("observed_below").reset_index())


def relative_skill(scores: pd.DataFrame) -> pd.DataFrame:
    """Return each model's mean scores, and its summed scores over the baseline's, overall and in groups.

    A ratio is of the forecasts that both made. `relative_wis_seasonal` is to the seasonal baseline, if that was run.
    `converged` says whether every fit behind a row did.
    """
    ratios = {f"relative_{name}": (name, REFERENCE) for name in ("wis", "log_wis", "absolute_error")}
    if (scores["model"] == SEASONAL_REFERENCE).any():
        ratios["relative_wis_seasonal"] = "wis", SEASONAL_REFERENCE
    ours, theirs = pd.DataFrame(index=scores.index), pd.DataFrame(index=scores.index)
    for column, (name, reference) in ratios.items():
        of_reference = scores.loc[scores["model"] == reference, [*_FORECAST, name]]
        theirs[column] = scores[_FORECAST].merge(of_reference, how="left")[name].to_numpy()
        ours[column] = scores[name].where(theirs[column].notna())
    groupings = {
        "all": "all",
        "horizon": scores["horizon"],
        "date": scores["reference_date"].dt.strftime("%Y-%m-%d"),
        "region": scores["region"],
    }
    parts = []
    for by, group in groupings.items():
        keys = [column for _, column in scores[["model"]].assign(by=by, group=group).items()]
        groups = scores.groupby(keys, sort=False)
        table = groups[["wis", "log_wis", "absolute_error", "coverage_50", "coverage_95"]].mean()
        table.insert(0, "forecasts", groups.size())
        relative = ours.groupby(keys, sort=False).sum() / theirs.groupby(keys, sort=False).sum().replace(0, np.nan)
        converged = groups["converged"].all()
        parts.append(table.join(relative).assign(converged=converged).reset_index().astype({"group": str}))
    return pd.concat(parts, ignore_index=True)
