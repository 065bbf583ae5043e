"""From a table of covariates to a design matrix: match its regions, fill its gaps, and standardise it."""

import warnings

import numpy as np
import pandas as pd

from ..cases import names
from ..cases.cleaning.changes import Changes
from ..errors import DataWarning, InputError, listing

MOST_MISSING = 0.5


def for_regions(covariates: pd.DataFrame, regions: list[str], source: str) -> pd.DataFrame:
    """Return the rows of these regions, in their order and spelling."""
    covariates = covariates.rename(index=str, columns=str)
    if covariates.index.has_duplicates or covariates.columns.has_duplicates:
        raise InputError(f"{source} repeats a region or a covariate. Keep one row a region and one column a covariate.")
    remedy = "Add a row for it (blank cells are filled in), or leave the region out."
    rows = covariates.loc[names.match(regions, covariates.index, f"{source} has no row for", remedy)]
    try:
        return rows.astype(float).replace([np.inf, -np.inf], np.nan).set_axis(pd.Index(regions, name="region"))
    except (TypeError, ValueError) as error:
        raise InputError(f"{source} must hold only numbers ({error}). Drop or recode its text columns.") from None


def complete(covariates: pd.DataFrame, changes: Changes | None = None) -> pd.DataFrame:
    """Drop columns that are constant or mostly empty, with a warning, and fill other gaps with the median."""
    changes = changes or Changes()
    empty = covariates.isna().mean() > MOST_MISSING
    for unusable, fault in ((empty, "mostly empty"), (~empty & (covariates.nunique() < 2), "constant")):
        if unusable.any():
            warnings.warn(
                f"Left out covariates that are {fault}: {listing(covariates.columns[unusable], 12)}.", DataWarning, 2
            )
    kept = covariates.loc[:, ~empty & (covariates.nunique() > 1)]
    if kept.empty:
        raise InputError(
            "No covariate varies between the regions and is known for half of them. Add covariates, or use M2."
        )
    medians = kept.median()
    columns, rows = np.nonzero(kept.isna().to_numpy().T)
    changes.add("filled", kept.columns[columns], kept.index[rows], cleaned=medians.to_numpy()[columns])
    return kept.fillna(medians)


def standardise(covariates: pd.DataFrame) -> pd.DataFrame:
    """Centre each column and scale it to unit Euclidean length, as the paper does."""
    centred = covariates - covariates.mean()
    return centred / np.sqrt((centred**2).sum())
