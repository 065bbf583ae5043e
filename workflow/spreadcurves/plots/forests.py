"""Forest plots: figure 5's final sizes, and the regression coefficients."""

import itertools
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..errors import counted
from . import style


def final_sizes(table: pd.DataFrame, thresholds: Sequence[float], outcome: str) -> Figure:
    """Draw each region's final size with its 95% interval, coloured by level."""
    shown = table.head(style.MOST_ROWS).reset_index(drop=True)
    figure, (axes,) = style.canvas(1.7 + 0.16 * len(shown))
    positive = shown[["observed", "mean"]].to_numpy().ravel()
    floor = positive[positive > 0].min() / 2
    for level, rows in shown.groupby("level"):
        colour, count = (
            (style.GREEN, style.ORANGE, style.RED, style.PURPLE, style.BLUE)[(level - 1) % 5],
            (table["level"] == level).sum(),
        )
        axes.hlines(rows.index, rows["lower"].clip(lower=floor), rows["upper"], color=colour, linewidth=2)
        axes.plot(
            rows["mean"],
            rows.index,
            "o",
            color=colour,
            markersize=4.5,
            label=f"Level {level} ({count} of {len(table)})",
        )
    axes.plot(shown["observed"], shown.index, "|", color="black", markersize=6, label="Reported so far")
    axes.set(
        xscale="log",
        xlim=(floor, 1.3 * shown["upper"].max()),
        xlabel=f"Final size θ₁, {outcome}: posterior mean and 95% interval",
    )
    for threshold in thresholds:
        axes.axvline(threshold, color=style.GREY, linestyle="--", linewidth=0.8)
    model = table["model"].iloc[0]
    axes.set_title(f"{model}: the {len(shown)} largest regions" if len(shown) < len(table) else model)
    style.count_axis(axes.xaxis)
    style.row_labels(axes, shown["region"])
    style.legend_below(figure, axes)
    return figure


def predictor_effects(table: pd.DataFrame) -> Figure:
    """Draw each predictor's effect at each lag, and that of a lasting change, with their 95% intervals."""
    predictors = table.groupby("predictor", sort=False)
    figure, panels = style.canvas(0.5 + 1.35 * len(predictors), len(predictors), sharex=True)
    for axes, (name, rows) in zip(panels, predictors, strict=True):
        unit, colours = rows["lag_unit"].iloc[0], np.where(rows["lag"] == "all", style.RED, style.BLUE)
        words = {"0": f"In the same {unit}", "all": "In all, if it lasts"}
        axes.axvline(0, color="black", linewidth=0.6)
        axes.hlines(range(len(rows)), rows["lower"], rows["upper"], color=colours, linewidth=2)
        axes.scatter(rows["median"], range(len(rows)), color=colours, s=20)
        axes.set_title(f"A {rows['change'].iloc[0]} of {style.short(str(name), 60)}")
        style.row_labels(axes, (words.get(lag) or f"{counted(int(lag), unit)} later" for lag in rows["lag"]))
        style.count_axis(axes.xaxis)
    panels[-1].set_xlabel("Change in the new count, %: median and 95% interval")
    return figure


def coefficients(table: pd.DataFrame) -> Figure:
    """Draw each coefficient's mean and 95% interval, for one or more covariate sets."""
    names = table.groupby("covariate")["rank"].min().sort_values(kind="stable").index[: style.MOST_ROWS].sort_values()
    sets = list(table["set"].unique())
    figure, panels = style.canvas(1.5 + 0.17 * len(names), 1, 3, sharey=True)
    for axes, (parameter, title) in zip(panels, style.PARAMETERS.items(), strict=True):
        axes.axvline(0, color="black", linewidth=0.6)
        for (position, name), colour in zip(enumerate(sets), itertools.cycle(style.COLOURS)):
            rows = (
                table[(table["set"] == name) & (table["parameter"] == parameter)].set_index("covariate").reindex(names)
            )
            y = np.arange(len(names)) + 0.36 * (position - (len(sets) - 1) / 2)
            axes.hlines(y, rows["lower"], rows["upper"], color=colour, linewidth=1)
            axes.plot(rows["mean"], y, "o", color=colour, markersize=2.5, label=f"{name} covariates")
        axes.set_title(title)
        axes.xaxis.set_major_locator(MaxNLocator(4))
        style.count_axis(axes.xaxis)
    style.row_labels(panels[0], names)
    panels[1].set_xlabel("Coefficient of the standardised covariate: mean and 95% interval")
    style.legend_below(figure, panels[0])
    return figure
