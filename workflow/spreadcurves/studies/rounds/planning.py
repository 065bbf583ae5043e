"""What each round may see, and its fit."""

import warnings
from dataclasses import replace

import pandas as pd

from ...cases.counts import Counts
from ...errors import DataWarning, InputError, warn
from ...hubs.calendar import horizon_shift, periods_of
from ...hubs.folder import chosen_rounds
from ...hubs.tasks import Round
from ...models.checksums import counts_checksum, extras_checksums
from ...models.fitting import fit
from ...models.inputs.extras import Extras
from ...models.posterior import Fit
from ...models.registry import MODELS
from ..data.known_data import Reported, known_extras, training_data
from ..source_files import source_checksum
from ..study import Study
from .plan import RoundsPlan, digest

_STALE_DAYS = 28  # a round whose data end longer ago than this, or than two periods, is not replayed
_SHORT_DATA = 12


def data_of(one: Round, reported: Reported, study: Study) -> tuple[Counts, Extras] | None:
    """Return the data of the newest version before the round's date; None if there are too few."""
    known = reported.before(pd.Timestamp(one.date))
    if known is None or len(known.counts.totals) < MODELS[study.forecast_model].fewest_dates:
        return None
    last_date = known.counts.totals.index[-1]
    return training_data(known, study.selection, last_date), known_extras(known, last_date, study.weights)


def plan_rounds(reported: Reported, study: Study, code: str) -> RoundsPlan:
    """Return the rounds that can be forecast. `code` is a checksum of what turns a fit into a submission."""
    hub = study.required_hub()
    target, rounds = chosen_rounds(hub)
    totals = reported.counts.totals
    shift = horizon_shift(hub, rounds, target, totals.index[-1]) if rounds else 0
    settings = shift, hub.trends, study.forecast_model, study.sampling, study.seed, code
    digests, last_dates, replayed = {}, {}, []
    for name, one in rounds.items():
        if (data := data_of(one, reported, study)) is None:
            if name == hub.round:
                raise InputError(
                    f"The hub's data hold too little from before {one.date} to forecast it. Choose a later `round`."
                )
            continue
        counts, last_date = data[0], data[0].totals.index[-1]
        stale = (pd.Timestamp(one.date) - last_date).days > max(_STALE_DAYS, 2 * counts.period.days)
        if name == hub.round:
            _warn_of(one, counts, data[1], stale)
        elif stale:
            continue
        if hub.replays(one.date):
            replayed.append(name)
        decisive = _asked(one, target, shift), counts_checksum(counts), extras_checksums(data[1])
        digests[name] = digest(*decisive, *settings, source_checksum(study.forecast_model))
        last_dates[name] = f"{last_date:%Y-%m-%d}"
    if not digests:
        raise InputError(f"No round of {hub.folder} within `rounds` has recent data before it. Widen `rounds`.")
    return RoundsPlan(target, shift, digests, replayed, last_dates)


def _warn_of(one: Round, counts: Counts, extras: Extras, stale: bool) -> None:
    if stale:
        warn(
            f"The data end on {counts.totals.index[-1]:%Y-%m-%d}, long before the round of {one.date}. Update the "
            "hub's folder."
        )
    if len(counts.totals) < _SHORT_DATA and extras.history is None:
        warn(f"Only {len(counts.totals)} dates precede the round of {one.date}. Give older data as `history`.")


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
