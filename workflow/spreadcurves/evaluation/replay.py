"""Score replayed rounds beside every model in the hub's folder, against the newest version of the data."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..cases.regions import national_total
from ..errors import InputError
from ..hubs.blending import blend
from ..hubs.calendar import periods_of, read_forecasts
from ..hubs.derived_targets import is_peak, peak_dates
from ..hubs.folder import blended_files, model_files
from ..hubs.reading import JOIN, series_of
from ..hubs.settings import Hub
from ..hubs.tasks import Round
from ..hubs.validation import as_text
from ..studies.data.known_data import Reported
from ..studies.rounds.plan import RoundsPlan
from .ranking import SCORES, TASK, relative_skill
from .scoring import score


class Replay(NamedTuple):
    """Every forecast's scores, and their means with the ratios to the hub's ensemble and baseline.

    The rows of `skill` by `peak` are for the height of the season's peak.
    """

    scores: pd.DataFrame
    skill: pd.DataFrame


def score_replay(
    ours: Mapping[str, str], rounds: Mapping[str, Round], plan: RoundsPlan, targets: Mapping[str, Reported], hub: Hub
) -> Replay:
    """Score our files, given by round, and the hub's for the same rounds. Each table ends with a column `target`."""
    asked = {target: _unseen_periods(rounds, list(ours), plan, target) for target in plan.shifts}
    truth = {target: targets[target].counts.values.stack().dropna().rename("observed") for target in asked}
    weekly: dict[str, list[pd.DataFrame]] = {target: [] for target in asked}
    peaks: dict[str, list[pd.DataFrame]] = {target: [] for target in asked}
    for model, name, path, table in _submissions(ours, rounds, hub):
        for target in (target for target in asked if name in asked[target]):
            rows = _quantiles(table, path, rounds[name], target).merge(asked[target][name])
            weekly[target].append(_score(rows, truth[target]).assign(model=model))
            of_peaks = _peak_scores(table, path, rounds[name], target, truth[target])
            peaks[target] += [scores.assign(model=model) for scores in of_peaks]
    roles = {hub.model_id: "ours"} | ({_blend_name(hub): "blend"} if hub.blend else {})
    scores, skill = [], []
    for target, parts in weekly.items():
        own = pd.concat([part for part in parts if len(part)] or [pd.DataFrame(columns=["model"])], ignore_index=True)
        if (own["model"] == hub.model_id).any():
            scores.append(own[["model", *TASK, "observed", "median", *SCORES]].assign(target=target))
            skill.append(_target_skill(scores[-1], peaks[target], targets[target], roles).assign(target=target))
    if not scores:
        raise InputError(
            "No forecast could be scored: that needs quantiles, and data that show what followed. Set `rounds` to "
            "earlier ones."
        )
    return Replay(pd.concat(scores, ignore_index=True), pd.concat(skill, ignore_index=True))


def _blend_name(hub: Hub) -> str:
    return f"{hub.model_id} + {Path(str(hub.blend)).name}"


def _submissions(
    ours: Mapping[str, str], rounds: Mapping[str, Round], hub: Hub
) -> Iterator[tuple[str, str, Path, pd.DataFrame]]:
    """Yield model, round, path and table: ours, the blend, the model in it, and each of the hub's."""
    in_the_hub, blended = model_files(hub.folder, list(ours)), blended_files(hub, list(ours))
    for name, path in ours.items():
        table = read_forecasts(Path(path))
        yield hub.model_id, name, Path(path), table
        if other := blended.get(name):
            theirs = read_forecasts(other)
            yield _blend_name(hub), name, other, blend(as_text(table), theirs, other, rounds[name], hub.blend_weight)[0]
            if not any(map(other.samefile, in_the_hub)):
                yield str(hub.blend), name, other, theirs
    for file in in_the_hub:
        model, name = file.parent.name, file.stem.removesuffix(f"-{file.parent.name}")
        yield f"{model} (as submitted)" if model == hub.model_id else model, name, file, read_forecasts(file)


def _target_skill(
    scores: pd.DataFrame, peaks: list[pd.DataFrame], reported: Reported, roles: Mapping[str, str]
) -> pd.DataFrame:
    sizes = reported.counts.new().sum() if reported.population is None else reported.population
    total = None if reported.counts.are_rates else national_total(sizes)
    skill = relative_skill(scores, total, roles)
    if not peaks:
        return skill
    of_peaks = relative_skill(pd.concat(peaks, ignore_index=True), total, roles).query("by == 'all'")
    return pd.concat([skill, of_peaks.assign(by="peak")], ignore_index=True)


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


def _periods(one: Round, name: str, shift: int) -> pd.DataFrame:
    """Return a round's periods: how its files name each, and its horizon and last day."""
    task, target = one.of_target(name)
    rows = [
        {"period": str(next(iter(ids.values()))), "horizon": int(ids.get(task.horizon or "", position)), "date": end}
        for position, (ids, end) in enumerate(periods_of(one, task, target, shift))
    ]
    return pd.DataFrame(rows, columns=["period", "horizon", "date"]).assign(reference_date=pd.Timestamp(one.date))


def _unseen_periods(
    rounds: Mapping[str, Round], names: list[str], plan: RoundsPlan, target: str
) -> dict[str, pd.DataFrame]:
    """Return the periods of each round that forecast the target, at the horizons that mostly lay after the data."""
    last_dates = {name: plan.last_dates[name][target] for name in names if target in plan.last_dates[name]}
    asked = {name: _periods(rounds[name], target, plan.shifts[target]) for name in last_dates}
    if not asked:
        return {}
    rows = pd.concat(table.assign(unseen=table["date"] > last_dates[name]) for name, table in asked.items())
    share = rows.groupby("horizon")["unseen"].mean()
    return {name: table[table["horizon"].map(share) > 0.5] for name, table in asked.items()}


def _quantiles(table: pd.DataFrame, path: Path, one: Round, name: str) -> pd.DataFrame:
    task, target = one.of_target(name)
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
