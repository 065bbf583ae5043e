"""The figure of `Fit.plot`."""

import io

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..arrays import quantiles_of
from ..cases.regions import latest
from ..curves import richards
from ..errors import InputError, did_you_mean
from ..models.forecasts.horizon import Horizon
from ..models.posterior import Fit
from ..models.summary import bands_by_period
from ..settings import BANDS
from . import style
from .forecasts import fan, frame

_STEPS_SHOWN, _MOST_DRAWS, _POINTS = 30, 1000, 200


class ShownFigure(Figure):
    """A notebook shows this figure even if pyplot has never been imported."""

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png", dpi=110)
        return content.getvalue()


def draw(fit: Fit, region: str | None, steps: int) -> Figure:
    """Draw a growth curve through the running totals, or any other model's forecast after the recent values."""
    region = str(latest(fit.cases).index[0] if region is None else region)
    if region not in fit.counts.regions:
        raise InputError(f"The fit has no region {region!r}.{did_you_mean(region, fit.counts.regions)}")
    figure = ShownFigure((style.WIDTH, 3.8), layout="constrained")
    axes, horizon = figure.subplots(), Horizon.of_steps(fit.counts, steps)
    reported, bands, unit = (_curve if fit.definition.curve else _forecast)(axes, fit, region, horizon)
    axes.plot(reported, ".", color="black", markersize=3, label="Reported")
    fan(axes, bands, fit.definition.colour, fit.model)
    axes.set_ylabel(unit)
    marks = " (SIMULATED DATA)" * bool(fit.settings.get("simulated")) + " (NOT converged)" * (not fit.converged)
    frame(axes, style.short(region, 60) + marks, bands, reported.fillna(0).max(), 8)
    style.legend_below(figure, axes)
    return figure


def _curve(axes: Axes, fit: Fit, region: str, horizon: Horizon) -> tuple[pd.Series, pd.DataFrame, str]:
    own = fit.posterior.sel(region=region)
    theta = [
        own[name].to_numpy().reshape(-1, 1)[:: -(-own[name].size // _MOST_DRAWS)]
        for name in ("theta1", "theta2", "theta3", "xi")
    ]
    days = np.unique(np.linspace(1, fit.counts.days + horizon.ends[-1], _POINTS).round())
    bands = pd.DataFrame(quantiles_of(richards(days, *theta), list(BANDS.values())), columns=list(BANDS))
    return fit.cases[region], bands.assign(date=fit.counts.dates[0] + pd.to_timedelta(days - 1, "D")), "Running total"


def _forecast(axes: Axes, fit: Fit, region: str, horizon: Horizon) -> tuple[pd.Series, pd.DataFrame, str]:
    counts, samples = fit.counts, next(pair for pair in fit.samples_by_region(horizon) if pair[0] == region)
    recent = counts.per_period()[region].loc[counts.period.step.shift(counts.dates[-1], -_STEPS_SHOWN) :]
    if len(nowcast := fit.nowcast().loc[lambda rows: rows["region"] == region]):
        bars = [nowcast["median"] - nowcast["lower"], nowcast["upper"] - nowcast["median"]]
        axes.errorbar(
            nowcast["date"],
            nowcast["median"],
            np.clip(bars, 0, None),
            fmt="s",
            markersize=3,
            color=style.PURPLE,
            label="Nowcast",
        )
    unit = "Rate" if counts.are_rates else f"New count a {counts.period.drawn}"
    return recent, bands_by_period([samples], horizon.dates).reset_index(), unit
