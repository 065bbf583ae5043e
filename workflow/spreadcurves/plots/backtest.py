"""Figure 4: the backtest's errors, across replicates and across regions."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import style


def _boxes(axes: Axes, table: pd.DataFrame, colours: dict[str, str], medians: bool) -> None:
    days, width = sorted(table["test_days"].unique()), 0.84 / len(colours)
    for position, (model, colour) in enumerate(colours.items()):
        rows = table[(table["model"] == model) & (table["mse"] > 0)]
        groups = [rows["mse"][rows["test_days"] == d].to_numpy() for d in days]
        x = np.arange(len(days)) + (position - (len(colours) - 1) / 2) * width
        line = {"color": colour, "linewidth": 0.8}
        fliers = {"marker": ".", "markersize": 2, "markeredgecolor": colour}
        axes.boxplot(
            groups,
            positions=x,
            widths=0.85 * width,
            boxprops=line,
            whiskerprops=line,
            capprops=line,
            medianprops=line | {"linewidth": 1.6},
            flierprops=fliers,
        )
        if medians:
            name = "Last week's rate" if model == "last_week" else model
            axes.plot(
                x, rows.groupby("test_days")["mse"].median().reindex(days), color=colour, linewidth=0.7, label=name
            )
    axes.set_xticks(range(len(days)), map(str, days))
    axes.set(yscale="log", xlabel="Days held out, d", ylabel="Mean squared error")
    style.count_axis(axes.yaxis)


def errors(replicates: pd.DataFrame, regions: pd.DataFrame) -> Figure:
    """Draw the paper's box plots, and below them the far wider spread across regions."""
    colours = style.model_colours(model for model in replicates["model"] if not model.startswith("M1_box"))
    figure, (above, below) = style.canvas(6.8, 2)
    _boxes(above, replicates, colours, medians=True)
    _boxes(below, regions, colours, medians=False)
    above.set_title("Across replicates. They differ only in their seed, so a box's height is Monte Carlo error")
    below.set_title("Across regions")
    above.legend(ncols=min(len(colours), 5), loc="lower right")
    return figure


def box_sensitivity(summary: pd.DataFrame, factor: float) -> Figure:
    """Draw M1's error under each bound on the final size, beside the pooled models'."""
    figure, (axes,) = style.canvas(3.4)
    shown = summary[summary["model"].str.fullmatch(r"M[123]|M1_box.*")]
    for model, colour in style.model_colours(shown["model"]).items():
        rows = shown[shown["model"] == model].sort_values("test_days")
        bound = factor if model == "M1" else float(model.removeprefix("M1_box")) if "box" in model else None
        axes.plot(
            rows["test_days"],
            rows["median_mse"],
            "o-",
            markersize=3,
            color=colour,
            label=f"M1, θ₁ up to {bound:,g} × the count" if bound else model,
        )
    axes.set(
        yscale="log",
        xlabel="Days held out, d",
        ylabel="Median of the mean squared error",
        xticks=sorted(shown["test_days"].unique()),
    )
    style.count_axis(axes.yaxis)
    axes.legend()
    return figure
