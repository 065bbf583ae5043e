"""`wave` beside a model of the paper: their sizes and flat times, and what covariates could be shown to do."""

from collections.abc import Mapping
from statistics import NormalDist

import numpy as np
import pandas as pd

from ..curves import flat_time
from ..models.posterior import Fit
from ..models.wave.signals import spelt_change
from .summaries import to_dates

_POWER, _FALSE_ALARM = 0.8, 0.05
_BOUNDS = {"lower": 0.025, "median": 0.5, "upper": 0.975}


def curve_sizes(fits: Mapping[str, Fit], gamma: float) -> pd.DataFrame:
    """Return the size and flat time of each region's curve, which for `wave` is that of its current wave."""
    parts = []
    for label, fit in fits.items():
        size, *shape = (
            fit.posterior[name].to_numpy().reshape(-1, fit.cases.shape[1])
            for name in ("theta1", "theta2", "theta3", "xi")
        )
        columns = {f"size_{name}": np.quantile(size, level, axis=0) for name, level in _BOUNDS.items()}
        days = flat_time(shape[0], shape[1], shape[2], gamma)
        columns |= {
            f"flat_{name}": to_dates(np.nanquantile(days, level, axis=0), fit) for name, level in _BOUNDS.items()
        }
        parts.append(
            pd.DataFrame(
                {"region": fit.cases.columns, "model": label, "observed": fit.cases.max().to_numpy(), **columns}
            )
        )
    return pd.concat(parts).sort_values(["observed", "region"], ascending=False, kind="stable", ignore_index=True)


def predictor_effects(fit: Fit) -> pd.DataFrame:
    """Return the percentage by which the count changes with each predictor: at each lag, and in all."""
    effects, rows = fit.posterior["predictor_effect"], []
    for name, change in zip(effects["predictor"].to_numpy(), fit.state["predictor_changes"], strict=True):
        by_lag = effects.sel(predictor=name).to_numpy().reshape(-1, effects.sizes["lag"])
        for lag, logs in [*enumerate(by_lag.T), ("all", by_lag.sum(axis=1))]:
            bounds = {bound: 100 * np.expm1(np.quantile(logs, level)) for bound, level in _BOUNDS.items()}
            rows.append({"predictor": name, "change": spelt_change(change), "lag": str(lag), **bounds})
    table = pd.DataFrame(rows).assign(lag_unit=fit.counts.period.step.name)
    return table.assign(excludes_zero=table["lower"] * table["upper"] > 0)


def detectable_effects(fit: Fit) -> pd.DataFrame:
    """Return the effect of one standard deviation of a covariate that a test would find four times in five.

    It is that of a regression on one covariate, with the regions' spread as the fit estimates it: alone, and as one of
    all the covariates under Bonferroni's correction.
    """
    regions, covariates = fit.posterior.sizes["region"], fit.posterior.sizes["covariate"]
    variance = fit.posterior["sigma_region"] ** 2 + fit.posterior["sigma_within"] ** 2
    spread = np.sqrt(variance.median(["chain", "draw"]).to_numpy())
    table = pd.DataFrame(
        {"parameter": fit.posterior["parameter"], "scale": ["log size", "log rate", "days"], "spread": spread}
    )
    for name, tests in (("detectable_alone", 1), ("detectable_among_all", covariates)):
        deviates = NormalDist().inv_cdf(1 - _FALSE_ALARM / tests / 2) + NormalDist().inv_cdf(_POWER)
        table[name] = deviates * spread / np.sqrt(regions)
    largest = abs(fit.posterior["beta"].mean(["chain", "draw"])).max("covariate").to_numpy()
    return table.assign(largest_estimate=largest / np.sqrt(regions))
