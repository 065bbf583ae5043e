"""Figures 7 to 9 and appendix S4: fitted curves, extended to their flat times."""

from dataclasses import dataclass

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..settings import GRAND_AVERAGE
from . import style


@dataclass
class Trajectories:
    """The tables that the panels draw on; `kind` is the flat time that they mark, gamma or epsilon."""

    cases: pd.DataFrame
    curves: pd.DataFrame
    flat: pd.DataFrame
    kind: str
    outcome: str

    def large(self, regions: list[str]) -> Figure:
        """Draw one wide panel a region, with the dates of its flat times."""
        figure, panels = style.canvas(0.9 + 2.5 * len(regions), len(regions))
        for axes, region in zip(panels, regions, strict=True):
            self._panel(axes, region, labelled=True)
            axes.set_ylabel(f"Cumulative {self.outcome}")
        style.legend_below(figure, panels[0])
        return figure

    def small(self, regions: list[str]) -> Figure:
        """Draw many regions on one page."""
        figure, panels = style.grid(len(regions), 4, 1.75)
        for axes, region in zip(panels, regions, strict=True):
            self._panel(axes, region, labelled=False)
        figure.supylabel(f"Cumulative {self.outcome}")
        style.legend_below(figure, panels[0])
        return figure

    def _panel(self, axes: Axes, region: str, labelled: bool) -> None:
        curve = self.curves[self.curves["region"] == region]
        top = min(curve["upper_with_noise"].max(), 3 * curve["mean"].abs().max())
        if region == GRAND_AVERAGE:
            axes.plot(self.cases.iloc[:, :500].ffill(), color="#bbbbbb", linewidth=0.5)
            axes.plot([], [], color="#bbbbbb", label="Each region's reports")
        else:
            top = max(top, self.cases[region].max())
            axes.fill_between(
                curve["date"],
                curve["lower_with_noise"],
                curve["upper_with_noise"],
                color=style.BLUE,
                alpha=0.13,
                linewidth=0,
                label="With noise",
            )
            axes.plot(
                self.cases[region], ".", color="black", markersize=2.5 if labelled else 1.2, zorder=3, label="Reported"
            )
        axes.fill_between(
            curve["date"],
            curve["lower"],
            curve["upper"],
            color=style.BLUE,
            alpha=0.3,
            linewidth=0,
            label="95% band of the curve",
        )
        axes.plot(curve["date"], curve["mean"], color=style.BLUE, label="Posterior mean")
        axes.plot([], [], color=style.RED, linestyle="--", linewidth=0.8, label="Flat times")
        axes.set(
            xlim=curve["date"].iloc[[0, -1]], ylim=(0, 1.05 * top), title=style.short(region, 60 if labelled else 22)
        )
        flat = self.flat[
            (self.flat["region"] == region) & (self.flat["kind"] == self.kind) & (self.flat["share_undefined"] < 0.5)
        ]
        flat = flat.assign(mean=pd.to_datetime(flat["mean"]))
        for row in flat[flat["mean"].between(*curve["date"].iloc[[0, -1]])].itertuples():
            axes.axvline(row.mean, color=style.RED, linestyle="--", linewidth=0.8 if labelled else 0.5)
            if labelled:
                name = f"γ = {row.threshold:g}" if row.kind == "gamma" else f"ε = {row.threshold:,.0f}"
                axes.annotate(
                    f"{name}: {style.spell_date(row.mean)}",
                    (row.mean, 0),
                    (-2, 4),
                    textcoords="offset points",
                    rotation=90,
                    ha="right",
                    va="bottom",
                    color=style.RED,
                    size=7,
                )
        style.count_axis(axes.yaxis)
        style.date_axis(axes, 10 if labelled else 4)
