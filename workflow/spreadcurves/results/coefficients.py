"""M3's regression coefficients, and the paper's table of the ten largest."""

from collections.abc import Mapping

import pandas as pd

from ..models.posterior import Fit
from .summaries import describe

TOP = 10


def coefficients(fits: Mapping[str, Fit]) -> pd.DataFrame:
    """Return every coefficient of each covariate set's fit, ranked by the size of its posterior mean."""
    parts = []
    for name, fit in fits.items():
        beta = fit.posterior["beta"]
        for row, parameter in enumerate(beta["parameter"].to_numpy()):
            described = [describe(beta.to_numpy()[:, :, row, column]) for column in range(beta.sizes["covariate"])]
            table = pd.DataFrame({"set": name, "parameter": parameter, "covariate": beta["covariate"].to_numpy()}).join(
                pd.DataFrame(described)
            )
            table = table.sort_values("mean", key=abs, ascending=False)
            parts.append(
                table.assign(rank=range(1, len(table) + 1), excludes_zero=(table["lower"] > 0) | (table["upper"] < 0))
            )
    return pd.concat(parts, ignore_index=True)


def top_ten(table: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """Return the ten largest coefficients of each set side by side, after the printed ones if there are any."""
    printed = published[published["quantity"].str.startswith("beta_")]
    printed = printed.assign(
        set="printed",
        parameter=printed["quantity"].str.removeprefix("beta_"),
        rank=printed.groupby("quantity").cumcount() + 1,
        covariate=printed["argument"],
        mean=printed["value"].astype(float),
    )
    table = pd.concat([printed, table[table["rank"] <= TOP]])
    sides = [
        rows.set_index(["parameter", "rank"])[["covariate", "mean"]].add_prefix(f"{name}_")
        for name, rows in table.groupby("set", sort=False)
    ]
    return pd.concat(sides, axis=1).sort_index().reset_index()
