"""Which period a horizon means. tasks.json does not say, so the hub's own files do."""

from pathlib import Path
from typing import Any

import pandas as pd

from ..errors import InputError
from .config_files import read_rounds
from .folder import model_files, side_tables
from .settings import Hub
from .tasks import HubTask, Round, Target

_DAYS = {"day": 1, "week": 7}
_FILES_ASKED = 5
_FARTHEST = 35  # days ahead, for a hub that has target dates and no horizons


def read_forecasts(path: Path, rows: int | None = None) -> pd.DataFrame:
    """Return a table of the hub as text, with NaN for an empty cell."""
    try:
        if path.suffix in (".parquet", ".arrow"):
            table = (pd.read_parquet(path) if path.suffix == ".parquet" else pd.read_feather(path)).iloc[:rows]
            return table.astype(str).where(table.notna())
        return pd.read_csv(path, dtype=str, keep_default_na=False, na_values=[""], nrows=rows)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path} ({error}). Get it from the hub again, or remove it.") from None


def periods_of(one: Round, task: HubTask, target: Target, shift: int) -> list[tuple[dict[str, Any], pd.Timestamp]]:
    """Return the task ids and the last day of each period that a round takes."""
    date, column = pd.Timestamp(one.date), one.end_column(task)
    allowed = set(task.ids[column].values) if column else set()
    if not task.horizon:
        return [
            ({str(column): end}, pd.Timestamp(end))
            for end in sorted(allowed)
            if 0 <= (pd.Timestamp(end) - date).days <= _FARTHEST
        ]
    periods = []
    for horizon in sorted(task.ids[task.horizon].values, key=int):
        if target.time_unit in _DAYS:
            named = end = date + pd.Timedelta(days=shift + int(horizon) * _DAYS[target.time_unit])
        else:
            named = date + pd.Timedelta(days=shift) + pd.DateOffset(months=int(horizon))
            end = named + pd.offsets.MonthEnd(0)
        spellings = [text for text in (f"{end:%Y-%m-%d}", f"{named:%Y-%m-%d}", f"{end:%Y-%m}-01") if text in allowed]
        if not column:
            periods.append(({task.horizon: horizon}, end))
        elif spellings and (target.time_unit not in _DAYS or spellings[0] == f"{end:%Y-%m-%d}"):
            periods.append(({task.horizon: horizon, column: spellings[0]}, end))
    return periods


def horizon_shift(hub: Hub, rounds: dict[str, Round], name: str, last_date: pd.Timestamp) -> int:
    """Return the days from a round's date to the end of its horizon 0. `last_date` ends a period of the data.

    A calendar or a submission in the hub's folder settles it. So does a round's date that lies between two periods,
    since the hubverse counts horizons from there. Anything else would be a guess.
    """
    if hub.horizon_shift is not None:
        return hub.horizon_shift
    one, (task, target) = next((one, found) for one in reversed(rounds.values()) if (found := one.find(name)))
    if target.time_unit not in _DAYS or not task.horizon:
        return 0
    columns, unit = [one.column, task.horizon, one.end_column(task)], _DAYS[target.time_unit]
    if all(columns):
        submitted = model_files(hub.folder, list(read_rounds(hub.folder)))[-_FILES_ASKED:]
        shifts = [shift for path in [*side_tables(hub.folder), *submitted] for shift in _shifts(path, columns, unit)]
        if shifts:
            return int(pd.Series(shifts).mode().iloc[0])
    date = pd.Timestamp(one.date)
    into_period = (date - last_date).days % unit
    if into_period == 0 or (into_period == 1 and min(map(int, task.ids[task.horizon].values)) == 1):
        return -into_period
    choices = (-into_period - unit, -into_period, -into_period + unit)
    ends = (f"{date + pd.Timedelta(days=shift + unit):%Y-%m-%d}" for shift in choices)
    raise InputError(
        f"Nothing in {hub.folder} says which {target.time_unit} a horizon means. Look it up in the hub's README. For "
        f"the round of {one.date}, if horizon 1 "
        + "; ".join(f"ends on {end}, set `horizon_shift: {shift}`" for end, shift in zip(ends, choices, strict=True))
        + "."
    )


def last_day_seen(one: Round, name: str, shift: int) -> pd.Timestamp:
    """Return the last day on which a round's data may have been issued.

    That is the day before the round's date; or the date itself, if files are due later and all horizons lie after it.
    """
    date = pd.Timestamp(one.date)
    all_later = all(end > date for _, end in periods_of(one, *one.of_target(name), shift))
    last = date if one.due and one.due > one.date and all_later else date - pd.Timedelta(days=1)
    return max(last, pd.Timestamp(one.last_data_date or last))


def _shifts(path: Path, columns: list[str | None], unit: int) -> list[int]:
    try:
        rows = read_forecasts(path, 5000)[columns].replace("NA", None).dropna().drop_duplicates()
        first, horizon, last = (rows[column] for column in columns)
        return list((pd.to_datetime(last) - pd.to_datetime(first)).dt.days - unit * horizon.astype(float).astype(int))
    except (KeyError, ValueError):
        return []  # a table of something else
