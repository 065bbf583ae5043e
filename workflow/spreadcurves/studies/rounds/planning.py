"""List a hub's rounds, each named by a digest of all that decides its forecast."""

import pandas as pd

from ...cases.counts import Counts
from ...errors import InputError, warn
from ...files import sha256
from ...hubs.calendar import horizon_shift
from ...hubs.folder import chosen_rounds
from ...hubs.reading import places_file
from ...hubs.tasks import Round
from ...models.inputs.extras import Extras
from ..data.known_data import Reported
from ..source_files import ROUND_JOB, digest, source_checksum
from ..study import Study
from .plan import RoundsPlan
from .run_round import data_of, round_inputs

_STALE_DAYS = 28  # a round whose data end longer ago than this, or than two periods, is not replayed
_SHORT_DATA = 12


def plan_rounds(reported: Reported, study: Study) -> RoundsPlan:
    """Return the rounds that can be forecast."""
    hub = study.required_hub()
    target, rounds = chosen_rounds(hub)
    shift = horizon_shift(hub, rounds, target, reported.counts.dates[-1]) if rounds else 0
    settings = hub.trends, study.sampling, study.seed, source_checksum(study.forecast_model, ROUND_JOB)
    places = places_file(hub.folder, list(reported.counts.regions))  # it tells which location is the nation
    of_places = places and sha256(places)
    digests, last_dates, inputs, replayed = {}, {}, {}, []
    for name, one in rounds.items():
        if (data := data_of(one, reported, study)) is None:
            if name == hub.round:
                raise InputError(
                    f"The hub's data hold too little from before {one.date} to forecast it. Choose a later `round`."
                )
            continue
        counts, last_date = data[0], data[0].dates[-1]
        stale = (pd.Timestamp(one.date) - last_date).days > max(_STALE_DAYS, 2 * counts.period.days)
        if name == hub.round:
            _warn_of(one, counts, data[1], stale)
        elif stale:
            continue
        if hub.replays(one.date):
            replayed.append(name)
        inputs[name] = round_inputs(one, target, shift, *data)
        digests[name] = digest(inputs[name], of_places, *settings)
        last_dates[name] = f"{last_date:%Y-%m-%d}"
    if not digests:
        raise InputError(f"No round of {hub.folder} within `rounds` has recent data before it. Widen `rounds`.")
    return RoundsPlan(target, shift, digests, replayed, last_dates, inputs)


def _warn_of(one: Round, counts: Counts, extras: Extras, stale: bool) -> None:
    if stale:
        warn(
            f"The data end on {counts.dates[-1]:%Y-%m-%d}, long before the round of {one.date}. Update the "
            "hub's folder."
        )
    if len(counts.dates) < _SHORT_DATA and extras.history is None:
        warn(f"Only {len(counts.dates)} dates precede the round of {one.date}. Give older data as `history`.")
