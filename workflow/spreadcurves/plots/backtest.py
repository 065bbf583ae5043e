"""Figure 4: the backtest's errors, across replicates and across regions."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import style


def _boxes(axes: Axes, table: pd.DataFrame, colours: dict[str, str]) -> None:
    days, width = sorted(table["test_days"].unique()), 0.84 / len(colours)
    for position, (model, colour) in enumerate(colours.items()):
        rows = table[(table["model"] == model) & (table["mse"] > 0)]
        groups = [rows["mse"][rows["test_days"] == d].to_numpy() for d in days]
        line = {"color": colour, "linewidth": 0.8}
        axes.boxplot(
            groups,
            positions=np.arange(len(days)) + (position - (len(colours) - 1) / 2) * width,
            widths=0.85 * width,
            boxprops=line,
            whiskerprops=line,
            capprops=line,
            medianprops=line | {"linewidth": 1.8},
            flierprops={"marker": ".", "markersize": 2, "markeredgecolor": colour},
        )
        axes.plot([], [], color=colour, linewidth=2, label="Last week's rate" if model == "last_week" else model)
    for position in range(1, len(days), 2):
        axes.axvspan(position - 0.5, position + 0.5, color="#f4f4f4", zorder=0)
    axes.set_xticks(range(len(days)), map(str, days))
    axes.set_xlim(-0.5, len(days) - 0.5)


def errors(replicates: pd.DataFrame, regions: pd.DataFrame) -> Figure:
    """Draw the paper's box plots; the curve models' small differences, enlarged; and the spread across regions."""
    colours = style.model_colours(model for model in replicates["model"] if not model.startswith("M1_box"))
    curves = {model: colour for model, colour in colours.items() if model.startswith("M")}
    figure, panels = style.canvas(5.6 + 2.6 * (len(curves) > 1), 2 + (len(curves) > 1))
    titles = "Across replicates, which differ only in their seed: a box's height is Monte Carlo error", "Across regions"
    for axes, table, title in zip((panels[0], panels[-1]), (replicates, regions), titles, strict=True):
        _boxes(axes, table, colours)
        axes.set(yscale="log", ylabel="Mean squared error", title=title)
        style.count_axis(axes.yaxis)
    if len(curves) > 1:
        first = next(iter(curves))
        medians = replicates[replicates["model"] == first].groupby("test_days")["mse"].median()
        _boxes(panels[1], replicates.assign(mse=replicates["mse"] / replicates["test_days"].map(medians)), curves)
        panels[1].set(ylabel=f"Error / {first}'s median", title="The same replicates of the growth curves, enlarged")
        style.count_axis(panels[1].yaxis)
    panels[-1].set_xlabel("Days held out, d")
    style.legend_below(figure, panels[0])
    return figure


def box_sensitivity(summary: pd.DataFrame, factor: float) -> Figure:
    """Draw M1's error under other bounds on the final size, and the pooled models', relative to M1's own."""
    figure, (axes,) = style.canvas(3.4)
    mse = summary.pivot(index="test_days", columns="model", values="median_mse").filter(regex=r"^M[123]$|^M1_box")
    for model, colour in style.model_colours(mse.columns).items():
        bound = factor if model == "M1" else float(model.removeprefix("M1_box")) if "box" in model else None
        label = f"M1, θ₁ up to {bound:,g} × the count" if bound else model
        axes.plot(mse[model] / mse["M1"], "o-", markersize=3, color=colour, label=label)
    axes.set(xlabel="Days held out, d", ylabel="Median of the mean squared error / M1's", xticks=mse.index)
    style.count_axis(axes.yaxis)
    style.legend_below(figure, axes, 3)
    return figure
