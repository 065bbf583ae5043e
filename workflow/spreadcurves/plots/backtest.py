"""Figure 4: the backtest's errors, across replicates and across regions."""

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from ..models.labels import LAST_WEEK, box_of, model_of
from ..models.registry import MODELS
from . import style

_WIDTH = 0.84  # of the boxes of one cut-off together


def _has_curve(label: str) -> bool:
    model = model_of(label)
    return model is not None and model.curve


def _boxes(axes: Axes, table: pd.DataFrame, colours: dict[str, str]) -> None:
    days = sorted(table["test_days"].unique())
    sns.boxplot(
        table[table["mse"] > 0],
        x="test_days",
        y="mse",
        hue="model",
        order=days,
        hue_order=list(colours),
        palette=colours,
        dodge=True,
        fill=False,
        width=_WIDTH,
        gap=0.15,
        linewidth=0.8,
        medianprops={"linewidth": 1.8},
        flierprops={"marker": ".", "markersize": 2},
        legend=False,
        ax=axes,
    )
    for model, colour in colours.items():
        axes.plot([], [], color=colour, linewidth=2, label="Last week's rate" if model == LAST_WEEK else model)
    boxes = table[table["model"].isin(colours)].groupby(["model", "test_days"])
    tops = boxes["mse"].max()[~boxes["converged"].all()]
    offsets = {model: _WIDTH * ((place + 0.5) / len(colours) - 0.5) for place, model in enumerate(colours)}
    above = axes.transData + ScaledTranslation(0, 0.07, axes.figure.dpi_scale_trans)
    style.mark_unconverged(axes, [days.index(day) + offsets[model] for model, day in tops.index], tops, transform=above)
    for position in range(1, len(days), 2):
        axes.axvspan(position - 0.5, position + 0.5, color="#f4f4f4", zorder=0)
    axes.set_xticks(range(len(days)), map(str, days))
    axes.set(xlim=(-0.5, len(days) - 0.5), xlabel="")


def errors(replicates: pd.DataFrame, regions: pd.DataFrame) -> Figure:
    """Draw the paper's box plots; the curve models' small differences, enlarged; and the spread across regions."""
    colours = style.model_colours(model for model in replicates["model"] if not box_of(model))
    curves = {model: colour for model, colour in colours.items() if _has_curve(model)}
    figure, panels = style.canvas(8.2, 3) if len(curves) > 1 else style.canvas(5.6, 2)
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
    mse = summary.pivot(index="test_days", columns="model", values="median_mse")
    shown = [label for label in mse if box_of(label) or (label in MODELS and MODELS[label].curve)]
    boxed = next(label for label in shown if label in MODELS and MODELS[label].boxed)
    for label, colour in style.model_colours(shown).items():
        bound = factor if label == boxed else box_of(label)
        name = f"{boxed}, θ₁ up to {bound:,g} × the count" if bound else label
        axes.plot(mse[label] / mse[boxed], "o-", markersize=3, color=colour, label=name)
        days = summary["test_days"][(summary["model"] == label) & (summary["converged"] < summary["replicates"])]
        style.mark_unconverged(axes, days, (mse[label] / mse[boxed])[days])
    axes.set(xlabel="Days held out, d", ylabel=f"Median of the mean squared error / {boxed}'s", xticks=mse.index)
    style.count_axis(axes.yaxis)
    style.legend_below(figure, axes, 3)
    return figure
