"""The papers' printed numbers beside ours."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..models.posterior import Fit
from .summaries import curve_draws, describe, flat_days, level, to_dates

_SHOWN = {"mean": "ours", "lower": "lower", "upper": "upper"}


def compare(published: pd.DataFrame, fit: Fit, thresholds: Sequence[float]) -> pd.DataFrame:
    """Return each printed number with our value, its 95% interval and its Monte Carlo error.

    A number about a region or covariate that the fit lacks keeps its row, with ours blank.
    """
    curves, sizes, rows = dict(curve_draws(fit)), fit.posterior["theta1"].to_numpy(), []
    for quantity, region, argument, value in published.itertuples(index=False):
        printed = (
            (pd.Timestamp(value) - fit.cases.index[0]).days + 1 if quantity.startswith("flat_time") else float(value)
        )
        if quantity == "countries_at_level":
            ours = describe((level(sizes, thresholds) == int(argument)).sum(axis=2).astype(float))
            by_chain = (level(sizes.mean(axis=1), thresholds) == int(argument)).sum(axis=1)
            ours |= {
                "mean": (level(sizes.mean(axis=(0, 1)), thresholds) == int(argument)).sum(),
                "mcse": by_chain.std() / np.sqrt(max(len(sizes) - 1, 1)),
            }
        elif quantity.startswith("beta_") and fit.design is not None and argument in fit.design:
            ours = describe(
                fit.posterior["beta"].sel(parameter=quantity.removeprefix("beta_"), covariate=argument).to_numpy()
            )
        elif region not in curves:
            ours = describe(np.array([np.nan]))
        elif quantity == "observed":
            ours = dict.fromkeys(_SHOWN, fit.cases[region].get(argument, np.nan)) | {"mcse": 0.0}
        elif quantity == "final_size":
            ours = describe(curves[region][0])
        else:
            ours = describe(flat_days(curves[region], quantity.removeprefix("flat_time_"), float(argument)))
        margin = 0.5 * quantity.startswith("flat_time")  # dates are printed to the day
        shown = {column: _spell(ours[key], quantity, fit) for key, column in _SHOWN.items()}
        inside = ours["lower"] - margin <= printed <= ours["upper"] + margin
        rows.append(
            {
                "quantity": quantity,
                "region": region,
                "argument": argument,
                "published": value,
                **shown,
                "mcse": ours["mcse"],
                "within_interval": inside,
            }
        )
    return pd.DataFrame(rows)


def _spell(value: float, quantity: str, fit: Fit) -> str:
    if np.isnan(value):
        return ""
    if quantity.startswith("flat_time"):
        return str(to_dates(value, fit))[:10].replace("NaT", "")
    return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"
