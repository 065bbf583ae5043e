"""Forecast one of a hub's rounds from what it may see."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from ...cases.counts import Counts
from ...errors import DataWarning, InputError, counted
from ...files import PathLike
from ...hubs.calendar import last_day_seen, periods_of
from ...hubs.config_files import read_rounds
from ...hubs.submission import Submission, make_submission
from ...hubs.submission_files import store_submission
from ...hubs.target_rows import Forecast
from ...hubs.tasks import Round
from ...models.fitting import fit
from ...models.inputs.extras import Extras
from ...models.registry import MODELS
from ..data.fit_inputs import inputs_checksum, require_as_planned
from ..data.known_data import Reported, known_extras, training_data
from ..source_files import digest
from ..study import Study
from .plan import RoundsPlan


class Known(NamedTuple):
    """What a round may see of one target."""

    counts: Counts
    extras: Extras


def data_of(one: Round, target: str, shift: int, reported: Reported, study: Study) -> Known | None:
    """Return the data of the newest version that the round may see; None if there are too few."""
    known = reported.before(last_day_seen(one, target, shift) + pd.Timedelta(days=1))
    if known and one.last_data_date:
        revisions = None if known.revisions is None else known.revisions[known.revisions["date"] <= one.last_data_date]
        dates = known.counts.dates[known.counts.dates <= one.last_data_date]
        known = replace(known, counts=known.counts.on_dates(dates), revisions=revisions)
    if known is None or len(known.counts.dates) < MODELS[study.forecast_model].fewest_dates:
        return None
    last_date = known.counts.dates[-1]
    return Known(training_data(known, study.selection, last_date), known_extras(known, last_date, study.weights))


def round_inputs(one: Round, shifts: Mapping[str, int], known: Mapping[str, Known]) -> str:
    """Return a checksum of a round's data and of what it asks for."""
    return digest(
        *(inputs_checksum(own.counts, None, own.extras, _asked(one, name, shifts[name])) for name, own in known.items())
    )


def _asked(one: Round, target: str, shift: int) -> list[object]:
    """Return what a round asks for, without the dates of other rounds, which a hub adds week by week."""
    asked: list[object] = [one.date, target]
    for task in one.tasks:
        dated = one.column, one.end_column(task)
        asked.append(replace(task, ids={name: ids for name, ids in task.ids.items() if name not in dated}))
        asked.append(periods_of(one, task, task.targets[0], shift))
    return asked


def forecast_round(one: Round, shifts: Mapping[str, int], known: Mapping[str, Known], study: Study) -> Submission:
    """Fit the study's forecast model to each target. The notes begin with the data that each was given."""
    forecasts, seed = {}, int(digest(study.seed, one.date), 16)
    for name, (counts, extras) in known.items():
        with warnings.catch_warnings(action="ignore", category=DataWarning):  # the fit's notes say the same
            made = fit(counts, model=study.forecast_model, seed=seed, threads=1, **vars(extras), **vars(study.sampling))
        forecasts[name] = Forecast(made, extras, shifts[name])
    table, notes = make_submission(forecasts, one, study.required_hub())
    return Submission(table, [*(_account(one, name, shifts[name], own) for name, own in known.items()), *notes])


def _account(one: Round, name: str, shift: int, known: Known) -> str:
    (counts, extras), (task, target) = known, one.of_target(name)
    version = "in the hub's only version"
    if extras.revisions is not None:
        version = f"as last changed on {extras.revisions['as_of'].max():%Y-%m-%d}"
    periods = periods_of(one, task, target, shift)
    ids, end = next((period for period in periods if period[1] > counts.dates[-1]), periods[-1])
    horizon = f" Horizon {ids[task.horizon]} is the {target.time_unit} to {end:%Y-%m-%d}." if task.horizon else ""
    span = f"from {counts.dates[0]:%Y-%m-%d} to {counts.dates[-1]:%Y-%m-%d}"
    return f"{name}: {counted(len(counts.regions), 'series')} {span}, {version}.{horizon}"


def store_round(
    name: str, plan: RoundsPlan, targets: Mapping[str, Reported], study: Study, table: PathLike, notes: PathLike
) -> None:
    """Forecast a round of the plan, and write its rows and its notes."""
    one, known = read_rounds(study.required_hub().folder)[name], {}
    for target in plan.last_dates[name]:
        if (data := data_of(one, target, plan.shifts[target], targets[target], study)) is None:
            raise InputError(f"The data no longer reach back to the round of {one.date}. Run again.")
        known[target] = data
    submission = forecast_round(one, plan.shifts, known, study)
    require_as_planned(round_inputs(one, plan.shifts, known), plan.inputs.get(name, ""), f"the round {name}")
    store_submission(submission, one, table, notes)
