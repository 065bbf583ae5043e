"""Trace plots of the parameters that mix worst, and the rank plots of the sampler's validation."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from . import style


def traces(draws: pd.DataFrame, diagnostics: pd.DataFrame) -> Figure:
    """Draw, for each variable of one model, the chains of its element with the smallest bulk ESS."""
    variables = draws.fillna({"of": ""}).groupby(["variable", "of"], sort=False)
    checks = diagnostics.fillna({"of": ""}).set_index(["variable", "of"])
    figure, panels = style.grid(len(variables), 2, 1.35)
    for axes, ((variable, of), rows) in zip(panels, variables, strict=True):
        for chain, own in rows.groupby("chain"):
            axes.plot(
                own["draw"], own["value"], color=style.COLOURS[chain % len(style.COLOURS)], linewidth=0.5, alpha=0.8
            )
        check = checks.loc[(variable, of)]
        axes.set_title(
            f"{style.short(f'{variable} {of}'.strip(), 34)}: ESS {check['ess_bulk']:.0f}, R-hat {check['rhat']:.3f}",
            size=8,
        )
        axes.yaxis.set_major_locator(MaxNLocator(4))
        style.count_axis(axes.yaxis)
    figure.suptitle(f"{draws['model'].iloc[0]}: the slowest element of each variable")
    figure.supxlabel("Draw")
    return figure


def ranks(table: pd.DataFrame) -> Figure:
    """Draw each statistic's rank distribution less the uniform, for every sampler, model and curve."""
    cases = table.groupby(["sampler", "model", "curve"], sort=False)
    figure, panels = style.grid(len(cases), 3, 1.4, sharex=True, sharey=True)
    for axes, (case, rows) in zip(panels, cases, strict=True):
        shares = rows.filter(like="below_")
        levels = np.array([0, *(float(name.removeprefix("below_")) for name in shares), 1])
        band = 1.96 * np.sqrt(levels * (1 - levels) * rows["standard_error"].iloc[0] ** 2)
        axes.fill_between(levels, -band, band, color="#dddddd", linewidth=0)
        axes.plot(
            levels,
            (np.pad(shares, ((0, 0), (1, 1)), constant_values=((0, 0), (0, 1))) - levels).T,
            color=style.BLUE,
            linewidth=0.5,
            alpha=0.7,
        )
        axes.set_title(f"{', '.join(case)}: p ≥ {rows['p_value'].min():.2g}", size=8)
    figure.supxlabel("Rank among independent draws from the prior (grey: pointwise 95% band)")
    figure.supylabel("Share below, less the uniform's")
    return figure
