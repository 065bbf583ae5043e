"""The data that the page's script draws its tables and region charts from."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..cases.counts import Counts
from ..cases.regions import display_names
from ..settings import BANDS
from ..studies.study import Study
from .answers import RISE_STEP

MOST_ROWS = 4000
_POINT_BUDGET = 360_000  # reported values in the whole page; a region's share also thins its curve
_RECENT_PERIODS, _RECENT_DAYS = 30, 84
_OFTEN_CONSTANT = ("level", "share_undefined", "set", "kind", "of", "replicates", "relative_sd")


def _number(value: Any, digits: int = 4) -> Any:
    if pd.isna(value) or np.isinf(value):
        return None
    return round(value) if abs(value) >= 10**digits or value % 1 == 0 else float(f"{value:.{digits}g}")


def table_data(table: pd.DataFrame) -> dict[str, Any]:
    """Return a table's columns and first rows, and how many rows it has."""
    shown = table.head(MOST_ROWS).dropna(axis=1, how="all").drop(columns="simulated", errors="ignore")
    if len(table) > 3:  # a column of one value says nothing
        shown = shown.drop(columns=[name for name in _OFTEN_CONSTANT if name in shown and table[name].nunique() == 1])
    columns: list[list[Any]] = []
    for _, column in shown.items():
        if pd.api.types.is_bool_dtype(column):
            columns.append(["yes" if value else "no" for value in column])
        elif pd.api.types.is_numeric_dtype(column):
            columns.append([_number(value) for value in column])
        else:
            columns.append(
                [None if pd.isna(value) else text for value, text in zip(column, column.astype(str), strict=True)]
            )
    return {"columns": list(shown.columns), "rows": list(zip(*columns, strict=True)), "total": len(table)}


def _rows(values: Any) -> list[Any]:
    """Return an array as lists, to three significant digits but with whole numbers whole."""
    values = np.asarray(values, dtype=float)
    with np.errstate(divide="ignore", invalid="ignore"):
        scale = 10.0 ** np.nan_to_num(2 - np.floor(np.log10(np.abs(values))), posinf=0).clip(0, 12)
    rounded = np.round(values * scale) / scale
    cells = np.where(
        rounded % 1 == 0, np.nan_to_num(rounded).clip(-1e18, 1e18).astype(np.int64).astype(object), rounded
    )
    cells[~np.isfinite(values)] = None
    return list(cells.tolist())


def region_data(tables: Mapping[str, pd.DataFrame], study: Study, cases: Counts) -> dict[str, Any]:
    """Return each region's series. Days count from `origin`, and the reported values share theirs across regions."""
    origin, names, daily = cases.dates[0], display_names(tables["regions"]), cases.period.days < 7
    points = int(np.clip(_POINT_BUDGET // len(cases.regions), 60, 1500))
    order = tables["regions"].query("status == 'fitted'")["region"]
    regions: dict[str, dict[str, Any]] = {
        region: {"name": names[region]} for region in order if region in cases.regions
    }

    new = cases.per_period()
    recent = (
        new.iloc[-_RECENT_PERIODS:]
        if not daily
        else new.loc[new.index[-1] - pd.Timedelta(days=min(_RECENT_DAYS, points // 2)) :]
    )
    merged = -(-len(new) // points)  # periods to a point of the whole history
    block = (np.arange(len(new)) - len(new)) // merged
    series = {
        "recent": recent,
        "history": new.groupby(block).mean().set_axis(new.index.to_series().groupby(block).mean()),
    }
    if study.main_model:
        series["reported"] = cases.totals.iloc[::-1].iloc[:: -(-len(new) // min(points // 3, 300))].iloc[::-1]
    for key, table in series.items():
        for region, values in zip(regions, _rows(table[list(regions)].T), strict=True):
            regions[region][key] = values

    def add(key: str, table: pd.DataFrame, columns: list[str], most: int = 400) -> None:
        values = np.column_stack([(table["date"] - origin).dt.days, table[columns]])
        for region, rows in table.groupby("region").indices.items():
            if region in regions:
                regions[region][key] = _rows(
                    values[rows[np.unique(np.linspace(0, len(rows) - 1, most).round().astype(int))]]
                )

    def of_forecaster(name: str) -> pd.DataFrame:
        return tables[name][tables[name]["model"] == study.forecast_model]

    add("next", of_forecaster("next"), [*BANDS, "latest", "chance_of_rise"])
    if len(tables["nowcast"]):
        add("nowcast", tables["nowcast"], ["lower", "median", "upper"])
    if daily:
        add("daily", of_forecaster("forecast").query("target == 'daily'"), list(BANDS), points // 8)
    add("outlook", of_forecaster("outlook_paths"), list(BANDS), points // 12)
    if "scores_new" in tables:
        past = of_forecaster("scores_new")
        past = past[past["reference_date"].isin(np.unique(past["reference_date"])[-max(points // 60, 2) :])]
        past = past.assign(made=(past["reference_date"] - origin).dt.days)
        add("past", past, ["lower", "median", "upper", "made"])
    if "trajectories" in tables:
        add("curve", tables["trajectories"], ["lower", "mean", "upper"], points // 6)
        flat = tables["flat_times"].query("kind == @study.flat_time and share_undefined < 0.95")
        for region, *row in flat[["region", "threshold", "mean", "lower", "upper", "share_undefined"]].itertuples(
            index=False
        ):
            regions.get(region, {}).setdefault("flat", []).append([None if pd.isna(value) else value for value in row])
    return {
        "origin": f"{origin:%Y-%m-%d}",
        "days": {key: _rows((table.index - origin) / pd.Timedelta(days=1)) for key, table in series.items()},
        "step": cases.period.step.name,
        "riseStep": RISE_STEP,
        "daily": daily,
        "daysAdded": 7 if daily and not cases.are_rates else 1,  # in a value of `next`
        "flatKind": study.flat_time,
        "regions": list(regions.values()),
    }
