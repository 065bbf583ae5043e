"""The data that a fit on a given date may see."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ...cases.cleaning.changes import Changes
from ...cases.cleaning.clean import clean
from ...cases.counts import Counts
from ...cases.regions import largest
from ...models.inputs.extras import Extras
from ...models.inputs.predictors import MOST_STEPS_APART, serves_all
from ...settings import FEWEST_DATES
from ..study import Selection

_SAME_SIZE = 0.15  # in the log


@dataclass(frozen=True)
class Reported:
    """A study's counts as the file gives them today, and how they came to be that."""

    counts: Counts
    revisions: pd.DataFrame | None = None  # each value that a version added, changed or (as NaN) withdrew
    population: pd.Series | None = None
    history: "Reported | None" = None
    predictors: "dict[str, Reported]" = field(default_factory=dict)

    def known_on(self, date: pd.Timestamp) -> Counts:
        """Return the newest version issued by a date. The file's last date stands for today, and gets today's."""
        today = self.counts
        if self.revisions is None or date >= today.dates[-1]:
            return today
        values = _version(self.revisions, date)
        dates = values.index
        if today.by_period:  # the periods that have ended since are unknown
            dates = dates.union(today.values.loc[dates[0] : date].index)
        return Counts.of(values.reindex(index=dates.as_unit("s"), columns=today.regions), today.kind, today.maximum)

    def before(self, date: pd.Timestamp) -> "Reported | None":
        """Return what had been issued before a date, if anything had. Without versions, the periods before it."""
        eve = date - pd.Timedelta(days=1)
        if self.revisions is None:
            revisions, values = None, self.counts.values.loc[:eve]
            values = values.loc[: values.last_valid_index()] if values.notna().any(axis=None) else values.iloc[:0]
        else:
            revisions, values = self.revisions[self.revisions["as_of"] <= eve], _version(self.revisions, eve).loc[:eve]
            values = values.reindex(index=values.index.as_unit("s"), columns=self.counts.regions)
        if values.empty:
            return None
        history = self.history and self.history.before(date)
        counts = Counts.of(values, self.counts.kind, self.counts.maximum)
        return Reported(counts, revisions, self.population, history, _before(self.predictors, date))

    def first_forecast_date(self) -> pd.Timestamp:
        """Return the first date on which enough was known for a fit."""
        values = self.counts.values
        if len(values.dropna(how="all")) < FEWEST_DATES:
            return values.index[-1]
        enough = max(values.dropna(how="all").index[FEWEST_DATES - 1], (values > 0).any(axis=1).idxmax())
        if self.revisions is None:
            return enough
        first_issued = self.revisions.dropna().groupby("date")["as_of"].min().sort_values()
        return max(enough, first_issued.iloc[FEWEST_DATES - 1], self.revisions.query("value > 0")["as_of"].min())


def _before(predictors: dict[str, Reported], date: pd.Timestamp) -> dict[str, Reported]:
    return {name: known for name, predictor in predictors.items() if (known := predictor.before(date))}


def _version(revisions: pd.DataFrame, date: pd.Timestamp) -> pd.DataFrame:
    issued = revisions[revisions["as_of"] <= date].drop_duplicates(["region", "date"], keep="last")
    return issued.pivot(index="date", columns="region", values="value").dropna(how="all")


def known_extras(reported: Reported, date: pd.Timestamp, weights: str | None) -> Extras:
    """Return what a model may borrow on a date. The file's last date stands for today.

    The history is cut first, and only then cleaned and matched by size, so that nothing later can get in.
    """
    revisions, history, predictors = reported.revisions, reported.history, reported.predictors
    if date < reported.counts.dates[-1]:
        revisions = None if revisions is None else revisions[revisions["as_of"] <= date]
        history = history and history.before(date + pd.Timedelta(days=1))
        predictors = _before(predictors, date + pd.Timedelta(days=1))
    signals = {
        name: known for name, one in predictors.items() if (known := _as_signal(one.counts, reported.counts, date))
    }
    extras = Extras(reported.population, history.counts if history else None, revisions, weights, signals).until(date)
    if extras.history is None:
        return extras
    older = clean(extras.history, "standard")
    return replace(extras, history=older.renamed(_same_by_size(reported.known_on(date), older)))


def _as_signal(predictor: Counts, counts: Counts, date: pd.Timestamp) -> Counts | None:
    """Keep what a forecast from this date can use of a predictor: its regions, and its dates up to a few steps on."""
    last = counts.period.step.shift(date, MOST_STEPS_APART)
    values = predictor.values.loc[:last]
    if not serves_all(predictor, counts):
        values = values.loc[:, values.columns.isin(counts.regions) & values.notna().any()]
    if values.notna().any(axis=1).sum() < 2:
        return None
    return Counts(values.loc[: values.last_valid_index()], predictor.kind)


def _same_by_size(counts: Counts, older: Counts) -> dict[str, str]:
    """Match the largest series of each file, such as USA to US, if their names did not and their counts agree."""
    new, earlier = counts.new().align(older.new(), join="inner", axis=0)
    if new.empty:
        return {}
    region, name = new.sum().idxmax(), earlier.sum().idxmax()
    with np.errstate(divide="ignore", invalid="ignore"):
        agree = abs(np.log(new[region] / earlier[name]).median()) < _SAME_SIZE
    both_unmatched = region not in older.regions and name not in counts.regions
    return {name: region} if agree and both_unmatched else {}


def training_data(
    reported: Reported,
    selection: Selection,
    last_date: pd.Timestamp,
    clean_first: bool = False,
    changes: Changes | None = None,
) -> Counts:
    """Take the version of the date, cut there, choose the largest regions, then clean: nothing later can get in.

    `clean_first` is the paper's order, in which the mending of a negative count looks one day ahead.
    """
    known = reported.known_on(last_date)
    if clean_first:
        known = clean(known, selection.cleaning)
    known = known.on_dates(known.values.loc[:last_date].index.union([last_date]).as_unit("s").rename("date"))
    known = known.of_regions(largest(known.totals, selection.regions if isinstance(selection.regions, int) else None))

    has_report = known.values.notna().any(axis=1)
    rows = has_report.cummax() if known.by_period else has_report | (has_report.index == last_date)
    known = known.on_dates(rows.index[rows])
    return known if clean_first else clean(known, selection.cleaning, changes)
