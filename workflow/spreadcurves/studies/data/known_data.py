"""The data that a fit on a given date may see."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from ... import tables
from ...cases.cleaning.changes import Changes
from ...cases.cleaning.falling_totals import clean
from ...cases.counts import Counts, counts_of, read_counts, write_counts
from ...cases.periods import step_starts
from ...cases.regions import largest
from ...cases.versions.revisions import REVISION_COLUMNS
from ...files import PathLike
from ...models.inputs.extras import Extras
from ...settings import FEWEST_DATES
from ..study import Selection


@dataclass(frozen=True)
class Reported:
    """A study's counts as the file gives them today, and how they came to be that."""

    counts: Counts
    revisions: pd.DataFrame | None = None  # each value that a version added, changed or (as NaN) withdrew
    population: pd.Series | None = None
    history: "Reported | None" = None

    def known_on(self, date: pd.Timestamp) -> Counts:
        """Return the newest version issued by a date. The file's last date stands for today, and gets today's."""
        today = self.counts.totals
        if self.revisions is None or date >= today.index[-1]:
            return self.counts
        values = _version(self.revisions, date)
        dates = values.index
        if self.counts.by_period:  # the periods that have ended since are unknown
            dates = dates.union(today.loc[dates[0] : date].index)
        return Counts.of(values.reindex(index=dates.as_unit("s"), columns=today.columns), self.counts.kind)

    def before(self, date: pd.Timestamp) -> "Reported | None":
        """Return what had been issued before a date, if anything had. Without versions, the periods before it."""
        eve, counts = date - pd.Timedelta(days=1), self.counts
        if self.revisions is None:
            dates = counts.totals.loc[:eve].dropna(how="all").index
            if not len(dates):
                return None
            return replace(self, counts=counts.on_dates(counts.totals.loc[: dates[-1]].index))
        values = _version(self.revisions, eve).loc[:eve]
        if values.empty:
            return None
        counts = Counts.of(values.reindex(index=values.index.as_unit("s"), columns=counts.totals.columns), counts.kind)
        history = self.history and self.history.before(date)
        return Reported(counts, self.revisions[self.revisions["as_of"] <= eve], self.population, history)

    def first_forecast_date(self) -> pd.Timestamp:
        """Return the first date on which enough was known for a fit."""
        totals = self.counts.totals
        if len(totals.dropna(how="all")) < FEWEST_DATES:
            return totals.index[-1]
        enough = max(totals.dropna(how="all").index[FEWEST_DATES - 1], (totals > 0).any(axis=1).idxmax())
        if self.revisions is None:
            return enough
        first_issued = self.revisions.dropna().groupby("date")["as_of"].min().sort_values()
        return max(enough, first_issued.iloc[FEWEST_DATES - 1], self.revisions.query("value > 0")["as_of"].min())


def _version(revisions: pd.DataFrame, date: pd.Timestamp) -> pd.DataFrame:
    issued = revisions[revisions["as_of"] <= date].drop_duplicates(["region", "date"], keep="last")
    return issued.pivot(index="date", columns="region", values="value").dropna(how="all")


def write_reported(reported: Reported, paths: Sequence[PathLike]) -> None:
    """Write the files of `DATA_FILES`. What a study lacks is a header alone."""
    counts, revisions, population, history, history_revisions = paths
    write_counts(reported.counts, counts)
    if reported.history:
        write_counts(reported.history.counts, history)
    else:
        tables.write(pd.DataFrame(columns=["region", "date", "cumulative"]), history)
    for source, path in ((reported, revisions), (reported.history, history_revisions)):
        rows = source.revisions if source else None
        tables.write(pd.DataFrame(columns=REVISION_COLUMNS) if rows is None else rows, path, digits=17)
    people = pd.Series(dtype=float) if reported.population is None else reported.population.dropna()
    tables.write_by_region(people.to_frame("population"), population)


def read_reported(paths: Sequence[PathLike]) -> Reported:
    """Read the files of `DATA_FILES`, given in that order."""
    revisions, population, history, history_revisions = (
        table if len(table) else None for table in map(tables.read, paths[1:])
    )
    return Reported(
        read_counts(paths[0]),
        revisions,
        None if population is None else population.set_index("region")["population"].astype(float),
        None if history is None else Reported(counts_of(history), history_revisions),
    )


def known_extras(reported: Reported, date: pd.Timestamp, weights: str | None) -> Extras:
    """Return what a model may borrow on a date. The file's last date stands for today."""
    revisions, history = reported.revisions, reported.history
    if date < reported.counts.totals.index[-1]:
        revisions = None if revisions is None else revisions[revisions["as_of"] <= date]
        history = history and history.before(date + pd.Timedelta(days=1))
    return Extras(reported.population, history.counts if history else None, revisions, weights).until(date)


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
        known = known.with_totals(clean(known.totals, selection.cleaning))
    known = known.on_dates(known.totals.loc[:last_date].index.union([last_date]).as_unit("s").rename("date"))
    known = known.of_regions(largest(known.totals, selection.regions if isinstance(selection.regions, int) else None))

    has_report = known.totals.notna().any(axis=1)
    rows = has_report.cummax() if known.by_period else has_report | (has_report.index == last_date)
    known = known.on_dates(rows.index[rows])
    return known if clean_first else known.with_totals(clean(known.totals, selection.cleaning, changes))


def totals_that_followed(truth: Counts, reported: Reported, date: pd.Timestamp) -> pd.DataFrame:
    """Return the totals of each day after a date, as a forecast from that date has to be judged.

    Totals of new counts go on from the total known then, and end at the first unknown period.
    """
    totals, days = truth.totals, pd.date_range(date, truth.totals.index[-1], unit="s")[1:]
    if truth.by_period:
        now, then = (counts.totals.loc[:date].ffill().iloc[-1] for counts in (reported.counts, reported.known_on(date)))
        totals = (totals + (then - now).fillna(0.0)).mask(
            truth.unknown.loc[days[0] :].cummax().reindex(totals.index, fill_value=False)
        )
    return totals.reindex(days)


def new_that_followed(truth: Counts, date: pd.Timestamp) -> pd.DataFrame:
    """Return, for each later day with a report, the new count in the step that ends with it; NaN if any is unknown.

    Where the step begins between two reports, the total on that day is interpolated.
    """
    days = pd.date_range(date, truth.totals.index[-1], unit="s")
    carried = truth.totals.ffill().fillna(0.0) if truth.by_period else truth.totals
    totals, unknown = (table.reindex(table.index.union(days)) for table in (carried, truth.unknown.cumsum()))
    totals, unknown = (
        totals.interpolate("time", limit_area="inside").loc[days].to_numpy(),
        unknown.ffill().loc[days].to_numpy(),
    )
    starts = step_starts(days, truth.period)
    new = pd.DataFrame((totals[1:] - totals[starts]).round(9), days[1:], truth.totals.columns)
    return new.where(truth.totals.reindex(days[1:]).notna() & (unknown[1:] == unknown[starts]))
