"""NOAA's Global Summary of the Day: one file a station and year, in degrees Fahrenheit."""

import csv
import io

import pandas as pd

from ...downloads.fetch import DownloadError
from ...files import PathLike
from ..indicators import Indicator
from .session import Session, tidy

_MISSING = 9999.9
_FEWEST_DAYS_A_MONTH = 10


def read_stations(path: PathLike) -> dict[str, str]:
    """Return the station of each country's capital, by ISO3 code."""
    with open(path, encoding="utf-8", newline="") as stream:
        return {row["iso3"]: row["station"] for row in csv.DictReader(stream, delimiter="\t")}


def fetch(indicator: Indicator, session: Session) -> pd.DataFrame:
    """Average the daily values over the filter's MONTHS. A country without a station or a file has no row."""
    months = [int(month) for month in indicator.filters.get("MONTHS", "1-12").split("-")]
    rows = []
    for code in session.stations:
        for year in range(indicator.first_year, indicator.last_year + 1):
            try:
                days = pd.read_csv(io.StringIO(session.text(f"{year}/{session.stations[code]}.csv")), dtype=str)
            except DownloadError as error:
                if error.status == 404:
                    continue
                raise
            values = days[indicator.code].astype(float)
            values = values[
                pd.to_datetime(days["DATE"], format="%Y-%m-%d").dt.month.between(months[0], months[-1])
                & (values != _MISSING)
            ]
            if values.count() >= _FEWEST_DAYS_A_MONTH * (months[-1] - months[0] + 1):
                rows.append((code, year, values.mean()))
    return tidy(rows)
