"""A fit in a few words, and as one table."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import xarray as xr

from ..arrays import Array, quantiles_of
from ..cases.counts import Counts
from ..errors import counted
from ..settings import BANDS

_CURVE = {"theta1": "final size", "theta2": "rate", "theta3": "lag", "xi": "shape"}
_KINDS = {"cumulative": "running totals", "new": "new counts", "rates": "rates"}


def describe_data(counts: Counts) -> str:
    """Return what was fitted, as part of a sentence."""
    span = f"{counts.dates[0]:%Y-%m-%d} to {counts.dates[-1]:%Y-%m-%d}"
    return f"{_KINDS[counts.kind]} of {counted(len(counts.regions), 'region')}, by {counts.period.name}, {span}"


def curve_parameters(posterior: xr.Dataset) -> pd.DataFrame:
    """Return each region's parameters: their meaning, mean, median and 95% interval."""
    parts = {}
    for name, meaning in _CURVE.items():
        draws = posterior[name].to_numpy().reshape(-1, posterior.sizes["region"])
        lower, median, upper = quantiles_of(draws, [0.025, 0.5, 0.975]).T
        columns = {"meaning": meaning, "mean": draws.mean(axis=0), "lower": lower, "median": median, "upper": upper}
        parts[name] = pd.DataFrame(columns, posterior["region"].to_index())
    table = pd.concat(parts, names=["parameter"]).swaplevel()
    return table.loc[list(posterior["region"].to_numpy())]


def bands_by_period(samples: Iterable[tuple[str, Array]], dates: pd.DatetimeIndex) -> pd.DataFrame:
    """Return the median, and the 50% and 95% intervals, by region and date."""
    levels = list(BANDS.values())
    parts = {
        region: pd.DataFrame(quantiles_of(np.maximum(own, 0), levels), dates, list(BANDS)) for region, own in samples
    }
    return pd.concat(parts, names=["region"])
