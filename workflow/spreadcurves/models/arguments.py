"""Check and convert the tables that a user passes to `fit`."""

import warnings
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..cases.counts import Counts
from ..covariates import design as designs
from ..errors import DataWarning, InputError, listing, warn
from .inputs.predictors import MOST_STEPS_APART, serves_all


def as_population(population: pd.Series | Mapping[str, float] | None, regions: pd.Index) -> pd.Series | None:
    """Return the regions' populations, NaN where one is not given."""
    if population is None:
        return None
    try:
        people = pd.Series(population, dtype=float).rename(index=str).reindex(regions)
    except (TypeError, ValueError) as error:
        raise InputError(f"population must give one number for each region, by its name ({error}).") from None
    if people.isna().all() or (people <= 0).any() or np.isinf(people).any():
        raise InputError(f"population must give positive numbers for regions such as {listing(regions, 3)}.")
    return people


def as_revisions(revisions: pd.DataFrame | None) -> pd.DataFrame | None:
    """Check a table of revisions."""
    if revisions is None:
        return None
    if not isinstance(revisions, pd.DataFrame) or {"as_of", "region", "date", "value"} - set(revisions):
        raise InputError("revisions must have the columns as_of, region, date and value, as read_revisions returns.")
    return revisions.assign(value=revisions["value"].astype(float).replace([np.inf, -np.inf], np.nan))


def as_counts(cases: pd.DataFrame | Counts, kind: str, name: str) -> Counts:
    """Take a user's table as the readers' tidy form. `name` is that of the argument."""
    return cases if isinstance(cases, Counts) else Counts.of(_as_table(cases, name), kind)


def _as_table(cases: pd.DataFrame, name: str) -> pd.DataFrame:
    if not isinstance(cases, pd.DataFrame) or pd.api.types.is_numeric_dtype(cases.index):
        raise InputError(
            f"{name} must be a DataFrame with dates as its index and one column a region, as read_cases returns."
        )
    try:
        dates = pd.DatetimeIndex(cases.index, name="date").tz_localize(None).normalize().as_unit("s")
        cases = pd.DataFrame(
            cases.to_numpy(dtype=float, na_value=np.nan), dates, pd.Index(list(map(str, cases.columns)), name="region")
        ).sort_index()
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold numbers, with dates as its index ({error}).") from None
    if (
        cases.index.has_duplicates
        or cases.columns.has_duplicates
        or cases.index.hasnans
        or np.isinf(cases).any(axis=None)
    ):
        raise InputError(
            f"{name} has a repeated date or region, a missing date or an infinite count. Keep one finite value for "
            "each."
        )
    return cases


def usable_counts(data: Counts, fewest_dates: int) -> Counts:
    """Refuse data that cannot be fitted, and leave out regions without a report."""
    cases, reported = data.values, data.values.notna()
    if reported.any(axis=1).sum() < fewest_dates:
        raise InputError(
            f"The cases cover {reported.any(axis=1).sum()} dates; a fit needs at least {fewest_dates}. Wait for more "
            "data."
        )
    if not (cases > 0).any(axis=None):
        raise InputError("No count is above zero, so there is no curve to fit. Check that the right column was read.")
    if not reported.any().all():
        warnings.warn(f"Left out regions with no reports: {listing(cases.columns[~reported.any()])}.", DataWarning, 3)
    return data.of_regions(cases.columns[reported.any()])


def as_design(covariates: pd.DataFrame | None, cases: pd.DataFrame, model: str) -> pd.DataFrame:
    """Return the regions' covariates, completed and standardised."""
    if covariates is None:
        raise InputError(f"{model} needs covariates: a table of regions x covariates. Without them, use M2.")
    rows = designs.for_regions(covariates, list(cases.columns), "The covariate table")
    usable = designs.complete(rows)
    if gaps := int(rows[usable.columns].isna().sum(axis=None)):
        warnings.warn(f"Filled {gaps} missing covariate values with their columns' medians.", DataWarning, 3)
    return designs.standardise(usable)


def as_predictors(
    predictors: Mapping[str, pd.DataFrame | pd.Series | Counts] | None, counts: Counts
) -> dict[str, Counts]:
    """Take each table as levels by period. One that runs far beyond the counts is cut at their last date."""
    if not (predictors is None or isinstance(predictors, Mapping)):
        raise InputError('predictors must name its tables, as in predictors={"ed_visits": visits}.')
    found, last = {}, counts.dates[-1]
    for name, table in (predictors or {}).items():
        if isinstance(table, pd.Series):
            table = table.to_frame("all")
        if isinstance(table, pd.DataFrame):
            table = table.replace([np.inf, -np.inf], np.nan)
        series = as_counts(table, "rates", f"The predictor {name}")
        if not (serves_all(series, counts) or series.regions.isin(counts.regions).any()):
            raise InputError(
                f"The predictor {name} has the columns {listing(series.regions, 3)}, and none is a region such as "
                f"{listing(counts.regions, 3)}. Rename them, or give one column for all regions."
            )
        newest = series.values.last_valid_index()
        if newest is not None and newest > counts.period.step.shift(last, MOST_STEPS_APART):
            warn(
                f"The predictor {name} runs to {newest:%Y-%m-%d}, long after the counts, so it is cut at "
                f"{last:%Y-%m-%d}."
            )
            series = series.on_dates(series.dates[series.dates <= last])
        if series.values.notna().any(axis=1).sum() < 2:
            warn(f"The predictor {name} has fewer than two values by {last:%Y-%m-%d}, so it is left out.")
        else:
            found[str(name)] = series
    return found
