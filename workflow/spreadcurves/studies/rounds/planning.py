"""List a hub's rounds, each named by a digest of all that decides its forecast."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from ...cases.counts import Counts
from ...errors import InputError, listing, warn
from ...files import sha256
from ...hubs.calendar import horizon_shift, last_day_seen
from ...hubs.derived_targets import is_level, rate_base
from ...hubs.folder import chosen_rounds
from ...hubs.reading import places_file
from ...hubs.settings import NEXT_ROUND
from ...hubs.tasks import Round
from ..data.known_data import Reported
from ..source_files import ROUND_JOB, digest, source_checksum
from ..study import Study
from .plan import RoundsPlan
from .run_round import Known, data_of, round_inputs

_STALE_STEPS = 2.5  # weeks, or longer periods: by default, older data stop a submission
_REPLAYED_DAYS = 28  # a replay passes over a round whose data end longer ago than this, or than two periods
_SAME_RATE = 0.01
_SHORT_DATA = 12


def plan_rounds(targets: Mapping[str, Reported], study: Study) -> RoundsPlan:
    """Return the rounds that can be forecast, given each target's data."""
    hub = study.required_hub()
    rounds = chosen_rounds(hub)
    asked = {name: reported for name, reported in targets.items() if any(one.find(name) for one in rounds.values())}
    asked = {name: reported for name, reported in asked.items() if not _follows_from_a_count(name, asked, rounds)}
    shifts = {name: horizon_shift(hub, rounds, name, reported.counts.dates[-1]) for name, reported in asked.items()}
    if hub.round == NEXT_ROUND:
        hub = replace(hub, round=_next_round(rounds, asked, shifts, study))
        rounds = chosen_rounds(hub)
    places = [places_file(hub.folder, list(reported.counts.regions)) for reported in asked.values()]
    code = source_checksum(study.forecast_model, ROUND_JOB)
    settings = [path and sha256(path) for path in places], hub.trends, study.sampling, study.seed, code
    plan = RoundsPlan(shifts, {}, [], {}, submitted=hub.round)
    for name, one in rounds.items():
        found = {
            target: data_of(one, target, shifts[target], asked[target], study) for target in asked if one.find(target)
        }
        known = {target: data for target, data in found.items() if data}
        if name == hub.round:
            _require_fresh_data(one, found, study)
        else:
            known = {target: data for target, data in known.items() if _is_recent(one, data.counts)}
        if not known:
            continue
        if hub.replays(one.date) or (name == hub.round and not hub.rounds):
            plan.replayed.append(name)
        plan.inputs[name] = round_inputs(one, shifts, known)
        plan.digests[name] = digest(plan.inputs[name], *settings)
        plan.last_dates[name] = {target: f"{data.counts.dates[-1]:%Y-%m-%d}" for target, data in known.items()}
    if not plan.digests:
        raise InputError(f"No round of {hub.folder} within `rounds` has recent data before it. Widen `rounds`.")
    return plan


def _follows_from_a_count(name: str, targets: Mapping[str, Reported], rounds: Mapping[str, Round]) -> bool:
    """Return whether a rate is another target's count per head. It is then forecast from that count's samples."""
    target = next(found[1] for one in rounds.values() if (found := one.find(name)))
    rates = targets[name].counts.values
    for other, reported in targets.items():
        if (
            other != name
            and is_level(target, other)
            and (people := rate_base(target))
            and reported.population is not None
        ):
            gaps = (reported.counts.values * people / reported.population - rates).abs()
            if gaps.count().sum() == rates.count().sum() and gaps.sum().sum() <= _SAME_RATE * rates.sum().sum():
                return True
    return False


def _next_round(
    rounds: Mapping[str, Round], targets: Mapping[str, Reported], shifts: Mapping[str, int], study: Study
) -> str:
    """Return the first round that may use the newest data. With `as_of`, the first after that day, or due on it."""
    newest = max(
        own.counts.dates[-1] if own.revisions is None else own.revisions["as_of"].max() for own in targets.values()
    )
    today = study.reading.as_of
    for name, one in rounds.items():
        seen = [last_day_seen(one, target, shift) for target, shift in shifts.items() if one.find(target)]
        if not seen:
            continue
        is_due_today = one.date == today and (one.due or "") >= one.date
        if (one.date > today or is_due_today) if today else max(seen) >= newest:
            return name
    after = f"`as_of`, {today}" if today else f"its newest data, of {newest:%Y-%m-%d}"
    raise InputError(
        f"The hub {study.required_hub().folder} has no round after {after}; its last is {list(rounds)[-1]}. Update its "
        "folder, or name a `round`."
    )


def _age(one: Round, counts: Counts) -> int:
    return int((pd.Timestamp(one.date) - counts.dates[-1]).days)


def _is_recent(one: Round, counts: Counts) -> bool:
    return _age(one, counts) <= max(_REPLAYED_DAYS, 2 * counts.period.days)


def _require_fresh_data(one: Round, found: Mapping[str, Known | None], study: Study) -> None:
    """Stop a submission whose data are too few or too old. Of all targets, one that has no data yet is passed over."""
    hub, lacking = study.required_hub(), [target for target, data in found.items() if data is None]
    if len(lacking) == len(found) or (lacking and not hub.all_targets):
        raise InputError(
            f"The hub's data hold too little of {listing(lacking or hub.targets)} from before {one.date} to forecast "
            "that round. Choose a later `round`."
        )
    for target, (counts, extras) in ((target, data) for target, data in found.items() if data):
        age, allowed = _age(one, counts), _STALE_STEPS * counts.period.step.days
        if age > (allowed if hub.stale_days is None else hub.stale_days):
            raise InputError(
                f"The data of {target} are stale: they end on {counts.dates[-1]:%Y-%m-%d}, {age} days before the round "
                f"of {one.date}. Update the hub's folder. To forecast from them anyway, set `stale_days: {age}`."
            )
        if len(counts.dates) < _SHORT_DATA and extras.history is None:
            warn(f"Only {len(counts.dates)} dates of {target} precede the round. Give older data as `history`.")
