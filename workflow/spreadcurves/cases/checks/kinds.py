"""Decide whether a file's values are totals or new counts, from their name and from how they move."""

import numpy as np
import pandas as pd

from ...errors import InputError, warn
from ..counts import mostly_whole
from ..options import ask, line
from ..periods import period_of
from ..vocabulary import says

_MANY_CHANGES = 50
_FALLS_OF_NEW_COUNTS = 0.25  # new counts fall in about half of their changes, and totals hardly ever
_SHORT_RISE = {"day": 21, "week": 26}  # periods for which new counts can go on rising
_RESET_REGIONS = 0.6
_RESET_LEAST = 20
_ROLLING_CORRELATION, _ENOUGH_REGIONS = -0.3, 300


def decide_kind(values: pd.DataFrame, name: str, given: str | None, published: str | None, source: str) -> str:
    """Return a value of `counts`, or ask for one.

    `name` is the value column's header with the measure's label, `given` the setting, and `published` what
    this publisher's files are known to hold.
    """
    place = f"{source}, {name!r}" if name else source
    if given:
        _check_setting(values, name, given, place)
        kind = "new" if given == "daily" else given
    elif published:
        kind = published
    elif says(name, "cumulative", "to date"):
        kind = _kind_of_totals(values, name, place, most_falls=0.25)
    elif _is_rolling(values, name):
        raise InputError(
            f"{place}: on daily rows, these look like sums of the last seven days, which must not be added up. "
            f"{ask('counts', 'rolling', 'new')} Better, set `value` to a column of daily counts."
        )
    elif says(name, "stock"):
        raise InputError(
            f"{place}: this looks like a number present on each date, neither new counts nor totals. To forecast it "
            f"as it stands, set `counts`, as in {line('counts', 'new')}."
        )
    else:
        kind = _kind_by_movement(values, name, place)
    return "rates" if kind == "new" and (says(name, "rate") or not mostly_whole(values)) else kind


def _changes(values: pd.DataFrame) -> tuple[int, int]:
    """Return how often the values fall, and how often they change."""
    steps = np.diff(values.ffill().to_numpy(), axis=0)
    falls = np.count_nonzero(steps < 0)
    return int(falls), int(falls + np.count_nonzero(steps > 0))


def _check_setting(values: pd.DataFrame, name: str, given: str, place: str) -> None:
    falls, moves = _changes(values)
    if given == "cumulative" and falls > max(3, _FALLS_OF_NEW_COUNTS * moves):
        warn(
            f"{place}: the totals fall in {falls:,} of their {moves:,} changes. Check that they are not "
            f"{line('counts', 'new')}."
        )
    elif given in ("new", "daily") and says(name, "cumulative") and not falls:
        warn(
            f"{place}: these never fall and are named as totals. Check that they are not "
            f"{line('counts', 'cumulative')}."
        )
    elif given in ("new", "daily") and _is_rolling(values, name):
        warn(f"{place}: these look like sums of the last seven days. If they are, set {line('counts', 'rolling')}.")


def _kind_by_movement(values: pd.DataFrame, name: str, place: str) -> str:
    falls, moves = _changes(values)
    period = period_of(values.index)
    long_enough = len(values) >= _SHORT_RISE.get(period.name, 12)
    if says(name, "new"):
        if long_enough and moves >= len(values) and not falls:
            warn(
                f"{place}: read as new counts, though they never fall. If they are totals, set "
                f"{line('counts', 'cumulative')}."
            )
        return "new"
    if moves >= _MANY_CHANGES and falls >= _FALLS_OF_NEW_COUNTS * moves:
        return "new"

    kind = _kind_of_totals(values, name, place, most_falls=0.25 if says(name, "total") else 0.1)
    steps = values.ffill().diff()
    fell_together = ((steps < 0).sum(axis=1) >= np.maximum(0.8 * steps.notna().sum(axis=1), 2)) & (values > 0).any(
        axis=1
    )
    if kind == "cumulative" and fell_together.any() and (not long_enough or period.days > 1):
        raise InputError(
            f"{place}: nearly every region falls on {fell_together.idxmax():%Y-%m-%d}, so these may be new counts, "
            f"not totals. {ask('counts', 'new', 'cumulative')}"
        )
    sizeable_falls = falls > 0.05 * moves and -steps.clip(upper=0).sum(axis=None) > 0.05 * steps.abs().sum(axis=None)
    plainly_totals = says(name, "total") and period.days == 1
    if kind == "cumulative" and (sizeable_falls or not long_enough) and not plainly_totals:
        why = (
            f"they fall in {falls:,} of {moves:,} changes"
            if sizeable_falls
            else "new counts can rise for this long too"
        )
        warn(f"{place}: read as totals, but {why}. {ask('counts', 'cumulative', 'new')}")
    return kind


