"""The tidy form: the values of a file by period and region, and what kind of values they are."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from .. import tables
from ..arrays import Array
from ..errors import InputError
from ..files import PathLike
from .periods import Period, every_period, period_of

KINDS = ("cumulative", "new", "rates")
_COLUMNS = {"new": "new", "rates": "rate"}
_DECIMALS = 9  # a difference of running totals is rounded to this, which undoes the error of adding them up
_WHOLE_SHARE = 0.9


def mostly_whole(values: pd.DataFrame) -> bool:
    """Return whether the values are whole numbers, but for the odd one that was estimated. Zeros say nothing."""
    positive = values.to_numpy()[values.to_numpy() > 0]
    is_whole = np.abs(positive - positive.round()) < 1e-6 * positive.clip(max=1)
    return not positive.size or bool(is_whole.mean() >= _WHOLE_SHARE)


@dataclass(frozen=True)
class Counts:
    """Each row covers the time since the row before.

    Among new counts and rates, NaN is an unknown period, which no model may take for a lull. Among running totals
    it is a missing report, and the next total makes up for it.
    """

    values: pd.DataFrame  # dates x regions, as they were reported
    kind: (
        str  # `cumulative` for running totals, `new` for each period's count, or `rates` for values that are no counts
    )
    maximum: float | None = None  # the highest value that a period can have

    @classmethod
    def of(cls, values: pd.DataFrame, kind: str, maximum: float | None = None) -> "Counts":
        """Take running totals, or each period's values. A period that has no row gets one, as unknown."""
        if kind == "cumulative":
            return cls(values, kind, maximum)
        period = period_of(values.index)
        if period.months:
            values = values.set_axis(values.index + pd.offsets.MonthEnd(0))
        return cls(values.reindex(every_period(values.index, period)), kind, maximum)

    @property
    def dates(self) -> pd.DatetimeIndex:
        """The last day of each period."""
        return self.values.index

    @property
    def days(self) -> int:
        """The days from the first date to the last, both included. That is the models' t on the last date."""
        return int((self.dates[-1] - self.dates[0]).days) + 1

    @property
    def regions(self) -> pd.Index:
        """The regions' names."""
        return self.values.columns

    @property
    def by_period(self) -> bool:
        """Whether the data came as a value for each period."""
        return self.kind != "cumulative"

    @property
    def are_rates(self) -> bool:
        """Whether the values are levels, such as percentages. Those are averaged over time, never added."""
        return self.kind == "rates"

    @cached_property
    def whole(self) -> bool:
        """Whether the values count whole cases, and so have Poisson noise. Every model asks this one property."""
        return not self.are_rates and mostly_whole(self.values if self.by_period else self.values.ffill().diff())

    @cached_property
    def period(self) -> Period:
        """The usual time between rows."""
        return period_of(self.dates)

    @cached_property
    def rows_are_steps(self) -> bool:
        """Whether the rows are consecutive weeks or longer periods, which the forecasters take as they are."""
        if not self.by_period or self.period.days < 7:
            return False
        return bool((self.period.shift(self.dates[:-1], 1) == self.dates[1:]).all())

    @property
    def unknown(self) -> pd.DataFrame:
        """Marks the periods whose values nobody knows."""
        return self.values.isna() & self.by_period

    @cached_property
    def totals(self) -> pd.DataFrame:
        """Running totals, for the paper's models and the cumulative outputs. They lack the unknown periods."""
        return self.values.cumsum() if self.by_period else self.values

    def new(self) -> pd.DataFrame:
        """Return each period's value. Of running totals, that is unknown unless both ends have a report."""
        return self.values if self.by_period else self.values.diff().round(_DECIMALS)

    def rates_by_day(self) -> "Counts":
        """Return rates with a row for every day, which holds the rate of the period that the day lies in."""
        first_day = self.period.shift(self.dates[0], -1) + pd.Timedelta(days=1)
        days = pd.date_range(first_day, self.dates[-1], name="date", unit="s")
        return replace(self, values=self.values.iloc[self.dates.searchsorted(days)].set_axis(days))

    def mean_rates(self, after: Array, until: Array, least_known: float) -> Array:
        """Return the mean rate from the day after each of `after` to each of `until`, shaped (spans, regions).

        Days count from the last date. A mean is NaN if less than the share `least_known` of its days is known.
        """
        daily = self.rates_by_day().values.to_numpy()
        means = np.full((len(after), daily.shape[1]), np.nan)
        for row, (first, end) in enumerate(zip(len(daily) + after, len(daily) + until, strict=True)):
            span = daily[max(round(first), 0) : max(round(end), 0)]
            known = (~np.isnan(span)).sum(axis=0)
            usable = (known > 0) & (known >= least_known * (end - first))
            np.divide(np.nansum(span, axis=0), known, out=means[row], where=usable)
        return means

    def days_known(self) -> Array:
        """Return a clock for each region, dates x regions: days since the first date, less those of unknown periods."""
        days = (self.dates - self.dates[0]).days.to_numpy(dtype=float)
        lost = np.where(self.unknown, np.diff(days, prepend=0.0)[:, None], 0.0)
        return np.asarray(days[:, None] - lost.cumsum(axis=0))

    def per_period(self) -> pd.DataFrame:
        """Return what to draw as new counts: each period's, or each day's where totals are less than a week apart."""
        if self.by_period:
            return self.values
        day = pd.DataFrame(self.days_known(), self.dates, self.regions).where(self.values.notna())
        daily = (self.values - self.values.ffill().shift()) / (day - day.ffill().shift())
        return daily * (self.period.days if self.period.days >= 7 else 1)

    def with_maximum(self, maximum: float, source: str) -> "Counts":
        """Set the highest possible value, which no period may have passed."""
        if not (isinstance(maximum, int | float | np.number) and maximum > 0 and self.by_period):
            raise InputError(
                f"`maximum` is {maximum!r}. It must be a positive number, and bounds only new counts or rates."
            )
        if len(above := self.values.stack().loc[lambda values: values > maximum]):
            (date, region), value = above.index[0], above.iloc[0]
            raise InputError(
                f"{source}: {region} has {value:g} on {date:%Y-%m-%d}, above the `maximum` of {maximum:g}. Correct "
                "the value, or raise `maximum`."
            )
        return replace(self, maximum=float(maximum))

    def of_regions(self, regions: list[str] | pd.Index) -> "Counts":
        """Keep these regions."""
        return replace(self, values=self.values[regions])

    def renamed(self, names: dict[str, str]) -> "Counts":
        """Give regions other names."""
        return replace(self, values=self.values.rename(columns=names))

    def until(self, date: pd.Timestamp) -> "Counts":
        """End on this date. Periods between the last row and a later date are unknown."""
        dates = self.dates[self.dates < date].append(pd.DatetimeIndex([date], name="date")).as_unit("s")
        return self.on_dates(every_period(dates, self.period) if self.by_period else dates)

    def on_dates(self, dates: pd.DatetimeIndex) -> "Counts":
        """Keep these rows. One that is added has no report."""
        return replace(self, values=self.values.reindex(dates))


