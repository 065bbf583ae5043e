"""Score replayed rounds beside every model in the hub's folder, against the newest version of the data."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..cases.regions import national_total
from ..errors import InputError
from ..hubs.calendar import periods_of, read_forecasts
from ..hubs.derived_targets import is_peak, peak_dates
from ..hubs.folder import model_files
from ..hubs.reading import JOIN, series_of
from ..hubs.settings import Hub
from ..hubs.tasks import Round
from ..studies.data.known_data import Reported
from ..studies.rounds.plan import RoundsPlan
from .scoring import score

TASK = ["reference_date", "horizon", "location"]
HUB_MODELS = ("ensemble", "baseline")  # words in the names of the hub's own models
_SCORES = ["wis", "log_wis", "coverage_50", "coverage_95"]


class Replay(NamedTuple):
    """Every forecast's scores, and their means with the ratios to the hub's ensemble and baseline.

    The rows of `skill` by `peak` are for the height of the season's peak.
    """

    scores: pd.DataFrame
    skill: pd.DataFrame


def score_replay(
    ours: Mapping[str, str], rounds: Mapping[str, Round], plan: RoundsPlan, reported: Reported, hub: Hub
) -> Replay:
    """Score our files, given by round, and the hub's for the same rounds."""
    asked = _unseen({name: _asked(rounds[name], plan) for name in ours}, plan)
    counts = reported.counts
    truth = counts.values.stack().dropna().rename("observed")
    files = [(hub.model_id, name, Path(path)) for name, path in ours.items()]
    for path in model_files(hub.folder, list(ours)):
        model = path.parent.name
        files.append(
            (f"{model} (as submitted)" if model == hub.model_id else model, path.stem[: -len(model) - 1], path)
        )
    parts, peak_parts = [], []
    for model, name, path in files:
        table, one = read_forecasts(path), rounds[name]
        parts.append(_score(_quantiles(table, path, one, plan.target).merge(asked[name]), truth).assign(model=model))
        peak_parts += [scores.assign(model=model) for scores in _peak_scores(table, path, one, plan.target, truth)]
    scores = pd.concat(parts, ignore_index=True)
    if not (scores["model"] == hub.model_id).any():
        raise InputError("The data do not yet show what followed any of these rounds. Set `rounds` to earlier ones.")
    scores = scores[["model", *TASK, "observed", "median", *_SCORES]]
    sizes = counts.new().sum() if reported.population is None else reported.population
    total = None if counts.are_rates else national_total(sizes)
    skill = _skill(scores, total, hub.model_id)
    if peak_parts:
        peaks = _skill(pd.concat(peak_parts, ignore_index=True), total, hub.model_id).query("by == 'all'")
        skill = pd.concat([skill, peaks.assign(by="peak")], ignore_index=True)
    return Replay(scores, skill)


def _peak_scores(table: pd.DataFrame, path: Path, one: Round, name: str, truth: pd.Series) -> Iterator[pd.DataFrame]:
    """Yield a file's scores for the height of the peak, once the season is over."""
    dates, reported = pd.to_datetime(peak_dates(one)), truth.index.get_level_values("date")
    if not len(dates) or dates[-1] > reported.max():
        return
    heights = truth[reported.isin(dates)].groupby("region").max()
    for target in (target for task in one.tasks for target in task.targets if is_peak(target, name)):
        rows = _quantiles(table, path, one, target.name).assign(
            reference_date=pd.Timestamp(one.date), horizon=0, date=dates[-1]
        )
        if len(rows):
            yield _score(rows, pd.concat({dates[-1]: heights}))


def _asked(one: Round, plan: RoundsPlan) -> pd.DataFrame:
    """Return a round's periods: how its files name each, and its horizon and last day."""
    task, target = next((task, own) for task in one.tasks for own in task.targets if own.name == plan.target)
    rows = [
        {"period": str(next(iter(ids.values()))), "horizon": int(ids.get(task.horizon or "", position)), "date": end}
        for position, (ids, end) in enumerate(periods_of(one, task, target, plan.shift))
    ]
    return pd.DataFrame(rows, columns=["period", "horizon", "date"]).assign(reference_date=pd.Timestamp(one.date))


