"""What a fit may be given beside its counts and covariates."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ...arrays import Array
from ...cases.counts import Counts
from ..registry import Model


@dataclass(frozen=True)
class Extras:
    """Each is None, or empty, where it is not given."""

    population: pd.Series | None = None  # by region
    history: Counts | None = None  # older or related series
    revisions: pd.DataFrame | None = None  # as_of, region, date, value: each value that a version added or changed
    weights: str | None = None  # a file that `learn` wrote, in place of the shipped one
    predictors: dict[str, Counts] = field(default_factory=dict)  # other signals, which may be newer than the counts

    def people(self, regions: pd.Index) -> Array:
        """Return the regions' populations, NaN where they are not known."""
        if self.population is None:
            return np.full(len(regions), np.nan)
        return np.asarray(self.population.reindex(regions), dtype=float)

    def read_by(self, model: Model) -> "Extras | None":
        """Keep what a model reads, if it reads any. Every forecaster starts from a nowcast, and so reads versions."""
        if model.borrows:
            return self if model.predictors else replace(self, predictors={})
        return Extras(revisions=self.revisions) if model.forecaster and self.revisions is not None else None

    def until(self, date: pd.Timestamp) -> "Extras":
        """Leave out the history after a date, and the versions that tell of a later one."""
        history, revisions = self.history, self.revisions
        if history is not None:
            known = history.values.loc[:date].dropna(how="all", axis=1)
            usable = len(known) > 1 and len(known.columns)
            history = history.on_dates(known.index).of_regions(known.columns) if usable else None
        if revisions is not None and (revisions["date"] > date).any():
            revisions = revisions[revisions["as_of"] < revisions["as_of"][revisions["date"] > date].min()]
        return replace(self, history=history, revisions=revisions if revisions is not None and len(revisions) else None)
