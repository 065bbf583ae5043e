"""Forecast skill relative to the hubs' baseline, and calibration."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ..models.registry import REFERENCE
from . import style


def skill(table: pd.DataFrame) -> Figure:
    """Draw relative WIS by horizon, by forecast date and for the regions with the largest baseline scores."""
    figure = Figure((style.WIDTH, 6.2), layout="constrained")
    panels = figure.subplot_mosaic([["horizon", "region"], ["date", "region"]])
    regions = table[(table["by"] == "region") & (table["model"] == REFERENCE)].nlargest(40, "wis")["group"]
    for model, colour in style.model_colours(table["model"][table["model"] != REFERENCE]).items():
        own = table[table["model"] == model].set_index(["by", "group"])["relative_wis"]
        marks: dict[str, Any] = {"color": colour, "marker": "o", "markersize": 3}
        panels["horizon"].plot(own["horizon"].rename(int).sort_index(), **marks)
        label = f"{model}: {own['all'].iloc[0]:.2f} overall"
        panels["date"].plot(own["date"].rename(pd.Timestamp).sort_index(), label=label, **marks)
        panels["region"].plot(own["region"].reindex(regions), range(len(regions)), linestyle="", **marks)
    unconverged = table[(table["by"] == "date") & ~table["converged"]]
    style.mark_unconverged(panels["date"], pd.to_datetime(unconverged["group"]), unconverged["relative_wis"])
    label = "WIS / baseline's WIS (below 1 is better)"
    for name in ("horizon", "date"):
        panels[name].axhline(1, color=style.GREY, linestyle="--")
        panels[name].set(yscale="log", ylabel=label)
        style.count_axis(panels[name].yaxis)
    panels["horizon"].set(
        xlabel="Days ahead", title="By horizon", xticks=table["group"][table["by"] == "horizon"].astype(int).unique()
    )
    panels["date"].set_title("By forecast date")
    style.date_axis(panels["date"], 6)
    panels["region"].axvline(1, color=style.GREY, linestyle="--")
    panels["region"].set(xscale="log", xlabel=label, title="By region")
    style.count_axis(panels["region"].xaxis)
    style.row_labels(panels["region"], regions)
    style.legend_below(figure, panels["date"], 4)
    return figure


def calibration(frequencies: pd.DataFrame, table: pd.DataFrame) -> Figure:
    """Draw how often the truth fell below each quantile, and the intervals' coverage by horizon."""
    figure, (levels, coverage) = style.canvas(3.6, 1, 2)
    levels.plot([0, 1], [0, 1], color="black", linewidth=0.6)
    for model, colour in style.model_colours(table["model"]).items():
        own = frequencies[frequencies["model"] == model]
        name = model if table["converged"][table["model"] == model].all() else f"{model} (some fits did not converge)"
        levels.plot(own["quantile"], own["observed_below"], "o-", markersize=2.5, color=colour, label=name)
        own = table[(table["model"] == model) & (table["by"] == "horizon")].astype({"group": int}).sort_values("group")
        coverage.plot(
            own["group"], own["coverage_95"], "o-", own["group"], own["coverage_50"], "s--", markersize=3, color=colour
        )
    for nominal in (0.5, 0.95):
        coverage.axhline(nominal, color="black", linewidth=0.6)
    levels.set(xlabel="Quantile level", ylabel="Share of outcomes below it", title="Calibration")
    coverage.set(
        xlabel="Days ahead",
        ylabel="Coverage",
        ylim=(0, 1.02),
        xticks=own["group"],
        title="95% (solid) and 50% (dashed) intervals",
    )
    style.legend_below(figure, levels)
    return figure