def values_of_totals(totals: pd.DataFrame, unknown: pd.DataFrame, whole: bool) -> pd.DataFrame:
    """Undo `Counts.totals`. Where a known period has no total, it shares evenly in the rise to the next total."""
    values = pd.DataFrame(np.nan, totals.index, totals.columns)
    for position, (column, is_unknown) in enumerate(zip(totals.to_numpy().T, unknown.to_numpy().T, strict=True)):
        known = np.append(0.0, column[~is_unknown])
        has_total = ~np.isnan(known)
        between = np.interp(np.arange(len(known)), np.flatnonzero(has_total), known[has_total], right=np.nan)
        filled = np.where(has_total, known, np.floor(between) if whole else between)
        values.iloc[~is_unknown, position] = np.diff(filled).round(_DECIMALS)
    return values


def write_counts(counts: Counts, path: PathLike) -> None:
    """Write the counts as a long table, at full precision."""
    tables.write(long_table(counts), path, digits=17)


def long_table(counts: Counts) -> pd.DataFrame:
    """Return region, date and cumulative; `new` or `rate` for data by period; and `maximum` if there is one.

    A missing report has no row, and an unknown period has a row of blanks.
    """
    columns = {"cumulative": counts.totals}
    if counts.by_period:
        columns[_COLUMNS[counts.kind]] = counts.values
    long = pd.DataFrame(
        {name: table.rename_axis(index="date", columns="region").unstack() for name, table in columns.items()}
    )
    rows = (counts.values.notna() | counts.by_period).to_numpy().T.ravel()
    table = long[rows].reset_index()
    return table if counts.maximum is None else table.assign(maximum=counts.maximum)


def read_counts(path: PathLike) -> Counts:
    """Read what `write_counts` wrote."""
    return counts_of(tables.read(path))


def counts_of(long: pd.DataFrame) -> Counts:
    """Return the counts in a table that `write_counts` wrote."""
    long = long.dropna(axis=1, how="all")  # the columns of other outcomes or predictors in the same file
    kind = next((kind for kind, column in _COLUMNS.items() if column in long), "cumulative")
    rows, dates = pd.factorize(long["date"], sort=True)
    columns, regions = pd.factorize(long["region"], sort=True)
    values = np.full((len(dates), len(regions)), np.nan)
    values[rows, columns] = long[_COLUMNS.get(kind, "cumulative")]
    axes = pd.DatetimeIndex(dates, name="date").as_unit("s"), pd.Index(regions, name="region")
    return Counts(pd.DataFrame(values, *axes), kind, float(long["maximum"].iloc[0]) if "maximum" in long else None)
