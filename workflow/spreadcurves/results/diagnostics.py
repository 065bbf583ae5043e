"""Every parameter's posterior summary, R-hat and effective sample sizes, from arviz-stats."""

import itertools

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats

from ..models.posterior import Fit

_TRACE_DRAWS = 250


def diagnose(fit: Fit) -> pd.DataFrame:
    """Return one row a scalar parameter. `converged` holds it to the fit's own targets."""
    parts = []
    for name, variable in fit.posterior.items():
        draws = np.moveaxis(variable.to_numpy().reshape(*variable.shape[:2], -1), 2, 0)
        if name == "xi" and fit.settings["curve"] != "richards":
            continue
        labels = itertools.product(*(variable[axis].to_numpy() for axis in variable.dims[2:]))
        lower, median, upper = np.quantile(draws, [0.025, 0.5, 0.975], axis=(1, 2))
        columns = {
            "variable": name,
            "of": [": ".join(map(str, label)) for label in labels],
            "mean": draws.mean(axis=(1, 2)),
            "sd": draws.std(axis=(1, 2)),
        }
        columns |= {"lower": lower, "median": median, "upper": upper, "mcse": array_stats.mcse(draws)}
        columns |= {
            "ess_bulk": array_stats.ess(draws),
            "ess_tail": array_stats.ess(draws, method="tail", prob=(0.05, 0.95)),
        }
        parts.append(
            pd.DataFrame(
                columns | {"rhat": array_stats.rhat(draws if len(fit.posterior["chain"]) > 1 else _halves(draws))}
            )
        )
    table = pd.concat(parts, ignore_index=True)
    targets = fit.settings["sampling"]
    return table.assign(converged=(table["rhat"] <= targets["max_rhat"]) & (table["ess_bulk"] >= targets["target_ess"]))


def _halves(draws: np.ndarray) -> np.ndarray:
    half = draws.shape[2] // 2
    return draws[:, :, : 2 * half].reshape(len(draws), 2, half)


def worst_traces(fit: Fit, table: pd.DataFrame) -> pd.DataFrame:
    """Return thinned draws of the element of each variable that mixes worst."""
    parts = []
    for name, rows in table.groupby("variable", sort=False):
        position = int(np.argmin(rows["ess_bulk"].to_numpy()))
        variable = fit.posterior[name]
        step = max(1, variable.shape[1] // _TRACE_DRAWS)
        draws = variable.to_numpy().reshape(*variable.shape[:2], -1)[:, ::step, position]
        chain, draw = np.indices(draws.shape).reshape(2, -1)
        parts.append(
            pd.DataFrame(
                {
                    "variable": name,
                    "of": rows["of"].iloc[position],
                    "chain": chain,
                    "draw": draw * step,
                    "value": draws.ravel(),
                }
            )
        )
    return pd.concat(parts, ignore_index=True)
