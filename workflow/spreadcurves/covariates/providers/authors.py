"""The authors' published covariates, from the RData file of their package BHRM."""

import warnings
from pathlib import Path

import pandas as pd
import rdata

from ...files import PathLike
from ..countries import iso3
from ..indicators import Indicator
from .session import tidy


def read_matrix(path: PathLike) -> pd.DataFrame:
    """Return the 45 covariates of the 40 countries, by ISO3 code."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # rdata remarks on the file's unstated text encoding
        table = rdata.read_rda(path)["design_matrix"].rename(columns=str)
    codes = iso3(table["Country"].astype(str))
    return table.drop(columns=["i", "Country"]).astype(float).set_axis(list(codes.values()))


def read(indicator: Indicator, paths: list[Path]) -> pd.DataFrame:
    """Return one published column, for a covariate whose own source has no pinned file."""
    return tidy(
        (code, indicator.last_year, value) for code, value in read_matrix(paths[0])[indicator.file_column].items()
    )
