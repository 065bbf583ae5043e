"""Assemble a study's covariates, with a record of where each came from and of every cell filled in."""

import json
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ..cases.cleaning.changes import Changes
from ..errors import InputError, listing
from ..files import PathLike
from . import design
from .countries import iso3
from .indicators import OPEN_END, Indicator
from .providers import authors
from .providers.registry import PROVIDERS
from .providers.session import tidy
from .reading import read_covariates


class Covariates(NamedTuple):
    """Regions x covariates in natural units, one row of provenance a covariate, and the filled cells."""

    values: pd.DataFrame
    provenance: pd.DataFrame
    filled: pd.DataFrame


def country_codes(regions: list[str]) -> list[str]:
    """Return the regions' ISO3 codes, or refuse regions that are not countries."""
    codes = iso3(regions)
    if unknown := [region for region, code in codes.items() if not code]:
        raise InputError(
            f"These covariates exist only for countries, and no country is called {listing(unknown)}. Use `rename` or "
            "`regions`, or a covariate file."
        )
    return [str(code) for code in codes.values()]


def from_file(path: PathLike, regions: list[str], rename: Mapping[str, str], **reading: str | None) -> Covariates:
    """Use a table of the user's."""
    values = design.for_regions(read_covariates(path, **reading).rename(index=rename), regions, str(path))
    return _finish(values, pd.DataFrame({"source": Path(path).name}, values.columns))


def from_authors(path: PathLike, regions: list[str]) -> Covariates:
    """Use the authors' matrix as published."""
    matrix, codes = authors.read_matrix(path), country_codes(regions)
    if absent := [region for region, code in zip(regions, codes, strict=True) if code not in matrix.index]:
        raise InputError(
            f"The published covariates cover the paper's 40 countries, not {listing(absent)}. Use `covariates: "
            "rebuilt`."
        )
    return _finish(
        matrix.loc[codes].set_axis(regions), pd.DataFrame({"source": "authors/design_matrix.RData"}, matrix.columns)
    )


def from_indicators(
    indicators: list[Indicator],
    regions: list[str],
    downloads: PathLike,
    missing: Collection[str],
    replies: Mapping[str, PathLike],
) -> Covariates:
    """Build each indicator from its live replies if it has any, or else from its pinned files.

    The covariates of the `missing` archives are left out.
    """
    codes, columns, records = country_codes(regions), {}, {}
    for indicator in indicators:
        record = records[indicator.name] = {
            "provider": indicator.provider,
            "code": indicator.code,
            "years": _span([indicator.first_year, indicator.last_year]),
            "source": "; ".join(indicator.files),
        }
        if indicator.name in replies:
            stored = json.loads(Path(replies[indicator.name]).read_bytes())
            first = stored.get("replies", [{}])[0]
            record |= {
                "source": first.get("url", ""),
                "retrieved": first.get("retrieved", ""),
                "reason": stored.get("problem", ""),
            }
            table = tidy(stored.get("rows", []))
        elif gone := [file for file in indicator.files if file in missing]:
            record["reason"] = f"the archive {gone[0]} could not be downloaded"
        elif not indicator.files:
            record["reason"] = "no pinned file exists"
        else:
            table = _read_pinned(indicator, Path(downloads))
        if not record.get("reason"):
            table = table[table["iso3"].isin(codes)]
            columns[indicator.name] = _one_value_each(table, indicator).reindex(codes).to_numpy()
            if indicator.last_year == OPEN_END and len(table):
                record["years"] = _span(table.groupby("iso3")["year"].max())
    return _finish(pd.DataFrame(columns, regions), pd.DataFrame.from_dict(records, orient="index"))


def _span(years: Collection[int]) -> str:
    return "-".join(map(str, sorted({min(years), max(years)})))


def _read_pinned(indicator: Indicator, downloads: Path) -> pd.DataFrame:
    paths = [downloads / file for file in indicator.files]
    try:
        folder = indicator.files[0].split("/")[0]
        table = PROVIDERS[folder].code().read(indicator, paths)
    except (AttributeError, OSError, KeyError, ValueError) as error:
        raise InputError(
            f"Cannot read {indicator.name} from {listing(paths)} ({error!r}). Check its row in the indicator table, "
            "or fetch the file again with --forcerun retrieve_archives."
        ) from None
    return table.assign(value=table["value"] * indicator.file_scale)


def _one_value_each(table: pd.DataFrame, indicator: Indicator) -> pd.Series:
    table = table[table["year"].between(indicator.first_year, indicator.last_year)].drop_duplicates()
    if indicator.take == "latest":
        table = table[table["year"] == table.groupby("iso3")["year"].transform("max")]
    if (repeated := table.duplicated(["iso3", "year"])).mean() > 0.25:  # a stray second report is averaged in
        code, year, _ = table[repeated].iloc[0]
        raise InputError(
            f"{indicator.name} has several values for {code} in {year}. Add a filter, such as SEX=BTSX, to its row in "
            "the indicator table."
        )
    return indicator.scale * table.groupby("iso3")["value"].mean()


def _finish(values: pd.DataFrame, provenance: pd.DataFrame) -> Covariates:
    changes = Changes()
    complete = design.complete(values, changes)
    filled = changes.table().rename(columns={"reason": "covariate", "cleaned": "median"})[
        ["region", "covariate", "median"]
    ]
    used = provenance.index.isin(complete.columns)
    reason = provenance.get("reason", pd.Series("", provenance.index)).fillna("")
    provenance = provenance.drop(columns="reason", errors="ignore")  # it is the last column, whatever failed
    provenance = provenance.assign(
        cells_filled=filled["covariate"].value_counts().reindex(provenance.index, fill_value=0),
        status=["used" if kept else "left out" for kept in used],
        reason=reason.where(used | (reason != ""), "constant or mostly empty"),
    )
    return Covariates(complete, provenance.rename_axis("covariate").reset_index(), filled)
