"""Which period a horizon means. tasks.json does not say, so the hub's own files do."""

from pathlib import Path
from typing import Any

import pandas as pd

from ..errors import InputError, warn
from .folder import model_files, side_tables
from .settings import Hub
from .tasks import HubTask, Round, Target

_DAYS = {"day": 1, "week": 7}
_FILES_ASKED = 5
_FARTHEST = 35  # days ahead, for a hub that has target dates and no horizons


def read_forecasts(path: Path, rows: int | None = None) -> pd.DataFrame:
    """Return a table of the hub as text, with NaN for an empty cell."""
    try:
        if path.suffix == ".parquet":
            table = pd.read_parquet(path).iloc[:rows]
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
    """Return the days from a round's date to the end of its horizon 0. `last_date` ends a period of the data."""
    if hub.horizon_shift is not None:
        return hub.horizon_shift
    one, (task, target) = next((one, found) for one in rounds.values() if (found := one.find(name)))
    if target.time_unit not in _DAYS:
        return 0
    columns, unit = [one.column, task.horizon, one.end_column(task)], _DAYS[target.time_unit]
    if all(columns):
        submitted = model_files(hub.folder, list(rounds))[:_FILES_ASKED]
        shifts = [shift for path in [*side_tables(hub.folder), *submitted] for shift in _shifts(path, columns, unit)]
        if shifts:
            return int(pd.Series(shifts).mode().iloc[0])
    since_period_end = (pd.Timestamp(one.date) - last_date).days % unit
    if since_period_end:
        warn(
            f"Nothing in {hub.folder} says which {target.time_unit} a horizon means, so horizon 1 is taken for the one "
            f"that ends {since_period_end} days before the round. If it is a later one, set `horizon_shift: "
            f"{-since_period_end}`."
        )
        return -since_period_end - unit
    return 0


def _shifts(path: Path, columns: list[str | None], unit: int) -> list[int]:
    try:
        rows = read_forecasts(path, 5000)[columns].replace("NA", None).dropna().drop_duplicates()
        first, horizon, last = (rows[column] for column in columns)
        return list((pd.to_datetime(last) - pd.to_datetime(first)).dt.days - unit * horizon.astype(float).astype(int))
    except (KeyError, ValueError):
        return []  # a table of something else
