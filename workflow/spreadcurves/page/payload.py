"""The data that the page's script draws its tables and region charts from."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..cases.counts import counts_of
from ..results.forecasts import BANDS
from ..studies.study import Study

MOST_ROWS = 4000
_POINT_BUDGET = 120_000  # reported values in the whole page; a region's share also thins its curve


def _number(value: Any, digits: int = 4) -> Any:
    if pd.isna(value) or np.isinf(value):
        return None
    return round(value) if abs(value) >= 10**digits or value % 1 == 0 else float(f"{value:.{digits}g}")


def table_data(table: pd.DataFrame) -> dict[str, Any]:
    """Return a table's columns and first rows, and how many rows it has."""
    shown = table.head(MOST_ROWS).dropna(axis=1, how="all").drop(columns="simulated", errors="ignore")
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


def region_data(tables: Mapping[str, pd.DataFrame], study: Study) -> dict[str, Any]:
    """Return the first date, and each region's series as rows of a day number and values."""
    cases, fans = tables["cases"], tables["forecast"]
    origin, last, count = cases["date"].min(), cases["date"].max(), cases["region"].nunique()
    points = int(np.clip(_POINT_BUDGET // count, 30, 400))
    regions: dict[str, dict[str, Any]] = {
        name: {"name": name} for name in tables["regions"].query("status == 'fitted'")["region"]
    }

    def add(key: str, table: pd.DataFrame, columns: list[str], most: int) -> None:
        values = np.column_stack([(table["date"] - origin).dt.days, table[columns]])
        for name, rows in table.groupby("region").indices.items():
            chosen = rows[np.unique(np.linspace(0, len(rows) - 1, most).round().astype(int))]
            if name in regions:
                regions[name][key] = [[_number(value, 2) for value in row] for row in values[chosen].tolist()]

    rates = counts_of(cases).daily_rates().unstack().rename("daily")
    cases = cases.dropna(subset="cumulative").join(rates, on=["region", "date"]).reset_index(drop=True)
    recent = cases[cases["date"] > last - pd.Timedelta(days=min(56, points))]
    add("reported", cases, ["cumulative"], points)
    add("recent", recent, ["cumulative", "daily"], points)
    for target, rows in fans[fans["model"] == study.forecast_model].groupby("target"):
        add(str(target), rows, list(BANDS), points // 4)
    if "trajectories" in tables:
        add("curve", tables["trajectories"], ["lower", "mean", "upper"], points * 2 // 3)
        flat = tables["flat_times"][tables["flat_times"]["kind"] == study.flat_time]
        for name, *row in flat[["region", "threshold", "mean", "lower", "upper", "share_undefined"]].itertuples(
            index=False
        ):
            regions.get(name, {}).setdefault("flat", []).append([None if pd.isna(value) else value for value in row])
    return {"origin": f"{origin:%Y-%m-%d}", "flatKind": study.flat_time, "regions": list(regions.values())}
