"""A growth-curve fit with the groups that ArviZ's `loo` and predictive plots need, worked out on request."""

import numpy as np
import xarray as xr

from ..curves import known_part
from ..errors import InputError
from .inputs.totals import RunningTotals
from .posterior import Fit

_MOST_VALUES = 250_000_000  # in a group: 2 GB


def to_arviz(fit: Fit, draws: int = 1000) -> xr.DataTree:
    """Return a fit of M1, M2 or M3 in the form that ArviZ's `loo` and predictive plots need.

    The groups are `posterior`, `observed_data`, `log_likelihood` and `posterior_predictive`, with at most `draws`
    draws. The last three hold `cumulative` along `report`: one region on one date. Missing reports are left out.
    """
    if not fit.definition.curve:
        raise InputError(
            f"A fit of {fit.model} has no likelihood for each report, which ArviZ needs. Use M1, M2 or M3, or judge it "
            "by its forecasts, in tables/skill.csv."
        )
    chains, length = fit.posterior.sizes["chain"], fit.posterior.sizes["draw"]
    if not (isinstance(draws, int | np.integer) and draws >= chains):
        raise InputError(f"draws is {draws!r}; use a whole number, at least one for each of the {chains} chains.")
    posterior = fit.posterior.isel(draw=slice(None, None, -(-length // (draws // chains))))
    data = RunningTotals(fit.counts)
    regions, dates = np.nonzero(~np.isnan(data.totals.T))
    shape = chains, posterior.sizes["draw"], len(dates)
    if np.prod(shape) > _MOST_VALUES:
        raise InputError(
            f"{len(dates):,} reports would fill the memory. Set draws to {_MOST_VALUES // len(dates)} or fewer."
        )

    reported, rng = data.totals[dates, regions], fit.rng(3)
    log_likelihood, predicted = np.empty(shape), np.empty(shape)
    for region in range(data.totals.shape[1]):
        own, columns = posterior.isel(region=region), regions == region
        *theta, sigma = (own[name].to_numpy()[..., None] for name in ("theta1", "theta2", "theta3", "xi", "sigma"))
        curve = known_part(data.days[dates[columns]], data.gaps(region), *theta)
        log_likelihood[..., columns] = -0.5 * ((reported[columns] - curve) / sigma) ** 2 - np.log(
            sigma * np.sqrt(2 * np.pi)
        )
        predicted[..., columns] = rng.normal(curve, sigma)

    labels = {
        "report": np.arange(len(dates)),
        "date": ("report", fit.cases.index[dates]),
        "region": ("report", np.array(fit.cases.columns, dtype=object)[regions]),
    }

    def group(values: np.ndarray) -> xr.Dataset:
        axes = ["chain", "draw", "report"][-values.ndim :]
        return xr.Dataset({"cumulative": (axes, values)}, labels | {axis: posterior[axis] for axis in axes[:-1]})

    groups = {"observed_data": reported, "log_likelihood": log_likelihood, "posterior_predictive": predicted}
    return xr.DataTree.from_dict({"posterior": posterior} | {name: group(values) for name, values in groups.items()})
