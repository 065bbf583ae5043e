"""The tidy form: running totals by date and region, and the periods whose counts they lack."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from .. import tables
from ..files import PathLike
from .periods import Period, every_period, period_of

KINDS = ("cumulative", "new", "rates")
_COLUMNS = {"new": "new", "rates": "rate"}
_DECIMALS = 9  # a difference of running totals is rounded to this, which undoes the error of adding them up


@dataclass(frozen=True)
class Counts:
    """Each row covers the time since the row before.

    A NaN total is no report. In cumulative data the next total makes up for it. Where a period's new count is
    `unknown`, nothing does: every later total lacks it, and no model may take that for a lull.
    """

    totals: pd.DataFrame  # dates x regions
    unknown: pd.DataFrame  # the same shape; all False for cumulative data
    kind: str = "cumulative"  # or `new` for counts by period, or `rates` for values that are no counts

    @classmethod
    def of(cls, values: pd.DataFrame, kind: str) -> "Counts":
        """Take totals, or each period's values with NaN where they are unknown."""
        if kind == "cumulative":
            return cls(values, pd.DataFrame(False, values.index, values.columns), kind)
        period = period_of(values.index)
        if period.months:
            values = values.set_axis(values.index + pd.offsets.MonthEnd(0))
        values = values.reindex(every_period(values.index, period))
        return cls(values.cumsum(), values.isna(), kind)

    @property
    def by_period(self) -> bool:
        """Whether the data came as a value for each period."""
        return self.kind != "cumulative"

    @property
    def period(self) -> Period:
        """The usual time between rows."""
        return period_of(self.totals.index)

    def new(self) -> pd.DataFrame:
        """Return each row's new count; NaN where it is unknown, or shared with a row that has no report."""
        carried = self.totals.mask(self.unknown, self.totals.ffill().fillna(0.0))
        return (self.totals - carried.shift(fill_value=0.0 if self.by_period else np.nan)).round(_DECIMALS)

    def days_known(self) -> np.ndarray:
        """Return a clock for each region, dates x regions: days since the first date, less those of unknown periods."""
        days = (self.totals.index - self.totals.index[0]).days.to_numpy(dtype=float)
        lost = np.where(self.unknown, np.diff(days, prepend=0.0)[:, None], 0.0)
        return np.asarray(days[:, None] - lost.cumsum(axis=0))

    def daily_rates(self) -> pd.DataFrame:
        """Return each report's new cases a day, over the known time since the report before."""
        clock = pd.DataFrame(self.days_known(), self.totals.index, self.totals.columns).where(self.totals.notna())
        return (self.totals - self.totals.ffill().shift()) / (clock - clock.ffill().shift())

    def per_period(self) -> pd.DataFrame:
        """Return what to draw as new counts: each period's, or each day's where reports are less than a week apart."""
        period = self.period
        return self.new() if self.by_period else self.daily_rates() * (period.days if period.days >= 7 else 1)

    def of_regions(self, regions: list[str] | pd.Index) -> "Counts":
        """Keep these regions."""
        return replace(self, totals=self.totals[regions], unknown=self.unknown[regions])

    def renamed(self, names: dict[str, str]) -> "Counts":
        """Give regions other names."""
        return replace(self, totals=self.totals.rename(columns=names), unknown=self.unknown.rename(columns=names))

    def on_dates(self, dates: pd.DatetimeIndex) -> "Counts":
        """Keep these rows. One that is added has no report."""
        unknown = self.unknown.reindex(dates, fill_value=self.by_period)
        return replace(self, totals=self.totals.reindex(dates), unknown=unknown)

    def with_totals(self, totals: pd.DataFrame) -> "Counts":
        """Return the same periods with cleaned totals."""
        return replace(self, totals=totals)


def write_counts(counts: Counts, path: PathLike) -> None:
    """Write region, date, cumulative, and `new` or `rate` for data by period.

    A missing report has no row, and an unknown period has a row of blanks.
    """
    columns = {"cumulative": counts.totals}
    if counts.by_period:
        columns[_COLUMNS[counts.kind]] = counts.new()
    long = pd.DataFrame(
        {name: table.rename_axis(index="date", columns="region").unstack() for name, table in columns.items()}
    )
    rows = (counts.totals.notna() | counts.unknown).to_numpy().T.ravel()
    tables.write(long[rows].reset_index(), path, digits=17)


def read_counts(path: PathLike) -> Counts:
    """Read what `write_counts` wrote."""
    return counts_of(tables.read(path))


def counts_of(long: pd.DataFrame) -> Counts:
    """Return the counts in a table that `write_counts` wrote."""
    kind = next((kind for kind, column in _COLUMNS.items() if column in long), "cumulative")
    rows, dates = pd.factorize(long["date"], sort=True)
    columns, regions = pd.factorize(long["region"], sort=True)
    totals, unknown = np.full((len(dates), len(regions)), np.nan), np.zeros((len(dates), len(regions)), dtype=bool)
    totals[rows, columns], unknown[rows, columns] = long["cumulative"], long["cumulative"].isna()
    axes = pd.DatetimeIndex(dates, name="date").as_unit("s"), pd.Index(regions, name="region")
    return Counts(pd.DataFrame(totals, *axes), pd.DataFrame(unknown, *axes), kind)
