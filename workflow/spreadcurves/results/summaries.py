"""What a growth-curve fit says: final sizes, flat times and trajectories, one region at a time."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats

from ..arrays import Array, quantiles_of
from ..cases.regions import latest
from ..curves import flat_time, known_part
from ..models.inputs.totals import RunningTotals
from ..models.posterior import Fit
from ..settings import GRAND_AVERAGE, ROUGH_SHARE

_LONGEST_DAYS = 36_500  # a flat time further off than this gets no date
_CURVE_POINTS = 160
_CURVE_BUDGET = 400_000  # draws x regions that the trajectories are drawn from


def describe(draws: Array) -> dict[str, float]:
    """Return the mean, its Monte Carlo error, the median and the 95% interval of (chain, draw), ignoring NaN."""
    valid = ~np.isnan(draws)
    if not valid.any():
        return dict.fromkeys(("mean", "lower", "median", "upper", "mcse"), np.nan)
    mean = draws[valid].mean()
    lower, median, upper = np.quantile(draws[valid], [0.025, 0.5, 0.975])
    error = array_stats.mcse(np.where(valid, draws - mean, 0.0) / valid.mean())
    return {"mean": mean, "lower": lower, "median": median, "upper": upper, "mcse": float(error)}


def curve_draws(fit: Fit) -> Iterator[tuple[str, Array]]:
    """Yield each region, largest first, with its four parameters; then the curve of the intercepts."""
    values = [fit.posterior[name].to_numpy() for name in ("theta1", "theta2", "theta3", "xi")]
    for region in latest(fit.cases).index:
        yield region, np.stack([parameter[:, :, fit.cases.columns.get_loc(region)] for parameter in values])
    if "alpha" in fit.posterior:
        alpha = np.moveaxis(fit.posterior["alpha"].to_numpy(), 2, 0)
        yield GRAND_AVERAGE, np.stack([*alpha, np.full_like(alpha[0], fit.settings["curve"] != "gompertz")])


def level(size: Any, thresholds: Sequence[float]) -> Array:
    """Return 1 up to the first threshold, 2 up to the second, and so on."""
    return np.searchsorted(sorted(thresholds), size, side="left") + 1


def final_sizes(fit: Fit, thresholds: Sequence[float]) -> pd.DataFrame:
    """Return each region's final size and its level by the posterior mean, and whether that mean is only rough."""
    so_far = latest(fit.cases)
    rows = [
        {"region": region, "observed": so_far[region], **describe(theta[0])}
        for region, theta in curve_draws(fit)
        if region in so_far
    ]
    table = pd.DataFrame(rows).sort_values("mean", ascending=False, ignore_index=True)
    rough = table["mcse"] > ROUGH_SHARE * table["mean"].abs()
    return table.assign(level=level(table["mean"], thresholds), model=fit.model, rough_mean=rough)


def to_dates(days: Any, fit: Fit) -> Array:
    """Return the dates of values of the model's t, to the nearest day."""
    days = np.where(np.abs(days) < _LONGEST_DAYS, np.rint(days) - 1, np.nan)
    return np.asarray(np.datetime64(fit.cases.index[0], "D") + days.astype("timedelta64[D]")).astype("datetime64[s]")


def flat_days(theta: Array, kind: str, threshold: float) -> Array:
    """Return the flat time of each draw, by `gamma` or by `epsilon`."""
    return flat_time(theta[1], theta[2], theta[3], threshold if kind == "gamma" else 1.0 - threshold / theta[0])


def flat_times(fit: Fit, gamma: Sequence[float], epsilon: Sequence[float]) -> pd.DataFrame:
    """Return flat times as dates, with the share of draws that have none."""
    rows = []
    for region, theta in curve_draws(fit):
        for kind, thresholds in (("gamma", gamma), ("epsilon", epsilon)):
            for threshold in thresholds:
                days = flat_days(theta, kind, threshold)
                rows.append(
                    {
                        "region": region,
                        "kind": kind,
                        "threshold": threshold,
                        **describe(days),
                        "share_undefined": np.isnan(days).mean(),
                    }
                )
    table = pd.DataFrame(rows).rename(columns={"mcse": "mcse_days"})
    return table.assign(
        **{name: to_dates(table[name], fit) for name in ("mean", "lower", "median", "upper")}, model=fit.model
    )


def trajectories(fit: Fit, flat: pd.DataFrame) -> pd.DataFrame:
    """Return each curve's mean and 95% band, and the band with noise, until a little after its flat times.

    Like the reported totals, a curve gains nothing in an unknown period.
    """
    first, last = fit.cases.index[[0, -1]]
    span = (last - first).days + 1
    ends = (pd.to_datetime(flat["mean"]).groupby(flat["region"]).max() - first).dt.days
    step = max(1, fit.posterior["theta1"].size // _CURVE_BUDGET)
    data = RunningTotals(fit.counts)
    gaps = {region: data.gaps(position) for position, region in enumerate(fit.cases)}
    rng, parts = fit.rng(0), []
    for region, theta in curve_draws(fit):
        end = np.clip(np.nan_to_num(1.08 * ends[region]), 1.4 * span, 2 * span + 365)
        days = np.unique(np.rint(np.linspace(1, end, _CURVE_POINTS)))
        curves = known_part(days[:, None], gaps.get(region, np.empty((0, 2))), *theta.reshape(4, -1)[:, ::step])
        sigma = fit.posterior["sigma"] if fit.definition.pooled else fit.posterior["sigma"].sel(region=region)
        noisy = curves + sigma.to_numpy().ravel()[::step] * rng.standard_normal(curves.shape)
        bands = np.concatenate([quantiles_of(values.T, [0.025, 0.975]).T for values in (curves, noisy.clip(0))])
        columns = dict(zip(("lower", "upper", "lower_with_noise", "upper_with_noise"), bands, strict=True))
        parts.append(
            pd.DataFrame({"region": region, "date": to_dates(days, fit), "mean": curves.mean(axis=1), **columns})
        )
    return pd.concat(parts, ignore_index=True)