def _kind_of_totals(values: pd.DataFrame, name: str, place: str, most_falls: float) -> str:
    """Return `to_date` for totals that restart each year, and `cumulative` for those that hardly ever fall."""
    restarts = resets(values)
    falls, moves = _changes(without_resets(values))
    if falls > max(1, most_falls * moves):
        first = (values.ffill().diff() < 0).any().idxmax()
        raise InputError(
            f"{place}: the counts fall in {falls:,} of their {moves:,} changes, first in {first}, so they may be new "
            f"cases, not totals. {ask('counts', 'new', 'cumulative')}"
        )
    if not len(restarts) or says(name, "to date"):
        return "to_date" if len(restarts) else "cumulative"
    problem = f"{place}: the totals reset on {restarts[0]:%Y-%m-%d}"
    if (restarts.month == 1).all() and says(name, "cumulative", "total"):
        warn(f"{problem}, and are read as running from each new year. {ask('counts', 'to_date', 'cumulative')}")
        return "to_date"
    if values.count(axis=1)[restarts[0]] > 1 or (restarts.month == 1).all():
        raise InputError(
            f"{problem}, as if they ran from the start of a year or season. "
            f"{ask('counts', 'to_date', 'cumulative', 'new')}"
        )
    warn(f"{problem}, which is read as a revision. If they restart there, set {line('counts', 'to_date')}.")
    return "cumulative"


def resets(totals: pd.DataFrame) -> pd.DatetimeIndex:
    """Return the dates on which most regions' totals fall by over half, and do not come straight back."""
    before = totals.ffill().shift()
    soon_after = totals[::-1].rolling(4, min_periods=1).max()[::-1]
    sizeable = (before >= _RESET_LEAST) & totals.notna()
    restarted = sizeable & (totals < before / 2) & (totals.shift(-1).fillna(0) < before)
    blank_days = (totals == 0).all(axis=1) & ((soon_after >= before) | (soon_after == 0)).all(axis=1)
    mostly = restarted.sum(axis=1) >= np.maximum(_RESET_REGIONS * sizeable.sum(axis=1), 1)
    mostly &= (totals < before).sum(axis=1) >= _RESET_REGIONS * ((before > 0) & totals.notna()).sum(axis=1)
    return totals.index[mostly & ~blank_days]


def without_resets(totals: pd.DataFrame) -> pd.DataFrame:
    """Add to each year's or season's totals what the earlier ones reached."""
    restarts = resets(totals)
    if not len(restarts):
        return totals
    seasons = restarts.searchsorted(totals.index, side="right")
    earlier = totals.groupby(seasons).last().fillna(0.0).cumsum().shift(fill_value=0.0)
    return totals + earlier.loc[seasons].to_numpy()


def _is_rolling(values: pd.DataFrame, name: str) -> bool:
    """A seven-day sum gains a day's count and loses it a week later, so its bends a week apart are opposed."""
    if period_of(values.index).days != 1 or len(values) < 2:
        return False
    if says(name, "rolling", "weekly") and not says(name, "average"):
        return True
    values = values.iloc[:, :: 1 + values.shape[1] // _ENOUGH_REGIONS]
    falls, moves = _changes(values)
    if len(values) < 35 or falls < 0.1 * moves or says(name, "average"):
        return False
    bends = np.sign(values.diff().diff())
    pairs = bends * bends.shift(7)
    return bool(pairs.count().sum() >= 100 and pairs.mean(axis=None) < _ROLLING_CORRELATION * 2 / np.pi)
