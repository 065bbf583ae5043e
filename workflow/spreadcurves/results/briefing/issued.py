"""Every forecast as it was issued, in results/<study>/issued. A file there is written once, and never touched again."""

import datetime
import hashlib
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from ... import tables
from ...errors import InputError, warn
from ...settings import BANDS

COLUMNS = ["issued", "reference_date", "model", "outcome", "region", "date", *BANDS, "latest", "measure"]
_ALERTS = "alerts"  # the subfolder of the alerts that went with each


def issue(forecast: pd.DataFrame, alerts: pd.DataFrame, folder: Path) -> Path:
    """Keep a forecast and its alerts, unless the very same are kept already. Return the forecast's file."""
    digest = hashlib.sha256((forecast.to_csv() + alerts.to_csv()).encode()).hexdigest()[:8]
    path = folder / f"{forecast['reference_date'].iloc[0]:%Y-%m-%d}-{digest}.csv"
    if not path.exists():
        now = f"{datetime.datetime.now(datetime.UTC):%Y-%m-%dT%H:%M:%SZ}"
        if len(alerts):
            tables.write(alerts, folder / _ALERTS / path.name)
        tables.write(forecast.assign(issued=now)[["issued", *forecast]], path)
    return path


def issued_before(newest: Path) -> pd.DataFrame:
    """Return the other forecasts in the same folder, the oldest first.

    `chance_by` is that of having passed the threshold by each date, where there was one.
    """
    parts = list(_read_all(path for path in sorted(newest.parent.glob("*.csv")) if path != newest))
    if not parts:
        return pd.DataFrame(columns=[*COLUMNS, "chance_by"])
    return pd.concat(parts).sort_values(["reference_date", "issued"], kind="stable", ignore_index=True)


def _read_all(paths: Iterator[Path]) -> Iterator[pd.DataFrame]:
    for path in paths:
        try:
            forecast, alerts = tables.read(path)[COLUMNS], path.parent / _ALERTS / path.name
            forecast = forecast.astype(dict.fromkeys([*BANDS, "latest"], float))
            if alerts.exists():
                forecast = forecast.merge(tables.read(alerts)[["outcome", "region", "date", "chance_by"]], how="left")
            yield forecast.reindex(columns=[*COLUMNS, "chance_by"])
        except (InputError, KeyError, ValueError):
            warn(f"{path} is damaged or is no issued forecast, so it is not scored. Restore it, or move it elsewhere.")
