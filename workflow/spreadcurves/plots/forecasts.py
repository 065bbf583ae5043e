"""Fan charts, and forecasts beside what followed."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..cases.counts import Counts
from . import style

_HISTORY = pd.Timedelta(days=56)
_PERIODS = 26


def fan(axes: Axes, rows: pd.DataFrame, colour: str, name: str) -> None:
    """Draw a median with its 50% and 95% bands."""
    axes.fill_between(rows["date"], rows["lower"], rows["upper"], color=colour, alpha=0.15, linewidth=0)
    axes.fill_between(rows["date"], rows["lower_50"], rows["upper_50"], color=colour, alpha=0.3, linewidth=0)
    axes.plot(rows["date"], rows["median"], color=colour, label=f"{name}: median, 50% and 95%")


def frame(axes: Axes, title: str, rows: pd.DataFrame, highest: float, most_ticks: int) -> None:
    """Leave the far upper tail out of view, where it would flatten all else."""
    top = max(highest, min(rows["upper"].max(), 2.5 * max(rows["upper_50"].max(), highest))) or 1.0
    axes.set_ylim(max(axes.dataLim.y0 - 0.05 * (top - axes.dataLim.y0), 0), top + 0.05 * (top - axes.dataLim.y0))
    axes.set_title(title)
    style.count_axis(axes.yaxis)
    style.date_axis(axes, most_ticks)


def fan_charts(cases: Counts, fans: pd.DataFrame, coming: pd.DataFrame, regions: list[str], outcome: str) -> Figure:
    """Draw one model's forecast of new counts, in the data's own period, and of totals; a row a region.

    Rates have no totals to draw.
    """
    period, model, new = cases.period, fans["model"].iloc[0], cases.per_period()
    first = cases.dates[-1] - (_HISTORY if period.days < 7 else pd.Timedelta(days=_PERIODS * period.days))
    sides = {
        f"new {outcome} a {period.drawn}": (new, fans[fans["target"] == "daily"] if period.days < 7 else coming),
        f"cumulative {outcome}": (cases.totals, fans[fans["target"] == "cumulative"]),
    }
    if cases.are_rates:
        sides = {f"{outcome} by {period.drawn}": next(iter(sides.values()))}
    figure, panels = style.canvas(0.7 + 1.55 * len(regions), len(regions), len(sides))
    for row, region in enumerate(regions):
        for axes, (title, (values, ahead)) in zip(panels[len(sides) * row :], sides.items(), strict=False):
            recent, rows = values[region].loc[first:], ahead[ahead["region"] == region]
            axes.plot(recent, ".", color="black", markersize=2.5, label="Reported")
            fan(axes, rows, style.model_colours([model])[model], model)
            frame(axes, f"{style.short(region)}: {title}", rows, recent.fillna(0).max(), 5)
    style.legend_below(figure, panels[0])
    return figure


def hindsight(cases: pd.DataFrame, table: pd.DataFrame, regions: list[str], printed: pd.Series, outcome: str) -> Figure:
    """Draw each model's forecast with what followed, and the final size that the paper prints."""
    figure, panels = style.grid(len(regions), 3, 1.9)
    colours = style.model_colours(table["model"])
    for axes, region in zip(panels, regions, strict=True):
        rows = table[table["region"] == region]
        axes.plot(cases[region].loc[cases.index[-1] - _HISTORY / 2 :], color="black", label="Known at the time")
        for model, own in rows.groupby("model", sort=False):
            fan(axes, own, colours[model], model)
        actual = rows.groupby("date")["actual"].first()
        axes.plot(actual, ":", color="black", linewidth=1.6, label="What followed")
        if region in printed:
            axes.axhline(
                printed[region], color=style.GREY, linestyle="--", linewidth=0.8, label="Final size in the paper"
            )
        frame(axes, style.short(region), rows, actual.max(), 4)
    figure.supylabel(f"Cumulative {outcome}")
    style.legend_below(figure, panels[0], 3)
    return figure
