"""A finished fit: its draws, the data they came from, and its forecasts."""

import importlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.random import Generator

from ..arrays import Array, quantiles_of
from ..cases.counts import Counts
from ..errors import InputError, counted
from ..settings import HUB_LEVELS, STEPS_AHEAD
from .forecasts.horizon import Horizon
from .forecasts.nation import with_nation
from .forecasts.outlook import FLAT_SHARE, OUTLOOK_COLUMNS, Calendar, Summed, choose_window, outlook_rows
from .forecasts.paths import Paths, values_of_curves
from .inputs.nowcast import Nowcast, Revision, reported_values, with_nowcast
from .inputs.seasons import Window
from .inputs.steps import in_steps, latest_step
from .interface import Draws, Simulated
from .registry import MODELS, Model
from .summary import bands_by_period, curve_parameters, describe_data

LONGEST_FORECAST = 3650  # days
_OUTLOOK_DRAWS = 1000


@dataclass(frozen=True, repr=False)
class Fit:
    """A fitted model, as `fit` and `load` return it.

    To look at it, use `summary` and `plot`. `samples` gives the coming periods as draws, `outlook` a season's total
    and peak, and `nowcast` the newest periods as they should end up. `forecast` gives running totals by day.
    `posterior` is an xarray Dataset of the draws. Check `converged`, and read `notes`, before relying on any of them.
    """

    posterior: xr.Dataset  # over (chain, draw, ...)
    counts: Counts  # the training data
    cases: pd.DataFrame  # the same as running totals, dates x regions
    design: pd.DataFrame | None  # M3's standardised covariates
    settings: dict[str, Any]  # model, curve, counts, seed, stream, sampling, priors
    convergence: dict[str, Any]  # min_ess, max_rhat, sweeps, converged
    checksums: dict[str, str]  # of the inputs
    state: dict[str, Array] = field(default_factory=dict)  # what the forecasts need beside the draws

    def __repr__(self) -> str:
        text = f"Fit of {self.model} to {describe_data(self.counts)}"
        if self.design is not None:
            text += f", with {counted(self.design.shape[1], 'covariate')}"
        if self.convergence["sweeps"]:
            checks = (
                f"ESS at least {self.convergence['min_ess']:,.0f}, R-hat at most {self.convergence['max_rhat']:.3f}"
            )
            text += f"; {'converged' if self.converged else 'NOT converged'} ({checks})"
        return f"<{text}>"

    def summary(self) -> pd.DataFrame:
        """Return the main result as a table, in which `lower` and `upper` bound a 95% interval.

        For M1 to M3 and `wave`, it has each region's curve: the final size, the rate a day, the lag in days (day 1 is
        the data's first date) and the shape. For the other models, it has the next four weeks, or longer periods.
        """
        if self.definition.curve or self.definition.waves:
            return curve_parameters(self.posterior)
        horizon = Horizon.of_steps(self.counts, STEPS_AHEAD)
        by_region = self.samples_by_region(horizon)
        by_step = ((region, horizon.by_step(own.clip(0), self.counts.are_rates)) for region, own in by_region)
        return bands_by_period(by_step, horizon.step_dates)

    def plot(self, region: str | None = None, steps: int = STEPS_AHEAD) -> Any:
        """Return a matplotlib figure of one region, by default the largest, to so many weeks or longer periods ahead.

        For M1 to M3 it shows the growth curve through the running totals, and for the other models the forecast.
        Save it with its method `savefig`.
        """
        if not (isinstance(steps, int | np.integer) and 1 <= steps * self.counts.period.step.days <= LONGEST_FORECAST):
            raise InputError(f"steps is {steps!r}; use a whole number, from 1 to ten years' worth.")
        # By name, so that a change to a figure is no change to the code that a stored fit depends on.
        return importlib.import_module("spreadcurves.plots.one_region").draw(self, region, int(steps))

    @property
    def model(self) -> str:
        """The model's name."""
        return str(self.settings["model"])

    @property
    def definition(self) -> Model:
        """The model's line in the registry."""
        return MODELS[self.model]

    @property
    def unknown(self) -> pd.DataFrame | None:
        """The periods whose values `cases` lack; None if the data came as running totals."""
        return self.counts.unknown if self.counts.by_period else None

    @property
    def converged(self) -> bool:
        """Whether the chains agree (`max_rhat`) and hold enough independent draws (`target_ess`)."""
        return bool(self.convergence["converged"])

    @property
    def notes(self) -> list[str]:
        """Sentences on the values that were treated as outliers or as unknown, and on what each predictor was worth."""
        return list(self.settings.get("notes", []))

    def rng(self, purpose: int) -> Generator:
        """Return the fit's own random numbers for one purpose; the same at every call."""
        return np.random.default_rng([self.settings.get("stream", self.settings["seed"]), purpose])

    def samples(self, periods: int = 4) -> xr.DataArray:
        """Return each coming period's count or rate, over (draw, date, region). A date is a period's last day.

        The periods are those of the data: weeks for weekly data, and days where reports are less than a week apart.
        One draw is one possible future of all periods and regions, so add draws up before taking quantiles.
        """
        most = max(int(LONGEST_FORECAST / self.counts.period.step.days), 1) * (7 if self.counts.period.days < 7 else 1)
        if not (isinstance(periods, int | np.integer) and 1 <= periods <= most):
            raise InputError(f"periods is {periods!r}; use a whole number from 1 to {most}.")
        horizon = Horizon(self.counts, int(periods))
        values = np.stack([samples.clip(0) for _, samples in self.samples_by_region(horizon)], axis=-1, dtype=float)
        labels = {
            "draw": np.arange(len(values)),
            "date": horizon.dates,
            "region": np.array(self.counts.regions, object),
        }
        return xr.DataArray(values, labels, list(labels), name="rate" if self.counts.are_rates else "count")

    def samples_by_region(self, horizon: Horizon) -> Iterator[tuple[str, Array]]:
        """Yield each region and its samples, shaped (draws, periods), without holding all regions in memory."""
        if self.definition.curve:
            return ((region, samples) for region, samples, _ in self.samples_and_paths(horizon))
        simulated = self._simulate(self._and_one_more(horizon))
        return zip(self.counts.regions, (own.values[:, : horizon.periods] for own in simulated), strict=True)

    def samples_and_paths(self, horizon: Horizon) -> Iterator[tuple[str, Array, Array]]:
        """Yield each region, its samples, and the same samples as running totals by day."""
        days = int(horizon.ends[-1])
        if self.definition.curve:
            for region, totals in self._curve_paths(days):
                yield (
                    region,
                    self._bounded(values_of_curves(totals[:, horizon.ends], horizon, self.counts.period.days)),
                    totals,
                )
            return
        longer = self._and_one_more(horizon)
        paths, last_totals = Paths(longer), self.cases.ffill().iloc[-1].clip(lower=0)
        last_values = self.state["last_step"] if "last_step" in self.state else latest_step(self.expected).fillna(0.0)
        for region, simulated, total, value in zip(
            self.counts.regions, self._simulate(longer), last_totals, last_values, strict=False
        ):
            yield region, simulated.values[:, : horizon.periods], paths.of(simulated, total, value)[:, : days + 1]

    def _and_one_more(self, horizon: Horizon) -> Horizon:
        """A week's days slope towards the next week. That is always simulated, so that samples and paths agree."""
        return horizon if horizon.daily else Horizon(self.counts, horizon.periods + 1)

    def _simulate(self, horizon: Horizon) -> Iterator[Simulated]:
        if "nation" in self.state:
            return with_nation(lambda: self._simulate_each(horizon), self.state["nation"], self.counts.whole)
        return self._simulate_each(horizon)

    def _simulate_each(self, horizon: Horizon) -> Iterator[Simulated]:
        code = self.definition.code(frozen="decoder_0" in self.state)  # only the earlier method kept decoders
        simulated: Iterator[Simulated] = code.simulate(self._draws(), self.expected, horizon, self.rng(1))
        for own in simulated:
            if "rate_factor" in self.state:  # of an upgraded fit
                own = own._replace(values=own.values * self.state["rate_factor"])
            yield own._replace(values=self._bounded(own.values))

    def _bounded(self, values: Array) -> Array:
        return values if self.counts.maximum is None else np.minimum(values, self.counts.maximum)

    def future_dates(self, days: int) -> pd.DatetimeIndex:
        """Return the last date of the data and the `days` dates after it."""
        if not (isinstance(days, int | np.integer) and 1 <= days <= LONGEST_FORECAST):
            raise InputError(f"days is {days!r}; use a whole number from 1 to {LONGEST_FORECAST}.")
        return pd.date_range(self.counts.dates[-1], periods=days + 1, name="date", unit="s")

    def paths(self, days: int = 28) -> Iterator[tuple[str, Array]]:
        """Yield each region and its simulated totals, shaped (draws, 1 + days); column 0 is the data's last date."""
        self.future_dates(days)  # refuses a bad number at once
        if self.definition.curve:
            return self._curve_paths(days)
        simulated = self.samples_and_paths(Horizon.covering(self.counts, days))
        return ((region, paths[:, : days + 1]) for region, _, paths in simulated)

    def _curve_paths(self, days: int) -> Iterator[tuple[str, Array]]:
        totals = self.definition.code().noisy_totals(self._draws(), self.counts, np.arange(days + 1), self.rng(1))
        return zip(self.counts.regions, totals, strict=True)

    def quantiles(self, days: int = 28) -> Array:
        """Return the values of `forecast` as an array shaped (regions, days, quantiles)."""
        return np.stack([quantiles_of(values[:, 1:], HUB_LEVELS) for _, values in self.paths(days)])

    def forecast(self, days: int = 28) -> pd.DataFrame:
        """Return the forecast of the running total on each of the next days: region, date, quantile and value.

        The quantiles are the 23 that forecast hubs use, from 0.01 to 0.99. For each period's new count, use `samples`.
        """
        index = pd.MultiIndex.from_product(
            [self.cases.columns, self.future_dates(days)[1:], HUB_LEVELS], names=["region", "date", "quantile"]
        )
        return pd.DataFrame({"value": self.quantiles(days).ravel()}, index).reset_index()

    def point_forecast(self, days: int = 28) -> pd.DataFrame:
        """Return one running total for each coming date and region: the mean for M1 to M3, and otherwise the median."""
        dates = self.future_dates(days)[1:]
        if self.definition.curve:
            values = self.definition.code().mean_totals(self._draws(), self.counts, np.arange(1, days + 1))
        else:
            values = np.stack([np.median(paths[:, 1:], axis=0) for _, paths in self.paths(days)], axis=1)
        return pd.DataFrame(values, dates, self.cases.columns)

    @property
    def _nowcast(self) -> Nowcast:
        return Nowcast(*self.state["nowcast"]) if "nowcast" in self.state else Nowcast.none(len(self.counts.regions))

    def nowcast(self) -> pd.DataFrame:
        """Return region, date, reported, median, lower and upper for the periods that may still be revised.

        The bounds are those of the 95% interval. There are no rows unless the fit was given `revisions`.
        """
        made = self._nowcast
        reported = reported_values(self.counts).iloc[len(self.counts.dates) - len(made.median) :]
        columns = {"reported": reported.to_numpy(), "median": made.median, "lower": made.lower, "upper": made.upper}
        index = pd.MultiIndex.from_product([reported.columns, reported.index], names=["region", "date"])
        return pd.DataFrame({name: values.T.ravel() for name, values in columns.items()}, index).dropna().reset_index()

    @cached_property
    def expected(self) -> Counts:
        """The training data with the nowcast's medians in place of the newest reports. Forecasts start from it."""
        return with_nowcast(self.counts, self._nowcast.median)

    @property
    def revision(self) -> Revision:
        """How far the last values of `expected` may yet be revised."""
        if "revision" in self.state:  # of the frozen method, whose `expected` are the reports
            return Revision(*self.state["revision"])
        spread = np.vstack([self._nowcast.spread[::-1], np.zeros(len(self.counts.regions))])
        return Revision(0 * spread, spread)

    def past_errors(self) -> Array:
        """Return the errors of forecasts two steps ahead from each past step, shaped (regions, steps).

        They are in units of their spread, and NaN where unknown. For a model that keeps none, they are a flat line's.
        """
        if "past_errors" in self.state:
            return self.state["past_errors"]
        steps = in_steps(self.counts)
        logs = pd.DataFrame(np.log(steps.values + steps.offsets()))
        errors = logs.shift(-2) - logs
        return np.asarray((errors / errors.std().where(lambda spread: spread > 0)).T)

    def in_window(self, calendar: Calendar, gamma: float) -> Iterator[tuple[str, Array, Summed]]:
        """Yield each region's values through a window, and what they make of it, for at most 1,000 of the draws."""
        step = -(-self.posterior.sizes["chain"] * self.posterior.sizes["draw"] // _OUTLOOK_DRAWS)
        thinned = replace(self, posterior=self.posterior.isel(draw=slice(None, None, step)))
        ahead, rng = thinned._for_outlook(Horizon(self.counts, max(calendar.periods_ahead, 1))), self.rng(2)
        for position, (region, samples) in enumerate(zip(self.counts.regions, ahead, strict=True)):
            values = calendar.joined(region, samples)
            revised = self.revision.factors(position, rng.standard_normal(len(samples)))
            yield region, values, calendar.summed(region, values, gamma, revised)

    def _for_outlook(self, horizon: Horizon) -> Iterator[Array]:
        """Yield samples that are never negative. The first period also has the cases that are yet to be reported."""
        if self.definition.curve:
            for totals in self.definition.code().rising_totals(self._draws(), self.counts, horizon.ends, self.rng(1)):
                yield self._bounded(values_of_curves(totals, horizon, self.counts.period.days))
            return
        is_first = np.arange(horizon.periods) == 0
        for simulated in self._simulate(self._and_one_more(horizon)):
            yield simulated.values[:, : horizon.periods] + simulated.unreported * is_first

    def summed(self, window: Window, gamma: float) -> Iterator[tuple[str, Summed]]:
        """Yield each region's total, peak and flat time in a window."""
        return ((region, summed) for region, _, summed in self.in_window(Calendar(self.expected, window), gamma))

    def outlook(
        self, start: Any = None, end: Any = None, gamma: float = FLAT_SHARE, levels: Sequence[float] = (10_000, 100_000)
    ) -> pd.DataFrame:
        """Estimate the total and the peak from `start` to `end`; by default, of the current season or wave.

        The table has region, quantity, quantile and value, and its `attrs` hold the dates used. The quantities `total`,
        `peak_height`, `peak_date` and `flat_time` have 23 quantiles each. The flat time is the day by which the share
        `gamma` of the total is reached, and dates are days after the data's last. `peak_passed` is the chance that the
        peak is over. `level_1`, `level_2` and so on are the chances of a total in each band between the `levels`.
        """
        if not 0 < gamma < 1:
            raise InputError(f"gamma is {gamma!r}; use a share between 0 and 1.")
        window = choose_window(self.counts, start, end)
        rows = [row for region, summed in self.summed(window, gamma) for row in outlook_rows(region, summed, levels)]
        table = pd.DataFrame(rows, columns=OUTLOOK_COLUMNS)
        table.attrs = window._asdict()
        return table

    def _draws(self) -> Draws:
        return {str(name): values.to_numpy() for name, values in self.posterior.items()} | self.state
