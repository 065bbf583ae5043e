"""The table that defines every covariate: resources/indicators.tsv, one row each."""

import re
from typing import NamedTuple

from ..cases.formats.find_table import read_sheet
from ..errors import InputError
from ..files import PathLike
from .providers.registry import BY_KIND, SERVICES

OPEN_END = 2100  # the last year under `indicator_years: latest`
_MONTHS = re.compile(r"(0?[1-9]|1[0-2])(-(0?[1-9]|1[0-2]))?")


class Indicator(NamedTuple):
    """One covariate. docs/covariates.md explains the fields."""

    name: str
    provider: str
    code: str
    filters: dict[str, str]
    first_year: int
    last_year: int
    take: str
    scale: float
    files: list[str]
    file_column: str
    file_scale: float
    tolerance: float
    difference: str


def read_indicators(path: PathLike, wanted_list: str, years: str = "table") -> list[Indicator]:
    """Return the rows that belong to a list; a row that names no list belongs to all."""
    indicators: dict[str, Indicator] = {}
    for line, row in read_sheet(path).cells.astype(object).iterrows():
        try:
            indicator = _parse(row.to_dict())
        except (KeyError, ValueError) as error:
            problem = f"the column {error} is missing" if isinstance(error, KeyError) else error
            raise InputError(f"{path}, line {line}: {problem}. See docs/covariates.md for the columns.") from None
        if indicator.name in indicators:
            raise InputError(f"{path}, line {line}: {indicator.name} is defined twice. Rename or remove one row.")
        own = (row.get("lists") or wanted_list).split(";")
        if years == "latest" and BY_KIND[indicator.provider].yearly:
            indicator = indicator._replace(first_year=1990, last_year=OPEN_END, take="latest")
        if wanted_list in own:
            indicators[indicator.name] = indicator
    return list(indicators.values())


def choose_indicators(
    path: PathLike, covariate_set: str, wanted_list: str, years: str, temperature: str
) -> list[tuple[Indicator, bool]]:
    """Return the indicators of a `rebuilt` or `live` set, each with whether a live service supplies it."""
    if covariate_set == "live":
        return [(row, row.provider in SERVICES) for row in read_indicators(path, wanted_list, years)]
    return [(row, row.provider == temperature) for row in read_indicators(path, wanted_list)]


def _parse(row: dict[str, str]) -> Indicator:
    years = re.fullmatch(r"(\d{4})(?:-(\d{4}))?", row["years"])
    take = row.get("take") or "mean"
    filters = [part.partition("=") for part in row.get("filters", "").split(";") if part]
    checks = {
        "the name must be letters, digits and _": re.fullmatch(r"\w+", row["name"]),
        f"the provider must be one of {', '.join(BY_KIND)}": row["provider"] in BY_KIND,
        "take must be mean or latest": take in ("mean", "latest"),
        "filters must look like SEX=BTSX;AGEGROUP=YEARS18-PLUS": all(value for _, _, value in filters),
        "MONTHS must look like 2-3 or 12-2": all(
            _MONTHS.fullmatch(value) for key, _, value in filters if key == "MONTHS"
        ),
    }
    for problem, passed in checks.items():
        if not passed:
            raise ValueError(problem)
    if not years:
        raise ValueError("years must look like 2018 or 2014-2018")
    return Indicator(
        name=row["name"],
        provider=row["provider"],
        code=row["code"],
        filters={key: value for key, _, value in filters},
        first_year=int(years[1]),
        last_year=int(years[2] or years[1]),
        take=take,
        scale=float(row.get("scale") or 1),
        files=[file for file in row.get("file", "").split(";") if file],
        file_column=row.get("file_column", ""),
        file_scale=float(row.get("file_scale") or 1),
        tolerance=float(row.get("tolerance") or 0),
        difference=row.get("difference", ""),
    )
