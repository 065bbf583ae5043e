"""The data that a fit on a given date may see."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from .. import tables
from ..cases.changes import Changes
from ..cases.cleaning import clean
from ..cases.counts import Counts, read_counts
from ..cases.regions import largest
from ..files import PathLike
from ..settings import FEWEST_DATES
from .study import Selection

REVISION_COLUMNS = ["as_of", "region", "date", "value"]


@dataclass(frozen=True)
class Reported:
    """A study's counts as the file gives them today, and how they came to be that."""

    counts: Counts
    revisions: pd.DataFrame | None = None  # each value that a version added, changed or (as NaN) withdrew

    def known_on(self, date: pd.Timestamp) -> Counts:
        """Return the newest version issued by a date. The file's last date stands for today, and gets today's."""
        today = self.counts.totals
        if self.revisions is None or date >= today.index[-1]:
            return self.counts
        issued = self.revisions[self.revisions["as_of"] <= date].drop_duplicates(["region", "date"], keep="last")
        values = issued.pivot(index="date", columns="region", values="value").dropna(how="all")
        dates = values.index
        if self.counts.by_period:  # the periods that have ended since are unknown
            dates = dates.union(today.loc[dates[0] : date].index)
        return Counts.of(values.reindex(index=dates.as_unit("s"), columns=today.columns), self.counts.kind)

    def first_forecast_date(self) -> pd.Timestamp:
        """Return the first date on which enough was known for a fit."""
        totals = self.counts.totals
        enough = max(totals.dropna(how="all").index[FEWEST_DATES - 1], (totals > 0).any(axis=1).idxmax())
        if self.revisions is None:
            return enough
        first_issued = self.revisions.dropna().groupby("date")["as_of"].min().sort_values()
        return max(enough, first_issued.iloc[FEWEST_DATES - 1], self.revisions.query("value > 0")["as_of"].min())


def list_revisions(versions: Iterable[tuple[pd.Timestamp, pd.DataFrame]], regions: pd.Index) -> pd.DataFrame | None:
    """Return how each version differs from the one before, or None if there are no versions."""
    parts, before = [], pd.DataFrame(index=pd.DatetimeIndex([], name="date"), columns=regions, dtype=float)
    for as_of, values in versions:
        before, now = before.align(values[regions], axis=0)
        changed = (now != before) & (now.notna() | before.notna())
        parts.append(now.unstack()[changed.unstack()].rename("value").reset_index().assign(as_of=as_of))
        before = now
    return pd.concat(parts, ignore_index=True)[REVISION_COLUMNS] if parts else None


def write_revisions(reported: Reported, path: PathLike) -> None:
    """Write the revisions; without versions, only the header."""
    revisions = pd.DataFrame(columns=REVISION_COLUMNS) if reported.revisions is None else reported.revisions
    tables.write(revisions, path, digits=17)


def read_reported(counts_path: PathLike, revisions_path: PathLike) -> Reported:
    """Read a study's reported.csv and revisions.csv."""
    revisions = tables.read(revisions_path)
    return Reported(read_counts(counts_path), revisions if len(revisions) else None)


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
