"""Forecast one of a hub's rounds from what it may see."""

import warnings
from dataclasses import replace

import pandas as pd

from ...cases.counts import Counts
from ...errors import DataWarning, InputError
from ...files import PathLike
from ...hubs.calendar import periods_of
from ...hubs.submission import make_submission
from ...hubs.submission_files import store_submission
from ...hubs.tasks import Round, read_rounds
from ...models.fitting import fit
from ...models.inputs.extras import Extras
from ...models.posterior import Fit
from ...models.registry import MODELS
from ..data.fit_inputs import inputs_checksum, require_as_planned
from ..data.known_data import Reported, known_extras, training_data
from ..source_files import digest
from ..study import Study
from .plan import RoundsPlan


def data_of(one: Round, reported: Reported, study: Study) -> tuple[Counts, Extras] | None:
    """Return the data of the newest version before the round's date; None if there are too few."""
    known = reported.before(pd.Timestamp(one.date))
    if known is None or len(known.counts.dates) < MODELS[study.forecast_model].fewest_dates:
        return None
    last_date = known.counts.dates[-1]
    return training_data(known, study.selection, last_date), known_extras(known, last_date, study.weights)


def round_inputs(one: Round, target: str, shift: int, counts: Counts, extras: Extras) -> str:
    """Return a checksum of a round's data and of what it asks for."""
    return inputs_checksum(counts, None, extras, _asked(one, target, shift))


def _asked(one: Round, target: str, shift: int) -> list[object]:
    """Return what a round asks for, without the dates of other rounds, which a hub adds week by week."""
    asked: list[object] = [one.date, target]
    for task in one.tasks:
        dated = one.column, one.end_column(task)
        asked.append(replace(task, ids={name: ids for name, ids in task.ids.items() if name not in dated}))
        asked.append(periods_of(one, task, task.targets[0], shift))
    return asked


def fit_round(one: Round, reported: Reported, study: Study) -> tuple[Fit, Extras]:
    """Fit the study's forecast model to what the round may see."""
    data = data_of(one, reported, study)
    if data is None:
        raise InputError(f"The data no longer reach back to the round of {one.date}. Run again.")
    counts, extras = data
    seed = int(digest(study.seed, one.date), 16)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)
        result = fit(counts, model=study.forecast_model, seed=seed, threads=1, **vars(extras), **vars(study.sampling))
    return result, extras


def store_round(
    name: str, plan: RoundsPlan, reported: Reported, study: Study, table: PathLike, notes: PathLike
) -> None:
    """Forecast a round of the plan, and write its rows and its notes."""
    hub = study.required_hub()
    one = read_rounds(hub.folder)[name]
    result, extras = fit_round(one, reported, study)
    submission = make_submission(result, extras, one, plan.target, plan.shift, hub)
    inputs = round_inputs(one, plan.target, plan.shift, result.counts, extras)
    require_as_planned(inputs, plan.inputs.get(name, ""), f"the round {name}")
    store_submission(submission, one, table, notes)
