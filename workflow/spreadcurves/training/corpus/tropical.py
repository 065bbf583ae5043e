"""Readers of the corpus's tropical diseases and outbreaks. Each takes its source's files, and yields its panels."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from ...cases.cleaning.clean import clean
from ...cases.counts import Counts
from .panels import Panel, by_period, month_ends, nearest_saturdays, read_r, week_ends


def africa_meningitis(path: Path) -> Iterator[Panel]:
    """Weekly reports of the meningitis belt. Out of season the rows are monthly totals, and are left out."""
    rows = pd.read_csv(path, thousands=",")
    dates = nearest_saturdays(pd.to_datetime(rows["Date"], format="%m/%d/%y", errors="coerce") + pd.Timedelta(days=5))
    values = by_period(dates, rows["Country"].str.strip(), rows["Cases"]).values
    has_row = values.notna().any(axis=1)
    is_weekly = has_row.shift(1, fill_value=False) & has_row.shift(-1, fill_value=False)
    yield Panel("meningitis", "meningitis", Counts.of(values.where(is_weekly, axis=0), "new"))


def americas_zika(path: Path) -> Iterator[Panel]:
    """A first wave, by country and week."""
    rows = pd.read_csv(path)
    yield Panel("zika", "zika", by_period(nearest_saturdays(rows["date"]), rows["Country"], rows["number"]))


def caribbean_chikungunya(path: Path) -> Iterator[Panel]:
    """Suspected cases of a first wave, by country and week."""
    rows = pd.read_csv(path)
    counts = by_period(week_ends(rows["YEAR"], rows["WEEK"]), rows["COUNTRY"], rows["Week_Sus_Cases"])
    yield Panel("chikungunya", "chikungunya", counts)


def dacca_cholera(path: Path) -> Iterator[Panel]:
    """Monthly deaths in one district."""
    (rows,) = read_r(path).values()
    yield Panel("deaths", "cholera", by_period(month_ends(rows["Year"], rows["Month"]), "Dacca", rows["Dacca"]))


def yemen_cholera(path: Path) -> Iterator[Panel]:
    """Running totals by governorate, at uneven dates. The codes stay the same where the names do not."""
    rows = pd.read_csv(path, thousands=",", dtype={"COD Gov Pcode": str})
    totals = by_period(rows["Date"], rows["COD Gov Pcode"].fillna(rows["Governorate"]), rows["Cases"], "cumulative")
    yield Panel("cholera", "cholera", clean(totals, "standard"))


def congo_ebola(path: Path) -> Iterator[Panel]:
    """Running totals by health zone. The second row holds HXL tags."""
    rows = pd.read_csv(path, skiprows=[1]).dropna(subset="health_zone").query("report_date < '2020-05-01'")
    yield Panel(
        "ebola", "ebola", by_period(rows["report_date"], rows["health_zone"], rows["total_cases"], "cumulative")
    )


def india_malaria(*files: Path) -> Iterator[Panel]:
    """Two species in two cities, with rainfall as the predictor. Each city's cases come before its climate."""
    for cases, climate in zip(files[::2], files[1::2], strict=True):
        city, rows, weather = cases.stem.rpartition("_")[2], pd.read_csv(cases), pd.read_csv(climate)
        rain = by_period(_months(weather["time"]), city, weather["rain"], "rates")
        for species in rows.columns.intersection(["PF", "PV"]):
            yield Panel(
                f"{city}_{species.lower()}", "malaria", by_period(_months(rows["time"]), city, rows[species]), rain
            )


def _months(decimal_years: pd.Series) -> pd.DatetimeIndex:
    months = np.rint(12 * decimal_years).astype(int)
    return month_ends(months // 12, months % 12 + 1)


def city_dengue(*files: Path) -> Iterator[Panel]:
    """Weekly cases of one city in each file."""
    for path in files:
        rows, city = pd.read_csv(path), path.stem.partition("_")[0]
        dates = nearest_saturdays(pd.to_datetime(rows["week_start_date"]) + pd.Timedelta(days=6))
        yield Panel(city, "dengue", by_period(dates, city, rows["total_cases"]))


def puerto_rico_dengue(path: Path) -> Iterator[Panel]:
    """A line list, counted by week of onset."""
    (cases,) = read_r(path).values()
    weeks = cases["onset_week"].astype(int).value_counts()
    yield Panel("dengue", "dengue", by_period(pd.to_datetime(weeks.index + 6, unit="D"), "Puerto Rico", weeks))


def philippines_dengue(path: Path) -> Iterator[Panel]:
    """Weekly cases by province or city."""
    (rows,) = read_r(path).values()
    dates = nearest_saturdays(pd.to_datetime(rows["date"].astype(str), format="%m/%d/%Y"))
    yield Panel("dengue", "dengue", by_period(dates, rows["location"], rows["affected_and_infected"]))


def thailand_dengue(path: Path) -> Iterator[Panel]:
    """Monthly cases by province, with rainfall as the predictor."""
    rows = pd.read_csv(path)
    cases, rain = (
        by_period(rows["time_period"], rows["location"], rows[column], kind)
        for column, kind in (("disease_cases", "new"), ("rainfall", "rates"))
    )
    yield Panel("dengue", "dengue", cases, rain)
