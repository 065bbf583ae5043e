"""What a briefing's sums and alerts were worth on the file's own past, and how its issued forecasts did."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array, quantiles_of
from ..cases.counts import Counts
from ..models.forecasts.horizon import Horizon
from ..results.briefing.coming_periods import chances_of_passing
from ..results.briefing.sums import Sampled, Sums
from ..results.briefing.thresholds import Thresholds, by_period
from ..settings import BANDS, HUB_LEVELS
from ..studies.fits.backtest_files import load_batch
from ..studies.fits.plan import Plan
from .backtest import task_name
from .scoring import score
from .truth import new_that_followed

ALERT_FROM = 0.5  # the chance from which a forecast counts as an alert
ANY_PERIOD = "any"
_SUM_COLUMNS = [
    "outcome",
    "region",
    "reference_date",
    "date",
    "observed",
    "median",
    "wis",
    "coverage_50",
    "coverage_95",
]
_ALERT_COLUMNS = ["outcome", "region", "reference_date", "steps_ahead", "chance", "passed"]


class TrackRecord(NamedTuple):
    """Each past forecast of a sum or a group, and each past chance of passing a threshold; and both summed up."""

    scores_sums: pd.DataFrame
    skill_sums: pd.DataFrame
    scores_alerts: pd.DataFrame
    alert_record: pd.DataFrame


def track_record(
    paths: Iterable[str], plan: Plan, truth: Mapping[str, Counts], sums: Sums, thresholds: Thresholds
) -> TrackRecord:
    """Rebuild the briefing of each earlier date from its stored samples, and score it."""
    counts, steps, of_sums, of_alerts = next(iter(truth.values())), plan.record_steps, [], []
    values = sums.of_values({name: by_period(own) for name, own in truth.items()})
    for date, files in _by_date(paths, plan).items():
        horizon = Horizon.of_steps(counts.until(date), steps)
        dates, step_dates = horizon.dates, horizon.step_dates
        followed = sums.of_values(
            {name: new_that_followed(own, date).reindex(step_dates) for name, own in truth.items()}
        )
        levels = {name: thresholds.on(name, dates) for name in thresholds.outcomes}
        later = {name: values[name].reindex(dates) for name in levels}
        for outcome, place, samples in sums.of_samples({name: _stored(files[name], len(dates)) for name in truth}):
            if outcome not in truth or place in sums.groups_of(outcome):
                quantiles = quantiles_of(horizon.by_step(samples, sums.are_rates[outcome]), HUB_LEVELS)
                scores = score(quantiles, followed[outcome][place].to_numpy())
                rows = zip(step_dates, *(scores[name] for name in _SUM_COLUMNS[4:]), strict=True)
                of_sums += [(outcome, place, date, *row) for row in rows]
            if outcome in levels:
                threshold, observed = levels[outcome][place].to_numpy(), later[outcome][place].to_numpy()
                of_alerts += [(outcome, place, date, *row) for row in _alerts(samples, threshold, observed, steps)]
    scores_sums = pd.DataFrame(of_sums, columns=_SUM_COLUMNS).dropna(subset="observed")
    scores_alerts = pd.DataFrame(of_alerts, columns=_ALERT_COLUMNS)
    return TrackRecord(scores_sums, _coverage(scores_sums, sums), scores_alerts, alert_record(scores_alerts))


def _by_date(paths: Iterable[str], plan: Plan) -> dict[pd.Timestamp, dict[str, str]]:
    files: dict[pd.Timestamp, dict[str, str]] = {}
    for path in paths:
        task = plan.tasks[task_name(path)]
        files.setdefault(pd.Timestamp(task.date), {})[task.outcome] = path
    return files


def _stored(path: str, periods: int) -> Sampled:
    batch = load_batch(path)
    return Sampled(batch.regions.tolist(), batch.samples[:, :, :periods], batch.past_errors)


def _alerts(samples: Array, threshold: Array, observed: Array, steps: int) -> Iterator[tuple[str, float, bool]]:
    """Yield steps ahead, the chance and what happened. The whole horizon counts only once all of it is known."""
    chance, chance_by = chances_of_passing(samples, threshold)
    known, passed = ~np.isnan(observed + threshold), observed > threshold
    for period in np.flatnonzero(known):
        yield str(period * steps // len(known) + 1), chance[period], passed[period]
    if known.all():
        yield ANY_PERIOD, chance_by[-1], bool(passed.any())


def _coverage(scores: pd.DataFrame, sums: Sums) -> pd.DataFrame:
    """Each group has its own row. The regions of a sum share one."""
    place = scores["region"].mask(scores["region"].isin(sums.places.fitted), "each region")
    groups = scores.groupby([scores["outcome"], place], sort=False)
    table = groups[["wis", "coverage_50", "coverage_95"]].mean()
    table.insert(0, "forecasts", groups.size())
    return table.reset_index()


def alert_record(scores: pd.DataFrame) -> pd.DataFrame:
    """Return hits, misses, false alarms and Brier scores. The base rate is that of these very cases."""
    passed, alerted = scores["passed"].astype(bool), scores["chance"] >= ALERT_FROM
    cases = {
        "forecasts": 1,
        "passed": passed,
        "hits": alerted & passed,
        "misses": ~alerted & passed,
        "false_alarms": alerted & ~passed,
        "brier": (scores["chance"] - passed) ** 2,
    }
    table = pd.DataFrame(cases).groupby([scores["outcome"], scores["steps_ahead"]], sort=False).sum()
    base_rate = table["passed"] / table["forecasts"]
    table = table.assign(brier=table["brier"] / table["forecasts"], base_rate_brier=base_rate * (1 - base_rate))
    return table.reset_index()


def score_issued(issued: pd.DataFrame, truth: Mapping[str, Counts], sums: Sums) -> pd.DataFrame:
    """Return what followed each row, and the scores of its five quantiles. A row without an `outcome` gets none."""
    observed = pd.Series(np.nan, issued.index)
    first = next(iter(truth.values())).dates[0]
    for date, rows in issued[issued["reference_date"] >= first].groupby("reference_date"):
        followed = sums.of_values({name: new_that_followed(own, date) for name, own in truth.items()})
        for outcome, own in rows.groupby("outcome"):
            cells = pd.MultiIndex.from_frame(own[["date", "region"]])
            observed[own.index] = followed[outcome].stack().reindex(cells).to_numpy()
    scores = pd.DataFrame(score(issued[list(BANDS)].to_numpy(float), observed.to_numpy(), list(BANDS.values())))
    return scores[["observed", "wis", "coverage_50", "coverage_95"]].astype(float).where(observed.notna(), axis=0)
