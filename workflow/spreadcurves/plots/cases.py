"""Figures 1 and 2: the data."""

import itertools

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..cases.counts import Counts
from ..cases.regions import latest
from . import style


def trajectories(cases: Counts, regions: list[str], outcome: str) -> Figure:
    """Draw a few regions' cumulative counts, on a linear and a logarithmic axis. An unknown period breaks the line."""
    figure, (linear, logarithmic) = style.canvas(3.6, 1, 2)
    for axes, title in ((linear, "Linear scale"), (logarithmic, "Logarithmic scale")):
        series = [cases.totals[region][cases.totals[region].notna() | cases.unknown[region]] for region in regions]
        lines = [
            axes.plot(counts.where(counts > 0) if axes is logarithmic else counts, color=colour)[0]
            for counts, colour in zip(series, itertools.cycle(style.COLOURS))
        ]
        axes.set(title=title, yscale="log" if axes is logarithmic else "linear")
        style.count_axis(axes.yaxis)
        style.date_axis(axes, 6)
    linear.set_ylabel(f"Cumulative {outcome}")
    figure.legend(lines, map(style.short, regions), loc="outside lower center", ncols=4)
    return figure


def totals(cases: pd.DataFrame, outcome: str) -> Figure:
    """Draw the last totals on a square-root axis."""
    last = latest(cases).clip(lower=0).head(style.MOST_ROWS)
    figure, (axes,) = style.canvas(1.2 + 0.15 * len(last))
    axes.bar_label(
        axes.barh(range(len(last)), last, color=style.BLUE), [f"{value:,.0f}" for value in last], padding=3, size=7
    )
    axes.set_xscale("function", functions=(lambda x: np.sqrt(np.maximum(x, 0)), np.square))
    axes.set_xticks([0, *(float(f"{last.max() * share**2:.1g}") for share in (0.1, 0.27, 0.45, 0.63, 0.9))])
    axes.set(
        xlim=(0, 1.25 * last.max()),
        xlabel=f"Cumulative {outcome} on {style.spell_date(cases.index[-1])} (square-root scale)",
    )
    if len(last) < cases.shape[1]:
        axes.set_title(f"The {len(last)} largest of {cases.shape[1]:,} regions")
    style.count_axis(axes.xaxis)
    style.row_labels(axes, last.index)
    return figure
