"""What all figures share: type, colours, axes for counts and dates, and saving."""

import itertools
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib import dates, rcParams, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..files import PathLike, atomic
from ..models.labels import LAST_WEEK
from ..models.registry import MODELS

WIDTH = 7.5  # inches: a journal's full page
MOST_ROWS = 60  # of regions or covariates in one figure; the tables hold them all
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
    "#666666",
)
COLOURS = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY, "#000000", "#999933")  # Okabe and Ito's, safe for colour blindness
PARAMETERS = {"theta1": "Final size θ₁", "theta2": "Rate θ₂", "theta3": "Lag θ₃"}
_MODEL_COLOURS = {name: model.colour for name, model in MODELS.items()} | {LAST_WEEK: GREY}
_UNCONVERGED = "Some fits did not converge"
_DOTS_AN_INCH = 300
_SAVING: dict[str, dict[str, Any]] = {
    ".png": {"pil_kwargs": {"compress_level": 3}},
    ".pdf": {"metadata": {"CreationDate": None}},
}

# seaborn's "ticks" theme for papers, written out: importing seaborn would double the cost of a figure.
rcParams.update(
    {
        **dict.fromkeys(("font.size", "axes.labelsize", "xtick.labelsize", "ytick.labelsize", "legend.fontsize"), 8),
        **dict.fromkeys(("text.color", "axes.edgecolor", "axes.labelcolor", "xtick.color", "ytick.color"), ".15"),
        **dict.fromkeys(("axes.linewidth", "xtick.major.width", "ytick.major.width"), 1),
        **dict.fromkeys(("lines.markersize", "xtick.major.size", "ytick.major.size"), 4.8),
        "axes.axisbelow": True,
        "axes.prop_cycle": f"cycler('color', {list(COLOURS)})",
        "axes.titlesize": 9,
        "axes.titlelocation": "left",
        "axes.titley": 1,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "figure.titlesize": 10,
        "figure.labelsize": 8,
        "font.family": "DejaVu Sans",  # it comes with matplotlib, so figures are the same on every machine
        "grid.color": "#e6e6e6",
        "legend.frameon": False,
        "lines.linewidth": 1.3,
        "lines.solid_capstyle": "round",
        "pdf.fonttype": 42,
        "text.parse_math": False,  # a region's name is text, dollar signs and all
    }
)


def canvas(height: float, rows: int = 1, columns: int = 1, **options: Any) -> tuple[Figure, list[Axes]]:
    """Return a figure and its axes, row by row."""
    figure = Figure((WIDTH, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def grid(count: int, columns: int, row_height: float, **options: Any) -> tuple[Figure, list[Axes]]:
    """Return a figure with exactly `count` panels."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure, axes = canvas(0.6 + row_height * rows, rows, columns, **options)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def compact(value: float, _: Any = None) -> str:
    """Spell 1,500,000 as 1.5M."""
    for size, suffix in ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:.4g}{suffix}"
    return f"{value:.4g}"


def short(name: str, most: int = 32) -> str:
    """Shorten a name that would crowd out the plot."""
    return name if len(name) <= most else name[: most - 1] + "…"


def count_axis(axis: Any) -> None:
    """Label an axis of any scale with compact numbers, and rule it."""
    if axis.get_scale() == "log":
        low, high = axis.get_view_interval()
        decades = ticker.LogLocator(subs=(1,) if high > 60 * low else (1, 2, 5))
        axis.set_major_locator(decades if high > 5 * low else ticker.MaxNLocator(5, steps=(1, 2, 2.5, 5, 10)))
    axis.set_major_formatter(ticker.FuncFormatter(compact))
    axis.set_minor_formatter(ticker.NullFormatter())
    axis.grid(True)


def date_axis(axes: Axes, most_ticks: int = 8) -> None:
    """Label the horizontal axis with dates, at round intervals that give at most this many."""
    low, high = axes.get_xlim()
    days = (high - low) / most_ticks
    by_day = days <= 21
    if by_day:
        step = next(step for step in (1, 2, 7, 14, 21) if step >= days)
        axes.xaxis.set_major_locator(dates.DayLocator(interval=step))
    elif days <= 182:
        step = next(step for step in (1, 2, 3, 4, 6) if step * 30.4 >= days)
        axes.xaxis.set_major_locator(dates.MonthLocator(range(1, 13, step)))
    else:
        axes.xaxis.set_major_locator(dates.YearLocator(math.ceil(days / 365)))

    def spell(value: float, position: int) -> str:
        date, first = dates.num2date(value), position == 0
        label = f"{date.day} {date:%b}" if by_day else f"{date:%b}"
        new_year = date.month == 1 and not by_day
        return f"{label}\n{date.year}" if first or new_year else label

    axes.xaxis.set_major_formatter(ticker.FuncFormatter(spell))


def spell_date(date: pd.Timestamp) -> str:
    """Spell a date as 14 May 2020."""
    return f"{date.day} {date:%b %Y}"


def row_labels(axes: Axes, names: Iterable[str]) -> None:
    """Name the rows of a forest or bar plot, the first at the top."""
    labels = [short(name) for name in names]
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)


def model_colours(models: Iterable[str]) -> dict[str, str]:
    """Give each model the colour that it has in every figure."""
    spare = itertools.cycle((GREEN, PURPLE, "#000000", "#999933"))
    return {model: _MODEL_COLOURS.get(model) or next(spare) for model in dict.fromkeys(models)}


def mark_unconverged(axes: Axes, x: Any, y: Any, **options: Any) -> None:
    """Cross the results that rest on a fit which did not converge. The legend explains the cross once."""
    if len(x):
        label = "_" if _UNCONVERGED in axes.get_legend_handles_labels()[1] else _UNCONVERGED
        axes.plot(x, y, "x", color="black", markersize=5, markeredgewidth=0.9, zorder=5, label=label, **options)


def legend_below(figure: Figure, axes: Axes, columns: int = 5) -> None:
    """Put one panel's legend under the whole figure."""
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=columns)


def save(figure: Figure, paths: Sequence[PathLike], simulated: bool = False) -> None:
    """Write a figure in the format of each path's suffix."""
    if simulated:
        figure.text(0.5, 0.5, "SIMULATED DATA", size=34, color=GREY, alpha=0.2, rotation=20, ha="center", va="center")
    figure.set_dpi(_DOTS_AN_INCH)
    if layout := figure.get_layout_engine():  # left to itself, each file would be laid out and drawn twice
        layout.execute(figure)
        figure.set_layout_engine(None)
    for path in map(Path, paths):
        with atomic(path) as temporary:
            figure.savefig(temporary, format=path.suffix[1:], dpi=_DOTS_AN_INCH, **_SAVING[path.suffix])
