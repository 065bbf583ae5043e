"""The data that the page's script draws its tables and charts from."""

from typing import Any

import numpy as np
import pandas as pd

from ..results.briefing.thresholds import by_period
from ..settings import BANDS
from .answers import RISE_STEP, direction
from .since_last_issue import last_issue
from .study_results import Results
from .trust import doubts
from .wording import as_reported, chance, spelt

MOST_ROWS = 4000
_POINT_BUDGET = 360_000  # reported values in the whole page; a region's share also thins its curve
_RECENT_PERIODS, _RECENT_DAYS = 30, 84
_OFTEN_CONSTANT = ("level", "share_undefined", "set", "kind", "of", "replicates", "relative_sd")
_INTERVAL = ["lower", "median", "upper"]
Series = dict[str, dict[str, Any]]  # by place


def table_data(table: pd.DataFrame) -> dict[str, Any]:
    """Return a table's columns and first rows, and how many rows it has. The script rounds, after it has sorted."""
    shown = table.head(MOST_ROWS).dropna(axis=1, how="all").drop(columns="simulated", errors="ignore")
    if len(table) > 3:  # a column of one value says nothing
        shown = shown.drop(columns=[name for name in _OFTEN_CONSTANT if name in shown and table[name].nunique() == 1])
    columns: list[list[Any]] = []
    for _, column in shown.items():
        if pd.api.types.is_bool_dtype(column):
            columns.append(["yes" if value else "no" for value in column])
        elif pd.api.types.is_numeric_dtype(column):
            columns.append(_numbers(column, 7))
        else:
            columns.append(column.astype(str).astype(object).where(column.notna(), None).tolist())
    return {"columns": list(shown.columns), "rows": list(zip(*columns, strict=True)), "total": len(table)}


def _numbers(values: Any, digits: int = 4) -> list[Any]:
    """Return an array as lists, to so many significant digits but with whole numbers whole."""
    values = np.asarray(values, dtype=float)
    with np.errstate(divide="ignore", invalid="ignore"):
        scale = 10.0 ** np.nan_to_num(digits - 1 - np.floor(np.log10(np.abs(values))), posinf=0).clip(0, 15)
        rounded = np.round(values * scale) / scale
        whole = np.nan_to_num(rounded).clip(-1e18, 1e18).astype(np.int64).astype(object)
        cells = np.where(rounded % 1 == 0, whole, rounded)
    cells[~np.isfinite(values)] = None
    return list(cells.tolist())