def _unseen(asked: dict[str, pd.DataFrame], plan: RoundsPlan) -> dict[str, pd.DataFrame]:
    """Keep the horizons that lie after the data in most rounds."""
    rows = pd.concat(table.assign(unseen=table["date"] > plan.last_dates[name]) for name, table in asked.items())
    share = rows.groupby("horizon")["unseen"].mean()
    return {name: table[table["horizon"].map(share) > 0.5] for name, table in asked.items()}


def _quantiles(table: pd.DataFrame, path: Path, one: Round, name: str) -> pd.DataFrame:
    task, target = next((task, own) for task in one.tasks for own in task.targets if own.name == name)
    series = series_of(one, name)
    strata, period = one.strata(task), task.horizon or one.end_column(task)
    try:
        for column, value in (target.keys | {"output_type": "quantile"}).items():
            table = table[table[column] == value]
        regions = {JOIN.join(map(str, ids.values())): region for region, ids in series.items()}
        spelt = table[strata[0]].str.cat(table[strata[1:]], sep=JOIN) if len(strata) > 1 else table[strata[0]]
        columns = {"location": spelt.map(regions), "period": table[period].str.removesuffix(".0") if period else ""}
        return pd.DataFrame(
            columns | {"level": table["output_type_id"].astype(float), "value": table["value"].astype(float)}
        ).dropna()
    except (KeyError, ValueError) as error:
        raise InputError(f"{path} is not a submission to this hub ({error!r}). Get it again, or remove it.") from None


def _score(rows: pd.DataFrame, truth: pd.Series) -> pd.DataFrame:
    """Return the scores of each task that has been observed, on the levels that the file gives for it."""
    rows = rows.join(truth, on=["date", "location"], how="inner").assign(level=lambda rows: rows["level"].round(6))
    tasks = rows.pivot_table(index=[*TASK, "observed"], columns="level", values="value")
    patterns, pattern_of_task = np.unique(tasks.notna(), axis=0, return_inverse=True)
    parts = []
    for number, has_level in enumerate(patterns):
        own = tasks.loc[pattern_of_task == number, has_level]
        scores = score(own.to_numpy(), own.index.get_level_values("observed").to_numpy(), list(own.columns))
        parts.append(pd.DataFrame(scores, own.index.droplevel("observed"), dtype=float))
    return pd.concat(parts).sort_index().reset_index() if parts else pd.DataFrame()


def _hub_models(scores: pd.DataFrame, ours: str) -> dict[str, str]:
    """Return the hub's baseline and its ensemble: of several, that of the baseline's team, then the busiest."""
    sizes = scores["model"][scores["model"] != ours].value_counts()
    found: dict[str, str] = {}
    for word in reversed(HUB_MODELS):
        team = found.get("baseline", "").split("-")[0]
        named = [model for model in sizes.index if word in model.lower()]
        if named:
            found[word] = max(
                named, key=lambda model: (model.split("-")[0] == team, model.lower().endswith(f"-{word}"), sizes[model])
            )
    return found


def _skill(scores: pd.DataFrame, total: str | None, ours: str) -> pd.DataFrame:
    """Each model is compared on the tasks that it shares with the hub's two. Only `location` has the national total."""
    hub_models = _hub_models(scores, ours)
    for word, model in hub_models.items():
        own = scores[scores["model"] == model].set_index(TASK)[["wis", "log_wis"]]
        scores = scores.join(own.add_prefix(f"{word}_"), on=TASK, how="inner")
    groupings = {
        "all": "all",
        "horizon": scores["horizon"],
        "date": scores["reference_date"].dt.strftime("%Y-%m-%d"),
        "location": scores["location"],
    }
    parts = []
    for by, group in groupings.items():
        rows = scores.assign(by=by, group=group)[(scores["location"] != total) | (by == "location")]
        groups = rows.groupby(["model", "by", "group"])
        means = groups.mean(numeric_only=True)
        table = means[_SCORES].copy()
        table.insert(0, "forecasts", groups.size())
        for word in HUB_MODELS:
            for name in ("wis", "log_wis"):
                table[f"{name}_to_{word}"] = (
                    means[name] / means[f"{word}_{name}"].replace(0, np.nan) if word in hub_models else np.nan
                )
        parts.append(table.reset_index().astype({"group": str}))
    skill = pd.concat(parts, ignore_index=True)
    roles = {model: word for word, model in hub_models.items()} | {ours: "ours"}
    return skill.assign(role=skill["model"].map(roles))
