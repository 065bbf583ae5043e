"""A finished fit: its draws, the data they came from, and its forecasts."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from ..cases.counts import Counts
from ..errors import InputError
from ..settings import HUB_LEVELS
from .interface import Draws, day_numbers, observed
from .registry import MODELS, Model

LONGEST_FORECAST = 3650


@dataclass(frozen=True, repr=False)
class Fit:
    """What `fit` and `load` return."""

    posterior: xr.Dataset  # over (chain, draw, ...)
    cases: pd.DataFrame  # the training data as totals, dates x regions
    design: pd.DataFrame | None  # M3's standardised covariates
    settings: dict[str, Any]  # model, curve, counts, seed, sampling, priors
    convergence: dict[str, Any]  # min_ess, max_rhat, sweeps, converged
    checksums: dict[str, str]  # of the inputs
    unknown: pd.DataFrame | None = None  # the periods whose new counts the totals lack

    def __repr__(self) -> str:
        state = "converged" if self.converged else "NOT converged"
        return f"<Fit {self.model}: {self.cases.shape[1]} regions to {self.cases.index[-1]:%Y-%m-%d}, {state}>"

    @property
    def model(self) -> str:
        """The model's name."""
        return str(self.settings["model"])

    @property
    def definition(self) -> Model:
        """The model's line in the registry."""
        return MODELS[self.model]

    @property
    def counts(self) -> Counts:
        """The training data in the tidy form."""
        if self.unknown is None:
            return Counts.of(self.cases, "cumulative")
        return Counts(self.cases, self.unknown, self.settings["counts"])

    @property
    def converged(self) -> bool:
        """Whether the chains met their targets for ESS and R-hat."""
        return bool(self.convergence["converged"])

    def future_dates(self, days: int) -> pd.DatetimeIndex:
        """Return the last date of the data and the `days` dates after it."""
        if not (isinstance(days, int | np.integer) and 1 <= days <= LONGEST_FORECAST):
            raise InputError(f"days is {days!r}; use a whole number from 1 to {LONGEST_FORECAST}.")
        return pd.date_range(self.cases.index[-1], periods=days + 1, name="date", unit="s")

    def paths(self, days: int = 28) -> Iterator[tuple[str, NDArray[np.float64]]]:
        """Yield each region and its simulated totals, shaped (draws, 1 + days); column 0 is the data's last date."""
        future = day_numbers(self.future_dates(days), self.cases.index[0])
        rng = np.random.default_rng([self.settings["seed"], 1])
        simulated = self.definition.code().paths(self._draws(), observed(self.counts), future, rng)
        return zip(self.cases.columns, simulated, strict=True)

    def quantiles(self, days: int = 28) -> NDArray[np.float64]:
        """Return the forecast as an array shaped (regions, days, the 23 hub levels)."""
        return np.stack([np.quantile(values[:, 1:], HUB_LEVELS, axis=0).T for _, values in self.paths(days)])

    def forecast(self, days: int = 28) -> pd.DataFrame:
        """Return region, date, quantile and value: cumulative counts with noise, at the 23 hub levels."""
        index = pd.MultiIndex.from_product(
            [self.cases.columns, self.future_dates(days)[1:], HUB_LEVELS], names=["region", "date", "quantile"]
        )
        return pd.DataFrame({"value": self.quantiles(days).ravel()}, index).reset_index()

    def point_forecast(self, days: int = 28) -> pd.DataFrame:
        """Return dates x regions: the posterior predictive mean for M1 to M3, the median for the others."""
        dates = self.future_dates(days)[1:]
        if self.definition.curve:
            values = self.definition.code().means(
                self._draws(), observed(self.counts), day_numbers(dates, self.cases.index[0])
            )
        else:
            values = np.stack([np.median(paths[:, 1:], axis=0) for _, paths in self.paths(days)], axis=1)
        return pd.DataFrame(values, dates, self.cases.columns)

    def _draws(self) -> Draws:
        return {str(name): values.to_numpy() for name, values in self.posterior.items()}
