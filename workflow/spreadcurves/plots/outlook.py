"""The outlook for a season or wave: a forest plot of its sums, and each region's path with earlier seasons behind."""

import pandas as pd
from matplotlib.figure import Figure

from ..cases.counts import Counts
from . import style
from .forecasts import fan, frame

_EARLIER_SEASONS = 6


def _window(table: pd.DataFrame) -> str:
    return (
        f"{table['model'].iloc[0]}, {style.spell_date(table['start'].iloc[0])} to "
        f"{style.spell_date(table['end'].iloc[0])}"
    )


def forest(table: pd.DataFrame, cases: Counts, outcome: str, gamma: float) -> Figure:
    """Draw one model's medians with their 50% and 95% intervals."""
    medians = table[(table["quantity"] == "total") & (table["quantile"] == 0.5)]
    regions = list(medians.nlargest(style.MOST_ROWS, "value")["region"])
    figure, panels = style.canvas(1.6 + 0.16 * len(regions), 1, 4, sharey=True)
    titles = {
        "total": f"Total {outcome}",
        "peak_height": f"Peak, a {cases.period.drawn}",
        "peak_date": "Peak's date",
        "flat_time": f"{gamma:.4g} of the total by",
    }
    for axes, (quantity, title) in zip(panels, titles.items(), strict=True):
        dated = quantity in ("peak_date", "flat_time")
        at = (
            table[table["quantity"] == quantity]
            .pivot(index="region", columns="quantile", values="date" if dated else "value")
            .loc[regions]
        )
        if not dated:
            positive = at[at > 0].min(axis=None)
            at = at.clip(lower=positive / 2 if positive > 0 else 0.5)
            axes.set_xscale("log")
        rows = range(len(regions))
        axes.hlines(rows, at[0.025], at[0.975], color=style.GREEN, linewidth=0.9, label="95%")
        axes.hlines(rows, at[0.25], at[0.75], color=style.GREEN, linewidth=3, label="50%")
        axes.plot(at[0.5], rows, "o", color="black", markersize=2.5, label="Median")
        axes.set_title(title)
        if dated:
            axes.axvline(cases.dates[-1], color=style.GREY, linestyle="--", linewidth=0.8, label="End of the data")
            style.date_axis(axes, 3)
        else:
            axes.tick_params(axis="x", labelrotation=90)
            style.count_axis(axes.xaxis)
    style.row_labels(panels[0], regions)
    figure.suptitle(_window(table))
    style.legend_below(figure, panels[-1])
    return figure


def panels(table: pd.DataFrame, bands: pd.DataFrame, cases: Counts, regions: list[str], outcome: str) -> Figure:
    """Draw the window so far, what may follow, and the same dates in earlier years."""
    figure, all_axes = style.grid(len(regions), 3, 1.9)
    start, end, new = table["start"].iloc[0], table["end"].iloc[0], cases.per_period()
    if cases.period.days == 1:
        new = new.rolling(7, center=True, min_periods=4).mean()
    for axes, region in zip(all_axes, regions, strict=True):
        highest = 0.0
        for years in range(1, _EARLIER_SEASONS + 1):
            earlier = new[region].set_axis(new.index + pd.DateOffset(years=years)).loc[start:end]
            if len(earlier):
                axes.plot(earlier, color="#b5b5b5", linewidth=0.8, label="Earlier years" if years == 1 else None)
                highest = max(highest, earlier.fillna(0).max())
        so_far, ahead = new[region].loc[start:end], bands[bands["region"] == region]
        axes.plot(so_far if cases.by_period else so_far.dropna(), color="black", label="Reported")
        fan(axes, ahead, style.GREEN, table["model"].iloc[0])
        axes.set_xlim(max(start, new.index[0]), end)
        frame(axes, style.short(region), ahead, max([highest, *so_far.dropna()]), 4)
    figure.supylabel(f"New {outcome} a {cases.period.drawn}")
    figure.suptitle(_window(table))
    style.legend_below(figure, all_axes[0], 3)
    return figure
