"""NOAA's Global Summary of the Day: one file a station and year, in US units."""

import csv
import io

import pandas as pd

from ...downloads.fetch import DownloadError
from ...files import PathLike
from ..indicators import Indicator
from .session import Session, tidy

_MISSING = {"PRCP": 99.99} | dict.fromkeys(("WDSP", "VISIB", "GUST", "MXSPD", "SNDP"), 999.9)
_OTHERS_MISSING = 9999.9
_FEWEST_DAYS_A_MONTH = 10


def read_stations(path: PathLike) -> dict[str, str]:
    """Return the station of each country's capital, by ISO3 code."""
    with open(path, encoding="utf-8", newline="") as stream:
        return {row["iso3"]: row["station"] for row in csv.DictReader(stream, delimiter="\t")}


def fetch(indicator: Indicator, session: Session) -> pd.DataFrame:
    """Average the daily values over the filter's MONTHS. A country without a station or a file has no row.

    Months that span the new year, such as 12-2, count for the year in which they end.
    """
    months = [int(month) for month in indicator.filters.get("MONTHS", "1-12").split("-")]
    length, rows = (months[-1] - months[0]) % 12 + 1, []
    years = range(indicator.first_year, indicator.last_year + 1)
    files = range(years.start - 1, years.stop) if months[0] > months[-1] else years
    for code, station in session.stations.items():
        values = {day: value for year in files for day, value in _days(session, station, year, indicator.code).items()}
        for year in years:
            end = pd.Timestamp(year, months[-1], 1) + pd.DateOffset(months=1)
            start = end - pd.DateOffset(months=length)
            own = [value for day, value in values.items() if start <= day < end]
            if len(own) >= _FEWEST_DAYS_A_MONTH * length:
                rows.append((code, year, sum(own) / len(own)))
    if session.stations and not session.replies:
        raise DownloadError(f"{session.base}: no station has a file for these years (404)")
    return tidy(rows)


def _days(session: Session, station: str, year: int, column: str) -> dict[pd.Timestamp, float]:
    """Return a year's known values; none if the station has no file for it."""
    try:
        table = pd.read_csv(io.StringIO(session.text(f"{year}/{station}.csv")), dtype=str)
    except DownloadError as error:
        if error.status == 404:
            return {}
        raise
    values = table[column].astype(float).set_axis(pd.to_datetime(table["DATE"], format="%Y-%m-%d"))
    return dict(values[values != _MISSING.get(column, _OTHERS_MISSING)].dropna().items())