def briefing_data(results: Results) -> dict[str, Any]:
    """Return the places, and each outcome's series for each. A date is a number of days after the data's last."""
    study, counts, people = results.study, results.counts, results.sums.population()
    forecast = results.tables["next"]["region"].unique()
    groups = [place for place in forecast if place not in results.places.fitted]
    places, regions = [*groups, *results.by_size], set(results.regions())
    points = int(np.clip(_POINT_BUDGET // (len(places) * len(results.outcomes)), 60, 1500))
    values = results.sums.of_values({name: by_period(cases) for name, cases in results.cases.items()})
    nowcasts = _nowcasts(results)
    return {
        "title": study.title,
        "simulated": study.simulated,
        "lastDate": f"{results.last_date:%Y-%m-%d}",
        "step": results.step,
        "period": counts.period.drawn,
        "riseStep": RISE_STEP,
        "daily": counts.period.days < 7,
        "flatKind": study.flat_time,
        "places": [
            {
                "id": place,
                "name": results.places.name(place),
                "people": people.get(place),
                "isSum": place not in regions,
            }
            for place in places
        ],
        "outcomes": [_outcome(results, name, values[name], nowcasts[name], points) for name in results.outcomes],
    }


def _nowcasts(results: Results) -> dict[str, pd.DataFrame]:
    """Return each outcome's and sum's nowcast. That of a sum or a group is the sum of the medians, with no interval."""
    rows = {name: results.rows("nowcast", name) for name in results.outcomes}
    dates = pd.DatetimeIndex(results.tables["nowcast"]["date"].unique(), name="date").sort_values()
    medians = {
        name: rows[name].pivot(index="date", columns="region", values="median").combine_first(own.new().reindex(dates))
        for name, own in results.cases.items()
    }
    for name, table in results.sums.of_values(medians).items():
        totals = table.drop(columns=results.cases[name].regions) if name in results.cases else table
        added = totals.rename_axis(index="date", columns="region").stack().dropna().rename("median").reset_index()
        rows[name] = pd.concat([rows[name], added.assign(lower=added["median"], upper=added["median"])])
    return rows


def _outcome(
    results: Results, outcome: str, values: pd.DataFrame, nowcast: pd.DataFrame, points: int
) -> dict[str, Any]:
    coming, are_rates = results.rows("next", outcome), results.sums.are_rates[outcome]
    series: Series = {place: {} for place in coming["region"].unique()}
    reported = _reported(results, values[list(series)], points)
    for key, table in reported.items():
        for place, own in zip(table, _numbers(table.T), strict=True):
            series[place][key] = own

    def add(key: str, table: pd.DataFrame, columns: list[str], most: int = 4000, digits: int = 4) -> None:
        """Give each place its rows, as the day and these columns; at most so many, evenly spaced."""
        if table.empty:
            return
        rows = _numbers(np.column_stack([_days(results, table["date"]), table[columns]]), digits)
        for place, positions in table.groupby("region").indices.items():
            kept = np.unique(np.linspace(0, len(positions) - 1, min(most, len(positions))).round().astype(int))
            series.get(str(place), {})[key] = [rows[position] for position in positions[kept]]

    add("next", coming, [*BANDS, "latest", "chance_of_rise"], digits=7)
    add("nowcast", nowcast, _INTERVAL)
    add("alerts", results.rows("alerts", outcome), ["threshold", "chance", "chance_by"])
    add("outlook", results.rows("outlook_paths", outcome), list(BANDS), points // 12)
    add("issued", last_issue(results, outcome), _INTERVAL)
    if results.counts.period.days < 7:
        add("daily", results.rows("next_by_period", outcome), list(BANDS))
    if len(past := results.rows("scores_new", outcome)):
        past = past[past["reference_date"].isin(np.unique(past["reference_date"])[-max(points // 60, 2) :])]
        add("past", past.assign(made=_days(results, past["reference_date"])), [*_INTERVAL, "made"])
    if "trajectories" in results.tables:
        add("curve", results.tables["trajectories"], ["lower", "mean", "upper"], points // 6)
        _add_flat_times(series, results)
    _add_words(series, coming, results.rows("alerts", outcome))
    for place, reasons in doubts(results, outcome).items():
        series.get(place, {})["doubts"] = reasons
    return {
        "name": results.study.name_of(outcome),
        "title": results.title(outcome),
        "unit": results.title(outcome) if are_rates else f"{results.study.outcome} a {results.counts.period.drawn}",
        "areRates": are_rates,
        "home": results.home(outcome),
        "days": {key: _numbers(_days(results, table.index), 7) for key, table in reported.items()},
        "series": list(series.items()),
    }


def _days(results: Results, dates: Any) -> Any:
    return (dates - results.last_date) / pd.Timedelta(days=1)


def _reported(results: Results, values: pd.DataFrame, points: int) -> dict[str, pd.DataFrame]:
    """Return the recent periods as they are, the whole history in so many points, and the totals that a curve fits."""
    recent = values.iloc[-_RECENT_PERIODS:]
    if results.counts.period.days < 7:
        recent = values.loc[results.last_date - pd.Timedelta(days=min(_RECENT_DAYS, points // 2)) :]
    periods_to_a_point = -(-len(values) // points)
    point = (np.arange(len(values)) - len(values)) // periods_to_a_point
    history = values.groupby(point).mean().set_axis(values.index.to_series().groupby(point).mean())
    if not results.study.main_model:
        return {"recent": recent, "history": history}
    apart = -(-len(values) // min(points // 3, 300))
    return {"recent": recent, "history": history, "totals": results.counts.totals.iloc[::-apart].iloc[::-1]}


def _add_words(series: Series, coming: pd.DataFrame, alerts: pd.DataFrame) -> None:
    """Add the cells of the tables, spelt as the first screen's sentences spell them."""
    for row in coming.itertuples():
        median, lower, upper = spelt(row.median, row.lower, row.upper)
        rise = "" if pd.isna(row.chance_of_rise) else chance(row.chance_of_rise)
        words = [median, f"{lower} to {upper}", rise, direction(row.median, row.latest, row.chance_of_rise)]
        series[row.region].setdefault("nextWords", []).append(words)
        series[row.region]["latest"] = "" if pd.isna(row.latest) else as_reported(row.latest)
    for row in alerts.itertuples():
        words = [as_reported(row.threshold), chance(row.chance), chance(row.chance_by)]
        series[row.region].setdefault("alertWords", []).append(words)


def _add_flat_times(series: Series, results: Results) -> None:
    flat = results.tables["flat_times"]
    flat = flat[(flat["kind"] == results.study.flat_time) & (flat["share_undefined"] < 0.95)]
    for region, *row in flat[["region", "threshold", "mean", "lower", "upper", "share_undefined"]].to_numpy():
        series.get(region, {}).setdefault("flat", []).append([None if pd.isna(value) else value for value in row])
