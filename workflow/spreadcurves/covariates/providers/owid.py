"""Our World in Data: vaccination coverage, and the test counts of 20 March 2020."""

from pathlib import Path

import pandas as pd

from ..countries import iso3
from ..indicators import Indicator
from . import worldbank
from .session import tidy

_DAY_ZERO = pd.Timestamp("2020-01-21")  # the test file's `Year` counts days from here
_POPULATION_YEAR = 2018


def read(indicator: Indicator, paths: list[Path]) -> pd.DataFrame:
    """Read the column that starts with `file_column`, or derive a testing covariate from national rows."""
    table = pd.read_csv(paths[0]).dropna(subset="Code")
    if indicator.provider != "tests":
        column = {name.split(" (")[0]: name for name in table}[indicator.file_column]
        return tidy(table[["Code", "Year", column]].itertuples(index=False))
    values = table.set_index("Code")["Total COVID-19 tests"]
    if indicator.code == "cases_per_test":
        cases = pd.read_csv(paths[1], parse_dates=["date"])
        totals = (
            cases.assign(code=cases["location"].map(iso3(cases["location"])))
            .groupby(["code", "date"])["total_cases"]
            .max()
        )
        tested_on = zip(table["Code"], _DAY_ZERO + pd.to_timedelta(table["Year"], unit="D"), strict=True)
        values = totals.reindex(list(tested_on)).to_numpy() / values
    elif indicator.code == "tests_per_person":
        people = worldbank.read(indicator, paths[1:])
        values = values / people[people["year"] == _POPULATION_YEAR].set_index("iso3")["value"]
    return tidy((code, _DAY_ZERO.year, value) for code, value in values.items())
